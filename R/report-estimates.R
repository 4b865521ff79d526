# Estimates in a report: parameters, averages, bootstraps, intervals and predictions.

table_terms <- function(table) {
  others <- c(by_columns(table), "model", "error", "n", "weight", "selected", "note")
  setdiff(names(table), others)
}

# "Females, Gompertz", with only as much as tells the rows apart.
table_curves <- function(table) {
  paste0(table$model, sprintf(", %s", error_text(table[["error"]], error_names)))
}

# Where each term stands among the parameters of the curve with that title; NA if it is not one.
parameter_places <- function(titles, terms) {
  curves <- catalogue()$curves
  as.integer(Map(match, terms, curves$parameters[match(titles, curves$label)]))
}

# A parameter_table() has a column for every term of every curve, which is too wide for a page.
# Few groups go side by side, with a row per curve and term. Many get a table for each curve.
parameter_blocks <- function(table, sides, options) {
  by <- by_columns(table)
  curve <- in_order(table_curves(table))
  terms <- table_terms(table)
  cells <- do.call(cbind, lapply(.subset(table, terms), readable_numbers))
  caption <- attr(table, "caption")
  group <- in_order(group_names(table, by))
  if (nlevels(group) <= 3) {
    at <- which(cells != "", arr.ind = TRUE)
    place <- parameter_places(table$model[at[, 1]], terms[at[, 2]])
    at <- at[order(curve[at[, 1]], place, at[, 2]), , drop = FALSE]
    limited <- any(grepl(" to ", cells, fixed = TRUE))
    if (length(by) == 0) levels(group) <- if (limited) "Estimate (interval)" else "Estimate"
    keys <- list(Curve = as.character(curve[at[, 1]]), Term = term_headings(terms, sides)[at[, 2]])
    lone <- nlevels(curve) == 1
    return(cross_table(
      keys[c(!lone, TRUE)], group[at[, 1]], cells[at],
      c(if (lone) paste0(levels(curve), "."), caption, terms_text(terms, sides))
    ))
  }
  rows <- split(seq_along(curve), curve)
  do.call(c, lapply(names(rows)[order(-lengths(rows))], function(name) {
    own <- cells[rows[[name]], , drop = FALSE]
    has <- which(colSums(own != "") > 0)
    columns <- stats::setNames(lapply(has, function(i) own[, i]), term_headings(terms[has], sides))
    some <- if (nrow(own) < nlevels(group)) paste(", in", nrow(own), "of the groups")
    table_block(
      key_columns(take_rows(table, rows[[name]]), by, options), columns,
      caption = c(
        paste0(name, some, "."), caption,
        terms_text(terms[has], sides), signs_text(columns)
      )
    )
  }))
}

# The engine's equations are R code.
equation_words <- function(equation) {
  branches <- "ifelse[(](t < t_join), (.*[)]{3}), (.*)[)]$"
  equation <- gsub("tau([12])", "t\\1", sub(branches, "\\2 if \\1, and then \\3", equation))
  words <- c(
    " * " = " \u00d7 ", "(-" = "(\u2212", " - " = " \u2212 ", pmin = "min", t_join = "join age",
    pi = "\u03c0", plogis = "the logistic function of ", `qnorm(0.95)` = "1.645",
    pnorm = "the normal distribution function of ", `log2(20)` = "4.322"
  )
  for (code in names(words)) equation <- gsub(code, words[[code]], equation, fixed = TRUE)
  equation
}

equations_block <- function(view, sides) {
  equations <- unique(paste0(curve_info(view$model, "label"), ": ", equation_text(view)))
  # Where Schnute's reference ages differ between groups, the methods say what they are.
  general <- sub(", with tau1 = .*", "", equations)
  equations <- unique(ifelse(general %in% general[duplicated(general)], general, equations))
  symbols <- report_family(if (has_ages(view$engine)) "growth" else sides$family)$symbols
  meanings <- list_all(paste(names(symbols), "is", symbols, recycle0 = TRUE))
  c(
    paragraph_block(paste0(
      "In the equation", "s"[length(equations) > 1], " below, ", meanings, ".",
      recycle0 = length(symbols) == 0
    )),
    list_block(equation_words(equations))
  )
}

# The average of a fit's shared terms, if some group has two curves to weigh and the user has not
# listed an average of their own.
own_average <- function(fit, view, options) {
  terms <- report_family(view$engine$family)$averaged
  if (is.null(terms) || !has_rivals(view) || !any(view_weights(view) > 0)) {
    return(NULL)
  }
  interval <- if (options$method == "wald") "wald" else "tail_area"
  # The notes say what the warnings do.
  average <- suppressWarnings(
    suppressMessages(model_average(fit, terms, interval, options$level), "fishcurves_message"),
    classes = "fishcurves_warning"
  )
  is_same <- function(other) {
    identical(by_columns(other), by_columns(average)) &&
      isTRUE(all.equal(other$std.error[other$term %in% terms], average$std.error))
  }
  if (!any(vapply(listed(options, "fishcurves_average"), is_same, NA))) {
    level <- paste0(percent_text(options$level), " ")
    c(
      average_blocks(average, sides_of(fit, options), options, level),
      paragraph_block(covariates_caption(view)[1])
    )
  }
}

average_part <- function(x, options) {
  c(title_block("Model-averaged estimates"), average_blocks(x, sides_of(x, options), options))
}

