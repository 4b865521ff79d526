# From a text file to a grid of cells.
#
# readr splits the cells. It is handed only quotes that pair up and is told the widest row,
# because an inch mark would swallow the rows after it and a title would set the width.

separators <- c(tabs = "\t", semicolons = ";", bars = "|", commas = ",", "white space" = " ")

# Stands in for a quote that is part of a cell, until the cells are split.
plain_quote <- "\001"

read_delimited <- function(path, sep, quote, encoding, na, area) {
  file <- decode_file(path, encoding)
  if (is.null(quote)) file$text <- unquote_lines(file$text)
  declared <- "\\A\"?[Ss][Ee][Pp]=([\t,;|:])\"?[\t,;]*(?=\n)"
  start <- rawToChar(utils::head(charToRaw(file$text), 200))
  if (grepl(declared, start, perl = TRUE, useBytes = TRUE)) {
    sep <- sep %||% replace_bytes(start, paste0(declared, "[\\s\\S]*"), "\\1")
  }
  sep <- sep %||% guess_separator(file$text, quote %||% "\"", (area$rows[1] %||% 1) - 1)
  text <- if (sep == " ") spaces_to_tabs(file$text, quote %||% "\"") else file$text
  # A file of one column has no separator, so it is split on one that never occurs.
  delimiter <- switch(paste0("by", sep), "by" = "\002", "by " = "\t", sep)
  cells <- align_row_numbers(split_cells(text, delimiter, quote), text, spaced = sep == " ")
  grid <- new_grid(lapply(cells$columns, function(values) {
    distinct <- unique(values)
    code <- match(values, distinct)
    if (cells$masked) distinct <- gsub(plain_quote, quote %||% "\"", distinct, fixed = TRUE)
    new_cells(code, distinct, na = na)
  }))
  grid$fields <- cells$fields
  grid$sep <- sep
  grid$found <- c(name_separator(sep), file$found)
  grid$notes <- file$notes
  grid
}

# A spreadsheet that expects another separator holds each line in one cell, and saves it quoted.
unquote_lines <- function(text) {
  search <- function(pattern) grepl(pattern, text, perl = TRUE, useBytes = TRUE)
  wrapped <- "\"(?=[^\n]*[,;\t])((?:[^\"\n]++|\"\")*+)\"$"
  if (!search(paste0("(?m)\\A", wrapped)) || search(paste0("(?m)^(?!$|", wrapped, ")"))) {
    return(text)
  }
  replace_bytes(replace_bytes(text, paste0("(?m)^", wrapped), "\\1"), "\"\"", "\"")
}

name_separator <- function(sep) {
  if (sep == "") {
    return("text")
  }
  paste("separated by", c(names(separators)[separators == sep], in_quotes(sep))[1])
}

# The separator that gives rows of one width, a header of that width and whole numbers, not
# pieces of them: "0,5;41,6" splits evenly on commas too.
guess_separator <- function(text, quote, skip) {
  start <- rawToChar(utils::head(charToRaw(text), 2e5))
  if (nzchar(quote)) {
    start <- replace_bytes(start, quoted_cell("[\t;|, ]", quote, padding = ""), "x")
  }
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
  has_header <- any(widths == usual & !seq_along(lines) %in% row[number])
  score <- mean(widths == usual) + sum(digits[number]) / max(sum(digits), 1) + has_header / 2
  # Spaces and commas occur in ordinary text, and the other separators seldom do.
  score * switch(sep, " " = 0.7, "," = 0.95, 1)
}

# One name above numbers with decimal commas, some of them whole or not.
is_one_column <- function(lines) {
  number <- grepl("^ *[-+]?[0-9]+([.,][0-9]+)? *$", lines)
  above <- lines[cumsum(number) == 0]
  mean(number) >= 0.5 && length(above) > 0 && !any(grepl("[\t;|,]", above))
}

# A pattern for a whole cell in quotes, with the cell as its first group.
quoted_cell <- function(sep, quote, padding = " *", excluded = "") {
  inside <- paste0("[^", quote, excluded, "]*+")
  paste0(
    "(?:\\A|(?<=\n|", sep, "))", padding,
    "(", quote, inside, "(?:", quote, quote, inside, ")*+", quote, ")",
    padding, "(?=\n|", sep, "|\\z)"
  )
}

spaces_to_tabs <- function(text, quote) {
  text <- replace_bytes(text, "(?m)^[ \t]+|[ \t]+$", "")
  quoted <- if (nzchar(quote)) paste0(quoted_cell("[ \t]", quote, ""), "(*SKIP)(*FAIL)|")
  replace_bytes(text, paste0(quoted, "[ \t]+"), "\t")
}

# Leaves only the quotes that enclose a whole cell.
mask_quotes <- function(text, sep, quote, excluded = "") {
  if (!nzchar(quote) || (excluded == "" && quotes_are_regular(text, sep, quote))) {
    return(text)
  }
  cell <- quoted_cell(sprintf("\\x%02x", utf8ToInt(sep)), quote, excluded = excluded)
  text <- replace_bytes(text, paste0(cell, "(*SKIP)(*FAIL)|", quote), plain_quote)
  replace_bytes(text, cell, "\\1")
}

