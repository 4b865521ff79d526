//! Metropolis-Hastings with every proposal from one t distribution. With hundreds of random levels,
//! or with hidden ages, a likelihood is slow and the posterior often nearly normal. This then needs a
//! tenth of the time of NUTS.

use super::peak::Peak;
use super::{Chain, Posterior, Sampling};
use crate::work::{self, Random, uniform};
use nalgebra::{DMatrix, DVector};

/// The degrees of freedom: tails wider than a normal's, at little cost in proposals refused.
const FREEDOM: usize = 12;
/// The draws with which the proposal is tried and refitted, and the most such rounds.
const PILOT: usize = 250;
const ROUNDS: usize = 3;
/// The least share of a pilot that its importance weights must be worth.
const EFFICIENT: f64 = 0.55;

/// A multivariate t distribution.
pub struct Proposal {
    centre: DVector<f64>,
    factor: DMatrix<f64>,
}

impl Proposal {
    /// One that matches the posterior closely, if there is one. Its random numbers are fixed, so
    /// that the choice of sampler depends on the data alone.
    pub fn fitted(posterior: &Posterior, peak: &Peak) -> Option<Self> {
        let (mut proposal, mut random) = (Self::at_peak(posterior, peak)?, work::stream(0, 0, 0));
        for _ in 0..ROUNDS {
            let pilot: Vec<_> = (0..PILOT).map(|_| proposal.draw(posterior, &mut random)).collect();
            let top = pilot.iter().map(|(_, ln_weight)| *ln_weight).fold(f64::MIN, f64::max);
            let weights = DVector::from_fn(PILOT, |i, _| (pilot[i].1 - top).exp());
            let weights = &weights / weights.sum();
            let worth = weights.norm_squared().recip();
            if worth > EFFICIENT * PILOT as f64 {
                return Some(proposal);
            }
            if worth.is_nan() || worth < 0.15 * PILOT as f64 {
                break;
            }
            let each = || pilot.iter().zip(&weights).map(|((point, _), weight)| (point, *weight));
            let centre: DVector<f64> = each().map(|(point, weight)| point * weight).sum();
            // Half the old spread is kept, since so few draws give a noisy one.
            let mut spread = 0.5 * &proposal.factor * proposal.factor.transpose();
            for (gap, weight) in each().map(|(point, weight)| (point - &centre, weight)) {
                spread.ger(0.5 * weight, &gap, &gap, 1.0);
            }
            proposal = Self { centre, factor: spread.cholesky()?.l() };
        }
        None
    }

    /// With the posterior's curvature at its mode, which the peak knows only roughly.
    fn at_peak(posterior: &Posterior, Peak { mode, factor, .. }: &Peak) -> Option<Self> {
        const STEP: f64 = 0.1;
        let slope =
            |point: DVector<f64>| DVector::from(posterior.ln_density(point.as_slice()).slope);
        let sides =
            factor.column_iter().map(|side| slope(mode - side * STEP) - slope(mode + side * STEP));
        let bend = factor.tr_mul(&DMatrix::from_columns(&sides.collect::<Vec<_>>())) / (2.0 * STEP);
        let root = (0.5 * (bend.transpose() + bend)).cholesky()?.l();
        Some(Self { centre: mode.clone(), factor: factor * root.transpose().try_inverse()? })
    }

    /// A point, with the logarithm of the posterior's density over its own.
    fn draw(&self, posterior: &Posterior, random: &mut Random) -> (DVector<f64>, f64) {
        let (size, mut normal) = (self.centre.len(), || work::normal(random));
        let mean_square = (0..FREEDOM).map(|_| normal().powi(2)).sum::<f64>() / FREEDOM as f64;
        let white = DVector::from_fn(size, |_, _| normal()) / mean_square.sqrt();
        let fall = 0.5 * (FREEDOM + size) as f64 * (white.norm_squared() / FREEDOM as f64).ln_1p();
        let point = &self.centre + &self.factor * white;
        let ln_weight = posterior.ln_value(point.as_slice()) + fall;
        (point, ln_weight.max(f64::NEG_INFINITY))
    }

    /// Runs one chain. It has nothing to tune, and forgets its start at the first proposal that it
    /// takes, so a tenth of the warm-up is enough.
    pub fn run_chain(
        &self,
        posterior: &Posterior,
        sampling: Sampling,
        random: &mut Random,
    ) -> Option<Chain> {
        let (mut here, mut chain) = (self.draw(posterior, random), Chain::default());
        let warmup = sampling.warmup / 10;
        for index in (0..warmup + sampling.draws).take_while(|_| !work::stopped()) {
            let proposed = self.draw(posterior, random);
            if uniform(random).ln() < proposed.1 - here.1 {
                here = proposed;
            }
            if index >= warmup {
                let (values, theta) =
                    here.1.is_finite().then(|| posterior.draw(here.0.as_slice()))?;
                chain.parameters.extend(values);
                chain.theta.extend(theta);
            }
        }
        Some(chain)
    }
}
