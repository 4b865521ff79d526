fit <- fit_vb(simulated_fish(40))
post <- withr::with_seed(1, quietly(sample_posterior(fit, chains = 2, draws = 200)))

test_that("a fit's generics work on what is made from it, or say what they need", {
  boot <- bootstrap_fit(fit, 19)
  expect_identical(confint(boot, "K")$conf.low, boot$conf.low[boot$term == "K"])
  expect_identical(class(tidy(boot)), "data.frame")
  expect_error(confint(boot, level = 0.8), "bootstrap_fit", class = "fishcurves_error")
  expect_error(predict(model_average(fit)), "average = TRUE", class = "fishcurves_error")
  expect_error(residuals(post), "residuals.*needs a fit", class = "fishcurves_error")
  expect_error(AIC(post), class = "fishcurves_error")
  draws <- posterior::as_draws_df(post)
  expect_equal(coef(post), vapply(as.list(draws)[c("Linf", "K", "t0")], median, 0))
  expect_equal(tidy(post[2:1, ], conf.level = 0.5)$conf.low[1], quantile(draws$K, 0.25)[[1]])
})

test_that("loo() takes the arguments of loo's own methods", {
  skip_if_not_installed("loo")
  expected <- quietly(loo::loo(log_likelihood(post), r_eff = rep(1, 40)))
  expect_equal(quietly(loo::loo(post, r_eff = 1)), expected)
  expect_equal(quietly(loo::loo(post, r_eff = rep(1, 40))), expected)
  expect_s3_class(quietly(loo::loo(post, save_psis = TRUE))$psis_object, "psis")
  expect_error(loo::loo(post, r_eff = 1:2), "40 observations", class = "fishcurves_error")
})

test_that("the posterior package's formats hold the draws, and bayesplot takes them", {
  draws <- posterior::as_draws(post)
  formats <- c("as_draws_array", "as_draws_matrix", "as_draws_list", "as_draws_rvars")
  for (format in lapply(formats, getExportedValue, ns = "posterior")) {
    expect_equal(format(post), format(draws))
  }
  expect_equal(posterior::summarise_draws(post), posterior::summarise_draws(draws))
  skip_if_not_installed("bayesplot")
  expect_equal(bayesplot::mcmc_intervals_data(draws)$m, post$estimate)
})
