//! What is reported of an optimum: its status, its terms, and notes in the user's words.

use super::problem::{LEAST_NOISE, LN_LARGEST};
use super::{Covariance, Degeneracy, Group, Limits, Model, Optimum, Problem, Quantity, edges};
use crate::curve::{Curve, Family};
use crate::dual::Dual;
use crate::inference::{Cutoff, Profile};
use crate::likelihood::{Classes, ErrorModel, Layout};
use crate::numeric::f_tail;
use crate::work;
use std::cell::OnceCell;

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

/// A model with its optimum.
pub struct Fit<'a> {
    /// What was minimised.
    pub problem: Problem<'a>,
    /// The data that a search scans.
    pub pilot: &'a Classes,
    /// The local optima, best first; never empty.
    pub basins: Vec<Optimum>,
    extremes: OnceCell<Vec<Optimum>>,
    covariance: OnceCell<Covariance>,
    clear: OnceCell<bool>,
}

/// A term as reported.
#[derive(Clone, Debug)]
pub struct TermEstimate {
    /// Its name.
    pub name: &'static str,
    /// Its value: the end of its domain at a limiting shape, NaN if the shape leaves it arbitrary.
    pub estimate: f64,
    /// NaN if fixed or at a limit; infinite if the data leave it undetermined.
    pub std_error: f64,
    /// Whether the user fixed it.
    pub fixed: bool,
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
    /// The residual sum of squares, on the scale of the response.
    pub squares: f64,
    /// The same about the mean.
    pub total_squares: f64,
    /// The same about the mean at each x, and the number of those means.
    pub pure_error: (f64, usize),
    /// Every term.
    pub terms: Vec<TermEstimate>,
    /// The local optima, best first.
    pub basins: Vec<Optimum>,
}

const NO_TREND: &str = "No trend with age: the curve fits no better than the mean length, so \
                        its terms mean little. Check the columns, or add younger fish.";

impl Problem<'_> {
    /// The residual degrees of freedom; infinite if sigma is known.
    pub fn df(&self) -> f64 {
        if self.fixes(Quantity::Sigma) {
            f64::INFINITY
        } else {
            self.data.count - self.free() as f64
        }
    }

    /// `n / (n - p)`: from the maximum likelihood variance to the unbiased one.
    pub fn inflation(&self) -> f64 {
        1.0 + self.free() as f64 / self.df()
    }
}

impl<'a> Fit<'a> {
    /// A problem with its local optima, best first.
    pub fn new(problem: Problem<'a>, pilot: &'a Classes, basins: Vec<Optimum>) -> Self {
        let (extremes, covariance, clear) = Default::default();
        Self { problem, pilot, basins, extremes, covariance, clear }
    }

    /// The inverse of the expected information at the optimum.
    pub fn covariance(&self) -> &Covariance {
        self.covariance.get_or_init(|| Covariance::expected(&self.problem, &self.best().theta))
    }

    /// Whether there is one optimum, so well determined that its profiles have one branch.
    pub fn is_clear(&self) -> bool {
        // The peak of a dome rises as it moves either way, so its profile can fold anywhere.
        let folds = self.problem.model.curve.info().family == Family::Recruitment;
        *self.clear.get_or_init(|| {
            self.basins.len() == 1 && !folds && edges::is_clear(&self.problem, self.best(), 0.08)
        })
    }

    /// The best fit at each limiting shape. One that is nearly as good as the optimum can lie in
    /// a valley of its own, which no path from the optimum would find.
    pub fn extremes(&self) -> &[Optimum] {
        self.extremes.get_or_init(|| edges::extremes(&self.problem, self.pilot, self.best()))
    }

    /// The global optimum.
    pub fn best(&self) -> &Optimum {
        &self.basins[0]
    }

    /// Whether the curve passes through every observation.
    pub fn is_exact(&self) -> bool {
        let (problem, theta) = (&self.problem, &self.best().theta);
        let sigma =
            problem.with_values(theta, |mu| problem.model.error.sigma(problem.data, mu, 0.0));
        sigma < 300.0 * LEAST_NOISE * problem.noise_unit && !problem.fixes(Quantity::Sigma)
    }

