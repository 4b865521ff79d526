fish <- covariate_fish(120)

test_that("update() gives what the changed call would, wherever the data have gone", {
  fit <- local({
    offset <- 0.5
    mine <- fish
    fit_growth(length ~ I(age + offset), mine, "gompertz", by = sex, fixed = c(K = 0.4))
  })
  fit <- unserialize(serialize(fit, NULL))
  expect_identical(glance(update(fit)), glance(fit))
  expect_identical(
    glance(update(fit, . ~ age, error = "cv", by = lake, fixed = NULL)),
    glance(fit_growth(length ~ age, fish, "gompertz", "cv", by = "lake"))
  )
  expect_identical(glance(update(fit, data = fish[1:60, ]))$n, c(30L, 30L))
  expect_error(update(fit, colour = 1), "colour", class = "fishcurves_error_argument")
  expect_error(update(fit, fish), "must be a formula", class = "fishcurves_error_argument")
})

test_that("some rows of a fit update to their own curves and groups", {
  fit <- fit_growth(length ~ age, fish, c("gompertz", "logistic"), c("normal", "cv"), by = "sex")
  own <- update(fit[fit$sex == "M", ][1, ], covariates = K ~ temp)
  expect_identical(
    own[c("sex", "model", "error")], fit[5, c("sex", "model", "error")], ignore_attr = TRUE
  )
  expect_identical(update(own, covariates = NULL)$logLik, fit$logLik[5])
})

test_that("a formula's environment is not stored", {
  fit <- local({
    ballast <- stats::runif(1e5)
    fit_vb(fish, covariates = K ~ I(temp^2) + sex)
  })
  expect_lt(length(serialize(fit, NULL)), 1e5)
})
