# From spines and keys to a growth curve.

von_bertalanffy_terms <- function(data, ...) {
  fit <- without_messages(
    suppressWarnings(fit_vb(data, ...), classes = "fishcurves_warning_dependence")
  )
  coef(fit)[c("Linf", "K", "t0")]
}

test_that("restoring, back-calculating and fitting recovers the true curve", {
  set.seed(18)
  spines <- simulate_spines(1500)
  restored <- without_messages(back_calculate(restore_rings(spines)))
  terms <- von_bertalanffy_terms(restored, error = "lognormal")
  expect_lt(abs(terms[["Linf"]] / 200 - 1), 0.02)
  expect_lt(abs(terms[["K"]] / 0.3 - 1), 0.04)
  expect_lt(abs(terms[["t0"]] + 0.3), 0.04)

  uncorrected <- without_messages(back_calculate(spines))
  expect_gt(von_bertalanffy_terms(uncorrected, error = "lognormal")[["K"]] / 0.3, 1.2)
})

test_that("a printed key is fitted as nls() fits its fish at the class midpoints", {
  set.seed(19)
  age <- sample(8, 400, replace = TRUE)
  lower <- 5 * ((200 * (1 - exp(-0.3 * (age + 0.3))) + rnorm(400, 0, 8)) %/% 5)
  printed <- cbind(length = sort(unique(lower)), as.data.frame.matrix(table(lower, age)))
  key <- without_messages(age_length_key(printed))
  expected <- nls(
    lower + 2.5 ~ Linf * (1 - exp(-K * (age - t0))), start = c(Linf = 200, K = 0.3, t0 = -0.3),
    control = nls.control(tol = 1e-7)
  )
  expect_equal(von_bertalanffy_terms(key, n = "n", sd = "sd"), coef(expected), tolerance = 1e-5)
})

test_that("resampling by fish gives the spread of Linf between repeated studies", {
  set.seed(20)
  study <- function() back_calculate(simulate_spines(120, core = 0), exponent = 0.8)
  between_studies <- sd(replicate(100, von_bertalanffy_terms(study())[["Linf"]]))
  expect_warning(fit <- fit_vb(study()), "only 120 fish")
  intervals <- bootstrap_fit(fit, times = 299, cluster = "fish")
  ratio <- intervals$std.error[intervals$term == "Linf"] / between_studies
  expect_gt(ratio, 2 / 3)
  expect_lt(ratio, 3 / 2)
})
