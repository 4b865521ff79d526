//! The marginal likelihood: each level's, integrated over its effects.

use super::Levels;
use super::batch::{Detail, Part};
use super::conditional::{Conditional, conditionals};
use super::height::Form;
use super::table::Setting;
use super::terms::END;
use crate::curve::Coordinate;
use crate::likelihood::design::{Shifter, Spot, in_effects};
use crate::likelihood::{Classes, Dataset, ErrorModel, Likelihood, Model, Objection, Quadratic};
use crate::likelihood::{Quantity, Searcher, Sloped, Squares, Whose};
use crate::work;
use nalgebra::DMatrix;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// Sigma, as a share of the curve, that is as good as zero.
const LEAST_NOISE: f64 = 1e-5;
/// The nodes in an evaluation that repay the start of a thread.
const THREAD_NODES: usize = 4000;

/// What a likelihood with random effects can say of its levels.
pub trait ByLevel {
    /// Their codes, in order.
    fn codes(&self) -> Vec<u32>;
    /// Their number.
    fn size(&self) -> usize;
    /// The effects of one, if the data have it.
    fn conditional(&self, theta: &[f64], code: u32) -> Option<Conditional>;
    /// The log-likelihood of each, in order of code and without the data's constant.
    fn log_likelihoods(&self, theta: &[f64]) -> Vec<f64>;
    /// The variance of a quantity's link that comes from not knowing its level's effects.
    fn unexplained(&self, quantity: Quantity, theta: &[f64]) -> f64;
    /// The derivatives of the information on the curve and the covariates, in log sigma and then in
    /// each spread.
    fn sensitivities(&self, theta: &[f64]) -> Vec<DMatrix<f64>>;
}

/// The misfit at a place, with its derivatives.
struct Known {
    theta: Vec<f64>,
    misfit: f64,
    local: Quadratic,
}

/// The effects that have been found so far at a place.
#[derive(Default)]
struct Modes {
    theta: Vec<f64>,
    found: FxHashMap<u32, Option<Conditional>>,
}

pub struct Marginal<'a> {
    pub(super) model: Model<'a>,
    error: &'static dyn ErrorModel,
    levels: &'a Levels,
    data: &'a Dataset<'a>,
    /// The likelihood with no random effects.
    simple: Rc<dyn Likelihood + 'a>,
    /// The derivatives cost little beside the value, and are nearly always asked for next.
    last: RefCell<Option<Rc<Known>>>,
    modes: RefCell<Modes>,
}

impl<'a> Marginal<'a> {
    pub fn new(model: Model<'a>, error: &'static dyn ErrorModel, data: &'a Dataset<'a>) -> Self {
        let (levels, simple) =
            (data.levels(error.info().logs), model.without_random().likelihood(data));
        let (last, modes) = Default::default();
        Self { model, error, levels, data, simple, last, modes }
    }

    fn setting(&self, theta: &[f64]) -> Setting<'a> {
        Setting::new(self.model, Form::of(self.error), theta)
    }

    /// The sums over all levels, and the misfit.
    fn total(&self, setting: &Setting, detail: Detail) -> (Part, f64) {
        let (batches, places) = (&self.levels.batches, (0..setting.shifter.places()).collect());
        let nodes = self.levels.size * 30usize.pow(self.model.shapes_varying() as u32);
        let mut total = Part::new(places, detail, self.model.spreads());
        let job = |index: usize| Part::of(setting, &batches[index], detail);
        work::split(nodes > THREAD_NODES, batches.len(), job)
            .into_iter()
            .for_each(|own| total.absorb(own));
        let misfit = total.misfits.iter().sum::<f64>() - self.levels.constant;
        let whole = total.misfits.len() == self.levels.size && misfit.is_finite();
        (total, if whole { misfit } else { f64::INFINITY })
    }

    fn known(&self, theta: &[f64]) -> Rc<Known> {
        if let Some(last) = self.last.borrow().as_ref().filter(|last| last.theta == theta) {
            return Rc::clone(last);
        }
        let setting = self.setting(theta);
        let (total, misfit) = self.total(&setting, Detail::Information);
        let local = Quadratic {
            gradient: setting.shifter.turned(total.gradient).into(),
            curvature: setting.shifter.turned_matrix(total.information),
        };
        let known = Rc::new(Known { theta: theta.to_vec(), misfit, local });
        self.last.replace(Some(Rc::clone(&known)));
        known
    }

    /// The coordinates without the spreads.
    fn without_spreads<T: Copy>(&self, all: &[T]) -> Vec<T> {
        [&all[..self.model.first_spread()], &all[self.model.first_effect()..]].concat()
    }

    /// A quantity's link at a level's effects, and its derivatives in them.
    fn at_effects(
        &self,
        quantity: Quantity,
        theta: &[f64],
        effects: [f64; 2],
    ) -> (Sloped, [f64; 2]) {
        let (shifter, cell) = (Shifter::new(self.model, theta), quantity.place.cell());
        let (value, local) = shifter.local(quantity.measure, Spot { cell, effects });
        let link = |slope: Vec<f64>| {
            Sloped { value, slope }.map(|raw| self.model.scale(quantity).standardise(raw))
        };
        let by_effects = link(in_effects(&local).into()).slope;
        (link(shifter.slope(&local, cell)), [by_effects[0], by_effects[1]])
    }

    fn own_effects(&self, quantity: Quantity, theta: &[f64]) -> Option<Conditional> {
        let Whose::Level(code) = quantity.whose else { return None };
        self.conditional(theta, code).filter(|_| self.model.is_known(quantity))
    }
}

