# Which rows below the header are data. Every other row is listed under its reason.

# Labels of summary rows, in English, Spanish, Portuguese and Swedish.
total_label <- "(grand |sub[- ]?)?total(s|es|t|en)?( general| geral)?|totais|(total|del)?summa"
statistic_label <- paste0(
  "sum|suma|soma|mean|average|avg|m[e\u00e9]dia|promedio|medel(v\u00e4rde)?|mediana?|",
  "s[.]?[de]|st(an)?d(ard)?[. ]*(dev(iation)?)?|desv[i\u00ed]o.*|desviaci[o\u00f3]n.*|",
  "m[i\u00ed]n(imum|imo)?|m[a\u00e1]x(imum|imo)?|count|antal|n"
)

find_body <- function(grid, layout, area, keep_totals) {
  rows <- seq(layout$start, length(grid$rows))
  blank <- rowSums(grid$kinds[rows, layout$columns, drop = FALSE]) == cell_kinds[["blank"]]
  # Blank rows at the end are no loss.
  empty <- rows[blank & rows < max(rows[!blank], 0)]
  rows <- rows[!blank]
  if (length(rows) == 0) stop_no_data()
  body <- describe_body(grid, layout, rows, after_gap = (rows - 1) %in% empty)

  reason <- rep(NA_character_, length(rows))
  reason[repeated_headers(body, layout)] <- "repeated header"
  reason[is.na(reason) & note_rows(body)] <- "notes"
  if (!keep_totals) reason[summary_rows(body, reason)] <- "totals"
  if (!is.finite(area$rows[2] %||% Inf)) reason[table_below(body, reason)] <- "another table"
  kept <- is.na(reason)
  if (!any(kept)) stop_no_data()
  list(
    rows = rows[kept],
    left_out = c(list(blank = grid$rows[empty]), split(grid$rows[rows[!kept]], reason[!kept])),
    notes = c(
      if ("totals" %in% reason) "If the totals are data, set `keep_totals = TRUE`.",
      check_row_widths(grid, layout, rows[kept])
    )
  )
}

describe_body <- function(grid, layout, rows, after_gap) {
  kinds <- grid$kinds[rows, layout$columns, drop = FALSE]
  filled <- is_filled(kinds)
  # Rows from all through a long table are enough to tell the kinds of its columns.
  numeric <- measure_columns(kinds[seq(1, length(rows), length(rows) %/% 1e4 + 1), , drop = FALSE])
  measures <- rowSums(is_measure(kinds))
  counted <- measures > 0 | all(measures == 0)
  usual <- colSums(filled & counted) >= sum(counted) / 2
  list(
    grid = grid, rows = rows, columns = layout$columns, kinds = kinds, numeric = numeric,
    usual = usual, after_gap = after_gap, measures = measures, filled = rowSums(filled),
    first = max.col(filled, "first"), gaps = rowSums(!filled[, usual, drop = FALSE]) > 0,
    misplaced = rowSums(is_word(kinds[, numeric, drop = FALSE]))
  )
}

body_cells <- function(body, at, property = "text") {
  grid_cells(body$grid, body$rows[at], body$columns, property)
}

first_cells <- function(body, at) body_cells(body, at)[cbind(seq_along(at), body$first[at])]

# As left by files pasted together, or a header on every page.
repeated_headers <- function(body, layout) {
  if (layout$header == 0) {
    return(integer())
  }
  at <- which(body$misplaced > 0 | body$measures == 0)
  header <- tolower(grid_cells(body$grid, layout$header, body$columns))
  named <- header != "" & (body$usual | !any(body$usual))
  same <- t(tolower(body_cells(body, at))) == c(header)
  at[any(named) & colSums(!same[named, , drop = FALSE]) == 0]
}

# Footnotes and headings of sections: words where the numbers belong, or one remark on its own.
note_rows <- function(body) {
  notes <- logical(length(body$rows))
  if (!any(body$numeric)) {
    return(notes)
  }
  at <- which(body$measures == 0 | (body$filled <= 2 & body$measures < body$filled))
  label <- first_cells(body, at)
  wordy <- body$measures[at] == 0 & is_word(body$kinds[cbind(at, body$first[at])])
  foot <- at > max(which(body$measures > 0))
  # Not an id or a code, which is a fish that has yet to be measured.
  prose <- grepl(" .* |:|^[^0-9]{3,}$", label)
  alone <- body$filled[at] == 1 & (body$misplaced[at] > 0 | (prose & (foot | body$after_gap[at])))
  below <- foot & (body$numeric[body$first[at]] | body$after_gap[at]) & body$gaps[at]
  notes[at] <- (wordy & (alone | below) & length(body$columns) > 1) | grepl(":$|^```", label)
  notes
}