average_blocks <- function(x, sides, options, level = "") {
  intervals <- c(
    wald = "Wald intervals from the unconditional standard error",
    tail_area = "intervals from the tail areas of the curves' profiles (Fletcher and Turek 2011)"
  )
  used <- intervals[intersect(names(intervals), x$interval)]
  owners <- data.frame(group = group_names(x, by_columns(x)), curve = spell_terms(x$term, sides))
  notes <- noted_findings(owners, plain_language(x$note, options, sides))
  c(
    estimates_table(x, sides, options, curve = FALSE, paste0(
      "Estimates averaged over the curves by their weights, with ", level, "confidence intervals."
    )),
    list_block(merge_findings(notes, owners)),
    methods_block(paste0(
      "Estimates were averaged by weight over the curves in which they are finite ",
      "(Burnham and Anderson 2002)", if (length(used) > 0) ", with ",
      paste(used, collapse = " or "), "."
    ))
  )
}

# A row for each fit and term, or with many groups a column for each of a few terms.
estimates_table <- function(x, sides, options, caption, curve = TRUE) {
  whose <- whose_columns(x, options, curve)
  headings <- term_headings(x$term, sides)
  caption <- c(caption, terms_text(x$term, sides))
  cells <- estimate_cells(x)
  if (length(whose) > curve && length(unique(headings)) <= 3) {
    return(cross_table(whose, in_order(headings), cells, caption))
  }
  table_block(
    c(whose, list(Term = headings)), list(`Estimate (interval)` = cells),
    caption = c(caption, signs_text(cells))
  )
}

bootstrap_part <- function(x, options) {
  sides <- sides_of(x, options)
  table <- parameter_table(x)
  times <- max(x$replicates + x$failed)
  chosen <- if (!is.null(table[["selected"]])) take_rows(table, which(nzchar(table$selected)))
  main <- x[x$term %in% table_terms(table), ]
  c(
    title_block("Bootstrap intervals"), parameter_blocks(table, sides, options),
    if (!is.null(chosen)) {
      cross_table(
        key_columns(chosen, by_columns(chosen), options), in_order(table_curves(chosen)),
        chosen$selected, "The share of the replicates in which each curve was the best."
      )
    },
    if (any(x$failed > 0)) {
      paragraph_block(paste(
        "Up to", with_commas(max(x$failed)), "replicates of a curve could not be fitted, and are",
        "left out of its intervals."
      ))
    },
    result_figure(main, options, "The bootstrap distribution of each estimate."),
    methods_block(paste0(
      "Intervals came from refitting the curves to ", with_commas(times), " bootstrap replicates",
      if (!is.null(chosen)) ", and the choice of curve was repeated in each", "."
    ))
  )
}

# Intervals and steepness. These tables do not say how their intervals were made.
terms_part <- function(x, options) {
  is_steepness <- "steepness" %in% x$term
  c(
    title_block(if (is_steepness) "Steepness" else "Estimates and intervals"),
    estimates_table(x, sides_of(x, options), options, "Estimates, with their intervals."),
    if (is_steepness) {
      methods_block(paste(
        "Steepness was read from each fitted curve, with the unfished stock or its spawning",
        "biomass per recruit taken as known."
      ))
    }
  )
}

# The curve at chosen values of x or, for a growth curve, the age at chosen lengths.
curve_part <- function(x, options) {
  sides <- sides_of(x, options)
  column <- names(x)[match("error", names(x)) + 1]
  if (!is.numeric(x[[column]])) {
    return(data_frame_part(x, options))
  }
  if (has_methods(sides)) sides <- aged_sides(sides)
  inverse <- sides$family == "growth" && column == "length"
  role <- report_family(sides$family)$roles[["x"]]
  given <- if (inverse) sides$y else quantity_of(options, column, role)
  found <- if (inverse) sides$x else sides$y
  cells <- estimate_cells(x)
  whose <- whose_columns(x, options)
  caption <- paste0(
    quantity_heading(found), " on the fitted curve",
    if (!is.null(x[["conf.low"]])) ", with its interval", "."
  )
  at <- stats::setNames(list(plain_numbers(x[[column]])), quantity_heading(given))
  fits <- in_order(do.call(paste, c(unname(whose), sep = ", ")))
  c(
    title_block(paste(found$name, "at", in_sentence(given$name))),
    if (nlevels(fits) <= 3) {
      cross_table(at, fits, cells, caption)
    } else {
      table_block(
        c(whose, at), stats::setNames(list(cells), quantity_heading(found)),
        caption = c(caption, signs_text(cells))
      )
    }
  )
}

profile_part <- function(x, options) {
  c(
    title_block("Likelihood profiles"),
    result_figure(x, options, "How much worse the fit becomes as each term leaves its estimate."),
    methods_block(paste(
      "Each term was profiled, with the other parameters estimated afresh at each of its values",
      "(Venzon and Moolgavkar 1988)."
    ))
  )
}

region_part <- function(x, options) {
  titles <- term_headings(names(x)[match("error", names(x)) + 1:2], sides_of(x, options))
  c(
    title_block("Joint confidence region"),
    result_figure(
      x, options, "The pairs of values that the data allow.",
      x_title = titles[1], y_title = titles[2]
    ),
    methods_block("The region was outlined by profile likelihood (Venzon and Moolgavkar 1988).")
  )
}
