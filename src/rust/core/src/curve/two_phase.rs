//! Two von Bertalanffy curves that meet at an estimated age, `t_join`.
//!
//! Coordinates: the log length at the last age; `asinh(w)` as for von Bertalanffy; the logit of
//! the share of that gain made before the join; `ln k` of each phase; and the join's place in
//! the range that leaves each phase three ages.

use super::growth::{EXPONENTIAL, Progress, exponent, ln_rate, overshoot};
use super::von_bertalanffy::VonBertalanffy;
use super::{Coordinate, Edge, Formula, Frame, Info, Nested, Point, Scale, Term};
use crate::dual::Real;
use crate::numeric::spaced;

pub struct TwoPhase;

const INF: f64 = f64::INFINITY;

/// The join, and each phase's gain relative to the last length and its own `k`.
struct Phases<R> {
    join: R,
    gains: [R; 2],
    ks: [R; 2],
}

fn join_at<R: Real>(place: R, frame: &Frame) -> R {
    place * (frame.inner[1] - frame.inner[0]) + frame.inner[0]
}

fn phases<R: Real>([_, w, early, ln_k1, ln_k2, place]: [R; 6], frame: &Frame) -> Phases<R> {
    let (join, gain) = (join_at(place, frame), w.sinh().exp());
    let share = (join - frame.first) / frame.span();
    Phases {
        join,
        gains: [gain * early.expit(), gain * (-early).expit()],
        ks: [ln_k1.exp() * share, ln_k2.exp() * (-share + 1.0)],
    }
}

