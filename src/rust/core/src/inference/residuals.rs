//! A fit's view of each row of the user's data.

use crate::likelihood::{Model, Observation, Observed, Sample, Table};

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

/// The residual of every complete row among `rows`.
pub fn residuals(
    table: &Table,
    rows: Option<&[u32]>,
    model: &Model,
    theta: &[f64],
) -> Vec<Residual> {
    let (sample, _) = table.sample(rows, model.logs_y());
    let precision = |one: &Observation| match (table.observed, &sample) {
        (Observed::Means | Observed::InverseVariance, Sample::Listed(means)) => {
            let place = means.partition_point(|mean| (mean.cell, mean.x) < (one.cell, one.x));
            let mean = means.get(place).filter(|mean| (mean.x, mean.y) == (one.x, one.y));
            mean.map_or(f64::NAN, |mean| mean.precision)
        }
        // Identical fish, as in an age-length key, each have the spread of one.
        (Observed::Individuals, _) if one.squares == 0.0 && model.sigma().is_some() => 1.0,
        _ => one.count,
    };
    let describe = |(row, one, mu): (usize, Observation, f64)| {
        let one = Observation { precision: precision(&one), ..one };
        let own = model.kind.deviation(model.own(theta), &one, mu);
        let standardised = own.standardised * one.precision.sqrt();
        Residual { row, fitted: own.fitted, standardised, weight: own.weight }
    };
    model.along_rows(theta, table, rows).map(describe).collect()
}
