//! A fit's view of each row of the user's data.

use super::{Group, Model};
use crate::likelihood::{Observation, Observed, Sample};

/// One row under one fit.
pub struct Residual {
    /// The row of the table.
    pub row: usize,
    /// The curve there.
    pub fitted: f64,
    /// The residual over its standard deviation; NaN for a fish when only means have a variance.
    pub standardised: f64,
    /// The weight that the error model gives it, relative to a row on the curve.
    pub weight: f64,
}

impl Model {
    /// An observation's residual from the response `mu`, in units of its own standard deviation.
    pub fn standardised(&self, theta: &[f64], one: &Observation, mu: f64) -> f64 {
        let spread = self.noise(theta)[0].exp() * self.error.spread(mu).0;
        (self.to_response(one.y) - mu) * one.precision.sqrt() / spread
    }
}

impl Group<'_> {
    /// The residual of every complete row.
    pub fn residuals(&self, model: &Model, theta: &[f64]) -> Vec<Residual> {
        let (table, rows) = (self.table, self.rows);
        let precision = |one: &Observation| match (table.observed, self.sample(model.error)) {
            (Observed::Means | Observed::InverseVariance, Sample::Listed(means)) => {
                let mean = means.get(means.partition_point(|mean| mean.x < one.x));
                mean.filter(|mean| (mean.x, mean.y) == (one.x, one.y))
                    .map_or(f64::NAN, |mean| mean.precision)
            }
            // Identical fish, as in an age-length key, each have the spread of one.
            (Observed::Individuals, _) if one.squares == 0.0 => 1.0,
            _ => one.count,
        };
        let describe = |row: usize| {
            let one = table.observation(row)?;
            let mu = model.response(theta, one.x);
            let standardised =
                model.standardised(theta, &Observation { precision: precision(&one), ..one }, mu);
            let weight = model.error.weight(standardised, model.noise(theta)[1]);
            Some(Residual { row, fitted: model.to_y(mu), standardised, weight })
        };
        table.each_row(rows).filter_map(describe).collect()
    }
}
