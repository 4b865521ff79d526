fish <- repeated_fish()
both <- Linf + K ~ 1 | fish
fit <- fit_vb(fish, random = both)
p <- as.list(coef(fit))

curve_of_effects <- function(age, first, second) {
  p$Linf * exp(first) * (1 - exp(-p$K * exp(second) * (age - p$t0)))
}

draw_effects <- function(count) {
  z <- matrix(rnorm(2 * count), count)
  cbind(p$sd_Linf * (sqrt(1 - p$cor_Linf_K^2) * z[, 1] + p$cor_Linf_K * z[, 2]), p$sd_K * z[, 2])
}

test_that("ranef() is each fish's mode, and predictions follow from it", {
  covariance <- outer(
    c(p$sd_Linf, p$sd_K), c(p$sd_Linf, p$sd_K)
  ) * (diag(1 - p$cor_Linf_K, 2) + p$cor_Linf_K)
  effects <- ranef(fit)
  expect_identical(names(effects), c("model", "error", "fish", "term", "estimate", "std.error"))
  for (id in c(1, 4, 6)) {
    own <- fish[fish$fish == id, ]
    misfit <- function(u) {
      sum(
        (own$length - curve_of_effects(own$age, u[1], u[2]))^2
      ) / fit$sigma^2 + sum(u * solve(covariance, u))
    }
    mode <- optim(
      c(0, 0), misfit, method = "BFGS", control = list(reltol = 1e-14, ndeps = c(1e-6, 1e-6))
    )$par
    expect_equal(effects$estimate[effects$fish == id], mode, tolerance = 1e-4)
    expect_equal(
      predict(fit, data.frame(age = 9, fish = id))$estimate, curve_of_effects(9, mode[1], mode[2]),
      tolerance = 1e-5
    )
    expect_equal(
      confint(fit, "K", newdata = data.frame(fish = id))$estimate, p$K * exp(mode[2]),
      tolerance = 1e-5
    )
  }
  expect_equal(predict(fit)$estimate, fitted(fit))
})

test_that("intervals cover each fish's true curve, a new fish's, and a new length", {
  withr::local_seed(4)
  u <- draw_effects(600)
  id <- rep(1:600, rep_len(1:6, 600))
  age <- sequence(rep_len(1:6, 600))
  many <- data.frame(
    fish = id, age, length = curve_of_effects(age, u[id, 1], u[id, 2]) + rnorm(length(id))
  )
  large <- fit_vb(many, random = both)
  covered <- function(found, truth) mean(found$conf.low < truth & truth < found$conf.high)
  truth <- curve_of_effects(8, u[, 1], u[, 2])
  expect_each_near(
    covered(predict(large, data.frame(age = 8, fish = 1:600), "confidence"), truth), 0.95, 0.03
  )
  expect_message(
    new <- predict(large, data.frame(age = 8, fish = 0), "confidence"),
    class = "fishcurves_message_new_level"
  )
  expect_each_near(covered(new, truth), 0.95, 0.03)
  young <- curve_of_effects(0, u[, 1], u[, 2]) + rnorm(600)
  expect_each_near(covered(predict(large, data.frame(age = 0), "prediction"), young), 0.95, 0.03)
  effects <- ranef(large)
  expect_each_near(mean(abs(effects$estimate - c(t(u))) < 1.96 * effects$std.error), 0.95, 0.03)
})

test_that("the typical curve, the mean and a new fish's are told apart", {
  withr::local_seed(1)
  u <- draw_effects(4e5)
  asked <- data.frame(age = 6, fish = c(NA, 3, 77))
  found <- quietly(predict(fit, asked, "confidence"))
  expect_identical(found$curve, c("typical", "own", "new"))
  expect_identical(found$fish, asked$fish)
  expect_equal(found$estimate[c(1, 3)], rep(curve_of_effects(6, 0, 0), 2))
  mean <- quietly(predict(fit, asked, "confidence", marginal = TRUE))
  expect_identical(mean$curve, c("mean", "own", "new"))
  expect_equal(mean$estimate[1], mean(curve_of_effects(6, u[, 1], u[, 2])), tolerance = 5e-4)
  expect_true(mean$conf.low[1] < mean$estimate[1] && mean$estimate[1] < mean$conf.high[1])
  expect_identical(unique(predict(fit, marginal = TRUE)$curve), "mean")
  expect_error(predict(fit_vb(fish), marginal = TRUE), class = "fishcurves_error_argument")
  apart <- fit_vb(fish, by = "sex", random = both)
  expect_identical(predict(apart, data.frame(age = 2, fish = 1))$curve, c("new", "own"))
  expect_identical(confint(apart, "K", newdata = data.frame(fish = 1, sex = "M"))$sex, "M")
})

