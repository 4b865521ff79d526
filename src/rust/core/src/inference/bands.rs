//! Prediction intervals: the uncertainty of the curve and the spread about it, together.
//!
//! On each side the two half-widths add in quadrature, on the scale of the response. That is the
//! exact interval for a linear model, and keeps the skew of a profile interval otherwise.

use super::{Cutoff, Method, interval};
use crate::fit::{Fit, Quantity, TermEstimate};
use crate::numeric::{normal_quantile, root, student_cdf, student_quantile};

/// The limits for one new observation at `x`, where the curve's estimate is `term`.
pub fn prediction(
    fit: &Fit,
    (x, term): (f64, &TermEstimate),
    method: Method,
    level: f64,
) -> [f64; 2] {
    let (problem, model) = (&fit.problem, &fit.problem.model);
    let (mu, [ln_sigma, extra]) =
        (model.to_response(term.estimate), model.noise(&fit.best().theta));
    if !mu.is_finite() {
        return [term.estimate; 2];
    }
    let p = 0.5 + 0.5 * level;
    let t = student_quantile(p, problem.df());
    let curve = if method == Method::Wald && model.error.info().logs {
        [-1.0, 1.0].map(|sign| mu + sign * t * term.std_error / term.estimate)
    } else {
        interval(fit, (Quantity::At(x), term), method, level, Cutoff::F)
            .map(|y| model.to_response(y))
    };
    let sigma = ln_sigma.exp() * problem.inflation().sqrt() * model.error.spread(mu).0.abs();
    let noise = sigma * model.error.quantile(p, extra) * t / normal_quantile(p);
    [mu - (mu - curve[0]).hypot(noise), mu + (curve[1] - mu).hypot(noise)]
        .map(|end| model.to_y(end))
}

/// The tail-area limits of a weighted mixture. Each member's distribution is a t on either side
/// of its estimate, scaled to pass through its own limits.
pub fn averaged_prediction(
    members: &[(&Fit, f64)],
    x: f64,
    method: Method,
    level: f64,
) -> [f64; 2] {
    let tail = 0.5 * (1.0 - level);
    let parts: Vec<(&Fit, f64, f64, [f64; 2], f64)> = members
        .iter()
        .filter(|(_, weight)| *weight > 1e-3 * tail)
        .map(|&(fit, weight)| {
            let term = &fit.report([Quantity::At(x)].into_iter())[0];
            let t = student_quantile(1.0 - tail, fit.problem.df());
            (fit, weight, term.estimate, prediction(fit, (x, term), method, level), t)
        })
        .collect();
    let total: f64 = parts.iter().map(|part| part.1).sum();
    let below = |y: f64| {
        let each = parts.iter().map(|&(fit, weight, estimate, limits, t)| {
            let response = |y: f64| fit.problem.model.to_response(y);
            let half = (response(limits[usize::from(y > estimate)]) - response(estimate)).abs();
            let z = t * (response(y) - response(estimate)) / half;
            weight
                * if z.is_nan() {
                    f64::from(y > estimate)
                } else {
                    student_cdf(z, fit.problem.df())
                }
        });
        each.sum::<f64>() / total
    };
    [0, 1].map(|side| {
        let own = || parts.iter().map(|part| part.3[side]);
        if own().any(f64::is_nan) {
            return f64::NAN;
        }
        let size = parts.first().map_or(1.0, |part| part.0.problem.model.frame.size);
        let place = |y: f64| (y / size).asinh().clamp(-40.0, 40.0);
        let (least, most) =
            (own().fold(f64::INFINITY, f64::min), own().fold(f64::NEG_INFINITY, f64::max));
        let gap = |at: f64| below(size * at.sinh()) - [tail, 1.0 - tail][side];
        root(gap, place(least), place(most), 1e-12)
            .map_or([least, most][side], |at| size * at.sinh())
    })
}
