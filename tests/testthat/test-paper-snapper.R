# Jurado-Molina, Gutierrez-Benitez and Roldan-Heredia (2018), Hidrobiologica 28, 191-199.

fit_snapper <- function(observations, models = three_curves, ...) {
  fit_growth(
    length ~ age, fishcurves::snapper,
    n = "n", observations = observations, models = models, ...
  )
}
option_b <- fit_snapper("means")
option_c <- fit_snapper("weighted_means")

test_that("the logistic of option b matches Jurado-Molina et al. (2018), Table 3", {
  fit <- model_rows(option_b, "logistic")
  expect_rounds_to(c(coef(fit), fit$sigma), c(64.92, 0.485, 3.277, 1.776), c(2, 3, 3, 3))
  std_errors <- sqrt(diag(vcov(fit, type = "observed")))
  expect_rounds_to(std_errors, c(5.44, 0.072, 0.423, 0.475), c(2, 3, 3, 3))
})

test_that("the logistic and Gompertz of option c match Jurado-Molina et al. (2018), Table 3", {
  fit <- model_rows(option_c, "logistic")
  expect_rounds_to(c(coef(fit), fit$sigma), c(65.53, 0.542, 3.449, 7.255), c(2, 3, 3, 3))
  terms <- as.list(coef(model_rows(option_c, "gompertz")))
  paper_i <- terms$ti + log(terms$K) / terms$K
  expect_rounds_to(c(terms$Linf, terms$K, paper_i), c(82.16, 0.280, -1.40), c(2, 3, 2))
})

test_that("option a of Jurado-Molina et al. (2018) has the estimates of c, whatever the spread", {
  spread <- cbind(snapper, sd = c(3, 4, 5, 6, 7, 6, 5))
  fish <- fit_growth(length ~ age, spread, n = "n", sd = "sd", models = three_curves)
  for (model in three_curves) {
    expect_equal(coef(model_rows(fish, model)), coef(model_rows(option_c, model)), tolerance = 1e-5)
  }
})

test_that("three optima lie beyond the rows of Jurado-Molina et al. (2018), Table 3", {
  expect_rounds_to(model_rows(option_b, "von_bertalanffy")$Linf, 136.7, 1)
  expect_rounds_to(model_rows(option_c, "von_bertalanffy")$Linf, 448.9, 1)
  expect_rounds_to(model_rows(option_b, "gompertz")$Linf, 75.80, 2)
})

test_that("the logistic wins within each option of Jurado-Molina et al. (2018), Table 3", {
  expect_equal(rank_models(option_b, "AIC")$model, rev(three_curves))
  expect_equal(rank_models(option_c, "AIC")$model, rev(three_curves))
  expect_rounds_to(AIC(best_model(option_b)), 35.9, 1)
})

option_a <- fit_growth(
  length ~ age, cbind(snapper, sd = 5.543),
  n = "n", sd = "sd", models = three_curves
)

test_that("one inferred sd gives option a of Jurado-Molina et al. (2018), Table 3", {
  fit <- model_rows(option_a, three_curves)
  total <- 188 * exp((1190.34 - 2 * 4) / 188 - 1) / (2 * pi)
  between <- glance(model_rows(option_c, "logistic"))$rss
  expect_rounds_to(sqrt((total - between) / (188 - 7)), 5.543, 3)
  # Printed. Only the logistic's values follow by construction.
  expect_rounds_to(fit$sigma, c(5.72, 5.7, 5.62), c(2, 1, 2))
  expect_rounds_to(fit$AIC[2:3], c(1193.32, 1190.34), 1)
})

test_that("the intervals of Jurado-Molina et al. (2018), figure 3, are 1.96 standard errors", {
  fits <- lapply(list(option_a, option_b, option_c), best_model)
  std_errors <- vapply(fits, function(fit) sqrt(vcov(fit, type = "observed")[1, 1]), 0)
  # Printed, as are the limits. Option a's 5.85 belongs to a slightly different estimate.
  expect_rounds_to(std_errors[2:3], c(5.43, 7.2), 1)
  expect_rounds_to(fits[[2]]$Linf + c(-1.96, 1.96) * std_errors[2], c(54.24, 75.54), 1)
  expect_rounds_to(std_errors[1], 5.85, 0)
})

