# Awkward data, at every function that fits or uses a fit.

# lintr cannot see the helper files.
# nolint start: object_usage.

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

# A table of `n` rows with the `columns`, a few of which are spoilt, and labels to group them by.
spoilt_table <- function(n, columns) {
  some <- function(usual) {
    if (stats::runif(1) < 0.5 / length(columns)) hostile_column(n, usual) else usual
  }
  labels <- sample(c("%d {a}", "%s%n}")[seq_len(sample(2, 1))], n, TRUE)
  list2DF(c(lapply(columns, some), list(`g {1}` = labels)))
}

structured_table <- function() {
  n <- sample(c(1, 3, 8, 30, 60, 60, 120), 1)
  fish <- sample.int(sample(c(1, 2, 12, 12), 1), n, TRUE)
  age <- sample.int(8, n, TRUE)
  size <- round(80 * (1 - exp(-0.3 * age)) * stats::rlnorm(n, stats::rnorm(12, 0, 0.1)[fish], 0.06))
  spoilt_table(n, list(
    age = age, `%n y}` = size, `{x} %s` = stats::rnorm(n), fish = fish,
    aged = replace(age, stats::runif(n) < 0.5, NA), again = age + sample(c(-1, 0, 0, 1), n, TRUE),
    mature = as.double(size + stats::rnorm(n, 0, 8) > 55), recruits = size * exp(-age / 9)
  ))
}

structured_fit <- function(table) {
  by <- maybe("g {1}")
  curve <- sample(c("von_bertalanffy", "von_bertalanffy", "gompertz", "richards"), 1)
  effects <- sample(c(Linf ~ `{x} %s`, Linf + K ~ `g {1}`, K ~ factor(fish) + `{x} %s`), 1)[[1]]
  sampling <- length_stratified(sample(c("full", "empirical"), 1), sample(c(1e-9, 5, 10, 1e9), 1))
  switch(sample.int(6, 1),
    fit_growth(`%n y}` ~ age, table, curve, by = by, covariates = effects),
    fit_growth(
      `%n y}` ~ age, table, "von_bertalanffy", sample(c("normal", "lognormal", "cv"), 1), by,
      random = sample(c(Linf ~ 1 | fish, Linf + K ~ 1 | fish), 1)[[1]]
    ),
    fit_growth(`%n y}` ~ aged, table, "von_bertalanffy", by = by, sampling = sampling),
    fit_growth(`%n y}` ~ readings(age, again), table, "gompertz", by = by),
    fit_maturity(mature ~ `%n y}`, table, by = by, covariates = maybe(x50 ~ `{x} %s`)),
    fit_recruitment(
      recruits ~ age, table, "ricker", by = by, covariates = maybe(alpha ~ `{x} %s`),
      random = maybe(alpha ~ 1 | fish)
    )
  )
}

tag_table <- function() {
  n <- sample(c(1, 4, 12, 30, 30, 30), 1)
  first <- round(stats::runif(n, 20, 60))
  years <- stats::rexp(n)
  second <- round(first + (80 - first) * (1 - exp(-0.3 * years)) + stats::rnorm(n, 0, 2))
  spoilt_table(n, list(`{x} %s` = first, `%n y}` = second, years = years, age = first / 12))
}

tag_fit <- function(table) {
  method <- sample(c("individual", "francis", "fabens"), 1)
  fit_tagging(
    `%n y}` ~ `{x} %s`, table, "years", method, sample(c("von_bertalanffy", "logistic"), 1),
    ages = maybe(replace(table, "length", table["{x} %s"])), by = maybe("g {1}"),
    outliers = method == "francis" && stats::runif(1) < 0.5,
    fixed = maybe(sample(c(Linf = 1e-9, Linf = 80, K = 1e9, sigma = 0), 1))
  )
}

frequency_table <- function() {
  n <- sample(c(1, 30, 300, 300, 300), 1)
  date <- 2020 + sample.int(sample(3, 1), n, TRUE) / 4
  size <- round(16 * (1 - exp(-0.7 * (date %% 1 + stats::rgeom(n, 0.6)))) + stats::rnorm(n, 2, 0.7))
  spoilt_table(n, list(`%n y}` = size, `{x} %s` = date, count = rep(2, n), age = date %% 1))
}

frequency_fit <- function(table) {
  fit_length_frequency(
    `%n y}` ~ `{x} %s`, table, maybe("count"), maybe(sample(c(2, 1e-9, 1e9), 1)),
    by = maybe("g {1}"), method = sample(c("mixture", "mixture", "elefan"), 1), lower = c(K = 0.4),
    upper = c(K = 1), fixed = maybe(sample(c(Linf = 1e-9, Linf = 1e20, Z = 0, cv = 0, s0 = 0), 1))
  )
}

# nolint end

test_that("no data bring down a fit, or anything that uses one", {
  expect_survives(hostile_table, hostile_fit, rounds = 120, least = 15)
})

test_that("nor one with covariates, random effects, hidden ages or maturity", {
  expect_survives(structured_table, structured_fit, rounds = 48, least = 12, verbs = 4)
})

test_that("nor one to tags, or to length frequencies", {
  expect_survives(tag_table, tag_fit, rounds = 24, least = 6, verbs = 4)
  expect_survives(frequency_table, frequency_fit, rounds = 16, least = 2, verbs = 4)
})
