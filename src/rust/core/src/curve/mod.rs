//! The curves: one file each, and one line each in the list below.

mod formula;
mod frame;
mod growth;
mod stock;
mod term;

pub use formula::{Curve, Formula, Info, Nested};
pub use frame::{Frame, Point};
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
    power::Power,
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
}

impl Family {
    /// Its name in R.
    pub fn name(self) -> &'static str {
        match self {
            Self::Growth => "growth",
            Self::Recruitment => "recruitment",
            Self::LengthWeight => "length_weight",
        }
    }

    /// What its values of x are called in notes.
    pub fn x_noun(self) -> &'static str {
        match self {
            Self::Growth => "ages",
            Self::Recruitment => "stock sizes",
            Self::LengthWeight => "lengths",
        }
    }
}
