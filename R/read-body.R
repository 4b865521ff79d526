# Which rows of a table are data. Every other row is listed under its reason.

# The `rows` of the grid that are kept, those `left_out`, and those that are kept but may be
# summaries: `doubtful` by their label, or `sparse`.
find_body <- function(grid, table, keep_totals) {
  rows <- filled_rows(grid, body_rows(table), table$columns)
  if (length(rows) == 0) stop_no_data()
  after_gap <- diff(c(table$start - 1L, rows)) > 1
  body <- describe_body(grid, table$columns, rows, after_gap)
  reason <- rep(NA_character_, length(rows))
  reason[repeated_headers(body, table$header)] <- "repeated header"
  reason[is.na(reason) & note_rows(body)] <- "notes"
  reason[error_rows(body)] <- "errors only"
  labelled <- foot <- NULL
  if (!keep_totals) {
    labelled <- labelled_summaries(body, reason)
    reason[labelled$rows] <- "totals"
    foot <- foot_summaries(body, which(is.na(reason)), labelled$rows)
    reason[foot$rows] <- "totals"
  }
  kept <- is.na(reason)
  if (!any(kept)) stop_no_data()
  blank <- if (any(after_gap)) setdiff(seq(table$start, max(rows)), rows)
  list(
    rows = rows[kept], left_out = c(list(blank = blank), split(rows[!kept], reason[!kept])),
    doubtful = rows[setdiff(labelled$doubtful, foot$rows)], sparse = rows[foot$sparse]
  )
}

describe_body <- function(grid, columns, rows, after_gap) {
  body <- c(list(grid = grid, rows = rows, columns = columns), count_kinds(grid, rows, columns))
  # Rows from all through a long table are enough to tell the kinds of its columns.
  sample <- seq(1, length(rows), length(rows) %/% 1e4 + 1)
  kinds <- kinds_at(body, sample)
  counted <- body$measures[sample] > 0 | all(body$measures[sample] == 0)
  usual <- colSums(is_filled(kinds) & counted) >= sum(counted) / 2
  c(body, list(
    numeric = measure_columns(kinds), usual = usual, after_gap = after_gap,
    gaps = count_kinds(grid, rows, columns[usual])$filled < sum(usual)
  ))
}

# Whether each of the rows `at` has a word where a number belongs.
is_misplaced <- function(body, at) rowSums(is_word(kinds_at(body, at, which(body$numeric)))) > 0

body_cells <- function(body, at) grid_cells(body$grid, body$rows[at], body$columns, "text")

first_cells <- function(body, at) body_cells(body, at)[cbind(seq_along(at), body$first[at])]

# As left by files pasted together, or a header on every page.
repeated_headers <- function(body, header) {
  found <- integer()
  for (row in header) {
    named <- is_filled(body$grid$kinds[row, body$columns]) & (body$usual | !any(body$usual))
    measures <- count_kinds(body$grid, row, body$columns)$measures
    at <- which(any(named) & body$measures <= measures)
    for (cells in body$grid$columns[body$columns[named]]) {
      code <- cells$code[body$rows[at]]
      alike <- unique(code)
      name <- tolower(cell_text(cells, cells$code[row]))
      at <- at[code %in% alike[tolower(cell_text(cells, alike)) == name]]
    }
    found <- c(found, at)
  }
  found
}

# Formulas copied further down than the data.
error_rows <- function(body) {
  at <- which(body$measures == 0)
  at <- at[!is_word(kind_in(body, at, body$first[at]))]
  text <- body_cells(body, at)
  at[rowSums(text != "" & !grepl(spreadsheet_error, text, perl = TRUE)) == 0]
}

