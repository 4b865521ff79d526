//! Somers' (1988) seasonal curve: von Bertalanffy growth on a clock that runs fast in summer,
//! `t + C sin(2 pi (t - ts)) / (2 pi)`. Ages are in years.
//!
//! Coordinates: von Bertalanffy's three on that clock, `C` and `ts`.

use super::von_bertalanffy::{PHI_PRIME, VonBertalanffy};
use super::{Coordinate, Edge, Formula, Frame, Info, Link, Nested, Point, Scale, Term};
use crate::dual::Real;
use crate::numeric::{root, sorted};
use std::f64::consts::TAU;

pub struct Seasonal;

fn warp<R: Real>(age: R, amplitude: R, summer: R) -> R {
    age + amplitude * ((age - summer) * TAU).sin() / TAU
}

/// The age at which the clock shows `time`. One Newton step from the root carries the derivatives.
fn unwarp<R: Real>(time: R, amplitude: R, summer: R) -> R {
    let (shown, c, ts) = (time.value(), amplitude.value(), summer.value());
    let age = root(|t| warp(t, c, ts) - shown, shown - 0.2, shown + 0.2, 1e-14).unwrap_or(shown);
    let pace = (1.0 + c * (TAU * (age - ts)).cos()).max(1e-6);
    (time - warp(age.into(), amplitude, summer)) / pace + age
}

impl Formula<5> for Seasonal {
    const INFO: &'static Info = &Info {
        name: "seasonal",
        label: "Seasonal",
        default: false,
        equation: "Linf * (1 - exp(-K * (t - t0) - C * K / (2 * pi) * \
                   (sin(2 * pi * (t - ts)) - sin(2 * pi * (t0 - ts)))))",
        terms: &[
            VonBertalanffy::INFO.terms[0],
            VonBertalanffy::INFO.terms[1],
            VonBertalanffy::INFO.terms[2],
            Term::new("C", |_| Scale::between(0.0, 1.0)),
            Term::new("ts", |_| Scale::real(Link::Phase, 0.0, 1.0)),
            PHI_PRIME,
        ],
        nested: &["von_bertalanffy"],
        starts: 8,
        birth_replaces: Some("t0"),
        without_asymptote: "a straight line",
        ..Info::BASE
    };
    const LOGS: bool = false;

    fn coordinates(frame: &Frame) -> [Coordinate; 5] {
        let [height, rate, gain] = VonBertalanffy::coordinates(frame);
        let amplitude = Coordinate::new(
            [0.0, 1.0],
            Edge::new("These fish show no seasonal growth (C is 0), so ts means nothing. Report the \
                 ordinary von Bertalanffy curve instead.", &[]),
            Edge::new("Growth stops completely once a year: C is 1, the most that this curve allows. \
                 Report C as being at its limit, since the real pause may last longer than the \
                 curve can show.", &[]),
        );
        [height, rate, gain, amplitude, Coordinate::FREE]
    }

    fn curve<R: Real>([a, b, c, amplitude, summer]: [R; 5], frame: &Frame) -> impl Fn(Point) -> R {
        let curve = VonBertalanffy::on_clock([a, b, c]);
        move |point| curve((warp(point.x.into(), amplitude, summer) - frame.first) / frame.span())
    }

    fn term<R: Real>(index: usize, [a, b, c, amplitude, summer]: [R; 5], frame: &Frame) -> R {
        let plain = |index: usize| VonBertalanffy::term(index, [a, b, c], frame);
        match index {
            0 | 1 => plain(index),
            2 => unwarp(plain(2), amplitude, summer),
            3 => amplitude,
            4 => summer,
            _ => plain(3),
        }
    }

    fn working<R: Real>([asymptote, rate, t0, amplitude, summer]: [R; 5], frame: &Frame) -> [R; 5] {
        let plain = [asymptote, rate, warp(t0, amplitude, summer)];
        let [a, b, c] = VonBertalanffy::working(plain, frame);
        [a, b, c, amplitude, summer]
    }

    fn grid(frame: &Frame, xs: &[f64]) -> Vec<Vec<[f64; 5]>> {
        let plain = VonBertalanffy::grid(frame, xs).concat();
        let cell = |i: u8| plain.iter().map(|&[a, b, c]| [a, b, c, 0.5, f64::from(i) / 8.0]).collect();
        (0..8).map(cell).collect()
    }

    fn extend(nested: &Nested) -> Option<[f64; 5]> {
        Some([nested.theta[0], nested.theta[1], nested.theta[2], 0.0, 0.0])
    }

    fn from_birth<R: Real>([asymptote, rate, birth, amplitude, summer]: [R; 5], frame: &Frame) -> R {
        let shift = VonBertalanffy::from_birth([asymptote, rate, birth], frame);
        unwarp(warp(0.0.into(), amplitude, summer) + shift, amplitude, summer)
    }

    fn objection(xs: &[f64]) -> Option<&'static str> {
        let mut weeks = sorted(xs.iter().map(|age| (age.fract() * 52.0).round() % 52.0));
        weeks.dedup();
        (weeks.len() < 3).then_some(
            "Not fitted: seasonal growth needs fish from at least three times of year, and these \
             ages show fewer. Add to each age the part of a year between the birthday and the \
             date of capture, as in 2.25.",
        )
    }
}
