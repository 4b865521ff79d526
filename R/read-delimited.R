# From a text file to a grid of cells. The engine splits the cells; their marks are chosen here.

separators <- c(tabs = "\t", semicolons = ";", bars = "|", commas = ",", "white space" = " ")

read_delimited <- function(file, sep, quote, na, area) {
  bytes <- if (is.null(quote)) unquote_lines(file$bytes) else file$bytes
  start <- rawToChar(first_bytes(bytes, 2e5))
  declared <- "\\A\"?[Ss][Ee][Pp]=([\t,;|:])\"?[\t,;]*(?=\n)"
  if (has_bytes(start, declared)) {
    sep <- sep %||% replace_bytes(start, paste0(declared, "[\\s\\S]*"), "\\1")
  }
  sep <- sep %||% guess_separator(start, quote %||% "\"", (area$rows[1] %||% 1) - 1)
  if (sep == " ") bytes <- spaces_to_tabs(bytes, quote %||% "\"")
  # A file of one column has no separator, so it is split on one that never occurs.
  cells <- split_cells(bytes, switch(paste0("by", sep), "by" = "\002", "by " = "\t", sep), quote)
  cells <- align_row_numbers(cells, has_bytes(start, "\\A\"[^\n]*\n\""), spaced = sep == " ")
  grid <- new_grid(lapply(cells$columns, new_cells, na))
  c(grid, list(fields = cells$fields, lines = cells$lines, sep = sep, found = name_separator(sep)))
}

# Negative widths are skipped, as in read.fwf().
read_fixed <- function(file, widths, na) {
  lines <- strsplit(as_utf8(rawToChar(file$bytes)), "\n", fixed = TRUE)[[1]]
  check_limit(as.double(length(widths)) * length(lines), limits$cells, "The number of cells")
  ends <- cumsum(abs(widths))
  columns <- lapply(unname(which(widths > 0)), function(field) {
    new_cells(code_cells(substr(lines, ends[field] - widths[field] + 1, ends[field])), na)
  })
  longer <- which(grepl("\\S", substring(lines, max(ends) + 1), perl = TRUE))
  notes <- if (length(longer) > 0) {
    paste0(
      "Left out the text after character ", max(ends), " of ", name_lines(longer, "line"),
      ". Add to `widths` to read it."
    )
  }
  c(new_grid(columns), list(
    lines = seq_along(lines), names = names(widths)[widths > 0], found = "fixed widths",
    notes = notes
  ))
}

# A spreadsheet that expects another separator holds each line in one cell, and saves it quoted.
unquote_lines <- function(bytes) {
  wrapped <- "\"(?=[^\n]*[,;\t])((?:[^\"\n]++|\"\")*+)\"$"
  if (!has_bytes(rawToChar(first_bytes(bytes, 2e5)), paste0("(?m)\\A", wrapped))) {
    return(bytes)
  }
  text <- rawToChar(bytes)
  if (has_bytes(text, paste0("(?m)^(?!$|", wrapped, ")"))) {
    return(bytes)
  }
  charToRaw(replace_bytes(replace_bytes(text, paste0("(?m)^", wrapped), "\\1"), "\"\"", "\""))
}

name_separator <- function(sep) {
  if (sep == "") {
    return("text")
  }
  paste("separated by", c(names(separators)[separators == sep], in_quotes(sep))[1])
}

# The separator that gives rows of one width, a header of that width and whole numbers, not
# pieces of them: "0,5;41,6" splits evenly on commas too.
guess_separator <- function(start, quote, skip) {
  if (nzchar(quote)) start <- replace_bytes(start, quoted_cell("[\t;|, ]", quote), "x")
  lines <- strsplit(replace_bytes(start, "[\\x80-\\xff]+", "x"), "\n", fixed = TRUE)[[1]]
  if (skip < length(lines)) lines <- lines[seq_along(lines) > skip]
  lines <- utils::head(lines[grepl("[^\t;|, ]", lines) & !grepl("^#[^\t;|,]*$", lines)], 500)
  if (length(lines) == 0) {
    return(",")
  }
  scores <- vapply(separators, score_separator, 0, lines = lines)
  if (all(scores == 0) || is_one_column(lines)) "" else separators[[which.max(scores)]]
}