test_that("nls() confirms the profile limits beside figure 3 of Jurado-Molina et al. (2018)", {
  rss <- function(asymptote) {
    deviance(nls(length ~ asymptote * plogis(K * (age - ti)), snapper, start = c(K = 0.3, ti = 5)))
  }
  fit <- best_model(option_b)
  limits <- unlist(interval_limits(fit, "Linf"), use.names = FALSE)
  expect_rounds_to(limits, c(52.7, 159.4), 1)
  ratio <- vapply(limits, rss, 0) / rss(fit$Linf)
  expect_equal(4 * (ratio - 1), rep(qf(0.95, 1, 4), 2), tolerance = 1e-6)
})

test_that("snapper_studies gives the prior of Jurado-Molina et al. (2018), Table 2", {
  expect_equal(nrow(snapper_studies), 24)
  prior <- prior_from_studies(snapper_studies$Linf)
  expect_equal(prior$family, "normal")
  expect_rounds_to(prior[c("mean", "sd")], c(52.86, 9.17), 2)
})

# The mean, 2.5%, 50% and 97.5% points of each term of the logistic, by the midpoint rule. The
# priors are the paper's on Linf, flat on K and ti, and 1 / sigma unless sigma is given.
snapper_quadrature <- function(sigma = NULL) {
  means <- fishcurves::snapper
  edges <- list(Linf = seq(20, 110, 0.25), K = seq(0.1, 1.6, 0.01), ti = seq(1, 7, 0.04))
  nodes <- lapply(edges, function(edge) edge[-1] - diff(edge) / 2)
  shapes <- expand.grid(nodes[c("K", "ti")])
  shape <- plogis(shapes$K * outer(-shapes$ti, means$age, `+`))
  rss <- sum(means$length^2) - 2 * outer(nodes$Linf, drop(shape %*% means$length)) +
    outer(nodes$Linf^2, rowSums(shape^2))
  likelihood <- if (is.null(sigma)) rss^(-nrow(means) / 2) else exp(-rss / (2 * sigma^2))
  mass <- array(likelihood * dnorm(nodes$Linf, 52.86, 9.17), lengths(nodes))
  lapply(c(Linf = 1, K = 2, ti = 3), function(axis) {
    marginal <- apply(mass, axis, sum) / sum(mass)
    points <- approx(c(0, cumsum(marginal)), edges[[axis]], c(0.025, 0.5, 0.975), ties = min)$y
    c(sum(marginal * nodes[[axis]]), points)
  })
}

expect_snapper_posterior <- function(exact, fit, sigma_prior = NULL) {
  priors <- list(
    Linf = prior_normal(52.86, 9.17), K = prior_uniform(0.1, 1.6), ti = prior_uniform(1, 7)
  )
  priors$sigma <- sigma_prior
  post <- sample_posterior(fit, priors, draws = 5000, acceptance = 0.95)
  for (term in names(exact)) {
    draws <- posterior::extract_variable_matrix(posterior::as_draws(post), term)
    found <- unlist(post[post$term == term, c("mean", "conf.low", "estimate", "conf.high")])
    error <- c(posterior::mcse_mean(draws), posterior::mcse_quantile(draws, c(0.025, 0.5, 0.975)))
    testthat::expect_lt(max(abs(found - exact[[term]]) / error), 4, label = term)
  }
}

test_that("the posterior for Jurado-Molina et al. (2018) matches quadrature, with sigma free", {
  exact <- snapper_quadrature()
  expect_rounds_to(exact$Linf[-3], c(61.3, 51.5, 72.0), 1)
  expect_rounds_to(exact$K[-3], c(0.55, 0.39, 0.83), 2)
  expect_rounds_to(exact$ti[-3], c(3.01, 2.15, 3.87), 2)
  set.seed(2018)
  # So wide a lognormal is proportional to 1 / sigma wherever the likelihood is not negligible.
  expect_snapper_posterior(exact, fit_snapper("means", "logistic"), prior_lognormal(0, 100))
})

test_that("the posterior for Jurado-Molina et al. (2018) matches quadrature, with sigma at 1.77", {
  exact <- snapper_quadrature(sigma = 1.77)
  expect_rounds_to(exact$Linf[-3], c(63.1, 56.4, 72.0), 1)
  set.seed(2018)
  expect_snapper_posterior(exact, fit_snapper("means", "logistic", fixed = c(sigma = 1.77)))
})
