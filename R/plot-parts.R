# Layers and labels that the plots of fits and posteriors share.

most_panels <- 36
most_points <- 20000

# The positions of the first groups, if there are too many to draw.
limit_panels <- function(view) {
  groups <- unique(view$group)
  if (length(groups) > most_panels) {
    inform_fishcurves(
      "Drawing the first {most_panels} of {length(groups)} groups. Pick rows to see others.",
      "panels"
    )
  }
  which(view$group %in% utils::head(groups, most_panels))
}

axis_label <- function(label) {
  is_word <- grepl("^[a-z]+$", label) && label != "ssb"
  if (is_word) capitalise(label) else label
}

capitalise <- function(text) sub("^(.)", "\\U\\1", text, perl = TRUE)

# Sentences under a figure, each on lines that fit a journal's column; NULL if there are none.
caption_of <- function(...) {
  if (length(c(...)) > 0) paste(strwrap(c(...), 58), collapse = "\n")
}

# Why the plot shows nothing for `names`, if there are any.
blank_reason <- function(names, reason) {
  if (length(names) > 0) paste0(list_some(unique(as.character(names)), 4), ": ", reason)
}

in_order <- function(values, levels = values) factor(values, unique(levels))

by_columns <- function(table) names(table)[seq_len(match("model", names(table)) - 1)]

# Each row's group, from the columns before `model`.
panel_of <- function(table) {
  in_order(group_titles(new_table(.subset(table, by_columns(table)), nrow(table))))
}

# Each row's curve by name, with its error if several are in the table.
curve_of <- function(table) {
  curves <- catalogue()$curves
  label <- curve_info(table$model, "label")
  label[is.na(label)] <- paste0(axis_label(table$model[is.na(label)][1]), " model")
  if (length(unique(table$error)) > 1) label <- paste0(label, ", ", table$error)
  in_order(label, label[order(match(table$model, curves$model), table$error)])
}

# Colours stand for curves if the table has several, and otherwise for groups.
series_of <- function(table) {
  curve <- curve_of(table)
  if (nlevels(curve) > 1 || length(by_columns(table)) == 0) curve else panel_of(table)
}

facet_panels <- function(panel, scales = "free") {
  if (nlevels(panel) > 1) ggplot2::facet_wrap(ggplot2::vars(.data$panel), scales = scales)
}

hide_lone_legend <- function(series) {
  if (nlevels(series) < 2) ggplot2::theme(legend.position = "none")
}

# Evenly through the rows, so that no random number is used.
thin_rows <- function(count) {
  if (count <= most_points) seq_len(count) else round(seq(1, count, length.out = most_points))
}

point_alpha <- function(count) max(0.08, min(0.8, 8 / sqrt(count)))

# The data of the view's groups, as points; means with an sd get bars of one sd.
data_layers <- function(view) {
  data <- view$engine$data
  group <- group_of_rows(data)
  rows <- which(rows_used(data) & group %in% view$group)
  rows <- rows[thin_rows(length(rows))]
  labels <- group_titles(view$engine$keys)
  points <- new_table(list(
    x = data$x[rows], y = data$y[rows], panel = in_order(labels[group[rows]], labels[view$group]),
    sd = if (is.null(data[["sd"]])) double(length(rows)) else data$sd[rows]
  ))
  spread <- points[which(points$sd > 0), ]
  list(
    ggplot2::geom_linerange(
      ggplot2::aes(x = .data$x, ymin = .data$y - .data$sd, ymax = .data$y + .data$sd), spread,
      colour = "grey45", linewidth = 0.4, inherit.aes = FALSE
    ),
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y), points,
      colour = "grey15", size = 1.2, shape = 16, inherit.aes = FALSE,
      alpha = point_alpha(length(rows) / length(unique(view$group)))
    )
  )
}

# New data that span each group's x, from the origin for recruitment.
curve_grid <- function(view, points) {
  engine <- view$engine
  groups <- unique(view$group[view$usable])
  x <- lapply(engine$frame[groups], function(frame) {
    seq(if (engine$family == "recruitment") 0 else frame[1], frame[2], length.out = points)
  })
  rows <- rep(list(integer()), nrow(engine$keys))
  rows[groups] <- split(seq_len(points * length(groups)), rep(seq_along(groups), each = points))
  list(x = unlist(x), rows = rows, matched = FALSE)
}

