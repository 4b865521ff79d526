# The method of Arzola-Sotelo and others (2025), Aquatic Living Resources 38, 14. Its data are not
# published, so the reference is the truth behind the simulated data sets. These tests also hold the
# claims that the vignette makes in words.

true_stock <- fishcurves::simulated_stock
spr0 <- 0.000565
aged <- simulated_samples[!is.na(simulated_samples$age), ]
growth <- fit_growth(length ~ age, aged, models = "von_bertalanffy", error = "lognormal")
length_weight <- fit_length_weight(weight ~ length, simulated_samples, by = "year")

estimate_series <- function(samples, landings, ..., terminal_fz = 0.5) {
  vb <- coef(growth)
  suppressMessages({
    raised <- raise_catch(
      samples, landings, ...,
      width = 20, plus_group = 380, weight_unit = "g", catch_unit = "t"
    )
    cohorts <- length_cohort_analysis(
      raised, vb[["Linf"]], vb[["K"]],
      M = 0.4, by = "year", terminal_fz = terminal_fz
    )
  })
  stock_series(cohorts, 330, predict(growth, data.frame(age = 1))$estimate, recruits = "reaching")
}

trial_rows <- function(table, trial) table[table$trial == trial, ]

estimate_trial <- function(trial, ...) {
  tables <- lapply(fishcurves::simulated_trials, trial_rows, trial)
  estimate_series(tables$lengths, tables$years, n = "n", weight = c(a = 4.5e-6, b = 3.14), ...)
}

fit_series <- function(series, ...) {
  suppressMessages(fit_recruitment(recruits ~ ssb, series, year = "year", lag = 1, ...))
}

series <- estimate_series(
  simulated_samples, true_stock[c("year", "catch")],
  weight = length_weight, borrow = c("2005" = 1999, "2016" = 2020)
)

test_that("the simulated data sets are as their help pages say", {
  expect_equal(as.vector(table(simulated_samples$year)), rep(1000, 8))
  expect_equal(nrow(aged), 400)
  changing <- trial_rows(simulated_trials$years, "changing")
  expect_equal(changing[names(true_stock)], true_stock)
  expect_equal(aggregate(n ~ trial + year, simulated_trials$lengths, sum)$n, rep(1000, 62))

  age <- seq(1 / 24, 25, by = 1 / 12)
  size <- 448 * (1 - exp(-0.378 * age))
  tonnes <- (size >= 330) * 4.5e-12 * size^3.14
  expect_rounds_to(sum(tonnes * exp(-0.4 * (age - 1))) / 12, spr0, 6)
})

test_that("Table 1 of Arzola-Sotelo et al. (2025) finds the true exponent in every year", {
  expect_true(all(length_weight$b_low < 3.14 & 3.14 < length_weight$b_high))
  expect_equal(unique(length_weight$growth_type), "positive allometric")
})

test_that("the true series gives the true steepness and maximum recruitment", {
  found <- steepness(fit_series(true_stock, models = "beverton_holt"), spr0 = spr0)
  found <- found[match(c("steepness", "R0", "Rmax"), found$term), ]
  truth <- c(0.7, 60e6, 67.2e6)
  expect_true(all(found$conf.low < truth & truth < found$conf.high))
})

test_that("Table 2 of Arzola-Sotelo et al. (2025) matches lm() where the curve is a line", {
  fit <- fit_series(series)
  pairs <- data.frame(ssb = series$ssb[-26], recruits = series$recruits[-1])
  ricker <- confint(lm(log(recruits / ssb) ~ ssb, pairs))
  expect_equal(
    unlist(interval_limits(model_rows(fit, "ricker"), "alpha")), exp(ricker[1, ]),
    tolerance = 1e-6, ignore_attr = TRUE
  )
  cushing <- confint(lm(log(recruits) ~ log(ssb), pairs))
  expect_equal(
    unlist(interval_limits(model_rows(fit, "cushing"), "gamma")), cushing[2, ],
    tolerance = 1e-6, ignore_attr = TRUE
  )
  expect_equal(confint(model_rows(fit, "shepherd"), c("alpha", "beta"))$conf.high, c(Inf, Inf))
})

stacked <- do.call(rbind, lapply(15:25, function(n) data.frame(window = n, tail(series, n + 1))))
by_window <- fit_series(stacked, by = "window")

test_that("stacked windows give Tables 3 and 4 and figure 5 of Arzola-Sotelo et al. (2025)", {
  windows <- refit_windows(fit_series(series))
  expect_equal(by_window$model, windows$model)
  expect_equal(by_window$AICc, windows$AICc)
  annual <- recruitment_anomalies(by_window)
  expect_equal(
    as.vector(tapply(annual$fitted, annual$window, mean)), windows$mean_recruits[windows$rank == 1],
    tolerance = 1e-6
  )
})

test_that("steepness by window, Table 5 of Arzola-Sotelo et al. (2025), is steady but too low", {
  holt <- by_window[by_window$model == "beverton_holt", ]
  found <- steepness(holt, spr0 = spr0)
  found <- found[found$term == "steepness", ]
  slope <- coef(holt)$alpha * spr0
  expect_equal(found$estimate, slope / (4 + slope))
  expect_lt(diff(range(found$estimate)), 0.02)
  expect_true(all(found$conf.high < 0.7))
})

test_that("cohort analysis recovers a steady stock", {
  columns <- c("ssb", "recruits")
  ratio <- estimate_trial("steady")[columns] / trial_rows(simulated_trials$years, "steady")[columns]
  expect_lt(max(abs(colMeans(ratio) - 1)), 0.05)
})

test_that("in a changing stock, the true F/Z helps more than a sample in every year", {
  agreement <- function(series) cor(series$ssb, true_stock$ssb)
  every_year <- agreement(estimate_trial("changing"))
  true_fz <- agreement(estimate_trial("changing", terminal_fz = "terminal_fz"))
  expect_gt(true_fz - every_year, every_year - agreement(series))
  expect_gt(true_fz, 0.95)
})

test_that("estimated recruits follow the landings, and invent a relationship with the spawners", {
  expect_gt(cor(series$recruits, true_stock$catch), 0.95)
  fit <- fit_series(estimate_trial("unrelated"), models = c("beverton_holt", "constant"))
  expect_gt(model_rows(fit, "beverton_holt")$weight, 0.9)
})
