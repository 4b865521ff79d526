//! A problem with its optima, and the quantities there.

use super::degrees::Sensitivity;
use super::{Covariance, Limits, Objective, Optimum, Problem, edges};
use crate::curve::Family;
use crate::dual::Dual;
use crate::likelihood::{Quantity, Sloped};
use std::cell::OnceCell;

/// A model with its optimum.
pub struct Fit<'a> {
    /// What was minimised.
    pub problem: Problem<'a>,
    /// The local optima, best first; never empty.
    pub basins: Vec<Optimum>,
    extremes: OnceCell<Vec<Optimum>>,
    covariance: OnceCell<Covariance>,
    standard: OnceCell<Covariance>,
    pub(super) sensitivity: OnceCell<Sensitivity>,
    clear: OnceCell<bool>,
}

/// A term as reported.
#[derive(Clone, Debug)]
pub struct TermEstimate {
    /// Its name.
    pub name: String,
    /// Its value: the end of its domain at a limiting shape, NaN if the shape leaves it arbitrary.
    pub estimate: f64,
    /// NaN if fixed or at a limit; infinite if the data leave it undetermined.
    pub std_error: f64,
    /// Whether the user fixed it.
    pub fixed: bool,
}

impl<'a> Fit<'a> {
    /// A problem with its local optima, best first.
    pub fn new(problem: Problem<'a>, basins: Vec<Optimum>) -> Self {
        let (extremes, covariance, standard, sensitivity, clear) = Default::default();
        Self { problem, basins, extremes, covariance, standard, sensitivity, clear }
    }

    /// The same, from the coordinates of each optimum, end to end.
    pub fn restore(problem: Problem<'a>, optima: &[f64]) -> Self {
        let basin = |stored: &[f64]| {
            let mut theta = stored.to_vec();
            Optimum { misfit: problem.value(&mut theta), theta, converged: true }
        };
        let basins = optima.chunks_exact(problem.coordinates.len()).map(basin).collect();
        Self::new(problem, basins)
    }

    /// The inverse of the expected information at the optimum.
    pub fn covariance(&self) -> &Covariance {
        self.covariance.get_or_init(|| Covariance::expected(&self.problem, &self.best().theta))
    }

    /// The covariance behind standard errors.
    pub fn standard(&self) -> &Covariance {
        self.standard.get_or_init(|| Covariance::standard(&self.problem, &self.best().theta))
    }

    /// The standard error of a quantity's link, with that of its level's effects.
    pub fn link_error(&self, quantity: Quantity, link: &Sloped) -> f64 {
        let levels = self.problem.likelihood.by_level();
        let own = levels.map_or(0.0, |levels| levels.unexplained(quantity, &self.best().theta));
        (self.standard().variance(&link.slope) + own).sqrt()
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
        self.extremes.get_or_init(|| edges::extremes(&self.problem, self.best()))
    }

    /// The global optimum.
    pub fn best(&self) -> &Optimum {
        &self.basins[0]
    }

    /// Whether the curve passes through every observation.
    pub fn is_exact(&self) -> bool {
        let known = self.problem.model.sigma().is_some_and(|sigma| self.problem.fixes(sigma));
        !known && self.problem.likelihood.is_exact(&self.best().theta)
    }

    /// Quantities as reported, with standard errors.
    pub fn report(&self, quantities: impl Iterator<Item = Quantity>) -> Vec<TermEstimate> {
        let (problem, theta) = (&self.problem, &self.best().theta);
        let (limits, exact) = (Limits::of(problem, theta), self.is_exact());
        let describe = |quantity: Quantity| {
            let (estimate, at_limit) = limits.report(problem, theta, quantity);
            let link = problem.link(quantity, theta);
            let stretch =
                problem.model.scale(quantity).to_value(Dual::<1>::variable(link.value, 0)).slope[0];
            let std_error = self.link_error(quantity, &link) * stretch;
            let std_error = problem.model.within_horizon(quantity, std_error);
            let known = !at_limit && !exact && !limits.edges.iter().any(|edge| edge.abrupt);
            let (name, fixed) = (problem.model.name(quantity).into(), problem.fixes(quantity));
            TermEstimate {
                name,
                estimate,
                std_error: if known { std_error } else { f64::NAN },
                fixed,
            }
        };
        quantities.map(describe).collect()
    }
}
