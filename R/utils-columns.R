# Columns as they arrive (factors, text, integers), turned into checked numbers.

missing_marks <- c("", "NA", "N/A", "ND", "N.D.", "NAN", "-", "--", "?", ".")

# The column that the argument `arg` names.
pull_column <- function(data, name, arg) {
  if (missing(name) || !rlang::is_string(name)) {
    stop_fishcurves(
      c(
        "{.arg {arg}} must be one column name, in quotes.",
        i = "Give the name, not the values. The columns are {.field {names(data)}}."
      ),
      "argument"
    )
  }
  found <- which(names(data) == name)
  if (length(found) == 0) {
    stop_fishcurves(
      c(
        "{.arg {arg}} needs a column {.field {name}}, which is not in the data.",
        i = did_you_mean(name, names(data)), i = "The columns are {.field {names(data)}}."
      ),
      "column"
    )
  }
  if (length(found) > 1) {
    stop_fishcurves(
      c("{length(found)} columns are called {.field {name}}.", i = "Rename all but one."),
      "column"
    )
  }
  .subset2(data, found)
}

# A named column as finite numbers or NA. `sign` is "any", "non_negative" or "positive".
numeric_column <- function(data, name, arg, sign = "non_negative", ages = FALSE) {
  check_values(as_numbers(pull_column(data, name, arg), name, ages), name, sign)
}

# Plain numbers pass through uncopied. A factor gives its labels, never its codes.
as_numbers <- function(values, label, ages = FALSE) {
  if (NCOL(values) == 1) {
    if (is.factor(values) || is.character(values)) {
      return(parse_numbers(values, label, ages))
    }
    if (is.numeric(values)) {
      return(if (is.null(attributes(values))) values else as.double(values))
    }
    if (is.logical(values) && all(is.na(values))) {
      return(as.double(values))
    }
  }
  stop_fishcurves(
    c(
      "{.field {label}} must hold numbers, but it is of class {.cls {class(values)}}.",
      i = "Convert it, or name another column."
    ),
    "column"
  )
}

parse_numbers <- function(values, label, ages) {
  values <- as.character(values)
  distinct <- unique(values)
  text <- tidy_text(distinct)
  text[toupper(text) %in% missing_marks] <- NA
  if (ages) text <- strip_age_words(text, label)
  plain <- grepl("^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$", text)
  unreadable <- distinct[!plain & !is.na(text)]
  if (length(unreadable) > 0) {
    stop_fishcurves(
      c(
        "{.field {label}} has text that is not a number, such as {.val {unreadable[1]}}, in
         {name_rows(which(values %in% unreadable))}.",
        i = if (grepl(",", unreadable[1], fixed = TRUE, useBytes = TRUE)) {
          "For decimal or thousands commas, read the file with {.fn read_fish}."
        } else {
          "Correct those cells, or set them to NA."
        }
      ),
      "data"
    )
  }
  as.double(text)[match(values, distinct)]
}

# Ages written as "3+" or "age-0" are read as their number, and the user is told.
strip_age_words <- function(text, label) {
  pattern <- "^(?:age[-_ .]*)?([0-9]+(?:[.][0-9]+)?) ?[+]?$"
  bare <- sub(pattern, "\\1", text, ignore.case = TRUE, perl = TRUE)
  changed <- which(bare != text)
  if (length(changed) > 0) {
    inform_fishcurves(
      c(
        "In {.field {label}}, read
         {list_some(paste(dQuote(text[changed], FALSE), 'as', bare[changed]), 3)}.",
        i = if (any(endsWith(text[changed], "+"))) {
          "If a plus sign pools all older fish, leave that group out: its true age is higher."
        }
      ),
      "ages"
    )
  }
  bare
}

# Valid UTF-8, with runs of white space as one space and none at the ends.
tidy_text <- function(text) {
  text <- iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
  trimws(gsub("[[:space:]\u00a0]+", " ", text))
}

# Neither way makes a copy. On a long column the engine's one pass beats R's three.
column_extent <- function(values) {
  if (length(values) > 2e4) {
    return(call_engine("extent", values = values, rows = length(values)))
  }
  list(
    least = min(values, Inf, na.rm = TRUE), most = max(values, -Inf, na.rm = TRUE),
    missing = anyNA(values)
  )
}

check_values <- function(values, label, sign = "non_negative", extent = column_extent(values)) {
  least <- extent$least
  if (least == -Inf || extent$most == Inf) {
    refuse_rows(is.infinite(values), label, "is infinite", "Correct it, or set it to NA.")
  }
  if (sign != "any" && least < 0) {
    refuse_rows(
      values < 0, label, "is negative",
      "If that is a code for a missing value, set it to NA."
    )
  }
  if (sign == "positive" && least == 0) {
    refuse_rows(values == 0, label, "is zero", "It must be above zero: correct it or set it to NA.")
  }
  values
}

# An error that names the rows where `bad` is TRUE, if there are any.
refuse_rows <- function(bad, label, problem, remedy) {
  rows <- which(bad)
  if (length(rows) > 0) {
    stop_fishcurves(c("{.field {label}} {problem} in {name_rows(rows)}.", i = "{remedy}"), "data")
  }
}

report_dropped <- function(rows, reason) {
  if (length(rows) > 0) {
    inform_fishcurves(
      "Left out {length(rows)} row{?s} with {reason} ({name_rows(rows)}).",
      "dropped"
    )
  }
}
