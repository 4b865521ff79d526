# Plots of how well ages are read.

#' @export
autoplot.fishcurves_precision <- function(object, ...) {
  check_no_dots(...)
  measures <- c(agreement = "Agreement", cv = "CV", ape = "APE")
  by_age <- "age" %in% setdiff(names(object), attr(object, "by", exact = TRUE))
  cells <- ageing_plot_data(object, c(if (by_age) "age", "n", names(measures)))
  points <- take_rows(cells, rep(seq_len(nrow(cells)), 3))
  points$measure <- factor(rep(measures, each = nrow(cells)), measures)
  points$percent <- unlist(cells[names(measures)], use.names = FALSE)
  groups <- nlevels(cells$panel)

  ggplot2::ggplot(points, ggplot2::aes(
    .data[[if (by_age) "age" else "panel"]], .data$percent, colour = .data$panel
  )) +
    ggplot2::geom_point(ggplot2::aes(size = .data$n), alpha = 0.8) +
    ggplot2::facet_grid(measure ~ ., scales = "free_y") +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(0.12)) +
    ggplot2::scale_size(
      name = "Fish", range = c(1, 3.5), limits = c(0, NA), breaks = unique(range(cells$n))
    ) +
    scale_fishcurves(groups) +
    list(
      if (by_age) ggplot2::scale_x_continuous(breaks = whole_breaks),
      if (!by_age || groups == 1) ggplot2::guides(colour = "none")
    ) +
    ggplot2::labs(x = if (by_age) "Age (median reading)" else "Group", y = "Percent") +
    theme_fishcurves()
}

#' @export
plot.fishcurves_precision <- function(x, ...) autoplot(x, ...)

#' @export
autoplot.fishcurves_bias <- function(object, ...) {
  check_no_dots(...)
  shown <- ageing_plot_data(object, c("reference", "reading"))
  means <- ageing_plot_data(
    attr(object, "ages", exact = TRUE) %||% object,
    c("reading", "age", "n", "estimate", "conf.low", "conf.high")
  )
  means <- means[paste(means$panel, means$reading) %in% paste(shown$panel, shown$reading), ]
  readings <- unique(means$reading)
  means$reading <- factor(means$reading, readings)
  means[means$n < 3, c("conf.low", "conf.high")] <- NA_real_
  # Readings sit side by side at each age; intervals of a few fish may run off the panel.
  means$position <- means$age +
    0.4 * (as.integer(means$reading) - (length(readings) + 1) / 2) / length(readings)
  limits <- range(means$age, means$estimate) + c(-0.5, 0.5)
  # Above the means, each reading has a line of sample sizes, on end where they would not fit.
  upright <- diff(limits) * max(nchar(means$n)) * min(nlevels(means$panel), 3) <= 45
  line <- diff(limits) * if (upright) 0.06 else 0.1
  means$height <- limits[2] + line * (length(readings) - as.integer(means$reading) + 0.5)

  ggplot2::ggplot(means, ggplot2::aes(.data$position, .data$estimate, colour = .data$reading)) +
    ggplot2::geom_abline(colour = "grey50", linetype = "dashed") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high), na.rm = TRUE
    ) +
    ggplot2::geom_point(size = 1.3) +
    ggplot2::geom_text(
      ggplot2::aes(.data$age, .data$height, label = .data$n),
      size = 2.3, angle = if (upright) 0 else 90, check_overlap = TRUE, show.legend = FALSE
    ) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(breaks = whole_breaks) +
    ggplot2::coord_cartesian(xlim = limits, ylim = limits + c(0, line * length(readings))) +
    scale_fishcurves(length(readings)) +
    ageing_panels(means$panel) +
    ggplot2::labs(
      x = paste("Age by", shown$reference[1]), y = "Mean age by the other reading",
      caption = "Numbers: fish. Dashed line: agreement.\nBars: confidence intervals (3+ fish)."
    ) +
    theme_fishcurves()
}

#' @export
plot.fishcurves_bias <- function(x, ...) autoplot(x, ...)

#' @export
autoplot.fishcurves_marginal_increment <- function(object, ...) {
  check_no_dots(...)
  means <- ageing_plot_data(object, c("month", "n", "estimate", "sd", "conf.low", "conf.high"))
  # The line breaks at a month without fish.
  means$run <- cumsum(c(TRUE, diff(means$month) != 1 | diff(as.integer(means$panel)) != 0))
  joined <- means[means$run %in% means$run[duplicated(means$run)], ]
  test <- test_months(means, as.integer(means$panel))
  caption <- "Bars: confidence intervals. Numbers: fish."
  if (length(test$n) == 1 && !is.na(test$statistic)) {
    caption <- paste0(
      caption, "\nBetween months: F(", test$df, ", ", test$df.residual, ") = ",
      signif(test$statistic, 3), ", ", p_value_text(test$p.value), "."
    )
  }

  ggplot2::ggplot(means, ggplot2::aes(.data$month, .data$estimate)) +
    ggplot2::geom_line(ggplot2::aes(group = .data$run), joined, colour = "grey60") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high),
      colour = palette_fishcurves[1], na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = palette_fishcurves[1]) +
    ggplot2::geom_text(ggplot2::aes(y = Inf, label = .data$n), vjust = 1.6, size = 2.5) +
    ggplot2::scale_x_continuous(breaks = 1:12, labels = substr(month.abb, 1, 1)) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.05, 0.15))) +
    ggplot2::expand_limits(x = c(1, 12), y = 0) +
    ageing_panels(means$panel, dir = "v") +
    ggplot2::labs(x = "Month", y = "Marginal increment ratio", caption = caption) +
    theme_fishcurves()
}

#' @export
plot.fishcurves_marginal_increment <- function(x, ...) autoplot(x, ...)
