# Repeated age readings, with a row per fish, per tally or per reading, read into one form.

# `ages` is a matrix with a row per fish (or tally of `n` fish) and a column per reading. `group` is
# NA for a row that is not to be used. `report(rows, reason)` tells of rows that are left out.
read_readings <- function(readings, columns, by, n, id, reader, age) {
  if (!missing(readings) && is.matrix(readings)) readings <- as.data.frame(readings)
  check_data(readings, "readings")
  groups <- row_groups(readings, by)
  counts <- rep(1, nrow(readings))
  if (!is.null(n)) {
    counts <- counted_column(readings, n, "n")
    report_dropped(which(is.na(counts) & !is.na(groups$id)), paste("a blank", n))
    check_limit(sum(counts, na.rm = TRUE), .Machine$integer.max, "The number of fish")
  }
  group <- replace(groups$id, is.na(counts) | counts == 0, NA)
  read <- if (is.null(c(reader, age))) {
    ages <- wide_readings(readings, columns, by, n, id)
    list(ages = ages, group = group, n = counts, report = report_dropped)
  } else {
    long_readings(readings, columns, group, counts, n, id, reader, age %||% "age")
  }
  warn_years(read$ages)
  c(read, list(keys = groups$keys))
}

pairing_remedy <- "Put the readings of one fish side by side in one row or, with a row per reading,
  check {.arg id} and {.arg reader}."

reading_column <- function(readings, name, arg) {
  measured_column(readings, name, arg, "non_negative", ages = TRUE)
}

wide_readings <- function(readings, columns, by, n, id) {
  for (name in id) pull_column(readings, name, "id")
  guessed <- is.null(columns)
  if (guessed) columns <- guess_readings(readings, by, n, id)
  check_column_names(columns, "columns", least = 2)
  if (any(columns %in% c(n, id))) {
    stop_fishcurves(
      c(
        "{.field {intersect(columns, c(n, id))}} cannot be both a reading and a count or label.",
        i = "Leave it out of {.arg columns}."
      ),
      "argument"
    )
  }
  ages <- lapply(columns, reading_column, readings = readings, arg = "columns")
  ages <- matrix(unlist(ages), nrow(readings), dimnames = list(NULL, columns))
  warn_age_codes(ages)
  if (guessed) {
    inform_fishcurves(
      "Took {.field {columns}} as the readings. To choose others, give {.arg columns}.", "columns"
    )
    warn_unlike_readings(ages)
  } else if (is.null(n)) {
    warn_tally(readings, c(by, columns), "Give {.code n = \"{counts}\"} if so.")
  }
  ages
}

# A fish may appear in several groups, as when `by` is the structure that was read.
long_readings <- function(readings, columns, group, counts, n, id, reader, age) {
  if (is.null(id)) {
    stop_fishcurves(
      "With a row per reading, {.arg id} must name the column that identifies the fish.", "argument"
    )
  }
  ages <- reading_column(readings, age, "age")
  warn_age_codes(ages)
  labelled <- label_rows(readings, id, "id", "Give every row its fish's label.")
  fish <- cell_codes(replace(group, is.na(group), 0), labelled$code)
  first <- cell_firsts(fish)
  readers <- if (is.null(reader)) {
    turn <- stats::ave(fish, fish, FUN = seq_along)
    list(code = turn, labels = paste("reading", seq_len(max(turn))))
  } else {
    reader_codes(readings, reader)
  }
  used <- !is.na(ages + group)
  refuse_rows(
    used & duplicated(cell_codes(fish * used, readers$code)), reader,
    "repeats a reading of the same fish",
    "If a reader read a fish twice, add the column that tells those readings apart to `reader`."
  )
  check_limit(as.double(length(first)) * length(readers$labels), 5e7, "Fish times readers")
  table <- matrix(NA_real_, length(first), length(readers$labels))
  table[cbind(fish, readers$code)[used, , drop = FALSE]] <- ages[used]
  colnames(table) <- readers$labels
  list(
    ages = table[, choose_readers(readers$labels, columns), drop = FALSE], group = group[first],
    n = fish_values(replace(counts, is.na(group), NA), list(fish = fish, first = first), n),
    report = function(rows, reason) {
      if (length(rows) == 0) {
        return(invisible())
      }
      inform_fishcurves(
        "Left out {length(rows)} fish with {reason}
         (fish {list_some(labelled$labels[labelled$code[first[rows]]])}).",
        "dropped"
      )
    }
  )
}

# Readers in sorted order, or that of a factor's levels. A bare number gets its column's name.
reader_codes <- function(readings, reader) {
  named <- label_rows(readings, reader, "reader", "Say who or what made each reading.")
  first <- cell_firsts(named$code)
  keys <- take_rows(.subset(readings, reader), first)
  sorted <- order(Reduce(cross_codes, Map(group_codes, keys, reader)))
  labels <- stats::setNames(group_titles(keys), named$labels)[sorted]
  list(code = match(named$code, sorted), labels = labels)
}

choose_readers <- function(labels, columns) {
  if (length(labels) < 2) {
    stop_fishcurves(c("No fish has two readings.", i = pairing_remedy), "data")
  }
  if (is.null(columns)) {
    return(seq_along(labels))
  }
  columns <- check_column_names(as.character(columns), "columns", least = 2)
  chosen <- ifelse(columns %in% labels, match(columns, labels), match(columns, names(labels)))
  if (anyNA(chosen)) {
    stop_fishcurves(
      c(
        "With a row per reading, {.arg columns} picks readers, and {.val {columns[is.na(chosen)]}}
         {?is/are} not among them.",
        i = did_you_mean(columns[is.na(chosen)], labels),
        i = "The readers are {.val {unname(labels)}}."
      ),
      "argument"
    )
  }
  chosen
}

# CV and APE divide by the age, so year classes would make any readings look precise.
warn_years <- function(ages) {
  years <- ages[which(ages >= 1800 & ages <= 2200)]
  if (length(years) > 0) {
    warn_fishcurves(
      c(
        "Ages such as {years[1]} look like calendar years, and results that treat them as ages are
         wrong.",
        i = "If they are year classes, subtract each from the year of capture to get the age."
      ),
      "years"
    )
  }
}

# 99 and the like stand for "unreadable" where no other fish is half as old. `ages` has a row, or an
# element, for each row of the data.
warn_age_codes <- function(ages) {
  ages <- as.matrix(ages)
  nines <- ages %in% c(99, 999, 9999)
  oldest <- max(ages[!nines], -Inf, na.rm = TRUE)
  codes <- nines & is.finite(oldest) & ages > 2 * oldest
  if (any(codes)) {
    warn_fishcurves(
      c(
        "An age of {list_some(sort(unique(ages[codes])))} looks like a code for a missing value, in
         {name_rows(which(rowSums(codes) > 0))}. It was taken as an age.",
        i = "If it is a code, set it to NA."
      ),
      "suspect"
    )
  }
}
