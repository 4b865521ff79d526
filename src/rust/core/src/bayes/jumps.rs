//! One chain of Metropolis-Hastings, whose proposals come from a mixture that is fitted to the
//! posterior during warm-up and then held.
//!
//! A crowd of walkers explores the posterior, and the mixture is refitted to their tracks, with new
//! components where it falls shortest. Each chain has its own crowd and mixture, so that R-hat can
//! see a part of the posterior that some of them missed.

use super::mixture::{Mixture, Shares, Vector};
use super::peak::Peak;
use super::target::Target;
use super::{Chain, Posterior, Sampling};
use crate::work::{self, Random, uniform};

/// Draws of warm-up for each refit of the mixture.
const ROUND: usize = 50;
/// Walkers for each coordinate, and the sweeps that each makes in a round.
const CROWD: usize = 40;
const PASSES: usize = 5;
/// The most rounds whose tracks the mixture is fitted to.
const MEMORY: usize = 3;
/// The power of the posterior that every other walker samples, to carry the mixture into the tails.
const HEATED: f64 = 0.4;
/// The most sweeps between two draws that are kept.
const MOST_SWEEPS: usize = 40;

#[derive(Clone, Copy)]
struct Walker {
    point: Vector,
    ln_density: f64,
    shares: Shares,
    /// The power of the posterior that it samples. Below 1, it ranges further.
    power: f64,
}

impl Walker {
    /// How far the mixture falls short of the posterior here, as a logarithm.
    fn shortfall(&self) -> f64 {
        self.power * self.ln_density - self.shares.total.ln()
    }
}

struct Kernel<'a> {
    target: &'a Target<'a>,
    mixture: Mixture,
}

impl Kernel<'_> {
    fn at(&self, point: Vector, power: f64) -> Option<Walker> {
        let ln_density = Some(self.target.ln_density(&point)).filter(|value| value.is_finite())?;
        Some(Walker { point, ln_density, shares: self.mixture.shares(&point), power })
    }

    /// Proposes a fresh draw from the mixture, and says whether it was taken.
    fn jump(&self, walker: &mut Walker, random: &mut Random) -> bool {
        let proposed = self.at(self.mixture.draw(random), walker.power);
        let taken =
            proposed.filter(|to| uniform(random).ln() < to.shortfall() - walker.shortfall());
        taken.map(|to| *walker = to).is_some()
    }

    /// Proposes a short step, shaped by a component that is near. It frees a walker from places
    /// that the mixture has missed. The chance of picking that component enters the ratio.
    fn step(&self, walker: &mut Walker, random: &mut Random) {
        let index = walker.shares.pick(random);
        let scale = (0.3 - 2.0 * uniform(random)).exp();
        if let Some(to) =
            self.at(self.mixture.0[index].step(&walker.point, scale, random), walker.power)
        {
            let odds = to.shares.of(index) / walker.shares.of(index);
            if uniform(random).ln() < walker.power * (to.ln_density - walker.ln_density) + odds.ln()
            {
                *walker = to;
            }
        }
    }

    /// Two jumps and a step. Says whether a jump was taken.
    fn sweep(&self, walker: &mut Walker, random: &mut Random) -> bool {
        let jumped = [self.jump(walker, random), self.jump(walker, random)];
        self.step(walker, random);
        jumped.contains(&true)
    }

    /// Adds components at the walkers, plain and heated, that are worst served, then refits.
    fn learn(&mut self, crowd: &mut [Walker], tracks: &[Vector]) {
        let refresh = |crowd: &mut [Walker], mixture: &Mixture| {
            crowd.iter_mut().for_each(|walker| walker.shares = mixture.shares(&walker.point));
        };
        for power in [1.0, HEATED, 1.0] {
            let alike = crowd.iter().filter(|walker| walker.power == power);
            if let Some(worst) = alike.max_by(|a, b| a.shortfall().total_cmp(&b.shortfall())) {
                self.mixture.cover(&worst.point);
            }
            refresh(crowd, &self.mixture);
        }
        (0..2).for_each(|_| self.mixture.refit(tracks));
        self.mixture.flatten();
        refresh(crowd, &self.mixture);
    }
}

/// A kernel that is ready, with a walker for it and the sweeps that it needs to forget its place.
struct Tuned<'a> {
    kernel: Kernel<'a>,
    walker: Walker,
    sweeps: usize,
}

fn tune<'a>(
    target: &'a Target<'a>,
    peaks: &[Peak],
    warmup: usize,
    random: &mut Random,
) -> Option<Tuned<'a>> {
    let (mixture, modes) = target.around(peaks)?;
    let mut kernel = Kernel { target, mixture };
    let start = |index: usize| {
        let (power, mode) = ([1.0, HEATED][index % 2], modes[index % modes.len()]);
        kernel.at(kernel.mixture.draw(random), power).or_else(|| kernel.at(mode, power))
    };
    let mut crowd: Vec<Walker> =
        (0..CROWD * target.dimension()).map(start).collect::<Option<_>>()?;
    let mut tracks = Vec::new();
    for round in 0..warmup.div_ceil(ROUND) {
        for _ in 0..PASSES {
            if work::stopped() {
                return None;
            }
            for walker in &mut crowd {
                kernel.sweep(walker, random);
                tracks.push(walker.point);
            }
        }
        // The earliest tracks show where the walkers started, more than the posterior.
        let kept = crowd.len() * PASSES * MEMORY.min(round / 2 + 1);
        tracks.drain(..tracks.len().saturating_sub(kept));
        kernel.learn(&mut crowd, &tracks);
    }
    crowd.retain(|walker| walker.power == 1.0);
    let mut waits: Vec<usize> = crowd
        .iter_mut()
        .map(|walker| {
            (1..MOST_SWEEPS).find(|_| kernel.sweep(walker, random)).unwrap_or(MOST_SWEEPS)
        })
        .collect();
    waits.sort_unstable();
    // Twice what all but the slowest 3% of the walkers need in order to jump.
    let sweeps = (2 * waits[waits.len() * 97 / 100]).clamp(target.dimension(), MOST_SWEEPS);
    Some(Tuned { kernel, walker: *crowd.first()?, sweeps })
}

/// Runs one chain; `None` if the posterior has no point to start from.
pub fn run_chain(
    posterior: &Posterior,
    peaks: &[Peak],
    sampling: Sampling,
    random: &mut Random,
) -> Option<Chain> {
    let targets = Target::all(posterior, peaks.first()?);
    // Narrow priors can make the terms themselves the straighter coordinates.
    let mut best: Option<Tuned> = None;
    for target in &targets {
        if best.as_ref().is_none_or(|tuned| tuned.sweeps == MOST_SWEEPS) {
            let tuned = tune(target, peaks, sampling.warmup, random);
            best = best.into_iter().chain(tuned).min_by_key(|tuned| tuned.sweeps);
        }
    }
    let Tuned { kernel, mut walker, sweeps } = best?;
    let (mut chain, size) = (Chain::default(), posterior.parameters.len());
    for _ in (0..sampling.draws).take_while(|_| !work::stopped()) {
        for _ in 0..sweeps {
            kernel.sweep(&mut walker, random);
        }
        let (values, theta, _) = kernel.target.unpack(&walker.point)?;
        chain.parameters.extend(&values[..size]);
        chain.theta.extend(&theta[..size]);
    }
    Some(chain)
}
