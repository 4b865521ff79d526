//! The R binding of fishcurves. It converts values and nothing else.
//!
//! R sends a verb and a named list, and gets a named list back. Failures return as data, and R
//! raises them: extendr would pass their text to C as a format string.

mod ages;
mod bayes;
mod catalogue;
mod checks;
mod convert;
mod data;
mod fit;
mod frequencies;
mod inference;
mod productivity;
mod read;
mod resample;
mod rings;
mod stock;
mod stored;
mod tags;

use convert::{Answer, Request};
use extendr_api::prelude::*;
use fishcurves_core::work;
use std::panic::{self, AssertUnwindSafe};

fn dispatch(verb: &str, request: &Request) -> Answer {
    match verb {
        "catalogue" => catalogue::catalogue(),
        "extent" => fit::extent(request),
        "fit" => fit::fit(request),
        "values" => fit::values(request),
        "estimates" => fit::estimates(request),
        "effects" => fit::effects(request),
        "residuals" => fit::residuals(request),
        "domains" => fit::domains(request),
        "age_composition" => ages::composition(request),
        "likely_ages" => ages::place(request),
        "log_lik" => ages::log_lik(request),
        "simulate_samples" => ages::simulate(request),
        "terms" => catalogue::terms(request),
        "frequency_signs" => frequencies::signs(request),
        "frequency_fits" => frequencies::describe(request),
        "tag_releases" => tags::releases(request),
        "tag_sources" => tags::sources(request),
        "suspects" => checks::suspects(request),
        "dependence" => checks::dependence(request),
        "covariance" => inference::covariance(request),
        "intervals" => inference::intervals(request),
        "degrees" => inference::degrees(request),
        "average" => inference::average(request),
        "profile" => inference::profile(request),
        "region" => inference::region(request),
        "compare" => inference::compare(request),
        "simulate" => resample::simulate(request),
        "bootstrap" => resample::bootstrap(request),
        "bootstrap_summary" => resample::summary(request),
        "posterior" => bayes::posterior(request),
        "posterior_draws" => bayes::draws(request),
        "posterior_bands" => bayes::bands(request),
        "posterior_log_lik" => bayes::log_likelihoods(request),
        "modes" => bayes::modes(request),
        "cohorts" => stock::cohorts(request),
        "stock_shares" => stock::shares(request),
        "stock_series" => stock::series(request),
        "productivity" => productivity::path(request),
        "productivity_targets" => productivity::targets(request),
        "ring_losses" => rings::losses(request),
        _ => Err(format!("unknown verb {verb}")),
    }
}

// `should_stop` is called now and then with the share of the work done.
#[extendr]
fn run_engine(verb: &str, request: List, should_stop: Function) -> Robj {
    let ask = move |done: f64| {
        should_stop.call(pairlist!(done)).map_or(true, |answer| answer.as_bool() == Some(true))
    };
    let answer = || match verb.strip_prefix("read_") {
        Some(verb) => read::dispatch(verb, request),
        None => dispatch(verb, &Request::new(request)),
    };
    let job = || panic::catch_unwind(AssertUnwindSafe(answer));
    match work::watched(ask, job) {
        Some(Ok(Ok(answer))) => answer.into(),
        Some(Ok(Err(failure))) => list!(failure = failure).into(),
        Some(Err(_)) => list!(failure = format!("a panic in {verb}")).into(),
        None => list!(stopped = true).into(),
    }
}

extendr_module! {
    mod fishcurves;
    fn run_engine;
}
