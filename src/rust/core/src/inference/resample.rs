//! New samples like the one observed: by resampling it, or by drawing from a fitted model.

use crate::fit::Model;
use crate::likelihood::{Observation, Sample, draw};
use crate::work::{Random, uniform};
use rand::{Rng, RngExt};

/// How a replicate is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    /// Observations, with replacement.
    Cases,
    /// The same, keeping the number at each x.
    CasesWithinX,
    /// Whole clusters, with replacement.
    Clusters,
    /// The fitted curve plus resampled residuals.
    Residuals,
    /// The fitted curve plus noise from the error model.
    Parametric,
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
    model: Model,
    noise: [f64; 2],
    /// The observations, one by one.
    pub singles: Vec<Observation>,
    /// Their indices by x, or by cluster.
    parts: Vec<Vec<usize>>,
    /// The fitted response at each, and the correlation of its noise with the one before.
    fitted: Vec<(f64, f64)>,
    /// Centred innovations of unit variance.
    innovations: Vec<f64>,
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
        let [ln_sigma, extra] = model.noise(theta);
        let parts = match scheme {
            Scheme::CasesWithinX => Sample::partition(&singles, |one| one.x),
            Scheme::Clusters => Sample::partition(&singles, |one| one.cluster),
            _ => Vec::new(),
        };
        let (mut fitted, mut innovations) = (Vec::new(), Vec::new());
        if matches!(scheme, Scheme::Residuals | Scheme::Parametric) {
            let mut before: Option<(f64, f64)> = None;
            for one in &singles {
                let mu = model.response(theta, one.x);
                let z = model.standardised(theta, one, mu);
                let phi =
                    before.map_or(0.0, |(year, _)| model.error.correlation(one.year - year, extra));
                innovations
                    .push((z - before.map_or(0.0, |(_, z)| phi * z)) / (1.0 - phi * phi).sqrt());
                fitted.push((mu, phi));
                before = Some((one.year, z));
            }
            let mean = innovations.iter().sum::<f64>() / innovations.len() as f64;
            innovations.iter_mut().for_each(|z| *z -= mean);
        }
        let noise = [ln_sigma + 0.5 * inflation.ln(), extra];
        Self { scheme, model, noise, singles, parts, fitted, innovations }
    }

    /// One replicate.
    pub fn replicate(&self, random: &mut Random) -> Resample {
        // The high half of a 128-bit product: no rejection, and a bias below 2^-32.
        let mut pick =
            |count: usize| ((u128::from(random.next_u64()) * count as u128) >> 64) as usize;
        let (count, parts) = (self.singles.len(), &self.parts);
        Resample::Picked(match self.scheme {
            Scheme::Cases => (0..count).map(|_| pick(count) as u32).collect(),
            Scheme::CasesWithinX => {
                let slots = parts.iter().flat_map(|part| part.iter().map(move |_| part));
                slots.map(|part| part[pick(part.len())] as u32).collect()
            }
            Scheme::Clusters => (0..parts.len())
                .flat_map(|_| &parts[pick(parts.len())])
                .map(|&i| i as u32)
                .collect(),
            Scheme::Residuals | Scheme::Parametric => {
                return Resample::Drawn(self.around_curve(random));
            }
        })
    }

    /// The observations of a replicate.
    pub fn observations(&self, resample: Resample) -> Vec<Observation> {
        match resample {
            Resample::Picked(picks) => picks.iter().map(|&i| self.singles[i as usize]).collect(),
            Resample::Drawn(observations) => observations,
        }
    }

    fn around_curve(&self, random: &mut Random) -> Vec<Observation> {
        let (model, [ln_sigma, extra]) = (&self.model, self.noise);
        let mut z = 0.0;
        let each = self.singles.iter().zip(&self.fitted).map(|(one, &(mu, phi))| {
            if one.limits != Observation::UNLIMITED {
                let limits = one.limits.map(|limit| model.to_response(limit));
                let y = model.to_y(draw(model.error, limits, mu, self.noise, uniform(random)));
                return Observation { y, ..*one };
            }
            let innovation = match self.scheme {
                Scheme::Residuals => {
                    self.innovations[random.random_range(0..self.innovations.len())]
                }
                _ => model.error.quantile(uniform(random), extra),
            };
            z = phi * z + (1.0 - phi * phi).sqrt() * innovation;
            let spread = ln_sigma.exp() * model.error.spread(mu).0 / one.precision.sqrt();
            Observation { y: model.to_y(mu + spread * z), ..*one }
        });
        each.collect()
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
