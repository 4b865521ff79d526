//! A year's spawners and recruits, at its own parameters or at a draw of them.

use super::cohort::{Class, Cohort, Growth, Stage};

/// What counts as recruitment.
#[derive(Clone, Copy)]
pub enum Recruits {
    /// The mean number below the length at age 1.
    Standing,
    /// The number that reach that length in a year.
    Reaching,
}

/// One year's catch and parameters.
pub struct Year {
    /// The classes, as [`Cohort::new`] takes them.
    pub classes: Vec<Class>,
    /// Growth.
    pub growth: Growth,
    /// `F/Z` in the last class.
    pub exploitation: f64,
}

/// A draw, as multiples of a year's own parameters.
#[derive(Clone, Copy)]
pub struct Factors {
    /// Of `Linf`.
    pub asymptote: f64,
    /// Of `K`.
    pub rate: f64,
    /// Of `M`, in every class.
    pub natural: f64,
}

impl Factors {
    /// The year's own parameters.
    pub const ONE: Self = Self { asymptote: 1.0, rate: 1.0, natural: 1.0 };
}

/// A year's stock.
pub struct Totals {
    /// The biomass that is mature.
    pub spawners: f64,
    /// Recruitment.
    pub recruits: f64,
    /// The standing number in all classes.
    pub number: f64,
    /// Their biomass.
    pub biomass: f64,
}

impl Year {
    /// The analysis at a draw of the parameters.
    pub fn cohort(&self, factors: Factors) -> Option<Cohort> {
        let growth = Growth {
            asymptote: self.growth.asymptote * factors.asymptote,
            rate: self.growth.rate * factors.rate,
        };
        let scale = |class: &Class| Class { natural: class.natural * factors.natural, ..*class };
        Cohort::new(&self.classes.iter().map(scale).collect::<Vec<_>>(), growth, self.exploitation)
    }
}

impl Cohort {
    /// The stock, given the length at age 1. The `ogive` is each length at which fish mature, with
    /// the share of them that do so there.
    pub fn totals(
        &self,
        ogive: impl Iterator<Item = (f64, f64)> + Clone,
        yearling: f64,
        recruits: Recruits,
    ) -> Totals {
        let sum = |part: &dyn Fn(&Stage) -> f64| -> f64 {
            self.stages.iter().map(|stage| stage.standing * part(stage)).sum()
        };
        let mature = |stage: &Stage| -> f64 {
            ogive.clone().map(|(length, share)| share * stage.above(length).weight).sum()
        };
        Totals {
            spawners: sum(&|stage| stage.class.weight * mature(stage)),
            recruits: match recruits {
                Recruits::Standing => sum(&|stage| 1.0 - stage.above(yearling).number),
                Recruits::Reaching => self.reaching(yearling),
            },
            number: sum(&|_| 1.0),
            biomass: sum(&|stage| stage.class.weight),
        }
    }
}
