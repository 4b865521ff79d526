//! Requests for likelihood-based uncertainty.

use crate::convert::{Answer, Read, Request, counts, flags, numbers, sources, texts};
use crate::stored::{Query, with_queries};
use extendr_api::prelude::*;
use fishcurves_core::inference::{self as core, Cutoff, Method, Mixture};
use fishcurves_core::inference::{NewObservation, TailArea, Variance};
use fishcurves_core::likelihood::{Measure, Model, Quantity};
use fishcurves_core::search::{Covariance, Degrees, Fit, Group};
use fishcurves_core::work;

fn cutoff(request: &Request) -> Read<Cutoff> {
    request.choice("cutoff", &[("F", Cutoff::F), ("chisq", Cutoff::ChiSquare)])
}

fn method(request: &Request) -> Read<Method> {
    let options = [
        ("profile", Method::Profile),
        ("band", Method::Band),
        ("wald", Method::Wald),
        ("conditional", Method::Conditional),
    ];
    request.choice("method", &options)
}

/// The covariance matrix of one fit's queries.
pub fn covariance(request: &Request) -> Answer {
    let observed = request.flag("observed")?;
    with_queries(request, |data, fits, queries| {
        let stored = fits.first().ok_or("no fit")?;
        let cells = data.with_fit(stored, |fit| {
            let (problem, theta) = (&fit.problem, &fit.best().theta);
            let covariance = if observed {
                Covariance::observed(problem, theta)
            } else {
                Covariance::standard(problem, theta)
            };
            let slopes: Vec<_> = queries
                .iter()
                .map(|query| problem.model.value(query.quantity, theta).slope)
                .collect();
            slopes
                .iter()
                .flat_map(|a| slopes.iter().map(|b| covariance.between(a, b)))
                .collect::<Vec<f64>>()
        });
        Ok(list!(cells = numbers(cells)))
    })
}

/// An estimate and an interval for each query.
pub fn intervals(request: &Request) -> Answer {
    let (method, cutoff, level) = (method(request)?, cutoff(request)?, request.number("level")?);
    let (predicting, cores) = (request.flag("prediction")?, request.count("cores")?);
    with_queries(request, |data, fits, queries| {
        let runs = Query::runs(queries);
        let each = work::map(cores, runs.len(), |index| {
            data.with_fit(&fits[runs[index][0].fit], |fit| {
                let quantities = || runs[index].iter().map(|query| query.quantity);
                let terms = fit.report(quantities());
                let rows = quantities().zip(&terms).take_while(|_| !work::stopped()).map(
                    |(quantity, term)| {
                        let [low, high] = match quantity.measure {
                            Measure::At(_) | Measure::Increment { .. } if predicting => {
                                core::prediction(fit, (quantity, term), method, level)
                            }
                            _ => core::interval(fit, (quantity, term), method, level, cutoff),
                        };
                        [term.estimate, term.std_error, low, high]
                    },
                );
                rows.collect::<Vec<[f64; 4]>>()
            })
        });
        let column = |index: usize| numbers(each.iter().flatten().map(|row| row[index]));
        Ok(list!(estimate = column(0), std_error = column(1), low = column(2), high = column(3)))
    })
}

/// The degrees of freedom of each query, and the shortfall of its standard error.
pub fn degrees(request: &Request) -> Answer {
    with_queries(request, |data, fits, queries| {
        let of_run = |run: &[Query]| {
            data.with_fit(&fits[run[0].fit], |fit| {
                run.iter().map(|query| fit.degrees(query.quantity)).collect::<Vec<_>>()
            })
        };
        let all: Vec<Degrees> = Query::runs(queries).into_iter().flat_map(of_run).collect();
        Ok(list!(
            df = numbers(all.iter().map(|own| own.df)),
            shortfall = numbers(all.iter().map(|own| own.shortfall))
        ))
    })
}

