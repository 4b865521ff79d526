# The stocks and covariates at which reference points are stated.

# `newdata`, completed with each stock and level of the data, and the mean of each measurement.
stated_places <- function(view, newdata, levels) {
  engine <- view$engine
  data <- engine$data
  rows <- rows_in(data, view$group)
  cells <- lapply(engine[["covariates"]]$cells, `[`, data[["cell"]][rows])
  stocks <- if (levels) lapply(engine[["random"]]$keys, `[`, data[["level"]][rows])
  given <- if (!is.null(newdata)) plain_table(check_data(newdata, "newdata"))
  columns <- c(stocks, cells[setdiff(names(cells), c(names(stocks), engine$sides$x$label))])
  if (engine$sides$x$label %in% names(cells)) {
    stop_fishcurves(
      c(
        "The stock is among its own covariates, so this fit has no one curve.",
        i = "Refit without it."
      ),
      "argument"
    )
  }
  if (all(names(columns) %in% names(given))) {
    return(given)
  }
  refuse_unused_columns(given, c(names(columns), names(engine$keys)), names(columns))
  columns <- c(lapply(engine$keys, `[`, group_of_rows(data)[rows]), columns)
  columns <- columns[!duplicated(names(columns))]
  measured <- vapply(columns, is.numeric, NA) & !names(columns) %in% c(
    names(stocks), names(engine$keys), coded_factors(engine)
  )
  place <- if (!all(measured)) key_strings(columns[!measured])
  columns[measured] <- lapply(columns[measured], usual_values, group_of_rows(data)[rows], place)
  seen <- unique(new_table(columns[!(measured & names(columns) %in% names(given))]))
  seen <- seen[do.call(order, unname(seen)), , drop = FALSE]
  if (is.null(given)) seen else join_places(given, seen)
}

# A measurement's mean in each group. One that belongs to a `place`, as a stock's latitude does,
# stays as it is: at the mean, the points would not be that stock's.
usual_values <- function(values, group, place) {
  values <- as.double(values)
  if (!is.null(place) && all(values == values[match(place, place)])) {
    return(values)
  }
  stats::ave(values, group)
}

# What `given` lacks is filled in, so a misspelt covariate would otherwise be taken at its mean.
refuse_unused_columns <- function(given, known, wanted) {
  unused <- setdiff(names(given), known)
  if (length(unused) > 0) {
    stop_fishcurves(
      c(
        "{.arg newdata} has {.field {unused}}, which the fit does not use, and lacks
         {.field {setdiff(wanted, names(given))}}.",
        i = "Correct the name, or leave out the columns that the fit does not use."
      ),
      "argument"
    )
  }
}

# The covariates that a formula turns into levels, as in `factor(regime)`. They have no mean.
coded_factors <- function(engine) {
  labels <- unlist(lapply(engine[["covariates"]]$parts, function(part) names(part$levels)))
  sub("^(as[.])?(factor|ordered|character)[(]`?([^,`]+)`?(,.*)?[)]$", "\\3", labels)
}

# Each row of `given`, with each row of `seen` that agrees with it.
join_places <- function(given, seen) {
  shared <- intersect(names(given), names(seen))
  joined <- merge(given, seen, by = shared, all.x = length(shared) > 0, sort = FALSE)
  for (name in setdiff(names(seen), shared)) {
    if (length(unique(seen[[name]])) == 1) joined[[name]] <- seen[[name]][1]
  }
  joined
}

# The columns of a table of terms that say at which covariates and stock each row is.
place_columns <- function(table) {
  names <- names(table)
  names[seq_along(names) > match("error", names) & seq_along(names) < match("term", names)]
}

# A mean is rounded. A stock's number, or a value that was typed, is not: two would become one.
place_text <- function(values) {
  if (!is.numeric(values)) {
    return(values)
  }
  exact <- values == round(values) | abs(values - signif(values, 6)) <= 1e-12 * abs(values)
  formatC(ifelse(exact, values, signif(values, 4)), digits = 15, format = "fg", width = 1)
}

place_titles <- function(table) {
  columns <- lapply(.subset(table, place_columns(table)), place_text)
  rep_len(
    if (length(columns) > 0) {
      do.call(paste, c(Map(paste, names(columns), columns, USE.NAMES = FALSE), sep = ", "))
    } else {
      ""
    },
    nrow(table)
  )
}
