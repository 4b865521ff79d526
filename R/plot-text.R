# Text that fits. A figure's size is not known until it is drawn, so its tick labels, panel titles
# and caption are measured then, by grid's makeContent() and makeContext().

smallest_type <- 5

#' @importFrom ggplot2 ggplot_build
#' @export
ggplot_build.fishcurves_figure <- function(plot, ...) {
  built <- NextMethod()
  class(built) <- c("fishcurves_built", class(built))
  built
}

#' @importFrom ggplot2 ggplot_gtable
#' @export
ggplot_gtable.fishcurves_built <- function(data) {
  table <- NextMethod()
  layout <- table$layout
  mark <- function(table, pattern, ...) {
    at <- grep(pattern, layout$name)
    table$layout$clip[at] <- "off"
    table$grobs[at] <- lapply(table$grobs[at], mark_text, ...)
    table
  }
  titles <- function(table, pattern, ...) {
    texts <- find_texts(table$grobs[grep(pattern, layout$name)])
    lines <- unique(unlist(lapply(texts, function(text) strsplit(text$label, "\n"))))
    longest <- utils::head(lines[order(-type_width(lines))], 3)
    mark(table, pattern, cl = "fishcurves_title", longest = longest, ...)
  }
  table <- mark(table, "^axis-[bt]", cl = "fishcurves_ticks", across = TRUE)
  table <- mark(table, "^axis-[lr]", cl = "fishcurves_ticks", across = FALSE)
  table <- titles(table, "^strip-[bt]", across = TRUE, spare = axis_room(table))
  table <- titles(table, "^strip-[lr]", across = FALSE, spare = grid::unit(0, "mm"))
  # A legend under the panels may use the figure's whole width.
  below <- startsWith(layout$name, "guide-box") &
    layout$t > max(layout$b[startsWith(layout$name, "panel")])
  table$layout$l[below] <- 1
  table$layout$r[below] <- ncol(table)
  class(table) <- c("fishcurves_drawing", class(table))
  table
}

# Where every panel has a vertical axis, its title may reach back over that.
axis_room <- function(table) {
  columns <- function(part) unique(table$layout$l[startsWith(table$layout$name, part)])
  before <- columns("panel") - 1
  if (all(before %in% columns("axis-l"))) min(table$widths[before]) else grid::unit(0, "mm")
}

is_text_grob <- function(grob) inherits(grob, "text") && is.character(grob$label)

find_texts <- function(grobs) {
  unlist(recursive = FALSE, lapply(unname(grobs), function(grob) {
    if (is_text_grob(grob)) list(grob) else find_texts(c(grob$grobs, unclass(grob$children)))
  }))
}

# The caption is set to the figure's width, and takes the height that it then needs.
#' @importFrom grid makeContext
#' @export
makeContext.fishcurves_drawing <- function(x) {
  at <- match("caption", x$layout$name)
  for (text in find_texts(x$grobs[at[!is.na(at)]])) {
    # Breaks that a user typed are kept.
    ours <- identical(wrap_caption(text$label), text$label)
    parts <- if (ours) gsub("\n", " ", text$label) else strsplit(text$label, "\n")[[1]]
    text$across <- TRUE
    room <- to_mm(grid::unit(1, "npc") - sum(x$widths[-(x$layout$l[at]:x$layout$r[at])]), TRUE)
    lines <- lapply(strsplit(parts, "(?<= )", perl = TRUE), fill_lines, function(line) {
      text_extents(text, line) <= room
    })
    x$grobs[[at]] <- grid::textGrob(
      paste(unlist(lines), collapse = "\n"), text$hjust, grid::unit(0.6, "mm"),
      hjust = text$hjust, vjust = 0, gp = text$gp
    )
    x$heights[x$layout$t[at]] <- grid::grobHeight(x$grobs[[at]]) + grid::unit(2.4, "mm")
  }
  NextMethod()
}

# Wraps the text within a grob in a tree that will fit it to its room, `across` the page or up it.
mark_text <- function(grob, ...) {
  if (is_text_grob(grob)) {
    return(grid::gTree(children = grid::gList(grob), name = grob$name, ...))
  }
  if (inherits(grob, "gtable")) grob$layout$clip[] <- "off"
  for (field in intersect(c("grobs", "children"), names(grob))) {
    grob[[field]][] <- lapply(grob[[field]], mark_text, ...)
  }
  grob
}

