//! The likelihood, with each lot's age composition at its best.

use super::kernel::{Setting, Slice};
use super::records::{Age, Lot, Lots, Record};
use super::shares::{Rows, solve};
use super::{AgeShare, Latent, Placed, Redraw, reading};
use crate::curve::Coordinate;
use crate::dual::WIDTH;
use crate::likelihood::{Classes, Dataset, ErrorModel, Layout, Likelihood, Model, Objection};
use crate::likelihood::{Observation, Quadratic, Sample, Searcher};
use crate::work;
use nalgebra::{DMatrix, SMatrix, SVector};
use std::cell::RefCell;
use std::rc::Rc;

/// A fall in the log likelihood beyond which an age is out of the question for a fish.
const NEGLIGIBLE: f64 = 36.0;

/// What a likelihood with hidden ages can say of them.
pub trait ByAge {
    /// The age composition of the measured fish.
    fn composition(&self, theta: &[f64]) -> Vec<AgeShare>;
    /// What is likely of each of some fish.
    fn place(&self, theta: &[f64], records: &[Record]) -> Vec<Placed>;
    /// The log likelihood of each fish that enters it.
    fn log_likelihoods(&self, theta: &[f64]) -> Vec<f64>;
    /// A source of samples drawn as this one was: from it, or with `theta` from that fit.
    fn redraw(&self, theta: Option<&[f64]>) -> Redraw;
}

/// Derivatives in the curve's coordinates, log sigma and the readings' log CV.
type Slope = SVector<f64, WIDTH>;

/// One lot at its best shares.
pub(super) struct Solved {
    pub log_lik: f64,
    /// The shares among the fish that enter the likelihood.
    pub shares: Vec<f64>,
    pub entering: Vec<Slice>,
    pub known: Vec<f64>,
    pub rows: Rows,
    /// For each cell of the rows, the derivatives of its logarithm.
    cells: Vec<(Slice, f64)>,
}

pub struct Mixture<'a> {
    pub(super) model: Model<'a>,
    pub(super) error: &'static dyn ErrorModel,
    pub(super) latent: Latent,
    pub(super) lots: &'a Lots,
    /// Each lot's fish of known age, by age.
    known: Vec<Classes>,
    /// The likelihood that takes the ages as exact, and the aged fish as a random sample.
    plain: Rc<dyn Likelihood + 'a>,
    /// The last place, whose shares are the start for the next.
    last: RefCell<(Vec<f64>, Rc<Vec<Solved>>)>,
}

impl<'a> Mixture<'a> {
    pub fn new(
        model: Model<'a>,
        (error, latent): (&'static dyn ErrorModel, Latent),
        data: &'a Dataset<'a>,
    ) -> Self {
        let lots = data.lots(&latent.strata);
        let known = |lot: &Lot| {
            let exact = lot.aged.iter().filter(|record| matches!(record.age, Age::Known(_)));
            let sample: Vec<Observation> = exact.filter_map(Record::observation).collect();
            Classes::collapse(&Sample::Listed(sample.into()), error.info().logs, Layout::ByX, false)
        };
        let plain = Model { latent: None, ..model }.likelihood(data);
        Self {
            model,
            error,
            latent,
            lots,
            known: lots.lots.iter().map(known).collect(),
            plain,
            last: RefCell::default(),
        }
    }

    pub(super) fn setting(&self, theta: &[f64]) -> Setting<'a> {
        Setting::new(&self.model, (self.error, self.latent), self.lots, theta)
    }

    /// A lot's fish that enter the likelihood at more than one age.
    pub(super) fn mixed(&self, lot: &'a Lot) -> impl Iterator<Item = &'a Record> + use<'a> {
        let unaged = if self.latent.empirical { &[] } else { lot.unaged.as_slice() };
        lot.aged.iter().filter(|record| matches!(record.age, Age::Read(_))).chain(unaged)
    }

