//! Refitting to replicates, and the percentile and BCa intervals (Efron 1987) that follow.

use crate::fit::{Bound, Effort, Limits, Model, Optimum, Precision, Problem, Quantity};
use crate::fit::{ROUGH_CLASSES, is_clear, minimise, search, settle};
use crate::likelihood::{Classes, Layout, Sample};
use crate::numeric::{normal_cdf, normal_quantile, quantile, sorted};

/// A fit, as something to repeat on other samples.
pub struct Bootstrap<'a> {
    /// The model, in the frame of the original data.
    pub model: Model,
    /// The user's bounds.
    pub bounds: &'a [Bound],
    /// The original optima, as starts.
    pub basins: &'a [Optimum],
    /// What to record.
    pub quantities: Vec<Quantity>,
}

/// One refit.
pub struct Replicate {
    /// The quantities, as reported.
    pub values: Vec<f64>,
    /// The maximum log-likelihood.
    pub log_lik: f64,
    /// The number of observations.
    pub count: f64,
}

impl Bootstrap<'_> {
    /// The fit to `sample`, or `None` if the sample cannot determine the curve.
    pub fn refit(&self, sample: &Sample) -> Option<Replicate> {
        let error = self.model.error.info();
        let by_x = Classes::collapse(sample, error.logs, Layout::ByX);
        let own = (error.layout != Layout::ByX)
            .then(|| Classes::collapse(sample, error.logs, error.layout));
        let problem =
            Bound::apply(self.bounds, Problem::new(self.model, own.as_ref().unwrap_or(&by_x)));
        if by_x.distinct_x().len() < problem.free_in_curve() {
            return None;
        }
        let near = minimise(&problem, &self.basins[0].theta, Precision::FINE);
        let best = match near.filter(|near| self.basins.len() == 1 && is_clear(&problem, near)) {
            Some(near) => near,
            None => {
                let hints: Vec<Vec<f64>> =
                    self.basins.iter().map(|basin| basin.theta.clone()).collect();
                let thinned = by_x.thinned(ROUGH_CLASSES);
                let found =
                    search(&problem, thinned.as_ref().unwrap_or(&by_x), &hints, Effort::Quick);
                settle(&problem, found.into_iter().next()?)
            }
        };
        let limits = Limits::of(&problem, &best.theta);
        let values =
            self.quantities.iter().map(|&q| limits.report(&problem, &best.theta, q).0).collect();
        Some(Replicate { values, log_lik: -best.misfit, count: by_x.count })
    }
}

/// The bootstrap distribution of one quantity.
pub struct Summary {
    /// The standard deviation of the replicates; infinite if any of them is.
    pub std_error: f64,
    /// The interval.
    pub limits: [f64; 2],
    /// The replicates in which the quantity has a value.
    pub used: usize,
}

impl Summary {
    /// The percentile interval, or with `jackknife` values the BCa interval.
    pub fn new(estimate: f64, replicates: &[f64], jackknife: Option<&[f64]>, level: f64) -> Self {
        let values = sorted(replicates.iter().copied());
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let endless = values.iter().any(|value| value.is_infinite());
        let mut tails = [0.5 * (1.0 - level), 0.5 * (1.0 + level)];
        if let Some(jackknife) = jackknife {
            let rank = values.partition_point(|&v| v < estimate)
                + values.partition_point(|&v| v <= estimate);
            let bias = normal_quantile((0.5 * rank as f64).max(0.5).min(count - 0.5) / count);
            let acceleration = acceleration(jackknife);
            tails = tails.map(|tail| {
                let z = bias + normal_quantile(tail);
                normal_cdf(bias + z / (1.0 - acceleration * z).max(1e-9))
            });
        }
        // The order statistic (B + 1) p, as in Davison and Hinkley (1997).
        let limits =
            tails.map(|tail| quantile(&values, ((count + 1.0) * tail - 1.0) / (count - 1.0)));
        let std_error = if endless { f64::INFINITY } else { (squares / (count - 1.0)).sqrt() };
        Self { std_error, limits, used: values.len() }
    }
}

fn acceleration(jackknife: &[f64]) -> f64 {
    let finite = || jackknife.iter().filter(|value| value.is_finite());
    let mean = finite().sum::<f64>() / finite().count() as f64;
    let moment = |power: i32| finite().map(|value| (mean - value).powi(power)).sum::<f64>();
    Some(moment(3) / (6.0 * moment(2).powf(1.5))).filter(|a| a.is_finite()).unwrap_or(0.0)
}
