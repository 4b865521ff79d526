//! Von Bertalanffy growth of cohorts that are born at one time of year, with no length, and grow
//! with or without a season (Somers 1988). Each coordinate is its term.

use super::formula::Listed;
use super::von_bertalanffy::PHI_PRIME;
use super::{Coordinate, Curve, Family, Formula, Frame, Info, Link, Point, Scale, Term};
use crate::dual::Real;
use std::f64::consts::{LN_10, TAU};

/// The curve without a season, and with one.
pub static COHORT_CURVES: [&dyn Curve; 2] = [&Listed(Cohort::<3>), &Listed(Cohort::<5>)];

struct Cohort<const N: usize>;

const LINF: Term = Term::new("Linf", Scale::size);
const K: Term = Term::new("K", |_| Scale::positive(0.4f64.ln(), 1.5));
const ANCHOR: Term = Term::new("anchor", |_| Scale::real(Link::Phase, 0.0, 1.0));

static INFOS: [Info; 2] = [
    Info {
        name: "von_bertalanffy",
        label: "von Bertalanffy",
        family: Family::Frequency,
        equation: "Linf * (1 - exp(-K * t))",
        terms: &[LINF, K, ANCHOR, PHI_PRIME],
        proportional: false,
        direct: true,
        ..Info::BASE
    },
    Info {
        name: "seasonal",
        label: "Seasonal",
        family: Family::Frequency,
        equation: "Linf * (1 - exp(-K * (t + C * (sin(2 * pi * (anchor + t - ts)) - \
                   sin(2 * pi * (anchor - ts))) / (2 * pi))))",
        terms: &[
            LINF,
            K,
            ANCHOR,
            Term::new("C", |_| Scale::between(0.0, 1.0)),
            Term::new("ts", |_| Scale::real(Link::Phase, 0.0, 1.0)),
            PHI_PRIME,
        ],
        proportional: false,
        direct: true,
        ..Info::BASE
    },
];

/// The years of steady growth that the season adds between the dates `born` and `now`, for the
/// coordinates `theta` of either curve.
#[inline]
pub fn season_gain<R: Real>(theta: &[R], born: R, now: R) -> R {
    let &[_, _, _, swing, peak] = theta else { return 0.0.into() };
    swing * (((now - peak) * TAU).sin() - ((born - peak) * TAU).sin()) / TAU
}

impl<const N: usize> Formula<N> for Cohort<N> {
    const INFO: &'static Info = &INFOS[N / 5];
    const LOGS: bool = false;

    fn coordinates(_: &Frame) -> [Coordinate; N] {
        let swing = Coordinate { range: [0.0, 1.0], ..Coordinate::FREE };
        std::array::from_fn(|index| if index == 3 { swing } else { Coordinate::FREE })
    }

    fn curve<R: Real>(theta: [R; N], _: &Frame) -> impl Fn(Point) -> R {
        move |Point { x, .. }| {
            let growing = season_gain(&theta, theta[2], theta[2] + x) + x;
            -(-theta[1].exp() * growing).exp_m1() * theta[0].exp()
        }
    }

    fn term<R: Real>(index: usize, theta: [R; N], _: &Frame) -> R {
        theta.get(index).copied().unwrap_or_else(|| (theta[1] + theta[0] * 2.0) / LN_10)
    }

    fn working<R: Real>(parameters: [R; N], _: &Frame) -> [R; N] {
        std::array::from_fn(|i| if i < 2 { parameters[i].ln() } else { parameters[i] })
    }

    /// The likelihood finds its own starts, in bands of K.
    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; N]>> {
        Vec::new()
    }
}
