# From an Excel workbook to a grid of cells.

read_workbook <- function(path, format, sheet, na) {
  # readxl trusts the extension, and cannot open every file name in every locale.
  copy <- tempfile(fileext = paste0(".", format))
  on.exit(unlink(copy))
  reading_file(file.copy(path, copy, copy.mode = FALSE))
  sheets <- reading_workbook(readxl::excel_sheets(copy))
  tabs <- describe_tabs(copy, format, length(sheets))
  charts <- tabs$charts
  read <- function(number) read_sheet(copy, number, tabs$marks(number), na)
  notes <- NULL
  if (is.null(sheet)) {
    if (all(charts)) stop_no_data()
    grids <- lapply(which(!charts), read)
    best <- choose_sheet(grids, sheets[!charts])
    chosen <- which(!charts)[best]
    grid <- grids[[best]]
    others <- sheets[!charts][-best]
    if (length(others) > 0) {
      notes <- paste0("Use `sheet` to read another sheet: ", list_some(in_quotes(others)), ".")
    }
  } else {
    chosen <- match_sheet(sheet, sheets)
    if (charts[chosen]) stop_chart(sheets[chosen], sheets[!charts])
    grid <- read(chosen)
  }
  c(grid, list(found = paste("sheet", in_quotes(sheets[chosen])), notes = notes))
}

stop_chart <- function(chart, sheets) {
  stop_fishcurves(
    c("Sheet {.val {chart}} is a chart.", i = "Set {.arg sheet} to one of {.val {sheets}}."),
    "argument"
  )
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
        i = did_you_mean(sheet, sheets), i = "It has {.val {sheets}}."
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
read_sheet <- function(path, number, marks, na) {
  columns <- reading_workbook(suppressWarnings(readxl::read_excel(
    path, number,
    range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE, col_types = "list",
    progress = FALSE, .name_repair = "minimal"
  )))
  columns <- unname(as.list(columns))
  errors <- marks$errors
  for (j in intersect(errors$column, seq_along(columns))) {
    at <- which(errors$column == j & errors$row <= length(columns[[j]]))
    columns[[j]][errors$row[at]] <- errors$text[at]
  }
  c(new_grid(lapply(columns, sheet_cells, na = na)), list(merges = marks$merges))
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
  text <- c(words, sprintf("%.15g", numbers))
  new_cells(list(code = code, text = text, value = c(rep(NA, length(words)), numbers)), na)
}

# Excel keeps a time of day as a moment on its day zero: the last of 1899, or in workbooks from old
# Macs the first of 1904. That is also a real date, where no cell gives it a time.
format_moments <- function(seconds) {
  text <- format(.POSIXct(round(seconds), "UTC"), "%Y-%m-%d %H:%M:%S")
  timed <- any(grepl("^1904-01-01 (?!00:00:00)", text, perl = TRUE))
  if (timed) text <- sub("^1904-01-01 ", "", text)
  sub("^1899-12-3[01] | 00:00:00$", "", text)
}

# What readxl does not pass on: which tabs are `charts`, and a function for the `marks` of each,
# which are its `errors`, such as #DIV/0!, and the sides of its `merges`.
describe_tabs <- function(path, format, count) {
  if (format == "xlsx") {
    parts <- sheet_parts(path, count)
    marks <- function(number) sheet_marks(path, parts[number])
    return(list(charts = grepl("(chart|dialog)sheets/", parts), marks = marks))
  }
  tabs <- call_engine("read_xls", bytes = read_bytes(path))
  if (length(tabs) != count) tabs <- vector("list", count)
  charts <- vapply(tabs, function(tab) isTRUE(tab$chart), NA)
  list(charts = charts, marks = function(number) tabs[[number]])
}

# The XML of an xlsx file is that of ECMA-376, part 1, 18.2 and 18.3.
# A part that cannot be read there gives nothing: readxl is the judge of damage.
read_part <- function(path, part, wanted = "<") {
  read <- function() {
    connection <- unz(path, part, "rb")
    on.exit(close(connection))
    bytes <- read_connection(connection)
    if (any(lengths(lapply(wanted, grepRaw, x = bytes, fixed = TRUE)) > 0)) xml2::read_xml(bytes)
  }
  nothing <- function(condition) NULL
  tryCatch(read(), error = nothing, warning = nothing) %||% xml2::read_xml("<none/>")
}

find_nodes <- function(xml, name, condition = "") {
  xml2::xml_find_all(xml, paste0("//*[local-name() = '", name, "']", condition), character())
}

# The file of each sheet within the workbook, or "".
sheet_parts <- function(path, count) {
  ids <- xml2::xml_attr(find_nodes(read_part(path, "xl/workbook.xml"), "sheet"), "id")
  links <- find_nodes(read_part(path, "xl/_rels/workbook.xml.rels"), "Relationship")
  parts <- xml2::xml_attr(links, "Target")[match(ids, xml2::xml_attr(links, "Id"))][seq_len(count)]
  ifelse(is.na(parts), "", sub("^(/?xl/)?", "xl/", parts))
}

sheet_marks <- function(path, part) {
  xml <- read_part(path, part, c("t=\"e\"", "t='e'", "mergeCell "))
  locate <- function(cells) {
    letters <- gsub("[0-9]", "", cells)
    list(row = as.double(gsub("[A-Z]", "", cells)), column = column_number(letters))
  }
  errors <- find_nodes(xml, "c", "[@t = 'e'][@r]/*[local-name() = 'v']")
  cells <- xml2::xml_attr(xml2::xml_parent(errors), "r")
  valid <- grepl("^[A-Z]{1,3}[1-9][0-9]*$", cells)
  merges <- xml2::xml_attr(find_nodes(xml, "mergeCell"), "ref")
  merges <- grep("^[A-Z]{1,3}[0-9]+:[A-Z]{1,3}[0-9]+$", merges, value = TRUE)
  from <- locate(sub(":.*", "", merges))
  to <- locate(sub(".*:", "", merges))
  list(
    errors = c(locate(cells[valid]), list(text = xml2::xml_text(errors)[valid])),
    merges = list(top = from$row, bottom = to$row, left = from$column, right = to$column)
  )
}
