# Profiles and distributions of many groups: a row for each, since on one axis they would tangle.

needs_rows <- function(series) nlevels(series) > 5

# `shapes` has `x`, `height` (0 to 1), `series` and `panel`; so has `dotted`, drawn over them.
rows_figure <- function(shapes, caption, dotted = NULL) {
  shapes <- shapes[is.finite(shapes$x) & !is.na(shapes$height), ]
  shapes$panel <- droplevels(shapes$panel)
  reach <- lapply(split(shapes, ~panel), function(own) usual_reach(own$x, own$series))
  inside <- function(table) {
    ends <- do.call(rbind, reach)[match(table$panel, names(reach)), , drop = FALSE]
    margin <- 0.03 * (ends[, 2] - ends[, 1])
    (table$x >= ends[, 1] - margin & table$x <= ends[, 2] + margin) %in% TRUE
  }
  cut <- shapes$series[!inside(shapes) & shapes$height > 0.1]
  numbered <- numbered_series(shapes$series)
  rows <- named_places(shapes$series, factor(character(nrow(shapes))), NULL, numbered$numbers)
  # The axis of names runs downwards.
  mapping <- ggplot2::aes(
    .data$x, as.integer(.data$series) + 0.4 - 0.9 * .data$height, group = .data$series
  )
  ggplot2::ggplot(shapes[inside(shapes), ], mapping) +
    ggplot2::geom_ribbon(
      ggplot2::aes(
        ymin = as.integer(.data$series) + 0.4,
        ymax = as.integer(.data$series) + 0.4 - 0.9 * .data$height
      ),
      fill = palette_fishcurves[6], colour = palette_fishcurves[1], linewidth = 0.2
    ) +
    (if (!is.null(dotted)) {
      dotted$height[which(dotted$height > 1)] <- NA
      ggplot2::geom_line(
        data = dotted[inside(dotted), ], linetype = "12", linewidth = 0.25, na.rm = TRUE
      )
    }) +
    panel_layout(
      shapes$panel, "free_x", own = "y", titled = TRUE, columns = min(nlevels(shapes$panel), 5)
    ) +
    rows$scale +
    ggplot2::labs(
      x = "Value", y = if (!is.null(numbered)) axis_label(numbered$name),
      caption = caption_of(
        caption, if (length(cut) > 0) paste("Cut off by the panel:", list_some(unique(cut), 3))
      )
    )
}

# The range of `values`. Series that spread over five times as far as is usual may stretch it by
# only half at each end.
usual_reach <- function(values, series) {
  series <- series[is.finite(values)]
  values <- values[is.finite(values)]
  if (length(values) == 0) {
    return(c(NA_real_, NA_real_))
  }
  spans <- tapply(values, series, function(own) diff(range(own)))
  usual <- range(values[spans[series] <= 5 * stats::median(spans, na.rm = TRUE)])
  reach <- usual + c(-0.5, 0.5) * diff(usual)
  c(max(reach[1], min(values)), min(reach[2], max(values)))
}
