//! The logistic curve.
//!
//! Coordinates: the log length at the last age, and the logarithms of the two parts of `k`: the
//! part that is lost to slowing down, and the part that is gained in log length. Data fix the
//! gain well even when they cannot tell the curve from an exponential.

use super::growth::{EXPONENTIAL, LN_FLAT, LN_SLOWEST, RATES, STEEPEST, STEP, inflections};
use super::{Coordinate, Edge, Formula, Frame, Info, Point, Scale, Term};
use crate::dual::Real;

pub struct Logistic;

/// `k`, and `K (ti - first)`.
fn rate_and_lead<R: Real>(ln_lost: R, ln_gain: R) -> (R, R) {
    let (lost, gain) = (ln_lost.exp(), ln_gain.exp());
    (lost + gain, ln_gain + gain.ln_exprel() - ln_lost - (-lost).ln_exprel())
}

/// The inverse of [`rate_and_lead`].
fn lost_and_gain<R: Real>(k: R, lead: R) -> [R; 2] {
    let ln_rise = k.ln() + k.ln_exprel();
    [ln_rise - lead.softplus(), ln_rise - (k - lead).softplus()].map(|part| part.softplus().ln())
}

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
        let most = (0.5 * STEEPEST).ln();
        [
            Coordinate::FREE,
            Coordinate { rate: true, ..Coordinate::new([LN_SLOWEST - 10.0, most], LATE, STEP) },
            Coordinate::new([LN_FLAT, most], Edge::RIDGE, STEP),
        ]
    }

    fn curve<R: Real>([ln_last, lost, gain]: [R; 3], frame: &Frame) -> impl Fn(Point) -> R {
        let (k, lead) = rate_and_lead(lost, gain);
        let ln_asymptote = ln_last + (lead - k).softplus();
        move |point| ln_asymptote - (lead - k * frame.share(point.x)).softplus()
    }

    fn term<R: Real>(index: usize, [ln_last, lost, gain]: [R; 3], frame: &Frame) -> R {
        let (k, lead) = rate_and_lead(lost, gain);
        match index {
            0 => ln_last + (lead - k).softplus(),
            1 => (k / frame.span()).ln(),
            _ => lead / k * frame.span() + frame.first,
        }
    }

    fn working<R: Real>([asymptote, rate, ti]: [R; 3], frame: &Frame) -> [R; 3] {
        let (k, lead) = (rate * frame.span(), rate * (ti - frame.first));
        let [lost, gain] = lost_and_gain(k, lead);
        [asymptote.ln() - (lead - k).softplus(), lost, gain]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 3]>> {
        let shapes = |&k: &f64| {
            inflections(k).map(move |lead| lost_and_gain(k, lead)).map(|[a, b]| [0.0, a, b])
        };
        RATES.iter().map(|cell| cell.iter().flat_map(shapes).collect()).collect()
    }

    fn ln_jacobian<R: Real>([_, ln_lost, ln_gain]: [R; 3], frame: &Frame) -> Option<R> {
        let (lost, gain) = (ln_lost.exp(), ln_gain.exp());
        let both = lost / (-gain).exprel() + gain / lost.exprel();
        Some(both.ln() - (lost + gain).ln() * 2.0 + frame.span().ln())
    }

    fn from_birth<R: Real>([asymptote, rate, birth]: [R; 3], _: &Frame) -> R {
        (asymptote / birth - 1.0).ln() / rate
    }
}
