fish <- simulated_fish(25, 5)
fit <- fit_growth(length ~ age, fish, names(true_curves))

test_that("weights and the Wald average follow Burnham and Anderson's formulae", {
  expect_equal(fit$AICc, -2 * fit$logLik + 8 + 40 / 20)
  expect_equal(fit$weight, exp(-fit$delta / 2) / sum(exp(-fit$delta / 2)))
  average <- model_average(fit, "Linf")
  mean <- sum(fit$weight * fit$Linf)
  expect_equal(average$estimate, mean)
  expect_equal(average$std.error, sum(fit$weight * sqrt(fit$Linf_se^2 + (fit$Linf - mean)^2)))
  expect_equal(model_average(fit, "t0")$weight_share, fit$weight[fit$model == "von_bertalanffy"])
})

test_that("a tail-area limit solves Fletcher and Turek's equation", {
  average <- model_average(fit, "Linf", "tail_area")
  below <- function(value) {
    there <- quietly(fit_growth(length ~ age, fish, names(true_curves), fixed = c(Linf = value)))
    deviance <- 2 * (fit$logLik - there$logLik[match(fit$model, there$model)])
    sum(fit$weight * pt(sign(value - fit$Linf) * sqrt(22 * expm1(deviance / 25)), 22))
  }
  expect_equal(
    c(below(average$conf.low), 1 - below(average$conf.high)), c(0.025, 0.025), tolerance = 1e-4
  )
  alone <- model_average(fit[1, ], "Linf", "tail_area")
  expect_equal(alone$conf.high, confint(fit[1, ], "Linf")$conf.high)
})

test_that("on poor samples the default average is sensible, and its limits solve the equation", {
  kinds <- character()
  for (seed in 1:12) {
    fish <- simulated_fish(10 + 2 * seed, 4, 1:(3 + seed %% 4), seed)
    models <- c(names(true_curves), "schnute")
    refit <- function(models, ...) fit_growth(length ~ age, fish, models, ...)
    fit <- refit(models)
    average <- quietly(model_average(fit))
    expect_true(0 < average$conf.low && average$conf.low <= average$estimate)
    expect_lte(average$estimate, average$conf.high)
    expect_true(average$estimate == Inf || average$weight_share > 0.5)
    limits <- c(average$conf.low, average$conf.high)
    expect_true(all(limits < 1000 * max(fish$length) | limits == Inf))
    if (average$interval == "tail_area") {
      chances <- vapply(pmin(limits, 5e4), function(at) chance_below(fit, "Linf", at, refit), 0)
      miss <- chances - c(0.025, 0.975)
      expect_lt(max(ifelse(is.finite(limits), abs(miss), miss)), 2e-4)
      expect_match(average$note, "not symmetric|cannot give")
    }
    kinds <- c(kinds, paste(average$interval, is.finite(average$conf.high)))
  }
  expect_true(all(c("tail_area TRUE", "tail_area FALSE") %in% kinds))
})

test_that("auto is Wald's interval when that is sound, and says which it used", {
  expect_identical(model_average(fit), model_average(fit, interval = "wald"))
  expect_identical(model_average(fit, interval = c("wald", "tail_area")), model_average(fit))
  expect_identical(c(model_average(fit)$interval, model_average(fit)$note), c("wald", ""))
  # Wald's interval would pass the user's bound.
  bound <- model_average(fit)$conf.high - 1
  bounded <- model_average(fit_growth(length ~ age, fish, fit$model, upper = c(Linf = bound)))
  expect_identical(bounded$interval, "tail_area")
  expect_lte(bounded$conf.high, bound)
  fixed <- model_average(fit_growth(length ~ age, fish, names(true_curves), fixed = c(Linf = 80)))
  expect_equal(c(fixed$conf.low, fixed$conf.high), c(80, 80))
})

