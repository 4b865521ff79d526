# Runs the R tests on the installed package, and counts the expectations. With the argument `corpus`
# it runs those that go through the whole corpus, which it otherwise leaves out.

# Otherwise testthat skips snapshots, and all else that is too slow for CRAN.
Sys.setenv(NOT_CRAN = "true")

results <- as.data.frame(testthat::test_local(
  filter = "^corpus-", invert = !identical(commandArgs(TRUE), "corpus"),
  reporter = "check", load_package = "installed", stop_on_failure = FALSE
))
passed <- sum(results$passed)
failed <- sum(results$failed) + sum(results$error)
cat(sprintf("%d passed, %d failed, %d skipped\n", passed, failed, sum(results$skipped)))
quit(status = if (failed > 0 || passed == 0) 1 else 0)
