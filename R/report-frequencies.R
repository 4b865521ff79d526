# What a report says of a fit to length frequencies.

frequency_wording <- function() {
  growth <- growth_wording()
  terms <- growth$terms[c("Linf", "K", "C", "ts", "phi_prime")]
  terms$K[["unit"]] <- "yearly"
  new_wording(
    "Growth from length frequencies", c(x = "date", y = "length"),
    symbols = c(L = "length", t = "the years since birth"),
    terms = c(terms, list(
      anchor = new_term("the time of year at which the curve starts from no length"),
      Z = new_term("the total mortality", "yearly"),
      s0 = new_term("the constant part of a cohort's standard deviation", "y"),
      cv = new_term("the part of a cohort's spread that grows with length"),
      L50 = new_term("the length at which the gear catches half of the fish", "y"),
      SR = new_term("the gear's selection range", "y"),
      gap = new_term("the time from the first brood to the second", "years"),
      share = new_term("the second brood's share of the births"),
      L50_right = new_term(unit = "y", name = "right-hand L50"),
      SR_right = new_term(unit = "y", name = "right-hand SR")
    )),
    sources = growth$sources, likelihood = frequency_likelihood_text,
    summary = frequency_summary_text, sample = samples_section, figures = frequency_figures
  )
}

frequency_likelihood_text <- function(view, sides) {
  asked <- view$engine$data$frequencies
  dispersion <- stats::na.omit(view$engine$frequencies$found$dispersion[view$id])
  c(
    if ("mixture" %in% view$error) {
      paste0(
        "The counts of each date were taken as a multinomial sample from normal cohorts ",
        "(Fournier and ",
        "others 1990), born ", if (asked$two_broods) "twice" else "once", " a year with lognormal ",
        "strengths, dying at a constant rate, and caught with ",
        if (asked$domed) "domed" else "logistic",
        " selection. The likelihood was searched in bands of K."
      )
    },
    if (length(dispersion) > 0) {
      paste0(
        "Its intervals were widened for a dispersion of ",
        paste(unique(report_numbers(range(pmax(dispersion, 1)), 2)), collapse = " to "), "."
      )
    },
    if ("elefan" %in% view$error) {
      paste0(
        "ELEFAN's score (Pauly and David 1981), with a window of ", view$engine$data$tau[1],
        " classes, was searched on a dense, fixed set of points. It gives no intervals."
      )
    }
  )
}

samples_section <- function(view, sides, options) {
  data <- view$engine$data
  cells <- which(data$y > 0)
  rows <- split(cells, factor(group_of_rows(data)[cells], unique(view$group)))
  each <- function(value) vapply(rows, function(own) if (length(own) > 0) value(own) else dash, "")
  columns <- list(
    Fish = each(function(own) with_commas(round(sum(data$y[own])))),
    Samples = each(function(own) with_commas(length(unique(data$x[own])))),
    Dates = each(function(own) paste(unique(date_labels(range(data$x[own]))), collapse = " to ")),
    each(function(own) {
      paste(report_numbers(range(data$size_min[own], data$size_max[own])), collapse = " to ")
    })
  )
  names(columns)[4] <- quantity_heading(sides$y)
  sample_section(view, options, columns, NULL)
}

frequency_figures <- function(fit, view, sides, options) {
  fit <- fit[view$usable, ]
  c(
    curves_block(fit, view, sides, options, "The cohorts through the samples."),
    if (any(fit$error == "mixture")) {
      result_figure(
        fit, options, "The fit to each sample.", quantity_heading(sides$y), type = "fitted"
      )
    }
  )
}

frequency_summary_text <- function(fit, view) {
  doubtful <- view$status == "undetermined"
  whose <- paste0(
    group_names(fit, by_columns(fit)),
    if (length(unique(view$error)) > 1) paste0(" (", translate(view$error, frequency_methods), ")")
  )
  whose <- sub("^ *[(](.*)[)]$", "the \\1 fit", whose)
  c(
    if (!any(view$usable)) "No curve could be fitted to these data. The checks say why." else
      paste0(
        "Growth was followed through the samples by ", list_all(error_phrase(unique(view$error))),
        "."
      ),
    if (any(doubtful)) {
      paste0(
        "The lengths do not determine growth",
        if (!all(doubtful)) paste(" for", list_groups(trimws(whose[doubtful]))),
        ", so ", if (all(doubtful)) "these" else "those",
        " estimates should not be used. The checks say why."
      )
    }
  )
}
