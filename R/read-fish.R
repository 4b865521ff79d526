#' Read a table of fish from a text file or an Excel workbook
#'
#' Reads CSV, TSV, plain text, xls and xlsx files as people save them, and says what it found and
#' which rows it left out. The format comes from the content of the file, whatever its extension.
#' The arguments after `sheet` are needed only where a file is ambiguous, and the message, warning
#' or error then names the one to use.
#'
#' @section Rows and columns:
#' Title rows, a row of units, blank rows, repeated headers, totals, lines of notes and other
#' tables beside or below the data are left out. The message counts them and gives their rows as a
#' spreadsheet numbers them.
#'
#' Names are kept as typed, with white space tidied. A column without a name is called after its
#' place in the file, such as `column_3`, and is left out if it is also empty. A second `length`
#' becomes `length_2`.
#'
#' Hidden rows of a workbook are read. A merged cell gives its value to its first row only.
#'
#' @section Values:
#' * Numbers may have a decimal point or comma and marks between thousands, and may be stored as
#'   text in a workbook. `1,250` is read as the other numbers of its column are written, or else,
#'   with a warning, those of the other columns. Without either it is an error.
#' * Empty cells, `NA`, `N/A`, `ND`, `N.D.`, `N/D`, `S/D`, `NaN`, `NULL`, dashes, `?`, `.` and
#'   spreadsheet errors such as `#DIV/0!` are missing, in any letter case.
#' * Codes stay text: `F` and `T`, ages such as `3+`, and ids with leading zeros or more than 15
#'   digits. The fitting functions read numbers and ages from text.
#' * A column of numbers with a stray note stays text, with decimal points, and a warning gives
#'   the note and its row. List the note in `na` to read it as missing.
#' * Dates become `Date`, or `POSIXct` in UTC if they have times. Dates with two-digit years
#'   stay text.
#'
#' @param path The path of a local file. A text file may be compressed with gzip, bzip2 or xz.
#' @param sheet The name or number of a sheet of a workbook. By default, the first that holds a
#'   table at least half as long as the longest.
#' @param ... Must be empty: the arguments that follow are given by their full names.
#' @param skip The number of rows above the header, blank ones included.
#' @param range The cells that hold the table and its header, such as `"B4:F200"`, or its columns
#'   (`"B:F"`) or rows (`"4:200"`) alone. It works for text files too. Use it or `skip`, not both.
#' @param header Whether the table has a row of column names: `TRUE` or `FALSE`.
#' @param sep The character between the cells of a text file. `" "` stands for any run of white
#'   space. By default a tab, semicolon, bar, comma or white space, whichever fits.
#' @param quote The character around quoted cells of a text file, or `""` for none. By default the
#'   double quote, except where it stands for inches or ditto.
#' @param decimal The decimal mark, `"."` or `","`, of numbers that can be read two ways, such as
#'   `1,250`. The other mark then separates thousands.
#' @param encoding The encoding of a text file, as [iconv()] names it. By default UTF-8 or UTF-16
#'   if the file is valid as such, and otherwise Windows-1252, which covers Latin-1.
#' @param na More values to read as missing, such as `c("lost", -999)`.
#' @param text Names of columns to keep as text, marks for missing values included.
#' @param date_order `"dmy"` or `"mdy"`, for dates that can be read two ways, such as `01/02/2024`.
#'   Without it they stay text.
#' @param keep_totals Whether to keep the rows that look like totals, means or other summaries.
#' @return A plain data frame.
#' @examples
#' path <- system.file("extdata", "simulated-fish.csv", package = "fishcurves")
#' readLines(path, n = 5)
#' fish <- read_fish(path)
#' head(fish)
#'
#' # Is 1,250 a thousand? This file does not tell, so `decimal` must.
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("age;weight", "3;980", "4;1,250"), path)
#' try(read_fish(path))
#' read_fish(path, decimal = ".")
#' unlink(path)
#' @export
read_fish <- function(path, sheet = NULL, ..., skip = NULL, range = NULL, header = NULL,
                      sep = NULL, quote = NULL, decimal = NULL, encoding = NULL, na = NULL,
                      text = NULL, date_order = NULL, keep_totals = FALSE) {
  check_no_dots(...)
  path <- check_file(path)
  area <- check_area(skip, range)
  if (!is.null(header)) check_flag(header, "header")
  check_marks(sep, quote)
  check_encoding(encoding)
  settings <- list(
    decimal = check_optional_choice(decimal, c(".", ","), "decimal"),
    date_order = check_optional_choice(date_order, c("dmy", "mdy"), "date_order"),
    text = check_labels(text, "text")
  )
  na <- check_labels(na, "na")
  check_flag(keep_totals, "keep_totals")

  format <- file_format(path)
  grid <- if (format == "text") {
    check_no_sheet(sheet)
    read_delimited(path, sep, quote, encoding, na, area)
  } else {
    read_workbook(path, format, sheet, na)
  }
  grid <- crop_grid(grid, area)
  layout <- find_layout(grid, area, header)
  body <- find_body(grid, layout, area, keep_totals)
  typed <- type_columns(grid, layout, body$rows, settings)
  table <- new_table(typed$columns)
  report_reading(
    table, path, c(grid$found, typed$found),
    c(layout$left_out, body$left_out), c(grid$notes, layout$notes, body$notes, typed$notes)
  )
  table
}

# `left_out` lists file rows under the reason why they are not in the table.
report_reading <- function(table, path, found, left_out, notes) {
  left_out <- left_out[lengths(left_out) > 0]
  if (length(left_out) > 0) {
    count <- sum(lengths(left_out))
    reasons <- paste0(names(left_out), " (", vapply(left_out, name_rows, ""), ")")
    notes <- c(
      paste0("Left out ", count_of(count, "row"), ": ", paste(reasons, collapse = "; "), "."),
      notes
    )
  }
  lines <- c(
    paste0(
      "Read ", count_of(nrow(table), "row"), " and ", count_of(ncol(table), "column"), " from ",
      in_quotes(as_utf8(basename(path))), " (", toString(found), ")."
    ),
    notes
  )
  templates <- paste0("{lines[", seq_along(lines), "]}")
  inform_fishcurves(stats::setNames(templates, c("", rep("i", length(notes)))), "read")
}

count_of <- function(count, thing) paste0(with_commas(count), " ", thing, if (count != 1) "s")

in_quotes <- function(text) paste0("\"", text, "\"")

stop_no_data <- function() {
  stop_fishcurves(
    c(
      "The file has no rows of data.",
      i = "Check that it was saved in full, and any {.arg sheet}, {.arg skip} or {.arg range}."
    ),
    "data"
  )
}
