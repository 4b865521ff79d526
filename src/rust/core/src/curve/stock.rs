//! Pieces that the stock-recruitment and length-weight curves share. Their first coordinate is
//! the log of the curve at the middle x, the geometric mean of the extremes.

use super::{Edge, Frame, Point, Scale, Term};
use crate::dual::Real;
use crate::numeric::spaced;

const INF: f64 = f64::INFINITY;

/// Recruits per spawner at a small stock.
pub const ALPHA: Term =
    Term::new("alpha", |frame| Scale::positive((2.0 * frame.size / frame.last).ln(), 2.0));
/// Density dependence.
pub const BETA: Term = Term::new("beta", |frame| Scale::positive(-frame.last.ln(), 2.0));
/// A power of the stock.
pub const GAMMA: Term = Term::new("gamma", |_| Scale::positive(0.0, 1.0));
/// The range of its logarithm: from as good as zero, to 20.
pub const POWER_RANGE: [f64; 2] = [-24.0, 2.995_732_273_553_991];
/// The most recruits that any stock gives.
pub const RMAX: Term = Term::new("Rmax", |frame| Scale::positive(frame.size.ln(), 2.0));

/// The limit of no density dependence.
pub const PROPORTIONAL: Edge = Edge::new(
    "No density dependence: recruits rise in proportion to the stock and never level off, so \
     these years cannot give the maximum recruitment. Report the recruits per spawner, and do not \
     predict for stocks larger than those observed.",
    &[("beta", 0.0), ("Rmax", INF)],
);
/// The same limit of a curve with a power of the stock.
pub const UNCROWDED: Edge = Edge::new(
    "Recruits rise as a power of the stock and never level off, as on Cushing's curve, so these \
     years cannot give the maximum recruitment. Do not predict for stocks larger than those \
     observed.",
    PROPORTIONAL.limits,
);
/// The note of a curve that is level across the data.
pub const LEVEL: &str = "Recruitment does not fall at the smallest stocks observed, so the curve \
                         is a flat line and cannot give the recruits per spawner of a depleted \
                         stock. Report the average recruitment, and do not assume that it holds \
                         for smaller stocks.";

/// The logarithm of the middle x.
pub fn ln_middle(frame: &Frame) -> f64 {
    frame.last.ln() - 0.5 * frame.ln_range()
}

/// `ln_curve(ln(x / middle))`, for a curve through the origin.
#[inline]
pub fn through_origin<R: Real>(frame: &Frame, ln_curve: impl Fn(f64) -> R) -> impl Fn(Point) -> R {
    let middle = ln_middle(frame);
    move |point| if point.x > 0.0 { ln_curve(point.ln_x - middle) } else { R::from(-INF) }
}

/// Three cells of one shape coordinate, spaced evenly.
pub fn line_grid(from: f64, to: f64) -> Vec<Vec<[f64; 2]>> {
    let shapes: Vec<[f64; 2]> = spaced(from, to, 18).map(|shape| [0.0, shape]).collect();
    shapes.chunks(6).map(<[_]>::to_vec).collect()
}

/// Shapes for a curve with a power of the stock: a cell for each of five powers, with `counts` bends.
pub fn power_grid(frame: &Frame, counts: [usize; 5]) -> Vec<Vec<[f64; 3]>> {
    let cell = |(power, count): (f64, usize)| {
        let reach = 2.5 + 0.5 * power * frame.ln_range();
        crate::numeric::spaced(-reach, reach, count).map(|w| [0.0, w.asinh(), power.ln()]).collect()
    };
    [0.5, 1.3, 2.8, 7.0, 18.0].into_iter().zip(counts).map(cell).collect()
}
