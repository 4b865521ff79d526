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
#' | `variance` | Squared residuals trend with x (Koenker's test, p < 0.01). |
#' | `lack_of_fit` | The curve misses the means at each x (F test, p < 0.01). |
#' | `outliers` | A studentised residual passes the 5% Bonferroni limit. |
#' | `autocorrelation` | Residuals of consecutive years correlate (p < 0.01). |
#' | `dependence` | Another column of the data explains the residuals. |
#'
#' @section Dependence:
#' Intervals assume that each row is an independent fish. Lengths from one fish, and fish from one
#' haul, site, year or cohort, are more alike than that. Each other column of the data is tried as a
#' label, and so is the cohort if there is a year; measurements such as weight are passed over. A
#' column is reported if it explains the residuals (analysis of variance, p < 0.001 over all
#' columns) and widens an interval by a quarter or more. The widening is that of the standard error
#' of a parameter, or of the curve at the mean x, when the labels are the units of sampling.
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
  residuals <- new_table(view_residuals(view))
  rows <- split(seq_len(nrow(residuals)), factor(residuals$fit, seq_along(view$id)))
  growth <- view$engine$family == "growth"
  asymptotes <- if (growth) query_intervals(view, term_queries(view, "Linf"), "profile")
  in_data <- data_findings(view)
  in_data <- split(in_data, factor(vapply(in_data, `[[`, 0L, "group"), unique(view$group)))
  dependence <- dependence_findings(view, residuals)
  findings <- lapply(seq_along(view$id), function(i) {
    one <- new_view(view$engine, view$id[i])
    found <- c(in_data[[as.character(one$group)]], list(status_finding(one)), dependence[[i]])
    if (!is.na(one$logLik)) {
      own <- take_rows(residuals, rows[[i]])
      own$x <- one$engine$data$x[own$row]
      found <- c(
        found, if (growth) asymptote_findings(one, own, lapply(asymptotes, `[`, i)),
        list(
          variance_finding(one, own), lack_of_fit_finding(one), outlier_finding(one, own),
          autocorrelation_finding(one, own)
        )
      )
    }
    Filter(Negate(is.null), found)
  })
  field <- function(name) vapply(unlist(findings, recursive = FALSE), `[[`, "", name)
  columns <- lapply(stats::setNames(nm = c("check", "finding", "next_step", "rows")), field)
  labels <- candidate_labels(view$engine, rep(view$id, lengths(findings)))
  new_table(c(labels, columns), class = "fishcurves_check")
}

new_finding <- function(check, finding, next_step, rows = integer()) {
  list(check = check, finding = finding, next_step = next_step, rows = toString(rows))
}

# A note is a finding followed by its next step.
status_finding <- function(one) {
  if (one$status == "ok" && !startsWith(one$note, "No trend")) {
    return(NULL)
  }
  sentences <- strsplit(one$note, "(?<=[.]) ", perl = TRUE)[[1]]
  new_finding("status", sentences[1], c(sentences[-1], "See ?fit_growth on status.")[1])
}

