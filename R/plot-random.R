# Each group's own curve, around the typical one.

# The most groups that are drawn in a panel.
most_levels <- 50

# One curve for each `by` group: its best, or with `average` that of all.
random_figure <- function(view, interval, level, average, overlay, years) {
  if (!overlay) view <- first_fits(view)
  chosen <- one_curve_each(view, average)
  view <- chosen$view
  points <- view_points(view)
  noun <- random_noun(view$engine)
  names <- c(paste("Typical", noun), "Mean of all")
  curves <- function(count, interval, whose = typical_level) {
    table <- curve_table(view, points, count, interval, level, average, whose)
    table$curve <- factor(names[1 + (whose == mean_level)], names[seq_len(2 - overlay)])
    table
  }
  banded <- interval != "none" && !(overlay && is_many(points$group))
  own <- level_curves(view, points, NULL, average)
  caption <- c(
    if (overlay) paste("Thick lines: the typical", noun), own$caption,
    if (banded) {
      whose <- if (interval == "prediction") {
        paste(", for a new", noun)
      } else {
        paste(" of the typical", noun)
      }
      paste0(band_caption(view, interval, level), whose)
    },
    chosen$caption, year_caption(view, years)
  )
  main <- rbind(curves(101, "none"), if (!overlay) curves(41, "none", mean_level))
  bands <- if (banded) list(curves(21, interval))
  curves_figure(view, points, main, bands, caption, overlay, years, own$table)
}

# The `table` of each level's curve across its own x, and its `caption`. With covariates, `settings`
# has those of each point's curve.
level_curves <- function(view, points, settings, average) {
  engine <- view$engine
  level <- engine$data$level[points$row]
  panel <- points[["panel"]] %||% points$group
  all <- split(seq_along(level), key_strings(list(level, points$group, panel)))
  all <- all[order(vapply(all, `[`, 0L, 1))]
  most <- max(most_levels %/% sqrt(nlevels(panel)), 10)
  lines <- unlist(recursive = FALSE, use.names = FALSE, lapply(
    split(all, panel[vapply(all, `[`, 0L, 1)]),
    function(own) own[unique(round(seq(1, length(own), length.out = min(length(own), most))))]
  ))
  count <- 25
  x <- unlist(lapply(lines, function(own) curve_grid(engine, points$x[own], count)))
  source <- rep(vapply(lines, `[`, 0L, 1), each = count)
  found <- predict_points(view, points, source, x, settings, level[source], average = average)
  table <- new_table(list(
    x = x, estimate = found$estimate, group = points$group[source],
    line = rep(seq_along(lines), each = count)
  ))
  table$panel <- points[["panel"]][source]
  some <- if (length(lines) < length(all)) {
    paste0(" (", length(lines), " of ", with_commas(length(all)), " are drawn)")
  }
  list(
    table = table[is.finite(table$estimate), ],
    caption = paste0("Thin lines: each ", random_noun(engine), some)
  )
}

level_layer <- function(own, points, overlay) {
  own <- place_curves(own, overlay, FALSE)
  own$estimate <- off_panel(own$estimate, own$group, points)
  thin <- list(
    data = own, linewidth = 0.25, alpha = if (overlay) 0.35 else 0.6, show.legend = FALSE
  )
  style <- if (overlay) {
    list(mapping = ggplot2::aes(group = .data$line, colour = .data$series))
  } else {
    list(mapping = ggplot2::aes(group = .data$line), colour = "grey50")
  }
  do.call(ggplot2::geom_line, c(style, thin))
}
