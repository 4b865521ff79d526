#' Plot a fit
#'
#' Draws the curves over the data, or the residuals, with a panel per group. Bars on a table of
#' means are one standard deviation. Past 20,000 rows an even selection of the points is drawn.
#' For one group the legend gives each curve's weight, and candidates that have become the same
#' curve are drawn once.
#'
#' @inheritParams predict.fishcurves_fit
#' @param object,x A fit.
#' @param type `"curves"`, or `"residuals"` for standardised residuals against x.
#' @param interval A band for each curve: `"none"`, `"confidence"` or `"prediction"`.
#' @param average Whether to draw the model-averaged curve in place of the candidates.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return A ggplot. Add to it with `+`, and save it with [ggplot2::ggsave()].
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, error = "lognormal")
#' plot(fit) + ggplot2::labs(x = "Age (years)", y = "Eye-fork length (cm)")
#' plot(fit, interval = "prediction", average = TRUE)
#' plot(fit, type = "residuals")
#' @export
autoplot.fishcurves_fit <- function(object, type = c("curves", "residuals"),
                                    interval = c("none", "confidence", "prediction"), level = 0.95,
                                    average = FALSE, ...) {
  check_no_dots(...)
  view <- view_fit(object)
  view <- check_has_curve(new_view(view$engine, view$id[limit_panels(view)]))
  if (check_choice(type, c("curves", "residuals"), "type") == "residuals") {
    return(residuals_figure(view))
  }
  interval <- check_interval(interval, view)
  level <- check_level(level)
  average <- check_flag(average, "average")
  predict_at <- function(points, interval) {
    curve_table(view, predict_view(view, curve_grid(view, points), interval, level, average))
  }
  legend <- if (!average) curve_legend(view)
  curves <- name_curves(predict_at(201, "none"), legend)
  caption <- c(legend$caption, missing_curves(view, average))
  band <- NULL
  if (interval != "none") {
    bands <- name_curves(predict_at(51, interval), legend)
    band <- band_layer(view, bands, if (nlevels(bands$curve) > 1) 0.13 else 0.25)
    caption <- c(paste0("Shaded: ", 100 * level, "% ", interval, " band"), caption)
    if (any(view$status == "exact")) caption <- c(caption, "An exact fit has no band")
  }
  curves_figure(view, curves, band, caption_of(caption))
}

# For the curves of one group: each one's `label` with its weight, by its `own` name. Twins are
# drawn once, under the name of their shape, and a `caption` says which they are.
curve_legend <- function(view) {
  if (length(unique(view$group)) > 1 || length(view$id) == 1) {
    return(NULL)
  }
  own <- as.character(curve_of(new_table(candidate_labels(view$engine, view$id))))
  twin <- rank_candidates(view$engine, view$id)$twin
  lead <- ifelse(is.na(twin), seq_along(twin), match(twin, twin))
  twins <- unique(lead[!is.na(twin)])
  name <- own
  if (length(twins) > 0) {
    shapes <- capitalise(sub("^curve$", "one curve", sub(" curve$", "", shape_names(view, twins))))
    name[twins] <- make.unique(paste0(shapes, sub("^[^,]*", "", own[twins])), sep = " ")
  }
  weight <- sprintf("%.0f%%", 100 * group_sums(view_weights(view), lead))
  degenerate <- view$status == "degenerate"
  label <- paste0(name, " (", weight, ifelse(degenerate, "*", ""), ")")
  list(
    own = own, label = replace(label, lead != seq_along(lead), NA),
    caption = c(
      vapply(twins, function(i) paste0(name[i], ": ", list_some(own[lead == i])), ""),
      if (any(degenerate)) "* Degenerate: no fish could grow like this"
    )
  )
}

name_curves <- function(curves, legend) {
  if (!is.null(legend)) {
    levels(curves$curve) <- legend$label[match(levels(curves$curve), legend$own)]
  }
  curves[!is.na(curves$curve), ]
}

missing_curves <- function(view, average) {
  drawn <- if (average) view_weights(view) > 0 else view$usable
  empty <- setdiff(view$group, view$group[drawn])
  if (length(empty) > 0) {
    paste0(
      "No curve", if (average) " has weight" else " could be fitted",
      group_clause(view$engine, empty), ": see the fit's notes"
    )
  }
}

#' @rdname autoplot.fishcurves_fit
#' @export
plot.fishcurves_fit <- function(x, ...) autoplot(x, ...)

residuals_figure <- function(view) {
  found <- view_residuals(view)
  found <- lapply(found, `[`, thin_rows(length(found$row)))
  labels <- new_table(candidate_labels(view$engine, view$id[found$fit]))
  standardised <- !anyNA(found$standardised) && !any(view$status == "exact")
  points <- new_table(list(
    x = view$engine$data$x[found$row], y = if (standardised) found$standardised else found$residual,
    panel = panel_of(labels), curve = curve_of(labels)
  ))
  facets <- if (nlevels(points$panel) > 1 && nlevels(points$curve) > 1) {
    ggplot2::facet_grid(ggplot2::vars(.data$curve), ggplot2::vars(.data$panel), scales = "free_x")
  } else if (nlevels(points$panel) > 1) {
    facet_panels(points$panel, "free_x")
  } else {
    ggplot2::facet_wrap(ggplot2::vars(.data$curve))
  }
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey40") +
    ggplot2::geom_point(
      colour = palette_fishcurves[1], size = 1.2, shape = 16,
      alpha = point_alpha(nrow(points) / length(view$id))
    ) +
    facets +
    axis_scales(view) +
    ggplot2::labs(
      x = axis_label(view$engine$sides$x$label),
      y = if (standardised) "Standardised residual" else "Residual"
    ) +
    theme_fishcurves()
}
