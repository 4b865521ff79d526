# Catches at length and their parameters, checked and sorted for the engine.

# `keys`; each row's `group` and `values`; and `classes`, the engine's table, which holds each
# group's classes in order up to the last that has a catch, with the `row` that each came from.
read_catch_classes <- function(data, by, parameters) {
  groups <- row_groups(data, by)
  values <- list(
    lower = class_column(data, "lower"), upper = upper_limits(data),
    catch = class_column(data, "catch")
  )
  for (name in names(values)) {
    refuse_rows(
      is.na(values[[name]]) & !is.na(groups$id), name, "is blank",
      "Every class needs its limits and a catch. Write 0 for no catch, and Inf for an open class."
    )
  }
  for (name in names(parameters)) {
    values[[name]] <- stock_parameter(parameters[[name]], name, data, groups, name == "M")
  }
  refuse_rows(values$terminal_fz >= 1, "terminal_fz", "is 1 or more", "F/Z lies between 0 and 1.")
  rows <- order(groups$id, values$lower, na.last = NA)
  classes <- take_rows(c(values, list(group = groups$id, row = seq_len(nrow(data)))), rows)
  check_classes_adjoin(classes, groups$keys)
  caught <- which(classes$catch > 0)
  if (length(caught) == 0) {
    stop_fishcurves(c("{.field catch} is zero in every class.", i = "Check that column."), "data")
  }
  last <- replace(integer(nrow(groups$keys)), classes$group[caught], caught)
  classes <- take_rows(classes, which(seq_along(rows) <= last[classes$group]))
  classes$weight <- 1
  check_classes_below_linf(classes, groups$keys)
  c(groups, list(values = values, classes = classes))
}

class_column <- function(data, name) measured_column(data, name, "data", "non_negative")

upper_limits <- function(data) {
  upper <- pull_column(data, "upper", "data")
  if (!is.atomic(upper) || NCOL(upper) > 1) as_numbers(upper, "upper")
  open <- upper %in% c("Inf", "inf")
  replace(class_column(list(upper = replace(upper, open, NA)), "upper"), open, Inf)
}

# A positive value for each row, from one number, a column's name or numbers named by group.
stock_parameter <- function(value, arg, data, groups, by_class = FALSE) {
  if (rlang::is_string(value)) {
    values <- measured_column(data, value, arg)
    refuse_rows(is.na(values) & !is.na(groups$id), value, "is blank", "Fill it in.")
    refuse_rows(
      !by_class & values != values[match(groups$id, groups$id)] & !is.na(groups$id), value,
      "changes within a group", "It takes one value for each group: name the groups in `by`."
    )
    return(values)
  }
  labels <- group_labels(groups$keys)
  single <- length(value) == 1 && (length(groups$keys) == 0 || names(value) %||% arg == arg)
  values <- if (is.numeric(value)) as.double(if (isTRUE(single)) value else value[labels]) else NA
  if (!isTRUE(all(values > 1e-50 & values < 1e50))) {
    named <- if (length(groups$keys) > 0) list_some(dQuote(labels, FALSE))
    stop_fishcurves(
      c(
        "{.arg {arg}} must be one positive number or the name of a column.",
        i = if (!is.null(named)) "It can also be a number for each group, named {named}."
      ),
      "argument"
    )
  }
  rep_len(values, length(labels))[groups$id]
}

# "24-26" or "84+", after its group if there are groups.
name_classes <- function(classes, at, keys) {
  shown <- utils::head(at, 5)
  upper <- classes$upper[shown]
  names <- paste0(
    signif(classes$lower[shown], 7), ifelse(is.finite(upper), paste0("-", signif(upper, 7)), "+")
  )
  if (length(keys) > 0) {
    names <- paste(names, "of", group_labels(take_rows(keys, classes$group[shown])))
  }
  paste(if (length(at) == 1) "class" else "classes", list_some(c(names, at[-seq_len(5)])))
}

is_last_class <- function(classes) !duplicated(classes$group, fromLast = TRUE)

check_classes_adjoin <- function(classes, keys) {
  refuse <- function(bad, problem, remedy) {
    if (any(bad)) {
      stop_fishcurves(
        c("{problem} {name_classes(classes, which(bad), keys)}.", i = "{remedy}"), "classes"
      )
    }
  }
  refuse(
    classes$upper <= classes$lower, "The upper limit is not above the lower in",
    "Each class ends where the next begins."
  )
  following <- c(classes$lower[-1], 0)
  inner <- !is_last_class(classes)
  step <- following - classes$upper
  slack <- 1e-6 * (following - classes$lower)
  refuse(
    inner & step < -slack, "The next class overlaps",
    "Each class can have one row. If these are different years, name their column in `by`."
  )
  refuse(
    inner & step > slack, "There is a gap after",
    "Each class must end where the next begins. Give an empty class a catch of 0."
  )
}

check_classes_below_linf <- function(classes, keys) {
  past <- which(ifelse(is_last_class(classes), classes$lower, classes$upper) >= classes$Linf)
  if (length(past) > 0) {
    stop_fishcurves(
      c(
        "No fish can grow through {name_classes(classes, past, keys)}, because {.arg Linf} is
         {signif(classes$Linf[past[1]], 7)}.",
        i = "Pool the classes from {signif(min(classes$lower[past]), 7)} up into one last class, as
             {.arg plus_group} does in {.fn raise_catch}, or check {.arg Linf} and its units."
      ),
      "classes"
    )
  }
}

cohort_parameters <- c("Linf", "K", "M", "terminal_fz")
cohort_columns <- c("lower", "upper", "catch", "mean_number", "biomass", cohort_parameters)

# A result of length_cohort_analysis() as read_catch_classes() gives it. Weights come from the
# table's own biomass, so a change of its units carries through.
read_cohorts <- function(cohorts, by = NULL) {
  check_data(cohorts, "cohorts")
  absent <- setdiff(cohort_columns, names(cohorts))
  if (length(absent) > 0) {
    stop_fishcurves(
      c(
        "This is not a whole result of {.fn length_cohort_analysis}: it lacks {.field {absent}}.",
        i = "Run the analysis, and keep all its columns."
      ),
      "argument"
    )
  }
  parameters <- as.list(stats::setNames(nm = cohort_parameters))
  read <- read_catch_classes(cohorts, by %||% attr(cohorts, "by", exact = TRUE), parameters)
  rows <- read$classes$row
  number <- numeric_column(cohorts, "mean_number", "cohorts")[rows]
  ratio <- call_engine("cohorts", classes = read$classes)$mean_number / number
  changed <- which(is.na(ratio) | abs(ratio - 1) > 1e-6)
  if (length(changed) > 0) {
    stop_fishcurves(
      c(
        "{.field mean_number} no longer follows from the catches in
         {name_classes(read$classes, changed, read$keys)}.",
        i = "Pick whole groups only. To change classes or parameters, run the analysis again."
      ),
      "data"
    )
  }
  read$classes$number <- number
  read$classes$weight <- numeric_column(cohorts, "biomass", "cohorts")[rows] / number
  read
}

# A length that divides the stock, for each of the engine's classes.
dividing_length <- function(value, arg, cohorts, read) {
  classes <- read$classes
  lengths <- stock_parameter(value, arg, cohorts, read)[classes$row]
  past <- unique(classes$group[lengths >= classes$Linf])
  if (length(past) > 0) {
    stop_fishcurves(
      c(
        "{.arg {arg}} is not below {.field Linf}{in_groups(read$keys, past)}.",
        i = "Give it in the units of the length classes."
      ),
      "argument"
    )
  }
  lengths
}
