# Which row of a grid is the header, and what the columns are called.

# The header's `row` (0 for none), the first row of the table (`top`) and the first below the
# header and its units (`start`). Only the `guide` columns are looked at.
find_header <- function(grid, guide, header, at_top) {
  rows <- utils::head(which(rowSums(is_filled(grid$kinds[, guide, drop = FALSE])) > 0), 1000)
  shape <- describe_rows(grid, rows, guide)
  first <- if (at_top) 1 else c(which(shape$data & shape$wide), which.max(shape$filled))[1]
  found <- if (isFALSE(header)) {
    NA
  } else {
    pick_header(shape, if (at_top) 1 else seq_along(rows), grid$rows[rows], isTRUE(header))
  }
  if (is.na(found) && isTRUE(header)) found <- first
  if (is.na(found)) {
    # Without a header, only what holds no number is a title.
    top <- rows[min(first, which(shape$measures > 0 & !shape$key))]
    return(list(row = 0, top = top, start = top))
  }
  adjacent <- function(step) isTRUE(rows[found + step] == rows[found] + step)
  units <- adjacent(1) && is_subheading(shape, found + 1)
  groups <- adjacent(-1) && shape$label[found - 1] && shape$filled[found - 1] > 1
  list(
    row = rows[found], top = rows[found], start = rows[found] + 1 + units,
    neighbours = rows[found + c(1, -1)[c(units, groups)]]
  )
}

describe_rows <- function(grid, rows, guide) {
  kinds <- grid$kinds[rows, guide, drop = FALSE]
  counted <- rowSums(is_measure(kinds)) > 0
  depth <- colSums(is_filled(kinds) & (counted | !any(counted)))
  # Columns of occasional remarks, and the far ends of titles, say nothing about the header.
  dense <- depth >= 0.3 * max(depth)
  kinds <- kinds[, dense, drop = FALSE]
  text <- grid_cells(grid, rows, guide[dense])
  numeric <- measure_columns(kinds)
  filled <- rowSums(is_filled(kinds))
  measures <- rowSums(is_measure(kinds))
  words <- rowSums(is_word(kinds[, numeric, drop = FALSE]))
  # "Vessel:" and its value, or a comment line.
  key <- grepl("[:=]$|^# ", text[, 1]) & filled <= 2 & !grepl("[:=]$", text[, ncol(text)])
  data <- measures > words & !key
  # A word that the data repeat, such as "F", is a value and not a name.
  recurs <- function(cells) cells %in% cells[data] & cells %in% cells[duplicated(cells)]
  familiar <- is_word(kinds) & rep(!numeric, each = length(rows)) & c(apply(text, 2, recurs))
  list(
    text = text, values = grid_cells(grid, rows, guide[dense], "value"), numeric = numeric,
    filled = filled, measures = measures, words = words, key = key, data = data,
    wide = filled > ncol(text) / 2, familiar = rowSums(familiar) > 0,
    label = words > 0 & measures == 0 & !key
  )
}

