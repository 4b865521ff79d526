flexible_curves <- list(
  richards = function(t, p) p$Linf * (1 - p$b * exp(-p$K * (t - p$ti)))^(1 / p$b),
  schnute = function(t, p) {
    (p$L1^p$b + (p$L2^p$b - p$L1^p$b) * expm1(-p$a * (t - 1)) / expm1(-p$a * 9))^(1 / p$b)
  },
  schnute_richards = function(t, p) p$Linf * (1 + p$alpha * exp(-p$a * t^p$c))^(1 / p$b),
  two_phase = function(t, p) {
    early <- p$Linf1 * (1 - exp(-p$K1 * (pmin(t, p$t_join) - p$t0)))
    at_join <- p$Linf1 * (1 - exp(-p$K1 * (p$t_join - p$t0)))
    rising <- ifelse(p$Linf > at_join & at_join > 0, 1, NaN)
    rising * (early + (p$Linf - early) * (1 - exp(-p$K2 * pmax(t - p$t_join, 0))))
  }
)

# So few and so noisy that draws from the priors can stand in for the posterior.
few <- data.frame(age = 1:10, length = c(27, 48, 49, 64, 61, 74, 70, 79, 73, 80))

fit_few <- function(model, ...) {
  suppressWarnings(fit_growth(length ~ age, few, models = model, fixed = c(sigma = 12, ...)))
}

# Draws from the priors as prior_summary() states them.
stated_prior_draws <- function(post, count) {
  stated <- prior_summary(post)
  draw <- function(words, lower, upper) {
    if (lower == upper) {
      return(rep(lower, count))
    }
    generators <- list(
      normal = function(a, b) rnorm(count, a, b), lognormal = function(a, b) rlnorm(count, a, b),
      uniform = function(a, b) runif(count, a, b), gamma = function(a, b) rgamma(count, a, b)
    )
    values <- eval(str2lang(sub("negative ", "-", words)), generators)
    replace(values, values < lower | values > upper, NaN)
  }
  stats::setNames(Map(draw, stated$prior, stated$lower, stated$upper), stated$term)
}

# The chains' share below the 10%, 50% and 90% points that importance sampling gives for each term,
# to four joint Monte Carlo errors.
expect_importance_sampling <- function(post, model, complete = identity) {
  p <- stated_prior_draws(post, 3e5)
  terms <- setdiff(names(p)[vapply(p, function(own) !identical(own[1], own[2]), NA)], "sigma")
  p <- suppressWarnings(complete(p))
  squares <- 0
  for (i in 1:10) squares <- squares + (few$length[i] - flexible_curves[[model]](i, p))^2
  weight <- exp(-squares / (2 * 12^2))
  kept <- which(weight > 1e-12)
  weight <- weight[kept] / sum(weight[kept])
  testthat::expect_gt(1 / sum(weight^2), 200)
  for (term in terms) {
    draws <- posterior::extract_variable_matrix(posterior::as_draws(post), term)
    for (point in stats::quantile(draws, c(0.1, 0.5, 0.9))) {
      below <- p[[term]][kept] < point
      share <- sum(weight * below)
      error <- sqrt(sum((weight * (below - share))^2) + posterior::mcse_mean((draws < point) + 0)^2)
      testthat::expect_lt(abs(mean(draws < point) - share), 4 * error, label = paste(model, term))
    }
  }
}

test_that("default posteriors of the flexible curves match importance sampling, and converge", {
  withr::local_seed(1)
  for (model in names(flexible_curves)) {
    post <- quietly(sample_posterior(fit_few(model)))
    expect_importance_sampling(post, model)
    own <- post[post$term %in% setdiff(prior_summary(post)$term, "sigma"), ]
    expect_true(all(own$rhat < 1.01 & own$ess_bulk > 400 & own$ess_tail > 400), label = model)
  }
})

test_that("given priors, a prior on L0 and a fixed term mean what they say", {
  withr::local_seed(1)
  priors <- list(Linf = prior_normal(85, 10), K = prior_gamma(3, 8), b = prior_uniform(-2, 3))
  post <- quietly(sample_posterior(fit_few("richards"), c(priors, L0 = list(prior_gamma(4, 0.3)))))
  expect_importance_sampling(post, "richards", function(p) {
    c(p, list(ti = log((1 - (p$L0 / p$Linf)^p$b) / p$b) / p$K))
  })
  post <- quietly(sample_posterior(fit_few("richards", K = 0.4), priors[-2]))
  expect_importance_sampling(post, "richards")
})

test_that("a prior can put Schnute-Richards on either side of b = 0", {
  withr::local_seed(1)
  for (side in c(-1, 1)) {
    priors <- list(Linf = prior_normal(85, 10), b = prior_normal(side, 0.2))
    post <- quietly(sample_posterior(fit_few("schnute_richards"), priors))
    expect_identical(sign(post$estimate[match(c("b", "alpha"), post$term)]), c(side, -side))
    expect_importance_sampling(post, "schnute_richards")
  }
})

test_that("prior_only samples the default priors that are stated", {
  withr::local_seed(1)
  for (model in names(flexible_curves)) {
    post <- quietly(sample_posterior(fit_few(model), prior_only = TRUE))
    stated <- stated_prior_draws(post, 1e5)
    for (term in setdiff(names(stated), "sigma")) {
      draws <- posterior::extract_variable_matrix(posterior::as_draws(post), term)
      below <- (draws < stats::quantile(stated[[term]], 0.2, na.rm = TRUE)) + 0
      expect_lt(abs(mean(below) - 0.2), 4 * posterior::mcse_mean(below), label = paste(model, term))
    }
  }
})

test_that("a thin ridge converges, and the seed fixes its draws on any cores", {
  fit <- quietly(
    fit_growth(length ~ age, simulated_fish(3000), models = c("richards", "schnute_richards"))
  )
  at <- function(cores) withr::with_seed(1, quietly(sample_posterior(fit, cores = cores)))
  post <- at(1)
  expect_identical(post, at(2))
  own <- post[post$term != "L0", ]
  expect_true(all(own$rhat < 1.01 & own$ess_bulk > 400 & own$ess_tail > 400))
  curve <- predict(post, data.frame(age = 4))
  expect_each_near(curve$estimate, rep(80 * (1 - exp(-0.3 * 4.6)), 2), 0.005)
})
