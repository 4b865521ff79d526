# The inputs of age_length_key(), each read into rows of `group`, `length`, `age` and count `n`.
# Length classes are a `width` and an `origin`, and are numbered rather than listed.

# The small allowance keeps 0.3 in the class from 0.3, although 0.3 / 0.1 is just under 3.
length_class <- function(lengths, classes) {
  position <- (lengths - classes$origin) / classes$width
  if (any(abs(position) > 1e9)) {
    stop_fishcurves(
      c(
        "Classes of width {classes$width} are too narrow for a length of {max(lengths)}.",
        i = "Check that length, or use a larger {.arg width}."
      ),
      "argument"
    )
  }
  floor(position + 1e-6)
}

class_limit <- function(class, classes) signif(classes$origin + class * classes$width, 12)

# `rows` are the rows of `data` that hold fish with a length and a group.
read_lengths <- function(data, length, n, n_arg, group) {
  lengths <- measured_column(data, length, "length")
  counts <- if (is.null(n)) rep(1, nrow(data)) else measured_column(data, n, n_arg, "non_negative")
  report_dropped(
    which(is.na(lengths + counts) & !is.na(group)),
    paste("a blank", paste(c(length, n), collapse = " or "))
  )
  rows <- which(!is.na(lengths + group) & counts > 0)
  new_table(list(rows = rows, group = group[rows], length = lengths[rows], n = counts[rows]))
}

read_aged_fish <- function(data, length, age, n, width, groups) {
  refuse_unread_key(data, age)
  ages <- measured_column(data, age, "age", "non_negative", ages = TRUE)
  fish <- read_lengths(data, length, n, "n", groups$id)
  warn_age_codes(ages)
  if (is.null(n)) {
    warn_tally(data, c(names(groups$keys), length, age), "Give {.code n = \"{counts}\"} if so.")
  }
  fish$age <- ages[fish$rows]
  list(
    fish = fish, unaged = fish$rows[is.na(fish$age)],
    classes = list(origin = 0, width = width %||% round_width(fish$length[!is.na(fish$age)]))
  )
}

# The smallest of 1, 2, 5, 10, ... that spans the lengths in 25 classes.
round_width <- function(lengths) {
  if (length(lengths) == 0) {
    return(1)
  }
  least <- max(diff(range(lengths)), max(lengths) / 10) / 25
  widths <- c(1, 2, 5, 10) * 10^floor(log10(least))
  widths[widths >= least][1]
}

read_length_sample <- function(sample, length, sample_n, keys) {
  if (is.numeric(sample) && is.null(dim(sample))) {
    sample <- new_table(stats::setNames(list(sample), length))
  }
  check_data(sample, "sample")
  measured <- read_lengths(sample, length, sample_n, "sample_n", key_groups(sample, keys))
  if (is.null(sample_n)) {
    columns <- names(sample)[tally_headings(names(sample))]
    # Beside a list of length classes, any column of numbers may be the count.
    others <- names(sample)[!describes_fish(names(sample)) & !headed_with(names(sample), "age")]
    if (lists_classes(measured)) columns <- c(columns, rev(others))
    warn_tally(
      sample, c(names(keys), length), "Give {.code sample_n = \"{counts}\"} if so.", columns
    )
  }
  measured
}

# Whether the lengths mostly go up in one step from row to row.
lists_classes <- function(measured) {
  steps <- signif(diff(measured$length), 8)
  length(steps) >= 3 && stats::median(steps) > 0 && mean(steps == stats::median(steps)) >= 0.7
}

# Each row's group among `keys`: 0 if that group has no key, and NA if it is blank.
key_groups <- function(data, keys) {
  groups <- row_groups(data, names(keys))
  quoted <- function(keys) {
    group_labels(new_table(lapply(keys, function(key) dQuote(key, FALSE)), nrow(keys)))
  }
  match(quoted(groups$keys), quoted(keys), nomatch = 0)[groups$id]
}
