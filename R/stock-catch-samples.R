# The two tables of raise_catch(), read into checked rows, and the weight of each fish.

# Each row's `year`, and its `group` as a label that the two tables share; both NA if either is.
read_catch_years <- function(data, year, by) {
  years <- numeric_column(data, year, "year", sign = "any")
  if (is.character(by) && year %in% by) {
    stop_fishcurves(
      "Leave {.field {year}} out of {.arg by}: each year is raised on its own anyway.", "argument"
    )
  }
  groups <- row_groups(data, by)
  report_dropped(which(is.na(years) & !is.na(groups$id)), paste("a blank", year))
  group <- if (length(by) > 0) key_strings(groups$keys)[groups$id] else rep("", nrow(data))
  list(
    year = replace(years, is.na(group), NA), group = replace(group, is.na(years), NA),
    id = groups$id
  )
}

read_landings <- function(catches, catch, year, by) {
  landed <- read_catch_years(catches, year, by)
  landed$weight <- measured_column(catches, catch, "catch", "non_negative")
  landed$rows <- seq_len(nrow(catches))
  report_dropped(which(is.na(landed$weight) & !is.na(landed$year)), paste("a blank", catch))
  slot <- replace(cell_codes(landed$id, landed$year), is.na(landed$weight), NA)
  refuse_rows(
    duplicated(slot, incomparables = NA), year, "is repeated in `catches`",
    "Add up each year's catch, or name the column that tells the rows apart in `by`."
  )
  if (all(is.na(slot))) {
    stop_fishcurves("No row of {.arg catches} has both {.field {c(year, catch)}}.", "data")
  }
  landed <- take_rows(landed, order(slot, na.last = NA))
  landed$label <- trimws(paste(gsub("\r", " ", landed$group, fixed = TRUE), landed$year))
  landed
}

read_catch_samples <- function(samples, length, n, year, by) {
  years <- read_catch_years(samples, year, by)
  fish <- read_lengths(samples, length, n, "n", years$year)
  if (nrow(fish) == 0) {
    stop_fishcurves("No fish in {.arg samples} has both {.field {c(year, length)}}.", "data")
  }
  new_table(c(take_rows(years, fish$rows), fish[c("length", "n", "rows")]))
}

fish_weights <- function(weight, samples, fish) {
  if (missing(weight)) weight <- NULL
  remedy <- "Check the length-weight relationship."
  if (rlang::is_string(weight)) {
    weights <- measured_column(samples, weight, "weight")[fish$rows]
    remedy <- "Leaving unweighed fish out would bias the lengths: give a fit_length_weight()."
  } else if (inherits(weight, "fishcurves_fit")) {
    weights <- fitted_weights(weight, samples, fish$rows)
    remedy <- "The fit has no curve for their group. Fit one curve to all the years."
  } else if (is.numeric(weight) && identical(sort(names(weight)), c("a", "b"))) {
    weights <- check_number(weight[["a"]], "a", above = 0) *
      fish$length^check_number(weight[["b"]], "b", above = 0)
  } else {
    stop_fishcurves(
      "{.arg weight} must be a {.fn fit_length_weight}, {.code c(a = , b = )} or a column's name.",
      "argument"
    )
  }
  bad <- fish$rows[!(weights > 1e-50 & weights < 1e50) %in% TRUE]
  refuse_rows(seq_len(nrow(samples)) %in% bad, "samples", "has no usable weight", remedy)
  weights
}

fitted_weights <- function(fit, samples, rows) {
  view <- view_fit(fit, "length_weight")
  view <- narrow_view(view, best_positions(view))
  keys <- view$engine$keys
  own <- lapply(names(keys), function(name) pull_column(samples, name, "weight")[rows])
  group <- match_groups(own, keys)
  at <- rep_len(match(group, view$group), length(rows))
  lengths <- evaluate_side(view$engine$sides$x, samples, "samples", FALSE, "non_negative")[rows]
  new <- with_new_cells(view, samples)
  known <- which(!is.na(at + lengths))
  # The catch is of all groups, so it weighs what their mean does.
  whose <- if (has_random(view$engine)) rep(mean_level, length(known))
  queries <- curve_queries(at[known], as.double(lengths[known]), new$cell[rows][known], whose)
  medians <- curve_values(new$view, queries)
  # An exact fit has no spread, so its median is its mean.
  factors <- replace(mean_factors(view), view$status == "exact", 1)
  replace(rep(NA_real_, length(rows)), known, medians * factors[at[known]])
}
