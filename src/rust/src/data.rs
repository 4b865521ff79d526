//! The parts that requests share: the data, the stored fits, and the quantities asked for.

use crate::convert::{Read, Request};
use fishcurves_core::curve::{Frame, curve_named};
use fishcurves_core::fit::{
    Bound, Fit, Group, Model, Objective, Optimum, Quantity, Settings, Unfished,
};
use fishcurves_core::likelihood::{Observed, Table, error_named};

/// The user's columns, split into groups.
pub struct Data<'a> {
    pub table: Table<'a>,
    pub settings: Settings,
    /// The rows of each group; `None` if all rows are one group.
    members: Option<Vec<Vec<u32>>>,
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
            cluster: column("cluster")?,
            observed: request.choice("observations", &options)?,
        };
        let settings = Settings {
            bounds: bounds(&request.part("bounds")?)?,
            start: bounds(&request.part("start")?)?,
            tau: request.numbers("tau").ok().and_then(|tau| tau.try_into().ok()),
        };
        let mut members = None;
        if request.has("group") {
            let members = members.insert(vec![Vec::new(); request.count("groups")?]);
            for (row, &group) in request.integers("group")?.iter().enumerate().take(rows) {
                if let Some(rows) = members.get_mut((group as usize).wrapping_sub(1)) {
                    rows.push(row as u32);
                }
            }
        }
        Ok(Self { table, settings, members })
    }

    pub fn groups(&self) -> usize {
        self.members.as_ref().map_or(1, Vec::len)
    }

    pub fn rows(&self, group: usize) -> Option<&[u32]> {
        self.members.as_ref().map(|members| members[group].as_slice())
    }

    pub fn group(&self, group: usize) -> Group<'_> {
        Group::new(&self.table, self.rows(group), &self.settings)
    }

    /// Calls `job` with a stored fit and its data.
    pub fn with_fit<T>(&self, stored: &Stored, job: impl FnOnce(&Fit) -> T) -> T {
        job(&stored.restore(&self.group(stored.group)))
    }
}

/// A fit as R keeps it.
pub struct Stored<'a> {
    pub group: usize,
    pub model: Model,
    /// The coordinates of each local optimum, best first, or of each posterior draw.
    pub theta: &'a [f64],
}

impl<'a> Stored<'a> {
    /// Those in `request`, whose groups number `groups`.
    pub fn all(request: &'a Request, groups: usize) -> Read<Vec<Self>> {
        let (curves, errors) = (request.texts("model")?, request.texts("error")?);
        let (frames, thetas) = (request.vectors("frame")?, request.vectors("theta")?);
        let read = |(i, group): (usize, usize)| {
            let model = Model {
                curve: curve_named(curves.get(i)?)?,
                error: error_named(errors.get(i)?)?,
                frame: Frame::from_slice(frames.get(i)?)?,
            };
            let theta = *thetas.get(i)?;
            (!theta.is_empty() && theta.len() % model.dimension() == 0).then_some(Self {
                group,
                model,
                theta,
            })
        };
        let all = request.indices("group", groups)?.into_iter().enumerate().map(read);
        all.collect::<Option<_>>().ok_or_else(|| "a stored fit is damaged".into())
    }

    pub fn best(&self) -> &'a [f64] {
        &self.theta[..self.model.dimension()]
    }

    pub fn restore<'b>(&self, group: &'b Group) -> Fit<'b> {
        let mut fit = group.restore(self.model, Vec::new());
        for stored in self.theta.chunks_exact(self.model.dimension()) {
            let mut theta = stored.to_vec();
            let misfit = fit.problem.value(&mut theta);
            fit.basins.push(Optimum { theta, misfit, converged: true });
        }
        fit
    }
}

/// One quantity of one stored fit.
#[derive(Clone, Copy)]
pub struct Query {
    pub fit: usize,
    pub quantity: Quantity,
}

impl Query {
    /// Those in `request`: a term's name, or a kind of quantity with its argument `at`.
    pub fn all(request: &Request, fits: &[Stored]) -> Read<Vec<Self>> {
        let each = request
            .indices("fit", fits.len())?
            .into_iter()
            .zip(request.texts("term")?)
            .zip(request.numbers("at")?);
        let read = |((fit, term), &at): ((usize, &str), &f64)| {
            let (kind, known) = match term.split_once(':') {
                Some((kind, "spr0")) => (kind, Unfished::PerRecruit(at)),
                Some((kind, _)) => (kind, Unfished::Stock(at)),
                None => (term, Unfished::Stock(at)),
            };
            let quantity = match kind {
                "at" => Quantity::At(at),
                "inverse" => Quantity::Inverse(at),
                "steepness" => Quantity::Steepness(known),
                "R0" => Quantity::UnfishedRecruits(known),
                "S0" => Quantity::UnfishedStock(known),
                _ => fits[fit].model.term(term).ok_or_else(|| format!("no term {term}"))?,
            };
            Ok(Self { fit, quantity })
        };
        each.map(read).collect()
    }

    /// The runs of queries that share a fit.
    pub fn runs(queries: &[Self]) -> Vec<&[Self]> {
        queries.chunk_by(|a, b| a.fit == b.fit).collect()
    }
}

/// The data, fits and queries of a request, handed to `job`.
pub fn with_queries<T>(
    request: &Request,
    job: impl FnOnce(&Data, &[Stored], &[Query]) -> Read<T>,
) -> Read<T> {
    let (data, fits) = (request.part("data")?, request.part("fits")?);
    let data = Data::new(&data)?;
    let fits = Stored::all(&fits, data.groups())?;
    let queries = if request.has("queries") {
        Query::all(&request.part("queries")?, &fits)?
    } else {
        Vec::new()
    };
    job(&data, &fits, &queries)
}
