//! Refitting to replicates, and the percentile and BCa intervals (Efron 1987) that follow.

use super::{Degeneracy, Resample, Resampler};
use crate::curve::Link;
use crate::likelihood::{Dataset, Model, Quantity, Tally};
use crate::numeric::{normal_cdf, normal_quantile, quantile, sorted};
use crate::search::{Atlas, Bound, Effort, Fit, Limits, Optimum, Precision, Problem};
use crate::search::{has_one_valley, is_clear, minimise, search, settle_to};

/// A fit, as something to repeat on other samples.
pub struct Bootstrap<'a> {
    model: Model<'a>,
    bounds: &'a [Bound],
    basins: Vec<Optimum>,
    quantities: Vec<Quantity>,
    estimates: Vec<f64>,
    resampler: &'a Resampler<'a>,
    tally: Tally,
    atlas: Atlas,
    /// If the fit is clearly determined, how far each coordinate can move and still be so.
    leeway: Option<Vec<f64>>,
    /// Whether that is little for every effect.
    sure_effects: bool,
}

/// One refit.
pub struct Replicate {
    /// The quantities, as reported.
    pub values: Vec<f64>,
    /// The maximum log-likelihood.
    pub log_lik: f64,
    /// The number of observations.
    pub count: f64,
    /// Whether no fish could follow the curve.
    pub degenerate: bool,
}

impl<'a> Bootstrap<'a> {
    /// Records `quantities` of `fit`, whose `model` outlives it, starting from its optima.
    pub fn new(
        (fit, model): (&Fit, Model<'a>),
        bounds: &'a [Bound],
        quantities: Vec<Quantity>,
        resampler: &'a Resampler<'a>,
    ) -> Self {
        let basins = fit.basins.clone();
        let tally = Tally::new(&resampler.singles, model.logs_y(), model.design.is_some());
        let spread =
            |index: usize| match (model.curve.size()..model.first_effect()).contains(&index) {
                true => f64::INFINITY,
                false => 2.5 * fit.covariance().of_coordinate(index).sqrt(),
            };
        let leeway = fit.is_clear().then(|| (0..model.dimension()).map(spread).collect());
        let sure_effects = (model.first_effect()..model.dimension()).all(|i| spread(i) < 1.0);
        let estimates =
            fit.report(quantities.iter().copied()).iter().map(|term| term.estimate).collect();
        Self {
            model,
            bounds,
            basins,
            quantities,
            estimates,
            resampler,
            tally,
            atlas: Atlas::of(&fit.problem),
            leeway,
            sure_effects,
        }
    }

    /// The fit to a replicate, or `None` if it cannot determine the curve.
    pub fn refit(&self, resample: Resample) -> Option<Replicate> {
        let data = match &resample {
            Resample::Picked(picks) => Dataset::picked(&self.tally, &self.resampler.singles, picks),
            Resample::Drawn(observations) => Dataset::listed(observations),
            Resample::Recorded(records) => Dataset::recorded(records),
        };
        let problem = Problem { atlas: self.atlas.clone(), ..Problem::on(self.model, &data) };
        let (problem, logs) = (Bound::apply(self.bounds, problem), self.model.logs_y());
        let determined =
            self.model.design.is_none_or(|own| own.is_determined_by(&data.cells(logs)));
        let enough = match self.model.is_indirect() {
            true => problem.likelihood.shortage(problem.free_in_curve(), problem.free()).is_none(),
            false => {
                data.has_distinct_x(logs, self.model.design.is_some(), problem.free_in_curve())
            }
        };
        if !determined || !enough {
            return None;
        }
        let near = (self.basins.len() == 1 && has_one_valley(&problem))
            .then(|| minimise(&problem, &self.basins[0].theta, Precision::REPLICATE))
            .flatten();
        let close = |near: &Optimum| {
            let moves =
                near.theta.iter().zip(&self.basins[0].theta).map(|(new, old)| (new - old).abs());
            near.converged
                && self
                    .leeway
                    .as_ref()
                    .is_some_and(|leeway| moves.zip(leeway).all(|(by, most)| by < *most))
        };
        let clear = |near: &Optimum| close(near) || is_clear(&problem, near, 0.5);
        let best = match near.filter(clear) {
            Some(near) => near,
            None => {
                let hints: Vec<Vec<f64>> =
                    self.basins.iter().map(|basin| basin.theta.clone()).collect();
                let found = search(&problem, &hints, Effort::Quick).into_iter().next()?;
                settle_to(&problem, found, Precision::FINE)
            }
        };
        let mut limits = Limits::of(&problem, &best.theta);
        if close(&best) && self.sure_effects {
            limits = limits.with_sure_effects();
        }
        let value = |(&quantity, original): (&Quantity, &f64)| {
            let value = limits.report(&problem, &best.theta, quantity).0;
            // A time of year is counted from the original one, across the new year if need be.
            let phase = self.model.scale(quantity).link == Link::Phase;
            if phase { value + (original - value).round() } else { value }
        };
        let values = self.quantities.iter().zip(&self.estimates).map(value).collect();
        let degenerate = Degeneracy::is_possible(&self.model)
            && Degeneracy::of(&self.model, data.by_x(logs), &best.theta).is_some();
        Some(Replicate {
            values,
            log_lik: -best.misfit,
            count: problem.likelihood.count(),
            degenerate,
        })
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
        let std_error =
            if endless { f64::INFINITY } else { (squares / (count - 1.0).max(0.0)).sqrt() };
        Self { std_error, limits, used: values.len() }
    }
}

fn acceleration(jackknife: &[f64]) -> f64 {
    let finite = || jackknife.iter().filter(|value| value.is_finite());
    let mean = finite().sum::<f64>() / finite().count() as f64;
    let moment = |power: i32| finite().map(|value| (mean - value).powi(power)).sum::<f64>();
    Some(moment(3) / (6.0 * moment(2).powf(1.5))).filter(|a| a.is_finite()).unwrap_or(0.0)
}
