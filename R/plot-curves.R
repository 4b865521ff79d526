# Curves over the data, for fits and posteriors: a panel per group, or the groups overlaid.

most_points <- 20000

# The rows to draw. Only the largest groups are thinned, and evenly, without random numbers.
thin_rows <- function(group) {
  if (length(group) <= most_points) {
    return(seq_along(group))
  }
  rows <- split(seq_along(group), group, drop = TRUE)
  sizes <- sort(lengths(rows))
  most <- max((most_points - cumsum(sizes) + sizes) %/% rev(seq_along(sizes)), 1)
  sort(unlist(use.names = FALSE, lapply(rows, function(own) {
    own[round(seq(1, length(own), length.out = min(length(own), most)))]
  })))
}

# Each point's opacity: the more that share its `group`, the fainter.
point_alpha <- function(group, panels = 1) {
  count <- stats::ave(seq_along(group), group, FUN = length)
  pmax(0.08, pmin(0.8, 8 / sqrt(count * sqrt(panels))))
}

point_size <- function(panels) c(1.2, 0.9, 0.5)[1 + (panels > 4) + (panels > 12)]

# The rows of the data that the view's groups used, with each one's group by name.
view_points <- function(view) {
  data <- view$engine$data
  group <- group_of_rows(data)
  rows <- which(rows_used(data) & group %in% view$group)
  labels <- group_titles(view$engine$keys)
  new_table(list(
    x = data$x[rows], y = data$y[rows], group = in_order(labels[group[rows]], labels[view$group]),
    sd = if (is.null(data[["sd"]])) double(length(rows)) else data$sd[rows],
    year = if (is.null(data[["year"]])) rep(NA, length(rows)) else data$year[rows], row = rows
  ))
}

# Places across `x`. A stock-recruit curve starts at the origin, and bends most there.
curve_grid <- function(engine, x, count) {
  steps <- seq(0, 1, length.out = count)
  if (engine$family == "recruitment") max(x) * steps^2 else min(x) + diff(range(x)) * steps
}

# With hundreds of random groups a profile's band is slow, and the eye cannot tell it from Wald's.
band_method <- function(view) {
  if (has_random(view$engine) && min(level_counts(view$engine)[view$group]) > 500) {
    "wald"
  } else {
    "band"
  }
}

# Predictions across each group's x, as plain columns. `whose` is a level of any random effects.
curve_table <- function(view, points, count, interval, level, average = FALSE, whose = NULL) {
  engine <- view$engine
  labels <- group_titles(engine$keys)
  groups <- unique(view$group[view$usable])
  own <- split(points$x, points$group)[labels[groups]]
  x <- lapply(own, curve_grid, engine = engine, count = count)
  rows <- rep(list(integer()), nrow(engine$keys))
  rows[groups] <- split(seq_len(count * length(groups)), rep(seq_along(groups), each = count))
  grid <- list(x = unlist(x, use.names = FALSE), rows = rows, matched = FALSE)
  grid$level <- rep(whose, length(grid$x))
  predicted <- predict_view(view, grid, interval, level, average, method = band_method(view))
  table <- new_table(list(
    x = predicted[[engine$sides$x$label]], estimate = predicted$estimate,
    group = factor(panel_of(predicted), levels(points$group)), curve = curve_of(predicted)
  ))
  table$low <- predicted[["conf.low"]]
  table$high <- predicted[["conf.high"]]
  table[is.finite(table$estimate), ]
}

# Predictions at `x`, each in the group and the `settings` of the point at `source`.
predict_points <- function(view, points, source, x, settings, whose = NULL, interval = "none",
                           level = 0.95, average = FALSE) {
  engine <- view$engine
  newdata <- take_rows(settings, source)
  newdata[[engine$sides$x$label]] <- x
  new <- with_new_cells(view, newdata)
  group <- factor(group_of_rows(engine$data)[points$row[source]], seq_len(nrow(engine$keys)))
  grid <- list(
    x = x, cell = new$cell, level = whose, engine = new$view$engine,
    rows = split(seq_along(x), group), matched = TRUE
  )
  predict_view(view, grid, interval, level, average, method = band_method(view))
}

# `bands` are tables like `curves`, the widest first. With `overlay`, colours stand for groups, and
# curves share a panel unless a group has several, or the tables have their own `panel`. `own` has
# the curves of random groups.
curves_figure <- function(view, points, curves, bands, caption, overlay = FALSE, years = NULL,
                          own = NULL) {
  apart <- overlay && anyDuplicated(unique(curves[c("group", "curve")])$group) > 0
  curves <- place_curves(curves, overlay, apart)
  shares <- !has_sigma(view$engine)
  if (shares) points <- mature_shares(points, view$engine$data)
  curves$estimate <- off_panel(curves$estimate, curves$group, points)
  panels <- nlevels(curves$panel)
  shown <- points[thin_rows(points$group), ]
  shift <- if (overlay) group_shift(shown)
  sides <- view$engine$sides
  # The solid line goes to the first row's curve, which in a ranked fit is the best.
  solid <- if (overlay) 1 else c(as.integer(curves$series), 1)[1]
  shading <- band_layers(lapply(bands, place_curves, overlay, apart), points)
  ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$estimate)) +
    data_layers(shown, shift, shading, own, points) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$series, linetype = .data$series),
      linewidth = if (panels > 12 || is_many(curves$series)) 0.45 else 0.7
    ) +
    series_names(curves, "x", "estimate", curves$x) +
    year_layer(shown, years, overlay) +
    series_scales(curves$series, solid = solid) +
    panel_layout(
      curves$panel, if (overlay) "fixed" else shared_axes(points),
      whole = if (view$engine$family == "growth") "x"
    ) +
    ggplot2::labs(
      x = axis_label(sides$x$label),
      y = response_label(view$engine),
      caption = caption_of(
        caption, if (any(points$sd > 0, na.rm = TRUE)) "Bars: one standard deviation",
        if (shares) "Larger points stand for more fish",
        if (any(shift != 0)) "Points are offset by group",
        if (needs_names(curves$series)) "Groups are named where there is room"
      )
    )
}

