//! The fits that R has stored, and the quantities that it asks of them.

use crate::convert::{Read, Request};
use crate::data::{Data, settings_of};
use fishcurves_core::curve::{COHORT_CURVES, Curve, Frame, Law, TAG_CURVES, curve_named};
use fishcurves_core::likelihood::{Covariates, Design, Kind, Measure, Model, Place, Quantity};
use fishcurves_core::likelihood::{Target, Unfished, Whose, kind_named};
use fishcurves_core::search::{Fit, Group, Settings};

/// A curve and a kind of data.
pub type Candidate = (&'static dyn Curve, &'static dyn Kind);

/// The one that R calls a `model` and an `error`. For tags and length frequencies, the
/// error is the method.
pub fn candidate(model: &str, error: &str, settings: &Settings) -> Option<Candidate> {
    if let Some(mixture) = settings.frequencies {
        let curve = COHORT_CURVES.into_iter().find(|own| own.info().name == model);
        return curve.zip(mixture.kinds().find(|own| own.name() == error));
    }
    let Some(tagging) = settings.tagging else { return curve_named(model).zip(kind_named(error)) };
    let alone = TAG_CURVES[Law::named(model)? as usize];
    Some((if tagging.aged { curve_named(model)? } else { alone }, tagging.kind(error)?))
}

/// A fit as R keeps it.
pub struct Stored<'a> {
    pub group: usize,
    pub model: Model<'a>,
    /// The coordinates of each local optimum, best first, or of each posterior draw.
    pub theta: &'a [f64],
}

