//! The chance of what was seen of a fish, given each true age.

use super::reading::Readings;
use super::records::{Age, Lot, Lots, Record};
use super::{Latent, Strata};
use crate::curve::Point;
use crate::dual::Wide;
use crate::likelihood::{ErrorModel, Model};
use crate::numeric::{HALF_LN_TAU, normal_cdf, normal_density};

/// The logarithm of a density or a chance, with its derivatives as the normal behind it is moved by
/// one standard deviation, and in the logarithm of that.
#[derive(Clone, Copy, Default)]
pub struct Slice {
    pub ln_value: f64,
    pub shift: f64,
    pub stretch: f64,
}

impl Slice {
    /// The chance between two standardised ends, taken from the nearer tail to keep its digits.
    pub fn new(ends: [f64; 2]) -> Self {
        let side = if ends[0] > 0.0 { -1.0 } else { 1.0 };
        let near = if side < 0.0 { ends[0] } else { -ends[1] };
        if near > 30.0 {
            // Beyond the reach of the distribution function, the tail is the density over z.
            let ln_value = -HALF_LN_TAU - 0.5 * near * near - near.ln();
            return Self {
                ln_value,
                shift: -side * (near + 1.0 / near),
                stretch: near * near + 1.0,
            };
        }
        let chance = side * (normal_cdf(side * ends[1]) - normal_cdf(side * ends[0]));
        let [from, to] = ends.map(|z| {
            let density = normal_density(z) / chance;
            [density, if z.is_finite() { z * density } else { 0.0 }]
        });
        Self { ln_value: chance.max(0.0).ln(), shift: from[0] - to[0], stretch: from[1] - to[1] }
    }

    /// It divided by `other`.
    pub fn less(self, other: Self) -> Self {
        Self {
            ln_value: self.ln_value - other.ln_value,
            shift: self.shift - other.shift,
            stretch: self.stretch - other.stretch,
        }
    }
}

/// Length at one age, on the scale of the response.
#[derive(Clone, Copy)]
pub struct AtAge {
    pub mean: Wide,
    pub sd: f64,
    ln_sd: f64,
    /// The derivative of the log of `sd` in the mean.
    pub rate: f64,
}

impl AtAge {
    /// The chance of lengths in each of some ranges, times a rate for each.
    pub fn weighted(&self, ranges: impl Iterator<Item = ([f64; 2], f64)>) -> Slice {
        let mut sums = [0.0; 3];
        for (ends, rate) in ranges.filter(|([from, to], rate)| from < to && *rate > 0.0) {
            let slice = self.between(ends);
            let share = rate * slice.ln_value.exp();
            if share > 0.0 {
                sums = [
                    sums[0] + share,
                    sums[1] + share * slice.shift,
                    sums[2] + share * slice.stretch,
                ];
            }
        }
        Slice { ln_value: sums[0].ln(), shift: sums[1] / sums[0], stretch: sums[2] / sums[0] }
    }

    pub fn between(&self, ends: [f64; 2]) -> Slice {
        Slice::new(ends.map(|end| (end - self.mean.value) / self.sd))
    }

    /// The mean log density of fish with this mean response and variance about it.
    #[inline]
    pub fn density(&self, response: f64, variance: f64) -> Slice {
        let z = (response - self.mean.value) / self.sd;
        let square = z * z + variance / (self.sd * self.sd);
        Slice {
            ln_value: -HALF_LN_TAU - self.ln_sd - 0.5 * square,
            shift: z,
            stretch: square - 1.0,
        }
    }
}

/// A model at one point of its coordinates.
pub struct Setting<'a> {
    pub error: &'static dyn ErrorModel,
    pub latent: Latent,
    pub lots: &'a Lots,
    pub ages: Vec<AtAge>,
    pub readings: Option<Readings>,
}

