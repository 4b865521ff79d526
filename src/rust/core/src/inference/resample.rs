//! New samples like the one observed: by resampling it, or by drawing from a fitted model.

use crate::likelihood::{Model, Noise, Observation, Record, Redraw, Sample, Simulator};
use crate::work::{Random, normal};
use rand::Rng;
use rustc_hash::FxHashMap;

/// How a replicate is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    /// Observations, with replacement.
    Cases,
    /// The same, keeping the number at each x in each cell of the covariates.
    CasesWithinX,
    /// Whole clusters, with replacement.
    Clusters,
    /// New observations from the fitted model.
    Simulated(Noise),
}

/// A replicate.
pub enum Resample {
    /// The original observations at these places.
    Picked(Vec<u32>),
    /// New observations.
    Drawn(Vec<Observation>),
    /// New fish, aged or not.
    Recorded(Vec<Record>),
}

/// Makes replicates of one group.
pub struct Resampler<'a> {
    scheme: Scheme,
    /// The observations, one by one.
    pub singles: Vec<Observation>,
    /// Their indices by x, or by cluster.
    parts: Vec<Vec<usize>>,
    simulator: Option<Simulator>,
    /// The fit, if it has random effects.
    varied: Option<(Model<'a>, &'a [f64])>,
    /// The source of samples, if ages are hidden.
    redraw: Option<Redraw>,
}

impl<'a> Resampler<'a> {
    /// For the fit `theta` to `singles`. Its variance is multiplied by `inflation`.
    pub fn new(
        singles: Vec<Observation>,
        scheme: Scheme,
        model: Model<'a>,
        theta: &'a [f64],
        inflation: f64,
    ) -> Self {
        // Tags and aged fish keep their numbers, whatever their lengths and ages.
        let tagged = model.kind.tags().is_some();
        let scheme = if tagged && scheme == Scheme::Cases { Scheme::CasesWithinX } else { scheme };
        let stratum = |one: &Observation| {
            (one.cell, if tagged { u64::from(one.is_tag()) } else { one.x.to_bits() })
        };
        let parts = match scheme {
            Scheme::CasesWithinX => Sample::partition(&singles, stratum),
            Scheme::Clusters => Sample::partition(&singles, |one| one.cluster.to_bits()),
            _ if model.random.is_some() => Sample::partition(&singles, |one| one.level),
            _ => Vec::new(),
        };
        let simulator = if let (Scheme::Simulated(noise), None) = (scheme, model.random) {
            let mu = model.responses(theta, singles.iter().map(|one| (one.x, one.cell)));
            Some(model.kind.simulator((&model, theta), &singles, mu, noise, inflation))
        } else {
            None
        };
        Self {
            scheme,
            singles,
            parts,
            simulator,
            varied: model.random.map(|_| (model, theta)),
            redraw: None,
        }
    }

    /// For a sample with hidden ages.
    pub fn redrawing(redraw: Redraw) -> Self {
        let (singles, parts, simulator, varied) = Default::default();
        Self { scheme: Scheme::Cases, singles, parts, simulator, varied, redraw: Some(redraw) }
    }

    /// New effects for each level, and new noise about its curve.
    fn simulate_levels(&self, model: Model, theta: &[f64], random: &mut Random) -> Resample {
        let (spread, mut effects) = (model.spread(theta), vec![[0.0; 2]; self.singles.len()]);
        for part in &self.parts {
            let own = spread.effects([0; 2].map(|_| normal(random)));
            part.iter().for_each(|&index| effects[index] = own);
        }
        let places = self.singles.iter().zip(effects).map(|(one, own)| (one.x, one.cell, own));
        let mu = model.own_responses(theta, places, false).into_iter().map(|(mu, _)| mu).collect();
        let noise =
            model.kind.simulator((&model, theta), &self.singles, mu, Noise::Parametric, 1.0);
        Resample::Drawn(noise(&self.singles, random))
    }

    /// The clusters at `picks`. A level that is picked twice is two levels.
    fn relabelled(&self, picks: impl Iterator<Item = usize>) -> Resample {
        let (mut codes, mut drawn) = (FxHashMap::default(), Vec::new());
        for (turn, pick) in picks.enumerate() {
            for one in self.parts[pick].iter().map(|&index| self.singles[index]) {
                let next = codes.len() as u32;
                drawn.push(Observation {
                    level: *codes.entry((turn, one.level)).or_insert(next),
                    ..one
                });
            }
        }
        Resample::Drawn(drawn)
    }

    /// One replicate.
    pub fn replicate(&self, random: &mut Random) -> Resample {
        if let Some(redraw) = &self.redraw {
            return Resample::Recorded(redraw.draw(random));
        }
        if let Some(simulator) = &self.simulator {
            return Resample::Drawn(simulator(&self.singles, random));
        }
        let (count, parts) = (self.singles.len(), &self.parts);
        match (self.varied, self.scheme) {
            (Some((model, theta)), Scheme::Simulated(_)) => {
                return self.simulate_levels(model, theta, random);
            }
            (Some(_), _) => {
                return self.relabelled(parts.iter().map(|_| index_below(parts.len(), random)));
            }
            _ => {}
        }
        let mut pick = |count: usize| index_below(count, random);
        Resample::Picked(match self.scheme {
            Scheme::CasesWithinX => {
                let slots = parts.iter().flat_map(|part| part.iter().map(move |_| part));
                slots.map(|part| part[pick(part.len())] as u32).collect()
            }
            Scheme::Clusters => (0..parts.len())
                .flat_map(|_| &parts[pick(parts.len())])
                .map(|&i| i as u32)
                .collect(),
            _ => (0..count).map(|_| pick(count) as u32).collect(),
        })
    }

    /// The observations of a replicate.
    pub fn observations(&self, resample: Resample) -> Vec<Observation> {
        match resample {
            Resample::Picked(picks) => picks.iter().map(|&i| self.singles[i as usize]).collect(),
            Resample::Drawn(observations) => observations,
            Resample::Recorded(records) => records.iter().filter_map(Record::observation).collect(),
        }
    }

    fn is_clustered(&self) -> bool {
        self.scheme == Scheme::Clusters || self.varied.is_some()
    }

    /// The number of blocks in the jackknife: one per observation or cluster, up to a limit.
    pub fn blocks(&self) -> usize {
        const MOST: usize = 200;
        MOST.min(if self.is_clustered() { self.parts.len() } else { self.singles.len() })
    }

    /// The sample without one block. Blocks are interleaved, so sorted data do no harm.
    pub fn without(&self, block: usize) -> Resample {
        let kept = |index: &usize| index % self.blocks() != block;
        Resample::Picked(if self.is_clustered() {
            (0..self.parts.len())
                .filter(kept)
                .flat_map(|i| &self.parts[i])
                .map(|&i| i as u32)
                .collect()
        } else {
            (0..self.singles.len()).filter(kept).map(|i| i as u32).collect()
        })
    }
}

/// The high half of a 128-bit product: no rejection, and a bias below 2^-32.
#[inline]
fn index_below(count: usize, random: &mut Random) -> usize {
    ((u128::from(random.next_u64()) * count as u128) >> 64) as usize
}
