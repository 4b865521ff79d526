//! One group's data and the optima found on it so far.

use super::{Bound, Effort, Fit, Optimum, Problem, bands, edges, search};
use crate::curve::{Curve, Frame, Nested, curve_named};
use crate::likelihood::{
    Covariates, Dataset, Design, Frequencies, Kind, Latent, Likelihood, Model, Random, Searcher,
    Tagging,
};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// What a call asks of every group.
#[derive(Default)]
pub struct Settings {
    /// Fixed and bounded terms.
    pub bounds: Vec<Bound>,
    /// One more place to start from.
    pub start: Vec<Bound>,
    /// Schnute's reference ages; for ELEFAN, its window.
    pub tau: Option<[f64; 2]>,
    /// The covariates.
    pub covariates: Option<Covariates>,
    /// The parameters that vary at random.
    pub random: Option<Random>,
    /// What is hidden of the ages.
    pub latent: Option<Latent>,
    /// What is asked of tag returns, if the data are those.
    pub tagging: Option<Tagging>,
    /// The mixture that is asked for, if the data are length frequencies.
    pub frequencies: Option<Frequencies>,
}

/// A curve, a kind, whether it has covariates, the parameters that vary at random, and what is
/// hidden of the ages.
type Candidate = (&'static str, &'static str, bool, [Option<usize>; 2], Option<Latent>);

/// A group. Nested curves are fitted once, and when first needed.
pub struct Group<'a> {
    /// What the call asks.
    pub settings: &'a Settings,
    /// Its observations.
    pub data: Dataset<'a>,
    frame: OnceCell<Option<Frame>>,
    basis: OnceCell<Option<Result<Vec<f64>, String>>>,
    found: RefCell<Vec<(Candidate, Vec<Optimum>)>>,
}

const REMEDY: &str = "Add data, choose a curve with fewer parameters, or fix one at a known value.";

impl<'a> Group<'a> {
    /// The group with these observations.
    pub fn new(data: Dataset<'a>, settings: &'a Settings) -> Self {
        let (frame, basis, found) = Default::default();
        Self { settings, data, frame, basis, found }
    }

    /// The same group, seen in a frame that it shares with others.
    pub fn in_frame(self, frame: Frame) -> Self {
        Self { frame: Some(frame).into(), ..self }
    }

    /// The extent of the data, if there is any above zero.
    pub fn frame(&self) -> Option<Frame> {
        *self.frame.get_or_init(|| {
            if let Some(tagging) = &self.settings.tagging {
                return tagging.frame(&self.data, self.settings.tau);
            }
            if self.settings.frequencies.is_some() {
                return Frequencies::frame(&self.data, self.settings.tau);
            }
            let by_x = self.data.by_x(false);
            let size = by_x.classes.iter().map(|class| class.mean).fold(0.0, f64::max);
            let read = self.settings.latent.filter(|latent| latent.readings);
            let xs = || {
                read.map_or_else(|| by_x.distinct_x(), |own| self.data.ages(&own.strata).to_vec())
            };
            (size > 0.0).then(|| Frame::new(&xs(), size, self.settings.tau))
        })
    }

    /// The coordinates of the covariates' effects, if there are any. The error is the name of an
    /// effect that these data cannot tell from the others.
    pub fn basis(&self) -> Option<Result<&[f64], &str>> {
        let find = |own: &Covariates| own.basis(&self.data.cells(false)).map_err(String::from);
        let basis = self.basis.get_or_init(|| self.settings.covariates.as_ref().map(find));
        basis.as_ref().map(|basis| basis.as_deref().map_err(String::as_str))
    }

