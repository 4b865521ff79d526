//! Requests for simulation and the bootstrap.

use crate::convert::{Answer, Request, counts, flags, listed, numbers};
use crate::data::Data;
use crate::stored::{Query, Stored, with_queries};
use extendr_api::prelude::*;
use fishcurves_core::inference::{Bootstrap, Replicate, Resampler, Scheme, Summary};
use fishcurves_core::likelihood::Noise;
use fishcurves_core::work;

fn resampler<'a>(data: &Data, source: &Stored<'a>, scheme: Scheme) -> Resampler<'a> {
    let group = data.group(source.group);
    if let Some(ages) = source
        .model
        .latent
        .map(|_| source.model.likelihood(&group.data))
        .as_deref()
        .and_then(|own| own.by_age())
    {
        return Resampler::redrawing(ages.redraw((scheme != Scheme::Cases).then(|| source.best())));
    }
    let (singles, inflation) = (data.singles(source), group.problem(source.model).inflation());
    Resampler::new(singles, scheme, source.model, source.best(), inflation)
}

/// New responses from one fit. `cluster` comes back too, so that it can carry the row.
pub fn simulate(request: &Request) -> Answer {
    let (times, seed) = (request.count("times")?, request.count("seed")? as u64);
    with_queries(request, |data, fits, _| {
        let resampler =
            resampler(data, fits.first().ok_or("no fit")?, Scheme::Simulated(Noise::Responses));
        let draws = work::map(1, times, |index| {
            let replicate = resampler.replicate(&mut work::stream(seed, 0, index));
            resampler.observations(replicate).iter().map(|one| one.y).collect::<Vec<f64>>()
        });
        let cluster = numbers(resampler.singles.iter().map(|one| one.cluster));
        Ok(list!(cluster = cluster, y = listed(draws.into_iter().map(numbers))))
    })
}

/// Refits as columns: the log-likelihood, the count, and each quantity. A failure is a row of NA.
fn columns(refits: &[Option<Replicate>], quantities: usize) -> List {
    let column = |pick: &dyn Fn(&Replicate) -> f64| {
        numbers(refits.iter().map(|refit| refit.as_ref().map_or(f64::NAN, pick)))
    };
    let values = listed((0..quantities).map(|index| column(&|refit| refit.values[index])));
    list!(
        logLik = column(&|refit| refit.log_lik),
        n = column(&|refit| refit.count),
        degenerate = flags(refits.iter().map(|own| own.as_ref().is_some_and(|own| own.degenerate))),
        values = values
    )
}

/// For each run of queries, refits to replicates made from the fit `source`, and to the
/// jackknife if asked. Fits of one group see the same random numbers.
pub fn bootstrap(request: &Request) -> Answer {
    let options = [
        ("cases", Scheme::Cases),
        ("within", Scheme::CasesWithinX),
        ("clusters", Scheme::Clusters),
        ("residual", Scheme::Simulated(Noise::Residuals)),
        ("parametric", Scheme::Simulated(Noise::Parametric)),
    ];
    let (scheme, jackknife) = (request.choice("scheme", &options)?, request.flag("jackknife")?);
    let (times, seed, cores) =
        (request.count("times")?, request.count("seed")? as u64, request.count("cores")?);
    with_queries(request, |data, fits, queries| {
        let (runs, sources) = (Query::runs(queries), request.indices("source", fits.len())?);
        let repeat = |index: usize| {
            let stored = &fits[runs[index][0].fit];
            let resampler = resampler(data, &fits[sources[runs[index][0].fit]], scheme);
            let quantities = runs[index].iter().map(|query| query.quantity).collect();
            let bootstrap = data.with_fit(stored, |fit| {
                Bootstrap::new((fit, stored.model), &data.settings.bounds, quantities, &resampler)
            });
            let blocks = if jackknife { resampler.blocks() } else { 0 };
            work::map(cores, times + blocks, |job| {
                bootstrap.refit(match job.checked_sub(times) {
                    None => resampler.replicate(&mut work::stream(seed, stored.group, job)),
                    Some(block) => resampler.without(block),
                })
            })
        };
        // Threads go to the fits if there are plenty, and otherwise to the replicates.
        let each = if runs.len() > 4 * cores {
            work::map(cores, runs.len(), repeat)
        } else {
            (0..runs.len()).map(repeat).collect()
        };
        Ok(list!(
            fits = listed(each.iter().zip(&runs).map(|(refits, run)| columns(refits, run.len())))
        ))
    })
}

/// Intervals from `values`: `times` replicates, then any jackknife.
pub fn summary(request: &Request) -> Answer {
    let (times, level) = (request.count("times")?, request.number("level")?);
    let each = request.vectors("values")?.into_iter().zip(request.numbers("estimate")?);
    let all: Vec<Summary> = each
        .map(|(values, &estimate)| {
            let (replicates, jackknife) = values.split_at(times.min(values.len()));
            Summary::new(
                estimate,
                replicates,
                Some(jackknife).filter(|values| !values.is_empty()),
                level,
            )
        })
        .collect();
    Ok(list!(
        std_error = numbers(all.iter().map(|summary| summary.std_error)),
        low = numbers(all.iter().map(|summary| summary.limits[0])),
        high = numbers(all.iter().map(|summary| summary.limits[1])),
        used = counts(all.iter().map(|summary| summary.used))
    ))
}
