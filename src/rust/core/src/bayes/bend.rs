//! The sampler's scale for a growth rate. The likelihood is nearly normal in the rate itself
//! while growth is nearly straight, and in its logarithm once growth levels off; sampling the
//! logarithm throughout would bend the posterior into a banana.

use crate::dual::Real;
use crate::search::{Covariance, Problem};

/// The rate, over the range of ages, at which one scale gives way to the other.
const KNEE: f64 = 3.0;

/// `k = KNEE (e^(softness softplus(v)) - 1)`, which is the log scale at a softness of 1.
#[derive(Clone, Copy)]
pub struct Bend {
    /// The coordinate that it applies to.
    pub index: usize,
    softness: f64,
}

impl Bend {
    /// For the curve's rate, if it has one. The floor at zero is as soft as the rate is uncertain.
    pub fn new(problem: &Problem, optimum: &[f64]) -> Option<Self> {
        let index = problem.coordinates.iter().position(|coordinate| coordinate.rate)?;
        let rate = optimum[index].exp();
        let spread = Covariance::expected(problem, optimum).of_coordinate(index).sqrt() * rate;
        Some(Self { index, softness: (1.5 * spread / (rate + KNEE)).min(1.0) })
    }

    /// `ln k` at `v`, and the logarithm of its derivative.
    pub fn apply<R: Real>(self, v: R) -> (R, R) {
        let rise = v.softplus() * self.softness;
        let ln_rate = rise.ln() + rise.ln_exprel();
        (ln_rate + KNEE.ln(), rise - ln_rate - (-v).softplus() + self.softness.ln())
    }

    /// The `v` of `ln k`.
    pub fn undo(self, ln_rate: f64) -> f64 {
        let floor = (ln_rate - KNEE.ln()).softplus() / self.softness;
        floor.ln() + floor.ln_exprel()
    }
}