test_that("the mean's profile is its Wald interval when the fish are many", {
  large <- fit_vb(repeated_fish(300), random = both)
  limits <- function(method) {
    unlist(
      predict(
        large, data.frame(age = 6), "confidence", method = method, marginal = TRUE
      )[c("conf.low", "conf.high")]
    )
  }
  expect_equal(diff(limits("profile")), diff(limits("wald")), tolerance = 0.01)
})

test_that("averages work for every kind of curve", {
  all <- fit_growth(length ~ age, repeated_fish(12, sigma = 3), random = both)
  for (interval in c("confidence", "prediction")) {
    asked <- data.frame(age = 6, fish = c(NA, 3, 77))
    each <- quietly(predict(all, asked, interval))
    found <- quietly(predict(all, asked, interval, average = TRUE))
    expect_equal(found$estimate, c(matrix(each$estimate, 3) %*% all$weight))
    for (side in c("conf.low", "conf.high")) {
      ends <- apply(matrix(each[[side]], 3), 1, range)
      expect_true(all(found[[side]] > ends[1, ] - 1e-3 & found[[side]] < ends[2, ] + 1e-3))
    }
  }
})

test_that("with balanced groups a mean has the exact t interval of the group means", {
  withr::local_seed(1)
  hauls <- data.frame(haul = rep(1:7, each = 12), L = runif(84, 20, 60))
  hauls$W <- 0.01 * hauls$L^3 * exp(rnorm(7, 0, 0.2)[hauls$haul] + rnorm(84, 0, 0.05))
  one <- fit_length_weight(W ~ L, hauls, random = a ~ 1 | haul, fixed = c(b = 3))
  exact <- t.test(tapply(log(hauls$W / hauls$L^3), hauls$haul, mean))$conf.int
  expect_equal(
    log(unlist(interval_limits(one, "a"))), c(exact), tolerance = 1e-4, ignore_attr = TRUE
  )
  wald <- confint(one, "a", method = "wald")
  expect_equal((wald$conf.high - wald$conf.low) / wald$estimate, diff(exact), tolerance = 1e-3)
})

test_that("refitting at each profile limit gives the cut-off", {
  limits <- confint(fit, c(names(p), "sigma"), cutoff = "chisq")
  for (i in seq_len(nrow(limits))) {
    for (value in c(limits$conf.low[i], limits$conf.high[i])) {
      held <- update(fit, fixed = stats::setNames(value, limits$term[i]))
      expect_equal(2 * (fit$logLik - held$logLik), qchisq(0.95, 1), tolerance = 1e-3)
    }
  }
})

test_that("anova() halves the tail for a variance, and counts groups for their covariates", {
  weak <- repeated_fish(20, c(0.015, 0), sigma = 1.5, seed = 3)
  none <- fit_vb(weak)
  one <- update(none, random = Linf ~ 1 | fish)
  tests <- anova(one, none, update(none, random = both))
  tail <- function(row, df) pchisq(tests$statistic[row], df, lower.tail = FALSE)
  expect_gt(tests$statistic[2], 0.5)
  expect_equal(tests$p.value[2:3], c(tail(2, 1) / 2, (tail(3, 1) + tail(3, 2)) / 2))
  expect_identical(tests$random, c("", "Linf ~ 1 | fish", "Linf + K ~ 1 | fish"))
  sexes <- anova(one, update(one, covariates = Linf ~ sex))
  expect_equal(
    sexes$p.value_F[2], pf(expm1(sexes$statistic[2] / 20) * 18, 1, 18, lower.tail = FALSE)
  )
  expect_error(
    anova(one, update(none, random = K + t0 ~ 1 | fish)), class = "fishcurves_error_nested"
  )
  weak$pair <- weak$fish %/% 2
  expect_error(anova(one, fit_vb(weak, random = Linf + K ~ 1 | pair)), "other groups")
})

test_that("the bootstrap resamples fish, and simulation draws new ones", {
  withr::local_seed(1)
  terms <- c("Linf", "K", "sd_K")
  errors <- confint(fit, terms, method = "wald")$std.error
  for (resample in c("cases", "parametric")) {
    expect_each_near(bootstrap_fit(fit, 150, resample, parm = terms)$std.error / errors, 1, 0.3)
  }
  drawn <- simulate(fit, 300, seed = 1)
  u <- draw_effects(1e5)
  rows <- which(fish$fish == 6)[c(5, 10)]
  truth <- sapply(c(5, 10), curve_of_effects, u[, 1], u[, 2]) + rnorm(2e5, 0, fit$sigma)
  expect_each_near(cov(t(drawn[rows, ])) / cov(truth), 1, 0.25)
  expect_lt(abs(cor(t(drawn[c(1, nrow(fish)), ]))[2]), 0.2)
  expect_error(
    bootstrap_fit(fit, within_age = TRUE), "whole groups", class = "fishcurves_error_argument"
  )
  expect_error(
    bootstrap_fit(fit, cluster = "age"), "within one fish", class = "fishcurves_error_data"
  )
  expect_error(confint(fit, "K", method = "bootstrap", newdata = fish[1, ]), "other groups")
  lakes <- fit_vb(transform(fish, lake = fish %% 10), random = both)
  expect_identical(
    bootstrap_fit(lakes, 20, cluster = "lake", interval = "bca", parm = "K")$replicates, 20L
  )
})

