//! The global search when optima lie in bands of one coordinate: the best of each band, then the best
//! of all, and its rival on each side.

use super::{Objective, Optimum, Precision, Problem, minimise};
use crate::likelihood::Band;

/// How far a rival lies from the best, in that coordinate: a ratio of 1.3 in a rate.
const APART: f64 = 0.262_364_264_5;

/// The best `kept` that `starts` lead to.
fn advance<'s>(
    problem: &Problem,
    starts: impl IntoIterator<Item = &'s Vec<f64>>,
    precision: Precision,
    kept: usize,
) -> Vec<Optimum> {
    let mut found: Vec<Optimum> =
        starts.into_iter().filter_map(|start| minimise(problem, start, precision)).collect();
    found.sort_by(Optimum::order);
    found.truncate(kept);
    found
}

fn thetas(optima: &[Optimum]) -> impl Iterator<Item = &Vec<f64>> {
    optima.iter().map(|own| &own.theta)
}

fn steps(steps: u64) -> Precision {
    Precision { gain: 0.05, steps }
}

/// The best of each band on a `rough` problem, best first.
fn survey(rough: &Problem, bands: &[Band]) -> Vec<Optimum> {
    let within: Vec<Problem> =
        bands.iter().map(|band| rough.confined(band.coordinate, band.range)).collect();
    let of_band = |(band, within): (&Band, &Problem)| {
        let scored = |start: &Vec<f64>| (within.value(&mut start.clone()), start.clone());
        let best =
            |cell: &Vec<Vec<f64>>| cell.iter().map(scored).min_by(|a, b| a.0.total_cmp(&b.0));
        let starts: Vec<Vec<f64>> = band.starts.iter().filter_map(best).map(|own| own.1).collect();
        advance(within, thetas(&advance(within, &starts, steps(4), 2)), steps(12), 1).pop()
    };
    let mut best: Vec<Option<Optimum>> = bands.iter().zip(&within).map(of_band).collect();
    // A band's optimum often lies on a ridge that its neighbour has found.
    let upwards = (1..bands.len()).map(|to| (to - 1, to));
    for (from, to) in upwards.clone().chain(upwards.rev().map(|(to, from)| (from, to))) {
        let found = best[from].as_ref().and_then(|own| minimise(&within[to], &own.theta, steps(8)));
        best[to] = best[to].take().into_iter().chain(found).min_by(Optimum::order);
    }
    let mut best: Vec<Optimum> = best.into_iter().flatten().collect();
    best.sort_by(Optimum::order);
    best
}

/// The optimum that the best of `surveyed` and the `hints` lead to.
fn finish(
    problem: &Problem,
    rough: &Problem,
    surveyed: &[Optimum],
    hints: &[Vec<f64>],
    gain: f64,
) -> Option<Optimum> {
    let mut free = advance(rough, thetas(surveyed).take(4).chain(hints), steps(40), 2);
    if let Some(best) = free.first().filter(|_| !surveyed.is_empty()) {
        let others = rough.likelihood.variants(&best.theta, &rough.coordinates);
        free.extend(advance(rough, thetas(&advance(rough, &others, steps(6), 2)), steps(30), 1));
        free.sort_by(Optimum::order);
    }
    let rivals = free.iter().enumerate().filter(|(rank, own)| {
        *rank == 0
            || own.theta.iter().zip(&free[0].theta).take(3).any(|(a, b)| (a - b).abs() > 0.03)
    });
    advance(problem, rivals.map(|(_, own)| &own.theta), Precision { gain, steps: 150 }, 1).pop()
}

/// The optimum alone, to within a small part of a unit of log-likelihood.
pub fn roughly(problem: &Problem, bands: &[Band], hints: &[Vec<f64>]) -> Option<Optimum> {
    let rough = problem.rough().unwrap_or_else(|| problem.clone());
    finish(problem, &rough, &survey(&rough, bands), hints, 0.02)
}

/// The optimum, then the best fits that lie well below and well above it, the better first.
pub fn search(problem: &Problem, bands: &[Band], hints: &[Vec<f64>]) -> Vec<Optimum> {
    let (rough, index) = (problem.rough().unwrap_or_else(|| problem.clone()), bands[0].coordinate);
    let best = survey(&rough, bands);
    let mut found: Vec<Optimum> = finish(problem, &rough, &best, hints, 1e-6).into_iter().collect();
    // A rival may overtake the optimum once it is finished, and then has rivals of its own.
    for _ in 0..3 {
        let Some(top) = found.first().cloned() else { break };
        let ([least, most], at) = (problem.coordinates[index].range, top.theta[index]);
        let sides = [[least, at - APART], [at + APART, most]].into_iter().filter(|[a, b]| a <= b);
        let rival = |range: [f64; 2]| {
            let inside = thetas(&best).filter(|own| (range[0]..=range[1]).contains(&own[index]));
            let near = advance(
                &rough.confined(index, range),
                inside.take(2).chain([&top.theta]),
                steps(25),
                1,
            );
            advance(
                &problem.confined(index, range),
                thetas(&near),
                Precision { gain: 0.01, steps: 40 },
                1,
            )
            .pop()
        };
        found = sides.filter_map(rival).chain([top.clone()]).collect();
        found.sort_by(Optimum::order);
        if found[0].misfit >= top.misfit {
            break;
        }
        found[0] = minimise(problem, &found[0].theta, Precision::FINE).unwrap_or(found[0].clone());
    }
    found
}
