# Printing the findings of check_fit().

#' @export
print.fishcurves_check <- function(x, ...) {
  if (!all(c("model", "error", "finding", "next_step") %in% names(x))) {
    return(NextMethod())
  }
  if (nrow(x) == 0) {
    say("The checks found nothing to report.")
    return(invisible(x))
  }
  title <- fit_titles(x)
  for (rows in split(seq_along(title), in_order(title))) {
    say(title[rows[1]])
    for (row in rows) say("* ", x$finding[row], " ", x$next_step[row], indent = 2)
  }
  invisible(x)
}
