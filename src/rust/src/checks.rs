//! Requests that look for trouble in the data.

use crate::convert::{Answer, Request, counts, listed, numbers, sources, texts};
use crate::data::Data;
use crate::stored::with_queries;
use extendr_api::prelude::*;
use fishcurves_core::checks::{self as core, Dependence, Fault, Side, Suspects};
use fishcurves_core::curve::curve_named;
use fishcurves_core::work;

/// The suspects of each group, as one table.
pub fn columns(each: &[Vec<Suspects>]) -> List {
    let all = || each.iter().flatten();
    let describe = |suspects: &Suspects| match suspects.fault {
        Fault::Code => ("code", f64::NAN, None),
        Fault::Unit(ratio, rival) => ("unit", ratio, rival),
        Fault::Stray => ("stray", f64::NAN, None),
    };
    list!(
        group = sources(each),
        fault = texts(all().map(|own| describe(own).0)),
        ratio = numbers(all().map(|own| describe(own).1)),
        rival = numbers(all().map(|own| describe(own).2.unwrap_or(f64::NAN))),
        side = texts(all().map(|own| if own.side == Side::X { "x" } else { "y" })),
        rows = listed(all().map(|own| counts(own.rows.iter().map(|row| row + 1))))
    )
}

/// The gross errors of the `groups` listed, in data for the curve `model`.
pub fn suspects(request: &Request) -> Answer {
    let data = request.part("data")?;
    let data = Data::new(&data)?;
    let curve = request.texts("model")?.first().and_then(|name| curve_named(name));
    let family = curve.ok_or("unknown model")?.info().family;
    let groups = request.indices("groups", data.groups())?;
    Ok(columns(&work::map(1, groups.len(), |index| {
        let (rows, group) = (data.rows(groups[index]), data.group(groups[index]));
        core::suspects((&data.table, rows), group.data.by_x(false), family)
    })))
}

/// For each fit, the dependence within each of `labels`.
pub fn dependence(request: &Request) -> Answer {
    let cores = request.count("cores")?;
    with_queries(request, |data, fits, _| {
        let labels = request.labellings("labels", data.table.rows)?;
        let each = work::map(cores, fits.len(), |index| {
            let group = data.group(fits[index].group);
            core::dependence(
                &data.table,
                data.rows(fits[index].group),
                &fits[index].restore(&group),
                &labels,
            )
        });
        let column = |pick: fn(&Dependence) -> f64| numbers(each.iter().flatten().map(pick));
        Ok(list!(
            fit = sources(&each),
            labels = counts(each.iter().flatten().map(|own| own.labels)),
            share = column(|own| own.share),
            ratio = column(|own| own.ratio),
            p_value = column(|own| own.p_value),
            widening = column(|own| own.widening),
            curve_widening = column(|own| own.curve_widening)
        ))
    })
}
