#' Plot a posterior
#'
#' @param object,x A result of [sample_posterior()].
#' @param type `"curves"`: the median curve over the data, with credible and predictive bands.
#'   `"priors"`: each parameter's posterior, under its prior. `"pairs"`: the draws of each pair of
#'   parameters. `"traces"`: the chains. The last two need the rows of one fit.
#' @param level The probability of the bands.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return A ggplot.
#' @examples
#' fit <- fit_growth(length ~ age, snapper, models = "logistic", observations = "means")
#' set.seed(1)
#' post <- sample_posterior(fit, list(Linf = prior_from_studies(snapper_studies$Linf)))
#' plot(post)
#' plot(post, type = "pairs")
#' @export
autoplot.fishcurves_posterior <- function(object, type = c("curves", "priors", "pairs", "traces"),
                                          level = 0.95, ...) {
  check_no_dots(...)
  view <- view_posterior(object)
  view <- posterior_view(view$posterior, match(view$id[limit_panels(view)], view$posterior$id))
  switch(check_choice(type, c("curves", "priors", "pairs", "traces"), "type"),
    curves = posterior_curves_figure(view, check_level(level)),
    priors = priors_figure(view),
    pairs = pairs_figure(sampled_draws(view_one_posterior(object))),
    traces = traces_figure(sampled_draws(view_one_posterior(object)), view$posterior$settings)
  )
}

#' @rdname autoplot.fishcurves_posterior
#' @export
plot.fishcurves_posterior <- function(x, ...) autoplot(x, ...)

posterior_curves_figure <- function(view, level) {
  predict_with <- function(interval) {
    curve_table(view, predict_view(view, curve_grid(view, 61), interval, level))
  }
  curves <- predict_with("confidence")
  bands <- list(band_layer(view, curves, 0.28))
  caption <- paste0("Shaded: ", 100 * level, "% credible band")
  if (view$engine$data$observations != "inverse_variance") {
    bands <- c(band_layer(view, predict_with("prediction"), 0.12), bands)
    caption <- paste0("Shaded: ", 100 * level, "% credible (dark) and predictive (pale) bands")
  }
  curves_figure(view, curves, bands, caption)
}

priors_figure <- function(view) {
  priors <- sampled_priors(view)
  labels <- with_series(new_table(candidate_labels(view$engine, view$id[priors$fit])), list())
  labels$panel <- in_order(paste0(labels$panel, priors$term))
  labels$prior <- seq_len(nrow(priors))
  draws <- Map(function(fit, term) view$draws[[fit]][, term], priors$fit, priors$term)
  outlines <- density_table(draws, labels)
  # Each prior is drawn over its posterior's range, and up to as far again to show its bulk.
  lines <- stack_tables(lapply(unique(outlines$prior), function(i) {
    prior <- take_rows(priors, i)
    ends <- range(outlines$x[outlines$prior == i])
    wanted <- if (prior$default) ends else prior_quantiles(prior, c(0.005, 0.995))
    from <- min(ends[1], max(wanted[1], ends[1] - diff(ends)), na.rm = TRUE)
    x <- seq(
      from, max(ends[2], min(wanted[2], ends[2] + diff(ends)), na.rm = TRUE), length.out = 128
    )
    density <- finite_or_na(prior_density(prior, x))
    density[which(density > 2 * max(outlines$density[outlines$prior == i]))] <- NA
    c(list(x = x, density = density), take_rows(labels, rep(i, 128)))
  }))
  ggplot2::ggplot(outlines, ggplot2::aes(.data$x, .data$density, colour = .data$series)) +
    density_layer() +
    ggplot2::geom_line(
      ggplot2::aes(group = .data$series), lines,
      colour = "grey15", linetype = "dashed", linewidth = 0.5, na.rm = TRUE
    ) +
    term_panels(labels$series) +
    no_density_axis() +
    ggplot2::labs(x = "Value", y = "Density", caption = "Shaded: posterior. Dashed: prior")
}

sampled_draws <- function(view) view$draws[[1]][, sampled_priors(view)$term, drop = FALSE]

pairs_figure <- function(draws) {
  terms <- colnames(draws)
  if (length(terms) < 2) stop_fishcurves("A pairs plot needs two free parameters.", "fit")
  draws <- draws[unique(round(seq(1, nrow(draws), length.out = 2000))), ]
  points <- stack_tables(utils::combn(length(terms), 2, simplify = FALSE, FUN = function(pair) {
    label <- function(side) factor(rep(terms[pair[side]], nrow(draws)), terms)
    list(x = draws[, pair[1]], y = draws[, pair[2]], across = label(1), down = label(2))
  }))
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_point(colour = palette_fishcurves[1], size = 0.5, shape = 16, alpha = 0.25) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$down), ggplot2::vars(.data$across),
      scales = "free", switch = "both"
    ) +
    ggplot2::scale_x_continuous(n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(x = NULL, y = NULL) +
    theme_fishcurves() +
    ggplot2::theme(
      strip.placement = "outside", panel.border = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_blank(),
      axis.line = ggplot2::element_line(colour = "grey30")
    )
}

traces_figure <- function(draws, settings) {
  lines <- new_table(list(
    value = as.vector(draws), draw = rep_len(seq_len(settings$draws), length(draws)),
    chain = factor(rep_len(rep(seq_len(settings$chains), each = settings$draws), length(draws))),
    term = in_order(rep(colnames(draws), each = nrow(draws)))
  ))
  ggplot2::ggplot(lines, ggplot2::aes(.data$draw, .data$value, colour = .data$chain)) +
    ggplot2::geom_line(linewidth = 0.2, alpha = 0.7) +
    ggplot2::facet_wrap(ggplot2::vars(.data$term), scales = "free_y") +
    scale_fishcurves(settings$chains, "Chain") +
    ggplot2::guides(
      colour = ggplot2::guide_legend(nrow = 1, override.aes = list(linewidth = 1, alpha = 1))
    ) +
    ggplot2::labs(x = "Draw", y = "Value") +
    theme_fishcurves()
}
