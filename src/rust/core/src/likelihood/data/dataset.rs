//! One group's observations, collapsed once and when first needed in each form that is asked for.

use super::{Classes, Layout, Observation, Sample, Table, Tally};
use crate::likelihood::latent::{Lots, Record, Strata};
use crate::likelihood::random::Levels;
use std::cell::OnceCell;

/// Above this many classes, the rough stages of a search work on merged neighbours.
const ROUGH_CLASSES: usize = 160;
/// The same with covariates, whose cells cannot be merged: some classes stand for the rest.
const ROUGH_CELLS: usize = 1500;
/// The same with random effects, in levels.
const ROUGH_LEVELS: f64 = 100.0;

enum Source<'a> {
    /// The observations as they are weighed on the plain and on the log scale.
    Samples([Sample<'a>; 2]),
    /// A resample of single observations.
    Picked(&'a Tally, &'a [Observation], &'a [u32]),
    /// One cell of another.
    Cell(&'a Dataset<'a>, u32),
}

/// The forms of the data on one scale of the response.
#[derive(Default)]
struct Forms {
    /// By layout: pooled, then with the cells of the covariates apart.
    whole: [[OnceCell<Box<Classes>>; 4]; 2],
    pilot: OnceCell<Option<Box<Classes>>>,
    rough: [OnceCell<Option<Box<Classes>>>; 3],
    /// All the levels, and a stand-in.
    levels: [OnceCell<Box<Levels>>; 2],
}

/// Observations to fit.
pub struct Dataset<'a> {
    source: Source<'a>,
    /// The x of means that have no variance to weigh them by.
    pub left_out: Vec<f64>,
    forms: [Forms; 2],
    /// Fish that are not in the source's rows, and all the fish by what is known of their ages.
    counted: &'a [Record],
    lots: OnceCell<Lots>,
}

impl<'a> Dataset<'a> {
    fn from(source: Source<'a>) -> Self {
        Self {
            source,
            left_out: Vec::new(),
            forms: Default::default(),
            counted: &[],
            lots: OnceCell::new(),
        }
    }

    /// The `rows` of `table`, or all of it.
    pub fn new(table: &'a Table<'a>, rows: Option<&'a [u32]>) -> Self {
        let [(plain, left_out), (logged, _)] = [false, true].map(|logs| table.sample(rows, logs));
        Self { left_out, ..Self::from(Source::Samples([plain, logged])) }
    }

    /// Observations that were derived or drawn.
    pub fn listed(observations: &'a [Observation]) -> Self {
        Self::from(Source::Samples([0; 2].map(|_| Sample::Listed(observations.into()))))
    }

    /// The same with more fish, that were only counted.
    pub fn with_counted(self, counted: &'a [Record]) -> Self {
        Self { counted, ..self }
    }

    /// Fish that were drawn, aged or not.
    pub fn recorded(records: &'a [Record]) -> Self {
        let aged: Vec<Observation> = records.iter().filter_map(Record::observation).collect();
        Self::from(Source::Samples([0; 2].map(|_| Sample::Listed(aged.clone().into()))))
            .with_counted(records)
    }

    /// All the fish, by what is known of their ages.
    pub(in crate::likelihood) fn lots(&self, strata: &Strata) -> &Lots {
        self.lots.get_or_init(|| {
            let rows = match &self.source {
                Source::Samples([Sample::Rows(table, rows), _]) => Some((table, *rows)),
                _ => None,
            };
            let of_rows = rows.into_iter().flat_map(|(table, rows)| {
                table.each_row(rows).filter_map(|row| Record::of_row(table, row))
            });
            Lots::new(&Record::merge(of_rows.chain(self.counted.iter().cloned())), strata)
        })
    }

    /// The ages that the fish can have.
    pub fn ages(&self, strata: &Strata) -> &[f64] {
        &self.lots(strata).ages
    }

    /// The `singles` at `picks`. `tally` is theirs.
    pub fn picked(tally: &'a Tally, singles: &'a [Observation], picks: &'a [u32]) -> Self {
        Self::from(Source::Picked(tally, singles, picks))
    }

    /// The observations in one cell. Their likelihood lacks its constant.
    pub fn cell(&'a self, cell: u32) -> Self {
        Self::from(Source::Cell(self, cell))
    }

    /// The observations, weighed for the plain or the log scale; none for a part of other data.
    pub fn sample(&self, logs: bool) -> Sample<'_> {
        match &self.source {
            Source::Samples(samples) => samples[usize::from(logs)].borrowed(),
            Source::Picked(_, singles, picks) => {
                Sample::Listed(picks.iter().map(|&pick| singles[pick as usize]).collect())
            }
            Source::Cell(..) => Sample::Listed(Vec::new().into()),
        }
    }

    /// The collapsed data, with the cells of the covariates apart if `by_cell`.
    pub fn classes(&self, logs: bool, layout: Layout, by_cell: bool) -> &Classes {
        let slot = &self.forms[usize::from(logs)].whole[usize::from(by_cell)][layout as usize];
        slot.get_or_init(|| {
            Box::new(match &self.source {
                Source::Cell(whole, cell) => whole.classes(logs, layout, true).in_cell(*cell),
                Source::Picked(tally, _, picks) if tally.gives(logs, layout, by_cell) => {
                    tally.collapse(picks)
                }
                _ => Classes::collapse(&self.sample(logs), logs, layout, by_cell),
            })
        })
    }

    /// The data by x alone, on the plain or the log scale.
    pub fn by_x(&self, logs: bool) -> &Classes {
        self.classes(logs, Layout::ByX, false)
    }

    /// The data by x that a search scans.
    pub fn pilot(&self, logs: bool) -> &Classes {
        let thinned = || self.by_x(logs).thinned(ROUGH_CLASSES).map(Box::new);
        let pilot = self.forms[usize::from(logs)].pilot.get_or_init(thinned);
        pilot.as_deref().unwrap_or_else(|| self.by_x(logs))
    }

    /// A stand-in for [`Dataset::classes`] in the rough stages of a search, if those are many.
    pub fn rough(&self, logs: bool, layout: Layout, by_cell: bool) -> Option<&Classes> {
        let whole = self.classes(logs, layout, by_cell);
        match (layout, by_cell) {
            (Layout::ByX, false) => {
                Some(self.pilot(logs)).filter(|own| own.classes.len() < whole.classes.len())
            }
            (Layout::Series | Layout::ByLevel, _) | (_, false) => None,
            (_, true) => self.forms[usize::from(logs)].rough[layout as usize]
                .get_or_init(|| whole.scattered(ROUGH_CELLS).map(Box::new))
                .as_deref(),
        }
    }

    /// The data by level.
    pub(in crate::likelihood) fn levels(&self, logs: bool) -> &Levels {
        self.share_of_levels(logs, 1.0)
    }

    /// A stand-in for them, if they are many.
    pub(in crate::likelihood) fn rough_levels(&self, logs: bool) -> Option<&Levels> {
        let share = ROUGH_LEVELS / self.levels(logs).size as f64;
        (share < 0.5).then(|| self.share_of_levels(logs, share))
    }

    fn share_of_levels(&self, logs: bool, share: f64) -> &Levels {
        let slot = &self.forms[usize::from(logs)].levels[usize::from(share < 1.0)];
        slot.get_or_init(|| Box::new(Levels::new(self.classes(logs, Layout::ByLevel, true), share)))
    }

    /// Whether there are at least `wanted` distinct x, as seen in one form of the data by x.
    pub fn has_distinct_x(&self, logs: bool, by_cell: bool, wanted: usize) -> bool {
        let mut seen = Vec::with_capacity(wanted);
        for point in &self.classes(logs, Layout::ByX, by_cell).points {
            if seen.len() < wanted && !seen.contains(&point.x) {
                seen.push(point.x);
            }
        }
        seen.len() == wanted
    }

    /// The cells that hold observations, with the number in each.
    pub fn cells(&self, logs: bool) -> Vec<(u32, f64)> {
        let (data, mut cells) = (self.classes(logs, Layout::ByX, true), Vec::<(u32, f64)>::new());
        for (&cell, class) in data.cells.iter().zip(&data.classes) {
            match cells.last_mut() {
                Some((last, count)) if *last == cell => *count += class.count,
                _ => cells.push((cell, class.count)),
            }
        }
        cells
    }
}
