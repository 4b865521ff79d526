# Aragon-Noriega, Alcantara-Razo, Valenzuela-Quinonez and Rodriguez-Quiroz (2015), Revista de
# Biologia Marina y Oceanografia 50, 25-38. Its k leaves sigma out.

# The within-age standard deviations that the printed von Bertalanffy AIC values imply.
pooled_sd <- c(all = 40.565, females = 41.934, males = 30.444)

fit_croaker <- function(group, models, ...) {
  rows <- fishcurves::croaker[fishcurves::croaker$group == group, ]
  rows$sd <- pooled_sd[[group]]
  fit <- fit_growth(length ~ age, rows, n = "n", sd = "sd", models = models, ...)
  rank_models(fit, count_sigma = FALSE)
}

fit_means <- function(model, ...) {
  fit_growth(length ~ age, fishcurves::croaker, by = "group", n = "n", models = model, ...)
}

# The paper counts three parameters in each of these curves, even with t0 at zero.
reversed_aicc <- function(fit) 2 * fit$logLik + 2 * 3 + 24 / (fit$n - 4)

test_that("croaker has the 664 fish and mean length of Aragon-Noriega et al. (2015)", {
  expect_equal(as.vector(tapply(croaker$n, croaker$group, sum)), c(664, 311, 273))
  everyone <- croaker[croaker$group == "all", ]
  expect_rounds_to(weighted.mean(everyone$length, everyone$n), 308.8, 1)
})

test_that("weighted means give the estimates of Aragon-Noriega et al. (2015), Table 2", {
  through_zero <- coef(fit_means("von_bertalanffy", fixed = c(t0 = 0)))
  expect_equal(through_zero$group, c("all", "females", "males"))
  expect_rounds_to(through_zero$Linf, c(448.3, 461.2, 428.9), 1)
  expect_rounds_to(through_zero$K, c(0.378, 0.377, 0.419), 3)
  expect_rounds_to(fit_means("gompertz")$Linf, c(428.1, 452.6, 403.8), 1)
  expect_rounds_to(fit_means("logistic")$Linf, c(418.7, 442.8, 396.8), 1)
})

test_that("freeing t0 moves Linf from Aragon-Noriega et al. (2015), Table 2", {
  expect_rounds_to(fit_means("von_bertalanffy")$Linf, c(443.9, 469.5, 416.6), 1)
})

test_that("the pooled sd is that implied by the AIC of Aragon-Noriega et al. (2015), Table 2", {
  means <- fit_means("von_bertalanffy", fixed = c(t0 = 0))
  fish <- c(664, 311, 273)
  log_lik <- (c(-6960.7, -3291.2, -2793.5) - 6 - 24 / (fish - 4)) / 2
  total <- fish * exp(-2 * log_lik / fish - 1) / (2 * pi)
  expect_rounds_to(sqrt((total - glance(means)$rss) / (fish - means$n)), pooled_sd, 3)
})

test_that("a reversed sign gives the AIC of Aragon-Noriega et al. (2015), Table 2", {
  # The table's -6979.0 for all fish is a misprint: its delta of 81.7 gives -6879.0.
  printed <- list(
    all = c(-6960.7, -6910.1, -6879.0),
    females = c(-3291.2, -3266.4, -3250.9),
    males = c(-2793.5, -2754.5, -2739.5)
  )
  for (group in names(printed)) {
    fit <- model_rows(fit_croaker(group, three_curves, fixed = c(t0 = 0)), three_curves)
    # Within one unit of the last printed digit: the means and the pooled sd are both rounded.
    expect_lte(max(abs(round(10 * reversed_aicc(fit)) - round(10 * printed[[group]]))), 1)
  }
})

test_that("the right sign reverses the ranking of Aragon-Noriega et al. (2015), Table 2", {
  fit <- fit_croaker("all", c(three_curves, "schnute"))
  expect_equal(fit$model, c("schnute", "logistic", "gompertz", "von_bertalanffy"))
  expect_rounds_to(fit$AICc, c(6863.1, 6891.1, 6922.3, 6970.5), 1)
})

test_that("Schnute's optimum is far from the b = 0.997 of Aragon-Noriega et al. (2015)", {
  fit <- fit_croaker("all", "schnute")
  expect_rounds_to(coef(fit)[["b"]], -4.9, 1)
  expect_rounds_to(fit$Linf, 403.9, 1)
})

test_that("intervals for females are wider than the 457-464 of Aragon-Noriega et al. (2015)", {
  fit <- fit_croaker("females", "von_bertalanffy", fixed = c(t0 = 0))
  conditional <- interval_limits(fit, "Linf", method = "conditional", cutoff = "chisq")
  expect_rounds_to(conditional, c(453.6, 468.8), 1)
  expect_rounds_to(interval_limits(fit, "Linf", cutoff = "chisq"), c(445.6, 477.8), 1)
})

test_that("the SE of Aragon-Noriega et al. (2015), Table 2, is sigma / sqrt(n)", {
  printed <- list(
    all = c(1.78, 1.72, 1.68), females = c(2.75, 2.64, 2.58), males = c(2.47, 2.30, 2.24)
  )
  for (group in names(printed)) {
    fit <- model_rows(fit_croaker(group, three_curves, fixed = c(t0 = 0)), three_curves)
    expect_rounds_to(fit$sigma / sqrt(fit$n), printed[[group]], 2)
  }
})