# Footnotes and headings of sections: words where the numbers belong, or one remark on its own.
note_rows <- function(body) {
  notes <- logical(length(body$rows))
  if (!any(body$numeric)) {
    return(notes)
  }
  at <- which(body$measures == 0 | (body$filled <= 2 & body$measures < body$filled))
  label <- first_cells(body, at)
  wordy <- body$measures[at] == 0 & is_word(kind_in(body, at, body$first[at]))
  foot <- at > max(which(body$measures > 0))
  # Not an id or a code, which is a fish that has yet to be measured.
  prose <- grepl(" .* |:|^[^0-9]{3,}$", label)
  alone <- body$filled[at] == 1 & (is_misplaced(body, at) | (prose & (foot | body$after_gap[at])))
  below <- foot & (body$numeric[body$first[at]] | body$after_gap[at]) & body$gaps[at]
  notes[at] <- (wordy & (alone | below) & length(body$columns) > 1) | grepl(":$|^```", label)
  notes
}

# Carries each label down into the empty cells under it. A ditto mark counts as empty.
fill_down <- function(cells, rows) {
  code <- cells$code[rows]
  typed <- is_filled(cells$kind) & !cells$text %in% c("\"", "''", "\u3003", "\u201d", "-\"-")
  source <- cummax(seq_along(rows) * typed[code])
  cells$code[rows[source > 0]] <- code[source]
  cells
}

# A label typed in a row of its own heads the rows under it, and is no fish itself.
drop_headings <- function(grid, body, columns, filled) {
  bare <- !body$rows %in% filled_rows(grid, body$rows, columns[-filled])
  open <- !is_filled(grid$kinds[body$rows, columns[filled], drop = FALSE])
  heads <- bare & !all(bare) & rowSums(!open & rbind(open[-1, , drop = FALSE], FALSE)) > 0
  body$left_out$headings <- body$rows[heads]
  body$rows <- body$rows[!heads]
  body
}

# The first columns, if each has a label in its first row and then only where the label changes.
typed_once <- function(grid, columns, rows) {
  once <- function(cells) {
    code <- cells$code[utils::head(rows, 1e4)]
    typed <- is_filled(cells$kind[code])
    # Holes at the end alone are values that are missing, such as the ages of the last fish.
    solid <- sum(typed) > 2 && all(typed[seq_len(sum(typed))])
    all(typed[1], mean(typed) <= 0.6, length(code) > 2, diff(code[typed]) != 0, !solid)
  }
  first <- grid$columns[utils::head(columns, min(6, length(columns) - 1))]
  which(cumsum(!vapply(first, once, NA)) == 0)
}

# A separator inside a value moves the cells after it into the wrong columns. Gives the `uneven`
# rows, where that may be so; the `short` ones, which only lack their last cells; and the `types`
# of record, if those explain it.
row_widths <- function(grid, table, rows) {
  if (is.null(grid$fields)) {
    return(list())
  }
  fields <- grid$fields[rows]
  places <- grid$places[table$columns]
  headed <- length(table$header) > 0
  width <- if (headed) max(grid$fields[table$header]) else which.max(tabulate(fields))
  if (min(fields) == width && max(fields) == width) {
    return(list())
  }
  extra <- table$columns[places > width]
  spilled <- rowSums(is_filled(grid$kinds[rows, extra, drop = FALSE])) > 0
  # Where the last cell is empty, a moved row shows only by its length.
  long <- spilled | (fields > width & mean(fields == width) > 0.5 & max(places) == width &
    sum(fields > width + 1) == 0)
  short <- fields < min(width, max(places))
  uneven <- long | (short & grid$sep == " ")
  types <- if (!headed) record_types(grid, table$columns[1], rows)
  list(width = width, uneven = rows[uneven], short = rows[short & !uneven], types = types)
}

# Fields of fixed width run together where a value fills its field, and then read as long numbers.
looks_fixed <- function(grid, table, rows) {
  fused <- function(cells) {
    text <- cell_text(cells, cells$code[utils::head(rows, 1000)])
    digits <- nchar(grep("^[0-9]+$", text, value = TRUE))
    max(digits, 0) >= 9 && (length(table$header) == 0 || diff(range(digits)) > 1)
  }
  isTRUE(grid$sep %in% c(" ", "")) && any(vapply(grid$columns[table$columns], fused, NA))
}
