//! The multinomial likelihood of the counts, with a penalty on the strengths of the year classes.
//!
//! The strengths are not coordinates. At each point a few quasi-Newton steps eliminate them,
//! so profiles, bounds and priors see only growth, mortality and the gear.

use super::Frequencies;
use super::cohorts::{Cohort, Stock, YEARS};
use super::normal::{NORMAL, REACH};
use super::series::Series;
use crate::curve::Coordinate;
use crate::dual::Dual;
use crate::likelihood::{Band, Likelihood, Model, Quadratic};
use nalgebra::{DMatrix, DVector};
use std::cell::RefCell;
use std::rc::Rc;

/// The share of the fish that may fall in any class, whatever the cohorts.
const STRAYS: f64 = 0.001;
/// One over the variance of the log strength of a year class.
pub(super) const PRECISION: f64 = 1.0 / (0.6 * 0.6);
/// The most coordinates that a mixture has.
const MOST: usize = 14;

/// One point, with the strengths at their best.
pub(super) struct Solved {
    pub theta: Vec<f64>,
    misfit: f64,
    /// The first year class, and the log strength of each from it on.
    pub base: i64,
    pub strengths: DVector<f64>,
    /// For each date, the place of its oldest year class among those, and the catch of each class
    /// (rows) from each year class of the usual strength (columns).
    pub catches: Vec<(usize, DMatrix<f64>)>,
    /// The inverse of the misfit's curvature in the strengths, as the steps have found it.
    inverse: Option<DMatrix<f64>>,
}

/// That likelihood.
pub struct Mixture<'a> {
    pub(super) kind: Frequencies,
    pub(super) model: Model<'a>,
    pub(super) series: Series,
    /// The gain from the strengths that is not worth another step.
    tolerance: f64,
    /// A year class this much smaller than the largest that is caught is passed over.
    negligible: f64,
    /// The last point, whose strengths are the next one's start.
    last: RefCell<Option<Solved>>,
}

/// Visits each class that a cohort reaches, with its share of the cohort and that share's slopes in
/// the mean and in the standard deviation.
#[inline]
fn for_each_class(edges: &[f64], [mean, spread]: [f64; 2], mut visit: impl FnMut(usize, [f64; 3])) {
    let (first, per) =
        (edges.partition_point(|&edge| edge < mean - REACH * spread).max(1), spread.recip());
    let normal = &*NORMAL;
    let at = |edge: f64| {
        let z = (edge - mean) * per;
        let [below, density] = normal.at(z);
        [below, -density * per, -density * per * z.clamp(-REACH, REACH)]
    };
    let mut before = at(edges[first - 1]);
    for (class, pair) in edges.windows(2).enumerate().skip(first - 1) {
        if pair[0] > mean + REACH * spread {
            break;
        }
        let after = at(pair[1]);
        visit(class, [0, 1, 2].map(|i| after[i] - before[i]));
        before = after;
    }
}

/// The BFGS update of an `inverse` curvature, for a `change` that `turned` the gradient.
fn updated(
    mut inverse: DMatrix<f64>,
    change: &DVector<f64>,
    turned: &DVector<f64>,
) -> DMatrix<f64> {
    let (along, foreseen) = (change.dot(turned), &inverse * turned);
    if along > 0.0 {
        inverse.ger((along + turned.dot(&foreseen)) / (along * along), change, change, 1.0);
        inverse.ger(-1.0 / along, &foreseen, change, 1.0);
        inverse.ger(-1.0 / along, change, &foreseen, 1.0);
    }
    inverse
}

impl<'a> Mixture<'a> {
    pub fn new(kind: Frequencies, model: Model<'a>, series: Series) -> Self {
        Self { kind, model, series, tolerance: 1e-7, negligible: 1e-9, last: RefCell::new(None) }
    }

    /// The year classes that matter on each date, and the selection of each class.
    fn gear(&self, stock: &Stock<f64>) -> (usize, Vec<f64>) {
        let series = &self.series;
        let selection =
            (0..series.classes()).map(|class| stock.ln_selection(series.middle(class)).exp());
        (stock.years(series.edges[0], self.negligible), selection.collect())
    }

