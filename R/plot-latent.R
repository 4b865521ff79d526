# A curve that is corrected for hidden ages, beside the one that is not, and the unaged lengths.

# One curve for each `by` group: its best, or with `average` that of all.
latent_figure <- function(view, interval, level, average) {
  chosen <- one_curve_each(first_fits(view), average)
  view <- chosen$view
  points <- view_points(view)
  curves <- function(view, name, count, interval) {
    table <- curve_table(view, points, count, interval, level, average)
    table$curve <- factor(rep(name, nrow(table)), c("Corrected", "Uncorrected"))
    table
  }
  plain <- with_latent(view, NULL)
  main <- rbind(
    curves(view, "Corrected", 101, "none"),
    if (any(plain$usable)) curves(plain, "Uncorrected", 101, "none")
  )
  bars <- unaged_bars(view, points)
  caption <- c(
    if (has_readings(view$engine)) "Points are at each fish's mean reading",
    if (nrow(bars) > 0) "Bars at right: numbers of unaged fish by length",
    band_caption(view, interval, level), chosen$caption
  )
  bands <- if (interval != "none") list(curves(view, "Corrected", 31, interval))
  curves_figure(view, points, main, bands, caption) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = .data$low, ymax = .data$high), bars,
      fill = "grey65", colour = "white", linewidth = 0.1, inherit.aes = FALSE
    )
}

# A histogram of each panel's unaged lengths, on its side and beyond the oldest age.
unaged_bars <- function(view, points) {
  data <- view$engine$data
  rows <- which(rows_measured(data) & is.na(data$x))
  fish <- list(
    length = c(data$y[rows], data[["counted"]]$length),
    n = c(rep_len(data[["n"]] %||% 1, data$rows)[rows], data[["counted"]]$n),
    panel = factor(
      group_titles(view$engine$keys)[c(group_of_rows(data)[rows], data[["counted"]]$group)],
      levels(points$group)
    )
  )
  fish <- lapply(fish, `[`, fish$panel %in% points$group)
  classes <- data$latent
  classes$width <- classes$width * ceiling(diff(range(points$y)) / classes$width / 70 + 1e-9)
  class <- floor((fish$length - classes$origin) / classes$width)
  first <- which(!duplicated(paste(fish$panel, class)))
  count <- as.vector(rowsum(as.double(fish$n), paste(fish$panel, class), reorder = FALSE))
  panel <- fish$panel[first]
  ends <- lapply(c(min, max), function(end) as.vector(tapply(points$x, points$group, end)[panel]))
  span <- pmax(ends[[2]] - ends[[1]], 1)
  new_table(list(
    panel = panel, low = class_limit(class[first], classes),
    high = class_limit(class[first] + 1, classes),
    from = ends[[2]] + 0.04 * span,
    to = ends[[2]] + span * (0.04 + 0.16 * count / stats::ave(
      count, panel, FUN = function(own) max(own, 0)
    ))
  ))
}
