#' Reference points: the escapement that gives the greatest yield
#'
#' Gives management targets from a stock-recruitment curve, with their intervals. They mean
#' something only if **recruits and spawners share a unit**, and recruits are counted before
#' harvest: catch plus escapement, by brood year. A warning says when the data plainly are not so.
#'
#' | `term` | Meaning |
#' | --- | --- |
#' | `Smsy` | The spawners that give the greatest yield, which is recruits less spawners |
#' | `Umsy` | The share of the recruits that is then caught |
#' | `MSY` | That yield |
#' | `Sgen` | The fewest spawners that rebuild to `Smsy` in one generation, with no fishing |
#' | `Seq` | The spawners that just replace themselves (the upper such stock, if there are two) |
#' | `Smax` | The fewest spawners that give the most recruits |
#'
#' These names also work in [confint()][confint.fishcurves_fit],
#' [profile()][profile.fishcurves_fit], [bootstrap_fit()] and [model_average()]. There they are of
#' the median curve; for the mean curve write `"Smsy_mean"` and so on.
#'
#' @section The median and the mean:
#' Under lognormal error the fitted curve is the median recruitment. The mean is higher by the
#' factor `exp(sigma^2 / 2)`, and its `Smsy` can be a fifth higher. Agencies differ in which they
#' use, so the column `curve` always says. `sigma` is the maximum likelihood value, and with AR(1)
#' errors it is already the spread of a year taken alone. Under the other errors the two curves are
#' the same.
#'
#' @section Points that do not exist:
#' A stock that never replaces itself has no yield, and its points are 0. If recruits per spawner do
#' not fall as the stock grows, `Smsy` is `Inf` and `Umsy` is `NA`. A curve that rises for ever has
#' an infinite `Smax`. The `note` says which. Draws of either kind stay in the intervals.
#'
#' @section Bias in real series:
#' The fit takes the spawners as given. In a real stock they are the survivors of earlier recruits,
#' which makes `alpha` and `beta` too high and `Smsy` too low (Walters 1985).
#'
#' In simulated Ricker stocks fished near `Umsy`, with noise of 0.6, `Smsy` was typically 12% too
#' low from 20 years of a stock with a log alpha of 1, and 4% too low from 40 years. With a log
#' alpha of 2 it was 4% and 3% too low. The default interval still covered the truth 94% to 95% of
#' the time. Error in the counts of spawners is not allowed for.
#'
#' @inheritParams age_at_length
#' @param fit A result of [fit_recruitment()], its [sample_posterior()], or its
#'   [productivity_trend()]. That last gives the points at the productivity of its latest row.
#' @param bias_correct Whether to use the mean curve in place of the median.
#' @param newdata For a fit with covariates or random effects, the values and stocks at which to
#'   give the points. What it leaves out is taken at each stock and level in the data, and at the
#'   mean of a measurement over all the stocks fitted together. A measurement that never varies
#'   within a stock, such as its latitude, keeps that stock's value. The result shows the values.
#' @param average Whether to average the curves, as [model_average()] does. With random effects the
#'   average is for the typical stock, unless the stock is also a covariate.
#' @param ... For `method = "bootstrap"`, arguments of [bootstrap_fit()].
#' @return A data frame that [plot()][plot_reference] draws, with a row per fit and `term`:
#'   `estimate`, `std.error`, `conf.low`, `conf.high`, `curve` (`"median"` or `"mean"`) and `note`.
#'   From draws, it also has the shares of them with `no_yield`, and with `no_limit` to `Smsy`.
#' @references Walters, C. J. (1985). Bias in the estimation of functional relationships from time
#'   series data. *Canadian Journal of Fisheries and Aquatic Sciences* 42, 147-149.
#' @seealso `vignette("escapement", "fishcurves")` is a worked example.
#' @examples
#' fit <- fit_recruitment(recruits ~ spawners, simulated_salmon, "ricker", year = "year")
#' points <- reference_points(fit)
#' points
#' plot(points)
#' @export
reference_points <- function(fit, bias_correct = FALSE, level = 0.95,
                             method = c("profile", "wald", "bootstrap"), cutoff = c("F", "chisq"),
                             newdata = NULL, average = FALSE, ...) {
  # The dots are for bootstrap_fit(), or else are refused below.
  check_call()
  basis <- list(
    mean = check_flag(bias_correct, "bias_correct"), level = check_level(level),
    method = check_choice(method, c("profile", "wald", "bootstrap"), "method"),
    cutoff = check_cutoff(cutoff), average = check_flag(average, "average")
  )
  if (basis$method != "bootstrap" && ...length() > 0) check_call(...)
  result <- if (!missing(fit) && inherits(fit, "fishcurves_productivity")) {
    trend_points(fit, basis, newdata)
  } else {
    view <- check_has_curve(view_any(fit, "recruitment"))
    warn_units(view$engine, view$group)
    basis$newdata <- stated_places(view, newdata, !average)
    if (average) averaged_points(fit, view, basis) else own_points(view, basis, ...)
  }
  basis[c("fit", "dots", "values")] <- list(fit, list(...), point_values(result))
  structure(new_table(result, class = "fishcurves_reference"), basis = basis)
}

