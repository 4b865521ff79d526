//! Each fish's probability of each loss, allowing for the choice of fit and for a small sample.

use super::cavity::Core;
use super::model::Model;
use super::pattern::{DF, Score};
use super::sample::{Fish, LEAST_FISH, Sample, Spine};
use crate::numeric::f_tail;

const HALVES: usize = 8;

/// Whether every fish could have lost a ring before the one taken for the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FirstRing {
    /// No: the growth that follows leaves no room for one, or the core is seen to be too small to
    /// hide it in young fish.
    Clear,
    /// The core would hide it even in young fish.
    Hidden,
    /// There is room for one, but no core is seen at all.
    Wide,
}

/// What one fish may have lost.
pub struct Losses {
    /// The probability of each loss, from none upwards.
    pub probability: Vec<f64>,
    /// At each loss, the chance of radii that fit as badly as this fish's do.
    pub p_value: Vec<f64>,
    /// Whether its first radius is too large for the ring that the last loss but one gives it.
    pub above: bool,
}

/// The losses of a group of fish.
pub struct Weighed {
    /// For each spine, in order.
    pub fish: Vec<Losses>,
    /// What the radii say of the first ring, which matters if no fish is named.
    pub first_ring: FirstRing,
}

/// Weighs the losses from none to `most`.
///
/// The result is `None` if a spine is malformed, if no complete fish shows the first ring or no
/// fish shows two in a row, if a fit breaks down, or if the work was stopped.
pub fn weigh(spines: &[Spine], most: usize) -> Option<Weighed> {
    let everyone = Sample::new(spines, most)?;
    let learning = everyone.learning();
    let fits = supported_fits(&learning)?;
    let (best, _) = fits.iter().reduce(|best, fit| if fit.1 > best.1 { fit } else { best })?;
    let probability = tempered(averaged(&fits, learning, &everyone)?, everyone.losses);
    let scores = best.pattern.score(&everyone)?;
    let p_value = |score: &Score| f_tail(score.distance / score.count, score.count, DF);
    let each = everyone.with(&scores).zip(probability.chunks(everyone.losses));
    let fish = each.map(|((fish, scores), probability)| {
        let last = fish.rings[0] + most - 1;
        let sd = best.pattern.covariance[(last, last)].sqrt();
        Losses {
            probability: probability.to_vec(),
            p_value: scores.iter().map(p_value).collect(),
            above: fish.first() > best.pattern.mean[last] + 3.0 * sd,
        }
    });
    let first_ring = judge_first_ring(&everyone, best, &probability);
    Some(Weighed { fish: fish.collect(), first_ring })
}

/// The fit from each start, with its support relative to the best.
fn supported_fits(learning: &Sample) -> Option<Vec<(Model, f64)>> {
    let (share, fixed) = (Core::largest_share(learning), Core::largest_fixed(learning));
    let fit = |(core, stretch): (Core, f64)| {
        let model = Model::start(learning, core, stretch)?.fitted(learning, 3)?;
        // The fit without a core is spared Akaike's penalty for the core's three terms.
        let merit = model.log_lik + if core == Core::NONE { 3.0 } else { 0.0 };
        Some((model, merit))
    };
    let starts = [(share, 1.3), (share, 1.0), (fixed, 1.0), (Core::NONE, 1.0)];
    let fits: Vec<(Model, f64)> = starts.into_iter().map(fit).collect::<Option<_>>()?;
    let top = fits.iter().map(|fit| fit.1).fold(f64::NEG_INFINITY, f64::max);
    // No model is exactly true, so even a large sample counts as only 100 fish in this choice.
    let support = |merit: f64| ((merit - top) * 100.0 / (100 + learning.fish.len()) as f64).exp();
    Some(fits.into_iter().map(|(model, merit)| (model, support(merit))).collect())
}

/// The fitted pattern is itself uncertain. It is refitted to eight halves of the sample, whose
/// estimates vary as those of whole samples do, and the probabilities are averaged. The fits share
/// the halves by their support, and a fixed irregular rule splits each pair of neighbours in size.
fn averaged(fits: &[(Model, f64)], mut learning: Sample, everyone: &Sample) -> Option<Vec<f64>> {
    let total: f64 = fits.iter().map(|fit| fit.1).sum();
    let mut probability = vec![0.0; everyone.fish.len() * everyone.losses];
    for half in 0..HALVES {
        let mut passed = 0.0;
        let (origin, _) = fits.iter().find(|(_, support)| {
            passed += support;
            passed / total > (half as f64 + 0.5) / HALVES as f64
        })?;
        let irrational = [2.0_f64, 3.0, 5.0, 7.0][half / 2].sqrt();
        for (row, fish) in learning.fish.iter_mut().enumerate() {
            let swapped = ((row / 2 + 1).pow(2) as f64 * irrational).fract() < 0.5;
            fish.weight = if (usize::from(swapped) + row + half) & 1 == 0 { 1.95 } else { 0.05 };
        }
        let weights = origin.clone().fitted(&learning, 0)?.weights(everyone)?;
        for (sum, weight) in probability.iter_mut().zip(weights) {
            *sum += weight / HALVES as f64;
        }
    }
    Some(probability)
}

/// The halves share their few complete fish, on which everything rests, so the log odds are also
/// shrunk as a mean of that many fish would be by a prior worth five.
fn tempered(mut probability: Vec<f64>, losses: usize) -> Vec<f64> {
    let complete: f64 = probability.iter().step_by(losses).sum();
    for fish in probability.chunks_mut(losses) {
        fish.iter_mut().for_each(|p| *p = p.powf(complete / (complete + 5.0)));
        let total: f64 = fish.iter().sum();
        fish.iter_mut().for_each(|p| *p /= total);
    }
    probability
}

fn judge_first_ring(sample: &Sample, model: &Model, probability: &[f64]) -> FirstRing {
    let [first, second, third] = [0, 1, 2].map(|ring| model.pattern.mean[ring].powi(2));
    let step = second - first;
    let earlier = first - step * (step / (third - second)).clamp(1.0, 1.2);
    if earlier < 0.3 * first {
        return FirstRing::Clear;
    }
    let incomplete = probability.iter().step_by(sample.losses).filter(|&&p| p < 0.5).count();
    let cored = incomplete as f64 / sample.fish.len() as f64 > 0.05;
    let core = if cored { model.core } else { Core::largest_share(sample) };
    let shows = |fish: &&Fish| core.centre(fish) < earlier.sqrt() && (!cored || fish.seen <= 2);
    if sample.fish.iter().filter(shows).count() < LEAST_FISH {
        FirstRing::Hidden
    } else if cored {
        FirstRing::Clear
    } else {
        FirstRing::Wide
    }
}
