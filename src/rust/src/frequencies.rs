//! Requests on length frequencies: which mixture is asked for, and what its fits say.

use crate::convert::{Answer, Read, Request, listed, numbers, texts};
use crate::data::Data;
use crate::stored::{Stored, with_queries};
use extendr_api::prelude::*;
use fishcurves_core::inference;
use fishcurves_core::likelihood::{Expected, Frequencies};
use fishcurves_core::search::{Bound, Optimum};
use fishcurves_core::work;

/// The mixture that `request` asks for, if its data are length frequencies.
pub fn frequencies(request: &Request) -> Read<Option<Frequencies>> {
    if !request.has("frequencies") {
        return Ok(None);
    }
    let own = request.part("frequencies")?;
    Ok(Some(Frequencies::Mixture {
        two_broods: own.flag("two_broods")?,
        domed: own.flag("domed")?,
    }))
}

/// The misfit and K of a fit's optimum and of its rivals, and what it expects of its rows.
fn examine(data: &Data, stored: &Stored) -> (Vec<[f64; 2]>, Option<Expected>) {
    let optima = data.with_fit(stored, |fit| {
        fit.basins.iter().map(|own| [own.misfit, own.theta[1].exp()]).collect()
    });
    let kind = stored.model.kind.frequencies();
    (optima, kind.and_then(|own| own.expected(stored.model, stored.best(), &data.singles(stored))))
}

/// For each fit: its optima, its bounds, and for a mixture the count of each row and their dispersion.
pub fn describe(request: &Request) -> Answer {
    with_queries(request, |data, fits, _| {
        let each = work::map(1, fits.len(), |index| examine(data, &fits[index]));
        let one = |(stored, (optima, expected)): (&Stored, &(Vec<[f64; 2]>, Option<Expected>))| {
            let bounds = Bound::with_usual(&data.settings.bounds, &stored.model);
            let side = |side: usize| numbers(bounds.iter().map(|own| own.range[side]));
            list!(
                misfit = numbers(optima.iter().map(|own| own[0])),
                K = numbers(optima.iter().map(|own| own[1])),
                bounds = list!(
                    term = texts(bounds.iter().map(|own| &own.term)),
                    lower = side(0),
                    upper = side(1)
                ),
                fitted = numbers(expected.iter().flat_map(|own| own.counts.iter().copied())),
                dispersion = expected.as_ref().map_or(f64::NAN, |own| own.dispersion),
                distinct = expected.as_ref().map_or(f64::NAN, |own| own.distinct)
            )
        };
        Ok(list!(fits = listed(fits.iter().zip(&each).map(one))))
    })
}

/// For each fit, the log-likelihood and K of the best fit with a second brood, a dome or a season.
pub fn signs(request: &Request) -> Answer {
    let cores = request.count("cores")?;
    with_queries(request, |data, fits, _| {
        let each = work::map(cores, fits.len(), |index| {
            let group = data.group(fits[index].group);
            inference::signs(&group, &fits[index].restore(&group))
        });
        let sign = |index: usize| {
            let column = |pick: fn(&Optimum) -> f64| {
                numbers(each.iter().map(|own| own[index].as_ref().map_or(f64::NAN, pick)))
            };
            list!(logLik = column(|own| -own.misfit), K = column(|own| own.theta[1].exp()))
        };
        Ok(list!(two_broods = sign(0), domed = sign(1), seasonal = sign(2)))
    })
}