/// A tail-area interval for each run of queries that share a `set`, and so a group. For each set,
/// `endless` is the weight that no query stands for, and `estimate` the weighted mean.
pub fn average(request: &Request) -> Answer {
    let (method, cutoff, level) = (method(request)?, cutoff(request)?, request.number("level")?);
    let (predicting, cores) = (request.flag("prediction")?, request.count("cores")?);
    let (estimates, endless) = (request.numbers("estimate")?, request.numbers("endless")?);
    let sets = request.indices("set", estimates.len().min(endless.len()))?;
    let weights = request.numbers("weight")?;
    let solve = |fits: &[(&Fit, Quantity, f64)], set: usize| match fits[0].1.measure {
        Measure::At(_) | Measure::Increment { .. } if predicting || fits[0].1.is_individual() => {
            NewObservation::new(fits, predicting, method, level).around(estimates[set], level)
        }
        _ => TailArea::new(fits, endless[set], (level, cutoff), method == Method::Band)
            .map_or([f64::NAN; 3], |mut mixture| mixture.around(estimates[set], level)),
    };
    with_queries(request, |data, fits, queries| {
        let members: Vec<(&Query, (&usize, &f64))> =
            queries.iter().zip(sets.iter().zip(weights)).collect();
        let groups: Vec<_> =
            members.chunk_by(|a, b| fits[a.0.fit].group == fits[b.0.fit].group).collect();
        let each = work::map(cores, groups.len(), |index| {
            let group = data.group(fits[groups[index][0].0.fit].group);
            let sets = groups[index].chunk_by(|a, b| a.1.0 == b.1.0);
            let found = sets.take_while(|_| !work::stopped()).map(|set| {
                let restored: Vec<Fit> =
                    set.iter().map(|(query, _)| fits[query.fit].restore(&group)).collect();
                let each = restored.iter().zip(set);
                let members: Vec<_> = each
                    .map(|(fit, (query, (_, weight)))| (fit, query.quantity, **weight))
                    .collect();
                solve(&members, *set[0].1.0)
            });
            found.collect::<Vec<[f64; 3]>>()
        });
        let column = |index: usize| numbers(each.iter().flatten().map(|found| found[index]));
        Ok(list!(low = column(0), high = column(1), estimate = column(2)))
    })
}

/// The profile of each query, to a little beyond the cut-off.
pub fn profile(request: &Request) -> Answer {
    let (cutoff, level) = (cutoff(request)?, request.number("level")?);
    let (points, cores) = (request.count("points")?, request.count("cores")?);
    with_queries(request, |data, fits, queries| {
        let each = work::map(cores, queries.len(), |index| {
            data.with_fit(&fits[queries[index].fit], |fit| {
                let critical = cutoff.deviance(fit.degrees(queries[index].quantity), level, 1);
                let trace = core::trace(fit, queries[index].quantity, 2.0 * critical, points);
                trace
                    .into_iter()
                    .map(|[value, deviance]| [value, deviance, critical])
                    .collect::<Vec<_>>()
            })
        });
        let column = |index: usize| numbers(each.iter().flatten().map(|row| row[index]));
        Ok(list!(
            query = sources(&each),
            value = column(0),
            deviance = column(1),
            cutoff = column(2)
        ))
    })
}

/// The joint region of each consecutive pair of queries.
pub fn region(request: &Request) -> Answer {
    let (cutoff, level) = (cutoff(request)?, request.number("level")?);
    let (points, cores) = (request.count("points")?, request.count("cores")?);
    with_queries(request, |data, fits, queries| {
        let each = work::map(cores, queries.len() / 2, |index| {
            let pair = [queries[2 * index], queries[2 * index + 1]];
            data.with_fit(&fits[pair[0].fit], |fit| {
                let degrees = fit.degrees(pair[0].quantity).least(fit.degrees(pair[1].quantity));
                let critical = cutoff.deviance(degrees, level, 2);
                core::region(fit, pair.map(|query| query.quantity), critical, points)
            })
        });
        let column = |index: usize| numbers(each.iter().flatten().map(|point| point.values[index]));
        let open = flags(each.iter().flatten().map(|point| point.open));
        Ok(list!(pair = sources(&each), first = column(0), second = column(1), open = open))
    })
}

/// Kimura's hypotheses for fits of one model to several groups.
pub fn compare(request: &Request) -> Answer {
    let options = [("common", Variance::Common), ("separate", Variance::Separate)];
    let variance = request.choice("variance", &options)?;
    let at = if request.has("at") { request.vectors("at")? } else { Vec::new() };
    with_queries(request, |data, fits, _| {
        let rows: Vec<u32> =
            fits.iter().filter_map(|fit| data.rows(fit.group)).flatten().copied().collect();
        let pooled = data.group_of(Some(&rows));
        let frame = pooled.frame().ok_or("no data")?;
        let model = Model { frame, ..fits.first().ok_or("no fit")?.model.pooled() };
        let groups: Vec<Group> =
            fits.iter().map(|fit| data.group(fit.group).in_frame(frame)).collect();
        let found = core::compare(model, groups, &pooled, variance, &at).unwrap_or_default();
        Ok(list!(
            shared = texts(found.iter().map(|hypothesis| hypothesis.shared.join(", "))),
            free = counts(found.iter().map(|hypothesis| hypothesis.free)),
            logLik = numbers(found.iter().map(|hypothesis| hypothesis.log_lik)),
            excess = numbers(found.iter().map(|hypothesis| hypothesis.excess))
        ))
    })
}
