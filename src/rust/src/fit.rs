//! Requests that list the models, fit them and evaluate them.

use crate::checks;
use crate::convert::{Answer, Request, counts, flags, listed, numbers, sources, texts};
use crate::data::{Data, Query, Stored, with_queries};
use extendr_api::prelude::*;
use fishcurves_core::checks::suspects;
use fishcurves_core::curve::{CURVES, Frame, curve_named};
use fishcurves_core::fit::{Estimate, Model};
use fishcurves_core::likelihood::{ERRORS, Layout, error_named};
use fishcurves_core::work;

pub fn catalogue() -> Answer {
    let curves = || CURVES.iter().map(|curve| curve.info());
    let errors = || ERRORS.iter().map(|error| error.info());
    let frame = Frame::new(&[1.0, 2.0], 1.0, None);
    let models = || CURVES.iter().map(|&curve| Model { curve, error: ERRORS[0], frame });
    let names = |model: Model, parameters: bool| {
        let terms = model.terms().filter(|&term| model.is_parameter(term) == parameters);
        texts(terms.map(|term| model.name(term)).filter(|&name| name != "sigma"))
    };
    Ok(list!(
        curves = list!(
            model = texts(curves().map(|info| info.name)),
            label = texts(curves().map(|info| info.label)),
            family = texts(curves().map(|info| info.family.name())),
            default = flags(curves().map(|info| info.default)),
            equation = texts(curves().map(|info| info.equation)),
            parameters = listed(models().map(|model| names(model, true))),
            derived = listed(models().map(|model| names(model, false)))
        ),
        errors = list!(
            error = texts(errors().map(|info| info.name)),
            logs = flags(errors().map(|info| info.logs)),
            serial = flags(errors().map(|info| info.layout == Layout::Series)),
            needs_fish = flags(errors().map(|info| info.logs || info.layout == Layout::Pairs)),
            extra =
                texts(errors().map(|info| info.extra.as_ref().map_or("", |extra| extra.term.name)))
        )
    ))
}

/// The range of a column, and whether it has a missing value.
pub fn extent(request: &Request) -> Answer {
    let rows = request.count("rows")?;
    let ([least, most], missing) = request.column("values", rows)?.extent(rows);
    Ok(list!(least = least, most = most, missing = missing))
}

/// Every model under every error, for every group; models vary fastest.
pub fn fit(request: &Request) -> Answer {
    let data = request.part("data")?;
    let data = Data::new(&data)?;
    let curves: Option<Vec<_>> = request.texts("models")?.into_iter().map(curve_named).collect();
    let errors: Option<Vec<_>> = request.texts("errors")?.into_iter().map(error_named).collect();
    let (curves, errors) = curves.zip(errors).ok_or("unknown model")?;
    let family = curves.first().ok_or("no model")?.info().family;
    let each = work::map(request.count("cores")?, data.groups(), |index| {
        let group = data.group(index);
        let candidates =
            errors.iter().flat_map(|&error| curves.iter().map(move |&curve| (curve, error)));
        let estimates: Vec<Estimate> =
            candidates.map(|(curve, error)| group.estimate(curve, error)).collect();
        let fitted = (estimates, group.frame(), group.left_out().to_vec(), group.trend());
        (fitted, suspects(&group, family))
    });
    let (groups, suspects): (Vec<_>, Vec<_>) = each.into_iter().unzip();
    let all = || groups.iter().flat_map(|(estimates, ..)| estimates);
    let terms = || all().flat_map(|estimate| &estimate.terms);
    let theta = |estimate: &Estimate| {
        numbers(estimate.basins.iter().flat_map(|basin| basin.theta.iter().copied()))
    };
    Ok(list!(
        status = texts(all().map(|estimate| estimate.status.name())),
        note = texts(all().map(|estimate| estimate.notes.join(" "))),
        n = numbers(all().map(|estimate| estimate.count)),
        free = counts(all().map(|estimate| estimate.free)),
        logLik = numbers(all().map(|estimate| estimate.log_lik)),
        rss = numbers(all().map(|estimate| estimate.squares)),
        tss = numbers(all().map(|estimate| estimate.total_squares)),
        pure_ss = numbers(all().map(|estimate| estimate.pure_error.0)),
        classes = counts(all().map(|estimate| estimate.pure_error.1)),
        theta = listed(all().map(theta)),
        frame = listed(
            groups
                .iter()
                .map(|(_, frame, ..)| numbers(frame.iter().flat_map(|frame| frame.to_array())))
        ),
        left_out =
            listed(groups.iter().map(|(_, _, left_out, _)| numbers(left_out.iter().copied()))),
        falling = flags(groups.iter().map(|(.., trend)| trend.falling)),
        upper_size = numbers(groups.iter().map(|(.., trend)| trend.upper_mean)),
        suspects = checks::columns(&suspects),
        terms = list!(
            candidate = counts(
                all()
                    .enumerate()
                    .flat_map(|(i, estimate)| estimate.terms.iter().map(move |_| i + 1))
            ),
            term = texts(terms().map(|term| term.name)),
            estimate = numbers(terms().map(|term| term.estimate)),
            std_error = numbers(terms().map(|term| term.std_error)),
            fixed = flags(terms().map(|term| term.fixed))
        )
    ))
}

/// The curve of `fit[i]` at `x[i]`. It needs no data.
pub fn values(request: &Request) -> Answer {
    let fits = request.part("fits")?;
    let fits = Stored::all(&fits, usize::MAX)?;
    let each = request.indices("fit", fits.len())?.into_iter().zip(request.numbers("x")?);
    let value = |(fit, &x): (usize, &f64)| {
        if x.is_nan() { x } else { fits[fit].model.curve_at(fits[fit].best(), x) }
    };
    Ok(list!(estimate = numbers(each.map(value))))
}

/// The values that each query can take, and its horizon. It needs no data.
pub fn domains(request: &Request) -> Answer {
    let fits = request.part("fits")?;
    let fits = Stored::all(&fits, usize::MAX)?;
    let queries = Query::all(&request.part("queries")?, &fits)?;
    let each = || queries.iter().map(|query| (&fits[query.fit].model, query.quantity));
    let end = |side: usize| numbers(each().map(|(model, own)| model.scale(own).domain[side]));
    let horizon = numbers(each().map(|(model, quantity)| model.horizon(quantity)));
    Ok(list!(least = end(0), most = end(1), horizon = horizon))
}

/// Each fit's view of each row that it used.
pub fn residuals(request: &Request) -> Answer {
    with_queries(request, |data, fits, _| {
        let each = work::map(1, fits.len(), |index| {
            let stored = &fits[index];
            data.group(stored.group).residuals(&stored.model, stored.best())
        });
        let all = || each.iter().flatten();
        Ok(list!(
            fit = sources(&each),
            row = counts(all().map(|residual| residual.row + 1)),
            fitted = numbers(all().map(|residual| residual.fitted)),
            standardised = numbers(all().map(|residual| residual.standardised)),
            weight = numbers(all().map(|residual| residual.weight))
        ))
    })
}
