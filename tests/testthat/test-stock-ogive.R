cohorts <- steady_cohorts(steady_years(), by = "year")
fish <- maturing_fish()
fit <- fit_maturity(mature ~ length, fish, "logit")

test_that("spawners under an ogive are those of knife edges at its quantiles", {
  edges <- stats::qlogis(stats::ppoints(300), fit$x50, (fit$x95 - fit$x50) / log(19))
  each <- vapply(edges, function(edge) quietly(stock_series(cohorts, edge, 16))$ssb[1], 0)
  own <- stock_series(cohorts, fit, 16)
  expect_equal(own$ssb[1], mean(each), tolerance = 1e-3)
  expect_identical(own$recruits, stock_series(cohorts, 30, 16)$recruits)
  withr::local_seed(1)
  drawn <- stock_series(cohorts, fit, 16, se = c(length_at_maturity = fit$x50_se), times = 100)
  expect_true(all(drawn$ssb_low < own$ssb & own$ssb < drawn$ssb_high))
})

test_that("a step is a length at maturity, by year, by covariate, and by age", {
  years <- unique(cohorts$year)
  steps <- expand.grid(length = 10:50, year = years)
  edge <- stats::setNames(27.5 + seq_along(years), years)
  steps$mature <- steps$length > edge[as.character(steps$year)]
  by_year <- fit_maturity(mature ~ length, steps, by = "year")
  expect_equal(
    stock_series(cohorts, by_year, 16)$ssb, stock_series(cohorts, edge, 16)$ssb, tolerance = 1e-4
  )
  fish$year <- rep_len(years, 300)
  own <- fit_maturity(mature ~ length, fish, "logit", covariates = x50 + x95 ~ factor(year))
  apart <- update(own, covariates = NULL, by = "year")
  expect_equal(
    stock_series(cohorts, own, 16)$ssb, stock_series(cohorts, apart, 16)$ssb, tolerance = 1e-5
  )
  ages <- fit_maturity(age > 3 ~ age, data.frame(age = 1:9))
  length <- cohorts$Linf[1] - (cohorts$Linf[1] - 16) * exp(-cohorts$K[1] * 2.5)
  expect_message(
    own <- stock_series(cohorts, ages, 16), "by age", class = "fishcurves_message_maturity"
  )
  expect_equal(own$ssb, stock_series(cohorts, length, 16)$ssb, tolerance = 1e-4)
})

test_that("an ogive of age is known by any usual name, and one of length is not taken for it", {
  ssb <- function(name, x, step) {
    data <- stats::setNames(data.frame(x > step, x), c("mature", name))
    quietly(stock_series(cohorts, fit_maturity(stats::reformulate(name, "mature"), data), 16))$ssb
  }
  for (name in c("otolith_age", "FinalAge", "yrs")) {
    expect_identical(ssb(name, 1:9, 3), ssb("age", 1:9, 3))
  }
  for (name in c("length_at_age", "average")) {
    expect_identical(ssb(name, 10:50, 30), ssb("length", 10:50, 30))
  }
})

test_that("a covariate of the ogive can be added to the analysis as a column", {
  own <- update(fit, covariates = x50 + x95 ~ sex)
  females <- update(fit, data = fish[fish$sex == "F", ])
  cohorts$sex <- "F"
  expect_equal(
    stock_series(cohorts, own, 16)$ssb, stock_series(cohorts, females, 16)$ssb, tolerance = 1e-5
  )
})

test_that("an ogive that does not suit the analysis is refused", {
  refuses <- function(fit, text) {
    expect_error(stock_series(cohorts, fit, 16), text, class = "fishcurves_error")
  }
  refuses(update(fit, by = "sex"), "split by sex")
  refuses(update(fit, covariates = x50 ~ sex), "varies with sex")
  refuses(update(fit, data = transform(fish, length = 10 * length)), "units")
  refuses(update(fit, . ~ log(length)), "column of lengths")
  refuses(update(fit, data = transform(fish, year = 1900), by = "year"), "no curve")
  refuses(fit_vb(simulated_fish()), "fit_maturity")
})
