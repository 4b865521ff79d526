//! Richards' (1959) curve, with Schnute's sign for `b`: 1 is von Bertalanffy, 0 Gompertz and -1
//! logistic. `ti` is the age at inflection when `b < 1`.
//!
//! Coordinates: the log length at the last age; `asinh(ln d)` for `d = ln(Linf / L(first))`;
//! `ln k`; and `asinh(b)`.

use super::growth::{EXPONENTIAL, PowerMean, Progress, STEEPEST, exponent, ln_rate};
use super::schnute::{ln_rate_of, power_of};
use super::{Coordinate, Edge, Formula, Frame, Info, Link, Nested, Point, Scale, Term};
use crate::dual::Real;

pub struct Richards;

/// The curve on any clock `s` that runs from 0 at the first age to 1 at the last.
#[derive(Clone, Copy)]
pub struct Shape<R> {
    /// `ln(ln(Linf / L(first)))`.
    pub ln_deficit: R,
    /// The rate per unit of `s`.
    pub k: R,
    /// The power.
    pub b: R,
}

impl<R: Real> Shape<R> {
    /// The coordinate of `b`.
    pub fn power() -> Coordinate {
        Coordinate::ridge([-100f64.asinh(), 100f64.asinh()])
    }

    /// The limit of a rate of zero.
    pub const UNBOUNDED: Edge =
        Edge::new(EXPONENTIAL.note, &[("Linf", f64::INFINITY), ("K", 0.0), ("a", 0.0)]);

    /// `ln(L(s) / L(last))`.
    pub fn curve(&self) -> impl Fn(R) -> R + use<R> {
        let ends = ((-self.k).exp(), -(-self.k).exp_m1());
        let ln_ratio = -PowerMean::new(self.ln_deficit.exp(), self.b).at(ends);
        let (progress, mean) = (Progress::new(self.k), PowerMean::new(ln_ratio, self.b));
        let (k, b, power) = (self.k, self.b, -self.b * self.ln_deficit.exp());
        let shape = *self;
        move |s| {
            if s.value() <= 1.0 || power.value() < 1.0 {
                return mean.at(progress.at(s));
            }
            // Past the last age that mean would be a difference of nearly equal numbers.
            let ln_done = (-(-k * s).exp_m1()).ln();
            shape.headroom() + (ln_done + (power - k * s - ln_done).softplus()) / b
        }
    }

    /// The `s` at which `ln(L(s) / L(last))` is `ln_share`.
    pub fn inverse(&self, ln_share: R) -> R {
        let deficit = self.headroom() - ln_share;
        if deficit.value() <= 0.0 {
            return f64::INFINITY.into();
        }
        (self.lead() - Self { ln_deficit: deficit.ln(), ..*self }.lead()) / self.k
    }

    /// `ln(Linf / L(last))`.
    pub fn headroom(&self) -> R {
        let ends = (-(-self.k).exp_m1(), (-self.k).exp());
        -PowerMean::new(-self.ln_deficit.exp(), self.b).at(ends)
    }

    /// The `v` for which `(L(first) / Linf)^b = 1 - b e^v`.
    pub fn lead(&self) -> R {
        self.ln_deficit + (-self.b * self.ln_deficit.exp()).ln_exprel()
    }

    /// The logarithm of the derivative of [`Shape::lead`] in `ln_deficit`.
    pub fn ln_lead_slope(&self) -> R {
        -(self.b * self.ln_deficit.exp()).ln_exprel()
    }

    /// The inverse of [`Shape::lead`].
    pub fn from_lead(lead: R, k: R, b: R) -> Self {
        Self { ln_deficit: lead + (-b * lead.exp()).lnrel().ln(), k, b }
    }
}

/// The coordinate `asinh(ln d)` and the power of a nested curve.
pub fn deficit_and_power(nested: &Nested) -> Option<[f64; 2]> {
    let deficit = nested.raw("Linf")? - nested.ln_at(nested.frame.first);
    Some([deficit.max(1e-300).ln().asinh(), power_of(nested)?.asinh()])
}

