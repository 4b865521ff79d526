//! Terms at a limiting shape. The search stops at a large number; the user is told the limit.

use super::{Covariance, LN_LARGEST, Problem};
use crate::curve::{Coordinate, Edge, Family, Link, Scale};
use crate::likelihood::{Measure, Quantity, Sloped, Unfished};
use std::cell::OnceCell;

/// At the end of a ridge, where only the range of the search keeps it finite, an asymptote this
/// many times the largest mean is no asymptote.
const BEYOND_RIDGE: f64 = 10.0;

/// With an effect this large, other cells need not be near the centre's limiting shape.
const LARGE_EFFECT: f64 = 4.0;
/// The variance, on a link scale, of something that the data say nothing of.
const UNDETERMINED: f64 = 1e4;
/// The same once an effect is beyond belief: a search that creeps that far is on a ridge.
const WILD_EFFECT: f64 = 8.0;
const UNDETERMINED_IF_WILD: f64 = 25.0;

/// The limiting shapes that an optimum lies on.
pub struct Limits {
    /// The edges of the search that it has reached.
    pub edges: Vec<Edge>,
    /// Whether it is a growth curve that is level across the data.
    pub flat: bool,
    /// The covariance, if some effect of a covariate is undetermined.
    adrift: OnceCell<Option<Covariance>>,
}

impl Limits {
    /// Those of `theta`.
    pub fn of(problem: &Problem, theta: &[f64]) -> Self {
        let model = &problem.model;
        let on_edge = |(coordinate, &value): (&Coordinate, &f64)| {
            coordinate.edges[coordinate.range.iter().position(|&end| (end - value).abs() < 1e-7)?]
        };
        let large = theta[model.first_effect()..].iter().any(|effect| effect.abs() > LARGE_EFFECT);
        let first = if large && model.varies_in_shape() { model.curve.size() } else { 0 };
        let mut edges: Vec<Edge> =
            problem.coordinates.iter().zip(theta).skip(first).filter_map(on_edge).collect();
        let huge = |quantity: Quantity| {
            model.scale(quantity).link == Link::SignedLog
                && model.link(quantity, theta).value.abs() > LN_LARGEST - 1e-3
        };
        if model.curve_parameters().any(huge) {
            edges.push(Edge::RIDGE);
        }
        let at = |x: f64| model.curve_at(theta, x);
        let flat = model.curve.info().family == Family::Growth
            && !model.varies_in_shape()
            && (at(model.frame.first) / at(model.frame.last) - 1.0).abs() < 1e-8;
        Self { edges, flat, adrift: OnceCell::new() }
    }

    /// The same, for a fit whose effects are known to be well determined.
    pub fn with_sure_effects(self) -> Self {
        Self { adrift: None.into(), ..self }
    }

    /// Whether a quantity drifts with an effect that the data do not determine, as when the curve
    /// of one level never levels off. No edge stands for that, so it is told from the variances.
    pub fn is_adrift(&self, problem: &Problem, theta: &[f64], link: &Sloped) -> bool {
        let wild = theta[problem.model.first_effect()..].iter().any(|own| own.abs() > WILD_EFFECT);
        let most = if wild { UNDETERMINED_IF_WILD } else { UNDETERMINED };
        let find = || {
            let mut effects = problem.model.first_effect()..theta.len();
            let covariance = (!effects.is_empty()).then(|| Covariance::expected(problem, theta))?;
            effects.any(|i| covariance.of_coordinate(i) > most).then_some(covariance)
        };
        let covariance = self.adrift.get_or_init(find).as_ref();
        covariance.is_some_and(|covariance| covariance.variance(&link.slope) > most)
    }

    /// The value that the term `name` tends to at these edges, if they say.
    pub fn declared(&self, name: &str) -> Option<f64> {
        let mut limits = self.edges.iter().flat_map(|edge| edge.limits);
        limits.find(|(term, _)| *term == name).map(|(_, limit)| *limit)
    }

    /// A quantity as reported, and whether it is at a limit or a bound.
    pub fn report(&self, problem: &Problem, theta: &[f64], quantity: Quantity) -> (f64, bool) {
        let (model, scale) = (&problem.model, problem.model.scale(quantity));
        let (range, sloped) = (problem.range(quantity), problem.link(quantity, theta));
        let link = sloped.value;
        let (value, name) = (scale.to_value(link), model.name(quantity));
        let (declared, own) = (self.declared(name), problem.likelihood.coordinate_of(quantity));
        if own.is_some_and(|index| problem.is_idle(theta, index)) && range[0] < range[1] {
            return (f64::NAN, true);
        }
        if let Some(end) = range.into_iter().find(|end| (end - link).abs() < 1e-8) {
            let own_edge = own.and_then(|index| {
                let side = usize::from(end != range[0]);
                let edge = problem.coordinates[index].edges[side]?;
                if edge.note.is_empty() || scale.link == Link::Spread {
                    Some(scale.domain[side])
                } else {
                    declared
                }
            });
            return (own_edge.unwrap_or(scale.to_value(end)), true);
        }
        let on_ridge = self.edges.iter().any(|edge| edge.ridge);
        let horizon = model.horizon(quantity);
        let largest =
            if on_ridge && horizon.is_finite() { BEYOND_RIDGE * model.frame.size } else { horizon };
        let runs_away = is_equilibrium(quantity) && value > horizon;
        let limit = if self.flat && matches!(quantity.measure, Measure::Term(_)) {
            // Of a level curve, only the level is known.
            let level = model.at_place(theta, quantity.place, model.frame.last, false);
            if scale.centre != Scale::size(&model.frame).centre {
                return (f64::NAN, true);
            }
            Some(level)
        } else if (model.is_ceiling(quantity) && value > largest) || runs_away {
            Some(f64::INFINITY)
        } else if declared.is_none() && self.is_adrift(problem, theta, &sloped) {
            let from_usual = link - if scale.link == Link::Log { scale.centre } else { 0.0 };
            Some(if from_usual.abs() > 3.0 {
                scale.domain[usize::from(from_usual > 0.0)]
            } else {
                value
            })
        } else {
            declared
        };
        let [lower, upper] = range.map(|end| scale.to_value(end));
        match limit {
            Some(limit) if limit.is_nan() || (lower..=upper).contains(&limit) => (limit, true),
            _ if scale.link == Link::Phase && lower.is_infinite() => (value.rem_euclid(1.0), false),
            _ => (value, !link.is_finite()),
        }
    }
}

/// Whether a quantity is where the stock replaces itself or is best fished, which needs density dependence.
fn is_equilibrium(quantity: Quantity) -> bool {
    use Measure::{UnfishedRecruits, UnfishedStock};
    matches!(
        quantity.measure,
        UnfishedStock(Unfished::PerRecruit(_))
            | UnfishedRecruits(Unfished::PerRecruit(_))
            | Measure::Target { .. }
    )
}
