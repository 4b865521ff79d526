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