    /// A candidate for these data. The error is a sentence for the user.
    pub fn model(
        &self,
        curve: &'static dyn Curve,
        kind: &'static dyn Kind,
    ) -> Result<Model<'_>, String> {
        let frame = self.frame().ok_or(curve.info().family.empty_note())?;
        let basis = self.basis().transpose().map_err(|effect| {
            format!(
                "Not fitted: in this group, the effect {effect} cannot be told from the others. The \
                 covariate has one value here, or its first level is missing. Leave out the group \
                 or that covariate, or make a level that every group has the first."
            )
        })?;
        let given = self.settings.covariates.as_ref().zip(basis);
        let design = given.and_then(|(covariates, basis)| Design::new(covariates, basis));
        Ok(Model {
            curve,
            kind,
            frame,
            design,
            random: self.settings.random.as_ref(),
            latent: self.settings.latent,
        })
    }

    /// The likelihood of `model` on this group, within the user's bounds.
    pub fn problem<'b>(&'b self, model: Model<'b>) -> Problem<'b> {
        Bound::apply(&self.settings.bounds, Problem::on(model, &self.data))
    }

    /// Why `problem` cannot be fitted to this group, if it cannot.
    pub fn shortage(&self, problem: &Problem) -> Option<String> {
        let (curve, xs) = (problem.model.curve, self.data.by_x(false).distinct_x());
        let (needed, noun) = (problem.free_in_curve(), curve.info().family.x_noun());
        let lack = if xs.len() < needed && !problem.model.is_indirect() {
            Some(format!(
                "this curve needs {needed} different {noun}, and the data have {}",
                xs.len()
            ))
        } else {
            problem.likelihood.shortage(needed, problem.free())
        };
        let levels = problem.likelihood.by_level().map(|levels| levels.size());
        let few = levels.is_some_and(|size| size < problem.model.least_levels());
        let remedy = match (few, self.settings.tagging) {
            (true, _) => "Add groups, or fit these without random effects.",
            (_, Some(_)) => "Add fish, or fit a method with fewer parameters.",
            _ if self.settings.frequencies.is_some() => "Add fish, or use narrower classes.",
            _ => REMEDY,
        };
        let lack = lack.map(|lack| format!("Not fitted: {lack}. {remedy}"));
        lack.or_else(|| curve.objection(&xs).map(String::from))
    }

    /// A model at its global optimum; `None` if no curve within the bounds has a likelihood.
    pub fn fit<'b>(&'b self, model: Model<'b>) -> Option<Fit<'b>> {
        let attainable = self.settings.bounds.iter().all(|bound| bound.is_attainable(&model));
        let basins = Some(attainable.then(|| self.basins(model))?).filter(|own| !own.is_empty())?;
        Some(Fit::new(self.problem(model), basins))
    }

    /// The local optima of `model`, best first. Nested models are always fitted first and used
    /// as starts, so the result does not depend on which other models were asked for.
    pub fn basins(&self, model: Model) -> Vec<Optimum> {
        let candidate = (
            model.curve.info().name,
            model.kind.name(),
            model.design.is_some(),
            model.random_slots(),
            model.latent,
        );
        if let Some((_, known)) = self.found.borrow().iter().find(|(own, _)| *own == candidate) {
            return known.clone();
        }
        let problem = self.problem(model);
        let (hints, bands) = (self.hints(&problem), problem.likelihood.bands(&problem.coordinates));
        let mut basins = match bands.is_empty() {
            true => search(&problem, &hints, Effort::Full),
            false => bands::search(&problem, &bands, &hints),
        };
        if let Some(best) = basins.first_mut() {
            *best = edges::settle(&problem, best.clone());
        }
        self.found.borrow_mut().push((candidate, basins.clone()));
        basins
    }

    fn hints(&self, problem: &Problem) -> Vec<Vec<f64>> {
        let model = problem.model;
        let extend = |name: &&str| {
            let nested = Model { curve: curve_named(name)?, ..model };
            let best = nested.slots().and_then(|_| self.basins(nested).into_iter().next())?;
            let Model { curve, frame, .. } = &nested;
            let own = model.curve.extend(&Nested { curve: *curve, theta: &best.theta, frame })?;
            Some(problem.clamp(&[&own, &best.theta[curve.size()..]].concat()))
        };
        let mut hints: Vec<Vec<f64>> =
            model.curve.info().nested.iter().filter_map(extend).collect();
        hints.extend(problem.likelihood.hints(self, &problem.coordinates));
        if model.design.is_some() && model.random.is_none() {
            let pooled = self.optima(model.pooled());
            hints.extend(pooled.first().map_or(Vec::new(), |best| self.cell_starts(problem, best)));
            hints.extend(pooled.iter().map(|theta| problem.clamp(theta)));
        }
        if self.settings.start.iter().any(|start| start.quantity(&model).is_some()) {
            let there = Bound::constrain(&self.settings.start, problem.clone());
            let found = match there.likelihood.bands(&there.coordinates).as_slice() {
                [] => search(&there, &hints, Effort::Quick).into_iter().next(),
                all => bands::roughly(&there, all, &hints),
            };
            hints.extend(found.map(|optimum| optimum.theta));
        }
        hints
    }
}

impl Searcher for Group<'_> {
    fn optima(&self, model: Model) -> Vec<Vec<f64>> {
        self.basins(model).into_iter().map(|optimum| optimum.theta).collect()
    }

    fn quick(&self, likelihood: Rc<dyn Likelihood + '_>) -> Option<Vec<f64>> {
        let problem = Problem::new(likelihood.model(), Rc::clone(&likelihood));
        let found = search(&Bound::apply(&self.settings.bounds, problem), &[], Effort::Quick);
        Some(found.into_iter().next()?.theta)
    }
}
