//! What a fit says of the ages: their shares, and each fish's.

use super::kernel::{Setting, Slice};
use super::mixture::{Mixture, Solved};
use super::records::{Age, Lot, Record};
use super::shares::solve;
use crate::numeric::normal_quantile;
use nalgebra::{DMatrix, DVector};

/// One age's share of the measured fish.
pub struct AgeShare {
    /// The age.
    pub age: f64,
    /// Its share.
    pub share: f64,
    /// The variance of that, were the curve known.
    pub variance: f64,
}

/// What is likely of one fish.
#[derive(Clone, Copy)]
pub struct Placed {
    /// Its most likely age, given its length and any readings.
    pub age: f64,
    /// The chance of that age.
    pub chance: f64,
    /// Its length as a normal score, among fish with its readings that were picked to be aged.
    pub standardised: f64,
}

fn normalised(ln_values: impl Iterator<Item = f64>) -> Vec<f64> {
    let ln_values: Vec<f64> = ln_values.map(|own| own.max(f64::NEG_INFINITY)).collect();
    let top = ln_values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let total: f64 = ln_values.iter().map(|own| (own - top).exp()).sum();
    ln_values.iter().map(|own| (own - top).exp() / total).collect()
}

impl Mixture<'_> {
    /// A lot's shares among all its measured fish.
    pub(super) fn measured_shares(
        &self,
        setting: &Setting,
        lot: &Lot,
        solved: &Solved,
    ) -> Vec<f64> {
        let each = solved.shares.iter().zip(setting.retained(lot)).zip(&solved.entering);
        normalised(
            each.map(|((share, kept), entering)| share.ln() + kept.ln_value - entering.ln_value),
        )
    }

    pub(super) fn age_shares(&self, theta: &[f64]) -> Vec<AgeShare> {
        let (setting, size) = (self.setting(theta), self.lots.ages.len());
        let mut all: Vec<AgeShare> =
            self.lots.ages.iter().map(|&age| AgeShare { age, share: 0.0, variance: 0.0 }).collect();
        for (lot, solved) in self.lots.lots.iter().zip(self.solved(theta).iter()) {
            let weight = lot.classes.values().map(|own| own[1]).sum::<f64>() / self.lots.counts[1];
            let shares = self.measured_shares(&setting, lot, solved);
            let free: Vec<usize> = (0..size).filter(|&age| solved.shares[age] > 0.0).collect();
            let slope = |i: usize, age: usize| {
                (f64::from(free[i] == age) - shares[age]) * shares[free[i]] / solved.shares[free[i]]
            };
            let slopes = DMatrix::from_fn(free.len(), size, slope);
            let along =
                solve(&solved.rows.expand(&solved.known, &solved.shares).1, &free, slopes.clone());
            let variances = along.map_or(DVector::repeat(size, f64::NAN), |own| {
                own.component_mul(&slopes).row_sum_tr()
            });
            for ((total, share), variance) in all.iter_mut().zip(shares).zip(&variances) {
                total.share += weight * share;
                total.variance += weight * weight * variance;
            }
        }
        all
    }

    pub(super) fn placed(&self, theta: &[f64], records: &[Record]) -> Vec<Placed> {
        let (setting, solved) = (self.setting(theta), self.solved(theta));
        let rates: Vec<_> =
            self.lots.lots.iter().map(|lot| setting.rates(lot, &self.latent.strata)).collect();
        let place = |record: &Record| {
            let lot = self.lots.lots.iter().position(|lot| lot.limits == record.limits)?;
            let Solved { shares, entering, .. } = &solved[lot];
            let chances = normalised(
                setting
                    .row(record, entering)
                    .zip(shares)
                    .map(|((own, _), share)| own.ln_value + share.ln()),
            );
            let (age, chance) =
                chances.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
            let standardised = record
                .age
                .value()
                .map_or(f64::NAN, |_| self.score_of(&setting, record, &solved[lot], &rates[lot]));
            Some(Placed { age: self.lots.ages[age], chance, standardised })
        };
        let unknown = Placed { age: f64::NAN, chance: f64::NAN, standardised: f64::NAN };
        records
            .iter()
            .take_while(|_| !crate::work::stopped())
            .map(|own| place(own).unwrap_or(unknown))
            .collect()
    }

    /// The normal score of an aged fish's length, given its age or readings and the `rates` at which
    /// lengths were aged. A plain residual would be far from normal in such a sample.
    fn score_of(
        &self,
        setting: &Setting,
        record: &Record,
        solved: &Solved,
        rates: &[([f64; 2], f64)],
    ) -> f64 {
        let before = solved.shares.iter().zip(&solved.entering).enumerate().map(
            |(age, (share, entering))| {
                share.ln() - entering.ln_value + setting.read(record, age)[0]
            },
        );
        let (response, mut sides) = (self.error.to_response(record.length), [0.0; 2]);
        for (age, weight) in
            setting.ages.iter().zip(normalised(before)).filter(|(_, weight)| *weight > 1e-12)
        {
            let below = rates.iter().map(|&([from, to], rate)| ([from, to.min(response)], rate));
            let above = rates.iter().map(|&([from, to], rate)| ([from.max(response), to], rate));
            let parts: [Slice; 2] = [age.weighted(below), age.weighted(above)];
            sides
                .iter_mut()
                .zip(parts)
                .for_each(|(total, own)| *total += weight * own.ln_value.exp());
        }
        let tail = (sides[0].min(sides[1]) / (sides[0] + sides[1])).max(1e-300);
        normal_quantile(tail) * if sides[0] < sides[1] { 1.0 } else { -1.0 }
    }

    pub(super) fn pointwise(&self, theta: &[f64]) -> Vec<f64> {
        let (setting, mut all) = (self.setting(theta), Vec::new());
        for (lot, solved) in self.lots.lots.iter().zip(self.solved(theta).iter()) {
            let known = lot.aged.iter().filter(|record| matches!(record.age, Age::Known(_)));
            let mut left = 0.0;
            for record in known.chain(self.mixed(lot)) {
                let each = setting.row(record, &solved.entering).zip(&solved.shares);
                let whole: f64 = each.map(|((own, _), share)| share * own.ln_value.exp()).sum();
                // Binned lengths stand for half a fish here and there.
                left += record.count;
                all.extend(std::iter::repeat_n(whole.ln(), left as usize));
                left = left.fract();
            }
        }
        all
    }
}
