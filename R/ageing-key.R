#' Age-length keys
#'
#' Counts aged fish by length class and age. Applied to a larger sample of lengths, the key gives
#' that sample's age composition and mean lengths at age.
#'
#' Fish chosen for ageing by length class over-represent the rare sizes, so their plain mean
#' lengths at age are biased. The key removes that: the fish of each length class of the sample are
#' shared among the ages in the key's proportions, and the mean length at an age is the mean of the
#' key's cells weighted by those numbers. Standard errors are those of two-phase sampling: a random
#' sample of lengths, then a random subsample of each class. A class with one aged fish adds no
#' variance, so they run low for a sparse key. They also run low when the sample is of raised
#' numbers, and are `NA` when the key itself holds fractions: neither says how many fish were seen.
#'
#' Fish of the sample in a class with no aged fish are left out, with a warning. Wider classes
#' close such gaps. To give each fish an age of its own, use [assign_ages()].
#'
#' @section A printed key:
#' A key as it is usually printed has a row per length class and a column of counts per age. Pass
#' it as `data`, without its totals. Classes may be labelled `80` or `80-84`, and ages `3`, `X3` or
#' `age_3`; blank cells are zeros. A key may also have a row per age and a column per length class:
#' it is read so if it has the `age` column and no `length` column, and its rows of totals are left
#' out. Each fish is placed at the middle of its class (the lower limit plus half the width), and
#' the result is ready for [fit_growth()]:
#'
#' ```r
#' key <- age_length_key(printed)
#' fit_growth(length ~ age, key, n = "n", sd = "sd")
#' ```
#'
#' That fit treats the fish as a random sample. If they were chosen by length, give the numbers
#' that were only measured too; see [length_stratified()]. A key that was made from aged and unaged
#' fish together remembers them all, so this is enough:
#'
#' ```r
#' fit_growth(length ~ age, age_length_key(fish, width = 10), sampling = length_stratified())
#' ```
#'
#' @param data A data frame with a row per fish, where fish that were not aged have a blank age;
#'   or a printed key.
#' @param length,age Names of the columns with length and age.
#' @param width Width of the length classes, which include their lower limit and start at multiples
#'   of the width. By default a round number that gives about 20 classes or, for a printed key, the
#'   smallest step between its rows.
#' @param sample The lengths to apply the key to, including the aged fish if they belong to the
#'   same sample: numbers, or a data frame with the `length` and `by` columns. By default, every
#'   fish in `data`, aged or not.
#' @param n,sample_n Names of columns, in `data` and in `sample`, with the number of fish that each
#'   row stands for. They may be fractional, as numbers raised to a catch are.
#' @param counts For a printed key, names of the columns of counts. By default those named like an
#'   age or, with ages in rows, like a length.
#' @param labels For a printed key, whether a single number labels the `"lower"` limit of its class
#'   or its `"midpoint"`. By default, fractions that lie halfway along their classes (9.25, 9.75,
#'   ...) and labels headed `midpoint` are midpoints, and others lower limits. A message says which.
#' @param by Names of columns that split the fish into groups, each with its own key.
#' @param output `"key"`, `"ages"` for the key applied to `sample`, or `"table"` for the key laid
#'   out for printing. The default is `"ages"` if `sample` is given, and otherwise `"key"`.
#' @param ... Must be empty.
#' @returns A data frame that starts with the `by` columns. `plot()` draws the first two kinds.
#'
#'   * For `"key"`, a row per occupied cell: the class's `lower` and `upper` limits, `age`, the
#'     count `n`, its `proportion` of the class, and the mean `length` and `sd` of the cell's fish
#'     (0 for a single fish or a printed key).
#'   * For `"ages"`, a row per `age`: `n` fish aged, the estimated `number` in the sample, its
#'     `proportion` and `proportion_se`, the mean `length` and `length_se`, and the `sd` of lengths.
#'   * For `"table"`, a row per occupied class: `lower`, `upper` and counts `age_1`, `age_2`, ...
#' @family ageing
#' @examples
#' aged <- restore_rings(sailfish_spines)
#' key <- age_length_key(aged, width = 10)
#' plot(key)
#' age_length_key(aged, width = 10, output = "table")
#'
#' # The age composition of all the fish, unreadable ones included
#' ages <- age_length_key(aged, width = 10, output = "ages")
#' plot(ages)
#'
#' printed <- data.frame(
#'   length = c(10, 15, 20, 25),
#'   age_1 = c(8, 3, NA, NA), age_2 = c(1, 6, 5, NA), age_3 = c(NA, 1, 4, 6)
#' )
#' age_length_key(printed)
#' @export
age_length_key <- function(data, length = "length", age = "age", width = NULL, sample = NULL,
                           n = NULL, sample_n = NULL, counts = NULL,
                           labels = NULL, by = NULL, output = NULL, ...) {
  check_call(...)
  check_data(data)
  if (!is.null(labels)) labels <- check_choice(labels, c("lower", "midpoint"), "labels")
  output <- check_key_output(output, sample, sample_n)
  if (!is.null(width)) width <- check_number(width, "width", above = 0, below = 1e50)
  groups <- row_groups(data, by)
  counts <- counts %||% count_columns(data, length, age)
  read <- if (is.null(counts)) {
    read_aged_fish(data, length, age, n, width, groups)
  } else {
    read_printed_key(data, length, age, counts, n, width, labels, groups)
  }
  if (output != "ages" || !is.null(sample)) report_dropped(read$unaged, "a blank age")
  key <- key_cells(read$fish, read$classes)
  warn_years(key$age)

  measured <- if (!is.null(sample)) read_length_sample(sample, length, sample_n, groups$keys)
  result <- if (output == "ages") {
    ages <- apply_key(key, measured %||% read$fish, read$classes)
    keyed_table(groups$keys, ages$group, ages[-1], "fishcurves_age_composition")
  } else if (output == "table") {
    return(spread_key(key, groups$keys))
  } else {
    columns <- key[c("lower", "upper", "age", "n", "proportion", "length", "sd")]
    keyed_table(groups$keys, key$group, columns, "fishcurves_key")
  }
  remember_fish(result, read, measured, groups$keys)
}

