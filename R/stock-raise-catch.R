#' Raise length samples to the catch
#'
#' Turns samples of lengths and yearly catches in weight into the catch in numbers at length. Each
#' year's sample is multiplied by the weight of the catch over the weight of the sample, so it must
#' be a random sample of that catch.
#'
#' A year without a sample borrows the lengths and weights of the year that `borrow` names, or else
#' of the nearest sampled year (the earlier, in a tie). Borrowed years differ from their source only
#' by the size of the catch, so they are not independent evidence about the stock.
#'
#' @param samples A data frame with a row per fish, or per length with the count in `n`. For
#'   lengths that are already in classes, give the midpoints.
#' @param catches A data frame with a row per year (and group). Its other columns, such as each
#'   year's `M`, are carried into the result.
#' @param width Width of the length classes, which include their lower limit and start at multiples
#'   of the width.
#' @param weight The weight of one fish. One of: a result of [fit_length_weight()], whose best curve
#'   gives the mean weight at each length (by year, if it was fitted by year); `c(a = , b = )` for
#'   `a * length^b`; or the name of a column of `samples`, if every fish was weighed.
#' @param weight_unit,catch_unit The units of `weight` and of the catch: `"g"`, `"kg"`, `"t"`
#'   (tonnes) or `"lb"`. They have no default, because a wrong guess would scale the whole stock.
#' @param length,n Names of the columns of `samples` with the length and, optionally, the number of
#'   fish that each row stands for.
#' @param catch Name of the column of `catches` with the weight of the catch.
#' @param year Name of the column of years, in both tables.
#' @param by Names of further columns, in both tables, that split the fishery. Years borrow within
#'   their own group.
#' @param borrow Sampled years, named by the years that use them, such as `c("1995" = 1996)` or
#'   `setNames(rep(1999, 6), 2000:2005)`.
#' @param plus_group A multiple of `width` from which all fish are pooled into one open class.
#' @param ... Must be empty.
#' @returns A data frame for [length_cohort_analysis()], with a row per year and class: the `by`
#'   columns, the year, the `sample_year` that it used, the class's `lower` and `upper` limits, the
#'   `catch` in numbers, and the `mean_weight` of a fish **in the unit of the catch**. In each year
#'   `sum(catch * mean_weight)` is the weight of the catch.
#'
#'   Every year starts at the same class, and ends at its own largest fish. An empty class has a
#'   catch of 0, and the weight of a fish at its midpoint with the condition of its neighbours.
#' @family stock
#' @examples
#' # Simulated fish, in cm and g
#' set.seed(1)
#' fish <- data.frame(year = rep(c(2017, 2020), each = 200), length = rnorm(400, 30, 5))
#' fish$weight <- 0.01 * fish$length^3 * rlnorm(400, 0, 0.1)
#' landings <- data.frame(year = 2017:2020, catch = c(120, 150, 90, 135))
#' raised <- raise_catch(
#'   fish, landings,
#'   width = 5, weight = fit_length_weight(weight ~ length, fish, by = "year"),
#'   weight_unit = "g", catch_unit = "t", borrow = c("2019" = 2017), plus_group = 40
#' )
#' head(raised, 10)
#' @export
raise_catch <- function(samples, catches, width, weight, weight_unit, catch_unit,
                        length = "length", catch = "catch", year = "year", n = NULL, by = NULL,
                        borrow = NULL, plus_group = NULL, ...) {
  check_call(...)
  check_data(samples, "samples")
  check_data(catches, "catches")
  grid <- list(origin = 0, width = check_number(width, "width", above = 0, below = 1e50))
  grid$plus <- plus_class(plus_group, grid$width)
  grams <- unit_grams(weight_unit, "weight_unit")
  to_catch_unit <- grams / unit_grams(catch_unit, "catch_unit")
  landed <- read_landings(catches, catch, year, by)
  fish <- read_catch_samples(samples, length, n, year, by)
  fish$weight <- to_catch_unit * fish_weights(weight, samples, fish)
  fish$class <- pmin(length_class(fish$length, grid), grid$plus)
  fish$sample <- cell_codes(fish$group, fish$year)
  sampled <- take_rows(fish, cell_firsts(fish$sample))
  source <- choose_samples(landed, sampled, borrow)
  factor <- landed$weight / cell_sums(fish$n * fish$weight, fish$sample)[source]
  fish <- take_rows(fish, which(fish$sample %in% source))
  report_raising(fish, landed, factor, grams / to_catch_unit)

  classes <- sample_classes(fish, source, grid, ncol(catches))
  row <- landed$rows[classes$at]
  keys <- c(take_rows(.subset(catches, unique(by)), row), list(landed$year[classes$at]))
  names(keys) <- c(unique(by), year)
  added <- list(
    sample_year = sampled$year[source][classes$at], lower = class_limit(classes$class, grid),
    upper = ifelse(classes$class == grid$plus, Inf, class_limit(classes$class + 1, grid)),
    catch = classes$n * factor[classes$at], mean_weight = classes$weight
  )
  others <- as.data.frame(catches)[row, !names(catches) %in% c(by, year, catch), drop = FALSE]
  columns <- append_columns(c(keys, others), added, names(keys))
  new_table(columns[order(!names(columns) %in% c(names(keys), names(added)))], NROW(row))
}

