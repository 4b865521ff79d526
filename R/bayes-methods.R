#' Using a posterior
#'
#' These give predictions, intervals and draws from a result of [sample_posterior()]. Rows that are
#' picked with `[`, [subset()] or dplyr's verbs keep their draws.
#' [age_at_length()] and [steepness()] take a
#' posterior too, and [plot()][autoplot.fishcurves_posterior] draws it.
#'
#' @inheritParams predict.fishcurves_fit
#' @param x,object A result of [sample_posterior()]. `as_draws()` needs the rows of one fit.
#' @param interval `"none"`, `"credible"` (or `"confidence"`) for the curve, or `"prediction"` for a
#'   new observation.
#' @param newdata For `predict()`, as for a fit. For `confint()`, values of the covariates, or
#'   random groups.
#' @param level The probability of the equal-tailed intervals.
#' @param conf.int,conf.level `tidy()` always has the intervals. `conf.level` gives them at another
#'   level than the one that was sampled with.
#' @param parm Names of terms, or of the curve at an x, such as `"length_at_3"`.
#' @return
#' * `predict()`: as for a fit; `estimate` is the posterior median of the curve.
#' * `confint()`: the median and interval of each term, at any level.
#' * `tidy()`: the summary as a plain data frame. `coef()`: the medians of the parameters.
#' * `prior_summary()`: a row per fit and parameter, with its `prior` in words, the `lower` and
#'   `upper` ends of the values that it allows, and whether it is the `default`.
#' * `posterior_correlation()`: a row per fit and pair of parameters (`term`, `other`).
#' * `as_draws()`: a draws object of the posterior package. `posterior::as_draws_df()` and its
#'   siblings work too. bayesplot needs these draws, not the posterior itself:
#'   `bayesplot::mcmc_trace(posterior::as_draws(post))`.
#' @seealso [rank_posteriors()] for leave-one-out comparison.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy", error = "lognormal")
#' set.seed(1)
#' post <- sample_posterior(fit)
#' predict(post, data.frame(age = c(2, 5)), interval = "prediction")
#' confint(post, c("Linf", "length_at_5"), level = 0.8)
#' prior_summary(post)
#' posterior_correlation(post)
#' posterior::as_draws_df(post)
#' @name fishcurves_posterior
#' @export
predict.fishcurves_posterior <- function(object, newdata = NULL, interval = "none", level = 0.95,
                                         marginal = FALSE, ...) {
  check_call(...)
  view <- view_posterior(object)
  predict_view(
    view, with_marginal(read_newdata(view, newdata), marginal, view),
    check_interval(interval, view), check_level(level)
  )
}

#' @rdname fishcurves_posterior
#' @export
confint.fishcurves_posterior <- function(object, parm = NULL, level = 0.95, newdata = NULL, ...) {
  check_call(...)
  asked <- term_queries_at(view_posterior(object), parm, TRUE, newdata)
  intervals <- posterior_intervals(asked$view, asked$queries, check_level(level))
  term_table(asked$view, asked$queries, intervals)
}

#' @rdname fishcurves_posterior
#' @export
tidy.fishcurves_posterior <- function(x, conf.int = TRUE, # nolint: object_name.
                                      conf.level = NULL, ...) { # nolint: object_name.
  check_generic_call(...)
  check_flag(conf.int, "conf.int")
  table <- plain_table(x)
  if (!is.null(conf.level)) {
    limits <- confint(x, unique(x$term), check_number(conf.level, "conf.level", 0, 1))
    labels <- names(limits)[seq_len(match("term", names(limits)))]
    rows <- match(key_strings(table[labels]), key_strings(limits[labels]))
    table[c("conf.low", "conf.high")] <- limits[rows, c("conf.low", "conf.high")]
  }
  table
}

#' @rdname fishcurves_posterior
#' @export
coef.fishcurves_posterior <- function(object, ...) {
  check_generic_call(...)
  view <- view_posterior(object)
  own <- term_queries(view, derived = FALSE)
  coefficient_table(view, own, term_table(view, own, posterior_intervals(view, own, 0.95))$estimate)
}

#' @rdname fishcurves_posterior
#' @export
prior_summary <- function(x, ...) {
  check_call(...)
  view <- view_posterior(x)
  priors <- view_priors(view)
  fixed <- priors$family == "fixed"
  words <- describe_prior(priors$family, priors$first, priors$second)
  words[priors$family == "lognormal" & priors$upper <= 0] <-
    paste("negative", words[priors$family == "lognormal" & priors$upper <= 0])
  words[fixed] <- paste("fixed at", signif(priors$lower[fixed], 6))
  new_table(c(
    candidate_labels(view$engine, view$id[priors$fit]),
    list(
      term = priors$term, prior = words, lower = priors$lower, upper = priors$upper,
      default = priors$default & !fixed
    )
  ))
}

#' @rdname fishcurves_posterior
#' @export
posterior_correlation <- function(x, ...) {
  check_call(...)
  view <- view_posterior(x)
  priors <- sampled_priors(view)
  stack_tables(lapply(seq_along(view$id), function(i) {
    terms <- priors$term[priors$fit == i]
    correlation <- suppressWarnings(stats::cor(view$draws[[i]][, terms, drop = FALSE]))
    below <- lower.tri(correlation)
    c(
      candidate_labels(view$engine, rep(view$id[i], sum(below))),
      list(
        term = terms[col(correlation)[below]], other = terms[row(correlation)[below]],
        correlation = correlation[below]
      )
    )
  }))
}

#' @rdname fishcurves_posterior
#' @exportS3Method posterior::as_draws
as_draws.fishcurves_posterior <- function(x, ...) { # nolint: object_name.
  check_generic_call(...)
  view <- view_one_posterior(x)
  draws <- view$draws[[1]][, x$term, drop = FALSE]
  size <- c(view$posterior$settings$draws, view$posterior$settings$chains, ncol(draws))
  posterior::as_draws_array(array(draws, size, list(NULL, NULL, colnames(draws))))
}

# The posterior package would otherwise take the summary table itself for draws.
#' @exportS3Method posterior::as_draws_df
as_draws_df.fishcurves_posterior <- function(x, ...) { # nolint: object_name.
  check_generic_call(...)
  posterior::as_draws_df(posterior::as_draws(x))
}
