//! `fixed`, `lower` and `upper`, as constraints.

use super::{Constraint, Problem};
use crate::curve::Link;
use crate::likelihood::{Model, Quantity};

/// A user's limits on a named term, as reported, and so at the reference level of any
/// covariates. Equal limits fix it.
#[derive(Clone, Debug)]
pub struct Bound {
    /// The term.
    pub term: String,
    /// Its range.
    pub range: [f64; 2],
    /// Whether it also applies to curves in which the term is derived.
    pub derived_too: bool,
}

impl Bound {
    /// The quantity that it limits in `model`, if any.
    pub fn quantity(&self, model: &Model) -> Option<Quantity> {
        model.term(&self.term).filter(|&term| self.derived_too || model.is_parameter(term))
    }

    /// `bounds`, with the model's usual limits on each side that they leave open and do not pass.
    pub fn with_usual(bounds: &[Self], model: &Model) -> Vec<Self> {
        let mut all = bounds.to_vec();
        for (term, usual) in model.kind.usual_bounds(&model.frame) {
            match all.iter_mut().find(|own| own.term == term) {
                Some(Self { range: [lower, upper], .. })
                    if lower.is_infinite() && usual[0] < *upper =>
                {
                    *lower = usual[0]
                }
                Some(Self { range: [lower, upper], .. })
                    if upper.is_infinite() && usual[1] > *lower =>
                {
                    *upper = usual[1]
                }
                Some(_) => {}
                None => all.push(Self { term: term.into(), range: usual, derived_too: false }),
            }
        }
        all
    }

    /// `problem` with those of `bounds` that apply to it.
    pub fn apply<'a>(bounds: &[Self], problem: Problem<'a>) -> Problem<'a> {
        Self::constrain(&Self::with_usual(bounds, &problem.model), problem)
    }

    /// The same, without the model's usual limits.
    pub fn constrain<'a>(bounds: &[Self], problem: Problem<'a>) -> Problem<'a> {
        bounds.iter().fold(problem, |problem, bound| match bound.quantity(&problem.model) {
            Some(quantity) => {
                let scale = problem.model.scale(quantity);
                problem
                    .and(Constraint { quantity, range: bound.range.map(|end| scale.to_link(end)) })
            }
            None => problem,
        })
    }

    /// Whether some value in its range is in the term's domain.
    pub fn is_attainable(&self, model: &Model) -> bool {
        self.quantity(model).is_none_or(|quantity| {
            let (scale, [lower, upper]) = (model.scale(quantity), self.range);
            lower <= scale.domain[1]
                && upper >= scale.domain[0]
                && (scale.link != Link::Log || upper > 0.0)
        })
    }
}