unit_grams <- function(unit, arg) {
  grams <- c(g = 1, kg = 1e3, t = 1e6, lb = 453.59237)
  grams[[check_choice(if (!missing(unit) && length(unit) == 1) unit, names(grams), arg)]]
}

plus_class <- function(plus_group, width) {
  if (is.null(plus_group)) {
    return(Inf)
  }
  class <- check_number(plus_group, "plus_group", above = 0) / width
  if (!isTRUE(abs(class - round(class)) < 1e-6)) {
    stop_fishcurves(
      "{.arg plus_group} must be a multiple of {.arg width}, such as {floor(class) * width}.",
      "argument"
    )
  }
  round(class)
}

# For each year of catch, the row of `sampled` that it uses.
choose_samples <- function(landed, sampled, borrow) {
  named <- borrowed_years(borrow, landed$year)
  wanted <- ifelse(is.na(named), landed$year, named)
  source <- rep(NA_integer_, nrow(landed))
  groups <- unique(landed$group)
  offers <- split(seq_len(nrow(sampled)), factor(sampled$group, groups))
  takers <- split(seq_len(nrow(landed)), factor(landed$group, groups))
  for (i in which(lengths(offers) > 0)) {
    years <- sampled$year[offers[[i]]]
    halfway <- years[-1] - diff(years) / 2
    nearest <- findInterval(wanted[takers[[i]]], halfway, left.open = TRUE) + 1
    source[takers[[i]]] <- offers[[i]][nearest]
  }
  exact <- sampled$year[source] == wanted
  lacking <- is.na(source) | (!exact & !is.na(named))
  if (any(lacking)) {
    stop_fishcurves(
      c(
        "There is no sample for the catch of {list_some(landed$label[lacking])}.",
        i = "Each group needs a sample in some year, and {.arg borrow} must name sampled years."
      ),
      "data"
    )
  }
  if (!all(exact)) {
    inform_fishcurves(
      "{sum(!exact)} year{?s} without a sample borrowed the nearest:
       {list_some(paste(landed$label, 'from', sampled$year[source])[!exact])}.",
      "borrowed"
    )
  }
  unused <- sampled$rows[-source]
  if (length(unused) > 0) {
    inform_fishcurves(
      "Left out {length(unused)} sample{?s} that no catch uses
       ({list_some(unique(sampled$year[-source]))}).",
      "dropped"
    )
  }
  source
}

borrowed_years <- function(borrow, years) {
  if (is.null(borrow)) {
    return(rep(NA_real_, length(years)))
  }
  takers <- suppressWarnings(as.double(names(borrow)))
  if (!is.numeric(borrow) || length(takers) == 0 || !all(is.finite(takers + as.vector(borrow))) ||
        anyDuplicated(takers)) {
    stop_fishcurves(
      "{.arg borrow} must be years named by years, each once, as in {.code c(\"1995\" = 1996)}.",
      "argument"
    )
  }
  if (!all(takers %in% years)) {
    stop_fishcurves(
      c(
        "{.arg borrow} names {list_some(setdiff(takers, years))}, with no catch.",
        i = "The names are the years that borrow, and the values the years that were sampled."
      ),
      "argument"
    )
  }
  as.double(borrow)[match(years, takers)]
}

# No check can tell every wrong unit, so the user is shown a weight that they will recognise.
report_raising <- function(fish, landed, factor, catch_grams) {
  inform_fishcurves(
    "The sampled fish average {signif(stats::weighted.mean(fish$length, fish$n), 3)} in length and
     {with_commas(signif(stats::weighted.mean(fish$weight, fish$n) * catch_grams, 3))} g in
     weight.",
    "units"
  )
  light <- factor > 0 & factor < 1 - 1e-6
  if (any(light)) {
    warn_fishcurves(
      c(
        "The catch weighs less than its sample in {list_some(landed$label[light])}.",
        i = "Check {.arg weight_unit} and {.arg catch_unit}, and the unit of length in the weights."
      ),
      "units"
    )
  }
}

# The count `n` and mean `weight` in every `class` of the samples `source`, taken `at` each in turn.
sample_classes <- function(fish, source, grid, columns) {
  cell <- cell_codes(fish$sample, fish$class)
  cells <- take_rows(fish[c("sample", "class")], cell_firsts(cell))
  cells$n <- cell_sums(fish$n, cell)
  cells$weight <- cell_sums(fish$n * fish$weight, cell) / cells$n
  cells$cube <- cell_sums(fish$n * fish$length^3, cell) / cells$n
  first <- min(cells$class)
  sizes <- replace(double(max(source)), cells$sample, cells$class - first + 1)
  check_limit(sum(sizes[source]) * (20 + columns), limits$cells, "The size of the table of classes")
  tables <- lapply(split(cells, cells$sample), function(own) {
    class <- seq(first, max(own$class))
    at <- own$class - first + 1
    condition <- own$weight / own$cube
    if (nrow(own) > 1) condition <- stats::approx(own$class, condition, class, rule = 2)$y
    list(
      class = class, n = replace(double(length(class)), at, own$n),
      weight = replace(condition * ((class + 0.5) * grid$width)^3, at, own$weight)
    )
  })
  classes <- stack_tables(tables[match(source, unique(cells$sample))])
  classes$at <- rep(seq_along(source), sizes[source])
  classes
}