# Predictions as plain columns for drawing.
curve_table <- function(view, predicted) {
  labels <- group_titles(view$engine$keys)
  table <- new_table(list(
    x = predicted[[view$engine$sides$x$label]], estimate = predicted$estimate,
    panel = in_order(as.character(panel_of(predicted)), labels[view$group]),
    curve = curve_of(predicted)
  ))
  table$low <- predicted[["conf.low"]]
  table$high <- predicted[["conf.high"]]
  table[is.finite(table$estimate), ]
}

# A band that is far wider than the data runs off the panel, instead of flattening it.
band_layer <- function(view, curves, alpha) {
  sizes <- vapply(view$engine$frame[view$group[view$usable]], `[`, 0, 8)
  size <- sizes[match(curves$panel, group_titles(view$engine$keys)[view$group[view$usable]])]
  curves$high[which(curves$high > 2.5 * size)] <- Inf
  curves$low[which(curves$low < -0.5 * size)] <- -Inf
  ggplot2::geom_ribbon(
    ggplot2::aes(ymin = .data$low, ymax = .data$high, fill = .data$curve),
    curves[!is.na(curves$low), ],
    alpha = alpha, colour = NA
  )
}

# Groups of like size share their axes, so that they can be compared by eye.
panel_scales <- function(view) {
  frames <- do.call(cbind, view$engine$frame[unique(view$group[view$usable])])
  alike <- function(values) max(values) < 2.5 * min(values)
  c("free", "free_y", "free_x", "fixed")[1 + alike(frames[2, ]) + 2 * alike(frames[8, ])]
}

# Whole ticks for whole ages, and thousands marks for stocks.
axis_scales <- function(view) {
  ticks <- function(ends) {
    breaks <- pretty(ends)
    if (diff(ends) > 3) breaks[breaks == round(breaks)] else breaks
  }
  marks <- function(breaks) format(breaks, big.mark = ",", scientific = 4, trim = TRUE)
  if (view$engine$family != "recruitment") {
    return(ggplot2::scale_x_continuous(breaks = ticks))
  }
  list(
    ggplot2::scale_x_continuous(labels = marks, guide = ggplot2::guide_axis(check.overlap = TRUE)),
    ggplot2::scale_y_continuous(labels = marks)
  )
}

curves_figure <- function(view, curves, bands, caption) {
  sides <- view$engine$sides
  count <- nlevels(curves$curve)
  # The solid line goes to the first row's curve, which in a ranked fit is the best.
  dashes <- rep_len(c("42", "12", "4212", "82", "22", "6222", "11", "3111"), count)
  shapes <- append(dashes, "solid", c(as.integer(curves$curve), 1)[1] - 1)[seq_len(count)]
  ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$estimate)) +
    bands +
    data_layers(view) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$curve, linetype = .data$curve), linewidth = 0.7
    ) +
    ggplot2::scale_linetype_manual(
      name = NULL, values = shapes, limits = levels(curves$curve),
      guide = ggplot2::guide_legend(ncol = 2)
    ) +
    scale_fishcurves(count, limits = levels(curves$curve)) +
    facet_panels(curves$panel, panel_scales(view)) +
    axis_scales(view) +
    ggplot2::labs(x = axis_label(sides$x$label), y = axis_label(sides$y$label), caption = caption) +
    theme_fishcurves() +
    ggplot2::theme(
      legend.key.width = ggplot2::unit(1.2, "lines"),
      legend.key.height = ggplot2::unit(0.8, "lines"),
      legend.text = ggplot2::element_text(size = 7.5), legend.spacing.x = ggplot2::unit(2, "pt")
    )
}

# The `columns` of a result as a plain table for ggplot2, with each row's group as `panel`.
ageing_plot_data <- function(object, columns, attributes = NULL) {
  by <- attr(object, "by", exact = TRUE)
  whole <- all(c("by", attributes) %in% names(attributes(object))) &&
    all(c(by, columns) %in% names(object))
  if (!whole || nrow(object) == 0) {
    stop_fishcurves(
      c(
        "This result has lost rows or columns that its plot needs.",
        i = "Plot it as it was returned, or pick rows with {.code x[rows, ]}."
      ),
      "argument"
    )
  }
  labels <- group_labels(new_table(.subset(object, by), nrow(object)))
  new_table(c(list(panel = factor(labels, unique(labels))), .subset(object, columns)))
}

ageing_panels <- function(panel, ...) {
  if (any(panel != "all")) ggplot2::facet_wrap("panel", ...)
}

whole_breaks <- function(limits) {
  breaks <- pretty(limits, n = 8)
  whole <- breaks[breaks == round(breaks)]
  if (length(whole) > 0) whole else breaks
}
