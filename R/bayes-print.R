# Printing a posterior: its terms, priors and any trouble.

#' @rdname fishcurves_printing
#' @export
print.fishcurves_posterior <- function(x, fits = 6, ...) {
  view <- tryCatch(view_posterior(x), fishcurves_error = function(condition) NULL)
  if (is.null(view) || !all(posterior_columns %in% names(x))) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  settings <- view$posterior$settings
  say(
    if (settings$prior_only) "Prior" else "Posterior", " of ", formula_text(view$engine), ": ",
    settings$chains, " chains of ", settings$draws, " draws; medians and ",
    100 * view$posterior$level, "% intervals"
  )
  for (sentence in terms_key(view)) say(sentence)
  id <- match_candidates(x, view$engine)
  shown <- utils::head(view$id, check_rows(fits, length(view$id), "fits"))
  if (missing(fits) && length(shown) < length(view$id)) {
    print_intervals(x, term_context(view$engine, x))
    say("print(x, fits = Inf) shows every fit in full, with its priors.")
  } else {
    for (one in shown) print_one_posterior(x[id == one, ])
    say_hidden(length(view$id) - length(shown), "fit", "fits")
  }
  for (trouble in posterior_trouble(x)) {
    cat("\n")
    say_finding(trouble$finding, trouble$next_step)
  }
  invisible(x)
}

print_one_posterior <- function(x) {
  view <- view_posterior(x)
  cat("\n")
  say(candidate_names(view$engine, view$id))
  print_columns(
    c(
      list(` ` = "", term = x$term),
      lapply(
        .subset(x, c("estimate", "mode", "std.error", "conf.low", "conf.high")), format_numbers
      ),
      list(
        rhat = sprintf("%.3f", x$rhat), ess_bulk = round(x$ess_bulk), ess_tail = round(x$ess_tail)
      )
    ),
    "term", 2, spare = c("ess_tail", "mode")
  )
  priors <- prior_summary(x)
  writeLines(c(
    "  Priors",
    paste0("    ", format(priors$term), "  ", priors$prior, ifelse(priors$default, ", default", ""))
  ))
  correlation <- posterior_correlation(x)
  say("Correlations: ", indent = 2, if (nrow(correlation) == 0) "none" else toString(
    sprintf("%s/%s=%.2f", correlation$term, correlation$other, correlation$correlation)
  ))
}
