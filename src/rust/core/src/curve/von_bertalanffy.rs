//! The von Bertalanffy curve.
//!
//! Coordinates: the log length at the last age; `ln k`; and `asinh(w)`, where `e^w` is the share
//! of that length gained since the first age.

use super::growth::{Progress, STRAIGHT, exponent, ln_rate, overshoot, rate_grid};
use super::{Coordinate, Formula, Frame, Info, Link, Point, Scale, Term};
use crate::dual::Real;
use std::f64::consts::LN_10;

pub struct VonBertalanffy;

/// Pauly and Munro's growth performance index, `log10 K + 2 log10 Linf`.
pub const PHI_PRIME: Term = Term::new("phi_prime", |frame| {
    Scale::real(Link::Linear, (frame.size.powi(2) / frame.last).log10(), 1.0)
});

impl VonBertalanffy {
    /// The curve on the clock `s`, the share of the way from the first age to the last.
    pub fn on_clock<R: Real>([ln_last, ln_k, w]: [R; 3]) -> impl Fn(R) -> R {
        let last = ln_last.exp();
        let gain = last * w.sinh().exp();
        let progress = Progress::new(ln_k.exp());
        move |s| last - gain * progress.at(s).1
    }

    /// `ln Linf`.
    pub fn ln_asymptote<R: Real>([ln_last, ln_k, w]: [R; 3]) -> R {
        ln_last + (w.sinh().exp() * overshoot(ln_k.exp())).ln_1p()
    }

    /// The `s` at which length is zero.
    pub fn origin<R: Real>([_, ln_k, w]: [R; 3]) -> R {
        let (k, w) = (ln_k.exp(), w.sinh());
        // (Linf - L1) / Linf = 1 / (1 + (e^-w - 1) (1 - e^-k))
        -((-w).exp_m1() * -(-k).exp_m1()).ln_1p() / k
    }

    /// The coordinates of a curve whose length is zero at `s = origin`.
    pub fn from_origin<R: Real>(asymptote: R, k: R, origin: R) -> [R; 3] {
        let ln_reached = (-(k * (origin - 1.0)).exp_m1()).ln();
        let w = k * origin + (-(-k).exp_m1()).ln() - ln_reached;
        [asymptote.ln() + ln_reached, k.ln(), w.asinh()]
    }
}

impl Formula<3> for VonBertalanffy {
    const INFO: &'static Info = &Info {
        name: "von_bertalanffy",
        label: "von Bertalanffy",
        equation: "Linf * (1 - exp(-K * (t - t0)))",
        terms: &[
            Term::new("Linf", Scale::size),
            Term::new("K", Scale::rate),
            Term::new("t0", |frame| Scale::real(Link::Age, 0.0, 0.5 * frame.last)),
            PHI_PRIME,
        ],
        starts: 4,
        birth_replaces: Some("t0"),
        without_asymptote: "a straight line",
        ..Info::BASE
    };
    const LOGS: bool = false;

    fn coordinates(_: &Frame) -> [Coordinate; 3] {
        [Coordinate::FREE, ln_rate(STRAIGHT), exponent(30.0)]
    }

    fn curve<R: Real>(theta: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let curve = Self::on_clock(theta);
        move |point| curve(frame.share(point.x).into())
    }

    fn term<R: Real>(index: usize, theta: [R; 3], frame: &Frame) -> R {
        let ln_rate = theta[1] - frame.span().ln();
        match index {
            0 => Self::ln_asymptote(theta),
            1 => ln_rate,
            2 => Self::origin(theta) * frame.span() + frame.first,
            _ => (ln_rate + Self::ln_asymptote(theta) * 2.0) / LN_10,
        }
    }

    fn working<R: Real>([asymptote, rate, t0]: [R; 3], frame: &Frame) -> [R; 3] {
        Self::from_origin(asymptote, rate * frame.span(), (t0 - frame.first) / frame.span())
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        rate_grid(|_| [0.01, 0.1, 0.3, 0.5, 0.7, 0.85, 0.97, 1.3].map(f64::ln))
    }

    fn ln_jacobian<R: Real>(theta @ [_, ln_k, w]: [R; 3], frame: &Frame) -> Option<R> {
        let k = ln_k.exp();
        Some(k * Self::origin(theta) - w.sinh() + (-k).ln_exprel() + w.ln_cosh() + frame.span().ln())
    }

    fn from_birth<R: Real>([asymptote, rate, birth]: [R; 3], _: &Frame) -> R {
        (-birth / asymptote).ln_1p() / rate
    }
}
