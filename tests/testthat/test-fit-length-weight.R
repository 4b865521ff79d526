test_that("the fit, the test of isometry and R squared agree with lm()", {
  withr::local_seed(1)
  fish <- data.frame(year = rep(1:3, each = 300), length = runif(900, 10, 60))
  fish$weight <- 0.01 * fish$length^c(2.8, 3, 3.2)[fish$year] * rlnorm(900, 0, 0.1)
  fit <- fit_length_weight(weight ~ length, fish, c("lognormal", "normal"), by = "year")
  best <- best_model(fit)
  expect_identical(best$error, rep("lognormal", 3))
  expect_identical(best$growth_type, c("negative allometric", "isometric", "positive allometric"))
  peer <- lm(log(weight) ~ log(length), fish[fish$year == 2, ])
  test <- coef(summary(update(peer, offset = 3 * log(length))))[2, 3:4]
  expect_each_near(
    unlist(best[2, c("a", "b", "b_low", "b_high", "r.squared", "statistic", "p.value")]),
    c(exp(coef(peer)[1]), coef(peer)[2], confint(peer)[2, ], summary(peer)$r.squared, test), 1e-6
  )
})
