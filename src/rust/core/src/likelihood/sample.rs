//! The user's columns, read in place, and what counts as one observation in them.

use super::{Classes, Layout};
use std::collections::BTreeMap;

/// A column, borrowed from the caller.
#[derive(Clone, Copy, Default)]
pub enum Column<'a> {
    /// Not given.
    #[default]
    Absent,
    /// The same in every row.
    Constant(f64),
    /// Numbers; NaN is missing.
    Real(&'a [f64]),
    /// Whole numbers; the least `i32` is missing.
    Integer(&'a [i32]),
}

impl Column<'_> {
    /// The value in `row`, or NaN.
    #[inline]
    pub fn get(&self, row: usize) -> f64 {
        match *self {
            Self::Real(values) => values[row],
            Self::Integer(values) if values[row] != i32::MIN => f64::from(values[row]),
            Self::Constant(value) => value,
            _ => f64::NAN,
        }
    }

    /// The least and greatest of `rows` values, and whether any is missing.
    pub fn extent(&self, rows: usize) -> ([f64; 2], bool) {
        // Separate lanes let the comparisons run side by side.
        fn over<T: Copy>(values: &[T], read: impl Fn(T) -> f64) -> ([f64; 2], bool) {
            let (mut least, mut most, mut missing) =
                ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8], false);
            let (blocks, rest) = values.as_chunks::<8>();
            let mut visit = |block: &[T]| {
                for ((least, most), value) in
                    least.iter_mut().zip(&mut most).zip(block.iter().map(|&v| read(v)))
                {
                    *least = if value < *least { value } else { *least };
                    *most = if value > *most { value } else { *most };
                    missing |= value.is_nan();
                }
            };
            blocks.iter().for_each(|block| visit(block));
            visit(rest);
            (
                [
                    least.into_iter().fold(f64::INFINITY, f64::min),
                    most.into_iter().fold(f64::NEG_INFINITY, f64::max),
                ],
                missing,
            )
        }
        match *self {
            Self::Real(values) => over(&values[..rows], |value| value),
            Self::Integer(values) => {
                over(&values[..rows], |v| if v == i32::MIN { f64::NAN } else { v.into() })
            }
            _ => over(&[self.get(0)], |value| value),
        }
    }

    fn given(&self) -> bool {
        !matches!(self, Self::Absent)
    }
}

/// What one observation is (Kimura 1980).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Observed {
    /// One fish.
    #[default]
    Individuals,
    /// One mean per x, all of equal variance.
    Means,
    /// One mean per x, of variance `sigma^2 / n`.
    WeightedMeans,
    /// One mean per x, of variance proportional to `sd^2 / n`.
    InverseVariance,
}

/// All the data of a call. A row with a missing x or y is passed over.
#[derive(Clone, Copy, Default)]
pub struct Table<'a> {
    /// The number of rows.
    pub rows: usize,
    /// Age, stock or length.
    pub x: Column<'a>,
    /// The response, or its mean.
    pub y: Column<'a>,
    /// The fish behind each mean.
    pub n: Column<'a>,
    /// Their standard deviation.
    pub sd: Column<'a>,
    /// The smallest and largest y that the gear keeps; NaN for no limit.
    pub limits: [Column<'a>; 2],
    /// The year of each row of a series.
    pub year: Column<'a>,
    /// Rows that are resampled together share a code.
    pub cluster: Column<'a>,
    /// What one observation is.
    pub observed: Observed,
}

/// `count` observations at one x.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// Where.
    pub x: f64,
    /// Their mean.
    pub y: f64,
    /// How many.
    pub count: f64,
    /// Their sum of squares about the mean.
    pub squares: f64,
    /// Each one's variance is `sigma^2` over this.
    pub precision: f64,
    /// The range of y outside which they would not have been seen.
    pub limits: [f64; 2],
    /// Their year, in a series.
    pub year: f64,
    /// Their cluster.
    pub cluster: f64,
}

impl Observation {
    /// The limits of a gear that keeps everything.
    pub const UNLIMITED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    /// One plain observation.
    #[inline]
    pub fn new(x: f64, y: f64) -> Self {
        let (limits, none) = (Self::UNLIMITED, f64::NAN);
        Self { x, y, count: 1.0, squares: 0.0, precision: 1.0, limits, year: none, cluster: none }
    }
}

