#' Fit, rank and average stock-recruitment curves
#'
#' Fits each candidate curve to recruits and spawners, at its global optimum and with no starting
#' values. Everything that works on a [fit_growth()] result works on this one.
#'
#' @inheritParams fit_growth
#' @inheritSection fit_growth Gross errors
#' @param formula `recruits ~ spawners`.
#' @param data A data frame with a row per year (and group).
#' @param models Curves to fit; see [fishcurves_models]. `"hockey_stick"`, `"constant"`,
#'   `"ricker_power"` and `"depensatory"` are there on request.
#' @param error One or more of `"lognormal"`, `"normal"`, `"cv"` and `"student"`.
#' @param year The name of the column of years. [refit_windows()], [recruitment_anomalies()],
#'   `lag` and `ar1` need it.
#' @param lag The recruits of `year + lag` are paired with the stock of `year`. Pairing is by year,
#'   so rows can be in any order and years can be missing.
#' @param ar1 Whether good and poor years come in runs (first-order autoregression). The residuals
#'   of years `d` apart then correlate by `rho^d`, and the error is called `"lognormal_ar1"` or
#'   `"normal_ar1"`. `c(FALSE, TRUE)` ranks both.
#' @param fixed,lower,upper Named numbers, such as `c(gamma = 1)`, that fix or bound a term in each
#'   model that has it.
#'
#' @return The Akaike table, as described in [fit_growth()], without `Linf`.
#' @seealso [reference_points()], [productivity_trend()], [steepness()], [refit_windows()],
#'   [recruitment_anomalies()]
#' @examples
#' # A simulated stock
#' set.seed(1)
#' stock <- data.frame(year = 1991:2020, ssb = runif(30, 20, 300))
#' stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 120 + rnorm(30, 0, 0.3))
#' fit <- fit_recruitment(recruits ~ ssb, stock, year = "year", ar1 = c(FALSE, TRUE))
#' fit
#' confint(best_model(fit))
#' @export
fit_recruitment <- function(formula, data,
                            models = c("beverton_holt", "ricker", "cushing", "shepherd"),
                            error = "lognormal", by = NULL, year = NULL, lag = 0, ar1 = FALSE,
                            fixed = NULL, lower = NULL, upper = NULL, start = NULL,
                            cores = getOption("fishcurves.cores", 1), covariates = NULL,
                            random = NULL, ...) {
  check_call(...)
  errors <- serial_errors(check_errors(error, "recruitment"), ar1)
  lag <- check_count(lag, "lag", least = 0, most = 1000)
  engine <- new_engine("recruitment", formula, data, by, models, errors)
  serial <- any(error_info(errors, "serial"))
  engine <- add_random(engine, random, !missing(models))
  if (!is.null(year)) {
    engine <- add_years(engine, year, lag, once = serial || lag > 0)
  } else if (serial || lag > 0) {
    stop_fishcurves(
      c(
        "{.arg {if (serial) 'ar1' else 'lag'}} needs the years.",
        i = "Name their column, as in {.code year = \"year\"}."
      ),
      "argument"
    )
  } else {
    report_missing(engine)
  }
  engine <- add_covariates(engine, covariates, !missing(models))
  new_fit(fit_curves(remember_arguments(engine), fixed, lower, upper, start, cores))
}

serial_errors <- function(errors, ar1) {
  if (!is.logical(ar1) || length(ar1) == 0 || anyNA(ar1)) {
    stop_fishcurves("{.arg ar1} must be TRUE, FALSE or both.", "argument")
  }
  serial <- if (any(ar1)) sub("(_ar1)?$", "_ar1", errors)
  if (!all(serial %in% catalogue()$errors$error)) {
    stop_fishcurves("{.arg ar1} works with normal and lognormal error only.", "argument")
  }
  c(if (!all(ar1)) errors, serial)
}

# Each row keeps its stock and takes the recruits of `lag` years later, from the row `y_rows`.
add_years <- function(engine, year, lag, once) {
  data <- engine$data
  years <- numeric_column(engine$source, year, "year", sign = "any")
  refuse_rows(
    years != round(years) | abs(years) > 1e6, year, "is not a whole year",
    "Give years such as 2019."
  )
  grouped <- !is.na(group_of_rows(data))
  slot <- group_of_rows(data) * 4e6 + years
  if (has_random(engine)) {
    grouped <- grouped & !is.na(data$level)
    # Random groups that share years, as stocks do, are series of their own. Regimes are not.
    if (anyDuplicated(slot, incomparables = NA)) {
      slot <- cross_codes(group_of_rows(data), data$level) * 4e6 + years
    }
  }
  if (once) {
    refuse_rows(
      duplicated(slot, incomparables = NA), year, "is repeated",
      "Each year can have one row. If these are different stocks, name their column in `by`."
    )
  }
  if (lag > 0) {
    engine$y_rows <- match(slot + lag, slot, incomparables = NA)
    data$y <- data$y[engine$y_rows]
  }
  if (anyNA(years)) data$y[is.na(years)] <- NA
  labels <- c(engine$sides$y$label, engine$sides$x$label)
  report_dropped(
    which(grouped & !rows_used(data)),
    if (lag > 0) {
      paste0("no ", labels[2], ", or no ", labels[1], " in ", year, " + ", lag)
    } else {
      paste0("a missing ", labels[1], ", ", labels[2], " or ", year)
    }
  )
  data$year <- years
  engine[c("data", "year_name", "lag")] <- list(data, year, lag)
  engine
}
