# Tables of means, and size limits: the columns that say what each row stands for.

# Rows of one age are different means if their `covariates` differ.
add_means <- function(engine, n, sd, observations, covariates) {
  choices <- c("individuals", "means", "weighted_means", "inverse_variance")
  usual <- if (!is.null(n) && is.null(sd)) "weighted_means" else "individuals"
  guessed <- is.null(observations)
  observations <- check_choice(observations %||% usual, choices, "observations")
  engine$data$observations <- observations
  if (is.null(n)) {
    if (!is.null(sd)) {
      stop_fishcurves("{.arg sd} needs {.arg n}, the number of fish in each mean.", "argument")
    }
    return(engine)
  }
  engine <- add_counts(engine, n)
  if (!is.null(sd)) engine$data$sd <- numeric_column(engine$source, sd, "sd")
  if (is.null(sd) && has_repeated_x(engine, covariates)) {
    if (observations == "individuals") engine$data$sd <- double(engine$data$rows)
    if (guessed) warn_counts(engine, n)
  }
  if (observations %in% c("individuals", "inverse_variance")) check_spreads(engine, sd)
  engine
}

# With hidden ages a row is one fish or `n` of them, and one with no age is kept.
add_fish <- function(engine, n, sd) {
  data <- engine$data
  report_dropped(
    which(is.na(data$y) & !is.na(group_of_rows(data))), paste("a missing", engine$sides$y$label)
  )
  if (is.null(n) || !is.null(sd)) {
    return(add_means(engine, n, sd, "individuals", NULL))
  }
  engine <- add_counts(engine, n)
  engine$data$sd <- double(data$rows)
  engine
}

add_counts <- function(engine, n) {
  counts <- numeric_column(engine$source, n, "n")
  refuse_rows(
    counts != round(counts) | counts > 1e12, n, "is not a count",
    "It must be the whole number of fish in the row."
  )
  complete <- rows_used(engine$data)
  report_dropped(which(complete & (is.na(counts) | counts == 0)), paste("a missing or zero", n))
  engine$data$n <- counts
  engine
}

has_repeated_x <- function(engine, covariates) {
  data <- engine$data
  used <- rows_used(data)
  named <- unlist(
    lapply(read_covariates(covariates, engine$family), function(own) all.vars(own$right))
  )
  codes <- lapply(.subset(engine$source, intersect(named, names(engine$source))), label_codes)
  lot <- Reduce(cross_codes, codes, group_of_rows(data))
  anyDuplicated(complex(real = data$x, imaginary = lot)[used & !is.na(lot)]) > 0
}

warn_counts <- function(engine, n) {
  warn_fishcurves(
    c(
      "Several rows have the same {.field {engine$sides$x$label}}, so {.field {n}} probably counts
       the fish of each length. The rows were pooled into one mean for each age, which loses most of
       the fish.",
      i = "If they are counts, add {.code observations = \"individuals\"}. If they are means, add
           {.code observations = \"weighted_means\"}."
    ),
    "counts"
  )
}

check_spreads <- function(engine, sd) {
  data <- engine$data
  if (is.null(data[["sd"]])) {
    stop_fishcurves(
      c(
        "{.code observations = \"{data$observations}\"} needs {.arg sd} as well as {.arg n}.",
        i = "If the rows are means and there is no sd, use
             {.code observations = \"weighted_means\"}."
      ),
      "argument"
    )
  }
  several <- rows_used(data) & data[["n"]] > 1
  refuse_rows(
    several & (is.na(data$sd) | data$sd > limits$magnitude), sd, "is missing or out of range",
    "Fill it in, or use `observations = \"weighted_means\"`, which needs none."
  )
  needy <- engine$errors[error_info(engine$errors, "needs_fish")]
  if (length(needy) > 0 && is_summarised(data)) {
    stop_fishcurves(
      c(
        "{.val {needy}} error needs the length of each fish, and these rows hold only means and
         standard deviations.",
        i = "Use {.code error = \"cv\"} for spread that grows with length, or
             {.code observations = \"weighted_means\"}."
      ),
      "argument"
    )
  }
}

# Whether the observations are fish that are known only through their means.
is_summarised <- function(data) {
  data$observations == "individuals" && !is.null(data[["sd"]]) &&
    any(rows_used(data) & data[["n"]] > 1 & data$sd > 0)
}

add_size_limits <- function(engine, size_limits) {
  if (is.null(size_limits)) {
    return(engine)
  }
  if (length(size_limits) != 2 || !(is.character(size_limits) || is.numeric(size_limits))) {
    stop_fishcurves(
      "{.arg size_limits} must be two numbers, such as {.code c(30, Inf)}, or two column names.",
      "argument"
    )
  }
  if (engine$data$observations != "individuals") {
    stop_fishcurves(
      c(
        "{.arg size_limits} apply to fish, not to means.",
        i = "Give a row per fish, or means with {.arg n} and {.arg sd}."
      ),
      "argument"
    )
  }
  ends <- lapply(size_limits, function(end) {
    if (is.na(end) || is.numeric(end)) {
      return(as.double(end))
    }
    as_numbers(pull_column(engine$source, end, "size_limits"), end)
  })
  # A lower limit of zero is how people write "none".
  ends[[1]][ends[[1]] <= 0] <- NA
  used <- rows_used(engine$data)
  refuse_rows(
    used & ends[[1]] >= ends[[2]], "size_limits", "is not a range", "Put the smaller limit first."
  )
  refuse_rows(
    used & (engine$data$y < ends[[1]] | engine$data$y > ends[[2]]), engine$sides$y$label,
    "is outside `size_limits`", "Leave those fish out, or widen the limits."
  )
  engine$data[c("size_min", "size_max")] <- ends
  engine
}
