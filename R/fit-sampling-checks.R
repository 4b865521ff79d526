# What hidden ages cannot be combined with, and samples on which their fit would mislead.

check_sampling <- function(sampling) {
  if (!is.null(sampling) && !inherits(sampling, "fishcurves_sampling")) {
    refuse_sampling(
      "{.arg sampling} must come from {.fn length_stratified}.",
      "For example, {.code sampling = length_stratified(width = 10)}."
    )
  }
  sampling
}

check_latent_partners <- function(engine, observations, covariates, random) {
  refusals <- c(
    "{.arg covariates}. Fit each level apart, with {.arg by}" = length(covariates) > 0,
    "{.arg random}. Fit each group apart, with {.arg by}" = !is.null(random),
    "Student error. Use normal, lognormal or cv error" = !all(engine$errors %in% random_errors),
    "a fit to means. Leave {.arg observations} out" =
      !is.null(observations) && !identical(observations, "individuals")
  )
  if (any(refusals)) {
    what <- if (has_readings(engine)) "{.fn readings}" else "{.arg sampling}"
    stop_fishcurves(
      paste0(what, " cannot be combined with ", names(which(refusals))[1], "."), "sampling"
    )
  }
}

check_latent_sample <- function(engine, sampling) {
  data <- engine$data
  unaged <- rows_measured(data) & is.na(data$x)
  label <- engine$sides$y$label
  if (!any(rows_used(data))) {
    refuse_sampling("No fish has both a length and an age.", "Check the columns of the formula.")
  }
  refuse_rows(
    (unaged | has_readings(engine)) & data[["sd"]] > 0 & data[["n"]] > 1, label,
    "is a mean of fish whose true ages are not known",
    "Give each fish's own length, or count the unaged ones by class in `measured`."
  )
  refuse_rows(
    unaged & data$y == 0, label, "is zero", "If that is a code for a missing value, set it to NA."
  )
  check_gears(engine, unaged)
  check_latent_ages(engine)
  counts <- sample_counts(engine)
  if (is.null(sampling) && sum(counts$unaged) > 0) {
    inform_fishcurves(
      c(
        "Kept {with_commas(sum(counts$unaged))} fish with no reading, as unaged fish of the same
         sample.",
        i = "If they are of another sample, leave them out of the data."
      ),
      "unaged"
    )
  }
  if (!is.null(sampling)) warn_nothing_unaged(engine, which(counts$unaged == 0 & counts$aged > 0))
  warn_nothing_aged(engine, which(counts$aged == 0 & counts$unaged > 0))
  warn_counted_twice(engine, unaged)
  warn_beyond_aged(engine, unaged)
  warn_plus_group(engine)
}

# Each count goes to the class that holds its length, which moves the fish if the classes differ.
# Lengths in finer steps than `width` are a tally, and a few classes may well lie far apart.
check_counted_classes <- function(lengths, width, origin) {
  steps <- (smallest_step(lengths) %||% 0) / width
  if (steps > 1 + 1e-6 && length(unique(lengths)) > 5) {
    refuse_sampling(
      "The classes of {.arg measured} are {smallest_step(lengths)} apart, but {.arg width} is
       {width}.",
      "Count the fish by the classes in which they were picked, or give them as rows with no age."
    )
  }
  offset <- signif(min(lengths - origin, Inf) / width, 10)
  if (abs(steps - 1) < 1e-6 && abs(offset - round(offset)) > 1e-6) {
    refuse_sampling(
      "{.arg measured} has a class at {min(lengths)}, but classes of width {width} from an
       {.arg origin} of {origin} do not start there.",
      "If its lengths are lower limits, add {.code origin = {min(lengths)}}. If they are midpoints,
       subtract {width / 2} from them."
    )
  }
}

warn_nothing_aged <- function(engine, groups) {
  if (length(groups) > 0) {
    warn_fishcurves(
      c(
        "No fish was aged{group_clause(engine, groups)}, so those fish give no curve and correct no
         other group's.",
        i = "Split only by what is known for the aged and the unaged fish alike."
      ),
      "sampling"
    )
  }
}

