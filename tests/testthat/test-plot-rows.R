fit <- fit_vb(grouped_fish(2001:2012), by = "group")

test_that("the profiles of many groups have a row each, whose base is the interval", {
  figure <- plot(profile(fit, "Linf"))
  expect_true(all(2001:2012 %in% expect_legible(figure)$label))
  limits <- confint(fit, "Linf")
  expect_each_near(tapply(figure$data$x, figure$data$series, min), limits$conf.low, 1e-3)
  expect_each_near(tapply(figure$data$x, figure$data$series, max), limits$conf.high, 1e-3)
})

test_that("so do their replicates and their posteriors", {
  withr::local_seed(1)
  post <- quietly(sample_posterior(fit, chains = 2, draws = 200, warmup = 200))
  for (figure in list(plot(bootstrap_fit(fit, 99)), plot(post, "priors"))) {
    expect_true(all(2001:2012 %in% expect_legible(figure)$label))
    peaks <- figure$data[figure$data$panel == "Linf" & figure$data$height == 1, ]
    expect_each_near(peaks$x, 60 + 2 * 0:11, 0.05)
  }
})

test_that("one wild group does not squeeze the others", {
  series <- factor(rep(1:4, each = 2))
  expect_equal(usual_reach(c(10, 12, 11, 13, 12, 14, 10, 900), series), c(10, 16))
  expect_equal(usual_reach(c(10, 12, 11, 13, 12, 14, 898, 900), series), c(10, 900))
})