    fn catches(&self, stock: &Stock<f64>, base: i64) -> Vec<(usize, DMatrix<f64>)> {
        let (series, (years, selection)) = (&self.series, self.gear(stock));
        let of_date = |&date: &f64| {
            let (oldest, mut catch) =
                (stock.youngest(date) + 1 - years as i64, DMatrix::zeros(series.classes(), years));
            for Cohort { year, mean, spread, ln_number } in stock.cohorts(date, years) {
                let (number, mut column) =
                    (ln_number.exp(), catch.column_mut((year - oldest) as usize));
                for_each_class(&series.edges, [mean, spread], |class, [share, ..]| {
                    column[class] += number * selection[class] * share.max(0.0);
                });
            }
            ((oldest - base) as usize, catch)
        };
        series.dates.iter().map(of_date).collect()
    }

    /// The year classes' numbers on a date, and the catch of each class, as shares of the whole catch.
    pub(super) fn caught(
        strengths: &DVector<f64>,
        (first, catch): &(usize, DMatrix<f64>),
    ) -> [DVector<f64>; 2] {
        let numbers = strengths.rows(*first, catch.ncols()).map(f64::exp);
        let caught = catch * &numbers;
        let total = caught.sum().max(1e-300);
        [numbers / total, caught / total]
    }

    #[inline]
    pub(super) fn with_strays(&self, share: f64) -> f64 {
        (1.0 - STRAYS) * share + STRAYS / self.series.classes() as f64
    }

    /// The misfit, and its gradient in the strengths.
    fn misfit_at(
        &self,
        catches: &[(usize, DMatrix<f64>)],
        strengths: &DVector<f64>,
    ) -> (f64, DVector<f64>) {
        let (mut misfit, mut gradient) =
            (0.5 * PRECISION * strengths.norm_squared(), strengths * PRECISION);
        for (own @ (first, catch), counts) in catches.iter().zip(&self.series.counts) {
            let ([numbers, mut pulls], mut mean) = (Self::caught(strengths, own), 0.0);
            for (pull, &count) in pulls.iter_mut().zip(counts) {
                let (share, chance) = (*pull, self.with_strays(*pull));
                misfit -= if count > 0.0 { count * chance.ln() } else { 0.0 };
                *pull = (1.0 - STRAYS) * count / chance;
                mean += *pull * share;
            }
            let each = catch.tr_mul(&pulls.add_scalar(-mean)).component_mul(&numbers);
            gradient.rows_mut(*first, each.len()).axpy(-1.0, &each, 1.0);
        }
        (misfit, gradient)
    }

    /// The gradient and the information in the strengths. Before them come any coordinates, for which
    /// `slopes` adds the derivatives of a date's catch to its first columns.
    pub(super) fn local(
        &self,
        at: &Solved,
        size: usize,
        slopes: impl Fn(usize, &DVector<f64>, &mut DMatrix<f64>),
    ) -> Quadratic {
        let mut out = Quadratic::zeros(size + at.strengths.len());
        for (date, own @ (first, catch)) in at.catches.iter().enumerate() {
            let ([numbers, shares], years) = (Self::caught(&at.strengths, own), catch.ncols());
            let (total, mut by) =
                (self.series.totals[date], DMatrix::zeros(catch.nrows(), size + years));
            slopes(date, &numbers, &mut by);
            for year in 0..years {
                by.column_mut(size + year).axpy(numbers[year], &catch.column(year), 0.0);
            }
            let root =
                shares.map(|share| (1.0 - STRAYS) * (total / self.with_strays(share)).sqrt());
            for mut column in by.column_iter_mut() {
                column.axpy(-column.sum(), &shares, 1.0);
                column.component_mul_assign(&root);
            }
            let counts = &self.series.counts[date];
            let pulls = DVector::from_fn(root.len(), |class, _| {
                -counts[class] * root[class] / ((1.0 - STRAYS) * total)
            });
            let (gradient, information) = (by.tr_mul(&pulls), by.transpose() * &by);
            let place = |index: usize| if index < size { index } else { index + first };
            for j in 0..size + years {
                out.gradient[place(j)] += gradient[j];
                (0..size + years)
                    .for_each(|i| out.curvature[(place(i), place(j))] += information[(i, j)]);
            }
        }
        for (index, strength) in (size..).zip(&at.strengths) {
            out.gradient[index] += PRECISION * strength;
            out.curvature[(index, index)] += PRECISION;
        }
        out
    }

