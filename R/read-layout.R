# Where the table lies in a grid: its header, its columns, and what is only pasted beside it.

# The corner cell of an Excel pivot table, in English, Spanish, Portuguese, Swedish and French.
pivot_corner <- paste0(
  "^(row labels|etiquetas de fila|r\u00f3tulos de linha|radetiketter|",
  "\u00e9tiquettes de lignes)$"
)

find_layout <- function(grid, area, header) {
  filled <- is_filled(grid$kinds)
  # A cell alone in its row is a title or a note, which may sit in the gap between two tables.
  shared <- rowSums(filled) > 1
  sizes <- colSums(filled & (shared | mean(shared) < 0.05))
  pivots <- vapply(grid$columns, has_pivot_corner, NA)
  guide <- largest_block(column_blocks(sizes > 0, pivots), sizes)
  heading <- find_header(grid, guide, header, at_top = !is.null(area$rows))

  below <- filled & seq_along(shared) >= heading$start
  used <- colSums(below & shared) > 0 | (colSums(below) > 0 & seq_along(sizes) %in% guide)
  typed <- header_text(grid, heading, used)
  used <- used | typed != ""
  beside <- if (is.null(area$columns)) {
    tables_beside(grid, column_blocks(used, pivots), guide, typed, below, pivots)
  }
  columns <- setdiff(which(used), unlist(beside))
  if (length(columns) == 0 || !any(below)) stop_no_data()
  names <- complete_names(typed[columns], grid$places[columns])
  check_split(names)
  rows <- seq_len(heading$start - 1)
  list(
    header = heading$row, start = heading$start, columns = columns, names = names,
    left_out = list(
      "above the table" = grid$rows[rows[rows < heading$top]],
      "units or subheadings" = grid$rows[rows[rows > heading$top]]
    ),
    notes = c(
      note_beside(beside, grid$places),
      note_names(names, typed[columns], heading$row == 0 && is.null(header))
    )
  )
}

# Whole lines in one column would turn "1,20" into a number.
check_split <- function(names) {
  if (length(names) == 1 && grepl("[,;|][^ ]", names)) {
    warn_fishcurves(
      c(
        "The table has one column, {.field {names}}, which looks like several.",
        i = "Set {.arg sep}, or split the column in a spreadsheet with Text to Columns."
      ),
      "columns"
    )
  }
}

has_pivot_corner <- function(cells) {
  words <- cells$text[utils::head(cells$code, 100)]
  any(grepl(pivot_corner, words, ignore.case = TRUE, perl = TRUE))
}

# Runs of used columns. A pivot table starts a run even where no gap sets it apart.
column_blocks <- function(used, pivots) unname(split(which(used), cumsum(!used | pivots)[used]))

largest_block <- function(blocks, sizes) {
  blocks[[which.max(vapply(blocks, function(block) sum(sizes[block]), 0))]]
}

# A block beyond an empty column belongs to the table if it runs down the same rows, or is one
# named column of remarks.
tables_beside <- function(grid, blocks, guide, typed, below, pivots) {
  main <- vapply(blocks, function(block) any(block %in% guide), NA)
  if (all(main)) {
    return(list())
  }
  rows_of <- function(block) which(rowSums(below[, block, drop = FALSE]) > 0)
  rows <- rows_of(guide)
  Filter(
    function(block) {
      own <- rows_of(block)
      named <- typed[block] != ""
      near_end <- max(utils::head(rows, ceiling(0.8 * length(rows))), 0)
      alongside <- sum(own %in% rows) > 0.9 * length(own) && max(own) >= near_end &&
        (all(named) || length(own) > 0.9 * length(rows))
      apart <- pivots[block[1]] || !(length(own) == 0 || alongside || identical(named, TRUE))
      if (sum(named) > 1 && all(typed[block] %in% typed[guide])) {
        warn_twin_table(grid$places[block], apart)
      }
      apart
    },
    blocks[!main]
  )
}

warn_twin_table <- function(places, apart) {
  warn_fishcurves(
    c(
      "Columns {name_span(places)} repeat the names of the table beside them. Their rows were
       {if (apart) 'left out' else 'kept as further columns, not added below it'}.",
      i = "Read each table with {.arg range}, such as {.code range = \"{name_span(places)}\"}."
    ),
    "tables"
  )
}

name_span <- function(places) paste0(column_letters(min(places)), ":", column_letters(max(places)))

note_beside <- function(beside, places) {
  if (length(beside) > 0) {
    spans <- vapply(beside, function(block) name_span(places[block]), "")
    paste0("Left out columns ", list_some(spans), ", beside the table. Use `range` to read them.")
  }
}

note_names <- function(names, typed, no_header) {
  made <- names[names != typed]
  if (no_header) {
    "No header was found, so the columns are numbered. If there is one, set `header = TRUE`."
  } else if (length(made) > 0) {
    paste0("Empty or repeated names became ", list_some(in_quotes(made)), ".")
  }
}
