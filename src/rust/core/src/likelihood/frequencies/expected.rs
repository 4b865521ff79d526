//! What a fitted mixture expects of each sample, and how far the samples depart from it.

use super::cohorts::Stock;
use super::mixture::{Mixture, PRECISION, Solved};
use crate::likelihood::Observation;
use nalgebra::{DMatrix, DVector};

/// What a mixture expects of some rows.
pub struct Expected {
    /// Each row's share of its sample.
    pub shares: Vec<f64>,
    /// The count of each row.
    pub counts: Vec<f64>,
    /// Pearson's statistic over its degrees of freedom.
    pub dispersion: f64,
    /// The share of the catch in cohorts that stand two standard deviations clear of the next.
    pub distinct: f64,
}

impl Mixture<'_> {
    /// Each date's share in each class.
    fn shares(&self, at: &Solved) -> Vec<DVector<f64>> {
        at.catches
            .iter()
            .map(|own| Self::caught(&at.strengths, own)[1].map(|share| self.with_strays(share)))
            .collect()
    }

    /// Pearson's statistic over its degrees of freedom. Neighbouring classes are joined until they
    /// expect a few fish, so that one stray fish does not decide it.
    pub(super) fn pearson(&self, at: &Solved) -> f64 {
        let (mut statistic, mut df) = (0.0, -(at.theta.len() as f64));
        for ((shares, counts), total) in
            self.shares(at).iter().zip(&self.series.counts).zip(&self.series.totals)
        {
            let mut bins = vec![[0.0; 2]];
            let mut left = *total;
            for (share, count) in shares.iter().zip(counts) {
                let last = bins.len() - 1;
                bins[last] = [bins[last][0] + count, bins[last][1] + share * total];
                left -= share * total;
                if bins[last][1] >= 5.0 && left >= 5.0 {
                    bins.push([0.0; 2]);
                }
            }
            statistic += bins.iter().map(|[seen, mean]| (seen - mean).powi(2) / mean).sum::<f64>();
            df += bins.len() as f64 - 1.0;
        }
        // A year class uses a degree of freedom as far as the data, and not the penalty, set it.
        let information = self.local(at, 0, |_, _, _| {}).curvature;
        let free = information
            .try_inverse()
            .map_or(0.0, |own| own.nrows() as f64 - PRECISION * own.trace());
        statistic / (df - free).max(1.0)
    }

    /// The share of the catch in cohorts that stand clear of the next older one.
    fn distinct(&self, at: &Solved) -> f64 {
        let stock = Stock::new(self.kind, &self.model, &at.theta);
        let of_date = |(date, own @ (first, catch)): (usize, &(usize, DMatrix<f64>))| -> f64 {
            let ([numbers, _], cohorts) = (
                Self::caught(&at.strengths, own),
                stock.cohorts(self.series.dates[date], catch.ncols()),
            );
            let pairs = cohorts.windows(2).take_while(|pair| pair[1].year < pair[0].year);
            let clear =
                pairs.filter(|pair| pair[1].mean - pair[0].mean > pair[0].spread + pair[1].spread);
            let columns = clear.map(|pair| (pair[0].year - at.base) as usize - first);
            columns.map(|year| numbers[year] * catch.column(year).sum()).sum::<f64>()
                * self.series.totals[date]
        };
        at.catches.iter().enumerate().map(of_date).sum::<f64>() / self.series.count()
    }

    /// What `theta` expects of `rows`, which are those of the series.
    pub fn expected(&self, theta: &[f64], rows: &[Observation]) -> Option<Expected> {
        self.with_solved(theta, |at| {
            let all = self.shares(at);
            let each = rows.iter().map(|one| self.series.place(one));
            let (shares, counts) = each
                .map(|(date, class)| {
                    (all[date][class], all[date][class] * self.series.totals[date])
                })
                .unzip();
            Expected { shares, counts, dispersion: self.pearson(at), distinct: self.distinct(at) }
        })
    }
}
