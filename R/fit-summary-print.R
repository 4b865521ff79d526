# Printing a summary: each equation with its estimates.

#' @export
print.fishcurves_summary <- function(x, ...) {
  needed <- c(
    "model", "error", "term", "estimate", "std.error", "type", "equation", "weight", "sigma", "note"
  )
  if (!all(needed %in% names(x)) || nrow(x) == 0) {
    return(NextMethod())
  }
  title <- fit_titles(x)
  for (rows in split(seq_along(title), in_order(title))) {
    first <- rows[1]
    say(
      title[first], sprintf(" (weight %.3f, sigma ", x$weight[first]),
      format_numbers(x$sigma[first]), ")"
    )
    say(x$equation[first], indent = 2)
    columns <- list(
      ` ` = " ", term = x$term[rows], estimate = format_numbers(x$estimate[rows], 5),
      std.error = format_numbers(x$std.error[rows]), `  ` = sub("parameter", "", x$type[rows])
    )
    print_columns(columns, c("term", "  "))
    if (nzchar(x$note[first])) say("* ", x$note[first], indent = 2)
    cat("\n")
  }
  invisible(x)
}
