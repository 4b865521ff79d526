#' Check a fit for trouble
#'
#' Looks for the ways in which a curve misleads, and says what to do about each.
#'
#' | `check` | Found when |
#' | --- | --- |
#' | `missing_code`, `two_units`, `gross_error` | Some rows cannot be right; see [fit_growth()]. |
#' | `weak_relation` | Length explains under half of the variation in weight. |
#' | `status` | The fit is not `ok`, or shows no trend. |
#' | `asymptote_open` | The 95% profile interval of `Linf` has no upper limit. |
#' | `asymptote_far` | `Linf` is more than 1.25 times the largest fish. |
#' | `no_young_fish` | The youngest fish are past half of `Linf` and older than 1. |
#' | `no_old_fish` | The curve is under 80% of `Linf` at the oldest age. |
#' | `variance` | The scatter grows or shrinks with x (Koenker's test, p < 0.01). |
#' | `lack_of_fit` | The curve misses the means at each x (F test, p < 0.01). |
#' | `outliers` | A row is too far from the curve (studentised residual, Bonferroni's 5%). |
#' | `autocorrelation` | Residuals of consecutive years correlate (p < 0.01). |
#' | `dependence` | Another column of the data explains the residuals. |
#' | `stratified` | Many fish were left out for want of an age, and they differ in length. |
#' | `sampling` | The two methods of [length_stratified()] disagree (p < 0.01). |
#' | `survivors` | With `random`, groups seen to older ages grew more slowly, or faster. |
#' | `swapped` | Tagged fish are much shorter at recapture than at release. |
#' | `methods` | Francis' method and the individual one disagree; see [fit_tagging()]. |
#' | `tags_and_ages` | Tags and aged fish follow different curves (likelihood ratio, p < 0.01). |
#'
#' Length frequencies have checks of their own: `dispersion`, `rival`, `two_broods`, `dome`,
#' `season` and `window`; see [fit_length_frequency()].
#'
#' For an ogive, `lack_of_fit` is Hosmer and Lemeshow's test (p < 0.005), and `outliers` are fish
#' whose maturity is very unlikely at their size.
#'
#' @section Dependence:
#' Intervals assume that each row is an independent fish. Lengths from one fish, and fish from one
#' haul, site, year or cohort, are more alike than that. Each other column of the data is tried as a
#' label, and so is the cohort if there is a year; measurements such as weight are passed over. A
#' column is reported if it explains the residuals (analysis of variance, p < 0.001 over all
#' columns) and widens an interval by a quarter or more. The widening is that of the standard error
#' of a parameter, or of the curve at the mean x, when each haul or other label counts as one
#' sample.
#'
#' With random effects, residuals are about each group's own curve, and a column that describes
#' whole groups is tested on their effects.
#'
#' On a large table a part of the rows picks the twelve most promising of the first 4,000 columns,
#' and all the rows test those. Fits to means are not checked.
#'
#' @inheritParams rank_models
#' @param ... Must be empty.
#' @return A data frame with a row per fit and finding: `check`, `finding`, `next_step`, and the
#'   `rows` of the data concerned, as text. It has no rows if nothing was found.
#' @examples
#' fit <- fit_growth(length ~ age, corvina[corvina$set == 4, ], n = "n", sd = "sd")
#' check_fit(fit[fit$model == "von_bertalanffy", ])
#' @export
check_fit <- function(fit, ...) {
  check_call(...)
  view <- view_fit(fit)
  findings <- if (is_frequency(view$engine)) frequency_checks(view) else residual_checks(view)
  field <- function(name) vapply(unlist(findings, recursive = FALSE), `[[`, "", name)
  columns <- lapply(stats::setNames(nm = c("check", "finding", "next_step", "rows")), field)
  labels <- candidate_labels(view$engine, rep(view$id, lengths(findings)))
  new_table(c(labels, columns), class = "fishcurves_check")
}

# The findings of each fit of a view.
residual_checks <- function(view) {
  residuals <- new_table(view_residuals(view))
  rows <- split(seq_len(nrow(residuals)), factor(residuals$fit, seq_along(view$id)))
  growth <- view$engine$family == "growth"
  # With covariates the reference may be no real fish, so the asymptote is that of the usual one.
  usual <- centre_queries(seq_along(view$id), rep("Linf", length(view$id)), TRUE)
  tagged <- is_tagging(view$engine)
  asymptotes <- if (growth || tagged) query_intervals(view, usual, "profile")
  in_data <- c(data_findings(view), stratified_findings(view$engine))
  in_data <- split(in_data, factor(vapply(in_data, `[[`, 0L, "group"), unique(view$group)))
  dependence <- if (tagged) {
    tagging_findings(view)
  } else {
    Map(c, dependence_findings(view, residuals), method_findings(view))
  }
  lapply(seq_along(view$id), function(i) {
    one <- narrow_view(view, i)
    found <- in_data[[as.character(one$group)]]
    found <- c(found, list(status_finding(one, found)), dependence[[i]])
    if (!is.na(one$logLik)) {
      own <- take_rows(residuals, rows[[i]])
      own$x <- one$engine$data$x[own$row]
      found <- c(found, curve_checks(one, own, lapply(asymptotes, `[`, i)))
    }
    Filter(Negate(is.null), found)
  })
}

