fish <- covariate_fish()
plain <- fit_vb(fish)
sexes <- update(plain, covariates = Linf ~ sex)
both <- update(sexes, covariates = . + K ~ . + temp)

test_that("the tests are the likelihood ratio and the F test of nls", {
  peers <- list(nls_covariates(fish, ~sex, ~1), nls_covariates(fish, ~ sex + temp, ~ sex + temp))
  own <- anova(both, plain, sexes)
  expect_identical(own$covariates, c("", "Linf ~ sex", "Linf + K ~ sex + temp"))
  expect_equal(own$df, c(NA, 1, 3))
  expect_equal(own$statistic[3], 2 * diff(vapply(peers, logLik, 0)), tolerance = 1e-7)
  expect_equal(own$p.value, stats::pchisq(own$statistic, own$df, lower.tail = FALSE))
  expect_equal(log(own$p.value_F[3]), log(do.call(anova, peers)$`Pr(>F)`[2]), tolerance = 1e-6)
  expect_output(print(own), "Linf ~ sex.*<0.001")
})

test_that("a factor as a covariate is Kimura's test", {
  kimura <- compare_groups(update(plain, by = "sex"), "common")
  own <- anova(plain, update(plain, covariates = Linf + K + t0 ~ sex))
  expect_equal(own$statistic[2], kimura$statistic[kimura$shared == "all"], tolerance = 1e-8)
})

test_that("fixed terms, inner curves, AR(1) error and several rows are nested too", {
  expect_identical(anova(update(sexes, fixed = c(t0 = 0)), sexes)$fixed, c("t0 = 0", ""))
  expect_equal(anova(sexes, update(sexes, models = "richards"))$df[2], 1)
  stock <- fit_recruitment(recruits ~ ssb, simulated_stock(rho = 0.7), "ricker", year = "year")
  expect_lt(anova(stock, update(stock, ar1 = TRUE))$p.value[2], 0.01)
  lakes <- fit_growth(length ~ age, fish, c("gompertz", "schnute"), by = "lake")
  own <- anova(lakes, update(lakes, models = "gompertz", covariates = Linf ~ sex))
  expect_identical(paste(own$lake, own$model), rep(paste(letters[1:3], "gompertz"), each = 2))
})

test_that("fits that are not nested are refused", {
  refuses <- function(other, text, small = sexes) {
    expect_error(anova(small, other), text, class = "fishcurves_error_nested")
  }
  refuses(update(plain, covariates = Linf ~ lake), "covariates on Linf")
  refuses(update(plain, covariates = K + t0 ~ sex), "covariates on Linf")
  refuses(update(both, models = "gompertz"), "special case")
  refuses(update(both, error = "lognormal"), "error")
  refuses(update(both, fixed = c(t0 = 0)), "restricts t0")
  refuses(update(both, data = fish[-1, ]), "300 and 299 rows")
  refuses(sexes, "same number")
  expect_error(anova(sexes), "two or more", class = "fishcurves_error_argument")
  expect_error(anova(sexes, 3), class = "fishcurves_error_argument")
})
