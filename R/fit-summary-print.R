# Printing a summary: each equation with its estimates.

#' @rdname fishcurves_printing
#' @export
print.fishcurves_summary <- function(x, ..., fits = 10) {
  needed <- c(
    "model", "error", "term", "estimate", "std.error", "type", "equation", "weight", "sigma", "note"
  )
  if (!all(needed %in% names(x)) || nrow(x) == 0) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  title <- fit_titles(x)
  each <- split(seq_along(title), in_order(title))
  shown <- utils::head(each, check_rows(fits, length(each), "fits"))
  ranked <- length(unique(paste(x$model, x$error))) > 1 || !all(x$weight %in% c(0, 1, NA))
  for (rows in shown) {
    first <- rows[1]
    about <- c(
      if (ranked) sprintf("weight %.3f", x$weight[first]),
      if (!is.na(x$sigma[first])) paste("sigma", format_numbers(x$sigma[first]))
    )
    plain <- length(about) == 0 || x$error[first] %in% names(frequency_methods)
    say(title[first], if (!plain) paste0(" (", toString(about), ")"))
    say(x$equation[first], indent = 2)
    columns <- list(
      ` ` = "", term = x$term[rows], estimate = format_numbers(x$estimate[rows], 5),
      std.error = format_numbers(x$std.error[rows]), `  ` = sub("parameter", "", x$type[rows])
    )
    print_columns(columns, c("term", "  "), 2)
    if (nzchar(x$note[first])) say("* ", x$note[first], indent = 2)
    cat("\n")
  }
  say_hidden(length(each) - length(shown), "fit", "fits")
  for (sentence in attr(x, "key", exact = TRUE)) say(sentence)
  invisible(x)
}
