test_that("no verb gives a finite limit or error beyond a thousand times the largest fish", {
  withr::local_seed(1)
  opened <- 0
  for (seed in 1:5) {
    fish <- simulated_fish(14, 4, c(1, 1.5, 2, 2.5, 3, 3.5), seed)
    fit <- fit_growth(length ~ age, fish)
    results <- quietly(list(
      confint(fit, c("Linf", "length_at_40")), confint(fit, "Linf", method = "wald"),
      subset(tidy(fit), term == "Linf"), model_average(fit, interval = "wald"),
      bootstrap_fit(fit[1:3, ], 30, parm = "Linf"),
      predict(fit, data.frame(age = 40), "prediction"),
      predict(fit, data.frame(age = 40), "confidence", average = TRUE),
      list(std.error = fit$Linf_se, conf.high = confint(fit, "alpha")$conf.high)
    ))
    values <- abs(unlist(lapply(results, function(own) c(own$std.error, own$conf.high))))
    expect_lt(max(values[is.finite(values)]), 1000 * max(fish$length))
    opened <- opened + sum(values == Inf, na.rm = TRUE)
  }
  expect_gt(opened, 20)
})

test_that("a rate or a factor is as large as its units make it, and a fixed term as given", {
  stock <- simulated_stock()
  plain <- confint(fit_recruitment(recruits ~ ssb, stock, "ricker"), "alpha")
  tiny <- confint(fit_recruitment(recruits ~ I(ssb / 1e9), stock, "ricker"), "alpha")
  expect_each_near(unlist(tiny[4:7]), 1e9 * unlist(plain[4:7]), 1e-5)
  fixed <- confint(fit_vb(simulated_fish(), fixed = c(Linf = 1e6)), "Linf")
  expect_equal(c(fixed$estimate, fixed$conf.high), c(1e6, 1e6))
})
