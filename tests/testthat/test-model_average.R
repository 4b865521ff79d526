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

test_that("a model with no asymptote is left out of the average, with a warning", {
  fit <- fit_growth(length ~ age, corvina[corvina$set == 2, ], c("gompertz", "schnute"))
  expect_warning(average <- model_average(rank_models(fit, "AIC")), "schnute")
  expect_equal(average$estimate, fit$Linf[fit$model == "gompertz"])
  expect_lt(average$weight_share, 0.5)
  # Its profile still counts in a tail-area interval.
  expect_gt(
    quietly(model_average(fit, "Linf", "tail_area"))$conf.high, confint(fit[1, ], "Linf")$conf.high
  )
  alone <- quietly(model_average(fit[fit$model == "schnute", ], "Linf", "tail_area"))
  own <- confint(fit[fit$model == "schnute", ], "Linf")
  expect_equal(
    alone[c("estimate", "conf.low", "conf.high")], own[c("estimate", "conf.low", "conf.high")]
  )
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
