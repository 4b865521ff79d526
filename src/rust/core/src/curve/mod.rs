//! The curves: one file each, and one line each in the list below.

mod cohort;
mod formula;
mod frame;
mod growth;
mod law;
mod ogive;
mod stock;
mod tagged;
mod term;

pub use cohort::{COHORT_CURVES, season_gain};
pub use formula::{Curve, Formula, Info, Nested};
pub use frame::{Frame, Point};
pub use law::{Growth, Law};
pub use schnute_richards::REFERENCE;
pub use tagged::TAG_CURVES;
pub use term::{Coordinate, Edge, Link, Scale, Term};

macro_rules! curves {
    ($($file:ident :: $name:ident,)*) => {
        $(mod $file;)*
        /// Every curve, simpler ones first within a family.
        pub static CURVES: &[&dyn Curve] = &[$(&formula::Listed($file::$name)),*];
    };
}

curves! {
    von_bertalanffy::VonBertalanffy,
    gompertz::Gompertz,
    logistic::Logistic,
    richards::Richards,
    schnute::Schnute,
    schnute_richards::SchnuteRichards,
    seasonal::Seasonal,
    two_phase::TwoPhase,
    constant::Constant,
    beverton_holt::BevertonHolt,
    ricker::Ricker,
    cushing::Cushing,
    hockey_stick::HockeyStick,
    shepherd::Shepherd,
    ricker_power::RickerPower,
    depensatory::Depensatory,
    power::Power,
    logit::Logit,
    probit::Probit,
    cloglog::Cloglog,
}

/// The curve called `name`.
pub fn curve_named(name: &str) -> Option<&'static dyn Curve> {
    CURVES.iter().copied().find(|curve| curve.info().name == name)
}

/// What a curve describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Length at age.
    Growth,
    /// Recruits from spawners.
    Recruitment,
    /// Weight at length.
    LengthWeight,
    /// The share of fish that are mature, by length or age.
    Maturity,
    /// The growth of tagged fish, by length.
    Tagging,
    /// The growth of cohorts that are followed through length frequencies.
    Frequency,
}

impl Family {
    /// Its name in R.
    pub fn name(self) -> &'static str {
        match self {
            Self::Growth => "growth",
            Self::Recruitment => "recruitment",
            Self::LengthWeight => "length_weight",
            Self::Maturity => "maturity",
            Self::Tagging => "tagging",
            Self::Frequency => "length_frequency",
        }
    }

    /// The note for a group with no y above zero.
    pub fn empty_note(self) -> &'static str {
        if self == Self::Maturity {
            return "Not fitted: no fish of this group is mature, so the data cannot show where \
                    maturity begins. Add larger fish, or pool the group with another.";
        }
        "Not fitted: every row of this group has a missing value or a zero. Fill in those rows, or \
         leave the group out."
    }

    /// What its values of x are called in notes.
    pub fn x_noun(self) -> &'static str {
        match self {
            Self::Growth => "ages",
            Self::Recruitment => "stock sizes",
            Self::LengthWeight | Self::Tagging | Self::Frequency => "lengths",
            Self::Maturity => "lengths or ages",
        }
    }
}
