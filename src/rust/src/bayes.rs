//! Requests for posteriors and what follows from their draws.

use crate::convert::{Answer, Read, Request, counts, flags, listed, numbers, texts};
use crate::data::Data;
use crate::stored::{Query, Stored, with_queries, without_data};
use extendr_api::prelude::*;
use fishcurves_core::bayes::{Chain, Draws, Parameter, Plan, Posterior, Prior, Sampling, mode};
use fishcurves_core::likelihood::{Measure, Quantity};
use fishcurves_core::numeric::{quantile, sorted};
use fishcurves_core::work;

const IMPOSSIBLE: &str = "No curve that these priors allow comes near the data. Check that the \
                          priors are in the units of the data, and widen them.";

fn priors(request: &Request) -> Read<Vec<(String, Prior)>> {
    let numbers = request.numbers("first")?.iter().zip(request.numbers("second")?);
    let each = request.texts("term")?.into_iter().zip(request.texts("family")?).zip(numbers);
    each.map(|((term, family), (&first, &second))| {
        Ok((term.into(), Prior::named(family, first, second).ok_or("unknown prior")?))
    })
    .collect()
}

fn describe(stored: &Stored, plan: &Plan, parameters: &[Parameter], chains: &[&Chain]) -> List {
    let parts = || {
        parameters
            .iter()
            .map(|parameter| parameter.prior.map_or(("fixed", f64::NAN, f64::NAN), Prior::parts))
    };
    let draws = |index: usize| {
        numbers(chains.iter().flat_map(|chain| {
            chain.parameters.iter().skip(index).step_by(parameters.len()).copied()
        }))
    };
    list!(
        priors = list!(
            term = texts(parameters.iter().map(|parameter| stored.model.name(parameter.quantity))),
            family = texts(parts().map(|parts| parts.0)),
            first = numbers(parts().map(|parts| parts.1)),
            second = numbers(parts().map(|parts| parts.2)),
            lower = numbers(parameters.iter().map(|parameter| parameter.support[0])),
            upper = numbers(parameters.iter().map(|parameter| parameter.support[1])),
            default = flags(parameters.iter().map(|parameter| !parameter.given))
        ),
        draws = listed((0..parameters.len()).map(draws)),
        theta = numbers(chains.iter().flat_map(|chain| chain.theta.iter().copied())),
        sampler = if plan.jumps { "metropolis" } else { "nuts" },
        divergences = counts([chains.iter().map(|chain| chain.divergences).sum()])
    )
}

/// Chains for every fit. A fit that cannot be sampled comes back as a `refusal`.
pub fn posterior(request: &Request) -> Answer {
    let sampling = Sampling {
        warmup: request.count("warmup")?,
        draws: request.count("draws")?,
        acceptance: request.number("acceptance")?,
    };
    let (chains, seed, cores) =
        (request.count("chains")?, request.count("seed")? as u64, request.count("cores")?);
    let (priors, use_data) = (priors(&request.part("priors")?)?, !request.flag("prior_only")?);
    with_queries(request, |data, fits, _| {
        let (bounds, priors) = (&data.settings.bounds, &priors);
        let plans = work::map(cores, fits.len(), |index| -> Read<_> {
            let (stored, group) = (&fits[index], data.group(fits[index].group));
            let problem = group.problem(stored.model);
            let posterior = Posterior::new(problem, bounds, priors, stored.best(), use_data)?;
            Ok((Plan::new(&posterior, stored.theta), posterior.parameters))
        });
        let runs = work::map(cores, plans.len() * chains, |job| {
            let (stored, (plan, _)) = (&fits[job / chains], plans[job / chains].as_ref().ok()?);
            let group = data.group(stored.group);
            let problem = group.problem(stored.model);
            let posterior =
                Posterior::new(problem, bounds, priors, stored.best(), use_data).ok()?;
            plan.run_chain(
                &posterior,
                sampling,
                &mut work::stream(seed, job / chains, job % chains),
            )
        });
        let each =
            fits.iter().zip(&plans).zip(runs.chunks(chains)).map(|((stored, plan), runs)| {
                match (plan, runs.iter().map(Option::as_ref).collect::<Option<Vec<_>>>()) {
                    (Ok((plan, parameters)), Some(runs)) => {
                        describe(stored, plan, parameters, &runs)
                    }
                    (Err(refusal), _) => list!(refusal = refusal.as_str()),
                    _ => list!(refusal = IMPOSSIBLE),
                }
            });
        Ok(list!(fits = listed(each)))
    })
}

