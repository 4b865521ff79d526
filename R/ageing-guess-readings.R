# Which columns are age readings, when the user has not said. A count, a label or a score taken for
# a reading gives a plausible but meaningless answer, so a doubtful table is refused.

guess_readings <- function(readings, by, n, id) {
  columns <- names(readings)[!names(readings) %in% c(by, n, id)]
  values <- lapply(columns, function(name) loose_numbers(pull_column(readings, name, "columns")))
  names(values) <- columns
  refuse_long_layout(columns, id)
  refuse_agreement_table(values)
  other <- describes_fish(columns) | vapply(values, is.null, NA)
  if (is.null(n)) {
    tallies <- tally_values(values[!other], .subset(readings, by))
    refuse_tally(c(columns[tally_headings(columns)], tallies))
  }
  named <- !other & headed_with(columns, "ages?|edad|read|reads|readers?|readings?|ager")
  if (sum(named) >= 2) {
    unsure <- !named & !other
    other[unsure] <- !vapply(values[unsure], resembles_reading, NA, values[named])
  }
  # A table that describes the fish may hold anything, so only its headings can be trusted.
  columns <- if (any(other)) named_readings(columns, named, other) else without_labels(values)
  if (length(columns) < 2) {
    stop_fishcurves(
      c(
        "{.arg readings} needs two or more readings.",
        i = "Give each reading its own column or, with a row per reading, give {.arg id},
             {.arg reader} and {.arg age}."
      ),
      "column"
    )
  }
  columns
}

describes_fish <- function(columns) {
  fish <- "^(id|fish|fish ?id|length|weight|radius|sex|year|month|date)$"
  scores <- headed_with(
    columns, "conf|confidence|cert|certainty|quality|qual|readability|score|edge|date"
  )
  words <- heading_words(columns)
  about <- grepl(paste0(
    " (structure|method|code|type)$|^(read|reading|age?ing) (year|month|day|time)$|",
    "^(n|no|number)( of)? (reads|readings|readers)$"
  ), words)
  # Beside "age 1", "reader 1" says who read it.
  who <- grepl("^(reader|ager) [0-9a-z]$", words) & sub("^[a-z]+", "age", words) %in% words
  grepl(fish, words) | (scores & !all(scores)) | (about & !all(about)) | (who & sum(who) > 1)
}

# Are `values` close to one of the `readings` in most fish, or do they rise with it on its scale?
resembles_reading <- function(values, readings) {
  any(vapply(readings, function(ages) {
    both <- is.finite(values + ages)
    means <- c(mean(values[both]), mean(ages[both]))
    isTRUE(mean(abs(values - ages)[both] <= 1 + ages[both] / 8) > 0.75) ||
      sum(both) > 2 && max(means) <= 2 * min(means) + 1 &&
        isTRUE(suppressWarnings(stats::cor(values[both], ages[both])) > 0.7)
  }, NA))
}

# A column's numbers, or NULL if it is mostly something else.
loose_numbers <- function(values) {
  if (NCOL(values) > 1 || is.list(values) || inherits(values, c("Date", "POSIXt"))) {
    return(NULL)
  }
  if (is.numeric(values)) {
    return(as.double(values))
  }
  text <- tidy_text(as.character(values))
  text[toupper(text) %in% missing_marks] <- NA
  numbers <- suppressWarnings(as.double(gsub("^age[-_ .]*| ?[+]$", "", tolower(text))))
  if (sum(!is.na(numbers)) >= sum(!is.na(text)) / 2) numbers
}

named_readings <- function(columns, named, other) {
  derived <- "true|known|final|agreed|consensus|mean|median|modal|id|diff"
  named <- named & !headed_with(columns, derived)
  if (sum(named) < 2) {
    stop_fishcurves(
      c(
        "Cannot tell which columns are age readings: {.field {columns[other]}} {?is/are} not.",
        i = "Name the readings with {.arg columns}. With a row per reading, give {.arg id},
             {.arg reader} and {.arg age}."
      ),
      "column"
    )
  }
  columns[named]
}

