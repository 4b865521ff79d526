//! The ogive of a size at maturity that is normally distributed.

use super::Info;
use super::ogive::{BASE, Ogive};
use crate::dual::Real;
use crate::numeric::{HALF_LN_TAU, normal_cdf};

pub struct Probit;

/// The logarithm of the normal distribution function. Far to the left it takes Mills' series.
fn ln_cdf<R: Real>(z: R) -> R {
    let at = z.value();
    if at < -30.0 {
        let inverse = R::from(1.0) / (z * z);
        let series = (inverse * (inverse * (inverse * -15.0 + 3.0) - 1.0)).ln_1p();
        return z * z * -0.5 - HALF_LN_TAU - (-z).ln() + series;
    }
    let value = if at > 0.0 { (-normal_cdf(-at)).ln_1p() } else { normal_cdf(at).ln() };
    z.chain(value, (-0.5 * at * at - HALF_LN_TAU - value).exp())
}

impl Ogive for Probit {
    const NAMES: &'static Info = &Info {
        name: "probit",
        label: "Probit",
        equation: "pnorm(qnorm(0.95) * (x - x50) / (x95 - x50))",
        ..BASE
    };
    const RISE: f64 = 1.644_853_626_951_472_6;

    fn log_odds<R: Real>(z: R) -> R {
        ln_cdf(z) - ln_cdf(-z)
    }
}
