fish <- simulated_fish(200)
fit <- fit_vb(fish)

test_that("every scheme agrees with the profile interval on well-behaved data", {
  withr::local_seed(1)
  terms <- c("Linf", "K", "t0")
  peer <- confint(fit, terms)
  ways <- list(
    list(), list(within_age = TRUE), list(resample = "residual"), list(resample = "parametric"),
    list(interval = "bca")
  )
  for (way in ways) {
    own <- do.call(bootstrap_fit, c(list(fit, 1999, parm = terms), way))
    expect_each_near(own$std.error, peer$std.error, 0.2)
    expect_lt(
      max(abs(c(own$conf.low - peer$conf.low, own$conf.high - peer$conf.high)) / peer$std.error),
      0.6
    )
  }
})

test_that("percentile and BCa limits follow from the replicates and the jackknife", {
  withr::local_seed(1)
  small <- fish[1:40, ]
  boot <- bootstrap_fit(fit_vb(small), parm = "K")
  expect_equal(c(boot$conf.low, boot$conf.high), sort(bootstrap_replicates(boot)$value)[c(25, 975)])
  bca <- bootstrap_fit(fit_vb(small), parm = "K", interval = "bca")
  values <- bootstrap_replicates(bca)$value
  jackknife <- vapply(1:40, function(i) coef(fit_vb(small[-i, ]))[["K"]], 0)
  influence <- mean(jackknife) - jackknife
  bias <- qnorm(mean(values < bca$estimate))
  z <- bias + qnorm(c(0.025, 0.975))
  p <- pnorm(bias + z / (1 - z * sum(influence^3) / (6 * sum(influence^2)^1.5)))
  expect_each_near(c(bca$conf.low, bca$conf.high), quantile(values, p, type = 6), 1e-5)
})

test_that("set.seed() fixes the result at any number of cores", {
  at <- function(cores, seed = 1) withr::with_seed(seed, bootstrap_fit(fit, 99, cores = cores))
  expect_identical(at(1), at(2))
  expect_false(identical(at(1)$conf.low, at(1, 2)$conf.low))
})

test_that("repeated rows of one fish are not mistaken for more fish", {
  withr::local_seed(1)
  repeated <- fit_vb(cbind(fish, id = 1:200)[rep(1:200, 4), ])
  by_fish <- bootstrap_fit(repeated, cluster = "id", parm = "Linf")$std.error
  expect_equal(by_fish / bootstrap_fit(repeated, parm = "Linf")$std.error, 2, tolerance = 0.15)
})

test_that("failed replicates are counted and reported", {
  withr::local_seed(1)
  sparse <- fit_vb(data.frame(age = c(1, 2, 2, 2, 5, 5, 5), length = c(20, 31, 33, 35, 50, 52, 55)))
  expect_warning(
    boot <- bootstrap_fit(sparse, 2000, parm = "Linf"), class = "fishcurves_warning_bootstrap"
  )
  # A replicate fails when it lacks one of the three ages.
  lacking <- (6 / 7)^7 + 2 * (4 / 7)^7 - 2 * (3 / 7)^7 - (1 / 7)^7
  expect_equal(boot$failed / 2000, lacking, tolerance = 0.1)
  expect_identical(boot$failed + boot$replicates, 2000L)
})

test_that("the choice of model can be repeated in each replicate", {
  withr::local_seed(1)
  boot <- bootstrap_fit(
    fit_growth(length ~ age, fish[1:30, ], names(true_curves)), 200, parm = "Linf", select = TRUE
  )
  expect_equal(sum(boot$selected[1:3]), 1)
  values <- matrix(bootstrap_replicates(boot)$value, 200)
  expect_equal(colMeans(values[, 1:3] == values[, 4]), boot$selected[1:3])
})

test_that("a table of means is bootstrapped from its model, and cases are refused", {
  withr::local_seed(1)
  means <- fit_growth(length ~ age, corvina[corvina$set == 4, ], "logistic", n = "n", sd = "sd")
  expect_equal(
    confint(means, "Linf", method = "bootstrap")$std.error, means$Linf_se, tolerance = 0.1
  )
  expect_error(
    bootstrap_fit(means, resample = "cases"), "no single fish", class = "fishcurves_error"
  )
})
