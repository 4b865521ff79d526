#' Compare posteriors by leave-one-out cross-validation
#'
#' `rank_posteriors()` ranks the curves of each group by how well they predict an observation that
#' is left out. For tags, the individual method is ranked apart. `loo::loo()` scores the posterior
#' of one fit, from the log-likelihood of each observation that `log_likelihood()` gives. Under
#' AR(1) error each year is conditional on the one before, so the result is a guide and not a true
#' leave-one-out score. A curve whose fit is `degenerate` comes last, with no weight.
#'
#' @param x A result of [sample_posterior()]; for `loo()` and `log_likelihood()`, of one fit. A
#'   table of means with `sd` cannot be used, since it does not hold the fish.
#' @param ... Must be empty.
#' @param save_psis,cores,is_method As in `loo::loo()`.
#' @param r_eff The relative efficiency of the draws, as one number or one for each observation. By
#'   default it is worked out from the chains.
#' @return `rank_posteriors()` gives a data frame, best first within a group: the score `elpd_loo`
#'   (higher is better), its `std.error`, the effective number of parameters (`p_loo`), the
#'   difference from the best (`elpd_diff`, `se_diff`), the curve's `weight` in the blend that
#'   predicts best (stacking), and `high_k`, the number of observations with a Pareto k above 0.7,
#'   for which the approximation is unreliable. `log_likelihood()` gives a matrix of draws by
#'   observations.
#' @examplesIf requireNamespace("loo", quietly = TRUE)
#' # Simulated fish
#' set.seed(1)
#' fish <- data.frame(age = rep(1:10, 8))
#' fish$length <- 60 * (1 - exp(-0.3 * (fish$age + 0.2))) + rnorm(80, 0, 2)
#' fit <- fit_growth(length ~ age, fish, models = c("von_bertalanffy", "logistic"))
#' post <- sample_posterior(fit)
#' rank_posteriors(post)
#' loo::loo(subset(post, model == "logistic"))
#' @export
rank_posteriors <- function(x, ...) {
  check_call(...)
  view <- view_posterior(x)
  check_installed("loo", "to rank posteriors")
  ranks <- lapply(split(seq_along(view$id), rank_sets(view)), function(fits) {
    # loo's warnings of high Pareto k are counted in the table, and given once below.
    scores <- lapply(fits, function(i) suppressWarnings(leave_one_out(view, i)))
    pointwise <- do.call(cbind, lapply(scores, function(own) own$pointwise[, "elpd_loo"]))
    statistic <- function(row, column) vapply(scores, function(own) own$estimates[row, column], 0)
    gaps <- pointwise - pointwise[, which.max(colSums(pointwise))]
    # Stacking is unchanged by a constant per observation, and without it densities can underflow.
    centred <- pointwise - apply(pointwise, 1, max)
    sound <- view$status[fits] != "degenerate"
    weight <- as.double(sound)
    if (sum(sound) > 1) weight[sound] <- loo::stacking_weights(centred[, sound])
    columns <- c(candidate_labels(view$engine, view$id[fits]), list(
      elpd_loo = statistic("elpd_loo", "Estimate"), std.error = statistic("elpd_loo", "SE"),
      p_loo = statistic("p_loo", "Estimate"), elpd_diff = colSums(gaps),
      se_diff = sqrt(nrow(gaps)) * apply(gaps, 2, stats::sd),
      weight = weight,
      high_k = vapply(scores, function(own) sum(loo::pareto_k_values(own) > 0.7), 0L)
    ))
    lapply(columns, `[`, order(!sound, -columns$elpd_loo))
  })
  ranks <- stack_tables(ranks)
  if (any(ranks$high_k > 0)) {
    warn_fishcurves(
      c(
        "A few observations have so much influence that this ranking is only approximate.
         The column {.field high_k} counts them.",
        i = "That is usual with a small sample or an outlier. Treat two curves as tied unless
             {.field elpd_diff} is more than twice {.field se_diff}."
      ),
      "loo"
    )
  }
  ranks
}

#' @rdname rank_posteriors
#' @export
log_likelihood <- function(x, ...) {
  check_call(...)
  pointwise_log_lik(view_one_posterior(x), 1L)
}

#' @rdname rank_posteriors
#' @exportS3Method loo::loo
loo.fishcurves_posterior <- function(x, ..., r_eff = NULL, # nolint: object_name.
                                     save_psis = FALSE, cores = getOption("mc.cores", 1),
                                     is_method = c("psis", "tis", "sis")) {
  check_call(...)
  view <- view_one_posterior(x)
  count <- left_out_units(view)
  if (!is.null(r_eff)) {
    if (!is.numeric(r_eff) || !length(r_eff) %in% c(1, count) ||
          !all(is.finite(r_eff) & r_eff > 0)) {
      stop_fishcurves(
        c(
          "{.arg r_eff} must be one positive number, or one for each of the {count} observations.",
          i = "Leave it out to have it worked out from the chains."
        ),
        "argument"
      )
    }
    r_eff <- rep_len(r_eff, count)
  }
  leave_one_out(
    view, 1L, r_eff,
    save_psis = check_flag(save_psis, "save_psis"), cores = check_cores(cores),
    is_method = check_choice(is_method, c("psis", "tis", "sis"), "is_method")
  )
}

# How many are left out in turn: observations, or with random effects whole groups.
left_out_units <- function(view) {
  if (has_random(view$engine)) as.double(level_counts(view$engine)[view$group]) else view$n
}

pointwise_log_lik <- function(view, i) {
  refuse_frequencies(
    view$engine, "The fish of a sample are not independent, so they cannot be left out one by one.",
    "check_fit() weighs the rivals of the fit."
  )
  settings <- view$posterior$settings
  if (is_summarised(view$engine$data) || settings$prior_only) {
    stop_fishcurves(
      c(
        "Posteriors are ranked by how well they predict each observation, and this one was not
         fitted to single observations.",
        i = "Fit the fish, or the means with {.code observations = \"weighted_means\"}, and sample
             without {.arg prior_only}."
      ),
      "fit"
    )
  }
  draws <- settings$chains * settings$draws
  check_limit(
    left_out_units(view)[i] * draws, limits$cells, "The number of draws times observations"
  )
  found <- call_engine("posterior_log_lik", data = view$engine$data, fits = stored_fits(view, i))
  matrix(found$cells, nrow = draws)
}

leave_one_out <- function(view, i, r_eff = NULL, ...) {
  log_lik <- pointwise_log_lik(view, i)
  loo::loo(log_lik, r_eff = r_eff %||% chain_efficiency(log_lik, view$posterior$settings), ...)
}

chain_efficiency <- function(log_lik, settings) {
  # Identical fish have identical columns, whose efficiency is worked out once.
  signature <- paste(log_lik[1, ], log_lik[nrow(log_lik), ])
  distinct <- log_lik[, !duplicated(signature), drop = FALSE]
  efficiency <- loo::relative_eff(
    exp(sweep(distinct, 2, apply(distinct, 2, max))),
    chain_id = rep(seq_len(settings$chains), each = settings$draws)
  )
  efficiency[match(signature, unique(signature))]
}
