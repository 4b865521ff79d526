//! The age composition of a fit with hidden ages, and its uncertainty.

use crate::numeric::normal_quantile;
use crate::search::Fit;

/// One age's share of the measured fish.
pub struct Share {
    /// The age.
    pub age: f64,
    /// Its share.
    pub estimate: f64,
    /// Its standard error, with that of the curve.
    pub std_error: f64,
    /// Wilson's interval, for as many fish as a simple sample would need to give that error. It is
    /// no wider than that of the real sample, with the normal interval of the error added.
    pub limits: [f64; 2],
}

/// Wilson's (1927) interval for a `share` of `count` fish.
fn wilson(share: f64, count: f64, z: f64) -> [f64; 2] {
    let pull = z * z / count;
    let half = (pull * share * (1.0 - share) + 0.25 * pull * pull).sqrt();
    [-half, half].map(|by| ((share + 0.5 * pull + by) / (1.0 + pull)).clamp(0.0, 1.0))
}

/// The share of each age; none if the ages are not hidden.
pub fn composition(fit: &Fit, level: f64) -> Vec<Share> {
    let (likelihood, theta) = (&fit.problem.likelihood, &fit.best().theta);
    let Some(ages) = likelihood.by_age() else { return Vec::new() };
    let slopes = |index: usize| {
        let step = (0.01 * fit.covariance().of_coordinate(index).sqrt()).clamp(1e-7, 1e-3);
        let [before, after] = [-step, step].map(|by| {
            let mut moved = theta.clone();
            moved[index] += by;
            ages.composition(&moved)
        });
        let change = after.iter().zip(before).map(|(after, before)| after.share - before.share);
        change.map(|own| own / (2.0 * step)).collect::<Vec<f64>>()
    };
    let slopes: Vec<Vec<f64>> = (0..theta.len()).map(slopes).collect();
    let z = normal_quantile(0.5 + 0.5 * level);
    let describe = |(index, own): (usize, crate::likelihood::AgeShare)| {
        let slope: Vec<f64> = slopes.iter().map(|all| all[index]).collect();
        let by_curve =
            fit.standard().times(&slope).iter().zip(&slope).map(|(a, b)| a * b).sum::<f64>();
        let (share, variance) = (own.share, own.variance + by_curve);
        let [lower, upper] = wilson(share, share * (1.0 - share) / variance, z);
        // A share near zero keeps its error, so its sample seems to shrink to no fish at all.
        let (plain, error) = (wilson(share, likelihood.informative(), z), z * variance.sqrt());
        let limits = match share > 0.0 {
            true => [lower.max(plain[0] - error), upper.min(plain[1] + error)],
            false => plain,
        };
        Share {
            age: own.age,
            estimate: share,
            std_error: if share > 0.0 { variance.sqrt() } else { f64::NAN },
            limits,
        }
    };
    ages.composition(theta).into_iter().enumerate().map(describe).collect()
}
