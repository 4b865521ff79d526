test_that("spawners and recruits are the integrals over a steady stock, wherever classes are cut", {
  reach <- function(length) 1e6 * ((60 - length) / 50)^(0.8 / 0.25)
  weight <- function(length) 1e-5 * length^3 * reach(length) / (0.25 * (60 - length))
  cohorts <- steady_cohorts(steady_catch(1))
  set.seed(1)
  for (i in 1:20) {
    cut <- runif(2, c(25, 10.5), c(45, 24))
    found <- stock_series(cohorts, cut[1], cut[2])
    expect_equal(found$ssb, integrate(weight, cut[1], 60)$value, tolerance = 0.005)
    expect_equal(found$recruits, (1e6 - reach(cut[2])) / 0.8, tolerance = 0.005)
    found <- stock_series(cohorts, cut[1], cut[2], "reaching")
    expect_equal(found$recruits, reach(cut[2]), tolerance = 0.005)
  }
  expect_equal(stock_series(cohorts, 51, 15)$ssb, integrate(weight, 51, 60)$value, tolerance = 0.02)

  # Jones' own error falls as the square of the width, and dividing a class adds next to nothing.
  error <- function(cut, width) {
    found <- stock_series(steady_cohorts(steady_catch(width)), cut, 15)
    found$ssb / integrate(weight, cut, 60)$value
  }
  expect_equal((error(30, 2) - error(30, 1)) / (error(30, 1) - error(30, 0.5)), 4, tolerance = 0.05)
  expect_lt(diff(range(sapply(seq(30, 32, 0.25), error, width = 2))), 5e-4)
})

test_that("at class limits the series are plain sums, in the table's own units", {
  cohorts <- steady_cohorts(steady_years(), by = "year")
  cohorts$biomass <- cohorts$biomass / 1000
  cohorts$L50 <- ifelse(cohorts$year == 2001, 30, 36)
  found <- stock_series(cohorts, "L50", c(`2001` = 14, `2002` = 16))
  sums <- function(values) as.vector(rowsum(values, cohorts$year))
  expect_equal(found$ssb, sums(cohorts$biomass * (cohorts$lower >= cohorts$L50)))
  young <- cohorts$upper <= ifelse(cohorts$year == 2001, 14, 16)
  expect_equal(found$recruits, sums(cohorts$mean_number * young))
  expect_equal(stock_series(subset(cohorts, year == 2002), 36, 16)$ssb, found$ssb[2])
  file <- withr::local_tempfile()
  write.csv(cohorts, file)
  expect_equal(stock_series(read.csv(file), "L50", 14, by = "year")$ssb, found$ssb)
})

test_that("lengths and tables that would give a wrong series are refused or flagged", {
  cohorts <- steady_cohorts(steady_years(), by = "year")
  expect_error(stock_series(cohorts, 300, 15), "not below", class = "fishcurves_error")
  expect_error(stock_series(cohorts, 30, 10), "no recruits", class = "fishcurves_error")
  expect_error(stock_series(cohorts[cohorts$lower < 40, ], 30, 15), "no longer follows")
  weightless <- length_cohort_analysis(steady_catch(), 60, 0.25, 0.3)
  expect_error(stock_series(weightless, 30, 15), "biomass")
  expect_warning(stock_series(cohorts, 3, 15), class = "fishcurves_warning_maturity")
  expect_warning(stock_series(cohorts[-1, ], 30, 15), "cannot be compared")
})

test_that("each draw is the analysis at its parameters, with the same mean weights", {
  cohorts <- steady_cohorts()
  catch <- cohorts[c("lower", "upper", "catch", "mean_weight")]
  draws <- data.frame(Linf = c(57, 63), K = c(0.3, 0.2), M = c(0.2, 0.4), t0 = c(0, -0.4))
  found <- stock_series(cohorts, 31, 15, draws = draws, output = "draws")
  for (i in 1:2) {
    one <- with(draws[i, ], stock_series(
      length_cohort_analysis(catch, Linf, K, M, terminal_fz = 0.625),
      31, Linf * (1 - exp(-K * (1 - t0)))
    ))
    expect_equal(unlist(found[i, -1]), unlist(one))
  }
})

