//! The two views of a curve's parameters: the terms that are reported, and the working
//! coordinates that the solver moves.

use super::Frame;
use crate::dual::Real;

/// The scale on which a term is constrained and profiled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// Positive. Its formula gives the logarithm, so that a limiting shape cannot overflow.
    Log,
    /// Any sign.
    Linear,
    /// A place on the x axis. Near the data, the end of its attainable range is a real limit.
    Age,
    /// Either sign and any magnitude. Its formula gives the inverse hyperbolic sine.
    SignedLog,
    /// Between two finite limits.
    Bounded,
    /// A time of year, which repeats with period 1.
    Phase,
    /// A chance. Its formula gives the log odds.
    Logit,
    /// A change in another term's formula.
    Effect,
    /// A standard deviation that can be zero. Its formula gives `ln(1 + (value / spread)^2)`, which
    /// has the variance's slope there. The centre is that of its half-normal prior.
    Spread,
    /// Either sign, in the units of y. Its formula gives `asinh(value / spread)`.
    Offset,
}

/// A term's domain, and its usual place and spread for data of a given extent. The last two
/// standardise the link and are the default prior.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The link.
    pub link: Link,
    /// A typical value, on the log scale for the two log links.
    pub centre: f64,
    /// A generous spread around it.
    pub spread: f64,
    /// The ends of the domain.
    pub domain: [f64; 2],
}

impl Scale {
    /// A chance.
    pub const CHANCE: Self =
        Self { link: Link::Logit, centre: 0.0, spread: 2.0, domain: [0.0, 1.0] };

    /// A term of any sign.
    pub fn real(link: Link, centre: f64, spread: f64) -> Self {
        Self { link, centre, spread, domain: [f64::NEG_INFINITY, f64::INFINITY] }
    }

    /// A positive term whose logarithm is near `centre`.
    pub fn positive(centre: f64, spread: f64) -> Self {
        Self { link: Link::Log, centre, spread, domain: [0.0, f64::INFINITY] }
    }

    /// A term between two limits.
    pub fn between(lower: f64, upper: f64) -> Self {
        let (centre, spread) = (0.5 * (lower + upper), upper - lower);
        Self { link: Link::Bounded, centre, spread, domain: [lower, upper] }
    }

    /// A standard deviation within `domain` that is seldom above twice `large`, and hardly matters
    /// below `small`.
    pub fn spread(large: f64, small: f64, domain: [f64; 2]) -> Self {
        Self { link: Link::Spread, centre: large, spread: small, domain }
    }

    /// What a coordinate gives a likelihood: the term, or for a standard deviation the variance.
    pub fn natural<R: Real>(&self, raw: R) -> R {
        if self.link == Link::Spread {
            raw.exp_m1() * self.spread.powi(2)
        } else {
            self.reported(raw)
        }
    }

    /// A term in the units of y.
    pub fn size(frame: &Frame) -> Self {
        Self::positive(frame.size.ln(), 1.0)
    }

    /// A rate per unit of x.
    pub fn rate(frame: &Frame) -> Self {
        Self::positive((2.0 / frame.last).ln(), 1.5)
    }

    /// An age.
    pub fn age(frame: &Frame) -> Self {
        Self::real(Link::Age, frame.first, frame.last)
    }

    /// An effect, of which `large` would change a curve greatly.
    pub fn effect(large: f64) -> Self {
        Self::real(Link::Effect, 0.0, large)
    }

    /// Whether the term's formula gives a logarithm of some kind, which is also its link value.
    pub fn is_logarithmic(&self) -> bool {
        matches!(self.link, Link::Log | Link::SignedLog | Link::Logit | Link::Spread | Link::Offset)
    }

    /// The change in the term's formula that is as large as a change of 1 in a logarithm.
    pub fn unit(&self) -> f64 {
        if self.is_logarithmic() { 1.0 } else { self.spread }
    }

    /// The reported value of what a term's formula gives.
    #[inline]
    pub fn reported<R: Real>(&self, raw: R) -> R {
        if self.is_logarithmic() { self.to_value(raw) } else { raw }
    }

    /// What the formula of one of a kind's own parameters gives at a reported value.
    pub fn raw_of<R: Real>(&self, value: R) -> R {
        match self.link {
            Link::Log => value.ln(),
            Link::Spread => (value * value / self.spread.powi(2)).ln_1p(),
            Link::Offset => (value / self.spread).asinh(),
            _ => value,
        }
    }

    /// The link value of what a term's formula gives.
    pub fn standardise<R: Real>(&self, raw: R) -> R {
        match self.link {
            Link::Log | Link::SignedLog | Link::Logit | Link::Spread | Link::Offset => raw,
            Link::Linear | Link::Age => ((raw - self.centre) / self.spread).asinh(),
            Link::Bounded | Link::Phase | Link::Effect => (raw - self.centre) / self.spread,
        }
    }