warn_counted_twice <- function(engine, unaged) {
  data <- engine$data
  rows <- which(unaged & group_of_rows(data) %in% data[["counted"]]$group)
  if (length(rows) > 0) {
    warn_fishcurves(
      c(
        "The data have unaged fish ({name_rows(rows)}), and those of {.arg measured} were added to
         them.",
        i = "If they are the same fish, they now count twice: give them in one way only."
      ),
      "sampling"
    )
  }
}

check_gears <- function(engine, unaged) {
  data <- engine$data
  if (is.null(data[["size_min"]])) {
    return(invisible())
  }
  refuse_rows(
    unaged & (data$y < data$size_min | data$y > data$size_max), engine$sides$y$label,
    "is outside `size_limits`", "Leave those fish out, or widen the limits."
  )
  ends <- lapply(data[c("size_min", "size_max")], rep_len, data$rows)
  gears <- unique(new_table(c(ends, list(group = group_of_rows(data))))[rows_measured(data), ])
  if (max(table(gears$group)) > limits$gears) {
    refuse_sampling(
      "Each pair of {.arg size_limits} has its own age composition, so there can be at most
       {limits$gears}; these data have {max(table(gears$group))}.", "Round the limits."
    )
  }
  counted <- data[["counted"]]
  if (!is.null(counted) && nrow(unique(gears[1:2])) > 1) {
    refuse_sampling(
      "{.arg measured} does not say which gear took its fish.",
      "Give the unaged fish as rows of the data, each with its {.arg size_limits}."
    )
  }
  if (!is.null(counted)) {
    half <- data$latent$width / 2
    outside <- counted$length + half <= gears$size_min[1] |
      counted$length - half >= gears$size_max[1]
    if (any(outside, na.rm = TRUE)) {
      refuse_sampling(
        "{.arg measured} has fish outside {.arg size_limits}.", "Leave those classes out."
      )
    }
  }
}

check_latent_ages <- function(engine) {
  data <- engine$data
  used <- rows_used(data)
  pairs <- !duplicated(complex(real = data$x[used], imaginary = group_of_rows(data)[used]))
  ages <- max(tabulate(group_of_rows(data)[used][pairs]))
  if (!has_readings(engine) && ages > limits$ages) {
    refuse_sampling(
      "{.field {engine$sides$x$label}} has {ages} different values, since the ages are not whole.
       Each has its own share of the fish, so there can be at most {limits$ages}.",
      "Round the ages to a season, as in {.code round({engine$sides$x$label} * 4) / 4}."
    )
  }
}

warn_nothing_unaged <- function(engine, groups) {
  if (length(groups) > 0) {
    warn_fishcurves(
      c(
        "There are no unaged fish{group_clause(engine, groups)}, so nothing is corrected for how the
         aged ones were picked.",
        i = "Add the fish that were only measured, as rows with no age or as {.arg measured}."
      ),
      "sampling"
    )
  }
}

# The mixture has only the ages that were seen. A class between two aged ones is no trouble.
warn_beyond_aged <- function(engine, unaged) {
  data <- engine$data
  group <- factor(group_of_rows(data), seq_len(data$groups))
  used <- rows_used(data)
  ends <- lapply(c(min, max), function(end) tapply(data$y[used], group[used], end))
  fish <- list(
    length = c(data$y[unaged], data[["counted"]]$length),
    group = c(as.integer(group)[unaged], data[["counted"]]$group),
    n = c(rep_len(data[["n"]] %||% 1, data$rows)[unaged], data[["counted"]]$n)
  )
  gap <- pmax(ends[[1]][fish$group] - fish$length, fish$length - ends[[2]][fish$group])
  beyond <- which(gap > data$latent$width)
  far <- gap[beyond] > 0.15 * (ends[[2]] - ends[[1]])[fish$group[beyond]]
  if (any(far) || sum(fish$n[beyond]) > 0.01 * sum(fish$n)) {
    rows <- which(unaged)[beyond[beyond <= sum(unaged)]]
    warn_fishcurves(
      c(
        paste0(
          "{with_commas(sum(fish$n[beyond]))} unaged fish{group_clause(engine,
           unique(fish$group[beyond]))} are smaller or larger than any that was aged (length
           {list_some(signif(sort(unique(fish$length[beyond])), 4), 4)}",
          if (length(rows) > 0) paste0("; ", name_rows(rows)), ")."
        ),
        i = "If they are of an age that nobody read, they will bend the curve. Age some of them; or
             leave them out, and give the range that remains as {.arg size_limits}."
      ),
      "unaged_class"
    )
  }
}