/// `job` for each query, on the draws that stand in the fits' `theta`. A query of one level needs
/// the data.
fn per_query<T: Send>(
    request: &Request,
    job: impl Fn(Draws, Quantity) -> T + Sync,
) -> Read<Vec<T>> {
    let cores = request.count("cores")?;
    let answer = |data: Option<&Data>, fits: &[Stored], queries: &[Query]| {
        let alike = |a: &Query, b: &Query| {
            a.fit == b.fit && a.quantity.whose == b.quantity.whose && a.quantity.is_individual()
        };
        let runs: Vec<&[Query]> = queries.chunk_by(alike).collect();
        let each = work::map(cores, runs.len(), |index| {
            let (Query { fit, quantity }, mut effects) = (runs[index][0], Vec::new());
            let draws = Draws { model: fits[fit].model, theta: fits[fit].theta, effects: &[] };
            if let Some(data) = data.filter(|_| quantity.is_individual()) {
                let rows = data.rows_of_level(fits[fit].group, quantity.whose);
                let group = data.group_of(Some(&rows));
                effects = draws
                    .effects_of(quantity.whose, draws.model.likelihood(&group.data).by_level());
            }
            let draws = Draws { effects: &effects, ..draws };
            runs[index]
                .iter()
                .take_while(|_| !work::stopped())
                .map(|query| job(draws, query.quantity))
                .collect::<Vec<T>>()
        });
        Ok(each.into_iter().flatten().collect())
    };
    match request.has("data") {
        true => with_queries(request, |data, fits, queries| answer(Some(data), fits, queries)),
        false => without_data(request, |fits, queries| answer(None, fits, queries)),
    }
}

/// The draws of each query.
pub fn draws(request: &Request) -> Answer {
    let each = per_query(request, |draws, quantity| draws.of(quantity))?;
    Ok(list!(draws = listed(each.into_iter().map(numbers))))
}

/// The median of each query, with a credible or a predictive interval.
pub fn bands(request: &Request) -> Answer {
    let (level, predicting) = (request.number("level")?, request.flag("prediction")?);
    let tails = [0.5 - 0.5 * level, 0.5 + 0.5 * level];
    let each = per_query(request, |draws, quantity| {
        let values = sorted(draws.of(quantity).into_iter());
        let [low, high] = match quantity.measure {
            Measure::At(_) | Measure::Increment { .. } if predicting => {
                draws.predictive(quantity, tails)
            }
            _ => tails.map(|tail| quantile(&values, tail)),
        };
        [quantile(&values, 0.5), low, high]
    })?;
    let column = |index: usize| numbers(each.iter().map(|row| row[index]));
    Ok(list!(estimate = column(0), low = column(1), high = column(2)))
}

/// One fit's log-likelihoods, as a matrix of draws by observations; or by levels, if it has any.
pub fn log_likelihoods(request: &Request) -> Answer {
    with_queries(request, |data, fits, _| {
        let stored = fits.first().ok_or("no fit")?;
        let singles = data.singles(stored);
        let draws = Draws { model: stored.model, theta: stored.theta, effects: &[] };
        let group = data.group(stored.group);
        let likelihood = stored.model.likelihood(&group.data);
        let cells = match (likelihood.by_level(), likelihood.by_age()) {
            (Some(levels), _) => draws.level_log_likelihoods(&singles, levels),
            (_, Some(ages)) => {
                draws.by_columns(likelihood.count() as usize, |theta| ages.log_likelihoods(theta))
            }
            _ => draws.log_likelihoods(&singles),
        };
        Ok(list!(cells = cells))
    })
}

/// The mode of each vector of draws.
pub fn modes(request: &Request) -> Answer {
    let each =
        request.vectors("draws")?.into_iter().map(|draws| mode(&sorted(draws.iter().copied())));
    Ok(list!(mode = numbers(each)))
}
