# Finding the tables of a grid: the one stage that decides where each begins and ends.
#
# A block of cells is cut at its empty columns, or failing those at its headers (read-stack.R), and
# each piece is cut again in the same way. What only runs alongside a table is joined back to it.

# The tables in reading order. Each has its `columns`, and its rows as stack_of_tables() gives them.
find_tables <- function(grid, area, header) {
  rules <- list(
    header = header, pinned = !is.null(area$rows),
    single = is.finite(area$rows[2] %||% Inf), whole = !is.null(area$columns)
  )
  tables <- cut_block(grid, seq_along(grid$rows), seq_along(grid$columns), rules)
  real <- Filter(is_table, tables)
  if (length(real) == 0) real <- tables[which.max(lengths(lapply(tables, `[[`, "columns")))]
  real[reading_order(real)]
}

# Stray notes and sums are not.
is_table <- function(table) {
  table$size >= if (length(table$header) > 0) 1 else if (length(table$columns) > 1) 2 else 10
}

body_rows <- function(table) seq(table$start, length.out = max(table$end - table$start + 1, 0))

cut_block <- function(grid, rows, columns, rules) {
  rows <- filled_rows(grid, rows, columns)
  if (length(rows) == 0) {
    return(list())
  }
  strips <- find_strips(grid, rows, columns, rules)
  if (length(strips) > 1) {
    return(cut_strips(grid, rows, strips, rules))
  }
  tables <- stack_of_tables(grid, rows, strips[[1]], rules)
  pieces <- Map(
    function(table, place) {
      # A title or a wider table may have bridged the empty columns.
      strips <- find_strips(grid, seq(table$first, table$last), table$columns, rules)
      own <- seq(table$top, table$end)
      if (length(strips) == 1) {
        return(list(replace(table, "columns", strips)))
      }
      if (place > 1) rules[c("pinned", "header")] <- list(FALSE, NULL)
      cut_strips(grid, own, strips, rules)
    },
    tables, seq_along(tables)
  )
  do.call(c, pieces)
}

# The corner cell of an Excel pivot table, in English, Spanish, Portuguese, Swedish and French.
pivot_corner <- paste0(
  "^(row labels|etiquetas de fila|r\u00f3tulos de linha|radetiketter|",
  "\u00e9tiquettes de lignes)$"
)

# Runs of columns in use. A pivot table starts one even where no gap sets it apart.
find_strips <- function(grid, rows, columns, rules) {
  top <- utils::head(rows, 1000)
  used <- used_columns(grid, top, columns)
  if (!all(used) && length(rows) > length(top)) {
    used[!used] <- used_columns(grid, rows, columns, among = columns[!used])
  }
  if (rules$whole) {
    return(list(columns[used]))
  }
  text <- grid_cells(grid, utils::head(rows, 100), columns)
  pivots <- seq_along(columns) %in% col(text)[grepl(pivot_corner, text, TRUE, perl = TRUE)]
  breaks <- !used | pivots | c(FALSE, diff(columns) > 1)
  unname(split(columns[used], cumsum(breaks)[used]))
}

# A cell alone in its row is a title or a note, which may sit in the gap between two tables.
used_columns <- function(grid, rows, columns, among = columns) {
  counts <- count_kinds(grid, rows, columns)$filled
  rows <- rows[counts > (sum(counts > 1) >= 0.05 * sum(counts > 0))]
  vapply(among, function(column) any(is_filled(grid$kinds[rows, column])), NA)
}

# From the fullest strip outwards, each strip joins the tables next to it or is cut on its own.
cut_strips <- function(grid, rows, strips, rules) {
  sample <- rows[seq(1, length(rows), length(rows) %/% 1e4 + 1)]
  sizes <- vapply(strips, function(strip) sum(is_measure(grid$kinds[sample, strip])), 0)
  fullest <- which.max(sizes + lengths(strips) / length(grid$columns))
  tables <- cut_block(grid, rows, strips[[fullest]], rules)
  central <- seq_along(tables)
  for (side in list(rev(seq_len(fullest - 1)), seq_along(strips)[-seq_len(fullest)])) {
    near <- central
    for (strip in strips[side]) {
      left <- rows
      for (i in near[vapply(tables[near], runs_alongside, NA, grid = grid, strip = strip)]) {
        tables[[i]] <- widen_table(tables[[i]], grid, rows, strip)
        left <- left[left < tables[[i]]$first | left > tables[[i]]$end]
      }
      found <- cut_block(grid, left, strip, rules)
      real <- which(vapply(found, is_table, NA))
      if (length(real) > 0 && length(left) == length(rows)) near <- integer()
      near <- c(near, length(tables) + real)
      tables <- c(tables, found)
    }
  }
  tables
}

widen_table <- function(table, grid, rows, strip) {
  # The last fish may have cells in this strip alone.
  below <- filled_rows(grid, rows[rows > table$end], strip)
  table$end <- table$end + sum(below == table$end + seq_along(below))
  table$columns <- sort(c(table$columns, strip))
  table
}

