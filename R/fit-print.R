# Printing: a compact table, and any trouble, unasked.

family_titles <- c(
  growth = "Growth curves", recruitment = "Stock-recruitment curves",
  length_weight = "Length-weight curves"
)

formula_text <- function(engine) paste(engine$sides$y$label, "~", engine$sides$x$label)

# "F: Gompertz, normal error", for each row of a result.
fit_titles <- function(table) {
  title <- paste0(curve_info(table$model, "label"), ", ", table$error, " error")
  if (length(by_columns(table)) > 0) paste0(panel_of(table), ": ", title) else title
}

# Significant digits, without an exponent unless the number is very large or small.
format_numbers <- function(values, digits = 4) {
  plain <- is.finite(values) & (values == 0 | (abs(values) >= 1e-3 & abs(values) < 1e7))
  decimals <- pmax(digits - 1 - floor(log10(abs(values))), 0)
  decimals[!plain | values == 0] <- 0
  ifelse(plain, sprintf("%.*f", as.integer(decimals), values), sprintf("%.*g", digits - 1L, values))
}

say <- function(..., indent = 0) {
  writeLines(strwrap(paste0(...), getOption("width"), indent = indent, exdent = indent + 2))
}

# Text is set to the left and numbers to the right, with no row names.
print_columns <- function(columns, left) {
  cells <- Map(
    function(values, name) {
      format(c(name, as.character(values)), justify = if (name %in% left) "left" else "right")
    },
    columns, names(columns)
  )
  writeLines(trimws(do.call(paste, unname(cells)), "right"))
}

# Each distinct note once, after the rows that it applies to.
print_notes <- function(names, notes, most = 8) {
  distinct <- unique(notes[nzchar(notes)])
  if (length(distinct) > 0) cat("\n")
  for (note in utils::head(distinct, most)) {
    say("* ", list_some(names[notes == note], 4), ": ", note)
  }
  if (length(distinct) > most) say("* More notes are in the `note` column.")
}

shown_columns <- function(x, engine) {
  fixed_point <- function(name, decimals) sprintf("%.*f", decimals, x[[name]])
  own <- intersect(
    switch(engine$family,
      growth = c("Linf", "Linf_se"),
      recruitment = "sigma",
      length_weight = c("a", "b", "b_se", "r.squared")
    ),
    names(x)
  )
  weighing <- engine$family == "length_weight"
  ranked <- !weighing || length(engine$errors) > 1
  scores <- if (ranked) intersect(c(engine$criterion[!weighing], "delta"), names(x))
  c(
    .subset(x, c("model"[!weighing], "error"[length(engine$errors) > 1], "k"[!weighing])),
    lapply(stats::setNames(nm = scores), fixed_point, 2L),
    if (ranked) list(weight = fixed_point("weight", 3L)),
    lapply(.subset(x, own), format_numbers),
    .subset(x, intersect(c("growth_type", "status"), names(x)))
  )
}

#' @export
print.fishcurves_fit <- function(x, rows = 30, ...) {
  engine <- attr(x, "engine")
  readable <- is.list(engine) && identical(engine$format, format_version) && nrow(x) > 0
  id <- if (readable && all(fit_columns %in% names(x))) match_candidates(x, engine) else NA
  if (anyNA(id)) {
    print(plain_table(x), ...)
    return(invisible(x))
  }
  data <- engine$data
  say(
    family_titles[[engine$family]], ": ", formula_text(engine),
    if (length(engine$errors) == 1) paste0(", ", engine$errors, " error"),
    if (data$observations != "individuals") paste0(", ", sub("_", " ", data$observations)),
    ", ranked by ", engine$criterion
  )
  shown <- seq_len(min(nrow(x), check_count(min(rows, nrow(x)), "rows")))
  print_groups(x[shown, ], engine, engine$candidates$group[id[shown]])
  if (nrow(x) > length(shown)) {
    say("... and ", nrow(x) - length(shown), " more rows: print(fit, rows = Inf) shows them.")
    say("Status of all rows: ", toString(paste(table(x$status), names(table(x$status)))), ".")
  }
  print_notes(candidate_names(engine, id), x$note)
  left_out <- data$rows - sum(rows_used(data))
  if (left_out > 0) say("* ", left_out, " of ", data$rows, " rows of the data were left out.")
  invisible(x)
}

# One table, with a heading wherever the group changes: `by` columns would not fit in 80.
print_groups <- function(x, engine, group) {
  lines <- utils::capture.output(
    print_columns(shown_columns(x, engine), c("model", "error", "status", "growth_type"))
  )
  keys <- Map(
    function(values, name) paste(name, "=", values[group]), engine$keys, names(engine$keys)
  )
  headings <- do.call(paste, c(unname(keys), list(paste("n =", with_commas(x$n)), sep = ", ")))
  starts <- c(TRUE, diff(group) != 0)
  writeLines(c("", paste0(" ", lines[1])))
  writeLines(paste0(ifelse(starts, paste0(headings, "\n"), ""), " ", lines[-1]))
}

# How many of `total` rows to show; `rows` may be Inf.
check_rows <- function(rows, total, arg = "rows") {
  if (identical(rows, Inf)) total else min(check_count(rows, arg), total)
}

say_hidden <- function(count, what, arg) {
  if (count > 0) {
    say("... and ", with_commas(count), " more ", what, ": print(x, ", arg, " = Inf) shows them.")
  }
}
