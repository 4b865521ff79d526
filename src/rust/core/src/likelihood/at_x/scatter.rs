//! The likelihood of collapsed observations that scatter about a curve.

use crate::curve::Coordinate;
use crate::likelihood::error::noise;
use crate::likelihood::means::{Means, Wanted};
use crate::likelihood::{Classes, Dataset, ErrorModel, Layout, Likelihood, Model, Objection};
use crate::likelihood::{Pulls, Quadratic, Searcher, Squares, kind_named};
use crate::work;
use std::cell::OnceCell;
use std::rc::Rc;

/// Noise below this share of the curve is rounding error.
const LEAST_NOISE: f64 = 1e-11;

pub struct Scatter<'a> {
    pub(super) model: Model<'a>,
    pub(super) error: &'static dyn ErrorModel,
    pub(super) data: &'a Classes,
    pub(super) means: Means<'a>,
    whole: &'a Dataset<'a>,
    /// The data that shapes are scanned on, once known.
    pilot: OnceCell<&'a Classes>,
    /// The sigma at which the noise is as large as the curve, given the precisions.
    noise_unit: f64,
}

impl<'a> Scatter<'a> {
    pub fn new(model: Model<'a>, error: &'static dyn ErrorModel, whole: &'a Dataset<'a>) -> Self {
        let data = whole.classes(error.info().logs, error.info().layout, model.design.is_some());
        let weight: f64 = data.classes.iter().map(|class| class.weight).sum();
        let noise_unit = error.sigma_unit(&model.frame) * (weight / data.count).sqrt();
        let means = Means::new(model, &data.points, &data.cells);
        Self { model, error, data, means, whole, pilot: OnceCell::new(), noise_unit }
    }

    /// The same on a stand-in for its data. One without covariates is also what is scanned.
    pub(super) fn on<'b>(&'b self, data: &'b Classes) -> Scatter<'b> {
        let means = Means::new(self.model, &data.points, &data.cells);
        let pilot = if self.model.design.is_none() { data.into() } else { OnceCell::new() };
        let Self { model, error, whole, noise_unit, .. } = *self;
        Scatter { model, error, data, means, whole, pilot, noise_unit }
    }

    /// The same curve and data under the error model that this one starts from.
    pub(super) fn simpler(&self) -> Option<Self> {
        let kind = kind_named(self.error.info().start_from?)?;
        Some(Self::new(Model { kind, ..self.model }, kind.error()?, self.whole))
    }

    fn pilot(&self) -> &'a Classes {
        self.pilot.get_or_init(|| self.whole.pilot(self.data.logs))
    }

    fn noise(&self, theta: &[f64]) -> [f64; 2] {
        noise(self.model.own(theta))
    }

    /// Whether sigma has a closed form.
    fn is_gaussian(&self) -> bool {
        self.error.info().gaussian && !self.data.truncated
    }

    /// With very many classes one evaluation is long work, and must heed an interrupt itself.
    fn abandoned(&self) -> bool {
        self.data.classes.len() > 10_000 && work::stopped()
    }

    fn misfit_at(&self, mu: &[f64], noise: [f64; 2]) -> f64 {
        let (error, data) = (self.error, self.data);
        let truncation = if data.truncated { data.truncation(error, mu, noise) } else { 0.0 };
        let misfit = error.misfit(data, mu, noise) + truncation - data.constant;
        if misfit.is_finite() { misfit } else { f64::INFINITY }
    }

    /// The misfit after moving sigma to the spread about the curve.
    fn with_sigma(&self, theta: &mut [f64], ranges: &[Coordinate]) -> f64 {
        let (size, [_, extra]) = (self.model.curve.size(), self.noise(theta));
        let misfit;
        (theta[size], misfit) = self.means.with_values(theta, |mu| {
            let ln_sigma = ranges[size].clamp(self.error.sigma(self.data, mu, extra).ln());
            (ln_sigma, self.misfit_at(mu, [ln_sigma, extra]))
        });
        misfit
    }

    fn pull(&self, mu: &[f64], noise: [f64; 2], out: &mut Pulls) {
        self.error.slope(self.data, mu, noise, out);
        if self.data.truncated {
            self.data.truncation_slope(self.error, mu, noise, out);
        }
    }

    /// A start from the curve and effects of `other`, a fit under the simpler error model.
    pub(super) fn start_from(
        &self,
        other: &[f64],
        extra: Option<f64>,
        ranges: &[Coordinate],
    ) -> Vec<f64> {
        let (size, effects) = (self.model.curve.size(), ranges.len() - self.model.first_effect());
        let usual = self.error.info().extra.as_ref().map(|own| extra.unwrap_or(own.start));
        let own = [0.0].into_iter().chain(usual);
        let given = &other[other.len().saturating_sub(effects).max(size)..];
        let first: Vec<f64> =
            other[..size].iter().copied().chain(own).chain(given.iter().copied()).collect();
        self.start(&first, ranges)
    }
}

