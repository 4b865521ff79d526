# The process behind in_fresh_process(). Resident size counts Rust's memory as well as R's.
# Usage: Rscript worker.R job.rds result.rds

library(fishcurves)

resident_bytes <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  1024 * as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
}

files <- commandArgs(trailingOnly = TRUE)
job <- readRDS(files[1])

seconds <- function(fish) {
  start <- Sys.time()
  suppressMessages(suppressWarnings(eval(job$call, list(fish = fish))))
  as.double(Sys.time() - start, units = "secs")
}

# A small run first loads the code, which is no part of the job's cost.
invisible(seconds(list2DF(lapply(job$fish, utils::head, 1000))))
invisible(resident_bytes("VmRSS"))
invisible(gc())
before <- resident_bytes("VmRSS")
first <- seconds(job$fish)
extra <- resident_bytes("VmHWM") - before
later <- vapply(seq_len(job$repeats - 1), function(i) seconds(job$fish), 0)
saveRDS(c(seconds = stats::median(c(first, later)), bytes = extra), files[2])
