#' Plot a fit
#'
#' Draws the curves over the data, the residuals, or the parameters of each group.
#'
#' # Curves
#'
#' Each group has a panel, with a line for each curve. For one group the legend gives each curve's
#' weight, and candidates that have become the same curve are drawn once. Of more than 8 curves,
#' the 8 with most weight are drawn. Bars on a table of means are one standard deviation. Past
#' 20,000 rows, an even selection of the largest groups' points is drawn.
#'
#' `overlay = TRUE` puts the groups in one panel, as in the usual figure of males and females. Each
#' has its own colour, symbol and dashes, and one curve: its best, which the caption names, or with
#' `average = TRUE` the average of them all. To compare the groups on one curve, pick it first, as
#' in `subset(fit, model == "von_bertalanffy")`.
#'
#' With covariates, each group's best curve is drawn at several of their values. Colours stand for
#' the first measurement, at its 10th, 50th and 90th percentiles, and other measurements are held at
#' their medians; levels get colours or panels. `type = "parameters"` shows the terms at those same
#' values. An ogive's points are the share that are mature in each class of length or age.
#'
#' With random effects, the best curve is drawn for the typical group and for the mean of all, with
#' a thin line for each group across its own ages. Of many groups, 50 are drawn; past 500, the band
#' is Wald's.
#'
#' With `sampling` or [readings()], the best curve is drawn beside the one that the aged fish would
#' give uncorrected, with a histogram of the unaged lengths at the right.
#'
#' # Tags
#'
#' Each fish is a segment from release to recapture, placed on the best curve: at its likeliest age
#' under the individual method, and otherwise where the curve has its length at release. Without
#' `ages`, time is counted from the shortest length tagged, through which every curve passes.
#' `type = "increments"` draws each increment against the length at release, with what each method's
#' best curve expects after up to three times at liberty.
#'
#' # Length frequencies
#'
#' Each date has its histogram, with the cohorts' curves through them. `type = "fitted"` draws the
#' mixture over each sample. Neither has a band, and groups are not overlaid.
#'
#' # Parameters
#'
#' Each term has a panel, with every group's estimate and its profile interval from
#' [confint()][confint.fishcurves_fit]. Years and other numbers go along a numeric axis. An
#' interval with no limit on one side is dashed and ends in an arrow; a solid line with an arrow
#' has its limit beyond the panel. A term that differs more than a hundredfold between groups is
#' drawn as its logarithm. Groups with three or more curves are compared on one: of those with
#' fewer parameters, the one that fits best over all the groups. Pick rows to choose another.
#'
#' @inheritSection plot_ageing Size and style
#' @inheritParams predict.fishcurves_fit
#' @param object,x A fit.
#' @param type `"curves"`; `"residuals"`, for standardised residuals against x; or `"parameters"`.
#'   Past three groups, the residuals are those of each group's best curve. For tags, also
#'   `"increments"`; for length frequencies, `"fitted"`.
#' @param interval A band for each curve: `"none"`, `"confidence"` or `"prediction"`. Up to 8
#'   overlaid groups, and fits with covariates, random effects, `sampling` or [readings()], get a
#'   confidence band by default.
#' @param average Whether to draw the model-averaged curve, or terms, in place of the candidates.
#' @param overlay Whether to draw the groups' curves in one panel.
#' @param xlab,ylab Labels for the horizontal and vertical axes, as text or an [expression()].
#' @param label_years For a stock-recruit fit with `year`: `TRUE` to write the years beside the
#'   points, or the years to write. Labels never overlap, so a larger figure shows more of them.
#' @param parm For `type = "parameters"`, the terms to draw, as in
#'   [confint()][confint.fishcurves_fit]. The default is the estimated parameters and Linf; if
#'   those are more than six, the ones that most of the curves have.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return A ggplot. Add to it with `+`, and save it with [ggplot2::ggsave()].
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, error = "lognormal")
#' plot(fit, xlab = "Age (years)", ylab = "Eye-fork length (cm)")
#' plot(fit, interval = "prediction", average = TRUE)
#' plot(fit, type = "residuals")
#'
#' sexes <- croaker[croaker$group != "all", ]
#' fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", models = "von_bertalanffy")
#' plot(fit, overlay = TRUE, xlab = "Age (years)", ylab = "Total length (mm)")
#' plot(fit, type = "parameters")
#'
#' # A simulated stock
#' set.seed(1)
#' stock <- data.frame(year = 1995:2020, ssb = runif(26, 20, 300))
#' stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 150 + rnorm(26, 0, 0.3))
#' plot(fit_recruitment(recruits ~ ssb, stock, "ricker", year = "year"), label_years = TRUE)
#' @export
autoplot.fishcurves_fit <- function(object, type = c("curves", "residuals", "parameters"),
                                    interval = c("none", "confidence", "prediction"), level = 0.95,
                                    average = FALSE, overlay = FALSE, xlab = NULL, ylab = NULL,
                                    label_years = FALSE, parm = NULL, ...) {
  check_call(...)
  view <- check_has_curve(view_fit(object))
  type <- check_plot_type(type, c("curves", "residuals", "parameters"), view$engine)
  level <- check_level(level)
  average <- check_flag(average, "average")
  check_type_uses(type, overlay, label_years, parm)
  years <- check_label_years(label_years, view)
  groups <- length(unique(view$group))
  varied <- has_covariates(view$engine) || !is_plain(view$engine)
  if (missing(interval) && (overlay || varied) && groups <= most_colours) {
    interval <- "confidence"
  }
  interval <- check_interval(interval, view)
  figure <- switch(type,
    curves = fit_curves_figure(view, interval, level, average, overlay, years),
    increments = increments_figure(first_fits(view), interval, level, average),
    fitted = fitted_counts_figure(view),
    residuals = residuals_figure(first_fits(view), years),
    parameters = fit_terms_figure(object, parm, level, average)
  )
  finish_figure(figure, xlab, ylab)
}

