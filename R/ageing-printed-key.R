# A printed key: a table of counts with lengths down the side and ages across, or the reverse.

ages_in_rows <- function(data, length, age) {
  rlang::is_string(age) && age %in% names(data) && rlang::is_string(length) &&
    !length %in% names(data)
}

# The columns of a printed key's counts, or NULL if the data are not one.
count_columns <- function(data, length, age) {
  headings <- names(data)
  words <- heading_words(headings)
  headed <- if (ages_in_rows(data, length, age)) {
    allowed <- paste0(length_units, "|x|len|lengths?|tl|fl|sl|size|talla|class|mid|midpoint|to")
    grepl(paste0("^(([0-9.]+|", allowed, ")( |$))+$"), words) & grepl("[0-9]", words)
  } else if (rlang::is_string(age) && !age %in% headings) {
    allowed <- "x|ages?|edad|idade|years?|yrs?|group|class|plus|n|no|number|at"
    !is.na(numbered_headings(headings, allowed)) & grepl("^(x )?[0-9]|age|edad|idade", words)
  }
  # read.csv() and readxl number the columns that have no heading.
  headed <- headed & !grepl("^(X|[.][.])[.][0-9]+$", headings, useBytes = TRUE)
  if (sum(headed) >= 2) headings[headed]
}

# No column of ages, but numbered columns that were not recognised, such as "Males 1".
refuse_unread_key <- function(data, age) {
  numbered <- names(data)[!is.na(numbered_headings(names(data)))]
  if (rlang::is_string(age) && !age %in% names(data) && length(numbered) >= 2) {
    stop_fishcurves(
      c(
        "{.arg age} needs a column {.field {age}}, which is not in the data.",
        i = did_you_mean(age, names(data)),
        i = "If this is a printed key, name its columns of counts, one for each age, in
             {.arg counts}.",
        i = "The columns are {.field {names(data)}}."
      ),
      "column"
    )
  }
}

refuse_headings <- function(headings, what, example) {
  if (length(headings) > 0) {
    stop_fishcurves(
      c(
        "Cannot read {what} from the column name{cli::qty(headings)}{?s} {.field {headings}}.",
        i = "Name each column of counts like {.val {example}}, and list them in {.arg counts}
             without the totals."
      ),
      "column"
    )
  }
}

heading_ages <- function(counts) {
  ages <- numbered_headings(counts)
  # read.csv() turns a second heading "1" into "X1.1", and "8+" into "X8.".
  repeated <- grepl("^X[0-9]+[.]1$", counts) & sub("[.]1$", "", counts) %in% counts
  refuse_headings(counts[is.na(ages) | repeated], "an age", "age_3")
  pooled <- counts[grepl("[0-9] ?([+]|[.]$|.?plus)", counts)]
  if (length(pooled) > 0) {
    inform_fishcurves(
      c(
        "Read {.field {pooled}} as a single age.",
        i = "If it pools all older fish, leave it out of a growth fit: its true age is higher."
      ),
      "ages"
    )
  }
  ages
}

# As class_labels(), for classes in the headings.
heading_classes <- function(counts) {
  numbers <- heading_numbers(counts)
  refuse_headings(counts[!lengths(numbers) %in% 1:2], "a length class", "80-84")
  values <- vapply(numbers, `[`, 0, 1)
  ends <- vapply(numbers, `[`, 0, 2)
  # read.csv() turns "80-84" into "X80.84". Such "decimals" end before the next class begins.
  dotted <- lengths(numbers) == 1 & grepl("[0-9][.][0-9]", counts)
  whole <- floor(values[dotted])
  after <- as.double(sub("^[^0-9]*[0-9]+[.]([0-9]+).*", "\\1", counts[dotted]))
  if (sum(dotted) >= 2 && all(after > whole & after - whole <= min(diff(sort(whole))))) {
    values[dotted] <- whole
    ends[dotted] <- after
  }
  list(values = values, ranges = !all(is.na(ends)), spans = ends - values)
}

# The age of each row, which is NA for a row of totals.
row_ages <- function(data, age, groups) {
  labels <- pull_column(data, age, "age")
  totals <- if (is.character(labels) || is.factor(labels)) {
    words <- heading_words(as.character(labels))
    grepl("^((sub ?|grand )?totale?s?( .*)?|sum|all( ages)?|n)$", words)
  } else {
    FALSE
  }
  report_dropped(which(totals), "totals")
  labels[totals] <- NA
  ages <- measured_column(stats::setNames(list(labels), age), age, "age", "non_negative", TRUE)
  report_dropped(which(is.na(ages) & !totals), "a blank age")
  # Without these rows each length class would seem to hold only the first age.
  refuse_rows(
    !is.na(ages) & is.na(groups$id), paste(names(groups$keys), collapse = " or "), "is blank",
    "If each label was typed only once, carry it down with `fill` in read_fish()."
  )
  ages
}

