#' Confidence intervals for parameters and derived terms
#'
#' By default these are profile-likelihood intervals: the values at which the curve, with its other
#' parameters refitted, still fits nearly as well. Where the data set no limit, it is `Inf`, or the
#' last value that the term can take. If the values that the data allow lie in separate pieces, the
#' interval spans them.
#'
#' In every function, a limit or standard error of a size is `Inf` once it passes 1,000 times the
#' largest mean in the data, and likewise for an age or a stock size. So large a number says only
#' that the data set no limit.
#'
#' @inheritParams model_average
#' @param object A fit.
#' @param parm Names of terms; the default is all those in [tidy()]. `"sigma"` is allowed, and so
#'   is the curve at an x, such as `"length_at_3"`.
#' @param method `"profile"`; `"wald"`; `"bootstrap"`, see [bootstrap_fit()]; or `"conditional"`,
#'   which holds the other parameters at their estimates. Conditional intervals are too narrow,
#'   and are here only to explain published tables.
#' @param at Ages (or stocks, or lengths) at which to add an interval for the curve itself.
#' @param newdata For a fit with covariates, a data frame of their values, at which to give the
#'   terms. The default is their reference; see [fishcurves_covariates]. With random effects it may
#'   name groups, for their own terms; see [fishcurves_random].
#' @param cores The number of threads that share the fits.
#' @param ... For `method = "bootstrap"`, arguments of [bootstrap_fit()].
#' @return A data frame with a row per fit and term: `estimate`, `std.error`, `conf.low` and
#'   `conf.high`.
#' @seealso [profile.fishcurves_fit()] and [confidence_region()] show the shape behind the limits.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy", error = "lognormal")
#' confint(fit, at = 5)
#' confint(fit, "K", method = "conditional", cutoff = "chisq")
#' @importFrom stats confint
#' @export
confint.fishcurves_fit <- function(object, parm = NULL, level = 0.95,
                                   method = c("profile", "wald", "bootstrap", "conditional"),
                                   cutoff = c("F", "chisq"), at = NULL,
                                   cores = getOption("fishcurves.cores", 1), ..., newdata = NULL) {
  # The dots are for bootstrap_fit(), or else are refused below.
  check_call()
  view <- view_fit(object)
  method <- check_choice(method, c("profile", "wald", "bootstrap", "conditional"), "method")
  level <- check_level(level)
  cutoff <- check_cutoff(cutoff)
  if (method != "bootstrap") {
    report_elefan(view)
    warn_undetermined(view, "these intervals should not be reported")
  }
  derived <- method != "conditional"
  if (!is.null(at)) {
    parm <- c(
      parm %||% unique(term_queries_at(view, NULL, derived, newdata)$queries$label),
      at_labels(view$engine, at)
    )
  }
  if (method == "bootstrap" && is.null(newdata)) {
    return(plain_table(bootstrap_fit(object, parm = parm, level = level, cores = cores, ...)))
  }
  asked <- term_queries_at(view, parm, derived, newdata)
  intervals <- if (method == "bootstrap") {
    bootstrap_intervals(asked$view, asked$queries, level, cores, ...)
  } else {
    if (...length() > 0) check_call(...)
    query_intervals(asked$view, asked$queries, method, level, cutoff, cores = check_cores(cores))
  }
  term_table(asked$view, asked$queries, intervals)
}