impl Likelihood for Scatter<'_> {
    fn model(&self) -> Model<'_> {
        self.model
    }

    fn count(&self) -> f64 {
        self.data.count
    }

    fn coordinates(&self) -> Vec<Coordinate> {
        let range = [(LEAST_NOISE * self.noise_unit).ln(), f64::INFINITY];
        let extra = self.error.info().extra.as_ref().map(|extra| extra.coordinate);
        self.model.coordinates([Coordinate { range, ..Coordinate::FREE }].into_iter().chain(extra))
    }

    fn misfit(&self, theta: &[f64]) -> f64 {
        if self.abandoned() {
            return f64::INFINITY;
        }
        self.means.with_values(theta, |mu| self.misfit_at(mu, self.noise(theta)))
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        if !self.abandoned() {
            let pull = |mu: &[f64], pulls: &mut Pulls| self.pull(mu, self.noise(theta), pulls);
            self.means.differentiate(theta, pull, Wanted::Both(out));
        }
    }

    fn gradient(&self, theta: &[f64], out: &mut [f64]) -> f64 {
        let pull = |mu: &[f64], pulls: &mut Pulls| {
            self.pull(mu, self.noise(theta), pulls);
            self.misfit_at(mu, self.noise(theta))
        };
        self.means.differentiate(theta, pull, Wanted::Gradient(out))
    }

    fn settle(&self, theta: &mut [f64], ranges: &[Coordinate]) -> f64 {
        let closed = self.is_gaussian() && !self.abandoned();
        if closed { self.with_sigma(theta, ranges) } else { self.misfit(theta) }
    }

    fn best_sigma(&self, theta: &[f64]) -> Option<f64> {
        let sigma = |mu: &[f64]| self.error.sigma(self.data, mu, self.noise(theta)[1]);
        self.is_gaussian().then(|| self.means.with_values(theta, sigma))
    }

    fn trusts_expected(&self) -> bool {
        // Differences across a corner would say nothing.
        let kinked = || self.coordinates().iter().any(|coordinate| coordinate.kinked);
        self.is_gaussian() || (!self.data.truncated && kinked())
    }

    fn grid(&self) -> Vec<Vec<f64>> {
        self.model.curve.grid(&self.model.frame, &self.pilot().distinct_x())
    }

    fn scanned(&self) -> Option<&Classes> {
        Some(self.pilot())
    }

    fn start(&self, first: &[f64], ranges: &[Coordinate]) -> Vec<f64> {
        let extra = self.model.curve.size() + 1;
        let usual = |index: usize| match &self.error.info().extra {
            Some(own) if index == extra => own.start,
            _ => 0.0,
        };
        let value =
            |(i, own): (usize, &Coordinate)| own.clamp(first.get(i).copied().unwrap_or(usual(i)));
        let mut theta: Vec<f64> = ranges.iter().enumerate().map(value).collect();
        self.with_sigma(&mut theta, ranges);
        theta
    }

    fn hints(&self, searcher: &dyn Searcher, ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        let (Some(simpler), info) = (self.simpler(), self.error.info()) else { return Vec::new() };
        let mut hints = Vec::new();
        for optimum in searcher.optima(simpler.model).iter().take(2) {
            let mut start = self.start_from(optimum, None, ranges);
            hints.push(start.clone());
            if !info.gaussian {
                // A tight core with outliers is a basin of its own.
                start[self.model.curve.size()] -= 2.0;
                hints.push(start);
            }
            let neutral = info.extra.as_ref().map(|extra| extra.neutral);
            hints.extend(neutral.map(|extra| self.start_from(optimum, Some(extra), ranges)));
        }
        if !info.gaussian && self.model.design.is_none() {
            hints.extend(self.core_starts(&simpler, searcher, ranges));
        }
        hints
    }

    fn rough(&self) -> Option<Rc<dyn Likelihood + '_>> {
        let (layout, by_cell) = (self.error.info().layout, self.model.design.is_some());
        let is_whole = std::ptr::eq(self.data, self.whole.classes(self.data.logs, layout, by_cell));
        let data = self.whole.rough(self.data.logs, layout, by_cell).filter(|_| is_whole)?;
        Some(Rc::new(self.on(data)))
    }

    fn weights_by_x(&self) -> Vec<(f64, f64)> {
        let data = self.whole.by_x(self.data.logs);
        data.points
            .iter()
            .zip(&data.classes)
            .map(|(point, class)| (point.x, class.weight))
            .collect()
    }

    fn shortage(&self, in_curve: usize, free: usize) -> Option<String> {
        // Heavy tails can ignore a third of the data, so the rest must outnumber the parameters.
        let spare = if self.error.info().gaussian { 0 } else { in_curve / 2 };
        let (needed, count) = (free + spare + 1, self.data.count);
        (count < needed as f64)
            .then(|| format!("this curve needs {needed} observations, and the data have {count}"))
    }

    fn objection(&self, theta: &[f64], bounded: bool) -> Option<Objection> {
        let (model, info) = (&self.model, self.error.info());
        // Constraints are met to rounding, which can leave a curve that is held at zero just above it.
        let youngest = self.whole.by_x(false).classes[0].mean;
        let vanishes = model.curve_at(theta, model.frame.first) < 1e-6 * youngest;
        if vanishes && bounded && (info.logs || info.proportional) {
            return Some(Objection::Failed(format!(
                "Not fitted: the fixed values or limits force the curve to zero at {}, which this \
                 error model cannot allow where there are data. Loosen them, leave those rows out, \
                 or use normal error.",
                model.frame.first
            )));
        }
        let collapsed = self.noise(theta)[0] < (1e-7 * self.noise_unit).ln();
        (collapsed && !info.gaussian && !self.is_exact(theta)).then(|| {
            let note = "Not fitted: so many values are identical that Student error would treat \
                        all the others as outliers. Use normal error.";
            Objection::TooFew(note.into())
        })
    }

    fn is_exact(&self, theta: &[f64]) -> bool {
        let sigma = self.means.with_values(theta, |mu| self.error.sigma(self.data, mu, 0.0));
        sigma < 300.0 * LEAST_NOISE * self.noise_unit
    }

    fn squares(&self, theta: &[f64]) -> Option<Squares> {
        let residual = |mu: &[f64]| self.data.squares_about(mu.iter().copied());
        let by_x = self.whole.classes(self.data.logs, Layout::ByX, self.model.design.is_some());
        Some(Squares {
            residual: self.means.with_values(theta, residual),
            total: self.data.total_squares(),
            pure: by_x.classes.iter().map(|class| class.squares).sum(),
            classes: by_x.classes.len(),
        })
    }
}
