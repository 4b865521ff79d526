# From the cells of the table to columns of numbers, dates or text.

# The `columns`, and what the user should know of them, gathered so that a fault is told once.
type_columns <- function(columns, context) {
  as_text <- seq_along(columns) %in% match_columns(context$text, names(columns), "text")
  columns[!as_text] <- lapply(columns[!as_text], strip_unit)
  numeric <- vapply(columns, holds_numbers, NA) & !as_text
  dated <- vapply(columns, holds_dates, NA)
  coded <- !as_text & !dated & mapply(holds_codes, columns, names(columns), numeric)
  columns[coded] <- lapply(columns[coded], keep_marks, context$na)
  numeric <- numeric & vapply(columns, function(cells) length(cells$codes) == 0, NA)
  context$marks <- unique(unlist(lapply(columns[numeric], sure_marks)))
  typed <- Map(
    function(cells, name, as_text, numeric) {
      if (as_text) {
        list(values = replace(cell_text(cells), !is_filled(cells$kind), NA))
      } else if (numeric) {
        type_numbers(cells, name, context)
      } else {
        type_other(cells, context)
      }
    },
    columns, names(columns), as_text, numeric
  )
  gather <- function(parts, field) Filter(length, lapply(parts, `[[`, field))
  decimals <- c("." = "decimal points", "," = "decimal commas")
  list(
    columns = Map(function(column, cells) column$values[cells$code], typed, columns),
    found = unname(decimals[context$decimal %||% context$marks]),
    doubts = gather(typed, "doubt"), strays = gather(typed, "stray"),
    notes = c(
      note_missing(columns[!as_text]), note_codes(gather(columns, "codes")),
      note_units(gather(columns, "unit")),
      note_dates(gather(typed, "undated"), names(gather(typed, "days")))
    )
  )
}

# The cells of some rows, and the `count` of each.
keep_cells <- function(cells, rows) {
  code <- cells$code[rows]
  count <- tabulate(code, length(cells$text))
  used <- which(count > 0)
  kept <- lapply(cells[c("text", "kind", "value", "mark")], `[`, used)
  c(kept, cells[c("digits", "ends")], list(
    code = cumsum(count > 0)[code], count = count[used], places = used
  ))
}

# Numbers that all carry one `unit` are numbers.
strip_unit <- function(cells) {
  sized <- cells$kind == cell_kinds[["sized"]]
  if (!any(sized) || any(is_figure(cells$kind))) {
    return(cells)
  }
  part <- function(group) sub(sized_pattern, group, cells$text[sized], perl = TRUE)
  # "1 year" and "2 years".
  unit <- part("\\2")[!duplicated(sub("(?<=..)e?s$", "", tolower(part("\\2")), perl = TRUE))]
  numbers <- new_cells(list(text = part("\\1")))
  if (length(unit) > 1 || anyNA(numbers$value) || any(is_present(cells$kind) & !sized)) {
    return(cells)
  }
  for (field in c("text", "kind", "value", "mark")) cells[[field]][sized] <- numbers[[field]]
  c(cells, list(unit = unit))
}

# Mostly numbers, and not ids that would lose leading zeros or last digits.
holds_numbers <- function(cells) {
  number <- cells$kind == cell_kinds["number"]
  sized <- cells$kind == cell_kinds["sized"]
  count <- sum(cells$count[is_figure(cells$kind) | sized])
  if (!any(number | sized) || count < sum(cells$count[is_present(cells$kind)]) / 2) {
    return(FALSE)
  }
  any(cells$mark[number] != "") ||
    !any(has_bytes(cells$text[number], "^(0[0-9]+|[0-9]{16,})$"))
}

holds_dates <- function(cells) {
  kinds <- cells$kind[is_present(cells$kind)]
  length(kinds) > 0 && all(kinds == cell_kinds[["date"]])
}

code_name <- "(?i:c[o\u00f3]d(e|igo)|kode?|unit|unidade?|flag)s?($|[^a-z])"

# Codes are words, or digits in a column whose name says so, such as the LngtCode of ICES, in which
# "." stands for millimetres.
holds_codes <- function(cells, name, numeric) {
  present <- is_present(cells$kind)
  if (numeric || !any(present)) {
    return(grepl(code_name, name, perl = TRUE) && all(cells$value[present] %in% 0:9))
  }
  words <- utils::head(cells$text[present], 100)
  any(is_word(cells$kind)) && !all(words %in% c("TRUE", "FALSE")) &&
    !all(grepl("^[0-9]+[-/:.][0-9]+[-/:.0-9]*$", words))
}

