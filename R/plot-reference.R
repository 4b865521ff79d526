#' Plot reference points, and a trend in productivity
#'
#' For [reference_points()], `type` is one of:
#'
#' * `"curve"`: the curve and its data, with the line on which recruits replace their spawners. The
#'   bar at `Smsy` is the greatest yield.
#' * `"yield"`: the yield at each escapement, with `Smsy` marked.
#' * `"probability"`: the chance that each escapement gives at least `share` of the greatest yield.
#'   For a fit it is the share of bootstrap replicates, so call [set.seed()] first. There are 999,
#'   unless `reference_points()` was given arguments of [bootstrap_fit()]. A replicate or draw with
#'   no yield, or no limit to it, counts against every escapement. Each stock of a fit with random
#'   effects needs [sample_posterior()].
#'
#' A curve has a band if it is alone in its panel. For an average, each curve is drawn.
#'
#' @inheritSection plot_ageing Size and style
#' @inheritParams autoplot.fishcurves_fit
#' @param object,x A result of [reference_points()] or [productivity_trend()].
#' @param type `"curve"`, `"yield"` or `"probability"`.
#' @param share The share of the greatest yield that is good enough.
#' @return A ggplot.
#' @examples
#' fit <- fit_recruitment(recruits ~ spawners, simulated_salmon, "ricker", year = "year")
#' plot(reference_points(fit), "yield")
#' @name plot_reference
#' @export
autoplot.fishcurves_reference <- function(object, type = c("curve", "yield", "probability"),
                                          share = 0.9, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  type <- check_choice(type, c("curve", "yield", "probability"), "type")
  share <- check_number(share, "share", above = 0, below = 1)
  check_result(object, reference_columns)
  basis <- own_basis(object)
  object <- object[first_groups(reference_panels(object)), ]
  curves <- reference_curves(object, basis, type, share)
  lines <- curves$lines
  sides <- lapply(curves$engine$sides, function(side) axis_label(side$label))
  figure <- ggplot2::ggplot(lines, ggplot2::aes(.data$x, .data$y)) +
    reference_layers(type, lines, curves) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$series, linetype = .data$series), linewidth = 0.6, na.rm = TRUE
    ) +
    series_scales(lines$series) +
    panel_layout(lines$panel, if (type == "probability") "free_x" else "free", own = "y") +
    ggplot2::labs(
      x = sides$x,
      y = switch(
        type, curve = sides$y, yield = "Yield",
        paste("Chance of", percent_text(share), "of MSY or more")
      ),
      caption = reference_caption(type, object, lines, basis)
    )
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_reference
#' @export
plot.fishcurves_reference <- function(x, ...) autoplot(x, ...)

reference_panels <- function(table) {
  group <- if (length(by_columns(table)) > 0) panel_of(table)
  in_order(gsub("^, |, $", "", paste0(group, ", ", place_titles(table))))
}

reference_layers <- function(type, lines, curves) {
  panels <- nlevels(lines$panel)
  if (type == "probability") {
    return(list(axis_scale("y", panels, limits = c(0, 1))))
  }
  marks <- curves$marks
  marks$from <- if (type == "curve") marks$x else 0 * marks$x
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$low, ymax = .data$high, fill = .data$series),
      lines[!is.na(lines$low + lines$high), ], alpha = 0.18, show.legend = FALSE
    ),
    if (type == "curve") {
      list(
        ggplot2::geom_abline(colour = "grey40", linewidth = 0.3, linetype = "22"),
        ggplot2::geom_point(data = curves$points, size = if (panels > 4) 0.5 else 1, alpha = 0.6)
      )
    },
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$from, ymax = .data$y, colour = .data$series), marks,
      linewidth = 0.8, show.legend = FALSE
    ),
    axis_scale("y", panels, limits = c(0, NA))
  )
}

reference_caption <- function(type, object, lines, basis) {
  caption_of(
    paste0("Of the ", paste(unique(object$curve), collapse = " or the "), " curve"),
    if (type == "curve") "Dashed grey: recruits equal spawners",
    if (type != "probability") "Bar: the greatest yield, at Smsy, if that is within the plot",
    if (any(!is.na(lines$low))) {
      paste0(
        "Shaded: ", percent_text(basis$level), " band", if (any(lines$cut)) ", cut off at the top"
      )
    }
  )
}