check_key_output <- function(output, sample, sample_n) {
  output <- output %||% if (is.null(sample)) "key" else "ages"
  output <- check_choice(output, c("key", "ages", "table"), "output")
  if (!is.null(sample) && output != "ages") {
    stop_fishcurves("{.arg sample} is used only with {.code output = \"ages\"}.", "argument")
  }
  if (is.null(sample) && !is.null(sample_n)) {
    stop_fishcurves("{.arg sample_n} names a column of {.arg sample}: give both.", "argument")
  }
  output
}

# A row per occupied cell. `stratum` numbers the length classes across groups.
key_cells <- function(fish, classes) {
  fish <- fish[!is.na(fish$age), ]
  if (nrow(fish) == 0) {
    stop_fishcurves(
      c("No fish has both a length and an age.", i = "Check {.arg length} and {.arg age}."), "data"
    )
  }
  class <- length_class(fish$length, classes)
  stratum <- cell_codes(fish$group, class)
  cell <- cell_codes(stratum, fish$age)
  first <- cell_firsts(cell)
  moments <- cell_moments(fish$length, cell, fish$n)
  new_table(list(
    group = fish$group[first], stratum = stratum[first], class = class[first],
    lower = class_limit(class[first], classes), upper = class_limit(class[first] + 1, classes),
    age = fish$age[first], n = moments$n,
    proportion = moments$n / cell_sums(fish$n, stratum)[stratum[first]],
    length = moments$mean, sd = sqrt(moments$squares / pmax(moments$n - 1, 1))
  ))
}

spread_key <- function(key, keys) {
  first <- cell_firsts(key$stratum)
  counts <- spread_ages(key$n, key$stratum, key$age, length(first))
  keyed_table(keys, key$group[first], c(take_rows(key[c("lower", "upper")], first), counts))
}