    fn solve(&self, theta: &[f64], last: Option<Solved>) -> Solved {
        let (stock, dates) = (Stock::new(self.kind, &self.model, theta), &self.series.dates);
        let base = stock.youngest(dates[0]) + 1 - YEARS as i64;
        let size = (stock.youngest(dates[dates.len() - 1]) + 1 - base) as usize;
        // The strengths of another curve would only mislead.
        let is_near = |last: &Solved| {
            let close = last.theta.iter().zip(theta).take(3).all(|(a, b)| (a - b).abs() < 0.15);
            close && last.base == base && last.strengths.len() == size
        };
        let (strengths, inverse) = last
            .filter(is_near)
            .map_or((DVector::zeros(size), None), |own| (own.strengths, own.inverse));
        let catches = self.catches(&stock, base);
        let (misfit, mut gradient) = self.misfit_at(&catches, &strengths);
        let mut at =
            Solved { theta: theta.to_vec(), misfit, base, strengths, catches, inverse: None };
        let (mut inverse, mut fresh) = (inverse, false);
        for _ in 0..80 {
            let find =
                || self.local(&at, 0, |_, _, _| {}).curvature.cholesky().map(|root| root.inverse());
            let Some(own) = inverse.take().or_else(|| {
                fresh = true;
                find()
            }) else {
                break;
            };
            let step = &own * &gradient;
            if step.dot(&gradient) < self.tolerance {
                inverse = Some(own);
                break;
            }
            let longest = (1.5 / step.amax()).min(1.0);
            let shares = [1.0, 0.4, 0.12, 0.03].into_iter().take(if fresh { 4 } else { 2 });
            let mut tried = shares
                .map(|share| &step * (-share * longest))
                .map(|change| (self.misfit_at(&at.catches, &(&at.strengths + &change)), change));
            match tried.find(|((misfit, _), _)| *misfit < at.misfit) {
                Some(((misfit, after), change)) => {
                    inverse = Some(updated(own, &change, &(&after - &gradient)));
                    (at.misfit, at.strengths, gradient, fresh) =
                        (misfit, &at.strengths + change, after, false);
                }
                None if fresh => break,
                None => {}
            }
        }
        Solved { inverse, ..at }
    }

    /// `job` at a point; `None` if that is no point.
    pub(super) fn with_solved<T>(
        &self,
        theta: &[f64],
        job: impl FnOnce(&Solved) -> T,
    ) -> Option<T> {
        if self.series.dates.is_empty() || !theta.iter().all(|own| own.abs() < 500.0) {
            return None;
        }
        let solved = match self.last.take() {
            Some(last) if last.theta == theta => last,
            last => self.solve(theta, last),
        };
        let found = solved.misfit.is_finite().then(|| job(&solved));
        self.last.replace(Some(solved).filter(|_| found.is_some()));
        found
    }

