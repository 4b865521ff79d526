//! Data collapsed by level, in batches. The levels of a batch have most of their x in common, as
//! fish have their ages, so the curve is worked out once for them all.

use crate::curve::Point;
use crate::likelihood::{Class, Classes};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The most levels in a batch, which is what a thread takes at once.
const MOST_LEVELS: usize = 400;
/// A batch with this few points takes any level.
const FEW_POINTS: usize = 24;

/// One fish, cohort or lake.
pub struct Level {
    /// Its code in the data.
    pub code: u32,
    /// Its number of observations.
    pub count: f64,
    /// Its classes, among its batch's.
    range: Range<usize>,
}

/// Some levels, with their distinct points in order of cell and x.
#[derive(Default)]
pub struct Batch {
    pub levels: Vec<Level>,
    pub points: Vec<Point>,
    /// Each cell, with its run of those points.
    pub cells: Vec<(u32, Range<usize>)>,
    /// Each class, with the place of its point.
    classes: Vec<(Class, usize)>,
}

/// A group's data.
pub struct Levels {
    pub(super) batches: Vec<Batch>,
    /// The number of observations, and of levels.
    pub(super) count: f64,
    pub(in crate::likelihood) size: usize,
    /// See [`Classes::constant`].
    pub(super) constant: f64,
    /// Each level's batch and place in it, by its code.
    places: FxHashMap<u32, (usize, usize)>,
}

type Key = (u32, u64);

impl Batch {
    /// Of the levels whose classes are the `runs` of `data`.
    fn new(data: &Classes, runs: &[Range<usize>]) -> Self {
        let key = |i: usize| (data.cells[i], data.points[i].x);
        let mut keys: Vec<(u32, f64)> = runs.iter().flat_map(Range::clone).map(key).collect();
        keys.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        keys.dedup();
        let mut batch =
            Self { points: keys.iter().map(|own| own.1.into()).collect(), ..Self::default() };
        for run in keys.chunk_by(|a, b| a.0 == b.0) {
            let first = batch.cells.last().map_or(0, |(_, before)| before.end);
            batch.cells.push((run[0].0, first..first + run.len()));
        }
        for run in runs {
            let (first, classes) = (batch.classes.len(), &data.classes[run.clone()]);
            let place = |i: usize| keys.partition_point(|other| *other < key(i));
            batch.classes.extend(run.clone().map(|i| (data.classes[i], place(i))));
            let count = classes.iter().map(|class| class.count).sum();
            batch.levels.push(Level {
                code: classes[0].level,
                count,
                range: first..batch.classes.len(),
            });
        }
        batch
    }

    /// A level's classes, each with the place of its point.
    #[inline]
    pub fn classes(&self, level: &Level) -> &[(Class, usize)] {
        &self.classes[level.range.clone()]
    }

    /// The place among the cells of a point's.
    pub fn cell_of(&self, point: usize) -> usize {
        self.cells.partition_point(|(_, run)| run.end <= point)
    }
}

impl Levels {
    /// From classes in order of level. With a `share` under 1 it is a stand-in, of that share of
    /// the levels.
    pub fn new(data: &Classes, share: f64) -> Self {
        let mut end = 0;
        let runs = data.classes.chunk_by(|a, b| a.level == b.level).map(|run| {
            end += run.len();
            end - run.len()..end
        });
        let picked = runs.enumerate().filter(|(index, _)| Classes::is_picked(*index, share));
        let mut runs: Vec<Range<usize>> = picked.map(|(_, run)| run).collect();
        runs.sort_by_key(|run| data.cells[run.start]);
        let (mut batches, mut seen, mut first) = (Vec::new(), FxHashSet::<Key>::default(), 0);
        for (index, run) in runs.iter().enumerate() {
            let keys = || run.clone().map(|i| (data.cells[i], data.points[i].x.to_bits()));
            let fresh = keys().filter(|key| !seen.contains(key)).count();
            let alike = 2 * fresh <= run.len() && seen.len() + fresh <= FEW_POINTS * run.len();
            let fits = index - first < MOST_LEVELS && (alike || seen.len() + fresh <= FEW_POINTS);
            if !fits && index > first {
                batches.push(Batch::new(data, &runs[first..index]));
                first = index;
                seen.clear();
            }
            seen.extend(keys());
        }
        batches.extend((first < runs.len()).then(|| Batch::new(data, &runs[first..])));
        let (mut places, mut count) = (FxHashMap::default(), 0.0);
        for (outer, batch) in batches.iter().enumerate() {
            for (inner, level) in batch.levels.iter().enumerate() {
                places.insert(level.code, (outer, inner));
                count += level.count;
            }
        }
        Self { batches, count, size: runs.len(), constant: data.constant, places }
    }

    /// The levels' codes, batch by batch.
    pub(super) fn codes(&self) -> impl Iterator<Item = u32> {
        self.batches.iter().flat_map(|batch| &batch.levels).map(|level| level.code)
    }

    /// The level with this code, and its batch.
    pub(super) fn find(&self, code: u32) -> Option<(&Batch, &Level)> {
        let &(batch, level) = self.places.get(&code)?;
        Some((&self.batches[batch], &self.batches[batch].levels[level]))
    }
}
