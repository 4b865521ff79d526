# Printing a comparison of groups: the conclusion first, then what it rests on.

#' @export
print.fishcurves_comparison <- function(x, rows = 20, ...) {
  stored <- stored_comparison(x)
  if (is.null(stored) || nrow(x) == 0) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  say(
    curve_info(x$model[1], "label"), " curves of ", stored$formula, ", compared ", stored$groups,
    " (", x$error[1], " error, ",
    if (x$variance[1] == "common") "one variance)" else "separate variances)"
  )
  cat("\n")
  writeLines(c(strwrap(stored$conclusion, getOption("width")), ""))
  # Among many hypotheses, those to keep in sight are the single terms, the two ends and the best.
  most <- check_rows(rows, nrow(x))
  shown <- sort(utils::head(order(grepl(",", x$shared), x$delta), most))
  tests <- take_rows(x, shown)
  tested <- function(text) replace(text, is.na(tests$df), "")
  print_columns(
    list(
      ` ` = "", shared = short_hypotheses(tests$shared), k = tests$k,
      statistic = tested(sprintf("%.2f", tests$statistic)), df = tested(tests$df),
      p.value = tested(format_p(tests$p.value, plain = TRUE)), AICc = sprintf("%.2f", tests$AICc),
      delta = sprintf("%.2f", tests$delta), weight = sprintf("%.3f", tests$weight)
    ),
    "shared"
  )
  say_hidden(nrow(x) - length(shown), "rows", "rows")
  say("A small p-value says that the groups differ in what that row makes them share.")
  if (!is.null(stored$differences)) {
    several <- anyDuplicated(stored$differences$term) > 0
    cat("\n")
    say("Differences, with 95% intervals", if (several) " that allow for the number of pairs", ":")
    print_differences(stored$differences, rows)
  }
  invisible(x)
}

# "length_at_2, 5" for "length_at_2, length_at_5".
short_hypotheses <- function(shared) {
  short <- gsub(", [a-z]+_at_", ", ", shared)
  ifelse(nchar(short) > 30, paste0(sub(",.*", "", short), ", ..., ", sub(".* ", "", short)), short)
}

#' @export
print.fishcurves_differences <- function(x, rows = 20, ...) {
  conclusion <- conclude_differences(x)
  if (is.null(conclusion)) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  stored <- attr(x, "comparison")
  say(
    "Differences ", stored$groups, " in the ", if (stored$prior_only) "prior" else "posterior",
    " of ", stored$formula, ": medians and ", 100 * stored$level, "% credible intervals"
  )
  writeLines(c("", strwrap(conclusion, getOption("width"))))
  title <- fit_titles(x)
  for (own in split(seq_along(title), in_order(title))) {
    cat("\n")
    say(title[own[1]])
    print_differences(take_rows(x, own), rows)
  }
  print_notes(paste0(x$term, ", ", x$group, " - ", x$reference), x$note, 3)
  invisible(x)
}

# If there are too many, each term's largest.
print_differences <- function(pairs, rows) {
  place <- stats::ave(-abs(pairs$estimate), pairs$term, FUN = function(size) {
    rank(size, ties.method = "first")
  })
  each <- max(check_rows(rows, nrow(pairs)) %/% length(unique(pairs$term)), 1)
  shown <- take_rows(pairs, which(place <= each | nrow(pairs) <= rows))
  columns <- list(
    ` ` = "", term = shown$term, groups = paste(shown$group, "-", shown$reference),
    difference = format_estimate(shown$estimate, shown$conf.low, shown$conf.high, plain = TRUE)
  )
  if (!is.null(shown[["probability"]])) {
    columns$`P(above 0)` <- format_share(shown$probability, 3, plain = TRUE)
  }
  print_columns(columns, c("term", "groups", "difference"))
  say_hidden(nrow(pairs) - nrow(shown), "differences, all smaller", "rows")
}