    /// Quantities as reported, with standard errors.
    pub fn report(&self, quantities: impl Iterator<Item = Quantity>) -> Vec<TermEstimate> {
        let (problem, theta) = (&self.problem, &self.best().theta);
        let (limits, exact) = (Limits::of(problem, theta), self.is_exact());
        let covariance = Covariance::standard(problem, theta);
        let describe = |quantity: Quantity| {
            let (estimate, at_limit) = limits.report(problem, theta, quantity);
            let link = problem.model.link(quantity, theta);
            let stretch =
                problem.model.scale(quantity).to_value(Dual::<1>::variable(link.value, 0)).slope[0];
            let std_error = covariance.variance(&link.slope).sqrt() * stretch;
            let std_error = problem.model.within_horizon(quantity, std_error);
            let known = !at_limit && !exact;
            let (name, fixed) = (problem.model.name(quantity), problem.fixes(quantity));
            TermEstimate {
                name,
                estimate,
                std_error: if known { std_error } else { f64::NAN },
                fixed,
            }
        };
        quantities.map(describe).collect()
    }

    /// Trouble at an optimum that has a likelihood: its status and notes.
    fn trouble(&self, group: &Group, estimate: &Estimate) -> (Status, Vec<String>) {
        let (problem, theta) = (&self.problem, &self.best().theta);
        let (model, limits) = (&problem.model, Limits::of(problem, theta));
        let growth = model.curve.info().family == Family::Growth;
        if limits.flat {
            return (Status::Boundary, vec![NO_TREND.into()]);
        }
        if let Some(found) = Degeneracy::of(problem, group.classes(false, Layout::ByX), theta) {
            let at_age = |age: f64| {
                let has_age =
                    |row: &usize| group.table.observation(*row).is_some_and(|o| o.x == age);
                let mut rows = group.table.each_row(group.rows).filter(has_age);
                rows.next().filter(|_| rows.next().is_none())
            };
            let notes =
                [Some(found.note(found.spike.and_then(at_age))), self.asymptote_note(estimate)];
            return (Status::Degenerate, notes.into_iter().flatten().collect());
        }
        let mut notes: Vec<String> = Vec::new();
        for edge in &limits.edges {
            if !notes.iter().any(|note| note == edge.note) {
                notes.push(edge.note.into());
            }
        }
        for bound in group.settings.bounds.iter().filter(|bound| bound.range[0] < bound.range[1]) {
            let Some(quantity) = bound.quantity(model) else { continue };
            let link = model.link(quantity, theta).value;
            let touches = |&end: &f64| (model.scale(quantity).to_link(end) - link).abs() < 1e-8;
            if let Some(end) = bound.range.into_iter().find(touches) {
                let term = &bound.term;
                notes.push(format!(
                    "{term} is at its bound, {end}. Widen the bound, or report it as fixed."
                ));
            }
        }
        let status = if notes.is_empty() { Status::Ok } else { Status::Boundary };
        let trend_df = problem.free_in_curve() as f64 - 1.0;
        let ratio = (estimate.total_squares / estimate.squares - 1.0) * problem.df() / trend_df;
        if growth && problem.is_gaussian() && f_tail(ratio, trend_df, problem.df()) > 0.05 {
            notes.insert(0, NO_TREND.into());
        } else if growth && !notes.iter().any(|note| note.starts_with("No asymptote")) {
            notes.extend(self.asymptote_note(estimate));
        }
        (status, notes)
    }

    fn asymptote_note(&self, estimate: &Estimate) -> Option<String> {
        let model = &self.problem.model;
        let asymptote = estimate.terms.iter().find(|term| term.name == "Linf" && !term.fixed)?;
        if !asymptote.estimate.is_finite() {
            return Some(
                "No asymptote: this curve does not level off. Do not extrapolate; add older fish."
                    .into(),
            );
        }
        let critical = Cutoff::F.deviance(&self.problem, 0.95, 1);
        let open = (asymptote.std_error.is_nan()
            || asymptote.std_error > 0.03 * asymptote.estimate)
            && Profile::new(self, model.term("Linf")?).hasty().limit(1, critical).is_infinite();
        open.then(|| {
            format!(
                "Linf has no upper 95% limit: the data cannot be told from {}. Add older fish, or \
                 fix Linf from another study.",
                model.curve.info().without_asymptote
            )
        })
    }
}

