# The look that all plots share: legible at the width of a journal column.

# Okabe and Ito's colour-blind-safe colours, with the pale yellow last.
palette_fishcurves <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999", "#F0E442"
)

theme_fishcurves <- function() {
  ggplot2::theme_bw(base_size = 10) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_line(colour = "grey93"),
      strip.background = ggplot2::element_blank(),
      legend.position = "bottom",
      legend.box = "vertical",
      legend.margin = ggplot2::margin(0, 0, 0, 0),
      plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30")
    )
}

# Colour and fill for `count` discrete levels.
scale_fishcurves <- function(count, name = NULL, limits = NULL) {
  ggplot2::scale_colour_manual(
    name = name, values = rep_len(palette_fishcurves, count), aesthetics = c("colour", "fill"),
    limits = limits, guide = ggplot2::guide_legend(ncol = 2)
  )
}
