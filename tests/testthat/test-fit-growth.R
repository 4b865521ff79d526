fish <- simulated_fish()

test_that("von Bertalanffy agrees with nls() through the base generics", {
  fit <- fit_vb(fish)
  peer <- nls_vb(fish)
  expect_each_near(coef(fit), coef(peer), 1e-6)
  expect_each_near(vcov(fit), vcov(peer), 1e-4)
  expect_equal(c(logLik(fit), AIC(fit), BIC(fit)), c(logLik(peer), AIC(peer), BIC(peer)))
  expect_equal(c(fit$AIC, fit$BIC), c(AIC(peer), BIC(peer)))
  expect_equal(c(sigma(fit), nobs(fit), df.residual(fit)), c(sigma(peer), 120, 117))
  expect_equal(fitted(fit), as.double(fitted(peer)), tolerance = 1e-7)
  expect_equal(residuals(fit), as.double(residuals(peer)), tolerance = 1e-5)
})

test_that("lognormal error is nls() on logarithms, with the likelihood of length itself", {
  fit <- fit_vb(fish, error = "lognormal")
  peer <- nls(
    log(length) ~ log(Linf * (1 - exp(-K * (age - t0)))), fish, as.list(coef(fit_vb(fish)))
  )
  expect_each_near(coef(fit), coef(peer), 1e-5)
  expect_equal(fit$logLik, sum(dlnorm(fish$length, log(fitted(fit)), fit$sigma, log = TRUE)))
})

test_that("each printed equation, at the reported estimates, is the fitted curve", {
  fish <- simulated_fish(400, 1, seq(0.5, 9, 0.125))
  fish$length <- fish$length + 1.5 * sin(2 * pi * fish$age) + 4 * plogis(3 * (fish$age - 5))
  curves <- subset(fishcurves_models(), family == "growth")
  fit <- fit_growth(length ~ age, fish, models = curves$model)
  for (i in seq_len(nrow(curves))) {
    one <- fit[fit$model == curves$model[i], ]
    values <- c(as.list(coef(one)), list(t = fish$age, tau1 = 0.5, tau2 = 9))
    if (all(is.finite(coef(one)))) {
      expect_each_near(eval(str2lang(curves$equation[i]), values), fitted(one), 1e-7)
    } else {
      expect_identical(one$status, "boundary")
    }
  }
})

test_that("Schnute's four cases, and his Linf and t0, follow his formulae", {
  fit <- fit_growth(length ~ age, fish, "schnute", tau = c(2, 10))
  derived <- with(as.list(coef(fit)), {
    top <- exp(a * 10) * L2^b - exp(a * 2) * L1^b
    c((top / (exp(a * 10) - exp(a * 2)))^(1 / b), 12 - log(top / (L2^b - L1^b)) / a)
  })
  terms <- tidy(fit)
  expect_each_near(terms$estimate[terms$term %in% c("Linf", "t0")], derived, 1e-9)
  log_lik <- function(...) fit_growth(length ~ age, fish, ...)$logLik
  expect_equal(log_lik("schnute", fixed = c(b = 0)), log_lik("gompertz"))
  expect_equal(log_lik("schnute", fixed = c(b = 1)), log_lik("von_bertalanffy"))
  expect_equal(log_lik("schnute", fixed = c(a = 0, b = 1)), c(logLik(lm(length ~ age, fish))))
  exponential <- glm(length ~ age, gaussian("log"), fish, control = list(epsilon = 1e-12))
  expect_equal(log_lik("schnute", fixed = c(a = 0, b = 0)), c(logLik(exponential)))
})

test_that("the four kinds of observation agree with weighted nls(), from fish or from means", {
  means <- aggregate(length ~ age, fish, mean)
  means$n <- c(table(fish$age))
  means$sd <- c(tapply(fish$length, fish$age, sd))
  weights <- list(
    means = rep(1, 12), weighted_means = means$n, inverse_variance = means$n / means$sd^2
  )
  for (kind in names(weights)) {
    means$w <- weights[[kind]]
    peer <- nls(
      length ~ Linf * (1 - exp(-K * (age - t0))), means, as.list(coef(fit_vb(fish))), weights = w
    )
    fits <- list(
      fit_vb(fish, observations = kind), fit_vb(means, n = "n", sd = "sd", observations = kind)
    )
    for (fit in fits) {
      expect_each_near(coef(fit), coef(peer), 1e-4)
      expect_equal(c(fit$logLik, fit$n), c(logLik(peer), 12))
    }
  }
  expect_equal(fit_vb(means, n = "n")$n, 12)
  errors <- c("normal", "cv")
  expect_equal(
    fit_vb(means, n = "n", sd = "sd", error = errors)$logLik, fit_vb(fish, error = errors)$logLik
  )
  expect_error(fit_vb(means, n = "n", sd = "sd", error = "lognormal"), class = "fishcurves_error")
  expect_warning(
    fit_vb(corvina[corvina$set == 4, ], n = "n", sd = "sd", observations = "inverse_variance"),
    "age 9"
  )
})

