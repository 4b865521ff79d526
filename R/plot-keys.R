# Plots of age-length keys and age compositions.

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_key <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  cells <- first_panels(ageing_plot_data(object, c("lower", "upper", "age", "n", "proportion")))
  half <- min(diff(sort(unique(cells$age))), 1) / 2
  # Counts are written in the cells where each has about 3 by 2 mm of a journal's column.
  across <- ceiling(sqrt(nlevels(cells$panel)))
  digits <- max(nchar(round(cells$n, 1)), 2)
  legible <- (diff(range(cells$age)) / (2 * half) + 1) * across * digits <= 52 &&
    diff(range(cells$lower)) * ceiling(nlevels(cells$panel) / across) <=
      28 * (cells$upper[1] - cells$lower[1])

  figure <- ggplot2::ggplot(cells, ggplot2::aes(.data$age, (.data$lower + .data$upper) / 2)) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$age - half, xmax = .data$age + half, ymin = .data$lower, ymax = .data$upper,
      fill = .data$proportion
    )) +
    list(if (legible) ggplot2::geom_text(ggplot2::aes(label = round(.data$n, 1)), size = 2.1)) +
    ggplot2::scale_fill_gradient(
      name = "Share of length class", low = "#E6F1F8", high = "#3D9BD4", limits = c(0, 1),
      breaks = c(0, 0.5, 1), guide = ggplot2::guide_colourbar(title.vjust = 1)
    ) +
    panel_layout(cells$panel, whole = "x") +
    ggplot2::labs(x = "Age", y = "Length")
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_key <- function(x, ...) autoplot(x, ...)

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_age_composition <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  ages <- first_panels(ageing_plot_data(object, c("age", "proportion", "proportion_se")))
  figure <- ggplot2::ggplot(ages, ggplot2::aes(.data$age, .data$proportion)) +
    ggplot2::geom_col(fill = palette_fishcurves[6]) +
    ggplot2::geom_linerange(ggplot2::aes(
      ymin = pmax(.data$proportion - .data$proportion_se, 0),
      ymax = pmin(.data$proportion + .data$proportion_se, 1)
    ), linewidth = 0.35, na.rm = TRUE) +
    panel_layout(ages$panel, whole = "x") +
    ggplot2::labs(x = "Age", y = "Proportion of fish", caption = "Lines: one standard error.")
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_age_composition <- function(x, ...) autoplot(x, ...)
