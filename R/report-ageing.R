# What a report says of each ageing result. A result with a row per fish is summarised.

# A table of `x`: its groups, then the `keys` and `numbers` that are named by their columns.
result_table <- function(x, options, keys, numbers, caption, by = NULL) {
  by <- by %||% groups_of(x)
  numbers <- if (is.list(numbers)) numbers else number_columns(x, numbers)
  keys <- if (is.list(keys)) keys else number_columns(x, keys)
  table_block(
    c(key_columns(x, by, options), keys), numbers,
    caption = c(caption, signs_text(numbers))
  )
}

# The rows of each group, and of each value of the columns `within` it, in sorted order.
rows_by <- function(x, columns) {
  if (length(columns) == 0) {
    return(list(seq_len(nrow(x))))
  }
  sorted <- do.call(order, c(unname(.subset(x, columns)), method = "radix"))
  unname(split(sorted, in_order(key_strings(.subset(x, columns))[sorted])))
}

# A row for each cell of `columns`, with the list of numbers that `summarise` makes of its rows.
summarise_by <- function(x, columns, summarise) {
  rows <- rows_by(x, columns)
  firsts <- take_rows(.subset(x, columns), vapply(rows, `[`, 0L, 1))
  new_table(c(firsts, stack_tables(lapply(rows, function(own) summarise(take_rows(x, own))))))
}

# With few groups a sentence for each leads the table. With many, the table speaks alone.
lead_block <- function(names, text) {
  if (length(text) <= few_groups) paragraph_block(led_by(names, text))
}

precision_part <- function(x, options) {
  by <- groups_of(x)
  by_age <- "age" %in% setdiff(names(x), by)
  age <- heading_of(options, "age")
  c(
    title_block(paste0("Precision of the age readings", if (by_age) ", by age")),
    if (!by_age) {
      lead_block(group_names(x, by), sprintf(
        "The readings agree for %.1f%% of %s fish, with a mean CV of %.1f%%.",
        x$agreement, with_commas(x$n), x$cv
      ))
    },
    result_table(
      x, options, if (by_age) c(age = age) else list(),
      c(
        n = "Fish", agreement = "Agreement (%)", within_one = "Within one year (%)", cv = "CV (%)",
        ape = "APE (%)"
      ),
      c(
        "Agreement among repeated readings. CV is the coefficient of variation and APE the average",
        "percent error.", if (by_age) "A fish's age is its median reading."
      ),
      by
    ),
    if (by_age) result_figure(x, options, "Precision of the readings at each age.", x_title = age),
    methods_block(
      "Precision was measured, among fish with two or more readings, by percent agreement and by",
      "the means over fish of the coefficient of variation (Chang 1982) and the percent error",
      "(Beamish and Fournier 1981)."
    )
  )
}

symmetry_tests_named <- c(mcnemar = "McNemar", evans_hoenig = "Evans-Hoenig", bowker = "Bowker")

pair_columns <- function(x) list(Reference = x$reference, Reading = x$reading)

bias_figure <- function(x, options) {
  unit <- quantity_of(options, "age")$unit
  result_figure(
    x, options, "Mean age by each reading, against the reference reading.",
    x_title = with_unit(paste("Age by", x$reference[1]), unit),
    y_title = with_unit("Mean age by the other reading", unit)
  )
}

bias_tests_part <- function(x, options) {
  by <- groups_of(x)
  verdicts <- summarise_by(x, c(by, "reference", "reading"), function(own) {
    found <- translate(own$test[which(own$p.value < 0.05)], symmetry_tests_named)
    list(text = paste0(
      "Against ", own$reference[1], ", ", own$reading[1], " is higher for ", own$n_higher[1],
      " fish and lower for ", own$n_lower[1], ", of ", with_commas(own$n[1]), ". ",
      if (length(found) == 0) "No test finds bias at the 5% level." else paste0(
        "There is evidence of bias at the 5% level (", list_all(found), ")."
      )
    ))
  })
  c(
    title_block("Bias between the age readings"),
    lead_block(group_names(verdicts, by), verdicts$text),
    result_table(
      x, options, c(pair_columns(x), list(Test = translate(x$test, symmetry_tests_named))),
      c(n = "Fish", statistic = "Chi-square", df = "df", p.value = "p"),
      "Tests of symmetry. A small p is evidence that one reading runs higher than the other."
    ),
    bias_figure(x, options),
    methods_block(paste(
      "Bias was tested by the symmetry of the table of one reading against the other, with the",
      list_all(unique(translate(x$test, symmetry_tests_named))),
      "chi-square statistics and no continuity correction (Evans and Hoenig 1998)."
    ))
  )
}

