//! Data collapsed into classes. Over classes `j` of equal x,
//! `RSS = sum SS_j + sum n_j (mean_j - mu_j)^2`, so one pass over the fish is the last.

use super::{Observation, Sample, Table};
use crate::curve::Point;
use crate::work;
use rustc_hash::FxHashMap;

/// What observations must share to be one class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// x and size limits.
    ByX,
    /// x, size limits, y and precision.
    Pairs,
    /// Nothing is merged, and classes are in year order.
    Series,
    /// x and the level of the random effects, by which classes are ordered first.
    ByLevel,
}

/// Observations that enter the likelihood together, on the scale of the response.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// How many there are.
    pub count: f64,
    /// The sum of their precisions.
    pub weight: f64,
    /// Their weighted mean.
    pub mean: f64,
    /// Their weighted sum of squares about it.
    pub squares: f64,
    /// Their size limits.
    pub limits: [f64; 2],
    /// Their year, in a series.
    pub year: f64,
    /// Their level, if levels are kept apart.
    pub level: u32,
}

/// A group's collapsed data, in order of cell and x unless it is a series.
#[derive(Clone, Debug, Default)]
pub struct Classes {
    /// The x of each class.
    pub points: Vec<Point>,
    /// The cell of each class; empty if the cells are pooled.
    pub cells: Vec<u32>,
    /// The classes.
    pub classes: Vec<Class>,
    /// The number of observations.
    pub count: f64,
    /// The part of the log-likelihood that no parameter touches: Jacobians and precisions.
    pub constant: f64,
    /// Whether the response is `ln y`.
    pub logs: bool,
    /// Whether any class has a size limit.
    pub truncated: bool,
}

/// Running sums about the class's first response, so that a small spread keeps its digits.
struct Sums {
    first: Observation,
    origin: f64,
    count: f64,
    weight: f64,
    sum: f64,
    squares: f64,
}

impl Sums {
    fn new(first: Observation, origin: f64) -> Self {
        Self { first, origin, count: 0.0, weight: 0.0, sum: 0.0, squares: 0.0 }
    }

    fn finish(&self, logs: bool) -> Class {
        let shift = self.sum / self.weight;
        Class {
            count: self.count,
            weight: self.weight,
            mean: self.origin + shift,
            squares: (self.squares - shift * self.sum).max(0.0),
            limits: self.first.limits.map(|limit| if logs { limit.max(0.0).ln() } else { limit }),
            year: self.first.year,
            level: self.first.level,
        }
    }
}

/// Whole ages below this find their class in a table instead of by hashing.
const SMALL: usize = 256;

/// Out of line, or the compiler takes every fish's logarithm just in case.
#[inline(never)]
fn ln(y: f64) -> f64 {
    std::hint::black_box(y).ln()
}

/// The classes found so far in a pass over a sample.
struct Collector {
    logs: bool,
    layout: Layout,
    by_cell: bool,
    sums: Vec<Sums>,
    small: [usize; SMALL],
    by_x: FxHashMap<(u64, u32), usize>,
    by_key: FxHashMap<[u64; 6], usize>,
    constant: f64,
}

impl Collector {
    /// The class of an observation; one past the last if it is new.
    #[inline(always)]
    fn place(&mut self, one: &Observation) -> usize {
        let (next, whole) = (self.sums.len(), one.x as u8);
        let cell = if self.by_cell { one.cell } else { 0 };
        let is_small = f64::from(whole) == one.x && cell == 0;
        match self.layout {
            Layout::Series => next,
            Layout::ByX if one.limits == Observation::UNLIMITED && is_small => {
                let slot = &mut self.small[usize::from(whole)];
                if *slot == usize::MAX {
                    *slot = next;
                }
                *slot
            }
            Layout::ByX if one.limits == Observation::UNLIMITED => {
                *self.by_x.entry(((one.x + 0.0).to_bits(), cell)).or_insert(next)
            }
            layout => {
                let own = match layout {
                    Layout::Pairs => [one.y, one.precision],
                    Layout::ByLevel => [one.level.into(), 0.0],
                    _ => [0.0; 2],
                };
                let key = [one.x + 0.0, one.limits[0], one.limits[1], own[0], own[1], cell.into()];
                *self.by_key.entry(key.map(f64::to_bits)).or_insert(next)
            }
        }
    }

    /// Inlined, so that the loop over plain fish loses the fields that they do not have.
    #[inline(always)]
    fn add(&mut self, one: Observation) {
        let (response, index) = (if self.logs { ln(one.y) } else { one.y }, self.place(&one));
        if index == self.sums.len() {
            self.sums.push(Sums::new(one, response));
        }
        let class = &mut self.sums[index];
        let (weight, offset) = (one.count * one.precision, response - class.origin);
        class.count += one.count;
        class.weight += weight;
        class.sum += weight * offset;
        class.squares += weight * offset * offset + one.precision * one.squares;
        if self.logs {
            self.constant -= one.count * response;
        }
        if one.precision != 1.0 {
            self.constant += 0.5 * one.count * one.precision.ln();
        }
    }

