# A clean table, and the ways in which people save it.

clean_fish <- function() {
  data.frame(
    site = rep(c("Bah\u00eda Norte", "S\u00e3o Jo\u00e3o", "V\u00e4xj\u00f6"), 4),
    sex = rep(c("F", "M"), 6),
    age = c(1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 9, 12),
    length = c(21.5, 19, 30.25, 28.4, 37.1, 35, 43.8, 46.2, 51, 50.5, 57.3, 54.9),
    weight = c(98.5, 70, 280, 231.2, 515, 430, 845, 990.5, 1330, 1290.5, 1885, 1650)
  )
}

# The table as a matrix of text, with its header in the first row.
as_cells <- function(table = clean_fish(), decimal = ".") {
  spell <- function(column) if (is.numeric(column)) chartr(".", decimal, column) else column
  unname(rbind(names(table), vapply(table, spell, character(nrow(table)))))
}

as_lines <- function(cells = as_cells(), sep = ",") apply(cells, 1, paste, collapse = sep)

# Writes `block` into `cells` with its corner at `row` and `column`, making room as needed.
paste_cells <- function(cells, block, row, column) {
  block <- rbind(block)
  size <- pmax(dim(cells), dim(block) + c(row, column) - 1)
  sheet <- matrix("", size[1], size[2])
  sheet[seq_len(nrow(cells)), seq_len(ncol(cells))] <- cells
  sheet[seq_len(nrow(block)) + row - 1, seq_len(ncol(block)) + column - 1] <- block
  sheet
}

save_bytes <- function(bytes, extension = ".csv") {
  path <- tempfile(fileext = extension)
  writeBin(bytes, path)
  path
}

save_lines <- function(lines, encoding = "UTF-8", end = "\n", extension = ".csv") {
  text <- enc2utf8(paste0(lines, end, collapse = ""))
  save_bytes(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], extension)
}

# A sheet per argument: a data frame, or a matrix of text whose numbers are stored as numbers.
save_workbook <- function(...) {
  testthat::skip_if_not_installed("openxlsx")
  sheets <- list(...)
  book <- openxlsx::createWorkbook()
  for (name in names(sheets)) {
    openxlsx::addWorksheet(book, name)
    cells <- sheets[[name]]
    if (is.data.frame(cells)) {
      openxlsx::writeData(book, name, cells)
      next
    }
    for (at in which(cells != "")) {
      value <- if (grepl("^[0-9.]+$", cells[at])) as.double(cells[at]) else cells[at]
      openxlsx::writeData(book, name, value, startCol = col(cells)[at], startRow = row(cells)[at])
    }
  }
  path <- tempfile(fileext = ".xlsx")
  openxlsx::saveWorkbook(book, path)
  path
}

read_quietly <- function(path, ...) suppressMessages(read_fish(path, ...))

read_lines_as_fish <- function(..., options = list()) {
  do.call(read_quietly, c(list(save_lines(c(...))), options))
}

# The file gives `expected` without a warning, and a message that holds each piece of `says`.
expect_reads <- function(path, expected = clean_fish(), says = character(), ...) {
  result <- testthat::evaluate_promise(read_fish(path, ...))
  testthat::expect_equal(result$result, expected)
  testthat::expect_identical(result$warnings, character())
  message <- gsub("\\s+", " ", paste(result$messages, collapse = " "))
  for (piece in says) testthat::expect_match(message, piece, fixed = TRUE)
}

# The same, for the cells saved with commas, with semicolons and decimal commas, and as xlsx.
expect_reads_cells <- function(cells, ...) {
  quoted <- cells
  awkward <- grepl("[,;\n]", cells)
  quoted[awkward] <- paste0("\"", cells[awkward], "\"")
  expect_reads(save_lines(as_lines(quoted)), ...)
  quoted[] <- sub("^([0-9]+)[.]([0-9]+)$", "\\1,\\2", quoted)
  expect_reads(save_lines(as_lines(quoted, ";"), end = "\r\n"), ...)
  expect_reads(save_workbook(fish = cells), ...)
}

# Random tables, laid out and saved at random.

