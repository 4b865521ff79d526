//! Running many jobs: threads scoped to the call, progress, interruption and random streams.
//!
//! No thread outlives a call, so the process can be forked at any time between calls.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Binomial, Distribution};
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Shared {
    stop: AtomicBool,
    done: AtomicUsize,
    total: AtomicUsize,
}

struct Watcher {
    ask: Box<dyn FnMut(f64) -> bool>,
    asked: Instant,
}

thread_local! {
    static SHARED: RefCell<Arc<Shared>> = RefCell::default();
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
    /// Inside a job, the threads that it may use.
    static CORES: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Runs `job`, calling `ask` on this thread ten times a second with the share of work done.
/// If `ask` returns true the job winds down at once, and the result is `None`.
pub fn watched<T>(ask: impl FnMut(f64) -> bool + 'static, job: impl FnOnce() -> T) -> Option<T> {
    SHARED.set(Arc::default());
    CORES.set(None);
    WATCHER.set(Some(Watcher { ask: Box::new(ask), asked: Instant::now() }));
    let result = job();
    WATCHER.set(None);
    (!SHARED.take().stop.load(Relaxed)).then_some(result)
}

/// Whether the work in hand should be abandoned. Every long loop asks.
pub fn stopped() -> bool {
    let shared = SHARED.with_borrow(|shared| shared.stop.load(Relaxed));
    if shared || !WATCHER.with_borrow(|w| w.as_ref().is_some_and(|w| w.asked.elapsed() > POLL)) {
        return shared;
    }
    // No borrow is held while the caller's code runs: it may call back into this crate.
    let (Some(mut watcher), shared) = (WATCHER.take(), SHARED.with_borrow(Arc::clone)) else {
        return false;
    };
    let done = shared.done.load(Relaxed) as f64 / shared.total.load(Relaxed).max(1) as f64;
    let stop = (watcher.ask)(done);
    shared.stop.store(stop, Relaxed);
    watcher.asked = Instant::now();
    WATCHER.set(Some(watcher));
    SHARED.set(shared);
    stop
}

/// `job(0..count)` in order, on up to `cores` threads. A call from inside a job runs in place.
/// Once [`stopped`], the result is incomplete and [`watched`] discards it.
pub fn map<T: Send>(cores: usize, count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if CORES.get().is_some() {
        return split(false, count, job);
    }
    let shared = SHARED.with_borrow(Arc::clone);
    shared.total.store(count, Relaxed);
    shared.done.store(0, Relaxed);
    spread(cores, count, |index| {
        let result = job(index);
        shared.done.fetch_add(1, Relaxed);
        result
    })
}

/// The parts of one job. If they are `long`, they use the threads that [`map`] had no job for.
pub fn split<T: Send>(long: bool, count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    match CORES.get() {
        Some(cores @ 2..) if long => spread(cores, count, job),
        _ => (0..count).take_while(|_| !stopped()).map(job).collect(),
    }
}

fn spread<T: Send>(cores: usize, count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let shared = SHARED.with_borrow(Arc::clone);
    let next = AtomicUsize::new(0);
    let drain = || {
        let outside = CORES.replace(Some(cores / count.max(1)));
        let mut results: Vec<(usize, T)> = Vec::new();
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= count || stopped() {
                break;
            }
            results.push((index, job(index)));
        }
        CORES.set(outside);
        results
    };
    let caller = thread::current();
    let finished = AtomicUsize::new(0);
    let mut results = thread::scope(|scope| {
        let help = || {
            SHARED.set(Arc::clone(&shared));
            let results = drain();
            finished.fetch_add(1, Relaxed);
            caller.unpark();
            results
        };
        // A thread that the system refuses only leaves more work for the others.
        let helpers: Vec<_> = (1..cores.min(count))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, help).ok())
            .collect();
        let mut results = drain();
        while finished.load(Relaxed) < helpers.len() && !helpers.iter().all(|h| h.is_finished()) {
            thread::park_timeout(POLL);
            stopped();
        }
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Keeps `work` out of a loop that seldom needs it.
#[cold]
#[inline(never)]
pub fn rarely(work: impl FnOnce()) {
    work();
}

/// The random generator used throughout.
pub type Random = Xoshiro256PlusPlus;

/// A stream that depends on the seed and the job's place only, never on the thread that runs it.
pub fn stream(seed: u64, outer: usize, inner: usize) -> Random {
    let place = ((outer as u64) << 32 | inner as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    Random::seed_from_u64(seed.wrapping_mul(0xA076_1D64_78BD_642F) ^ place)
}

/// A uniform draw strictly inside (0, 1).
pub fn uniform(random: &mut Random) -> f64 {
    rand::RngExt::sample(random, rand::distr::Open01)
}

/// A standard normal draw.
pub fn normal(random: &mut Random) -> f64 {
    crate::numeric::normal_quantile(uniform(random))
}

/// How `count` fish fall among some `weights`. It costs no more for a million than for ten.
pub fn share_out(count: f64, weights: &[f64], random: &mut Random) -> Vec<f64> {
    let (mut left, mut rest) = (count.round() as u64, weights.iter().sum::<f64>());
    let next = |&weight: &f64| {
        let chance = if weight < rest * (1.0 - 1e-12) { weight / rest } else { 1.0 };
        let drawn = Binomial::new(left, chance).map_or(0, |own| own.sample(random));
        (left, rest) = (left - drawn, rest - weight);
        drawn as f64
    };
    weights.iter().map(next).collect()
}
