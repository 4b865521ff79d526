//! The logistic curve.
//!
//! Coordinates: the log length at the last age; `ln k`; and `asinh(w)` for `w = K (ti - first)`.

use super::growth::{EXPONENTIAL, STEEPEST, exponent, inflections, ln_rate, rate_grid};
use super::{Coordinate, Edge, Formula, Frame, Info, Point, Scale, Term};
use crate::dual::Real;

pub struct Logistic;

impl Formula<3> for Logistic {
    const INFO: &'static Info = &Info {
        name: "logistic",
        label: "Logistic",
        equation: "Linf / (1 + exp(-K * (t - ti)))",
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
        const LATE: Edge =
            Edge::new(EXPONENTIAL.note, &[("Linf", f64::INFINITY), ("ti", f64::INFINITY)]);
        let mut inflection = exponent(STEEPEST + 40.0);
        inflection.edges[1] = Some(LATE);
        [Coordinate::FREE, ln_rate(Edge::RIDGE), inflection]
    }

    fn curve<R: Real>([ln_last, ln_k, w]: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let (k, w) = (ln_k.exp(), w.sinh());
        let ln_asymptote = ln_last + (w - k).softplus();
        move |point| ln_asymptote - (w - k * frame.share(point.x)).softplus()
    }

    fn term<R: Real>(index: usize, [ln_last, ln_k, w]: [R; 3], frame: &Frame) -> R {
        let (k, w) = (ln_k.exp(), w.sinh());
        match index {
            0 => ln_last + (w - k).softplus(),
            1 => ln_k - frame.span().ln(),
            _ => w / k * frame.span() + frame.first,
        }
    }

    fn working<R: Real>([asymptote, rate, ti]: [R; 3], frame: &Frame) -> [R; 3] {
        let (k, w) = (rate * frame.span(), rate * (ti - frame.first));
        [asymptote.ln() - (w - k).softplus(), k.ln(), w.asinh()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        rate_grid(inflections)
    }

    fn from_birth<R: Real>([asymptote, rate, birth]: [R; 3], _: &Frame) -> R {
        (asymptote / birth - 1.0).ln() / rate
    }
}