# "Total" and "Media" are also kinds of length and names of places, so a label is not enough: the
# row must differ from the data in some other way.
summary_rows <- function(body, reason) {
  total <- label_columns(body, paste0("^(", total_label, ")[:.]?$"))
  leading <- label_columns(
    body, paste0("^(", total_label, ")\\b|\\b(", total_label, ")$"), leading = TRUE
  )
  total[leading > 0] <- leading[leading > 0]
  statistic <- label_columns(body, paste0("^(", statistic_label, ")[ :.=]*$"), leading = TRUE)
  # "Mean length" is a label too, but only where a number belongs.
  longer <- label_columns(body, paste0("^(", statistic_label, ") [^0-9]"), leading = TRUE)
  longer[!longer %in% which(body$numeric)] <- 0L
  column <- replace(pmax(statistic, longer), total > 0, total[total > 0])
  at <- which(column > 0 & !reason %in% "repeated header")
  column <- column[at]
  label <- paste(column, body_cells(body, at)[cbind(seq_along(at), column)])
  foot <- at > max(which(replace(is.na(reason), at, FALSE)), 0)
  once <- !label %in% label[duplicated(label)]
  always_short <- !label %in% label[!body$gaps[at]]
  starts <- column == body$first[at]
  in_place <- starts | body$usual[column]
  set_apart <- body$after_gap[at] | sum(foot) > 1 | !grepl(" (.{1,3}|media|soma)$", tolower(label))
  summary <- (in_place & body$numeric[column]) |
    (starts & foot & once & (body$gaps[at] | set_apart)) |
    (in_place & total[at] > 0 & always_short & (starts | foot | !once))
  doubtful <- at[!summary & starts & (total[at] > 0 | (foot & once))]
  if (length(doubtful) > 0) {
    warn_fishcurves(
      c(
        "Kept {name_rows(body$grid$rows[body$rows[doubtful]])}, labelled as totals but filled in
         like data.",
        i = "Filter them out if they sum up other rows, or set {.code keep_totals = TRUE}."
      ),
      "totals"
    )
  }
  c(at[summary], bare_total(body, which(replace(is.na(reason), at[summary], FALSE))))
}

# For each row, the first column with a word that matches, or 0. With `leading`, the word must open
# its row.
label_columns <- function(body, pattern, leading = FALSE) {
  found <- integer(length(body$rows))
  for (j in rev(seq_along(body$columns))) {
    cells <- body$grid$columns[[body$columns[j]]]
    label <- is_word(cells$kind)
    label[label] <- grepl(pattern, cells$text[label], ignore.case = TRUE, perl = TRUE)
    if (any(label)) found[label[cells$code[body$rows]] & (!leading | body$first == j)] <- j
  }
  found
}

# A last row without a label, whose numbers are the sums or means of their columns.
bare_total <- function(body, at) {
  last <- utils::tail(at, 1)
  if (length(at) < 4 || any(is_word(body$kinds[last, ]))) {
    return(integer())
  }
  own <- c(body_cells(body, last, "value"))
  given <- which(!is.na(own))
  apart <- body$gaps[last]
  if (length(given) < 2 - apart) {
    return(integer())
  }
  values <- grid_cells(body$grid, body$rows[at[-length(at)]], body$columns[given], "value")
  near <- function(target) abs(own[given] - target) < 1e-4 * abs(target)
  sums <- near(colSums(values, na.rm = TRUE)) & colSums(values != 0, na.rm = TRUE) > 2
  means <- near(colMeans(values, na.rm = TRUE)) & apart & body$after_gap[last]
  last[isTRUE(all(sums | means))]
}

# A new header after a gap: what follows would put other quantities into the columns.
table_below <- function(body, reason) {
  parted <- body$after_gap | c(FALSE, utils::head(!is.na(reason), -1))
  at <- which(
    parted & body$misplaced > 0 & body$measures == 0 & body$filled > 1 &
      !reason %in% "repeated header" & c(body$measures[-1] > 0, FALSE)
  )
  at <- Find(function(row) !repeats_word(body, row), utils::head(at, 20))
  if (is.null(at)) {
    return(integer())
  }
  below <- seq(at, length(reason))
  warn_table_below(body$grid$rows[body$rows[below]])
  below
}

warn_table_below <- function(rows) {
  warn_fishcurves(
    c(
      "Row {rows[1]} starts another table, so rows {rows[1]} to {max(rows)} were left out.",
      i = "Read it with {.code skip = {rows[1] - 1L}}, or give the rows of one table in
           {.arg range}."
    ),
    "tables"
  )
}

# A row that shares a word such as "F" with the data just above it is a fish.
repeats_word <- function(body, row) {
  above <- utils::tail(which(body$measures[seq_len(row)] > 0), 100)
  words <- is_word(body$kinds[row, ]) & !body$numeric
  any((t(body_cells(body, above)) == c(body_cells(body, row)))[words, ])
}

# A separator inside a value moves the cells after it into the wrong columns.
check_row_widths <- function(grid, layout, rows) {
  if (is.null(grid$fields)) {
    return(NULL)
  }
  fields <- grid$fields[rows]
  width <- if (layout$header > 0) grid$fields[layout$header] else which.max(tabulate(fields))
  extra <- layout$columns[grid$places[layout$columns] > width]
  spilled <- rowSums(is_filled(grid$kinds[rows, extra, drop = FALSE])) > 0
  # Where the last cell is empty, a moved row shows only by its length.
  long <- spilled | (fields > width & mean(fields == width) > 0.5 & max(extra, 0) == 0 &
    max(grid$places[layout$columns]) == width & sum(fields > width + 1) == 0)
  short <- fields < min(width, max(grid$places[layout$columns]))
  uneven <- long | (short & grid$sep == " ")
  if (any(uneven)) {
    warn_fishcurves(
      c(
        "The table has {width} column{?s}, but not in {name_rows(grid$rows[rows[uneven]])}, where
         values may be in the wrong columns.",
        i = "Look there for a missing value, or a separator inside a value. If the cells are
             separated by another character, set {.arg sep}."
      ),
      "ragged"
    )
  }
  if (any(short & !uneven)) {
    paste0("The last cells, absent from ", name_rows(grid$rows[rows[short]]), ", are NA.")
  }
}
