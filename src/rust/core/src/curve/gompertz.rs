//! The Gompertz curve.
//!
//! Coordinates: the log length at the last age; `ln k`; and `asinh(w)`, where `e^w` is the gain
//! in log length since the first age.

use super::growth::{EXPONENTIAL, Progress, STEEPEST, exponent, inflections, ln_rate};
use super::growth::{overshoot, rate_grid};
use super::{Coordinate, Formula, Frame, Info, Point, Scale, Term};
use crate::dual::Real;

pub struct Gompertz;

impl Formula<3> for Gompertz {
    const INFO: &'static Info = &Info {
        name: "gompertz",
        label: "Gompertz",
        equation: "Linf * exp(-exp(-K * (t - ti)))",
        terms: &[
            Term::new("Linf", Scale::size),
            Term::new("K", Scale::rate),
            Term::new("ti", Scale::age),
        ],
        starts: 4,
        birth_replaces: Some("ti"),
        without_asymptote: "exponential growth",
        ..Info::BASE
    };

    fn coordinates(_: &Frame) -> [Coordinate; 3] {
        [Coordinate::FREE, ln_rate(EXPONENTIAL), exponent(STEEPEST)]
    }

    fn curve<R: Real>([ln_last, ln_k, w]: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let (gain, progress) = (w.sinh().exp(), Progress::new(ln_k.exp()));
        move |point| ln_last - gain * progress.at(frame.share(point.x).into()).1
    }

    fn term<R: Real>(index: usize, [ln_last, ln_k, w]: [R; 3], frame: &Frame) -> R {
        let (k, w) = (ln_k.exp(), w.sinh());
        match index {
            0 => ln_last + w.exp() * overshoot(k),
            1 => ln_k - frame.span().ln(),
            _ => (w - (-(-k).exp_m1()).ln()) / k * frame.span() + frame.first,
        }
    }

    fn working<R: Real>([asymptote, rate, ti]: [R; 3], frame: &Frame) -> [R; 3] {
        let k = rate * frame.span();
        let w = rate * (ti - frame.first) + (-(-k).exp_m1()).ln();
        [asymptote.ln() - (rate * (ti - frame.last)).exp(), k.ln(), w.asinh()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        rate_grid(inflections)
    }

    fn ln_jacobian<R: Real>([_, ln_k, w]: [R; 3], frame: &Frame) -> Option<R> {
        Some(w.ln_cosh() - ln_k + frame.span().ln())
    }

    fn from_birth<R: Real>([asymptote, rate, birth]: [R; 3], _: &Frame) -> R {
        (asymptote / birth).ln().ln() / rate
    }
}
