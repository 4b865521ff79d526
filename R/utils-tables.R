# Plain data frames, built without the cost or the name mangling of data.frame().

new_table <- function(columns, rows = length(columns[[1]]), class = NULL) {
  attributes(columns) <- list(
    names = as.character(names(columns)), class = c(class, "data.frame"),
    row.names = .set_row_names(rows)
  )
  columns
}

take_rows <- function(table, rows) {
  new_table(lapply(unclass(table), `[`, rows), length(rows))
}

# Stacks lists of equally named columns.
stack_tables <- function(tables) {
  fields <- stats::setNames(nm = names(tables[[1]]))
  new_table(lapply(fields, function(field) do.call(c, unname(lapply(tables, .subset2, field)))))
}

# Numbers the distinct combinations of the vectors 1, 2, ..., in sorted order.
cell_codes <- function(...) {
  Reduce(cross_codes, lapply(list(...), function(values) match(values, sort(unique(values)))))
}

cell_firsts <- function(cell) match(seq_len(max(cell, 0)), cell)

cell_sums <- function(values, cell) as.vector(rowsum(as.double(values), cell))

refuse_taken_names <- function(needed, taken) {
  clash <- intersect(needed, taken)
  if (length(clash) > 0) {
    stop_fishcurves(
      c("The result has its own column {.field {clash}}.", i = "Rename the one in the data."),
      "column"
    )
  }
}

# A result that starts with the `by` columns, and remembers which they are for its plot.
keyed_table <- function(keys, group, columns, class = NULL) {
  refuse_taken_names(names(keys), names(columns))
  table <- new_table(c(take_rows(keys, group), lapply(columns, unname)), length(group), class)
  if (!is.null(class)) attr(table, "by") <- names(keys)
  table
}
