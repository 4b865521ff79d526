# The one message in which read_fish() says what it did.
#
# A "row" is a position in the result, as in the messages of the fits. A place in the file is a
# "line" of text or a "sheet row".

in_quotes <- function(text) paste0("\"", text, "\"")

name_lines <- function(lines, word) paste0(word, if (length(lines) != 1) "s", " ", list_some(lines))

# Some rows of the grid, as the file numbers them.
name_file_rows <- function(grid, rows) {
  name_lines((grid$lines %||% grid$rows)[rows], if (is.null(grid$lines)) "sheet row" else "line")
}

# Some `rows` of the result, which holds the rows `kept` of the grid.
name_kept_rows <- function(grid, kept, rows) {
  file <- if (!is.null(grid$lines)) " of the file"
  paste0(name_rows(rows), " (", name_file_rows(grid, kept[rows]), file, ")")
}

# "B4:F200", as `range` takes it.
name_range <- function(grid, rows, columns) {
  letters <- vapply(range(grid$places[columns]), column_letters, "")
  paste0(letters, range(grid$rows[rows]), collapse = ":")
}

list_tables <- function(grid, tables, numbers, most = 12) {
  describe <- function(number) {
    table <- tables[[number]]
    title <- grid_cells(grid, table$top[table$top < table$first], table$columns)
    names <- join_header(grid, table, FALSE)$typed
    names <- substr(names[names != ""], 1, 20)
    about <- c(
      if (any(title != "")) in_quotes(substr(paste(title[title != ""], collapse = " "), 1, 30)),
      if (length(names) > 0) toString(c(utils::head(names, 3), if (length(names) > 3) "..."))
    )
    paste0(
      number, " in ", name_range(grid, c(table$first, table$end), table$columns),
      if (length(about) > 0) paste0(" (", paste(about, collapse = ": "), ")")
    )
  }
  more <- length(numbers) - most
  shown <- vapply(utils::head(numbers, most), describe, "")
  paste(c(shown, if (more > 0) paste("and", more, "more")), collapse = "; ")
}

report_reading <- function(path, grid, tables, number, reading, header) {
  table <- reading$table
  several <- length(tables) > 1
  place <- if (several) {
    paste("table", number, "in", name_range(grid, c(table$first, table$end), table$columns))
  }
  lines <- c(
    paste0(
      "Read ", count_text(length(reading$body$rows), "row"), " and ",
      count_text(length(reading$names), "column"), " from ", in_quotes(as_utf8(basename(path))),
      " (", toString(c(grid$found, place, reading$typed$found)), ")."
    ),
    if (several) {
      paste0(
        "There are ", length(tables), " tables. Use `table` to read another: ",
        list_tables(grid, tables, seq_along(tables)[-number]), "."
      )
    },
    note_left_out(grid, tables, reading), note_stray_cells(grid, tables, table), grid$notes,
    note_names(grid, reading, header), note_rows_kept(reading), reading$typed$notes
  )
  templates <- paste0("{lines[", seq_along(lines), "]}")
  inform_fishcurves(stats::setNames(templates, c("", rep("i", length(lines) - 1))), "read")
}

note_left_out <- function(grid, tables, reading) {
  table <- reading$table
  named <- min(reading$heading$rows[reading$heading$rows >= table$first - 1], table$start)
  ends <- vapply(tables, `[[`, 0, "end")
  tops <- vapply(tables, `[[`, 0, "top")
  rows <- seq_len(table$start - 1)
  rows <- rows[rows > max(ends[ends < table$first], 0)]
  below <- seq_len(min(tops[tops > table$end] - 1, length(grid$rows)) - table$end) + table$end
  left_out <- c(
    list(
      "above the table" = rows[rows < named],
      "units or subheadings" = setdiff(rows[rows > named], reading$heading$rows)
    ),
    reading$body$left_out,
    list("below the table" = filled_rows(grid, below, table$columns))
  )
  left_out <- left_out[lengths(left_out) > 0]
  if (length(left_out) > 0) {
    places <- vapply(left_out, name_file_rows, "", grid = grid)
    c(
      paste0(
        "Left out ", count_text(sum(lengths(left_out)), if (is.null(grid$lines)) "row" else "line"),
        ": ", paste0(names(left_out), " (", places, ")", collapse = "; "), "."
      ),
      if (!is.null(left_out$totals)) "If the totals are data, set `keep_totals = TRUE`."
    )
  }
}

# Cells beside the table that are part of no other.
note_stray_cells <- function(grid, tables, table) {
  columns <- setdiff(seq_along(grid$columns), table$columns)
  rows <- seq(min(table$header[table$header >= table$first], table$start), length(grid$rows))
  stray <- is_filled(grid$kinds[rows, columns, drop = FALSE])
  stray[rows %in% filled_rows(grid, rows[rows > table$end], table$columns), ] <- FALSE
  for (other in tables) {
    own <- seq(other$top, other$end) - rows[1] + 1
    stray[own[own > 0], columns %in% other$columns] <- FALSE
  }
  if (any(stray)) {
    range <- name_range(grid, rows[rowSums(stray) > 0], columns[colSums(stray) > 0])
    paste0(
      "Left out ", count_text(sum(stray), "cell"), " beside the table, in ", range,
      ". Use `range` to choose the cells yourself."
    )
  }
}

note_names <- function(grid, reading, header) {
  heading <- reading$heading
  made <- reading$names[reading$names != heading$typed]
  places <- grid$places[reading$table$columns]
  gaps <- places[c(diff(places) > 1, FALSE)] + 1
  c(
    if (length(heading$rows) > 1) {
      paste0("Joined the names from ", name_file_rows(grid, sort(heading$rows)), ".")
    },
    if (all(heading$typed == "") && is.null(header)) {
      "No header was found, so the columns are numbered. If there is one, set `header = TRUE`."
    } else if (length(made) > 0) {
      paste0("Empty or repeated names became ", list_some(in_quotes(made)), ".")
    },
    if (length(gaps) > 0) {
      paste0(
        "The table goes on past the empty ", name_lines(vapply(gaps, column_letters, ""), "column"),
        ". If it should end there, set `range`."
      )
    }
  )
}

note_rows_kept <- function(reading) {
  locate <- function(rows) reading$locate(match(rows, reading$body$rows))
  unfilled <- reading$unfilled
  c(
    if (length(reading$widths$short) > 0) {
      paste0("The last cells, absent from ", locate(reading$widths$short), ", are NA.")
    },
    if (length(reading$body$sparse) > 0) {
      paste0(
        "Kept ", locate(reading$body$sparse), ", with few cells filled in. If those are ",
        "summaries, leave them out with `range`."
      )
    },
    if (length(reading$filled) > 0) {
      paste0("Carried labels down in ", list_some(in_quotes(reading$filled)), ".")
    },
    if (length(unfilled) > 0) {
      paste0(
        "If the labels in ", list_some(in_quotes(unfilled)), " hold for the empty cells under ",
        "them, set `fill = ", deparse1(unfilled), "`."
      )
    }
  )
}
