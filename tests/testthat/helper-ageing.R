# Spines of fish that grow by von Bertalanffy (Linf 200, K 0.3, t0 -0.3), with length proportional
# to radius^0.8. A core of `core` times the squared radius hides the rings inside it.
simulate_spines <- function(count = 400, core = 0.1, size_sd = 0.06, width_sd = 0.08) {
  true_age <- sample(10, count, replace = TRUE, prob = 0.85^(1:10))
  spread <- function(sd, n = count) exp(stats::rnorm(n, 0, sd))
  curve <- (200 * (1 - exp(-0.3 * (1:11 + 0.3))) / 50)^(1 / 0.8)
  widths <- outer(spread(size_sd), diff(c(0, curve))) * spread(width_sd, count * 11)
  radii <- t(apply(widths, 1, cumsum))
  fish <- seq_len(count)
  month <- sample(12, count, replace = TRUE)
  radius <- radii[cbind(fish, true_age)] + widths[cbind(fish, true_age + 1)] * (month - 0.5) / 12
  true_lost <- pmin(rowSums(radii < core * radius^2 * spread(0.2)), 3, true_age - 1)
  rings <- vapply(1:10, function(ring) {
    ifelse(ring + true_lost <= true_age, radii[cbind(fish, pmin(ring + true_lost, 11))], NA_real_)
  }, numeric(count))
  colnames(rings) <- paste0("ring_", 1:10)
  length <- 50 * radius^0.8 * spread(0.04)
  data.frame(fish, month, length, radius, true_age, true_lost, rings)
}

# The same spines with a row per ring, in shuffled order.
lengthen_spines <- function(spines) {
  rings <- grep("^ring_", names(spines), value = TRUE)
  long <- spines[rep(seq_len(nrow(spines)), length(rings)), setdiff(names(spines), rings)]
  long$number <- rep(seq_along(rings), each = nrow(spines))
  long$distance <- unlist(spines[rings], use.names = FALSE)
  long <- long[!is.na(long$distance), ]
  long[sample(nrow(long)), ]
}

# Whole spines with a row per ring, in order, under the names of the corpus's walleye.
simulate_rings <- function(...) {
  long <- lengthen_spines(simulate_spines(..., core = 0))
  long <- long[order(long$fish, long$number), c("fish", "true_age", "radius", "number", "distance")]
  stats::setNames(long, c("id", "age", "radius", "true_ring", "r"))
}

without_messages <- function(code) suppressMessages(code, classes = "fishcurves_message")

# The data of each layer, once the plot has been laid out for drawing.
drawn_layers <- function(result) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  built <- ggplot2::ggplot_build(plot(result))
  ggplot2::ggplot_gtable(built)
  built$data
}
