//! Where rings lie: the joint distribution of a fish's radii.
//!
//! The square roots of the radii are multivariate Student's t. Each year's step depends on the size
//! reached and on the step before, so the covariance takes three numbers a ring. Fish caught young
//! often grew faster than those that lived on (Lee's phenomenon), so a ring with k rings outside it
//! is shifted by `lee` times 0.6^k.

use super::sample::{Fish, Sample, WINDOW};
use crate::numeric::{median, sorted};
use crate::work;
use nalgebra::{DMatrix, SMatrix, SVector};

/// The degrees of freedom of Student's t.
pub const DF: f64 = 8.0;
const LEE_DECAY: f64 = 0.6;
/// The least step between the mean radii of two rings.
pub const LEAST_STEP: f64 = 1e-3;

/// A value for each scored ring, padded with zeros.
type Window = SVector<f64, WINDOW>;

#[derive(Clone)]
pub struct Pattern {
    pub mean: Vec<f64>,
    pub covariance: DMatrix<f64>,
    pub lee: f64,
}

/// How a fish's innermost rings fit the pattern at one loss.
#[derive(Clone, Copy, Default)]
pub struct Score {
    /// Up to a constant for the fish.
    pub log_density: f64,
    /// Mahalanobis' squared distance.
    pub distance: f64,
    /// The number of rings scored.
    pub count: f64,
    /// The weight by which Student's t discounts an odd fish.
    pub typical: f64,
    /// The expected radius of the ring just inside the first visible one.
    pub hidden: f64,
    pub hidden_variance: f64,
    pub lee_slope: f64,
    pub lee_curvature: f64,
}

/// The share of Lee's phenomenon in the fish's measured ring at `place`.
fn lee_effect(fish: &Fish, place: usize) -> f64 {
    LEE_DECAY.powi(fish.seen.saturating_sub(fish.rings[place] + 1) as i32)
}

impl Pattern {
    /// Mean radii to start from. The step that follows a radius can be read from any fish,
    /// whatever it has lost. The core hides fast growers' early rings most, so `stretch` can
    /// lengthen the steps.
    pub fn start(sample: &Sample, stretch: f64) -> Option<Self> {
        let mut steps = Vec::new();
        for fish in &sample.fish {
            let pairs = fish.rings.windows(2).zip(fish.radii.windows(2));
            let adjacent = pairs.filter(|(rings, _)| rings[1] == rings[0] + 1);
            steps.extend(adjacent.map(|(_, radii)| (radii[0], radii[1] - radii[0])));
        }
        let nearest = (steps.len() / 10).max(5).min(steps.len()).checked_sub(1)?;
        let complete = sample.fish.iter().filter(|fish| fish.complete && fish.rings[0] == 0);
        let mut mean = vec![median(complete.map(Fish::first))];
        for ring in 1..sample.rings {
            let last = mean[ring - 1];
            let reach = *sorted(steps.iter().map(|(from, _)| (from - last).abs())).get(nearest)?;
            let near = steps.iter().filter(|(from, _)| (from - last).abs() <= reach);
            mean.push(last + stretch * median(near.map(|&(_, step)| step)).max(LEAST_STEP));
        }
        let covariance = DMatrix::from_fn(sample.rings, sample.rings, |one, other| {
            (mean[1] - mean[0]).powi(2) * (2 + one.min(other)) as f64 / 32.0
        });
        Some(Self { mean, covariance, lee: 0.0 })
    }

    /// How far the fish's measured ring at `place` lies from its mean, had it `lost` rings.
    pub fn deviation(&self, fish: &Fish, place: usize, lost: usize) -> f64 {
        fish.radii[place] - self.lee * lee_effect(fish, place) - self.mean[fish.rings[place] + lost]
    }

    /// The covariance of `rings`, had `lost` more been inside them.
    pub fn among(&self, rings: &[usize], lost: usize) -> DMatrix<f64> {
        DMatrix::from_fn(rings.len(), rings.len(), |one, other| {
            self.covariance[(rings[one] + lost, rings[other] + lost)]
        })
    }

    /// A score for each fish and loss.
    pub fn score(&self, sample: &Sample) -> Option<Vec<Score>> {
        let mut scores = vec![Score::default(); sample.fish.len() * sample.losses];
        for set in &sample.scored {
            if work::stopped() {
                return None;
            }
            let size = set.rings.len();
            let count = size as f64;
            let window = |value: &dyn Fn(usize) -> f64| {
                Window::from_fn(|place, _| if place < size { value(place) } else { 0.0 })
            };
            for lost in 0..sample.losses {
                let root = self.among(&set.rings, lost).cholesky()?;
                let log_scale = 0.5 * root.ln_determinant();
                let mut precision = SMatrix::<f64, WINDOW, WINDOW>::zeros();
                precision.view_mut((0, 0), (size, size)).copy_from(&root.inverse());
                let hidden = (lost > 0).then(|| {
                    let inside = set.rings[0] + lost - 1;
                    let link = window(&|place| self.covariance[(set.rings[place] + lost, inside)]);
                    let explained = link.dot(&(precision * link));
                    (self.mean[inside], link, self.covariance[(inside, inside)] - explained)
                });
                for &row in &set.rows {
                    let fish = &sample.fish[row];
                    let lee = window(&|place| lee_effect(fish, place));
                    let deviations = window(&|place| self.deviation(fish, place, lost));
                    let scaled = precision * deviations;
                    let distance = scaled.dot(&deviations);
                    let typical = (DF + count) / (DF + distance);
                    let (hidden, variance) = hidden.map_or((0.0, 0.0), |(mean, link, variance)| {
                        (mean + scaled.dot(&link) + self.lee * lee[0] * LEE_DECAY, variance)
                    });
                    scores[row * sample.losses + lost] = Score {
                        log_density: -log_scale - (DF + count) / 2.0 * (distance / DF).ln_1p(),
                        distance,
                        count,
                        typical,
                        hidden,
                        hidden_variance: variance / typical,
                        lee_slope: scaled.dot(&lee),
                        lee_curvature: lee.dot(&(precision * lee)),
                    };
                }
            }
        }
        Some(scores)
    }

    /// One Newton step for Lee's phenomenon, drawn towards none where the fish say little.
    pub fn update_lee(&mut self, scores: &[Score], weights: impl Iterator<Item = f64>) {
        let (mut slope, mut curvature) = (0.0, 0.0);
        for (score, weight) in scores.iter().zip(weights) {
            slope += weight * score.typical * score.lee_slope;
            curvature += weight * score.typical * score.lee_curvature;
        }
        self.lee = (self.lee * curvature + slope) / (curvature + 200.0);
    }
}
