# The look that all plots share: legible at the width of a journal's column, 85 mm.

# Okabe and Ito's colour-blind-safe colours, without the yellow, which is too pale for a line.
palette_fishcurves <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"
)
# In greyscale, these tell apart what colours cannot.
series_dashes <- c("solid", "42", "12", "4212", "82", "22", "6222", "3111")
series_shapes <- c(16, 2, 15, 1, 17, 0, 18, 4)
most_colours <- length(palette_fishcurves)

# Text is smaller where there are many `panels`.
theme_fishcurves <- function(panels = 1) {
  crowding <- 1 + (panels > 4) + (panels > 12)
  ggplot2::theme_bw(base_size = 10) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_line(colour = "grey93", linewidth = 0.3),
      panel.spacing = ggplot2::unit(c(6, 5, 3)[crowding], "pt"),
      axis.text = ggplot2::element_text(size = c(8, 7, 6)[crowding], colour = "grey20"),
      axis.ticks.length = ggplot2::unit(c(2.5, 2, 1)[crowding], "pt"),
      strip.background = ggplot2::element_blank(),
      strip.placement = "outside",
      strip.text = ggplot2::element_text(
        size = c(8.5, 7.5, 6.5)[crowding], margin = ggplot2::margin(2, 2, 2, 2)
      ),
      legend.position = "bottom",
      legend.box = "vertical",
      legend.margin = ggplot2::margin(0, 0, 0, 0),
      legend.box.spacing = ggplot2::unit(4, "pt"),
      legend.spacing.x = ggplot2::unit(2, "pt"),
      legend.spacing.y = ggplot2::unit(2, "pt"),
      legend.key.width = ggplot2::unit(17, "pt"),
      legend.key.height = ggplot2::unit(10, "pt"),
      legend.title = ggplot2::element_text(size = 8, margin = ggplot2::margin(r = 5)),
      legend.text = ggplot2::element_text(size = 7.5, margin = ggplot2::margin(r = 4)),
      plot.caption = ggplot2::element_text(size = 7, hjust = 0, colour = "grey30"),
      plot.caption.position = "plot"
    )
}

is_many <- function(series) nlevels(series) > most_colours

# Too many for colours of their own, series run along the dark part of the viridis ramp.
series_colours <- function(count) {
  if (count <= most_colours) {
    return(palette_fishcurves[seq_len(count)])
  }
  grDevices::colorRampPalette(grDevices::hcl.colors(20)[1:17], space = "Lab")(count)
}

# Of labels such as "year 2003", the `name` and the `numbers`; NULL if they are not all like that.
numbered_series <- function(series) {
  name <- unique(sub(" ?-?[0-9.]+$", "", levels(series)))
  if (length(name) == 1 && !name %in% levels(series)) {
    list(name = name, numbers = trimws(substring(levels(series), nchar(name) + 1)))
  }
}

needs_names <- function(series) is_many(series) && is.null(numbered_series(series))

# For plots that have no place to write the names.
unnamed_caption <- function(series) {
  if (needs_names(series)) {
    ends <- levels(series)[c(1, nlevels(series))]
    caption_of(paste0("Colours run from ", ends[1], " (purple) to ", ends[2], " (green)"))
  }
}

# Colour, fill, dashes and shapes for the levels of `series`, with one legend. A ramp's legend shows
# a few of its steps if they are numbered; otherwise `series_names()` names them on the panel.
series_scales <- function(series, name = NULL, solid = 1) {
  count <- nlevels(series)
  key <- series_key(series, name)
  many <- is_many(series)
  few <- function(values) if (many) rep(values[1], count) else values[seq_len(count)]
  values <- list(
    colour = series_colours(count), fill = series_colours(count),
    linetype = few(append(series_dashes[-1], "solid", solid - 1)), shape = few(series_shapes)
  )
  lapply(names(values), function(aesthetic) {
    ggplot2::scale_discrete_manual(
      aesthetic,
      values = stats::setNames(values[[aesthetic]], levels(series)), limits = levels(series),
      name = key$name, breaks = key$breaks, labels = key$labels,
      guide = if (many && aesthetic != "colour") "none" else key$guide
    )
  })
}

