//! The core that hides rings.
//!
//! A fish has lost k rings when its core lies between rings k and k + 1. The core's square root is
//! normal about a line in that of the fish's outer ring, which covers a fixed core and one that is
//! a share of the radius.

use super::pattern::Score;
use super::sample::{Fish, Sample};
use crate::numeric::{normal_cdf, normal_density, quantile, sorted};
use nalgebra::{Matrix3, Vector3};

#[derive(Clone, Copy, PartialEq)]
pub struct Core {
    height: f64,
    slope: f64,
    /// The log of the spread beyond a floor for rounding.
    log_spread: f64,
}

/// All of a loss's likelihood but the core's chance of causing it.
#[derive(Clone, Copy)]
pub struct Part {
    /// What that chance multiplies.
    pub cored: f64,
    /// The likelihood as a stray, which may show any loss whatever its size.
    pub stray: f64,
}

/// Where the core lies among one fish's rings, at one loss.
#[derive(Clone, Copy)]
pub struct Chance {
    /// That it covers the last hidden ring and spares the first visible one.
    pub chance: f64,
    /// The standard deviation of the gap between the core and the hidden ring.
    pub spread: f64,
    /// That gap, in those standard deviations.
    pub past_hidden: f64,
}

/// One fish's likelihood, over all its losses.
pub fn likelihood(parts: &[Part], chances: impl Iterator<Item = Chance>) -> f64 {
    parts.iter().zip(chances).map(|(part, at)| part.cored * at.chance + part.stray).sum()
}

impl Core {
    /// A core that hides nothing.
    pub const NONE: Self = Self { height: -5.0, slope: 0.0, log_spread: -6.0 };

    /// The largest share of the outer ring that leaves nearly every fish its first visible ring.
    pub fn largest_share(sample: &Sample) -> Self {
        let share = quantile(&sorted(sample.fish.iter().map(|f| f.first() / f.outer)), 0.03);
        let middle = sample.fish.first().map_or(f64::NAN, |fish| fish.outer - fish.size);
        Self::sharp(share * middle, share)
    }

    /// The largest core of one size for all that does so.
    pub fn largest_fixed(sample: &Sample) -> Self {
        Self::sharp(quantile(&sorted(sample.fish.iter().map(Fish::first)), 0.03), 0.0)
    }

    fn sharp(height: f64, slope: f64) -> Self {
        Self { height, slope, log_spread: 0.015_f64.ln() }
    }

    /// The core's usual radius in a fish of this size.
    pub fn centre(self, fish: &Fish) -> f64 {
        self.height + self.slope * fish.size
    }

    fn sd(self) -> f64 {
        0.01 + self.log_spread.exp()
    }

    /// The chance of each of a fish's losses.
    pub fn chances(self, fish: &Fish, scores: &[Score]) -> impl Iterator<Item = Chance> {
        let (centre, sd) = (self.centre(fish), self.sd());
        let covers_first = normal_cdf((centre - fish.first()) / sd);
        scores.iter().enumerate().map(move |(lost, score)| {
            let spread = (sd * sd + score.hidden_variance).sqrt();
            // With no ring to hide, any core is large enough: 40 is infinite to a normal tail.
            let past_hidden = if lost == 0 { 40.0 } else { (centre - score.hidden) / spread };
            let chance = (normal_cdf(past_hidden) - covers_first).max(0.0);
            Chance { chance, spread, past_hidden }
        })
    }

    /// A scoring step on the likelihood itself: expectation-maximisation would barely move a
    /// sharp core.
    pub fn updated(self, sample: &Sample, scores: &[Score], parts: &[Part]) -> Option<Self> {
        let each = || sample.with(scores).zip(parts.chunks(sample.losses));
        let (sd, beyond_floor) = (self.sd(), self.log_spread.exp());
        let mut information = Matrix3::from_diagonal(&Vector3::new(25.0, 25.0, 1.0));
        let mut gradient = Vector3::zeros();
        let mut totals = Vec::with_capacity(sample.fish.len());
        let mut chances = Vec::with_capacity(sample.losses);
        for ((fish, scores), parts) in each() {
            chances.clear();
            chances.extend(self.chances(fish, scores));
            let total = likelihood(parts, chances.iter().copied());
            let past_first = (self.centre(fish) - fish.first()) / sd;
            let first = normal_density(past_first) / sd;
            let (mut height, mut spread) = (0.0, 0.0);
            for (part, at) in parts.iter().zip(&chances).filter(|(_, at)| at.chance > 0.0) {
                let share = part.cored / total;
                let hidden = normal_density(at.past_hidden) / at.spread;
                height += share * (hidden - first);
                spread += share * (first * past_first - hidden * at.past_hidden * sd / at.spread);
            }
            let slopes = Vector3::new(height, height * fish.size, beyond_floor * spread);
            information += slopes * slopes.transpose() * fish.weight;
            gradient += slopes * fish.weight;
            totals.push(total);
        }
        let step = information.cholesky()?.solve(&gradient);
        let stepped = |length: f64| Self {
            height: (self.height + length * step[0]).clamp(-5.0, 5.0),
            slope: (self.slope + length * step[1]).clamp(0.0, 1.0),
            log_spread: (self.log_spread + length * step[2]).clamp(-6.0, 0.0),
        };
        let gains = |tried: &Self| {
            let gain = each().zip(&totals).map(|(((fish, scores), parts), total)| {
                fish.weight * (likelihood(parts, tried.chances(fish, scores)) / total).ln()
            });
            gain.sum::<f64>() > 0.0
        };
        Some([1.0, 0.3, 0.1].into_iter().map(stepped).find(gains).unwrap_or(self))
    }
}