# In any population the oldest age is rare, so a heap there is older fish pooled.
warn_plus_group <- function(engine) {
  data <- engine$data
  used <- rows_used(data)
  counts <- rowsum(rep_len(as.double(data[["n"]] %||% 1), data$rows)[used], round(data$x[used]))
  last <- length(counts)
  heaped <- last > 4 && counts[last] >= 10 && counts[last] > 1.25 * sum(counts[last - 1:2])
  if (heaped || has_plus_group(engine)) {
    warn_fishcurves(
      c(
        "Age {rownames(counts)[last]} looks like a plus group that pools all older fish, and it is
         fitted as that age exactly. That makes {.field Linf} too high and {.field K} too low.",
        i = "Use those fish's own ages. Making them unaged or leaving them out would bias the fit
             too."
      ),
      "plus_group"
    )
  }
}

# Whether only the oldest age of a column of text has a plus sign. With more, it means "and a bit".
has_plus_group <- function(engine) {
  labels <- vapply(engine[["readings"]]$sides %||% engine$sides["x"], `[[`, "", "label")
  columns <- Filter(
    Negate(is.numeric), .subset(engine$source, intersect(labels, names(engine$source)))
  )
  text <- unique(unlist(lapply(columns, function(own) trimws(unique(own)))))
  sum(grepl("[0-9] ?[+]$", text)) == 1
}

# For each group whose unaged fish are many and unlike the aged ones in length: a finding.
stratified_findings <- function(engine) {
  data <- engine$data
  if (!engine$extent$x$missing || engine$family != "growth" || has_latent(engine)) {
    return(NULL)
  }
  rows <- which(rows_measured(data))
  findings <- lapply(split(rows, group_of_rows(data)[rows]), function(own) {
    count <- rep_len(data[["n"]] %||% 1, data$rows)[own]
    unaged <- is.na(data$x[own])
    if (looks_stratified(data$y[own], count, unaged)) {
      finding <- new_finding(
        "stratified",
        paste0(
          "This sample looks stratified by length: its ", with_commas(sum(count[unaged])),
          " unaged fish differ in length from the ", with_commas(sum(count[!unaged])),
          " aged ones, so a curve of those alone is biased."
        ),
        paste0(
          "Use the unaged fish too: add sampling = length_stratified()",
          if (has_covariates(engine) || has_random(engine)) {
            ", with by in place of covariates and random"
          },
          "."
        )
      )
      c(finding, group = group_of_rows(data)[own[1]])
    }
  })
  unname(Filter(Negate(is.null), findings))
}

# The share that was aged differs between tenths of the range of lengths, beyond chance and by much.
looks_stratified <- function(lengths, count, unaged) {
  totals <- c(sum(count[!unaged]), sum(count[unaged]))
  if (min(totals) < 20 || totals[2] < 0.1 * sum(totals)) {
    return(FALSE)
  }
  inner <- stats::quantile(lengths, c(0.005, 0.995), names = FALSE)
  class <- findInterval(lengths, seq(inner[1], inner[2], length.out = 11)[2:10])
  cells <- rowsum(cbind(count * !unaged, count * unaged), class)
  expected <- outer(rowSums(cells), totals / sum(totals))
  statistic <- 2 * sum(cells * log(cells / expected), na.rm = TRUE)
  apart <- sum(abs(cells[, 1] / totals[1] - cells[, 2] / totals[2])) / 2
  nrow(cells) > 1 && apart > 0.1 && stats::pchisq(
    statistic, nrow(cells) - 1, lower.tail = FALSE
  ) < 1e-4
}

warn_stratified <- function(engine) {
  findings <- stratified_findings(engine)
  if (length(findings) > 0) {
    warn_fishcurves(
      c(
        if (length(engine$keys) == 0) {
          "{findings[[1]]$finding}"
        } else {
          "The sample looks stratified by length{group_clause(engine, vapply(findings, `[[`, 0L,
           'group'))}: many unaged fish differ in length from the aged ones, so a curve of those
           alone is biased."
        },
        i = "{findings[[1]]$next_step}"
      ),
      "stratified"
    )
  }
}
