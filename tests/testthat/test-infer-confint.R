fish <- simulated_fish(60, 5)

test_that("profile intervals agree with confint() on nls()", {
  skip_if_not_installed("MASS")
  peer <- quietly(confint(nls_vb(fish, tolerance = 1e-5)))
  own <- confint(fit_vb(fish), c("Linf", "K", "t0"))
  expect_each_near(c(own$conf.low, own$conf.high), c(peer), 1e-3)
})

test_that("the interval of a length at age is that of a curve rewritten in it", {
  fit <- fit_vb(fish)
  own <- confint(fit, "length_at_4")
  expect_equal(confint(fit, "K", at = 4)[2, -1], own[-1], ignore_attr = TRUE)
  for (limit in c(own$conf.low, own$conf.high)) {
    peer <- nls(
      length ~ Linf + (limit - Linf) * exp(-K * (age - 4)), fish, list(Linf = 80, K = 0.3)
    )
    expect_equal(2 * c(fit$logLik - logLik(peer)), f_cutoff(fit), tolerance = 1e-5)
  }
  expect_equal(age_at_length(fit, own$conf.low)$conf.high, 4, tolerance = 1e-5)
  expect_identical(age_at_length(fit, 200)$estimate, Inf)
  expect_error(age_at_length(fit, 1e-9), "units", class = "fishcurves_error_argument")
})

test_that("the deviance at every limit of every term is the cut-off", {
  for (model in c("von_bertalanffy", "gompertz", "logistic", "schnute", "schnute_richards")) {
    refit <- function(fixed) {
      quietly(fit_growth(length ~ age, fish, model, "lognormal", fixed = fixed))
    }
    expect_true_limits(refit(NULL), refit)
  }
  expect_true_limits(fit_vb(fish), function(fixed) fit_vb(fish, fixed = fixed), "sigma")
})

test_that("Wald intervals, cut-offs, levels and bounds behave", {
  fit <- fit_vb(fish)
  wald <- confint(fit, "K", method = "wald", level = 0.9)
  expect_equal(wald$conf.high - wald$estimate, qt(0.95, 57) * wald$std.error)
  chisq <- confint(fit, "K", cutoff = "chisq")$conf.low
  expect_equal(
    2 * (fit$logLik - fit_vb(fish, fixed = c(K = chisq))$logLik), qchisq(0.95, 1), tolerance = 1e-5
  )
  expect_equal(
    confint(fit_vb(fish, upper = c(Linf = fit$Linf + 0.5)), "Linf")$conf.high, fit$Linf + 0.5
  )
  expect_error(confint(fit, "ti"), class = "fishcurves_error_term")
})

test_that("a term that other terms fix or bound keeps that limit", {
  tied <- confint(fit_vb(fish, fixed = c(t0 = 0)), "L0")
  expect_lt(max(abs(c(tied$conf.low, tied$conf.high))), 1e-6)
  late <- confint(fit_vb(transform(fish, age = age + 0.5), upper = c(t0 = 0)), "L0")
  expect_lt(abs(late$conf.low), 1e-3)
})

test_that("profiles and regions lie on the likelihood", {
  fit <- fit_vb(fish)
  trace <- profile(fit, "K", points = 7)
  refits <- vapply(trace$value, function(k) fit_vb(fish, fixed = c(K = k))$logLik, 0)
  expect_equal(trace$logLik, refits, tolerance = 1e-8)
  region <- confidence_region(fit, points = 9)
  edge <- mapply(
    function(a, k) fit_vb(fish, fixed = c(Linf = a, K = k))$logLik, region$Linf, region$K
  )
  expect_each_near(2 * (fit$logLik - edge), rep(f_cutoff(fit, 2), nrow(region)), 1e-4)
  expect_false(any(region$open))
})

test_that("catfish: an asymptote with no upper limit, where confint() on nls() fails", {
  catfish <- read_corpus("catfish.csv")
  expect_message(sexes <- fit_vb(catfish, by = "sex"), "4 rows with a blank sex")
  limits <- confint(sexes, "Linf", cutoff = "chisq")
  expect_each_near(c(limits$estimate, limits$conf.low), c(704.24, 683.80, 551.3, 535.6), 1e-4)
  expect_identical(limits$conf.high, c(Inf, Inf))
  pooled <- confint(fit_vb(catfish), "Linf", cutoff = "chisq")
  expect_each_near(
    unlist(pooled[c("estimate", "conf.low", "conf.high")]), c(625.42, 550.1, 830.5), 1e-4
  )
  expect_true(any(confidence_region(sexes)$open))
  expect_true("asymptote_open" %in% check_fit(sexes)$check)
})
