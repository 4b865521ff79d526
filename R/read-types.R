# From the cells of the table to columns of numbers, dates or text.

type_columns <- function(grid, layout, rows, settings) {
  unknown <- setdiff(settings$text, layout$names)
  if (length(unknown) > 0) {
    stop_fishcurves(
      c(
        "{.arg text} names {.field {unknown}}, which the file does not have.",
        i = "The columns are {.field {layout$names}}."
      ),
      "column"
    )
  }
  columns <- stats::setNames(lapply(grid$columns[layout$columns], keep_cells, rows), layout$names)
  as_text <- layout$names %in% settings$text
  numeric <- vapply(columns, holds_numbers, NA) & !as_text
  marks <- unique(unlist(lapply(columns[numeric], sure_marks)))
  context <- c(settings, list(marks = marks, sep = grid$sep, rows = grid$rows[rows]))
  typed <- Map(
    function(cells, name, as_text, numeric) {
      if (as_text) {
        list(values = replace(cells$text, !is_filled(cells$kind), NA))
      } else if (numeric) {
        type_numbers(cells, name, context)
      } else {
        type_other(cells, name, context)
      }
    },
    columns, layout$names, as_text, numeric
  )
  decimals <- c("." = "decimal points", "," = "decimal commas")[settings$decimal %||% marks]
  list(
    columns = Map(function(column, cells) column$values[cells$code], typed, columns),
    found = unname(decimals),
    notes = c(note_missing(columns[!as_text]), unlist(lapply(unname(typed), `[[`, "notes")))
  )
}

# The cells of some rows, and the `count` of each.
keep_cells <- function(cells, rows) {
  code <- cells$code[rows]
  count <- tabulate(code, length(cells$text))
  used <- count > 0
  kept <- lapply(cells[c("text", "kind", "value", "mark")], `[`, used)
  c(kept, list(code = cumsum(used)[code], count = count[used]))
}

is_present <- function(kinds) kinds > cell_kinds[["missing"]]

# Mostly numbers, and not ids that would lose leading zeros or last digits.
holds_numbers <- function(cells) {
  number <- cells$kind == cell_kinds["number"]
  count <- sum(cells$count[number | cells$kind == cell_kinds["rough"]])
  if (!any(number) || count < sum(cells$count[is_present(cells$kind)]) / 2) {
    return(FALSE)
  }
  any(cells$mark[number] != "") ||
    !any(grepl("^(0[0-9]+|[0-9]{16,})$", cells$text[number], perl = TRUE))
}

type_numbers <- function(cells, name, context) {
  number <- cells$kind == cell_kinds["number"]
  values <- replace(settle_numbers(cells, name, context), !number, NA)
  stray <- is_present(cells$kind) & !number
  if (!any(stray)) {
    return(list(values = values, notes = note_day_counts(values, name)))
  }
  # With decimal points, which is how the fitting functions read text.
  text <- replace(cells$text, !is_present(cells$kind), NA)
  marked <- number & cells$mark != ""
  text[marked] <- sprintf("%.15g", values[marked])
  age <- stray & grepl("^[0-9]+([.,][0-9]+)? ?[+]$", text, perl = TRUE)
  text[age] <- chartr(",", ".", text[age])
  stray <- stray & !age
  # Many words among whole numbers make a column of codes, such as maturity stages.
  if (any(stray) && (any(marked) || sum(cells$count[stray]) <= max(1, length(cells$code) / 5))) {
    warn_fishcurves(
      c(
        "{.field {name}} stays text, because among its numbers it has
         {list_some(in_quotes(text[stray]), 3)} ({name_rows(context$rows[stray[cells$code]])}).",
        i = "Correct those cells, list them in {.arg na} to read them as missing, or name the
             column in {.arg text}."
      ),
      "text"
    )
  }
  list(values = text)
}

type_other <- function(cells, name, context) {
  present <- is_present(cells$kind)
  text <- replace(cells$text, !present, NA)
  if (all(text[present] %in% c("TRUE", "FALSE"))) {
    return(list(values = as.logical(text)))
  }
  if (any(cells$kind[present] != cell_kinds["date"])) {
    return(list(values = text))
  }
  dates <- parse_dates(text[present], name, context$date_order)
  values <- dates$values[replace(cumsum(present), !present, NA)]
  list(values = values %||% text, notes = dates$notes)
}

# "NA" needs no remark, but "ND" or "-" may have been meant as a code.
note_missing <- function(columns) {
  marked <- lapply(columns, function(cells) {
    cells$kind == cell_kinds["missing"] & cells$text != "NA"
  })
  pick <- function(property) unlist(Map(`[`, lapply(columns, `[[`, property), marked))
  count <- sum(pick("count"))
  if (count > 0) {
    marks <- list_some(in_quotes(unique(pick("text"))))
    paste0("Read ", marks, " as missing (", count_of(count, "cell"), ").")
  }
}
