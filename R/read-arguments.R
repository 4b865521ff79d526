# Checks of the arguments of read_fish().

check_file <- function(path) {
  if (missing(path) || !rlang::is_string(path) || !nzchar(path)) {
    stop_fishcurves("{.arg path} must be the path of one file, in quotes.", "argument")
  }
  problem <- if (grepl("^[a-z][a-z0-9+]+://", path, ignore.case = TRUE, useBytes = TRUE)) {
    c("is an address, and only local files are read", "Download the file first.")
  } else if (!suppressWarnings(file.exists(path))) {
    c("does not exist", paste0("The working directory is ", as_utf8(getwd()), "."))
  } else if (dir.exists(path)) {
    c("is a folder", "Name one file in it.")
  } else if (file.size(path) == 0) {
    c("is empty", "Save or export it again.")
  }
  if (!is.null(problem)) {
    stop_fishcurves(c("{.val {as_utf8(path)}} {problem[1]}.", i = "{problem[2]}"), "file")
  }
  # In full, because connections give names such as "stdin" and "clipboard" another meaning.
  file.path(normalizePath(dirname(path)), basename(path))
}

check_no_sheet <- function(sheet) {
  if (!is.null(sheet) && !(is_number(sheet) && sheet == 1)) {
    stop_fishcurves(
      c("This is a text file, so it has no sheets.", i = "Leave out {.arg sheet}."),
      "argument"
    )
  }
}

check_optional_choice <- function(value, choices, arg) {
  if (!is.null(value)) check_choice(value, choices, arg)
}

check_labels <- function(value, arg) {
  if (!is.null(value) && !is.atomic(value)) {
    stop_fishcurves("{.arg {arg}} must be text, in quotes.", "argument")
  }
  tidy_cells(as_utf8(as.character(value[!is.na(value)])))
}

check_marks <- function(sep, quote) {
  is_one_of <- function(value, pattern) {
    is.null(value) ||
      (rlang::is_string(value) && grepl(pattern, value, perl = TRUE, useBytes = TRUE))
  }
  if (!is_one_of(sep, "^(?![\"'])[\t -/:-@[-`{-~]\\z")) {
    stop_fishcurves("{.arg sep} must be a tab, a space or one punctuation mark.", "argument")
  }
  if (!is_one_of(quote, "^[\"']?\\z")) {
    stop_fishcurves("{.arg quote} must be a double quote, a single quote or empty.", "argument")
  }
}

check_widths <- function(widths, sep) {
  if (is.null(widths)) {
    return(NULL)
  }
  whole <- is.numeric(widths) && all(is.finite(widths) & widths == round(widths) & widths != 0)
  if (!whole || !any(widths > 0) || sum(abs(widths)) > 1e6) {
    stop_fishcurves(
      c(
        "{.arg widths} must be the number of characters in each field, such as {.code c(4, 3, 3)}.",
        i = "A negative width skips that many characters."
      ),
      "argument"
    )
  }
  if (!is.null(sep)) stop_fishcurves("Give {.arg sep} or {.arg widths}, not both.", "argument")
  widths
}

check_no_widths <- function(widths) {
  if (!is.null(widths)) {
    stop_fishcurves(
      c("This is a workbook, so its fields have no widths.", i = "Leave out {.arg widths}."),
      "argument"
    )
  }
}

# The places among `names` of the columns that `arg` asks for.
match_columns <- function(wanted, names, arg) {
  found <- match(wanted, if (is.numeric(wanted)) seq_along(names) else names)
  if (anyNA(found)) {
    stop_fishcurves(
      c(
        "{.arg {arg}} names {.field {wanted[is.na(found)]}}, which the table does not have.",
        i = did_you_mean(wanted[is.na(found)], names), i = "The columns are {.field {names}}."
      ),
      "column"
    )
  }
  found
}

check_encoding <- function(encoding) {
  known <- is.null(encoding) || (rlang::is_string(encoding) &&
    tryCatch(is.character(iconv("", encoding, "UTF-8")), error = function(error) FALSE))
  if (!known) {
    stop_fishcurves(
      c(
        "{.arg encoding} must be one of the names in {.code iconvlist()}.",
        i = did_you_mean(encoding, c("UTF-8", "UTF-16", "latin1", "windows-1252"))
      ),
      "argument"
    )
  }
}

# The first and last of the `rows` and `columns` that the user chose; NULL where left open.
check_area <- function(skip, range) {
  if (is.null(range)) {
    return(list(rows = if (!is.null(skip)) c(check_count(skip, "skip", least = 0) + 1, Inf)))
  }
  if (!is.null(skip)) {
    stop_fishcurves("Give {.arg skip} or {.arg range}, not both.", "argument")
  }
  pattern <- "^([A-Z]{1,3}[0-9]+:[A-Z]{1,3}[0-9]+|[A-Z]{1,3}:[A-Z]{1,3}|[0-9]+:[0-9]+)$"
  if (!rlang::is_string(range) || !grepl(pattern, range, ignore.case = TRUE, useBytes = TRUE)) {
    stop_fishcurves(
      "{.arg range} must be written like {.val B4:F200}, {.val B:F} or {.val 4:200}.", "argument"
    )
  }
  corners <- strsplit(toupper(range), ":", fixed = TRUE)[[1]]
  rows <- gsub("[^0-9]", "", corners)
  columns <- gsub("[0-9]", "", corners)
  list(
    rows = if (nzchar(rows[1])) sort(as.double(rows)),
    columns = if (nzchar(columns[1])) sort(column_number(columns))
  )
}

# Spreadsheets count columns A to Z, then AA.
column_number <- function(names) {
  digit <- function(place) match(substr(names, place, place), LETTERS, 0)
  last <- nchar(names)
  digit(last) + 26 * digit(last - 1) + 26^2 * digit(last - 2)
}

column_letters <- function(number) {
  if (number == 0) {
    return("")
  }
  paste0(column_letters((number - 1) %/% 26), LETTERS[(number - 1) %% 26 + 1])
}

# In a C locale, text typed in UTF-8 arrives unmarked and would not match the file's.
as_utf8 <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
}
