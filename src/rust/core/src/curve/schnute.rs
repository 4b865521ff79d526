//! Schnute's (1981) curve, all four cases in one formula.
//!
//! Coordinates: `ln L2`; then the inverse hyperbolic sines of `ln(L1 / L2)`, `a (tau2 - tau1)`
//! and `b`.

use super::growth::{PowerMean, Progress, STEEPEST, overshoot};
use super::{Coordinate, Formula, Frame, Info, Link, Nested, Point, Scale, Term};
use crate::dual::Real;

pub struct Schnute;

fn span(frame: &Frame) -> f64 {
    frame.tau[1] - frame.tau[0]
}

/// The power `b` at which the Schnute family is the nested curve.
pub fn power_of(nested: &Nested) -> Option<f64> {
    match nested.curve.info().name {
        "von_bertalanffy" => Some(1.0),
        "gompertz" => Some(0.0),
        "logistic" => Some(-1.0),
        _ => nested.raw("b"),
    }
}

/// `ln K` of the nested curve, if it has a positive rate.
pub fn ln_rate_of(nested: &Nested) -> Option<f64> {
    nested.raw("K").or_else(|| nested.raw("a").filter(|&a| a > 0.0).map(f64::ln))
}

/// The share of the way from `tau1` to `tau2` at which length is zero.
fn origin<R: Real>(ln_ratio: R, k: R, b: R) -> R {
    let never = R::from(f64::NEG_INFINITY);
    if b.value() <= 0.0 || ln_ratio.value() >= 0.0 {
        return never;
    }
    let done = -overshoot(-b * ln_ratio);
    let inner = done * (-k).exp_m1();
    if inner.value() <= -1.0 { never } else { done * (-k).exprel() * inner.lnrel() }
}

impl Formula<4> for Schnute {
    const INFO: &'static Info = &Info {
        name: "schnute",
        label: "Schnute",
        equation: "(L1^b + (L2^b - L1^b) * (1 - exp(-a * (t - tau1))) / \
                   (1 - exp(-a * (tau2 - tau1))))^(1 / b)",
        terms: &[
            Term::new("L1", |frame| Scale::positive((frame.size / 3.0).ln(), 1.5)),
            Term::new("L2", Scale::size),
            Term::new("a", |frame| Scale::real(Link::Linear, 2.0 / span(frame), 5.0 / span(frame))),
            Term::new("b", |_| Scale::real(Link::Linear, 0.0, 3.0)),
            Term {
                infinite_where: Some(("a", [f64::NEG_INFINITY, 0.0])),
                ..Term::new("Linf", Scale::size)
            },
            Term::new("t0", Scale::age),
        ],
        nested: &["von_bertalanffy", "gompertz", "logistic", "richards"],
        starts: 14,
        flexible: true,
        proportional: false,
        birth_replaces: Some("L1"),
        ..Info::BASE
    };

    fn coordinates(frame: &Frame) -> [Coordinate; 4] {
        let steepest = (STEEPEST * (span(frame) / frame.span()).min(1.0)).asinh();
        [
            Coordinate::FREE,
            Coordinate::ridge([-STEEPEST - 1.0, 20.0]),
            Coordinate::ridge([-steepest, steepest]),
            Coordinate::ridge([-100f64.asinh(), 100f64.asinh()]),
        ]
    }

    fn curve<R: Real>([ln_last, ratio, k, b]: [R; 4], frame: &Frame) -> impl Fn(Point) -> R {
        let (progress, mean) = (Progress::new(k.sinh()), PowerMean::new(ratio.sinh(), b.sinh()));
        move |point| ln_last + mean.at(progress.at(((point.x - frame.tau[0]) / span(frame)).into()))
    }

    fn term<R: Real>(index: usize, [ln_last, ratio, k, b]: [R; 4], frame: &Frame) -> R {
        let (ln_ratio, k, b) = (ratio.sinh(), k.sinh(), b.sinh());
        match index {
            0 => ln_last + ln_ratio,
            1 => ln_last,
            2 => k / span(frame),
            3 => b,
            4 => {
                let beyond = overshoot(k);
                let rise = PowerMean::new(ln_ratio, b).at((beyond + 1.0, -beyond));
                if k.value() > 0.0 && rise.value().is_finite() {
                    ln_last + rise
                } else {
                    // Growing without limit, or shrinking without a floor.
                    R::from(if ln_ratio.value() < 0.0 { f64::INFINITY } else { f64::NAN })
                }
            }
            _ => origin(ln_ratio, k, b) * span(frame) + frame.tau[0],
        }
    }

    fn working<R: Real>([first, last, a, b]: [R; 4], frame: &Frame) -> [R; 4] {
        [last.ln(), (first / last).ln().asinh(), (a * span(frame)).asinh(), b.asinh()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 4]>> {
        let mut cells = Vec::new();
        for b in [-60.0, -15.0, -4.0, -1.0, 1.0, 4.0, 15.0, 60.0] {
            for direction in [1.0, -1.0] {
                let mut cell = Vec::new();
                for ln_ratio in [-3.0, -1.6, -1.0, -0.6, -0.25, -0.05, 0.05, 0.5] {
                    // At a large power the curve is a ramp, whose corner is where k s meets this.
                    let corner = f64::abs(b * ln_ratio).max(1.0);
                    for steepness in [0.3, 1.1, 1.5, 2.2, 3.4, 6.0, 14.0] {
                        let k = direction * corner * steepness;
                        cell.push([0.0, ln_ratio, k, b].map(f64::asinh));
                    }
                }
                cells.push(cell);
            }
        }
        cells
    }

    fn extend(nested: &Nested) -> Option<[f64; 4]> {
        let [ln_first, ln_last] = nested.frame.tau.map(|age| nested.ln_at(age));
        let k = ln_rate_of(nested)?.exp() * span(nested.frame);
        Some([ln_last, (ln_first - ln_last).asinh(), k.asinh(), power_of(nested)?.asinh()])
    }

    fn inverse<R: Real>([ln_last, ratio, k, b]: [R; 4], frame: &Frame, ln_y: f64) -> Option<R> {
        let (ln_ratio, b, ln_share) = (ratio.sinh(), b.sinh(), -ln_last + ln_y);
        // `(e^(b part) - 1) / (e^(b whole) - 1)`
        let share = |part: R, whole: R| {
            part / whole * ((b * part).ln_exprel() - (b * whole).ln_exprel()).exp()
        };
        let (done, left) = (share(ln_share - ln_ratio, -ln_ratio), share(ln_share, ln_ratio));
        // `e^(-k s) = left + done e^-k`
        let s = PowerMean::new(R::from(1.0), -k.sinh()).at((left, done));
        (ln_ratio.value() < 0.0).then(|| s * span(frame) + frame.tau[0])
    }

    fn from_birth<R: Real>([birth, last, a, b]: [R; 4], frame: &Frame) -> R {
        let shares = Progress::new(a * frame.tau[1]).at((frame.tau[0] / frame.tau[1]).into());
        last * PowerMean::new((birth / last).ln(), b).at(shares).exp()
    }
}
