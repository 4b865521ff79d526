//! The measures of one curve, with their gradients in its coordinates.

use super::{Measure, Model, Unfished};
use crate::dual::{Real, Wide};
use crate::numeric::root;

const INF: f64 = f64::INFINITY;

impl Model<'_> {
    /// A measure of the curve with the coordinates `theta`, in the form that its link asks for.
    /// `lift` gives the logarithm of the ratio of the mean curve to that one.
    pub(super) fn of_curve(&self, measure: Measure, theta: &[f64], lift: impl Fn() -> f64) -> Wide {
        let (curve, frame) = (self.curve, &self.frame);
        match measure {
            Measure::Term(index) => curve.term(index, theta, frame),
            Measure::Birth => curve.at(theta, frame, 0.0, curve.positive()),
            Measure::At(x) => curve.at(theta, frame, x, curve.positive()),
            Measure::Inverse(y) => self.inverse(theta, y),
            Measure::UnfishedStock(known) => self.ln_unfished(theta, known),
            Measure::UnfishedRecruits(known) => {
                self.recruits_of(theta, self.ln_unfished(theta, known))
            }
            Measure::Steepness(known) => {
                // With no equilibrium, or one without limit, steepness is its limit that way.
                let ln_stock = self.ln_unfished(theta, known);
                let far = frame.last.ln() + ln_stock.value.signum() * 200.0;
                let ln_stock = if ln_stock.value.is_infinite() { far.into() } else { ln_stock };
                let depleted = self.recruits_of(theta, ln_stock + 0.2f64.ln());
                (depleted - self.recruits_of(theta, ln_stock)).exp()
            }
            Measure::Target { target, mean } => {
                let mut own = theta[..curve.size()].to_vec();
                own[0] += if mean { lift() } else { 0.0 };
                self.target(target, &own)
            }
            Measure::Coordinate(index) => Wide::variable(theta[index], index),
            Measure::Tie(index, common) => {
                let own = || {
                    let scale = self.scale(Measure::Term(index).into());
                    scale.standardise(curve.term(index, theta, frame))
                };
                curve.tie(index, &common, theta, frame).unwrap_or_else(own)
            }
            Measure::Own(_)
            | Measure::Effect(_)
            | Measure::Increment { .. }
            | Measure::Yearly(_) => f64::NAN.into(),
        }
    }

    /// `ln S0`: given spawners per recruit, the stock that replaces itself.
    fn ln_unfished(&self, theta: &[f64], known: Unfished) -> Wide {
        let per_recruit = match known {
            Unfished::Stock(stock) => return stock.ln().into(),
            Unfished::PerRecruit(per_recruit) => per_recruit.ln(),
        };
        let shortfall = |at: f64| at - self.plain(theta, at.exp(), true) - per_recruit;
        // A depensatory curve has a second equilibrium below, which is unstable.
        let least = self.most_productive(theta).unwrap_or(-INF);
        let at = rising_root(|at| shortfall(at.max(least)), self.frame.last.ln(), 1.0, 200.0);
        if !at.is_finite() {
            return at.into();
        }
        let recruits = self.curve.at(theta, &self.frame, at.exp(), true);
        recruits.chain(at, 1.0 / derivative(shortfall, at, 1e-5))
    }

    fn inverse(&self, theta: &[f64], y: f64) -> Wide {
        let span = self.frame.span();
        if let Some(x) =
            self.curve.inverse(theta, &self.frame, y.ln()).filter(|x| !x.value.is_nan())
        {
            return if x.value.abs() < 1e6 * span { x } else { (x.value * INF).into() };
        }
        let excess = |x: f64| self.plain(theta, x, false) / y - 1.0;
        let x = rising_root(excess, self.frame.first, span, 1e6 * span);
        if !x.is_finite() {
            return x.into();
        }
        let length = self.curve.at(theta, &self.frame, x, false);
        length.chain(x, -1.0 / (y * derivative(excess, x, 1e-6 * span)))
    }
}

/// Slopes in x only scale the gradient of a root, so a central difference is enough.
pub(super) fn derivative(f: impl Fn(f64) -> f64, at: f64, step: f64) -> f64 {
    (f(at + step) - f(at - step)) / (2.0 * step)
}

/// The zero of a rising function, looked for outwards from `start`; infinite if beyond `reach`.
pub(super) fn rising_root(f: impl Fn(f64) -> f64, start: f64, unit: f64, reach: f64) -> f64 {
    let side = if f(start) > 0.0 { -1.0 } else { 1.0 };
    let (mut near, mut step) = (start, unit);
    while step <= reach {
        let far = start + side * step;
        if side * f(far) >= 0.0 {
            return root(&f, near, far, 1e-14 * unit).unwrap_or(f64::NAN);
        }
        (near, step) = (far, 2.0 * step);
    }
    side * INF
}
