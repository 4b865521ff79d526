# Results as plain columns for drawing: whose each row is, and where it goes.

# Each row's curve by name, with its error if several are in the table.
curve_of <- function(table) {
  curves <- catalogue()$curves
  label <- curve_info(table$model, "label")
  label[is.na(label)] <- paste0(capitalise(table$model[is.na(label)][1]), " model")
  if (length(unique(table$error)) > 1) {
    label <- paste0(label, ", ", translate(table$error, method_titles()))
  }
  in_order(label, label[order(match(table$model, curves$model), error_order(table$error))])
}

# Errors go by name, and methods with the default first.
error_order <- function(error) paste(match(error, names(method_titles())), error)

view_labels <- function(view, at = seq_along(view$id)) {
  new_table(candidate_labels(view$engine, view$id[at]))
}

# `columns`, with each row's colour (`series`) and `panel`. Colours stand for curves or for groups,
# whichever are more; the others get panels, as does each `term`.
with_series <- function(table, columns, term = NULL) {
  parts <- list(curve_of(table), panel_of(table))
  if (nlevels(parts[[2]]) > nlevels(parts[[1]])) parts <- rev(parts)
  titles <- c(if (nlevels(parts[[2]]) > 1) parts[2], if (!is.null(term)) list(in_order(term)))
  panel <- if (length(titles) > 0) do.call(paste, c(titles, sep = ": ")) else rep("", nrow(table))
  new_table(c(columns, list(series = parts[[1]], panel = in_order(panel))))
}

stop_unplottable <- function() {
  stop_fishcurves(
    c(
      "There is nothing to draw: this result has lost rows or columns that its plot needs.",
      i = "Plot it as it was returned, or pick rows with {.code x[rows, ]}."
    ),
    "argument"
  )
}

check_result <- function(table, columns) {
  if (!all(c("model", "error", columns) %in% names(table)) || nrow(table) == 0) stop_unplottable()
}

# The `columns` of a result as a plain table, with each row's group as `panel`.
ageing_plot_data <- function(object, columns, attributes = NULL) {
  by <- attr(object, "by", exact = TRUE)
  whole <- all(c("by", attributes) %in% names(attributes(object))) &&
    all(c(by, columns) %in% names(object))
  if (!whole || nrow(object) == 0) stop_unplottable()
  keys <- new_table(.subset(object, by), nrow(object))
  labels <- group_labels(keys)
  # Results with a row per fish are in the order of the data, not of the groups.
  sorted <- do.call(order, c(unname(keys), list(seq_along(labels), method = "radix")))
  new_table(c(list(panel = in_order(labels, labels[sorted])), .subset(object, columns)))
}

# The rows of a table whose panels are drawn.
first_panels <- function(table) {
  table <- take_rows(table, first_groups(table$panel))
  table$panel <- droplevels(table$panel)
  table
}

# Places side by side within `width`, centred on zero, for the levels of `series`.
side_by_side <- function(series, width) {
  width * (as.integer(series) - (nlevels(series) + 1) / 2) / nlevels(series)
}
