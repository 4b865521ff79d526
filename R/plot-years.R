# Years beside the points of a stock-recruit plot.

# The years that `label_years` asks for, or NULL.
check_label_years <- function(label_years, view) {
  if (isFALSE(label_years)) {
    return(NULL)
  }
  known <- unique(stats::na.omit(view_points(view)$year))
  if (length(known) == 0) {
    stop_fishcurves(
      c(
        "This fit has no years to label.",
        i = "Name their column in {.fn fit_recruitment}, as in {.code year = \"year\"}."
      ),
      "argument"
    )
  }
  if (isTRUE(label_years)) {
    return(known)
  }
  if (!is.numeric(label_years) || !any(label_years %in% known)) {
    stop_fishcurves(
      "{.arg label_years} must be TRUE, FALSE or years of the fit ({min(known)} to {max(known)}).",
      "argument"
    )
  }
  label_years
}

year_caption <- function(view, years) {
  if (!is.null(years)) {
    paste0("Labels: ", if (isTRUE(view$engine$lag > 0)) "spawning ", "years, where there is room")
  }
}

# The last year is labelled first, and then those furthest from the crowd.
year_layer <- function(points, years, overlay = FALSE) {
  if (is.null(years)) {
    return(NULL)
  }
  if (!overlay) points$panel <- points$group
  points$label <- ifelse(points$year %in% years, points$year, NA)
  distance <- function(values) standardise_by(values, points$group)^2
  last <- points$year == stats::ave(points$year, points$group, FUN = max)
  geom_names(
    ggplot2::aes(.data$x, .data$y, label = .data$label),
    points[order(!last, -distance(points$x) - distance(points$y)), ], colour = "grey25"
  )
}
