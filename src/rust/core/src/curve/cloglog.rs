//! The complementary log-log ogive, which rises slowly at first and ends abruptly.

use super::Info;
use super::ogive::{BASE, Ogive};
use crate::dual::Real;
use std::f64::consts::LN_2;

pub struct Cloglog;

/// Beyond this the hazard goes on in a straight line, so that it cannot overflow. The chance of
/// being immature is by then zero in any arithmetic.
const CERTAIN: f64 = 30.0;

impl Ogive for Cloglog {
    const NAMES: &'static Info = &Info {
        name: "cloglog",
        label: "Complementary log-log",
        equation: "1 - 2^-(log2(20)^((x - x50) / (x95 - x50)))",
        ..BASE
    };
    /// `ln(ln 20 / ln 2)`.
    const RISE: f64 = 1.463_701_620_946_613;

    fn log_odds<R: Real>(z: R) -> R {
        let ln_hazard = z + LN_2.ln();
        if ln_hazard.value() > CERTAIN {
            return (ln_hazard - CERTAIN + 1.0) * CERTAIN.exp();
        }
        ln_hazard + ln_hazard.exp().ln_exprel()
    }
}
