# Printing bootstraps and averages.

#' @export
print.fishcurves_bootstrap <- function(x, digits = 4, ...) {
  print(plain_table(x), digits = digits, row.names = FALSE, ...)
  invisible(x)
}

#' @export
print.fishcurves_average <- function(x, ...) {
  if (!all(noted_columns %in% names(x))) {
    return(NextMethod())
  }
  print(plain_table(x)[names(x) != "note"], ...)
  names <- if (length(by_columns(x)) > 0) paste0(panel_of(x), ", ", x$term) else x$term
  print_notes(names, x$note)
  invisible(x)
}
