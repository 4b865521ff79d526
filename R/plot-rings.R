# Plots of rings, and of the lengths that they give.

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_length_radius <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  fits <- first_panels(ageing_plot_data(object, c("model", "a", "b"), "fish"))
  fish <- attr(object, "fish", exact = TRUE)
  fish$panel <- factor(fish$panel, levels(fits$panel))
  fish <- fish[!is.na(fish$panel), ]
  # The curves run to the centre, because the early rings are read from that part of them.
  curves <- take_rows(fits, rep(seq_len(nrow(fits)), each = 101))
  curves$radius <- rep(seq(0, max(fish$radius, 0), length.out = 101), nrow(fits))
  curves$length <- ifelse(
    curves$model == "power", curves$a * curves$radius^curves$b, curves$a + curves$b * curves$radius
  )

  figure <- ggplot2::ggplot(fish, ggplot2::aes(.data$radius, .data$length)) +
    ggplot2::geom_point(colour = "grey45", size = 0.7, alpha = 0.5) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$model, linetype = .data$model), curves, na.rm = TRUE
    ) +
    series_scales(factor(c("linear", "power")), solid = 2) +
    panel_layout(fits$panel) +
    ggplot2::labs(x = "Radius at capture", y = "Length at capture")
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_length_radius <- function(x, ...) autoplot(x, ...)

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_back_calculation <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  id <- attr(object, "id", exact = TRUE)
  lengths <- first_panels(ageing_plot_data(object, c("age", "length", id), "id"))
  names(lengths)[4] <- "fish"
  lengths <- lengths[!is.na(lengths$length), ]
  cell <- cell_codes(lengths$panel, lengths$age)
  means <- take_rows(lengths, cell_firsts(cell))
  means$length <- cell_moments(lengths$length, cell)$mean
  size <- 1.5 * point_size(nlevels(lengths$panel))

  figure <- ggplot2::ggplot(lengths, ggplot2::aes(.data$age, .data$length)) +
    ggplot2::geom_line(
      ggplot2::aes(group = .data$fish), colour = "grey40", linewidth = 0.2,
      alpha = max(0.15, min(0.8, 100 / nrow(lengths)))
    ) +
    ggplot2::geom_point(data = means, colour = palette_fishcurves[2], size = size) +
    panel_layout(lengths$panel, whole = "x") +
    ggplot2::labs(x = "Age", y = "Back-calculated length", caption = "Lines: fish. Dots: means.")
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_back_calculation <- function(x, ...) autoplot(x, ...)

#' @rdname plot_ageing
#' @export
autoplot.fishcurves_rings <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  fish <- ageing_plot_data(object, c("rings_lost", "doubtful"), "layout")
  layout <- attr(object, "layout", exact = TRUE)
  spines <- suppressMessages(suppressWarnings(
    read_rings(object, layout$rings, layout$id, layout$ring_number, layout$increments),
    classes = "fishcurves_warning"
  ))
  marks <- new_table(c(spines$rings, take_rows(fish, spines$first[spines$rings$fish])))
  marks <- first_panels(marks[!is.na(marks$rings_lost) & marks$ring > 0, ])
  if (nrow(marks) == 0) stop_unplottable()
  marks$ring <- marks$ring + marks$rings_lost
  marks$lost <- factor(marks$rings_lost)
  # Each loss has its own lane, and the fish are spread across it without drawing random numbers.
  lane <- as.integer(marks$lost) - 1 + 0.7 * (marks$fish * 0.618) %% 1 + 0.15
  marks$position <- marks$ring + 0.8 * (lane / nlevels(marks$lost) - 0.5)

  figure <- ggplot2::ggplot(marks, ggplot2::aes(
    .data$position, .data$radius, colour = .data$lost, shape = .data$doubtful
  )) +
    ggplot2::geom_point(
      size = 0.75 * point_size(nlevels(marks$panel)), alpha = 0.7, key_glyph = solid_key
    ) +
    ggplot2::scale_shape_manual(
      name = NULL, values = c("FALSE" = 16, "TRUE" = 4),
      labels = c("FALSE" = "Clear", "TRUE" = "Doubtful")
    ) +
    series_scales(marks$lost, "Rings lost")[1] +
    panel_layout(marks$panel, whole = "x") +
    ggplot2::labs(x = "Ring, counting those lost", y = "Ring radius")
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_ageing
#' @export
plot.fishcurves_rings <- function(x, ...) autoplot(x, ...)