# The `lines` of each curve among the rows of `object`, the `marks` at Smsy, and the data's
# `points`.
reference_curves <- function(object, basis, type, share) {
  units <- if (inherits(basis$fit, "fishcurves_productivity")) {
    trend_units(basis)
  } else {
    fit_units(basis)
  }
  table <- units$table
  panel <- reference_panels(table)
  wanted <- which(
    panel %in% reference_panels(object) &
      (basis$average | paste(panel, table$model, table$error) %in% paste(
        reference_panels(object), object$model, object$error
      ))
  )
  if (length(wanted) == 0) stop_unplottable()
  whose <- new_table(
    list(panel = in_order(as.character(panel[wanted])), series = curve_of(take_rows(table, wanted)))
  )
  parts <- lapply(wanted, unit_curve, units, type, share, !anyDuplicated(whose$panel))
  stacked <- lapply(c(lines = "lines", points = "points", marks = "marks"), function(name) {
    tables <- lapply(parts, `[[`, name)
    cbind(do.call(rbind, tables), take_rows(whose, rep(seq_along(parts), vapply(tables, nrow, 0L))))
  })
  stacked$points <- stacked$points[stacked$points$series == whose$series[match(
    stacked$points$panel, whose$panel
  )], ]
  c(stacked, list(engine = units$engine))
}

unit_curve <- function(i, units, type, share, banded) {
  data <- units$data(i)
  best <- units$estimates(i, c("Smsy", "MSY", "Seq"), NA)
  reach <- max(data$x)
  wanted <- if (type == "curve") max(reach, 1.05 * best[3]) else 1.3 * best[3]
  x <- min(if (isTRUE(wanted > 0)) wanted else reach, 1.5 * reach) * c(1e-3, seq_len(60)) / 60
  line <- if (type == "probability") {
    good_chances(units$draws(i, c("MSY", rep("recruits", 61)), c(NA, x)), x, share)
  } else if (banded) {
    units$band(i, x)
  } else {
    list(y = units$estimates(i, "recruits", x))
  }
  base <- if (type == "yield") x else 0
  line <- lapply(
    c(line, list(low = NA, high = NA))[c("y", "low", "high")], function(own) pmax(own - base, 0)
  )
  # A band must not dwarf the curve.
  top <- if (type == "yield") max(4 * line$y, 0.2 * data$y) else 1.5 * max(line$y, data$y)
  list(
    lines = data.frame(
      x, line[1:2], high = pmin(line$high, top), cut = (line$high > top) %in% TRUE
    ), points = data,
    marks = data.frame(
      x = best[1], y = best[2] + best[1] * (type == "curve")
    )[isTRUE(best[1] <= max(x)), ]
  )
}

# From draws of MSY, and then of the recruits at each of `x`.
good_chances <- function(draws, x, share) {
  best <- draws[[1]]
  chance <- function(recruits, x) mean(best > 0 & recruits - x >= share * best, na.rm = TRUE)
  list(y = mapply(chance, draws[-1], x))
}

# A `table` with a row for each curve, and functions of a row for its `data`, and for the
# `estimates`, `draws` and `band` of its quantities.
fit_units <- function(basis) {
  asked <- reference_queries(view_any(basis$fit, "recruitment"), basis, "Smsy")
  view <- asked$view
  each <- lapply(asked$queries, `[`, view$usable[asked$queries$fit])
  queries <- function(i, terms, at) {
    count <- max(length(terms), length(at))
    own <- lapply(each, function(column) rep(column[i], count))
    replace(
      own, c("term", "at"),
      list(rep_len(on_basis(terms, basis), count), rep_len(as.double(at), count))
    )
  }
  intervals <- function(queries, method) {
    if (is.null(view$posterior)) {
      query_intervals(view, queries, method, basis$level, basis$cutoff)
    } else {
      posterior_intervals(view, queries, basis$level)
    }
  }
  list(
    table = new_table(query_labels(view, each)), engine = view$engine,
    data = function(i) {
      place_data(view$engine, view$group[each$fit[i]], each[["cell"]][i], each[["level"]][i])
    },
    estimates = function(i, terms, at) intervals(queries(i, terms, at), "wald")$estimate,
    draws = function(i, terms, at) chance_draws(view, queries(i, terms, at), basis),
    band = function(i, x) {
      stats::setNames(intervals(queries(i, "recruits", x), "band")[-2], c("y", "low", "high"))
    }
  )
}

