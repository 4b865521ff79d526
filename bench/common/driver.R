# What the two drivers share. A section is a file that defines `main()`.

library(fishcurves)

root <- bench_dir

load_file <- function(...) {
  module <- new.env(parent = globalenv())
  sys.source(file.path(root, ...), module, keep.source = FALSE)
  module
}

# The helpers of one file of common/, as an environment.
import <- function(name) load_file("common", paste0(name, ".R"))

report <- import("report")

# A section that stops does not stop the others, but it does fail the run. A missed target does not.
run_sections <- function(folder, sections) {
  chosen <- commandArgs(trailingOnly = TRUE)
  if (!all(chosen %in% sections)) {
    message("Unknown section: ", toString(setdiff(chosen, sections)))
    message("The sections are: ", toString(sections))
    quit(status = 2)
  }
  report$setting()
  finished <- vapply(if (length(chosen) > 0) chosen else sections, run_section, NA, folder)
  quit(status = if (all(finished)) 0 else 1)
}

run_section <- function(name, folder) {
  # Each section has its own seed, so its results do not depend on which others are run.
  set.seed(sum(utf8ToInt(name)))
  tryCatch(
    {
      seconds <- system.time(load_file(folder, paste0(name, ".R"))$main())[["elapsed"]]
      message(sprintf("[%s took %.0f s]", name, seconds))
      TRUE
    },
    error = function(condition) {
      report$text("**Section `", name, "` stopped:** ", conditionMessage(condition))
      FALSE
    }
  )
}
