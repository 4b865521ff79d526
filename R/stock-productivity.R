#' Has productivity changed?
#'
#' Fits the Ricker curve with a random walk in its productivity (Peterman and others 2003):
#' `log(R / S) = a[t] - beta * S + noise`, where `a`, the logarithm of `alpha`, moves by a random,
#' normally distributed step each year. It gives the path of `a` as all the years together show it.
#'
#' The two standard deviations are found by restricted likelihood, over their whole range. Data can
#' seldom tell lasting change from one year's noise, so the limits are averaged over how the
#' variance is split between them. They therefore widen at the ends even where the best walk is
#' flat. `beta` is never negative.
#'
#' The `p.value` is that of the likelihood ratio against a constant productivity with independent
#' noise, from its exact distribution (Crainiceanu and Ruppert 2004). Runs of good and poor years
#' that always return to one level also give a small one; `ar1` in [fit_recruitment()] describes
#' those.
#'
#' Missing years get a row, with wider limits. If all the years are two apart, as for one line of
#' pink salmon, so are the rows. Fit the odd and the even line apart, with `by`. `sd_walk` is that
#' of the step from one row to the next.
#'
#' @inheritParams model_average
#' @param fit A result of [fit_recruitment()] with `year`. Only its data are used.
#' @return A data frame that [plot()][plot_reference] draws, with a row per group and brood `year`:
#'   the `observed` productivity, `log(R / S) + beta * S`; and the `estimate` of log alpha, with its
#'   `std.error`, `conf.low` and `conf.high`. Each row repeats its group's `beta`, `sd_noise`,
#'   `sd_walk`, likelihood ratio `statistic` and `p.value`. [reference_points()] takes it.
#' @references Peterman, R. M., Pyper, B. J. and MacGregor, B. W. (2003). Use of the Kalman filter
#'   to reconstruct historical trends in productivity of Bristol Bay sockeye salmon. *Canadian
#'   Journal of Fisheries and Aquatic Sciences* 60, 809-824.
#'
#'   Crainiceanu, C. M. and Ruppert, D. (2004). Likelihood ratio tests in linear mixed models with
#'   one variance component. *Journal of the Royal Statistical Society B* 66, 165-185.
#' @examples
#' fit <- fit_recruitment(recruits ~ spawners, simulated_salmon, "ricker", year = "year")
#' trend <- productivity_trend(fit)
#' trend
#' plot(trend)
#' reference_points(trend)
#' @export
productivity_trend <- function(fit, level = 0.95, ...) {
  check_call(...)
  view <- view_series(fit)
  level <- check_level(level)
  engine <- view$engine
  series <- walk_series(engine, sort(unique(view$group)))
  paths <- lapply(series, walk_path, level)
  fitted <- lengths(paths) > 0
  if (!all(fitted)) {
    complain <- if (any(fitted)) warn_fishcurves else stop_fishcurves
    complain(
      c(
        "No trend can be fitted{group_clause(engine, as.integer(names(series))[!fitted])}.",
        i = "It needs six years or more, with spawners that vary and recruits that scatter."
      ),
      "data"
    )
  }
  groups <- as.integer(names(series))[fitted]
  group <- rep(groups, vapply(paths[fitted], nrow, 0L))
  labels <- list(model = rep("ricker", length(group)), error = rep("lognormal", length(group)))
  structure(
    new_table(
      c(take_rows(engine$keys, group), labels, stack_tables(paths[fitted])),
      class = "fishcurves_productivity"
    ),
    walk = list(
      engine = engine, series = series[fitted], level = level,
      beta = vapply(paths[fitted], function(path) path$beta[1], 0)
    )
  )
}

trend_columns <- c(
  "model", "error", "year", "estimate", "conf.low", "conf.high", "beta", "sd_noise", "sd_walk",
  "p.value"
)

# Each group's `year`, `spawners` and `recruits`, named by the group's number.
walk_series <- function(engine, groups) {
  if (has_covariates(engine) || has_random(engine) || length(engine$data$bounds$term) > 0) {
    stop_fishcurves(
      c(
        "A trend is fitted to one stock at a time, with no covariates, random effects or bounds.",
        i = "Refit without them, and name the column of stocks in {.arg by}."
      ),
      "argument"
    )
  }
  data <- engine$data
  group <- group_of_rows(data)
  used <- rows_used(data) & group %in% groups
  report_dropped(which(used & !(data$x > 0 & data$y > 0)), "no spawners or no recruits")
  used <- used & data$x > 0 & data$y > 0
  refuse_rows(
    duplicated(replace(group * 4e6 + data$year, !used, NA), incomparables = NA), engine$year_name,
    "is repeated",
    "Each year can have one row. If these are different stocks, name their column in `by`."
  )
  rows <- which(used)[order(data$year[used])]
  lapply(split(rows, factor(group[rows], groups)), function(own) {
    if (length(own) > 0) {
      check_limit(diff(range(data$year[own])), limits$years, "The span of the years")
    }
    lapply(list(year = data$year[own], spawners = data$x[own], recruits = data$y[own]), as.double)
  })
}

