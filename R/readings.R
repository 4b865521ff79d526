# Repeated age readings: one row per fish, one column per reading.

# `ages` is a matrix with a column per reading; `groups` is as from row_groups().
read_readings <- function(readings, columns, by) {
  if (!missing(readings) && is.matrix(readings)) readings <- as.data.frame(readings)
  check_data(readings, "readings")
  groups <- row_groups(readings, by)
  guessed <- is.null(columns)
  columns <- if (guessed) reading_columns(readings, by) else columns
  check_column_names(columns, "columns", least = 2)
  ages <- lapply(columns, function(name) {
    measured_column(readings, name, "columns", "non_negative", ages = TRUE)
  })
  ages <- matrix(unlist(ages), nrow(readings), dimnames = list(NULL, columns))
  if (guessed) warn_unlike_readings(ages)
  list(ages = ages, groups = groups)
}

reading_columns <- function(readings, by) {
  columns <- names(readings)[!names(readings) %in% by]
  if (length(columns) < 2) {
    stop_fishcurves(
      c("{.arg readings} needs two or more readings.", i = "Give each reading its own column."),
      "column"
    )
  }
  pattern <- "^(id|fish|fish.?id|length|weight|radius|sex|year|month|date)$"
  others <- columns[grepl(pattern, columns, ignore.case = TRUE, useBytes = TRUE)]
  if (length(others) > 0) {
    stop_fishcurves(
      c(
        "{.field {others}} would be taken as {?an age reading/age readings}.",
        i = "Name the readings with {.arg columns}."
      ),
      "column"
    )
  }
  columns
}

# A tag number or a length among the readings would give a plausible but meaningless answer.
warn_unlike_readings <- function(ages) {
  means <- colMeans(ages, na.rm = TRUE)
  means <- means[!is.na(means)]
  if (length(means) > 1 && max(means) > 2 * min(means) + 1) {
    warn_fishcurves(
      c(
        "Every column is taken as a reading, but {.field {names(which.max(means))}} averages over
         twice {.field {names(which.min(means))}}.",
        i = "Name the readings with {.arg columns}."
      ),
      "readings"
    )
  }
}
