# The grid: every cell of a file, before it is known which of them are the table.
#
# A column holds its distinct cells and a `code` that points each row to one of them, so patterns
# run once per distinct cell. `kinds` has the kind of every cell, and `rows` and `places` number
# the rows and columns as the file does.

# A "rough" cell is a number with a qualifier, such as "3+" or "<10".
cell_kinds <- c(blank = 0L, missing = 1L, word = 2L, number = 3L, date = 4L, rough = 5L)

is_measure <- function(kinds) kinds >= cell_kinds[["number"]]
is_word <- function(kinds) kinds == cell_kinds[["word"]]
is_filled <- function(kinds) kinds != cell_kinds[["blank"]]

new_grid <- function(columns) {
  height <- if (length(columns) > 0) length(columns[[1]]$code) else 0
  kinds <- vapply(columns, function(cells) cells$kind[cells$code], integer(height))
  dim(kinds) <- c(height, length(columns))
  list(columns = columns, kinds = kinds, rows = seq_len(height), places = seq_along(columns))
}

# `stored` are the numbers that a workbook holds as such. They follow `text` in the codes.
new_cells <- function(code, text, stored = double(), na = character()) {
  if (anyNA(text)) text[is.na(text)] <- ""
  # Most cells are numbers that R reads as they stand. Three decimals may be thousands.
  other <- which(!grepl("^-?[0-9]+(?:[.](?![0-9]{3}\\z)[0-9]+)?\\z", text, perl = TRUE))
  text[other] <- tidy_cells(text[other])
  numbers <- spell_numbers(text[other])
  value <- c(as.double(replace(text, other, numbers$plain)), stored)
  mark <- c(c("", ".")[grepl(".", text, fixed = TRUE) + 1L], character(length(stored)))
  mark[other] <- numbers$mark
  text <- c(text, sprintf("%.15g", stored))
  kind <- rep(cell_kinds[["number"]], length(text))
  other <- which(is.na(value))
  kind[other] <- text_kinds(text[other], na)
  if (length(na) > 0) {
    codes <- stats::na.omit(as.double(spell_numbers(na)$plain))
    kind[text %in% na | value %in% codes] <- cell_kinds[["missing"]]
  }
  kind[text == ""] <- cell_kinds[["blank"]]
  list(code = code, text = text, kind = kind, value = value, mark = mark)
}

text_kinds <- function(text, na) {
  marks <- c(missing_marks, "N/D", "S/D", "N.A.", "NULL", "---", "\u2013", "\u2014", toupper(na))
  error <- "^#(N/[AD]|DIV/0!|\u00a1DIV/0!|[^ #0-9]{3,12}[!?]|SAKNAS|#+)$"
  kind <- rep(cell_kinds[["word"]], length(text))
  kind[grepl("^[<>~]? ?[0-9]+([.,][0-9]+)? ?[+?*]?$", text, perl = TRUE)] <- cell_kinds[["rough"]]
  kind[grepl(date_pattern, number_months(text), perl = TRUE)] <- cell_kinds[["date"]]
  kind[toupper(text) %in% marks | grepl(error, text, perl = TRUE)] <- cell_kinds[["missing"]]
  kind
}

tidy_cells <- function(text) {
  untidy <- which(grepl("[^ -~]|^ | $|  ", text, perl = TRUE, useBytes = TRUE))
  spaced <- gsub("[\u2007\u2009\u202f]", " ", text[untidy], perl = TRUE)
  text[untidy] <- compose_accents(tidy_text(gsub("[\u200b\ufeff]", "", spaced, perl = TRUE)))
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
  }
  if (!any(is_filled(grid$kinds))) stop_no_data()
  grid
}

# A matrix of the text of some cells, or of another of their properties.
grid_cells <- function(grid, rows, columns, property = "text") {
  cells <- lapply(grid$columns[columns], function(cells) cells[[property]][cells$code[rows]])
  matrix(unlist(cells), length(rows), length(columns))
}

# Which columns hold more numbers and dates than words, in the rows that hold any.
measure_columns <- function(kinds) {
  measures <- is_measure(kinds)
  counts <- colSums(measures)
  counts > 0 & counts >= colSums(is_word(kinds) & rowSums(measures) > 0)
}