    /// For each age with fish of known age: its place, their number, and their mean log likelihood.
    fn each_known<'b>(
        &'b self,
        setting: &'b Setting,
        lot: usize,
        entering: &'b [Slice],
    ) -> impl Iterator<Item = (usize, f64, Slice)> + 'b {
        self.known[lot].points.iter().zip(&self.known[lot].classes).map(|(point, class)| {
            let age = self.lots.place(point.x);
            let density = setting.ages[age].density(class.mean, class.squares / class.count);
            (age, class.count, density.less(entering[age]))
        })
    }

    fn solve_lot(&self, setting: &Setting, index: usize, mut shares: Vec<f64>) -> Solved {
        let (lot, mut known) = (&self.lots.lots[index], vec![0.0; setting.ages.len()]);
        let (entering, mut log_lik) = (setting.entering(lot), self.known[index].constant);
        for (age, count, slice) in self.each_known(setting, index, &entering) {
            (known[age], log_lik) = (count, log_lik + count * slice.ln_value);
        }
        let (mut rows, mut cells, mut row) = (Rows::default(), Vec::new(), Vec::new());
        for record in self.mixed(lot) {
            row.clear();
            row.extend(setting.row(record, &entering));
            let top = row.iter().map(|(own, _)| own.ln_value).fold(f64::NEG_INFINITY, f64::max);
            let counts = |(own, _): &(Slice, f64)| own.ln_value > top - NEGLIGIBLE;
            let first = row.iter().position(counts).unwrap_or(0);
            let run = &row[first..row.iter().rposition(counts).map_or(0, |last| last + 1)];
            rows.push(record.count, first, run.iter().map(|(own, _)| (own.ln_value - top).exp()));
            cells.extend(run);
            log_lik += record.count * top;
        }
        if log_lik.is_finite()
            && (rows.each(&known).next().is_some() || known.iter().any(|&own| own > 0.0))
        {
            log_lik += rows.maximise(&known, &mut shares);
        }
        shares.resize(known.len(), 0.0);
        Solved { log_lik, shares, entering, known, rows, cells }
    }

    pub(super) fn solved(&self, theta: &[f64]) -> Rc<Vec<Solved>> {
        let (place, last) = &mut *self.last.borrow_mut();
        if place != theta {
            let setting = self.setting(theta);
            let start = |index: usize| last.get(index).map_or(Vec::new(), |own| own.shares.clone());
            let each =
                (0..self.known.len()).map(|index| self.solve_lot(&setting, index, start(index)));
            (*place, *last) = (theta.to_vec(), Rc::new(each.collect()));
        }
        Rc::clone(last)
    }

    /// The derivatives of a log likelihood at one age.
    #[inline]
    fn slope(&self, setting: &Setting, age: usize, (slice, by_cv): (Slice, f64)) -> Slope {
        let (own, size) = (&setting.ages[age], self.model.curve.size());
        let mut slope =
            Slope::from(own.mean.slope) * (slice.shift / own.sd + slice.stretch * own.rate);
        (slope[size], slope[size + 1]) = (slice.stretch, by_cv);
        slope
    }

    /// A lot's score, and its information: expected for fish of known age, and for the rest the
    /// squares of their scores, less what the shares can absorb.
    fn derivatives(
        &self,
        setting: &Setting,
        lot: usize,
        solved: &Solved,
    ) -> (Slope, SMatrix<f64, WIDTH, WIDTH>) {
        let (mut score, mut information) = (Slope::zeros(), SMatrix::<f64, WIDTH, WIDTH>::zeros());
        for (age, count, slice) in self.each_known(setting, lot, &solved.entering) {
            score += count * self.slope(setting, age, (slice, 0.0));
            for (shift, stretch) in [(1.0, 0.0), (0.0, std::f64::consts::SQRT_2)] {
                let side = self.slope(setting, age, (Slice { shift, stretch, ..slice }, 0.0));
                information.ger(count, &side, &side, 1.0);
            }
        }
        if solved.cells.is_empty() {
            return (score, information);
        }
        let (mut shared, mut slices) =
            (DMatrix::zeros(WIDTH, solved.shares.len()), solved.cells.iter());
        for (count, first, cells, whole) in solved.rows.each(&solved.shares) {
            let mut own = Slope::zeros();
            for ((age, cell), slice) in (first..).zip(cells).zip(&mut slices) {
                let chance = solved.shares[age] * cell / whole;
                if chance > 0.0 {
                    own += chance * self.slope(setting, age, *slice);
                }
            }
            score += count * own;
            information.ger(count, &own, &own, 1.0);
            (first..).zip(cells).for_each(|(age, cell)| {
                shared.column_mut(age).axpy(count * cell / whole, &own, 1.0)
            });
        }
        let free: Vec<usize> =
            (0..solved.shares.len()).filter(|&age| solved.shares[age] > 0.0).collect();
        let (shared, bend) =
            (shared.select_columns(&free), solved.rows.expand(&solved.known, &solved.shares).1);
        if let Some(absorbed) = solve(&bend, &free, shared.transpose()) {
            information -= shared * absorbed;
        }
        (score, information)
    }

    /// The coordinates that the plain likelihood has too.
    fn plain_part<'b, T>(&self, all: &'b [T]) -> &'b [T] {
        &all[..=self.model.curve.size()]
    }
}

