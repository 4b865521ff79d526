fish <- simulated_fish()

test_that("bands are exact where the model is linear: a power curve on logarithms", {
  withr::local_seed(1)
  fish$weight <- 0.01 * fish$length^3.1 * rlnorm(120, 0, 0.15)
  fit <- fit_length_weight(weight ~ length, fish)
  peer <- lm(log(weight) ~ log(length), fish)
  new <- data.frame(length = c(20, 50, 110))
  for (interval in c("confidence", "prediction")) {
    own <- predict(fit, new, interval, level = 0.9)[c("estimate", "conf.low", "conf.high")]
    expect_each_near(unlist(own), exp(predict(peer, new, interval = interval, level = 0.9)), 1e-6)
  }
  corrected <- predict(fit, new, bias_correct = TRUE)$estimate
  expect_each_near(corrected, exp(predict(peer, new) + sigma(peer)^2 / 2), 1e-8)
})

test_that("predictions line up with new data, whatever its order and groups", {
  fit <- fit_growth(length ~ age, fish, names(true_curves), by = "sex")
  new <- data.frame(sex = c("M", "F", "M", "F"), age = c(5, 2, NA, 2))
  best <- predict(best_model(fit), new)
  expect_identical(best[c("sex", "age")], new)
  females <- fit[fit$sex == "F", ][1, ]
  expect_equal(best$estimate[2], true_curves[[females$model]](2, coef(females)))
  expect_identical(is.na(best$estimate), is.na(new$age))
  expect_identical(predict(fit, data.frame(age = 3:1))$age, rep(3:1, 6))
  expect_identical(predict(best_model(fit))$age, fish$age)
  expect_message(predict(females, new), "2 rows with a group that is not in this fit")
  expect_error(predict(fit, data.frame(years = 1)), "age", class = "fishcurves_error")
})

test_that("the averaged curve is the weighted mean, and its band lies among the models' own", {
  fit <- fit_growth(length ~ age, simulated_fish(25, 5), names(true_curves))
  for (interval in c("confidence", "prediction")) {
    each <- predict(fit, data.frame(age = 12), interval)
    average <- predict(fit, data.frame(age = 12), interval, average = TRUE)
    expect_equal(average$estimate, sum(fit$weight * each$estimate))
    expect_true(average$conf.high > min(each$conf.high) && average$conf.high < max(each$conf.high))
    expect_true(average$conf.low > min(each$conf.low) && average$conf.low < max(each$conf.low))
  }
})

test_that("simulate() draws around the curve, repeatably", {
  fit <- fit_vb(fish)
  draws <- as.matrix(simulate(fit, 400, seed = 1))
  expect_lt(max(abs(rowMeans(draws) - fitted(fit))), 4.5 * sigma(fit) / 20)
  expect_equal(sd(draws - fitted(fit)), sigma(fit), tolerance = 0.015)
  expect_identical(simulate(fit, 2, seed = 1), simulate(fit, 2, seed = 1))
})
