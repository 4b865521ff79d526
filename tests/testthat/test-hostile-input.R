# Awkward data, at every function that fits or uses a fit. Each call must give a result or a
# classed error. FISHCURVES_HOSTILE_ROUNDS sets a longer run.

hostile_column <- function(n, usual) {
  pick <- function(values) values[sample.int(length(values), n, replace = TRUE)]
  spoil <- function(value) replace(usual, sample.int(n, min(n, 2)), value)
  switch(sample.int(22, 1),
    rep(5, n), double(n), rep(NA, n), pick(1:2), pick(c(0, 1, 1e6)), usual * 1e25, usual * 1e-25,
    spoil(1e-300), spoil(1e20), spoil(0), spoil(NA), spoil(NaN), spoil(Inf), rev(usual),
    1e9 + usual, exp(stats::rnorm(n, 0, 8)), factor(round(usual)), spoil("%s {x}"),
    round(usual / 20),
    usual * 1e300, 1 + usual * 1e-14, stats::runif(n)
  )
}

hostile_table <- function() {
  n <- sample(c(0:8, 15, 15, 40, 40), 1)
  x <- sample(seq(0.5, 12, 0.25), n, replace = TRUE)
  y <- 80 * (1 - exp(-0.3 * x)) * stats::rlnorm(n, 0, sample(c(0, 0.1, 0.1, 2), 1))
  some <- function(usual, chance) if (stats::runif(1) < chance) hostile_column(n, usual) else usual
  table <- data.frame(
    some(x, 0.35), some(y, 0.35), sample(c("%d {a}", "%s%n}")[seq_len(sample(2, 1))], n, TRUE),
    some(2000 + seq_len(n), 0.1), some(rep(3, n), 0.15), some(rep(2, n), 0.15)
  )
  stats::setNames(table, c("{x} %s", "%n y}", "g {1}", "year", "count", "sd"))
}

hostile_fit <- function(table) {
  maybe <- function(...) sample(list(NULL, NULL, NULL, ...), 1)[[1]]
  formula <- `%n y}` ~ `{x} %s`
  models <- split(fishcurves_models()$model, fishcurves_models()$family)
  errors <- sample(c("normal", "lognormal", "cv", "student"), sample(2, 1))
  by <- maybe("g {1}", "g {1}")
  limit <- function(term) maybe(stats::setNames(sample(c(0, -1, 0.5, 70, 1e300, 1e-300), 1), term))
  switch(sample(c(1, 1, 1, 2, 2, 3), 1),
    fit_growth(
      formula, table, sample(models$growth, 2), errors, by,
      n = maybe("count"), observations = maybe("means", "inverse_variance"),
      size_limits = if (stats::runif(1) < 0.1) c(1e-3, Inf), tau = maybe(c(1, 3)),
      fixed = limit(sample(c("Linf", "L0", "sigma"), 1)), upper = limit("Linf")
    ),
    fit_recruitment(
      formula, table, sample(models$recruitment, 2), errors[1], by, "year",
      lag = sample(0:1, 1), ar1 = stats::runif(1) < 0.3
    ),
    fit_length_weight(formula, table, errors, by, fixed = limit("b"))
  )
}

draw <- function(result, ...) ggplot2::ggplot_build(plot(result, ...))
shown <- function(result) utils::capture.output(print(result))

fit_verbs <- alist(
  shown(fit), shown(summary(fit)), glance(fit), augment(fit), coef(fit), shown(check_fit(fit)),
  rank_models(fit, "BIC"), vcov(best_model(fit)[1, ], "observed"), simulate(fit[1, ]),
  model_average(fit, interval = "tail_area"), confint(fit), confint(fit, method = "conditional"),
  predict(fit, table[1:2, ], "prediction", average = TRUE, bias_correct = TRUE),
  predict(fit, table[1:2, ], "confidence"), age_at_length(fit, c(1, 50, 1e200)),
  draw(fit), draw(fit, "residuals"), draw(fit[1, ], interval = "prediction"),
  draw(profile(fit[1, ], points = 5)), draw(confidence_region(fit[1, ], points = 5)),
  draw(bootstrap_fit(fit, 5, select = TRUE)), bootstrap_fit(fit, 5, "residual", interval = "bca"),
  compare_groups(fit), steepness(fit, spr0 = 2), draw(refit_windows(fit)),
  draw(recruitment_anomalies(fit, average = TRUE)), prior_from_studies(table[[2]])
)

posterior_verbs <- alist(
  shown(post), predict(post, table[1:2, ], "prediction"), confint(post), log_likelihood(post),
  rank_posteriors(post), draw(post), draw(post, "priors"), draw(post, "pairs"),
  draw(post, "traces"), age_at_length(post, 50), steepness(post, ssb0 = 10)
)

test_that("no data bring down a fit, or anything that uses one", {
  faults <- character()
  fitted <- 0
  attempt <- function(code, label) {
    tryCatch(quietly(code), error = function(condition) {
      deliberate <- inherits(condition, "fishcurves_error")
      if (!deliberate || inherits(condition, "fishcurves_error_engine")) {
        faults <<- c(
          faults, paste0("round ", round, ", ", label, ": ", conditionMessage(condition))
        )
      }
      NULL
    })
  }
  try_verbs <- function(verbs, count) {
    for (verb in sample(verbs, count)) attempt(eval(verb), deparse1(verb))
  }
  for (round in seq_len(as.integer(Sys.getenv("FISHCURVES_HOSTILE_ROUNDS", "120")))) {
    withr::local_seed(round)
    table <- hostile_table()
    fit <- attempt(hostile_fit(table), "fit")
    if (is.null(fit)) next
    fitted <- fitted + any(!is.na(fit$logLik))
    try_verbs(fit_verbs, 9)
    post <- attempt(sample_posterior(fit[1, ], chains = 2, draws = 20, warmup = 100), "posterior")
    if (!is.null(post)) try_verbs(posterior_verbs, 3)
  }
  expect_identical(faults, character())
  expect_gt(fitted, 15)
})
