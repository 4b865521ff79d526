#' Spawning stock and recruits by year
#'
#' Sums each year of a [length_cohort_analysis()] into the spawning biomass and the recruits that
#' [fit_recruitment()] takes.
#'
#' Spawners are the fish at or above `length_at_maturity`. A class that straddles that length, or
#' `length_at_1`, is divided there: within it fish grow and die at the class's own rates, and weigh
#' as the cube of their length.
#'
#' Given a [fit_maturity()], spawners at each length are instead the share that its model-averaged
#' ogive gives. Its groups and covariates must be columns of `cohorts`. An ogive of age, known by a
#' column name such as `age` or `otolith_age`, is turned to length with `Linf`, `K` and
#' `length_at_1`. To carry the uncertainty of an ogive of length, give its `x50_se` as
#' `se = c(length_at_maturity = )`, which is always in units of length.
#'
#' @section Recruits:
#' `"standing"` recruits are the mean number below `length_at_1`, as in Arzola-Sotelo and others
#' (2025). That counts fish from the first class up, so it is an index whose level depends on where
#' the classes start. These fish are under a year old. `"reaching"` recruits are the number that
#' reach `length_at_1` in a year: recruitment at age 1, in the sense that `spr0` has in
#' [steepness()].
#'
#' @section Uncertainty:
#' With `se` or `draws`, the analysis is repeated for each draw of the parameters. Each can hold
#' `Linf`, `K`, `M`, `length_at_maturity` and `length_at_1`, and they can be combined, with growth
#' from one and `M` from the other. A draw is shared by all years unless `draws` has the `by`
#' columns, so the errors of the years move together. Catches, mean weights and `terminal_fz` are
#' taken as known, and the intervals say nothing about the assumption of a steady state.
#'
#' In a draw whose `Linf` falls below the last class, the classes from there up are pooled into the
#' plus group, with a warning. Draws that are not positive and finite are left out and counted.
#'
#' @param cohorts A result of [length_cohort_analysis()].
#' @param length_at_maturity,length_at_1 The lengths at maturity and at age 1: each one number, the
#'   name of a column, or numbers named by group. `length_at_maturity` can be a [fit_maturity()].
#' @param recruits `"standing"` or `"reaching"`; see below.
#' @param se Named standard errors, such as `c(Linf = 8, K = 0.03, M = 0.05)`. Draws are lognormal,
#'   with the analysis's value as their median and `se` over that value as their coefficient of
#'   variation. An `M` that differs between classes is scaled as a whole, and `se` is that of its
#'   mean.
#' @param correlation The correlation of the logarithms of `Linf` and `K`, when both are in `se`.
#'   In a growth fit it is usually near -0.9, and leaving it at 0 makes the intervals too wide.
#' @param draws A data frame with a row per draw and a column per parameter; or the
#'   [bootstrap_fit()] or [sample_posterior()] of a von Bertalanffy fit. If it has `Linf`, `K` and
#'   `t0`, then `length_at_1` is drawn from them too.
#' @param times The number of draws, unless `draws` sets it. [set.seed()] fixes them.
#' @param level The probability of the equal-tailed intervals.
#' @param output `"series"`, or `"draws"` for the series of every draw.
#' @param by Names of the columns that split the analysis, if the table has lost them, as it does in
#'   [merge()] or a file.
#' @param ... Must be empty.
#' @returns A data frame that [plot()] draws, with a row per group: the `by` columns, `ssb`,
#'   `recruits`, and the standing `number` and `biomass` of all classes. Weights are in the units of
#'   the analysis's `biomass`. With `se` or `draws`, also `ssb_low`, `ssb_high`, `recruits_low`,
#'   `recruits_high` and the number of `draws` behind them.
#'
#'   For `output = "draws"`, a plain data frame with a row per group and `draw`.
#' @family stock
#' @examples
#' # Made-up catches, in cm and kg
#' catch <- data.frame(
#'   year = rep(2018:2020, each = 7), lower = seq(10, 40, 5), upper = c(seq(15, 40, 5), Inf),
#'   catch = c(300, 2100, 5200, 4800, 3100, 1400, 450) * rep(c(1, 1.3, 0.8), each = 7)
#' )
#' cohorts <- length_cohort_analysis(catch, 50, 0.35, 0.4, a = 1e-5, b = 3, by = "year")
#' stock_series(cohorts, c(`2018` = 32, `2019` = 32, `2020` = 30), length_at_1 = 18)
#'
#' set.seed(1)
#' series <- stock_series(cohorts, 32, 18, se = c(Linf = 1, K = 0.03, M = 0.05), correlation = -0.9)
#' series
#' plot(series)
#' @export
stock_series <- function(cohorts, length_at_maturity, length_at_1,
                         recruits = c("standing", "reaching"), se = NULL, correlation = 0,
                         draws = NULL, times = 1000, level = 0.95, output = c("series", "draws"),
                         by = NULL, ...) {
  check_call(...)
  read <- read_cohorts(cohorts, by)
  recruits <- check_choice(recruits, c("standing", "reaching"), "recruits")
  output <- check_choice(output, c("series", "draws"), "output")
  level <- check_level(level)
  lengths <- list(
    length_at_maturity = if (!missing(length_at_maturity)) length_at_maturity,
    length_at_1 = if (!missing(length_at_1)) length_at_1
  )
  fitted <- inherits(lengths$length_at_maturity, "fishcurves_fit")
  for (arg in setdiff(names(lengths), "length_at_maturity"[fitted])) {
    read$classes[[arg]] <- dividing_length(lengths[[arg]], arg, cohorts, read)
  }
  if (fitted) {
    read$ogive <- read_ogive(length_at_maturity, cohorts, read)
    read$classes$length_at_maturity <- read$ogive$middle[cell_codes(read$classes$group)]
  }
  check_series_classes(read, recruits)
  plan <- stock_draws(read, se, correlation, draws, times)
  fished <- unique(read$classes$group)
  if (output == "draws") {
    if (is.null(plan)) {
      stop_fishcurves("{.code output = \"draws\"} needs {.arg se} or {.arg draws}.", "argument")
    }
    found <- run_stock_series(read, recruits, plan)
    draw <- list(draw = rep(seq_len(plan$times), length(fished)))
    return(keyed_table(read$keys, rep(fished, each = plan$times), c(draw, found)))
  }
  found <- run_stock_series(read, recruits)
  if (!is.null(plan)) {
    found <- c(found, stock_intervals(run_stock_series(read, recruits, plan), plan$times, level))
  }
  groups <- seq_len(nrow(read$keys))
  keyed_table(read$keys, groups, lapply(found, `[`, match(groups, fished)), "fishcurves_series")
}

