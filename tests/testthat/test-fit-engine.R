stored <- function(kind, format) {
  readRDS(test_path("fixtures", paste0(kind, "-format-", format, ".rds")))
}

test_that("fits stored in every format open whole", {
  for (format in 1:2) {
    kept <- stored("fit", format)
    expect_identical(attr(kept$growth, "engine")$format, format)
    for (name in names(kept$predictions)) {
      fit <- kept[[name]]
      expect_equal(predict(fit)$estimate, kept$predictions[[name]], tolerance = 1e-9)
      expect_equal(confint(fit[1, ]), kept$intervals[[name]], tolerance = 1e-5)
      expect_output(print(fit), "ranked\\s+by\\s+AICc")
      expect_equal(quietly(update(fit[1, ]))$logLik, fit$logLik[1], tolerance = 1e-7)
    }
  }
  kept <- stored("fit", 2)
  fish <- attr(kept$covariates, "engine")$source
  expect_equal(
    predict(kept$covariates[1, ], fish[5:9, ])$estimate, kept$predictions$covariates[5:9]
  )
})

test_that("posteriors stored in every format open whole", {
  for (format in 1:2) {
    kept <- stored("posterior", format)
    post <- kept$posterior
    expect_equal(predict(post, data.frame(age = 1:3), "prediction"), kept$bands, tolerance = 1e-6)
    expect_equal(median(posterior::as_draws_df(post)$K), post$estimate[2])
    expect_output(print(post), "normal\\(52.86")
  }
  expect_equal(predict(kept$effects, kept$effect_bands, "prediction"), kept$effect_bands)
})

test_that("every verb works on format 1", {
  withr::local_seed(1)
  kept <- stored("fit", 1)
  growth <- subset(kept$growth, model %in% c("gompertz", "logistic") & error == "lognormal")
  stock <- subset(kept$recruitment, model == "ricker")
  post <- stored("posterior", 1)$posterior
  draw <- function(x) layer_of(plot(x), "GeomLine")
  verbs <- list(
    tidy, glance, augment, summary, coef, check_fit, rank_models, best_model, model_average, draw,
    parameter_table, profile, confidence_region, function(fit) bootstrap_fit(fit, 9),
    function(fit) sample_posterior(fit[1, ], draws = 10), function(fit) simulate(fit[1, ])
  )
  results <- quietly(c(
    lapply(verbs, function(verb) verb(growth)), lapply(verbs, function(verb) verb(stock)),
    list(
      compare_groups(growth), age_at_length(growth, 40), steepness(stock, 500),
      refit_windows(stock), recruitment_anomalies(stock), confint(post), prior_summary(post),
      parameter_table(post), draw(post), log_likelihood(post),
      anova(stock[stock$error == "lognormal", ], stock[stock$error != "lognormal", ])
    )
  ))
  expect_true(all(vapply(results, function(own) length(dim(own)) == 2 && ncol(own) > 0, NA)))
  file <- withr::local_tempfile(fileext = ".html")
  quietly(write_report(list(growth, post), file))
  expect_match(paste(readLines(file), collapse = ""), "Gompertz")
})

test_that("the arguments of format 1 are worked out from what they gave", {
  as_format_1 <- function(fit) {
    engine <- attr(fit, "engine")
    engine[c("format", "arguments", "basis")] <- list(1L, NULL, NULL)
    structure(fit, engine = Filter(Negate(is.null), engine))
  }
  fish <- transform(simulated_fish(), least = ifelse(sex == "F", 5, 10))
  fits <- list(
    fit_vb(corvina[corvina$set == 4, ], n = "n", sd = "sd", fixed = c(t0 = 0), upper = c(K = 0.2)),
    fit_growth(length ~ age, fish, "schnute", size_limits = c("least", NA), tau = c(2, 9)),
    fit_vb(fish, size_limits = c(10, 200), by = "sex"),
    quietly(fit_recruitment(recruits ~ ssb, simulated_stock(), year = "year", lag = 2, ar1 = TRUE))
  )
  for (fit in fits) expect_identical(tidy(quietly(update(as_format_1(fit)))), tidy(fit))
  expect_message(
    update(stored("fit", 1)$length_weight), "isometric", class = "fishcurves_message_format"
  )
})

test_that("a newer format, or a damaged one, gets a clear message", {
  fit <- fit_vb(simulated_fish())
  attr(fit, "engine")$format <- format_version + 1L
  expect_error(predict(fit), "newer fishcurves", class = "fishcurves_error_format")
  post <- stored("posterior", 1)$posterior
  attr(post, "posterior")$engine$format <- format_version + 1L
  expect_error(predict(post), "newer fishcurves", class = "fishcurves_error_format")
  attr(fit, "engine")[c("format", "frame")] <- list(format_version, list())
  expect_error(predict(fit), "lost the fit", class = "fishcurves_error_fit")
})
