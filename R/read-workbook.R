# From an Excel workbook to a grid of cells.

read_workbook <- function(path, format, sheet, na) {
  # readxl trusts the extension, and cannot open every file name in every locale.
  copy <- tempfile(fileext = paste0(".", format))
  on.exit(unlink(copy))
  reading_file(file.copy(path, copy, copy.mode = FALSE))
  sheets <- reading_workbook(readxl::excel_sheets(copy))
  notes <- NULL
  if (is.null(sheet)) {
    grids <- lapply(seq_along(sheets), read_sheet, path = copy, na = na)
    chosen <- choose_sheet(grids, sheets)
    grid <- grids[[chosen]]
    if (length(sheets) > 1) {
      others <- list_some(in_quotes(sheets[-chosen]))
      notes <- paste0("Use `sheet` to read another sheet: ", others, ".")
    }
  } else {
    chosen <- match_sheet(sheet, sheets)
    grid <- read_sheet(chosen, copy, na)
  }
  grid$found <- paste("sheet", in_quotes(sheets[chosen]))
  grid$notes <- notes
  grid
}

reading_workbook <- function(code) {
  result <- tryCatch(code, error = identity)
  if (inherits(result, "error")) {
    stop_fishcurves(
      c(
        "The file cannot be read as an xls or xlsx workbook.",
        i = "It may be damaged, protected by a password, or in another format such as ods or zip.
             Open it and save it as xlsx or CSV."
      ),
      "file"
    )
  }
  result
}

match_sheet <- function(sheet, sheets) {
  found <- if (rlang::is_string(sheet)) {
    loosely <- function(name) tolower(tidy_cells(name))
    c(which(sheets == as_utf8(sheet)), which(loosely(sheets) == loosely(as_utf8(sheet))))
  } else if (is_number(sheet)) {
    # A sheet per year is common, and `sheet = 2019` can only be its name.
    c(which(seq_along(sheets) == sheet), which(sheets == sheet))
  }
  if (length(found) == 0) {
    stop_fishcurves(
      c(
        "{.arg sheet} must be the name or number of one sheet of the workbook.",
        i = "It has {.val {sheets}}."
      ),
      "argument"
    )
  }
  found[1]
}

# Notes and summaries have few rows of numbers, and the data have many.
choose_sheet <- function(grids, sheets) {
  filled <- lapply(grids, function(grid) rowSums(grid$kinds != cell_kinds[["blank"]]))
  sizes <- mapply(
    function(grid, cells) sum(cells > 1 & rowSums(is_measure(grid$kinds)) > 0), grids, filled
  )
  if (max(sizes) == 0) {
    return(which.max(vapply(filled, sum, 0)))
  }
  chosen <- which(sizes >= max(sizes) / 2)[1]
  rivals <- setdiff(which(sizes >= max(3, sizes[chosen] / 4)), chosen)
  if (length(rivals) > 0) {
    warn_fishcurves(
      c(
        "Only sheet {.val {sheets[chosen]}} was read, but there are tables in
         {.val {sheets[rivals]}} too.",
        i = "Choose one with {.arg sheet}."
      ),
      "sheet"
    )
  }
  chosen
}

# From A1, so that rows keep their numbers, and cell by cell, so that no type is guessed.
read_sheet <- function(sheet, path, na) {
  columns <- reading_workbook(readxl::read_excel(
    path, sheet,
    range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE, col_types = "list",
    progress = FALSE, .name_repair = "minimal"
  ))
  new_grid(lapply(unname(as.list(columns)), sheet_cells, na = na))
}

sheet_cells <- function(cells, na) {
  dated <- vapply(cells, is.object, NA)
  stored <- vapply(cells, is.double, NA) & !dated
  other <- !dated & !stored
  text <- character(length(cells))
  text[other] <- vapply(cells[other], as.character, "")
  text[dated] <- format_moments(as.double(unlist(cells[dated])))
  words <- unique(text[!stored])
  values <- as.double(unlist(cells[stored]))
  numbers <- unique(values)
  code <- match(text, words)
  code[stored] <- length(words) + match(values, numbers)
  new_cells(code, words, numbers, na)
}

# Excel keeps a time of day as a moment on its day zero.
format_moments <- function(seconds) {
  text <- format(.POSIXct(round(seconds), "UTC"), "%Y-%m-%d %H:%M:%S")
  sub("^1899-12-3[01] | 00:00:00$", "", text)
}