refuse_long_layout <- function(columns, id) {
  words <- heading_words(columns)
  reader <- columns[grepl("^(reader|ager|reading|read)( (id|name|no|number))?$", words)]
  age <- columns[words == "age"]
  if (length(reader) > 0 && length(age) == 1 && length(c(columns, id)) > 2) {
    stop_fishcurves(
      c(
        "{.arg readings} seems to have a row per reading.",
        i = "Give {.code reader = \"{reader[1]}\", age = \"{age}\"}, and the column that identifies
             the fish as {.arg id}. With a row per fish, name the readings with {.arg columns}."
      ),
      "column"
    )
  }
}

# One reader's ages down the side and the other's across the top.
refuse_agreement_table <- function(values) {
  across <- numbered_headings(names(values)[-1], "x|age")
  across <- across[!is.na(across)]
  side <- if (length(across) >= 3) values[[1]]
  if (length(side) >= 3 && is.na(numbered_headings(names(values)[1], "x|age")) &&
        !describes_fish(names(values))[1] && identical(side, across)) {
    stop_fishcurves(
      c(
        "{.arg readings} seems to be a table of counts, with one reader's ages down the side and
         another's across the top.",
        i = "Give a row for each pair of ages, and name its count in {.arg n}. If each row is a
             fish, name the readings with {.arg columns}."
      ),
      "column"
    )
  }
}

refuse_tally <- function(counts) {
  if (length(counts) > 0) {
    stop_fishcurves(
      c(
        "{.field {counts[1]}} looks like a count of fish, not an age reading.",
        i = "If it is one, give {.code n = \"{counts[1]}\"}. If not, name the readings with
             {.arg columns}."
      ),
      "column"
    )
  }
}

# A label differs for every fish and resembles no reading. It is headed like one, counts upwards, or
# is far above every other number.
without_labels <- function(values) {
  columns <- names(values)
  headed <- headed_with(columns, "id|tag|code|no|nr|number|sample|specimen|fish")
  labels <- vapply(seq_along(values), function(column) {
    own <- values[[column]]
    others <- unlist(values[-column], use.names = FALSE)
    above <- length(values) > 2 && isTRUE(min(own) > 2 * max(others, 0, na.rm = TRUE))
    !anyDuplicated(own) && (headed[column] || above || length(own) >= 6 && numbers_fish(own)) &&
      !resembles_reading(own, values[-column])
  }, NA)
  if (any(labels) && sum(!labels) >= 2) {
    warn_fishcurves(
      c(
        "Left out {.field {columns[labels]}}, which seem{?s/} to label the fish.",
        i = "Name the readings with {.arg columns}."
      ),
      "readings"
    )
  }
  columns[!labels]
}

# A count under any heading: the other columns agree and never repeat, and it does not follow them.
tally_values <- function(values, groups) {
  ages <- do.call(cbind, values)
  if (length(values) < 3 || nrow(ages) < 6 || !all(is.finite(ages))) {
    return(NULL)
  }
  correlation <- suppressWarnings(stats::cor(ages, method = "spearman"))
  Filter(f = function(name) {
    rest <- names(values) != name
    isTRUE(min(correlation[rest, rest]) > 0.7 && max(correlation[name, rest]) < 0.5) &&
      !anyDuplicated(new_table(c(values[rest], groups)))
  }, names(values))
}

warn_unlike_readings <- function(ages) {
  means <- colMeans(ages, na.rm = TRUE)
  means <- means[!is.na(means)]
  if (length(means) > 1 && max(means) > 2 * min(means) + 1) {
    warn_fishcurves(
      c(
        "{.field {names(which.max(means))}} averages over twice {.field {names(which.min(means))}},
         so one of them may not be an age reading.",
        i = "Name the readings with {.arg columns}."
      ),
      "readings"
    )
  }
}
