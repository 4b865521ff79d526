#' Profile likelihoods and joint confidence regions
#'
#' `profile()` shows how much worse the fit becomes (its `deviance`) as each term is moved and the
#' other parameters are refitted. `confidence_region()` outlines the pairs of values of two terms
#' that the data allow. A curved region is drawn curved, and an open one is left open.
#'
#' @inheritParams confint.fishcurves_fit
#' @param fitted,fit A fit.
#' @param parm Names of terms. For `profile()` the default is every estimated parameter. For
#'   `confidence_region()` give two; the default is the first two parameters of the first row's
#'   curve, such as `Linf` and `K`. Fits that lack a term are left out.
#' @param points The number of values of each profile, or of slices of each region.
#' @param ... Must be empty.
#' @return A data frame that [plot()] draws.
#'
#'   * `profile()`: `term`, `value`, `deviance`, `logLik`, and the `cutoff` of the deviance.
#'   * `confidence_region()`: a column for each term, running once around each fit's outline, and
#'     `open`, which is `TRUE` where the region goes on and only the outline stops.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy", error = "lognormal")
#' plot(profile(fit))
#' plot(confidence_region(fit, c("Linf", "K")))
#' @importFrom stats profile
#' @export
profile.fishcurves_fit <- function(fitted, parm = NULL, level = 0.95, cutoff = c("F", "chisq"),
                                   points = 41, cores = getOption("fishcurves.cores", 1), ...) {
  check_call(...)
  view <- view_fit(fitted)
  queries <- term_queries(view, parm, derived = FALSE)
  rows <- which(can_profile(view, queries))
  found <- ask_profiles("profile", view, queries, rows, level, cutoff, points, cores)
  queries <- lapply(queries, `[`, rows[found$query])
  columns <- list(
    value = found$value, deviance = found$deviance,
    logLik = view$logLik[queries$fit] - found$deviance / 2, cutoff = found$cutoff
  )
  new_table(c(query_labels(view, queries), columns), class = "fishcurves_profile")
}

#' @rdname profile.fishcurves_fit
#' @export
confidence_region <- function(fit, parm = NULL, level = 0.95, cutoff = c("F", "chisq"),
                              points = 61, cores = getOption("fishcurves.cores", 1), ...) {
  check_call(...)
  view <- view_fit(fit)
  parm <- parm %||% default_pair(view)
  queries <- term_queries(view, parm)
  if (length(unique(parm)) != 2 || length(parm) != 2) {
    stop_fishcurves(
      "{.arg parm} must name two terms, such as {.code c(\"Linf\", \"K\")}.", "argument"
    )
  }
  free <- can_profile(view, queries)
  rows <- which(free & group_sums(free, queries$fit) == 2)
  found <- ask_profiles("region", view, queries, rows, level, cutoff, points, cores)
  at <- queries$fit[rows[2 * found$pair]]
  columns <- stats::setNames(found[c("first", "second", "open")], c(parm, "open"))
  region <- new_table(
    c(candidate_labels(view$engine, view$id[at]), columns), class = "fishcurves_region"
  )
  drawn <- lapply(queries, `[`, rows)
  estimates <- matrix(query_intervals(view, drawn, "wald")$estimate, nrow = 2)
  attr(region, "estimates") <- new_table(c(
    candidate_labels(view$engine, view$id[unique(drawn$fit)]),
    stats::setNames(list(estimates[1, ], estimates[2, ]), parm)
  ))
  region
}

default_pair <- function(view) {
  pair <- c("Linf", "K")
  has_pair <- vapply(curve_info(view$model, "parameters"), function(own) all(pair %in% own), NA)
  if (any(has_pair)) pair else utils::head(curve_info(view$model[1], "parameters")[[1]], 2)
}

# A term can be profiled if its fit has a likelihood and it is not fixed.
can_profile <- function(view, queries) {
  terms <- view$engine$terms
  fixed <- paste(terms$candidate, terms$term)[terms$fixed]
  !is.na(view$logLik[queries$fit]) & !paste(view$id[queries$fit], queries$label) %in% fixed
}

ask_profiles <- function(verb, view, queries, rows, level, cutoff, points, cores) {
  if (length(rows) == 0) {
    stop_fishcurves(
      c(
        "None of these curves has an estimate of {.val {unique(queries$label)}}.",
        i = "Choose terms that are not fixed, and print the fit to see which curves were fitted."
      ),
      "fit"
    )
  }
  ask_engine(
    verb, view, queries, rows,
    level = check_level(level), cutoff = check_cutoff(cutoff),
    points = check_count(points, "points", least = 5, most = 2000), cores = check_cores(cores)
  )
}
