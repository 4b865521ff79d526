#' Plot profiles, regions and bootstrap distributions
#'
#' A profile is drawn as its deviance, with a level line at the cut-off: the interval is where the
#' curve is below it. A region has no outline where it is open. Colours stand for curves or for
#' groups, whichever are more, and the others get panels. Past 5 groups, each one's profile or
#' replicates have a row of their own.
#'
#' @inheritSection plot_ageing Size and style
#' @inheritParams autoplot.fishcurves_fit
#' @param object,x A result of [profile()][profile.fishcurves_fit], [confidence_region()] or
#'   [bootstrap_fit()].
#' @param type `"replicates"` for their distributions, or `"parameters"` for each group's estimates
#'   and intervals, which is clearer for many groups.
#' @param parm The terms to draw.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return A ggplot.
#' @examples
#' sexes <- croaker[croaker$group != "all", ]
#' fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", models = "von_bertalanffy")
#' plot(profile(fit, c("Linf", "K")))
#' plot(confidence_region(fit))
#' @name plot_uncertainty
#' @export
autoplot.fishcurves_profile <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  check_result(object, c("term", "value", "deviance", "cutoff"))
  lines <- with_series(object, .subset(object, c("value", "deviance", "cutoff")), object$term)
  beyond <- setdiff(lines$panel, lines$panel[lines$deviance < 2 * max(lines$cutoff)])
  blank <- blank_reason(beyond, "no finite value fits the data, so no profile is drawn")
  rows <- needs_rows(lines$series) && any(lines$deviance < lines$cutoff, na.rm = TRUE)
  draw <- if (rows) profile_rows else profile_lines
  finish_figure(draw(lines, blank), xlab, ylab)
}

profile_rows <- function(lines, caption) {
  lines <- lines[is.finite(lines$value + lines$deviance), ]
  shapes <- lapply(split(lines, ~ series + panel, drop = TRUE), function(own) {
    own <- own[order(own$value), ]
    height <- 1 - own$deviance / own$cutoff
    # The shape meets its base where the profile crosses the cut-off.
    at <- which(diff(height > 0) != 0)
    limits <- own$value[at] - height[at] * diff(own$value)[at] / diff(height)[at]
    x <- c(own$value[height > 0], limits)
    c(
      list(x = x, height = c(height[height > 0], 0 * limits)),
      take_rows(own[c("series", "panel")], rep(1, length(x)))
    )
  })
  rows_figure(stack_tables(unname(shapes)), c(
    "Shaded: the interval, tallest where the fit is best", "A blunt end is not a limit", caption
  ))
}

profile_lines <- function(lines, caption) {
  cutoffs <- lines[!duplicated(paste(lines$panel, lines$series)), ]
  ggplot2::ggplot(lines, ggplot2::aes(.data$value, .data$deviance, colour = .data$series)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$cutoff, colour = .data$series), cutoffs,
      linewidth = 0.2, show.legend = FALSE
    ) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$series), linewidth = line_width(lines)) +
    ggplot2::coord_cartesian(ylim = c(0, 2 * max(lines$cutoff))) +
    series_scales(lines$series) +
    panel_layout(lines$panel, "free_x", titled = TRUE) +
    ggplot2::labs(
      x = "Value", y = "Deviance",
      caption = caption_of("Level line: the cut-off of the interval", caption)
    )
}

#' @rdname plot_uncertainty
#' @export
autoplot.fishcurves_region <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  check_result(object, "open")
  terms <- names(object)[match("error", names(object)) + 1:2]
  as_points <- function(table) list(x = table[[terms[1]]], y = table[[terms[2]]])
  outline <- with_series(object, as_points(object))
  # A stretch between two open points only marks where the drawing stops.
  outline$stretch <- paste(
    outline$series, outline$panel, cumsum(object$open & c(FALSE, object$open[-nrow(object)]))
  )
  estimates <- attr(object, "estimates")
  labels <- c(by_columns(object), "model", "error")
  own <- match(key_strings(estimates[labels]), key_strings(object[labels]))
  centres <- new_table(
    c(as_points(estimates), take_rows(outline[c("series", "panel")], own)), length(own)
  )
  figure <- ggplot2::ggplot(outline, ggplot2::aes(.data$x, .data$y, colour = .data$series)) +
    ggplot2::geom_polygon(
      ggplot2::aes(fill = .data$series),
      alpha = if (is_many(outline$series)) 0.06 else 0.18, colour = NA
    ) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$stretch, linetype = .data$series), linewidth = line_width(outline)
    ) +
    (if (length(own) > 0) {
      centres <- centres[!is.na(own) & is.finite(centres$x + centres$y), ]
      list(
        ggplot2::geom_point(ggplot2::aes(shape = .data$series), centres, size = 1.4),
        series_names(centres, "x", "y")
      )
    }) +
    series_scales(outline$series) +
    panel_layout(outline$panel, "free") +
    region_window(outline) +
    ggplot2::labs(
      x = terms[1], y = terms[2],
      caption = if (any(object$open)) "The region goes on where it has no outline."
    )
  finish_figure(figure, xlab, ylab)
}

