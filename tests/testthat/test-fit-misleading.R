# Real data on which a plain reading of the fit misleads. The right values were found by refitting.

misleading <- function(name) read_corpus("misleading", paste0(name, ".csv"))
simple <- names(true_curves)

test_that("bull trout: the curve that leaps to one fish is degenerate, and the fish is named", {
  fit <- fit_growth(length ~ age, misleading("bull-trout"))
  schnute <- fit[fit$model == "schnute", ]
  expect_identical(c(schnute$status, best_model(fit)$status), c("degenerate", "boundary"))
  expect_identical(c(schnute$weight, schnute$logLik), c(0, max(fit$logLik)))
  expect_match(schnute$note, "one fish of age 11 (row 1)", fixed = TRUE)
  expect_equal(sum(fit$weight), 1)
})

test_that("drum: Linf is infinite, with the reason, and no error is astronomical", {
  fit <- fit_growth(length ~ age, misleading("drum"))
  average <- quietly(model_average(fit))
  expect_identical(average$estimate, Inf)
  expect_match(average$note, "never level off")
  expect_identical(fit$Linf_se[fit$model == "schnute_richards"], Inf)
  far <- predict(fit[fit$model == "schnute_richards", ], data.frame(age = c(14, 20, 28, 200)))
  expect_true(!is.unsorted(far$estimate))
  expect_equal(far$estimate[4], fit$Linf[fit$model == "schnute_richards"])
})

test_that("darter and pinfish: tail-area limits", {
  limits <- function(data, models, level = 0.95) {
    quietly(model_average(fit_growth(length ~ age, data, models), "Linf", "tail_area", level))
  }
  expect_identical(limits(misleading("darter"), simple)$conf.high, Inf)
  expect_identical(limits(misleading("darter"), simple, 0.94)$conf.high, Inf)
  unsexed <- subset(misleading("pinfish"), sex == 0)
  expect_rounds_to(limits(unsexed, simple)$conf.low, 88.15, 2)
  expect_rounds_to(limits(unsexed, c(simple, "schnute"))$conf.low, 89.54, 2)
})

test_that("pinfish: no test between the sexes depends on their labels", {
  fish <- misleading("pinfish")
  test <- function(data) {
    compare_groups(fit_growth(length ~ age, data, "richards", by = "sex"), "common")
  }
  tests <- test(fish)
  expect_rounds_to(unlist(tests[16, c("logLik", "statistic")]), c(-3048.04, 35.07), 2)
  expect_equal(test(transform(fish, sex = c("c", "a", "b")[sex + 1]))$logLik, tests$logLik)
})

test_that("herring: Cushing's curve holds most of the weight, so Rmax is infinite", {
  stock <- misleading("herring")
  refit <- function(models, ...) fit_recruitment(recruits ~ ssb, stock, models, ...)
  fit <- refit(c("beverton_holt", "ricker", "cushing"))
  expect_warning(average <- model_average(fit), class = "fishcurves_warning_asymptote")
  expect_identical(average$estimate, Inf)
  expect_match(average$note, "85% of the support never level off")
  expect_equal(chance_below(fit, "Rmax", average$conf.low, refit), 0.025, tolerance = 1e-3)
})

test_that("repeated fish, cohorts and years are found, about as the bootstrap finds them", {
  data <- read_corpus("structured", "random.csv")
  withr::local_seed(1)
  for (name in c("walleye", "erie_cohorts", "ocean_perch_years")) {
    fit <- fit_vb(data[data$set == name, ])
    found <- subset(check_fit(fit), check == "dependence")
    expect_match(found$next_step, "random = Linf + K ~ 1 | group", fixed = TRUE)
    widening <- bootstrap_fit(fit, 199, cluster = "group")$std.error / tidy(fit)$std.error
    expect_each_near(said_widening(found), max(widening[1:3]), 0.25)
  }
})
