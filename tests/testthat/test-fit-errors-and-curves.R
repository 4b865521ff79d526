# Error models and curves beyond the default ones, against optim() and known truths.

# The maximum of a log-likelihood in (Linf, K, t0, log sigma, ...), from beside the fit.
polish <- function(log_lik, start) {
  optim(start * 1.01, log_lik, method = "BFGS", hessian = TRUE, control = list(
    fnscale = -1, reltol = 1e-14, parscale = abs(start) / 10, ndeps = rep(1e-4, length(start)),
    maxit = 500
  ))
}

test_that("size limits give the truncated likelihood, by gear, and remove the bias", {
  fish <- simulated_fish(6000, 6)
  fish$least <- ifelse(fish$sex == "F", 42, NA)
  fish$most <- ifelse(fish$sex == "F", Inf, 74)
  fish <- fish[(is.na(fish$least) | fish$length >= fish$least) & fish$length <= fish$most, ]
  fit <- fit_vb(fish, size_limits = c("least", "most"))
  log_lik <- function(p) {
    mu <- true_curves$von_bertalanffy(fish$age, p)
    kept <- pnorm(fish$most, mu, p[4]) - pnorm(pmax(fish$least, -Inf, na.rm = TRUE), mu, p[4])
    sum(dnorm(fish$length, mu, p[4], log = TRUE) - log(kept))
  }
  peer <- polish(log_lik, c(coef(fit), sigma = fit$sigma))
  expect_equal(fit$logLik, peer$value, tolerance = 1e-9)
  expect_each_near(diag(vcov(fit, "observed")), diag(solve(-peer$hessian)), 2e-3)
  expect_lt(abs(fit$Linf - 80), 3 * fit$Linf_se)
  expect_gt(abs(fit_vb(fish)$Linf - 80), 5 * fit$Linf_se)
  expect_true(all(simulate(fit)$sim_1 <= fish$most))
  expect_error(fit_vb(fish, size_limits = c(42, Inf)), "outside", class = "fishcurves_error_data")
})

test_that("cv error agrees with optim()", {
  fish <- simulated_fish()
  fit <- fit_vb(fish, error = "cv")
  peer <- polish(function(p) {
    mu <- true_curves$von_bertalanffy(fish$age, p)
    sum(dnorm(fish$length, mu, abs(p[4] * mu), log = TRUE))
  }, c(coef(fit), sigma = fit$sigma))
  expect_each_near(c(coef(fit), fit$sigma), peer$par, 1e-5)
})

test_that("Student error discounts mistyped fish, and is normal error without them", {
  fish <- simulated_fish(200)
  clean <- fit_vb(fish, error = c("normal", "student"))
  expect_gt(clean$logLik[clean$error == "student"], clean$logLik[clean$error == "normal"] - 1e-6)
  fish$length[c(3, 50)] <- fish$length[c(3, 50)] * c(1.8, 0.3)
  expect_warning(fit <- fit_vb(fish, error = c("normal", "student")), "row 50")
  expect_identical(fit$error[1], "student")
  expect_setequal(order(augment(fit[1, ])$.weight)[1:2], c(3, 50))
  peer <- polish(function(p) {
    z <- (fish$length - true_curves$von_bertalanffy(fish$age, p)) / p[["sigma"]]
    sum(dt(z, p[["df"]], log = TRUE) - log(p[["sigma"]]))
  }, c(coef(fit[1, ]), sigma = fit$sigma[1]))
  expect_each_near(c(coef(fit[1, ]), fit$sigma[1]), peer$par, 1e-4)
})

recovers <- function(model, truth, ages) {
  withr::local_seed(2)
  equation <- with(fishcurves_models(), setNames(equation, model))[[model]]
  fish <- data.frame(age = sample(ages, 1500, replace = TRUE))
  fish$length <- eval(str2lang(equation), c(as.list(truth), list(t = fish$age))) + rnorm(1500)
  fit <- fit_growth(length ~ age, fish, c("von_bertalanffy", model))
  limits <- confint(fit[1, ], names(truth), level = 0.999)
  testthat::expect_identical(c(fit$model[1], fit$status[1]), c(model, "ok"))
  testthat::expect_true(all(limits$conf.low < truth & truth < limits$conf.high))
  testthat::expect_lt(max((limits$conf.high - limits$conf.low) / abs(truth)), 1)
}

