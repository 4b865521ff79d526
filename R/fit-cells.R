# The columns of covariates, and their cells: rows with the same covariates share one.

# A column as numbers, a factor or a logical, with blanks as NA.
covariate_column <- function(name, data) {
  values <- pull_column(data, name, "covariates")
  kinds <- c("logical", "integer", "double", "character")
  if (!typeof(values) %in% kinds || !is.null(dim(values))) {
    stop_fishcurves("{.field {name}} cannot be a covariate: use numbers or labels.", "column")
  }
  if (is.character(values) || is.factor(values)) {
    return(covariate_labels(values, name))
  }
  if (is.numeric(values)) check_values(values, name, "any") else values
}

covariate_labels <- function(values, name) {
  labels <- if (is.factor(values)) levels(values) else sort(unique(values))
  text <- tidy_text(labels)
  # Measurements that were read as text would each become a level.
  if (is.character(values) && isTRUE(mean(grepl("^[-+]?[0-9]*[.][0-9]+$", text)) > 0.5)) {
    return(as_numbers(values, name))
  }
  labels <- labels[!is.na(text) & text != ""]
  warn_lookalikes(labels, name)
  if (is.character(values)) {
    return(structure(match(values, labels), levels = labels, class = "factor"))
  }
  if (length(labels) == nlevels(values)) values else factor(values, labels)
}

# Each row's cell, counted from 1; NA for a row that is not fitted.
find_cells <- function(columns, used) {
  blank <- Filter(anyNA, columns)
  if (length(blank) > 0) {
    lacking <- Reduce(`|`, lapply(blank, is.na))
    named <- names(blank)[vapply(blank, function(own) anyNA(own[used]), NA)]
    report_dropped(which(used & lacking), paste("a missing", paste(named, collapse = " or ")))
    used <- used & !lacking
  }
  if (!any(used)) {
    stop_fishcurves(
      c("No row has all of {.field {names(columns)}}.", i = "Leave out the emptiest covariate."),
      "data"
    )
  }
  cell <- replace(rep(1, length(used)), !used, NA)
  for (own in columns) {
    codes <- if (is.factor(own)) as.integer(own) else match(own, sort(unique(own)))
    cell <- close_gaps((cell - 1) * max(codes, na.rm = TRUE) + codes)
  }
  cell
}

# Positive whole numbers, renumbered from 1 in their order. Counting is quicker than hashing.
close_gaps <- function(codes) {
  most <- max(codes, na.rm = TRUE)
  if (most > length(codes)) {
    match(codes, sort(unique(codes)))
  } else {
    cumsum(tabulate(codes, most) > 0)[codes]
  }
}
