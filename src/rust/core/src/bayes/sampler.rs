//! Which sampler a posterior gets, and what each takes and gives.

use super::importance::Proposal;
use super::peak::Peak;
use super::target::Target;
use super::{Posterior, jumps, nuts};
use crate::dual::WIDTH;
use crate::work::Random;

/// With this many random levels, a posterior may be near enough to normal to be drawn directly.
const MANY_LEVELS: usize = 100;

/// How long and how carefully to sample.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    /// Draws that tune the sampler and are dropped.
    pub warmup: usize,
    /// Draws kept.
    pub draws: usize,
    /// The acceptance rate that the No-U-Turn sampler's step size is tuned to.
    pub acceptance: f64,
}

/// The draws of one chain.
#[derive(Default)]
pub struct Chain {
    /// The parameters of each draw, end to end.
    pub parameters: Vec<f64>,
    /// Its working coordinates, likewise.
    pub theta: Vec<f64>,
    /// The number of divergent transitions among them.
    pub divergences: usize,
}

/// What the chains of a posterior share: their sampler, and the modes that they start around.
pub struct Plan {
    /// Whether chains jump, by Metropolis-Hastings, rather than by the No-U-Turn sampler.
    pub jumps: bool,
    peaks: Vec<Peak>,
    /// Where every jump is drawn from, if one distribution will do.
    proposal: Option<Proposal>,
}

impl Plan {
    /// From the likelihood's local optima, end to end and best first.
    pub fn new(posterior: &Posterior, optima: &[f64]) -> Self {
        let model = posterior.model();
        // The mixture has a fixed width, and the charts know nothing of covariates. Jumps also take
        // too many likelihoods when each is an integral or a mixture.
        let fits = model.design.is_none()
            && model.random.is_none()
            && model.latent.is_none()
            && model.dimension() <= WIDTH;
        let flexible = fits && model.curve.info().flexible;
        if flexible && posterior.use_data && posterior.dimension() > 0 {
            let peaks = Peak::all(posterior, optima);
            // The peak of an exact fit can be too thin for a mixture to describe.
            let mut targets = peaks.iter().take(1).flat_map(|top| Target::all(posterior, top));
            if targets.any(|target| target.around(&peaks).is_some()) {
                return Self { jumps: true, peaks, proposal: None };
            }
        }
        let highest = Peak::highest(posterior, &optima[..model.dimension()]);
        let levels = posterior.problem.likelihood.by_level().map_or(0, |levels| levels.size());
        let slow = posterior.use_data
            && (levels >= MANY_LEVELS
                || model.latent.is_some()
                || model.is_individual()
                || model.kind.frequencies().is_some());
        let proposal =
            highest.as_ref().filter(|_| slow).and_then(|peak| Proposal::fitted(posterior, peak));
        Self { jumps: proposal.is_some(), peaks: highest.into_iter().collect(), proposal }
    }

    /// Runs one chain; `None` if the posterior has no point to start from.
    pub fn run_chain(
        &self,
        posterior: &Posterior,
        sampling: Sampling,
        random: &mut Random,
    ) -> Option<Chain> {
        let highest = self.peaks.first()?;
        if let Some(proposal) = &self.proposal {
            proposal.run_chain(posterior, sampling, random)
        } else if self.jumps {
            jumps::run_chain(posterior, &self.peaks, sampling, random)
        } else {
            nuts::run_chain(posterior, highest, sampling, random)
        }
    }
}
