#' Give unaged fish an age from a key
#'
#' Draws an age for each fish that was only measured, so that the fish of each length class keep the
#' key's proportions at age. The result can be tabulated or plotted as if every fish had been aged.
#'
#' This is the semi-random method of Isermann and Knight (2005). If a key gives age 3 to 55% of a
#' class that has 10 unaged fish, 5 of them get age 3, and a sixth does half the time. Which fish of
#' the class get which age is random: use [set.seed()] to repeat a result.
#'
#' Assigned ages carry no more information than the key, so intervals and tests that treat them as
#' read ages are too confident. For numbers and mean lengths at age with standard errors, give
#' `sample` to [age_length_key()].
#'
#' A fish in a class that has no aged fish keeps a blank age, with a warning.
#'
#' @param key A key from [age_length_key()]. If it was made with `by`, `data` needs those columns
#'   too, and each group uses its own key.
#' @param data A data frame with a row per fish. Fish that have an age keep it.
#' @param length,age Names of the columns of `data` with length and age. The age column is added if
#'   there is none.
#' @param ... Must be empty.
#' @returns `data` with its ages filled in, and a column `age_assigned` that is `TRUE` where the age
#'   came from the key.
#' @references Isermann DA and Knight CT (2005). A computer program for age-length keys
#'   incorporating age assignment to individual fish. *North American Journal of Fisheries
#'   Management* 25, 1153-1160.
#' @family ageing
#' @examples
#' fish <- data.frame(
#'   length = c(11, 13, 16, 18, 21, 24, 12, 14, 17, 19, 22, 23),
#'   age = c(1, 1, 1, 2, 2, 3, NA, NA, NA, NA, NA, NA)
#' )
#' key <- age_length_key(fish, width = 5)
#' set.seed(1)
#' assign_ages(key, fish)
#' @export
assign_ages <- function(key, data, length = "length", age = "age", ...) {
  check_call(...)
  key <- read_key(key)
  check_data(data)
  lengths <- measured_column(data, length, "length")
  ages <- if (rlang::is_string(age) && !age %in% names(data)) {
    rep(NA_real_, nrow(data))
  } else {
    measured_column(data, age, "age", "non_negative", ages = TRUE)
  }
  warn_age_codes(ages)
  group <- key_groups(data, key$keys)
  warn_tally(
    data, intersect(c(names(key$keys), length, age), names(data)),
    "If so, repeat each row that often, or give it to {.fn age_length_key} as {.arg sample_n}."
  )
  report_unassigned(which(is.na(ages) & is.na(lengths)), length)
  unaged <- which(is.na(ages) & !is.na(lengths + group))
  stratum <- key_strata(key$cells, lengths[unaged], group[unaged])
  warn_unassigned(unaged[is.na(stratum)], lengths, base::length(unaged))

  fish <- split(unaged, stratum)
  cells <- split(key$cells, key$cells$stratum)
  for (class in names(fish)) ages[fish[[class]]] <- draw_ages(fish[[class]], cells[[class]])
  assigned <- seq_along(ages) %in% unlist(fish, use.names = FALSE)
  # A second key may fill the gaps that the first one left.
  if (is.logical(data[["age_assigned"]])) assigned <- assigned | data[["age_assigned"]] %in% TRUE
  data[[age]] <- ages
  data[["age_assigned"]] <- assigned
  data
}

# The key's groups are the columns before `lower`, which survives subsetting and a trip to a file.
read_key <- function(key) {
  columns <- c("lower", "upper", "age", "proportion")
  if (missing(key) || !is.data.frame(key) || !all(columns %in% names(key))) {
    stop_fishcurves(
      c(
        "{.arg key} must be a key from {.fn age_length_key}, with {.code output = \"key\"}.",
        i = "Pass the aged fish or the printed key through {.fn age_length_key} first."
      ),
      "argument"
    )
  }
  check_data(key, "key")
  groups <- row_groups(key, names(key)[seq_len(match("lower", names(key)) - 1)])
  cells <- lapply(stats::setNames(nm = columns), numeric_column, data = key, "key", "any")
  cells <- new_table(c(cells, list(group = groups$id)))
  cells <- cells[stats::complete.cases(cells) & cells$proportion > 0, ]
  cells$stratum <- cell_codes(cells$group, cells$lower)
  list(keys = groups$keys, cells = cells)
}

# Each fish's class in the key, or NA. As in length_class(), a length a rounding error short of a
# limit is on it.
key_strata <- function(cells, lengths, group) {
  classes <- take_rows(cells, cell_firsts(cells$stratum))
  stratum <- rep(NA_integer_, length(lengths))
  for (own in split(classes, classes$group)) {
    fish <- which(group == own$group[1])
    nudged <- lengths[fish] + 1e-6 * min(own$upper - own$lower)
    class <- findInterval(nudged, own$lower)
    class[class == 0] <- NA
    stratum[fish] <- ifelse(nudged < own$upper[class], own$stratum[class], NA)
  }
  stratum
}

# Evenly spaced points from one random start give each age its expected number of fish, rounded up
# or down in proportion to the fraction.
draw_ages <- function(fish, cells) {
  points <- (sample.int(length(fish)) - stats::runif(1)) / length(fish)
  limits <- cumsum(cells$proportion) / sum(cells$proportion)
  cells$age[findInterval(points, limits[-length(limits)]) + 1]
}

report_unassigned <- function(rows, length) {
  if (base::length(rows) > 0) {
    inform_fishcurves(
      "No age for {base::length(rows)} fish with a blank {length} ({name_rows(rows)}).", "dropped"
    )
  }
}

warn_unassigned <- function(rows, lengths, unaged) {
  if (length(rows) > 0) {
    warn_fishcurves(
      c(
        "No age for {length(rows)} of {unaged} unaged fish ({name_rows(rows)}): the key has no fish
         of their group and length ({list_some(sort(unique(lengths[rows])))}).",
        i = "Check the units, make the key with a larger {.arg width}, or age some of these fish."
      ),
      "coverage"
    )
  }
}
