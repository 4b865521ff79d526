# Checks of single arguments, made at the door of every exported function.

check_data <- function(data, arg = "data") {
  if (missing(data) || !is.data.frame(data)) {
    stop_fishcurves(
      c(
        "{.arg {arg}} must be a data frame.",
        i = if (!missing(data) && rlang::is_string(data)) {
          "If that is the name of a file, read it first with {.fn read_fish}."
        } else {
          "Give a table with named columns, such as one from {.fn read_fish} or {.fn data.frame}."
        }
      ),
      "argument"
    )
  }
  if (nrow(data) == 0) {
    stop_fishcurves(
      c("{.arg {arg}} has no rows.", i = "Check the filter or the file that it came from."),
      "data"
    )
  }
  invisible(data)
}

check_flag <- function(value, arg) {
  if (!isTRUE(value) && !isFALSE(value)) {
    stop_fishcurves("{.arg {arg}} must be TRUE or FALSE.", "argument")
  }
  value
}

is_number <- function(value) is.numeric(value) && length(value) == 1 && is.finite(value)

# One finite number, strictly between `above` and `below`.
check_number <- function(value, arg, above = -Inf, below = Inf) {
  if (missing(value) || !is_number(value) || value <= above || value >= below) {
    ends <- c(paste(" above", above), paste(" below", below))[is.finite(c(above, below))]
    stop_fishcurves(
      paste0("{.arg {arg}} must be one finite number", paste(ends, collapse = " and"), "."),
      "argument"
    )
  }
  as.double(value)
}

check_level <- function(level) check_number(level, "level", above = 0, below = 1)

check_count <- function(value, arg, least = 1, most = .Machine$integer.max) {
  if (!is_number(value) || value != round(value) || value < least) {
    stop_fishcurves("{.arg {arg}} must be a whole number, {least} or more.", "argument")
  }
  check_limit(value, most, paste0("`", arg, "`"))
  as.integer(value)
}

check_limit <- function(size, most, what) {
  if (size > most) {
    stop_fishcurves(
      c(
        "{what} is {with_commas(size)}; the limit is {with_commas(most)}.",
        i = "Split the job, or ask for less. See {.topic fishcurves::fishcurves_limits}."
      ),
      "limit"
    )
  }
}

with_commas <- function(number) {
  format(number, big.mark = ",", scientific = any(number > 1e15, na.rm = TRUE), trim = TRUE)
}

# One of `choices` (the first, if the default was left), or with `several` any of them.
check_choice <- function(value, choices, arg, several = FALSE) {
  if (!several && identical(value, choices)) {
    return(choices[1])
  }
  if (!is.character(value) || length(value) == 0 || (!several && length(value) > 1)) {
    stop_fishcurves(
      "{.arg {arg}} must be {if (several) 'one or more' else 'one'} of {.val {choices}}.",
      "argument"
    )
  }
  unknown <- value[!value %in% choices]
  if (length(unknown) > 0) {
    stop_fishcurves(
      c(
        "{.arg {arg}} cannot be {.val {unknown}}.",
        i = did_you_mean(unknown, choices), i = "Choose from {.val {choices}}."
      ),
      "argument"
    )
  }
  unique(value)
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_fishcurves(
      c(
        "The {.pkg {package}} package is needed {purpose}.",
        i = "Install it with {.code install.packages(\"{package}\")}."
      ),
      "package"
    )
  }
}
