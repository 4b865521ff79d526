//! Schnute and Richards' (1990) curve: Richards' curve on the clock `t^c`.
//!
//! Coordinates: Richards' four and `ln c`, except that the rate is counted up to an early
//! reference age, which keeps it nearly independent of `c`. They pass smoothly through `b = 0`,
//! where `alpha` changes sign.

use super::growth::{LN_SLOWEST, STEEPEST, exponent};
use super::richards::{Shape, deficit_and_power, shapes};
use super::schnute::ln_rate_of;
use super::{Coordinate, Edge, Formula, Frame, Info, Link, Nested, Point, Scale, Term};
use crate::dual::Real;
use std::f64::consts::{LN_2, LN_10};

pub struct SchnuteRichards;

/// The age up to which Schnute-Richards' coordinates count its rate, as a share of the range.
pub const REFERENCE: f64 = 0.3;

/// `(t^c - first^c) / (last^c - first^c)`.
struct Clock<R> {
    c: R,
    ln_last: f64,
    start: R,
    length: R,
}

impl<R: Real> Clock<R> {
    fn new(c: R, frame: &Frame) -> Self {
        let mut clock = Self { c, ln_last: frame.last.ln(), start: 0.0.into(), length: 1.0.into() };
        clock.start = clock.at(frame.first.into());
        clock.length = -clock.start + 1.0;
        clock
    }

    #[inline]
    fn at(&self, point: Point) -> R {
        let power =
            if point.x > 0.0 { (self.c * (point.ln_x - self.ln_last)).exp() } else { 0.0.into() };
        (power - self.start) / self.length
    }

    fn at_share(&self, share: f64, frame: &Frame) -> R {
        self.at((frame.first + share * frame.span()).into())
    }
}

fn parts<R: Real>([_, deficit, ln_k, b, ln_c]: [R; 5], frame: &Frame) -> (Shape<R>, Clock<R>) {
    let clock = Clock::new(ln_c.exp(), frame);
    let k = ln_k.exp() / clock.at_share(REFERENCE, frame);
    (Shape { ln_deficit: deficit.sinh(), k, b: b.sinh() }, clock)
}

/// `asinh(alpha)` for `alpha = -b e^lead`, which may be too large to form.
fn asinh_alpha<R: Real>(lead: R, b: R) -> R {
    let sign = -b.value().signum();
    let ln_size = lead + (b * -sign).ln();
    if ln_size.value() > 30.0 {
        (ln_size + LN_2) * sign
    } else if lead.value() < STEEPEST {
        (-b * lead.exp()).asinh()
    } else {
        (ln_size.exp() * sign).asinh()
    }
}

