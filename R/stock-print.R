# Printing reference points, and trends in productivity.

#' @rdname reference_points
#' @param x A result of `reference_points()`.
#' @param digits,rows The significant digits, and the most rows, to print.
#' @export
print.fishcurves_reference <- function(x, ..., digits = 4, rows = 42) {
  if (!all(reference_columns %in% names(x)) || nrow(x) == 0) {
    print(plain_table(x), digits = digits, ...)
    return(invisible(x))
  }
  shown <- take_rows(x, seq_len(check_rows(rows, nrow(x))))
  say(
    "Reference points of the ", paste(unique(x$curve), collapse = " or the "), " curve",
    if (has_own_basis(x)) paste0(", with ", percent_text(attr(x, "basis")$level), " intervals")
  )
  cat("\n")
  own <- setdiff(
    names(x)[-seq_len(match("term", names(x)) - 1)],
    c("note", "curve"[length(unique(x$curve)) == 1])
  )
  print_columns(
    c(format_columns(.subset(shown, own), check_count(digits, "digits")), note_column(shown$note)),
    c("term", "note"),
    headings = sub(": $", "", paste0(fit_titles(shown), ": ", place_titles(shown)))
  )
  say_hidden(nrow(x) - nrow(shown), "row", "rows")
  print_notes(shown$note, rows)
  cat("\n")
  say("They assume that recruits and spawners share a unit, with recruits counted before harvest.")
  invisible(x)
}

# A sentence on each group of a trend.
trend_findings <- function(trend) {
  rows <- split(seq_len(nrow(trend)), panel_of(trend))
  if (length(by_columns(trend)) == 0) names(rows) <- ""
  vapply(rows, FUN.VALUE = "", function(own) {
    ends <- own[c(which.min(trend$year[own]), which.max(trend$year[own]))]
    p <- trend$p.value[own[1]]
    alpha <- unique(paste(format_numbers(exp(trend$estimate[ends]), 3), "in", trend$year[ends]))
    paste0(
      if (p < 0.05) {
        "Productivity has changed"
      } else {
        "These years do not show that productivity has changed"
      },
      " (", format_p(p, TRUE), "). ",
      "Recruits per spawner at a small stock are put at ", paste(alpha, collapse = " and "), ".",
      if (trend$beta[own[1]] == 0) " There is no sign of density dependence, so beta is 0."
    )
  })
}

#' @rdname productivity_trend
#' @param x A result of `productivity_trend()`.
#' @param digits,rows The significant digits, and the most rows, to print. The latest are shown.
#' @export
print.fishcurves_productivity <- function(x, ..., digits = 4, rows = 10) {
  if (!all(trend_columns %in% names(x)) || nrow(x) == 0) {
    print(plain_table(x), digits = digits, ...)
    return(invisible(x))
  }
  say("The Ricker curve with a random walk in log alpha")
  findings <- trend_findings(x)
  count <- check_rows(rows, length(findings))
  first <- which(!duplicated(panel_of(x)))
  for (i in seq_len(count)) {
    cat("\n")
    say(led_by(names(findings)[i], findings[[i]]))
    terms <- unlist(plain_table(x)[first[i], c("beta", "sd_noise", "sd_walk")])
    say(toString(paste(names(terms), "=", format_numbers(terms, check_count(digits, "digits")))))
  }
  say_hidden(length(findings) - count, "group", "rows")
  if (length(findings) == 1 || identical(rows, Inf)) {
    shown <- utils::tail(plain_table(x), check_rows(rows, nrow(x)))
    keys <- lapply(shown[c(by_columns(x), "year")], paste)
    own <- intersect(c("observed", "estimate", "std.error", "conf.low", "conf.high"), names(x))
    cat("\n")
    print_columns(c(keys, format_columns(shown[own], digits)), NULL, length(keys))
    say_hidden(nrow(x) - nrow(shown), "year", "rows")
  }
  invisible(x)
}
