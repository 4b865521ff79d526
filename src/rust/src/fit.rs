//! Requests that fit models and evaluate them.

use crate::checks;
use crate::convert::{Answer, Request, counts, flags, listed, numbers, sources, texts};
use crate::data::{Data, settings_of};
use crate::stored::{Candidate, candidate};
use crate::stored::{Query, Stored, places, with_queries, without_data};
use extendr_api::prelude::*;
use fishcurves_core::checks::{Suspects, Trend, suspects};
use fishcurves_core::curve::Frame;
use fishcurves_core::inference::{self, Estimate};
use fishcurves_core::likelihood::{Layout, Squares};
use fishcurves_core::work;

/// The range of a column, and whether it has a missing value.
pub fn extent(request: &Request) -> Answer {
    let rows = request.count("rows")?;
    let ([least, most], missing) = request.column("values", rows)?.extent(rows);
    Ok(list!(least = least, most = most, missing = missing))
}

/// What was found in one group.
struct Fitted {
    estimates: Vec<Estimate>,
    frame: Option<Frame>,
    basis: Vec<f64>,
    left_out: Vec<f64>,
    trend: Trend,
}

fn fit_group(data: &Data, index: usize, candidates: &[Candidate]) -> (Fitted, Vec<Suspects>) {
    let (group, table, rows) = (data.group(index), &data.table, data.rows(index));
    let lone_row = |x: f64| {
        let has_x = |row: &usize| table.observation(*row).is_some_and(|one| one.x == x);
        let mut rows = table.each_row(rows).filter(has_x);
        rows.next().filter(|_| rows.next().is_none())
    };
    let fitted = Fitted {
        estimates: candidates.iter().map(|&own| Estimate::new(&group, own, &lone_row)).collect(),
        frame: group.frame(),
        basis: group.basis().and_then(|basis| basis.ok()).unwrap_or_default().to_vec(),
        left_out: group.data.left_out.clone(),
        trend: Trend::new(group.data.by_x(false)),
    };
    if data.settings.tagging.is_some() || data.settings.frequencies.is_some() {
        return (fitted, Vec::new());
    }
    (fitted, suspects((table, rows), group.data.by_x(false), candidates[0].0.info().family))
}

/// Every model under every error, for every group; models vary fastest.
pub fn fit(request: &Request) -> Answer {
    let data = request.part("data")?;
    let data = Data::new(&data)?;
    let (curves, kinds) = (request.texts("models")?, request.texts("errors")?);
    let names = kinds.iter().flat_map(|kind| curves.iter().map(move |curve| (curve, kind)));
    let allowed = |(curve, kind): (&&str, &&str)| {
        let (curve, kind) = candidate(curve, kind, &data.settings)?;
        let gaussian =
            kind.error().is_some_and(|own| own.info().gaussian && own.info().layout == Layout::ByX);
        let allowed =
            gaussian || (data.settings.random.is_none() && data.settings.latent.is_none());
        (allowed && kind.suits(curve.info().family)).then_some((curve, kind))
    };
    let candidates: Option<Vec<Candidate>> = names.map(allowed).collect();
    let candidates = candidates.filter(|all| !all.is_empty()).ok_or("unknown model")?;
    let job = |index: usize| fit_group(&data, index, &candidates);
    let each = work::map(request.count("cores")?, data.groups(), job);
    let (groups, suspects): (Vec<_>, Vec<_>) = each.into_iter().unzip();
    let all = || groups.iter().flat_map(|group| &group.estimates);
    let terms = || all().flat_map(|estimate| &estimate.terms);
    let theta = |estimate: &Estimate| {
        numbers(estimate.basins.iter().flat_map(|basin| basin.theta.iter().copied()))
    };
    let squares =
        |pick: fn(Squares) -> f64| numbers(all().map(|own| own.squares.map_or(f64::NAN, pick)));
    Ok(list!(
        status = texts(all().map(|estimate| estimate.status.name())),
        note = texts(all().map(|estimate| estimate.notes.join(" "))),
        n = numbers(all().map(|estimate| estimate.count)),
        free = counts(all().map(|estimate| estimate.free)),
        logLik = numbers(all().map(|estimate| estimate.log_lik)),
        rss = squares(|own| own.residual),
        tss = squares(|own| own.total),
        pure_ss = squares(|own| own.pure),
        classes = counts(all().map(|estimate| estimate.squares.map_or(0, |own| own.classes))),
        theta = listed(all().map(theta)),
        frame =
            listed(groups.iter().map(|own| numbers(own.frame.into_iter().flat_map(Frame::stored)))),
        basis = listed(groups.iter().map(|own| numbers(own.basis.iter().copied()))),
        left_out = listed(groups.iter().map(|own| numbers(own.left_out.iter().copied()))),
        falling = flags(groups.iter().map(|own| own.trend.falling)),
        upper_size = numbers(groups.iter().map(|own| own.trend.upper_mean)),
        suspects = checks::columns(&suspects),
        terms = list!(
            candidate = counts(
                all()
                    .enumerate()
                    .flat_map(|(i, estimate)| estimate.terms.iter().map(move |_| i + 1))
            ),
            term = texts(terms().map(|term| &term.name)),
            estimate = numbers(terms().map(|term| term.estimate)),
            std_error = numbers(terms().map(|term| term.std_error)),
            fixed = flags(terms().map(|term| term.fixed))
        )
    ))
}

