#' Predict from fitted curves, with bands
#'
#' A confidence interval is for the curve. A prediction interval is for one new observation, and
#' holds the uncertainty of the curve as well as the spread about it.
#'
#' @inheritParams model_average
#' @param object A fit.
#' @param newdata A data frame with the formula's x and any covariates. A row is predicted by its
#'   own group's fits if `newdata` has the `by` columns, and otherwise by all. The default is the
#'   rows that were fitted. With random effects, a row that names a group gets that group's curve.
#'   For tags it has the length at release and the time, or else `age`; see [fit_tagging()].
#' @param interval `"none"`, `"confidence"` or `"prediction"`. Under `observations = "means"` the
#'   new observation is a mean; `"inverse_variance"` has no prediction interval.
#' @param average Whether to give one curve per group, averaged by Akaike weight. Its intervals are
#'   the `"tail_area"` ones of [model_average()].
#' @param bias_correct Under lognormal error the curve is the median. `TRUE` multiplies it, and its
#'   confidence limits, by `exp(sigma(fit)^2 / 2)` to give the mean.
#' @param method `"profile"` profiles the curve at each x. `"wald"` uses its standard error: faster
#'   for many values of x, but symmetric.
#' @param marginal With random effects, whether a row that names no group gets the mean of all
#'   groups' curves, and not the typical group's. See [fishcurves_random]. For tags, whether an
#'   increment is the mean of fish of that length, and not the typical fish's.
#' @param ... Must be empty.
#' @return A data frame with the `by` columns, `model`, `error`, x and any covariates, and
#'   `estimate`; with an interval, also `std.error` (of the curve), `conf.low` and `conf.high`.
#'   With random effects, `curve` says whose it is: `"typical"`, `"mean"`, `"own"` or `"new"`.
#'   Rows run through `newdata` in its order, once for each model.
#' @examples
#' fit <- fit_growth(length ~ age, corvina[corvina$set == 4, ], n = "n", sd = "sd")
#' ages <- data.frame(age = c(2, 4, 6))
#' predict(best_model(fit), ages, interval = "prediction")
#' predict(fit, ages, interval = "confidence", average = TRUE)
#' @importFrom stats predict
#' @export
predict.fishcurves_fit <- function(object, newdata = NULL,
                                   interval = c("none", "confidence", "prediction"), level = 0.95,
                                   average = FALSE, bias_correct = FALSE,
                                   method = c("profile", "wald"), marginal = FALSE, ...) {
  check_call(...)
  view <- view_fit(object)
  if (is_frequency(view$engine) && is.null(newdata) && missing(interval)) {
    return(expected_counts(view))
  }
  if (check_flag(average, "average") && has_two_sets(view)) {
    return(for_each_set(
      object, stats::predict, newdata, interval, level, average, bias_correct, method, marginal
    ))
  }
  method <- check_choice(method, c("profile", "wald"), "method")
  warn_undetermined(view, "these lengths should not be reported")
  predict_view(
    view, with_marginal(read_newdata(view, newdata), marginal, view),
    check_interval(interval, view),
    check_level(level),
    average, check_flag(bias_correct, "bias_correct"),
    if (method == "profile") "band" else "wald"
  )
}

check_interval <- function(interval, view) {
  if (identical(interval, "credible") && !is.null(view$posterior)) interval <- "confidence"
  interval <- check_choice(interval, c("none", "confidence", "prediction"), "interval")
  if (interval == "prediction" && !has_sigma(view$engine)) {
    refuse_frequencies(
      view$engine, "No fish was aged, so there is no prediction interval at an age.",
      "The terms s0 and cv give the spread of a cohort."
    )
    stop_fishcurves(
      c(
        "A new fish is either mature or not, so it has no prediction interval.",
        i = "{.code interval = \"confidence\"} gives one for the share that are mature."
      ),
      "argument"
    )
  }
  if (interval == "prediction" && view$engine$data$observations == "inverse_variance") {
    stop_fishcurves(
      c(
        "A fit with {.code observations = \"inverse_variance\"} describes the means, and cannot say
         how much single fish vary.",
        i = "Refit with {.code observations = \"individuals\"} for prediction intervals."
      ),
      "argument"
    )
  }
  interval
}

can_predict_fish <- function(engine) {
  has_sigma(engine) && engine$data$observations != "inverse_variance"
}

