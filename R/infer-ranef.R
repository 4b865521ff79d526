#' Each group's random effects
#'
#' How far each fish, cohort or lake is from the typical one: the most likely value of its effects,
#' given its own rows and how much the groups differ. A group with few rows is drawn towards zero.
#'
#' @param object A fit with `random`; see [fishcurves_random].
#' @param ... Must be empty.
#' @return A data frame with a row per fit, group and `term`. For a term that must be positive,
#'   `estimate` is on the log scale, so that the group's own `Linf` is `Linf * exp(estimate)`; for
#'   any other it is a difference. An effect that does not vary is 0, with no standard error.
#'   `std.error` includes the uncertainty of the typical curve. For
#'   the groups' own terms with intervals, name them in the `newdata` of
#'   [confint()][confint.fishcurves_fit].
#' @examples
#' fit <- fit_growth(length ~ age, simulated_lakes, "von_bertalanffy", random = Linf ~ 1 | lake)
#' ranef(fit)
#' confint(fit, "Linf", newdata = unique(simulated_lakes["lake"]))
#' @export
ranef.fishcurves_fit <- function(object, ...) {
  check_call(...)
  view <- check_has_curve(view_fit(object))
  engine <- view$engine
  if (!has_random(engine)) {
    stop_fishcurves(
      c("This fit has no random effects.", i = "See {.topic fishcurves_random} to add them."), "fit"
    )
  }
  found <- view_effects(view)
  terms <- engine$data$random$terms
  spreads <- do.call(cbind, lapply(paste0("sd_", terms), term_column, engine = engine))
  varies <- spreads[cbind(view$id[found$fit], found$term)] != 0
  new_table(c(
    candidate_labels(engine, view$id[found$fit]), level_labels(engine, found$level),
    list(
      term = terms[found$term], estimate = found$estimate * varies,
      std.error = replace(found$std_error, !varies, NA)
    )
  ))
}

# For each usable fit, level and effect: `fit` (a position in the view), `level`, `term` and more.
view_effects <- function(view) {
  found <- call_engine(
    "effects",
    data = view$engine$data, fits = stored_fits(view), cores = default_cores()
  )
  found$fit <- which(view$usable)[found$fit]
  found
}