test_that("fixed terms and bounds agree with nls()", {
  peer <- nls(length ~ Linf * (1 - exp(-K * age)), fish, list(Linf = 80, K = 0.3))
  fixed <- fit_vb(fish, fixed = c(t0 = 0))
  expect_each_near(vcov(fixed), vcov(peer), 1e-4)
  expect_equal(c(fixed$logLik, fixed$k, coef(fixed)[["t0"]]), c(logLik(peer), 3, 0))
  bounded <- fit_vb(fish, lower = c(t0 = 0), upper = c(K = 5))
  expect_equal(bounded$logLik, fixed$logLik)
  expect_identical(bounded$status, "boundary")
  expect_match(bounded$note, "t0 stopped at the limit")
  expect_equal(fit_vb(fish, fixed = c(L0 = 0))$logLik, fixed$logLik)
  expect_equal(fit_vb(fish, start = c(Linf = 1e4, K = 9))$logLik, fit_vb(fish)$logLik)
  all_fixed <- fit_vb(fish, fixed = c(Linf = 80, K = 0.3, t0 = -0.6, sigma = 3))
  mean <- true_curves$von_bertalanffy(fish$age, coef(all_fixed))
  expect_equal(all_fixed$logLik, sum(dnorm(fish$length, mean, 3, log = TRUE)))
})

test_that("a fixed length at birth or asymptote holds in every curve", {
  models <- setdiff(subset(fishcurves_models(), family == "growth")$model, "seasonal")
  fit <- fit_growth(length ~ age, fish, models, fixed = c(L0 = 12))
  expect_each_near(predict(fit, data.frame(age = 0))$estimate, rep(12, 7), 1e-8)
  expect_equal(fit_growth(length ~ age, fish, models, fixed = c(Linf = 85))$Linf, rep(85, 7))
  free <- fit_growth(length ~ age, fish, fixed = c(t0 = 0))
  expect_equal(free$k[free$model == "schnute"], 5)
})

test_that("a group with too little data, or an impossible bound, stops no other", {
  fish$sex[1:3] <- "J"
  fish$age[1:3] <- c(1, 1, 2)
  fit <- fit_growth(length ~ age, fish, by = "sex")
  expect_identical(fit$status[fit$sex == "J"], rep("too_few", 5))
  expect_equal(c(tapply(fit$weight, fit$sex, sum)), c(F = 1, J = NA, M = 1))
  expect_identical(fit_vb(fish, fixed = c(K = -1))$status, "failed")
  expect_true(all(is.na(confint(fit[fit$sex == "J", ])$conf.low)))
})

test_that("missing values are left out and counted", {
  fish$length[c(2, 5)] <- NA
  expect_message(fit <- fit_vb(fish), "2 rows with a missing length \\(rows 2 and 5\\)")
  expect_equal(fit$logLik, fit_vb(fish[-c(2, 5), ])$logLik)
  expect_output(print(fit), "2 of 120 rows")
  expect_identical(augment(fit)$.row, seq_len(120)[-c(2, 5)])
})

test_that("bad input is refused by name", {
  refused <- function(code, pattern) expect_error(code, pattern, class = "fishcurves_error")
  refused(fit_vb(transform(fish, length = replace(length, 4, Inf))), "length is infinite in row 4")
  refused(fit_vb(transform(fish, age = replace(age, 7, -9))), "age is negative in row 7")
  refused(fit_growth(len ~ age, fish), "column len")
  refused(fit_growth(length ~ age + sex, fish), "one variable")
  refused(fit_growth(length ~ age, fish, models = "vb"), "vb")
  refused(fit_vb(fish, fixed = c(Loo = 1)), "Loo")
  refused(fit_vb(fish, lower = c(K = 2), upper = c(K = 1)), "K")
  refused(fit_vb(fish, erorr = "cv"), "erorr")
  refused(fit_vb(transform(fish, status = sex), by = "status"), "status")
})

test_that("what users read stays as it is", {
  fit <- fit_growth(
    length ~ age, corvina[corvina$set %in% 1:2, ], by = "set", models = c("gompertz", "schnute")
  )
  expect_snapshot(fit)
  expect_snapshot(summary(fit[1, ]))
})
