# Cutting a block of cells into the tables that lie one above another.
#
# Between two runs of data lie rows of other kinds. If a header is among them, a table starts there.
# Rows are counted within the block until the last step.

# Each table has the rows of its `header`; the `start`, `last` row of data and `end` of what lies
# below that; the `top` of its titles; and the `size` of its data in rows.
stack_of_tables <- function(grid, rows, columns, rules) {
  shape <- describe_rows(grid, rows, columns)
  data <- which(shape$data)
  if (length(data) == 0) {
    top <- if (rules$pinned) 1 else which.max(shape$filled)
    return(list(table_of_words(shape, 1, top, !isFALSE(rules$header))))
  }
  tables <- list(first_table(shape, seq_len(data[1] - 1), rules))
  legend <- NULL
  if (!rules$single) {
    tables <- add_tables(shape, tables, data, rules$pinned)
    if (length(tables) == 1) tables <- c(tables, record_tables(shape, tables[[1]]))
    legend <- legend_top(shape, max(data))
  }
  ends <- c(vapply(tables[-1], `[[`, 0, "top"), legend %||% (length(rows) + 1)) - 1
  c(
    Map(place_table, tables, ends, MoreArgs = list(shape = shape, sizes = cumsum(shape$data))),
    lapply(legend, function(top) table_of_words(shape, top, top, TRUE))
  )
}

add_tables <- function(shape, tables, data, pinned) {
  breaks <- which(diff(data) > 1)
  # Most rows without numbers are only fish that were not measured.
  telling <- cumsum(shape$total | (shape$names & !shape$familiar))
  for (i in breaks[telling[data[breaks + 1]] > telling[data[breaks]]]) {
    current <- tables[[length(tables)]]
    table <- next_table(shape, current, seq(data[i] + 1, data[i + 1] - 1))
    if (is.null(table)) next
    if (!pinned && is_preamble(shape, current, data[i])) {
      lost <- data[seq_len(i)]
      table$lost <- lost[shape$filled[lost] == shape$width[max(table$header, 1)]]
      tables[[1]] <- replace(table, "top", 1)
    } else {
      tables[[length(tables) + 1]] <- table
    }
  }
  tables
}

place_table <- function(table, end, shape, sizes) {
  body <- body_rows(c(table, list(end = end)))
  last <- max(body[shape$data[body]], min(table$start, end))
  # Numbers for columns, with nothing under them, belong to no table.
  end <- min(body[body > last & shape$numbered[body]] - 1, end)
  rows <- shape$rows
  list(
    columns = shape$columns, top = rows[table$top], header = rows[table$header],
    start = if (length(table$own) > 0) rows[max(table$own)] + 1L else rows[table$start],
    last = rows[last], end = rows[end], size = sizes[last] - c(0, sizes)[table$start],
    first = rows[c(table$own, table$start)[1]], unsure = table$unsure, lost = rows[table$lost]
  )
}

# A table may borrow its `header` from the one above, and then has none of its `own`.
new_stacked <- function(shape, header, top, data, own = header) {
  start <- if (length(own) > 0) max(own) + 1 else data
  text <- lapply(header, function(row) tolower(row_text(shape, row)))
  list(header = header, own = own, top = top, start = start, data = data, text = text)
}

# A table without numbers, from `first` to the end of the block. It counts for little beside data.
table_of_words <- function(shape, top, first, headed) {
  rows <- shape$rows
  count <- length(rows) - first
  list(
    columns = shape$columns, top = rows[top], header = rows[first[headed]], first = rows[first],
    start = rows[first] + headed, last = max(rows), end = max(rows),
    size = if (count > 1 && length(shape$columns) > 1) 1 + count / 100 else 0
  )
}

# Where a table of words, such as the meanings of codes, starts below the `last` row of data.
legend_top <- function(shape, last) {
  rows <- seq_len(length(shape$rows) - last) + last
  rows <- rows[rows > max(rows[shape$measures[rows] > 0], 0)]
  found <- compare_below(shape, rows, rep(last, length(rows)), shape$data)
  wordy <- found$contrast > 0 & shape$filled[rows] > 1
  wordy <- wordy & !found$familiar & !recurs_in_data(shape, rows, found$labels)
  top <- rows[shape$gap[rows] & wordy & c(wordy[-1], FALSE)[seq_along(rows)]]
  if (length(top) > 0) top[1]
}

# The table that starts among the rows `between` two runs of data, or NULL if the `current` one
# goes on.
next_table <- function(shape, current, between) {
  names <- between[shape$names[between] & !shape$familiar[between]]
  header <- pick_header(shape, between, names[shape$cover[names] >= shape$width[names] / 3])
  data <- max(between) + 1
  totals <- between[shape$total[between] & between < min(header, data)]
  closed <- any(!grepl("^(sub|del)", tolower(vapply(totals, lead_text, "", shape = shape))))
  again <- starts_again(shape, current, data)
  if (is.null(header)) {
    return(if (closed && again) new_stacked(shape, current$header, max(totals) + 1, data, NULL))
  }
  table <- new_stacked(shape, header, title_top(shape, current, header[1]), data)
  parted <- any(shape$gap[table$top], length(totals) > 0)
  starts <- if (all(vapply(table$text, is_among, NA, current$text))) {
    # A header on every page, or files pasted together, unless something says otherwise.
    any(closed, has_new_title(shape, current, table), again & (parted | shape$numbered[header]))
  } else {
    is_new_header(shape, current, header, parted | length(current$header) == 0)
  }
  if (starts) table
}

