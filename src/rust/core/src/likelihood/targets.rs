//! Reference points of a stock-recruitment curve, with their gradients.
//!
//! In every curve `ln R` is concave in `ln S`. So recruits per spawner have one peak, and above it
//! the marginal yield and the surplus each fall through zero once.

use super::derived::{derivative, rising_root};
use super::quantity::BEYOND_BELIEF;
use super::{Measure, Model, Sloped};
use crate::curve::{Frame, Scale};
use crate::dual::{Real, Wide};

const INF: f64 = f64::INFINITY;
/// How far from the data a log stock is looked for.
const REACH: f64 = 64.0;

/// What managers take from a curve whose recruits and spawners share a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// The stock that gives the greatest yield.
    Smsy,
    /// The share of the recruits that is then caught.
    Umsy,
    /// That yield.
    Msy,
    /// The least stock whose recruits are `Smsy`.
    Sgen,
    /// The greatest stock that replaces itself.
    Seq,
    /// The least stock that gives the most recruits.
    Smax,
    /// The recruits of a stock.
    Recruits(f64),
}

impl Target {
    /// The one called `name`, of which only "recruits" needs a `stock`.
    pub fn named(name: &str, stock: f64) -> Option<Self> {
        use Target::{Msy, Recruits, Seq, Sgen, Smax, Smsy, Umsy};
        [Smsy, Umsy, Msy, Sgen, Seq, Smax, Recruits(stock)]
            .into_iter()
            .find(|own| own.name() == name)
    }

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Smsy => "Smsy",
            Self::Umsy => "Umsy",
            Self::Msy => "MSY",
            Self::Sgen => "Sgen",
            Self::Seq => "Seq",
            Self::Smax => "Smax",
            Self::Recruits(_) => "recruits",
        }
    }

    pub(super) fn scale(self, frame: &Frame) -> Scale {
        match self {
            Self::Umsy => Scale::CHANCE,
            Self::Msy | Self::Recruits(_) => Scale::size(frame),
            _ => Scale::positive(frame.last.ln() - 1.0, 1.0),
        }
    }
}

impl Model<'_> {
    /// The logarithm of the ratio of the mean curve to the fitted one. With AR(1) errors sigma is
    /// already that of a year taken alone.
    pub(super) fn lift(&self, theta: &[f64]) -> f64 {
        if self.logs_y() { 0.5 * (2.0 * theta[self.curve.size()]).exp() } else { 0.0 }
    }

    /// Adds the derivative in sigma to a measure of the mean curve, from that in the curve's height.
    pub(super) fn with_lift(&self, measure: Measure, theta: &[f64], mut own: Sloped) -> Sloped {
        if matches!(measure, Measure::Target { mean: true, .. }) {
            own.slope[self.curve.size()] += 2.0 * self.lift(theta) * own.slope[0];
        }
        own
    }

    fn elasticity(&self, theta: &[f64], ln_stock: f64) -> Wide {
        self.curve.elasticity(theta, &self.frame, ln_stock)
    }

    /// The log stock with the most recruits per spawner, if the curve is depensatory and levels off.
    pub(super) fn most_productive(&self, theta: &[f64]) -> Option<f64> {
        let (start, gap) = (self.frame.last.ln(), |at| 1.0 - self.elasticity(theta, at).value);
        (gap(start - REACH) < -1e-9)
            .then(|| rising_root(gap, start, 1.0, REACH))
            .filter(|at| at.is_finite())
    }

    /// The log recruits of a log stock that itself depends on the coordinates.
    pub(super) fn recruits_of(&self, theta: &[f64], ln_stock: Wide) -> Wide {
        let at = ln_stock.value;
        if at.is_infinite() {
            return at.into();
        }
        self.curve.at(theta, &self.frame, at.exp(), true)
            + (ln_stock - at) * self.elasticity(theta, at).value
    }

    /// The log stock above `least` at which `gap` rises through zero.
    fn crossing(&self, gap: impl Fn(f64) -> Wide, [least, most]: [f64; 2]) -> Wide {
        let plain = |at: f64| gap(at.clamp(least, most)).value;
        let at = rising_root(plain, self.frame.last.ln(), 1.0, REACH);
        if !at.is_finite() {
            return at.into();
        }
        gap(at).chain(at, -1.0 / derivative(|at| gap(at).value, at, 1e-6))
    }

    /// A target of the curve `theta`, in the form that its link asks for.
    pub(super) fn target(&self, target: Target, theta: &[f64]) -> Wide {
        let (curve, frame) = (self.curve, &self.frame);
        let ln_recruits = |at: f64| curve.at(theta, frame, at.exp(), true);
        let (peak, least) = (curve.ln_peak(theta, frame), frame.last.ln() - REACH);
        // A stock so far below any that was seen is as good as none.
        let vanishes = |stock: Wide| stock.value < (frame.first_positive / BEYOND_BELIEF).ln();
        match target {
            Target::Recruits(stock) => return curve.at(theta, frame, stock, true),
            Target::Smax if vanishes(peak) => return (-INF).into(),
            Target::Smax => return peak,
            // Recruits per spawner never fall, so no stock is large enough.
            _ if self.elasticity(theta, least + 2.0 * REACH).value >= 1.0 => {
                return (if target == Target::Umsy { -INF } else { INF }).into();
            }
            _ => {}
        }
        let from = self.most_productive(theta).unwrap_or(least);
        if ln_recruits(from).value <= from {
            return (-INF).into();
        }
        if target == Target::Seq {
            return self.crossing(|at| -ln_recruits(at) + at, [from, INF]);
        }
        let cost = |at: f64| (-ln_recruits(at) + at).exp() - self.elasticity(theta, at);
        let best = match self.crossing(cost, [from, INF]) {
            own if (own.value - peak.value).abs() < 1e-7 => peak,
            own => own,
        };
        let within = if best.value.is_finite() {
            best
        } else {
            best.value.clamp(from, least + 2.0 * REACH).into()
        };
        let recruits = self.recruits_of(theta, within);
        let odds = (recruits - within).exp_m1().ln();
        match target {
            Target::Umsy if vanishes(best) && odds.value > BEYOND_BELIEF.ln() => INF.into(),
            Target::Umsy => odds,
            Target::Msy if best.value < INF => recruits - (-odds).softplus(),
            _ if vanishes(best) => (-INF).into(),
            Target::Sgen if best.value < INF => {
                self.crossing(|at| ln_recruits(at) - best, [-INF, best.value])
            }
            _ => best,
        }
    }
}