test_that("curves with no asymptote make the average infinite once they hold half the weight", {
  fit <- fit_growth(length ~ age, corvina[corvina$set == 2, ], c("gompertz", "schnute"))
  expect_warning(average <- model_average(fit), "schnute", class = "fishcurves_warning_asymptote")
  expect_equal(average$estimate, fit$Linf[fit$model == "gompertz"])
  expect_gt(average$conf.high, confint(fit[1, ], "Linf")$conf.high)
  expect_output(print(average), "never level off; the estimate leaves")
  for (interval in c("auto", "wald", "tail_area")) {
    average <- quietly(model_average(rank_models(fit, "AIC"), "Linf", interval))
    expect_identical(c(average$estimate, average$conf.high), c(Inf, Inf))
    expect_true(average$conf.low > 800 && average$conf.low < 2000)
    expect_match(average$note, "never level off, so these data cannot give Linf")
  }
  alone <- quietly(model_average(fit[fit$model == "schnute", ], "Linf", "tail_area"))
  own <- confint(fit[fit$model == "schnute", ], "Linf")
  expect_equal(
    alone[c("estimate", "conf.low", "conf.high")], own[c("estimate", "conf.low", "conf.high")]
  )
})

test_that("Cushing's curve has an infinite Rmax, in averages and in the bootstrap's choice", {
  withr::local_seed(2)
  stock <- data.frame(ssb = exp(runif(40, 0, 5)))
  stock$recruits <- 20 * sqrt(stock$ssb) * rlnorm(40, 0, 0.35)
  refit <- function(models, ...) fit_recruitment(recruits ~ ssb, stock, models, ...)
  fit <- refit(c("beverton_holt", "ricker", "cushing"))
  expect_gt(fit$weight[fit$model == "cushing"], 0.5)
  expect_warning(average <- model_average(fit), class = "fishcurves_warning_asymptote")
  expect_identical(average$estimate, Inf)
  expect_identical(quietly(model_average(fit[fit$model == "cushing", ]))$conf.low, Inf)
  chosen <- bootstrap_fit(fit, 99, parm = "Rmax", select = TRUE)
  expect_identical(chosen$model, c(fit$model[-1], "selected"))
  expect_identical(unlist(chosen[3, c("estimate", "conf.high")], use.names = FALSE), c(Inf, Inf))
  expect_equal(chosen$selected[3], 1)
})

test_that("a weighted mean outside its interval gives way to the median", {
  fish <- simulated_fish(60, 3, 1:6, seed = 4)
  fit <- fit_growth(length ~ age, fish, c("von_bertalanffy", "logistic"))
  average <- model_average(fit, "Linf", "tail_area", level = 0.05)
  expect_match(average$note, "lies outside the interval, so the estimate is the median")
  refit <- function(model, ...) fit_growth(length ~ age, fish, model, ...)
  expect_equal(chance_below(fit, "Linf", average$estimate, refit), 0.5, tolerance = 1e-4)
  expect_message(
    band <- predict(fit, data.frame(age = 30), "confidence", 0.05, average = TRUE),
    class = "fishcurves_message_median"
  )
  expect_true(band$conf.low < band$estimate && band$estimate < band$conf.high)
})

test_that("a term that differs in meaning between curves is averaged with a warning", {
  expect_warning(model_average(fit, "K"), "K does not mean", class = "fishcurves_warning_meaning")
  expect_no_warning(model_average(fit[1, ], "K"))
  expect_no_warning(model_average(fit, c("Linf", "length_at_3", "sigma")))
  stock <- fit_recruitment(recruits ~ ssb, simulated_stock())
  expect_warning(model_average(stock, "alpha"), class = "fishcurves_warning_meaning")
})

test_that("ranking can be redone by another criterion, or among some rows", {
  expect_equal(rank_models(fit, "BIC")$delta, sort(fit$BIC - min(fit$BIC)))
  expect_equal(rank_models(fit, count_sigma = FALSE)$AIC, fit$AIC - 2)
  expect_equal(rank_models(fit[2:3, ])$weight, fit$weight[2:3] / sum(fit$weight[2:3]))
  expect_identical(best_model(fit[3:1, ])$model, fit$model[1])
  tiny <- fit_growth(length ~ age, sailfish[1:6, ], c("logistic", "schnute"))
  expect_identical(tiny$weight, c(1, NA))
  expect_match(tiny$note[2], "Too few observations for AICc")
})

test_that("a length below the ages sampled gets no symmetric interval that passes zero", {
  fit <- fit_growth(length ~ I(age + 0.6), simulated_fish(40, 3, 1:12), names(true_curves))
  expect_lt(model_average(fit, "L0", "wald")$conf.low, 0)
  average <- model_average(fit, "L0")
  expect_identical(average$interval, "tail_area")
  expect_identical(grepl("fall below zero", average$note), average$conf.low < 0)
})
