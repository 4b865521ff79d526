#' Length cohort analysis
#'
#' Jones' (1981) method works back from the catch at length to the numbers, biomass and fishing
#' mortality at length. It reads one year's classes as the life of one cohort, so it assumes that
#' recruitment and fishing have been steady. Where they have not, its estimates follow the catch
#' more than the stock: `vignette("recruitment")` shows by how much.
#'
#' A fish takes `dt = log((Linf - lower) / (Linf - upper)) / K` years to cross a class. With
#' `H = exp(M * dt / 2)`, the number that enter the class is `(N * H + catch) * H`, for the `N` that
#' enter the next.
#'
#' @section The last class:
#' The last class with a catch is a plus group: every fish that enters it dies in it, and
#' `terminal_fz` of them are caught. It may be open (`upper = Inf`) or pass `Linf`. Any other class
#' that reaches `Linf` is an error, as are gaps and overlaps. Empty classes above it hold no fish.
#'
#' @section Weights:
#' The mean weight is `a * length^b` at the class's midpoint. In an open class the length is
#' Beverton and Holt's mean, `(Z * lower + K * Linf) / (Z + K)`. Biomass is then in the units of
#' weight that `a` gives. Without `a` and `b` the column `mean_weight` is used, which
#' [raise_catch()] gives in the units of the catch. With neither, `biomass` is `NA`.
#'
#' @section Where the approximation is poor:
#' The method takes a class's whole catch at the middle of its `dt`. A warning names the classes in
#' which that catch is over 5% from what Baranov's equation gives for the same fall in numbers. It
#' happens where `dt` is long: in wide classes, and near `Linf`.
#'
#' @param data A data frame with a row per length class (and group), in any order, and the columns
#'   `lower` and `upper` (its limits) and `catch` (in numbers, in a year).
#' @param Linf,K Von Bertalanffy growth, with `Linf` in the units of the classes and `K` per year.
#'   These and the next four arguments are each one number, the name of a column, or numbers named
#'   by group. `Linf` may instead be a result of [fit_length_frequency()], which gives both;
#'   or its posterior, whose medians are used.
#' @param M Natural mortality per year. As a column, it may differ between classes.
#' @param a,b The length-weight relationship, for lengths in the units of the classes.
#' @param terminal_fz `F/Z` in the last class.
#' @param by Names of columns, such as the year, that split the catch into separate analyses.
#' @param ... Must be empty.
#' @returns `data`, as a data frame that [plot()][autoplot.fishcurves_cohorts] draws, with:
#'
#'   * `N`, the number that reach the class's lower limit in a year;
#'   * `F` and `Z`, fishing and total mortality per year;
#'   * `mean_number` and `biomass`, the stock in the class at any moment, and its `mean_weight`;
#'   * `Linf`, `K`, `M` and `terminal_fz`, as used.
#'
#'   A group with no catch gets `NA`, with a warning.
#' @references Jones, R. (1981). The use of length composition data in fish stock assessments (with
#'   notes on VPA and cohort analysis). *FAO Fisheries Circular* 734.
#' @family stock
#' @examples
#' # A made-up catch, in cm and kg
#' catch <- data.frame(
#'   lower = seq(10, 40, 5), upper = c(seq(15, 40, 5), Inf),
#'   catch = c(300, 2100, 5200, 4800, 3100, 1400, 450)
#' )
#' cohorts <- length_cohort_analysis(catch, Linf = 50, K = 0.35, M = 0.4, a = 1e-5, b = 3)
#' cohorts
#' plot(cohorts)
#' @export
length_cohort_analysis <- function(data, Linf, K, M, a = NULL, b = NULL, terminal_fz = 0.5,
                                   by = NULL, ...) {
  check_call(...)
  check_data(data)
  given <- list(
    Linf = if (!missing(Linf)) Linf, K = if (!missing(K)) K, M = if (!missing(M)) M,
    terminal_fz = terminal_fz
  )
  read <- if (inherits(given$Linf, c("fishcurves_fit", "fishcurves_posterior"))) {
    read_with_fit(data, by, given)
  } else {
    read_catch_classes(data, by, given)
  }
  classes <- read$classes
  found <- call_engine("cohorts", classes = classes)
  weight <- class_weights(data, a, b, read, found$mean_length)
  biomass <- found$mean_number * weight
  check_cohorts_finite(found, biomass, read)
  warn_cohort_doubts(found, read)

  # Above a group's last catch there are no fish; without any catch nothing is known.
  empty <- ifelse(read$id %in% classes$group, 0, NA_real_)
  spread <- function(values, rest = NA_real_) {
    replace(rep_len(rest, nrow(data)), classes$row, values)
  }
  added <- c(
    list(
      N = spread(found$N, empty), F = spread(found$F), Z = spread(found$F + classes$M),
      mean_number = spread(found$mean_number, empty),
      biomass = spread(biomass, if (anyNA(weight)) NA_real_ else empty)
    ),
    if (!is.null(a) || !"mean_weight" %in% names(data)) list(mean_weight = spread(weight)),
    read$values[cohort_parameters]
  )
  columns <- append_columns(data, added, names(read$keys))
  columns[c("lower", "upper", "catch")] <- read$values[c("lower", "upper", "catch")]
  result <- new_table(columns, nrow(data), "fishcurves_cohorts")
  attr(result, "by") <- names(read$keys)
  if (anyNA(read$id)) result[!is.na(read$id), ] else result
}

