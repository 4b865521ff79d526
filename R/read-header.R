# Which of the rows above a run of data are its header, and which are titles.

# The table of the first run of data. Its `header` is among the rows `above`, or else may be the
# first row with numbers, which is `unsure` if they are half of it.
first_table <- function(shape, above, rules) {
  data <- length(above) + 1
  header <- if (!isFALSE(rules$header)) first_header(shape, above, rules$pinned)
  unsure <- FALSE
  if (length(header) == 0 && !isFALSE(rules$header)) {
    row <- if (rules$pinned) 1 else data
    found <- compare_below(shape, row, min(row + 1, length(shape$rows)), shape$data)
    mixed <- all(found$contrast > 0, !found$familiar, found$cover > found$width / 2)
    header <- row[mixed | isTRUE(rules$header)]
    unsure <- all(mixed, is.null(rules$header), found$contrast <= shape$measures[row])
  }
  table <- new_stacked(shape, header, 1, data)
  if (length(header) == 0) {
    # Without a header, a wide row is data unless it has only words where they have numbers.
    wide <- shape$filled[above] > shape$filled[data] / 2 & !shape$detail[above] &
      (shape$measures[above] > 0 | !shape$names[above])
    table$start <- min(above[wide | shape$familiar[above] | rules$pinned], data)
  }
  c(table, list(unsure = unsure))
}

first_header <- function(shape, above, pinned) {
  if (pinned) {
    opening <- above[above <= 3 & cumsum(shape$gap[above] | shape$familiar[above] & above > 1) == 1]
    dashes <- opening == 2 & vapply(opening, is_dashes, NA, shape = shape)
    return(seq_len(max(opening[shape$names[opening] | (dashes & shape$names[1])], 0)))
  }
  names <- above[shape$names[above] & shape$cover[above] >= shape$width[above] / 3]
  pick_header(shape, above, names[!shape$familiar[names]]) %||% pick_header(shape, above, names[1])
}

# The last wide row of names before the data, since titles come earlier, with the rows of names
# that touch it.
pick_header <- function(shape, between, names) {
  lone <- shape$filled[names] == 1 & shape$first[names] == 1 & shape$width[names] > 1
  names <- names[!is.na(names) & !lone]
  if (length(names) == 0) {
    return(NULL)
  }
  main <- max(names[shape$filled[names] >= 0.6 * max(shape$filled[names])])
  alike <- names[shape$filled[names] == shape$filled[main] & names <= main]
  # So many rows of words are data themselves, under the first of them.
  if (length(alike) > 4 && all(diff(alike) == 1)) {
    return(alike[1])
  }
  widen_header(shape, between, main)
}

widen_header <- function(shape, between, main) {
  # A lone first cell is a title, unless the first column has only a unit for a name, or none.
  corner <- row_text(shape, main)[1]
  lacks_corner <- is_unnamed(corner) & (corner != "" | shape$numbered[main])
  rows <- between[abs(between - main) <= 3]
  rows <- rows[!shape$familiar[rows] & !shape$detail[rows] & !shape$total[rows] &
    (shape$filled[rows] > 1 | shape$first[rows] > 1 | lacks_corner)]
  top <- main
  while ((top - 1) %in% rows && !shape$gap[top]) top <- top - 1
  below <- main + 1
  more <- below %in% rows && !shape$gap[below] && (shape$names[below] | is_dashes(shape, below))
  seq(top, main + more)
}

# A row of units for columns that have none.
is_dashes <- function(shape, row) all(row_text(shape, row) %in% c("", "-"))

# Titles are the rows of words, or narrow rows such as "Year, 2020", that lead up to a header. They
# reach no higher than a gap or a totals row: what touches the data above stays with them.
title_top <- function(shape, current, header) {
  rows <- seq(header, max(current$data + 1, header - 20))
  narrow <- shape$filled[rows] <= min(2, shape$filled[current$data] - 1) &
    (shape$worded[rows] | shape$filled[rows] == 1)
  title <- !shape$total[rows] & (narrow | (!shape$data[rows] & !shape$familiar[rows]))
  rows <- rows[cumsum(!title & rows < header) == 0]
  apart <- rows[shape$gap[rows] | shape$total[rows - 1]]
  min(header, if (length(apart) > 0) apart else rows[cumsum(shape$data[rows]) == 0])
}

# Details of an export, such as "Year, 2020", pass for a small table until the real one begins.
is_preamble <- function(shape, current, last) {
  rows <- seq(current$start, max(last, current$start))
  if (current$top > 1 || length(rows) > 30) {
    return(FALSE)
  }
  data <- rows[shape$data[rows]]
  labelled <- all(
    shape$worded[data] | shape$filled[data] == 1,
    !duplicated(vapply(data, lead_text, "", shape = shape))
  )
  pairs <- all(labelled, shape$filled[data] <= 2)
  if (length(current$header) == 0 || isTRUE(current$unsure)) {
    return(any(length(data) <= 1, pairs, labelled & length(data) < 4))
  }
  # "Vessel, Aurora" above them looks like their header, but is not over one kind of value.
  values <- kinds_at(shape, rows, min(2, length(shape$columns)))
  pairs & any(length(data) == 1, values != values[1])
}
