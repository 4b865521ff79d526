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

four_curves <- c(three_curves, "schnute")
tables <- lapply(stats::setNames(nm = names(pooled_sd)), function(group) {
  model_rows(fit_croaker(group, four_curves, fixed = c(t0 = 0)), four_curves)
})

test_that("a reversed sign gives the differences of Aragon-Noriega et al. (2015), Table 2", {
  printed <- c(50.5, 81.7, 24.8, 40.3, 39, 54)
  found <- unlist(lapply(tables, function(fit) reversed_aicc(fit)[2:3] - reversed_aicc(fit)[1]))
  expect_lte(max(abs(round(10 * found) - round(10 * printed))), 1)
})

test_that("the printed weights give the averaged Linf of Aragon-Noriega et al. (2015), Table 2", {
  weight <- c(0.9187, 0.927, 0.9996)
  von_bertalanffy <- vapply(tables, function(fit) fit$Linf[1], 0)
  averages <- weight * von_bertalanffy + (1 - weight) * c(452, 478, 424)
  # Schnute's Linf is printed to the millimetre, and has up to 8% of the weight.
  expect_rounds_to(averages, c(448.64, 462.41, 428.89), 1)
})

test_that("the right weights make Schnute's Linf the average for Aragon-Noriega et al. (2015)", {
  expect_rounds_to(lapply(tables, `[[`, "weight"), rep(c(0, 0, 0, 1), 3), 3)
  averages <- lapply(tables, function(fit) model_average(fit, "Linf")$estimate)
  expect_rounds_to(averages, c(403.9, 420.4, 383.3), 1)
})

test_that("nls() confirms the Schnute Linf of each sex for Aragon-Noriega et al. (2015)", {
  females <- nls(
    length ~ Linf * (1 + exp(m - a * age))^(1 / b), croaker[croaker$group == "females", ],
    start = c(Linf = 420, m = 12, a = 3, b = -11), weights = n
  )
  expect_rounds_to(coef(females)[["Linf"]], 420.4, 1)
  # The males' curve is flat from age 4, so its Linf is the mean of those fish.
  old_males <- croaker[croaker$group == "males" & croaker$age >= 4, ]
  expect_rounds_to(weighted.mean(old_males$length, old_males$n), 383.3, 1)
})

test_that("von Bertalanffy is last even with t0 free, for Aragon-Noriega et al. (2015)", {
  for (group in names(pooled_sd)) {
    expect_equal(fit_croaker(group, four_curves)$model[4], "von_bertalanffy")
  }
})

test_that("the multiplicative error of Aragon-Noriega et al. (2015), equation 7, matches nls()", {
  fit <- fit_means("von_bertalanffy", fixed = c(t0 = 0), error = "lognormal")
  expect_rounds_to(fit$Linf, c(447.0, 446.7, 440.0), 1)
  for (group in names(pooled_sd)) {
    reference <- nls(
      log(length) ~ log(Linf * (1 - exp(-K * age))), croaker[croaker$group == group, ],
      start = c(Linf = 450, K = 0.4), weights = n
    )
    expect_equal(coef(fit[fit$group == group, ])[c("Linf", "K")], coef(reference), tolerance = 1e-5)
  }
})

test_that("the means of Aragon-Noriega et al. (2015) favour additive error", {
  fit <- fit_means(four_curves, fixed = c(t0 = 0), error = c("normal", "lognormal"))
  additive <- fit[fit$error == "normal", ]
  expect_gt(min(tapply(additive$weight, additive$group, sum)), 0.95)
})

test_that("the sexes' curves cross, as do the means of Aragon-Noriega et al. (2015), Table 1", {
  sexes <- croaker[croaker$group != "all", ]
  sexes$sd <- pooled_sd[sexes$group]
  fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", sd = "sd", models = "schnute")
  found <- tidy(compare_groups(fit, "separate", at = c(3, 8)))
  expect_equal(found$group, c("males", "males"))
  expect_gt(found$conf.low[1], 0)
  expect_lt(found$conf.high[2], 0)
  # At age 3 the table's own difference is 346.5 - 312.8.
  expect_true(found$conf.low[1] < 33.7 && 33.7 < found$conf.high[1])
})
