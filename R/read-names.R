# From the rows of a header to one name for each column.

# Words for what is measured on a fish, in English, Spanish, Portuguese, French and Swedish.
quantity_word <- paste0(
  "(^|[^a-z])(age|length|len|weight|wt|tl|fl|edad|talla|longitud|peso|idade|comprimento|",
  "longueur|poids|\u00e5lder|l\u00e4ngd|vikt)($|[^a-z])"
)

# Words for what is numbered 1, 2, 3 on one fish.
counted_word <- "^(read|lect|leit|annul|ring|anillo|anel|radi|incr)[^ ]*( [(].*[)])?$"

names_quantity <- function(text) grepl(quantity_word, text, ignore.case = TRUE, perl = TRUE)

# The `typed` names, "" where there is none, and the `rows` of the header that gave them.
#
# The lowest row comes first. A row above it is joined on where the names need it, so a header that
# is whole by itself keeps the names that the user sees, and a title stays out of them.
join_header <- function(grid, table, pinned) {
  rows <- table$header
  columns <- table$columns
  if (length(rows) == 0) {
    return(list(typed = character(length(columns)), rows = rows))
  }
  # Beyond an empty column, the name of a group of columns was taken for a title.
  if (any(diff(columns) > 1)) rows <- c(setdiff(rows[1] - 1L, 0), rows)
  text <- grid_cells(grid, rows, columns)
  kinds <- grid$kinds[utils::head(body_rows(table), 200), columns, drop = FALSE]
  numeric <- measure_columns(kinds)
  aside <- which(apply(text, 1, is_aside, numeric) & rows > table$header[1])
  used <- max(setdiff(seq_along(rows), aside))
  names <- text[used, ]
  figures <- is_figure(grid$kinds[rows[used], columns])
  # Ages that are told apart by their numbers keep them bare, as does the "Total" after them.
  bare <- sum(figures) > 1 & !anyDuplicated(names[figures]) & cumsum(figures) > 0
  for (i in rev(setdiff(seq_len(used - 1), aside))) {
    above <- spread_merged(grid, rows[i], columns, text[i, ]) %||%
      spread_right(text[seq_len(i), , drop = FALSE], columns, names, numeric)
    counts <- figures & grepl(counted_word, above, ignore.case = TRUE, perl = TRUE)
    above[above == names | (bare & !counts & is_single(names))] <- ""
    above[names == "" & colSums(kinds) == 0] <- ""
    if (!any(pinned, counts, needs_row(names, text[i, ], above))) above[!is_unnamed(names)] <- ""
    if (all(above == "")) break
    names <- trimws(paste(above, names))
    used <- c(i, used)
  }
  for (i in aside[aside > max(used)]) {
    joined <- add_units(names, text[i, ])
    used <- c(used, i[any(joined != names)])
    names <- joined
  }
  list(typed = names, rows = rows[used])
}

# Units are needed only to tell two lengths apart.
add_units <- function(names, units) {
  stem <- names[pmax(cummax(seq_along(names) * (names != "")), 1)]
  joined <- trimws(paste(stem, units))
  ifelse(is_repeated(stem) & units != "" & !is_repeated(joined), joined, names)
}

is_repeated <- function(names) names != "" & names %in% names[duplicated(names)]

# Empty, or a unit alone.
is_unnamed <- function(names) grepl("^([(].*[)])?$", names)

is_single <- function(names) names != "" & !is_repeated(names)

# A row of units, or one that numbers the columns.
is_aside <- function(text, numeric) {
  unit <- paste0(
    "^([([].*[])]|", unit_pattern, "|t|tons|tonnes|y|[-=]+|#|units?|count|[dmy/.-]{4,})[.]?$"
  )
  # "M" is for males.
  units <- (grepl(unit, text, ignore.case = TRUE, perl = TRUE) & text != "M")[numeric & text != ""]
  (sum(units) > length(units) / 2 && !any(grepl("^[0-9.,+]+$", text))) ||
    (!all(numeric) && length(text) > 4 && all(text == seq_along(text)))
}

# Whether `names` are repeated, or are mere qualifiers such as "Fork" and "Total" under "Length".
needs_row <- function(names, typed, above) {
  named <- names != ""
  tells_apart <- length(unique(paste(above, names)[named])) > length(unique(names[named]))
  qualifiers <- !any(names_quantity(names)) &&
    (any(names == "" & typed != "") || any(names_quantity(above) & typed == ""))
  tells_apart || qualifiers
}

# The `text` of a row, with each merged cell's name over all its columns; or NULL if the file
# records no merged cell there.
spread_merged <- function(grid, row, columns, text) {
  sides <- grid$merges
  places <- grid$places[columns]
  merges <- which(sides$top == grid$rows[row] & sides$left < sides$right & sides$left %in% places)
  for (merge in merges) {
    within <- which(places >= sides$left[merge] & places <= sides$right[merge])
    text[within] <- text[within[1]]
  }
  if (length(merges) > 0) text
}

# In a text file, a name in the last row of `text` reaches right over empty cells, as far as the
# `names` under it seem to belong together.
spread_right <- function(text, columns, names, numeric) {
  own <- text[nrow(text), ]
  repeated <- is_repeated(names)
  walls <- colSums(text != "") > 0 | names == "" | c(TRUE, diff(columns) > 1)
  for (j in which(!walls & !c(FALSE, is_unnamed(names))[seq_along(names)])) {
    # One reader may have a column that the next lacks.
    inside <- if (repeated[j - 1]) any(own[-seq_len(j)] != "") else numeric[j] == numeric[j - 1]
    if (repeated[j] || inside) own[j] <- own[j - 1]
  }
  own
}

complete_names <- function(typed, places) {
  names <- ifelse(typed == "", paste0("column_", places), typed)
  # Names that the user typed are served first.
  turn <- order(typed == "")
  names[turn] <- make_distinct(names[turn])
  names
}

# A second "length" is "length_2", or the next number that is free.
make_distinct <- function(names) {
  repeated <- unique(names[duplicated(names)])
  taken <- paste0(repeated, "_1", recycle0 = TRUE)
  make.unique(c(names, setdiff(taken, names)), sep = "_")[seq_along(names)]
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
