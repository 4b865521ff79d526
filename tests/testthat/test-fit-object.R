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
