//! Anything that is a function of a model's coordinates, and so can be estimated, constrained,
//! profiled, resampled or given a posterior.

use super::Model;
use crate::curve::{Family, Link, Scale};
use crate::dual::{Real, Wide};
use crate::numeric::root;

/// How the unfished stock is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unfished {
    /// As a spawning biomass.
    Stock(f64),
    /// As spawning biomass per recruit.
    PerRecruit(f64),
}

/// A function of the coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// One of the curve's terms.
    Term(usize),
    /// The scale of the noise.
    Sigma,
    /// The error model's other parameter.
    Extra,
    /// Length at age zero.
    Birth,
    /// The curve at an x.
    At(f64),
    /// The x at which a rising curve reaches a y.
    Inverse(f64),
    /// `R(0.2 S0) / R(S0)`.
    Steepness(Unfished),
    /// `R(S0)`.
    UnfishedRecruits(Unfished),
    /// `S0`.
    UnfishedStock(Unfished),
}

const INF: f64 = f64::INFINITY;
/// A size or an age this many times the largest in the data is as good as infinite.
const BEYOND_BELIEF: f64 = 1e3;

impl Model {
    /// The name of a quantity in tables.
    pub fn name(&self, quantity: Quantity) -> &'static str {
        match quantity {
            Quantity::Term(index) => self.curve.info().terms[index].name,
            Quantity::Sigma => "sigma",
            Quantity::Extra => self.error.info().extra.as_ref().map_or("", |extra| extra.term.name),
            Quantity::Birth => "L0",
            Quantity::At(_) => "at",
            Quantity::Inverse(_) => "inverse",
            Quantity::Steepness(_) => "steepness",
            Quantity::UnfishedRecruits(_) => "R0",
            Quantity::UnfishedStock(_) => "S0",
        }
    }

    /// Its scale.
    pub fn scale(&self, quantity: Quantity) -> Scale {
        let frame = &self.frame;
        match quantity {
            Quantity::Term(index) => (self.curve.info().terms[index].scale)(frame),
            Quantity::Sigma => Scale::positive((0.1 * self.sigma_unit()).ln(), 2.5),
            Quantity::Extra => match &self.error.info().extra {
                Some(extra) => (extra.term.scale)(frame),
                None => Scale::real(Link::Linear, 0.0, 1.0),
            },
            Quantity::Birth | Quantity::At(_) if !self.curve.positive() => {
                Scale::real(Link::Linear, 0.0, frame.size)
            }
            Quantity::Birth => Scale::positive((0.15 * frame.size).ln(), 1.5),
            Quantity::At(_) | Quantity::UnfishedRecruits(_) => Scale::size(frame),
            Quantity::Inverse(_) => Scale::age(frame),
            Quantity::Steepness(_) => {
                Scale { domain: [0.0, INF], ..Scale::real(Link::Age, 0.0, 1.0) }
            }
            Quantity::UnfishedStock(_) => Scale::positive(frame.last.ln(), 1.0),
        }
    }

    /// Its value on its link scale, with the gradient. Where it does not exist it is not finite.
    pub fn link(&self, quantity: Quantity, theta: &[f64]) -> Wide {
        self.scale(quantity).standardise(self.raw(quantity, theta))
    }

    /// Its value in the form that its link asks for.
    fn raw(&self, quantity: Quantity, theta: &[f64]) -> Wide {
        let (curve, frame, size) = (self.curve, &self.frame, self.curve.size());
        match quantity {
            Quantity::Term(index) => curve.term(index, theta, frame),
            Quantity::Sigma => Wide::variable(theta[size], size),
            Quantity::Extra => Wide::variable(theta[size + 1], size + 1),
            Quantity::Birth => curve.at(theta, frame, 0.0, curve.positive()),
            Quantity::At(x) => curve.at(theta, frame, x, curve.positive()),
            Quantity::Inverse(y) => self.inverse(theta, y),
            Quantity::UnfishedStock(known) => self.ln_unfished(theta, known),
            Quantity::UnfishedRecruits(known) => {
                self.ln_recruits(theta, self.ln_unfished(theta, known))
            }
            Quantity::Steepness(known) => {
                // With no equilibrium, or one without limit, steepness is its limit that way.
                let ln_stock = self.ln_unfished(theta, known);
                let far = frame.last.ln() + ln_stock.value.signum() * 200.0;
                let ln_stock = if ln_stock.value.is_infinite() { far.into() } else { ln_stock };
                let depleted = self.ln_recruits(theta, ln_stock + 0.2f64.ln());
                (depleted - self.ln_recruits(theta, ln_stock)).exp()
            }
        }
    }

    /// Its value as reported, with the gradient.
    pub fn value(&self, quantity: Quantity, theta: &[f64]) -> Wide {
        let (scale, raw) = (self.scale(quantity), self.raw(quantity, theta));
        if matches!(scale.link, Link::Log | Link::SignedLog) { scale.to_value(raw) } else { raw }
    }

    /// Whether a quantity is the height at which the curve levels off or peaks.
    pub fn is_ceiling(&self, quantity: Quantity) -> bool {
        let ceiling = if self.curve.info().family == Family::Growth { "Linf" } else { "Rmax" };
        self.name(quantity) == ceiling
    }

    /// The magnitude beyond which a value of the quantity says only that the data do not bound it.
    /// Rates and factors have none: in some units they are rightly huge.
    pub fn horizon(&self, quantity: Quantity) -> f64 {
        let largest = match self.name(quantity) {
            "Linf" | "Linf1" | "L0" | "L1" | "L2" | "Rmax" | "R0" | "at" => self.frame.size,
            "t0" | "ti" | "inverse" | "breakpoint" | "S0" => self.frame.last,
            _ if self.scale(quantity).link == Link::SignedLog => self.frame.size.max(1.0),
            _ => INF,
        };
        BEYOND_BELIEF * largest
    }

    /// `value`, or infinity if it lies beyond the quantity's horizon.
    pub fn within_horizon(&self, quantity: Quantity, value: f64) -> f64 {
        if value.abs() > self.horizon(quantity) { value * INF } else { value }
    }

    /// `ln R` at a log stock that itself depends on the coordinates.
    fn ln_recruits(&self, theta: &[f64], ln_stock: Wide) -> Wide {
        if ln_stock.value.is_infinite() {
            return ln_stock.value.into();
        }
        let moved = ln_stock - ln_stock.value;
        self.curve.at(theta, &self.frame, ln_stock.value.exp(), true)
            + moved * derivative(|at| self.plain(theta, at.exp(), true), ln_stock.value, 1e-5)
    }

    /// `ln S0`: given spawners per recruit, the stock that replaces itself.
    fn ln_unfished(&self, theta: &[f64], known: Unfished) -> Wide {
        let per_recruit = match known {
            Unfished::Stock(stock) => return stock.ln().into(),
            Unfished::PerRecruit(per_recruit) => per_recruit.ln(),
        };
        let shortfall = |at: f64| at - self.plain(theta, at.exp(), true) - per_recruit;
        let at = rising_root(shortfall, self.frame.last.ln(), 1.0, 200.0);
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
fn derivative(f: impl Fn(f64) -> f64, at: f64, step: f64) -> f64 {
    (f(at + step) - f(at - step)) / (2.0 * step)
}

/// The zero of a rising function, looked for outwards from `start`; infinite if beyond `reach`.
fn rising_root(f: impl Fn(f64) -> f64, start: f64, unit: f64, reach: f64) -> f64 {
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
