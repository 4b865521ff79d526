//! Starts for heavy tails. In a small sample almost any tight core of fish, with the rest as
//! outliers, can be an optimum of its own, and the fit to all the fish leads to only one of them.

use super::Scatter;
use crate::curve::Coordinate;
use crate::likelihood::Searcher;
use crate::numeric::{quantile, sorted};
use std::rc::Rc;

/// Above this many distinct observations, no core can outweigh the rest by chance.
const FEW: usize = 60;
const CORES: usize = 40;
/// The golden ratio and the plastic number, whose multiples fall evenly between whole numbers.
const STEPS: [f64; 2] = [0.618_033_988_749_895, 0.754_877_666_246_693];

impl Scatter<'_> {
    /// Starts from fits of `plain`, the same curve without heavy tails, to parts of
    /// the data. The parts depend on the data's order by size, and not on any random number.
    pub(super) fn core_starts(
        &self,
        plain: &Self,
        searcher: &dyn Searcher,
        ranges: &[Coordinate],
    ) -> Vec<Vec<f64>> {
        let (data, size) = (self.data, self.model.curve.size());
        let total = data.classes.len();
        let start = |round: usize| {
            let wanted = [size + 1, total / 2, 2 * total / 3][round % 3].max(size + 1).min(total);
            let turn = (round + 1) as f64;
            let key =
                |i: usize| (turn * STEPS[0] + (i + 1) as f64 * (turn * STEPS[1]).fract()).fract();
            let mut picks: Vec<usize> = (0..total).collect();
            picks.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
            picks.truncate(wanted);
            picks.sort_unstable();
            let found = searcher.quick(Rc::new(plain.on(&data.subset(&picks))))?;
            let mut start = self.start_from(&found, Some(f64::NEG_INFINITY), ranges);
            let misses = self.means.with_values(&start, |mu| {
                let each = data.classes.iter().zip(mu);
                sorted(each.map(|(c, mu)| (c.mean - mu).abs() * (c.weight / c.count).sqrt()))
            });
            start[size] = ranges[size].clamp(quantile(&misses, 0.5).ln().max(start[size] - 4.0));
            Some(start)
        };
        (0..CORES).filter(|_| total <= FEW).filter_map(start).collect()
    }
}