test_that("the added curves recover a known truth", {
  recovers("richards", c(Linf = 80, K = 0.6, ti = 3, b = -0.5), 0:12)
  recovers(
    "two_phase", c(Linf = 90, K2 = 0.35, Linf1 = 45, K1 = 0.6, t0 = -0.5, t_join = 5.4), 0:15
  )
  recovers("seasonal", c(Linf = 60, K = 0.5, t0 = -0.4, C = 0.7, ts = 0.97), seq(0.25, 5, 1 / 12))
})

test_that("two phases are at their best over every join, in a sparse sample", {
  fish <- data.frame(
    age = c(2, 11, 1, 2, 19, 5, 23, 2, 4, 12, 13),
    length = c(40, 113, 31, 53, 108, 72, 119, 40, 66, 100, 118)
  )
  log_lik <- function(...) fit_growth(length ~ age, fish, "two_phase", ...)$logLik
  joins <- vapply(4:13, function(age) log_lik(fixed = c(t_join = age)), 0)
  expect_gt(log_lik(), max(joins) - 1e-4)
})

test_that("whole-year ages cannot show a season", {
  fit <- fit_growth(length ~ age, simulated_fish(), "seasonal")
  expect_identical(fit$status, "too_few")
  expect_match(fit$note, "three times of year")
})

# Ranking, profiles, the bootstrap, bands, posteriors and plots, on one row.
expect_everything_works <- function(fit, newdata) {
  limits <- confint(fit)
  known <- !is.na(limits$estimate)
  slack <- 1e-9 * pmin(abs(limits$estimate), 1e300)
  testthat::expect_true(all((limits$conf.low <= limits$estimate + slack)[known]))
  testthat::expect_true(all((limits$conf.high >= limits$estimate - slack)[known]))
  testthat::expect_true(all(bootstrap_fit(fit, 20)$failed == 0))
  curve <- predict(fit, newdata, "confidence")
  fresh <- predict(fit, newdata, "prediction")
  testthat::expect_true(all(fresh$conf.low < curve$conf.low & curve$conf.high < fresh$conf.high))
  post <- suppressWarnings(sample_posterior(fit, chains = 2, draws = 200, warmup = 200))
  middle <- predict(post, newdata)$estimate
  testthat::expect_true(all(curve$conf.low < middle & middle < curve$conf.high))
  testthat::expect_s3_class(
    ggplot2::ggplot_build(plot(fit)), class(ggplot2::ggplot_build(ggplot2::ggplot()))
  )
}

test_that("every curve and error works with every verb", {
  withr::local_seed(1)
  fish <- simulated_fish(150, 2, seq(0.5, 10, 0.25))
  fits <- list(
    fit_growth(length ~ age, fish, c("richards", "two_phase", "seasonal")),
    fit_vb(fish, error = c("cv", "student"), fixed = c(L0 = 13)),
    fit_vb(fish[fish$length > 35, ], error = c("lognormal", "student"), size_limits = c(35, NA))
  )
  for (fit in fits) {
    for (i in seq_len(nrow(fit))) expect_everything_works(fit[i, ], data.frame(age = c(3, 8)))
  }
  stock <- simulated_stock(rho = 0.4)
  models <- subset(fishcurves_models(), family == "recruitment")$model
  fit <- fit_recruitment(recruits ~ ssb, stock, models, year = "year", ar1 = c(FALSE, TRUE))
  for (i in seq_len(nrow(fit))) expect_everything_works(fit[i, ], data.frame(ssb = c(100, 250)))
  fish$weight <- 0.01 * fish$length^3 * rlnorm(150, 0, 0.1)
  expect_everything_works(fit_length_weight(weight ~ length, fish), data.frame(length = 50))
})