# The classes, with Linf and K from the fit that was `given` as Linf.
read_with_fit <- function(data, by, given) {
  if (!is.null(given$K) && !identical(given$K, given$Linf)) {
    stop_fishcurves(
      c("The fit gives both {.arg Linf} and {.arg K}.", i = "Leave out {.arg K}; name {.arg M}."),
      "argument"
    )
  }
  data[c(".Linf", ".K")] <- catch_growth(given$Linf, data)
  read_catch_classes(data, by, replace(given, c("Linf", "K"), list(".Linf", ".K")))
}

class_weights <- function(data, a, b, read, lengths) {
  rows <- read$classes$row
  if (!is.null(a) || !is.null(b)) {
    a <- stock_parameter(a, "a", data, read)[rows]
    return(a * lengths^stock_parameter(b, "b", data, read)[rows])
  }
  if (!"mean_weight" %in% names(data)) {
    return(NA_real_)
  }
  weights <- measured_column(data, "mean_weight", "data")
  refuse_rows(
    is.na(weights) & seq_along(weights) %in% rows, "mean_weight", "is blank",
    "Fill it in, or give `a` and `b`."
  )
  weights[rows]
}

check_cohorts_finite <- function(found, biomass, read) {
  wild <- which(!is.finite(found$N + found$F + found$mean_number) | biomass %in% c(0, Inf))
  if (length(wild) > 0) {
    stop_fishcurves(
      c(
        "The stock is too extreme to compute in {name_classes(read$classes, wild, read$keys)}.",
        i = "Check that {.arg K} and {.arg M} are both per year, and check {.arg a} and {.arg b}."
      ),
      "data"
    )
  }
}

warn_cohort_doubts <- function(found, read) {
  classes <- read$classes
  unfished <- setdiff(seq_len(nrow(read$keys)), classes$group)
  if (length(unfished) > 0) {
    warn_fishcurves(
      "There is no catch{in_groups(read$keys, unfished)}, so the stock there is unknown.",
      "no_catch"
    )
  }
  largest <- ifelse(is.finite(classes$upper), classes$upper, classes$lower)
  small <- classes$group[is_last_class(classes) & largest < classes$Linf / 4]
  if (length(small) > 0) {
    warn_fishcurves(
      c(
        "The classes end below a quarter of {.arg Linf}{in_groups(read$keys, small)}.",
        i = "Check that {.arg Linf} is in the units of the classes."
      ),
      "units"
    )
  }
  poor <- which(abs(found$error) > 0.05)
  if (length(poor) > 0) {
    warn_fishcurves(
      c(
        "Fish take so long to grow through some classes that Jones' method is off by up to
         {round(100 * max(abs(found$error)))}% in
         {name_classes(classes, poor, read$keys)}.",
        i = "Use narrower classes, or start the plus group further below {.arg Linf}. See
             {.fn length_cohort_analysis}."
      ),
      "approximation"
    )
  }
}