# Whether quotes open and close in turn at the edges of cells: quicker to check than to mend.
quotes_are_regular <- function(text, sep, quote) {
  bytes <- c(charToRaw("\n"), charToRaw(text), charToRaw("\n"))
  at <- grepRaw(quote, bytes, fixed = TRUE, all = TRUE)
  edges <- utf8ToInt(paste0("\n", sep, quote))
  length(at) %% 2 == 0 && all(as.integer(bytes[at + rep_len(c(-1L, 1L), length(at))]) %in% edges)
}

# The number of `fields` in each row, and the `last` line of the file that the row takes up.
count_fields <- function(text, sep, quote) {
  bytes <- c(charToRaw(text), charToRaw("\n"))
  find <- function(mark) grepRaw(mark, bytes, fixed = TRUE, all = TRUE)
  quotes <- if (nzchar(quote)) find(quote) else integer()
  outside <- function(at) findInterval(at, quotes) %% 2L == 0L
  ends <- find("\n")
  last <- which(outside(ends))
  seps <- find(sep)
  if (length(quotes) > 0) seps <- seps[outside(seps)]
  list(fields = diff(c(0L, findInterval(ends[last], seps))) + 1L, last = last)
}

# Two ditto marks look like one cell that spans lines. They are told apart by those lines, each of
# which is a full row by itself.
pair_quotes <- function(text, sep, quote) {
  masked <- mask_quotes(text, sep, quote %||% "\"")
  rows <- count_fields(masked, sep, quote %||% "\"")
  first <- c(0, utils::head(rows$last, -1)) + 1
  spans <- which(rows$last > first)
  if (is.null(quote) && length(spans) > 0) {
    by_line <- mask_quotes(text, sep, "\"", excluded = "\n")
    lines <- count_fields(by_line, sep, "\"")
    usual <- which.max(tabulate(lines$fields[lines$fields > 1]))
    false <- spans[lines$fields[first[spans]] == usual & lines$fields[rows$last[spans]] == usual]
    if (usual > 1 && length(false) > 0) {
      warn_fishcurves(
        c(
          "A quote in {name_rows(first[false])} does not close on its line, so it was read as part
           of the cell.",
          i = "If cells span lines, set {.code quote = '\"'}; if none is quoted,
               {.code quote = \"\"}."
        ),
        "quote"
      )
      return(list(text = by_line, fields = lines$fields))
    }
  }
  list(text = masked, fields = rows$fields)
}

split_cells <- function(text, sep, quote) {
  rows <- pair_quotes(text, sep, quote)
  # Never one column, in which readr would skip blank rows and shift the row numbers.
  width <- max(rows$fields, 2)
  check_limit(as.double(width) * length(rows$fields), 2e8, "The number of cells in the file")
  # Twice, because readr misplaces cells after a blank line that follows its header.
  names <- strrep(paste0(paste0("x", seq_len(width), collapse = sep), "\n"), 2)
  columns <- suppressWarnings(readr::read_delim(
    c(charToRaw(names), charToRaw(rows$text), charToRaw("\n")),
    delim = sep, quote = quote %||% "\"", col_types = strrep("c", width), na = character(),
    trim_ws = FALSE, skip_empty_rows = FALSE, lazy = FALSE, num_threads = 1, progress = FALSE,
    locale = readr::locale()
  ))
  if (nrow(columns) != length(rows$fields) + 1) {
    stop_fishcurves(
      c("The file cannot be split into rows.", i = "Set {.arg sep} and {.arg quote}."), "file"
    )
  }
  list(
    columns = lapply(unname(as.list(columns)), `[`, -1), fields = rows$fields,
    masked = grepl(plain_quote, rows$text, fixed = TRUE, useBytes = TRUE)
  )
}

# write.table() gives its row numbers no heading, so the header is one cell short. It quotes them
# or separates with spaces, which tells it from a table whose last column has no name.
align_row_numbers <- function(cells, text, spaced) {
  width <- length(cells$columns)
  body <- which(cells$fields == width)
  if (width < 3 || !identical(which(cells$fields > 1), c(1L, body))) {
    return(cells)
  }
  labels <- cells$columns[[1]][body]
  numbered <- !anyDuplicated(labels) && all(grepl("^[0-9]+$", labels))
  quoted <- grepl("\\A\"[^\n]*\n\"", text, perl = TRUE, useBytes = TRUE)
  counted <- spaced && all(labels == seq_along(labels))
  short <- cells$fields[1] == width - 1 && any(cells$columns[[width]] != "")
  if (all(short, numbered, quoted | counted)) {
    header <- c("", vapply(cells$columns[-width], `[`, "", 1))
    cells$columns <- Map(replace, cells$columns, 1, header)
    cells$fields[1] <- width
  }
  cells
}
