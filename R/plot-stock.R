#' Plot a stock through the years
#'
#' Draws spawning biomass and recruits by year, a bar for each year's recruitment anomaly, or how
#' the curves' weights and fits change with the years that are used (for up to 4 groups).
#'
#' @inheritSection plot_ageing Size and style
#' @inheritParams autoplot.fishcurves_fit
#' @param object,x A result of [stock_series()], [recruitment_anomalies()] or [refit_windows()].
#' @return A ggplot.
#' @examples
#' # A simulated stock
#' set.seed(1)
#' stock <- data.frame(year = 1995:2020, ssb = runif(26, 20, 300))
#' stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 150 + rnorm(26, 0, 0.3))
#' fit <- fit_recruitment(recruits ~ ssb, stock, year = "year")
#' plot(recruitment_anomalies(fit, "residual"), xlab = "Year class")
#' @name plot_stock
#' @export
autoplot.fishcurves_series <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  ageing_plot_data(object, c("ssb", "recruits"))
  keys <- .subset(object, attr(object, "by", exact = TRUE))
  # The last numeric group is taken for time, and the others get colours.
  time <- utils::tail(which(vapply(keys, is.numeric, NA)), 1)
  label <- function(keys) in_order(group_labels(new_table(keys, nrow(object))))
  both <- function(suffix) {
    unlist(lapply(paste0(c("ssb", "recruits"), suffix), function(name) {
      object[[name]] %||% rep(NA_real_, nrow(object))
    }))
  }
  points <- new_table(list(
    x = rep(if (length(time) > 0) keys[[time]] else label(keys), 2),
    series = rep(label(if (length(time) > 0) keys[-time] else list()), 2),
    measure = in_order(rep(c("Spawning biomass", "Recruits"), each = nrow(object))),
    value = both(""), low = both("_low"), high = both("_high")
  ))
  figure <- ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$value, colour = .data$series)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      alpha = 0.5, na.rm = TRUE
    ) +
    (if (length(time) > 0 && nrow(object) > nlevels(points$series)) {
      ggplot2::geom_line(ggplot2::aes(linetype = .data$series), na.rm = TRUE)
    }) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$series), size = point_size(nlevels(points$series)), na.rm = TRUE
    ) +
    (if (length(time) > 0) {
      list(axis_scale("x", whole = TRUE), series_names(points, "x", "value", points$x))
    }) +
    ggplot2::facet_grid(ggplot2::vars(.data$measure), scales = "free_y", switch = "y") +
    axis_scale("y", limits = c(0, NA)) +
    series_scales(points$series) +
    ggplot2::labs(x = if (length(time) > 0) axis_label(names(keys)[time]), y = NULL) +
    theme_fishcurves() +
    (if (length(time) == 0 && sum(nchar(levels(points$x)) + 2) > 45) upright_names())
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_stock
#' @export
plot.fishcurves_series <- function(x, ...) autoplot(x, ...)

#' @rdname plot_stock
#' @export
autoplot.fishcurves_anomalies <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  check_result(object, c("year", "anomaly"))
  object <- object[first_groups(panel_of(object)), ]
  bars <- new_table(list(
    year = object$year, anomaly = object$anomaly, panel = panel_of(object),
    side = factor(object$anomaly < 0, c(FALSE, TRUE))
  ))
  # Stocks share the axis of years unless that would squeeze most of them.
  spans <- tapply(bars$year, bars$panel, function(years) diff(range(years)))
  together <- stats::median(spans) >= diff(range(bars$year)) / 3
  figure <- ggplot2::ggplot(bars, ggplot2::aes(.data$year, .data$anomaly, fill = .data$side)) +
    ggplot2::geom_col(width = 0.8, show.legend = FALSE, na.rm = TRUE) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey30", linewidth = 0.3) +
    blank_panel_reasons(object, bars) +
    ggplot2::scale_fill_manual(values = c("FALSE" = "#0072B2", "TRUE" = "#E69F00")) +
    panel_layout(bars$panel, if (together) "fixed" else "free_x", whole = "x") +
    ggplot2::labs(x = "Year", y = "Recruitment anomaly (SD)")
  finish_figure(figure, xlab, ylab)
}

# Words in each panel that has no bars to show.
blank_panel_reasons <- function(object, bars) {
  blank <- which(!bars$panel %in% bars$panel[which(bars$anomaly != 0)] & !duplicated(bars$panel))
  if (length(blank) == 0) {
    return(NULL)
  }
  fitted <- standardise_by(object[["fitted"]] %||% bars$year, bars$panel)
  reason <- ifelse(tapply(fitted == 0, bars$panel, all) %in% TRUE, 1, 2)
  reason[tapply(is.na(bars$anomaly), bars$panel, all)] <- 3
  crowded <- nlevels(bars$panel) > 1
  reasons <- if (crowded) {
    c("Flat curve", "Exact fit", "No curve")[reason]
  } else {
    c("The curve is flat:\nno effect of the stock", "The fit is exact", "No curve")[reason]
  }
  panel <- bars$panel[blank]
  words <- new_table(list(
    year = tapply(bars$year, bars$panel, function(own) mean(range(own)))[panel], panel = panel,
    reason = reasons[panel]
  ))
  list(
    ggplot2::geom_text(
      ggplot2::aes(.data$year, 0.2, label = .data$reason), words,
      vjust = 0, size = if (crowded) 2 else 2.8, colour = "grey30", inherit.aes = FALSE
    ),
    ggplot2::expand_limits(y = c(-1, 1))
  )
}

#' @rdname plot_stock
#' @export
plot.fishcurves_anomalies <- function(x, ...) autoplot(x, ...)

#' @rdname plot_stock
#' @export
autoplot.fishcurves_windows <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  measures <- c(weight = "Akaike weight", sigma = "Sigma", mean_recruits = "Mean recruits")
  check_result(object, c("years", names(measures)))
  object <- object[first_groups(panel_of(object), 4), ]
  lines <- new_table(list(
    years = rep(object$years, 3),
    value = unlist(.subset(object, names(measures)), use.names = FALSE),
    measure = in_order(rep(unname(measures), each = nrow(object))),
    series = rep(curve_of(object), 3), panel = rep(panel_of(object), 3)
  ))
  groups <- nlevels(lines$panel)
  # Stocks differ in size, so each needs axes of its own.
  if (groups > 1) lines$panel <- in_order(paste0(lines$panel, "\n", lines$measure))
  facets <- if (groups > 1) {
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), nrow = 3, scales = "free")
  } else {
    ggplot2::facet_grid(
      ggplot2::vars(.data$measure), scales = "free_y", switch = "y", labeller = wrapped_titles(8)
    )
  }
  few <- length(unique(lines$years)) * groups <= 25
  figure <- ggplot2::ggplot(lines, ggplot2::aes(.data$years, .data$value, colour = .data$series)) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$series), linewidth = 0.5, na.rm = TRUE) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$series), size = if (few) 1.2 else 0.3, na.rm = TRUE
    ) +
    series_names(lines, "years", "value", lines$years) +
    series_scales(lines$series) +
    panel_layout(factor(seq_len(3 * groups)), whole = "x", titled = FALSE) +
    facets +
    ggplot2::labs(
      x = "Years in the window, back from the last", y = NULL,
      caption = if (anyNA(object$weight)) "No weight is drawn where years are too few for AICc."
    )
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_stock
#' @export
plot.fishcurves_windows <- function(x, ...) autoplot(x, ...)
