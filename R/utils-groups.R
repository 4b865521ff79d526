# Splitting rows by the `by` columns.

# `id` is each row's group, NA where a `by` column is blank (those rows are reported), and
# NULL without `by`. `keys` has one row per group, in sorted order, with the columns' own types.
group_rows <- function(data, by) {
  if (length(by) == 0) {
    return(list(id = NULL, keys = new_table(list(), 1L)))
  }
  is_values <- is.character(by) && length(by) == max(nrow(data), 2) && !any(by %in% names(data))
  if (!is.character(by) || anyNA(by) || is_values) {
    stop_fishcurves(
      c(
        "{.arg by} must be column names, such as {.code by = \"sex\"}.",
        i = "Give the names, not the values. The columns are {.field {names(data)}}."
      ),
      "argument"
    )
  }
  by <- unique(by)
  columns <- lapply(stats::setNames(by, by), function(name) pull_column(data, name, "by"))
  id <- Reduce(cross_codes, Map(group_codes, columns, by))
  if (anyNA(id)) report_dropped(which(is.na(id)), paste("a blank", paste(by, collapse = " or ")))
  if (all(is.na(id))) {
    stop_fishcurves(
      c("Every row has a blank {.field {by}}.", i = "Fill it in, or leave {.arg by} out."),
      "data"
    )
  }
  first <- match(seq_len(max(id, na.rm = TRUE)), id)
  list(id = id, keys = new_table(lapply(columns, `[`, first)))
}

group_codes <- function(values, label) {
  if (!is.atomic(values) || NCOL(values) > 1 || is.complex(values) || is.raw(values)) {
    stop_fishcurves("{.field {label}} cannot be a group: use a column of labels.", "column")
  }
  levels <- unique(values)
  levels <- levels[!is.na(levels)]
  if (is.character(levels) || is.factor(levels)) {
    levels <- levels[which(tidy_text(as.character(levels)) != "")]
    warn_lookalikes(as.character(levels), label)
  }
  sortable <- if (is.character(levels)) enc2utf8(levels) else levels
  match(values, levels[order(sortable, method = "radix")])
}

cross_codes <- function(outer, inner) {
  crossed <- as.double(outer) * (max(inner, 0, na.rm = TRUE) + 1) + inner
  match(crossed, sort(unique(crossed)))
}

warn_lookalikes <- function(levels, label) {
  folded <- tolower(gsub(" ", "", tidy_text(levels), fixed = TRUE))
  alike <- levels[folded %in% folded[duplicated(folded)]]
  if (length(alike) > 0) {
    warn_fishcurves(
      c(
        "Groups of {.field {label}} differ only in case or spacing: {.val {alike}}.",
        i = "They are kept apart. If they are one group, spell them alike."
      ),
      "groups"
    )
  }
}

# One label per row of `keys`, such as "F, 2019".
group_labels <- function(keys) {
  if (length(keys) == 0) {
    return(rep("all", nrow(keys)))
  }
  do.call(paste, c(unname(lapply(keys, as.character)), sep = ", "))
}

# The same for people to read: a bare number gets its column's name, as in "F, set 2".
group_titles <- function(keys) {
  bare <- !vapply(keys, function(values) is.character(values) || is.factor(values), NA)
  keys[bare] <- Map(paste, names(keys)[bare], keys[bare])
  group_labels(keys)
}

# " in year 2001 and year 2004", or nothing without groups.
in_groups <- function(keys, groups) {
  if (length(keys) == 0) "" else paste(" in", list_some(group_titles(lapply(keys, `[`, groups))))
}

group_clause <- function(engine, groups) in_groups(engine$keys, groups)

# The row of `keys` that each row of `columns` belongs to. Without keys there is only one.
match_groups <- function(columns, keys) {
  if (length(keys) > 0) match(key_strings(columns), key_strings(keys)) else 1L
}

# As group_rows(), but with an `id` for every row even without `by`.
row_groups <- function(data, by) {
  groups <- group_rows(data, by)
  groups$id <- groups$id %||% rep(1L, nrow(data))
  groups
}

in_order <- function(values, levels = values) factor(values, unique(levels))

by_columns <- function(table) names(table)[seq_len(match("model", names(table)) - 1)]

# Each row's group, from the columns before `model`.
panel_of <- function(table) {
  in_order(group_titles(new_table(.subset(table, by_columns(table)), nrow(table))))
}

key_strings <- function(columns) {
  # as.character() would tell 100000L from 1e5.
  text <- function(values) {
    if (is.numeric(values)) {
      # A tag number can have 16 digits.
      long <- any(abs(values) >= 1e15, na.rm = TRUE)
      formats <- if (long) ifelse((abs(values) >= 1e15) %in% TRUE, "%.0f", "%.15g") else "%.15g"
      sprintf(formats, as.double(values))
    } else if (inherits(values, "POSIXt")) {
      # as.character() writes midnight differently beside other times.
      sub(" 00:00:00$", "", format(values, "%Y-%m-%d %H:%M:%S"))
    } else {
      as.character(values)
    }
  }
  do.call(paste, c(unname(lapply(columns, text)), sep = "\r"))
}
