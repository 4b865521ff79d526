//! Coordinates for sampling the most flexible curves. Many values of their terms give nearly one
//! curve, so the posterior of the terms is a thin, bent ridge. Three lengths on the curve are known
//! whatever its shape, and with those as coordinates the ridge is nearly straight.

mod phases;
mod power;

use crate::dual::WIDTH;
use crate::search::Problem;

/// A curve, in each of the forms that its posterior density needs.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The parameters as reported.
    pub terms: [f64; WIDTH],
    /// The working coordinates.
    pub theta: [f64; WIDTH],
    /// The log determinant of the derivatives of `terms` in the chart's coordinates.
    pub ln_jacobian: f64,
}

/// One coordinate for each parameter of a curve.
pub trait Chart {
    /// The curve at `point`; `None` where the family has no such curve.
    fn place(&self, point: &[f64]) -> Option<Place>;
    /// The point of the curve with the working coordinates `theta`.
    fn point(&self, theta: &[f64]) -> Vec<f64>;
    /// The parameter along which the posterior's ridge runs.
    fn ridge(&self) -> usize;
    /// Curves near the guide that span that parameter's range, to trace the ridge from.
    fn shapes(&self) -> Vec<Place>;
}

/// The chart of a problem's curve. `guide` is a curve that fits the data, in working coordinates.
pub fn chart(problem: &Problem, guide: &[f64]) -> Option<Box<dyn Chart>> {
    match problem.model.curve.info().name {
        "richards" | "schnute_richards" => Some(Box::new(power::Power::new(problem, guide))),
        "two_phase" => Some(Box::new(phases::Phases::new(problem.model.pooled(), guide))),
        _ => None,
    }
}

/// `values`, and then zeros.
pub(super) fn padded(values: &[f64]) -> [f64; WIDTH] {
    std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0))
}