# `x` with each one's `cell` and `level`, the `engine` that has those, and for each group of the fit
# the positions in `x` that belong to it.
read_newdata <- function(view, newdata) {
  engine <- view$engine
  groups <- seq_len(nrow(engine$keys))
  if (is.null(newdata)) {
    return(fitted_places(view))
  }
  check_data(newdata, "newdata")
  new <- switch(engine$family,
    tagging = new_tags(engine, newdata),
    length_frequency = list(x = numeric_column(newdata, "age", "newdata", ages = TRUE)),
    new_places(view, newdata)
  )
  x <- new$x
  shared <- intersect(names(engine$keys), names(newdata))
  if (length(shared) == 0) {
    return(c(new, list(rows = rep(list(seq_along(x)), length(groups)), matched = FALSE)))
  }
  own <- key_strings(engine$keys[shared])
  given <- key_strings(.subset(newdata, shared))
  strangers <- which(!given %in% own[view$group])
  if (length(strangers) == length(x)) refuse_strangers(shared)
  report_dropped(strangers, "a group that is not in this fit")
  rows <- split(seq_along(x), factor(given, unique(own)))[match(own, unique(own))]
  c(new, list(rows = rows, matched = length(shared) == length(engine$keys)))
}

fitted_places <- function(view) {
  refuse_frequencies(
    view$engine, "This needs the ages to predict at.",
    "Give newdata a column age, in years since birth."
  )
  data <- view$engine$data
  rows <- rows_in(data, view$group)
  if (is_tagging(view$engine)) rows <- rows[!is.na(data$liberty[rows])]
  group <- factor(group_of_rows(data)[rows], seq_len(data$groups))
  places <- if (is_tagging(view$engine)) {
    tag_places(data$x[rows], data$liberty[rows], data[["year"]][rows])
  } else {
    list(x = data$x[rows], cell = data[["cell"]][rows], level = data[["level"]][rows])
  }
  c(places, list(rows = split(seq_along(rows), group), matched = TRUE, fitted = TRUE))
}

new_places <- function(view, newdata) {
  growth <- view$engine$family == "growth"
  x <- evaluate_side(
    view$engine$sides$x, newdata, "newdata", growth, if (growth) "any" else "non_negative"
  )
  new <- with_new_cells(view, newdata)
  named <- with_new_levels(new$view, newdata)
  list(x = x, cell = new$cell, level = named$level, engine = named$view$engine)
}

# The result's rows: a `unit` (a fit, or a group to average) and a `row` of the new data.
prediction_rows <- function(groups, new) {
  sizes <- lengths(new$rows)[groups]
  check_limit(sum(as.double(sizes)), limits$cells, "The number of predictions")
  unit <- rep(seq_along(groups), sizes)
  row <- unlist(new$rows[groups], use.names = FALSE)
  if (!new$matched || length(groups) == 1) {
    return(list(unit = unit, row = row))
  }
  # Each row's first fit, then each row's second: one fit per group lines up with the new data.
  order <- order(stats::ave(seq_along(groups), groups, FUN = seq_along)[unit], row)
  list(unit = unit[order], row = row[order])
}

predict_view <- function(view, new, interval, level, average = FALSE, bias_correct = FALSE,
                         method = "band") {
  groups <- if (average) unique(view$group) else view$group
  wanted <- prediction_rows(groups, new)
  x <- as.double(new$x[wanted$row])
  cell <- new[["cell"]][wanted$row]
  whose <- new[["level"]][wanted$row]
  view$engine <- new[["engine"]] %||% view$engine
  # Each distinct unit and place is worked out once.
  times <- lapply(new[intersect(c("years", "date"), names(new))], `[`, wanted$row)
  spot <- time_codes(times) %||%
    ((cell %||% 0) + (max(cell, 0, na.rm = TRUE) + 1) * (whose %||% 0))
  place <- if (is.null(cell) && is.null(whose)) x else complex(real = x, imaginary = spot)
  pair <- wanted$unit + length(groups) * (match(place, place) - 1)
  first <- which(!duplicated(pair) & !is.na(place))
  if (!is.null(whose)) first <- first[order(wanted$unit[first], whose[first])]
  solve <- if (average) averaged_curve else own_curves
  points <- curve_queries(wanted$unit[first], x[first], cell[first], whose[first])
  points <- with_times(points, lapply(times, `[`, first))
  found <- solve(view, points, interval, level, bias_correct, method)
  labels <- if (average) {
    average_labels(view, groups[wanted$unit])
  } else {
    candidate_labels(view$engine, view$id[wanted$unit])
  }
  places <- if (length(times) > 0) {
    increment_labels(view, new$x[wanted$row], times, whose)
  } else {
    curve_labels(view$engine, groups[wanted$unit], new$x[wanted$row], cell, whose)
  }
  new_table(c(labels, places, lapply(found, `[`, match(pair, pair[first]))))
}

