# Lints all the R code, in the package and around it. The package must be installed, since lintr
# looks its functions up there.

# Tests call testthat without naming it.
library(testthat)

folders <- c("R", "tests", "vignettes", "inst", "bench", "tools", "data-raw", "docs")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
files <- setdiff(files, "R/extendr-wrappers.R")

count <- 0
for (file in files) {
  for (found in lintr::lint(file)) {
    cat(sprintf("%s:%d: [%s] %s\n", file, found$line_number, found$linter, found$message))
    count <- count + 1
  }
}
cat(sprintf("lintr: %d findings in %d files\n", count, length(files)))
quit(status = if (count > 0) 1 else 0)
