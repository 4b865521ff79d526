# The user's labels for groups and readers, put into the results before anything is said of them.

# The labels that are not those of a column.
labels_of_groups <- function(options) {
  options$groups[!names(options$groups) %in% c(options$columns, names(role_names))]
}

# A result's `by` columns. One with a row per fish starts with the user's data instead.
groups_of <- function(x) {
  first <- report_kind(x)$first
  as.character(attr(x, "by", exact = TRUE) %||% if (!is.null(first)) leading_columns(x, first))
}

relabel_result <- function(x, labels) {
  if (!is.data.frame(x) || length(labels) == 0) {
    return(x)
  }
  by <- groups_of(x)
  values <- lapply(.subset(x, by), function(column) unique(as.character(column)))
  # Numbers are codes only if they all have labels: 1 and 2 may be sexes, but are also months.
  coded <- vapply(values, function(own) all(own %in% names(labels)), NA)
  by <- by[coded | !vapply(.subset(x, by), is.numeric, NA)]
  used <- unlist(lapply(values[by], intersect, names(labels)))
  if (anyDuplicated(used)) {
    stop_fishcurves(
      c(
        "{.val {used[duplicated(used)][1]}} in {.arg labels} is a group in more than one of
         {.field {by}}.",
        i = "Give the groups their names in the data, before the analysis."
      ),
      "argument"
    )
  }
  # A user's own table is labelled wherever it has text.
  own <- if (is.null(report_kind(x)$first)) names(Filter(holds_words, as.list(x)))
  relabel_groups(x, labels, c(by, own))
}

holds_words <- function(values) is.character(values) || is.factor(values)

# `x` with its `columns` relabelled in every table that it holds, so that whatever is computed or
# drawn from it has the labels too.
relabel_groups <- function(x, labels, columns) {
  if (!is.list(x)) {
    return(x)
  }
  kept <- attributes(x)
  is_table <- is.data.frame(x) || any(c("model", "term") %in% names(x))
  x <- lapply(unclass(x), relabel_groups, labels, columns)
  if (is_table) {
    at <- which(names(x) %in% columns)
    x[at] <- lapply(x[at], relabel_values, labels)
    pairs <- if ("reference" %in% names(x)) intersect(c("group", "reference", "reading"), names(x))
    pairs <- names(Filter(is.character, x[setdiff(pairs, columns)]))
    x[pairs] <- lapply(x[pairs], relabel_titles, labels)
  }
  attributes(x) <- lapply(kept, relabel_groups, labels, columns)
  x
}

relabel_values <- function(values, labels) {
  old <- if (is.factor(values)) levels(values) else unique(as.character(values))
  if (!is.atomic(values) || !any(old %in% names(labels))) {
    return(values)
  }
  new <- translate(old, labels)
  if (anyDuplicated(new)) {
    stop_fishcurves(
      c(
        "{.arg labels} would call two groups {.val {new[duplicated(new)][1]}}.",
        i = "Give each group a label of its own."
      ),
      "argument"
    )
  }
  if (is.factor(values)) `levels<-`(values, new) else new[match(as.character(values), old)]
}

# The two sides of a pair are named as group_titles() names them: "F", "sex 1" or "F, year 2003".
relabel_titles <- function(titles, labels) {
  vapply(titles, USE.NAMES = FALSE, FUN.VALUE = "", function(title) {
    parts <- if (title %in% names(labels)) title else strsplit(title, ", ", fixed = TRUE)[[1]]
    codes <- ifelse(parts %in% names(labels), parts, sub("^.* ([0-9.]+)$", "\\1", parts))
    labelled <- codes %in% names(labels)
    # "sex 1, region 1" does not say which number the label is for.
    if (sum(labelled & codes != parts) > 1) labelled <- labelled & codes == parts
    toString(ifelse(labelled, labels[codes], parts))
  })
}

warn_unused_labels <- function(results, options) {
  known <- lapply(Filter(is.data.frame, results), function(x) {
    text <- c(Filter(holds_words, as.list(x)), .subset(x, groups_of(x)))
    values <- unlist(lapply(text, function(values) as.character(unique(values))))
    pairs <- if ("reference" %in% names(x)) .subset(x, c("reference", "group"))
    titles <- as.character(c(unlist(pairs), attr(x, "comparison")$groups))
    c(names(x), values, unlist(strsplit(titles, ",? ")))
  })
  unused <- setdiff(
    c(names(options$labels), names(options$units)),
    c(unlist(known), options$columns, names(role_names))
  )
  if (length(unused) > 0) {
    warn_fishcurves(
      c(
        "No result has a column or a group called {.val {unused}}, so the report leaves that label
         or unit out.",
        i = "Name each by a column of the data, or by one of {.or {.val {names(role_names)}}}."
      ),
      "labels"
    )
  }
}
