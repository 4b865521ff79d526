#' Average a term over the candidates
#'
#' Gives one estimate for each group from all its curves, with an interval that includes the doubt
#' about which curve is right. The estimate is `sum(w * estimate)` and its standard error
#' `sum(w * sqrt(std.error^2 + (estimate - average)^2))`, for Akaike weights `w`, over the curves in
#' which the term is finite.
#'
#' @section Curves that never level off:
#' Such a curve has an infinite `Linf` or `Rmax`, and Cushing's always does unless it has become a
#' flat line. If these curves hold half the weight or more, the estimate is `Inf`, with the lower
#' limit that the data support; that too is `Inf` if they reject every curve that levels off. If
#' such curves hold less, the estimate leaves them out and the interval does not. A warning names
#' any curve with weight in which `Linf` or `Rmax` has no upper limit.
#'
#' @section Intervals:
#' * `"wald"` is the estimate plus or minus a t quantile times its standard error, as in most
#'   papers.
#' * `"tail_area"` averages the curves' profile likelihoods (Fletcher and Turek 2011), so it can be
#'   lopsided or open. If the weighted mean lies outside it, the estimate is its median instead.
#' * `"auto"` is Wald's unless that reaches impossible values, or the data leave the term open in a
#'   curve with weight; then it is `"tail_area"`. A curve counts here if it holds 1% of the weight,
#'   or makes up a tenth of the standard error.
#'
#' An infinite estimate has no Wald interval, nor has an ogive that is a step. They get
#' `"tail_area"`.
#'
#' @inheritParams rank_models
#' @param term Names of terms, or of the curve at an x, such as `"length_at_3"`. The default is
#'   `Linf` for growth and tags, `Rmax` for recruitment, `b` for length-weight and `x50` for
#'   maturity. A term that does not mean the same in every curve, such as `K`, gets a warning.
#' @param interval `"auto"`, `"wald"` or `"tail_area"`.
#' @param level The confidence level.
#' @param cutoff `"F"` allows for the estimation of sigma, as `confint()` on an [nls()] fit does.
#'   `"chisq"` is the large-sample value that most papers use.
#' @param newdata For a fit with covariates, a data frame of their values, at which to average the
#'   terms. The default is their reference; see [fishcurves_covariates].
#' @param ... Must be empty.
#' @return A data frame with a row per group and term: `estimate`, `std.error`, `conf.low` and
#'   `conf.high`; `weight_share`, the share of the weight held by curves in which the term is
#'   finite; the `interval` that was used; and a `note` on anything unusual.
#' @references Fletcher, D. and Turek, D. (2011). Model-averaged profile likelihood intervals.
#'   *Journal of Agricultural, Biological, and Environmental Statistics* 17, 38-51.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, error = "lognormal")
#' model_average(fit, c("Linf", "length_at_5"))
#' @export
model_average <- function(fit, term = NULL, interval = c("auto", "wald", "tail_area"),
                          level = 0.95, cutoff = c("F", "chisq"), newdata = NULL, ...) {
  check_call(...)
  view <- view_fit(fit)
  refuse_frequencies(view$engine, "There is only one curve to average.", "Use confint(fit).")
  if (has_two_sets(view)) {
    return(for_each_set(fit, model_average, term, interval, level, cutoff, newdata))
  }
  # A wrapper may pass on both of the methods, as its own default for the first.
  if (identical(interval, c("wald", "tail_area"))) interval <- "wald"
  interval <- check_choice(interval, c("auto", "wald", "tail_area"), "interval")
  level <- check_level(level)
  cutoff <- check_cutoff(cutoff)
  term <- term %||% family_info(view$engine, "headline")
  queries <- ceiling_queries(view, term)
  check_comparable(view, queries)
  term <- unique(term)
  asked <- at_covariates(view, queries, newdata, !all(term %in% added_terms(view$engine)), FALSE)
  view <- asked$view
  queries <- asked$queries
  cell <- queries[["cell"]] %||% 0L
  sets <- expand.grid(
    term = term, cell = unique(cell), group = sort(unique(view$group)), stringsAsFactors = FALSE
  )
  slots <- key_strings(list(queries$label, cell, view$group[queries$fit]))
  if (!is.null(newdata)) sets <- sets[key_strings(sets) %in% slots, ]
  set <- match(slots, key_strings(sets))
  labels <- c(
    average_labels(view, sets$group), if (!is.null(newdata)) cell_labels(view$engine, sets$cell),
    list(term = sets$term)
  )
  parts <- bound_domains(average_parts(view, queries, set, length(labels$term)), view, queries)
  average <- wald_average(view, queries, parts, level, cutoff)
  open <- open_sides(view, queries, parts, average, interval == "auto", level, cutoff)
  reasons <- list(
    infinite = average$estimate %in% Inf, open = parts$total(open$low | open$high, !is.na(set)) > 0,
    impossible = leaves_domain(average, parts) | is_negative_size(average, queries, set),
    step = parts$total(parts$step, parts$weight > 0) > 0
  )
  chosen <- reasons$infinite | reasons$step |
    switch(interval, auto = reasons$open | reasons$impossible, interval == "tail_area")
  average <- tail_area_average(view, queries, parts, average, chosen, "profile", level, cutoff)
  columns <- average_columns(average, parts, labels$term %in% ceiling_terms)
  used <- ifelse(chosen, "tail_area", "wald")
  used[is.na(columns$conf.low) & !average$failed] <- NA
  reasons$impossible <- reasons$impossible & interval != "tail_area"
  reasons$negative <- is_negative_size(average, queries, set)
  note <- average_notes(view, sets$group, labels$term, average, reasons, used)
  warn_open_ceiling(view, queries, open$high, reasons$infinite[set])
  new_table(
    c(labels, columns, list(weight_share = average$weight_share, interval = used, note = note)),
    class = "fishcurves_average"
  )
}

