#!/usr/bin/env Rscript
# Checks the statistics on data simulated from a known truth, and on the corpus.
# Usage: Rscript bench/studies.R [section ...]    (see bench/README.md)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
bench_dir <- normalizePath(dirname(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(bench_dir, "common", "driver.R"))

run_sections(
  "studies",
  c(
    "coverage", "averaging", "groups", "alarms", "calibration", "convergence", "recovery",
    "nesting", "rings", "covariates", "random", "hidden", "escapement", "tags", "frequencies",
    "elefan"
  )
)