    /// The gradient and information in the coordinates, with the strengths eliminated.
    fn expand_at(&self, at: &Solved) -> Option<Quadratic> {
        let (series, size) = (&self.series, at.theta.len());
        let variables: Vec<_> = (0..size).map(|i| Dual::<MOST>::variable(at.theta[i], i)).collect();
        let stock = Stock::new(self.kind, &self.model, &variables);
        let selection: Vec<_> =
            (0..series.classes()).map(|class| stock.ln_selection(series.middle(class))).collect();
        let kept: Vec<f64> = selection.iter().map(|own| own.value.exp()).collect();
        let slopes = |date: usize, numbers: &DVector<f64>, by: &mut DMatrix<f64>| {
            let mut rows = vec![[0.0; MOST + 1]; series.classes()];
            for Cohort { year, mean, spread, ln_number } in
                stock.cohorts(series.dates[date], numbers.len())
            {
                let number =
                    ln_number.value.exp() * numbers[(year - at.base) as usize - at.catches[date].0];
                for_each_class(&series.edges, [mean.value, spread.value], |class, parts| {
                    let ([share, by_mean, by_spread], row) =
                        (parts.map(|part| part * number), &mut rows[class]);
                    for (i, cell) in row[..MOST].iter_mut().enumerate() {
                        *cell += share * ln_number.slope[i]
                            + by_mean * mean.slope[i]
                            + by_spread * spread.slope[i];
                    }
                    row[MOST] += share;
                });
            }
            for (class, row) in rows.iter().enumerate() {
                (0..size).for_each(|i| {
                    by[(class, i)] = kept[class] * (row[i] + row[MOST] * selection[class].slope[i])
                });
            }
        };
        let (Quadratic { gradient, curvature }, years) =
            (self.local(at, size, slopes), at.strengths.len());
        let cross = curvature.view((size, 0), (years, size)).into_owned();
        let follow =
            curvature.view((size, size), (years, years)).into_owned().cholesky()?.solve(&cross);
        Some(Quadratic {
            gradient: gradient.rows(0, size) - follow.tr_mul(&gradient.rows(size, years)),
            curvature: curvature.view((0, 0), (size, size)) - cross.tr_mul(&follow),
        })
    }
}

impl Likelihood for Mixture<'_> {
    fn model(&self) -> Model<'_> {
        self.model
    }

    fn count(&self) -> f64 {
        self.series.count()
    }

    fn coordinates(&self) -> Vec<Coordinate> {
        self.model.coordinates(self.kind.own().map(|own| own.coordinate(&self.model.frame)))
    }

    fn misfit(&self, theta: &[f64]) -> f64 {
        self.with_solved(theta, |at| at.misfit).unwrap_or(f64::INFINITY)
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        *out = self
            .with_solved(theta, |at| self.expand_at(at))
            .flatten()
            .unwrap_or_else(|| Quadratic::zeros(theta.len()));
    }

    fn resolution(&self) -> f64 {
        3.0 * self.tolerance
    }

    fn dispersion(&self, theta: &[f64]) -> f64 {
        self.with_solved(theta, |at| self.pearson(at).max(1.0)).unwrap_or(1.0)
    }

    fn bands(&self, ranges: &[Coordinate]) -> Vec<Band> {
        self.starts(ranges)
    }

    /// The same cohorts, born at other times of year and growing so as to reach the same lengths.
    /// A season without growth hides the time of birth, so with seasons K also stays as it is.
    fn variants(&self, theta: &[f64], ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        let moved = |by: f64, pull: f64| {
            let mut own = theta.to_vec();
            (own[1], own[2]) = (ranges[1].clamp(own[1] + pull * by), ranges[2].clamp(own[2] + by));
            own
        };
        let still = [-0.2, 0.2].into_iter().filter(|_| self.model.curve.size() > 3);
        let pulled = [-0.3, -0.12, 0.12, 0.3].map(|by| moved(by, 0.7));
        pulled.into_iter().chain(still.map(|by| moved(by, 0.0))).collect()
    }

    fn rough(&self) -> Option<Rc<dyn Likelihood + '_>> {
        let (series, tolerance) = (self.series.coarse(), 0.02);
        Some(Rc::new(Mixture {
            series,
            tolerance,
            negligible: 1e-3,
            last: RefCell::new(None),
            ..*self
        }))
    }

    fn shortage(&self, _: usize, _: usize) -> Option<String> {
        self.series.shortage()
    }
}
