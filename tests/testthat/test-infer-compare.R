test_that("Kimura (1980): Pacific hake by sex", {
  tests <- compare_groups(fit_vb(read_corpus("hake-kimura.csv"), by = "sex"))
  own <- tests$statistic[match(c("Linf", "K", "t0", "all"), tests$shared)]
  expect_lt(max(abs(own - c(9.487, 3.732, 1.229, 12.077))), 5e-4)
})

test_that("catfish: the sexes do not clearly differ", {
  tests <- compare_groups(quietly(fit_vb(read_corpus("catfish.csv"), by = "sex")))
  expect_each_near(unlist(tests[8, c("statistic", "df", "p.value")]), c(6.769, 3, 0.0796), 5e-4)
})

test_that("three groups agree with nls() under every hypothesis", {
  fish <- simulated_fish(150)
  fish$site <- factor(rep(1:3, 50))
  fish$length <- fish$length * c(1, 1.1, 1)[fish$site]
  tests <- compare_groups(fit_vb(fish, by = "site"))
  expect_identical(
    tests$shared, c("none", "Linf", "K", "t0", "Linf, K", "Linf, t0", "K, t0", "all")
  )
  for (i in 1:8) {
    start <- list(Linf = 80, K = 0.3, t0 = -0.5)
    apart <- !names(start) %in% strsplit(tests$shared[i], ", ")[[1]] & i < 8
    own <- paste0(names(start), ifelse(apart, "[site]", ""))
    start[apart] <- lapply(start[apart], rep, 3)
    peer <- nls(
      as.formula(sprintf("length ~ %s * (1 - exp(-%s * (age - %s)))", own[1], own[2], own[3])),
      fish,
      start
    )
    expect_equal(c(tests$logLik[i], tests$k[i]), c(logLik(peer), attr(logLik(peer), "df")))
  }
  expect_identical(tests$shared[which.max(tests$weight)], "K, t0")
})

test_that("flexible curves, fixed terms and several candidates are handled", {
  fish <- simulated_fish()
  tests <- compare_groups(fit_growth(length ~ age, fish, "schnute", by = "sex"))
  expect_equal(tests$logLik[16], fit_growth(length ~ age, fish, "schnute")$logLik)
  expect_true(all(tests$logLik <= tests$logLik[1] + 1e-6 & tests$logLik >= tests$logLik[16] - 1e-6))
  expect_identical(
    compare_groups(fit_vb(fish, by = "sex", fixed = c(t0 = 0)))$df, c(NA, 1L, 1L, 2L)
  )
  several <- fit_growth(length ~ age, fish, by = "sex")
  expect_message(compare_groups(several), names(which.min(tapply(several$AIC, several$model, sum))))
  expect_error(compare_groups(fit_vb(fish)), "two or more groups", class = "fishcurves_error")
})

test_that("sharing all is the pooled fit for every curve, whatever the labels or the order", {
  every <- split(fishcurves_models()$model, fishcurves_models()$family)
  check <- function(data, fit_with, model, seed) {
    tests <- quietly(compare_groups(fit_with(data, model, by = "site"), "common"))
    expect_lt(abs(tests$logLik[nrow(tests)] - quietly(fit_with(data, model))$logLik), 1e-3)
    expect_true(all(tests$logLik <= tests$logLik[1] + 1e-6))
    shuffled <- withr::with_seed(seed, data[sample(nrow(data)), ])
    shuffled$site <- c("z", "m")[shuffled$site]
    again <- quietly(compare_groups(fit_with(shuffled, model, by = "site"), "common"))
    expect_lt(abs(again$logLik[nrow(tests)] - tests$logLik[nrow(tests)]), 1e-3)
  }
  growth <- function(data, ...) fit_growth(length ~ age, data, ...)
  recruitment <- function(data, ...) fit_recruitment(recruits ~ ssb, data, ...)
  for (seed in 1:2) {
    # Small young fish at one site put the flexible curves on a ridge.
    fish <- transform(simulated_fish(70, 4, seq(2, 5, 0.25), seed), site = 1:2)
    youngest <- fish$age == 2 & fish$site == 1
    fish$length[youngest] <- 0.5 * fish$length[youngest]
    for (model in every$growth) check(fish, growth, model, seed)
    stock <- transform(simulated_stock(seed = seed), site = 1:2, ssb = ssb^c(1, 0.2)[seed] * 40)
    for (model in every$recruitment) check(stock, recruitment, model, seed)
  }
})

test_that("separate variances agree with nlme::gnls(), and auto takes them when spreads differ", {
  fish <- transform(simulated_fish(200, 2), site = factor(rep(1:2, c(30, 170))))
  alike <- fit_vb(fish, by = "site")
  expect_no_message(tests <- compare_groups(alike))
  expect_identical(tests, compare_groups(alike, "common"))
  fish$length[1:30] <- fish$length[1:30] + withr::with_seed(2, rnorm(30, 0, 5))
  fit <- fit_vb(fish, by = "site")
  expect_message(tests <- compare_groups(fit), class = "fishcurves_message_variance")
  expect_identical(tests, compare_groups(fit, "separate"))
  expect_equal(c(tests$logLik[1], tests$k[1]), c(sum(fit$logLik), 8))
  skip_if_not_installed("nlme")
  peer <- nlme::gnls(
    length ~ Linf * (1 - exp(-K * (age - t0))), fish,
    start = c(Linf = 80, K = 0.3, t0 = -0.5), weights = nlme::varIdent(form = ~ 1 | site)
  )
  expect_equal(c(tests$logLik[8], tests$k[8]), c(logLik(peer), 5), tolerance = 1e-6)
})

test_that("a small, noisy group does not make the test find differences that are not there", {
  ages <- rep_len(1:10, 220)
  mean <- true_curves$von_bertalanffy(ages, c(Linf = 80, K = 0.3, t0 = -0.6))
  site <- rep(1:2, c(20, 200))
  p <- withr::with_seed(1, replicate(100, {
    fit <- fit_vb(data.frame(age = ages, site, length = rnorm(220, mean, 5 / site)), by = "site")
    c(quietly(compare_groups(fit))$p.value[8], compare_groups(fit, "common")$p.value[8])
  }))
  expect_gt(ks.test(p[1, ], "punif")$p.value, 0.01)
  expect_gt(mean(p[2, ] < 0.05), 0.25)
})