# The most years that divide every gap.
year_step <- function(years) {
  gaps <- diff(years)
  max(Filter(function(step) all(gaps %% step == 0), seq_len(min(gaps))))
}

ask_walk <- function(verb, series, years, ...) {
  time <- function(year) (year - series$year[1]) / year_step(series$year) + 1
  call_engine(
    verb,
    time = time(series$year), at = time(years), spawners = series$spawners,
    recruits = series$recruits, ...
  )
}

walk_path <- function(series, level) {
  if (length(series$year) < 6 || stats::sd(series$spawners) < 1e-6 * mean(series$spawners)) {
    return(NULL)
  }
  step <- year_step(series$year)
  years <- seq(series$year[1], max(series$year), step)
  found <- ask_walk("productivity", series, years, level = level)
  if (!found$fitted) {
    return(NULL)
  }
  observed <- log(series$recruits / series$spawners) + found$beta * series$spawners
  data.frame(
    year = years, observed = observed[match(years, series$year)], estimate = found$estimate,
    std.error = found$std_error, conf.low = found$low, conf.high = found$high, beta = found$beta,
    sd_noise = found$sd_noise, sd_walk = found$sd_walk, statistic = found$statistic,
    p.value = found$p_value
  )
}

# The last row of each group of a trend, and its `series`.
latest_rows <- function(trend) {
  walk <- attr(trend, "walk", exact = TRUE)
  if (is.null(walk) || nrow(trend) == 0) {
    stop_fishcurves("{.arg fit} must be rows of a result of {.fn productivity_trend}.", "argument")
  }
  keys <- walk$engine$keys
  group <- if (length(keys) > 0) {
    match_groups(.subset(trend, names(keys)), keys)
  } else {
    rep(1L, nrow(trend))
  }
  rows <- order(group, -trend$year)
  rows <- rows[!duplicated(group[rows])]
  series <- walk$series[as.character(group[rows])]
  within <- mapply(function(own, year) isTRUE(year >= own$year[1]), series, trend$year[rows])
  # `rbind()` keeps the series of the first trend only.
  if (!all(within) || !isTRUE(all(trend$beta == walk$beta[as.character(group)]))) {
    stop_fishcurves(
      c(
        "The rows of this trend have been changed, or joined to those of another.",
        i = "Make it again. For several stocks, fit them together with {.arg by}."
      ),
      "argument"
    )
  }
  list(table = take_rows(trend, rows), series = series, group = group[rows])
}

# For each latest row and each of `terms`, its estimate and then its draws.
trend_values <- function(latest, basis, terms, stocks = rep(NA_real_, length(terms))) {
  values <- Map(function(series, year) {
    ask_walk(
      "productivity_targets", series, year, term = terms, stock = stocks, mean = basis$mean,
      draws = 4000
    )$values
  }, latest$series, latest$table$year)
  unlist(values, recursive = FALSE, use.names = FALSE)
}

trend_points <- function(trend, basis, newdata) {
  if (!is.null(newdata) || basis$average || basis$method != "profile") {
    stop_fishcurves(
      c(
        "A trend has one curve, and its own intervals.",
        i = "Leave out {.arg method}, {.arg newdata} and {.arg average}."
      ),
      "argument"
    )
  }
  latest <- latest_rows(trend)
  warn_units(attr(trend, "walk")$engine, latest$group)
  values <- trend_values(latest, basis, reference_terms)
  draws <- lapply(values, `[`, -1)
  found <- describe_draws(draws, basis$level)[c("std.error", "conf.low", "conf.high")]
  estimate <- vapply(values, `[`, 0, 1)
  found[-1] <- list(pmin(found$conf.low, estimate), pmax(found$conf.high, estimate))
  labels <- lapply(
    .subset(latest$table, c(by_columns(trend), "model", "error", "year")), rep, each = 6
  )
  terms <- list(term = rep_len(reference_terms, length(values)), estimate = estimate)
  describe_points(new_table(c(labels, terms, found)), basis, draws)
}
