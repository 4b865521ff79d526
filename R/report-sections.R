# What a report holds, section by section.

report_sections <- function(x, view, options) {
  engine <- view$engine
  is_posterior <- !is.null(view$posterior)
  fit <- if (is_posterior) new_fit(engine) else x
  fit <- fit[match(unique(view$id), match_candidates(fit, engine)), ]
  # Weights from before rows were picked would not be those that the averages use.
  fit <- rank_models(fit, engine$criterion, engine$count_sigma)
  ranked <- view_fit(fit)
  c(
    data_section(ranked),
    ranking_section(fit, ranked),
    if (is_posterior) {
      c(posterior_sections(x, view, options$level), posterior_figures(x, view, options$level))
    } else {
      c(
        estimates_section(fit, ranked, options), average_section(fit, ranked, options),
        fit_figures(fit, ranked, options$level)
      )
    },
    findings_section(fit, if (is_posterior) posterior_trouble(x)),
    html_section("Methods", html_paragraph(methods_text(ranked, view$posterior, options)))
  )
}

# Stands for a value that does not exist.
dash <- "\u2013"

or_dash <- function(text, values) replace(text, is.na(values), dash)

report_numbers <- function(values) or_dash(format_numbers(values), values)

report_decimals <- function(values, decimals) or_dash(sprintf("%.*f", decimals, values), values)

percent_text <- function(level) paste0(100 * level, "%")

# The columns that say whose row it is: group, curve, and error if the fit has several.
whose_columns <- function(table, engine) {
  c(
    .subset(table, names(engine$keys)), list(Curve = curve_info(table$model, "label")),
    if (length(engine$errors) > 1) list(Error = table$error)
  )
}

interval_columns <- function(table, level, names = c("Estimate", "SE")) {
  columns <- .subset(table, c("estimate", "std.error", "conf.low", "conf.high"))
  names(columns) <- c(names, paste(c("Lower", "Upper"), percent_text(level)))
  lapply(columns, report_numbers)
}

# The rows of the data behind the view's fits.
fitted_rows <- function(view) {
  data <- view$engine$data
  used <- rows_used(data) & group_of_rows(data) %in% view$group
  for (group in which(lengths(view$engine$left_out) > 0)) {
    used[group_of_rows(data) %in% group & data$x %in% view$engine$left_out[[group]]] <- FALSE
  }
  which(used)
}

data_section <- function(view) {
  engine <- view$engine
  data <- engine$data
  groups <- unique(view$group)
  used <- fitted_rows(view)
  rows <- split(used, factor(group_of_rows(data)[used], groups))
  span <- function(values) {
    ends <- function(own) paste(plain_numbers(range(values[own])), collapse = " to ")
    vapply(rows, function(own) if (length(own) == 0) dash else ends(own), "")
  }
  numbers <- list(Rows = with_commas(lengths(rows)))
  if (!is.null(data[["n"]])) {
    numbers$Fish <- with_commas(vapply(rows, function(own) sum(data[["n"]][own]), 0))
  }
  ranges <- lapply(data[c("x", "y", if (!is.null(data[["year"]])) "year")], span)
  names(ranges) <- c(engine$sides$x$label, engine$sides$y$label, engine$year_name)
  html_section(
    "Data", html_paragraph(rows_text(view)),
    html_table(lapply(engine$keys, `[`, groups), c(numbers, ranges))
  )
}

ranking_section <- function(fit, view) {
  engine <- view$engine
  numbers <- list(
    with_commas(fit$n), fit$k, report_decimals(fit$logLik, 2L),
    report_decimals(fit[[engine$criterion]], 2L), report_decimals(fit$delta, 2L),
    report_decimals(fit$weight, 3L)
  )
  names(numbers) <- c("n", "k", "logLik", engine$criterion, "Delta", "Weight")
  notes <- unique(fit$note[nzchar(fit$note)])
  names <- candidate_names(engine, view$id)
  whose <- vapply(notes, function(note) list_some(names[fit$note == note]), "")
  html_section(
    "Akaike table",
    html_paragraph(
      "The maximum likelihood fits, best first. k counts parameters, Delta is the distance from",
      "the best fit to the same data, and Weight is the share of the evidence.",
      if (length(view$id) < sum(engine$candidates$group %in% view$group)) {
        "Other candidates were fitted to the same data, and these weights leave them out."
      }
    ),
    html_table(whose_columns(fit, engine), numbers, list(Status = fit$status)),
    html_list(paste0(whose, ": ", notes, recycle0 = TRUE))
  )
}

equations_list <- function(view) {
  equations <- unique(paste0(curve_info(view$model, "label"), ": ", equation_text(view)))
  # Where Schnute's reference ages differ between groups, the methods say what they are.
  general <- sub(", with tau1 = .*", "", equations)
  varies <- general %in% general[duplicated(general)]
  html_list(unique(ifelse(varies, general, equations)))
}

