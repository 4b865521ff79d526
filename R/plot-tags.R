# Tagged fish: each as a segment on the curve, and their increments against their lengths.

most_segments <- 3000

# The fits to draw: all that have a curve, with their `legend` and any `caption`.
tag_curves <- function(view, average, best_only) {
  caption <- missing_curves(view, average)
  if (average) {
    return(list(view = leading_set(view), caption = c("Curve: model average", caption)))
  }
  view <- narrow_view(view, which(view$usable))
  if (best_only) {
    order <- rank_candidates(view$engine, view$id)$order
    kept <- order[!duplicated(paste(view$group, view$error)[order])]
    return(list(view = narrow_view(view, sort(kept)), caption = caption))
  }
  drawn <- leading_curves(view)
  legend <- if (is.null(view$posterior)) curve_legend(drawn$view, drawn$weight)
  list(view = drawn$view, legend = legend, caption = c(drawn$caption, legend$caption, caption))
}

# Predictions at `places` for the `group` of each, as plain columns with each one's `place`.
tag_table <- function(view, places, group, interval, level, average) {
  keys <- view$engine$keys
  places$rows <- split(seq_along(group), factor(group, seq_len(nrow(keys))))
  predicted <- predict_view(view, c(places, list(matched = FALSE)), interval, level, average)
  groups <- if (average) unique(view$group) else view$group
  table <- new_table(list(
    place = unlist(places$rows[groups], use.names = FALSE), estimate = predicted$estimate,
    group = in_order(as.character(panel_of(predicted)), group_titles(keys)[view$group]),
    curve = curve_of(predicted)
  ))
  table$low <- predicted[["conf.low"]]
  table$high <- predicted[["conf.high"]]
  table[is.finite(table$estimate), ]
}

# Each tag's `row`, `group` and time `from` on its group's best curve, with the length at which each
# group's time `start`s.
placed_tags <- function(view, together) {
  engine <- view$engine
  fitted <- new_view(engine, view$id)
  best <- new_view(engine, view$id[intersect(best_positions(fitted), which(fitted$usable))])
  rows <- tag_rows(engine, best$group)
  start <- tapply(engine$data$x[rows], factor(group_of_rows(engine$data)[rows], best$group), min)
  start <- as.double(if (together) rep(min(start), length(start)) else start)
  found <- call_engine("tag_releases", data = engine$data, fits = stored_fits(best), start = start)
  if (has_ages(engine)) {
    queries <- list(fit = seq_along(start), term = rep("inverse", length(start)), at = start)
    found$years <- found$years + query_intervals(best, queries, "wald")$estimate[found$fit]
  }
  list(
    row = found$row, group = best$group[found$fit], from = found$years,
    start = replace(double(engine$data$groups), best$group, start)
  )
}

segments_figure <- function(view, interval, level, average, overlay) {
  if (!overlay) view <- first_fits(view)
  drawn <- if (overlay && !average) best_curves(leading_set(view)) else
    tag_curves(view, average, FALSE)
  view <- drawn$view
  engine <- view$engine
  aged <- has_ages(engine)
  tags <- placed_tags(view, overlay)
  points <- view_points(view)
  segments <- points[match(tags$row, points$row), ]
  segments[c("from", "to")] <- list(tags$from, tags$from + engine$data$liberty[tags$row])
  others <- points[is_aged(engine, points$row), ]
  owners <- c(tags$group, tags$group, group_of_rows(engine$data)[others$row])
  ends <- lapply(split(c(segments$from, segments$to, others$x), owners), function(own) {
    c(if (aged) min(own[is.finite(own)]) else 0, max(own[is.finite(own)], 0.1))
  })
  curves_at <- function(count, interval) {
    x <- unname(unlist(lapply(ends, function(own) seq(own[1], own[2], length.out = count))))
    group <- rep(as.integer(names(ends)), each = count)
    places <- if (aged) list(x = x) else tag_places(tags$start[group], x)
    table <- tag_table(view, places, group, interval, level, average)
    sizes <- intersect(c("estimate", "low", "high"), names(table))
    if (!aged) table[sizes] <- table[sizes] + tags$start[group[table$place]]
    table$x <- x[table$place]
    table$group <- factor(table$group, levels(points$group))
    place_curves(name_curves(table, drawn$legend), overlay, FALSE)
  }
  check_segments_interval(interval, aged)
  curves <- curves_at(101, "none")
  curves$estimate <- off_panel(curves$estimate, curves$group, points)
  ggplot2::ggplot(curves, ggplot2::aes(.data$x, .data$estimate)) +
    segment_layers(segments, others, overlay) +
    band_layers(if (interval != "none") list(curves_at(31, interval)), points) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$series, linetype = .data$series), linewidth = 0.7
    ) +
    series_scales(curves$series, solid = if (overlay) 1 else c(as.integer(curves$series), 1)[1]) +
    panel_layout(curves$panel, if (overlay) "fixed" else "free", whole = "x") +
    ggplot2::labs(
      x = if (aged) "Age (years)" else start_label(tags$start[unique(tags$group)]), y = "Length",
      caption = caption_of(
        paste0("Segments: tagged fish", if (aged) ". Points: aged fish"),
        band_caption(view, interval, level), drawn$caption
      )
    )
}

