#' Sample the posterior of a fit
#'
#' Gives Bayesian estimates and intervals for each row of `fit`, from its data and your priors.
#' Fixed terms and bounds carry over from the fit. There is nothing to compile.
#'
#' @section Priors:
#' A term without a prior gets a weak one that is scaled to the range of the data: lognormal for a
#' positive term, normal for one of any sign, and uniform for a bounded one. Printing the result
#' shows them all, and `prior_summary()` gives them as a data frame.
#'
#' With covariates, your own prior on a term applies at their reference. A default one applies at
#' the commonest levels and the mean of each number, so it does not matter where zero lies. An
#' effect's default is normal, and allows a twelvefold change across the covariate's range.
#'
#' A prior on `L0` takes the place of one on `t0` or `ti` (`L1` in Schnute's curve, `alpha` in
#' Schnute-Richards). Schnute's `Linf` is derived, so a prior on `Linf` is not applied to that
#' curve.
#'
#' Schnute-Richards is sampled on one side of `b = 0`: that of its optimum, unless a prior on `b` or
#' `alpha` lies on the other. Lognormal priors on those two, as the defaults are, apply to their
#' size whatever their sign. The posteriors of Richards and Schnute-Richards hold only curves with a
#' length at the youngest age, and that of the two-phase curve only those that rise in both phases.
#'
#' @section Samplers:
#' Most curves are sampled by the No-U-Turn sampler, with exact gradients. It cannot follow the
#' narrow, bent and sometimes divided posteriors of Richards, Schnute, Schnute-Richards and the
#' two-phase curve. Those are sampled by Metropolis-Hastings: during warm-up each chain fits its own
#' mixture of t distributions to the posterior, and then proposes draws from it. Such chains have no
#' divergences, and do not use `acceptance`. If they mix poorly, raise `warmup`.
#'
#' @section Warnings:
#' * *Degenerate*: no fish could follow the curve's best fit; see [fit_growth()].
#' * *Divergences*: the sampler could not follow part of the posterior.
#' * *Mixing*: the chains disagree (R-hat is 1.01 or more), or are worth under 400 independent
#'   draws.
#' * *The prior decides* (class `fishcurves_warning_prior_decides`): a parameter of the curve, or
#'   its `Linf` or `Rmax`, rests on priors that say nothing about your fish. Either its profile
#'   interval from [confint()][confint.fishcurves_fit] has an infinite limit, so that the finite one
#'   here is the prior's. Or wider default priors would move it by about half a standard error or
#'   more. The warning spells out priors that would settle it. Their numbers only show the form and
#'   the units: take yours from other studies, as with [prior_from_studies()]. A term with a prior
#'   of your own is not named, unless that prior spans more than a factor of 20.
#' * *Conflict*: a prior's centre is over three joint standard deviations from the estimate.
#' * *Dominance*: the middle half of a posterior is at least 80% as wide as that of its prior.
#'
#' @inheritParams model_average
#' @param priors A list of [priors], named by parameter. Each applies to every row that has it.
#' @param chains The number of chains.
#' @param draws The draws kept from each.
#' @param warmup The draws that tune each chain first.
#' @param acceptance The acceptance rate that the No-U-Turn sampler is tuned for. Nearer 1 is
#'   slower, with fewer divergences.
#' @param prior_only Whether to ignore the data, and sample the priors alone.
#' @param level The probability of the equal-tailed intervals.
#' @param cores The number of threads that share the chains. [set.seed()] fixes the draws at any
#'   number.
#' @param ... Must be empty.
#' @return A data frame with a row per fit and term, derived terms and `sigma` included: `estimate`
#'   (the median), `mean`, `mode`, `std.error` (the standard deviation), `conf.low`, `conf.high`,
#'   `rhat`, `ess_bulk` and `ess_tail`. See [fishcurves_posterior] for what can be done with it.
#' @examples
#' fit <- fit_growth(length ~ age, snapper, models = "logistic", observations = "means")
#' set.seed(1)
#' post <- sample_posterior(fit, list(Linf = prior_from_studies(snapper_studies$Linf)))
#' post
#' plot(post, type = "priors")
#' @export
sample_posterior <- function(fit, priors = list(), chains = 4, draws = 1000, warmup = 500,
                             acceptance = 0.9, prior_only = FALSE, level = 0.95,
                             cores = getOption("fishcurves.cores", 1), ...) {
  check_call(...)
  view <- with_likelihood(view_fit(fit))
  priors <- check_priors(priors, view)
  level <- check_level(level)
  settings <- list(
    chains = check_count(chains, "chains", most = limits$chains),
    draws = check_count(draws, "draws", least = 10, most = limits$replicates),
    warmup = check_count(warmup, "warmup", least = 100, most = limits$replicates),
    acceptance = check_number(acceptance, "acceptance", above = 0, below = 1),
    prior_only = check_flag(prior_only, "prior_only")
  )
  check_limit(20 * length(view$id) * chains * draws, limits$cells, "The number of values to store")
  request <- list(
    "posterior",
    data = view$engine$data, fits = stored_fits(view), priors = priors, seed = draw_seed(),
    cores = check_cores(cores)
  )
  found <- do.call(call_engine, c(request, settings))$fits
  for (i in seq_along(found)) {
    refusal <- found[[i]][["refusal"]]
    if (!is.null(refusal)) {
      stop_fishcurves(
        c("Cannot sample {candidate_names(view$engine, view$id[i])}.", i = "{refusal}"), "prior"
      )
    }
  }
  state <- list(
    engine = view$engine, id = view$id, settings = settings, level = level,
    theta = lapply(found, `[[`, "theta"), priors = lapply(found, `[[`, "priors"),
    divergences = vapply(found, `[[`, 0L, "divergences"),
    sampler = vapply(found, `[[`, "", "sampler")
  )
  state$draws <- term_draws(posterior_view(state, seq_along(view$id)), found)
  if (!settings$prior_only) {
    state$sway <- measure_sway(posterior_view(state, seq_along(view$id)), cores = cores)
  }
  result <- summarise_posterior(state)
  report_unused_priors(state, priors$term)
  if (length(priors$term) == 0) warn_undetermined(view, "without priors, nor does this posterior")
  for (trouble in posterior_trouble(result)) {
    warn_fishcurves(c("{trouble$finding}", i = "{trouble$next_step}"), trouble$check)
  }
  result
}

