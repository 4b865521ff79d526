//! Normal error with first-order autoregressive noise: years `d` apart correlate by `rho^d`, so
//! gaps need no special case. Sigma is the marginal standard deviation, as in `nlme::gls()`.

use super::{Classes, ErrorInfo, ErrorModel, Extra, Layout, Pulls};
use crate::curve::{Coordinate, Edge, Scale, Term};
use crate::numeric::HALF_LN_TAU;

/// The model on either scale of the response.
pub struct Ar1(pub &'static ErrorInfo);

const WANDERING: Edge = Edge::new(
    "Recruitment drifts away from the curve over the years instead of varying about it, so do not \
     report rho or the curve's height. Look for a lasting change in productivity, and fit the \
     periods separately.",
    &[],
);

pub const INFO: ErrorInfo = ErrorInfo {
    name: "normal_ar1",
    layout: Layout::Series,
    extra: Some(Extra {
        term: Term::new("rho", |_| Scale::between(-1.0, 1.0)),
        coordinate: Coordinate::new([-0.9999, 0.9999], WANDERING, WANDERING),
        start: 0.3,
        neutral: 0.0,
    }),
    start_from: Some("normal"),
    ..ErrorInfo::BASE
};

#[allow(non_upper_case_globals)]
pub const NormalAr1: Ar1 = Ar1(&INFO);

/// Each class's index, that of the one before, and their correlation with its derivative in `rho`.
fn steps(data: &Classes, rho: f64) -> impl Iterator<Item = (usize, usize, f64, f64)> {
    (0..data.classes.len()).map(move |now| {
        let before = now.saturating_sub(1);
        let gap = (data.classes[now].year - data.classes[before].year) as i32;
        let (phi, rate) = (rho.powi(gap), f64::from(gap) * rho.powi(gap - 1));
        if now == 0 { (0, 0, 0.0, 0.0) } else { (now, before, phi, rate) }
    })
}

impl ErrorModel for Ar1 {
    fn info(&self) -> &'static ErrorInfo {
        self.0
    }

    fn correlation(&self, gap: f64, rho: f64) -> f64 {
        rho.powi(gap as i32)
    }

    fn sigma(&self, data: &Classes, mu: &[f64], rho: f64) -> f64 {
        let residual = |i: usize| data.classes[i].mean - mu[i];
        let squares = steps(data, rho).map(|(now, before, phi, _)| {
            (residual(now) - phi * residual(before)).powi(2) / (1.0 - phi * phi)
        });
        (squares.sum::<f64>() / data.count).sqrt()
    }

    fn misfit(&self, data: &Classes, mu: &[f64], [ln_sigma, rho]: [f64; 2]) -> f64 {
        let shrinkage: f64 = steps(data, rho).map(|(_, _, phi, _)| (-phi * phi).ln_1p()).sum();
        let ratio = self.sigma(data, mu, rho) * (-ln_sigma).exp();
        data.count * (HALF_LN_TAU + ln_sigma + 0.5 * ratio * ratio) + 0.5 * shrinkage
    }

    fn slope(&self, data: &Classes, mu: &[f64], [ln_sigma, rho]: [f64; 2], out: &mut Pulls) {
        let residual = |i: usize| data.classes[i].mean - mu[i];
        for (now, before, phi, rate) in steps(data, rho) {
            let kept = 1.0 - phi * phi;
            let precision = (-2.0 * ln_sigma).exp() / kept;
            let innovation = residual(now) - phi * residual(before);
            let surprise = 1.0 - precision * innovation * innovation;
            // The derivative in rho of the log standard deviation of the innovation.
            let narrowing = -phi * rate / kept;
            out.each[now].by_mean -= precision * innovation;
            out.each[before].by_mean += precision * innovation * phi;
            (out.each[now].information, out.each[now].carried) = (precision, phi);
            out.add_noise(
                [surprise, surprise * narrowing - precision * innovation * rate * residual(before)],
                [2.0, 2.0 * narrowing, rate * rate / kept + 2.0 * narrowing * narrowing],
            );
        }
    }
}
