//! Requests on tag returns: what is asked of them, their agreement with ages, and their places.

use crate::convert::{self, Answer, Read, Request, counts, numbers};
use crate::stored::with_queries;
use extendr_api::prelude::*;
use fishcurves_core::inference::{self, Sources};
use fishcurves_core::likelihood::Tagging;
use fishcurves_core::work;

/// What `request` asks of its tags, if it has any.
pub fn tagging(request: &Request) -> Read<Option<Tagging>> {
    if !request.has("tagging") {
        return Ok(None);
    }
    let own = request.part("tagging")?;
    let extras = [own.flag("seasonal")?, own.flag("outliers")?, own.flag("bias")?];
    Ok(Some(Tagging { aged: own.flag("aged")?, extras, unit: own.number("unit")? }))
}

/// For each joint fit, the test of one curve against two, and Linf and K from each source.
pub fn sources(request: &Request) -> Answer {
    let cores = request.count("cores")?;
    with_queries(request, |data, fits, _| {
        let each = work::map(cores, fits.len(), |index| {
            let rows = data.singles(&fits[index]);
            data.with_fit(&fits[index], |fit| inference::sources(fit, &rows, &data.settings.bounds))
        });
        let column = |pick: &dyn Fn(&Sources) -> f64| {
            numbers(each.iter().map(|own| own.as_ref().map_or(f64::NAN, pick)))
        };
        let terms = |source: usize| {
            list!(
                Linf = column(&|own| own.terms[source][0]),
                K = column(&|own| own.terms[source][1])
            )
        };
        Ok(list!(
            statistic = column(&|own| own.statistic),
            df = counts(each.iter().map(|own| own.as_ref().map_or(0, |own| own.df))),
            tags = terms(0),
            ages = terms(1)
        ))
    })
}

/// Each fit's tags, with their times of release on its curve from the length `start`.
pub fn releases(request: &Request) -> Answer {
    let starts = request.numbers("start")?;
    with_queries(request, |data, fits, _| {
        let each = work::map(1, fits.len().min(starts.len()), |index| {
            let (stored, table) = (&fits[index], &data.table);
            let tag = |row: usize| Some((row, table.observation(row).filter(|one| one.is_tag())?));
            let (rows, tags): (Vec<_>, Vec<_>) =
                table.each_row(data.rows(stored.group)).filter_map(tag).unzip();
            let times = stored.model.release_times(stored.best(), &tags, starts[index]);
            rows.into_iter().zip(times).collect::<Vec<_>>()
        });
        let all = || each.iter().flatten();
        Ok(list!(
            fit = convert::sources(&each),
            row = counts(all().map(|(row, _)| row + 1)),
            years = numbers(all().map(|(_, years)| *years))
        ))
    })
}
