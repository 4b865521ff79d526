# Text that fits. A figure's size is not known until it is drawn, so its tick labels, panel titles
# and caption are measured then, by grid's makeContent().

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
  for (i in grep("^(axis|strip)-[btlr]|^caption", layout$name)) {
    name <- layout$name[i]
    # A title may reach back over its own panel's vertical axis.
    over_axis <- startsWith(name, "strip-t") &&
      (layout$l[i] - 1) %in% layout$l[startsWith(layout$name, "axis-l")]
    table$layout$clip[i] <- "off"
    table$grobs[[i]] <- mark_text(
      table$grobs[[i]],
      cl = if (startsWith(name, "axis")) "fishcurves_ticks" else "fishcurves_title",
      across = !grepl("^[a-z]+-[lr]", name),
      spare = if (over_axis) table$widths[layout$l[i] - 1] else grid::unit(0, "mm")
    )
  }
  table
}

# Wraps the text within a grob in a tree that will fit it to its room, `across` the page or up it.
mark_text <- function(grob, ...) {
  if (inherits(grob, "text") && is.character(grob$label)) {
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

#' @importFrom grid makeContent
#' @export
makeContent.fishcurves_title <- function(x) {
  text <- marked_text(x)
  # A title may use its own margins.
  own <- to_mm(grid::unit(1, "npc"), x$across) + 0.8
  room <- own + max(to_mm(x$spare, x$across) - 0.8, 0)
  for (size in smaller_sizes(text)) {
    text$gp$fontsize <- size
    if (all(text_extents(text) <= room)) break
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
    centre <- if (text$rot == 0) pmin(pmax(at, extent / 2 - 0.1), room - extent / 2 + 0.1) else at
    kept <- spaced_ticks(centre, extent + if (x$across && numbers) 1 else 0.4)
    if (length(kept) >= min(length(at), if (numbers) 2 else Inf)) break
  }
  text$label <- text$label[kept]
  text[[side]] <- grid::unit(centre[kept], "mm")
  grid::setChildren(x, grid::gList(text))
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