impl<'a> Stored<'a> {
    /// Those in `request`, whose groups number `groups`.
    pub fn all(request: &'a Request, groups: usize, settings: &'a Settings) -> Read<Vec<Self>> {
        let covariates = settings.covariates.as_ref();
        let (curves, errors) = (request.texts("model")?, request.texts("error")?);
        let (frames, thetas) = (request.vectors("frame")?, request.vectors("theta")?);
        let bases = covariates.map(|_| request.vectors("basis")).transpose()?.unwrap_or_default();
        let read = |(i, group): (usize, usize)| {
            let design = match covariates {
                Some(covariates) => Some(Design::new(covariates, bases.get(i)?)?),
                None => None,
            };
            let (curve, kind) = candidate(curves.get(i)?, errors.get(i)?, settings)?;
            let model = Model {
                curve,
                kind,
                design,
                random: settings.random.as_ref(),
                latent: settings.latent,
                frame: Frame::from_slice(frames.get(i)?)?,
            };
            let theta = model.slots().and(thetas.get(i).copied())?;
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

    pub fn restore<'b>(&'b self, group: &'b Group) -> Fit<'b> {
        Fit::restore(group.problem(self.model), self.theta)
    }
}

/// R's codes of levels, with 0 for the typical one, -1 for the mean and -2 for a new one.
fn owners(request: &Request, count: usize) -> Read<Vec<Whose>> {
    if !request.has("level") {
        return Ok(vec![Whose::Typical; count]);
    }
    let whose = |&code: &i32| match code {
        1.. => Whose::Level(code as u32 - 1),
        -1 => Whose::Mean,
        -2 => Whose::New,
        _ => Whose::Typical,
    };
    let all: Vec<Whose> = request.integers("level")?.iter().map(whose).collect();
    if all.len() == count { Ok(all) } else { Err("a level is unknown".into()) }
}

/// R's positions among the cells of `covariates`, with 0 for the reference and -1 for the centre.
pub fn places(
    request: &Request,
    covariates: Option<&Covariates>,
    count: usize,
) -> Read<Vec<Place>> {
    let Some(covariates) = covariates.filter(|_| request.has("cell")) else {
        return Ok(vec![Place::Reference; count]);
    };
    let place = |&cell: &i32| match cell {
        -1 => Some(Place::Centre),
        0 => Some(Place::Reference),
        _ => (usize::try_from(cell).ok()? <= covariates.cells())
            .then(|| Place::Cell(cell as u32 - 1)),
    };
    let places: Option<Vec<Place>> = request.integers("cell")?.iter().map(place).collect();
    places.filter(|places| places.len() == count).ok_or("a cell is unknown".into())
}

/// One quantity of one stored fit.
#[derive(Clone, Copy)]
pub struct Query {
    pub fit: usize,
    pub quantity: Quantity,
}

impl Query {
    /// Those in `request`: a term's name, or a kind of quantity with its argument `at`. An increment
    /// is over a year, unless it has `years`, and perhaps a `date`.
    pub fn all(request: &Request, fits: &[Stored]) -> Read<Vec<Self>> {
        let terms = request.texts("term")?;
        let covariates = fits.first().and_then(|fit| fit.model.design).map(|own| own.covariates);
        let places = places(request, covariates, terms.len())?;
        let owners = owners(request, terms.len())?;
        let each =
            request.indices("fit", fits.len())?.into_iter().zip(terms).zip(request.numbers("at")?);
        let [times, dates] =
            ["years", "date"].map(|name| request.numbers(name).unwrap_or_default());
        let read =
            |index: usize, (fit, term): (usize, &str), at: f64, (place, whose): (Place, Whose)| {
                let (kind, known) = match term.split_once(':') {
                    Some((kind, "spr0")) => (kind, Unfished::PerRecruit(at)),
                    Some((kind, _)) => (kind, Unfished::Stock(at)),
                    None => (term, Unfished::Stock(at)),
                };
                let measure = match kind {
                    "at" => Measure::At(at),
                    "increment" => Measure::Increment {
                        length: at,
                        years: times.get(index).copied().unwrap_or(1.0),
                        date: dates.get(index).copied().filter(|date| !date.is_nan()),
                    },
                    "inverse" => Measure::Inverse(at),
                    "steepness" => Measure::Steepness(known),
                    "R0" => Measure::UnfishedRecruits(known),
                    "S0" => Measure::UnfishedStock(known),
                    _ => {
                        let own = fits[fit].model.term(term).map(|own| own.measure);
                        own.or_else(|| target(term, at)).ok_or_else(|| format!("no term {term}"))?
                    }
                };
                let everywhere = matches!(measure, Measure::Own(_) | Measure::Effect(_));
                let here = Quantity { measure, place, whose };
                Ok(Self { fit, quantity: if everywhere { measure.into() } else { here } })
            };
        each.zip(places.into_iter().zip(owners))
            .enumerate()
            .map(|(index, ((own, &at), spot))| read(index, own, at, spot))
            .collect()
    }

    /// The runs of queries that share a fit.
    pub fn runs(queries: &[Self]) -> Vec<&[Self]> {
        queries.chunk_by(|a, b| a.fit == b.fit).collect()
    }
}

/// A reference point, such as "Smsy", or "Smsy_mean" for that of the mean curve.
fn target(term: &str, stock: f64) -> Option<Measure> {
    let name = term.strip_suffix("_mean");
    Some(Measure::Target {
        target: Target::named(name.unwrap_or(term), stock)?,
        mean: name.is_some(),
    })
}

/// The data, fits and queries of a request, handed to `job`.
pub fn with_queries<T>(
    request: &Request,
    job: impl FnOnce(&Data, &[Stored], &[Query]) -> Read<T>,
) -> Read<T> {
    let (data, fits) = (request.part("data")?, request.part("fits")?);
    let data = Data::new(&data)?;
    let fits = Stored::all(&fits, data.groups(), &data.settings)?;
    let queries = if request.has("queries") {
        Query::all(&request.part("queries")?, &fits)?
    } else {
        Vec::new()
    };
    job(&data, &fits, &queries)
}

/// The same for a request that needs no data.
pub fn without_data<T>(
    request: &Request,
    job: impl FnOnce(&[Stored], &[Query]) -> Read<T>,
) -> Read<T> {
    let fits = request.part("fits")?;
    let settings = settings_of(&fits)?;
    let fits = Stored::all(&fits, usize::MAX, &settings)?;
    job(&fits, &Query::all(&request.part("queries")?, &fits)?)
}
