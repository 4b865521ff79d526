#' Plot the results of ageing
#'
#' Draws readers' precision and bias, marginal increments by month, length against radius,
#' back-calculated lengths, restored rings, an age-length key or an age composition. Numbers of
#' fish are written on the plot where the panels are few enough to hold them.
#'
#' # Size and style
#'
#' Figures are made for a journal's column (85 mm) or page (170 mm), as in
#' `ggplot2::ggsave("figure.pdf", width = 85, height = 75, units = "mm")`. Many panels need more
#' height: allow 20 mm for each row of them. The first 36 groups get panels. Tick labels are thinned
#' to fit, and k, M, B and T in them are thousands, millions, billions and trillions.
#'
#' Up to 8 groups or curves have colours that colour-blind readers can tell apart, and dashes or
#' symbols for printing in grey. More than that run from purple to green: years get a key, and
#' names are written beside their lines where there is room. Long names need the width of a page.
#'
#' Remove the caption with `+ ggplot2::labs(caption = NULL)`. For your own colours, add
#' `ggplot2::scale_discrete_manual(c("colour", "fill"), name = NULL, values = c("red", "blue"))`.
#'
#' @inheritParams autoplot.fishcurves_fit
#' @param object,x A result of [ageing_precision()], [ageing_bias()], [marginal_increment()],
#'   [back_calculate()], [restore_rings()] or [age_length_key()].
#' @return A ggplot.
#' @examples
#' bias <- ageing_bias(sailfish_spines, c("reading_1", "reading_2"))
#' plot(bias, xlab = "First reading (years)", ylab = "Second reading (years)")
#' @name plot_ageing
#' @export
autoplot.fishcurves_precision <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  measures <- c(agreement = "Agreement", cv = "CV", ape = "APE")
  by_age <- "age" %in% setdiff(names(object), attr(object, "by", exact = TRUE))
  cells <- ageing_plot_data(object, c(if (by_age) "age", "n", names(measures)))
  points <- take_rows(cells, rep(seq_len(nrow(cells)), 3))
  points$measure <- factor(rep(measures, each = nrow(cells)), measures)
  points$percent <- unlist(cells[names(measures)], use.names = FALSE)
  if (by_age) points$series <- points$panel
  upright <- nlevels(cells$panel) * (max(nchar(levels(cells$panel))) + 1) > 45
  mapping <- if (by_age) {
    ggplot2::aes(
      .data$age + side_by_side(.data$series, 0.5), .data$percent,
      colour = .data$series, shape = .data$series
    )
  } else {
    ggplot2::aes(.data$panel, .data$percent)
  }

  figure <- ggplot2::ggplot(points, mapping) +
    ggplot2::geom_point(ggplot2::aes(size = .data$n), alpha = 0.8, na.rm = TRUE) +
    ggplot2::facet_grid(ggplot2::vars(.data$measure), scales = "free_y", switch = "y") +
    ggplot2::expand_limits(y = 0) +
    axis_scale("y", 3, expand = ggplot2::expansion(0.12)) +
    ggplot2::scale_size(
      name = "Fish", range = c(1, 3.5) / (1 + is_many(cells$panel)), limits = c(0, NA),
      breaks = unique(range(cells$n))
    ) +
    theme_fishcurves() +
    (if (by_age) c(axis_scale("x", whole = TRUE), series_scales(points$series))) +
    (if (upright && !by_age) upright_names()) +
    ggplot2::labs(
      x = if (by_age) "Age (median reading)" else groups_label(attr(object, "by", exact = TRUE)),
      y = "Percent",
      caption = if (by_age) unnamed_caption(points$series)
    )
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_precision <- function(x, ...) autoplot(x, ...)

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_bias <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  shown <- ageing_plot_data(object, c("reference", "reading"))
  means <- ageing_plot_data(
    attr(object, "ages", exact = TRUE) %||% object,
    c("reading", "age", "n", "estimate", "conf.low", "conf.high")
  )
  means <- means[paste(means$panel, means$reading) %in% paste(shown$panel, shown$reading), ]
  means <- first_panels(means)
  readings <- unique(means$reading)
  means$reading <- factor(means$reading, readings)
  means[means$n < 3, c("conf.low", "conf.high")] <- NA_real_
  # Readings sit side by side at each age; intervals of a few fish may run off the panel.
  means$position <- means$age + side_by_side(means$reading, 0.4)
  limits <- range(means$age, means$estimate) + c(-0.5, 0.5)
  # Above the means, each reading has a line of sample sizes, on end where they would not fit.
  across <- ceiling(sqrt(nlevels(means$panel)))
  upright <- diff(limits) * max(nchar(means$n)) * across <= 45
  counted <- nlevels(means$panel) <= 2 && length(readings) <= 4
  line <- counted * diff(limits) * if (upright) 0.06 else 0.1
  means$height <- limits[2] + line * (length(readings) - as.integer(means$reading) + 0.5)

  mapping <- ggplot2::aes(.data$position, .data$estimate, colour = .data$reading)
  figure <- ggplot2::ggplot(means, mapping) +
    ggplot2::geom_abline(colour = "grey50", linetype = "dashed") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high), linewidth = 0.35, na.rm = TRUE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$reading), size = 1.1 * point_size(nlevels(means$panel))
    ) +
    (if (counted) {
      ggplot2::geom_text(
        ggplot2::aes(.data$age, .data$height, label = .data$n),
        size = 2.1, angle = if (upright) 0 else 90, check_overlap = TRUE, show.legend = FALSE
      )
    }) +
    ggplot2::coord_cartesian(xlim = limits, ylim = limits + c(0, line * length(readings))) +
    series_scales(means$reading) +
    panel_layout(means$panel, whole = c("x", "y")) +
    ggplot2::labs(
      x = paste("Age by", shown$reference[1]),
      y = paste("Mean age by", if (length(readings) == 1) readings else "the other reading"),
      caption = caption_of(
        if (counted) "Numbers: fish", "Dashed line: agreement",
        "Bars: confidence intervals (3+ fish)"
      )
    )
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_bias <- function(x, ...) autoplot(x, ...)

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_marginal_increment <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  means <- first_panels(
    ageing_plot_data(object, c("month", "n", "estimate", "sd", "conf.low", "conf.high"))
  )
  panels <- nlevels(means$panel)
  months <- seq(1, 12, by = c(1, 3, 6)[1 + (panels > 3) + (panels > 9)])
  # The line breaks at a month without fish.
  means$run <- cumsum(c(TRUE, diff(means$month) != 1 | diff(as.integer(means$panel)) != 0))
  joined <- means[means$run %in% means$run[duplicated(means$run)], ]
  test <- test_months(means, as.integer(means$panel))
  caption <- paste0("Bars: confidence intervals.", if (panels <= 3) " Numbers: fish.")
  if (length(test$n) == 1 && !is.na(test$statistic)) {
    caption <- paste0(
      caption, "\nBetween months: F(", test$df, ", ", test$df.residual, ") = ",
      signif(test$statistic, 3), ", ", format_p(test$p.value, TRUE), "."
    )
  }

  figure <- ggplot2::ggplot(means, ggplot2::aes(.data$month, .data$estimate)) +
    ggplot2::geom_line(ggplot2::aes(group = .data$run), joined, colour = "grey60") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high),
      colour = palette_fishcurves[1], na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = palette_fishcurves[1], size = 1.2 * point_size(panels)) +
    (if (panels <= 3) {
      ggplot2::geom_text(ggplot2::aes(y = Inf, label = .data$n), vjust = 1.6, size = 2.3)
    }) +
    ggplot2::scale_x_continuous(
      breaks = months, labels = substr(month.abb[months], 1, if (panels <= 3) 1 else 3)
    ) +
    axis_scale("y", panels, expand = ggplot2::expansion(c(0.05, 0.2))) +
    ggplot2::expand_limits(x = c(1, 12), y = 0) +
    panel_layout(means$panel, own = c("x", "y"), columns = if (panels <= 3) 1) +
    ggplot2::labs(x = "Month", y = "Marginal increment ratio", caption = caption)
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_marginal_increment <- function(x, ...) autoplot(x, ...)
