#' Using a posterior
#'
#' Rows of a [sample_posterior()] result that are picked with `[`, [subset()] or
#' `dplyr::filter()` keep the draws of their fits. [age_at_length()] and [steepness()] take a
#' posterior too, and [plot()][autoplot.fishcurves_posterior] draws it.
#'
#' @inheritParams predict.fishcurves_fit
#' @param x,object A result of [sample_posterior()]. `as_draws()` needs the rows of one fit.
#' @param interval `"none"`, `"credible"` (or `"confidence"`) for the curve, or `"prediction"` for a
#'   new observation.
#' @param level The probability of the equal-tailed intervals.
#' @param parm Names of terms, or of the curve at an x, such as `"length_at_3"`.
#' @return
#' * `predict()`: as for a fit; `estimate` is the posterior median of the curve.
#' * `confint()`: the median and interval of each term, at any level.
#' * `prior_summary()`: a row per fit and parameter, with its `prior` in words, the `lower` and
#'   `upper` ends of its support, and whether it is the `default`.
#' * `posterior_correlation()`: a row per fit and pair of parameters (`term`, `other`).
#' * `as_draws()`: a draws object of the posterior package. `posterior::as_draws_df()` and its
#'   siblings work too, and so bayesplot does.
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
                                         ...) {
  check_no_dots(...)
  view <- view_posterior(object)
  predict_view(
    view, read_newdata(view, newdata), check_interval(interval, view), check_level(level)
  )
}

#' @rdname fishcurves_posterior
#' @export
confint.fishcurves_posterior <- function(object, parm = NULL, level = 0.95, ...) {
  check_no_dots(...)
  view <- view_posterior(object)
  queries <- term_queries(view, parm)
  term_table(view, queries, posterior_intervals(view, queries, check_level(level)))
}

#' @export
tidy.fishcurves_posterior <- function(x, ...) plain_table(x)

#' @rdname fishcurves_posterior
#' @export
prior_summary <- function(x) {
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
posterior_correlation <- function(x) {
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
  view <- view_one_posterior(x)
  draws <- view$draws[[1]][, x$term, drop = FALSE]
  size <- c(view$posterior$settings$draws, view$posterior$settings$chains, ncol(draws))
  posterior::as_draws_array(array(draws, size, list(NULL, NULL, colnames(draws))))
}

# The posterior package would otherwise take the summary table itself for draws.
#' @exportS3Method posterior::as_draws_df
as_draws_df.fishcurves_posterior <- function(x, ...) { # nolint: object_name.
  posterior::as_draws_df(posterior::as_draws(x))
}