test_that("both samplers give the posterior that importance sampling of the grid would", {
  withr::local_seed(1)
  for (count in c(20, 150)) {
    data <- repeated_fish(count, c(0.12, 0))
    one <- fit_vb(
      data, random = Linf ~ 1 | fish, fixed = c(K = 0.3, t0 = -0.5, sigma = 1, Linf = 60)
    )
    post <- sample_posterior(one)
    expect_identical(attr(post, "posterior")$sampler, if (count < 100) "nuts" else "metropolis")
    sds <- seq(0.05, 0.3, by = 0.002)
    shape <- 60 * (1 - exp(-0.3 * (data$age + 0.5)))
    h <- seq(-0.8, 0.8, by = 0.002)
    each <- exp(rowsum(dnorm(data$length, outer(shape, exp(h)), 1, TRUE), data$fish))
    log_density <- colSums(log(each %*% outer(h, sds, dnorm, mean = 0))) + dnorm(sds, log = TRUE)
    weight <- prop.table(exp(log_density - max(log_density)))
    own <- post[post$term == "sd_Linf", ]
    spread <- sqrt(sum(weight * sds^2) - sum(weight * sds)^2)
    expect_lt(abs(own$mean - sum(weight * sds)), 0.12 * spread)
    expect_equal(own$std.error, spread, tolerance = 0.1)
  }
})

test_that("a posterior predicts as the fit does, and leaves out whole fish", {
  withr::local_seed(1)
  one <- fit_vb(fish, error = "lognormal", random = Linf ~ 1 | fish)
  post <- sample_posterior(one, list(sd_Linf = prior_normal(0, 0.3)), chains = 2)
  expect_match(prior_summary(post)$prior[5], "normal\\(0, 0.3")
  asked <- data.frame(age = 6, fish = c(NA, 3, 77))
  for (interval in c("confidence", "prediction")) {
    widths <- lapply(
      list(post, one),
      function(own) with(quietly(predict(own, asked, interval)), conf.high - conf.low)
    )
    expect_each_near(widths[[1]] / widths[[2]], 1, 0.1)
  }
  pointwise <- log_likelihood(post)
  expect_identical(dim(pointwise), c(2000L, 40L))
  first <- unlist(as.data.frame(posterior::as_draws_df(post))[1, c(names(coef(one)), "sigma")])
  exact <- grid_log_lik(update(one, fixed = first), fish$age, fish$length, fish$fish, "Linf")
  expect_equal(pointwise[1, ], exact, tolerance = 1e-5, ignore_attr = TRUE)
})

test_that("long tag numbers and times of day name their own groups", {
  asked <- function(label) {
    fit <- fit_vb(transform(fish, fish = label(fish)), random = Linf ~ 1 | fish)
    predict(fit, data.frame(age = 5, fish = label(c(2, 4))))$estimate
  }
  expect_equal(asked(function(id) 1e15 + id), asked(identity))
  expect_equal(asked(function(id) as.POSIXct("2020-01-01", "UTC") + 43200 * id), asked(identity))
})

test_that("a group is never quietly taken for the typical one, or for a new one", {
  sexes <- fit_vb(fish, random = Linf ~ 1 | fish, covariates = Linf ~ sex)
  expect_error(
    model_average(sexes, "Linf", newdata = data.frame(fish = 3, sex = "M")), "typical fish",
    class = "fishcurves_error_argument"
  )
  apart <- fit_vb(fish, random = Linf ~ 1 | fish, by = "sex")
  expect_message(confint(apart, "Linf", newdata = data.frame(fish = 3)), "Not every fit has")
  expect_no_message(confint(apart[2, ], "Linf", newdata = data.frame(fish = 3)))
})

test_that("stocks that share years each have their own anomalies", {
  withr::local_seed(1)
  stocks <- expand.grid(year = 2001:2012, stock = letters[1:6], stringsAsFactors = FALSE)
  stocks$S <- runif(72, 10, 200)
  stocks$R <- rep(1:6, each = 12) * stocks$S * exp(rnorm(72, -stocks$S / 100, 0.2))
  fit <- fit_recruitment(R ~ S, stocks, "ricker", year = "year", random = alpha ~ 1 | stock)
  found <- recruitment_anomalies(fit)
  expect_identical(found$stock, stocks$stock)
  expect_equal(found$anomaly, ave(fitted(fit), stocks$stock, FUN = scale), ignore_attr = TRUE)
})
