//! The global search: scan a grid of shapes, screen the best of each cell with a few steps, and
//! finish the most promising.

use super::scan::scan;
use super::{Objective, Optimum, Precision, Problem, minimise};

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    /// From every start that the curve asks for.
    Full,
    /// From a few, when there are good hints and many searches to make.
    Quick,
}

/// The most local optima kept.
const BASINS: usize = 4;

/// The distinct local optima found, best first. `hints` are starts with every coordinate.
pub fn search(problem: &Problem, hints: &[Vec<f64>], effort: Effort) -> Vec<Optimum> {
    let rough = problem.rough();
    let rough = rough.as_ref().unwrap_or(problem);
    let wanted = problem.model.curve.info().starts;
    let screened_count = if effort == Effort::Full { wanted } else { wanted.min(6) };
    let finalists = if effort == Effort::Full { 2 + wanted / 5 } else { 2 };

    let starts = scan(rough, screened_count);
    let screen = |start: &Vec<f64>| minimise(rough, start, Precision::SCREEN);
    let screened = distinct(starts.iter().chain(hints).filter_map(screen).collect(), 1e-2);
    // A start that has not yet converged may still overtake those ahead of it.
    let second = Precision { gain: 1e-5, steps: 20 };
    let promising = screened.iter().take(2 * finalists);
    let mut found =
        distinct(promising.filter_map(|s| minimise(rough, &s.theta, second)).collect(), 1e-3);
    found.truncate(finalists);
    let mut finished: Vec<Optimum> =
        found.iter().filter_map(|s| finish(problem, &s.theta)).collect();
    // On thinned data, or after a detour, a hint can still be better than all of these.
    for hint in hints {
        let best = finished.iter().map(|optimum| optimum.misfit).fold(f64::INFINITY, f64::min);
        if problem.value(&mut hint.clone()) < best {
            finished.extend(finish(problem, hint));
        }
    }
    let mut basins = distinct(finished, 1e-6);
    basins.truncate(BASINS);
    basins
}

/// Converges from `start`. At a corner the solver can stall with other coordinates still short
/// of their best, so those are finished with the kinked one held.
pub fn finish(problem: &Problem, start: &[f64]) -> Option<Optimum> {
    let found = minimise(problem, start, Precision::FINE)?;
    let Some(kink) = problem.coordinates.iter().position(|coordinate| coordinate.kinked) else {
        return Some(found);
    };
    let mut best = found;
    for _ in 0..4 {
        let held = minimise(&problem.holding(kink, best.theta[kink]), &best.theta, Precision::FINE);
        let Some(held) = held.filter(|held| held.misfit < best.misfit - 1e-10) else { break };
        best = minimise(problem, &held.theta, Precision::FINE).unwrap_or(held);
    }
    Some(best)
}

/// Best first, without those within `close` in misfit and also near in place of a better one.
fn distinct(mut optima: Vec<Optimum>, close: f64) -> Vec<Optimum> {
    optima.sort_by(Optimum::order);
    let mut kept: Vec<Optimum> = Vec::new();
    for optimum in optima {
        let repeats = |other: &Optimum| {
            let gap = optimum.misfit - other.misfit;
            let near = optimum.theta.iter().zip(&other.theta).all(|(a, b)| (a - b).abs() < 0.15);
            gap < 1e-3 * close || (near && gap < 30.0 * close)
        };
        if !kept.iter().any(repeats) {
            kept.push(optimum);
        }
    }
    kept
}
