fish <- simulated_fish()
fit <- fit_vb(fish)

expect_suggests <- function(code, meant) {
  error <- testthat::expect_error(code, class = "fishcurves_error")
  said <- gsub("\\s+", " ", conditionMessage(error))
  testthat::expect_match(said, paste0("Did you mean [\"`]", meant))
}

test_that("a near miss of a choice gets the choice", {
  stock <- simulated_stock()
  expect_suggests(fit_recruitment(recruits ~ ssb, stock, "Ricker"), "ricker")
  expect_suggests(fit_recruitment(recruits ~ ssb, stock, "BH"), "beverton_holt")
  for (model in c("vb", "VBGF", "von Bertalanffy", "bertalanffy", "von_bertalanfy")) {
    expect_suggests(fit_growth(length ~ age, fish, model), "von_bertalanffy")
  }
  expect_suggests(fit_growth(length ~ age, fish, "Schnute-Richards"), "schnute_richards")
  expect_suggests(fit_vb(fish, error = "multiplicative"), "lognormal")
  expect_suggests(fit_vb(fish, error = "additive"), "normal")
  expect_suggests(residuals(fit, "standardized"), "standardised")
  expect_suggests(rank_models(fit, "aic"), "AIC\"")
  expect_suggests(predict(fit, interval = "conf"), "confidence")
})

test_that("a curve of another family gets its fitting function", {
  expect_suggests(fit_growth(length ~ age, fish, "Ricker"), "fit_recruitment.models = \"ricker")
  expect_suggests(fit_recruitment(length ~ age, fish, "vb"), "fit_growth")
  expect_suggests(fit_growth(length ~ age, fish, "power"), "fit_length_weight")
})

test_that("a near miss of an argument, term or column gets its name", {
  expect_suggests(fit_vb(fish, group = "sex"), "by")
  expect_suggests(bootstrap_fit(fit, nboot = 9), "times")
  expect_suggests(confint(fit, method = "bootstrap", tmies = 9), "times")
  expect_suggests(predict(fit, data = fish), "newdata")
  expect_suggests(model_average(fit, parm = "K"), "term")
  expect_suggests(confint(fit, "k"), "K")
  expect_suggests(model_average(fit, "L_inf"), "Linf")
  expect_suggests(confint(fit, "length_5"), "length_at_5")
  expect_suggests(fit_vb(fish, fixed = c(to = 0)), "t0")
  expect_suggests(sample_posterior(fit, list(linf = prior_normal(80, 5))), "Linf")
  expect_suggests(fit_growth(lenght ~ age, fish), "length")
  expect_suggests(predict(fit, data.frame(Age = 1)), "Age")
  expect_suggests(fit_vb(cbind(fish, `{Site}` = 1), by = "site"), "[{]Site[}]")
})

test_that("nothing is suggested for a word that is like none of the choices", {
  error <- expect_error(fit_growth(length ~ age, fish, "spline"), "Choose from")
  expect_false(grepl("Did you mean", conditionMessage(error)))
})
