# Numbers as they are written: with a decimal point or comma, and marks between thousands.

# Units of length, weight and age, with those of Russian, Chinese and Japanese.
unit_pattern <- paste0(
  "[mc\u00b5\u03bcu]?m|MM|CM|[mk]?g|K[Gg]|grs?|grams?|lbs?|oz|in|inch|inches|%|[\u00b0\u00ba]C?|",
  "yrs?|years?|days?|months?|a\u00f1os?|anos?|ans?|\u00e5r|[\u043c\u0441]\u043c|\u043a?\u0433|",
  "[\u6b73\u624d\u5c81\u514b\u339c\u339d\u338f]|[\u6beb\u5398]\u7c73"
)

# "152.5 mm", with the number and the unit as its groups.
sized_pattern <- paste0("^([-+]?[.,]?[0-9](?:[0-9.,' ]*[0-9])?) ?(", unit_pattern, ")[.]?$")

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

# The `values` of a column's distinct cells, with those like "1,250" settled by the user's
# `decimal`, the rest of the column or the rest of the file, in that order. A guess has a `doubt`.
settle_numbers <- function(cells, name, context) {
  doubtful <- which(cells$mark == "?" & cells$kind == cell_kinds["number"])
  if (length(doubtful) == 0) {
    return(list(values = cells$value))
  }
  written <- c(".", ",")[grepl(",", cells$text[doubtful], fixed = TRUE) + 1L]
  decimal <- context$decimal %||% sure_marks(cells)
  choice <- if (length(decimal) != 1) {
    borrow_decimal(cells, doubtful, written, name, context)
  } else {
    # Among 0.98 and 1.1, "1,250" is as likely a slip of the hand as a thousand.
    slip <- is.null(context$decimal) && !has_hundreds(cells)
    list(decimal = decimal, doubtful = doubtful[slip & written != decimal])
  }
  thousands <- doubtful[written != choice$decimal]
  doubt <- if (length(choice$doubtful) > 0) {
    paste(
      describe_doubt(cells, choice$doubtful, name, context), "It was read with",
      in_quotes(choice$decimal), "as the decimal mark."
    )
  }
  values <- replace(cells$value, thousands, round(cells$value[thousands] * 1000))
  list(values = values, doubt = doubt)
}

borrow_decimal <- function(cells, doubtful, written, name, context) {
  # Between commas, a point is a decimal point unless the column itself says otherwise.
  if (all(written == ".", identical(context$sep, ","), !identical(context$marks, ","))) {
    return(list(decimal = "."))
  }
  known <- length(context$marks) == 1
  if (!known && any(written == ",")) {
    stop_fishcurves(
      c("{describe_doubt(cells, doubtful, name, context)}", i = decimal_remedy), "decimal"
    )
  }
  decimal <- if (known) context$marks else "."
  # 1.250 beside 980 suggests thousands, and so do the semicolons of a decimal-comma country.
  unsure <- any(written != decimal, has_hundreds(cells), !known & identical(context$sep, ";"))
  list(decimal = decimal, doubtful = doubtful[unsure])
}

describe_doubt <- function(cells, doubtful, name, context) {
  example <- doubtful[which.max(grepl(",", cells$text[doubtful], fixed = TRUE))]
  paste0(
    in_quotes(name), " has ", cell_text(cells, example), " in ",
    context$locate(match(example, cells$code)), ", which may be ", cells$value[example], " or ",
    round(cells$value[example] * 1000), "."
  )
}

has_hundreds <- function(cells) any(abs(cells$value[cells$mark != "?"]) >= 100, na.rm = TRUE)

decimal_remedy <- "Say which is the decimal mark: `decimal = \",\"` or `decimal = \".\"`."

# `doubts` are named by column.
warn_decimal <- function(doubts) {
  others <- names(doubts)[-1]
  if (length(doubts) > 0) {
    warn_fishcurves(
      c(
        "{doubts[[1]]}",
        i = if (length(others) > 0) "The same doubt holds for {list_some(in_quotes(others))}.",
        i = decimal_remedy
      ),
      "decimal"
    )
  }
}
