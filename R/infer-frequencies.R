# What the verbs need to know of length frequencies.

# With this many dates, the bootstrap resamples them whole.
least_resampled_dates <- 6

refuse_frequencies <- function(engine, problem, remedy) {
  if (is_frequency(engine)) stop_fishcurves(c("{problem}", i = "{remedy}"), "fit")
}

# Intervals come from a likelihood, which ELEFAN lacks.
report_elefan <- function(view) {
  if (any(view$error == "elefan" & view$usable)) {
    inform_fishcurves(
      c(
        "ELEFAN has no likelihood, so it has no intervals.",
        i = "{.code method = \"mixture\"} has them. The note says how K moves with the window."
      ),
      "elefan"
    )
  }
}

warn_undetermined <- function(view, what) {
  rows <- which(view$status == "undetermined")
  if (length(rows) > 0) {
    warn_fishcurves(
      c(
        "The lengths do not determine growth in
         {list_some(candidate_names(view$engine, view$id[rows]), 3)},
         so {what}.",
        i = "The fit's note says why, and what would help."
      ),
      "undetermined"
    )
  }
}

# As view_residuals(). A residual is Pearson's, over the square root of the dispersion.
frequency_residuals <- function(view) {
  data <- view$engine$data
  described <- describe_frequencies(view)
  fits <- which(lengths(lapply(described, `[[`, "fitted")) > 0)
  rows <- split(seq_len(data$rows), group_of_rows(data))[view$group[fits]]
  found <- list(
    fit = rep(fits, lengths(rows)), row = as.integer(unlist(rows)),
    fitted = as.double(unlist(lapply(described[fits], `[[`, "fitted")))
  )
  dispersion <- pmax(view$engine$frequencies$found$dispersion[view$id[found$fit]], 1)
  residual <- data$y[found$row] - found$fitted
  c(found, list(
    residual = residual, standardised = residual / sqrt(dispersion * found$fitted),
    weight = rep(1, length(residual))
  ))
}

require_counts <- function(view) {
  if (is_frequency(view$engine)) check_has_curve(view)
  if (is_frequency(view$engine) && !any(view$error == "mixture" & view$usable)) {
    refuse_frequencies(
      view$engine, "Only the mixture expects a count in each class: ELEFAN gives just a curve.",
      "Use method = \"mixture\", or give predict() ages."
    )
  }
  view
}

expected_counts <- function(view) {
  found <- frequency_residuals(require_counts(view))
  labels <- candidate_labels(view$engine, view$id[found$fit])
  new_table(c(labels, cell_columns(view$engine, found$row), list(estimate = found$fitted)))
}

# How the engine is to resample: whole dates, or each date's fish in clumps.
frequency_plan <- function(view, plan, resample, within_age, cluster) {
  data <- view$engine$data
  named <- identical(cluster, view$engine$sides$x$label)
  if (any(resample == "residual", within_age, plan$jackknife, !is.null(cluster) && !named)) {
    refuse_frequencies(
      view$engine, "Length frequencies are resampled by date, or simulated.",
      "Resample \"cases\" or \"parametric\", with percentile intervals. Only dates are clusters."
    )
  }
  report_elefan(view)
  warn_undetermined(view, "these intervals leave out its rivals")
  dates <- lengths(lapply(split(data$x, group_of_rows(data)), unique))[view$group]
  whole <- min(dates) >= if (named) 2 else least_resampled_dates
  if (resample == "cases") plan$scheme <- if (whole) "clusters" else "residual"
  replace(plan, "cluster", list(data$x))
}

# Linf and K for each row of a table of catches, from the best curve of its group. A posterior
# gives its medians.
catch_growth <- function(fit, data) {
  view <- view_any(fit, "length_frequency")
  view <- check_has_curve(narrow_view(view, best_positions(view)))
  keys <- take_rows(view$engine$keys, view$group)
  shared <- if (length(view$id) > 1) names(keys)
  own <- if (length(shared) == 0) rep(1L, nrow(data)) else
    match_groups(lapply(shared, pull_column, data = data, arg = "Linf"), keys)
  refuse_rows(
    !view$usable[own] %in% TRUE, "Linf", "has no fitted curve for the group",
    "Fit that group's length frequencies, or leave its catches out."
  )
  informed <- !all(unlist(lapply(view[["priors"]], `[[`, "default")))
  if (!informed) {
    warn_undetermined(narrow_view(view, unique(own)), "nor can this analysis be trusted")
  }
  lapply(c(Linf = "Linf", K = "K"), function(term) {
    values <- term_column(view$engine, term)[view$id]
    for (i in seq_along(view[["draws"]])) values[i] <- stats::median(view$draws[[i]][, term])
    values[own]
  })
}
