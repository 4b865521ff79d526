//! The uncertainty of one level's curve. No profile can give it, since a level's effects are not
//! among the coordinates.

use super::{Cutoff, Method, interval};
use crate::likelihood::{ErrorModel, Measure, Quantity, Whose, standard_pairs};
use crate::numeric::{normal_cdf, normal_quantile, quantile, root, sorted};
use crate::search::{Degrees, Fit, TermEstimate};

/// One random effect of one level.
pub struct Effect {
    /// The level's code.
    pub level: u32,
    /// Which of the effects it is.
    pub index: usize,
    /// Its most likely value.
    pub estimate: f64,
    /// Its standard error, with the uncertainty of the typical curve and of the spreads.
    pub std_error: f64,
}

/// Every effect of every level.
pub fn effects(fit: &Fit) -> Vec<Effect> {
    let (model, theta) = (&fit.problem.model, &fit.best().theta);
    let Some(levels) = fit.problem.likelihood.by_level() else { return Vec::new() };
    let of_level = |level: u32| {
        let own = levels.conditional(theta, level);
        (0..model.varying()).map(move |index| {
            let [estimate, variance] = own.as_ref().map_or([f64::NAN; 2], |own| {
                let shared = fit.standard().variance(&own.effects[index].slope);
                [own.effects[index].value, own.covariance[(index, index)] + shared]
            });
            Effect { level, index, estimate, std_error: variance.sqrt() }
        })
    };
    levels.codes().into_iter().take_while(|_| !crate::work::stopped()).flat_map(of_level).collect()
}

/// Whether a quantity is of a level that the fit has seen.
pub(super) fn is_seen(fit: &Fit, quantity: Quantity) -> bool {
    let (Whose::Level(code), Some(levels)) = (quantity.whose, fit.problem.likelihood.by_level())
    else {
        return false;
    };
    levels.conditional(&fit.best().theta, code).is_some()
}

/// The limits of one level's quantity. If it has been seen, they are symmetric on the link scale.
pub(super) fn of_level(
    fit: &Fit,
    (quantity, term): (Quantity, &TermEstimate),
    method: Method,
    level: f64,
    cutoff: Cutoff,
) -> [f64; 2] {
    if !is_seen(fit, quantity) {
        return of_new_level(fit, (quantity, term), None, (method, level, cutoff));
    }
    let (scale, link) =
        (fit.problem.model.scale(quantity), fit.problem.link(quantity, &fit.best().theta));
    let multiple = cutoff.multiple(Degrees::of(&fit.problem), level);
    if matches!(quantity.measure, Measure::At(_)) && !fit.problem.model.curve.positive() {
        return [-multiple, multiple].map(|by| term.estimate + by * term.std_error);
    }
    let half = multiple * fit.link_error(quantity, &link);
    [-half, half].map(|by| scale.to_value(link.value + by))
}

/// The limits for a level that is yet to be seen, or with `error` for one of its observations. On
/// each side, the spread of the levels and the uncertainty of the typical one add in quadrature.
pub(super) fn of_new_level(
    fit: &Fit,
    (quantity, term): (Quantity, &TermEstimate),
    error: Option<&dyn ErrorModel>,
    (method, level, cutoff): (Method, f64, Cutoff),
) -> [f64; 2] {
    let (model, theta) = (&fit.problem.model, &fit.best().theta);
    let (typical, tails) =
        (Quantity { whose: Whose::Typical, ..quantity }, [0.5 - 0.5 * level, 0.5 + 0.5 * level]);
    let logs =
        error.map_or(model.scale(quantity).domain == [0.0, f64::INFINITY], |own| own.info().logs);
    let scaled = |value: f64| if logs { value.max(0.0).ln() } else { value };
    let (spread, varied) = (model.spread(theta), model.varied(theta, typical));
    let all = sorted(standard_pairs().iter().map(|&z| scaled(varied(spread.effects(z)))));
    let ends = tails.map(|tail| match error {
        None => quantile(&all, (tail * all.len() as f64 - 0.5) / (all.len() as f64 - 1.0)),
        Some(error) => {
            with_noise(&all, |mu| model.own(theta)[0].exp() * error.spread(mu).0.abs(), tail)
        }
    });
    let known =
        interval(fit, (typical, &fit.report([typical].into_iter())[0]), method, level, cutoff);
    let stretch = cutoff.multiple(fit.degrees(typical), level) / normal_quantile(tails[1]);
    let centre = scaled(term.estimate);
    [0, 1].map(|side| {
        let half = (stretch * (ends[side] - centre)).hypot(scaled(known[side]) - centre);
        let end = centre + [-half, half][side];
        if !centre.is_finite() {
            known[side]
        } else if logs {
            end.exp()
        } else {
            end
        }
    })
}

/// The quantile `p` of normal noise about each of the sorted `means`.
fn with_noise(means: &[f64], noise: impl Fn(f64) -> f64, p: f64) -> f64 {
    let centre = quantile(means, 0.5);
    let unit = noise(centre).hypot(quantile(means, 0.75) - centre);
    let gap = |at: f64| {
        let below =
            means.iter().map(|&mu| normal_cdf((centre + unit * at.sinh() - mu) / noise(mu)));
        below.sum::<f64>() / means.len() as f64 - p
    };
    root(gap, -8.0, 8.0, 1e-7).map_or(f64::NAN, |at| centre + unit * at.sinh())
}