# The last row of names before the data begin; titles and export details come earlier.
pick_header <- function(shape, allowed, file_rows, insist) {
  if (!any(shape$numeric)) {
    return(allowed[which.max(shape$filled[allowed])])
  }
  width <- length(shape$numeric)
  data <- shape$data & shape$wide
  run <- data & c(data[-1], TRUE) & c(data[-1], TRUE, TRUE)[-1]
  end <- c(which(run), rev(which(data)), length(data))[1]
  if (!any(shape$label[seq_len(end)])) {
    # Export details such as "Year, 2020" can pass for the first rows of a narrow table.
    late <- which(shape$label & !shape$familiar & shape$filled == width)
    end <- c(late[late <= min(30, length(data) * 0.6)], end)[1]
  }
  labels <- allowed[shape$label[allowed] & allowed <= end & shape$filled[allowed] >= width / 3]
  labels <- labels[!duplicated(shape$text[labels, , drop = FALSE])]
  if (!all(shape$familiar[labels])) labels <- labels[!shape$familiar[labels]]
  labels <- labels[!(labels - 1) %in% labels | !vapply(labels, is_subheading, NA, shape = shape)]
  best <- max(shape$filled[labels], 0)
  numbered <- if (best < width) numbered_header(shape, allowed, file_rows, best > 0, insist) else NA
  if (!is.na(numbered) || best == 0) {
    return(numbered)
  }
  found <- max(labels[shape$filled[labels] >= 0.6 * best])
  above <- which(data & seq_along(data) < found & shape$filled == width)
  if (length(above) > 0) {
    warn_fishcurves(
      c(
        "Row {file_rows[found]} was read as the header, which leaves out what look like data in
         {name_rows(file_rows[above])}.",
        i = "Set {.arg skip} to the number of rows above the header."
      ),
      "header"
    )
  }
  found
}

# A header with numbers for names, as over a column per year or per ring.
numbered_header <- function(shape, allowed, file_rows, has_rival, insist) {
  row <- intersect(which(shape$wide & shape$measures > 0 & !shape$key), allowed)[1]
  if (is.na(row) || shape$familiar[row]) {
    return(NA)
  }
  if (is_series(shape, row)) {
    return(row)
  }
  if (has_rival || shape$words[row] == 0) {
    return(NA)
  }
  if (!insist && shape$words[row] <= shape$measures[row]) {
    warn_fishcurves(
      c(
        "Row {file_rows[row]} was read as the header, although it holds numbers.",
        i = "Set {.code header = TRUE} if it is the header, or {.code header = FALSE} if not."
      ),
      "header"
    )
  }
  row
}

is_series <- function(shape, row) {
  values <- shape$values[row, ]
  values <- values[!is.na(values)]
  steps <- unique(diff(values))
  years <- all(values %in% 1900:2100)
  length(steps) > 0 && all(steps > 0) &&
    (years || (length(steps) == 1 && length(values) > 2 && shape$words[row] > 0))
}

# A row of units, or the narrow second row of a header that has merged cells.
is_subheading <- function(shape, row) {
  if (row == 1 || shape$measures[row] > 0 || shape$familiar[row]) {
    return(FALSE)
  }
  unit <- paste0(
    "^([([].*[])]|[mc\u00b5\u03bc]?m|[mk]?g|grs?|grams?|t|tons|tonnes|lbs?|oz|in|inches|%|-|#|",
    "y|yrs?|years|a\u00f1os|anos|\u00e5r|days|months|units?|count|",
    "[\u00b0\u00ba]c?|[dmy/.-]{4,})[.]?$"
  )
  text <- shape$text[row, ]
  above <- shape$text[row - 1, ]
  units <- grepl(unit, text[shape$numeric & text != ""], ignore.case = TRUE, perl = TRUE)
  narrower <- shape$label[row] && shape$filled[row] < 0.6 * shape$filled[row - 1]
  (sum(units) > length(units) / 2 && shape$filled[row] <= shape$filled[row - 1] + 1) ||
    (narrower && any(above == "" & text != ""))
}

# The names as typed, or "". A merged cell leaves a `used` column's name in the row above or below.
header_text <- function(grid, heading, used) {
  names <- character(length(grid$columns))
  for (row in c(heading$row[heading$row > 0], heading$neighbours)) {
    blank <- names == "" & (used | row == heading$row)
    names[blank] <- grid_cells(grid, row, seq_along(names))[blank]
  }
  names
}

complete_names <- function(typed, places) {
  names <- ifelse(typed == "", paste0("column_", places), typed)
  # Names that the user typed are served first.
  turn <- order(typed == "")
  for (j in turn[duplicated(names[turn])]) {
    names[j] <- setdiff(paste0(names[j], "_", seq_along(names) + 1), names)[1]
  }
  names
}
