//! Terms at a limiting shape. The search stops at a large number; the user is told the limit.

use super::{LN_LARGEST, Problem, Quantity, Unfished};
use crate::curve::{Coordinate, Edge, Family, Link, Scale};

/// At the end of a ridge, where only the range of the search keeps it finite, an asymptote this
/// many times the largest mean is no asymptote.
const BEYOND_RIDGE: f64 = 10.0;

/// The limiting shapes that an optimum lies on.
pub struct Limits {
    /// The edges of the search that it has reached.
    pub edges: Vec<Edge>,
    /// Whether it is a growth curve that is level across the data.
    pub flat: bool,
}

impl Limits {
    /// Those of `theta`.
    pub fn of(problem: &Problem, theta: &[f64]) -> Self {
        let model = &problem.model;
        let on_edge = |(coordinate, &value): (&Coordinate, &f64)| {
            coordinate.edges[coordinate.range.iter().position(|&end| (end - value).abs() < 1e-7)?]
        };
        let mut edges: Vec<Edge> =
            problem.coordinates.iter().zip(theta).filter_map(on_edge).collect();
        let huge = |quantity: Quantity| {
            model.scale(quantity).link == Link::SignedLog
                && model.link(quantity, theta).value.abs() > LN_LARGEST - 1e-3
        };
        if model.parameters().any(huge) {
            edges.push(Edge::RIDGE);
        }
        let at = |x: f64| model.curve_at(theta, x);
        let flat = model.curve.info().family == Family::Growth
            && (at(model.frame.first) / at(model.frame.last) - 1.0).abs() < 1e-8;
        Self { edges, flat }
    }

    /// The value that the term `name` tends to at these edges, if they say.
    pub fn declared(&self, name: &str) -> Option<f64> {
        let mut limits = self.edges.iter().flat_map(|edge| edge.limits);
        limits.find(|(term, _)| *term == name).map(|(_, limit)| *limit)
    }

    /// A quantity as reported, and whether it is at a limit or a bound.
    pub fn report(&self, problem: &Problem, theta: &[f64], quantity: Quantity) -> (f64, bool) {
        let (model, scale) = (&problem.model, problem.model.scale(quantity));
        let (range, link) = (problem.range(quantity), model.link(quantity, theta).value);
        let (value, name) = (scale.to_value(link), model.name(quantity));
        let declared = self.declared(name);
        if let Some(end) = range.into_iter().find(|end| (end - link).abs() < 1e-8) {
            let own_edge = declared.filter(|_| quantity == Quantity::Extra);
            return (own_edge.unwrap_or(scale.to_value(end)), true);
        }
        let on_ridge = self.edges.iter().any(|edge| edge.note == Edge::RIDGE.note);
        let horizon = model.horizon(quantity);
        let largest = if on_ridge { BEYOND_RIDGE * model.frame.size } else { horizon };
        let runs_away = is_equilibrium(quantity) && value > horizon;
        let limit = if self.flat && matches!(quantity, Quantity::Term(_)) {
            // Of a level curve, only the level is known.
            let level = model.curve_at(theta, model.frame.last);
            if scale.centre != Scale::size(&model.frame).centre {
                return (f64::NAN, true);
            }
            Some(level)
        } else if (model.is_ceiling(quantity) && value > largest) || runs_away {
            Some(f64::INFINITY)
        } else {
            declared
        };
        let [lower, upper] = range.map(|end| scale.to_value(end));
        match limit {
            Some(limit) if (lower..=upper).contains(&limit) => (limit, true),
            _ if scale.link == Link::Phase && lower.is_infinite() => (value.rem_euclid(1.0), false),
            _ => (value, !link.is_finite()),
        }
    }
}

/// Whether a quantity is where the stock replaces itself, which needs density dependence.
fn is_equilibrium(quantity: Quantity) -> bool {
    use Quantity::{UnfishedRecruits, UnfishedStock};
    matches!(
        quantity,
        UnfishedStock(Unfished::PerRecruit(_)) | UnfishedRecruits(Unfished::PerRecruit(_))
    )
}
