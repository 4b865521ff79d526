# Columns and summaries that the ageing functions share.

# Squares and products of values in this range neither overflow nor underflow.
measured_column <- function(data, name, arg, sign = "positive", ages = FALSE) {
  values <- as.double(numeric_column(data, name, arg, sign, ages))
  refuse_rows(
    values > 1e50 | (values > 0 & values < 1e-50), name, "is beyond 1e-50 to 1e50",
    "Correct it, or change its units."
  )
  values
}

counted_column <- function(data, name, arg) {
  values <- measured_column(data, name, arg, "non_negative")
  refuse_rows(values != round(values), name, "is not a whole number", "Correct it.")
  values
}

check_column_names <- function(columns, arg, least = 1) {
  if (!is.character(columns) || anyNA(columns) || anyDuplicated(columns) ||
        length(columns) < least) {
    stop_fishcurves(
      "{.arg {arg}} must be {least} or more different column names, in quotes.", "argument"
    )
  }
  columns
}

# Numbers the rows by their labels in one or more `columns`, in order of first appearance. Several
# columns are joined into one label, such as "2019-14".
label_rows <- function(data, columns, arg, remedy) {
  if (length(columns) > 1) check_column_names(columns, arg)
  parts <- lapply(if (length(columns) > 1) columns else list(columns), function(name) {
    labels <- pull_column(data, name, arg)
    if (!is.atomic(labels) || !is.null(dim(labels))) {
      stop_fishcurves("{.field {name}} cannot be {.arg {arg}}: use a column of labels.", "column")
    }
    refuse_rows(is.na(labels) | grepl("^\\s*$", labels, useBytes = TRUE), name, "is blank", remedy)
    labels
  })
  code <- Reduce(cross_codes, lapply(parts, function(labels) match(labels, unique(labels))))
  first <- which(!duplicated(code))
  labels <- lapply(parts, `[`, first)
  if (length(parts) > 1) labels <- list(make.unique(do.call(paste, c(labels, sep = "-"))))
  list(code = match(code, code[first]), labels = labels[[1]])
}

# A column per age, named like `age_3`, with each of `values` in its `row`.
spread_ages <- function(values, row, age, rows, ages = sort(unique(age)), empty = 0) {
  check_limit(as.double(rows) * length(ages), 1e6, "The number of cells in the table")
  columns <- lapply(ages, function(one) {
    replace(rep(empty, rows), row[age == one], values[age == one])
  })
  stats::setNames(columns, sprintf("age_%s", ages))
}

# Count, mean and sum of squares about the mean in each cell, for frequencies `weight`.
cell_moments <- function(values, cell, weight = rep(1, length(values))) {
  n <- cell_sums(weight, cell)
  # Measured from the cell's first value, equal values have exactly no spread.
  origin <- values[cell_firsts(cell)]
  mean <- origin + cell_sums(weight * (values - origin[cell]), cell) / n
  list(n = n, mean = mean, squares = cell_sums(weight * (values - mean[cell])^2, cell))
}

# Means with Student's t intervals; a cell of one has none.
cell_intervals <- function(values, cell, level, weight = rep(1, length(values))) {
  moments <- cell_moments(values, cell, weight)
  df <- ifelse(moments$n > 1, moments$n - 1, NA_real_)
  sd <- sqrt(moments$squares / df)
  error <- sd / sqrt(moments$n)
  reach <- stats::qt((1 + level) / 2, df) * error
  list(
    n = as.integer(moments$n), estimate = moments$mean, sd = sd, std.error = error,
    conf.low = moments$mean - reach, conf.high = moments$mean + reach
  )
}

reads_the_same <- function(one, other) identical(as.character(one), as.character(other))

# The user's columns followed by `added`. Where a name is taken, differing values are kept aside,
# unless the column is `needed` under its own name.
append_columns <- function(columns, added, needed = NULL) {
  refuse_taken_names(needed, names(added))
  columns <- as.list(columns)
  for (name in intersect(names(columns), names(added))) {
    if (reads_the_same(columns[[name]], added[[name]])) {
      columns[[name]] <- NULL
      next
    }
    aside <- utils::tail(make.unique(c(names(columns), paste0(name, "_original")), "_"), 1)
    names(columns)[names(columns) %in% name] <- aside
    inform_fishcurves(
      "The data's own {.field {name}} differs from the result's, and is kept as {.field {aside}}.",
      "renamed"
    )
  }
  c(columns, added)
}
