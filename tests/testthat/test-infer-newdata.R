fish <- covariate_fish()
fit <- fit_vb(fish, covariates = list(Linf ~ sex, K ~ temp))
males <- data.frame(age = c(2, 6), sex = "M", temp = 1.5)
# The same model with those fish as its reference.
turned <- fit_vb(
  transform(fish, sex = factor(sex, c("M", "F")), temp = temp - 1.5),
  covariates = list(Linf ~ sex, K ~ temp)
)
limits <- c("estimate", "conf.low", "conf.high")

test_that("an effect's profile limits are where a refit reaches the cut-off", {
  own <- confint(fit, c("Linf:sexM", "K:temp"))
  for (i in 1:2) {
    for (limit in own[i, c("conf.low", "conf.high")]) {
      held <- update(fit, fixed = stats::setNames(limit, own$term[i]))
      expect_equal(2 * (fit$logLik - held$logLik), f_cutoff(fit), tolerance = 1e-4)
    }
  }
  expect_gt(nrow(confidence_region(fit, own$term, points = 7)), 10)
  expect_setequal(profile(fit, points = 5)$term, names(coef(fit)))
})

test_that("predictions follow the equation, and keep the rows and covariates of newdata", {
  p <- coef(fit)
  expected <- p[["Linf"]] * exp(p[["Linf:sexM"]]) *
    (1 - exp(-p[["K"]] * exp(1.5 * p[["K:temp"]]) * (males$age - p[["t0"]])))
  own <- predict(fit, males, "prediction")
  expect_equal(own$estimate, expected)
  expect_identical(names(own)[3:5], c("age", "sex", "temp"))
  peer <- predict(turned, transform(males, temp = 0), "prediction")
  expect_equal(own[limits], peer[limits], tolerance = 1e-6)
  expect_equal(predict(fit)$estimate, fitted(fit))
  gaps <- predict(
    fit, data.frame(age = 2, sex = c(NA, "M", "M"), temp = c(1, 1.5, NA)), "confidence"
  )
  expect_equal(gaps$estimate, c(NA, expected[1], NA))
  several <- update(fit, models = NULL)
  each <- matrix(predict(several, males)$estimate, 2)
  expect_equal(
    predict(several, males, "confidence", average = TRUE)$estimate, drop(each %*% several$weight)
  )
})

test_that("terms at other covariates are those of a fit with that reference", {
  own <- confint(fit, at = 4, newdata = males)
  expect_identical(own$term, c("Linf", "K", "t0", "phi_prime", "L0", "length_at_4"))
  expect_equal(own[limits], confint(turned, own$term)[limits], tolerance = 1e-5)
  expect_message(
    peer <- age_at_length(turned, 40), "for sex = M, temp = 0", class = "fishcurves_message"
  )
  expect_equal(age_at_length(fit, 40, newdata = males)[limits], peer[limits], tolerance = 1e-5)
  stock <- transform(simulated_stock(), era = ifelse(year > 2000, "late", "early"))
  eras <- fit_recruitment(recruits ~ ssb, stock, "ricker", covariates = alpha + beta ~ era)
  apart <- fit_recruitment(recruits ~ ssb, stock, "ricker", by = "era")
  expect_equal(
    steepness(eras, spr0 = 2, newdata = apart["era"])$estimate, steepness(apart, spr0 = 2)$estimate,
    tolerance = 1e-6
  )
})

test_that("summaries of the data keep their values, and what cannot is refused", {
  centred <- fit_vb(fish, covariates = K ~ I((temp - mean(temp)) / sd(temp)))
  expect_equal(predict(centred, fish[3, ])$estimate, fitted(centred)[3])
  ranked <- quietly(fit_vb(fish, covariates = K ~ rank(temp)))
  expect_error(predict(ranked, males), "depends on the others", class = "fishcurves_error_column")
})

test_that("an unseen level and an absent covariate are errors", {
  expect_error(
    predict(fit, transform(males, sex = "m")), "Did you mean \"M\"",
    class = "fishcurves_error_level"
  )
  coded <- fit_vb(
    transform(fish, region = match(lake, letters)), covariates = Linf ~ factor(region)
  )
  expect_error(
    predict(coded, data.frame(age = 1, region = 3:4)), "row 2", class = "fishcurves_error_level"
  )
  expect_error(predict(fit, males["age"]), "sex", class = "fishcurves_error_column")
  expect_error(
    confint(fit_vb(fish), newdata = males), "has none", class = "fishcurves_error_argument"
  )
})

test_that("bootstrap and posterior intervals of effects agree with the profile's", {
  withr::local_seed(1)
  terms <- c("Linf:sexM", "K:temp")
  profiled <- confint(fit, terms)
  near <- function(own, peer = profiled) {
    expect_lt(max(abs(as.matrix(own[limits] - peer[limits])) / peer$std.error), 0.45)
  }
  for (resample in c("cases", "residual", "parametric")) {
    near(plain_table(bootstrap_fit(fit, 999, resample, parm = terms)))
  }
  post <- expect_no_warning(sample_posterior(fit))
  near(confint(post, terms))
  peer <- confint(fit, "Linf", newdata = males)
  near(confint(post, "Linf", newdata = males), peer)
  near(confint(fit, "Linf", method = "bootstrap", newdata = males), peer)
  expect_equal(
    predict(post, males, "prediction")[limits], predict(fit, males, "prediction")[limits],
    tolerance = 0.01
  )
  expect_equal(max(rowSums(log_likelihood(post))), fit$logLik, tolerance = 1e-3)
})

test_that("priors on terms and effects apply at the reference", {
  withr::local_seed(1)
  shifted <- quietly(fit_vb(fish, covariates = Linf ~ I(temp + 4)))
  priors <- list(Linf = prior_gamma(40, 0.5), `Linf:I(temp + 4)` = prior_normal(0.1, 0.05))
  post <- quietly(sample_posterior(shifted, priors, draws = 3000, prior_only = TRUE))
  own <- post[match(names(priors), post$term), ]
  expect_each_near(own$mean, c(80, 0.1), 0.02)
  expect_each_near(own$std.error, c(sqrt(40) / 0.5, 0.05), 0.05)
  bounded <- quietly(sample_posterior(fit, list(`K:temp` = prior_uniform(0.2, 0.3)), draws = 100))
  expect_true(all(abs(posterior::as_draws_df(bounded)$`K:temp` - 0.25) < 0.05))
  expect_error(
    sample_posterior(update(fit, fixed = c(Linf = 80))), "narrow prior",
    class = "fishcurves_error_prior"
  )
})

test_that("a default prior does not depend on where a covariate's zero lies", {
  withr::local_seed(1)
  far <- quietly(
    fit_vb(transform(fish, temp = temp + 200), covariates = list(Linf ~ sex, K ~ temp))
  )
  post <- expect_no_warning(sample_posterior(far))
  expect_equal(coef(post)[["K:temp"]], coef(fit)[["K:temp"]], tolerance = 0.02)
})
