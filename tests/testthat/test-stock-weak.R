test_that("the limits of weak stocks hold every good curve, with no yield or with no end to it", {
  withr::local_seed(1)
  for (i in 1:12) {
    stock <- data.frame(spawners = runif(15, 10, 150))
    stock$recruits <- with(stock, spawners * exp(runif(1) - spawners / 200 + rnorm(15, 0, 0.6)))
    for (model in c("ricker", "beverton_holt")) {
      fit <- fit_recruitment(recruits ~ spawners, stock, model)
      points <- reference_points(fit)[c(1, 3:5), ]
      good <- plain_points(model, curves_within(fit, stock, f_cutoff(fit), 1000), 150)[points$term]
      good[good$MSY <= 0, ] <- 0
      expect_true(all(vapply(good, max, 0) <= points$conf.high * 1.001))
      expect_true(all(vapply(good, min, 0) >= points$conf.low * 0.999))
    }
  }
})