# Among codes, a dot, dash or question mark is one more, and so is "ND" among the likes of "SD".
keep_marks <- function(cells, na) {
  at <- which(cells$kind == cell_kinds[["missing"]])
  at <- at[!toupper(cells$text[at]) %in% toupper(na)]
  states <- all(has_bytes(utils::head(cells$text[is_word(cells$kind)], 100), "^[A-Z]{2}$"))
  at <- at[grepl("^[-.?\u2013\u2014]+$", cells$text[at]) | (states & cells$text[at] %in% "ND")]
  cells$kind[at] <- cell_kinds[["word"]]
  c(cells, list(codes = cells$text[at]))
}

type_numbers <- function(cells, name, context) {
  number <- cells$kind == cell_kinds["number"]
  settled <- settle_numbers(cells, name, context)
  values <- replace(settled$values, !number, NA)
  stray <- is_present(cells$kind) & !number
  if (!any(stray)) {
    return(list(values = values, doubt = settled$doubt, days = name[counts_days(values, name)]))
  }
  # With decimal points, which is how the fitting functions read text.
  text <- replace(cell_text(cells), !is_present(cells$kind), NA)
  marked <- number & cells$mark != ""
  text[marked] <- sprintf("%.15g", values[marked])
  age <- stray & grepl("^[0-9]+([.,][0-9]+)? ?[+]$", text, perl = TRUE)
  text[age] <- chartr(",", ".", text[age])
  stray <- stray & !age
  # Many words among whole numbers make a column of codes, such as maturity stages.
  few <- any(marked) || sum(cells$count[stray]) <= max(1, length(cells$code) / 5) ||
    any(cells$kind == cell_kinds[["sized"]])
  list(
    values = text, doubt = settled$doubt,
    stray = if (any(stray) && few) list(text = text[stray], rows = which(stray[cells$code]))
  )
}

type_other <- function(cells, context) {
  present <- is_present(cells$kind)
  text <- replace(cell_text(cells), !present, NA)
  if (all(text[present] == "TRUE" | text[present] == "FALSE")) {
    return(list(values = as.logical(text)))
  }
  if (!holds_dates(cells)) {
    return(list(values = text))
  }
  dates <- parse_dates(text[present], context$date_order)
  values <- dates$values[replace(cumsum(present), !present, NA)]
  list(values = values %||% text, undated = dates$undated)
}

# "NA" needs no remark, but "ND" or "-" may have been meant as a code.
note_missing <- function(columns) {
  marked <- lapply(columns, function(cells) {
    at <- which(cells$kind == cell_kinds[["missing"]])
    at[!cells$text[at] %in% "NA"]
  })
  text <- unlist(Map(cell_text, columns, marked))
  count <- unlist(Map(function(cells, at) cells$count[at], columns, marked))
  note <- function(at, thing) {
    if (any(at)) {
      marks <- list_some(in_quotes(unique(text[at])))
      paste0("Read ", marks, " as missing (", count_text(sum(count[at]), thing), ").")
    }
  }
  error <- grepl(spreadsheet_error, text, perl = TRUE)
  c(note(!error, "cell"), note(error, "error cell"))
}

note_codes <- function(codes) {
  if (length(codes) > 0) {
    paste0(
      "Kept ", list_some(in_quotes(unique(unlist(codes)))), " among the codes of ",
      list_some(in_quotes(names(codes))), ". List any that mean a missing value in `na`."
    )
  }
}

note_units <- function(units) {
  if (length(units) > 0) {
    paste0("Read as numbers: ", list_some(paste(in_quotes(names(units)), "in", units)), ".")
  }
}

note_dates <- function(undated, days) {
  columns <- split(in_quotes(names(undated))[seq_along(undated)], as.character(undated))
  listed <- vapply(columns, list_some, "")
  c(
    paste0("Kept ", listed, " as text: ", names(columns), recycle0 = TRUE),
    if (length(days) > 0) {
      paste0(
        "The numbers in ", list_some(in_quotes(days)), " look like a spreadsheet's count of days. ",
        "`as.Date(x, origin = \"1899-12-30\")` converts those of most workbooks."
      )
    }
  )
}