# Terms that describe the fish or the noise, and not the shape of one curve.
comparable_terms <- c(
  "Linf", "L0", "t0", "ti", "phi_prime", "Rmax", "x50", "x95", "at", "sigma", "df", "rho",
  "read_cv", "increment", "g_alpha", "g_beta", "cv_Linf", "nu", "u", "p", "m"
)

check_comparable <- function(view, queries) {
  for (phase in intersect(phase_terms, queries$label)) {
    stop_fishcurves(
      c(
        "{.field {phase}} is a time of year, which cannot be averaged: December is next to
         January.",
        i = "Report each curve's own, from {.code confint(fit, \"{phase}\")}."
      ),
      "term"
    )
  }
  own <- !sub("^sd_|:.*|_mean$", "", queries$term) %in% c(comparable_terms, reference_terms, NA)
  meaning <- ifelse(own, view$model[queries$fit], "")
  meaning[queries$label == "sigma"] <- view$error[queries$fit[queries$label == "sigma"]]
  distinct <- !duplicated(paste(queries$label, meaning))
  mixed <- unique(queries$label[distinct][duplicated(queries$label[distinct])])
  if (length(mixed) > 0) {
    warn_fishcurves(
      c(
        "{.field {mixed}} {?does/do} not mean the same in each of these models, so {?its/their}
         average describes none of them.",
        i = "Report each curve's own, from {.code confint(fit)}, or average a prediction with
             {.code term = \"{typical_at(view$engine, view$group[1])}\"}."
      ),
      "meaning"
    )
  }
}

# The parts' domains, narrowed to the user's bounds.
bound_domains <- function(parts, view, queries) {
  bounds <- view$engine$data$bounds
  row <- match(queries$term, replace(bounds$term, !bounds$derived_too, ""))
  parts$least <- pmax(parts$least, bounds$lower[row], na.rm = TRUE)
  parts$most <- pmin(parts$most, bounds$upper[row], na.rm = TRUE)
  parts
}

leaves_domain <- function(average, parts) {
  horizon <- parts$least_of(parts$horizon)
  least <- pmax(parts$least_of(parts$least), -horizon)
  most <- pmin(parts$least_of(parts$most, -1), horizon)
  outside <- average$conf.low < least | average$conf.high > most | average$std.error == Inf
  outside %in% TRUE & average$std.error > 1e-9 * abs(average$estimate)
}

# Von Bertalanffy's curve goes on below zero, where no length does.
is_negative_size <- function(average, queries, set) {
  seq_along(average$estimate) %in% set[queries$term %in% c("at", "L0")] &
    (average$conf.low < 0) %in% TRUE
}

# For each query of a curve with weight, whether its own profile is open on the `low` and the `high`
# side. Unless the choice of interval needs `every` term, only ceilings are profiled.
open_sides <- function(view, queries, parts, average, every, level, cutoff) {
  heavy <- parts$weight >= 0.01 | (parts$weight > 0 & !(average$sway < 0.1) %in% TRUE)
  heavy <- heavy & !parts$exact & (every | queries$label %in% ceiling_terms)
  rows <- which(heavy & is.finite(parts$estimate) & !average$estimate[parts$set] %in% Inf)
  own <- query_intervals(view, lapply(queries, `[`, rows), "profile", level, cutoff)
  varies <- own$conf.low < own$conf.high
  open <- function(reached) seq_along(heavy) %in% rows[which(reached & varies)]
  list(
    low = open(own$conf.low <= parts$least[rows]),
    high = open(own$conf.high >= parts$most[rows]) | (heavy & parts$endless)
  )
}

noted_columns <- c("model", "term", "note")
