# Real data with known answers have their own licences and live outside the package, in the
# folder that FISHCURVES_CORPUS names. Tests that need them skip when it is not set.
corpus_path <- function(...) {
  path <- file.path(Sys.getenv("FISHCURVES_CORPUS"), ...)
  testthat::skip_if_not(
    nzchar(Sys.getenv("FISHCURVES_CORPUS")) && file.exists(path),
    "the corpus is absent"
  )
  path
}

read_corpus <- function(...) utils::read.csv(corpus_path(...))
