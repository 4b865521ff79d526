//! The first stage of the global search: the best shape in each cell of the curve's grid.

use super::{Objective, Optimum, Precision, Problem, minimise};
use crate::likelihood::Classes;
use crate::work;
use std::sync::{Arc, OnceLock};

/// A cell's shapes, end to end, and a score for each.
type Scored = (Vec<f64>, Vec<f64>);

/// The grid, with every shape's curve at the x of some data. That is nearly all the cost of a scan,
/// and it is the same under any constraint and for any resample of those data.
struct Shapes {
    ranges: Vec<[f64; 2]>,
    xs: Vec<f64>,
    /// For each cell, its shapes and their curves, both end to end.
    cells: Vec<[Vec<f64>; 2]>,
}

/// The shapes of one model, worked out once for all the problems that share them.
#[derive(Clone, Default)]
pub struct Atlas(Arc<OnceLock<Shapes>>);

impl Atlas {
    /// That of `problem`, filled in from its own data.
    pub fn of(problem: &Problem) -> Self {
        if let Some(data) = problem.likelihood.scanned() {
            problem.atlas.0.get_or_init(|| Shapes::new(problem, data));
        }
        problem.atlas.clone()
    }
}

fn ranges(problem: &Problem) -> Vec<[f64; 2]> {
    problem.coordinates[..problem.model.curve.size()].iter().map(|own| own.range).collect()
}

/// The cells of the grid, with their shapes moved into the ranges.
fn cells(problem: &Problem) -> impl Iterator<Item = Vec<f64>> {
    let coordinates = &problem.coordinates[..problem.model.curve.size()];
    problem.likelihood.grid().into_iter().map(|mut cell| {
        let each = cell.iter_mut().zip(coordinates.iter().cycle());
        each.for_each(|(value, coordinate)| *value = coordinate.clamp(*value));
        cell
    })
}

impl Shapes {
    fn new(problem: &Problem, data: &Classes) -> Self {
        let (curve, frame, points) = (problem.model.curve, &problem.model.frame, &data.points);
        let with_curves = |cell: Vec<f64>| {
            let mut values = vec![0.0; cell.len() / curve.size() * points.len()];
            for (shape, mu) in cell.chunks(curve.size()).zip(values.chunks_mut(points.len().max(1)))
            {
                curve.values(shape, frame, points, data.logs, mu);
            }
            [cell, values]
        };
        let xs = points.iter().map(|point| point.x).collect();
        Self { ranges: ranges(problem), xs, cells: cells(problem).map(with_curves).collect() }
    }

    /// Each shape at its best height for `data`, with its sum of squares. `None` if the data have an
    /// x that these curves lack.
    fn scored(&self, data: &Classes) -> Option<Vec<Scored>> {
        let place = |x: f64| self.xs.binary_search_by(|own| own.total_cmp(&x)).ok();
        let places: Vec<usize> =
            data.points.iter().map(|own| place(own.x)).collect::<Option<_>>()?;
        let of_cell = |[shapes, values]: &[Vec<f64>; 2]| {
            let mut shapes = shapes.clone();
            let each =
                shapes.chunks_mut(self.ranges.len()).zip(values.chunks(self.xs.len().max(1)));
            let score = |(shape, mu): (&mut [f64], &[f64])| {
                let (shift, squares) = data.best_height(places.iter().map(|&place| mu[place]));
                shape[0] += shift;
                if (shift + squares).is_finite() { squares } else { f64::INFINITY }
            };
            let scores = each.map(score).collect();
            (shapes, scores)
        };
        Some(self.cells.iter().map(of_cell).collect())
    }
}

fn scored_cells(problem: &Problem) -> Vec<Scored> {
    if let Some(data) = problem.likelihood.scanned() {
        let known = problem.atlas.0.get_or_init(|| Shapes::new(problem, data));
        let found = (known.ranges == ranges(problem)).then(|| known.scored(data)).flatten();
        return found.or_else(|| Shapes::new(problem, data).scored(data)).unwrap_or_default();
    }
    let with_scores = |cell: Vec<f64>| {
        let shapes = cell.chunks(problem.model.curve.size()).take_while(|_| !work::stopped());
        let scores = shapes.map(|shape| problem.likelihood.misfit(&problem.start(shape))).collect();
        (cell, scores)
    };
    cells(problem).map(with_scores).collect()
}

/// Starts from the best `count` cells of the curve's grid.
pub fn scan(problem: &Problem, count: usize) -> Vec<Vec<f64>> {
    let (size, mut rows) = (problem.model.curve.size(), Vec::new());
    let mut binds = |theta: &[f64]| {
        problem.linearise(theta, &mut rows);
        rows.iter().any(|row| row.violation() > 0.0)
    };
    let with_best = |(cell, scores): Scored| {
        let finite = scores.iter().copied().enumerate().filter(|(_, score)| score.is_finite());
        Some((finite.min_by(|a, b| a.1.total_cmp(&b.1))?, cell, scores))
    };
    let mut cells: Vec<_> = scored_cells(problem).into_iter().filter_map(with_best).collect();
    cells.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
    let (mut free, mut constrained): (Vec<(f64, Vec<f64>)>, Vec<Optimum>) = Default::default();
    for ((top, least), cell, scores) in cells.into_iter().take_while(|_| !work::stopped()) {
        let beaten = free.iter().filter(|own| own.0 <= least).count() >= count;
        if beaten && !problem.is_bounded() && !binds(&problem.clamp(&cell[top * size..][..size])) {
            continue;
        }
        let each = scores.into_iter().zip(cell.chunks(size));
        let mut shapes: Vec<(f64, &[f64])> = each.filter(|(score, _)| score.is_finite()).collect();
        shapes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut ranked = shapes.iter();
        let valid = |&(score, shape): &(f64, &[f64])| {
            let start = problem.start(shape);
            problem.value(&mut start.clone()).is_finite().then_some((score, start))
        };
        let Some(best) = ranked.find_map(valid) else { continue };
        // Under a constraint that binds, other shapes may fare better once they obey it.
        if binds(&best.1) {
            let obey = |shape: &[f64]| {
                minimise(problem, &problem.start(shape), Precision { gain: 1e-3, steps: 1 })
            };
            let stride = (shapes.len() / 6).max(1);
            let others = ranked.enumerate().filter(|(rank, _)| *rank < 2 || rank % stride == 0);
            constrained.extend(others.filter_map(|(_, own)| obey(own.1)).min_by(Optimum::order));
        }
        free.push(best);
    }
    free.sort_by(|a, b| a.0.total_cmp(&b.0));
    constrained.sort_by(Optimum::order);
    let obeying = constrained.into_iter().take(count).map(|optimum| optimum.theta);
    free.into_iter().take(count).map(|(_, start)| start).chain(obeying).collect()
}