# Among many regions, the few longest run off the panel.
region_window <- function(outline) {
  if (is_many(outline$series) && nlevels(outline$panel) == 1) {
    ggplot2::coord_cartesian(
      usual_reach(outline$x, outline$series), usual_reach(outline$y, outline$series)
    )
  }
}

#' @rdname plot_uncertainty
#' @export
autoplot.fishcurves_bootstrap <- function(object, type = c("replicates", "parameters"), xlab = NULL,
                                          ylab = NULL, parm = NULL, ...) {
  check_call(...)
  check_result(object, c("term", "estimate", "conf.low", "conf.high"))
  type <- check_choice(type, c("replicates", "parameters"), "type")
  if (!is.null(parm)) {
    object <- object[object$term %in% check_choice(parm, unique(object$term), "parm", TRUE), ]
  }
  figure <- if (type == "replicates") {
    replicates_figure(object)
  } else {
    terms_figure(object, "bootstrap intervals")
  }
  finish_figure(figure, xlab, ylab)
}

replicates_figure <- function(object) {
  replicates <- bootstrap_replicates(object)
  marks <- with_series(object, .subset(object, c("conf.low", "conf.high")), object$term)
  each <- split(replicates$value, rep(seq_len(nrow(object)), each = max(replicates$replicate)))
  outlines <- density_table(each, marks[c("series", "panel")])
  endless <- vapply(each, function(values) any(is.infinite(values)), NA)
  caption <- c(
    blank_reason(marks$panel[endless], "infinite replicates are not drawn"),
    blank_reason(setdiff(marks$panel[!endless], outlines$panel), "does not vary")
  )
  if (needs_rows(marks$series)) {
    return(rows_figure(outlines, c("Shaded: the spread of the replicates", caption)))
  }
  limits <- new_table(list(
    x = c(marks$conf.low, marks$conf.high),
    series = rep(marks$series, 2),
    panel = rep(marks$panel, 2)
  ))
  limited <- nlevels(marks$series) <= 4
  ggplot2::ggplot(outlines, ggplot2::aes(.data$x, .data$density, colour = .data$series)) +
    density_layers(outlines) +
    (if (limited) {
      ggplot2::geom_vline(
        ggplot2::aes(xintercept = .data$x, colour = .data$series, linetype = .data$series),
        limits[is.finite(limits$x) & limits$panel %in% outlines$panel, ],
        linewidth = 0.25, show.legend = FALSE
      )
    }) +
    ggplot2::labs(x = "Value", y = "Density of replicates", caption = caption_of(
      if (limited) "Upright lines: the limits of the interval", caption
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

line_width <- function(table) if (is_many(table$series) || nlevels(table$panel) > 12) 0.35 else 0.6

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
    shape <- list(x = smooth$x, density = smooth$y, height = smooth$y / max(smooth$y))
    c(shape, take_rows(labels, rep(i, 128)))
  })
  parts <- Filter(Negate(is.null), parts)
  if (length(parts) == 0) stop_fishcurves("There is nothing to draw: no term varies.", "fit")
  stack_tables(parts)
}

density_layers <- function(outlines) {
  outlines$panel <- droplevels(outlines$panel)
  c(
    ggplot2::geom_area(
      ggplot2::aes(fill = .data$series, linetype = .data$series),
      stat = "identity", position = "identity", linewidth = line_width(outlines),
      alpha = min(0.2, 0.6 / nlevels(outlines$series))
    ),
    series_scales(outlines$series),
    panel_layout(outlines$panel, "free", titled = TRUE),
    list(no_density_axis())
  )
}
