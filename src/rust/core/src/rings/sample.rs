//! What the model needs of each fish, and which fish it is fitted to.

use crate::numeric::{median, spaced};
use std::collections::BTreeMap;

/// Only so many of the innermost rings are scored: later ones say little about the loss, and
/// their growth is too irregular for the pattern's distribution.
pub const WINDOW: usize = 3;
/// Older fish share one age class.
pub const OLDEST: usize = 30;
/// The fewest fish that can show where a ring lies.
pub const LEAST_FISH: usize = 5;
/// The work grows as a high power of the losses tried, and no spine loses more than this.
const MOST_LOST: usize = 100;

/// A measured ring.
#[derive(Clone, Copy)]
pub struct Mark {
    /// Its number among the visible rings, from 1.
    pub ring: usize,
    /// Its radius, in any unit.
    pub radius: f64,
}

/// One fish's measurements.
#[derive(Clone)]
pub struct Spine {
    /// The rings that were measured, from the centre outwards.
    pub marks: Vec<Mark>,
    /// Whether the fish is declared to have all its rings.
    pub named: bool,
}

/// Radii are square roots, relative to a usual first ring.
#[derive(Clone)]
pub struct Fish {
    /// The measured rings that the pattern reaches. There is at least one.
    pub rings: Vec<usize>,
    /// Their radii.
    pub radii: Vec<f64>,
    /// The radius of the outermost ring.
    pub outer: f64,
    /// That radius less the median of all fish.
    pub size: f64,
    /// The number of rings seen, up to [`OLDEST`].
    pub seen: usize,
    pub named: bool,
    /// Named, or standing in for a reference.
    pub complete: bool,
    pub weight: f64,
}

impl Fish {
    /// The radius of the first measured ring.
    pub fn first(&self) -> f64 {
        self.radii[0]
    }
}

/// Fish that have the same rings measured, and so share their matrix factors.
pub struct Set {
    pub rings: Vec<usize>,
    pub rows: Vec<usize>,
}

/// Fish that are ready to be scored.
pub struct Sample {
    pub fish: Vec<Fish>,
    /// The number of rings in the pattern.
    pub rings: usize,
    /// The number of losses tried, counting none.
    pub losses: usize,
    /// The fish by all their rings.
    pub measured: Vec<Set>,
    /// The fish by the rings that are scored.
    pub scored: Vec<Set>,
}

fn sets(fish: &[Fish], rings: impl Fn(&Fish) -> &[usize]) -> Vec<Set> {
    let mut rows: BTreeMap<&[usize], Vec<usize>> = BTreeMap::new();
    for (row, one) in fish.iter().enumerate() {
        rows.entry(rings(one)).or_default().push(row);
    }
    rows.into_iter().map(|(rings, rows)| Set { rings: rings.to_vec(), rows }).collect()
}

/// Up to `count` of `rows`, evenly spread. Some may be repeated.
fn evenly(rows: &[usize], count: usize) -> impl Iterator<Item = usize> {
    spaced(1.0, rows.len() as f64, count)
        .filter_map(|place| rows.get((place.round_ties_even() as usize).checked_sub(1)?).copied())
}

impl Spine {
    fn usable(&self) -> bool {
        self.marks.first().is_some_and(|mark| (1..=OLDEST).contains(&mark.ring))
            && self.marks.is_sorted_by(|inner, outer| inner.ring < outer.ring)
            && self.marks.iter().all(|mark| mark.radius.is_finite() && mark.radius >= 0.0)
    }
}

impl Sample {
    /// All the fish, for losses up to `most`.
    pub fn new(spines: &[Spine], most: usize) -> Option<Self> {
        if !(1..=MOST_LOST).contains(&most) || !spines.iter().all(Spine::usable) {
            return None;
        }
        let rings = spines.iter().map(|spine| spine.marks[0].ring).max()? + WINDOW - 1 + most;
        let usual = Some(median(spines.iter().map(|spine| spine.marks[0].radius)))
            .filter(|&radius| radius > 0.0)?;
        // Past these bounds a radius is unlike any other anyway, and its square would swamp theirs.
        let root = |mark: &Mark| (mark.radius / usual).sqrt().clamp(0.1, 10.0);
        let middle = median(spines.iter().filter_map(|spine| spine.marks.last()).map(root));
        let describe = |spine: &Spine| {
            let kept = spine.marks.iter().filter(|mark| mark.ring <= rings);
            let last = spine.marks.last()?;
            Some(Fish {
                rings: kept.clone().map(|mark| mark.ring - 1).collect(),
                radii: kept.map(root).collect(),
                outer: root(last),
                size: root(last) - middle,
                seen: last.ring.min(OLDEST),
                named: spine.named,
                complete: spine.named,
                weight: 1.0,
            })
        };
        Some(Self::of(spines.iter().map(describe).collect::<Option<_>>()?, rings, most + 1))
    }

    fn of(fish: Vec<Fish>, rings: usize, losses: usize) -> Self {
        let measured = sets(&fish, |one| &one.rings);
        let scored = sets(&fish, |one| {
            &one.rings[..one.rings.partition_point(|ring| ring + losses <= rings).min(WINDOW)]
        });
        Self { fish, rings, losses, measured, scored }
    }

    pub fn any_named(&self) -> bool {
        self.fish.iter().any(|fish| fish.named)
    }

    pub fn total_weight(&self) -> f64 {
        self.fish.iter().map(|fish| fish.weight).sum()
    }

    /// Each fish with its own part of a table by fish and loss.
    pub fn with<'a, T>(&'a self, table: &'a [T]) -> impl Iterator<Item = (&'a Fish, &'a [T])> {
        self.fish.iter().zip(table.chunks(self.losses))
    }

    /// The fish that the model is fitted to, in order of size: up to a thousand, spread evenly
    /// over the sizes, and the reference. Without one, the smallest tenth (5 to 30 fish) stand in.
    pub fn learning(&self) -> Self {
        let mut fish = self.fish.clone();
        fish.sort_by(|one, other| {
            (one.outer.total_cmp(&other.outer))
                .then(one.first().total_cmp(&other.first()))
                .then(one.seen.cmp(&other.seen))
        });
        let rows = |keep: fn(&Fish) -> bool| -> Vec<usize> {
            (0..fish.len()).filter(|&row| keep(&fish[row])).collect()
        };
        let mut chosen = vec![false; fish.len()];
        evenly(&rows(|_| true), 1000)
            .chain(evenly(&rows(|one| one.rings.starts_with(&[0, 1])), LEAST_FISH))
            .chain(evenly(&rows(|one| one.named && one.rings[0] == 0), 30))
            .for_each(|row| chosen[row] = true);
        let mut fish: Vec<Fish> =
            fish.into_iter().zip(chosen).filter_map(|(one, kept)| kept.then_some(one)).collect();
        if !self.any_named() {
            let whole: Vec<&mut Fish> = fish.iter_mut().filter(|one| one.rings[0] == 0).collect();
            let count = (whole.len() / 10).clamp(LEAST_FISH, 30);
            whole.into_iter().take(count).for_each(|one| one.complete = true);
        }
        Self::of(fish, self.rings, self.losses)
    }
}
