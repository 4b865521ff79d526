#!/usr/bin/env Rscript
# Times each whole R call beside its peer.
# Usage: Rscript bench/run.R [section ...]    (see bench/README.md)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
bench_dir <- normalizePath(dirname(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(bench_dir, "common", "driver.R"))

run_sections(
  "speed",
  c(
    "growth", "survey", "intervals", "posterior", "recruitment", "covariates", "random", "stocks",
    "hidden", "tags", "frequencies", "cost", "scaling", "sizes", "verbs", "reading"
  )
)
