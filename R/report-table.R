#' A table of estimates for a manuscript
#'
#' Gives a row for each group and curve, and a column for each term, with cells such as
#' `61.2 (58.9 to 64.0)`. Pass it to `knitr::kable()`, or save it with [write.csv()]. The cells are
#' text: for numbers, use [confint()][confint.fishcurves_fit].
#'
#' An estimate and its limits are rounded to the same decimal place: the one that gives the width
#' of the interval two digits. Very small and very large numbers share a power of ten.
#'
#' | Cell | Meaning |
#' | --- | --- |
#' | `704 (551 to` \eqn{\infty}{Inf}`)` | The data set no upper limit. |
#' | `0 (fixed)` | You fixed the term. |
#' | `above 0.88`, `0.1 to 15.9` | Many values give the same curve, so only limits are shown. |
#' | `not determined` | The data allow any value. |
#' | A number alone | It has no interval, as when the curve passes through every point. |
#' | `?` | The limit could not be found. |
#' | A dash | There is no estimate; see the `note`. |
#' | Empty | The curve has no such term. |
#'
#' Terms of one name share a column, but `K`, `a`, `b`, `alpha` and `beta` mean something different
#' in each curve. Compare them between groups, not between curves.
#'
#' @param x A fit, or a result of [bootstrap_fit()], [sample_posterior()] or [model_average()].
#'   Pick rows first to shorten the table, as with [best_model()].
#' @param parm Names of terms, in the order wanted, or of the curve at an x, such as
#'   `"length_at_3"`. The default is each curve's parameters, with `Linf` or `Rmax`.
#' @param level The level of the intervals: by default 0.95 for a fit, and a posterior's own. A
#'   bootstrap or an average keeps the level that it was made with.
#' @param method For a fit, `"profile"` (the default) or `"wald"` intervals.
#' @param ... Must be empty.
#' @return A data frame: the `by` columns; `model`; `error`, if there are several; `n`; the terms;
#'   the fit's Akaike `weight`, if it had several curves; the share of replicates in which each
#'   curve was `selected`, if a bootstrap counted them; and a short `note`, if any row needs one.
#'   Its attribute `"caption"` says what the intervals are.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = c("von_bertalanffy", "gompertz"))
#' parameter_table(fit)
#' table <- parameter_table(best_model(fit), c("Linf", "K", "length_at_5"), level = 0.9)
#' if (requireNamespace("knitr")) knitr::kable(table, caption = attr(table, "caption"))
#' @export
parameter_table <- function(x, parm = NULL, level = NULL, method = NULL, ...) {
  check_call(...)
  kinds <- paste0("fishcurves_", c("fit", "posterior", "bootstrap", "average"))
  if (missing(x) || !inherits(x, kinds)) {
    stop_fishcurves(
      "{.arg x} must be a fit, or come from {.fn bootstrap_fit}, {.fn sample_posterior} or
       {.fn model_average}.",
      "argument"
    )
  }
  if (inherits(x, "fishcurves_fit")) {
    return(spread_terms(fit_cells(x, parm, level %||% 0.95, method %||% "profile"), parm))
  }
  posterior <- inherits(x, "fishcurves_posterior")
  unused <- c("level"[!is.null(level) && !posterior], "method"[!is.null(method)])
  if (length(unused) > 0) {
    stop_fishcurves(
      c(
        "{.arg {unused}} cannot change the intervals of this result.",
        i = "Leave {cli::qty(unused)}{?it/them} out, or give {.fn parameter_table} the fit itself."
      ),
      "argument"
    )
  }
  spread_terms(if (posterior) posterior_cells(x, parm, level) else stored_cells(x, parm), parm)
}

# Each kind of result becomes `terms`, a table with a row per fit and term; `about`, which describes
# those rows; and a `caption`.
fit_cells <- function(fit, parm, level, method) {
  view <- view_fit(fit)
  method <- check_choice(method, c("profile", "wald"), "method")
  queries <- term_queries(view, parm)
  if (is.null(parm)) {
    queries <- lapply(queries, `[`, is_main_term(query_labels(view, queries)))
  }
  terms <- term_table(view, queries, query_intervals(view, queries, method, check_level(level)))
  about <- term_context(view$engine, terms)
  if (!is.null(about$weight)) about$weight <- fit$weight[queries$fit]
  terms$estimate[means_nothing(terms, about)] <- NA
  kind <- c(profile = "profile-likelihood", wald = "Wald")[[method]]
  intervals <- paste0(100 * level, "% ", kind, " confidence")
  if (all(is.na(view$logLik))) intervals <- "no"
  list(
    terms = terms, about = about, caption = paste("Estimates, with", intervals, "intervals."),
    key = terms_key(view)
  )
}

posterior_cells <- function(x, parm, level) {
  view <- view_posterior(x)
  terms <- if (is.null(parm)) take_rows(x, which(is_main_term(x)))
  level <- level %||% view$posterior$level
  if (is.null(terms) || !identical(level, view$posterior$level)) {
    asked <- confint(x, parm %||% unique(terms$term), level)
    terms <- if (is.null(terms)) asked else take_rows(asked, match_terms(terms, asked))
  }
  about <- term_context(view$engine, terms)
  # The best fit may lie at a limit that the priors keep the draws from.
  about$status[about$status != "degenerate"] <- "ok"
  list(
    terms = terms, about = about,
    caption = paste0(
      if (view$posterior$settings$prior_only) "Prior" else "Posterior", " medians, with ",
      100 * level, "% credible intervals."
    ),
    key = terms_key(view)
  )
}

