# A slow grower, with one giant at the end.
with_giant <- function(seed = 1) {
  rbind(simulated_fish(30, 2, 3:9, seed), data.frame(age = 10, length = 140, sex = "F"))
}

test_that("a curve that leaps to one fish keeps its likelihood, but has no weight", {
  for (seed in 1:4) {
    fit <- fit_growth(length ~ age, with_giant(seed))
    leaps <- fit$status == "degenerate"
    expect_true(leaps[fit$model == "schnute"] && !any(leaps[fit$model %in% names(true_curves)]))
    expect_match(fit$note[fit$model == "schnute"], "(row 31)", fixed = TRUE)
    expect_gt(max(fit$logLik[leaps]), max(fit$logLik[!leaps]))
    expect_true(all(fit$weight[leaps] == 0) && !is.unsorted(leaps))
    expect_equal(fit$weight[!leaps], rank_models(fit[!leaps, ])$weight)
    expect_true(all(is.finite(predict(fit[!leaps, ], data.frame(age = c(0, 20)))$estimate)))
  }
})

test_that("every verb that chooses or averages passes over a degenerate curve", {
  fish <- rbind(with_giant(), transform(simulated_fish(30, 2, 3:9, 5), sex = "M"))
  fish$sex[1:30] <- "F"
  fit <- fit_growth(length ~ age, fish, c("von_bertalanffy", "schnute"), by = "sex")
  expect_identical(best_model(fit)$model[1], "von_bertalanffy")
  expect_identical(rank_models(fit, "BIC")$weight[1:2], c(1, 0))
  expect_identical(quietly(compare_groups(fit))$model[1], "von_bertalanffy")
  expect_warning(
    suppressMessages(compare_groups(fit[fit$model == "schnute", ])),
    class = "fishcurves_warning_degenerate"
  )
  ages <- data.frame(age = 10, sex = "F")
  expect_equal(predict(fit, ages, average = TRUE)$estimate, predict(fit[1, ], ages)$estimate)
  expect_match(model_average(fit[2, ])$note, "None of the supported curves")
  expect_message(drawn <- plot(fit[2, ], average = TRUE), class = "fishcurves_message_weight")
  expect_match(drawn$labels$caption, "No curve has weight")
  expect_match(check_fit(fit[2, ])$finding, "No fish could grow like this", all = FALSE)
  withr::local_seed(1)
  chosen <- bootstrap_fit(fit[1:2, ], 49, "residual", parm = "Linf", select = TRUE)
  expect_equal(chosen$estimate[chosen$model == "selected"], fit$Linf[1])
})

test_that("a degenerate curve's posterior warns, and has no weight either", {
  skip_if_not_installed("loo")
  withr::local_seed(1)
  fit <- fit_growth(length ~ age, with_giant(), c("gompertz", "schnute"))
  post <- quietly(sample_posterior(fit, draws = 200))
  expect_output(print(post), "No fish could grow as the best fit of schnute does")
  ranks <- quietly(rank_posteriors(post))
  expect_identical(list(ranks$model, ranks$weight), list(c("gompertz", "schnute"), c(1, 0)))
})

test_that("the corvina's sharp bend, and ordinary samples, are not degenerate", {
  expect_false(any(fit_growth(length ~ age, corvina, by = "set")$status == "degenerate"))
  fish <- fit_growth(length ~ age, corvina[corvina$set == 4, ], n = "n", sd = "sd")
  expect_identical(c(fish$model[1], fish$status[1]), c("schnute_richards", "boundary"))
  sets <- lapply(1:20, function(seed) transform(simulated_fish(60, seed = seed), set = seed))
  expect_false("degenerate" %in% fit_growth(length ~ age, do.call(rbind, sets), by = "set")$status)
})

flat_stock <- function() {
  withr::local_seed(6)
  stock <- data.frame(year = 1991:2015, ssb = runif(25, 100, 300))
  cbind(stock, recruits = 5000 * stock$ssb^-0.3 * rlnorm(25, 0, 0.4))
}

test_that("curves that have become one flat line share one weight, and are named for it", {
  models <- c("beverton_holt", "ricker", "cushing", "hockey_stick")
  fit <- fit_recruitment(recruits ~ ssb, flat_stock(), models, year = "year")
  flat <- fit$model != "ricker"
  expect_match(fit$note[flat], "are the same flat line, so they count as one curve")
  once <- rank_models(fit[fit$model %in% models[1:2], ])
  expect_equal(fit$weight[flat], rep(once$weight[once$model == "beverton_holt"] / 3, 3))
  expect_no_match(once$note, "share one weight")
  drawn <- plot(fit)
  expect_match(levels(drawn$data$curve), "^(Flat line|Ricker) ")
  expect_match(drawn$labels$caption, "Flat line: Beverton-Holt, Cushing and Hockey stick")
  level <- exp(mean(log(flat_stock()$recruits)))
  expect_equal(quietly(model_average(fit[flat, ]))$estimate, level, tolerance = 1e-6)
  # The flat line with the fewest parameters sets the weight.
  wider <- fit_recruitment(recruits ~ ssb, flat_stock(), c(models, "constant"))
  pair <- rank_models(wider[wider$model %in% c("ricker", "constant"), ])
  expect_equal(wider$weight[wider$model == "ricker"], pair$weight[pair$model == "ricker"])
})

test_that("the anomalies of a flat line say why there are none", {
  fit <- fit_recruitment(recruits ~ ssb, flat_stock(), "beverton_holt", year = "year")
  expect_message(anomalies <- recruitment_anomalies(fit), class = "fishcurves_message_level")
  words <- unlist(lapply(ggplot2::ggplot_build(plot(anomalies))$data, `[[`, "label"))
  expect_match(words, "The curve is flat")
  expect_no_message(recruitment_anomalies(fit, "residual"))
})
