fish <- subsampled_fish(200, quota = Inf)
twice <- length ~ readings(read1, read2)
fit_read <- function(formula, data, ...) fit_growth(formula, data, "von_bertalanffy", ...)

# lintr cannot see the helper files.
# nolint start: object_usage.
plain_log_lik <- function(fit, fish, columns, cv = coef(fit)[["read_cv"]]) {
  ages <- min(fish[columns], na.rm = TRUE):max(fish[columns], na.rm = TRUE)
  chances <- Reduce(`*`, lapply(fish[columns], reading_chances, ages, cv))
  mixture_log_lik(length_at_ages(fit, ages)$density(fish$length) * chances)
}
# nolint end

test_that("the whitefish reach their known optimum", {
  fit <- fit_read(twice, read_corpus("structured", "whitefish-readings.csv"), error = "cv")
  expect_lt(abs(fit$logLik + 1409.07), 0.005)
  expect_each_near(coef(fit)[c("Linf", "K", "read_cv")], c(568.9, 0.2207, 0.0801), 1e-3)
})

test_that("the likelihood is the plain mixture's, with readings missing and fish unaged", {
  fish <- subsampled_fish()
  fish$read3 <- replace(fish$age, c(TRUE, FALSE), NA)
  fish$read1[1:10] <- NA
  for (error in c("normal", "lognormal", "cv")) {
    fit <- fit_read(
      length ~ readings(read1, read2, read3), fish,
      error = error, sampling = length_stratified(width = 4)
    )
    exact <- plain_log_lik(fit, fish, c("read1", "read2", "read3"))
    expect_lt(abs(fit$logLik - exact), 1e-5)
    expect_identical(fit$k, 4L + nrow(age_composition(fit)))
  }
})

test_that("one reading needs its CV, which may come from ageing_precision()", {
  expect_error(
    fit_read(length ~ readings(read1), fish), "read twice", class = "fishcurves_error_sampling"
  )
  fit <- fit_read(length ~ readings(read1, cv = 0.12), fish)
  expect_lt(abs(fit$logLik - plain_log_lik(fit, fish, "read1", 0.12)), 1e-5)
  expect_identical(fit$k, 3L + nrow(age_composition(fit)))
  expect_equal(coef(update(fit, error = "cv"))[["read_cv"]], 0.12)

  many <- subsampled_fish(20000, quota = Inf, seed = 2)
  precision <- ageing_precision(many, c("read1", "read2"))
  fit <- fit_read(length ~ readings(read1, cv = precision), fish)
  expect_each_near(coef(fit)[["read_cv"]], 0.12, 0.1)
})

test_that("a rare age that the readings blur is not allowed most of the fish", {
  withr::local_seed(1)
  for (set in 1:5) {
    fish <- data.frame(true = sample(1:12, 200, TRUE))
    fish$length <- 58 * (1 - exp(-0.27 * (fish$true + 0.6))) + stats::rnorm(200, 0, 3)
    fish[c("read1", "read2")] <- pmax(1, round(fish$true * stats::rnorm(400, 1, 0.1)))
    shares <- age_composition(quietly(fit_read(twice, fish)))
    expect_true(all(shares$conf.low <= shares$estimate & shares$estimate < shares$conf.high))
    expect_lt(max(shares$conf.high[shares$estimate < 0.05]), 0.3)
  }
})

test_that("a large sample gives back the truth that the readings hide", {
  many <- subsampled_fish(20000, quota = Inf, read_cv = 0.15)
  fit <- fit_read(twice, many, error = "cv")
  errors_from <- function(found, truth) abs(found$estimate - truth) / found$std.error
  expect_lt(max(errors_from(tidy(fit)[1:4, ], c(60, 0.35, -0.5, 0.15))), 3)
  expect_gt(errors_from(tidy(fit_read(length ~ read1, many, error = "cv"))[1, ], 60), 3)
  shares <- subset(age_composition(fit), age %in% 1:6)
  expect_lt(max(errors_from(shares, prop.table(table(many$true)))), 3)
  expect_gt(mean(augment(fit)$.age == many$true), mean(many$read1 == many$true) + 0.1)
})

test_that("readers who always agree give the plain fit, and are told so", {
  fit <- quietly(fit_read(twice, transform(fish, read1 = age, read2 = age)))
  expect_each_near(coef(fit)[1:3], coef(fit_vb(fish)), 1e-4)
  expect_match(fit$note, "agree")
})

test_that("readings that cannot be ages are refused by column and row", {
  refused <- function(formula, data, words) {
    expect_error(fit_read(formula, data), words, class = "fishcurves_error")
  }
  refused(twice, transform(fish, read2 = replace(read2, 7, 2.5)), "read2.*whole.*7")
  refused(twice, transform(fish, read1 = replace(read1, 3, 999)), "read1.*3")
  refused(twice, transform(fish, read1 = replace(read1, 3, -1)), "read1")
  refused(twice, transform(fish, read1 = replace(read1, 3, 99)), "read1.*far above.*3")
  expect_error(fit_read(length ~ readings(age, cv = 0.1), fish, fixed = c(read_cv = 0.2)), "twice")
  refused(length ~ readings(read1, read1), fish, "once each")
  refused(length ~ readings(read1, cv = 8), fish, "fraction")
  expect_error(fit_read(twice, fish, random = Linf ~ 1 | sex), class = "fishcurves_error_sampling")
  expect_error(readings(1, 2), "right side", class = "fishcurves_error_argument")
})

test_that("a reading CV may carry a name", {
  fit_with <- function(cv) {
    quietly(fit_growth(length ~ readings(read1, cv = cv), simulated_subsample, "von_bertalanffy"))
  }
  expect_equal(fit_with(c(read_cv = 0.1))$logLik, fit_with(0.1)$logLik)
})