    /// The link value of a reported value.
    pub fn to_link(&self, value: f64) -> f64 {
        match self.link {
            Link::Log => value.max(0.0).ln(),
            Link::SignedLog => value.asinh(),
            Link::Logit => value.max(0.0).ln() - (-value.min(1.0)).ln_1p(),
            Link::Spread => self.raw_of(value.max(0.0)),
            Link::Offset => self.raw_of(value),
            _ => self.standardise(value),
        }
    }

    /// The reported value of a link value.
    pub fn to_value<R: Real>(&self, link: R) -> R {
        match self.link {
            Link::Log => link.exp(),
            Link::Logit => link.expit(),
            Link::Spread => {
                let ratio = link.value().exp_m1().max(0.0).sqrt();
                link.chain(ratio, 0.5 * (ratio + ratio.recip())) * self.spread
            }
            Link::Offset => link.sinh() * self.spread,
            Link::SignedLog if link.value().abs() > 300.0 => {
                let sign = link.value().signum();
                (link * sign).exp() * (0.5 * sign)
            }
            Link::SignedLog => link.sinh(),
            Link::Linear | Link::Age => link.sinh() * self.spread + self.centre,
            Link::Bounded | Link::Phase | Link::Effect => link * self.spread + self.centre,
        }
    }
}

/// A reported parameter, or a quantity derived from the parameters.
#[derive(Clone, Copy)]
pub struct Term {
    /// Its name in tables and arguments.
    pub name: &'static str,
    /// Its scale.
    pub scale: fn(&Frame) -> Scale,
    /// A parameter and a range of it where this term jumps to infinity.
    pub infinite_where: Option<(&'static str, [f64; 2])>,
}

impl Term {
    /// A term that varies continuously.
    pub const fn new(name: &'static str, scale: fn(&Frame) -> Scale) -> Self {
        Self { name, scale, infinite_where: None }
    }
}

/// What it means for a fit to lie at one end of a coordinate.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The explanation for the user.
    pub note: &'static str,
    /// The values that terms take in the limit that this edge stands for.
    pub limits: &'static [(&'static str, f64)],
    /// Whether the curve is a step there, so that nothing has a standard error.
    pub abrupt: bool,
    /// Whether it is the end of a ridge, and stands for no one limit.
    pub ridge: bool,
}

impl Edge {
    /// The end of a ridge: the curve is settled though its parameters are not.
    pub const RIDGE: Self = Self {
        note: "Many values of the parameters give this same curve, so do not report those that \
               set its shape. Its predictions within the range of the data are sound.",
        limits: &[],
        abrupt: false,
        ridge: true,
    };

    /// An edge with its note and limits.
    pub const fn new(note: &'static str, limits: &'static [(&'static str, f64)]) -> Self {
        Self { note, limits, abrupt: false, ridge: false }
    }
}

/// A working coordinate: a dimensionless number on which a step of 1 is a large change.
#[derive(Clone, Copy, Debug)]
pub struct Coordinate {
    /// The range searched.
    pub range: [f64; 2],
    /// The meaning of each end; `None` where no fit is expected to reach it.
    pub edges: [Option<Edge>; 2],
    /// Whether the likelihood has corners along it, as at a breakpoint.
    pub kinked: bool,
    /// Whether it is the logarithm of a rate whose effect on the curve is linear near zero.
    pub rate: bool,
}

impl Coordinate {
    /// `theta` with a clear bend, if it is nearly straight. A rate near zero has too little slope for
    /// another likelihood to start from.
    pub fn curved(all: &[Self], theta: &[f64]) -> Option<Vec<f64>> {
        let rate = all.iter().position(|own| own.rate).filter(|&rate| theta[rate] < -2.0)?;
        Some([&theta[..rate], &[-1.0], &theta[rate + 1..]].concat())
    }

    /// A coordinate with no limits, such as the logarithm of the curve's height.
    pub const FREE: Self = Self {
        range: [f64::NEG_INFINITY, f64::INFINITY],
        edges: [None; 2],
        kinked: false,
        rate: false,
    };

    /// A coordinate whose ends are limiting shapes.
    pub const fn new(range: [f64; 2], low: Edge, high: Edge) -> Self {
        Self { range, edges: [Some(low), Some(high)], ..Self::FREE }
    }

    /// The nearest value within its range; the lower end for NaN.
    #[inline]
    pub fn clamp(&self, value: f64) -> f64 {
        value.max(self.range[0]).min(self.range[1])
    }

    /// A coordinate whose ends are the ends of ridges.
    pub const fn ridge(range: [f64; 2]) -> Self {
        Self::new(range, Edge::RIDGE, Edge::RIDGE)
    }
}