point_values <- function(table) paste(table$estimate, table$conf.low, table$conf.high)

# `rbind()` gives every row the basis of the first table, which then misdescribes the others.
has_own_basis <- function(table) {
  all(point_values(table) %in% c(attr(table, "basis", exact = TRUE)$values, "NA NA NA"))
}

own_basis <- function(table) {
  if (!has_own_basis(table)) {
    stop_fishcurves(
      c(
        "These rows are not all from one call of {.fn reference_points}, or have been changed.",
        i = "Plot or report each result as it was returned. Rows can be picked with {.fn subset}."
      ),
      "argument"
    )
  }
  attr(table, "basis", exact = TRUE)
}

reference_terms <- c("Smsy", "Umsy", "MSY", "Sgen", "Seq", "Smax")
mean_reference_terms <- paste0(reference_terms, "_mean")
reference_columns <- c(
  "model", "error", "term", "estimate", "conf.low", "conf.high", "curve", "note"
)

on_basis <- function(terms, basis) paste0(terms, if (basis$mean) "_mean")

curve_basis <- function(error, basis) {
  ifelse(basis$mean | error_info(error, "logs") %in% FALSE, "mean", "median")
}

# The reference points that another verb can be asked for. Its result has no column to say which
# curve those in `parm` are of, so a message does.
reference_names <- function(view, parm) {
  if (view$engine$family != "recruitment") {
    return(NULL)
  }
  if (any(parm %in% c(reference_terms, mean_reference_terms))) warn_units(view$engine, view$group)
  median <- intersect(parm, reference_terms[-6])
  if (length(median) > 0 && any(error_info(view$error, "logs"))) {
    inform_fishcurves(
      "{.field {median}} {?is/are} of the median curve. For the mean curve, ask for
       {.val {paste0(median[1], '_mean')}}.",
      "basis"
    )
  }
  c(reference_terms, intersect(parm, mean_reference_terms))
}

warn_units <- function(engine, groups) {
  data <- engine$data
  rows <- which(rows_used(data) & data$x > 0 & data$y > 0 & group_of_rows(data) %in% groups)
  ratios <- tapply(data$y[rows] / data$x[rows], group_of_rows(data)[rows], stats::median)
  odd <- ratios[ratios > 50 | ratios < 0.2]
  if (length(odd) > 0) {
    warn_fishcurves(
      c(
        "{.field {engine$sides$y$label}} is typically {format_numbers(odd[1], 2)} times
         {.field {engine$sides$x$label}}{group_clause(engine, as.integer(names(odd)))}, so they seem
         not to share a unit, and these reference points then mean nothing.",
        i = "Count both as adults, the recruits before harvest. For young recruits and a spawning
             biomass, use {.fn steepness}."
      ),
      "units"
    )
  }
}

reference_queries <- function(view, basis, terms = reference_terms) {
  at_covariates(view, quantity_queries(view, on_basis(terms, basis), NA, terms), basis$newdata)
}

