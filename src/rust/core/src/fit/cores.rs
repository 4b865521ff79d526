//! Starts for heavy tails. In a small sample almost any tight core of fish, with the rest as
//! outliers, can be an optimum of its own, and the fit to all the fish leads to only one of them.

use super::{Effort, Problem, search};
use crate::likelihood::Classes;
use crate::numeric::{quantile, sorted};

/// Above this many distinct observations, no core can outweigh the rest by chance.
const FEW: usize = 60;
const CORES: usize = 40;
/// The golden ratio and the plastic number, whose multiples fall evenly between whole numbers.
const STEPS: [f64; 2] = [0.618_033_988_749_895, 0.754_877_666_246_693];

/// Starts for `problem` from fits of `plain`, the same curve without heavy tails, to parts of
/// the data. The parts depend on the data's order by size, and not on any random number.
pub fn core_starts(problem: &Problem, plain: &Problem) -> Vec<Vec<f64>> {
    let (data, size) = (problem.data, problem.model.curve.size());
    let total = data.classes.len();
    let start = |round: usize| {
        let wanted = [size + 1, total / 2, 2 * total / 3][round % 3].max(size + 1).min(total);
        let turn = (round + 1) as f64;
        let key = |i: usize| (turn * STEPS[0] + (i + 1) as f64 * (turn * STEPS[1]).fract()).fract();
        let mut picks: Vec<usize> = (0..total).collect();
        picks.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
        picks.truncate(wanted);
        picks.sort_unstable();
        let core = Classes {
            points: picks.iter().map(|&i| data.points[i]).collect(),
            classes: picks.iter().map(|&i| data.classes[i]).collect(),
            count: picks.iter().map(|&i| data.classes[i].count).sum(),
            ..*data
        };
        let found = search(&plain.on(&core), &core, &[], Effort::Quick).into_iter().next()?;
        let mut start = problem.start(&found.theta, Some(f64::NEG_INFINITY));
        let misses = problem.with_values(&start, |mu| {
            let each = data.classes.iter().zip(mu);
            sorted(each.map(|(c, mu)| (c.mean - mu).abs() * (c.weight / c.count).sqrt()))
        });
        let [least, most] = problem.coordinates[size].range;
        start[size] = quantile(&misses, 0.5).ln().max(start[size] - 4.0).max(least).min(most);
        Some(start)
    };
    (0..CORES).filter(|_| total <= FEW).filter_map(start).collect()
}
