# A fit's generics, called on a result that was made from it. Without these R would say that there
# is no method or, worse, answer NULL.

#' @export
tidy.fishcurves_bootstrap <- function(x, ...) {
  check_generic_call(...)
  plain_table(x)
}

#' @export
tidy.fishcurves_average <- tidy.fishcurves_bootstrap

#' @export
confint.fishcurves_bootstrap <- function(object, parm = NULL, level = NULL, ...) {
  check_call(...)
  if (!is.null(level)) {
    stop_fishcurves(
      c(
        "The level of these intervals was set when they were made.",
        i = "Give {.arg level} to {.fn {result_maker(object)}} instead."
      ),
      "argument"
    )
  }
  terms <- unique(object$term)
  terms <- check_choice(parm %||% terms, terms, "parm", several = TRUE)
  take_rows(object, which(object$term %in% terms))
}

#' @export
confint.fishcurves_average <- confint.fishcurves_bootstrap

result_makers <- c(
  fishcurves_posterior = "sample_posterior", fishcurves_bootstrap = "bootstrap_fit",
  fishcurves_average = "model_average"
)

result_maker <- function(x) result_makers[[intersect(class(x), names(result_makers))[1]]]

refuse_generic <- function(generic, x) {
  stop_fishcurves(
    c(
      "{.fn {generic}} needs a fit, not a result of {.fn {result_maker(x)}}.",
      i = "Call it on the fit that this result was made from.",
      i = if (generic == "predict" && inherits(x, "fishcurves_average")) {
        "For the averaged curve, use {.code predict(fit, average = TRUE)}."
      }
    ),
    "argument"
  )
}

# R's dispatch defines `.Generic`.
utils::globalVariables(".Generic")

needs_fit <- function(object, ...) refuse_generic(.Generic, object)

needs_fit_x <- function(x, ...) refuse_generic(.Generic, x)

needs_fit_fitted <- function(fitted, ...) refuse_generic(.Generic, fitted)

needs_fit_simulate <- function(object, nsim, seed, ...) refuse_generic(.Generic, object)

#' @evalNamespace refusal_registrations()
refusal_registrations <- function() {
  plain <- c("vcov", "logLik", "nobs", "sigma", "fitted", "residuals", "deviance", "df.residual")
  plain <- c(plain, "ranef")
  methods <- c(
    stats::setNames(rep("needs_fit", length(plain)), plain), glance = "needs_fit_x",
    augment = "needs_fit_x", profile = "needs_fit_fitted", simulate = "needs_fit_simulate"
  )
  classes <- names(result_makers)
  c(
    sprintf("S3method(%s,%s,%s)", names(methods), rep(classes, each = length(methods)), methods),
    sprintf("S3method(%s,%s,needs_fit)", c("coef", "predict"), rep(classes[-1], each = 2))
  )
}
