fit <- fit_growth(length ~ age, simulated_fish(), "schnute_richards")

test_that("an interrupt stops long work, and leaves R usable", {
  skip_on_os("windows")
  for (cores in 1:2) {
    # Uninterrupted, this would run for the better part of an hour.
    system(paste0("(sleep 1; kill -INT ", Sys.getpid(), ")"), wait = FALSE)
    outcome <- tryCatch(
      bootstrap_fit(fit, 1e6, cores = cores), interrupt = function(condition) "stopped"
    )
    expect_identical(outcome, "stopped")
  }
  expect_identical(
    fit_growth(length ~ age, simulated_fish(), "schnute_richards")$logLik, fit$logLik
  )
})

test_that("interactive work shows its progress, and a time limit ends it with R's own error", {
  rlang::local_interactive(TRUE)
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  withr::defer(setTimeLimit())
  shown <- utils::capture.output({
    setTimeLimit(elapsed = 2.5)
    expect_error(bootstrap_fit(fit, 1e6), "time limit")
  })
  expect_match(shown, "/1000 updated", all = FALSE)
})

test_that("fits work in forked workers after a threaded call", {
  skip_on_os("windows")
  threaded <- function(seed) fit_vb(simulated_fish(seed = seed), by = "sex", cores = 2)$logLik
  here <- lapply(1:2, threaded)
  expect_identical(parallel::mclapply(1:2, threaded, mc.cores = 2), here)
})

test_that("fits travel to and from future's workers", {
  skip_if_not_installed("future")
  skip_if_not(file.exists(system.file("Meta", package = "fishcurves")), "workers need it installed")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  fish <- simulated_fish()
  there <- future::value(future::future(fishcurves::fit_growth(length ~ age, fish, "gompertz")))
  expect_identical(
    confint(there), future::value(future::future(confint(there), packages = "fishcurves"))
  )
  expect_identical(there$logLik, fit_growth(length ~ age, fish, "gompertz")$logLik)
})

test_that("a job past a limit is refused at once", {
  too_big <- function(code) expect_error(code, "limit", class = "fishcurves_error_limit")
  too_big(bootstrap_fit(fit, 1e7))
  too_big(sample_posterior(fit, draws = 1e9))
  too_big(sample_posterior(fit, chains = 64, draws = 1e6))
  too_big(simulate(fit, 2e6))
  too_big(fit_vb(data.frame(age = 1, length = 1, id = 1:100001), by = "id"))
  huge <- fit_vb(
    data.frame(age = 1:5, length = c(20, 33, 42, 47, 51), n = 1e11, sd = 3), n = "n", sd = "sd"
  )
  too_big(bootstrap_fit(huge))
})

test_that("each kind of data has its limits of size, and names them", {
  refused <- function(code, cause) expect_error(code, cause, class = "fishcurves_error")
  many <- data.frame(age = rep(1:6, 200), length = 20 + 1:1200 %% 37, pond = factor(1:600))
  refused(fit_vb(many, covariates = Linf ~ pond), "effects is .*limit is 500")
  uneven <- transform(many, age = ifelse(seq_along(age) %% 2 == 0, NA, 1 + seq_along(age) / 100))
  refused(fit_vb(uneven, sampling = length_stratified()), "at most 150")
  refused(fit_growth(length ~ readings(age, old), transform(many, old = 151)), "over 150")
  gears <- transform(many, age = replace(age, 1:50, NA), least = 1:1200 %% 13 + 1, most = Inf)
  refused(
    fit_vb(gears, sampling = length_stratified(), size_limits = c("least", "most")), "at most 12"
  )
  counts <- function(classes, dates) transform(expand.grid(length = classes, date = dates), n = 3)
  refused(fit_classes(counts(1:401, 2020.5)), "over 400 classes")
  refused(fit_classes(counts(1:9, 1950.04 + 0:600 / 12)), "dates is 601; the limit is 600")
  refused(fit_classes(counts(1:9, c(1900.5, 2001.5))), "within 100 years")
})