estimates_section <- function(fit, view, options) {
  if (!any(view$usable)) {
    return(html_section("Estimates", html_paragraph("No curve was fitted, so there are none.")))
  }
  fit <- fit[view$usable, ]
  view <- view_fit(fit)
  own <- tidy(fit)
  terms <- confint(fit, c(unique(own$term), "sigma"), options$level, options$method)
  key <- function(table) paste(match_candidates(table, view$engine), table$term)
  position <- match(match_candidates(terms, view$engine), view$id)
  terms <- take_rows(terms, order(position, match(key(terms), key(own))))
  type <- own$type[match(key(terms), key(own))]
  type[is.na(type)] <- if (sigma_is_free(view$engine)) "parameter" else "fixed"
  html_section(
    "Estimates",
    equations_list(view),
    html_table(
      c(whose_columns(terms, view$engine), list(Term = terms$term)),
      interval_columns(terms, options$level), list(Type = type)
    ),
    html_paragraph(
      "A dash marks a value that does not exist, as for a term that is fixed or at a limit.",
      "Inf marks a value or a limit that the data do not bound."
    ),
    isometry_table(fit, view$engine)
  )
}

isometry_table <- function(fit, engine) {
  tested <- all(c("b", "b_se", "statistic", "p.value") %in% names(fit))
  if (engine$family != "length_weight" || !tested || all(is.na(fit$statistic))) {
    return(NULL)
  }
  numbers <- list(
    b = report_numbers(fit$b),
    `Isometric b` = report_numbers(fit$b - fit$statistic * fit$b_se),
    t = report_decimals(fit$statistic, 2L),
    p = replace(report_decimals(fit$p.value, 3L), which(fit$p.value < 0.001), "< 0.001")
  )
  if (!is.null(fit[["r.squared"]])) numbers$`R-squared` <- report_decimals(fit$r.squared, 3L)
  c(
    html_paragraph("Two-sided t-test of the exponent b against that of isometric growth:"),
    html_table(whose_columns(fit, engine), numbers)
  )
}

# Terms that mean the same in every curve of a family.
shared_terms <- list(growth = c("Linf", "L0"), recruitment = "Rmax", length_weight = "b")

# Nothing is averaged unless some group has two curves with weight to give.
averaged_terms <- function(view) {
  if (!anyDuplicated(view$group[view$usable]) || !any(view_weights(view) > 0)) {
    return(character())
  }
  shared_terms[[view$engine$family]]
}

average_section <- function(fit, view, options) {
  heading <- "Model-averaged estimates"
  terms <- averaged_terms(view)
  if (length(terms) == 0) {
    return(html_section(heading, html_paragraph(
      "There are none: no group has several ranked curves with a term to average."
    )))
  }
  # The notes say what the warning does.
  average <- suppressWarnings(
    model_average(fit, terms, if (options$method == "wald") "wald" else "tail_area", options$level),
    classes = "fishcurves_warning_asymptote"
  )
  whose <- if (length(view$engine$keys) > 0) paste0(panel_of(average), ", ")
  cautions <- paste0(whose, average$term, ": ", average$note)[nzchar(average$note)]
  html_section(
    heading,
    html_table(
      c(.subset(average, names(view$engine$keys)), list(Term = average$term)),
      c(
        interval_columns(average, options$level),
        list(`Weight share` = report_decimals(average$weight_share, 3L))
      )
    ),
    html_paragraph("Weight share is held by the curves in which the term is finite."),
    html_list(cautions)
  )
}

posterior_sections <- function(x, view, level) {
  engine <- view$engine
  position <- match(match_candidates(x, engine), view$id)
  draws <- Map(function(at, term) view$draws[[at]][, term], position, x$term)
  described <- describe_terms(view, position, x$term, draws, level)
  numbers <- c(
    interval_columns(described, level, c("Median", "SD")),
    list(
      `R-hat` = report_decimals(x$rhat, 3L),
      ESS = report_decimals(pmin(x$ess_bulk, x$ess_tail), 0L)
    )
  )
  priors <- prior_summary(x)
  prior_only <- view$posterior$settings$prior_only
  c(
    html_section(
      if (prior_only) "Estimates from the priors alone" else "Posterior estimates",
      equations_list(view),
      html_table(c(whose_columns(x, engine), list(Term = x$term)), numbers),
      html_paragraph("ESS is the lesser of the bulk and the tail effective sample size.")
    ),
    html_section("Priors", html_table(
      c(whose_columns(priors, engine), list(Term = priors$term, Prior = priors$prior)),
      list(From = plain_numbers(priors$lower), To = plain_numbers(priors$upper)),
      list(Source = ifelse(priors$default, "default", "user"))
    ))
  )
}

findings_section <- function(fit, trouble) {
  found <- check_fit(fit)
  advice <- paste(found$finding, found$next_step)
  titles <- if (nrow(found) > 0) fit_titles(found)
  items <- vapply(unique(advice), FUN.VALUE = "", function(text) {
    paste0(paste(titles[advice == text], collapse = "; "), ". ", text)
  })
  sampling <- vapply(trouble, function(one) paste(one$finding, one$next_step), "")
  html_section(
    "Checks",
    html_list(c(sampling, items)) %||% html_paragraph("The checks found nothing to report.")
  )
}