check_series_classes <- function(read, recruits) {
  classes <- read$classes
  if (anyNA(classes$weight)) {
    stop_fishcurves(
      c(
        "The analysis has no {.field biomass}, so there is no spawning biomass.",
        i = "Give {.arg a} and {.arg b} to {.fn length_cohort_analysis}."
      ),
      "data"
    )
  }
  first <- take_rows(classes, which(!duplicated(classes$group)))
  standing <- recruits == "standing"
  unseen <- first$length_at_1 < first$lower | (standing & first$length_at_1 == first$lower)
  if (any(unseen)) {
    stop_fishcurves(
      c(
        "No class lies below {.arg length_at_1}{in_groups(read$keys, first$group[unseen])}, so
         there are no recruits to count.",
        i = "Check its units. If such fish are never caught, add their classes with a catch of 0,
             or count recruits at a greater length."
      ),
      "argument"
    )
  }
  if (standing && diff(range(first$lower)) > 1e-6 * max(first$lower)) {
    warn_fishcurves(
      c(
        "The first class starts at {min(first$lower)} in some groups and at up to {max(first$lower)}
         in others, so their standing recruits cannot be compared.",
        i = "Add the missing classes with a catch of 0, or use {.code recruits = \"reaching\"}."
      ),
      "classes"
    )
  }
  top <- classes$upper[is_last_class(classes)]
  outside <- first$length_at_maturity < first$lower | first$length_at_maturity >= top
  if (any(outside)) {
    warn_fishcurves(
      c(
        "{.arg length_at_maturity} is outside the lengths of the
         catch{in_groups(read$keys, first$group[outside])}.",
        i = "Spawners that are in no class are not counted. Check its units."
      ),
      "maturity"
    )
  }
}

run_stock_series <- function(read, recruits, plan = list(times = 1, factors = rep(list(1), 5))) {
  first <- !duplicated(read$classes$group)
  found <- call_engine(
    "stock_series",
    classes = read$classes, recruits = recruits, times = plan$times, factors = plan$factors,
    maturing = read$ogive$lengths %||% as.list(read$classes$length_at_maturity[first]),
    shares = read$ogive$shares %||% rep(list(1), sum(first)),
    length_at_1 = read$classes$length_at_1[first]
  )
  totals <- found[c("ssb", "recruits", "number", "biomass")]
  failed <- !is.finite(Reduce(`+`, totals))
  if (any(found$pooled)) {
    warn_fishcurves(
      c(
        "In {count_draws(found$pooled, plan$times)} {.field Linf} is below the last class, and
         the classes above it are pooled.",
        i = "The analysis is unstable so near {.field Linf}: start the plus group lower."
      ),
      "pooled"
    )
  }
  if (any(failed)) {
    warn_fishcurves(
      c(
        "In {count_draws(failed, plan$times)} a stock cannot be computed, and is left out.",
        i = "Check that {.arg se} or {.arg draws} is in the units of the analysis."
      ),
      "draws"
    )
  }
  lapply(totals, replace, failed, NA)
}

# "3 of 1000 draws", for those that are flagged in any group.
count_draws <- function(flagged, times) {
  paste(sum(rowSums(matrix(flagged, times)) > 0), "of", times, "draws")
}

stock_intervals <- function(found, times, level) {
  limits <- function(values) {
    apply(matrix(values, times), 2, stats::quantile, (1 + c(-1, 1) * level) / 2, TRUE, FALSE)
  }
  ssb <- limits(found$ssb)
  recruits <- limits(found$recruits)
  list(
    ssb_low = ssb[1, ], ssb_high = ssb[2, ], recruits_low = recruits[1, ],
    recruits_high = recruits[2, ], draws = as.integer(colSums(!is.na(matrix(found$ssb, times))))
  )
}
