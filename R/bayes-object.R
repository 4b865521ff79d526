# A posterior is its summary table, with the draws in a "posterior" attribute. As with a fit, its
# rows find their draws by group, model and error.

# A view in which `theta` holds the draws, with each fit's `draws`, `priors` and `divergences`.
posterior_view <- function(state, at) {
  view <- new_view(state$engine, state$id[at])
  for (field in c("theta", "draws", "priors", "divergences")) view[[field]] <- state[[field]][at]
  c(view, list(posterior = state))
}

view_posterior <- function(x, family = NULL) {
  if (missing(x) || !inherits(x, "fishcurves_posterior")) {
    stop_fishcurves("{.arg x} must come from {.fn sample_posterior}.", "argument")
  }
  state <- attr(x, "posterior")
  check_format(state$engine)
  check_family(state$engine, family)
  at <- match(match_candidates(x, state$engine), state$id)
  if (nrow(x) == 0 || anyNA(at) || anyDuplicated(paste(at, x$term))) {
    stop_fishcurves(
      c("These are not rows of one posterior.", i = "Sample all the candidates in one call."),
      "fit"
    )
  }
  posterior_view(state, unique(at))
}

view_one_posterior <- function(x) {
  view <- view_posterior(x)
  if (length(view$id) > 1) {
    stop_fishcurves(
      c(
        "This needs the posterior of one fit, not {length(view$id)}.",
        i = "Pick its rows, as in {.code subset(post, model == \"{view$model[1]}\")}, or sample
             {.code best_model(fit)}."
      ),
      "fit"
    )
  }
  view
}

ask_posterior <- function(verb, view, queries, ...) {
  call_engine(
    verb,
    fits = stored_fits(view), queries = engine_queries(view, queries, seq_along(queries$fit)),
    cores = default_cores(), ...
  )
}

posterior_intervals <- function(view, queries, level) {
  settings <- view$posterior$settings
  check_limit(
    length(queries$fit) * settings$chains * as.double(settings$draws),
    limits$cells,
    "The number of draws"
  )
  draws <- ask_posterior("posterior_draws", view, queries)$draws
  describe_draws(draws, level)[c("estimate", "std.error", "conf.low", "conf.high")]
}

posterior_curves <- function(view, fit, x, interval, level) {
  queries <- curve_queries(fit, x)
  found <- ask_posterior(
    "posterior_bands", view, queries,
    level = level, prediction = interval == "prediction"
  )
  bands <- list(estimate = found$estimate, conf.low = found$low, conf.high = found$high)
  if (interval == "none") bands[1] else within_horizon(view, queries, bands)
}

posterior_columns <- c(
  "model", "error", "term", "estimate", "mode", "std.error", "conf.low", "conf.high", "rhat",
  "ess_bulk", "ess_tail"
)

#' @export
`[.fishcurves_posterior` <- function(x, ...) {
  by <- names(attr(x, "posterior")$engine$keys)
  keep_result(NextMethod(), x, "posterior", c(by, posterior_columns))
}

#' @export
as.data.frame.fishcurves_posterior <- function(x, ...) plain_table(x)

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
  id <- match_candidates(x, view$engine)
  shown <- utils::head(view$id, check_count(min(fits, length(view$id)), "fits"))
  for (one in shown) print_one_posterior(x[id == one, ])
  hidden <- length(view$id) - length(shown)
  if (hidden > 0) say("... and ", hidden, " more fits: print(post, fits = Inf) shows them.")
  for (trouble in posterior_trouble(x)) say("* ", trouble$finding, " ", trouble$next_step)
  invisible(x)
}

print_one_posterior <- function(x) {
  view <- view_posterior(x)
  cat("\n")
  say(candidate_names(view$engine, view$id))
  print_columns(
    c(
      list(` ` = " ", term = x$term),
      lapply(
        .subset(x, c("estimate", "mode", "std.error", "conf.low", "conf.high")), format_numbers
      ),
      list(
        rhat = sprintf("%.3f", x$rhat), ess_bulk = round(x$ess_bulk), ess_tail = round(x$ess_tail)
      )
    ),
    "term"
  )
  priors <- prior_summary(x)
  writeLines(c(
    "  Priors",
    paste0("    ", format(priors$term), "  ", priors$prior, ifelse(priors$default, ", default", ""))
  ))
  correlation <- posterior_correlation(x)
  say("Correlations: ", indent = 2, if (nrow(correlation) == 0) "none" else toString(
    sprintf("%s:%s=%.2f", correlation$term, correlation$other, correlation$correlation)
  ))
}