    /// Plain fish, by x. Those of whole ages, the commonest data of all, are summed in one small table.
    fn add_plain(&mut self, table: &Table, rows: Option<&[u32]>) {
        // For each age: the first length, and the count, sum and squares about it.
        let mut small = [[0.0; 4]; SMALL];
        table.for_each_pair(rows, |_, x, y| {
            // Adding 2^52 leaves a whole number in the lowest bits.
            let whole = (x + 4_503_599_627_370_496.0).to_bits() as u8;
            if f64::from(whole) != x {
                return work::rarely(|| self.add(Observation::new(x, y)));
            }
            let own = &mut small[usize::from(whole)];
            if own[1] == 0.0 {
                work::rarely(|| own[0] = y);
            }
            let offset = y - own[0];
            (own[1], own[2], own[3]) = (own[1] + 1.0, own[2] + offset, own[3] + offset * offset);
        });
        for (x, [origin, count, sum, squares]) in (0..).map(f64::from).zip(small) {
            let first = Observation::new(x, origin);
            let own = Sums { first, origin, count, weight: count, sum, squares };
            self.sums.extend((count > 0.0).then_some(own));
        }
    }
}

impl Classes {
    /// One pass over the sample. With `by_cell`, the cells of the covariates are kept apart.
    pub fn collapse(sample: &Sample, logs: bool, layout: Layout, by_cell: bool) -> Self {
        let (sums, by_x, by_key) = Default::default();
        let mut found = Collector {
            logs,
            layout,
            by_cell,
            sums,
            small: [usize::MAX; SMALL],
            by_x,
            by_key,
            constant: 0.0,
        };
        match sample.plain() {
            Some((table, rows)) if table.cell.given() => table.each_row(rows).for_each(|row| {
                let (x, y, cell) = (table.x.get(row), table.y.get(row), table.cell.get(row));
                if !(x + y + cell).is_nan() {
                    found.add(Observation { cell: cell as u32 - 1, ..Observation::new(x, y) });
                }
            }),
            Some((table, rows)) if !logs && layout == Layout::ByX => found.add_plain(table, rows),
            Some((table, rows)) => table.for_each_pair(rows, |_, x, y| {
                found.add(Observation::new(x, y));
            }),
            None => sample.for_each(|one| found.add(one)),
        }
        let Collector { mut sums, constant, .. } = found;
        let order = |Sums { first, .. }: &Sums| match layout {
            Layout::Series => [first.year, 0.0, 0.0, 0.0, 0.0],
            Layout::ByLevel => [first.level.into(), first.cell.into(), first.x, 0.0, 0.0],
            _ => [
                f64::from(first.cell) * f64::from(by_cell),
                first.x,
                first.limits[0],
                first.limits[1],
                first.y,
            ],
        };
        sums.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        let classes: Vec<Class> = sums.iter().map(|sums| sums.finish(logs)).collect();
        Self {
            points: sums.iter().map(|sums| sums.first.x.into()).collect(),
            cells: sums.iter().filter(|_| by_cell).map(|sums| sums.first.cell).collect(),
            count: classes.iter().map(|class| class.count).sum(),
            truncated: classes.iter().any(|class| class.limits != Observation::UNLIMITED),
            classes,
            constant,
            logs,
        }
    }

    /// The distinct x of classes that are in order of x alone.
    pub fn distinct_x(&self) -> Vec<f64> {
        let mut xs: Vec<f64> = self.points.iter().map(|point| point.x).collect();
        xs.dedup();
        xs
    }

    /// The weighted residual sum of squares about `mu`.
    pub fn squares_about(&self, mu: impl IntoIterator<Item = f64>) -> f64 {
        self.classes
            .iter()
            .zip(mu)
            .map(|(c, mu)| c.squares + c.weight * (c.mean - mu).powi(2))
            .sum()
    }

    /// The log of the factor that brings the curve `mu` nearest, and the sum of squares of the means
    /// about that. Its last digits are lost, so it serves only to rank curves.
    #[inline]
    pub fn best_height(&self, mu: impl Iterator<Item = f64>) -> (f64, f64) {
        let [mut squares, mut cross, mut own] = [0.0; 3];
        for (class, mu) in self.classes.iter().zip(mu) {
            let (y, x) = if self.logs { (class.mean - mu, 1.0) } else { (class.mean, mu) };
            squares += class.weight * y * y;
            cross += class.weight * y * x;
            own += class.weight * x * x;
        }
        let best = cross / own;
        (if self.logs { best } else { best.ln() }, squares - best * cross)
    }

    /// The weighted sum of squares about the grand mean.
    pub fn total_squares(&self) -> f64 {
        let weight: f64 = self.classes.iter().map(|class| class.weight).sum();
        let total: f64 = self.classes.iter().map(|class| class.weight * class.mean).sum();
        self.squares_about(std::iter::repeat(total / weight))
    }
}
