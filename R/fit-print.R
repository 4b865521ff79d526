#' Printing results
#'
#' A fit of one curve prints its parameters with their standard errors, a line for each group. A fit
#' of several prints their ranking. A mark such as `[1]` points to a note under the table.
#'
#' A result with many groups prints in short: a fit as the best curve of each group, a bootstrap or
#' a posterior as a line for each fit, and [check_fit()] as one example of each kind of finding.
#' Every result is still a whole data frame, as [as.data.frame()] shows. For a table to publish,
#' use [parameter_table()].
#'
#' @param x A result.
#' @param rows,fits The most rows, or fits, to print in full; `Inf` for all, with every note.
#' @param digits Significant digits.
#' @param ... Passed on if `x` has lost columns, and so prints as a plain data frame.
#' @return `x`, invisibly.
#' @examples
#' fit <- fit_growth(length ~ age, corvina, by = "set", models = c("von_bertalanffy", "gompertz"))
#' print(fit, rows = 4)
#' subset(fit, model == "gompertz")
#' @name fishcurves_printing
NULL

formula_text <- function(engine) {
  right <- engine$sides$x$label
  if (has_readings(engine)) {
    right <- paste0("readings(", toString(lapply(engine$readings$sides, `[[`, "label")), ")")
  }
  paste(engine$sides$y$label, "~", right)
}

#' @rdname fishcurves_printing
#' @export
print.fishcurves_fit <- function(x, rows = 40, ...) {
  view <- tryCatch(view_fit(x), fishcurves_error = function(condition) NULL)
  if (is.null(view) || !all(fit_columns %in% names(x))) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  engine <- view$engine
  count <- check_rows(rows, nrow(x))
  groups <- length(unique(view$group))
  best_only <- missing(rows) && count < nrow(x) && groups > 1 && groups < nrow(x)
  shown <- utils::head(if (best_only) sort(best_positions(view)) else seq_len(nrow(x)), count)
  table <- take_rows(x, shown)
  if (is_one_curve(view)) {
    print_parameters(table, narrow_view(view, shown))
    print_effects(narrow_view(view, shown), rows)
  } else {
    say(fit_heading(engine, engine$errors), ranked_by(engine))
    if (best_only) say("The best curve of each of ", with_commas(groups), " groups:")
    print_ranking(table, engine, view$group[shown])
  }
  lapply(fit_key(view), say)
  trouble <- hidden_trouble(x$status[-shown], x$note[-shown])
  say_hidden(nrow(x) - length(shown), "row", "rows", trouble)
  print_notes(table$note, rows)
  say_left_out(engine$data)
  invisible(x)
}

ranked_by <- function(engine) if (!is_frequency(engine)) paste(", ranked by", engine$criterion)

is_one_curve <- function(view) length(unique(paste(view$model, view$error))) == 1

# A ranking of fits to tags shows none of the terms that need a key.
fit_key <- function(view) {
  if (is_tagging(view$engine) && !is_one_curve(view)) sets_key(view) else terms_key(view)
}

say_left_out <- function(data) {
  left_out <- data$rows - sum(
    if (is.null(data[["latent"]])) rows_used(data) else rows_measured(data)
  )
  if (left_out > 0) say("* ", left_out, " of ", data$rows, " rows of the data were left out.")
}

fit_heading <- function(engine, errors) {
  observations <- engine$data$observations
  paste0(
    family_info(engine, "title"), ": ", formula_text(engine),
    if (is_tagging(engine) && has_ages(engine)) ", with ages",
    if (has_covariates(engine)) paste0(", with ", covariates_text(engine)),
    if (has_random(engine)) paste0(", random ", random_text(engine)),
    if (length(errors) == 1) paste0(", ", error_text(errors)),
    if (observations != "individuals") paste0(", ", sub("_", " ", observations))
  )
}

# " (3 boundary, 1 failed)", so that trouble is seen even in rows that are not.
hidden_trouble <- function(status, note) {
  counts <- table(status[status != "ok"])
  counts <- c(counts, `ok with a note` = sum(status == "ok" & nzchar(note)))
  counts <- counts[counts > 0]
  if (length(counts) > 0) paste0(" (", toString(paste(counts, names(counts))), ")")
}

status_column <- function(x) list(status = trimws(paste(x$status, footnotes(x$note)$marks)))

text_columns <- c("model", "error", "method", "status", "growth_type")