with_likelihood <- function(view) {
  known <- !is.na(view$logLik)
  if (!any(known)) {
    report_elefan(view)
    stop_fishcurves(c("None of these curves can be sampled.", i = "{view$note[1]}"), "fit")
  }
  if (!all(known)) {
    warn_fishcurves(
      "Left out {list_some(candidate_names(view$engine, view$id[!known]))}, which could not be
       fitted or passed exactly through every point. The fit's notes say more.",
      "dropped"
    )
  }
  new_view(view$engine, unique(view$id[known]))
}

report_unused_priors <- function(state, terms) {
  for (term in terms) {
    sampled <- vapply(state$priors, function(own) any(own$term == term & own$family != "fixed"), NA)
    has_term <- state$id %in% state$engine$terms$candidate[state$engine$terms$term == term]
    if (any(has_term & !sampled)) {
      warn_fishcurves(
        c(
          "The prior on {term} is not used in
           {list_some(candidate_names(state$engine, state$id[has_term & !sampled]))}, where {term}
           is fixed, or is calculated from the other parameters.",
          i = "{.code prior_summary(post)} lists the parameters that can take a prior."
        ),
        "prior_unused"
      )
    }
  }
}

# For each fit, a matrix of draws (chain after chain) by terms. Sampled terms are kept as drawn.
term_draws <- function(view, found) {
  lapply(seq_along(found), function(i) {
    sampled <- stats::setNames(found[[i]]$draws, found[[i]]$priors$term)
    own <- term_names(view$model[i], view$error[i], FALSE, view$engine)
    every <- term_names(view$model[i], view$error[i], TRUE, view$engine)
    terms <- unique(c(own, "sigma"[has_sigma(view$engine)], every))
    others <- setdiff(terms, names(sampled))
    queries <- list(fit = rep(i, length(others)), term = others, at = rep(NA_real_, length(others)))
    derived <- stats::setNames(ask_posterior("posterior_draws", view, queries)$draws, others)
    do.call(cbind, c(sampled, derived)[terms])
  })
}

# Columns that describe each vector of draws. A draw in which a term does not exist is left out.
describe_draws <- function(draws, level) {
  each <- function(statistic, ...) {
    vapply(draws, statistic, 0, na.rm = TRUE, ..., USE.NAMES = FALSE)
  }
  spread <- each(stats::sd)
  list(
    estimate = each(stats::median), mean = each(mean),
    mode = call_engine("modes", draws = unname(draws))$mode,
    std.error = replace(spread, is.nan(spread), Inf),
    conf.low = each(stats::quantile, probs = (1 - level) / 2),
    conf.high = each(stats::quantile, probs = (1 + level) / 2)
  )
}

# The same for the `draws` of named terms, each of the fit at position `fit` of a view.
describe_terms <- function(view, fit, terms, draws, level) {
  queries <- list(fit = fit, term = terms, at = rep(NA_real_, length(terms)))
  within_horizon(view, queries, describe_draws(draws, level))
}

summarise_posterior <- function(state) {
  draws <- unlist(lapply(state$draws, function(own) asplit(own, 2)), recursive = FALSE)
  draws <- lapply(draws, as.double)
  # All three diagnostics depend on ranks alone, so an infinite draw can stand as a large one.
  diagnose <- function(statistic) {
    vapply(draws, USE.NAMES = FALSE, FUN.VALUE = 0, function(values) {
      values <- pmin(pmax(values, -1e300), 1e300)
      suppressWarnings(statistic(matrix(values, ncol = state$settings$chains)))
    })
  }
  view <- posterior_view(state, seq_along(state$id))
  fit <- rep(seq_along(state$id), vapply(state$draws, ncol, 0L))
  columns <- c(
    candidate_labels(state$engine, state$id[fit]), list(term = names(draws)),
    describe_terms(view, fit, names(draws), draws, state$level),
    list(
      rhat = diagnose(posterior::rhat), ess_bulk = diagnose(posterior::ess_bulk),
      ess_tail = diagnose(posterior::ess_tail)
    )
  )
  result <- new_table(columns, class = "fishcurves_posterior")
  attr(result, "posterior") <- state
  result
}