asymptote_findings <- function(one, own, asymptote) {
  size <- format_numbers(asymptote$estimate)
  data <- one$engine$data
  margin <- if (is_summarised(data)) 2 * pmax(data$sd[own$row], 0, na.rm = TRUE) else 0
  largest <- max(data$y[own$row] + margin)
  reached <- own$fitted[c(which.min(own$x), which.max(own$x))] / asymptote$estimate
  percent <- sprintf("%.0f%%", 100 * reached)
  list(
    if (!is.finite(asymptote$conf.high)) {
      new_finding(
        "asymptote_open", "The asymptote is not identified: Linf has no upper limit.",
        "Report lengths at ages within the data, or give Linf a prior in sample_posterior()."
      )
    },
    if (is.finite(asymptote$estimate) && asymptote$estimate > 1.25 * largest) {
      new_finding(
        "asymptote_far",
        paste0("Linf (", size, ") is far beyond the largest fish (", format_numbers(largest), ")."),
        "Treat it as a shape parameter, not as a size that fish reach."
      )
    },
    if (isTRUE(reached[1] > 0.5 && min(own$x) > 1)) {
      new_finding(
        "no_young_fish",
        paste0("No young fish: at the youngest age the curve is already ", percent[1], " of Linf."),
        paste(
          "Add young or back-calculated fish, or fix L0.",
          "If the gear misses small fish, set size_limits."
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

# How many observations each row stands for.
row_counts <- function(one, own) {
  data <- one$engine$data
  counted <- data$observations == "individuals" && !is.null(data[["n"]])
  if (counted) data$n[own$row] else rep(1, nrow(own))
}

other_errors <- function(proportional, summarised) {
  if (proportional) "\"normal\"" else if (summarised) "\"cv\"" else "\"lognormal\" and \"cv\""
}

variance_finding <- function(one, own) {
  data <- one$engine$data
  count <- row_counts(one, own)
  squares <- own$standardised^2
  summarised <- is_summarised(data)
  if (summarised) {
    # The mean square of each class's fish, from its mean and its sd.
    unit <- term_column(one$engine, "sigma")[one$id] * if (one$error == "cv") own$fitted else 1
    within <- pmax((count - 1) * data$sd[own$row]^2, 0, na.rm = TRUE)
    squares <- (within / count + own$residual^2) / unit^2
  }
  if (anyNA(squares) || sum(count) < 10 || !is.null(data[["size_min"]])) {
    return(NULL)
  }
  x <- own$x - stats::weighted.mean(own$x, count)
  squares <- squares * own$weight
  squares <- squares - stats::weighted.mean(squares, count)
  spread <- if (summarised) 2 else stats::weighted.mean(squares^2, count)
  z <- sum(count * x * squares) / sqrt(sum(count * x^2) * spread)
  if (isTRUE(2 * stats::pnorm(-abs(z)) < 0.01)) {
    proportional <- one$error == "cv" || error_info(one$error, "logs")
    other <- other_errors(proportional, summarised)
    new_finding(
      "variance",
      paste0(
        "The spread about the curve ", if (z > 0) "grows" else "shrinks", " with ",
        one$engine$sides$x$label, ", so the variance is not as the error model assumes."
      ),
      if (proportional == (z < 0)) {
        paste0("Rank error = ", other, " beside this one.")
      } else {
        "Use bootstrap_fit() for intervals: resampling cases assumes no variance."
      }
    )
  }
}

lack_of_fit_finding <- function(one) {
  df <- c(one$classes - one$free, one$n - one$classes)
  if (any(df < 1) || one$pure_ss <= 0 || !is.null(one$engine$data[["size_min"]])) {
    return(NULL)
  }
  statistic <- ((one$rss - one$pure_ss) / df[1]) / (one$pure_ss / df[2])
  p <- stats::pf(statistic, df[1], df[2], lower.tail = FALSE)
  if (p < 0.01) {
    new_finding(
      "lack_of_fit",
      sprintf(
        "The curve misses the means at each %s (F = %.1f on %.0f and %.0f df, p %s).",
        one$engine$sides$x$label, statistic, df[1], df[2],
        if (p < 0.001) "< 0.001" else sprintf("= %.3f", p)
      ),
      "See plot(fit, type = \"residuals\"), and try a more flexible curve."
    )
  }
}

outlier_finding <- function(one, own) {
  df <- one$n - one$free - 1
  if (df < 2 || is_summarised(one$engine$data)) {
    return(NULL)
  }
  # Student error's scale already ignores outliers; any other's is re-estimated without each.
  z <- own$standardised
  if (one$error != "student") z <- z * sqrt(df / pmax(one$n - z^2, 1e-12))
  rows <- own$row[which(abs(z) > stats::qt(0.025 / one$n, df, lower.tail = FALSE))]
  if (length(rows) > 0) {
    new_finding(
      "outliers", paste0("Outliers, far from the curve: ", name_rows(rows), "."),
      paste0(
        "Check them against the original records.",
        if (one$error != "student") " error = \"student\" discounts such rows."
      ),
      rows
    )
  }
}

autocorrelation_finding <- function(one, own) {
  year <- one$engine$data[["year"]][own$row]
  if (is.null(year) || error_info(one$error, "serial") || anyDuplicated(year)) {
    return(NULL)
  }
  products <- own$standardised * own$standardised[match(year - 1, year)]
  pairs <- sum(!is.na(products))
  correlation <- mean(products, na.rm = TRUE)
  if (pairs >= 8 && abs(correlation) * sqrt(pairs) > stats::qnorm(0.995)) {
    new_finding(
      "autocorrelation",
      sprintf(
        "Residuals of consecutive years correlate (%.2f), so intervals are too narrow.", correlation
      ),
      "Refit with ar1 = TRUE."
    )
  }
}
