# `make corpus` runs this file, and `make test` does not.

test_that("every fit in the corpus gets an interval for every term", {
  growth <- read_corpus("growth.csv")
  fit <- quietly(
    fit_growth(length ~ age, growth, error = c("normal", "lognormal"), by = "set", cores = 2)
  )
  fit <- fit[!is.na(fit$logLik), ]
  expect_false(anyNA(confint(fit, cores = 2)[c("conf.low", "conf.high")]))
  sets <- split(growth, growth$set)
  for (i in which(fit$model %in% names(true_curves))) {
    expect_true_limits(fit[i, ], function(fixed) {
      quietly(
        fit_growth(length ~ age, sets[[fit$set[i]]], fit$model[i], fit$error[i], fixed = fixed)
      )
    })
  }
  for (name in c("recruitment.csv", "ram.csv")) {
    stocks <- fit_recruitment(recruits ~ ssb, read_corpus(name), by = "set", cores = 2)
    expect_false(anyNA(confint(stocks, cores = 2)[c("conf.low", "conf.high")]))
  }
})