impl Likelihood for Marginal<'_> {
    fn model(&self) -> Model<'_> {
        self.model
    }

    fn count(&self) -> f64 {
        self.levels.count
    }

    fn coordinates(&self) -> Vec<Coordinate> {
        let least = (LEAST_NOISE * self.error.sigma_unit(&self.model.frame)).ln();
        let sigma = Coordinate {
            range: [least, f64::INFINITY],
            edges: [Some(END), None],
            ..Coordinate::FREE
        };
        self.model
            .coordinates([sigma].into_iter().chain(self.model.spread_coordinates(self.count())))
    }

    fn misfit(&self, theta: &[f64]) -> f64 {
        self.total(&self.setting(theta), Detail::Value).1
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        out.clone_from(&self.known(theta).local);
    }

    fn gradient(&self, theta: &[f64], out: &mut [f64]) -> f64 {
        let setting = self.setting(theta);
        let (total, misfit) = self.total(&setting, Detail::Gradient);
        out.copy_from_slice(&setting.shifter.turned(total.gradient));
        misfit
    }

    fn settle(&self, theta: &mut [f64], ranges: &[Coordinate]) -> f64 {
        let mut best = self.known(theta);
        for leap in self.leaps(theta, &best.local, ranges) {
            best = Some(self.known(&leap)).filter(|own| own.misfit < best.misfit).unwrap_or(best);
        }
        theta.copy_from_slice(&best.theta);
        self.last.replace(Some(Rc::clone(&best)));
        best.misfit
    }

    fn resolution(&self) -> f64 {
        1e-9 * self.levels.size as f64
    }

    fn trusts_expected(&self) -> bool {
        false
    }

    fn by_level(&self) -> Option<&dyn ByLevel> {
        Some(self)
    }

    fn link(&self, quantity: Quantity, theta: &[f64]) -> Sloped {
        let Some(own) = self.own_effects(quantity, theta) else {
            return self.model.link(quantity, theta);
        };
        let (link, by_effects) = self.at_effects(quantity, theta, own.values());
        let mut link = self.model.with_lift(quantity.measure, theta, link);
        for (effect, by) in own.effects.iter().zip(by_effects) {
            link.slope.iter_mut().zip(&effect.slope).for_each(|(total, own)| *total += by * own);
        }
        link
    }

    fn grid(&self) -> Vec<Vec<f64>> {
        if self.model.shapes_varying() == 0 { self.simple.grid() } else { Vec::new() }
    }

    fn scanned(&self) -> Option<&Classes> {
        self.simple.scanned()
    }

    fn start(&self, first: &[f64], ranges: &[Coordinate]) -> Vec<f64> {
        let simple =
            self.simple.start(&first[..self.model.curve.size()], &self.without_spreads(ranges));
        self.start_from(&simple, 0.0, ranges)
    }

    fn hints(&self, searcher: &dyn Searcher, ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        self.starts(searcher, ranges)
    }

    fn variants(&self, theta: &[f64], ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        let correlations = if self.model.spreads() == 3 { &[-0.9, 0.9][..] } else { &[0.0] };
        correlations
            .iter()
            .map(|&own| self.start_from(&self.without_spreads(theta), own, ranges))
            .collect()
    }

    fn rough(&self) -> Option<Rc<dyn Likelihood + '_>> {
        let logs = self.error.info().logs;
        let levels = self.data.rough_levels(logs).filter(|own| own.size < self.levels.size)?;
        Some(Rc::new(Marginal { levels, ..Marginal::new(self.model, self.error, self.data) }))
    }

    fn weights_by_x(&self) -> Vec<(f64, f64)> {
        self.simple.weights_by_x()
    }

    fn shortage(&self, in_curve: usize, free: usize) -> Option<String> {
        let (needed, size) = (self.model.least_levels(), self.levels.size);
        let few = || format!("these random effects need {needed} groups, and the data have {size}");
        (size < needed).then(few).or_else(|| self.simple.shortage(in_curve, free))
    }

    fn objection(&self, theta: &[f64], bounded: bool) -> Option<Objection> {
        self.simple.objection(&self.without_spreads(theta), bounded)
    }

    fn squares(&self, theta: &[f64]) -> Option<Squares> {
        self.simple.squares(&self.without_spreads(theta))
    }

    fn is_exact(&self, theta: &[f64]) -> bool {
        self.simple.is_exact(&self.without_spreads(theta))
    }
}

