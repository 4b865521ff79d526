# The columns of a fit to tags. Its rows are the user's, and then any aged fish: those have their
# age as x, and no `liberty`.

# No tagged fish has been at liberty this long, nor have half of those of any study that long.
longest_liberty <- c(one = 70, median = 20)

is_aged <- function(engine, rows) rows > nrow(engine$source)

# The rows of the tags that were used, in any of `groups`.
tag_rows <- function(engine, groups = seq_len(engine$data$groups)) {
  rows <- rows_in(engine$data, groups)
  rows[!is_aged(engine, rows)]
}

# "rows 3 and 8, and row 2 of ages".
name_tag_rows <- function(engine, rows) {
  aged <- is_aged(engine, rows)
  paste(collapse = ", and ", c(
    if (!all(aged)) name_rows(rows[!aged]),
    if (any(aged)) paste(name_rows(rows[aged] - nrow(engine$source)), "of ages")
  ))
}

check_tag_sides <- function(engine) {
  own <- c("method", "K", "K_se", yearly_terms, "curve", "age")
  refuse_taken_names(c(names(engine$keys), engine$sides$x$label), c(own, "years"))
  for (side in c("x", "y")) {
    own <- engine$sides[[side]]
    if (any(all.names(own$expression) %in% c("log", "log2", "log10", "log1p"))) {
      stop_fishcurves(
        c(
          "The curves describe lengths, and {.code {own$label}} is a logarithm.",
          i = "Give the lengths themselves. The term {.field nu} lets larger increments vary more."
        ),
        "argument"
      )
    }
    check_values(engine$data[[side]], own$label, "positive")
  }
}