impl Group<'_> {
    /// Why `model` cannot be fitted to this group, if it cannot.
    fn shortage(&self, model: Model) -> Option<String> {
        let (problem, xs) = (self.problem(model), self.classes(false, Layout::ByX).distinct_x());
        let (in_curve, noun) = (problem.free_in_curve(), model.curve.info().family.x_noun());
        // Heavy tails can ignore a third of the data, so the rest must outnumber the parameters.
        let spare = if model.error.info().gaussian { 0 } else { in_curve / 2 };
        let (needed, count) = (problem.free() + spare + 1, problem.data.count);
        let remedy = "Add data, fix a term or choose a simpler curve.";
        if xs.len() < in_curve {
            Some(format!("Needs {in_curve} distinct {noun}, and has {}. {remedy}", xs.len()))
        } else if count < needed as f64 {
            Some(format!("Needs {needed} observations, and has {count}. {remedy}"))
        } else {
            model.curve.objection(&xs).map(String::from)
        }
    }

    /// Fits one candidate.
    pub fn estimate(&self, curve: &'static dyn Curve, error: &'static dyn ErrorModel) -> Estimate {
        let mut estimate = Estimate {
            status: Status::TooFew,
            notes: Vec::new(),
            count: self.classes(false, Layout::ByX).count,
            free: curve.size(),
            log_lik: f64::NAN,
            squares: f64::NAN,
            total_squares: f64::NAN,
            pure_error: (f64::NAN, 0),
            terms: Vec::new(),
            basins: Vec::new(),
        };
        match self.fit(curve, error, &mut estimate) {
            Ok(()) => estimate,
            Err((status, note)) => Estimate { status, notes: vec![note], ..estimate },
        }
    }

    fn fit(
        &self,
        curve: &'static dyn Curve,
        error: &'static dyn ErrorModel,
        out: &mut Estimate,
    ) -> Result<(), (Status, String)> {
        let empty = "Every row of this group was left out, or is zero. Look for missing values.";
        let model =
            Model { curve, error, frame: self.frame().ok_or((Status::TooFew, empty.into()))? };
        out.free = self.problem(model).free();
        if let Some(note) = self.shortage(model).or_else(|| work::stopped().then(String::new)) {
            return Err((Status::TooFew, note));
        }
        let attainable = self.settings.bounds.iter().all(|bound| bound.is_attainable(&model));
        let fit = self.restore(model, if attainable { self.optima(model) } else { Vec::new() });
        if fit.basins.is_empty() {
            let note = if self.settings.bounds.is_empty() {
                "No curve of this kind has a likelihood on these data. Look for extreme values."
            } else {
                "No curve of this kind fits within the fixed values and bounds. Relax them."
            };
            return Err((Status::Failed, note.into()));
        }
        let (problem, best) = (&fit.problem, fit.best());
        // Constraints are met to rounding, which can leave a curve that is held at zero just above it.
        let youngest = self.classes(false, Layout::ByX).classes[0].mean;
        let vanishes = model.curve_at(&best.theta, model.frame.first) < 1e-6 * youngest;
        let proportional = error.info().logs || error.spread(2.0).0 != 1.0;
        if vanishes && proportional && problem.constraints.iter().any(|c| c.range[1] != LN_LARGEST)
        {
            let note = format!(
                "The fixed values or bounds make the curve zero at {}, where this error allows no \
                 spread. Relax them, leave those rows out, or use normal error.",
                model.frame.first
            );
            return Err((Status::Failed, note));
        }
        let collapsed = model.noise(&best.theta)[0] < (1e-7 * problem.noise_unit).ln();
        if collapsed && !error.info().gaussian && !fit.is_exact() {
            let note = "Too many equal values for heavy tails: the likelihood has no maximum. Use normal error.";
            return Err((Status::TooFew, note.into()));
        }
        out.squares =
            problem.with_values(&best.theta, |mu| problem.data.squares_about(mu.iter().copied()));
        out.total_squares = problem.data.total_squares();
        let by_x = &self.classes(error.info().logs, Layout::ByX).classes;
        out.pure_error = (by_x.iter().map(|class| class.squares).sum(), by_x.len());
        out.terms = fit.report(model.terms());
        if fit.is_exact() {
            out.status = Status::Exact;
            out.notes.push(
                "The curve passes through every point, so there is no likelihood and no interval. \
                 Fit the measurements, not values read from a curve."
                    .into(),
            );
            if Limits::of(problem, &best.theta).flat {
                out.notes.insert(0, NO_TREND.into());
            }
        } else {
            out.log_lik = -best.misfit;
            (out.status, out.notes) = fit.trouble(self, out);
        }
        out.basins = fit.basins;
        Ok(())
    }
}
