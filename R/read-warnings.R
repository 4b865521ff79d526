# The warnings of read_fish(): one for each fault, however many columns it touches.

# A fault in how the cells were split also puts words among numbers, which then goes unsaid.
warn_faults <- function(grid, reading) {
  rows <- reading$body$rows
  uneven <- match(reading$widths$uneven, rows)
  strays <- reading$typed$strays
  if (looks_fixed(grid, reading$table, rows)) {
    return(warn_fixed())
  }
  if (!is.null(reading$widths$types)) {
    return(warn_records(unique(reading$widths$types), reading$names[1]))
  }
  if (length(uneven) > 0) {
    warn_uneven(reading$widths$width, reading$locate(uneven), grid$sep)
    strays <- Filter(function(stray) !all(stray$rows %in% uneven), strays)
  }
  warn_header(grid, reading$table)
  if (length(reading$body$doubtful) > 0) {
    warn_totals(reading$locate(match(reading$body$doubtful, rows)))
  }
  warn_decimal(reading$typed$doubts)
  if (length(strays) > 0) warn_strays(strays, reading$locate)
}

warn_fixed <- function() {
  warn_fishcurves(
    c(
      "The file seems to have fields of fixed width, some of which ran together into long numbers.",
      i = "Give the number of characters in each field, such as {.code widths = c(4, 3, 3)}."
    ),
    "widths"
  )
}

warn_records <- function(types, column) {
  warn_fishcurves(
    c(
      "The lines are records of several types, {.val {types}}, so a column means something else in
       each.",
      i = "Take one type at a time, as in {.code subset(x, {column} == \"{types[1]}\")}."
    ),
    "tables"
  )
}

warn_uneven <- function(width, rows, sep) {
  warn_fishcurves(
    c(
      "The table has {width} column{?s}, but not in {rows}, where values may be in the wrong
       columns.",
      i = "Look there for a missing value, or a separator inside a value. If the cells are separated
           by another character, set {.arg sep}.",
      i = if (sep == " ") "If each field has a fixed number of characters, set {.arg widths}."
    ),
    "ragged"
  )
}

warn_header <- function(grid, table) {
  doubt <- if (isTRUE(table$unsure)) {
    c(
      "although that holds numbers",
      "Set `header = TRUE` if it is the header, or `header = FALSE` if not."
    )
  } else if (length(table$lost) > 0) {
    c(
      paste("which leaves out what look like data in", name_file_rows(grid, table$lost)),
      paste0("If it is right, set `skip = ", grid$rows[table$first] - 1L, "`; if not, set `range`.")
    )
  }
  if (!is.null(doubt)) {
    doubt[1] <- paste0(name_file_rows(grid, table$header), ", ", doubt[1])
    warn_fishcurves(c("The header was taken from {doubt[1]}.", i = "{doubt[2]}"), "header")
  }
}

warn_totals <- function(rows) {
  warn_fishcurves(
    c(
      "Kept {rows}, labelled as totals but filled in like data.",
      i = "Filter them out if they sum up other rows, or set {.code keep_totals = TRUE}."
    ),
    "totals"
  )
}

# `strays` has the `text` and `rows` of the words among each column's numbers.
warn_strays <- function(strays, locate) {
  text <- unique(unlist(lapply(strays, `[[`, "text")))
  rows <- unlist(lapply(strays, `[[`, "rows"))
  warn_fishcurves(
    c(
      "{list_some(in_quotes(names(strays)))} {cli::qty(length(strays))}stay{?s/} text, because among
       the numbers there is {list_some(in_quotes(text), 3)}, in {locate(sort(unique(rows)))}.",
      i = if (all(grepl(sized_pattern, text, perl = TRUE))) {
        "Give every number in a column the same unit, or none."
      } else {
        "Correct those cells, list them in {.arg na} to read them as missing, or name the column in
         {.arg text}."
      },
      i = if (max(tabulate(rows)) > 2) {
        "If another table starts in that row, give the cells of one in {.arg range}."
      }
    ),
    "text"
  )
}