# Exchange files without headers open each line with its type of record, such as HH, HL and CA,
# and each type has its own number of fields.
record_types <- function(grid, column, rows) {
  types <- c(grid_cells(grid, rows, column))
  fields <- grid$fields[rows]
  typed <- length(unique(fields)) > 1 && all(has_bytes(types, "^[A-Z]{2}$")) &&
    all(fields == fields[match(types, types)])
  if (typed) types
}

# Types that take turns cannot be cut apart by rows.
record_tables <- function(shape, table) {
  rows <- body_rows(c(table, list(end = length(shape$rows))))
  if (length(table$header) == 0) {
    types <- record_types(shape$grid, shape$columns[1], shape$rows[rows])
    starts <- rows[types != c("", types)[seq_along(types)]]
    if (length(starts) == length(unique(types))) {
      lapply(starts[-1], function(row) new_stacked(shape, integer(), row, row))
    }
  }
}

lead_text <- function(shape, row) {
  c(grid_cells(shape$grid, shape$rows[row], shape$columns[shape$first[row]]))
}

# Whether a row of `names` is one of `rows`. A column of remarks may be named in one of them only.
is_among <- function(names, rows) {
  same <- function(others) {
    both <- names != "" & others != ""
    sum(both) > sum(names != "" | others != "") / 2 && all(names[both] == others[both])
  }
  any(vapply(rows, same, NA))
}

# The first column counts up from the same values again, as the length classes of a second key do,
# and no other column tells the two runs apart, as a zone or a year would.
starts_again <- function(shape, current, data) {
  rows <- pmin(c(current$data + 0:1, data + 0:1), length(shape$rows))
  values <- grid_cells(shape$grid, shape$rows[rows], shape$columns[shape$first[data]], "value")
  if (!isTRUE(all(values[1:2] == values[3:4], values[2] > values[1]))) {
    return(FALSE)
  }
  text <- grid_cells(shape$grid, shape$rows[rows], shape$columns)
  labels <- text[1, ] == text[2, ] & text[3, ] == text[4, ] & text[1, ] != text[3, ]
  # Small counts are often equal by chance.
  !any(labels & !grepl("^[0-9]{0,2}$", text[1, ]))
}

has_new_title <- function(shape, current, table) {
  titles <- function(table) {
    rows <- utils::tail(seq_len(min(table$header) - table$top) + table$top - 1, 20)
    vapply(rows, function(row) paste(row_text(shape, row), collapse = ""), "")
  }
  !all(titles(table) %in% titles(current) | grepl("^p(age|\u00e1g)", tolower(titles(table))))
}

# A remark, or a fish whose measures are all remarks, looks much like a header. Unless a gap or a
# total and a change of columns part it from the data above, a header must name nearly every column,
# each differently.
is_new_header <- function(shape, current, header, parted) {
  main <- header[which.max(shape$cover[header])]
  text <- tolower(row_text(shape, main))
  text <- text[text != ""]
  cover <- mean(colSums(kinds_at(shape, header))[is_filled(kinds_at(shape, max(header) + 1))] > 0)
  layout <- function(row) is_measure(kinds_at(shape, row))
  changed <- any(layout(max(header) + 1) != layout(current$data), text %in% unlist(current$text))
  convincing <- if (parted) {
    cover >= if (changed) 0.5 else 0.8
  } else {
    all(cover >= 0.8, mean(duplicated(text)) < 0.2, shape$contrast[main] >= 2 - changed)
  }
  !is_odd_fish(shape, current, header, parted || changed) &&
    (any(shape$numbered[header]) || (length(unique(text)) > 1 && convincing))
}

# What passes for a `header` may be a fish: one labelled "12b" whose rings are evenly spaced, or one
# with a remark in every cell, under which the data go on as before.
is_odd_fish <- function(shape, current, header, apart) {
  if (length(header) > 1 || length(current$header) == 0 || any(shape$numbered[current$header])) {
    return(FALSE)
  }
  if (shape$numbered[header]) {
    return(grepl("^([A-Za-z]{1,2}-?[0-9]+|[0-9]+[-.]?[A-Za-z])$", lead_text(shape, header)))
  }
  !apart && !any(names_quantity(row_text(shape, header))) &&
    goes_on(shape, utils::tail(seq(current$data, header - 1), 200), header + 1)
}

# Whether a `row` has labels shaped like those of the rows `above`, and numbers of their size.
goes_on <- function(shape, above, row) {
  cells <- function(...) grid_cells(shape$grid, shape$rows[c(row, above)], shape$columns, ...)
  values <- cells("value")
  shapes <- gsub("[0-9]+", "0", cells())
  near <- apply(values, 2, function(x) any(abs(x[-1] - x[1]) <= pmin(x[-1], x[1]), na.rm = TRUE))
  known <- apply(shapes, 2, function(text) text[1] %in% text[-1])
  words <- is_word(kinds_at(shape, row))
  all(near[!is.na(values[1, ])]) && (!any(words) || any(known[words]))
}