# Means with Student's intervals do not store their level, but imply it.
mean_columns <- function(x, name) {
  at <- which(x$std.error > 0 & x$n > 1)[1]
  level <- 2 * stats::pt((x$conf.high - x$estimate)[at] / x$std.error[at], x$n[at] - 1) - 1
  interval <- if (!is.na(at)) paste0(" (", percent_text(round(level, 4)), " interval)")
  stats::setNames(list(report_numbers(x$n), estimate_cells(x)), c("Fish", paste0(name, interval)))
}

bias_ages_part <- function(x, options) {
  c(
    title_block("Bias between the age readings, by age"),
    result_table(
      x, options, c(pair_columns(x), number_columns(x, c(age = "Reference age"))),
      mean_columns(x, "Mean age"), "The mean of each reading at each reference age."
    ),
    bias_figure(x, options),
    methods_block("Each reading was averaged at each reference age, with Student's t intervals.")
  )
}

# The columns age_1, age_2, ... headed by their ages.
age_columns <- function(x) {
  columns <- .subset(x, grep("^age_[0-9]", names(x)))
  cells <- report_numbers(unlist(columns))
  cells[is.na(unlist(columns))] <- ""
  split(cells, in_order(rep(sub("age_", "", names(columns)), each = nrow(x))))
}

agreement_part <- function(x, options) {
  lone <- length(unique(x$reading)) == 1
  counts <- lapply(age_columns(x), function(cells) replace(cells, cells == "0", ""))
  c(
    title_block("Agreement between the age readings"),
    result_table(
      x, options, c(if (!lone) list(Reading = x$reading), number_columns(x, c(age = "Age"))),
      counts,
      paste0(
        "Numbers of fish by their age from ", x$reference[1], " (rows) and from ",
        if (lone) x$reading[1] else "each other reading", " (columns)."
      )
    )
  )
}

increment_methods <- function(...) {
  methods_block(
    paste(
      "The marginal increment ratio is the growth beyond the last ring, over the width of the last",
      "complete increment."
    ),
    ...
  )
}

month_names <- function(month) translate(month, stats::setNames(month.name, 1:12))

increment_months_part <- function(x, options) {
  by <- groups_of(x)
  ends <- summarise_by(x, by, function(own) {
    months <- month_names(own$month[c(which.min(own$estimate), which.max(own$estimate))])
    list(text = sprintf("The mean ratio is lowest in %s and highest in %s.", months[1], months[2]))
  })
  c(
    title_block("Marginal increments"), lead_block(group_names(ends, by), ends$text),
    result_table(
      x, options, list(Month = month_names(x$month)), mean_columns(x, "Mean ratio"),
      "The marginal increment ratio by month. It falls when a new ring forms."
    ),
    result_figure(x, options, "The marginal increment ratio through the year."),
    increment_methods("Its monthly means have Student's t intervals.")
  )
}

increment_fish_part <- function(x, options) {
  months <- summarise_by(x, "month", function(own) {
    ratio <- own$ratio[!is.na(own$ratio)]
    list(n = length(ratio), mean = mean(ratio), sd = stats::sd(ratio))
  })
  c(
    title_block("Marginal increments"),
    table_block(
      list(Month = month_names(months$month)),
      number_columns(months, c(n = "Fish", mean = "Mean ratio", sd = "Standard deviation")),
      caption = "The marginal increment ratio of all fish, by month."
    ),
    fish_notes(x$note, options), increment_methods()
  )
}

increment_test_part <- function(x, options) {
  verdict <- ifelse(x$p.value < 0.05, "differs", "does not differ detectably")
  text <- paste("The marginal increment ratio", verdict, "between months at the 5% level.")
  c(
    title_block("Test of the marginal increments"),
    lead_block(
      group_names(x, groups_of(x)), replace(text, is.na(verdict), "Months could not be compared.")
    ),
    result_table(
      x, options, list(),
      c(n = "Fish", statistic = "F", df = "df", df.residual = "Residual df", p.value = "p"),
      "Analysis of variance of the ratio between months."
    ),
    increment_methods("Months were compared by one-way analysis of variance.")
  )
}

# The commonest of the notes on single fish, each with its count.
fish_notes <- function(notes, options, fish = seq_along(notes)) {
  notes <- plain_language(as.character(notes)[!duplicated(paste(fish, notes))], options)
  counts <- sort(table(notes[nzchar(notes)]), decreasing = TRUE)
  shown <- utils::head(counts, few_groups)
  rest <- sum(counts) - sum(shown)
  list_block(
    led_by(paste(with_commas(as.vector(shown)), "fish", recycle0 = TRUE), names(shown)),
    if (rest > 0) paste(with_commas(rest), "more fish have other notes.")
  )
}
