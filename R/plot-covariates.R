# Curves at several values of the covariates. Colours stand for the first measurement, at a low, a
# middling and a high value; without one, for the levels. Other levels get panels.

# The `points` of a view with their colour (`group`) and `panel`, and the `caption` that this needs.
# `settings` has the covariates of each point's curve.
covariate_points <- function(view) {
  engine <- view$engine
  points <- view_points(view)
  cells <- engine$covariates$cells
  settings <- take_rows(cells[names(cells) != engine$sides$x$label], engine$data$cell[points$row])
  measured <- intersect(unlist(lapply(engine$covariates$parts, `[[`, "measured")), names(settings))
  measured <- measured[lengths(lapply(settings[measured], unique)) > 3]
  settings[measured[-1]] <- lapply(settings[measured[-1]], function(own) typical_values(own, 0.5))
  labels <- setdiff(names(settings), measured)
  coloured <- if (length(measured) > 0) measured[1] else labels
  if (length(measured) > 0) {
    settings[[coloured]] <- nearest_typical(settings[[coloured]])
  } else if (nrow(unique(settings[labels])) > 4) {
    coloured <- labels[1]
  }
  named <- function(columns) {
    keys <- new_table(.subset(settings, columns), nrow(settings))
    in_order(
      group_titles(keys), group_titles(keys)[do.call(order, c(unname(keys), list(points$row)))]
    )
  }
  parts <- Filter(
    function(own) nlevels(own) > 1, list(points$group, named(setdiff(labels, coloured)))
  )
  points$panel <- if (length(parts) > 0) {
    interaction(parts, sep = ", ", drop = TRUE, lex.order = TRUE)
  } else {
    factor(character(nrow(points)))
  }
  points$group <- named(coloured)
  drawn <- first_groups(points$panel, what = "panels")
  held <- paste(measured[-1], "=", vapply(settings[measured[-1]], function(own) format(own[1]), ""))
  list(
    points = droplevels(points[drawn, ]), settings = take_rows(settings, drawn),
    caption = c(
      if (length(measured) > 0) paste("Points take the colour of the nearest", coloured),
      if (length(measured) > 1) paste("Curves are at", list_some(held))
    )
  )
}

# Quantiles of a measurement, to as many digits as tell them apart.
typical_values <- function(values, shares) {
  typical <- sort(values)[ceiling(shares * length(values))]
  if (is.numeric(values)) round(typical, 1 - floor(log10(diff(range(values))))) else typical
}

nearest_typical <- function(values) {
  typical <- unique(typical_values(values, c(0.1, 0.5, 0.9)))
  between <- (as.double(typical[-1]) + as.double(typical[-length(typical)])) / 2
  typical[findInterval(as.double(values), between) + 1]
}

# Like curve_table(), for each colour in each panel of covariate_points().
covariate_curves <- function(view, drawn, count, interval, level, average = FALSE) {
  engine <- view$engine
  points <- drawn$points
  lines <- unname(split(seq_len(nrow(points)), points[c("group", "panel")], drop = TRUE))
  x <- unlist(lapply(lines, function(own) curve_grid(engine, points$x[own], count)))
  source <- rep(vapply(lines, `[`, 0L, 1), each = count)
  predicted <- predict_points(
    view, points, source, x, drawn$settings, NULL, interval, level, average
  )
  table <- new_table(list(
    x = x, estimate = predicted$estimate, group = points$group[source],
    panel = points$panel[source],
    curve = factor(character(length(x)))
  ))
  table$low <- predicted[["conf.low"]]
  table$high <- predicted[["conf.high"]]
  table[is.finite(table$estimate), ]
}

# One curve for each group: its best, or with `average` that of all.
covariates_figure <- function(view, interval, level, average, years) {
  caption <- missing_curves(view, average)
  chosen <- if (average) {
    list(view = view, caption = "Lines: model-averaged curves")
  } else {
    best_curves(view)
  }
  drawn <- covariate_points(chosen$view)
  curves <- function(count, interval) {
    covariate_curves(chosen$view, drawn, count, interval, level, average)
  }
  banded <- interval != "none" && !is_many(drawn$points$group)
  own <- if (has_random(view$engine)) {
    level_curves(chosen$view, drawn$points, drawn$settings, average)
  }
  caption <- c(
    if (!is.null(own)) paste("Thick lines: the typical", random_noun(view$engine)), own$caption,
    if (banded) band_caption(view, interval, level), chosen$caption, drawn$caption,
    caption, year_caption(view, years)
  )
  bands <- if (banded) list(curves(31, interval))
  curves_figure(view, drawn$points, curves(101, "none"), bands, caption, TRUE, years, own$table)
}

# The terms that covariates move, at each setting that plot() draws, in the form of terms by group.
# `x` is a fit or a posterior.
terms_by_setting <- function(x, view, level) {
  engine <- view$engine
  settings <- unique(covariate_points(view)$settings)
  if (engine$sides$x$label %in% names(engine$covariates$cells)) {
    return(stats::confint(x, effect_names(engine), level))
  }
  settings <- settings[do.call(order, unname(settings)), , drop = FALSE]
  table <- stats::confint(x, moved_terms(engine), level, newdata = settings)
  after <- setdiff(names(table)[seq_len(match("term", names(table)) - 1)], c("model", "error"))
  varied <- after[lengths(lapply(table[after], unique)) > 1]
  table[c(varied, setdiff(names(table), after))]
}
