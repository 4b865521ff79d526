#' Read a table of fish from a text file or an Excel workbook
#'
#' Reads CSV, TSV, plain text, xls and xlsx files as people save them. One message says what was
#' found and what was left out: read it once for each new file. Start with the path alone. Where a
#' file is ambiguous, the message, warning or error names the argument that settles it.
#'
#' @section Several tables in one file:
#' Tables side by side, or one under another, are numbered from left to right and then downwards.
#' You get the first that is not dwarfed by another, as a summary is by its data. The message lists
#' the others with their cells, and `table = 2` reads the second. If the cuts are not where you
#' want them, give the cells in `range`.
#'
#' * A new header starts a new table, as in the HH, HL and CA records of an ICES DATRAS export.
#' * The same header again continues the table, unless it follows a new title or a total, or the
#'   length classes start again.
#' * An empty column parts two tables, unless both sides share their header row and their rows and
#'   have different names. Two or more also part them if the right side opens with its own labels,
#'   such as length classes or years.
#'
#' @section Names:
#' Names are kept as typed, with white space tidied. They may be numbers, such as the ages of a key.
#' A column without a name is called after its place, such as `column_3`, and a second `length`
#' becomes `length_2`.
#'
#' A header of two or three rows is joined where its last row is not enough: `age` under the merged
#' cells `Otolith` and `Scale` gives `Otolith age` and `Scale age`. A row of units is left out,
#' unless only the units tell two columns apart.
#'
#' @section Rows:
#' Titles, blank rows, repeated headers, notes and totals are left out. So are rows under the table
#' that have no label but hold sums or means. Hidden rows of a workbook are read.
#'
#' A label that was typed once, or merged down several rows, belongs to its first row only until
#' you name its column in `fill`.
#'
#' In every message of the package, "row 3" is the third row of the data frame. A place in the file
#' is called a "line" or a "sheet row".
#'
#' @section Values:
#' * Numbers may have a decimal point or comma and marks between thousands, and may be stored as
#'   text in a workbook. `1,250` is read as the other numbers of its column are written, or else,
#'   with a warning, those of the other columns. Without either it is an error.
#' * Numbers that all carry the same unit, such as `152.5 mm`, are read without it.
#' * Empty cells, `NA`, `N/A`, `ND`, `N.D.`, `N/D`, `S/D`, `NaN`, `NULL` and spreadsheet errors such
#'   as `#DIV/0!` are missing, in any letter case.
#' * A dot, dash or question mark is missing among numbers or dates, but is kept among codes: in a
#'   column of words, or of digits with "code", "unit" or "flag" in its name, such as `LngtCode`.
#'   `ND` is kept among other codes of two capitals.
#' * Codes stay text: `F` and `T`, ages such as `3+`, and ids with leading zeros or more than 15
#'   digits. The fitting functions read numbers and ages from text.
#' * A column of numbers with a stray note stays text, with decimal points, and a warning gives
#'   the note and its row. List the note in `na` to read it as missing.
#' * Dates become `Date`, or `POSIXct` in UTC if they have times. Times of day, and dates with
#'   two-digit years, stay text.
#'
#' @param path The path of a local file. Its content decides the format, whatever its extension. A
#'   text file may be compressed with gzip, bzip2 or xz.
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
#'   if the file is valid as such, or Windows-1252 if it has western accents. Any other is a guess,
#'   with a warning. The usual ones are `"CP1251"` (Cyrillic), `"CP1250"` (central European),
#'   `"CP932"` (Japanese), `"GB18030"` and `"CP950"` (Chinese) and `"CP949"` (Korean).
#' @param na More values to read as missing, such as `c("lost", -999)`.
#' @param text Names of columns to keep as text, marks for missing values included.
#' @param date_order `"dmy"` or `"mdy"`, for dates that can be read two ways, such as `01/02/2024`.
#'   Without it they stay text.
#' @param keep_totals Whether to keep the rows that look like totals, means or other summaries.
#' @param table The number of the table to read, where the file or sheet holds several.
#' @param fill The names or numbers of columns whose labels were typed once, to be carried down into
#'   the empty cells under them. `TRUE` takes the first columns, as far as they look like that.
#' @param widths For a text file without separators, the number of characters in each field, such
#'   as `c(year = 4, -1, length = 3)`. Names become the columns' names, and a negative width skips
#'   characters.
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
#'
#' # Two tables, the second with its zones typed once.
#' writeLines(c(
#'   "haul,depth", "1,40", "2,55", "",
#'   "zone,age,length", "north,1,21", ",2,30", "south,1,19", ",2,27"
#' ), path)
#' read_fish(path, table = 2, fill = "zone")
#'
#' # Fields of fixed width.
#' writeLines(c("2019 3 95", "201912410"), path)
#' read_fish(path, widths = c(year = 4, age = 2, length = 3))
#' unlink(path)
#' @export
read_fish <- function(path, sheet = NULL, ..., skip = NULL, range = NULL, header = NULL,
                      sep = NULL, quote = NULL, decimal = NULL, encoding = NULL, na = NULL,
                      text = NULL, date_order = NULL, keep_totals = FALSE, table = NULL,
                      fill = NULL, widths = NULL) {
  check_call(...)
  path <- check_file(path)
  area <- check_area(skip, range)
  if (!is.null(header)) check_flag(header, "header")
  check_marks(sep, quote)
  check_encoding(encoding)
  check_widths(widths, sep)
  settings <- list(
    decimal = check_optional_choice(decimal, c(".", ","), "decimal"),
    date_order = check_optional_choice(date_order, c("dmy", "mdy"), "date_order"),
    text = check_labels(text, "text"), na = check_labels(na, "na")
  )
  check_flag(keep_totals, "keep_totals")
  if (!is.null(table)) check_count(table, "table")
  if (!is.numeric(fill) && !isTRUE(fill)) fill <- check_labels(if (!isFALSE(fill)) fill, "fill")

  grid <- crop_grid(read_grid(path, sheet, sep, quote, encoding, widths, settings$na, area), area)
  tables <- find_tables(grid, area, header)
  number <- choose_table(grid, tables, table)
  reading <- read_table(grid, tables[[number]], !is.null(area$rows), keep_totals, fill, settings)
  warn_faults(grid, reading)
  report_reading(path, grid, tables, number, reading, header)
  new_table(reading$typed$columns)
}

