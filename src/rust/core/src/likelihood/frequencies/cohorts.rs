//! The cohorts that are in the water on a date, and the gear's selection.

use super::Frequencies;
use super::parameters::Own;
use crate::curve::season_gain;
use crate::dual::Real;
use crate::likelihood::Model;

/// The year classes that are followed. The last stands for all that are older.
pub const YEARS: usize = 25;

/// One brood on one date.
pub struct Cohort<R> {
    /// The year in which its year class began.
    pub year: i64,
    pub mean: R,
    pub spread: R,
    /// The logarithm of its number, were its year class of the usual strength.
    pub ln_number: R,
}

/// A stock and its gear, at one point.
pub struct Stock<R> {
    curve: Vec<R>,
    own: [R; Own::ALL.len()],
    two_broods: bool,
    domed: bool,
}

impl<R: Real> Stock<R> {
    pub fn new(kind: Frequencies, model: &Model, theta: &[R]) -> Self {
        let (curve, rest) = theta.split_at(model.curve.size());
        let mut own = [R::from(0.0); Own::ALL.len()];
        for (name, &raw) in kind.own().zip(rest) {
            own[name as usize] = name.scale(&model.frame).natural(raw);
        }
        let has = |name: Own| kind.own().any(|own| own == name);
        Self { curve: curve.to_vec(), own, two_broods: has(Own::Gap), domed: has(Own::RightHalf) }
    }

    fn get(&self, name: Own) -> R {
        self.own[name as usize]
    }

    /// The year of the youngest year class on `date`.
    pub fn youngest(&self, date: f64) -> i64 {
        (date - self.curve[2].value()).floor() as i64
    }

    /// The logarithm of the share of fish of a length that the gear catches.
    pub fn ln_selection(&self, length: f64) -> R {
        let quartiles = 2.0 * 3f64.ln();
        let past = |half: Own, range: Own| (-self.get(half) + length) * quartiles / self.get(range);
        let rising = -(-past(Own::Half, Own::Range)).softplus();
        if self.domed { rising - past(Own::RightHalf, Own::RightRange).softplus() } else { rising }
    }

    /// The cohorts of the first `years` year classes on `date`, youngest first.
    pub fn cohorts(&self, date: f64, years: usize) -> Vec<Cohort<R>> {
        let (asymptote, rate, anchor) = (self.curve[0].exp(), self.curve[1].exp(), self.curve[2]);
        let (mortality, share, youngest) =
            (self.get(Own::Mortality), self.get(Own::Share), self.youngest(date));
        let broods = [(anchor, -share + 1.0), (anchor + self.get(Own::Gap), share)];
        let mut cohorts = Vec::with_capacity(2 * years);
        for (born, share) in broods.into_iter().take(1 + usize::from(self.two_broods)) {
            let (gain, ln_share) =
                (season_gain(&self.curve, born, date.rem_euclid(1.0).into()), share.ln());
            for back in 0..years {
                let year = youngest - back as i64;
                let age = -born + (date - year as f64);
                if age.value() < 0.0 {
                    continue;
                }
                let mean = (-(-rate * (age + gain)).exp() + 1.0) * asymptote;
                let variance = self.get(Own::Base) + self.get(Own::Cv) * mean * mean;
                let root = variance.value().sqrt();
                let mut ln_number = ln_share - mortality * age;
                if back + 1 == YEARS {
                    ln_number = ln_number - (-(-mortality).exp_m1()).ln();
                }
                cohorts.push(Cohort {
                    year,
                    mean,
                    spread: variance.chain(root, 0.5 / root),
                    ln_number,
                });
            }
        }
        cohorts
    }
}

impl Stock<f64> {
    /// How many year classes are more than a `negligible` share of the largest that is caught, at
    /// lengths from `shortest` up.
    pub fn years(&self, shortest: f64, negligible: f64) -> usize {
        let (asymptote, rate, mortality) =
            (self.curve[0].exp(), self.curve[1].exp(), self.get(Own::Mortality));
        let caught = |age: f64| {
            let length = -asymptote * (-rate * age).exp_m1();
            (length > shortest).then(|| self.ln_selection(length) - mortality * (age + 1.0))
        };
        let most =
            (1..YEARS).filter_map(|age| caught(age as f64)).fold(f64::NEG_INFINITY, f64::max);
        (((negligible.ln() + most) / -mortality).ceil().min(YEARS as f64) as usize).max(2)
    }
}
