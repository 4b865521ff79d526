# The widths of a table's columns on a printed page, in points. No column is narrower than its
# widest number or word. To fit, the type gets smaller, then cells wrap at spaces, and then the
# table continues below with its first columns repeated.

cell_margin <- 4

# An upper bound on the width of `text` in Arial, as a multiple of the type's size.
arial_width <- function(text) {
  count <- function(pattern) nchar(gsub(pattern, "", text, perl = TRUE))
  0.59 * nchar(text) - 0.25 * count("[^ .,:;()/fijlrt]") + 0.2 * count("[^A-Z]") +
    0.3 * count("[^mwMW%@]") + 0.45 * count("[\\x01-\\x7f]")
}

# Each column's widths with its cells on one line (`whole`), and wrapped at every space (`least`).
column_needs <- function(block, size) {
  widest <- function(text) max(arial_width(text), 0)
  words <- function(text) unlist(strsplit(text, " ", fixed = TRUE))
  needs <- Map(block$columns, names(block$columns), block$right, f = function(cells, name, right) {
    cells <- unique(cells)
    # Headings are bold, and may always wrap.
    heading <- 1.12 * max(widest(words(name)), min(widest(name), 12) / 2)
    # An interval may go below its estimate, but stays whole.
    parts <- if (right) unlist(strsplit(cells, " (?=[(])", perl = TRUE)) else words(cells)
    prose <- if (right) 0 else min(widest(cells), 9)
    c(max(heading, widest(cells)), max(heading, widest(parts), prose), 1.12 * widest(name))
  })
  needs <- size * do.call(rbind, unname(needs)) + 2 * cell_margin + 1
  # Text with no spaces, such as a web address, has to break somewhere.
  most <- ifelse(block$right, 1, 0.5) * 72 * page_width
  list(whole = needs[, 1], least = pmin(needs[, 2], most), heading = needs[, 3])
}

# The `size` of the type, and for each of the `pieces` its `columns` and their `widths`, and
# which are too `narrow` for their longest cell.
lay_out_table <- function(block) {
  room <- 72 * page_width - 1
  size <- if (sum(column_needs(block, 9)$whole) <= room) 9 else 8
  needs <- column_needs(block, size)
  pieces <- lapply(split_columns(needs$least, block$keys, room), function(columns) {
    wanted <- needs$whole[columns]
    # If some intervals must go below their estimates, all do.
    if (sum(wanted) > room) wanted <- ifelse(block$right[columns], needs$least[columns], wanted)
    widths <- widen_columns(needs$least[columns], wanted, room)
    list(
      columns = columns, widths = widen_columns(widths, needs$heading[columns], room),
      narrow = widths < needs$whole[columns] - 1e-6
    )
  })
  list(size = size, pieces = pieces)
}

# Sets of columns that each fit in `room`, and start with as many of the `keys` as leave space.
split_columns <- function(widths, keys, room) {
  repeated <- which(seq_along(widths) <= keys & cumsum(widths) <= min(room / 2, room - max(widths)))
  pieces <- list(integer())
  for (column in seq_along(widths)) {
    last <- length(pieces)
    if (sum(widths[c(pieces[[last]], column)]) <= room || column == 1) {
      pieces[[last]] <- c(pieces[[last]], column)
    } else {
      pieces[[last + 1]] <- c(repeated, column)
    }
  }
  pieces
}

# Shares out the spare room, first to the columns that need least to reach what is `wanted`.
widen_columns <- function(widths, wanted, room) {
  lack <- pmax(wanted - widths, 0)
  queue <- order(lack)
  for (i in seq_along(queue)) {
    share <- max(room - sum(widths), 0) / (length(queue) - i + 1)
    widths[queue[i]] <- widths[queue[i]] + min(lack[queue[i]], share)
  }
  widths
}
