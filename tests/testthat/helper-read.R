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

# The file gives `table` without a warning, and a message that holds each piece of `says`.
expect_reads <- function(path, table = clean_fish(), says = character(), ...) {
  result <- testthat::evaluate_promise(read_fish(path, ...))
  testthat::expect_equal(result$result, table)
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