marked_text <- function(tree) {
  text <- tree$children[[1]]
  text$across <- tree$across
  text
}

to_mm <- function(length, across) {
  (if (across) grid::convertWidth else grid::convertHeight)(length, "mm", valueOnly = TRUE)
}

# The length in mm of each of a text grob's labels, along its room.
text_extents <- function(text, labels = text$label) {
  measure <- if (text$across) grid::grobWidth else grid::grobHeight
  vapply(labels, USE.NAMES = FALSE, FUN.VALUE = 0, function(label) {
    to_mm(measure(grid::textGrob(label, rot = text$rot, gp = text$gp)), text$across)
  })
}

# Devices round type to whole points, so those are the sizes to try.
smaller_sizes <- function(text) {
  size <- text$gp$fontsize
  unique(c(size, if (size > smallest_type) floor(size):smallest_type))
}

# Every panel's title is set in the size at which the longest fits.
#' @importFrom grid makeContent
#' @export
makeContent.fishcurves_title <- function(x) {
  text <- marked_text(x)
  # A title may use its own margins.
  own <- to_mm(grid::unit(1, "npc"), x$across) + 0.8
  room <- own + max(to_mm(x$spare, x$across) - 0.8, 0)
  for (size in smaller_sizes(text)) {
    text$gp$fontsize <- size
    if (all(text_extents(text, x$longest) <= room)) break
  }
  text$label <- vapply(strsplit(text$label, "\n"), FUN.VALUE = "", function(lines) {
    paste(vapply(lines, shorten_line, "", text, room), collapse = "\n")
  })
  if (room > own) text$x <- text$x - grid::unit(max(text_extents(text) - own, 0) / 2, "mm")
  grid::setChildren(x, grid::gList(text))
}

# Names often differ only at one end, so it is the middle that goes.
shorten_line <- function(line, text, room) {
  short <- line
  kept <- nchar(line) - 1
  while (kept > 2 && text_extents(text, short) > room) {
    kept <- kept - 1
    short <- paste0(
      substr(line, 1, ceiling(kept / 2)), "..", substring(line, nchar(line) - kept %/% 2 + 1)
    )
  }
  short
}

# Numbers are thinned to every second or third, and shrink only to keep two. Names shrink first.
#' @export
makeContent.fishcurves_ticks <- function(x) {
  text <- marked_text(x)
  side <- if (x$across) "x" else "y"
  at <- (if (x$across) grid::convertX else grid::convertY)(text[[side]], "mm", valueOnly = TRUE)
  room <- to_mm(grid::unit(1, "npc"), x$across)
  numbers <- all(grepl("^-?[0-9][-+0-9.,e]*[kMBT]?$", text$label))
  for (size in smaller_sizes(text)) {
    text$gp$fontsize <- size
    extent <- text_extents(text)
    # A label at the end of an axis moves in, clear of the next panel's.
    edge <- extent / 2 - 0.1 + 0.3 * x$across
    centre <- if (text$rot == 0) pmin(pmax(at, edge), room - edge) else at
    kept <- spaced_ticks(centre, extent + if (x$across && numbers) 1 else 0.4)
    if (length(kept) >= min(length(at), if (numbers) 2 else Inf)) break
  }
  text[[side]] <- grid::unit(centre, "mm")
  grid::setChildren(x, grid::gList(keep_labels(text, kept)))
}

# Any field left longer than the labels would have them drawn twice.
keep_labels <- function(text, kept) {
  fields <- c("label", "x", "y", "hjust", "vjust")
  fields <- fields[vapply(text[fields], length, 0L) == length(text$label)]
  text[fields] <- lapply(text[fields], `[`, kept)
  text
}

# The most ticks, evenly spaced, whose labels do not meet.
spaced_ticks <- function(centre, extent) {
  order <- order(centre)
  for (stride in seq_along(order)) {
    for (first in seq_len(min(stride, max(length(order) - stride, 1)))) {
      kept <- order[seq(first, length(order), by = stride)]
      if (all(diff(centre[kept]) >= (extent[kept][-1] + extent[kept][-length(kept)]) / 2)) {
        return(kept)
      }
    }
  }
  order
}
