#' Bias between age readings
#'
#' Tests whether one reading runs higher or lower than another, and draws the age-bias plot. The
#' first of `columns` is the reference, and each of the others is compared with it.
#'
#' Without bias, the table of one reading against the other is symmetric about its diagonal. Each
#' test sums `(above - below)^2 / (above + below)` over mirrored sets of cells, and refers the sum
#' to chi-square with a degree of freedom for each set that holds any fish:
#'
#' | `test` | Sets | Best at finding |
#' | --- | --- | --- |
#' | `mcnemar` | all disagreements together | a steady shift |
#' | `evans_hoenig` | one per size of disagreement | a shift by some number of years |
#' | `bowker` | one per pair of ages | bias that changes direction with age |
#'
#' There is no continuity correction, and the p-values are rough when few fish disagree. Readings
#' that always agree give a statistic of 0 on 0 degrees of freedom, and a p-value of 1. A fish
#' that lacks either reading is left out of that comparison, with a message.
#'
#' @inheritParams ageing_precision
#' @inheritSection ageing_precision Layouts
#' @param output `"tests"` for the symmetry tests, `"ages"` for the numbers behind the plot, or
#'   `"table"` for the age-agreement table.
#' @param level Confidence level of the intervals.
#' @param ... Must be empty.
#' @returns A data frame with the `by` columns, `reference` and `reading` (the columns compared)
#'   and:
#'
#'   * for `"tests"`: `test`, `n` (fish with both readings), `n_higher` and `n_lower` (fish read
#'     above and below the reference), `statistic`, `df` and `p.value`;
#'   * for `"ages"`: the reference `age`, `n`, and the mean of the other reading (`estimate`) with
#'     its `sd`, `std.error`, `conf.low` and `conf.high` (Student's t);
#'   * for `"table"`: the reference `age`, and the numbers of those fish that the other reading put
#'     at `age_1`, `age_2`, ... Fish on the diagonal agree.
#'
#'   `plot()` of the first two draws those means against the line of agreement, with the number of
#'   fish at each age, and an interval where there are three or more.
#' @family ageing
#' @examples
#' bias <- ageing_bias(sailfish_spines, c("reading_1", "reading_2"))
#' bias
#' plot(bias)
#' ageing_bias(sailfish_spines, c("reading_1", "reading_2"), output = "table")
#' @export
ageing_bias <- function(readings, columns = NULL, by = NULL, output = c("tests", "ages", "table"),
                        level = 0.95, n = NULL, id = NULL, reader = NULL, age = NULL, ...) {
  check_call(...)
  output <- check_choice(output, c("tests", "ages", "table"), "output")
  level <- check_level(level)
  read <- read_readings(readings, columns, by, n, id, reader, age)
  pairs <- reading_pairs(read)
  describe <- function(rows, columns, class = "fishcurves_bias") {
    compared <- list(
      reference = rep(colnames(read$ages)[1], length(rows)),
      reading = colnames(read$ages)[pairs$column[rows]]
    )
    keyed_table(read$keys, pairs$group[rows], c(compared, columns), class)
  }

  comparison <- cell_codes(pairs$group, pairs$column)
  if (output == "table") {
    table <- agreement_table(pairs, comparison)
    return(describe(rep(cell_firsts(comparison), each = length(table) - 1), table, NULL))
  }
  cell <- cell_codes(comparison, pairs$reference)
  first <- cell_firsts(cell)
  ages <- describe(
    first, c(list(age = pairs$reference[first]), cell_intervals(pairs$other, cell, level, pairs$n))
  )
  if (output == "ages") {
    return(ages)
  }
  tests <- lapply(split(pairs, comparison), symmetry_tests)
  structure(describe(rep(cell_firsts(comparison), each = 3), stack_tables(tests)), ages = ages)
}

# A row for each fish and reading that can be set against the reference.
reading_pairs <- function(read) {
  ages <- read$ages
  names <- colnames(ages)
  pairs <- stack_tables(lapply(seq_along(names)[-1], function(column) {
    both <- !is.na(ages[, 1]) & !is.na(ages[, column])
    read$report(which(!both & !is.na(read$group)), paste("a blank", names[1], "or", names[column]))
    rows <- which(both & !is.na(read$group))
    list(
      group = read$group[rows], column = rep(column, length(rows)), n = read$n[rows],
      reference = unname(ages[rows, 1]), other = unname(ages[rows, column])
    )
  }))
  if (nrow(pairs) == 0) {
    stop_fishcurves(
      c("No fish has both {.field {names[1]}} and another reading.", i = pairing_remedy), "data"
    )
  }
  pairs
}

# A square table for each comparison, over every age that either reading gave.
agreement_table <- function(pairs, comparison) {
  ages <- sort(unique(c(pairs$reference, pairs$other)))
  row <- (comparison - 1) * length(ages) + match(pairs$reference, ages)
  cell <- cell_codes(row, pairs$other)
  first <- cell_firsts(cell)
  counts <- spread_ages(
    cell_sums(pairs$n, cell), row[first], pairs$other[first], max(comparison) * length(ages), ages
  )
  c(list(age = rep(ages, max(comparison))), counts)
}

# Only occupied cells are visited, so the cost does not depend on how large an age is.
symmetry_tests <- function(pairs) {
  differ <- pairs[pairs$reference != pairs$other, ]
  higher <- differ$other > differ$reference
  younger <- pmin(differ$reference, differ$other)
  older <- pmax(differ$reference, differ$other)
  sets <- list(
    mcnemar = rep(1L, length(higher)),
    evans_hoenig = cell_codes(round(older - younger, 8)),
    bowker = cell_codes(younger, older)
  )
  df <- vapply(sets, function(set) max(set, 0), 0)
  statistic <- vapply(sets, function(set) {
    sum(cell_sums(differ$n * (2 * higher - 1), set)^2 / cell_sums(differ$n, set))
  }, 0)
  count <- function(n) rep(as.integer(sum(n)), 3)
  list(
    test = names(sets), n = count(pairs$n),
    n_higher = count(differ$n[higher]), n_lower = count(differ$n[!higher]),
    statistic = statistic, df = as.integer(df),
    p.value = ifelse(df == 0, 1, stats::pchisq(statistic, df, lower.tail = FALSE))
  )
}
