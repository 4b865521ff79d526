//! One chain of the No-U-Turn sampler, started near the posterior mode.

use super::Posterior;
use crate::curve::Coordinate;
use crate::fit::{Objective, Precision, Quadratic, Row, minimise};
use crate::numeric::normal_quantile;
use crate::work::{self, Random, uniform};
use nalgebra::{Cholesky, DMatrix, DVector};
use nuts_rs::{Chain as _, CpuLogpFunc, CpuMath, CpuMathError, HasDims, LogpError};
use nuts_rs::{LowRankNutsSettings, Settings};
use std::collections::HashMap;

/// How long and how carefully to sample.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    /// Draws that tune the sampler and are dropped.
    pub warmup: usize,
    /// Draws kept.
    pub draws: usize,
    /// The acceptance rate that the step size is tuned to.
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

struct Peak<'a>(&'a Posterior<'a>, Vec<Coordinate>);

impl Objective for Peak<'_> {
    fn coordinates(&self) -> &[Coordinate] {
        &self.1
    }
    fn value(&self, point: &mut [f64]) -> f64 {
        Some(-self.0.ln_density(point).value)
            .filter(|value| value.is_finite())
            .unwrap_or(f64::INFINITY)
    }
    fn expand(&self, point: &[f64], out: &mut Quadratic) {
        let (density, information) = (self.0.ln_density(point), self.0.information(point));
        out.gradient = DVector::from_fn(point.len(), |i, _| -density.slope[i]);
        out.curvature = DMatrix::from_fn(point.len(), point.len(), |i, j| information[i][j]);
    }
    fn linearise(&self, _: &[f64], _: &mut Vec<Row>) {}
}

/// The posterior in coordinates that are standard normal near its mode, so that tuning starts
/// close to its goal whatever the units and the sample size.
struct Whitened<'a> {
    posterior: &'a Posterior<'a>,
    mode: DVector<f64>,
    factor: DMatrix<f64>,
}

impl<'a> Whitened<'a> {
    fn new(posterior: &'a Posterior<'a>, optimum: &[f64]) -> Option<Self> {
        let size = posterior.dimension();
        let peak = Peak(posterior, vec![Coordinate::FREE; size]);
        let climb = |start: &Vec<f64>| minimise(&peak, start, Precision { gain: 1e-4, steps: 200 });
        let mode = posterior
            .starts(optimum)
            .iter()
            .filter_map(climb)
            .min_by(|a, b| a.misfit.total_cmp(&b.misfit))?;
        let mut local = Quadratic::zeros(size);
        peak.expand(&mode.theta, &mut local);
        let factor =
            Cholesky::new(local.curvature).and_then(|root| root.l().transpose().try_inverse());
        let factor = factor.unwrap_or_else(|| DMatrix::identity(size, size) * 0.01);
        Some(Self { posterior, mode: DVector::from_vec(mode.theta), factor })
    }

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
            *slope = column.iter().zip(density.slope).map(|(a, b)| a * b).sum();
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
    optimum: &[f64],
    sampling: Sampling,
    random: &mut Random,
) -> Option<Chain> {
    let target = Whitened::new(posterior, optimum)?;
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
        let start: Vec<f64> =
            target.mode.iter().map(|_| spread * normal_quantile(uniform(random))).collect();
        sampler.set_position(&start).is_ok()
    })?;
    let mut chain = Chain::default();
    for index in (0..sampling.warmup + sampling.draws).take_while(|_| !work::stopped()) {
        let (white, progress) = sampler.draw().ok()?;
        if index >= sampling.warmup {
            let (values, theta, _) = posterior.unpack(target.point(&white).as_slice());
            chain.parameters.extend(&values[..theta.len()]);
            chain.theta.extend(theta.iter().map(|coordinate| coordinate.value));
            chain.divergences += usize::from(progress.diverging);
        }
    }
    Some(chain)
}