read_grid <- function(path, sheet, sep, quote, encoding, widths, na, area) {
  format <- file_format(path)
  if (format != "text") {
    check_no_widths(widths)
    return(read_workbook(path, format, sheet, na))
  }
  check_no_sheet(sheet)
  file <- decode_file(path, encoding)
  grid <- if (is.null(widths)) {
    read_delimited(file, sep, quote, na, area)
  } else {
    read_fixed(file, widths, na)
  }
  grid$found <- c(grid$found, file$found)
  grid$notes <- c(file$notes, grid$notes)
  grid
}

choose_table <- function(grid, tables, table) {
  if (!is.null(table) && table > length(tables)) {
    stop_fishcurves(
      c(
        "{.arg table} is {table}, but {length(tables)} table{?s} {?was/were} found:
         {list_tables(grid, tables, seq_along(tables))}.",
        i = "Choose one of those, or give the cells that you want in {.arg range}."
      ),
      "argument"
    )
  }
  table %||% first_substantial(tables)
}

# One table's names, rows and values.
read_table <- function(grid, table, pinned, keep_totals, fill, settings) {
  heading <- join_header(grid, table, pinned)
  given <- grid$names[grid$places[table$columns]]
  heading$typed[nzchar(given)] <- given[nzchar(given)]
  body <- find_body(grid, table, keep_totals)
  # A column with neither a name nor data held only a title or a note.
  used <- heading$typed != ""
  used[!used] <- colSums(grid$kinds[body$rows, table$columns[!used], drop = FALSE]) > 0
  table$columns <- table$columns[used]
  heading$typed <- heading$typed[used]
  table$header <- intersect(table$header, heading$rows)
  names <- complete_names(heading$typed, grid$places[table$columns])
  check_split(names)

  once <- typed_once(grid, table$columns, body$rows)
  filled <- if (isTRUE(fill)) once else match_columns(fill, names, "fill")
  columns <- stats::setNames(grid$columns[table$columns], names)
  if (length(filled) > 0) {
    labelled <- c(body$rows, body$left_out$notes)
    body <- drop_headings(grid, body, table$columns, filled)
    columns[filled] <- lapply(columns[filled], fill_down, sort(labelled))
  }
  locate <- function(rows) name_kept_rows(grid, body$rows, rows)
  typed <- type_columns(
    lapply(columns, keep_cells, body$rows), c(settings, list(sep = grid$sep, locate = locate))
  )
  list(
    table = table, heading = heading, names = names, body = body, typed = typed, locate = locate,
    widths = row_widths(grid, table, body$rows), filled = names[filled],
    unfilled = if (length(fill) == 0) names[once]
  )
}

stop_no_data <- function() {
  stop_fishcurves(
    c(
      "The file has no rows of data.",
      i = "Check that it was saved in full, and any {.arg sheet}, {.arg skip} or {.arg range}."
    ),
    "data"
  )
}
