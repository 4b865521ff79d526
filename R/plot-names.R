# Labels beside points, placed when the figure is drawn so that none covers another or a point.
# Earlier rows choose first; a label that finds no room, or is NA, is left out.

geom_names <- function(mapping, data, ...) {
  geom <- ggplot2::ggproto("GeomNames", ggplot2::GeomText,
    handle_na = function(data, params) data,
    draw_panel = function(data, panel_params, coord) {
      grid::gTree(points = coord$transform(data, panel_params), cl = "fishcurves_names")
    }
  )
  ggplot2::layer(
    geom, "identity", data, mapping, "identity",
    params = list(size = 6 / ggplot2::.pt, ...), inherit.aes = FALSE, show.legend = FALSE
  )
}

#' @export
makeContent.fishcurves_names <- function(x) {
  points <- x$points[which(pmin(x$points$x, x$points$y) >= 0 & pmax(x$points$x, x$points$y) <= 1), ]
  if (all(is.na(points$label))) {
    return(x)
  }
  room <- c(to_mm(grid::unit(1, "npc"), TRUE), to_mm(grid::unit(1, "npc"), FALSE))
  points[c("x", "y")] <- list(points$x * room[1], points$y * room[2])
  type <- grid::gpar(fontsize = points$size[1] * ggplot2::.pt)
  named <- utils::head(which(!is.na(points$label)), 200)
  labels <- as.character(points$label[named])
  widths <- text_extents(list(across = TRUE, rot = 0, gp = type), labels) + 0.6
  placed <- place_names(points, named, widths, 0.9 * points$size[1] + 0.2, room)
  mm <- function(values) grid::unit(values, "mm")
  parts <- lapply(which(!is.na(placed$x)), function(i) {
    # Type needs to be darker than a line, and a backing keeps lines from striking it through.
    type$col <- grDevices::adjustcolor(points$colour[named[i]], 1, 0.7, 0.7, 0.7)
    grid::grobTree(
      grid::rectGrob(
        mm(placed$x[i]), mm(placed$y[i]), mm(widths[i] - 0.4), mm(0.85 * points$size[1]),
        gp = grid::gpar(col = NA, fill = "#FFFFFFB3")
      ),
      grid::segmentsGrob(
        mm(points$x[named[i]]), mm(points$y[named[i]]), mm(placed$near_x[i]), mm(placed$near_y[i]),
        gp = grid::gpar(col = type$col, lwd = 0.4)
      ),
      grid::textGrob(labels[i], mm(placed$x[i]), mm(placed$y[i]), gp = type)
    )
  })
  grid::setChildren(x, do.call(grid::gList, parts))
}

# The centre of each label, and the spot on its edge that is `near` its point; all in mm.
place_names <- function(points, named, widths, height, room) {
  # Eight directions, the plainest first, at each of three distances.
  right <- rep(c(1, -1, 0, 0, 1, -1, 1, -1), 3)
  up <- rep(c(0, 0, 1, -1, 1, 1, -1, -1), 3)
  reach <- rep(c(0.9, 2.4, 4.2), each = 8) / sqrt(right^2 + up^2)
  boxes <- cbind(x = points$x, y = points$y, width = 1.1, height = 1.1)
  placed <- matrix(NA_real_, length(named), 4)
  colnames(placed) <- c("x", "y", "near_x", "near_y")
  # Labels that covered more than a quarter of the panel would hide the figure.
  spare <- prod(room) / 4
  for (i in seq_along(named)) {
    near <- cbind(points$x[named[i]] + right * reach, points$y[named[i]] + up * reach)
    x <- near[, 1] + right * widths[i] / 2
    y <- near[, 2] + up * height / 2
    clear <- rowSums(
      sweep(abs(outer(x, boxes[, "x"], "-")), 2, (boxes[, "width"] + widths[i]) / 2) < 0 &
        sweep(abs(outer(y, boxes[, "y"], "-")), 2, (boxes[, "height"] + height) / 2) < 0
    ) == 0
    inside <- pmin(x, room[1] - x) >= widths[i] / 2 & pmin(y, room[2] - y) >= height / 2
    spot <- which(clear & inside)[1]
    if (is.na(spot) || widths[i] * height > spare) next
    spare <- spare - widths[i] * height
    placed[i, ] <- c(x[spot], y[spot], near[spot, ])
    boxes <- rbind(boxes, c(x[spot], y[spot], widths[i], height))
  }
  as.data.frame(placed)
}