/// The observations of one group.
pub enum Sample<'a> {
    /// Rows of a table: those listed, or all.
    Rows(&'a Table<'a>, Option<&'a [u32]>),
    /// Observations that were derived or drawn.
    Listed(Vec<Observation>),
}

impl<'a> Table<'a> {
    /// The group made of `rows`, and the x of any mean left out for want of a variance.
    pub fn sample(&'a self, rows: Option<&'a [u32]>, logs: bool) -> (Sample<'a>, Vec<f64>) {
        let fish = Sample::Rows(self, rows);
        if self.observed == Observed::Individuals {
            return (fish, Vec::new());
        }
        let by_x = Classes::collapse(&fish, false, Layout::ByX);
        let (mut means, mut left_out) = (Vec::new(), Vec::new());
        for (point, class) in by_x.points.iter().zip(&by_x.classes) {
            let variance = class.squares / (class.count - 1.0);
            let precision = match self.observed {
                Observed::WeightedMeans => class.count,
                // To first order, the variance of a logarithm is the squared CV.
                Observed::InverseVariance if logs => class.count * class.mean.powi(2) / variance,
                Observed::InverseVariance => class.count / variance,
                _ => 1.0,
            };
            if precision.is_finite() && precision > 0.0 {
                means.push(Observation { precision, ..Observation::new(point.x, class.mean) });
            } else {
                left_out.push(point.x);
            }
        }
        (Sample::Listed(means), left_out)
    }

    /// The observation in `row`, unless it is incomplete.
    #[inline]
    pub fn observation(&self, row: usize) -> Option<Observation> {
        let count = if self.n.given() { self.n.get(row) } else { 1.0 };
        let observation = Observation {
            count,
            squares: ((count - 1.0) * self.sd.get(row).powi(2)).max(0.0),
            limits: [
                self.limits[0].get(row).max(f64::NEG_INFINITY),
                self.limits[1].get(row).min(f64::INFINITY),
            ],
            year: self.year.get(row),
            cluster: self.cluster.get(row),
            ..Observation::new(self.x.get(row), self.y.get(row))
        };
        (count > 0.0 && !(observation.x + observation.y).is_nan()).then_some(observation)
    }

    /// The rows listed, or all of them.
    pub fn each_row(&self, rows: Option<&[u32]>) -> impl Iterator<Item = usize> {
        (0..rows.map_or(self.rows, <[u32]>::len))
            .map(move |i| rows.map_or(i, |rows| rows[i] as usize))
    }
}

impl Sample<'_> {
    /// Its table and rows, if each row is one fish with nothing but an x and a y.
    pub fn plain(&self) -> Option<(&Table<'_>, Option<&[u32]>)> {
        let Self::Rows(table, rows) = self else { return None };
        let others = [table.n, table.limits[0], table.limits[1], table.year];
        (!others.iter().any(Column::given)).then_some((table, *rows))
    }

    /// Visits each observation.
    #[inline]
    pub fn for_each(&self, visit: impl FnMut(Observation)) {
        match self {
            Self::Listed(observations) => observations.iter().copied().for_each(visit),
            Self::Rows(table, rows) => {
                table.each_row(*rows).filter_map(|row| table.observation(row)).for_each(visit)
            }
        }
    }

    /// The observations one by one, in year order if they have years. A row that stands for
    /// several fish is repeated with its mean, so only rows without spread give real fish.
    pub fn one_by_one(&self) -> Vec<Observation> {
        let mut singles = Vec::new();
        self.for_each(|row| {
            let single = Observation { count: 1.0, squares: 0.0, ..row };
            singles.extend(std::iter::repeat_n(single, row.count as usize));
        });
        if singles.first().is_some_and(|first| !first.year.is_nan()) {
            singles.sort_by(|a, b| a.year.total_cmp(&b.year));
        }
        singles
    }

    /// The indices of `observations` that share each value of `key`, in order of that value.
    pub fn partition(
        observations: &[Observation],
        key: impl Fn(&Observation) -> f64,
    ) -> Vec<Vec<usize>> {
        let mut parts: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        for (index, observation) in observations.iter().enumerate() {
            parts.entry(key(observation).to_bits()).or_default().push(index);
        }
        parts.into_values().collect()
    }
}
