//! The data of a request, and what it asks of every group.

use crate::ages::{counted, latent};
use crate::convert::{Read, Request};
use crate::frequencies::frequencies;
use crate::stored::Stored;
use crate::tags::tagging;
use fishcurves_core::likelihood::{Covariates, Dataset, Observation, Observed, Random, Record};
use fishcurves_core::likelihood::{Table, Whose};
use fishcurves_core::search::{Bound, Fit, Group, Settings};

/// The user's columns, split into groups.
pub struct Data<'a> {
    pub table: Table<'a>,
    pub settings: Settings,
    /// The rows of each group; `None` if all rows are one group.
    members: Option<Vec<Vec<u32>>>,
    /// The fish that were only counted in a length class, and where each group's end.
    counted: (Vec<Record>, Vec<usize>),
}

fn bounds(request: &Request) -> Read<Vec<Bound>> {
    let ranges = request.numbers("lower")?.iter().zip(request.numbers("upper")?);
    let each = request.texts("term")?.into_iter().zip(ranges).zip(request.flags("derived_too")?);
    Ok(each
        .map(|((term, (&lower, &upper)), derived_too)| Bound {
            term: term.into(),
            range: [lower, upper],
            derived_too,
        })
        .collect())
}

/// The model matrices in `request`, if it has any.
fn covariates(request: &Request) -> Read<Option<Covariates>> {
    if !request.has("design") {
        return Ok(None);
    }
    let design = request.part("design")?;
    let matrices: Vec<_> =
        design.texts("terms")?.into_iter().zip(design.vectors("matrices")?).collect();
    let names = design.texts("names")?.into_iter().map(String::from).collect();
    let found =
        Covariates::new(&matrices, names, [design.count("fitted")?, design.count("cells")?]);
    Ok(Some(found.ok_or("the covariates are damaged")?))
}

/// The terms that vary at random in `request`, if any do.
fn random(request: &Request) -> Read<Option<Random>> {
    if !request.has("random") {
        return Ok(None);
    }
    let random = request.part("random")?;
    let found = Random::new(&random.texts("terms")?, random.flag("correlated")?);
    Ok(Some(found.ok_or("the random effects are damaged")?))
}

impl<'a> Data<'a> {
    pub fn new(request: &'a Request) -> Read<Self> {
        let rows = request.count("rows")?;
        let column = |name: &str| request.column(name, rows);
        let options = [
            ("individuals", Observed::Individuals),
            ("means", Observed::Means),
            ("weighted_means", Observed::WeightedMeans),
            ("inverse_variance", Observed::InverseVariance),
        ];
        let table = Table {
            rows,
            x: column("x")?,
            y: column("y")?,
            n: column("n")?,
            sd: column("sd")?,
            limits: [column("size_min")?, column("size_max")?],
            year: column("year")?,
            liberty: column("liberty")?,
            cluster: column("cluster")?,
            cell: column("cell")?,
            level: column("level")?,
            readings: request.numbers("readings").unwrap_or_default(),
            observed: request.choice("observations", &options)?,
        };
        let settings = Settings {
            bounds: bounds(&request.part("bounds")?)?,
            start: bounds(&request.part("start")?)?,
            tau: request.numbers("tau").ok().and_then(|tau| tau.try_into().ok()),
            covariates: covariates(request)?,
            random: random(request)?,
            latent: latent(request)?,
            tagging: tagging(request)?,
            frequencies: frequencies(request)?,
        };
        let cells = settings.covariates.as_ref().map_or(0, Covariates::cells) as f64;
        let ([least, most], _) = table.cell.extent(rows);
        if least < 1.0 || most > cells || table.cell.given() != settings.covariates.is_some() {
            return Err("the covariates are damaged".into());
        }
        if table.level.given() != settings.random.is_some() {
            return Err("the random effects are damaged".into());
        }
        if table.readings.is_empty() == settings.latent.is_some_and(|own| own.readings) {
            return Err("the readings are damaged".into());
        }
        let counted =
            counted(request, request.count("groups")?, table.limits.map(|own| own.get(0)))?;
        let mut members = None;
        if request.has("group") {
            let members = members.insert(vec![Vec::new(); request.count("groups")?]);
            for (row, &group) in request.integers("group")?.iter().enumerate().take(rows) {
                if let Some(rows) = members.get_mut((group as usize).wrapping_sub(1)) {
                    rows.push(row as u32);
                }
            }
        }
        Ok(Self { table, settings, members, counted })
    }

    pub fn groups(&self) -> usize {
        self.members.as_ref().map_or(1, Vec::len)
    }

    pub fn rows(&self, group: usize) -> Option<&[u32]> {
        self.members.as_ref().map(|members| members[group].as_slice())
    }

    /// The rows of a group that are of one level.
    pub fn rows_of_level(&self, group: usize, whose: Whose) -> Vec<u32> {
        let has_it = |row: &usize| whose == Whose::Level((self.table.level.get(*row) - 1.0) as u32);
        self.table.each_row(self.rows(group)).filter(has_it).map(|row| row as u32).collect()
    }

    pub fn group(&self, group: usize) -> Group<'_> {
        let (records, ends) = &self.counted;
        let end = |group: Option<usize>| group.and_then(|own| ends.get(own)).copied().unwrap_or(0);
        let counted = records.get(end(group.checked_sub(1))..end(Some(group))).unwrap_or_default();
        Group::new(
            Dataset::new(&self.table, self.rows(group)).with_counted(counted),
            &self.settings,
        )
    }

    pub fn group_of<'b>(&'b self, rows: Option<&'b [u32]>) -> Group<'b> {
        Group::new(Dataset::new(&self.table, rows), &self.settings)
    }

    /// The observations of a stored fit, one by one.
    pub fn singles(&self, stored: &Stored) -> Vec<Observation> {
        let (sample, _) = self.table.sample(self.rows(stored.group), stored.model.logs_y());
        stored.model.kind.singles(&sample)
    }

    /// Calls `job` with a stored fit and its data.
    pub fn with_fit<T>(&self, stored: &Stored, job: impl FnOnce(&Fit) -> T) -> T {
        job(&stored.restore(&self.group(stored.group)))
    }
}

/// The covariates, random effects, hidden ages and methods that stored `fits` bring with them.
pub fn settings_of(fits: &Request) -> Read<Settings> {
    Ok(Settings {
        covariates: covariates(fits)?,
        random: random(fits)?,
        latent: latent(fits)?,
        tagging: tagging(fits)?,
        frequencies: frequencies(fits)?,
        ..Settings::default()
    })
}
