#' Plot profiles, regions and bootstrap distributions
#'
#' A profile is drawn as its deviance, with the cut-off dashed: the interval is where the curve is
#' below it. A region has no outline where it is open. Colours stand for curves if there are
#' several, and otherwise for groups.
#'
#' @param object,x A result of [profile()][profile.fishcurves_fit], [confidence_region()] or
#'   [bootstrap_fit()].
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' sexes <- croaker[croaker$group != "all", ]
#' fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", models = "von_bertalanffy")
#' plot(profile(fit, c("Linf", "K")))
#' plot(confidence_region(fit))
#' @name plot_uncertainty
#' @export
autoplot.fishcurves_profile <- function(object, ...) {
  check_no_dots(...)
  check_result(object, c("term", "value", "deviance", "cutoff"))
  lines <- with_series(object, .subset(object, c("value", "deviance", "cutoff")))
  lines$panel <- in_order(paste0(lines$panel, object$term))
  cutoffs <- lines[!duplicated(paste(lines$panel, lines$series)), ]
  beyond <- setdiff(lines$panel, lines$panel[lines$deviance < 2 * max(lines$cutoff)])
  ggplot2::ggplot(lines, ggplot2::aes(.data$value, .data$deviance, colour = .data$series)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$cutoff, colour = .data$series), cutoffs,
      linetype = "dashed", linewidth = 0.3, show.legend = FALSE
    ) +
    ggplot2::geom_line(linewidth = 0.7) +
    ggplot2::coord_cartesian(ylim = c(0, 2 * max(lines$cutoff))) +
    term_panels(lines$series, "free_x") +
    ggplot2::labs(x = "Value", y = "Deviance", caption = caption_of(
      "Dashed: the cut-off of the interval",
      blank_reason(beyond, "no finite value fits the data, so the profile is above the panel")
    ))
}

#' @rdname plot_uncertainty
#' @export
autoplot.fishcurves_region <- function(object, ...) {
  check_no_dots(...)
  check_result(object, "open")
  terms <- names(object)[match("error", names(object)) + 1:2]
  as_points <- function(table) list(x = table[[terms[1]]], y = table[[terms[2]]])
  outline <- with_series(object, as_points(object))
  # A stretch between two open points only marks where the drawing stops.
  outline$stretch <- paste(
    outline$series, cumsum(object$open & c(FALSE, object$open[-nrow(object)]))
  )
  estimates <- attr(object, "estimates")
  labels <- c(by_columns(object), "model", "error")
  own <- match(key_strings(estimates[labels]), key_strings(object[labels]))
  centres <- new_table(
    c(as_points(estimates), take_rows(outline[c("series", "panel")], own)), length(own)
  )
  ggplot2::ggplot(outline, ggplot2::aes(.data$x, .data$y, colour = .data$series)) +
    ggplot2::geom_polygon(ggplot2::aes(fill = .data$series), alpha = 0.18, colour = NA) +
    ggplot2::geom_path(ggplot2::aes(group = .data$stretch), linewidth = 0.6) +
    (if (length(own) > 0) {
      ggplot2::geom_point(
        data = centres[!is.na(own) & is.finite(centres$x + centres$y), ], size = 1.6
      )
    }) +
    facet_panels(outline$panel) +
    series_style(outline$series) +
    ggplot2::labs(
      x = terms[1], y = terms[2],
      caption = if (any(object$open)) "The region goes on where it has no outline"
    )
}

#' @rdname plot_uncertainty
#' @export
autoplot.fishcurves_bootstrap <- function(object, ...) {
  check_no_dots(...)
  replicates <- bootstrap_replicates(object)
  marks <- with_series(object, .subset(object, c("conf.low", "conf.high")))
  marks$panel <- in_order(paste0(marks$panel, object$term))
  each <- split(replicates$value, rep(seq_len(nrow(object)), each = max(replicates$replicate)))
  outlines <- density_table(each, marks[c("series", "panel")])
  endless <- vapply(each, function(values) any(is.infinite(values)), NA)
  limits <- new_table(list(
    x = c(marks$conf.low, marks$conf.high),
    series = rep(marks$series, 2),
    panel = rep(marks$panel, 2)
  ))
  ggplot2::ggplot(outlines, ggplot2::aes(.data$x, .data$density, colour = .data$series)) +
    density_layer() +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$x, colour = .data$series),
      limits[is.finite(limits$x) & limits$panel %in% outlines$panel, ],
      linetype = "dashed", linewidth = 0.3, show.legend = FALSE
    ) +
    term_panels(marks$series) +
    no_density_axis() +
    ggplot2::labs(x = "Value", y = "Density of replicates", caption = caption_of(
      "Dashed: the limits of the interval",
      blank_reason(marks$panel[endless], "infinite replicates are not drawn"),
      blank_reason(setdiff(marks$panel[!endless], outlines$panel), "does not vary")
    ))
}

#' @rdname plot_uncertainty
#' @export
plot.fishcurves_profile <- function(x, ...) autoplot(x, ...)

#' @rdname plot_uncertainty
#' @export
plot.fishcurves_region <- function(x, ...) autoplot(x, ...)

#' @rdname plot_uncertainty
#' @export
plot.fishcurves_bootstrap <- function(x, ...) autoplot(x, ...)

check_result <- function(table, columns) {
  absent <- setdiff(c("model", "error", columns), names(table))
  if (length(absent) > 0 || nrow(table) == 0) {
    stop_fishcurves(
      "There is nothing to draw: the table needs rows, and the columns {.field {columns}}.",
      "argument"
    )
  }
}

# `columns`, with each row's colour (`series`) and, if colour is not enough, its group (`panel`).
with_series <- function(table, columns) {
  series <- series_of(table)
  group <- panel_of(table)
  apart <- nlevels(group) > 1 && nlevels(curve_of(table)) > 1
  panel <- in_order(if (apart) paste0(group, " ") else rep("", nrow(table)))
  new_table(c(columns, list(series = series, panel = panel)))
}

series_style <- function(series) {
  list(scale_fishcurves(nlevels(series)), theme_fishcurves(), hide_lone_legend(series))
}

term_panels <- function(series, scales = "free") {
  c(
    ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = scales),
    ggplot2::scale_x_continuous(n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)),
    series_style(series)
  )
}

# The density of each vector of `values` that varies, over its bulk, beside its row of `labels`.
density_table <- function(values, labels) {
  parts <- lapply(seq_along(values), function(i) {
    finite <- values[[i]][is.finite(values[[i]])]
    if (length(finite) < 2 || !isTRUE(stats::IQR(finite) > 1e-10 * abs(stats::median(finite)))) {
      return(NULL)
    }
    fences <- stats::median(finite) + c(-6, 6) * stats::IQR(finite)
    bulk <- finite[finite >= fences[1] & finite <= fences[2]]
    smooth <- stats::density(bulk, adjust = 1.3, n = 128, from = min(bulk), to = max(bulk))
    c(list(x = smooth$x, density = smooth$y), take_rows(labels, rep(i, 128)))
  })
  parts <- Filter(Negate(is.null), parts)
  if (length(parts) == 0) stop_fishcurves("There is nothing to draw: no term varies.", "fit")
  stack_tables(parts)
}

density_layer <- function() {
  ggplot2::geom_area(
    ggplot2::aes(fill = .data$series), position = "identity", alpha = 0.2, linewidth = 0.6
  )
}

no_density_axis <- function() {
  ggplot2::theme(axis.text.y = ggplot2::element_blank(), axis.ticks.y = ggplot2::element_blank())
}