score_separator <- function(sep, lines) {
  cells <- if (sep == " ") {
    strsplit(trimws(lines), "[ \t]+")
  } else {
    strsplit(paste0(lines, sep), sep, fixed = TRUE)
  }
  widths <- lengths(cells)
  if (sum(widths > 1) < min(2, length(lines)) || mean(widths > 1) < 0.2) {
    return(0)
  }
  usual <- which.max(tabulate(widths[widths > 1]))
  row <- rep(seq_along(lines), widths)
  cells <- trimws(unlist(cells))
  number <- grepl("^[-+]?[0-9]+([.,][0-9]+)*$", cells)
  digits <- nchar(gsub("[^0-9]", "", cells))
  # Tables one above another each have their own width.
  steady <- diff(widths) == 0 & widths[-1] > 1
  even <- widths == usual | (c(steady, FALSE) & c(FALSE, steady))
  has_header <- any((widths == usual | c(steady, FALSE)) & !seq_along(lines) %in% row[number])
  score <- mean(even) + sum(digits[number]) / max(sum(digits), 1) + has_header / 2
  # Spaces and commas occur in ordinary text, and the other separators seldom do.
  score * switch(sep, " " = 0.7, "," = 0.95, 1)
}

# One name above numbers with decimal commas, some of them whole or not.
is_one_column <- function(lines) {
  number <- grepl("^ *[-+]?[0-9]+([.,][0-9]+)? *$", lines)
  above <- lines[cumsum(number) == 0]
  mean(number) >= 0.5 && length(above) > 0 && !any(grepl("[\t;|,]", above))
}

# A pattern for a whole cell in quotes.
quoted_cell <- function(sep, quote) {
  inside <- paste0("[^", quote, "]*+")
  paste0(
    "(?:\\A|(?<=\n|", sep, "))", quote, inside, "(?:", quote, quote, inside, ")*+", quote,
    "(?=\n|", sep, "|\\z)"
  )
}

spaces_to_tabs <- function(bytes, quote) {
  text <- replace_bytes(rawToChar(bytes), "(?m)^[ \t]+|(?<![ \t])[ \t]++$", "")
  quoted <- if (nzchar(quote)) paste0(quoted_cell("[ \t]", quote), "(*SKIP)(*FAIL)|")
  charToRaw(replace_bytes(text, paste0(quoted, "[ \t]+"), "\t"))
}

# The `columns`, and for each row its number of `fields` and the first of its `lines`.
split_cells <- function(bytes, sep, quote, most_columns = 1e5) {
  split <- function(spans_lines) {
    cells <- call_engine(
      "read_split",
      bytes = bytes, sep = sep, quote = quote %||% "\"", spans_lines = spans_lines,
      most_columns = most_columns, most_cells = limits$cells
    )
    c(cells, list(lines = c(0L, cells$last)[seq_along(cells$last)] + 1L))
  }
  cells <- split(TRUE)
  spans <- which(cells$last > cells$lines)
  if (is.null(quote) && length(spans) > 0) {
    by_line <- split(FALSE)
    if (has_dittos(by_line$fields, cells$lines[spans], cells$last[spans])) cells <- by_line
  }
  width <- max(cells$fields, 0)
  check_limit(width, most_columns, "The number of columns in the file")
  check_limit(width * length(cells$fields), limits$cells, "The number of cells in the file")
  cells
}

# Two ditto marks look like one cell that spans lines. They are told apart by the `first` and `last`
# of those lines, each of which is a full row by itself.
has_dittos <- function(fields, first, last) {
  usual <- which.max(tabulate(fields[fields > 1]))
  full <- usual > 1 & fields[first] == usual & fields[last] == usual
  if (any(full)) {
    warn_fishcurves(
      c(
        "A quote in {name_lines(first[full], 'line')} of the file does not close on its line, so it
         was read as part of the cell.",
        i = "If cells span lines, set {.code quote = '\"'}; if none is quoted,
             {.code quote = \"\"}."
      ),
      "quote"
    )
  }
  any(full)
}

# write.table() gives its row numbers no heading, so the header is one cell short. It quotes them
# or separates with spaces, which tells it from a table whose last column has no name.
align_row_numbers <- function(cells, quoted, spaced) {
  width <- length(cells$columns)
  body <- if (width > 2 && cells$fields[1] == width - 1) which(cells$fields == width)
  if (is.null(body) || !identical(which(cells$fields > 1), c(1L, body))) {
    return(cells)
  }
  text_at <- function(column, rows) cell_text(column, column$code[rows])
  labels <- text_at(cells$columns[[1]], body)
  numbered <- !anyDuplicated(labels) && all(grepl("^[0-9]+$", labels))
  counted <- spaced && all(labels == seq_along(labels))
  if (all(length(cells$columns[[width]]$text) > 1, numbered, quoted | counted)) {
    header <- c("", vapply(cells$columns[-width], text_at, "", 1))
    rename <- function(column, name) code_cells(c(name, text_at(column, -1)))
    cells$columns <- Map(rename, cells$columns, header)
    cells$fields[1] <- width
  }
  cells
}
