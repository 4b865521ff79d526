# Tables that have no part of their own in a report: the user's, and the lesser results of a fit.

# Headings for the columns that tables from fits share.
shared_headings <- c(
  model = "Curve", error = "Error", status = "Remark", note = "Note", type = "Kind of term",
  mean = "Mean", mode = "Mode", rhat = "R-hat", ess_bulk = "Effective draws",
  ess_tail = "Effective draws in the tails", correlation = "Correlation",
  selected = "Share of replicates", r.squared_log = "R-squared of logarithms",
  term = "Term", other = "Other term", estimate = "Estimate", std.error = "Standard error",
  conf.low = "Lower limit", conf.high = "Upper limit", p.value = "p", statistic = "Statistic",
  logLik = "Log-likelihood", delta = "Difference", weight = "Weight", k = "Parameters",
  df.residual = "Residual df", rss = "Residual sum of squares", r.squared = "R-squared",
  Linf_se = "Standard error of Linf", b_se = "Standard error of b", b_low = "Lower limit of b",
  b_high = "Upper limit of b", growth_type = "Growth", .row = "Row", .fitted = "Fitted",
  .resid = "Residual", .std.resid = "Standardised residual", .weight = "Weight in the fit"
)

# Any data frame, with every column. One that came from a fit has its names spelt out.
data_frame_part <- function(x, options, title = "Table") {
  # That of parameter_table(), whose numbers are text.
  caption <- if ("model" %in% names(x)) attr(x, "caption", exact = TRUE)
  x <- flat_table(x)
  headings <- vapply(names(x), heading_of, "", options = options)
  terms <- if (!is.null(caption)) c(table_terms(x), "weight", "selected")
  if (all(c("model", "error") %in% names(x)) || !is.null(caption)) {
    sides <- sides_of(x, options)
    x <- spell_result(x, sides, options)
    headings <- result_headings(names(x), sides, options)
    title <- if (is.null(caption)) title else "Estimates"
  }
  columns <- Map(x, names(x), f = function(values, name) {
    is_p <- name == "p.value" && is.numeric(values)
    if (is_p) format_p(values, plain = FALSE) else report_cells(values, 4)
  })
  block <- table_block(list(), stats::setNames(columns, headings), caption = caption)
  if (block[[1]]$type == "table") {
    block[[1]]$right <- unname(vapply(x, is.numeric, NA)) | names(x) %in% terms
    block[[1]]$keys <- max(match(TRUE, block[[1]]$right, 1) - 1, 1)
  }
  c(title_block(title), block)
}

result_headings <- function(names, sides, options) {
  own <- names %in% c(options$columns, names(options$labels))
  # A fit's weight is its share of the evidence; only a row per fish has the fish's own.
  own[names == "weight"] <- ".fitted" %in% names
  headings <- vapply(names, heading_of, "", options = options)
  is_term <- !own & (names %in% names(report_family(sides$family)$terms) | grepl("_at_", names))
  headings[is_term] <- term_headings(names[is_term], sides)
  shared <- !own & names %in% names(shared_headings)
  replace(headings, shared, shared_headings[names[shared]])
}

# A column for each column of a matrix or table within `x`, and one for any row names.
flat_table <- function(x) {
  names <- attr(x, "row.names")
  columns <- lapply(seq_along(x), function(i) {
    column <- .subset2(x, i)
    if (length(dim(column)) < 2) {
      return(.subset(x, i))
    }
    inner <- as.list(as.data.frame(column))
    stats::setNames(inner, paste(names(x)[i], names(inner)))
  })
  named <- is.character(names) && !all(grepl("^[0-9.]+$", names))
  new_table(c(if (named) list(` ` = names), do.call(c, columns)), nrow(x))
}

spell_result <- function(x, sides, options) {
  headed <- function(term) term_headings(term, sides)
  spell <- list(
    model = curve_names, error = error_titles,
    term = headed, other = headed, status = status_words, prior = readable_numbers,
    note = function(note) plain_language(note, options, sides)
  )
  for (name in intersect(names(spell), names(x))) {
    x[[name]] <- spell[[name]](as.character(x[[name]]))
  }
  blank <- vapply(x, function(values) nrow(x) > 0 && all(values %in% ""), NA)
  x[!blank & names(x) != "equation"]
}

# Coefficients, a covariance matrix or a table of counts.
array_part <- function(x, options) {
  table <- if (length(dim(x)) == 2) {
    as.data.frame(unclass(x))
  } else if (is.table(x)) {
    as.data.frame(x, responseName = "Count")
  } else {
    data.frame(Value = as.vector(x), row.names = if (!anyDuplicated(names(x))) names(x))
  }
  rows <- if (length(dim(x)) == 2) rownames(x)
  if (!is.null(rows)) table <- new_table(c(list(` ` = rows), table))
  data_frame_part(table, options, "Values")
}
