//! Collapsing many resamples of the same observations, with each one's class looked up once.

use super::{Class, Classes, Layout, Observation, Sample};

/// An observation's class, its response less that class's mean, and what else it adds.
#[derive(Clone, Copy)]
struct Member {
    class: usize,
    offset: f64,
    precision: f64,
    constant: f64,
}

/// Single observations, indexed by their class of x.
pub struct Tally {
    whole: Classes,
    by_cell: bool,
    members: Vec<Member>,
}

impl Tally {
    /// For `singles`, on the log scale or not, and with their cells apart or not.
    pub fn new(singles: &[Observation], logs: bool, by_cell: bool) -> Self {
        let whole = Classes::collapse(&Sample::Listed(singles.into()), logs, Layout::ByX, by_cell);
        let key = |i: usize| {
            let (cell, [least, most]) = (whole.cells.get(i).copied(), whole.classes[i].limits);
            [cell.map_or(0.0, f64::from), whole.points[i].x, least, most]
        };
        let keys: Vec<[f64; 4]> = (0..whole.classes.len()).map(key).collect();
        let member = |one: &Observation| {
            let scaled = |y: f64| if logs { y.max(0.0).ln() } else { y };
            let cell = if by_cell { f64::from(one.cell) } else { 0.0 };
            let key = [cell, one.x, scaled(one.limits[0]), scaled(one.limits[1])];
            let class = keys.partition_point(|other| *other < key).min(keys.len() - 1);
            let constant = 0.5 * one.precision.ln() - if logs { scaled(one.y) } else { 0.0 };
            let offset = scaled(one.y) - whole.classes[class].mean;
            Member { class, offset, precision: one.precision, constant }
        };
        let members = singles.iter().map(member).collect();
        Self { whole, by_cell, members }
    }

    /// Whether [`Tally::collapse`] gives the data in this form.
    pub fn gives(&self, logs: bool, layout: Layout, by_cell: bool) -> bool {
        (logs, layout, by_cell) == (self.whole.logs, Layout::ByX, self.by_cell)
    }

    /// The classes of the observations at `picks`, as [`Classes::collapse`] would give them.
    pub fn collapse(&self, picks: &[u32]) -> Classes {
        let (mut sums, mut constant) = (vec![[0.0; 4]; self.whole.classes.len()], 0.0);
        for member in picks.iter().map(|&pick| self.members[pick as usize]) {
            let (weighted, sums) = (member.precision * member.offset, &mut sums[member.class]);
            let parts = [1.0, member.precision, weighted, weighted * member.offset];
            *sums = std::array::from_fn(|i| sums[i] + parts[i]);
            constant += member.constant;
        }
        let cells = self.whole.cells.iter().zip(&sums).filter(|(_, sums)| sums[0] > 0.0);
        let cells = cells.map(|(cell, _)| *cell).collect();
        let each = self.whole.points.iter().zip(&self.whole.classes).zip(sums);
        let (points, classes) = each
            .filter(|(_, sums)| sums[0] > 0.0)
            .map(|((point, whole), [count, weight, sum, squares])| {
                let (mean, squares) =
                    (whole.mean + sum / weight, (squares - sum * sum / weight).max(0.0));
                (*point, Class { count, weight, mean, squares, ..*whole })
            })
            .unzip();
        Classes { points, cells, classes, count: picks.len() as f64, constant, ..self.whole }
    }
}
