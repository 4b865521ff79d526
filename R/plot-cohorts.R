#' Plot the structure of a stock
#'
#' Draws the standing numbers and biomass by length, as in figure 2 of Arzola-Sotelo and others
#' (2025), or the fishing mortality. Given the lengths at maturity or at age 1, the bars are divided
#' as [stock_series()] divides them; a fish that is mature before age 1 is drawn as a spawner.
#'
#' @inheritParams stock_series
#' @inheritParams autoplot.fishcurves_fit
#' @param object,x A result of [length_cohort_analysis()].
#' @param type `"structure"`, or `"mortality"` for `F` at length, with a line for each group.
#' @param average Whether to draw the mean structure of the groups. `FALSE` draws each, up to 6.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @returns A ggplot. An open class is drawn as wide as the one before it.
#' @family stock
#' @examples
#' # A made-up catch, in cm and kg
#' catch <- data.frame(
#'   lower = seq(10, 40, 5), upper = c(seq(15, 40, 5), Inf),
#'   catch = c(300, 2100, 5200, 4800, 3100, 1400, 450)
#' )
#' cohorts <- length_cohort_analysis(catch, Linf = 50, K = 0.35, M = 0.4, a = 1e-5, b = 3)
#' plot(cohorts, length_at_maturity = 32, length_at_1 = 18)
#' plot(cohorts, type = "mortality")
#' @export
autoplot.fishcurves_cohorts <- function(object, type = c("structure", "mortality"),
                                        length_at_maturity = NULL, length_at_1 = NULL,
                                        average = TRUE, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  type <- check_choice(type, c("structure", "mortality"), "type")
  check_flag(average, "average")
  read <- read_cohorts(object)
  if (type == "mortality") {
    return(finish_figure(mortality_figure(read), xlab, ylab))
  }
  cut <- function(value, arg) if (!is.null(value)) dividing_length(value, arg, object, read)
  bars <- stage_bars(
    read, cut(length_at_maturity, "length_at_maturity"), cut(length_at_1, "length_at_1")
  )
  groups <- unique(read$classes$group)
  bars <- if (average) {
    average_bars(bars, length(groups))
  } else {
    take_rows(bars, first_groups(bars$group, 6))
  }
  bars$top <- stats::ave(bars$value, cell_codes(bars$group, bars$measure, bars$lower), FUN = cumsum)
  bars$panel <- in_order(group_labels(read$keys)[bars$group])
  caption <- caption_of(
    if (average && length(groups) > 1) {
      paste0("Mean of ", length(groups), " analyses, by ", toString(names(read$keys)))
    },
    "The last class is a plus group"
  )
  # These differ in lightness, so that the stages can be told apart in grey too.
  fills <- c("#0072B2", "#E69F00", "#000000")[seq_len(nlevels(bars$stage))]
  figure <- ggplot2::ggplot(bars, ggplot2::aes(
    xmin = .data$lower, xmax = .data$upper, ymin = .data$top - .data$value, ymax = .data$top,
    fill = .data$stage
  )) +
    ggplot2::geom_rect(colour = "white", linewidth = 0.15) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$measure), if (nlevels(bars$panel) > 1) ggplot2::vars(.data$panel),
      scales = "free_y", switch = "y"
    ) +
    ggplot2::scale_fill_manual(
      name = NULL, values = fills, guide = if (length(fills) > 1) "legend" else "none"
    ) +
    panel_layout(bars$panel, titled = FALSE) +
    ggplot2::labs(x = "Length", y = NULL, caption = caption)
  finish_figure(figure, xlab, ylab)
}

#' @rdname autoplot.fishcurves_cohorts
#' @export
plot.fishcurves_cohorts <- function(x, ...) autoplot(x, ...)

drawn_upper <- function(classes) {
  before <- c(NA, diff(classes$lower))
  width <- ifelse(duplicated(classes$group), before, classes$Linf - classes$lower)
  ifelse(is.finite(classes$upper), classes$upper, classes$lower + width)
}

# A row per class, measure and stage of life.
stage_bars <- function(read, maturity, yearling) {
  classes <- read$classes
  above <- function(length) call_engine("stock_shares", classes = classes, length = length)
  mature <- above(maturity %||% rep(Inf, nrow(classes)))
  older <- above(pmin(yearling %||% double(nrow(classes)), maturity %||% Inf))
  middle <- if (is.null(maturity)) "Older fish" else "Immature"
  stages <- c("Recruits", middle, "Spawners")
  shown <- rep(c(!is.null(yearling), TRUE, !is.null(maturity)), each = nrow(classes))
  measure <- function(label, share, total) {
    parts <- c(1 - older[[share]], older[[share]] - mature[[share]], mature[[share]])
    columns <- list(
      group = classes$group, lower = classes$lower, upper = drawn_upper(classes), measure = label,
      stage = rep(stages, each = nrow(classes)), value = parts * total
    )
    lapply(columns, function(column) rep_len(column, length(shown))[shown])
  }
  bars <- stack_tables(c(
    list(measure("Mean number", "number", classes$number)),
    if (!anyNA(classes$weight)) list(measure("Biomass", "weight", classes$number * classes$weight))
  ))
  bars[c("measure", "stage")] <- lapply(bars[c("measure", "stage")], in_order)
  bars
}

average_bars <- function(bars, groups) {
  cell <- cell_codes(bars$measure, signif(bars$lower, 10), bars$stage)
  means <- take_rows(bars, cell_firsts(cell))
  means$value <- cell_sums(bars$value, cell) / groups
  means$group <- 1L
  # A plus group may span classes that other groups keep apart; no other class may.
  starts <- sort(unique(means$lower))
  following <- c(starts[-1], Inf)[findInterval(bars$lower * (1 + 1e-9), starts)]
  inner <- bars$lower < stats::ave(bars$lower, bars$group, FUN = max)
  if (any(inner & bars$upper > following * (1 + 1e-6))) {
    stop_fishcurves(
      c(
        "The groups have different length classes, so their stocks cannot be averaged.",
        i = "Draw them apart with {.code average = FALSE}."
      ),
      "argument"
    )
  }
  means$upper <- pmin(means$upper, following[cell_firsts(cell)])
  means
}

mortality_figure <- function(read) {
  classes <- read$classes
  points <- new_table(list(
    length = (classes$lower + drawn_upper(classes)) / 2, fishing = classes$catch / classes$number,
    series = in_order(group_labels(read$keys)[classes$group]), last = is_last_class(classes)
  ))
  ggplot2::ggplot(points, ggplot2::aes(.data$length, .data$fishing, colour = .data$series)) +
    ggplot2::geom_line(
      ggplot2::aes(linetype = .data$series), points[duplicated(classes$group) | !points$last, ],
      linewidth = line_width(points)
    ) +
    ggplot2::geom_point(
      data = points[points$last, ], shape = 21, fill = "white", show.legend = FALSE
    ) +
    series_names(points, "length", "fishing") +
    ggplot2::expand_limits(y = 0) +
    series_scales(points$series) +
    ggplot2::labs(
      x = "Length", y = "Fishing mortality (per year)",
      caption = "Circle: the last class, where F is assumed."
    ) +
    theme_fishcurves()
}
