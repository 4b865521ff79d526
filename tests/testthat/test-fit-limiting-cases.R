# Corners, plateaus, times of year and terms that other terms tie down.

test_that("a fixed derived term leaves one parameter fewer to share", {
  fish <- simulated_fish()
  tests <- compare_groups(fit_vb(fish, by = "sex", fixed = c(L0 = 14)))
  pooled <- fit_vb(fish, fixed = c(L0 = 14))
  expect_identical(tests$shared, c("none", "Linf", "K", "t0", "all"))
  expect_equal(c(tests$k[5], tests$df[5], tests$AICc[5]), c(3, 2, pooled$AICc))
})

test_that("the hockey stick's intervals agree with a grid, off plateaus and across corners", {
  corners <- exp(seq(log(5), log(400), length.out = 3000))
  for (seed in c(9, 26, 1:6)) {
    withr::local_seed(seed)
    n <- if (seed == 9) 15 else 20
    ssb <- runif(n, 10, 300)
    recruits <- 3 * pmin(ssb, 100) * rlnorm(n, 0, 0.5)
    fit <- fit_recruitment(recruits ~ ssb, data.frame(ssb, recruits), "hockey_stick")
    slopes <- log(recruits / outer(ssb, corners, pmin))
    room <- deviance(fit) * exp(f_cutoff(fit) / n) - (n - 1) * apply(slopes, 2, var)
    inside <- room >= 0
    lowest <- min(colMeans(slopes)[inside] - sqrt(room[inside] / n))
    expect_equal(confint(fit, "alpha")$conf.low, exp(lowest), tolerance = 1e-3)
    flattest <- min(pmin(60, corners[inside]) / pmin(300, corners[inside]))
    expect_equal(steepness(fit, ssb0 = 300)$conf.low[1], flattest, tolerance = 3e-3)
  }
})

test_that("without density dependence the unfished stock is infinite, with a lower limit", {
  withr::local_seed(3)
  stock <- data.frame(ssb = runif(25, 50, 300))
  stock$recruits <- stock$ssb^1.2 * rlnorm(50, 0, 0.3)[26:50]
  found <- steepness(fit_recruitment(recruits ~ ssb, stock, c("ricker", "cushing")), spr0 = 2)
  unfished <- found[found$term == "S0", ]
  expect_identical(unfished$estimate, c(Inf, Inf))
  expect_each_near(unfished$conf.low, 2 * found$conf.low[found$term == "R0"], 1e-3)
})

test_that("a time of year near the new year keeps its interval in one piece", {
  withr::local_seed(4)
  fish <- data.frame(age = runif(300, 0.3, 5))
  clock <- function(t) t + 0.7 / (2 * pi) * sin(2 * pi * (t - 0.985))
  fish$length <- 100 * (1 - exp(-0.5 * (clock(fish$age) - clock(-0.2)))) + rnorm(300, 0, 3)
  fit <- fit_growth(length ~ age, fish, "seasonal")
  peer <- confint(fit, "ts")
  expect_equal(bootstrap_fit(fit, 199, parm = "ts")$std.error, peer$std.error, tolerance = 0.25)
  for (prior in list(prior_normal(0.97, 0.05), prior_uniform(0.8, 1.2))) {
    post <- quietly(sample_posterior(fit, list(ts = prior), draws = 300))
    turns <- post$estimate[post$term == "ts"] - peer$estimate
    expect_lt(abs(turns - round(turns)), peer$std.error)
  }
})

test_that("a curve held at zero has no likelihood for fish of that age, unless error is additive", {
  fish <- simulated_fish(ages = 0:9)
  for (fixed in list(c(L0 = 0), c(t0 = 0))) {
    fit <- fit_vb(fish, error = c("normal", "lognormal", "cv"), fixed = fixed)
    expect_identical(fit$status, c("ok", "failed", "failed"))
  }
})

test_that("a whole-number group matches the same number stored as a double", {
  fit <- fit_vb(transform(simulated_fish(), haul = c(100000L, 200000L)), by = "haul")
  expect_identical(predict(fit, data.frame(age = 2, haul = 1e5))$haul, 100000L)
})

test_that("maximum recruitment has a lower limit wherever the data have recruits", {
  stocks <- read_corpus("ram.csv")
  fit <- fit_recruitment(recruits ~ ssb, stocks, c("ricker", "shepherd"), by = "set", cores = 2)
  limits <- confint(fit, "Rmax", cores = 2)
  typical <- exp(tapply(log(stocks$recruits), stocks$set, mean))
  expect_true(all(limits$conf.low > 0.3 * typical[limits$set]))
})

test_that("the age at a tiny length tends to t0, limits and all", {
  fit <- fit_growth(length ~ age, sailfish, c("schnute", "richards"))
  ages <- age_at_length(fit, 0.2)
  origin <- confint(fit[fit$model == "schnute", ], "t0")
  for (column in c("estimate", "conf.high")) {
    expect_each_near(ages[[column]], rep(origin[[column]], 2), 1e-3)
  }
  every <- fit_growth(length ~ age, sailfish, c("schnute", "richards", "schnute_richards"))
  ages <- age_at_length(every, c(20, 120, 175), method = "wald")
  back <- Map(
    function(model, age) predict(every[every$model == model, ], data.frame(age))$estimate,
    ages$model, ages$estimate
  )
  expect_each_near(unlist(back), ages$length, 1e-8)
})

test_that("no tight core of a small sample beats the search under Student error", {
  withr::local_seed(1)
  for (seed in 1:12) {
    fish <- simulated_fish(9 + seed %% 5, 7, 2:9, seed)
    fish$length[1] <- 0.5 * fish$length[1]
    misfit <- function(p) {
      mu <- true_curves$logistic(fish$age, c(Linf = exp(p[1]), K = exp(p[2]), ti = p[3]))
      nrow(fish) * p[4] - sum(dt((fish$length - mu) / exp(p[4]), 2, log = TRUE))
    }
    found <- replicate(12, {
      start <- rnorm(4, c(4.3, -0.5, 2, 1), c(0.1, 0.8, 1.5, 0.5))
      nlminb(start, misfit, lower = c(0, -9, -99, -9), upper = c(9, 3, 99, 9))$objective
    })
    fit <- quietly(fit_growth(length ~ age, fish, "logistic", "student"))
    expect_gt(fit$logLik, -min(found) - 1e-3)
  }
})
