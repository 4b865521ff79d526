//! Like fish counted together, and sorted into lots that each have an age composition.

use super::Strata;
use crate::likelihood::{Observation, Table};
use crate::numeric::sorted;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Past this many distinct lengths, those of unaged fish are replaced by a pair in each narrow bin,
/// with the bin's mean and variance. The log density is smooth, so that changes nothing that shows.
const MOST_LENGTHS: usize = 1200;

/// What is known of a fish's age.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Age {
    /// The bits of the age itself.
    Known(u64),
    /// Its readings, in order.
    Read(Vec<u16>),
    /// Nothing.
    Unaged,
    /// Nothing, and of its length only the class.
    OnlyClass,
}

impl Age {
    /// The age, or the mean of the readings.
    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Known(bits) => Some(f64::from_bits(*bits)),
            Self::Read(all) => {
                Some(all.iter().map(|&own| f64::from(own)).sum::<f64>() / all.len() as f64)
            }
            _ => None,
        }
    }
}

/// Fish that are alike in all that is known of them.
#[derive(Clone, Debug)]
pub struct Record {
    /// Their age.
    pub age: Age,
    /// Their mean length.
    pub length: f64,
    /// Their number.
    pub count: f64,
    /// Their sum of squares about that length. Only fish of known age may have any.
    pub squares: f64,
    /// The size limits of their gear.
    pub limits: [f64; 2],
}

impl Record {
    /// The fish of a row, if it has any. It is unaged if its x is missing.
    pub fn of_row(table: &Table, row: usize) -> Option<Self> {
        let one = table.row(row).filter(|one| !one.y.is_nan())?;
        let age = if one.x.is_nan() {
            Age::Unaged
        } else if table.readings.is_empty() {
            Age::Known((one.x + 0.0).to_bits())
        } else {
            let each = table.readings.chunks_exact(table.rows).map(|column| column[row]);
            Age::Read(sorted(each).into_iter().map(|own| own as u16).collect())
        };
        Some(Self {
            age,
            length: one.y,
            count: one.count,
            squares: one.squares,
            limits: one.limits,
        })
    }

    /// Those that are alike as one, in order of gear, age and length.
    pub fn merge(all: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut sums: FxHashMap<_, [f64; 2]> = FxHashMap::default();
        for Self { age, length, count, squares, limits } in all {
            let sum = sums.entry((limits.map(f64::to_bits), age, length.to_bits())).or_default();
            *sum = [sum[0] + count, sum[1] + squares];
        }
        let mut sums: Vec<_> = sums.into_iter().filter(|(_, [count, _])| *count > 0.0).collect();
        sums.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let record =
            |((limits, age, length), [count, squares]): (([u64; 2], Age, u64), [f64; 2])| Self {
                age,
                length: f64::from_bits(length),
                count,
                squares,
                limits: limits.map(f64::from_bits),
            };
        sums.into_iter().map(record).collect()
    }

    /// The aged fish as a plain fit takes them.
    pub fn observation(&self) -> Option<Observation> {
        let Self { length, count, squares, limits, .. } = *self;
        Some(Observation { count, squares, limits, ..Observation::new(self.age.value()?, length) })
    }
}

/// The fish of one gear.
pub struct Lot {
    pub limits: [f64; 2],
    pub aged: Vec<Record>,
    pub unaged: Vec<Record>,
    /// For each class that has fish, the numbers aged and measured.
    pub classes: BTreeMap<i64, [f64; 2]>,
}

/// A group's fish.
pub struct Lots {
    pub(super) lots: Vec<Lot>,
    /// The ages that a fish can have: those seen, or with readings every one from the least to the
    /// greatest.
    pub(in crate::likelihood) ages: Vec<f64>,
    /// The numbers aged and measured.
    pub(super) counts: [f64; 2],
}

impl Lots {
    /// From records in the order of [`Record::merge`].
    pub fn new(records: &[Record], strata: &Strata) -> Self {
        let lot = |records: &[Record]| {
            let mut classes: BTreeMap<i64, [f64; 2]> = BTreeMap::new();
            let (aged, unaged) =
                records.split_at(records.partition_point(|own| own.age < Age::Unaged));
            for (index, record) in records.iter().enumerate() {
                let counts = classes.entry(strata.class(record.length)).or_default();
                counts[usize::from(index >= aged.len())..]
                    .iter_mut()
                    .for_each(|own| *own += record.count);
            }
            Lot {
                limits: records[0].limits,
                aged: aged.to_vec(),
                unaged: fewer(unaged, strata),
                classes,
            }
        };
        let lots: Vec<Lot> = records.chunk_by(|a, b| a.limits == b.limits).map(lot).collect();
        let ends = |record: &Record| match &record.age {
            Age::Read(all) => [all[0], all[all.len() - 1]].map(f64::from),
            age => [age.value().unwrap_or(f64::NAN); 2],
        };
        let mut ages = sorted(lots.iter().flat_map(|lot| &lot.aged).flat_map(ends));
        ages.dedup();
        if records.iter().any(|record| matches!(record.age, Age::Read(_))) {
            ages = (ages[0] as u16..=ages[ages.len() - 1] as u16).map(f64::from).collect();
        }
        let count = |side: usize| {
            lots.iter().flat_map(|lot| lot.classes.values()).map(|own| own[side]).sum()
        };
        Self { ages, counts: [0, 1].map(count), lots }
    }

    /// The place among the ages of a known one.
    pub(super) fn place(&self, age: f64) -> usize {
        self.ages.partition_point(|&other| other < age)
    }
}

/// The `unaged` with fewer distinct lengths, if they have very many. No bin spans two classes.
fn fewer(unaged: &[Record], strata: &Strata) -> Vec<Record> {
    let (exact, counted) = unaged.split_at(unaged.partition_point(|own| own.age == Age::Unaged));
    if exact.len() <= MOST_LENGTHS {
        return unaged.to_vec();
    }
    // Small fish vary less, so their bins are narrower.
    let scale = MOST_LENGTHS as f64 / 2.0 / exact[exact.len() - 1].length.sqrt();
    let bin = |own: &Record| ((own.length.sqrt() * scale) as i64, strata.class(own.length));
    let mut kept = Vec::new();
    for run in exact.chunk_by(|a, b| bin(a) == bin(b)) {
        let count: f64 = run.iter().map(|own| own.count).sum();
        let mean = run.iter().map(|own| own.count * own.length).sum::<f64>() / count;
        let squares: f64 = run.iter().map(|own| own.count * (own.length - mean).powi(2)).sum();
        let lengths = [-1.0, 1.0].map(|side| mean + side * (squares / count).sqrt());
        kept.extend(lengths.map(|length| Record { length, count: 0.5 * count, ..run[0].clone() }));
    }
    [&kept, counted].concat()
}