impl<'a> Setting<'a> {
    pub fn new(
        model: &Model,
        (error, latent): (&'static dyn ErrorModel, Latent),
        lots: &'a Lots,
        theta: &[f64],
    ) -> Self {
        let (points, own): (Vec<Point>, _) =
            (lots.ages.iter().map(|&age| age.into()).collect(), model.own(theta));
        let mut means = vec![Wide::from(0.0); points.len()];
        model.curve.slopes(theta, &model.frame, &points, error.info().logs, &mut means);
        let at_age = |mean: Wide| {
            let (spread, rate) = error.spread(mean.value);
            AtAge { mean, sd: own[0].exp() * spread, ln_sd: own[0] + spread.ln(), rate }
        };
        let readings = latent.readings.then(|| Readings::new(&lots.ages, own[1]));
        Self { error, latent, lots, ages: means.into_iter().map(at_age).collect(), readings }
    }

    /// A range of lengths as responses, within a gear's limits.
    pub fn range(&self, [from, to]: [f64; 2], limits: [f64; 2]) -> [f64; 2] {
        [from.max(limits[0]), to.min(limits[1])].map(|end| self.error.to_response(end))
    }

    /// Each range of responses that the gear keeps, with the share of its fish that were aged. A
    /// class with no fish has a share of 1.
    pub fn rates(&self, lot: &Lot, strata: &Strata) -> Vec<([f64; 2], f64)> {
        let (mut ranges, mut from) = (Vec::new(), f64::NEG_INFINITY);
        for (&class, &[aged, measured]) in lot.classes.iter().filter(|(_, own)| own[0] < own[1]) {
            let ends = strata.ends(class);
            ranges.extend([([from, ends[0]], 1.0), (ends, aged / measured)]);
            from = ends[1];
        }
        ranges.push(([from, f64::INFINITY], 1.0));
        ranges.into_iter().map(|(ends, rate)| (self.range(ends, lot.limits), rate)).collect()
    }

    /// For each age, the chance that a fish is kept by the gear.
    pub fn retained(&self, lot: &Lot) -> Vec<Slice> {
        let ends = self.range(lot.limits, lot.limits);
        self.ages.iter().map(|age| age.between(ends)).collect()
    }

    /// For each age, the chance that a fish enters the likelihood.
    pub fn entering(&self, lot: &Lot) -> Vec<Slice> {
        if !self.latent.empirical {
            return self.retained(lot);
        }
        let rates = self.rates(lot, &self.latent.strata);
        self.ages.iter().map(|age| age.weighted(rates.iter().copied())).collect()
    }

    /// The log chance of what was recorded of a fish's age, given the true one, and its derivative in
    /// the readings' log CV.
    #[inline]
    pub fn read(&self, record: &Record, age: usize) -> [f64; 2] {
        match (&record.age, &self.readings) {
            (Age::Read(all), Some(readings)) => readings.of(all, age),
            (Age::Known(bits), _) if *bits != self.lots.ages[age].to_bits() => {
                [f64::NEG_INFINITY, 0.0]
            }
            _ => [0.0; 2],
        }
    }

    /// For each age, the log likelihood of one fish of a record among those `entering`, and its
    /// derivative in the readings' log CV.
    #[inline]
    pub fn row<'b>(
        &'b self,
        record: &'b Record,
        entering: &'b [Slice],
    ) -> impl Iterator<Item = (Slice, f64)> + 'b {
        let (strata, response) = (&self.latent.strata, self.error.to_response(record.length));
        let class = (record.age == Age::OnlyClass)
            .then(|| self.range(strata.ends(strata.class(record.length)), record.limits));
        let ln_stretch = if self.error.info().logs && class.is_none() { response } else { 0.0 };
        self.ages.iter().zip(entering).enumerate().map(move |(index, (age, entering))| {
            let [ln_read, by_cv] = self.read(record, index);
            let mut slice = class
                .map_or_else(|| age.density(response, 0.0), |ends| age.between(ends))
                .less(*entering);
            slice.ln_value += ln_read - ln_stretch;
            if !slice.ln_value.is_finite() {
                slice.ln_value = f64::NEG_INFINITY;
            }
            (slice, by_cv)
        })
    }
}
