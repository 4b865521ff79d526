# The grid: every cell of a file, before it is known which of them are the table.
#
# A column holds its distinct cells and a `code` that points each row to one of them, so patterns
# run once per distinct cell. `kinds` has the kind of every cell, and `rows` and `places` number
# the rows and columns as a spreadsheet does. A text file also has the `lines` of its rows.

# A "rough" cell is a number with a qualifier, such as "3+" or "<10"; a "sized" one has a unit.
cell_kinds <- c(
  blank = 0L, missing = 1L, word = 2L, number = 3L, rough = 4L, date = 5L, sized = 6L
)

is_measure <- function(kinds) kinds >= cell_kinds[["number"]]
is_word <- function(kinds) kinds == cell_kinds[["word"]]
is_filled <- function(kinds) kinds != cell_kinds[["blank"]]
is_present <- function(kinds) kinds > cell_kinds[["missing"]]
is_figure <- function(kinds) kinds == cell_kinds[["number"]] | kinds == cell_kinds[["rough"]]

new_grid <- function(columns) {
  height <- if (length(columns) > 0) length(columns[[1]]$code) else 0
  kinds <- vapply(columns, function(cells) cells$kind[cells$code], integer(height))
  dim(kinds) <- c(height, length(columns))
  list(columns = columns, kinds = kinds, rows = seq_len(height), places = seq_along(columns))
}

code_cells <- function(text) {
  distinct <- unique(text)
  list(code = match(text, distinct), text = distinct)
}

plain_marks <- c("", ".", "?")

# `cells` has the `code` and `text`, and may have the `value` and `mark` of what are known to be
# numbers. Those may lack their text: see cell_text(). `labels` lists what find_words() searches.
new_cells <- function(cells, na = character()) {
  text <- cells$text
  value <- cells$value %||% rep(NA_real_, length(text))
  mark <- plain_marks[cells$mark %||% rep(1L, length(text))]
  kind <- rep(cell_kinds[["number"]], length(text))
  open <- which(is.na(value))
  text[open] <- tidy_cells(replace(text[open], is.na(text[open]), ""))
  # Ids, remarks and time stamps may differ in every row, and are told at a glance.
  kind[open] <- ifelse(has_bytes(text[open], word_pattern), cell_kinds[["word"]], NA)
  kind[open[has_bytes(text[open], stamp_pattern)]] <- cell_kinds[["date"]]
  open <- open[is.na(kind[open])]
  numbers <- spell_numbers(text[open])
  value[open] <- as.double(numbers$plain)
  mark[open] <- numbers$mark
  kind[open] <- cell_kinds[["number"]]
  others <- open[is.na(value[open])]
  kind[others] <- text_kinds(text[others])
  if (length(na) > 0) {
    codes <- stats::na.omit(as.double(spell_numbers(na)$plain))
    kind[toupper(text) %in% toupper(na) | value %in% codes] <- cell_kinds[["missing"]]
  }
  kind[others[text[others] == ""]] <- cell_kinds[["blank"]]
  words <- which(is_word(kind))
  words <- words[!has_bytes(text[words], "^[^ :=]*+(?<=[0-9])\\z")]
  label <- paste0(summary_opening, "|", detail_opening)
  list(
    code = cells$code, text = text, kind = kind, value = value, mark = mark, digits = cells$digits,
    ends = cells$ends, labels = words[grepl(label, text[words], ignore.case = TRUE, perl = TRUE)]
  )
}

# Too long for a mark of a missing value; or digits and then letters that make no date or unit.
word_pattern <- "^[A-Za-z].{4}|^(?![0-9]{1,2}[-/][A-Za-z])[-0-9_/]++[A-DF-Z][!-~]*[0-9]{3}\\z"
stamp_pattern <- "^[0-9]{4}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:[0-9]{2}(:[0-9]{2})?Z?\\z"

# The text of some of a column's distinct cells. That of plain numbers is cut from their `digits`.
cell_text <- function(cells, at = seq_along(cells$text)) {
  text <- cells$text[at]
  cut <- which(is.na(text))
  if (length(cut) > 0) {
    at <- if (is.null(cells$places)) at[cut] else cells$places[at[cut]]
    text[cut] <- substring(cells$digits, cells$ends[at - 1L] + 1L, cells$ends[at])
  }
  text
}

spreadsheet_error <- "^#(N/[AD]|DIV/0!|\u00a1DIV/0!|[^ #0-9]{3,12}[!?]|SAKNAS|GETTING_DATA|#+)$"

text_kinds <- function(text) {
  marks <- c(missing_marks, "N/D", "S/D", "N.A.", "NULL", "---", "..", "\u2013", "\u2014")
  has <- function(pattern) grepl(pattern, text, perl = TRUE)
  short <- which(nchar(text, "bytes") <= 4)
  kind <- rep(cell_kinds[["word"]], length(text))
  kind[has("^[<>~]? ?[0-9]+([.,][0-9]+)? ?[+?*]?$")] <- cell_kinds[["rough"]]
  kind[has(sized_pattern)] <- cell_kinds[["sized"]]
  kind[grepl(date_pattern, number_months(text), perl = TRUE)] <- cell_kinds[["date"]]
  kind[c(short[toupper(text[short]) %in% marks], which(has(spreadsheet_error)))] <-
    cell_kinds[["missing"]]
  kind
}