impl ByLevel for Marginal<'_> {
    fn codes(&self) -> Vec<u32> {
        let mut codes: Vec<u32> = self.levels.codes().collect();
        codes.sort_unstable();
        codes
    }

    fn size(&self) -> usize {
        self.levels.size
    }

    fn conditional(&self, theta: &[f64], code: u32) -> Option<Conditional> {
        let ((batch, level), modes) = (self.levels.find(code)?, &mut *self.modes.borrow_mut());
        if modes.theta != theta {
            *modes = Modes { theta: theta.to_vec(), ..Modes::default() };
        }
        if !modes.found.contains_key(&code) {
            // Whoever asks for many levels will ask for the rest, and a batch shares its table.
            let wanted =
                if modes.found.len() < 8 { std::slice::from_ref(level) } else { &batch.levels };
            let found = conditionals(&self.setting(theta), batch, wanted);
            modes.found.extend(wanted.iter().map(|level| level.code).zip(found));
        }
        modes.found.get(&code)?.clone()
    }

    fn log_likelihoods(&self, theta: &[f64]) -> Vec<f64> {
        let misfits = self.total(&self.setting(theta), Detail::Value).0.misfits;
        let mut each: Vec<(u32, f64)> = self.levels.codes().zip(misfits).collect();
        each.sort_by_key(|(code, _)| *code);
        each.into_iter().map(|(_, misfit)| -misfit).collect()
    }

    fn unexplained(&self, quantity: Quantity, theta: &[f64]) -> f64 {
        match (quantity.whose, self.own_effects(quantity, theta)) {
            (Whose::Typical | Whose::Mean, _) => 0.0,
            (_, Some(own)) => own.variance(self.at_effects(quantity, theta, own.values()).1),
            (_, None) => {
                let slopes = self.at_effects(quantity, theta, [0.0; 2]).1;
                self.model
                    .spread(theta)
                    .factor()
                    .tr_mul(&nalgebra::Vector2::from(slopes))
                    .norm_squared()
            }
        }
    }

    fn sensitivities(&self, theta: &[f64]) -> Vec<DMatrix<f64>> {
        let (setting, model) = (self.setting(theta), &self.model);
        let Part { mut information, sensitivities, .. } =
            self.total(&setting, Detail::Sensitivities).0;
        let (first, count) = (model.curve.size(), model.first_effect() - model.curve.size());
        information.view_mut((first, first), (count, count)).fill(0.0);
        // Doubling sigma and every standard deviation quarters the information.
        let scaled = sensitivities.iter().take(model.varying());
        let by_sigma = scaled.fold(-2.0 * information, |total, own| total - own);
        [by_sigma]
            .into_iter()
            .chain(sensitivities)
            .map(|own| setting.shifter.turned_matrix(own))
            .collect()
    }
}
