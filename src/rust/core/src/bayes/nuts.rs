//! One chain of the No-U-Turn sampler, started near the posterior mode.

use super::peak::Peak;
use super::{Chain, Posterior, Sampling};
use crate::work::{self, Random, normal};
use nalgebra::{DMatrix, DVector};
use nuts_rs::{Chain as _, CpuLogpFunc, CpuMath, CpuMathError, HasDims, LogpError};
use nuts_rs::{LowRankNutsSettings, Settings};
use std::collections::HashMap;

/// The posterior in coordinates that are standard normal near its mode, so that tuning starts
/// close to its goal whatever the units and the sample size.
struct Whitened<'a> {
    posterior: &'a Posterior<'a>,
    mode: &'a DVector<f64>,
    factor: &'a DMatrix<f64>,
}

impl Whitened<'_> {
    fn point(&self, white: &[f64]) -> DVector<f64> {
        let mut point = self.mode.clone();
        self.factor.column_iter().zip(white).for_each(|(column, &by)| point.axpy(by, &column, 1.0));
        point
    }
}

/// A point of zero density: the trajectory ends there, and sampling goes on.
#[derive(Debug)]
struct OutsideSupport;

impl std::fmt::Display for OutsideSupport {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("the posterior density is zero")
    }
}

impl std::error::Error for OutsideSupport {}

impl LogpError for OutsideSupport {
    fn is_recoverable(&self) -> bool {
        true
    }
}

impl HasDims for &Whitened<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".to_owned(), self.mode.len() as u64)])
    }
}

impl CpuLogpFunc for &Whitened<'_> {
    type LogpError = OutsideSupport;
    type ExpandedVector = Vec<f64>;
    type FlowParameters = ();

    fn dim(&self) -> usize {
        self.mode.len()
    }

    fn logp(&mut self, white: &[f64], gradient: &mut [f64]) -> Result<f64, OutsideSupport> {
        let density = self.posterior.ln_density(self.point(white).as_slice());
        for (slope, column) in gradient.iter_mut().zip(self.factor.column_iter()) {
            *slope = column.iter().zip(&density.slope).map(|(a, b)| a * b).sum();
        }
        let valid = density.value.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        if valid && !work::stopped() { Ok(density.value) } else { Err(OutsideSupport) }
    }

    fn expand_vector<R: rand::Rng + ?Sized>(
        &mut self,
        _: &mut R,
        white: &[f64],
    ) -> Result<Vec<f64>, CpuMathError> {
        Ok(white.to_vec())
    }
}

/// Runs one chain; `None` if the posterior has no point to start from.
pub fn run_chain(
    posterior: &Posterior,
    peak: &Peak,
    sampling: Sampling,
    random: &mut Random,
) -> Option<Chain> {
    let target = Whitened { posterior, mode: &peak.mode, factor: &peak.factor };
    let mut settings = LowRankNutsSettings {
        num_tune: sampling.warmup as u64,
        num_draws: sampling.draws as u64,
        ..Default::default()
    };
    settings.adapt_options.step_size_settings.target_accept = sampling.acceptance;
    let mut sampler = settings.new_chain(0, CpuMath::new(&target), random).ok()?;
    // Chains start apart, so that R-hat can see a failure to mix.
    (0..60).find(|&attempt| {
        let spread = 1.5 * 0.8f64.powi(attempt);
        let start: Vec<f64> = target.mode.iter().map(|_| spread * normal(random)).collect();
        sampler.set_position(&start).is_ok()
    })?;
    let mut chain = Chain::default();
    for index in (0..sampling.warmup + sampling.draws).take_while(|_| !work::stopped()) {
        let (white, progress) = sampler.draw().ok()?;
        if index >= sampling.warmup {
            let (values, theta) = posterior.draw(target.point(&white).as_slice());
            chain.parameters.extend(values);
            chain.theta.extend(theta);
            chain.divergences += usize::from(progress.diverging);
        }
    }
    Some(chain)
}
