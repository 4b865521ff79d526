#' Base generics for a fit
#'
#' These work as they do for [nls()], on one row of a fit. On several rows `coef()` gives a data
#' frame, and the others ask for [best_model()]. [AIC()] and [BIC()] work through `logLik()`.
#'
#' @param object One row of a fit.
#' @param type For `vcov()`: `"expected"` gives the covariance behind the standard errors (see
#'   [tidy.fishcurves_fit()]); `"observed"` gives the inverse Hessian of the full likelihood, sigma
#'   included. For `residuals()`: `"response"` is observed minus fitted; `"standardised"` is on the
#'   error model's scale, in standard deviations.
#' @param nsim The number of simulated data sets.
#' @param seed A seed for this call alone.
#' @param ... For `AIC()` and `BIC()`, other fits. Otherwise not used.
#' @return `coef()` includes fixed parameters, and `vcov()` leaves them out. `sigma()` has `n - p`
#'   degrees of freedom, as for `nls()`, while the fit's `sigma` column has `n`. `fitted()` and
#'   `residuals()` have a value for each row that was used. `simulate()` gives a data frame with a
#'   column per simulation and a row per observation. With random effects it draws new groups; see
#'   [fishcurves_random] for what the others then mean, and [length_stratified()] for fits with
#'   `sampling` or [readings()].
#' @examples
#' fit <- best_model(fit_growth(length ~ age, snapper, observations = "means"))
#' coef(fit)
#' sqrt(diag(vcov(fit, type = "observed")))
#' AIC(fit)
#' simulate(fit, 2, seed = 1)
#' @name fishcurves_generics
#' @importFrom stats coef vcov logLik nobs sigma fitted residuals simulate deviance df.residual
#' @export
coef.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  view <- view_fit(object)
  terms <- tidy(object)
  everything <- term_queries(view)
  own <- term_queries(view, derived = FALSE)
  estimate <- terms$estimate[
    match(paste(own$fit, own$label), paste(everything$fit, everything$label))
  ]
  coefficient_table(view, own, estimate)
}

# The `estimate` of each of the queries `own`: named numbers for one fit, or else a row per fit.
coefficient_table <- function(view, own, estimate) {
  if (length(view$id) == 1) {
    return(stats::setNames(estimate, own$label))
  }
  columns <- lapply(stats::setNames(nm = unique(own$label)), function(term) {
    estimate[own$label == term][match(seq_along(view$id), own$fit[own$label == term])]
  })
  new_table(c(candidate_labels(view$engine, view$id), columns))
}

#' @rdname fishcurves_generics
#' @export
vcov.fishcurves_fit <- function(object, type = c("expected", "observed"), ...) {
  check_generic_call(...)
  view <- view_one(object)
  observed <- check_choice(type, c("expected", "observed"), "type") == "observed"
  terms <- lapply(view$engine$terms, `[`, view$engine$terms$candidate == view$id)
  names <- c(
    term_names(view$model, view$error, FALSE, view$engine),
    "sigma"[observed & has_sigma(view$engine)]
  )
  names <- setdiff(names, terms$term[terms$fixed])
  covariance <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  known <- intersect(names, terms$term[is.finite(terms$std_error)])
  if (length(known) > 0) {
    found <- ask_engine("covariance", view, term_queries(view, known), TRUE, observed = observed)
    covariance[known, known] <- found$cells
  }
  covariance
}

#' @rdname fishcurves_generics
#' @export
logLik.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  view <- view_one(object)
  structure(
    view$logLik, df = view$free + sigma_is_free(view$engine), nobs = view$n, class = "logLik"
  )
}

#' @rdname fishcurves_generics
#' @param k The penalty for each parameter.
#' @importFrom stats AIC BIC
#' @export
AIC.fishcurves_fit <- function(object, ..., k = 2) {
  check_criterion_fits(object, ...)
  force_argument("k", environment())
  check_number(k, "k")
  NextMethod()
}

#' @rdname fishcurves_generics
#' @export
BIC.fishcurves_fit <- function(object, ...) {
  check_criterion_fits(object, ...)
  NextMethod()
}

# R's own check counts the rows, which are the same under every method for tags.
check_criterion_fits <- function(...) {
  fits <- list(...)
  if (!all(vapply(fits, is.object, NA))) {
    stop_fishcurves("Each argument must be a fitted model.", "argument")
  }
  errors <- lapply(Filter(function(own) inherits(own, "fishcurves_fit"), fits), `[[`, "error")
  refuse_two_sets(list(error = unlist(errors)), "A table of criteria")
}

#' @rdname fishcurves_generics
#' @export
nobs.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  as_count(view_one(object)$n)
}

#' @rdname fishcurves_generics
#' @export
df.residual.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  as_count(nobs(object) - view_one(object)$free)
}

#' @rdname fishcurves_generics
#' @export
deviance.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  view <- view_one(object)
  if (is_plain(view$engine) && !has_methods(view$engine)) view$rss else -2 * view$logLik
}

#' @rdname fishcurves_generics
#' @export
sigma.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  view <- view_one(object)
  refuse_frequencies(view$engine, "Counts have no sigma.", "Their scatter is the fit's dispersion.")
  if (!has_sigma(view$engine)) {
    stop_fishcurves(c("An ogive has no sigma.", i = "{.fn deviance} measures its misfit."), "fit")
  }
  unbiased_sigma(view)
}

unbiased_sigma <- function(view) {
  sigma <- term_column(view$engine, "sigma")[view$id]
  unbiased <- sigma_is_free(view$engine) && !has_random(view$engine) && !has_latent(view$engine)
  if (unbiased) sigma * sqrt(view$n / pmax(view$n - view$free, 1)) else sigma
}

#' @rdname fishcurves_generics
#' @export
fitted.fishcurves_fit <- function(object, ...) {
  check_generic_call(...)
  view_residuals(view_one(object))$fitted
}

#' @rdname fishcurves_generics
#' @export
residuals.fishcurves_fit <- function(object, type = c("response", "standardised"), ...) {
  check_generic_call(...)
  type <- check_choice(type, c("response", "standardised"), "type")
  view_residuals(view_one(object))[[if (type == "response") "residual" else type]]
}

#' @rdname fishcurves_generics
#' @export
simulate.fishcurves_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_generic_call(...)
  view <- require_counts(view_one(object))
  nsim <- check_count(nsim, "nsim", most = limits$replicates)
  check_limit(view$n, limits$rows, "The number of fish")
  check_limit(view$n * nsim, limits$cells, "The number of simulated values")
  seed <- if (is.null(seed)) draw_seed() else check_number(seed, "seed") %% 2^32
  names <- paste0("sim_", seq_len(nsim))
  if (has_latent(view$engine)) {
    samples <- simulate_samples(view, nsim, seed)
    return(new_table(stats::setNames(samples, names), nrow(samples[[1]])))
  }
  data <- view$engine$data
  data$cluster <- seq_len(data$rows)
  found <- call_engine("simulate", data = data, fits = stored_fits(view), times = nsim, seed = seed)
  columns <- lapply(found$y, `[`, order(found$cluster))
  new_table(stats::setNames(columns, names))
}
