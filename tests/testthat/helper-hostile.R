# Awkward data, and every verb to try on a fit to them. FISHCURVES_HOSTILE_ROUNDS sets a longer run.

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

maybe <- function(...) sample(list(NULL, NULL, NULL, ...), 1)[[1]]

drawn <- function(result, ...) ggplot2::ggplot_build(plot(result, ...))
shown <- function(result) utils::capture.output(print(result))

fit_verbs <- alist(
  shown(fit), shown(summary(fit)), glance(fit), augment(fit), coef(fit), shown(check_fit(fit)),
  rank_models(fit, "BIC"), vcov(best_model(fit)[1, ], "observed"), simulate(fit[1, ]),
  model_average(fit, interval = "tail_area"), confint(fit), confint(fit, method = "conditional"),
  predict(fit, table[1:2, ], "prediction", average = TRUE, bias_correct = TRUE),
  predict(fit, table[1:2, ], "confidence"), age_at_length(fit, c(1, 50, 1e200)),
  drawn(fit), drawn(fit, "residuals"), drawn(fit[1, ], interval = "prediction"),
  drawn(profile(fit[1, ], points = 5)), drawn(confidence_region(fit[1, ], points = 5)),
  drawn(bootstrap_fit(fit, 5, select = TRUE)), bootstrap_fit(fit, 5, "residual", interval = "bca"),
  compare_groups(fit), steepness(fit, spr0 = 2), drawn(refit_windows(fit)),
  drawn(recruitment_anomalies(fit, average = TRUE)), prior_from_studies(table[[2]]),
  ranef(fit), age_composition(fit), anova(fit[1, ], fit[1, ]), update(fit), parameter_table(fit),
  shown(reference_points(fit)), shown(productivity_trend(fit))
)

posterior_verbs <- alist(
  shown(post), predict(post, table[1:2, ], "prediction"), confint(post), log_likelihood(post),
  rank_posteriors(post), drawn(post), drawn(post, "priors"), drawn(post, "pairs"),
  drawn(post, "traces"), age_at_length(post, 50), steepness(post, ssb0 = 10)
)

# Fits `rounds` of tables, and tries some `verbs` on each fit. Every call must give a result or a
# deliberate error, and more than `least` of the fits must have a curve.
expect_survives <- function(make_table, make_fit, rounds, least, verbs = 9) {
  faults <- character()
  fitted <- 0
  attempt <- function(code, label) {
    tryCatch(suppressMessages(suppressWarnings(code)), error = function(condition) {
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
  for (round in seq_len(as.integer(Sys.getenv("FISHCURVES_HOSTILE_ROUNDS", rounds)))) {
    withr::local_seed(round)
    table <- make_table()
    fit <- attempt(make_fit(table), "fit")
    if (is.null(fit)) next
    fitted <- fitted + any(!is.na(fit$logLik))
    try_verbs(fit_verbs, verbs)
    post <- attempt(sample_posterior(fit[1, ], chains = 2, draws = 20, warmup = 100), "posterior")
    if (!is.null(post)) try_verbs(posterior_verbs, verbs %/% 3)
  }
  testthat::expect_identical(faults, character())
  testthat::expect_gt(fitted, least)
}
