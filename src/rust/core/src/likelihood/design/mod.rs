//! Terms as functions of covariates. Each named term has a linear predictor on the scale of its
//! formula, which is the logarithm for a positive term.

mod basis;
mod covariates;
mod movers;
mod shifter;

pub use basis::Design;
pub use covariates::Covariates;
pub(super) use shifter::{Local, Shifter, Spot, in_effects};
