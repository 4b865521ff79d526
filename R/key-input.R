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
  counts <- if (is.null(n)) rep(1, nrow(data)) else counted_column(data, n, n_arg)
  report_dropped(
    which(is.na(lengths + counts) & !is.na(group)),
    paste("a blank", paste(c(length, n), collapse = " or "))
  )
  rows <- which(!is.na(lengths + group) & counts > 0)
  new_table(list(rows = rows, group = group[rows], length = lengths[rows], n = counts[rows]))
}

read_aged_fish <- function(data, length, age, n, width, group) {
  ages <- measured_column(data, age, "age", "non_negative", ages = TRUE)
  fish <- read_lengths(data, length, n, "n", group)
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
  groups <- row_groups(sample, names(keys))
  quoted <- function(keys) {
    group_labels(new_table(lapply(keys, function(key) dQuote(key, FALSE)), nrow(keys)))
  }
  # Group 0 stands for those that have no key.
  group <- match(quoted(groups$keys), quoted(keys), nomatch = 0)[groups$id]
  read_lengths(sample, length, sample_n, "sample_n", group)
}

age_heading <- "^(?:x|age)?[-_. ]*([0-9]+(?:[.][0-9]+)?) ?[+.]?$"

# The columns of a printed key's counts, or NULL if the data are not one.
count_columns <- function(data, age) {
  if (!rlang::is_string(age) || age %in% names(data)) {
    return(NULL)
  }
  headed <- grepl(age_heading, names(data), ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
  if (sum(headed) >= 2) names(data)[headed]
}

heading_ages <- function(counts) {
  headed <- grepl(age_heading, counts, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
  if (!all(headed)) {
    stop_fishcurves(
      c(
        "Cannot read an age from the column name{?s} {.field {counts[!headed]}}.",
        i = "Name each column of counts like {.val age_3}, and leave out the totals."
      ),
      "column"
    )
  }
  # read.csv() turns the heading "8+" into "X8.".
  pooled <- counts[grepl("[+.]$", counts)]
  if (length(pooled) > 0) {
    inform_fishcurves(
      c(
        "Read {.field {pooled}} as a single age.",
        i = "If it pools all older fish, leave it out of a growth fit: its true age is higher."
      ),
      "ages"
    )
  }
  as.double(sub(age_heading, "\\1", counts, ignore.case = TRUE, perl = TRUE))
}

read_printed_key <- function(data, length, counts, n, width, labels, group) {
  if (!is.null(n)) {
    stop_fishcurves("A printed key has its counts under the ages: leave {.arg n} out.", "argument")
  }
  ages <- heading_ages(check_column_names(counts, "counts"))
  read <- class_labels(data, length)
  width <- width %||% class_step(read$values, length)
  midpoints <- labels == "midpoint" && !read$ranges
  lower <- read$values - if (midpoints) width / 2 else 0
  classes <- list(origin = min(lower), width = width)
  steps <- (lower - classes$origin) / width
  refuse_rows(
    abs(steps - round(steps)) > 1e-6 | read$spans > width * (1 + 1e-6), length,
    paste("does not fit classes of width", width), "Make the classes equal, or give `width`."
  )
  inform_fishcurves(
    "Read a printed key with classes of width {width}, labelled by their
     {if (midpoints) 'midpoints' else 'lower limits'}.",
    "classes"
  )
  fish <- stack_tables(Map(function(name, age) {
    n <- counted_column(data, name, "counts")
    rows <- which(n > 0 & !is.na(group))
    list(
      group = group[rows], length = lower[rows] + width / 2, age = rep(age, length(rows)),
      n = n[rows]
    )
  }, counts, ages))
  list(fish = fish, unaged = NULL, classes = classes)
}

# The number that labels each class: the only one, or the first of a range such as "80-84".
class_labels <- function(data, name) {
  values <- pull_column(data, name, "length")
  ends <- NA
  if (is.character(values) || is.factor(values)) {
    pattern <- "^([0-9.]+) ?(?:-|\u2013|to) ?([0-9.]+)$"
    text <- tidy_text(as.character(values))
    ranges <- replace(text, !grepl(pattern, text, perl = TRUE), NA)
    ends <- as_numbers(sub(pattern, "\\2", ranges, perl = TRUE), name)
    values <- sub(pattern, "\\1", text, perl = TRUE)
  }
  values <- measured_column(stats::setNames(list(values), name), name, "length", "non_negative")
  refuse_rows(is.na(values), name, "is blank", "Label every class, and leave out the totals.")
  list(values = values, ranges = !all(is.na(ends)), spans = ends - values)
}

class_step <- function(values, name) {
  steps <- diff(sort(unique(values)))
  if (length(steps) == 0) {
    stop_fishcurves(
      c("{.field {name}} has a single class, of unknown width.", i = "Give {.arg width}."), "data"
    )
  }
  signif(min(steps), 10)
}
