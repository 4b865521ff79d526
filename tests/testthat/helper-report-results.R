# One of every kind of result that the package gives.
every_result <- function() {
  withr::local_seed(1)
  suppressMessages(suppressWarnings(c(fitted_results(), ageing_results(), stock_results())))
}

fitted_results <- function() {
  sexes <- croaker[croaker$group != "all", ]
  fit <- fit_growth(length ~ age, sexes, c("von_bertalanffy", "gompertz"), by = "group", n = "n")
  one <- fit[fit$model == "von_bertalanffy", ]
  post <- sample_posterior(one, chains = 2, draws = 200)
  list(
    summary = summary(fit), tidy = tidy(one), glance = glance(fit), augment = augment(one[1, ]),
    coef = coef(one), vcov = vcov(one[1, ]), confint = confint(one, "K"),
    predict = predict(one, data.frame(age = 1:2), interval = "confidence"),
    age_at_length = age_at_length(one, 300), parameter_table = parameter_table(fit),
    average = model_average(fit, c("Linf", "length_at_3")), check = check_fit(fit),
    bootstrap = bootstrap_fit(fit, 39, parm = "Linf", select = TRUE),
    profile = profile(one[1, ]), region = confidence_region(one[1, ], c("Linf", "K")),
    comparison = compare_groups(one), at = compare_groups(one, at = c(2, 5)),
    pairs = tidy(compare_groups(one, at = 2)), differences = compare_groups(post),
    prior = prior_normal(400, 50), priors = prior_summary(post),
    correlation = posterior_correlation(post), posterior_terms = tidy(post),
    models = fishcurves_models()
  )
}

ageing_results <- function() {
  spines <- sailfish_spines
  readers <- c("reading_1", "reading_2")
  aged <- restore_rings(spines)
  key <- age_length_key(aged, width = 20)
  every <- function(verb, ..., outputs = eval(formals(verb)$output)) {
    results <- lapply(outputs, function(output) match.fun(verb)(..., output = output))
    stats::setNames(results, paste(verb, outputs))
  }
  c(
    every("ageing_precision", spines, readers), every("ageing_bias", spines, readers),
    every("marginal_increment", spines), every("restore_rings", spines),
    every("back_calculate", aged),
    every("age_length_key", aged, width = 20, outputs = c("key", "ages", "table")),
    list(assigned = assign_ages(key, aged))
  )
}

stock_results <- function() {
  stock <- data.frame(year = 2001:2018, ssb = runif(18, 20, 300))
  stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 150 + rnorm(18, 0, 0.3))
  fit <- fit_recruitment(recruits ~ ssb, stock, c("beverton_holt", "ricker"), year = "year")
  fish <- data.frame(year = rep(c(2017, 2019), each = 200), length = rnorm(400, 30, 5))
  fish$weight <- 0.01 * fish$length^3 * rlnorm(400, 0, 0.1)
  raised <- raise_catch(
    fish, data.frame(year = 2017:2019, catch = c(120, 150, 90)),
    width = 5, weight = fit_length_weight(weight ~ length, fish), weight_unit = "g",
    catch_unit = "t", borrow = c("2018" = 2017), plus_group = 40
  )
  cohorts <- length_cohort_analysis(raised, 50, 0.35, 0.4, by = "year")
  list(
    steepness = steepness(fit, spr0 = 1.5), anomalies = recruitment_anomalies(fit),
    windows = refit_windows(fit), raised = raised, cohorts = cohorts,
    series = stock_series(cohorts, 32, 25, "reaching", se = c(M = 0.05), times = 50)
  )
}
