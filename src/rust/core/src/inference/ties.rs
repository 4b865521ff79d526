//! What it means for the curves of several groups to share something, as constraints on their sum.

use crate::dual::WIDTH;
use crate::likelihood::{Measure, Place, Quantity, Sum};
use crate::search::{Constraint, Problem};
use nalgebra::DMatrix;
use std::rc::Rc;

/// The `sum` of `groups`, each within its own bounds, and with `shared` equal in all of them.
pub fn tied<'a>(sum: &Rc<Sum<'a>>, groups: &[Problem<'a>], shared: &[Quantity]) -> Problem<'a> {
    let (first, curve) = (&groups[0], groups[0].model.curve);
    let size = curve.size();
    let is_common = |term: Quantity| shared.contains(&term) || first.fixes(term);
    let common: [bool; WIDTH] =
        std::array::from_fn(|i| i < size && is_common(Measure::Term(i).into()));
    // On a ridge, different curves have parameters that agree to the last digit. So wherever
    // the shared parameters settle the whole shape, it is the coordinates that are tied.
    let alike_from = match (common[0], !common[1..size].contains(&false)) {
        (true, true) => Some(0),
        (false, true) if curve.info().proportional => Some(1),
        _ => None,
    };
    let finer = |own: &Quantity| match own.measure {
        Measure::Term(index) => Measure::Tie(index, common),
        other => other,
    };
    let ties: Vec<Measure> = match alike_from {
        Some(from) => (from..size).map(Measure::Coordinate).collect(),
        None => shared.iter().map(finer).collect(),
    };
    // A bound on what is shared is met in all groups once it is met in the first.
    let settled = |own: Quantity| {
        let in_shape = matches!(own.measure, Measure::Term(index) if (1..size).contains(&index));
        shared.contains(&own) || alike_from.is_some_and(|from| from == 0 || in_shape)
    };
    let mut constraints = first.constraints.clone();
    for (index, group) in (1..).zip(&groups[1..]) {
        let bounds = group.constraints.iter().filter(|bound| !settled(bound.quantity));
        let place =
            |own: &Constraint| Constraint { quantity: own.quantity.at(Place::Cell(index)), ..*own };
        constraints.extend(bounds.map(place));
        let gaps = ties.iter().map(|&tie| Quantity::from(tie).at(Place::Gap(index)));
        constraints.extend(gaps.map(|gap| Constraint::fixing(gap, 0.0)));
    }
    let each: Vec<_> = groups.iter().map(|group| group.coordinates.as_slice()).collect();
    let coordinates = sum.join(&each, &first.coordinates);
    Problem {
        model: first.model,
        likelihood: sum.clone(),
        coordinates,
        constraints,
        atlas: Default::default(),
    }
}

/// Every subset of `terms`, smallest first, with the number of ties that it makes.
pub fn subsets(terms: &[Quantity], most: usize) -> Vec<(Vec<Quantity>, usize)> {
    let mut sets: Vec<usize> = (0..1 << terms.len()).collect();
    sets.sort_by_key(|set| (set.count_ones(), std::cmp::Reverse(set.reverse_bits())));
    let members = |set: usize| (0..terms.len()).filter(move |i| set >> i & 1 == 1);
    let subset = |set| (members(set).map(|i| terms[i]).collect(), members(set).count().min(most));
    sets.into_iter().map(subset).collect()
}

/// How many of `set` can vary independently at `theta`, given what is fixed. Two points on the
/// flat of a hockey stick are one tie, and whole ages say nothing of a seasonal curve's swing.
pub fn independent(problem: &Problem, set: &[Quantity], theta: &[f64]) -> usize {
    let rank = |quantities: &[Quantity]| {
        let slopes: Vec<_> = quantities.iter().map(|&q| problem.link(q, theta).slope).collect();
        let finite = |i: usize, j: usize| Some(slopes[i][j]).filter(|cell| cell.is_finite());
        let size = problem.model.curve.size();
        let mut rows = DMatrix::from_fn(slopes.len(), size, |i, j| finite(i, j).unwrap_or(0.0));
        rows.row_iter_mut().for_each(|mut row| row /= row.amax().max(1e-6));
        if rows.is_empty() { 0 } else { rows.rank(1e-10) }
    };
    let fixed = problem.constraints.iter().filter(|constraint| constraint.is_fixed());
    let fixed: Vec<Quantity> = fixed.map(|constraint| constraint.quantity).collect();
    rank(&[&fixed, set].concat()).saturating_sub(rank(&fixed))
}
