# The figures of a report, with their captions.

# The plot of a result, with the titles of its axes and any panels (`strips`) in the user's words.
# A result that has lost what its plot needs still has its table.
result_figure <- function(x, options, caption, x_title = NULL, y_title = NULL, strips = NULL, ...) {
  left_out <- NULL
  plot <- tryCatch(
    withCallingHandlers(autoplot(x, ...), fishcurves_message_panels = function(message) {
      left_out <<- sub("^Drawing (.*)[.]$", "It shows \\1.", condition_text(message, options)[1])
    }),
    fishcurves_error = function(error) {
      paste("A figure is left out.", condition_text(error, options)[1])
    }
  )
  if (is.character(plot)) {
    return(paragraph_block(plot))
  }
  if (!is.null(x_title)) plot <- plot + ggplot2::labs(x = x_title)
  if (!is.null(y_title)) plot <- plot + ggplot2::labs(y = y_title)
  # The key to a plot's marks reads better in the report's caption, where it can be reworded too.
  key <- gsub("\n", " ", sub("([^.])$", "\\1.", plot$labels$caption), fixed = TRUE)
  plot <- relabel_panels(plot + ggplot2::labs(caption = NULL), strips)
  figure_block(plot, c(caption, plain_language(key, options), left_out))
}

# The sentences of a condition's first line.
condition_text <- function(condition, options) {
  text <- gsub("\\s+", " ", cli::ansi_strip(rlang::cnd_header(condition)[1]))
  plain_language(split_sentences(text)[[1]], options)
}

relabel_panels <- function(plot, titles) {
  rename <- function(data) {
    for (name in if (is.data.frame(data)) names(Filter(is.factor, data))) {
      levels(data[[name]]) <- translate(levels(data[[name]]), titles)
    }
    data
  }
  if (length(titles) > 0) {
    plot$data <- rename(plot$data)
    # Layers are environments, and these belong to a plot that the report made.
    for (layer in plot$layers) layer$data <- rename(layer$data)
  }
  plot
}

plot_part <- function(x, options) {
  block <- tryCatch(figure_block(x, NULL), error = function(error) {
    stop_fishcurves(
      c("A ggplot in {.arg fit} cannot be drawn.", i = "Print it to see why, and mend it."),
      "argument"
    )
  })
  c(title_block("Figure"), block)
}

points_text <- function(view) {
  data <- view$engine$data
  rows <- fitted_rows(view)
  c(
    if (any(data[["sd"]][rows] > 0, na.rm = TRUE)) "Bars are one standard deviation.",
    if (length(rows) > most_points) {
      paste("At most", with_commas(most_points), "points are drawn, evenly through each group.")
    }
  )
}

curves_block <- function(x, view, sides, options, caption, ...) {
  titles <- if (has_methods(view$engine)) {
    list(NULL, with_unit("Length", sides$y$unit))
  } else {
    lapply(sides[c("x", "y")], quantity_heading)
  }
  result_figure(x, options, c(caption, points_text(view)), titles[[1]], titles[[2]], ...)
}

terms_block <- function(x, sides, options, caption, ...) {
  terms <- names(report_family(sides$family)$terms)
  strips <- stats::setNames(term_headings(terms, sides), terms)
  result_figure(x, options, caption, strips = strips, ...)
}

fit_figures <- function(fit, view, sides, options) {
  if (any(view$usable)) report_family(view$engine$family)$figures(fit, view, sides, options)
}

# Whether a curve is drawn as a single line. Otherwise the figure's own key names the curve.
has_one_line <- function(engine) !has_covariates(engine) && is_plain(engine)

curve_figures <- function(fit, view, sides, options) {
  draw <- function(x, ...) curves_block(x, view, sides, options, ...)
  best <- fit[is_best(view), ]
  common <- fit[is_leading(view), ]
  groups <- nrow(best)
  # Groups of very different sizes would flatten each other in one panel.
  rows <- fitted_rows(view)
  sizes <- tapply(view$engine$data$y[rows], group_of_rows(view$engine$data)[rows], max)
  alike <- max(sizes) <= 4 * min(sizes)
  band <- if (all(is.na(best$logLik))) "none" else "confidence"
  against <- paste(sides$y$name, "against", in_sentence(sides$x$name))
  c(
    if (groups == 1) {
      named <- paste("The", candidate_text(best, unique(fit$error)), "over the data")
      draw(
        best, paste0(if (has_one_line(view$engine)) named else against, "."),
        interval = band, level = options$level, label_years = !is.null(view$engine$data[["year"]])
      )
    } else if (groups <= few_groups && alike) {
      draw(
        common, paste(against, "in each group."),
        overlay = TRUE, interval = band, level = options$level
      )
    },
    apart_figure(fit, view, alike, draw),
    if (groups > 2) {
      terms_block(
        common, sides, options, "The parameters of each group.",
        type = "parameters", level = options$level
      )
    },
    result_figure(
      best, options, "The residuals of the best curve, which should scatter evenly about zero.",
      quantity_heading(sides$x),
      type = "residuals"
    )
  )
}

# The groups in panels of their own, unless an earlier figure has shown all there is.
apart_figure <- function(fit, view, alike, draw) {
  groups <- sum(is_best(view))
  several <- sum(view$usable) > groups && has_one_line(view$engine)
  if (groups > few_groups) {
    draw(fit[is_best(view), ], "The best curve of each group, over its data.")
  } else if (several || groups > 1 && !alike) {
    draw(fit[view$usable, ], "The fitted curves over the data.")
  }
}

posterior_figures <- function(x, view, level, sides, options) {
  origin <- if (view$posterior$settings$prior_only) "prior" else "posterior"
  c(
    curves_block(
      x, view, sides, options, paste("The", origin, "median curve over the data."),
      level = level
    ),
    if (has_few_groups(view)) {
      terms_block(x, sides, options, "Each parameter, with its prior.", type = "priors")
    } else {
      terms_block(
        x, sides, options, "The parameters of each group.",
        type = "parameters", level = level
      )
    }
  )
}