chance_draws <- function(view, queries, basis) {
  if (is.null(view$posterior) && has_levels(queries)) {
    stop_fishcurves(
      c(
        "With random effects, the chances for each stock need draws from a posterior.",
        i = "Plot {.code reference_points(sample_posterior(fit))}."
      ),
      "argument"
    )
  }
  do.call(reference_draws, c(list(view, queries, basis), basis$dots))$draws
}

# The years of a group that share a stock, and the levels of a cell. A new stock has all the
# group's.
place_data <- function(engine, group, cell, level) {
  data <- engine$data
  all <- rows_used(data) & group_of_rows(data) %in% group
  own <- all & if (isTRUE(level > 0)) data$level %in% level else TRUE
  cells <- engine[["covariates"]]$cells
  for (column in cells[!vapply(cells, is.numeric, NA) | names(cells) %in% coded_factors(engine)]) {
    own <- own & column[data$cell] %in% column[cell]
  }
  data.frame(x = data$x, y = data$y)[if (any(own)) own else all, ]
}

trend_units <- function(basis) {
  latest <- latest_rows(basis$fit)
  values <- function(i, terms, at) {
    count <- max(length(terms), length(at))
    one <- list(series = latest$series[i], table = take_rows(latest$table, i))
    trend_values(one, basis, rep_len(terms, count), rep_len(as.double(at), count))
  }
  labels <- .subset(latest$table, c(by_columns(latest$table), "model", "error", "year"))
  list(
    table = new_table(c(labels, list(term = rep("Smsy", length(latest$group))))),
    engine = attr(basis$fit, "walk")$engine,
    data = function(i) data.frame(x = latest$series[[i]]$spawners, y = latest$series[[i]]$recruits),
    estimates = function(i, terms, at) vapply(values(i, terms, at), `[`, 0, 1),
    draws = function(i, terms, at) lapply(values(i, terms, at), `[`, -1),
    band = function(i, x) {
      own <- values(i, "recruits", x)
      ends <- describe_draws(lapply(own, `[`, -1), basis$level)
      list(y = vapply(own, `[`, 0, 1), low = ends$conf.low, high = ends$conf.high)
    }
  )
}

#' @rdname plot_reference
#' @export
autoplot.fishcurves_productivity <- function(object, xlab = NULL, ylab = NULL, ...) {
  check_call(...)
  check_result(object, c(trend_columns, "observed"))
  level <- attr(object, "walk", exact = TRUE)$level
  object <- object[first_groups(panel_of(object)), ]
  path <- new_table(
    c(.subset(object, c(trend_columns, "observed")), list(panel = panel_of(object)))
  )
  figure <- ggplot2::ggplot(path, ggplot2::aes(.data$year, .data$estimate)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey40", linewidth = 0.3, linetype = "22") +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high), fill = palette_fishcurves[1],
      alpha = 0.18
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$observed), size = if (nlevels(path$panel) > 4) 0.5 else 1, alpha = 0.6,
      na.rm = TRUE
    ) +
    ggplot2::geom_line(colour = palette_fishcurves[1], linewidth = 0.6) +
    panel_layout(path$panel, "free_x", whole = "x") +
    ggplot2::labs(
      x = "Brood year", y = "Productivity (log alpha)",
      caption = caption_of(
        "Points: each year's log recruits per spawner, with the effect of the stock taken out",
        paste("Shaded:", percent_text(level), "band"), "Below the dashed line there is no yield"
      )
    )
  finish_figure(figure, xlab, ylab)
}

#' @rdname plot_reference
#' @export
plot.fishcurves_productivity <- function(x, ...) autoplot(x, ...)
