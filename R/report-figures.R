# The figures of a report, with their captions.

# In inches: panels wrap into a square grid, on a page of fixed width.
figure_height <- function(panels) min(8, 2.8 + 1.4 * round(sqrt(panels)))

# The plots would say in a message that they leave groups out; the report says it in the caption.
report_figure <- function(plot, caption, view, panels = length(unique(view$group))) {
  plot <- suppressMessages(plot, classes = "fishcurves_message_panels")
  groups <- length(unique(view$group))
  if (groups > most_panels) {
    caption <- paste(caption, "The first", most_panels, "of", groups, "groups are shown.")
  }
  html_figure(plot, caption, figure_height(min(panels, most_panels)))
}

points_text <- function(view) {
  data <- view$engine$data
  rows <- fitted_rows(view)
  c(
    if (any(data[["sd"]][rows] > 0, na.rm = TRUE)) "Bars are one standard deviation.",
    if (length(rows) > most_points) {
      paste("At most", with_commas(most_points), "points are drawn, taken evenly through the rows.")
    }
  )
}

fit_figures <- function(fit, view, level) {
  if (!any(view$usable)) {
    return(NULL)
  }
  fit <- fit[view$usable, ]
  view <- view_fit(fit)
  several <- anyDuplicated(view$group) > 0
  banded <- any(!is.na(view$logLik) & view_weights(view) > 0)
  band <- paste("with its pointwise", percent_text(level), "profile-likelihood band.")
  caption <- function(...) paste(c(..., points_text(view)), collapse = " ")
  html_section(
    "Figures",
    if (several || !banded) {
      report_figure(autoplot(fit), caption("The fitted curves over the data."), view)
    },
    if (banded) {
      report_figure(
        autoplot(fit, interval = "confidence", level = level, average = several),
        caption(if (several) "The model-averaged curve," else "The fitted curve,", band), view
      )
    },
    report_figure(
      autoplot(best_model(fit), type = "residuals") + residual_panels(view),
      "Residuals of the best curve.", view
    )
  )
}

# One panel per group, whichever curve is its best.
residual_panels <- function(view) {
  if (length(unique(view$group)) > 1) {
    ggplot2::facet_wrap(ggplot2::vars(.data$panel, .data$curve), scales = "free_x")
  }
}

posterior_figures <- function(x, view, level) {
  origin <- if (view$posterior$settings$prior_only) "prior" else "posterior"
  curves <- c(paste("The", origin, "median curve over the data."), points_text(view))
  priors <- sampled_priors(view)
  html_section(
    "Figures",
    report_figure(autoplot(x, level = level), paste(curves, collapse = " "), view),
    report_figure(
      autoplot(x, type = "priors"), "The draws of each parameter, under its prior.", view,
      panels = nrow(priors)
    ),
    if (length(view$id) == 1) {
      report_figure(autoplot(x, type = "traces"), "The chains, after warm-up.", view, nrow(priors))
    }
  )
}
