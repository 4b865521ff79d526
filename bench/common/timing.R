# Time and memory of whole R calls.

settings <- import("settings")
worker <- file.path(bench_dir, "common", "worker.R")

quietly <- function(code) suppressMessages(suppressWarnings(code))

seconds <- function(code) {
  start <- bench::hires_time()
  force(code)
  as.double(bench::hires_time() - start)
}

# Short calls are repeated for a tenth of a second, so that each pays for its garbage collection.
seconds_per_call <- function(call) {
  calls <- 0
  total <- 0
  while (total < 0.1) {
    total <- total + seconds(call())
    calls <- calls + 1
  }
  total / calls
}

# The median seconds of each function in `...`. They take turns, so that drift falls on all alike.
race <- function(..., rounds = 15) {
  calls <- list(...)
  laps <- quietly(replicate(settings$scaled(rounds), {
    vapply(calls, function(call) {
      gc()
      seconds_per_call(call)
    }, 0)
  }))
  apply(matrix(laps, length(calls), dimnames = list(names(calls))), 1, stats::median)
}

# Evaluates `call`, which names its data `fish`, in a new R process with its address space capped.
# Gives the `seconds` and extra `bytes` that it took, or NA for both if the process failed.
in_fresh_process <- function(call, fish, cap_gib = 2, repeats = 1) {
  files <- tempfile(c("job", "result"))
  on.exit(unlink(files))
  rownames(fish) <- NULL
  saveRDS(list(call = call, fish = fish, repeats = repeats), files[1], compress = FALSE)
  command <- paste(shQuote(c(file.path(R.home("bin"), "Rscript"), worker, files)), collapse = " ")
  if (Sys.info()[["sysname"]] == "Linux") {
    command <- sprintf("ulimit -v %.0f && %s", cap_gib * 2^20, command)
  }
  if (system(command) == 0) readRDS(files[2]) else c(seconds = NA, bytes = NA)
}