#' @rdname autoplot.fishcurves_fit
#' @export
plot.fishcurves_fit <- function(x, ...) autoplot(x, ...)

check_plot_type <- function(type, choices, engine) {
  if (identical(type, choices)) choices[1] else
    check_choice(type, c(choices, own_plot_types(engine)), "type")
}

# An argument that this type of plot would ignore is refused.
check_type_uses <- function(type, overlay, label_years, parm) {
  given <- c(
    overlay = check_flag(overlay, "overlay") && type != "parameters",
    label_years = !isFALSE(label_years), parm = !is.null(parm)
  )
  types <- list(overlay = "curves", label_years = c("curves", "residuals"), parm = "parameters")
  for (arg in names(which(given))) {
    if (!type %in% types[[arg]]) {
      stop_fishcurves(
        c(
          "{.arg {arg}} does not apply to {.code type = \"{type}\"}.",
          i = "Leave it out, or use {.code type = \"{types[[arg]][1]}\"}."
        ),
        "argument"
      )
    }
  }
}

first_fits <- function(view) check_has_curve(narrow_view(view, first_groups(view$group)))

fit_curves_figure <- function(view, interval, level, average, overlay, years) {
  structured_figure(view, interval, level, average, overlay, years) %||%
    plain_curves_figure(view, interval, level, average, overlay, years)
}

# The curves of a fit or posterior whose data need a figure of their own; NULL for any other.
structured_figure <- function(view, interval, level, average, overlay, years) {
  if (is_frequency(view$engine)) {
    cohorts_figure(view)
  } else if (is_tagging(view$engine)) {
    segments_figure(view, interval, level, average, overlay)
  } else if (has_covariates(view$engine)) {
    covariates_figure(view, interval, level, average, years)
  } else if (has_random(view$engine)) {
    random_figure(view, interval, level, average, overlay, years)
  } else if (has_latent(view$engine) && !overlay) {
    latent_figure(view, interval, level, average)
  }
}

