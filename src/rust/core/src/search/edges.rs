//! Following ridges to their ends. Near a limiting shape the likelihood flattens, and a local
//! solver stops at some large number; this carries the fit on to the limit if that costs nothing.

use super::{Covariance, Effort, Optimum, Precision, Problem, finish, minimise, search};
use crate::likelihood::Model;
use crate::numeric::sorted;

/// A loss of log-likelihood that is no loss.
const FREE: f64 = 2e-7;

/// The optimum to full precision, moved to every edge that it can reach at no cost.
pub fn settle(problem: &Problem, found: Optimum) -> Optimum {
    settle_to(problem, found, Precision::FULL)
}

/// The same to any `precision`.
pub fn settle_to(problem: &Problem, found: Optimum, precision: Precision) -> Optimum {
    let mut best = found;
    for _ in 0..3 {
        let (before, mut held) = (best.misfit, problem.clone());
        for index in loose(problem, &best, 0.5) {
            let range = problem.coordinates[index].range;
            if !range.contains(&best.theta[index]) {
                let nearer = usize::from(best.theta[index] > 0.5 * (range[0] + range[1]));
                let end = [nearer, 1 - nearer]
                    .into_iter()
                    .find_map(|side| walk(&held, &best, index, side));
                best = end.unwrap_or(best);
            }
            if range.contains(&best.theta[index]) {
                held = held.holding(index, best.theta[index]);
            }
        }
        best = minimise(&held, &best.theta, precision).unwrap_or(best);
        if best.misfit > before - 1e-5 {
            break;
        }
        best = finish(problem, &best.theta).unwrap_or(best);
    }
    best
}

/// The best fit with each of the curve's coordinates held at each of its edges, and with a
/// kinked one held at each place that is scanned.
pub fn extremes(problem: &Problem, best: &Optimum) -> Vec<Optimum> {
    // The grid knows nothing of covariates, random effects, hidden ages or how tagged fish vary.
    let Model { design, random, latent, .. } = problem.model;
    let tagged = problem.model.kind.tags().is_some();
    let varies = design.is_some() || random.is_some() || latent.is_some() || tagged;
    let effects = varies.then(|| best.theta.clone());
    let (hints, mut found) = (effects.as_slice(), Vec::new());
    for (index, coordinate) in problem.coordinates[..problem.model.curve.size()].iter().enumerate()
    {
        if coordinate.kinked {
            let grid = problem.likelihood.grid();
            let mut places = sorted(grid.iter().map(|cell| cell[index]));
            places.dedup();
            let held_at =
                |place: f64| minimise(&problem.holding(index, place), &best.theta, Precision::FINE);
            found.extend(places.into_iter().filter_map(held_at));
        }
        for side in (0..2).filter(|&side| coordinate.edges[side].is_some()) {
            let held = problem.holding(index, coordinate.range[side]);
            found.extend(search(&held, hints, Effort::Quick).into_iter().take(1));
        }
    }
    found
}

/// Whether good data leave a curve only one valley: it is smooth, and has no others nested in it.
pub fn has_one_valley(problem: &Problem) -> bool {
    problem.model.curve.info().nested.is_empty()
        && !problem.coordinates.iter().any(|coordinate| coordinate.kinked)
}

/// Whether a fit is so well determined that it has no other valley to look for: its curve is such,
/// and no coordinate has more than `variance`.
pub fn is_clear(problem: &Problem, at: &Optimum, variance: f64) -> bool {
    has_one_valley(problem) && loose(problem, at, variance).is_empty()
}

/// The coordinates with edges whose variance is above `variance`.
fn loose(problem: &Problem, at: &Optimum, variance: f64) -> Vec<usize> {
    let covariance = Covariance::expected(problem, &at.theta);
    let is_loose = |&index: &usize| {
        let coordinate = &problem.coordinates[index];

        // The more that growth levels off within the data, the less a rate's variance says.
        let saturation = if coordinate.rate { at.theta[index].exp().clamp(1.0, 4.0) } else { 1.0 };
        // Ten levels leave a spread that loose, with no sign of another valley.
        let is_spread = problem.model.random.is_some() && index > problem.model.curve.size();
        let variance = if is_spread { variance.max(0.2) } else { variance };
        coordinate.edges.iter().any(Option::is_some)
            && (!at.converged
                || coordinate.range.contains(&at.theta[index])
                || covariance.of_coordinate(index) > variance / saturation)
    };
    // The spreads of tags have a slope at zero, so the solver takes them there unaided.
    let tagged = problem.model.kind.tags().is_some();
    (0..if tagged { problem.model.curve.size() } else { at.theta.len() }).filter(is_loose).collect()
}

/// Moves one coordinate towards one end for as long as the fit does not suffer. Returns the end,
/// or a better point on the way.
fn walk(problem: &Problem, from: &Optimum, index: usize, side: usize) -> Option<Optimum> {
    problem.coordinates[index].edges[side]?;
    let end = problem.coordinates[index].range[side];
    let (mut behind, mut here, mut stride) = (from.clone(), from.clone(), 0.25);
    let (mut lowest, free) = (from.misfit, FREE + 3.0 * problem.likelihood.resolution());
    while here.theta[index] != end {
        let at = here.theta[index];
        let to = if (end - at).abs() <= stride { end } else { at + stride.copysign(end - at) };
        let held = problem.holding(index, to);
        let reach =
            if behind.theta[index] == at { 0.0 } else { (to - at) / (at - behind.theta[index]) };
        let ahead: Vec<f64> =
            here.theta.iter().zip(&behind.theta).map(|(h, b)| h + reach * (h - b)).collect();
        let costless = |start: &Vec<f64>| {
            let precision = Precision { steps: 40, ..Precision::FINE };
            minimise(&held, start, precision).filter(|next| next.misfit <= lowest + free)
        };
        let next =
            costless(&ahead).or_else(|| if reach == 0.0 { None } else { costless(&here.theta) });
        let Some(next) = next else {
            return (here.misfit < from.misfit - free).then_some(here);
        };
        lowest = lowest.min(next.misfit);
        (behind, here, stride) = (here, next, 2.5 * stride);
    }
    Some(here)
}