curve_labels <- function(engine, groups, x, cell, whose) {
  labels <- c(stats::setNames(list(x), x_name(engine)), place_labels(engine, cell, whose))
  if (!is.null(whose)) labels$curve <- curve_kinds(engine, groups, whose)
  labels
}

curve_queries <- function(fit, x, cell = NULL, level = NULL) {
  queries <- list(fit = fit, term = rep("at", length(x)), at = x)
  if (!is.null(cell)) queries$cell <- rep_len(cell, length(x))
  queries$level <- level
  queries
}

curve_values <- function(view, queries) {
  known <- which(view$usable[queries$fit] & !is.na(queries[["cell"]] %||% 0))
  asked <- engine_queries(view, queries, known)
  found <- if (any(asked$level != typical_level) || !is.null(asked$years)) {
    known <- known[order(queries$fit[known])]
    ask_engine("estimates", view, queries, known)
  } else {
    call_engine(
      "values", fits = stored_fits(view), fit = asked$fit, x = asked$at, cell = asked$cell
    )
  }
  replace(rep(NA_real_, length(queries$fit)), known, found$estimate)
}

# From the median to the mean.
mean_factors <- function(view) {
  ifelse(error_info(view$error, "logs"), exp(unbiased_sigma(view)^2 / 2), 1)
}

correct_bias <- function(found, factor, interval) {
  scaled <- if (interval == "prediction") c("estimate", "std.error") else names(found)
  found[scaled] <- lapply(found[scaled], `*`, factor)
  found
}

own_curves <- function(view, queries, interval, level, bias_correct, method) {
  if (!is.null(view$posterior)) {
    return(posterior_curves(view, queries, interval, level))
  }
  found <- list(estimate = curve_values(view, queries))
  if (interval != "none") {
    found[c("std.error", "conf.low", "conf.high")] <-
      query_intervals(
        view, for_interval(queries, interval), method, level, prediction = interval == "prediction"
      )[-1]
    found <- within_horizon(view, queries, found)
  }
  if (bias_correct) correct_bias(found, mean_factors(view)[queries$fit], interval) else found
}

# The `fit` of each of `points` is the place of a group among those of the view.
averaged_curve <- function(view, points, interval, level, bias_correct, method) {
  weight <- view_weights(view)
  group <- factor(view$group, unique(view$group))
  empty <- setdiff(view$group, view$group[weight > 0])
  if (length(empty) > 0 && any(view$usable[view$group %in% empty])) {
    inform_fishcurves(
      "None of the curves can be used{group_clause(view$engine, empty)}, so their average is NA.
       Print the fit to see why.",
      "weight"
    )
  }
  members <- split(which(weight > 0), group[weight > 0])[points$fit]
  fit <- as.integer(unlist(members))
  set <- rep(seq_along(members), lengths(members))
  queries <- replace(lapply(points, `[`, set), "fit", list(fit))
  total <- function(values) {
    replace(rep(NA_real_, length(members)), unique(set), rowsum(values, set))
  }
  # A curve that runs to infinity outside the data must not swamp an average it has no part in.
  values <- curve_values(view, queries)
  parts <- weight[fit] * replace(values, !is.finite(values) & weight[fit] < 1e-4, 0)
  found <- list(estimate = total(parts))
  factor <- total(parts * mean_factors(view)[fit]) / found$estimate
  if (interval != "none") {
    found <- averaged_band(
      view, for_interval(queries, interval), set, found, interval, level, method
    )
  }
  if (bias_correct) correct_bias(found, replace(factor, is.nan(factor), 1), interval) else found
}

# The limits around the averaged `curve`, whose points are the sets of the queries.
averaged_band <- function(view, queries, set, curve, interval, level, method) {
  parts <- average_parts(view, queries, set, length(curve$estimate))
  average <- wald_average(view, queries, parts, level, "F")
  average$estimate <- curve$estimate
  chosen <- method != "wald" | interval == "prediction" | curve$estimate %in% Inf
  average <- tail_area_average(
    view, queries, parts, average, chosen, method, level, "F", interval == "prediction"
  )
  moved <- which(is_median(average))
  if (length(moved) > 0) {
    inform_fishcurves(
      "At {view$engine$sides$x$label} {list_some(signif(queries$at[match(moved, set)], 4))} the
       curves disagree so much that their weighted mean lies outside its interval, so the estimate
       is the median instead.",
      "median"
    )
  }
  average_columns(average, parts)
}