/// Pairs of `asinh(ln d)` and `ln k` to scan at the power `b`, for a clock on which the curve
/// levels off at each of `corners`.
pub fn shapes(b: f64, corners: &[f64]) -> Vec<[f64; 2]> {
    let mut shapes = Vec::new();
    for deficit in [0.06, 0.25, 0.6, 1.0, 1.6, 2.8, 7.0] {
        let reach = f64::max(-b * deficit, 0.0) + 2.0;
        shapes.extend(corners.iter().map(|corner| [deficit.ln().asinh(), (reach / corner).ln()]));
    }
    shapes
}

fn shape<R: Real>([_, deficit, ln_k, b]: [R; 4]) -> Shape<R> {
    Shape { ln_deficit: deficit.sinh(), k: ln_k.exp(), b: b.sinh() }
}

impl Formula<4> for Richards {
    const INFO: &'static Info = &Info {
        name: "richards",
        label: "Richards",
        default: false,
        equation: "Linf * (1 - b * exp(-K * (t - ti)))^(1 / b)",
        terms: &[
            Term::new("Linf", Scale::size),
            Term::new("K", Scale::rate),
            Term::new("ti", Scale::age),
            Term::new("b", |_| Scale::real(Link::Linear, 0.0, 3.0)),
        ],
        nested: &["von_bertalanffy", "gompertz", "logistic"],
        starts: 8,
        flexible: true,
        birth_replaces: Some("ti"),
        ..Info::BASE
    };

    fn coordinates(_: &Frame) -> [Coordinate; 4] {
        let mut rate = ln_rate(Shape::<f64>::UNBOUNDED);
        rate.edges[1] = Some(Edge::RIDGE);
        [Coordinate::FREE, exponent(STEEPEST + 30.0), rate, Shape::<f64>::power()]
    }

    fn curve<R: Real>(theta: [R; 4], frame: &Frame) -> impl Fn(Point) -> R {
        let curve = shape(theta).curve();
        move |point| theta[0] + curve(frame.share(point.x).into())
    }

    fn term<R: Real>(index: usize, theta: [R; 4], frame: &Frame) -> R {
        let shape = shape(theta);
        match index {
            0 => theta[0] + shape.headroom(),
            1 => theta[2] - frame.span().ln(),
            2 => shape.lead() / shape.k * frame.span() + frame.first,
            _ => shape.b,
        }
    }

    fn working<R: Real>([asymptote, rate, ti, b]: [R; 4], frame: &Frame) -> [R; 4] {
        let shape = Shape::from_lead(rate * (ti - frame.first), rate * frame.span(), b);
        [asymptote.ln() - shape.headroom(), shape.ln_deficit.asinh(), shape.k.ln(), b.asinh()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 4]>> {
        let corners = [0.07, 0.16, 0.28, 0.4, 0.55, 0.7, 0.9, 2.0, 10.0];
        let cell = |b: f64| {
            shapes(b, &corners).into_iter().map(|[d, k]| [0.0, d, k, b.asinh()]).collect()
        };
        [-90.0, -25.0, -6.0, -1.0, 1.0, 4.0, 15.0].map(cell).to_vec()
    }

    fn extend(nested: &Nested) -> Option<[f64; 4]> {
        let [deficit, b] = deficit_and_power(nested)?;
        let ln_k = ln_rate_of(nested)? + nested.frame.span().ln();
        Some([nested.ln_at(nested.frame.last), deficit, ln_k, b])
    }

    fn ln_jacobian<R: Real>(theta @ [_, deficit, ln_k, b]: [R; 4], frame: &Frame) -> Option<R> {
        let ln_lead = shape(theta).ln_lead_slope() + deficit.ln_cosh();
        Some(ln_lead - ln_k + frame.span().ln() + b.ln_cosh())
    }

    fn inverse<R: Real>(theta: [R; 4], frame: &Frame, ln_y: f64) -> Option<R> {
        Some(shape(theta).inverse(-theta[0] + ln_y) * frame.span() + frame.first)
    }

    fn from_birth<R: Real>([asymptote, k, birth, b]: [R; 4], _: &Frame) -> R {
        Shape { ln_deficit: (asymptote / birth).ln().ln(), k, b }.lead() / k
    }
}
