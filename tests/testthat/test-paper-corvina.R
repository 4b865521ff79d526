# Aragon-Noriega (2014), Ciencias Marinas 40, 149-161. Its k leaves sigma out.

fit_corvina <- function(set, ...) {
  rows <- fishcurves::corvina[fishcurves::corvina$set == set, ]
  fit <- if (set == 4) {
    fit_growth(length ~ age, rows, n = "n", sd = "sd", ...)
  } else {
    fit_growth(length ~ age, rows, ...)
  }
  rank_models(fit, count_sigma = FALSE)
}
sets <- lapply(1:4, fit_corvina)

test_that("corvina has the 473 fish of Aragon-Noriega (2014)", {
  fish <- corvina[corvina$set == 4, ]
  expect_equal(sum(fish$n), 473)
  expect_equal(fish$length, corvina$length[corvina$set == 3])
})

test_that("set 1 of Aragon-Noriega (2014), Table 3, is recomputed", {
  fit <- model_rows(sets[[1]], c(three_curves, "schnute"))
  expect_rounds_to(fit$Linf, c(837.5, 735.6, 699.1, 905.4), 1)
  expect_rounds_to(fit$AICc, c(50.23, 70.61, 78.19, 50.40), 2)
  ridge <- model_rows(sets[[1]], "schnute_richards")
  expect_equal(ridge$status, "boundary")
  expect_lte(ridge$AICc, 67.65)
})

test_that("n = 20 gives the Gompertz and logistic AICc of Aragon-Noriega (2014), Table 3, set 1", {
  sigma <- model_rows(sets[[1]], c("gompertz", "logistic"))$sigma
  expect_rounds_to(20 * (log(2 * pi * sigma^2) + 1) + 2 * 3 + 24 / (20 - 4), c(154, 173), 0)
})

test_that("set 2 of Aragon-Noriega (2014), Table 3, is recomputed", {
  fit <- model_rows(sets[[2]], c(three_curves, "schnute"))
  expect_rounds_to(fit$Linf[1:3], c(1175.8, 1026.0, 966.2), 1)
  expect_rounds_to(fit$AICc, c(89.97, 91.84, 93.69, 95.65), 2)
  expect_equal(fit$Linf[4], Inf)
  expect_rounds_to(coef(fit[4, ])[["a"]], -0.053, 3)
  ridge <- model_rows(sets[[2]], "schnute_richards")
  expect_equal(ridge$status, "boundary")
  expect_lte(ridge$AICc, 107.45)
})

test_that("set 3 of Aragon-Noriega (2014), Table 3, is recomputed", {
  fit <- model_rows(sets[[3]], c(three_curves, "schnute_richards"))
  expect_rounds_to(fit$Linf, c(870.3, 803.2, 777.2, 741.8), 1)
  expect_rounds_to(fit$AICc, c(116.16, 114.31, 112.44, 97.02), 2)
  ridge <- model_rows(sets[[3]], "schnute")
  expect_rounds_to(ridge$Linf, 742, 0)
  expect_lte(ridge$AICc, 113.45)
})

test_that("set 4 of Aragon-Noriega (2014), Table 3, is recomputed from means, n and sd", {
  fit <- model_rows(sets[[4]], three_curves)
  expect_rounds_to(fit$Linf, c(872.9, 790.4, 769.2), 1)
  expect_rounds_to(fit$AICc, c(5444.6, 5358.9, 5312.6), 1)
  ridges <- model_rows(sets[[4]], c("schnute_richards", "schnute"))
  expect_rounds_to(ridges$Linf, c(735.05, 735), c(2, 0))
  expect_lte(ridges$AICc[1], 5064.25)
  expect_lte(ridges$AICc[2], 5183.25)
})

test_that("the ridge fits to the sets of Aragon-Noriega (2014) have the likelihood they report", {
  for (set in 1:3) {
    ridge <- model_rows(sets[[set]], "schnute_richards")
    rows <- corvina[corvina$set == set, ]
    terms <- as.list(coef(ridge))
    # In logs, since the direct form underflows to a false step.
    shape <- -plogis(terms$a * rows$age^terms$c - log(terms$alpha), log.p = TRUE)
    residuals <- rows$length - terms$Linf * exp(shape / terms$b)
    expect_equal(ridge$logLik, sum(dnorm(residuals, 0, sqrt(mean(residuals^2)), log = TRUE)))
  }
})

test_that("the best curves and averaged Linf are as Aragon-Noriega (2014) concludes", {
  best <- vapply(sets, function(fit) fit$model[1], "")
  expect_equal(best, rep(c("von_bertalanffy", "schnute_richards"), each = 2))
  expect_rounds_to(model_average(sets[[4]], "Linf")$estimate, 735.05, 2)
})

test_that("von Bertalanffy terms of sets 1 and 2 match Aragon-Noriega (2014), Table 4", {
  expect_rounds_to(coef(sets[[1]][1, ])[["t0"]], -0.012, 3)
  expect_rounds_to(coef(sets[[2]][1, ]), c(1175.77, 0.139, -1.27), c(2, 3, 2))
})

test_that("t0 <= 0 explains set 4 of Aragon-Noriega (2014), Table 4", {
  bounded <- fit_corvina(4, models = "von_bertalanffy", upper = c(t0 = 0))
  expect_rounds_to(bounded$Linf, 1101.5, 1)
  expect_equal(bounded$status, "boundary")
})

test_that("the SE of Aragon-Noriega (2014), Table 3, is sigma / sqrt(n), not that of Linf", {
  best <- function(column) vapply(sets[c(1, 2, 4)], function(fit) as.double(fit[[column]][1]), 0)
  expect_rounds_to(best("sigma") / sqrt(best("n")), c(0.93, 6.56, 2.33), 2)
  # The reference values have sigma at its maximum likelihood; Linf_se has n - k, as nls() does.
  large_sample <- best("Linf_se") * sqrt(1 - best("k") / best("n"))
  expect_rounds_to(large_sample[1:2], c(9.66, 120.6), c(2, 1))
})

test_that("model_average() follows equations 8 and 10 of Aragon-Noriega (2014)", {
  average <- function(weight, estimate, std_error) {
    weight <- weight / sum(weight)
    centre <- sum(weight * estimate)
    c(centre, sum(weight * sqrt(std_error^2 + (estimate - centre)^2)))
  }
  printed <- average(
    c(62.21, 24.42, 9.69, 3.67, 0.01), c(1175.8, 1025.9, 966.2, 1383.4, 2007.8),
    c(6.56, 7.28, 8.07, 6.02, 6.18)
  )
  expect_rounds_to(printed, c(1126.6, 80.6), 1)

  fit <- rank_models(model_rows(sets[[2]], three_curves), count_sigma = FALSE)
  found <- model_average(fit, "Linf")
  expect_equal(c(found$estimate, found$std.error), average(fit$weight, fit$Linf, fit$Linf_se))
})

test_that("the averaged Linf of sets 3 and 4 is that of Aragon-Noriega (2014), Table 3", {
  averages <- vapply(sets[3:4], function(fit) model_average(fit, "Linf")$estimate, 0)
  # Printed. Table 1's means are rounded to the millimetre.
  expect_lt(max(abs(averages - c(741.3, 735.0))), 1)
})

test_that("Schnute ties with von Bertalanffy in set 1 of Aragon-Noriega (2014)", {
  expect_rounds_to(model_rows(sets[[1]], c("von_bertalanffy", "schnute"))$weight, c(0.52, 0.48), 2)
})
