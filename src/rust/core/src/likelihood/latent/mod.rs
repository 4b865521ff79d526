//! Fish whose ages are known only in part: some were only measured, since ages were taken by length
//! class, or ages were read with error. One mixture over true age serves both. The age composition
//! is eliminated, so it is not among the coordinates.

mod estimates;
mod kernel;
mod mixture;
pub(super) mod reading;
mod records;
mod redraw;
mod shares;

pub use estimates::{AgeShare, Placed};
pub use mixture::ByAge;
pub(super) use mixture::Mixture;
pub(super) use records::Lots;
pub use records::{Age, Record};
pub use redraw::Redraw;

/// What is hidden of the ages, and how the sample was drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Latent {
    /// Whether ages are readings, with error.
    pub readings: bool,
    /// Whether unaged fish only tell the share of each length class that was aged (Perreault and
    /// others 2020). Otherwise each is a draw from the mixture.
    pub empirical: bool,
    /// The length classes.
    pub strata: Strata,
}

/// Classes of equal width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strata {
    /// Their width.
    pub width: f64,
    /// The true length at which one of them starts.
    pub origin: f64,
    /// The step to which lengths were recorded; zero if they were not rounded.
    pub unit: f64,
    /// Whether these are the classes by which fish were picked, and not a guess at them.
    pub known: bool,
}

impl Strata {
    /// The class of a length. The allowance keeps 0.3 in the class from 0.3.
    pub fn class(&self, length: f64) -> i64 {
        ((length - self.origin) / self.width + 1e-6).floor() as i64
    }

    /// A true length as it would be recorded, and so above zero.
    pub fn recorded(&self, length: f64) -> f64 {
        if self.unit == 0.0 {
            return length.max(1e-6 * self.width);
        }
        let steps = ((length.max(0.5 * self.unit) - self.origin) / self.unit).floor();
        self.origin + (steps + 0.5) * self.unit
    }

    /// The true lengths at which a class starts and ends.
    pub fn ends(&self, class: i64) -> [f64; 2] {
        [class, class + 1].map(|own| self.origin + own as f64 * self.width)
    }
}
