test_that("results do not depend on units, row order, model order or cores", {
  errors <- c("normal", "lognormal")
  for (seed in 1:4) {
    fish <- simulated_fish(60, 2.5, 0:9, seed)
    fit <- fit_growth(length ~ age, fish, by = "sex", error = errors)
    key <- function(fit) paste(fit$sex, fit$model, fit$error)
    rescaled <- fit_growth(I(length / 1e6) ~ I(age * 365), fish, by = "sex", error = errors)
    rescaled <- rescaled[match(key(fit), key(rescaled)), ]
    expect_lt(max(abs(rescaled$logLik - fit$n * log(1e6) - fit$logLik)), 1e-4)
    interior <- fit$status == "ok" & is.finite(fit$Linf)
    expect_each_near(rescaled$Linf[interior] * 1e6, fit$Linf[interior], 1e-5)
    shuffled <- fit_growth(length ~ age, fish[rev(seq_len(60)), ], by = "sex", error = errors)
    expect_lt(max(abs(shuffled$logLik - fit$logLik)), 1e-4)
    reordered <- fit_growth(
      length ~ age, fish, rev(unique(fit$model)), rev(errors), by = "sex", cores = 2
    )
    expect_identical(as.data.frame(reordered), as.data.frame(fit))
    alone <- fit_growth(length ~ age, fish, "schnute_richards", by = "sex")
    expect_identical(alone$logLik, fit$logLik[match(key(alone), key(fit))])
  }
})

test_that("collapsed data give the likelihood of the fish, under every error", {
  for (seed in 1:3) {
    # The third sample has more distinct ages than a search scans.
    fish <- simulated_fish(500, 3, seq(1, 12, by = 10^(1 - seed)), seed)
    fit <- fit_growth(
      length ~ age, fish, c("gompertz", "schnute"), c("normal", "lognormal", "cv", "student")
    )
    for (i in seq_len(nrow(fit))) {
      mu <- fitted(fit[i, ])
      sigma <- fit$sigma[i]
      density <- switch(fit$error[i],
        normal = dnorm(fish$length, mu, sigma),
        lognormal = dlnorm(fish$length, log(mu), sigma),
        cv = dnorm(fish$length, mu, sigma * mu),
        student = dt((fish$length - mu) / sigma, coef(fit[i, ])[["df"]]) / sigma
      )
      expect_equal(fit$logLik[i], sum(log(density)), tolerance = 1e-9)
    }
  }
})

test_that("a curve never fits worse than one nested in it", {
  nested <- list(
    richards = c("von_bertalanffy", "gompertz", "logistic"), schnute = "richards",
    schnute_richards = "richards", two_phase = "von_bertalanffy", seasonal = "von_bertalanffy"
  )
  models <- unique(c(names(nested), unlist(nested)))
  for (seed in 1:8) {
    fish <- simulated_fish(12 + 6 * seed, 1 + seed / 2, seq(seed / 2, 6 + seed, 0.25), seed)
    fit <- fit_growth(length ~ age, fish, models, c("normal", "lognormal")[1 + seed %% 2])
    log_lik <- setNames(fit$logLik, fit$model)
    for (wide in names(nested)) expect_gt(log_lik[[wide]], max(log_lik[nested[[wide]]]) - 1e-5)
  }
})

test_that("no random start of optim() beats the search", {
  withr::local_seed(1)
  for (seed in 1:6) {
    fish <- simulated_fish(15, 8, 2:14, seed)
    fit <- fit_growth(length ~ age, fish, names(true_curves))
    for (i in 1:3) {
      squares <- function(free) {
        p <- c(Linf = exp(free[1]), K = exp(free[2]), t0 = free[3], ti = free[3])
        sum((fish$length - true_curves[[fit$model[i]]](fish$age, p))^2)
      }
      found <- replicate(8, optim(rnorm(3, c(4.4, -1, 1), c(0.3, 1, 2)), squares)$value)
      expect_lte(deviance(fit[i, ]), min(found) * (1 + 1e-6))
    }
  }
})