# With a row for each group the `by` columns are columns; otherwise headings, which save the width.
print_ranking <- function(x, engine, group) {
  fixed_point <- function(name, decimals) sprintf("%.*f", decimals, x[[name]])
  own <- family_info(engine, "printed")
  weighing <- engine$family == "length_weight"
  listed <- length(group) > 1 && !anyDuplicated(group)
  scores <- intersect(c(engine$criterion[!weighing && !listed], "delta"), names(x))
  if (listed && all(x$delta %in% c(0, NA))) scores <- NULL
  labels <- .subset(x, c("model"[!weighing], "error"[length(engine$errors) > 1]))
  if (has_methods(engine)) names(labels) <- sub("error", "method", names(labels))
  columns <- c(
    .subset(x, "k"[!weighing && !listed]), lapply(stats::setNames(nm = scores), fixed_point, 2L),
    list(weight = fixed_point("weight", 3L)),
    lapply(.subset(x, intersect(own, names(x))), format_numbers),
    .subset(x, intersect("growth_type", names(x))), status_column(x)
  )
  if (is_frequency(engine)) columns[c("k", scores, "weight")] <- NULL
  keys <- lapply(engine$keys, `[`, group)
  n <- with_commas(round(x$n))
  cat("\n")
  if (listed) {
    print_columns(
      c(keys, labels, list(n = n), columns), c(names(keys), text_columns),
      length(keys) + length(labels), spare = c("K_se", "Linf_se", "r.squared", "n")
    )
  } else {
    named <- unname(Map(paste, names(keys), "=", keys))
    print_columns(
      c(labels, columns), text_columns, length(labels),
      spare = c("k", "r.squared", "K_se", "Linf_se"),
      headings = do.call(paste, c(named, list(paste("n =", n), sep = ", ")))
    )
  }
}

# One curve: its equation, and a line of estimates for each group.
print_parameters <- function(x, view) {
  engine <- view$engine
  model <- view$model[1]
  named <- function(derived) term_names(model, view$error[1], derived, engine, added = FALSE)
  terms <- intersect(named(TRUE), c(named(FALSE), ceiling_terms, yearly_terms))
  keys <- lapply(engine$keys, `[`, view$group)
  ages <- reference_ages(view)
  weighing <- engine$family == "length_weight"
  own <- c(mixture = "dispersion", elefan = "Rn")[view$error[1]]
  own <- intersect(c(own, if (weighing) "r.squared" else "sigma"), names(x))
  layout <- function(errors) {
    c(
      keys, list(n = with_commas(x$n)), if (!all(is.na(ages))) list(`tau1, tau2` = ages),
      lapply(stats::setNames(nm = terms), parameter_cells, view, errors),
      lapply(.subset(x, own), format_numbers, 3), .subset(x, intersect("growth_type", names(x))),
      # Picked from among several curves, it keeps the share of the evidence that it had.
      if (has_weights(engine) && !all(x$weight %in% 1)) {
        list(weight = sprintf("%.3f", x$weight))
      },
      if (any(x$status != "ok" | nzchar(x$note))) status_column(x)
    )
  }
  columns <- layout(TRUE)
  # A short table may go on below; a long one is better without its standard errors.
  errors <- nrow(x) <= 5 || fits_console(columns[setdiff(names(columns), own)])
  if (!errors) columns <- layout(FALSE)
  say(fit_heading(engine, view$error[1]))
  say(curve_info(model, "label"), ": ", sub(", with tau1.*", "", equation_text(view)[1]))
  cat("\n")
  print_columns(columns, c(names(keys), text_columns), length(keys), spare = own)
  say(errors_key(view, errors))
}

errors_key <- function(view, shown) {
  if (view$error[1] == "elefan") {
    return("ELEFAN has no standard errors or intervals.")
  }
  paste0(
    if (shown) "Standard errors are in brackets" else "tidy() gives standard errors",
    "; parameter_table() gives intervals."
  )
}

# "61.23 (1.2)" or "0 (fixed)" for each fit; without `errors`, the estimate alone.
parameter_cells <- function(term, view, errors) {
  field <- function(name) term_column(view$engine, term, name)[view$id]
  estimate <- field("estimate")
  error <- field("std_error")
  text <- format_numbers(estimate)
  known <- which(errors & is.finite(estimate) & is.finite(error))
  error <- ifelse(error < 1e-3 | error >= 1e7, sprintf("%.1e", error), format_numbers(error, 2))
  text[known] <- paste0(text[known], " (", error[known], ")")
  fixed <- which(field("fixed") & !is.na(estimate))
  replace(text, fixed, paste(format_given(estimate[fixed], plain = TRUE), "(fixed)"))
}

# The spreads of one curve's random effects and the effects of its covariates, a line each.
print_effects <- function(view, rows) {
  engine <- view$engine
  effects <- added_terms(engine)
  if (length(effects) == 0) {
    return(invisible())
  }
  shown <- utils::head(effects, if (identical(rows, Inf)) Inf else max(rows %/% length(view$id), 3))
  keys <- lapply(engine$keys, `[`, rep(view$group, each = length(shown)))
  cells <- vapply(shown, parameter_cells, character(length(view$id)), view, TRUE)
  cat("\n")
  print_columns(
    c(keys, list(term = rep(shown, length(view$id)), estimate = as.vector(t(cells)))),
    c(names(keys), "term"), length(keys) + 1
  )
  say_hidden(length(effects) - length(shown), "term", "rows")
}