impl Likelihood for Mixture<'_> {
    fn model(&self) -> Model<'_> {
        self.model
    }

    fn count(&self) -> f64 {
        self.lots.counts[usize::from(!self.latent.empirical)]
    }

    fn informative(&self) -> f64 {
        self.lots.counts[0]
    }

    fn eliminated(&self) -> usize {
        self.lots.lots.len() * self.lots.ages.len().saturating_sub(1)
    }

    fn coordinates(&self) -> Vec<Coordinate> {
        self.plain
            .coordinates()
            .into_iter()
            .chain(self.latent.readings.then(reading::coordinate))
            .collect()
    }

    fn misfit(&self, theta: &[f64]) -> f64 {
        let misfit = -self.solved(theta).iter().map(|lot| lot.log_lik).sum::<f64>();
        if misfit.is_finite() && !work::stopped() { misfit } else { f64::INFINITY }
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        let (setting, size) = (self.setting(theta), theta.len());
        *out = Quadratic::zeros(size);
        for (index, solved) in self.solved(theta).iter().enumerate() {
            let (score, information) = self.derivatives(&setting, index, solved);
            out.gradient -= score.rows(0, size);
            out.curvature += information.view((0, 0), (size, size));
        }
    }

    fn resolution(&self) -> f64 {
        1e-9 + 1e-13 * self.count()
    }

    fn trusts_expected(&self) -> bool {
        false
    }

    fn by_age(&self) -> Option<&dyn ByAge> {
        Some(self)
    }

    /// Only with known ages and no mixture is a likelihood cheap enough to scan.
    fn grid(&self) -> Vec<Vec<f64>> {
        if self.latent.empirical && !self.latent.readings { self.plain.grid() } else { Vec::new() }
    }

    fn scanned(&self) -> Option<&Classes> {
        self.plain.scanned()
    }

    fn start(&self, first: &[f64], ranges: &[Coordinate]) -> Vec<f64> {
        let mut theta =
            self.plain.start(&first[..self.model.curve.size()], self.plain_part(ranges));
        theta.extend(ranges.get(theta.len()).map(|range| range.clamp(0.1f64.ln())));
        theta
    }

    /// The plain fit's optima; and for the full likelihood, whose unaged lengths have modes that a
    /// curve can match to the wrong ages, those of the empirical one.
    fn hints(&self, searcher: &dyn Searcher, ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        let plain = searcher.optima(Model { latent: None, ..self.model });
        let mut hints: Vec<Vec<f64>> = plain.iter().map(|own| self.start(own, ranges)).collect();
        let curved = plain.first().and_then(|best| Coordinate::curved(ranges, best));
        hints.extend(curved.map(|own| self.start(&own, ranges)));
        if self.count() > self.informative() {
            let latent = Some(Latent { empirical: true, ..self.latent });
            hints.extend(searcher.optima(Model { latent, ..self.model }));
        }
        hints
    }

    fn weights_by_x(&self) -> Vec<(f64, f64)> {
        self.plain.weights_by_x()
    }

    fn shortage(&self, in_curve: usize, free: usize) -> Option<String> {
        let ages = self.lots.ages.len();
        let few =
            || format!("this curve needs {in_curve} different ages, and the data have {ages}");
        (ages < in_curve).then(few).or_else(|| self.plain.shortage(in_curve, free))
    }

    fn objection(&self, theta: &[f64], bounded: bool) -> Option<Objection> {
        self.plain.objection(self.plain_part(theta), bounded)
    }

    fn is_exact(&self, theta: &[f64]) -> bool {
        self.plain.is_exact(self.plain_part(theta))
    }
}

impl ByAge for Mixture<'_> {
    fn composition(&self, theta: &[f64]) -> Vec<AgeShare> {
        self.age_shares(theta)
    }

    fn place(&self, theta: &[f64], records: &[Record]) -> Vec<Placed> {
        self.placed(theta, records)
    }

    fn log_likelihoods(&self, theta: &[f64]) -> Vec<f64> {
        self.pointwise(theta)
    }

    fn redraw(&self, theta: Option<&[f64]>) -> Redraw {
        Redraw::new(self, theta)
    }
}
