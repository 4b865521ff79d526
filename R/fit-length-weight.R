#' Fit the length-weight relationship
#'
#' Fits `weight = a * length^b` and tests for isometric growth. Under lognormal error it is the
#' usual regression of log weight on log length, and the curve is the median weight:
#' `predict(fit, bias_correct = TRUE)` gives the mean.
#'
#' @inheritParams fit_growth
#' @inheritSection fit_growth Gross errors
#' @param formula `weight ~ length`.
#' @param data A data frame with a row per fish.
#' @param error One or more of `"lognormal"`, `"normal"`, `"cv"` and `"student"`, ranked together.
#' @param isometric The exponent of isometric growth.
#' @param level The level of the interval for `b`, and of the test behind `growth_type`.
#' @param fixed,lower,upper Named numbers, such as `c(b = 3)`, that fix or bound a term.
#'
#' @return The Akaike table, as described in [fit_growth()], with these in place of `Linf`:
#'   * `a`, `b`, and `b_se`, `b_low` and `b_high` for the standard error and t interval of `b`;
#'   * `r.squared`, of log weight under lognormal error and otherwise of weight;
#'   * `statistic` and `p.value`, the t-test of `b = isometric`;
#'   * `growth_type`: `"isometric"`, `"positive allometric"` or `"negative allometric"`.
#' @examples
#' # Simulated fish
#' set.seed(1)
#' fish <- data.frame(year = rep(2019:2020, each = 60), length = runif(120, 15, 50))
#' fish$weight <- 0.006 * fish$length^3.14 * rlnorm(120, 0, 0.1)
#' fit <- fit_length_weight(weight ~ length, fish, by = "year", error = c("lognormal", "normal"))
#' fit
#' predict(best_model(fit), data.frame(length = 30), bias_correct = TRUE)
#' @export
fit_length_weight <- function(formula, data, error = "lognormal", by = NULL, isometric = 3,
                              level = 0.95, fixed = NULL, lower = NULL, upper = NULL, start = NULL,
                              cores = getOption("fishcurves.cores", 1), covariates = NULL,
                              random = NULL, ...) {
  check_call(...)
  isometric <- check_number(isometric, "isometric")
  level <- check_level(level)
  errors <- check_errors(error, "length_weight")
  engine <- new_engine("length_weight", formula, data, by, "power", errors)
  report_missing(engine)
  engine <- add_covariates(add_random(engine, random, TRUE), covariates, TRUE)
  engine <- fit_curves(remember_arguments(engine), fixed, lower, upper, start, cores)
  candidates <- engine$candidates
  b <- term_column(engine, "b")
  b_se <- finite_or_na(term_column(engine, "b", "std_error"))
  own <- slope_degrees(new_view(engine, seq_along(candidates$n)))
  df <- own$df
  half <- stats::qt((1 + level) / 2, df) * own$shortfall * b_se
  statistic <- (b - isometric) / (own$shortfall * b_se)
  types <- c("negative allometric", "isometric", "positive allometric")
  new_fit(engine, list(
    a = term_column(engine, "a"), b = b, b_se = b_se, b_low = b - half, b_high = b + half,
    r.squared = finite_or_na(1 - candidates$rss / candidates$tss), statistic = statistic,
    p.value = 2 * stats::pt(-abs(statistic), df),
    growth_type = types[2 + (b - half > isometric) - (b + half < isometric)]
  ))
}

# The `df` of each fit's b, and the `shortfall` of its standard error.
slope_degrees <- function(view) {
  if (has_random(view$engine)) {
    query_degrees(view, term_queries(view, "b"))
  } else {
    list(df = pmax(view$n - view$free, 1), shortfall = 1)
  }
}
