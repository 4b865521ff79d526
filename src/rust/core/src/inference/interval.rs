//! Confidence intervals from the likelihood.

use super::{Cutoff, Profile};
use crate::fit::{Constraint, Fit, Quantity, TermEstimate};
use crate::numeric::student_quantile;

/// How an interval is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// All other parameters are re-optimised.
    Profile,
    /// The same without the global check at each limit, for the many points of a band.
    Band,
    /// The estimate plus or minus a multiple of its standard error.
    Wald,
    /// All other parameters are held at their estimates. Too narrow, but often published.
    Conditional,
}

/// The limits of a quantity whose estimate is `term`; NaN where the method has none.
pub fn interval(
    fit: &Fit,
    (quantity, term): (Quantity, &TermEstimate),
    method: Method,
    level: f64,
    cutoff: Cutoff,
) -> [f64; 2] {
    let (problem, model) = (&fit.problem, &fit.problem.model);
    if fit.is_exact() {
        return [f64::NAN; 2];
    }
    if term.fixed {
        return [term.estimate; 2];
    }
    let limits = |mut profile: Profile| {
        let critical = cutoff.deviance(problem, level, 1);
        [0, 1].map(|side| profile.limit(side, critical))
    };
    match method {
        Method::Profile => limits(Profile::new(fit, quantity)),
        Method::Band => limits(Profile::new(fit, quantity).hasty()),
        Method::Wald => {
            let half = student_quantile(0.5 + 0.5 * level, cutoff.df(problem)) * term.std_error;
            [term.estimate - half, term.estimate + half]
        }
        Method::Conditional if !model.is_parameter(quantity) => [f64::NAN; 2],
        Method::Conditional => {
            let others =
                model.parameters().filter(|&other| other != quantity && other != Quantity::Sigma);
            let held = others.fold(problem.clone(), |held, other| {
                held.with(Constraint::fixing(other, model.link(other, &fit.best().theta).value))
            });
            let held = Fit::new(held, fit.pilot, vec![fit.best().clone()]);
            limits(Profile::new(&held, quantity).hasty())
        }
    }
}
