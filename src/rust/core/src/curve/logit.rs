//! The logistic ogive.

use super::Info;
use super::ogive::{BASE, Ogive};
use crate::dual::Real;

pub struct Logit;

impl Ogive for Logit {
    const NAMES: &'static Info = &Info {
        name: "logit",
        label: "Logit",
        equation: "plogis(log(19) * (x - x50) / (x95 - x50))",
        ..BASE
    };
    /// `ln 19`.
    const RISE: f64 = 2.944_438_979_166_440_3;

    fn log_odds<R: Real>(z: R) -> R {
        z
    }
}