own_points <- function(view, basis, ...) {
  if (!is.null(view$posterior) && basis$method == "bootstrap") {
    stop_fishcurves(
      c(
        "A posterior has its own intervals, and cannot be bootstrapped.",
        i = "Leave out {.arg method}, or give a result of {.fn fit_recruitment}."
      ),
      "argument"
    )
  }
  asked <- reference_queries(view, basis)
  view <- asked$view
  queries <- asked$queries
  drawn <- if (!is.null(view$posterior) || basis$method == "bootstrap") {
    reference_draws(view, queries, basis, ...)
  }
  found <- drawn$intervals %||% query_intervals(
    view, queries, basis$method, basis$level, basis$cutoff
  )
  table <- term_table(view, queries, found)
  describe_points(table, basis, drawn$draws, view$usable[queries$fit])
}

# The `draws` of each query, from a posterior or else a bootstrap, and their `intervals`.
reference_draws <- function(view, queries, basis, ...) {
  if (is.null(view$posterior)) {
    return(bootstrap_draws(view, queries, basis$level, ...))
  }
  draws <- Map(
    function(own, horizon) replace(own, own > horizon, Inf), drawn_queries(view, queries),
    query_domains(view, queries)$horizon
  )
  list(
    draws = draws,
    intervals = describe_draws(draws, basis$level)[c(
      "estimate", "std.error", "conf.low", "conf.high"
    )]
  )
}

averaged_points <- function(fit, view, basis) {
  if (!is.null(view$posterior) || basis$method != "profile") {
    stop_fishcurves(
      c(
        "{.arg average} weighs the curves of a fit by AICc, and chooses its own interval.",
        i = "Give it a result of {.fn fit_recruitment}, and leave {.arg method} out."
      ),
      "argument"
    )
  }
  terms <- on_basis(reference_terms, basis)
  found <- suppressWarnings(classes = "fishcurves_warning_units", suppressMessages(
    model_average(fit, terms, "auto", basis$level, basis$cutoff, basis$newdata),
    classes = "fishcurves_message_basis"
  ))
  found$term <- reference_terms[match(found$term, terms)]
  curve <- if (all(curve_basis(view$error, basis) == "mean")) "mean" else "median"
  note <- gsub("_mean", "", found$note, fixed = TRUE)
  endless <- rep(found$estimate[found$term == "Smsy"] %in% Inf, each = length(terms))
  found[endless & found$term == "Umsy", c("estimate", "std.error")] <- NA
  note[endless] <- no_limit_note
  pooled <- setdiff(names(view$engine[["random"]]$keys), names(found))
  if (length(pooled) > 0) {
    note <- trimws(paste0("This is for the typical ", toString(pooled), ". ", note))
  }
  c(
    .subset(found, seq_len(match("conf.high", names(found)))),
    list(curve = rep(curve, nrow(found)), note = note)
  )
}

no_limit_note <- paste(
  "Recruits per spawner do not fall as the stock grows, so on this curve the yield has no limit.",
  "Do not set a goal from it."
)

# A `table` with the six points of each curve in turn, and what there is to say of them.
describe_points <- function(table, basis, draws = NULL, usable = TRUE) {
  first <- seq_len(nrow(table)) - match(table$term, reference_terms) + 1
  best <- table$estimate[first]
  barren <- table$estimate[first + 2] %in% 0
  note <- character(nrow(table))
  if (!is.null(draws)) {
    share <- function(at, value) vapply(draws, function(own) mean(own[!is.na(own)] == value), 0)[at]
    table[c("no_yield", "no_limit")] <- list(share(first + 2, 0), share(first, Inf))
  }
  note[table$conf.high %in% Inf] <- "These years set no upper limit on it."
  note[table$conf.low[first + 2] %in% 0 & table$term == "MSY"] <-
    "These years do not rule out that the stock has no yield."
  note[table$term == "Smax" & table$estimate %in% Inf] <-
    "This curve rises for ever, so no stock gives the most recruits."
  note[table$term == "Sgen" & table$estimate %in% 0] <-
    "On this curve next to no spawners would rebuild the stock. Do not set a limit from it."
  note[best %in% 0] <- paste(
    "On this curve the yield is greatest with next to no spawners, far fewer than were ever",
    "observed. Do not set a goal from it."
  )
  note[barren & table$term != "Smax"] <-
    "On this curve no stock replaces itself, so there is no yield."
  note[best %in% Inf] <- no_limit_note
  table[best %in% Inf & table$term == "Umsy", c("estimate", "std.error")] <- NA
  note[!usable] <- "This curve was not fitted."
  c(table, list(curve = curve_basis(table$error, basis), note = note))
}