# A bootstrap or an average has only the terms and intervals that it was made with.
stored_cells <- function(x, parm) {
  needed <- c("model", "error", "term", "estimate", "conf.low", "conf.high")
  if (nrow(x) == 0 || !all(needed %in% names(x))) {
    stop_fishcurves(
      c("{.arg x} has lost its rows or columns.", i = "Keep the columns {.field {needed}}."),
      "argument"
    )
  }
  if (!is.null(parm) && (length(parm) == 0 || !all(parm %in% x$term))) {
    stop_fishcurves(
      c(
        "{.arg parm} must be among the terms of this result: {.val {unique(x$term)}}.",
        i = "For another, ask {.fn bootstrap_fit} or {.fn model_average} for it."
      ),
      "term"
    )
  }
  terms <- take_rows(x, which(if (is.null(parm)) is_main_term(x) else x$term %in% parm))
  if (inherits(x, "fishcurves_average")) {
    return(list(terms = terms, caption = "Model averages, with confidence intervals."))
  }
  stored <- attr(x, "replicates")
  about <- bootstrap_context(terms, stored)
  if (length(about) > 0) terms$estimate[means_nothing(terms, about)] <- NA
  level <- if (!is.null(stored[["level"]])) paste0(100 * stored[["level"]], "% ")
  list(
    terms = terms, about = about,
    caption = paste0("Estimates, with ", level, "bootstrap confidence intervals."),
    key = stored[["key"]]
  )
}

# The term_context() of a bootstrap's rows; empty for one saved by release 0.1.0.
bootstrap_context <- function(rows, stored = attr(rows, "replicates")) {
  lapply(stored[["about"]], `[`, match_terms(rows, stored$labels))
}

match_terms <- function(rows, table) {
  labels <- c(by_columns(rows), "model", "error", "term")
  match(key_strings(.subset(rows, labels)), key_strings(.subset(table, labels)))
}

# Whether each row is of a term that is shown unasked. If terms were already picked, all are.
is_main_term <- function(rows) {
  main <- rep(TRUE, length(rows$term))
  for (own in split(seq_along(main), paste(rows$model, rows$error))) {
    model <- rows$model[own[1]]
    if (is.na(curve_info(model, "label"))) next
    if (rows$error[own[1]] %in% names(method_titles())) {
      main[own] <- is_main_method_term(rows$term[own])
    } else if (all(term_names(model, rows$error[own[1]]) %in% rows$term[own])) {
      minor <- setdiff(c(curve_info(model, "derived")[[1]], "sigma"), ceiling_terms)
      main[own] <- !rows$term[own] %in% minor
    }
  }
  # A bootstrap's selected model has the terms of its candidates.
  main & (rows$model != "selected" | all(main) | rows$term %in% rows$term[main & is_curve(rows)])
}

is_curve <- function(rows) !is.na(curve_info(rows$model, "label"))

# For each of `rows` (labels and a term): the `n`, `status` and `weight` of its fit, whether the
# term is `fixed`, its `std.error` in that fit, and the `ages` of Schnute's L1 and L2.
term_context <- function(engine, rows) {
  id <- match_candidates(rows, engine)
  candidates <- engine$candidates
  # A row for no one curve, such as a bootstrap's selected model, still has a group.
  first <- replace(as.list(rows), c("model", "error"), list(engine$models[1], engine$errors[1]))
  terms <- engine$terms
  known <- unique(id[!is.na(id)])
  term <- match(paste(id, rows$term), paste(terms$candidate, terms$term))
  list(
    n = as_count(candidates$n[ifelse(is.na(id), match_candidates(first, engine), id)]),
    status = candidates$status[id],
    weight = if (has_weights(engine)) {
      rank_candidates(engine, seq_along(candidates$n))$weight[id]
    },
    fixed = terms$fixed[term] %in% TRUE, std.error = terms$std_error[term],
    ages = reference_ages(new_view(engine, known))[match(id, known)]
  )
}

# "1 and 8" for each fit of Schnute's curve; otherwise NA.
reference_ages <- function(view) {
  equation <- equation_text(view)
  pattern <- ".*tau1 = (\\S+) and tau2 = (\\S+)$"
  replace(sub(pattern, "\\1 and \\2", equation), !grepl(pattern, equation), NA)
}

# At a limiting shape the search leaves the terms that shape the curve wherever it stopped. Their
# limits hold, and so do the sizes on the curve. Replicates stop at the same ends, so only the fit's
# own standard error shows it.
means_nothing <- function(terms, about) {
  size <- terms$term %in% c(ceiling_terms, "L0", "L1", "L2", "x50", "sigma") |
    grepl("_at_", terms$term)
  width <- terms$conf.high - terms$conf.low
  loose <- is.infinite(terms$conf.low) | is.infinite(terms$conf.high) |
    about$std.error > pmax(width, 2 * abs(terms$estimate))
  limiting <- about$status %in% c("boundary", "degenerate", "undetermined")
  limiting & !size & !about$fixed & loose %in% TRUE
}
