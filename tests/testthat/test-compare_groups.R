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