# Whether a strip is more columns of a table, and not a table of its own.
runs_alongside <- function(table, grid, strip) {
  body <- body_rows(table)
  rows <- filled_rows(grid, body[body <= table$last], table$columns)
  own <- filled_rows(grid, c(body, setdiff(table$end + 1L, length(grid$rows) + 1L)), strip)
  unheaded <- !has_own_header(grid, own, strip)
  if (length(table$header) == 0 || length(rows) == 0) {
    return(all(length(own) > 0, unheaded, mean(own %in% rows) > 0.9))
  }
  names <- last_names(grid, table$header, strip)
  if (has_own_labels(table, grid, strip, names)) {
    return(FALSE)
  }
  # A column of remarks, or columns that have yet to be filled in.
  if (any(length(own) == 0, identical(names != "", TRUE))) {
    return(any(names != ""))
  }
  shares_rows(table, grid, strip, rows, own) &
    any(all(names != ""), unheaded & length(own) > 0.9 * length(rows))
}

# The lowest name that each column has in the `header`.
last_names <- function(grid, header, columns) {
  text <- grid_cells(grid, header, columns)
  text[cbind(max.col(t(text != ""), "last"), seq_along(columns))]
}

has_own_header <- function(grid, rows, strip) {
  kinds <- grid$kinds[utils::head(rows, 2), strip, drop = FALSE]
  length(rows) > 1 && length(strip) > 1 && any(is_word(kinds[1, ]) & is_measure(kinds[2, ]))
}

# A table of its own repeats the other's first column, or has a title, a pivot's corner, data where
# the other has names, or a wide margin and a first column of its own.
has_own_labels <- function(table, grid, strip, names) {
  lowest <- grid$kinds[max(table$header), ]
  if (any(is_measure(lowest[strip])) && !any(is_measure(lowest[table$columns]))) {
    values <- grid_cells(grid, max(table$header), strip, "value")
    return(!isTRUE(all(length(strip) > 1, diff(c(values)) > 0)))
  }
  if (length(strip) == 1 || length(table$columns) == 1) {
    return(FALSE)
  }
  corners <- tolower(c(names[1], last_names(grid, table$header, table$columns[1])))
  leads <- c(table$columns[1], strip[1])
  cells <- grid_cells(grid, seq(table$start, min(table$last, table$start + 50)), leads)
  titles <- is_filled(grid$kinds[table$first - 1, c(leads, leads + 1)])
  margin <- max(strip[1] - max(table$columns), table$columns[1] - max(strip)) - 1
  any(
    all(corners != "", corners[1] == corners[2]), grepl(pivot_corner, corners, perl = TRUE),
    all(nrow(cells) > 2, cells[, 1] == cells[, 2], !duplicated(cells[, 1])),
    identical(titles, c(TRUE, TRUE, FALSE, FALSE)),
    margin > 1 && all(names != "") && stands_alone(table, grid, max(leads), names)
  )
}

# Whether the right-hand side opens with a `lead` column that labels its rows, as classes, years or
# ids do, or has one of the `names` of the other side.
stands_alone <- function(table, grid, lead, names) {
  rows <- filled_rows(grid, utils::head(seq(table$start, table$last), 50), lead)
  values <- c(grid_cells(grid, rows, lead, "value"))
  labels <- !anyDuplicated(c(grid_cells(grid, rows, lead))) &&
    (anyNA(values) || !is.unsorted(values))
  labels || any(tolower(names) %in% tolower(last_names(grid, table$header, table$columns)))
}

# Columns without holes must end where the table does. Those with holes need only come near it.
shares_rows <- function(table, grid, strip, rows, own) {
  inside <- own[own <= table$last]
  reach <- sum(rows <= max(inside, 0)) / max(length(rows), 1)
  solid <- length(strip) > 1 && all(is_filled(grid$kinds[rows[rows <= max(inside, 0)], strip]))
  overruns <- max(own) > table$end && any(is_measure(grid$kinds[max(own), strip]))
  reach >= (if (solid) 0.95 else 0.8) && !overruns && mean(inside %in% rows) > 0.9
}

# Left to right within a band of tables that share rows, and bands from the top.
reading_order <- function(tables) {
  field <- function(name) vapply(tables, function(table) table[[name]][1], 0)
  first <- field("first")
  last <- field("last")
  band <- integer(length(tables))
  number <- bottom <- 0
  for (i in order(first)) {
    opens <- first[i] > bottom
    number <- number + opens
    bottom <- if (opens) last[i] else min(bottom, last[i])
    band[i] <- number
  }
  order(band, field("columns"))
}

# The first that is not dwarfed by another, as a summary is by its data.
first_substantial <- function(tables) {
  field <- function(name) vapply(tables, `[[`, 0, name)
  narrow <- lengths(lapply(tables, `[[`, "columns")) == 1
  size <- field("size") / ifelse(narrow, 3, 1)
  first <- field("first")
  last <- field("last")
  holds_its_own <- function(i) {
    beside <- first <= last[i] & last >= first[i]
    size[i] >= max(size) / 2 || (size[i] >= 6 && size[i] >= max(size[beside]) / 2)
  }
  Position(holds_its_own, seq_along(tables))
}
