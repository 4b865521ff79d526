//! What is reported of an optimum: its status, its terms, and notes in the user's words.

use super::notes;
use crate::curve::Curve;
use crate::likelihood::{Kind, Measure, Objection, Squares};
use crate::search::{Fit, Group, Optimum, TermEstimate};
use crate::work;

/// How a fit ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    /// At an interior optimum.
    Ok,
    /// At a bound or a limiting shape.
    Boundary,
    /// With no residual variation.
    Exact,
    /// Not tried, or not determined, for want of data.
    TooFew,
    /// With no valid curve.
    Failed,
    /// At a curve that no fish could follow.
    Degenerate,
}

impl Status {
    /// Its name in R.
    pub fn name(self) -> &'static str {
        ["ok", "boundary", "exact", "too_few", "failed", "degenerate"][self as usize]
    }
}

/// One row of the Akaike table.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// How the fit ended.
    pub status: Status,
    /// Sentences for the user.
    pub notes: Vec<String>,
    /// The number of observations.
    pub count: f64,
    /// The number of estimated parameters other than sigma.
    pub free: usize,
    /// The maximum log-likelihood of y.
    pub log_lik: f64,
    /// How well the curve fits.
    pub squares: Option<Squares>,
    /// Every term.
    pub terms: Vec<TermEstimate>,
    /// The local optima, best first.
    pub basins: Vec<Optimum>,
}

impl Estimate {
    /// Fits one candidate. `lone_row` gives the row of the only fish at an age, for the notes.
    pub fn new(
        group: &Group,
        (curve, kind): (&'static dyn Curve, &'static dyn Kind),
        lone_row: &dyn Fn(f64) -> Option<usize>,
    ) -> Self {
        let mut estimate = Self {
            status: Status::TooFew,
            notes: Vec::new(),
            count: kind.count(&group.data),
            free: curve.size(),
            log_lik: f64::NAN,
            squares: None,
            terms: Vec::new(),
            basins: Vec::new(),
        };
        match estimate.find(group, curve, kind) {
            Ok(fit) => estimate.describe(group, fit, lone_row),
            Err(Objection::TooFew(note)) => Self { notes: vec![note], ..estimate },
            Err(Objection::Degenerate(note)) => {
                Self { status: Status::Degenerate, notes: vec![note], ..estimate }
            }
            Err(Objection::Failed(note)) => {
                Self { status: Status::Failed, notes: vec![note], ..estimate }
            }
        }
    }

    fn find<'a>(
        &mut self,
        group: &'a Group,
        curve: &'static dyn Curve,
        kind: &'static dyn Kind,
    ) -> Result<Fit<'a>, Objection> {
        let model = group.model(curve, kind).map_err(Objection::TooFew)?;
        let problem = group.problem(model);
        self.free = problem.free() + problem.likelihood.eliminated();
        if model.latent.is_some() {
            self.count = problem.likelihood.count();
        }
        if let Some(note) = group.shortage(&problem).or_else(|| work::stopped().then(String::new)) {
            return Err(Objection::TooFew(note));
        }
        let bounded = !group.settings.bounds.is_empty();
        let note = if bounded { notes::OUT_OF_BOUNDS } else { notes::NO_CURVE };
        let fit = group.fit(model).ok_or(Objection::Failed(note.into()))?;
        // Tags are degenerate only through a sigma that is free to fall.
        let is_known = || model.kind.tags().is_some() && !problem.estimates_sigma();
        if let Some(objection) = problem
            .likelihood
            .objection(&fit.best().theta, problem.is_bounded())
            .filter(|_| !is_known())
        {
            return Err(objection);
        }
        // Effects of zero are the fit without covariates, unless some effect is held elsewhere.
        let pooled = model.design.and_then(|_| group.basins(model.pooled()).into_iter().next());
        let free = problem
            .constraints
            .iter()
            .all(|own| !matches!(own.quantity.measure, Measure::Effect(_)));
        if free && pooled.is_some_and(|pooled| pooled.misfit < fit.best().misfit - 0.01) {
            return Err(Objection::Failed(notes::BEYOND_EFFECTS.into()));
        }
        Ok(fit)
    }

    fn describe(
        mut self,
        group: &Group,
        fit: Fit,
        lone_row: &dyn Fn(f64) -> Option<usize>,
    ) -> Self {
        let (problem, best) = (&fit.problem, fit.best());
        self.squares = problem.likelihood.squares(&best.theta);
        self.terms = fit.report(problem.model.terms());
        if !fit.is_exact() {
            self.log_lik = -best.misfit;
        }
        (self.status, self.notes) = notes::trouble(group, &fit, &self, lone_row);
        Self { basins: fit.basins, ..self }
    }
}
