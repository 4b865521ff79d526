# Lints all the R code, in the package and around it. The package must be installed, since lintr
# looks its functions up there.

r_files <- function(folders, pattern = "[.](R|Rmd)$") {
  list.files(folders, pattern, recursive = TRUE, full.names = TRUE)
}

top_level_names <- function(file) {
  assignments <- Filter(function(code) rlang::is_call(code, "<-"), as.list(parse(file)))
  vapply(assignments, function(code) deparse1(code[[2]]), "")
}

# lintr reads one file at a time, so it is told the names which the `shared` files define.
count_findings <- function(files, shared = character()) {
  known <- attach(NULL, name = "shared")
  on.exit(detach("shared"))
  for (name in unlist(lapply(shared, top_level_names))) {
    if (!exists(name)) assign(name, function(...) NULL, known)
  }
  each <- parallel::mclapply(files, mc.cores = 2, function(file) {
    vapply(lintr::lint(file), FUN.VALUE = "", function(found) {
      sprintf("%s:%d: [%s] %s", file, found$line_number, found$linter, found$message)
    })
  })
  # An error comes back as its message, and so counts as a finding.
  findings <- as.character(unlist(each))
  stopifnot(!vapply(each, is.null, NA))
  writeLines(findings)
  length(findings)
}

count <- count_findings(setdiff(r_files("R"), "R/extendr-wrappers.R"))

library(fishcurves)
library(testthat)
count <- count +
  count_findings(r_files("tests"), r_files("tests", "^(helper|setup).*[.]R$")) +
  count_findings(r_files("bench"), r_files("bench", "[.]R$")) +
  count_findings(r_files("tools"), "tests/testthat/helper-average.R") +
  count_findings(r_files(c("vignettes", "inst", "data-raw", "docs")))

cat(sprintf("lintr: %d findings\n", count))
quit(status = if (count > 0) 1 else 0)