plain_curves_figure <- function(view, interval, level, average, overlay, years) {
  if (!overlay) view <- first_fits(view)
  caption <- missing_curves(view, average)
  if (!average) {
    drawn <- if (overlay) best_curves(view) else leading_curves(view)
    view <- drawn$view
    caption <- c(drawn$caption, caption)
  } else {
    caption <- c("Curve: model average", caption)
  }
  points <- view_points(view)
  legend <- if (!average) curve_legend(view, drawn$weight)
  predict_at <- function(count, interval) {
    name_curves(curve_table(view, points, count, interval, level, average), legend)
  }
  curves <- predict_at(201, "none")
  banded <- interval != "none"
  caption <- c(
    band_caption(view, interval, level), legend$caption, caption,
    if (banded && any(view$status == "exact")) "An exact fit has no band", year_caption(view, years)
  )
  curves_figure(
    view, points, curves, if (banded) list(predict_at(51, interval)), caption, overlay, years
  )
}

# The `view` of each group's best curve, and a `caption` that names them.
best_curves <- function(view) {
  chosen <- anyDuplicated(view$group) > 0
  view <- narrow_view(view, sort(best_positions(view)))
  labels <- view_labels(view, which(view$usable))
  groups <- split(as.character(panel_of(labels)), curve_of(labels))
  whose <- if (length(groups) > 1) {
    paste0(" (", if (nrow(labels) > 4) lengths(groups) else lapply(groups, toString), ")")
  }
  named <- list_some(paste0(names(groups), whose)[order(-lengths(groups))], 5)
  degenerate <- as.character(panel_of(labels))[view$status[view$usable] == "degenerate"]
  title <- if (nrow(labels) > 1) "Best curve of each group: " else "Best curve: "
  list(view = view, caption = c(
    paste0(if (chosen) title else "Curve: ", named),
    blank_reason(degenerate, "no fish could follow this curve")
  ))
}

# The `view` of no more curves than there are colours, each fit's `weight` among them all, and a
# `caption` if some are left out.
leading_curves <- function(view) {
  curve <- curve_of(view_labels(view))
  weight <- view_weights(view)
  kept <- which(rank(-tapply(weight, curve, sum), ties.method = "first")[curve] <= most_colours)
  list(
    view = narrow_view(view, kept), weight = weight[kept],
    caption = if (is_many(curve)) paste("The best", most_colours, "of", nlevels(curve), "curves")
  )
}

# For the curves of one group: each one's `label` with its weight, by its `own` name. Twins are
# drawn once, under the name of their shape, and a `caption` says which they are.
curve_legend <- function(view, weight) {
  if (length(unique(view$group)) > 1 || length(view$id) == 1) {
    return(NULL)
  }
  own <- as.character(curve_of(view_labels(view)))
  twin <- rank_candidates(view$engine, view$id)$twin
  lead <- ifelse(is.na(twin), seq_along(twin), match(twin, twin))
  twins <- unique(lead[!is.na(twin)])
  name <- own
  if (length(twins) > 0) {
    shapes <- capitalise(sub("^curve$", "one curve", sub(" curve$", "", shape_names(view, twins))))
    name[twins] <- make.unique(paste0(shapes, sub("^[^,]*", "", own[twins])), sep = " ")
  }
  weight <- sprintf("%.0f%%", 100 * group_sums(weight, lead))
  degenerate <- view$status == "degenerate"
  label <- paste0(name, " (", weight, ifelse(degenerate, "*", ""), ")")
  # Weights that add up to two would mislead.
  if (has_two_sets(view)) label <- name
  list(
    own = own, label = replace(label, lead != seq_along(lead), NA),
    caption = c(
      vapply(twins, function(i) paste0(name[i], ": ", list_some(own[lead == i], 4)), ""),
      if (any(degenerate)) "* Degenerate: no fish could grow like this"
    )
  )
}

name_curves <- function(curves, legend) {
  if (!is.null(legend)) {
    levels(curves$curve) <- legend$label[match(levels(curves$curve), legend$own)]
  }
  curves[!is.na(curves$curve), ]
}

missing_curves <- function(view, average) {
  drawn <- if (average) view_weights(view) > 0 else view$usable
  empty <- setdiff(view$group, view$group[drawn])
  if (length(empty) > 0) {
    paste0(
      "No curve", if (average) " has weight" else " could be fitted",
      group_clause(view$engine, empty), ": see the fit's notes"
    )
  }
}

own_plot_types <- function(engine) {
  c("increments", "fitted")[c(is_tagging(engine), is_frequency(engine))]
}
