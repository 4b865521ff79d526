fish <- simulated_fish(30, 5)

draws_of <- function(post, term) posterior::extract_variable_matrix(posterior::as_draws(post), term)

# The share of draws below each true quantile, to four Monte Carlo errors.
expect_quantiles <- function(draws, quantiles, p = c(0.05, 0.5, 0.95)) {
  for (i in seq_along(p)) {
    below <- (draws < quantiles[i]) + 0
    testthat::expect_lt(abs(mean(below) - p[i]), 4 * posterior::mcse_mean(below))
  }
}

test_that("a lognormal posterior matches quadrature, in each of the sampler's coordinates", {
  withr::local_seed(1)
  grid <- expand.grid(
    Linf = seq(62, 115, length.out = 90),
    K = seq(0.08, 0.62, length.out = 90),
    t0 = seq(-3, 0.5, length.out = 70)
  )
  squares <- 0
  for (i in seq_len(30)) {
    squares <- squares + log(fish$length[i] / true_curves$von_bertalanffy(fish$age[i], grid))^2
  }
  # Under a prior of 1 / sigma, sigma integrates out.
  weight <- (squares / min(squares))^-15 *
    dnorm(grid$Linf, 85, 8) * dgamma(grid$K, 4, 12) * dnorm(grid$t0, -0.5, 1)
  priors <- list(
    Linf = prior_normal(85, 8), K = prior_gamma(4, 12), t0 = prior_normal(-0.5, 1),
    sigma = prior_lognormal(0, 1000)
  )
  # Bounds that do not bind still change the coordinates.
  for (upper in list(NULL, c(K = 5), c(Linf = 500))) {
    post <- quietly(
      sample_posterior(fit_vb(fish, error = "lognormal", upper = upper), priors, draws = 2500)
    )
    for (term in names(grid)) {
      draws <- draws_of(post, term)
      expect_lt(
        abs(mean(draws) - weighted.mean(grid[[term]], weight)), 4 * posterior::mcse_mean(draws)
      )
      nodes <- sort(unique(grid[[term]]))
      mass <- cumsum(tapply(weight, grid[[term]], sum)) / sum(weight)
      expect_quantiles(
        draws, approx(mass, nodes + diff(nodes)[1] / 2, c(0.05, 0.5, 0.95), ties = min)$y
      )
    }
  }
})

test_that("sampling the prior alone returns the prior", {
  withr::local_seed(1)
  p <- c(0.05, 0.5, 0.95)
  priors <- list(
    Linf = prior_normal(80, 10), K = prior_uniform(0.1, 0.7), L0 = prior_lognormal(2, 0.3),
    sigma = prior_gamma(3, 2)
  )
  post <- sample_posterior(fit_vb(fish), priors, prior_only = TRUE, draws = 2000)
  expect_quantiles(draws_of(post, "Linf"), qnorm(p, 80, 10))
  expect_quantiles(draws_of(post, "K"), qunif(p, 0.1, 0.7))
  expect_quantiles(draws_of(post, "L0"), qlnorm(p, 2, 0.3))
  expect_quantiles(draws_of(post, "sigma"), qgamma(p, 3, 2))
  draws <- as.data.frame(posterior::as_draws_df(post))
  expect_equal(true_curves$von_bertalanffy(0, draws), draws$L0)
})

test_that("fixed terms and bounds carry over, and the seed fixes the draws on any cores", {
  fit <- fit_vb(fish, fixed = c(t0 = -0.5), upper = c(K = 0.3))
  at <- function(cores) {
    withr::with_seed(1, quietly(sample_posterior(fit, draws = 200, cores = cores)))
  }
  post <- at(1)
  expect_identical(post, at(2))
  expect_true(all(draws_of(post, "t0") == -0.5) && all(draws_of(post, "K") < 0.3))
  expect_identical(prior_summary(post)$prior[3], "fixed at -0.5")
  expect_equal(post$rhat[1], posterior::rhat(draws_of(post, "Linf")))
  expect_output(print(post), "lognormal.*default")
})

test_that("each kind of trouble has its warning, and bad priors are refused", {
  withr::local_seed(1)
  fit <- fit_vb(simulated_fish())
  expect_silent(sample_posterior(fit))
  warns <- function(kind, ...) {
    suppressWarnings(
      expect_warning(sample_posterior(fit, ...), class = paste0("fishcurves_warning_", kind))
    )
  }
  warns("mixing", draws = 20)
  warns("divergences", acceptance = 0.02)
  warns("prior_conflict", list(Linf = prior_normal(60, 2)))
  warns("prior_dominates", list(Linf = prior_normal(80, 0.1)))
  expect_error(
    sample_posterior(fit, list(ti = prior_normal(0, 1))), "ti", class = "fishcurves_error_term"
  )
  expect_error(
    sample_posterior(fit, list(K = prior_uniform(-2, -1))), class = "fishcurves_error_prior"
  )
  expect_error(sample_posterior(fit, prior_normal(0, 1)), class = "fishcurves_error_argument")
  expect_error(prior_normal(1, 0), "sd", class = "fishcurves_error_argument")
})

test_that("bands, derived terms and log-likelihoods follow from the draws", {
  withr::local_seed(1)
  post <- quietly(sample_posterior(fit_vb(fish, error = "lognormal")))
  draws <- as.data.frame(posterior::as_draws_df(post))
  at <- function(age) true_curves$von_bertalanffy(age, draws)
  band <- predict(post, data.frame(age = 4), "credible")
  expect_each_near(
    c(band$conf.low, band$estimate, band$conf.high), quantile(at(4), c(0.025, 0.5, 0.975)), 1e-9
  )
  fresh <- predict(post, data.frame(age = 4), "prediction")
  expect_equal(mean(plnorm(fresh$conf.high, log(at(4)), draws$sigma)), 0.975, tolerance = 1e-6)
  expect_equal(draws$phi_prime, log10(draws$K) + 2 * log10(draws$Linf))
  expect_equal(
    age_at_length(post, 50)$estimate, median(draws$t0 - log(1 - 50 / draws$Linf) / draws$K)
  )
  expect_equal(
    log_likelihood(post)[, 7], dlnorm(fish$length[7], log(at(fish$age[7])), draws$sigma, log = TRUE)
  )
  expect_equal(posterior_correlation(post)$correlation[1], cor(draws$Linf, draws$K))
  skewed <- post[post$term == "sigma", ]
  expect_true(skewed$mode < skewed$mean && skewed$mode > skewed$conf.low)
})

test_that("loo ranks and stacks curves, and bayesplot reads the draws", {
  skip_if_not_installed("loo")
  skip_if_not_installed("bayesplot")
  withr::local_seed(1)
  fit <- fit_growth(length ~ age, simulated_fish(200, 2), c("von_bertalanffy", "logistic"))
  post <- sample_posterior(fit)
  ranks <- rank_posteriors(post)
  expect_identical(ranks$model, fit$model)
  expect_lt(max(abs(-2 * ranks$elpd_loo - fit$AIC)), 3)
  expect_gt(ranks$weight[1], 0.8)
  first <- subset(post, model == "von_bertalanffy")
  expect_equal(loo::loo(first)$estimates[1, 1], ranks$elpd_loo[1])
  expect_s3_class(bayesplot::mcmc_trace(posterior::as_draws_array(first), "K"), "ggplot")
  expect_identical(dim(posterior::as_draws_matrix(first)), c(4000L, 6L))
  expect_error(loo::loo(post), "one curve of one group", class = "fishcurves_error")
})
