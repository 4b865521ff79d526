#' Marginal increment analysis
#'
#' Shows when in the year rings form. If one ring forms each year, the growth beyond the last ring
#' climbs through the year and falls once, as the new ring appears.
#'
#' The marginal increment ratio is `(Rc - Rn) / (Rn - Rn-1)`: the growth beyond the last ring over
#' the width of the last complete increment. A fish needs its last two rings to have one. Months
#' are compared by one-way analysis of variance. A small p-value shows that months differ; it is
#' the plot that shows whether there is a single cycle. Young and old fish can form their rings in
#' different months, so split them with `by` where the sample allows.
#'
#' @inheritParams back_calculate
#' @inheritSection back_calculate Ring measurements
#' @param data A data frame of ring measurements.
#' @param month Name of the column with the month of capture: numbers from 1 to 12, English month
#'   names or their first three letters, or dates (as text, in the form `2008-10-31`).
#' @param radius Name of the column with the total radius at capture.
#' @param by Names of columns that split the fish into groups.
#' @param output `"months"` for the monthly means, `"fish"` for each fish's ratio, or `"test"` for
#'   the test between months.
#' @param level Confidence level of the intervals.
#' @param ... Must be empty.
#' @returns A data frame:
#'
#'   * for `"months"`, the `by` columns, `month`, `n`, and the mean ratio (`estimate`) with its
#'     `sd`, `std.error`, `conf.low` and `conf.high` (Student's t). `plot()` draws it;
#'   * for `"fish"`, the fish's label, the data's other columns about it, `month`, `ratio` and a
#'     `note` that explains any `NA`;
#'   * for `"test"`, the `by` columns, `n`, the F `statistic`, `df`, `df.residual` and `p.value`.
#'     The statistic is `NA` with a single month, or with no variation within months.
#' @family ageing
#' @examples
#' months <- marginal_increment(sailfish_spines)
#' months
#' plot(months)
#' marginal_increment(sailfish_spines, output = "test")
#' @export
marginal_increment <- function(data, month = "month", radius = "radius", rings = NULL, id = NULL,
                               ring_number = NULL, increments = FALSE, by = NULL,
                               output = c("months", "fish", "test"), level = 0.95, ...) {
  check_call(...)
  output <- check_choice(output, c("months", "fish", "test"), "output")
  level <- check_level(level)
  spines <- read_rings(data, rings, id, ring_number, increments, radius %||% NA)
  groups <- fish_groups(data, by, spines)
  months <- fish_values(month_column(data, month), spines, month)
  fish <- marginal_ratios(spines)
  if (output == "fish") {
    report_fish_notes(spines, fish$note, "No ratio")
    carried <- fish_columns(data, spines, c(if (month == "month") month, ring_note(data)))
    return(new_table(append_columns(carried, c(list(month = months), fish), spines$id)))
  }

  note <- add_fish_note(fish$note, is.na(months + groups$id), "a blank month or group")
  report_fish_notes(spines, note, "No ratio")
  used <- which(note == "")
  if (length(used) == 0) {
    stop_fishcurves(
      c(
        "No fish has a month, a radius and its last two rings.",
        i = "See what each fish lacks with {.code output = \"fish\"}."
      ),
      "data"
    )
  }
  cell <- cell_codes(groups$id[used], months[used])
  first <- used[cell_firsts(cell)]
  means <- c(list(month = months[first]), cell_intervals(fish$ratio[used], cell, level))
  group <- groups$id[first]
  if (output == "test") {
    return(keyed_table(groups$keys, unique(group), test_months(means, cell_codes(group))))
  }
  keyed_table(groups$keys, group, means, "fishcurves_marginal_increment")
}

# The note from restore_rings() is about the first rings, which have no bearing on the margin.
ring_note <- function(data) if ("rings_lost" %in% names(data)) "note"

month_column <- function(data, name) {
  values <- pull_column(data, name, "month")
  if (inherits(values, c("Date", "POSIXt"))) {
    return(as.POSIXlt(values)$mon + 1L)
  }
  if (is.character(values) || is.factor(values)) {
    values <- tolower(tidy_text(as.character(values)))
    named <- (match(values, tolower(c(month.name, month.abb))) - 1) %% 12 + 1
    values <- sub("^[0-9]{4}-([0-9]{2})-[0-9]{2}( .*)?$", "\\1", values)
    values[!is.na(named)] <- named[!is.na(named)]
  }
  months <- as_numbers(values, name)
  refuse_rows(
    !is.na(months) & !months %in% 1:12, name, "is not a month",
    "Use numbers from 1 to 12, month names or dates."
  )
  as.integer(months)
}

marginal_ratios <- function(spines) {
  marks <- spines$rings
  width <- marks$radius - previous_ring(marks$radius, marks$fish)
  width[which(marks$ring != previous_ring(marks$ring, marks$fish) + 1)] <- NA
  last <- outermost_ring(spines)
  note <- add_fish_note(spines$note, is.na(width[last]), "no ring just before the last")
  list(
    ratio = pmax(spines$radius - marks$radius[last], 0) / width[last],
    note = add_fish_note(note, is.na(spines$radius), "a blank radius")
  )
}

# One-way analysis of variance in each group, from the months' counts, means and deviations.
test_months <- function(means, group) {
  between <- cell_moments(means$estimate, group, means$n)
  within <- cell_sums(ifelse(means$n > 1, (means$n - 1) * means$sd^2, 0), group)
  df <- tabulate(group) - 1L
  residual <- as.integer(between$n) - df - 1L
  # Ratios that differ only by rounding error have no variation to test against.
  testable <- df > 0 & within > 1e-20 * between$n * between$mean^2
  statistic <- ifelse(testable, (between$squares / df) / (within / residual), NA_real_)
  list(
    n = as.integer(between$n), statistic = statistic, df = df, df.residual = residual,
    p.value = stats::pf(statistic, df, residual, lower.tail = FALSE)
  )
}