add_liberty <- function(engine, time) {
  if (missing(time) || !is.character(time) || !length(time) %in% 1:2 || anyDuplicated(time)) {
    stop_fishcurves(
      c(
        "{.arg time} must name one column of years at liberty, or two columns of dates.",
        i = "Give it as {.code time = \"years\"} or
             {.code time = c(\"released\", \"recaptured\")}.",
        i = "The columns are {.field {names(engine$source)}}."
      ),
      "argument"
    )
  }
  times <- read_liberty(engine$source, time, "time")
  used <- rows_used(engine$data)
  check_liberty(replace(times$years, !used, NA), time, times$calendar)
  lacking <- paste("a missing", paste(time, collapse = " or "))
  report_dropped(which(used & is.na(times$years)), lacking)
  engine$data$x[is.na(times$years)] <- NA
  if (!any(rows_used(engine$data))) {
    stop_fishcurves(
      c("No row has two lengths and a time.", i = "Check that the right columns were named."),
      "data"
    )
  }
  engine$data$liberty <- times$years
  engine$data$year <- times$date
  engine$tagging <- list(time = time)
  engine
}

# The `years` between the columns `time`, the `date` of their start as a decimal year, and whether
# a `calendar` gave them.
read_liberty <- function(data, time, arg) {
  columns <- lapply(time, pull_column, data = data, arg = arg)
  if (length(time) == 1) {
    own <- columns[[1]]
    return(list(years = read_years(own, time), calendar = inherits(own, "difftime")))
  }
  dates <- read_dates(columns, time)
  if (is.numeric(dates[[1]])) {
    return(list(years = dates[[2]] - dates[[1]], date = as.double(dates[[1]]), calendar = FALSE))
  }
  list(
    years = as.double(dates[[2]] - dates[[1]], units = "days") / days_in_year,
    date = decimal_years(dates[[1]]), calendar = TRUE
  )
}

check_liberty <- function(years, time, dated) {
  label <- time[length(time)]
  if (length(time) == 2) {
    swapped <- mean(years[years != 0] < 0, na.rm = TRUE) > 0.5
    refuse_rows(
      years < 0, label, paste("is before", time[1]),
      if (isTRUE(swapped)) "The columns seem to be swapped: name the date of release first." else
        "A fish cannot be caught again before its release. Correct the dates, or set one to NA."
    )
  }
  refuse_rows(
    years < 0, label, "is negative",
    "A fish cannot be caught again before its release. Correct the time, or set it to NA."
  )
  usual <- stats::median(years[years > 0], na.rm = TRUE)
  if (!dated && isTRUE(usual > longest_liberty[["median"]])) {
    refuse_rows(
      years > longest_liberty[["median"]], label,
      paste("puts the fish at liberty for over", longest_liberty[["median"]], "years"),
      if (length(time) == 2) {
        "Dates that are numbers must be decimal years, as in 2019.5. Convert others with as.Date()."
      } else {
        "Those look like days, and time must be in years. Divide days by 365.25, or months by 12."
      }
    )
  }
  refuse_rows(
    years > longest_liberty[["one"]], label,
    paste("puts the fish at liberty for over", longest_liberty[["one"]], "years"),
    if (dated) "Look for a mistyped year." else
      "Time must be in years. If those are days, divide them by 365.25; if codes, set them to NA."
  )
}

add_aged_fish <- function(engine, ages) {
  if (is.null(ages)) {
    return(engine)
  }
  check_data(ages, "ages")
  data <- engine$data
  check_limit(data$rows + nrow(ages), limits$rows, "The number of rows")
  age <- check_values(as_numbers(pull_column(ages, "age", "ages"), "age", TRUE), "age")
  size <- numeric_column(ages, "length", "ages", "positive")
  report_dropped(which(is.na(age + size)), "a missing age or length in `ages`")
  if (length(engine$keys) > 0) {
    keys <- lapply(names(engine$keys), pull_column, data = ages, arg = "ages")
    group <- match_groups(keys, engine$keys)
    report_dropped(which(is.na(group) & !is.na(age + size)), "a group in `ages` that has no tags")
    data$group <- c(data$group, group)
  }
  none <- rep(NA_real_, nrow(ages))
  added <- list(x = age, y = size, liberty = none, year = none)
  for (name in intersect(names(added), names(data))) data[[name]] <- c(data[[name]], added[[name]])
  data$rows <- data$rows + nrow(ages)
  engine$data <- data
  engine$extent <- lapply(data[c("x", "y")], column_extent)
  engine
}

is_multiple <- function(sizes, step, within) abs(sizes / step - round(sizes / step)) < within

# The coarsest unit that `sizes` are multiples of; 0 if they were not rounded.
length_unit <- function(sizes, least_steps = 25) {
  steps <- as.vector(outer(c(5, 2.5, 2, 1), 10^(floor(log10(max(sizes))) - 1:5)))
  steps <- steps[which(steps < max(sizes) / least_steps)]
  sizes <- utils::head(sizes, 1e4)
  Find(function(step) mean(is_multiple(sizes, step, 1e-6)) >= 0.99, steps, nomatch = 0)
}

# Lengths that were converted from inches are taken to be good to a tenth of one.
recording_unit <- function(engine, unit) {
  if (!is.null(unit)) {
    return(check_number(unit, "unit", above = 0, below = max(engine$data$y, na.rm = TRUE)))
  }
  rows <- utils::head(tag_rows(engine), 5000)
  sizes <- c(engine$data$x[rows], engine$data$y[rows])
  unit <- length_unit(sizes)
  for (inch in c(25.4, 2.54)) {
    converted <- is_multiple(sizes, inch / 10, 0.025) | is_multiple(sizes, inch / 8, 0.02)
    possible <- unit < inch / 100 && max(sizes) > 6 * inch
    if (possible && mean(converted) > 0.5) unit <- signif(inch / 10, 2)
  }
  unit
}

check_fish_column <- function(engine, id) {
  codes <- group_codes(pull_column(engine$source, id, "id"), id)
  blank <- seq_along(codes) %in% tag_rows(engine) & is.na(codes)
  refuse_rows(blank, id, "is blank", "Give every fish a label.")
  id
}

# The column that names the fish of a fit to tags, if any was caught more than once.
repeated_fish_column <- function(engine) {
  id <- engine[["tagging"]][["id"]]
  if (!is.null(id) && anyDuplicated(engine$source[[id]][tag_rows(engine)]) > 0) id
}

# The `columns` of the data at `rows`, with those of aged fish under their own names.
with_aged_columns <- function(columns, engine, rows) {
  aged <- is_aged(engine, rows)
  if (has_ages(engine)) {
    labels <- c(age = engine$sides$x$label, length = engine$sides$y$label)
    values <- lapply(columns[labels], function(own) own[aged])
    for (label in labels) columns[[label]][aged] <- NA
    for (i in 1:2) {
      name <- names(labels)[i]
      own <- if (is.numeric(columns[[name]])) columns[[name]] else rep(NA_real_, length(rows))
      columns[[name]] <- replace(own, aged, values[[i]])
    }
  }
  columns
}