tidy_cells <- function(text) {
  untidy <- which(grepl("[^ -~]|^ | $|  ", text, perl = TRUE, useBytes = TRUE))
  spaced <- gsub("[\u2007\u2009\u202f]", " ", text[untidy], perl = TRUE)
  text[untidy] <- tidy_text(gsub("[\u200b\ufeff]", "", spaced, perl = TRUE))
  apart <- untidy[grepl("[\u0300-\u0327]", text[untidy], perl = TRUE)]
  if (length(apart) > 0) text[apart] <- compose_accents(text[apart])
  text
}

# macOS may store a letter and its accent apart. Such a name looks like the one that the user
# types, but does not match it.
compose_accents <- function(text) {
  accents <- list(
    c("\u0300", "aeiouAEIOU", "\u00e0\u00e8\u00ec\u00f2\u00f9\u00c0\u00c8\u00cc\u00d2\u00d9"),
    c("\u0301", "aeiouAEIOU", "\u00e1\u00e9\u00ed\u00f3\u00fa\u00c1\u00c9\u00cd\u00d3\u00da"),
    c("\u0302", "aeiouAEIOU", "\u00e2\u00ea\u00ee\u00f4\u00fb\u00c2\u00ca\u00ce\u00d4\u00db"),
    c("\u0303", "anoANO", "\u00e3\u00f1\u00f5\u00c3\u00d1\u00d5"),
    c("\u0308", "aeiouAEIOU", "\u00e4\u00eb\u00ef\u00f6\u00fc\u00c4\u00cb\u00cf\u00d6\u00dc"),
    c("\u030a", "aA", "\u00e5\u00c5"),
    c("\u0327", "cC", "\u00e7\u00c7")
  )
  for (accent in lapply(accents, strsplit, split = "")) {
    at <- which(grepl(accent[[1]], text, fixed = TRUE))
    for (i in seq_along(accent[[2]])) {
      text[at] <- gsub(paste0(accent[[2]][i], accent[[1]]), accent[[3]][i], text[at], fixed = TRUE)
    }
  }
  text
}

crop_grid <- function(grid, area) {
  within <- function(at, ends) at >= (ends[1] %||% 1) & at <= (ends[2] %||% Inf)
  if (!is.null(area$rows) || !is.null(area$columns)) {
    rows <- within(grid$rows, area$rows)
    columns <- within(grid$places, area$columns)
    grid$columns <- lapply(grid$columns[columns], function(cells) {
      cells$code <- cells$code[rows]
      cells
    })
    grid$kinds <- grid$kinds[rows, columns, drop = FALSE]
    grid$rows <- grid$rows[rows]
    grid$places <- grid$places[columns]
    grid$fields <- grid$fields[rows]
    grid$lines <- grid$lines[rows]
  }
  if (max(grid$kinds, 0L) == cell_kinds[["blank"]]) stop_no_data()
  grid
}

# A matrix of the text of some cells, or of another of their properties.
grid_cells <- function(grid, rows, columns, property = "text") {
  pick <- if (property == "text") cell_text else function(cells, at) cells[[property]][at]
  cells <- lapply(grid$columns[columns], function(cells) pick(cells, cells$code[rows]))
  matrix(unlist(cells) %||% character(), length(rows), length(columns))
}

# For each row, the number of its cells that are `filled` and that are `measures`, and the place
# of the `first` that is filled.
count_kinds <- function(grid, rows, columns) {
  call_engine(
    "read_kinds",
    kinds = grid$kinds, height = length(grid$rows), rows = as.integer(rows),
    columns = as.integer(columns)
  )
}

filled_rows <- function(grid, rows, columns) rows[count_kinds(grid, rows, columns)$filled > 0]

# The kinds of the cells in the rows `at` of a `block`, which has a grid and its rows and columns.
kinds_at <- function(block, at, columns = seq_along(block$columns)) {
  block$grid$kinds[block$rows[at], block$columns[columns], drop = FALSE]
}

# The kind of one cell in each of those rows.
kind_in <- function(block, at, columns) {
  block$grid$kinds[cbind(block$rows[at], block$columns[columns])]
}

# For each row of a block, the first column with a word that matches, or 0. With
# `leading`, the word must open its row.
find_words <- function(block, pattern, leading = TRUE) {
  rows <- columns <- integer()
  for (j in seq_along(block$columns)) {
    cells <- block$grid$columns[[block$columns[j]]]
    words <- cells$labels[grepl(pattern, cells$text[cells$labels], ignore.case = TRUE, perl = TRUE)]
    if (length(words) > 0) {
      at <- which(replace(logical(length(cells$text)), words, TRUE)[cells$code[block$rows]])
      at <- setdiff(if (leading) at[block$first[at] == j] else at, rows)
      rows <- c(rows, at)
      columns <- c(columns, rep(j, length(at)))
    }
  }
  replace(integer(length(block$rows)), rows, columns)
}

# Which columns hold more numbers and dates than words, in the rows that hold any.
measure_columns <- function(kinds) {
  measures <- is_measure(kinds)
  counts <- colSums(measures)
  counts > 0 & counts >= colSums(is_word(kinds) & rowSums(measures) > 0)
}
