# The tables of a report, from the columns of a result.

# The columns before the first of `first`: a result's groups.
leading_columns <- function(x, first) {
  names(x)[seq_len(min(match(first, names(x)), length(x) + 1, na.rm = TRUE) - 1)]
}

report_cells <- function(values, digits = 3) {
  if (is.logical(values)) {
    return(or_dash(ifelse(values, "yes", "no"), values))
  }
  if (is.numeric(values)) {
    return(report_numbers(values, digits))
  }
  if (is.list(values)) values <- vapply(values, function(one) toString(format(one)), "")
  as.character(values)
}

key_columns <- function(x, by, options) {
  columns <- lapply(.subset(x, by), report_cells, 10)
  stats::setNames(columns, vapply(by, heading_of, "", options = options))
}

# The columns that say whose row it is: group, curve, and error if the table has several.
whose_columns <- function(x, options, curve = TRUE) {
  c(
    key_columns(x, by_columns(x), options), if (curve) list(Curve = curve_names(x$model)),
    if (length(unique(x$error)) > 1) {
      heading <- if (any(x$error %in% names(method_titles()))) "Method" else "Error"
      stats::setNames(list(error_titles(x$error)), heading)
    }
  )
}

# Each row's group for a sentence, or "" without groups.
group_names <- function(x, by) {
  if (length(by) == 0) character(nrow(x)) else group_titles(new_table(.subset(x, by), nrow(x)))
}

# "Females: text", or the text alone.
led_by <- function(names, text) {
  paste0(names, ifelse(nzchar(names), ": ", ""), text, recycle0 = TRUE)
}

# The columns of `x` that `headings` names, under those headings.
number_columns <- function(x, headings) {
  headings <- headings[names(headings) %in% names(x)]
  columns <- Map(.subset(x, names(headings)), names(headings), f = function(values, name) {
    if (name == "p.value") {
      format_p(values, plain = FALSE)
    } else if (name %in% names(fixed_decimals)) {
      report_decimals(values, fixed_decimals[[name]])
    } else {
      report_cells(values)
    }
  })
  stats::setNames(columns, headings)
}

fixed_decimals <- c(
  logLik = 2, AIC = 2, AICc = 2, BIC = 2, delta = 2, weight = 3, statistic = 2, rhat = 3,
  r.squared = 3, r.squared_log = 3, proportion = 3, proportion_se = 3, agreement = 1,
  within_one = 1, cv = 1, ape = 1, elpd_loo = 1, elpd_diff = 1, se_diff = 1, anomaly = 2
)

# "704 (551 to 830)", or the estimates alone if they have no intervals.
interval_cells <- function(estimate, low, high) {
  if (is.null(low)) {
    return(report_numbers(estimate))
  }
  format_estimate(estimate, low, high, plain = FALSE)
}

estimate_cells <- function(x) interval_cells(x$estimate, x[["conf.low"]], x[["conf.high"]])

# What the signs in a table's cells mean, for those that it has.
signs_text <- function(cells) {
  has <- function(sign) any(grepl(sign, unlist(cells), fixed = TRUE))
  c(
    if (has(infinity)) paste(infinity, "means that the data set no limit."),
    if (has("?")) "A question mark is a limit that could not be found.",
    if (has("above ") || has("below ")) "Where many values give one curve, only limits are shown.",
    if (has(dash)) "A dash marks a value that does not exist."
  )
}

# A table of `cells` with a row for each combination of the `keys` and a column for each `across`.
cross_table <- function(keys, across, cells, caption) {
  row <- if (length(keys) > 0) key_strings(keys) else character(length(cells))
  first <- which(!duplicated(row))
  columns <- lapply(split(seq_along(cells), across), function(at) {
    replace(character(length(first)), match(row[at], row[first]), cells[at])
  })
  table_block(lapply(keys, `[`, first), columns, caption = c(caption, signs_text(cells)))
}

class_cells <- function(x) {
  ends <- paste0(plain_numbers(x$lower), ifelse(x$upper == Inf, " and over", " to "))
  paste0(ends, ifelse(x$upper == Inf, "", plain_numbers(x$upper)))
}
