//! Confidence intervals from the likelihood.

use super::individual::of_level;
use super::{Cutoff, Profile};
use crate::curve::Link;
use crate::likelihood::{Measure, Quantity};
use crate::search::{Constraint, Fit, TermEstimate};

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
    if fit.is_exact() || !model.is_known(quantity) {
        return [f64::NAN; 2];
    }
    // No time gives no growth, and a cohort is born with no length, whatever the parameters.
    let certain = match quantity.measure {
        Measure::Increment { years, .. } => years == 0.0,
        Measure::At(age) => age == 0.0 && model.kind.frequencies().is_some(),
        _ => false,
    };
    if term.fixed || certain {
        return [term.estimate; 2];
    }
    let limits = |mut profile: Profile| {
        let critical = cutoff.deviance(fit.degrees(quantity), level, 1);
        [0, 1].map(|side| profile.limit(side, critical))
    };
    match method {
        _ if quantity.is_individual() => of_level(fit, (quantity, term), method, level, cutoff),
        Method::Profile => limits(Profile::new(fit, quantity)),
        Method::Band => limits(Profile::new(fit, quantity).hasty()),
        Method::Wald => {
            let half = cutoff.multiple(fit.degrees(quantity), level) * term.std_error;
            let (scale, at) = (model.scale(quantity), term.estimate);
            // A chance is symmetric in its log odds, and so stays between 0 and 1.
            let odds = |by: f64| scale.to_value(scale.to_link(at) + by / (at * (1.0 - at)));
            [-half, half].map(|by| if scale.link == Link::Logit { odds(by) } else { at + by })
        }
        Method::Conditional if !model.is_parameter(quantity) => [f64::NAN; 2],
        Method::Conditional => {
            let others = model
                .parameters()
                .filter(|&other| other != quantity && Some(other) != model.sigma());
            let held = others.fold(problem.clone(), |held, other| {
                held.and(Constraint::fixing(other, model.link(other, &fit.best().theta).value))
            });
            let held = Fit::new(held, vec![fit.best().clone()]);
            limits(Profile::new(&held, quantity).hasty())
        }
    }
}