impl Formula<5> for SchnuteRichards {
    const INFO: &'static Info = &Info {
        name: "schnute_richards",
        label: "Schnute-Richards",
        equation: "Linf * (1 + alpha * exp(-a * t^c))^(1 / b)",
        terms: &[
            Term::new("Linf", Scale::size),
            Term::new("alpha", |_| Scale::real(Link::SignedLog, 0.0, 3.0)),
            Term::new("a", |f| Scale::positive((2.0 / f.last).ln(), 2.0 + f.last.ln().abs())),
            Term::new("b", |_| Scale::real(Link::SignedLog, 0.0, 1.5)),
            Term::new("c", |_| Scale::positive(0.0, 0.75)),
        ],
        nested: &["von_bertalanffy", "gompertz", "logistic", "richards", "schnute"],
        starts: 24,
        flexible: true,
        birth_replaces: Some("alpha"),
        ..Info::BASE
    };

    fn coordinates(_: &Frame) -> [Coordinate; 5] {
        let slowest = LN_SLOWEST + REFERENCE.ln();
        [
            Coordinate::FREE,
            exponent(STEEPEST + 30.0),
            Coordinate::new([slowest, 25.0], Shape::<f64>::UNBOUNDED, Edge::RIDGE),
            Shape::<f64>::power(),
            Coordinate::ridge([-LN_10, LN_10]),
        ]
    }

    fn curve<R: Real>(theta: [R; 5], frame: &Frame) -> impl Fn(Point) -> R {
        let (shape, clock) = parts(theta, frame);
        let curve = shape.curve();
        move |point| theta[0] + curve(clock.at(point))
    }

    fn term<R: Real>(index: usize, theta: [R; 5], frame: &Frame) -> R {
        let (shape, clock) = parts(theta, frame);
        match index {
            0 => theta[0] + shape.headroom(),
            1 => asinh_alpha(shape.lead() + shape.k * clock.start / clock.length, shape.b),
            2 => (shape.k / clock.length).ln() - clock.c * clock.ln_last,
            3 => theta[3],
            _ => theta[4],
        }
    }

    fn working<R: Real>([asymptote, alpha, a, b, c]: [R; 5], frame: &Frame) -> [R; 5] {
        let clock = Clock::new(c, frame);
        let rate = a * (c * clock.ln_last).exp();
        let lead = (-alpha / b).ln() - rate * clock.start;
        let shape = Shape::from_lead(lead, rate * clock.length, b);
        let ln_k = (shape.k * clock.at_share(REFERENCE, frame)).ln();
        [asymptote.ln() - shape.headroom(), shape.ln_deficit.asinh(), ln_k, b.asinh(), c.ln()]
    }

    fn grid(frame: &Frame, _: &[f64]) -> Vec<Vec<[f64; 5]>> {
        let mut cells = Vec::new();
        for c in [0.15, 0.6, 1.5, 3.5, 8.0] {
            let clock = Clock::new(c, frame);
            let corners = [0.08, 0.17, 0.28, 0.43, 0.62, 0.88, 3.0]
                .map(|share| clock.at_share(share, frame) / clock.at_share(REFERENCE, frame));
            for b in [-60.0, -8.0, -1.0, 1.0, 5.0, 18.0, 60.0] {
                let place = |[d, k]: [f64; 2]| [0.0, d, k, f64::asinh(b), f64::ln(c)];
                cells.push(shapes(b, &corners).into_iter().map(place).collect());
            }
        }
        cells
    }

    fn extend(nested: &Nested) -> Option<[f64; 5]> {
        let [deficit, b] = deficit_and_power(nested)?;
        let ln_k = ln_rate_of(nested)? + (REFERENCE * nested.frame.span()).ln();
        Some([nested.ln_at(nested.frame.last), deficit, ln_k, b, 0.0])
    }

    fn ln_jacobian<R: Real>(theta @ [_, deficit, _, b, _]: [R; 5], frame: &Frame) -> Option<R> {
        let (shape, clock) = parts(theta, frame);
        let lead = shape.lead() + shape.k * clock.start / clock.length;
        let ln_alpha = lead + (shape.b * shape.b.value().signum()).ln();
        Some(ln_alpha + shape.ln_lead_slope() + deficit.ln_cosh() + b.ln_cosh())
    }

    fn inverse<R: Real>(theta: [R; 5], frame: &Frame, ln_y: f64) -> Option<R> {
        let (shape, clock) = parts(theta, frame);
        let power = shape.inverse(-theta[0] + ln_y) * clock.length + clock.start;
        // The curve is level before age zero, so a smaller length is never reached.
        Some(match power.value() <= 0.0 {
            true => f64::NEG_INFINITY.into(),
            false => (power.ln() / clock.c + clock.ln_last).exp(),
        })
    }

    fn tie<R: Real>(index: usize, common: &[bool], theta: [R; 5], frame: &Frame) -> Option<R> {
        // `alpha = (e^(-b d) - 1) e^(a first^c)`, in which `e^(-b d)` can be lost to rounding.
        let same_factor = frame.first == 0.0 || (common[2] && common[4]);
        (index == 1 && same_factor).then(|| (theta[3].sinh() * theta[1].sinh().exp()).asinh())
    }

    fn from_birth<R: Real>([asymptote, birth, _, b, _]: [R; 5], _: &Frame) -> R {
        (b * (birth / asymptote).ln()).exp_m1()
    }
}
