//! The fit of the ring pattern, the core and the ages together, by expectation-maximisation.
//!
//! The likelihood counts the chance of each loss, because the fish that keep their first ring are
//! no random sample: they are the small ones, and those whose first ring is wide.

use super::cavity::{Core, Part, likelihood};
use super::moments::Expected;
use super::pattern::{Pattern, Score};
use super::sample::{Fish, OLDEST, Sample};
use crate::numeric::normal_density;
use crate::work;

/// Fish that show more rings than this are as likely to be named as those that show this many.
const CLASSES: usize = 5;

#[derive(Clone)]
pub struct Model {
    pub pattern: Pattern,
    pub core: Core,
    /// For each loss, the share of fish that show it whatever their size.
    stray: Vec<f64>,
    /// The share of fish at each age, from 1.
    ages: Vec<f64>,
    /// By rings seen, the share of complete fish that are named: the ordinary, then the strays.
    named: [[f64; 2]; CLASSES],
    pub log_lik: f64,
}

fn class(fish: &Fish) -> usize {
    fish.seen.min(CLASSES) - 1
}

/// The share of fish at each age, smoothed so that a small sample rules out no age.
fn age_shares(sample: &Sample, expected: &[Expected]) -> Vec<f64> {
    let ages = OLDEST + sample.losses - 1;
    let mut counts = vec![0.0; ages];
    for (fish, expected) in sample.with(expected) {
        for (count, one) in counts[fish.seen - 1..].iter_mut().zip(expected) {
            *count += one.weight;
        }
    }
    let total: f64 = counts.iter().sum();
    let kernel: Vec<f64> = (0..ages).map(|gap| normal_density(gap as f64 / 1.5)).collect();
    let share = |age: usize| {
        let weights = (0..ages).map(|other| kernel[age.abs_diff(other)]);
        let near: f64 = weights.clone().zip(&counts).map(|(weight, count)| weight * count).sum();
        let smooth = near / weights.sum::<f64>() / total;
        (counts[age] + 90.0 * smooth + 10.0 / ages as f64) / (total + 100.0)
    };
    (0..ages).map(share).collect()
}

impl Model {
    /// Each fish starts at the loss that brings its first ring nearest to the mean, or at none if
    /// it is complete or there is no core.
    pub fn start(sample: &Sample, core: Core, stretch: f64) -> Option<Self> {
        let pattern = Pattern::start(sample, stretch)?;
        let variance = pattern.covariance[(0, 0)] / 4.0;
        let unlikely = Expected { typical: 1.0, variance, ..Expected::default() };
        let mut expected = vec![unlikely; sample.fish.len() * sample.losses];
        for (fish, expected) in sample.fish.iter().zip(expected.chunks_mut(sample.losses)) {
            let gap = |lost: usize| (fish.first() - pattern.mean[fish.rings[0] + lost]).abs();
            let losses = if fish.complete || core == Core::NONE { 1 } else { sample.losses };
            let nearest = (0..losses).min_by(|&one, &other| gap(one).total_cmp(&gap(other)))?;
            expected[nearest].weight = fish.weight;
        }
        Some(Self {
            pattern: pattern.updated(sample, &expected)?,
            core,
            stray: vec![0.01 / sample.losses as f64; sample.losses],
            ages: age_shares(sample, &expected),
            named: [[if sample.any_named() { 0.5 } else { 0.0 }; 2]; CLASSES],
            log_lik: f64::NEG_INFINITY,
        })
    }

    /// The parts of each fish's likelihood at each loss, and the log of the factor that was taken
    /// out of them all to keep them from underflowing.
    fn parts(&self, sample: &Sample, scores: &[Score]) -> (Vec<Part>, f64) {
        let ordinary = 1.0 - self.stray.iter().sum::<f64>();
        let mut parts = Vec::with_capacity(scores.len());
        let mut log_factor = 0.0;
        for (fish, scores) in sample.with(scores) {
            let top = scores.iter().map(|s| s.log_density).fold(f64::NEG_INFINITY, f64::max);
            log_factor += fish.weight * top;
            // If nearly all complete fish are named, one that is not has likely lost rings.
            let named = self.named[class(fish)].map(|p| if fish.named { p } else { 1.0 - p });
            parts.extend(scores.iter().enumerate().map(|(lost, score)| {
                let age = self.ages[fish.seen - 1 + lost];
                let density = (score.log_density - top).max(-500.0).exp() * age;
                let [cored, stray] = match lost {
                    0 => named,
                    _ if fish.complete => [0.0; 2],
                    _ => [1.0; 2],
                };
                Part {
                    cored: density * ordinary * cored,
                    stray: density * self.stray[lost] * stray,
                }
            }));
        }
        (parts, log_factor)
    }

