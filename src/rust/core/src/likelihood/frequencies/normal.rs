//! The normal distribution at many places, by cubic interpolation in a table. It is within 1e-9.

use crate::numeric::{normal_cdf, normal_density};
use std::sync::LazyLock;

/// How many standard deviations the table reaches, and its entries in each.
pub const REACH: f64 = 6.0;
const PER_UNIT: f64 = 64.0;

/// For each step, the coefficients of the distribution function across it.
pub struct Normal(Vec<[f64; 4]>);

pub static NORMAL: LazyLock<Normal> = LazyLock::new(|| {
    let at = |step: usize| {
        let z = step as f64 / PER_UNIT - REACH;
        (normal_cdf(z), normal_density(z) / PER_UNIT)
    };
    let cubic = |step: usize| {
        let ((from, rise), (to, end)) = (at(step), at(step + 1));
        [from, rise, 3.0 * (to - from) - 2.0 * rise - end, 2.0 * (from - to) + rise + end]
    };
    Normal((0..=(2.0 * REACH * PER_UNIT) as usize).map(cubic).collect())
});

impl Normal {
    /// The distribution function and the density at `z`, or at the nearest end of the table.
    #[inline(always)]
    pub fn at(&self, z: f64) -> [f64; 2] {
        let place = (z.clamp(-REACH, REACH) + REACH) * PER_UNIT;
        let step = place as usize;
        let ([a, b, c, d], t) = (self.0[step], place - step as f64);
        [a + t * (b + t * (c + t * d)), (b + t * (2.0 * c + 3.0 * t * d)) * PER_UNIT]
    }
}
