# Fish are mature or not, so their points are drawn as the share that are mature in each class of x.

# Whole ages are their own classes. Lengths fall into about twenty.
maturity_classes <- function(x) {
  if (length(unique(x)) <= 25) x else findInterval(x, pretty(x, 20))
}

# `points` with a row for each class in each lot, the means of x and y, and the `count` of fish.
class_means <- function(points) {
  lots <- intersect(c("group", "panel", "curve"), names(points))
  class <- key_strings(
    c(.subset(points, lots), list(stats::ave(points$x, points[lots], FUN = maturity_classes)))
  )
  sums <- rowsum(points$count * cbind(1, points$x, points$y), class, reorder = FALSE)
  points <- points[!duplicated(class), ]
  points[c("count", "x", "y")] <- list(sums[, 1], sums[, 2] / sums[, 1], sums[, 3] / sums[, 1])
  points
}

# The size of each point, from that of a `plain` one.
counted_size <- function(points, plain) {
  if (is.null(points[["count"]])) {
    plain
  } else {
    plain * (0.5 + 1.5 * sqrt(points$count / max(points$count)))
  }
}

# Residuals of single fish lie on two arcs, so each class's excess of mature fish is standardised.
class_residuals <- function(points, found, data) {
  points$count <- if (is.null(data[["n"]])) 1 else data$n[found$row]
  excess <- class_means(replace(points, "y", list(found$residual)))
  variance <- class_means(replace(points, "y", list(found$fitted * (1 - found$fitted))))$y
  excess$y <- excess$y * sqrt(excess$count / pmax(variance, 1e-12))
  excess
}

mature_shares <- function(points, data) {
  points$count <- data[["n"]][points$row] %||% 1
  class_means(points)
}

response_label <- function(engine) {
  if (has_sigma(engine)) axis_label(engine$sides$y$label) else "Proportion mature"
}
