//! Requests for a random walk in productivity.

use crate::convert::{Answer, Read, Request, listed, numbers};
use extendr_api::prelude::*;
use fishcurves_core::curve::{Frame, curve_named};
use fishcurves_core::likelihood::{Measure, Model, Target, kind_named};
use fishcurves_core::numeric::sorted;
use fishcurves_core::stock::{Series, Walk};

/// The series of a request, and its walk at the times `at`; `None` if it has no scatter.
fn walk(request: &Request) -> Read<Option<(Series, Walk)>> {
    let (times, at) = (request.numbers("time")?, request.numbers("at")?);
    let (stocks, recruits) = (request.numbers("spawners")?, request.numbers("recruits")?);
    if [stocks.len(), recruits.len()] != [times.len(); 2] || times.len() < 4 || at.is_empty() {
        return Err("the columns of the series differ in length".into());
    }
    Ok(Series::new(times, stocks, recruits).and_then(|own| own.fit(at).map(|walk| (own, walk))))
}

/// The smoothed path, and the evidence for it.
pub fn path(request: &Request) -> Answer {
    let Some((series, walk)) = walk(request)? else { return Ok(list!(fitted = false)) };
    let (states, level) = (&walk.best.states, request.number("level")?);
    let limits: Vec<_> = (0..states.len()).map(|index| walk.uncertainty(index, level)).collect();
    let column = |index: usize| numbers(limits.iter().map(|own| own[index]));
    Ok(list!(
        fitted = true,
        estimate = numbers(states.iter().map(|state| state.mean[0])),
        std_error = column(0),
        low = column(1),
        high = column(2),
        beta = states[0].mean[1],
        sd_walk = walk.best.spreads[0],
        sd_noise = walk.best.spreads[1],
        statistic = walk.statistic,
        p_value = series.p_value(walk.statistic)
    ))
}

/// For each `term` and `stock`, its estimate at the first time in `at`, and then its draws.
pub fn targets(request: &Request) -> Answer {
    let (_, walk) = walk(request)?.ok_or("the series has no scatter")?;
    let largest = request.numbers("recruits")?.iter().copied().fold(0.0, f64::max);
    let frame = Frame::new(&sorted(request.numbers("spawners")?.iter().copied()), largest, None);
    let kind = kind_named("lognormal").ok_or("no lognormal error")?;
    let model = Model::new(curve_named("ricker").ok_or("no Ricker curve")?, kind, frame);
    let best = walk.best.states[0].mean;
    let mut curves = vec![[best[0], best[1], walk.best.spreads[1]]];
    curves.extend(walk.draws(0, request.count("draws")?));
    let coordinates = |&[ln_alpha, beta, sigma]: &[f64; 3]| {
        let parameters = [ln_alpha.exp(), beta.max(1e-12 / frame.last)];
        let theta = model.curve.working_values(&parameters, &frame);
        [theta[0], theta[1], sigma.ln()]
    };
    let (thetas, mean): (Vec<_>, _) =
        (curves.iter().map(coordinates).collect(), request.flag("mean")?);
    let values = |(name, &stock): (&str, &f64)| {
        let target = Target::named(name, stock).ok_or("no such reference point")?;
        let quantity = Measure::Target { target, mean }.into();
        let value =
            |theta: &[f64; 3]| model.within_horizon(quantity, model.value(quantity, theta).value);
        Ok(numbers(thetas.iter().map(value)))
    };
    let each = request.texts("term")?.into_iter().zip(request.numbers("stock")?).map(values);
    Ok(list!(values = listed(each.collect::<Read<Vec<Robj>>>()?)))
}