/// The curve of `fit[i]` at `x[i]`, in `cell[i]`. It needs no data.
pub fn values(request: &Request) -> Answer {
    let (fits, xs) = (request.part("fits")?, request.numbers("x")?);
    let settings = settings_of(&fits)?;
    let fits = Stored::all(&fits, usize::MAX, &settings)?;
    let places = places(request, settings.covariates.as_ref(), xs.len())?;
    let each = request.indices("fit", fits.len())?.into_iter().zip(xs).zip(places);
    let value = |((fit, &x), place): ((usize, &f64), _)| {
        if x.is_nan() { x } else { fits[fit].model.at_place(fits[fit].best(), place, x, false) }
    };
    Ok(list!(estimate = numbers(each.map(value))))
}

/// The value of each query, which may be of one level and so need the data.
pub fn estimates(request: &Request) -> Answer {
    with_queries(request, |data, fits, queries| {
        let runs = Query::runs(queries);
        let each = work::map(1, runs.len(), |index| {
            let (stored, group) =
                (&fits[runs[index][0].fit], data.group(fits[runs[index][0].fit].group));
            let problem = group.problem(stored.model);
            let value = |&Query { quantity, .. }: &Query| {
                stored.model.scale(quantity).to_value(problem.link(quantity, stored.best()).value)
            };
            runs[index].iter().take_while(|_| !work::stopped()).map(value).collect::<Vec<f64>>()
        });
        Ok(list!(estimate = numbers(each.into_iter().flatten())))
    })
}

/// Each fit's random effects.
pub fn effects(request: &Request) -> Answer {
    let cores = request.count("cores")?;
    with_queries(request, |data, fits, _| {
        let each =
            work::map(cores, fits.len(), |index| data.with_fit(&fits[index], inference::effects));
        let all = || each.iter().flatten();
        Ok(list!(
            fit = sources(&each),
            level = counts(all().map(|effect| effect.level as usize + 1)),
            term = counts(all().map(|effect| effect.index + 1)),
            estimate = numbers(all().map(|effect| effect.estimate)),
            std_error = numbers(all().map(|effect| effect.std_error))
        ))
    })
}

/// The values that each query can take, and its horizon. It needs no data.
pub fn domains(request: &Request) -> Answer {
    without_data(request, |fits, queries| {
        let each = || queries.iter().map(|query| (&fits[query.fit].model, query.quantity));
        let end = |side: usize| numbers(each().map(|(model, own)| model.scale(own).domain[side]));
        let horizon = numbers(each().map(|(model, quantity)| model.horizon(quantity)));
        Ok(list!(least = end(0), most = end(1), horizon = horizon))
    })
}

/// Each fit's view of each row that it used.
pub fn residuals(request: &Request) -> Answer {
    with_queries(request, |data, fits, _| {
        let each = work::map(1, fits.len(), |index| {
            let stored = &fits[index];
            inference::residuals(&data.table, data.rows(stored.group), &stored.model, stored.best())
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
