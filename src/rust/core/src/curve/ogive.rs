//! What the maturity ogives share. Each is a distribution function of a straight line in x, and
//! they differ only in that function.
//!
//! Coordinates: `t` and `ln s`, for the line `s (share - 1/2) + t (1 + s)`, which is zero at `x50`.
//! So `t` is the level of a flat curve, and the place of a steep one.

use super::{Coordinate, Edge, Family, Formula, Frame, Info, Link, Point, Scale, Term};
use crate::dual::Real;

/// One ogive.
pub trait Ogive: Sync {
    /// Its names and equation.
    const NAMES: &'static Info;
    /// How far the line rises from `x50` to `x95`.
    const RISE: f64;
    /// The log odds where the line is at `z`.
    fn log_odds<R: Real>(z: R) -> R;
}

const FLAT: Edge = Edge::new(
    "Maturity does not rise with size or age in these data, so there is no x50. Check that the \
     right level was taken as mature, and that the sample has both young and old fish.",
    &[("x50", f64::NAN), ("x95", f64::NAN)],
);
const STEP: Edge = Edge {
    abrupt: true,
    ..Edge::new(
        "Immature and mature fish do not overlap, so the best curve is a step. x50 is put where \
         they meet, or midway between them, and x95 with it. Report their profile intervals, since \
         they have no standard errors; but after so clean a split even those are often too narrow. \
         Add fish near x50.",
        &[],
    )
};

fn place(frame: &Frame, share: f64) -> Scale {
    Scale::real(Link::Linear, frame.first + share * frame.span(), frame.span())
}

/// What the ogives' [`Info`] have in common.
pub const BASE: Info = Info {
    family: Family::Maturity,
    terms: &[
        Term::new("x50", |frame| place(frame, 0.5)),
        Term::new("x95", |frame| place(frame, 0.75)),
    ],
    proportional: false,
    carries: Some([0, 1]),
    ..Info::BASE
};

impl<F: Ogive> Formula<2> for F {
    const INFO: &'static Info = F::NAMES;

    fn coordinates(_: &Frame) -> [Coordinate; 2] {
        [Coordinate::FREE, Coordinate::new([-20.0, 16.0], FLAT, STEP)]
    }

    fn curve<R: Real>([t, ln_s]: [R; 2], frame: &Frame) -> impl Fn(Point) -> R {
        let s = ln_s.exp();
        move |point| F::log_odds(s * (t + (frame.share(point.x) - 0.5)) + t)
    }

    fn term<R: Real>(index: usize, [t, ln_s]: [R; 2], frame: &Frame) -> R {
        let rise = if index == 0 { 0.0 } else { F::RISE };
        ((-t + rise) * (-ln_s).exp() - t + 0.5) * frame.span() + frame.first
    }

    fn working<R: Real>([x50, x95]: [R; 2], frame: &Frame) -> [R; 2] {
        let width = (x95 - x50) / (F::RISE * frame.span());
        [(-(x50 - frame.first) / frame.span() + 0.5) / (width + 1.0), -width.ln()]
    }

    fn grid(_: &Frame, _: &[f64]) -> Vec<Vec<[f64; 2]>> {
        let places = [-1.5, -0.7, -0.45, -0.3, -0.15, 0.0, 0.15, 0.3, 0.45, 0.7, 1.5];
        [0.0, 1.5, 3.0, 4.5].map(|ln_s| places.map(|t| [t, ln_s]).to_vec()).to_vec()
    }

    fn ln_jacobian<R: Real>([_, ln_s]: [R; 2], frame: &Frame) -> Option<R> {
        Some((-ln_s).softplus() - ln_s + (F::RISE * frame.span().powi(2)).ln())
    }
}
