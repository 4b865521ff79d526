# The numbers behind public requests for help with nls().

test_that("a straight line is fitted, and said to be one", {
  line <- data.frame(
    age = c(0, 3, 6, 17, 29, 47, 57, 63, 72),
    length = c(37, 70, 199, 464, 736, 1008, 1280, 1462, 1643)
  )
  fit <- fit_growth(length ~ age, line)
  curve <- fit[fit$model == "von_bertalanffy", ]
  expect_equal(deviance(curve), 13477.5, tolerance = 1e-5)
  expect_equal(curve$Linf, 38000, tolerance = 0.03)
  expect_match(curve$note, "a straight line fits")
  expect_identical(confint(curve, "Linf")$conf.high, Inf)
  expect_identical(confint(curve, "K")$conf.low, 0)
  expect_warning(model_average(fit), class = "fishcurves_warning_asymptote")
})

test_that("exponential growth has no asymptote, and says so", {
  growth <- data.frame(age = seq(37, 82, 5), length = c(
    1.205268, 2.850695, 5.10086, 8.57161, 15.324513, 25.468599, 39.623418, 61.798856, 91.470006,
    175.152509
  ))
  fit <- fit_growth(length ~ age, growth)
  # Schnute's best curve has a pole soon after the last age.
  expect_identical(fit$status %in% c("ok", "boundary"), fit$model != "schnute")
  expect_identical(fit$status[fit$model == "schnute"], "degenerate")
  expect_match(fit$note, "No asymptote|no upper")
  simple <- fit[fit$model %in% c("von_bertalanffy", "gompertz", "logistic"), ]
  expect_identical(simple$Linf, rep(Inf, 3))
  expect_lte(deviance(fit[fit$model == "schnute", ]), 161.67)
  case_four <- fit_growth(length ~ age, growth, "schnute", fixed = c(a = 0, b = 0))
  expect_equal(deviance(case_four), 161.67, tolerance = 1e-4)
  expect_identical(confint(fit, "Linf")$conf.high, rep(Inf, 5))
})

test_that("flat data have no trend, and say so", {
  flat <- data.frame(age = c(31, 66, 88, 123, 249, 362, 488, 610, 730, 842), length = 2100 + c(
    1.58953918969, 3.57391509821, 0.3292541732, 1.64107993765, 0.51743895393, 0.16708521627,
    2.1992412748, 1.06516854423, 1.87929065226, 1.25318636023
  ))
  fit <- fit_growth(length ~ age, flat)
  expect_true(all(fit$status %in% c("ok", "boundary")))
  expect_match(fit$note, "No trend with age")
  expect_each_near(predict(fit, data.frame(age = 400))$estimate, rep(mean(flat$length), 5), 1e-3)
  expect_false(anyNA(confint(fit)[c("conf.low", "conf.high")]))
})

test_that("data read from a logistic curve are fitted exactly", {
  truth <- c(Linf = 0.7, K = 0.3, ti = 14.1137)
  exact <- data.frame(age = seq(1, 46, 5))
  exact$length <- true_curves$logistic(exact$age, truth)
  fit <- fit_growth(length ~ age, exact)
  best <- best_model(fit)
  expect_identical(c(best$model, best$status), c("logistic", "exact"))
  expect_each_near(coef(best), truth, 1e-8)
  expect_true(is.na(best$logLik) && is.na(confint(best, "K")$conf.low))
  expect_equal(model_average(fit)$estimate, 0.7)
})

test_that("a row of zeros is fitted under normal error, and named under lognormal", {
  stock <- data.frame(
    ssb = c(0, 30, 70, 140, 300, 600, 1200, 2600, 3800),
    recruits = c(0, 0.04, 0.07, 0.11, 0.165, 0.225, 0.27, 0.31, 0.315)
  )
  halves <- function(...) {
    p <- coef(fit_recruitment(recruits ~ ssb, models = "beverton_holt", ...))
    c(p[["alpha"]], 1) / p[["beta"]]
  }
  expect_each_near(halves(stock, error = "normal"), c(0.34016, 298.27), 3e-5)
  expect_error(halves(stock), "zero in row 1", class = "fishcurves_error_data")
  expect_each_near(halves(stock[-1, ]), c(0.32336, 243.09), 3e-5)
})
