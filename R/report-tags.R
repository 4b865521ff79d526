# What a report says of a fit to tags.

tagging_wording <- function() {
  growth <- growth_wording()
  terms <- growth$terms[c("Linf", "K", "t0", "ti", "L0", "phi_prime")]
  terms$K[["unit"]] <- "yearly"
  terms$t0[["unit"]] <- terms$ti[["unit"]] <- "years"
  new_wording(
    "Growth from tag returns", c(x = "length", y = "length"),
    symbols = c(L = "the length at release", t = "the years at liberty"),
    terms = c(terms, list(
      g_alpha = new_term("a year's growth from the shorter reference length", "y", "g-alpha"),
      g_beta = new_term("a year's growth from the longer reference length", "y", "g-beta"),
      sigma = new_term("the error of measurement", "y"),
      nu = new_term("the coefficient of variation of an increment, from passing causes"),
      cv_Linf = new_term("the coefficient of variation of Linf between fish", name = "CV of Linf"),
      age_meanlog = new_term(name = "mean of log age at release"),
      age_sdlog = new_term(name = "SD of log age at release"),
      sigma_aged = new_term(unit = "y", name = "sigma of the aged fish"),
      u = new_term("the strength of the season"),
      w = new_term("the time of year of fastest growth"),
      p = new_term("the share of outliers"),
      m = new_term("the bias of measurement at recapture", "y")
    )),
    sources = growth$sources, averaged = c("Linf", yearly_terms), likelihood = tag_likelihood_text,
    summary = function(fit, view) tag_summary_text(fit), sample = tags_section,
    figures = tag_figures
  )
}

# The two lengths share a unit, and are named by their part unless the user has named them.
name_tag_sides <- function(sides, options) {
  unit <- c(stats::na.omit(c(sides$y$unit, sides$x$unit)), NA)[1]
  Map(sides, c("Length at release", "Length at recapture"), f = function(side, name) {
    if (!side$column %in% setdiff(names(options$labels), "length")) side$name <- name
    replace(side, "unit", unit)
  })
}

spell_tag_points <- function(terms) {
  at <- sub(".*_at_", "", terms)
  paste(ifelse(startsWith(terms, growth_prefix), "A year's growth at length", "Length at age"), at)
}

tag_likelihood_text <- function(view, sides) {
  engine <- view$engine
  asked <- engine$data$tagging
  bounds <- engine$data$bounds
  published <- any(bounds$term == "nu" & bounds$upper == 0)
  parts <- c(
    seasonal = "seasonal growth", outliers = "a share of outliers",
    bias = "a bias of measurement at recapture"
  )[unlist(asked[tag_extras])]
  methods <- c(
    individual = paste0(
      "In the individual method each fish had its own asymptotic length, from a normal ",
      "distribution, and an unknown, lognormal age at release (Laslett and others 2002).",
      if (!published) {
        paste(
          " Each increment also varied in proportion to its mean, which is an addition to the",
          "published method."
        )
      }
    ),
    francis = paste0(
      "In Francis' method the increment was normal, with a spread that grew with its mean",
      if (length(parts) > 0) paste0(", and with ", list_all(parts)), " (Francis 1988)."
    ),
    fabens = "In Fabens' method the increment was normal, with a constant spread (Fabens 1965)."
  )
  c(
    "Each recapture was one observation, including those with no time at liberty or no growth.",
    unname(methods[unique(view$error)]),
    if (asked$aged) "Aged fish joined the same likelihood (Eveson and others 2004).",
    if (asked$unit > 0) {
      paste0(
        "The error of measurement was kept above that of rounding to ",
        amount_text(plain_numbers(asked$unit), sides$y$unit), "."
      )
    }
  )
}

# The summary's opening, for each set of methods in turn.
tag_summary_text <- function(fit) {
  sets <- split(seq_len(nrow(fit)), fit$error != "individual")
  unlist(use.names = FALSE, lapply(sets, function(rows) {
    own <- fit[rows, ]
    text <- winner_text(own, view_fit(own))
    text[1] <- paste0(
      "With ", list_all(error_phrase(unique(own$error))), ", ",
      sub("^(.)", "\\L\\1", text[1], perl = TRUE)
    )
    text
  }))
}

tags_section <- function(view, sides, options) {
  engine <- view$engine
  data <- engine$data
  groups <- unique(view$group)
  used <- fitted_rows(view)
  of <- function(aged) {
    rows <- used[is_aged(engine, used) == aged]
    split(rows, factor(group_of_rows(data)[rows], groups))
  }
  columns <- list(
    Tags = with_commas(lengths(of(FALSE))), range_cells(data$x, of(FALSE)),
    `Years at liberty` = range_cells(data$liberty, of(FALSE))
  )
  names(columns)[2] <- quantity_heading(sides$x)
  if (has_ages(engine)) {
    columns[c("Aged fish", "Age (years)")] <-
      list(with_commas(lengths(of(TRUE))), range_cells(data$x, of(TRUE)))
  }
  sample_section(view, options, columns)
}

tag_figures <- function(fit, view, sides, options) {
  fit <- fit[view$usable, ]
  best <- fit[!duplicated(key_strings(.subset(fit, c(by_columns(fit), "error")))), ]
  c(
    curves_block(
      if (has_few_groups(view)) fit else best, view, sides, options,
      "Each tagged fish from release to recapture, on the best curve."
    ),
    result_figure(
      best, options, "The growth of each fish against its length at release.",
      quantity_heading(sides$x), with_unit("Increment", sides$y$unit), type = "increments"
    ),
    result_figure(
      best, options, "The residuals of the tags, which should scatter evenly about zero.",
      quantity_heading(sides$x), type = "residuals"
    )
  )
}

increments_part <- function(x, options) {
  sides <- sides_of(x, options)
  at <- stats::setNames(
    lapply(.subset(x, match("years", names(x)) - 1:0), report_numbers),
    c(quantity_heading(sides$x), "Years")
  )
  whose <- if (all(x$curve == "mean")) "mean growth of tagged fish" else "typical fish's growth"
  table <- table_block(
    c(whose_columns(x, options), at),
    stats::setNames(list(estimate_cells(x)), with_unit("Increment", sides$y$unit)),
    caption = paste0("The ", whose, if (!is.null(x[["conf.low"]])) ", with its interval", ".")
  )
  c(title_block("Expected growth"), table)
}

# The sides of a joint fit's curve of length at age.
aged_sides <- function(sides) {
  sides$x <- list(column = "age", name = "Age", unit = "years")
  sides$y$name <- "Length"
  replace(sides, "family", "growth")
}
