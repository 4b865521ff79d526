#' Plot a stock through the years
#'
#' @param object,x A result of [stock_series()], [recruitment_anomalies()] or [refit_windows()].
#' @param ... Must be empty.
#' @return A ggplot.
#' @name plot_stock
#' @export
autoplot.fishcurves_series <- function(object, ...) {
  check_no_dots(...)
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
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$value, colour = .data$series)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      alpha = 0.5, na.rm = TRUE
    ) +
    (if (length(time) > 0 && nrow(object) > nlevels(points$series)) {
      list(ggplot2::geom_line(na.rm = TRUE), ggplot2::scale_x_continuous(breaks = whole_breaks))
    }) +
    ggplot2::geom_point(size = 1.2, na.rm = TRUE) +
    ggplot2::facet_grid(ggplot2::vars(.data$measure), scales = "free_y", switch = "y") +
    ggplot2::scale_y_continuous(labels = comma_breaks, limits = c(0, NA)) +
    scale_fishcurves(nlevels(points$series)) +
    ggplot2::labs(x = if (length(time) > 0) axis_label(names(keys)[time]), y = NULL) +
    theme_fishcurves() +
    ggplot2::theme(strip.placement = "outside") +
    hide_lone_legend(points$series)
}

#' @rdname plot_stock
#' @export
plot.fishcurves_series <- function(x, ...) autoplot(x, ...)

#' @rdname plot_stock
#' @export
autoplot.fishcurves_anomalies <- function(object, ...) {
  check_no_dots(...)
  check_result(object, c("year", "anomaly"))
  bars <- new_table(list(
    year = object$year, anomaly = object$anomaly, panel = panel_of(object),
    side = factor(object$anomaly < 0, c(FALSE, TRUE))
  ))
  ggplot2::ggplot(bars, ggplot2::aes(.data$year, .data$anomaly, fill = .data$side)) +
    ggplot2::geom_col(width = 0.8, show.legend = FALSE, na.rm = TRUE) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey30", linewidth = 0.3) +
    blank_panel_reasons(object, bars) +
    facet_panels(bars$panel, "free_x") +
    scale_fishcurves(2) +
    ggplot2::labs(x = "Year", y = "Recruitment anomaly (SD)") +
    theme_fishcurves()
}

# Words in each panel that has no bars to show.
blank_panel_reasons <- function(object, bars) {
  blank <- which(!bars$panel %in% bars$panel[which(bars$anomaly != 0)] & !duplicated(bars$panel))
  if (length(blank) == 0) {
    return(NULL)
  }
  fitted <- standardise_by(object[["fitted"]] %||% bars$year, bars$panel)
  flat <- tapply(fitted == 0, bars$panel, all) %in% TRUE
  reasons <- ifelse(flat, "The curve is flat:\nno effect of the stock", "The fit is exact")
  reasons[tapply(is.na(bars$anomaly), bars$panel, all)] <- "No curve was fitted"
  panel <- bars$panel[blank]
  words <- new_table(list(
    year = tapply(bars$year, bars$panel, function(own) mean(range(own)))[panel], panel = panel,
    reason = reasons[panel]
  ))
  list(
    ggplot2::geom_text(
      ggplot2::aes(.data$year, 0.2, label = .data$reason), words,
      vjust = 0, size = 2.8, colour = "grey30", inherit.aes = FALSE
    ),
    ggplot2::expand_limits(y = c(-1, 1))
  )
}

#' @rdname plot_stock
#' @export
plot.fishcurves_anomalies <- function(x, ...) autoplot(x, ...)

#' @rdname plot_stock
#' @export
autoplot.fishcurves_windows <- function(object, ...) {
  check_no_dots(...)
  measures <- c(weight = "Akaike weight", sigma = "Sigma", mean_recruits = "Mean recruits")
  check_result(object, c("years", names(measures)))
  lines <- new_table(list(
    years = rep(object$years, 3),
    value = unlist(.subset(object, names(measures)), use.names = FALSE),
    measure = in_order(rep(unname(measures), each = nrow(object))),
    curve = rep(curve_of(object), 3), panel = rep(panel_of(object), 3)
  ))
  facets <- if (nlevels(lines$panel) > 1) {
    ggplot2::facet_wrap(ggplot2::vars(.data$measure, .data$panel), nrow = 3, scales = "free")
  } else {
    ggplot2::facet_grid(ggplot2::vars(.data$measure), scales = "free_y", switch = "y")
  }
  ggplot2::ggplot(lines, ggplot2::aes(.data$years, .data$value, colour = .data$curve)) +
    ggplot2::geom_line(linewidth = 0.5, na.rm = TRUE) +
    ggplot2::geom_point(size = 1.2, na.rm = TRUE) +
    ggplot2::scale_x_continuous(breaks = function(ends) unique(round(pretty(ends)))) +
    facets +
    series_style(lines$curve) +
    ggplot2::labs(
      x = "Years in the window, back from the last", y = NULL,
      caption = if (anyNA(object$weight)) "No weight is drawn where years are too few for AICc"
    ) +
    ggplot2::theme(strip.placement = "outside")
}

#' @rdname plot_stock
#' @export
plot.fishcurves_windows <- function(x, ...) autoplot(x, ...)
