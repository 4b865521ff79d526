# Plots of age-length keys and age compositions.

#' @export
autoplot.fishcurves_key <- function(object, ...) {
  check_no_dots(...)
  cells <- ageing_plot_data(object, c("lower", "upper", "age", "n", "proportion"))
  half <- min(diff(sort(unique(cells$age))), 1) / 2
  legible <- diff(range(cells$age)) <= 40 * half &&
    diff(range(cells$lower)) <= 35 * (cells$upper[1] - cells$lower[1])

  ggplot2::ggplot(cells, ggplot2::aes(.data$age, (.data$lower + .data$upper) / 2)) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$age - half, xmax = .data$age + half, ymin = .data$lower, ymax = .data$upper,
      fill = .data$proportion
    )) +
    list(if (legible) ggplot2::geom_text(ggplot2::aes(label = round(.data$n, 1)), size = 2.3)) +
    ggplot2::scale_fill_gradient(
      name = "Share of length class", low = "#E6F1F8", high = "#3D9BD4", limits = c(0, 1),
      breaks = c(0, 0.5, 1)
    ) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ageing_panels(cells$panel) +
    ggplot2::labs(x = "Age", y = "Length") +
    theme_fishcurves()
}

#' @export
plot.fishcurves_key <- function(x, ...) autoplot(x, ...)

#' @export
autoplot.fishcurves_age_composition <- function(object, ...) {
  check_no_dots(...)
  ages <- ageing_plot_data(object, c("age", "proportion", "proportion_se"))
  ggplot2::ggplot(ages, ggplot2::aes(.data$age, .data$proportion)) +
    ggplot2::geom_col(fill = palette_fishcurves[6]) +
    ggplot2::geom_linerange(ggplot2::aes(
      ymin = pmax(.data$proportion - .data$proportion_se, 0),
      ymax = pmin(.data$proportion + .data$proportion_se, 1)
    ), na.rm = TRUE) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ageing_panels(ages$panel) +
    ggplot2::labs(x = "Age", y = "Proportion of fish", caption = "Lines: one standard error.") +
    theme_fishcurves()
}

#' @export
plot.fishcurves_age_composition <- function(x, ...) autoplot(x, ...)
