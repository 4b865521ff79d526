# Stan models are peers only. Each is compiled once, and kept in the user's cache.

sources <- file.path(bench_dir, "stan")

compiled_model <- function(name) {
  source_file <- file.path(sources, paste0(name, ".stan"))
  folder <- tools::R_user_dir("fishcurves", "cache")
  key <- paste(name, tools::md5sum(source_file), getRversion(), packageVersion("rstan"), sep = "-")
  cached <- file.path(folder, paste0(key, ".rds"))
  if (file.exists(cached)) {
    return(readRDS(cached))
  }
  message("Compiling ", name, ".stan into ", folder)
  # Debian's BH package holds no headers, and leaves them to the system.
  boost <- if (!nzchar(system.file("include", "boost", package = "BH"))) "/usr/include"
  model <- rstan::stan_model(source_file, boost_lib = boost, auto_write = FALSE)
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  saveRDS(model, cached)
  model
}
