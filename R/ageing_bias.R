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
#' @param output `"tests"` for the symmetry tests, or `"ages"` for the numbers behind the plot.
#' @param level Confidence level of the intervals.
#' @returns A data frame with the `by` columns, `reference` and `reading` (the columns compared)
#'   and:
#'
#'   * for `"tests"`: `test`, `n` (fish with both readings), `n_higher` and `n_lower` (fish read
#'     above and below the reference), `statistic`, `df` and `p.value`;
#'   * for `"ages"`: the reference `age`, `n`, and the mean of the other reading (`estimate`) with
#'     its `sd`, `std.error`, `conf.low` and `conf.high` (Student's t).
#'
#'   `plot()` of either draws those means and intervals against the line of agreement.
#' @family ageing
#' @examples
#' bias <- ageing_bias(sailfish_spines, c("reading_1", "reading_2"))
#' bias
#' plot(bias)
#' @export
ageing_bias <- function(readings, columns = NULL, by = NULL, output = c("tests", "ages"),
                        level = 0.95) {
  output <- check_choice(output, c("tests", "ages"), "output")
  level <- check_level(level)
  read <- read_readings(readings, columns, by)
  pairs <- reading_pairs(read$ages, read$groups$id)
  describe <- function(rows, columns) {
    compared <- list(
      reference = rep(colnames(read$ages)[1], length(rows)),
      reading = colnames(read$ages)[pairs$column[rows]]
    )
    keyed_table(read$groups$keys, pairs$group[rows], c(compared, columns), "fishcurves_bias")
  }

  comparison <- cell_codes(pairs$group, pairs$column)
  cell <- cell_codes(comparison, pairs$reference)
  first <- cell_firsts(cell)
  ages <- describe(
    first, c(list(age = pairs$reference[first]), cell_intervals(pairs$other, cell, level))
  )
  if (output == "ages") {
    return(ages)
  }
  tests <- Map(symmetry_tests, split(pairs$reference, comparison), split(pairs$other, comparison))
  structure(describe(rep(cell_firsts(comparison), each = 3), stack_tables(tests)), ages = ages)
}

# A row for each fish and reading that can be set against the reference.
reading_pairs <- function(ages, group) {
  names <- colnames(ages)
  pairs <- stack_tables(lapply(seq_along(names)[-1], function(column) {
    both <- !is.na(ages[, 1]) & !is.na(ages[, column])
    report_dropped(which(!both & !is.na(group)), paste("a blank", names[1], "or", names[column]))
    rows <- which(both & !is.na(group))
    list(
      group = group[rows], column = rep(column, length(rows)),
      reference = unname(ages[rows, 1]), other = unname(ages[rows, column])
    )
  }))
  if (nrow(pairs) == 0) {
    stop_fishcurves(
      c(
        "No fish has both {.field {names[1]}} and another reading.",
        i = "Put the readings of one fish side by side in one row."
      ),
      "data"
    )
  }
  pairs
}

# Only occupied cells are visited, so the cost does not depend on how large an age is.
symmetry_tests <- function(reference, other) {
  differ <- reference != other
  higher <- (other > reference)[differ]
  younger <- pmin(reference, other)[differ]
  older <- pmax(reference, other)[differ]
  sets <- list(
    mcnemar = rep(1L, length(higher)),
    evans_hoenig = cell_codes(round(older - younger, 8)),
    bowker = cell_codes(younger, older)
  )
  df <- vapply(sets, function(set) max(set, 0), 0)
  statistic <- vapply(sets, function(set) {
    if (length(set) == 0) 0 else sum(cell_sums(2 * higher - 1, set)^2 / tabulate(set))
  }, 0)
  list(
    test = names(sets), n = rep(length(reference), 3),
    n_higher = rep(sum(higher), 3), n_lower = rep(sum(!higher), 3),
    statistic = statistic, df = as.integer(df),
    p.value = ifelse(df == 0, 1, stats::pchisq(statistic, df, lower.tail = FALSE))
  )
}

#' @export
autoplot.fishcurves_bias <- function(object, ...) {
  check_no_dots(...)
  shown <- ageing_plot_data(object, c("reference", "reading"))
  means <- ageing_plot_data(
    attr(object, "ages", exact = TRUE) %||% object,
    c("reading", "age", "n", "estimate", "conf.low", "conf.high")
  )
  means <- means[paste(means$panel, means$reading) %in% paste(shown$panel, shown$reading), ]
  readings <- unique(means$reading)
  means$reading <- factor(means$reading, readings)
  # Readings sit side by side at each age; intervals of two or three fish may run off the panel.
  means$position <- means$age +
    0.4 * (as.integer(means$reading) - (length(readings) + 1) / 2) / length(readings)
  limits <- range(means$age, means$estimate) + c(-0.5, 0.5)

  ggplot2::ggplot(means, ggplot2::aes(.data$position, .data$estimate, colour = .data$reading)) +
    ggplot2::geom_abline(colour = "grey50", linetype = "dashed") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high), na.rm = TRUE
    ) +
    ggplot2::geom_point(size = 1.3) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(breaks = whole_breaks) +
    ggplot2::coord_cartesian(xlim = limits, ylim = limits) +
    scale_fishcurves(length(readings)) +
    ageing_panels(means$panel) +
    ggplot2::labs(
      x = paste("Age by", shown$reference[1]), y = "Mean age by the other reading",
      caption = "Bars: confidence intervals. Dashed line: agreement."
    ) +
    theme_fishcurves()
}

#' @export
plot.fishcurves_bias <- function(x, ...) autoplot(x, ...)