check_segments_interval <- function(interval, aged) {
  if (interval == "prediction" && !aged) {
    stop_fishcurves(
      c(
        "Without ages, a prediction interval is for an increment, and not for this curve.",
        i = "Draw it with {.code type = \"increments\"}."
      ),
      "argument"
    )
  }
}

start_label <- function(start) {
  if (length(unique(start)) > 1) "Years from the shortest length tagged" else
    paste("Years from a length of", format_given(signif(start[1], 4)))
}

segment_layers <- function(segments, aged, overlay) {
  segments <- segments[unique(round(seq(1, nrow(segments), length.out = most_segments))), ]
  aged <- aged[thin_rows(aged$group), ]
  in_panels <- function(table) {
    place_curves(replace(table, "curve", list(table$group)), overlay, FALSE)
  }
  mapping <- ggplot2::aes(
    .data$from, .data$x, xend = .data$to, yend = .data$y, colour = .data$series
  )
  grey <- if (!overlay) list(colour = "grey35")
  list(
    do.call(ggplot2::geom_segment, c(grey, list(
      mapping, in_panels(segments), linewidth = 0.25, alpha = 0.7 * point_alpha(segments$group),
      inherit.aes = FALSE, show.legend = FALSE
    ))),
    do.call(ggplot2::geom_point, c(grey, list(
      ggplot2::aes(.data$x, .data$y, colour = .data$series), in_panels(aged), size = 1, shape = 1,
      stroke = 0.35, inherit.aes = FALSE, show.legend = FALSE
    )))
  )
}

# Up to three round times that stand for the fish's `years` at liberty.
usual_times <- function(years) {
  years <- if (any(years > 0)) years[years > 0] else 1
  times <- unique(signif(stats::quantile(years, c(0.2, 0.6, 0.9), names = FALSE), 1))
  times[c(TRUE, diff(log(times)) > 0.3)]
}

increments_figure <- function(view, interval, level, average) {
  drawn <- tag_curves(view, average, TRUE)
  view <- drawn$view
  engine <- view$engine
  points <- view_points(view)
  points <- points[!is_aged(engine, points$row), ]
  points[c("y", "years", "panel")] <-
    list(points$y - points$x, engine$data$liberty[points$row], points$group)
  groups <- split(points, group_of_rows(engine$data)[points$row])
  times <- lapply(groups, function(own) usual_times(own$years))
  # Groups that were at liberty for like times are easier to compare at the same ones.
  if (diff(range(log(vapply(times, max, 0)))) < 0.8) times[] <- list(usual_times(points$years))
  lines_at <- function(count, interval) {
    across <- lapply(groups, function(own) seq(min(own$x), max(own$x), length.out = count))
    x <- unlist(rep(across, lengths(times)), use.names = FALSE)
    places <- tag_places(x, rep(unlist(times, use.names = FALSE), each = count))
    places$level[] <- mean_level
    group <- rep(as.integer(names(groups)), count * lengths(times))
    table <- tag_table(view, places, group, interval, level, average)
    table[c("x", "years")] <- lapply(places[c("x", "years")], `[`, table$place)
    table$panel <- factor(table$group, levels(points$group))
    table$line <- paste(table$curve, table$years)
    table
  }
  lines <- lines_at(61, "none")
  shown <- points[thin_rows(points$group), ]
  ggplot2::ggplot(lines, ggplot2::aes(.data$x, .data$estimate, colour = .data$years)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60", linewidth = 0.3) +
    (if (interval != "none") {
      ggplot2::geom_ribbon(
        ggplot2::aes(ymin = .data$low, ymax = .data$high, group = .data$line),
        lines_at(15, interval), fill = "grey50", colour = NA, alpha = 0.2
      )
    }) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$y), shown, size = point_size(nlevels(points$panel)), shape = 16,
      alpha = point_alpha(shown$panel)
    ) +
    ggplot2::geom_line(ggplot2::aes(group = .data$line, linetype = .data$curve), linewidth = 0.7) +
    increment_scales(lines$curve, points$years) +
    panel_layout(lines$panel, if (shared_axes(points) == "fixed") "fixed" else "free") +
    ggplot2::labs(
      x = "Length at release", y = "Increment",
      caption = caption_of(times_caption(times), band_caption(view, interval, level), drawn$caption)
    )
}

times_caption <- function(times) {
  after <- if (length(unique(times)) > 1) "the times that their colours show" else
    paste(list_some(format_given(times[[1]])), if (identical(times[[1]], 1)) "year" else "years")
  paste("Lines: the mean increment after", after)
}

increment_scales <- function(curve, years) {
  list(
    ggplot2::scale_colour_viridis_c(
      "Years at liberty", end = 0.85, limits = c(0, signif(stats::quantile(years, 0.97), 2) + 0.01),
      oob = function(values, range) pmin(values, range[2]),
      guide = ggplot2::guide_colourbar(
        barheight = ggplot2::unit(6, "pt"), title.vjust = 1, order = 1
      )
    ),
    ggplot2::scale_linetype_manual(
      NULL, values = rep_len(series_dashes, nlevels(curve)),
      guide = if (nlevels(curve) > 1) ggplot2::guide_legend(ncol = 1) else "none"
    )
  )
}
