# The size of a run, from the environment.

positive_variable <- function(name, default) {
  value <- suppressWarnings(as.double(Sys.getenv(name, default)))
  if (!is.finite(value) || value <= 0) stop(name, " must be a positive number.", call. = FALSE)
  value
}

scale <- positive_variable("FISHCURVES_BENCH_SCALE", 1)
cores <- ceiling(positive_variable("FISHCURVES_BENCH_CORES", 2))

scaled <- function(count, least = 1) max(least, round(count * scale))

# The rows of the first groups, as many as the scale allows.
scaled_groups <- function(data, by) {
  key <- do.call(paste, data[by])
  data[key %in% utils::head(unique(key), scaled(length(unique(key)), least = 4)), ]
}