# What the residuals `own` and the interval of the `asymptote` say of one fit.
curve_checks <- function(one, own, asymptote) {
  if (is_tagging(one$engine)) {
    return(tag_curve_findings(one, own, asymptote))
  }
  growth <- one$engine$family == "growth"
  c(
    if (growth) asymptote_findings(one, own, asymptote),
    if (growth && has_random(one$engine)) list(survivor_finding(one, own)),
    if (has_sigma(one$engine)) scatter_findings(one, own) else maturity_findings(one, own)
  )
}

scatter_findings <- function(one, own) {
  list(
    variance_finding(one, own),
    if (is_plain(one$engine)) lack_of_fit_finding(one) else mean_residual_finding(one, own),
    outlier_finding(one, own),
    autocorrelation_finding(one, own)
  )
}

# Whether residuals are those of independent fish of known age about one curve.
is_plain <- function(engine) !has_random(engine) && !has_latent(engine)

new_finding <- function(check, finding, next_step, rows = integer()) {
  list(check = check, finding = finding, next_step = next_step, rows = toString(rows))
}

# A note is a finding followed by its next steps, and then by what was found `in_data`.
status_finding <- function(one, in_data) {
  if (one$status == "ok" && !startsWith(one$note, "No trend")) {
    return(NULL)
  }
  sentences_of <- function(text) unlist(split_sentences(text))
  said <- sentences_of(as.character(unlist(lapply(in_data, `[`, c("finding", "next_step")))))
  sentences <- sentences_of(one$note)
  steps <- setdiff(sentences[-1], said)
  if (length(steps) == 0) steps <- "See ?fit_growth on status."
  new_finding("status", sentences[1], paste(steps, collapse = " "))
}

open_asymptote_finding <- function(one, asymptote, instead) {
  if (!is.finite(asymptote$conf.high)) {
    new_finding(
      "asymptote_open", "These fish do not show where growth stops: Linf has no upper limit.",
      paste0(
        "Report ", instead, ".",
        # Schnute's Linf is derived, and takes no prior.
        if ("Linf" %in% curve_info(one$model, "parameters")[[1]]) {
          " To bring in other studies, give Linf a prior in sample_posterior()."
        }
      )
    )
  }
}

far_asymptote_finding <- function(estimate, largest) {
  if (is.finite(estimate) && estimate > 1.25 * largest) {
    new_finding(
      "asymptote_far",
      paste0(
        "Linf (", format_numbers(estimate), ") is far beyond the largest fish (",
        format_numbers(largest), ")."
      ),
      "It helps to draw the curve, but do not report it as a size that these fish reach."
    )
  }
}

asymptote_findings <- function(one, own, asymptote) {
  data <- one$engine$data
  margin <- if (is_summarised(data)) 2 * pmax(data$sd[own$row], 0, na.rm = TRUE) else 0
  largest <- max(data$y[own$row] + margin)
  reached <- curve_values(one, curve_queries(c(1L, 1L), as.double(range(own$x)), -1L)) /
    asymptote$estimate
  percent <- sprintf("%.0f%%", 100 * reached)
  list(
    open_asymptote_finding(one, asymptote, "lengths at the ages sampled instead of Linf"),
    far_asymptote_finding(asymptote$estimate, largest),
    if (isTRUE(reached[1] > 0.5 && min(own$x) > 1)) {
      new_finding(
        "no_young_fish",
        paste0("No young fish: at the youngest age the curve is already ", percent[1], " of Linf."),
        paste0(
          "Early growth is then a guess. Add young or back-calculated fish, or fix the length at",
          " birth, L0, at a known value.",
          if (data$observations == "individuals") " If the gear misses small fish, set size_limits."
        )
      )
    },
    if (isTRUE(reached[2] < 0.8)) {
      new_finding(
        "no_old_fish",
        if (reached[2] > 0) {
          paste0("No old fish: at the oldest age the curve is only ", percent[2], " of Linf.")
        } else {
          "No old fish: growth has not slowed by the oldest age."
        },
        "Add older fish, and do not predict beyond the ages sampled."
      )
    }
  )
}