read_printed_key <- function(data, length, age, counts, n, width, labels, groups) {
  if (!is.null(n)) {
    stop_fishcurves("A printed key has its counts in its cells: leave {.arg n} out.", "argument")
  }
  check_column_names(counts, "counts")
  turned <- ages_in_rows(data, length, age)
  ages <- if (turned) row_ages(data, age, groups) else heading_ages(counts)
  read <- if (turned) heading_classes(counts) else class_labels(data, length)
  width <- width %||% class_step(read$values, length)
  labels <- class_meaning(read, width, labels, if (turned) counts else length)
  lower <- read$values - if (labels == "midpoint") width / 2 else 0
  classes <- list(origin = min(lower), width = width)
  steps <- (lower - classes$origin) / width
  misfit <- abs(steps - round(steps)) > 1e-6 | read$spans > width * (1 + 1e-6)
  if (turned) {
    refuse_headings(counts[which(misfit)], paste("a class of width", width), "80-84")
  } else {
    refuse_rows(
      misfit, length, paste("does not fit classes of width", width),
      "Make the classes equal, or give `width`."
    )
  }

  cells <- lapply(counts, measured_column, data = data, arg = "counts", sign = "non_negative")
  row <- rep(seq_len(nrow(data)), length(counts))
  column <- rep(seq_along(counts), each = nrow(data))
  fish <- new_table(list(
    group = groups$id[row], length = lower[if (turned) column else row] + width / 2,
    age = ages[if (turned) row else column], n = unlist(cells)
  ))
  fish <- take_rows(fish, which(fish$n > 0 & !is.na(fish$group + fish$age)))
  warn_percentages(fish)
  list(fish = fish, unaged = NULL, classes = classes)
}

# Whole percentages would pass for 100 fish aged in every class.
warn_percentages <- function(fish) {
  if (nrow(fish) == 0 || has_fractions(fish$n)) {
    return(invisible())
  }
  sums <- cell_sums(fish$n, cell_codes(fish$group, fish$length))
  if (length(sums) >= 3 && all(abs(sums - 100) <= 2)) {
    warn_fishcurves(
      c(
        "Every length class adds up to about 100, so the key seems to hold percentages. Its
         proportions are right, but {.field n} and any standard errors are not.",
        i = "Multiply each class by its number of aged fish, and divide by 100."
      ),
      "counts"
    )
  }
}

# Whether the labels are "lower" limits or each class's "midpoint", which the user is told. Labels
# halfway between multiples of the width are midpoints, unless they are whole: 11, 13 and 15 are as
# often lower limits.
class_meaning <- function(read, width, labels, headings) {
  unsaid <- is.null(labels) && !read$ranges && !all(headed_with(headings, "lower|from|min"))
  halfway <- unsaid && all(abs((read$values / width) %% 1 - 0.5) < 1e-6)
  noticed <- halfway && any(read$values != round(read$values)) ||
    unsaid && all(headed_with(headings, "mid|midpoints?|midlength"))
  labels <- if (read$ranges) "lower" else labels %||% if (noticed) "midpoint" else "lower"
  inform_fishcurves(
    c(
      "Read a printed key with classes of width {width}, labelled by their
       {if (labels == 'midpoint') 'midpoints' else 'lower limits'}.",
      i = if (noticed) {
        "If {min(read$values)} is where its class starts, use {.code labels = \"lower\"}."
      } else if (halfway) {
        "If {min(read$values)} is the middle of its class, use {.code labels = \"midpoint\"}."
      }
    ),
    "classes"
  )
  labels
}

# The number that labels each class: the only one, or the first of a range such as "80-84".
class_labels <- function(data, name) {
  values <- pull_column(data, name, "length")
  ends <- NA
  if (is.character(values) || is.factor(values)) {
    pattern <- "^([0-9.]+) ?(?:-|\u2013|to) ?([0-9.]+)$"
    text <- tidy_text(as.character(values))
    units <- regmatches(text, regexpr("[cm]m$", text))
    if (length(unique(units)) == 1) text <- sub(" ?[cm]m$", "", text)
    # read_fish() leaves the decimal commas in a range such as "9,0-9,4".
    commas <- grepl("^[0-9]+(,[0-9]{1,2})? ?(-|\u2013|to) ?[0-9]+(,[0-9]{1,2})?$", text)
    text[commas] <- chartr(",", ".", text[commas])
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