series_key <- function(series, name) {
  count <- nlevels(series)
  numbered <- numbered_series(series)
  if (is_many(series) && !is.null(numbered)) {
    steps <- seq(1, count, by = ceiling((count - 1) / 6))
    steps <- c(steps[steps < count - 1], count)
    return(list(
      name = name %||% axis_label(numbered$name), breaks = levels(series)[steps],
      labels = numbered$numbers[steps],
      guide = ggplot2::guide_legend(
        nrow = 1, label.position = "bottom", title.vjust = 1, order = 1,
        keyheight = ggplot2::unit(7, "pt"), override.aes = list(alpha = 1, linewidth = 2)
      )
    ))
  }
  labels <- wrap_text(levels(series), 42)
  if (!is.null(numbered) && all(grepl(" ", labels))) {
    name <- name %||% axis_label(numbered$name)
    labels <- numbered$numbers
  }
  guide <- ggplot2::guide_legend(nrow = legend_rows(labels, name), byrow = TRUE)
  list(
    name = name, breaks = levels(series), labels = labels,
    guide = if (count < 2 || is_many(series)) "none" else guide
  )
}

# A key is as wide as six letters, and a journal's column has room for about 58.
legend_rows <- function(labels, name) {
  fits <- function(rows) {
    column <- (seq_along(labels) - 1) %% ceiling(length(labels) / rows)
    sum(tapply(type_width(labels) + 6, column, max), type_width(name)) <= 58
  }
  Find(fits, seq_along(labels)) %||% max(length(labels), 1)
}

# Names on the panel, at the row of each series where `height` is greatest, if no legend has them.
series_names <- function(table, x, y, height = table[[y]]) {
  if (!needs_names(table$series)) {
    return(NULL)
  }
  table <- table[order(-height), ]
  table <- table[is.finite(table[[x]]) & is.finite(table[[y]]), ]
  geom_names(
    ggplot2::aes(.data[[x]], .data[[y]], label = .data$series, colour = .data$series),
    table[!duplicated(table[intersect(c("panel", "measure", "series"), names(table))]), ]
  )
}

# About how many small letters each text is as wide as.
type_width <- function(text) {
  text <- as.character(text)
  nchar(text, "width") + 0.3 * nchar(gsub("[^A-Zmw]", "", text))
}

# Pieces of text joined into as few lines as possible, each of which `fits`.
fill_lines <- function(pieces, fits) {
  lines <- c(pieces, "")[1]
  for (piece in pieces[-1]) {
    longer <- paste0(lines[length(lines)], piece)
    if (fits(trimws(longer))) lines[length(lines)] <- longer else lines <- c(lines, piece)
  }
  trimws(lines)
}

# Names on up to `most` lines. Codes such as "Erie:2003:male" break after their punctuation.
wrap_text <- function(text, width, most = 3) {
  vapply(strsplit(as.character(text), "\n"), FUN.VALUE = "", function(parts) {
    pieces <- strsplit(parts, "(?<=[ :_/]|[a-z]-)(?=[^ ])", perl = TRUE)
    lines <- unlist(lapply(pieces, fill_lines, function(line) nchar(line) <= width))
    trimws(paste0(lines, ifelse(seq_along(lines) < most, "\n", " "), collapse = ""))
  })
}

wrap_caption <- function(text) paste(strwrap(text, 66), collapse = "\n")

# Sentences under a figure, on lines that fit a journal's column; NULL if there are none.
caption_of <- function(...) {
  if (length(c(...)) > 0) wrap_caption(paste0(c(...), ".", collapse = " "))
}

# Why the plot shows nothing for `names`, if there are any.
blank_reason <- function(names, reason) {
  if (length(names) > 0) paste0(list_some(unique(as.character(names)), 3), ": ", reason)
}

# Every plot leaves by this door: it takes the user's axis labels, and fits its text when drawn.
finish_figure <- function(figure, xlab, ylab) {
  if (!is.null(xlab)) figure <- figure + ggplot2::labs(x = check_axis_label(xlab, "xlab"))
  if (!is.null(ylab)) figure <- figure + ggplot2::labs(y = check_axis_label(ylab, "ylab"))
  class(figure) <- c("fishcurves_figure", class(figure))
  figure
}

check_axis_label <- function(label, arg) {
  text <- (is.character(label) && !anyNA(label)) || is.expression(label)
  if (!(text && length(label) == 1) && !is.call(label) && !is.name(label)) {
    stop_fishcurves(
      "{.arg {arg}} must be one piece of text, such as {.val Age (years)}, or an expression.",
      "argument"
    )
  }
  label
}
