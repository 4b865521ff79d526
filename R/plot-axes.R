# Axes and panels.

most_panels <- 36

# Any other name may be an abbreviation, as "tl" and "ssb" are, and is shown as it was written.
ordinary_words <- c(
  "abundance", "adults", "age", "ages", "area", "biomass", "catch", "class", "cohort", "count",
  "date", "day", "days", "depth", "diameter", "eggs", "escapement", "fecundity", "females", "fry",
  "girth", "group", "height", "juveniles", "lake", "latitude", "length", "lengths", "mass",
  "maturity", "month", "months", "number", "period", "radius", "recruit", "recruitment", "recruits",
  "region", "returns", "river", "sample", "season", "set", "sex", "site", "size", "smolts",
  "spawner", "spawners", "species", "station", "stock", "survey", "temperature", "time", "week",
  "weeks", "weight", "weights", "width", "year", "years", "zone"
)

axis_label <- function(label) if (label %in% ordinary_words) capitalise(label) else label

groups_label <- function(by) toString(vapply(by, axis_label, ""))

capitalise <- function(text) sub("^(.)", "\\U\\1", text, perl = TRUE)

# Whole ticks for years, and for ages wherever the axis spans two whole numbers.
whole_breaks <- function(limits, n = 6) {
  if (!all(is.finite(limits))) {
    return(double())
  }
  breaks <- pretty(limits, n)
  whole <- round(breaks[abs(breaks - round(breaks)) < 1e-8])
  if (sum(whole >= limits[1] & whole <= limits[2]) > 1 || limits[1] > 1000) whole else breaks
}

# Tick labels that stay short: 2019, 25,000 (25k if `tight`), 2.5M, 3B, 1e-05.
tick_labels <- function(breaks, tight = FALSE) {
  size <- max(abs(breaks), 0, na.rm = TRUE)
  step <- findInterval(size, c(if (tight) 1e4 else 1e6, 1e6, 1e9, 1e12, 1e15))
  known <- breaks[!is.na(breaks)]
  text <- if (step == 5 || (size > 0 && size < 1e-3)) {
    format(known, scientific = TRUE, trim = TRUE, digits = 12, drop0trailing = TRUE)
  } else {
    paste0(
      format(
        zapsmall(known / 1000^step, 12), big.mark = if (size >= 1e4) "," else "", digits = 12,
        scientific = FALSE, trim = TRUE, drop0trailing = step > 0
      ),
      c("", "k", "M", "B", "T")[step + 1]
    )
  }
  replace(rep(NA_character_, length(breaks)), !is.na(breaks), replace(text, known == 0, "0"))
}

# A continuous axis whose ticks suit the number of `panels`.
axis_scale <- function(side, panels = 1, whole = FALSE, ...) {
  scale <- if (side == "x") ggplot2::scale_x_continuous else ggplot2::scale_y_continuous
  ticks <- c(5, 4, 3)[1 + (panels > 1) + (panels > 6)]
  scale(
    breaks = function(limits) {
      if (whole) whole_breaks(limits, ticks + (panels == 1)) else round_breaks(limits, ticks)
    },
    labels = function(breaks) tick_labels(breaks, tight = panels > 1), ...
  )
}

# About `n` round numbers, of which at least two are on the axis.
round_breaks <- function(limits, n) {
  if (!all(is.finite(limits))) {
    return(double())
  }
  breaks <- pretty(limits, n)
  if (sum(breaks >= limits[1] & breaks <= limits[2]) > 1) breaks else pretty(limits, n + 2)
}

# A panel for each level of the column `panel`, with the axes and the theme to suit. `whole` names
# the axes that count ages or years; `own`, those for which the caller has a scale.
panel_layout <- function(panel, scales = "fixed", whole = NULL, own = NULL, columns = NULL,
                         titled = nlevels(panel) > 1) {
  count <- nlevels(panel)
  columns <- columns %||% min(ceiling(sqrt(count)), if (scales %in% c("fixed", "free_x")) 6 else 5)
  c(
    if (titled) {
      ggplot2::facet_wrap(
        ggplot2::vars(.data$panel), ncol = columns, scales = scales,
        labeller = wrapped_titles(max(54 %/% columns, 13))
      )
    },
    lapply(setdiff(c("x", "y"), own), function(side) axis_scale(side, count, side %in% whole)),
    list(theme_fishcurves(count))
  )
}

wrapped_titles <- function(width) function(labels) lapply(labels, wrap_text, width)

# Which of `groups` are drawn, if there are too many.
first_groups <- function(groups, most = most_panels, what = "groups") {
  distinct <- unique(groups)
  if (length(distinct) > most) {
    inform_fishcurves(
      "Drawing the first {most} of {length(distinct)} {what}. To see others, pick their rows with
       {.fn subset} and plot those.",
      "panels"
    )
  }
  which(groups %in% utils::head(distinct, most))
}

no_density_axis <- function() {
  ggplot2::theme(
    axis.text.y = ggplot2::element_blank(), axis.ticks.y = ggplot2::element_blank(),
    panel.grid.major.y = ggplot2::element_blank()
  )
}

upright_names <- function() {
  ggplot2::theme(axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5, size = 7))
}