impl Formula<6> for TwoPhase {
    const INFO: &'static Info = &Info {
        name: "two_phase",
        label: "Two-phase",
        default: false,
        equation: "ifelse(t < t_join, Linf1 * (1 - exp(-K1 * (t - t0))), Linf - (Linf - Linf1 * \
                   (1 - exp(-K1 * (t_join - t0)))) * exp(-K2 * (t - t_join)))",
        terms: &[
            Term::new("Linf", Scale::size),
            Term::new("K2", Scale::rate),
            Term::new("Linf1", Scale::size),
            Term::new("K1", Scale::rate),
            VonBertalanffy::INFO.terms[2],
            Term::new("t_join", |frame| Scale::between(frame.inner[0], frame.inner[1])),
        ],
        nested: &["von_bertalanffy"],
        starts: 96,
        flexible: true,
        proportional: false,
        birth_replaces: Some("t0"),
        ..Info::BASE
    };
    const LOGS: bool = false;

    fn coordinates(_: &Frame) -> [Coordinate; 6] {
        const STRAIGHT_FIRST: Edge = Edge::new(
            "Growth is a straight line in the first phase, so these fish cannot give Linf1 or K1. \
             Report the lengths at those ages instead.",
            &[("Linf1", INF), ("K1", 0.0)],
        );
        const STRAIGHT_SECOND: Edge = Edge::new(EXPONENTIAL.note, &[("Linf", INF), ("K2", 0.0)]);
        const CRAMPED: Edge = Edge::new(
            "The change of growth falls at the very start or end of the ages sampled, which \
             leaves one phase with only three ages. Do not report the age of the change or that \
             phase's parameters. Use a curve with one phase, or add fish of more ages.",
            &[],
        );
        let rate = |straight: Edge| Coordinate::new(ln_rate(straight).range, straight, Edge::RIDGE);
        [
            Coordinate::FREE,
            exponent(30.0),
            Coordinate::ridge([-45.0, 45.0]),
            rate(STRAIGHT_FIRST),
            rate(STRAIGHT_SECOND),
            Coordinate { kinked: true, ..Coordinate::new([0.0, 1.0], CRAMPED, CRAMPED) },
        ]
    }

    fn curve<R: Real>(theta: [R; 6], frame: &Frame) -> impl Fn(Point) -> R {
        let (last, Phases { join, gains, ks }) = (theta[0].exp(), phases(theta, frame));
        let progress = ks.map(Progress::new);
        move |point| {
            let short = if point.x < join.value() {
                let s = R::from(point.x - frame.first) / (join - frame.first);
                gains[1] + gains[0] * progress[0].at(s).1
            } else {
                gains[1] * progress[1].at((join - point.x) / (join - frame.last)).1
            };
            last - last * short
        }
    }

    fn term<R: Real>(index: usize, theta: [R; 6], frame: &Frame) -> R {
        let Phases { join, gains, ks } = phases(theta, frame);
        let at_join = -gains[1] + 1.0;
        match index {
            0 => theta[0] + (gains[1] * overshoot(ks[1])).ln_1p(),
            1 => theta[4] - frame.span().ln(),
            2 => theta[0] + (at_join + gains[0] * overshoot(ks[0])).ln(),
            3 => theta[3] - frame.span().ln(),
            4 => {
                let early = [theta[0], ks[0].ln(), (gains[0] / at_join).ln().asinh()];
                VonBertalanffy::origin(early) * (join - frame.first) + frame.first
            }
            _ => join,
        }
    }

    fn working<R: Real>([asymptote, k2, early, k1, t0, join]: [R; 6], frame: &Frame) -> [R; 6] {
        let young = |age: R| early * -(k1 * (t0 - age)).exp_m1();
        let (first, middle) = (young(frame.first.into()), young(join));
        let late_gain = (asymptote - middle) * -(k2 * (join - frame.last)).exp_m1();
        let last = middle + late_gain;
        [
            last.ln(),
            ((last - first) / last).ln().asinh(),
            ((middle - first) / late_gain).ln(),
            (k1 * frame.span()).ln(),
            (k2 * frame.span()).ln(),
            (join - frame.inner[0]) / (frame.inner[1] - frame.inner[0]),
        ]
    }

    fn grid(frame: &Frame, xs: &[f64]) -> Vec<Vec<[f64; 6]>> {
        // The likelihood has a basin for the join between each pair of ages.
        let [from, to] = frame.inner;
        let ages: Vec<f64> = xs.iter().copied().filter(|x| (from..=to).contains(x)).collect();
        let mut places: Vec<f64> =
            ages.windows(2).map(|pair| (0.5 * (pair[0] + pair[1]) - from) / (to - from)).collect();
        if places.is_empty() || places.len() > 30 {
            places = spaced(0.1, 1.0, 30).map(|share| share * share).collect();
        }
        if ages.len() < 12 {
            // With wide gaps, a step that starts at an age is a basin too.
            places.extend(ages.iter().map(|age| (age - from) / (to - from)));
        }
        // Each phase can be smooth, or nearly a step.
        let rates: [&[(f64, f64)]; 4] = [
            &[(0.5, 0.3), (0.5, 3.0), (4.0, 0.3), (4.0, 3.0), (12.0, 3.0)],
            &[(0.5, 10.0), (4.0, 10.0), (12.0, 10.0), (4.0, 30.0)],
            &[(1.0, 150.0), (4.0, 150.0), (12.0, 150.0)],
            &[(100.0, 1.0), (100.0, 4.0), (100.0, 10.0)],
        ];
        let cell = |place: f64, rates: &[(f64, f64)]| {
            let mut cell = Vec::new();
            for w in [0.3, 0.55, 0.78, 0.93].map(|gain| f64::ln(gain).asinh()) {
                for early in [-2.0, -0.9, 0.0, 0.8, 1.7, 3.0] {
                    cell.extend(rates.iter().map(|(k1, k2)| [0.0, w, early, k1.ln(), k2.ln(), place]));
                }
            }
            cell
        };
        places.into_iter().flat_map(|place| rates.map(|rates| cell(place, rates))).collect()
    }

    fn extend(nested: &Nested) -> Option<[f64; 6]> {
        let (&[ln_last, ln_k, w, ..], frame) = (nested.theta, nested.frame) else { return None };
        let (done, left) = Progress::new(ln_k.exp()).at(frame.share(join_at(0.5, frame)));
        Some([ln_last, w, (done / left).ln(), ln_k, ln_k, 0.5])
    }

    fn from_birth<R: Real>([_, _, early, k1, birth, _]: [R; 6], frame: &Frame) -> R {
        VonBertalanffy::from_birth([early, k1, birth], frame)
    }
}
