#' Precision of repeated age readings
#'
#' How closely two or more readings of the same fish agree: percent agreement, Chang's
#' coefficient of variation and the average percent error.
#'
#' For one fish, the CV is `100 sd / mean` of its readings (Chang 1982), and the percent error is
#' 100 times their mean absolute deviation over their mean (Beamish and Fournier 1981). Both are
#' averaged over fish. A fish always read as age 0 scores 0 on both. The median-based forms divide
#' by the fish's median reading instead of its mean, as FSA's `ACV2` and `APE2` do. They leave out a
#' fish whose readings differ about a median of 0.
#'
#' Each fish is judged on the readings that it has, so a third reading made only to settle
#' disagreements is fine. A fish with fewer than two readings is left out, with a message: it never
#' counts as an agreement.
#'
#' @section Layouts:
#' * **A row per fish**, with a column per reading.
#' * **A tally**, with a row per combination of readings: name the count of fish in `n`.
#' * **A row per reading**: give `id`, `reader` and `age`.
#'
#' Without `columns`, every column is a reading or, if the table also describes the fish, those
#' headed like `age_1` or `reader_A`. A message says which were taken. A count is never guessed.
#'
#' @param readings A data frame of age readings.
#' @param columns Names of the columns that hold readings. With a row per reading, the readers to
#'   use, which by default are all of them, in sorted order.
#' @param by Names of columns that split the fish into groups.
#' @param output `"overall"` for a row per group, or `"ages"` for a row per group and age. A fish's
#'   age is the median of its readings, with halves rounded up. To use an agreed age instead, name
#'   its column in `by`.
#' @param n Name of a column with the number of fish that each row stands for.
#' @param id,reader,age For a row per reading, names of the columns with the fish's label, the
#'   reader and the age. `id` and `reader` may each be several columns, such as
#'   `c("reader", "round")`. Without `reader`, each fish's readings are numbered in order.
#' @param ... Must be empty.
#' @returns A data frame with the `by` columns, `age` (for `output = "ages"`) and:
#'
#'   * `n`: fish with two or more readings; `n_partial`: those of them that lack some reading.
#'   * `agreement`: percentage of fish whose readings are all equal.
#'   * `within_one`: percentage of fish whose readings span one year or less.
#'   * `cv`, `ape`: mean coefficient of variation and average percent error, as percentages.
#'   * `sd`: mean standard deviation of a fish's readings, in years.
#'   * `cv_median`, `ape_median`: the median-based CV and APE. With two readings they equal `cv`
#'     and `ape`.
#'
#'   `plot()` draws agreement, CV and APE by age or by group.
#' @family ageing
#' @examples
#' readings <- sailfish_spines[c("reading_1", "reading_2", "reading_3")]
#' ageing_precision(readings)
#' plot(ageing_precision(readings, output = "ages"))
#'
#' tally <- data.frame(first = c(2, 3, 3, 4), second = c(2, 3, 4, 4), freq = c(6, 9, 2, 12))
#' ageing_precision(tally, n = "freq")
#'
#' long <- data.frame(fish = rep(1:3, each = 2), reader = c("A", "B"), age = c(3, 3, 5, 6, 2, 2))
#' ageing_precision(long, id = "fish", reader = "reader", age = "age")
#' @export
ageing_precision <- function(readings, columns = NULL, by = NULL, output = c("overall", "ages"),
                             n = NULL, id = NULL, reader = NULL, age = NULL, ...) {
  check_call(...)
  output <- check_choice(output, c("overall", "ages"), "output")
  read <- read_readings(readings, columns, by, n, id, reader, age)
  grouped <- !is.na(read$group)
  repeated <- rowSums(!is.na(read$ages)) >= 2
  used <- which(grouped & repeated)
  if (length(used) == 0) stop_fishcurves(c("No fish has two readings.", i = pairing_remedy), "data")
  read$report(which(grouped & !repeated), "fewer than two readings")

  fish <- precision_by_fish(read$ages[used, , drop = FALSE])
  group <- read$group[used]
  weight <- read$n[used]
  if (anyNA(fish$cv_median)) {
    inform_fishcurves(
      "{.field cv_median} and {.field ape_median} leave out {sum(weight[is.na(fish$cv_median)])}
       fish with a median reading of 0.",
      "median"
    )
  }
  cell <- if (output == "ages") cell_codes(group, fish$age) else cell_codes(group)
  first <- cell_firsts(cell)
  means <- lapply(fish[setdiff(names(fish), c("age", "partial"))], function(values) {
    count <- cell_sums(weight * !is.na(values), cell)
    ifelse(count > 0, cell_sums(weight * replace(values, is.na(values), 0), cell) / count, NA_real_)
  })
  counts <- lapply(list(n = TRUE, n_partial = fish$partial), function(counted) {
    as.integer(cell_sums(weight * counted, cell))
  })
  keyed_table(
    read$keys, group[first], c(if (output == "ages") list(age = fish$age[first]), counts, means),
    "fishcurves_precision"
  )
}

precision_by_fish <- function(ages) {
  count <- rowSums(!is.na(ages))
  sorted <- matrix(ages[order(row(ages), ages)], nrow(ages), byrow = TRUE)
  ranked <- function(rank) sorted[cbind(seq_along(count), rank)]
  span <- ranked(count) - ranked(1)
  median <- (ranked(floor((count + 1) / 2)) + ranked(ceiling((count + 1) / 2))) / 2
  mean <- rowMeans(ages, na.rm = TRUE)
  deviations <- ages - mean
  deviations[span == 0, ] <- 0
  sd <- sqrt(rowSums(deviations^2, na.rm = TRUE) / (count - 1))
  absolute <- rowSums(abs(deviations), na.rm = TRUE) / count
  percent <- function(spread, centre) {
    ifelse(span == 0, 0, 100 * spread / replace(centre, centre == 0, NA))
  }
  list(
    age = floor(median + 0.5), partial = count < ncol(ages),
    agreement = 100 * (span == 0), within_one = 100 * (span <= 1 + 1e-9),
    cv = percent(sd, mean), ape = percent(absolute, mean), sd = sd,
    cv_median = percent(sd, median), ape_median = percent(absolute, median)
  )
}