test_that("a draw with a low Linf pools the classes above it, and bad draws are counted", {
  cohorts <- steady_cohorts()
  draws <- data.frame(Linf = c(47.5, 61, Inf, NA))
  expect_message(
    expect_warning(
      found <- stock_series(cohorts, 31, 15, draws = draws, output = "draws"), "1 of 2 draws"
    ),
    "Left out 2 rows"
  )
  pooled <- steady_catch()[1:19, ]
  pooled[19, c("upper", "catch")] <- c(Inf, sum(cohorts$catch[19:20]))
  direct <- suppressWarnings(steady_cohorts(pooled, Linf = 47.5))
  expect_equal(found$number[1], sum(direct$mean_number))
})

test_that("the interval for one uncertain M is the analysis at M's own limits", {
  cohorts <- steady_cohorts()
  run <- function() {
    withr::with_seed(1, stock_series(cohorts, 31, 15, se = c(M = 0.05), times = 2e4))
  }
  found <- run()
  expect_identical(found, run())
  ends <- sapply(qlnorm(c(0.025, 0.975), log(0.3), sqrt(log(1 + 1 / 36))), function(M) {
    stock_series(steady_cohorts(M = M), 31, 15)$recruits
  })
  expect_equal(c(found$recruits_low, found$recruits_high), ends, tolerance = 0.01)
  expect_equal(found$ssb, stock_series(cohorts, 31, 15)$ssb)
  expect_silent(ggplot2::ggplot_build(plot(found)))
})

test_that("draws from standard errors have the spread and correlation asked for", {
  read <- read_cohorts(steady_cohorts())
  read$classes[c("length_at_maturity", "length_at_1")] <- list(31, 15)
  set.seed(1)
  factors <- stock_draws(read, c(K = 0.02, Linf = 2), -0.9, NULL, 2e4)$factors
  expect_equal(sd(factors$Linf * 60), 2, tolerance = 0.02)
  expect_equal(sd(factors$K * 0.25), 0.02, tolerance = 0.02)
  expect_equal(cor(log(factors$Linf), log(factors$K)), -0.9, tolerance = 0.01)
})

test_that("a bootstrap or posterior of growth gives its draws, year by year", {
  set.seed(1)
  fish <- data.frame(year = rep(2002:2001, each = 100), age = 1:10)
  fish$length <- 60 * (1 - exp(-0.25 * fish$age)) + rnorm(200)
  fit <- fit_growth(length ~ age, fish, models = "von_bertalanffy", by = "year")
  cohorts <- steady_cohorts(steady_years(), by = "year")
  run <- function(draws, x = cohorts) stock_series(x, 31, 13.3, draws = draws, output = "draws")
  boot <- bootstrap_fit(fit, 100)
  long <- subset(bootstrap_replicates(boot), year == 2002)
  second <- subset(cohorts, year == 2002)
  expect_equal(run(boot)$recruits[101:200], run(unstack(long, value ~ term), second)$recruits)
  post <- sample_posterior(fit)
  table <- posterior::as_draws_df(subset(post, year == 2002))
  expect_equal(run(post)$recruits[4001:8000], run(table, second)$recruits)
  expect_error(run(boot, steady_cohorts()), "split by")
  other <- bootstrap_fit(fit_growth(length ~ age, fish, models = "gompertz"), 20)
  expect_error(run(other), "von Bertalanffy")
})

test_that("draws that do not match the analysis are refused or flagged", {
  cohorts <- steady_cohorts(steady_years(), M = c(`2001` = 0.3, `2002` = 0.4), by = "year")
  run <- function(...) stock_series(cohorts, 31, 15, ...)
  expect_error(run(draws = data.frame(M = c(0.2, 0.5))), "varies")
  expect_error(run(draws = data.frame(K = c(0.2, 0.3)), se = c(K = 0.1)), "both")
  expect_error(run(draws = data.frame(year = 2001, K = c(0.2, 0.3))), "2002")
  expect_error(run(se = c(k = 0.1)), "names can be")
  expect_warning(run(draws = data.frame(Linf = c(590, 610))), "units")
})

test_that("awkward input gives a result or a classed error", {
  arguments <- list(
    cohorts = steady_cohorts(steady_years()[-4], by = "year"), length_at_maturity = 31,
    length_at_1 = 15, se = c(M = 0.05), draws = data.frame(Linf = 59:61, K = 0.25, t0 = -0.15)
  )
  expect_equal(unclean_calls(stock_series, arguments, c("cohorts", "draws")), character())
})
