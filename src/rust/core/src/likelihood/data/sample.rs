//! The user's rows, and what counts as one observation in them.

use super::{Classes, Column, Layout};
use std::borrow::Cow;
use std::collections::BTreeMap;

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

/// All the data of a call. A row with a missing x, y, cell or level is passed over.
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
    /// The year of each row of a series, or the date on which a tagged fish was released.
    pub year: Column<'a>,
    /// The years that each tagged fish was at liberty; NaN for an aged fish.
    pub liberty: Column<'a>,
    /// Rows that are resampled together share a code.
    pub cluster: Column<'a>,
    /// Each row's cell of the covariates, counted from 1.
    pub cell: Column<'a>,
    /// Each row's level of the random effects, counted from 1.
    pub level: Column<'a>,
    /// Columns of readings of each row's age, end to end. x is then their mean.
    pub readings: &'a [f64],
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
    /// Their year, in a series; their date of release, if tagged.
    pub year: f64,
    /// Their years at liberty, if tagged.
    pub liberty: f64,
    /// Their cluster.
    pub cluster: f64,
    /// Their cell of the covariates, counted from 0.
    pub cell: u32,
    /// Their level of the random effects, counted from 0.
    pub level: u32,
}

impl Observation {
    /// The limits of a gear that keeps everything.
    pub const UNLIMITED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    /// Whether x and y are the lengths of a tagged fish at release and at recapture.
    #[inline]
    pub fn is_tag(&self) -> bool {
        !self.liberty.is_nan()
    }

    /// One plain observation.
    #[inline]
    pub fn new(x: f64, y: f64) -> Self {
        let (limits, none) = (Self::UNLIMITED, f64::NAN);
        Self {
            x,
            y,
            count: 1.0,
            squares: 0.0,
            precision: 1.0,
            limits,
            year: none,
            liberty: none,
            cluster: none,
            cell: 0,
            level: 0,
        }
    }
}

/// The observations of one group.
pub enum Sample<'a> {
    /// Rows of a table: those listed, or all.
    Rows(&'a Table<'a>, Option<&'a [u32]>),
    /// Observations that were derived or drawn.
    Listed(Cow<'a, [Observation]>),
}

impl<'a> Table<'a> {
    /// The group made of `rows`, and the x of any mean left out for want of a variance.
    pub fn sample(&'a self, rows: Option<&'a [u32]>, logs: bool) -> (Sample<'a>, Vec<f64>) {
        let fish = Sample::Rows(self, rows);
        if self.observed == Observed::Individuals {
            return (fish, Vec::new());
        }
        let by_x = Classes::collapse(&fish, false, Layout::ByX, true);
        let (mut means, mut left_out) = (Vec::new(), Vec::new());
        for ((point, class), &cell) in by_x.points.iter().zip(&by_x.classes).zip(&by_x.cells) {
            let variance = class.squares / (class.count - 1.0);
            let precision = match self.observed {
                Observed::WeightedMeans => class.count,
                // To first order, the variance of a logarithm is the squared CV.
                Observed::InverseVariance if logs => class.count * class.mean.powi(2) / variance,
                Observed::InverseVariance => class.count / variance,
                _ => 1.0,
            };
            if precision.is_finite() && precision > 0.0 {
                means.push(Observation {
                    precision,
                    cell,
                    ..Observation::new(point.x, class.mean)
                });
            } else {
                left_out.push(point.x);
            }
        }
        (Sample::Listed(means.into()), left_out)
    }

    /// The observation in `row`, unless it is incomplete.
    #[inline]
    pub fn observation(&self, row: usize) -> Option<Observation> {
        self.row(row).filter(|one| !(one.x + one.y).is_nan())
    }

    /// The same, though it may lack its x or y.
    #[inline]
    pub fn row(&self, row: usize) -> Option<Observation> {
        let count = if self.n.given() { self.n.get(row) } else { 1.0 };
        let cell = if self.cell.given() { self.cell.get(row) - 1.0 } else { 0.0 };
        let level = if self.level.given() { self.level.get(row) - 1.0 } else { 0.0 };
        let observation = Observation {
            level: level as u32,
            cell: cell as u32,
            count,
            squares: ((count - 1.0) * self.sd.get(row).powi(2)).max(0.0),
            limits: [
                self.limits[0].get(row).max(f64::NEG_INFINITY),
                self.limits[1].get(row).min(f64::INFINITY),
            ],
            year: self.year.get(row),
            liberty: self.liberty.get(row),
            cluster: self.cluster.get(row),
            ..Observation::new(self.x.get(row), self.y.get(row))
        };
        (count > 0.0 && !(cell + level).is_nan()).then_some(observation)
    }

    /// Visits the x and y of each row that has both. Whole columns get a loop for their types.
    #[inline(always)]
    pub fn for_each_pair(&self, rows: Option<&[u32]>, mut visit: impl FnMut(usize, f64, f64)) {
        let mut complete = |(row, (x, y)): (usize, (f64, f64))| {
            if !(x + y).is_nan() {
                visit(row, x, y);
            }
        };
        let whole = |&value: &i32| if value == i32::MIN { f64::NAN } else { f64::from(value) };
        match (rows, self.x, self.y) {
            (None, Column::Real(x), Column::Real(y)) => {
                x.iter().copied().zip(y.iter().copied()).enumerate().for_each(complete);
            }
            (None, Column::Integer(x), Column::Real(y)) => {
                x.iter().map(whole).zip(y.iter().copied()).enumerate().for_each(complete);
            }
            (None, Column::Integer(x), Column::Integer(y)) => {
                x.iter().map(whole).zip(y.iter().map(whole)).enumerate().for_each(complete);
            }
            _ => self
                .each_row(rows)
                .for_each(|row| complete((row, (self.x.get(row), self.y.get(row))))),
        }
    }

    /// The rows listed, or all of them.
    pub fn each_row(&self, rows: Option<&[u32]>) -> impl Iterator<Item = usize> {
        (0..rows.map_or(self.rows, <[u32]>::len))
            .map(move |i| rows.map_or(i, |rows| rows[i] as usize))
    }
}

impl Sample<'_> {
    /// Its table and rows, if each row is one fish with nothing but an x, a y and a cell.
    pub fn plain(&self) -> Option<(&Table<'_>, Option<&[u32]>)> {
        let Self::Rows(table, rows) = self else { return None };
        let others = [table.n, table.limits[0], table.limits[1], table.year, table.level];
        (!others.iter().any(Column::given)).then_some((table, *rows))
    }

    /// The same, without a copy.
    pub fn borrowed(&self) -> Sample<'_> {
        match self {
            Self::Rows(table, rows) => Sample::Rows(table, *rows),
            Self::Listed(observations) => Sample::Listed(Cow::Borrowed(observations)),
        }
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
    pub fn partition<K: Ord>(
        observations: &[Observation],
        key: impl Fn(&Observation) -> K,
    ) -> Vec<Vec<usize>> {
        let mut parts: BTreeMap<K, Vec<usize>> = BTreeMap::new();
        for (index, observation) in observations.iter().enumerate() {
            parts.entry(key(observation)).or_default().push(index);
        }
        parts.into_values().collect()
    }
}
