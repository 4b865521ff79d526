//! New samples, drawn in two steps as the first was: fish are measured, and then some of each length
//! class are aged.

use super::mixture::Mixture;
use super::records::{Age, Record};
use super::{Strata, reading};
use crate::likelihood::ErrorModel;
use crate::likelihood::error::draw;
use crate::numeric::pick;
use crate::work::{self, Random, normal, share_out, uniform};
use rand::RngExt;
use std::collections::BTreeMap;

/// One gear's fish.
struct Source {
    limits: [f64; 2],
    /// The aged and the unaged of each length class.
    classes: BTreeMap<i64, [Vec<Record>; 2]>,
    /// The fitted shares of the ages, if fish are to be simulated.
    shares: Vec<f64>,
}

/// The fitted curve, with log sigma and the readings' CV if there are readings.
struct Fitted {
    error: &'static dyn ErrorModel,
    ages: Vec<(f64, f64)>,
    ln_sigma: f64,
    read_cv: Option<f64>,
}

/// A source of samples.
pub struct Redraw {
    strata: Strata,
    sources: Vec<Source>,
    fitted: Option<Fitted>,
}

fn total(records: &[Record]) -> f64 {
    records.iter().map(|record| record.count).sum()
}

/// `count` of the fish in `records`, with replacement.
fn resampled(records: &[Record], count: f64, random: &mut Random) -> Vec<Record> {
    let counts = share_out(count, &records.iter().map(|own| own.count).collect::<Vec<_>>(), random);
    records.iter().zip(counts).map(|(own, count)| Record { count, ..own.clone() }).collect()
}

impl Redraw {
    pub(super) fn new(mixture: &Mixture, theta: Option<&[f64]>) -> Self {
        let (strata, lots) = (mixture.latent.strata, mixture.lots);
        let solution = theta.map(|theta| (mixture.setting(theta), mixture.solved(theta)));
        let source = |(index, lot): (usize, &super::records::Lot)| {
            let mut classes: BTreeMap<i64, [Vec<Record>; 2]> = BTreeMap::new();
            for (side, records) in [&lot.aged, &lot.unaged].into_iter().enumerate() {
                records.iter().for_each(|own| {
                    classes.entry(strata.class(own.length)).or_default()[side].push(own.clone())
                });
            }
            let shares = solution
                .as_ref()
                .map(|(setting, solved)| mixture.measured_shares(setting, lot, &solved[index]));
            Source { limits: lot.limits, classes, shares: shares.unwrap_or_default() }
        };
        let fitted = theta.zip(solution.as_ref()).map(|(theta, (setting, _))| Fitted {
            error: mixture.error,
            ages: lots
                .ages
                .iter()
                .zip(&setting.ages)
                .map(|(&age, own)| (age, own.mean.value))
                .collect(),
            ln_sigma: mixture.model.own(theta)[0],
            read_cv: mixture.model.own(theta).get(1).map(|own| own.exp()),
        });
        Self { strata, sources: lots.lots.iter().enumerate().map(source).collect(), fitted }
    }

    /// One sample.
    pub fn draw(&self, random: &mut Random) -> Vec<Record> {
        let mut all = Vec::new();
        for source in &self.sources {
            match &self.fitted {
                Some(fitted) => self.simulate(fitted, source, random, &mut all),
                None => self.resample(source, random, &mut all),
            }
        }
        Record::merge(all.into_iter())
    }

    /// The classes get new numbers of fish. Where only some were aged, the number aged stays as it
    /// was; unless the classes are a guess, when it is left to chance too.
    fn resample(&self, source: &Source, random: &mut Random, out: &mut Vec<Record>) {
        let sizes: Vec<f64> =
            source.classes.values().map(|[aged, unaged]| total(aged) + total(unaged)).collect();
        let counts = share_out(sizes.iter().sum(), &sizes, random);
        for ([aged, unaged], count) in source.classes.values().zip(counts) {
            let picked = match self.strata.known && !unaged.is_empty() {
                true => total(aged).min(count),
                false => share_out(count, &[total(aged), total(unaged)], random)[0],
            };
            out.extend(resampled(aged, picked, random));
            out.extend(resampled(unaged, count - picked, random));
        }
    }

    /// A class that had unaged fish keeps its number aged. In any other, every fish is aged, up to
    /// the most that any such class had.
    fn simulate(
        &self,
        fitted: &Fitted,
        source: &Source,
        random: &mut Random,
        out: &mut Vec<Record>,
    ) {
        let Fitted { error, ages, ln_sigma, .. } = fitted;
        let sampled = source.classes.iter().filter(|(_, [_, unaged])| !unaged.is_empty());
        let mut room: BTreeMap<i64, f64> =
            sampled.map(|(class, [aged, _])| (*class, total(aged))).collect();
        let most_aged = source.classes.values().map(|[aged, _]| total(aged)).fold(0.0, f64::max);
        let most = if room.is_empty() { f64::INFINITY } else { most_aged };
        let [aged, unaged] =
            [0, 1].map(|side| source.classes.values().flat_map(move |own| &own[side]));
        let only_class = unaged.clone().all(|own| own.age == Age::OnlyClass);
        let readers: Vec<usize> = aged
            .clone()
            .flat_map(|own| match &own.age {
                Age::Read(all) => vec![all.len(); own.count as usize],
                _ => Vec::new(),
            })
            .collect();
        let limits = source.limits.map(|end| error.to_response(end));
        let mut left =
            share_out(aged.chain(unaged).map(|own| own.count).sum(), &source.shares, random);
        // Fish come in a random order, so the first of a class are a random pick of it.
        for remaining in (1..=left.iter().sum::<f64>() as u64)
            .rev()
            .take_while(|own| own % 4096 > 0 || !work::stopped())
        {
            let place = random.random_range(0..remaining) as f64 + 0.5;
            let index = pick(left.iter().copied(), place).unwrap_or(0);
            left[index] -= 1.0;
            let exact =
                error.to_y(draw(*error, limits, ages[index].1, [*ln_sigma, 0.0], uniform(random)));
            let length = self.strata.recorded(exact);
            let room = room.entry(self.strata.class(length)).or_insert(most);
            *room -= 1.0;
            let age = match (*room >= 0.0, only_class) {
                (true, _) => fitted.read(ages[index].0, &readers, random),
                (false, true) => Age::OnlyClass,
                (false, false) => Age::Unaged,
            };
            out.push(Record { age, length, count: 1.0, squares: 0.0, limits: source.limits });
        }
    }
}

impl Fitted {
    /// What is recorded of a true age, with as many readings as one of `readers` had.
    fn read(&self, age: f64, readers: &[usize], random: &mut Random) -> Age {
        let Some(cv) = self.read_cv.filter(|_| !readers.is_empty()) else {
            return Age::Known(age.to_bits());
        };
        let count = readers[random.random_range(0..readers.len())];
        let one = |_| (age + reading::spread(cv, age) * normal(random)).round().max(0.0) as u16;
        let mut all: Vec<u16> = (0..count).map(one).collect();
        all.sort_unstable();
        Age::Read(all)
    }
}