    /// The expectation step, and the log likelihood of the `parts` if it is finite.
    fn expect(
        &self,
        sample: &Sample,
        scores: &[Score],
        parts: &[Part],
    ) -> Option<(Vec<Expected>, f64)> {
        let mut expected = Vec::with_capacity(scores.len());
        let mut chances = Vec::with_capacity(sample.losses);
        let mut log_lik = 0.0;
        for ((fish, scores), parts) in sample.with(scores).zip(parts.chunks(sample.losses)) {
            chances.clear();
            chances.extend(self.core.chances(fish, scores));
            let total = likelihood(parts, chances.iter().copied());
            log_lik += fish.weight * total.ln();
            for ((score, part), at) in scores.iter().zip(parts).zip(&chances) {
                let joint = part.cored * at.chance + part.stray;
                // The moments of a normal variable that is known to lie below another.
                let pull = score.hidden_variance / at.spread;
                let cored = if at.chance > 0.0 { part.cored / (joint + 1e-300) } else { 0.0 };
                let shift = -cored * normal_density(at.past_hidden) * pull;
                let variance =
                    score.hidden_variance + shift * pull * at.past_hidden - shift * shift;
                expected.push(Expected {
                    weight: fish.weight * joint / total,
                    stray: fish.weight * part.stray / total,
                    typical: score.typical,
                    shift,
                    variance: variance.max(0.0),
                });
            }
        }
        let sound = log_lik.is_finite() && scores.iter().all(|s| s.log_density.is_finite());
        sound.then_some((expected, log_lik))
    }

    /// The probability of each fish's each loss, times the fish's weight.
    pub fn weights(&self, sample: &Sample) -> Option<Vec<f64>> {
        let scores = self.pattern.score(sample)?;
        let (expected, _) = self.expect(sample, &scores, &self.parts(sample, &scores).0)?;
        Some(expected.iter().map(|one| one.weight).collect())
    }

    fn update_shares(&mut self, sample: &Sample, expected: &[Expected]) {
        let total = sample.total_weight();
        for (lost, share) in self.stray.iter_mut().enumerate() {
            let strays: f64 = sample.with(expected).map(|(_, each)| each[lost].stray).sum();
            *share = (strays + 0.5 / sample.losses as f64) / (total + 5.0);
        }
        self.ages = age_shares(sample, expected);
        if !sample.any_named() {
            return;
        }
        let (mut named, mut complete) = ([[0.5; 2]; CLASSES], [[1.0; 2]; CLASSES]);
        for (fish, expected) in sample.with(expected) {
            let Expected { weight, stray, .. } = expected[0];
            for (kind, count) in [(weight - stray).max(0.0), stray].into_iter().enumerate() {
                complete[class(fish)][kind] += count;
                named[class(fish)][kind] += if fish.named { count } else { 0.0 };
            }
        }
        self.named = std::array::from_fn(|at| [0, 1].map(|k| named[at][k] / complete[at][k]));
    }

    /// The fit from this start. The core is held for `settle` steps, while the pattern adapts.
    pub fn fitted(mut self, sample: &Sample, settle: usize) -> Option<Self> {
        let tolerance = 2e-4 * sample.total_weight();
        for step in 0..40 {
            if work::stopped() {
                return None;
            }
            let scores = self.pattern.score(sample)?;
            let (parts, log_factor) = self.parts(sample, &scores);
            if step >= settle {
                self.core = self.core.updated(sample, &scores, &parts)?;
            }
            let (expected, log_lik) = self.expect(sample, &scores, &parts)?;
            let previous = std::mem::replace(&mut self.log_lik, log_lik + log_factor);
            if step > settle && (self.log_lik - previous).abs() < tolerance {
                break;
            }
            self.update_shares(sample, &expected);
            self.pattern.update_lee(&scores, expected.iter().map(|one| one.weight));
            self.pattern = self.pattern.updated(sample, &expected)?;
        }
        Some(self)
    }
}
