//! The chance of each reading, given the true age: a normal of spread `cv max(age, 1)`, rounded.
//! A reading of 0 takes the tail below it.

use super::kernel::Slice;
use crate::curve::{Coordinate, Edge, Scale};

/// The term that this adds.
pub const NAME: &str = "read_cv";

/// Its scale.
pub fn scale() -> Scale {
    Scale::positive(0.08f64.ln(), 1.0)
}

/// Its coordinate, which is its logarithm.
pub fn coordinate() -> Coordinate {
    const AGREED: Edge = Edge::new(
        "The readers always agree, so read_cv is 0 and the ages are taken as exact. The other terms \
         can be reported. Agreement cannot show an error that the readers share, or that one copied \
         from another.",
        &[(NAME, 0.0)],
    );
    const RANDOM: Edge = Edge::new(
        "The readings of a fish have nothing in common, so do not report this curve. Check that each \
         row holds the readings of one fish.",
        &[(NAME, f64::INFINITY)],
    );
    Coordinate::new([2e-4f64.ln(), 2f64.ln()], AGREED, RANDOM)
}

/// The spread of the readings of a fish.
pub fn spread(cv: f64, age: f64) -> f64 {
    cv * age.max(1.0)
}

/// For each reading and true age, the log chance and its derivative in `ln cv`.
pub struct Readings {
    first: u16,
    ages: usize,
    cells: Vec<[f64; 2]>,
}

impl Readings {
    /// For whole `ages` in a run.
    pub fn new(ages: &[f64], ln_cv: f64) -> Self {
        let cv = ln_cv.exp();
        let cell = |(index, age): (usize, f64)| {
            let from = if ages[index] == 0.0 { f64::NEG_INFINITY } else { ages[index] - 0.5 };
            let slice =
                Slice::new([from, ages[index] + 0.5].map(|end| (end - age) / spread(cv, age)));
            [slice.ln_value, slice.stretch]
        };
        let pairs = (0..ages.len()).flat_map(|index| ages.iter().map(move |&age| (index, age)));
        Self { first: ages[0] as u16, ages: ages.len(), cells: pairs.map(cell).collect() }
    }

    /// The same for all the readings of a fish.
    #[inline]
    pub fn of(&self, readings: &[u16], age: usize) -> [f64; 2] {
        let each =
            readings.iter().map(|own| self.cells[usize::from(own - self.first) * self.ages + age]);
        each.fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]])
    }
}