random_column <- function(kind, rows) {
  column <- switch(kind,
    id = paste0("F", sample(900, rows)),
    code = sample(c("F", "M", "Bah\u00eda Sur", "net, large"), rows, replace = TRUE),
    count = as.double(stats::rpois(rows, 6)),
    measure = round(stats::runif(rows, 5, 95), 2)
  )
  # The first rows stay whole, so that a column keeps its type.
  replace(column, seq_len(rows) > 2 & stats::runif(rows) < 0.1, NA)
}

# A `table`, and the `cells` in which someone might have typed it. Its names end in `tag`.
random_block <- function(rows, tag) {
  style <- sample(c("plain", "units", "groups", "key"), 1)
  if (style == "key") {
    ages <- seq(sample(0:2, 1), length.out = sample(3:6, 1))
    columns <- c(list(seq(10, by = 2, length.out = rows)), lapply(ages, function(age) {
      random_column("count", rows)
    }))
    names <- c(paste0("length_", tag), ages)
    header <- rbind(if (sample(2, 1) == 1) replace(character(length(names)), 2, "Age"), names)
  } else {
    kinds <- c(sample(c("id", "code"), sample(0:2, 1)), rep(sample(c("count", "measure")), 2))
    columns <- lapply(kinds, random_column, rows)
    columns[[1]] <- if (kinds[1] == "id") paste0("F", seq_len(rows)) else rev(columns[[1]])
    columns[[1]][is.na(columns[[1]])] <- stats::na.omit(columns[[1]])[1]
    labels <- paste0(utils::head(kinds, -4), "_", tag, recycle0 = TRUE)
    blanks <- character(length(labels))
    names <- c(labels, paste0(c("age", "length", "weight", "girth"), "_", tag))
    header <- rbind(names, if (style == "units") c(blanks, "years", "(cm)", "g", "mm"))
    if (style == "groups") {
      groups <- paste0(c("Otolith_", "Scale_"), tag)
      header <- rbind(c(labels, groups[1], "", groups[2], ""), c(blanks, rep(c("age", "width"), 2)))
      names <- c(labels, paste(rep(groups, each = 2), c("age", "width")))
    }
  }
  table <- data.frame(stats::setNames(columns, names), check.names = FALSE)
  body <- vapply(columns, as.character, character(rows))
  body[is.na(body)] <- sample(c("", "NA"), 1)
  sums <- vapply(columns, function(x) if (is.numeric(x)) format(sum(x, na.rm = TRUE)) else "", "")
  title <- replace(character(length(names)), 1, paste("Samples from cruise", tag))
  cells <- rbind(
    if (sample(3, 1) == 1) title, header, body, if (sample(3, 1) == 1) replace(sums, 1, "Total")
  )
  list(table = table, cells = unname(cells))
}

# One to three bands of one or two tables. Those side by side differ in length, as nothing else
# would tell them from one table with an empty column.
random_sheet <- function() {
  sheet <- list(cells = matrix("", sample(0:2, 1), 1), tables = list())
  margin <- sample(2, 1)
  for (band in seq_len(sample(3, 1))) {
    top <- nrow(sheet$cells) + 1 + (band > 1) * sample(1:2, 1)
    left <- margin
    for (rows in sample(c(5, 10, 16, 24), sample(2, 1))) {
      block <- random_block(rows, letters[length(sheet$tables) + 1])
      sheet$cells <- paste_cells(sheet$cells, block$cells, top, left)
      sheet$tables <- c(sheet$tables, list(block$table))
      left <- left + ncol(block$cells) + sample(2, 1)
    }
  }
  sheet
}

save_at_random <- function(cells) {
  sep <- sample(c(",", ";", "\t", "|"), 1)
  if (sep != "," && sample(2, 1) == 1) cells[] <- sub("^([0-9]+)[.]([0-9]+)$", "\\1,\\2", cells)
  quoted <- grepl(sep, cells, fixed = TRUE) | (sample(3, 1) == 1 & cells != "")
  cells[quoted] <- paste0("\"", cells[quoted], "\"")
  lines <- as_lines(cells, sep)
  if (sample(2, 1) == 1) lines <- sub(paste0("[", sep, "]+$"), "", lines)
  save_lines(lines, sample(c("UTF-8", "UTF-16LE", "CP1252"), 1), sample(c("\n", "\r\n"), 1))
}
