#' Standardised recruitment anomalies
#'
#' Gives each year's recruitment as standard deviations from the mean of the series, under each
#' group's best curve or its model average.
#'
#' @inheritParams refit_windows
#' @param type `"fitted"` standardises the recruitment that the curve gives for each year's stock,
#'   as Arzola-Sotelo and others (2025) do: it shows the effect of the stock, and of any
#'   covariates. `"residual"` standardises the departures from the curve (of the logarithm, under
#'   lognormal error): it shows everything else.
#' @param average Whether to use the model-averaged curve in place of the best.
#' @param ... Must be empty.
#' @return A data frame that [plot()] draws, with a row per group and year: `year` (of recruitment,
#'   so the stock's year plus the lag), `spawners`, `observed`, `fitted` and `anomaly`. A level
#'   curve has fitted anomalies of zero, and a message and the plot say so.
#' @examples
#' # A simulated stock
#' set.seed(1)
#' stock <- data.frame(year = 1995:2020, ssb = 150 + 100 * sin(1:26 / 4))
#' stock$recruits <- 4 * stock$ssb / (1 + stock$ssb / 150) * rlnorm(26, 0, 0.2)
#' fit <- fit_recruitment(recruits ~ ssb, stock, year = "year")
#' plot(recruitment_anomalies(fit))
#' head(recruitment_anomalies(fit, "residual", average = TRUE))
#' @export
recruitment_anomalies <- function(fit, type = c("fitted", "residual"), average = FALSE, ...) {
  check_call(...)
  view <- view_series(fit)
  type <- check_choice(type, c("fitted", "residual"), "type")
  engine <- view$engine
  best <- narrow_view(view, best_positions(view))
  if (!check_flag(average, "average")) view <- best
  curves <- predict_view(view, read_newdata(view, NULL), "none", 0.95, average)
  rows <- rows_in(engine$data, view$group)
  group <- group_of_rows(engine$data)[rows]
  observed <- engine$data$y[rows]
  logs <- error_info(best$error, "logs")[match(group, best$group)]
  values <- curves$estimate
  if (type == "residual") {
    values[logs] <- log(observed[logs] / values[logs])
    values[!logs] <- observed[!logs] - values[!logs]
  }
  # Random groups that share years, as stocks do, are series of their own.
  apart <- has_random(engine) && anyDuplicated(cross_codes(group, engine$data$year[rows])) > 0
  series <- if (apart) cross_codes(group, engine$data$level[rows]) else group
  columns <- c(
    .subset(curves, names(engine$keys)),
    if (apart) level_labels(engine, engine$data$level[rows]), .subset(curves, c("model", "error")),
    list(
      year = engine$data$year[rows] + engine$lag, spawners = engine$data$x[rows],
      observed = observed, fitted = curves$estimate,
      anomaly = standardise_by(values, series)
    )
  )
  level <- setdiff(group, group[!columns$anomaly %in% 0])
  if (type == "fitted" && length(level) > 0) {
    inform_fishcurves(
      c(
        "The curve is a flat line{group_clause(engine, level)}, so it gives every year the same
         recruitment, and an anomaly of zero.",
        i = "{.code type = \"residual\"} shows how each year departs from it."
      ),
      "level"
    )
  }
  new_table(lapply(columns, `[`, order(series, columns$year)), class = "fishcurves_anomalies")
}

standardise_by <- function(values, group) {
  stats::ave(values, group, FUN = function(own) {
    spread <- stats::sd(own)
    if (isTRUE(spread <= 1e-7 * abs(mean(own)))) 0 * own else (own - mean(own)) / spread
  })
}
