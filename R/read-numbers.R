# Numbers as they are written: with a decimal point or comma, and marks between thousands.

# For each cell, `plain` is the number as R writes it, or NA. `mark` is the decimal mark that it
# shows: "." or ",", "" for none, or "?" for the likes of "1,250", whose `plain` is then 1.250.
spell_numbers <- function(text) {
  has <- function(pattern, text) grepl(pattern, text, perl = TRUE)
  plain <- rep(NA_character_, length(text))
  mark <- character(length(text))
  whole <- has("^[-+]?[0-9]+$", text)
  plain[whole] <- text[whole]
  at <- which(!whole)
  text <- text[at]
  wide <- grepl("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  text[wide] <- chartr(
    intToUtf8(c(0xff10:0xff19, 0xff0e, 0x2019, 0x2212)), "0123456789.'-", text[wide]
  )

  simple <- has("^[-+]?(([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?|Inf|inf)$", text)
  # "37E8" is an ICES rectangle.
  simple <- simple & !has("^[0-9]{2}E[0-9]$", text)
  plain[at[simple]] <- sub(",", ".", text[simple], fixed = TRUE)
  mark[at[simple & grepl(".", text, fixed = TRUE)]] <- "."
  mark[at[simple & grepl(",", text, fixed = TRUE)]] <- ","
  mark[at[has("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$", text)]] <- "?"

  at <- at[!simple]
  text <- text[!simple]
  for (decimal in c(".", ",")) {
    between <- paste0("[ '", other_mark(decimal), "]")
    grouped <- has(
      paste0("^[-+]?[1-9][0-9]{0,2}(", between, ")[0-9]{3}(\\1[0-9]{3})*([", decimal, "][0-9]+)?$"),
      text
    )
    plain[at[grouped]] <- chartr(",", ".", gsub(between, "", text[grouped]))
    mark[at[grouped][has("[.,]", text[grouped])]] <- decimal
  }
  list(plain = plain, mark = mark)
}

other_mark <- function(mark) if (mark == ".") "," else "."

# The decimal marks that a column shows beyond doubt.
sure_marks <- function(cells) {
  marks <- cells$mark[cells$kind == cell_kinds["number"]]
  c(".", ",")[c(any(marks == "."), any(marks == ","))]
}

# The values of a column's distinct cells, with those like "1,250" settled by the user's `decimal`,
# the rest of the column or the rest of the file, in that order.
settle_numbers <- function(cells, name, context) {
  doubtful <- which(cells$mark == "?" & cells$kind == cell_kinds["number"])
  if (length(doubtful) == 0) {
    return(cells$value)
  }
  written <- ifelse(grepl(",", cells$text[doubtful], fixed = TRUE), ",", ".")
  decimal <- context$decimal %||% sure_marks(cells)
  if (length(decimal) != 1) {
    decimal <- borrow_decimal(cells, doubtful, written, name, context)
  } else if (is.null(context$decimal) && any(written != decimal) && !has_hundreds(cells)) {
    # Among 0.98 and 1.1, "1,250" is as likely a slip of the hand as a thousand.
    warn_decimal(describe_doubt(cells, doubtful[written != decimal], name, context), decimal)
  }
  thousands <- doubtful[written != decimal]
  replace(cells$value, thousands, round(cells$value[thousands] * 1000))
}

borrow_decimal <- function(cells, doubtful, written, name, context) {
  # Between commas, a point is a decimal point unless the column itself says otherwise.
  if (all(written == ".", identical(context$sep, ","), !identical(context$marks, ","))) {
    return(".")
  }
  known <- length(context$marks) == 1
  if (!known && any(written == ",")) {
    stop_fishcurves(
      c("{describe_doubt(cells, doubtful, name, context)}", i = decimal_remedy), "decimal"
    )
  }
  decimal <- if (known) context$marks else "."
  # 1.250 beside 980 suggests thousands, and so do the semicolons of a decimal-comma country.
  if (any(written != decimal, has_hundreds(cells), !known & identical(context$sep, ";"))) {
    warn_decimal(describe_doubt(cells, doubtful, name, context), decimal)
  }
  decimal
}

describe_doubt <- function(cells, doubtful, name, context) {
  example <- doubtful[which.max(grepl(",", cells$text[doubtful], fixed = TRUE))]
  paste0(
    in_quotes(name), " has ", cells$text[example], " in row ",
    context$rows[match(example, cells$code)], ", which may be ", cells$value[example], " or ",
    round(cells$value[example] * 1000), "."
  )
}

has_hundreds <- function(cells) any(abs(cells$value[cells$mark != "?"]) >= 100, na.rm = TRUE)

decimal_remedy <- "Say which is the decimal mark: `decimal = \",\"` or `decimal = \".\"`."

warn_decimal <- function(doubt, decimal) {
  warn_fishcurves(
    c("{doubt} It was read with {.val {decimal}} as the decimal mark.", i = decimal_remedy),
    "decimal"
  )
}
