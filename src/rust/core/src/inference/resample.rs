//! New samples like the one observed: by resampling it, or by drawing from a fitted model.

use crate::likelihood::{Model, Noise, Observation, Sample, Simulator};
use crate::work::Random;
use rand::Rng;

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
}

/// Makes replicates of one group.
pub struct Resampler {
    scheme: Scheme,
    /// The observations, one by one.
    pub singles: Vec<Observation>,
    /// Their indices by x, or by cluster.
    parts: Vec<Vec<usize>>,
    simulator: Option<Simulator>,
}

impl Resampler {
    /// For the fit `theta` to `singles`. Its variance is multiplied by `inflation`.
    pub fn new(
        singles: Vec<Observation>,
        scheme: Scheme,
        model: Model,
        theta: &[f64],
        inflation: f64,
    ) -> Self {
        let stratum = |one: &Observation| (one.cell, one.x.to_bits());
        let parts = match scheme {
            Scheme::CasesWithinX => Sample::partition(&singles, stratum),
            Scheme::Clusters => Sample::partition(&singles, |one| one.cluster.to_bits()),
            _ => Vec::new(),
        };
        let simulator = if let Scheme::Simulated(noise) = scheme {
            let mu = model.responses(theta, singles.iter().map(|one| (one.x, one.cell)));
            Some(model.kind.simulator(model.own(theta), &singles, mu, noise, inflation))
        } else {
            None
        };
        Self { scheme, singles, parts, simulator }
    }

    /// One replicate.
    pub fn replicate(&self, random: &mut Random) -> Resample {
        if let Some(simulator) = &self.simulator {
            return Resample::Drawn(simulator(&self.singles, random));
        }
        // The high half of a 128-bit product: no rejection, and a bias below 2^-32.
        let mut pick =
            |count: usize| ((u128::from(random.next_u64()) * count as u128) >> 64) as usize;
        let (count, parts) = (self.singles.len(), &self.parts);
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
        }
    }

    /// The number of blocks in the jackknife: one per observation or cluster, up to a limit.
    pub fn blocks(&self) -> usize {
        const MOST: usize = 200;
        MOST.min(if self.scheme == Scheme::Clusters {
            self.parts.len()
        } else {
            self.singles.len()
        })
    }

    /// The sample without one block. Blocks are interleaved, so sorted data do no harm.
    pub fn without(&self, block: usize) -> Resample {
        let kept = |index: &usize| index % self.blocks() != block;
        Resample::Picked(if self.scheme == Scheme::Clusters {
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
