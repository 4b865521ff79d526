#' Precision of repeated age readings
#'
#' How closely two or more readings of the same fish agree: percent agreement, Chang's
#' coefficient of variation and the average percent error.
#'
#' For one fish, the CV is `100 sd / mean` of its readings (Chang 1982), and the percent error is
#' 100 times their mean absolute deviation over their mean (Beamish and Fournier 1981). Both are
#' averaged over fish. A fish always read as age 0 scores 0 on both.
#'
#' Each fish is judged on the readings that it has, so a third reading made only to settle
#' disagreements is fine. A fish with fewer than two readings is left out, with a message: it never
#' counts as an agreement.
#'
#' @param readings A data frame with one row per fish and one column per reading.
#' @param columns Names of the columns that hold readings. By default, all but the `by` columns.
#' @param by Names of columns that split the fish into groups.
#' @param output `"overall"` for a row per group, or `"ages"` for a row per group and age. A fish's
#'   age is the median of its readings, with halves rounded up. To use an agreed age instead, name
#'   its column in `by`.
#' @returns A data frame with the `by` columns, `age` (for `output = "ages"`) and:
#'
#'   * `n`: fish with two or more readings; `n_partial`: those of them that lack some reading.
#'   * `agreement`: percentage of fish whose readings are all equal.
#'   * `within_one`: percentage of fish whose readings span one year or less.
#'   * `cv`, `ape`: mean coefficient of variation and average percent error, as percentages.
#'
#'   `plot()` draws agreement, CV and APE by age or by group.
#' @family ageing
#' @examples
#' readings <- sailfish_spines[c("reading_1", "reading_2", "reading_3")]
#' ageing_precision(readings)
#' plot(ageing_precision(readings, output = "ages"))
#' @export
ageing_precision <- function(readings, columns = NULL, by = NULL, output = c("overall", "ages")) {
  output <- check_choice(output, c("overall", "ages"), "output")
  read <- read_readings(readings, columns, by)
  grouped <- !is.na(read$groups$id)
  repeated <- rowSums(!is.na(read$ages)) >= 2
  used <- which(grouped & repeated)
  if (length(used) == 0) {
    stop_fishcurves(
      c("No fish has two readings.", i = "Put the readings of one fish side by side in one row."),
      "data"
    )
  }
  report_dropped(which(grouped & !repeated), "fewer than two readings")

  fish <- precision_by_fish(read$ages[used, , drop = FALSE])
  group <- read$groups$id[used]
  cell <- if (output == "ages") cell_codes(group, fish$age) else cell_codes(group)
  first <- cell_firsts(cell)
  n <- tabulate(cell)
  percentages <- lapply(
    fish[c("agreement", "within_one", "cv", "ape")],
    function(values) 100 * cell_sums(values, cell) / n
  )
  counts <- list(n = n, n_partial = as.integer(cell_sums(fish$partial, cell)))
  keyed_table(
    read$groups$keys, group[first],
    c(if (output == "ages") list(age = fish$age[first]), counts, percentages),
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
  relative <- (ages - mean) / mean
  relative[span == 0, ] <- 0
  list(
    age = floor(median + 0.5), partial = count < ncol(ages),
    agreement = span == 0, within_one = span <= 1 + 1e-9,
    cv = sqrt(rowSums(relative^2, na.rm = TRUE) / (count - 1)),
    ape = rowSums(abs(relative), na.rm = TRUE) / count
  )
}

#' @export
autoplot.fishcurves_precision <- function(object, ...) {
  check_no_dots(...)
  measures <- c(agreement = "Agreement", cv = "CV", ape = "APE")
  by_age <- "age" %in% setdiff(names(object), attr(object, "by", exact = TRUE))
  cells <- ageing_plot_data(object, c(if (by_age) "age", "n", names(measures)))
  points <- take_rows(cells, rep(seq_len(nrow(cells)), 3))
  points$measure <- factor(rep(measures, each = nrow(cells)), measures)
  points$percent <- unlist(cells[names(measures)], use.names = FALSE)
  groups <- nlevels(cells$panel)

  ggplot2::ggplot(points, ggplot2::aes(
    .data[[if (by_age) "age" else "panel"]], .data$percent, colour = .data$panel
  )) +
    ggplot2::geom_point(ggplot2::aes(size = .data$n), alpha = 0.8) +
    ggplot2::facet_grid(measure ~ ., scales = "free_y") +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(0.12)) +
    ggplot2::scale_size(
      name = "Fish", range = c(1, 3.5), limits = c(0, NA), breaks = unique(range(cells$n))
    ) +
    scale_fishcurves(groups) +
    list(
      if (by_age) ggplot2::scale_x_continuous(breaks = whole_breaks),
      if (!by_age || groups == 1) ggplot2::guides(colour = "none")
    ) +
    ggplot2::labs(x = if (by_age) "Age (median reading)" else "Group", y = "Percent") +
    theme_fishcurves()
}

#' @export
plot.fishcurves_precision <- function(x, ...) autoplot(x, ...)
