//! A parameter of a posterior, and its transform to the whole real line.

use super::Prior;
use crate::curve::{Link, Scale};
use crate::dual::{Real, Wide};
use crate::fit::Quantity;

/// A parameter of the posterior.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Which it is.
    pub quantity: Quantity,
    /// Its prior; `None` if it is fixed.
    pub prior: Option<Prior>,
    /// Whether the prior is the user's.
    pub given: bool,
    /// Its range; both ends are its value if it is fixed.
    pub support: [f64; 2],
    pub(super) scale: Scale,
}

impl Parameter {
    /// Its value at the coordinate `u`, and the log Jacobian.
    pub(super) fn constrain(&self, u: Wide) -> (Wide, Wide) {
        match self.support.map(|end| end.is_finite().then_some(end)) {
            [Some(lower), Some(upper)] => {
                (u.expit() * (upper - lower) + lower, -u.softplus() - (-u).softplus())
            }
            [Some(lower), None] => (u.exp() + lower, u),
            [None, Some(upper)] => (-u.exp() + upper, u),
            [None, None] => (u * self.scale.spread + self.scale.centre, 0.0.into()),
        }
    }

    /// The coordinate of `value`, which is first moved inside the support.
    pub(super) fn unconstrain(&self, value: f64) -> f64 {
        let turns =
            if self.scale.link == Link::Phase { (self.middle() - value).round() } else { 0.0 };
        let value = value + turns;
        let inside = |gap: f64, end: f64| {
            if gap > 0.0 {
                gap
            } else {
                0.02 * if end == 0.0 { self.scale.spread } else { end.abs() }
            }
        };
        match self.support.map(|end| end.is_finite().then_some(end)) {
            [Some(lower), Some(upper)] => {
                let share = (value - lower) / (upper - lower);
                let share =
                    if share > 0.0 && share < 1.0 { share } else { share.clamp(0.02, 0.98) };
                (share / (1.0 - share)).ln()
            }
            [Some(lower), None] => inside(value - lower, lower).ln(),
            [None, Some(upper)] => inside(upper - value, upper).ln(),
            [None, None] => (value - self.scale.centre) / self.scale.spread,
        }
    }

    /// A value that its prior finds usual.
    pub(super) fn usual(&self) -> f64 {
        match self.prior {
            Some(prior @ Prior::LogNormal(..)) if self.support[1] <= 0.0 => -prior.centre(),
            Some(Prior::Uniform(..)) | None => self.middle(),
            Some(prior) => prior.centre(),
        }
    }

    fn middle(&self) -> f64 {
        0.5 * (self.support[0] + self.support[1])
    }
}
