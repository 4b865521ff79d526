fish <- simulated_fish()
fit <- fit_growth(length ~ age, fish, names(true_curves), by = "sex")

test_that("rows picked in any way are still a fit", {
  expected <- coef(fit_growth(length ~ age, fish[fish$sex == "M", ], "gompertz"))
  expect_equal(coef(fit[fit$sex == "M" & fit$model == "gompertz", ]), expected)
  expect_equal(coef(subset(fit, sex == "M" & model == "gompertz")), expected)
  expect_identical(class(fit[c("model", "AIC")]), "data.frame")
  expect_identical(coef(fit)$Linf, fit$Linf)
  expect_error(vcov(fit), "Pick one row", class = "fishcurves_error")
  skip_if_not_installed("dplyr")
  expect_equal(coef(dplyr::filter(fit, sex == "M", model == "gompertz")), expected)
})

test_that("rows of another fit are never mistaken for this one's", {
  other <- fit_growth(length ~ age, simulated_fish(seed = 2), names(true_curves), by = "sex")
  expect_error(confint(rbind(fit[1, ], other[4, ])), "do not belong", class = "fishcurves_error")
})

test_that("a fit is a plain table to other tools", {
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(fit, path, row.names = FALSE)
  expect_equal(read.csv(path)$AICc, fit$AICc)
  expect_true(all(vapply(fit, is.atomic, NA)))
})

test_that("results stored in format 1 open whole", {
  stored <- readRDS(test_path("fixtures", "fit-format-1.rds"))
  expect_identical(attr(stored$growth, "engine")$format, 1L)
  for (name in c("growth", "recruitment", "length_weight")) {
    fit <- stored[[name]]
    expect_equal(predict(fit)$estimate, stored$predictions[[name]], tolerance = 1e-9)
    expect_equal(confint(fit[1, ]), stored$intervals[[name]], tolerance = 1e-5)
    expect_output(print(fit), "ranked by AICc")
  }
  stored <- readRDS(test_path("fixtures", "posterior-format-1.rds"))
  expect_equal(
    predict(stored$posterior, data.frame(age = 1:3), "prediction"), stored$bands, tolerance = 1e-6
  )
  expect_equal(median(posterior::as_draws_df(stored$posterior)$K), stored$posterior$estimate[2])
  expect_output(print(stored$posterior), "normal\\(52.86")
})

test_that("a newer format gets a clear message", {
  attr(fit, "engine")$format <- 2L
  expect_error(predict(fit), "newer fishcurves", class = "fishcurves_error_format")
  post <- readRDS(test_path("fixtures", "posterior-format-1.rds"))$posterior
  attr(post, "posterior")$engine$format <- 2L
  expect_error(predict(post), "newer fishcurves", class = "fishcurves_error_format")
})
