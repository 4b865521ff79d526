#' Terms, fit statistics and residuals as data frames
#'
#' `tidy()` gives each parameter and derived term, `glance()` the statistics of each fit,
#' `augment()` the data with fitted values, and `summary()` each equation with its estimates.
#'
#' Standard errors follow [nls()]: `RSS / (n - p)` times the inverse of `J'J`. Under size limits or
#' Student error they come from the Hessian instead, with the same correction. They are `NA` for a
#' term that is fixed or at a limit. Where the data do not determine a term, that of a size or an
#' age is `Inf`, and that of a rate `NA`.
#'
#' @param x,object A fit.
#' @param conf.int Whether to add profile intervals.
#' @param conf.level Their level.
#' @param ... Must be empty.
#' @return A data frame that starts with the `by` columns, `model` and `error`.
#'
#'   * `tidy()`: `term`, `estimate`, `std.error` and `type` (`"parameter"`, `"fixed"` or
#'     `"derived"`).
#'   * `glance()`: the Akaike table as a plain data frame, with `df.residual` and `rss`.
#'   * `augment()`: a row per fit and row of data used: the data's columns (with `.data` added to
#'     a name that is taken), `.row`, `.fitted`, `.resid`, `.std.resid` and `.weight`. `.std.resid`
#'     is on the error model's scale, in standard deviations. `.weight` is below 1 for fish that
#'     count for less under Student error. With `sampling` or [readings()] the unaged fish have
#'     rows too, `.age` is a fish's most likely age, `.age.prob` the chance of that, and `.fitted`
#'     the curve there.
#'   * `summary()`: `tidy()` with `equation`, `weight` and `sigma`.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = c("von_bertalanffy", "schnute"))
#' summary(fit)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' head(augment(best_model(fit)))
#' @export
tidy.fishcurves_fit <- function(x,
                                conf.int = FALSE, conf.level = 0.95, ...) { # nolint: object_name.
  check_call(...)
  view <- view_fit(x)
  queries <- term_queries(view)
  terms <- view$engine$terms
  row <- match(paste(view$id[queries$fit], queries$label), paste(terms$candidate, terms$term))
  parameters <- term_queries(view, derived = FALSE)
  own <- paste(queries$fit, queries$label) %in% paste(parameters$fit, parameters$label)
  columns <- list(estimate = terms$estimate[row], std.error = terms$std_error[row])
  if (check_flag(conf.int, "conf.int")) {
    level <- check_number(conf.level, "conf.level", above = 0, below = 1)
    columns <- query_intervals(view, queries, "profile", level)
  }
  columns$type <- ifelse(terms$fixed[row] %in% TRUE, "fixed", ifelse(own, "parameter", "derived"))
  term_table(view, queries, columns)
}

#' @rdname tidy.fishcurves_fit
#' @export
glance.fishcurves_fit <- function(x, ...) {
  check_call(...)
  view <- view_fit(x)
  new_table(c(plain_table(x), list(df.residual = pmax(view$n - view$free, 0), rss = view$rss)))
}

# For each usable fit and each row that it used: `fit` (a position in the view), `row`, and more.
# With hidden ages, `unaged` adds the fish that were only measured.
view_residuals <- function(view, unaged = FALSE) {
  if (is_frequency(view$engine)) {
    return(frequency_residuals(require_counts(view)))
  }
  data <- view$engine$data
  sizes <- tabulate(group_of_rows(data), data$groups)
  check_limit(sum(as.double(sizes[view$group])), limits$cells, "The number of rows in the result")
  verb <- if (has_latent(view$engine)) "likely_ages" else "residuals"
  found <- call_engine(verb, data = data, fits = stored_fits(view), aged = !unaged)
  found$weight <- found[["weight"]] %||% rep(1, length(found$row))
  found$fit <- which(view$usable)[found$fit]
  found$residual <- data$y[found$row] - found$fitted
  found
}

# The data's columns at `rows`, with the two sides as they were fitted: parsed, computed or lagged.
source_columns <- function(engine, rows) {
  source <- Filter(function(column) is.null(dim(column)), as.list(engine$source))
  source <- lapply(source[!names(source) %in% names(engine$keys)], `[`, rows)
  counted <- engine$family == "maturity" && !is.null(engine$data[["n"]])
  for (side in c("x"[!has_readings(engine)], "y"[!counted])) {
    source[[engine$sides[[side]]$label]] <- engine$data[[side]][rows]
  }
  if (is_tagging(engine)) with_aged_columns(source, engine, rows) else source
}

#' @rdname tidy.fishcurves_fit
#' @export
augment.fishcurves_fit <- function(x, ...) {
  check_call(...)
  view <- view_fit(x)
  engine <- view$engine
  found <- view_residuals(view, unaged = TRUE)
  source <- (if (is_frequency(engine)) cell_columns else source_columns)(engine, found$row)
  added <- list(
    .row = found$row, .fitted = found$fitted, .resid = found$residual,
    .std.resid = found$standardised, .weight = found$weight
  )
  if (has_latent(engine)) added[c(".age", ".age.prob")] <- found[c("age", "chance")]
  taken <- names(source) %in% c("model", "error", names(added))
  names(source)[taken] <- paste0(names(source)[taken], ".data")
  new_table(c(candidate_labels(engine, view$id[found$fit]), source, added))
}

#' @rdname tidy.fishcurves_fit
#' @export
summary.fishcurves_fit <- function(object, ...) {
  check_call(...)
  view <- view_fit(object)
  terms <- tidy(object)
  fit <- term_queries(view)$fit
  added <- list(
    equation = equation_text(view)[fit], weight = object$weight[fit],
    sigma = term_column(view$engine, "sigma")[view$id[fit]], note = object$note[fit]
  )
  structure(new_table(c(terms, added), class = "fishcurves_summary"), key = terms_key(view))
}

equation_text <- function(view) {
  left <- if (has_ages(view$engine)) families$growth$left else family_info(view$engine, "left")
  text <- paste(left, "=", fitted_curve_info(view$engine, view$model, "equation"))
  timed <- which(grepl("tau1", text, fixed = TRUE) & view$usable)
  tau <- function(field) signif(frame_values(view$engine, view$group[timed], field), 6)
  text[timed] <- paste0(text[timed], ", with tau1 = ", tau("tau1"), " and tau2 = ", tau("tau2"))
  text
}