# Groups' own curves go over the points, and a band over those, which would otherwise hide it.
# Points have a `shift` when groups are overlaid.
data_layers <- function(shown, shift, shading, own, points) {
  overlay <- !is.null(shift)
  marks <- if (overlay) group_points(shown, shift) else plain_points(shown)
  if (is.null(own)) c(shading, marks) else c(marks, level_layer(own, points, overlay), shading)
}

# Each row's colour (`series`) and `panel`. Overlaid curves drawn `apart` have a panel each.
place_curves <- function(table, overlay, apart) {
  table$series <- if (overlay) table$group else table$curve
  shared <- if (apart) table$curve else if (overlay) factor(character(nrow(table)))
  table$panel <- table[["panel"]] %||% shared %||% table$group
  table
}

# A curve or a band that goes far beyond the data runs off the panel, instead of flattening it.
off_panel <- function(values, group, points) {
  size <- if (is.null(points[["count"]])) tapply(points$y, points$group, max)[group] else 1
  values[which(values > 2 * size)] <- Inf
  replace(values, which(values < -0.5 * size), -Inf)
}

band_layers <- function(bands, points) {
  lapply(seq_along(bands), function(i) {
    band <- bands[[i]]
    band[c("low", "high")] <- lapply(band[c("low", "high")], off_panel, band$group, points)
    alpha <- c(0.25, 0.2, 0.13)[min(nlevels(band$series), 3)]
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$low, ymax = .data$high, fill = .data$series),
      band[!is.na(band$low), ],
      alpha = if (i < length(bands)) alpha / 2 else alpha, colour = NA, show.legend = FALSE
    )
  })
}

spread_layer <- function(points, ...) {
  ggplot2::geom_linerange(
    ggplot2::aes(
      x = .data$x, ymin = .data$y - .data$sd, ymax = .data$y + .data$sd, colour = .data$group
    ),
    points[which(points$sd > 0), ], ...,
    linewidth = 0.35, inherit.aes = FALSE, show.legend = FALSE
  )
}

plain_points <- function(points) {
  points$panel <- points$group
  panels <- nlevels(points$panel)
  list(
    spread_layer(points, colour = "grey45"),
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y), points,
      colour = "grey15", size = counted_size(points, point_size(panels)), shape = 16,
      inherit.aes = FALSE, alpha = point_alpha(points$panel, panels)
    )
  )
}

#' @importFrom ggplot2 stage
group_points <- function(points, shift) {
  points$x <- points$x + shift
  # The groups are shuffled together, so that the last does not hide the others.
  points <- points[order((seq_len(nrow(points)) * 0.618034) %% 1), ]
  many <- is_many(points$group)
  crowd <- nrow(points) > 300 || many
  # A crowd of points is paler than its curve, which would otherwise be lost in it.
  mapping <- ggplot2::aes(
    .data$x, .data$y, shape = .data$group,
    colour = stage(.data$group, after_scale = paler(.data$colour, 0.5 * crowd))
  )
  list(
    spread_layer(points, alpha = 0.7),
    ggplot2::geom_point(
      mapping, points,
      size = counted_size(points, if (crowd) 0.7 else 1.4), stroke = 0.4, inherit.aes = FALSE,
      key_glyph = solid_key,
      alpha = pmin(point_alpha(points$group, nlevels(points$group)) * (1 + crowd - many), 0.8),
      show.legend = if (many) FALSE else NA
    )
  )
}

paler <- function(colours, share) {
  grDevices::rgb(t(255 * share + (1 - share) * grDevices::col2rgb(colours)), maxColorValue = 255)
}

# However faint the points are, their key is not.
solid_key <- function(data, params, size) {
  data[c("alpha", "size")] <- list(1, 1.6)
  ggplot2::draw_key_point(data, params, size)
}

# Where groups share ages, each is moved a little off the age, or its points would hide another's.
group_shift <- function(points) {
  ages <- sort(unique(points$x))
  step <- min(diff(ages), Inf)
  shared <- anyDuplicated(unique(points[c("x", "group")])$x) > 0
  if (is_many(points$group) || !shared || !is.finite(step) || step < diff(range(ages)) / 60) {
    return(0)
  }
  side_by_side(points$group, step * min(0.15 * nlevels(points$group), 0.5))
}

# Groups of like size share their axes, so that they can be compared by eye.
shared_axes <- function(points) {
  alike <- function(values) {
    tops <- tapply(values, points$group, max)
    max(tops, na.rm = TRUE) < c(2.5, 4)[1 + (length(tops) > 12)] * min(tops, na.rm = TRUE)
  }
  c("free", "free_y", "free_x", "fixed")[1 + alike(points$x) + 2 * alike(points$y)]
}

band_caption <- function(view, interval, level) {
  kind <- if (interval == "confidence" && !is.null(view$posterior)) "credible" else interval
  if (interval != "none") paste0("Shaded: ", percent_text(level), " ", kind, " band")
}

# For a figure with one curve in each group: the `view` of those, and what its caption says of them.
one_curve_each <- function(view, average) {
  chosen <- if (average) list(view = view, caption = "Curve: model average") else best_curves(view)
  list(view = chosen$view, caption = c(chosen$caption, missing_curves(view, average)))
}
