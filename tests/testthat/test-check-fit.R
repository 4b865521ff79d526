checks <- function(fish, ...) check_fit(fit_vb(fish, ...))$check

test_that("sound data seldom give a finding", {
  # The tests' levels add up to 7%, so 8 alarms in 40 would be a one in 200 chance.
  found <- lapply(1:40, function(seed) check_fit(fit_vb(simulated_fish(seed = seed))))
  quiet <- vapply(found, nrow, 0L) == 0
  expect_lt(sum(!quiet), 8)
  expect_output(print(found[quiet][[1]]), "nothing to report")
})

test_that("each planted fault is found", {
  withr::local_seed(1)
  expect_true(
    all(c("asymptote_open", "no_old_fish") %in% checks(simulated_fish(40, 3, seq(0, 1, 0.1))))
  )
  expect_true("asymptote_far" %in% checks(simulated_fish(300, 0.2, seq(0, 2, 0.2))))
  expect_true("no_young_fish" %in% checks(simulated_fish(ages = 4:14)))
  fish <- simulated_fish(400, 0)
  widening <- transform(fish, length = length * rlnorm(400, 0, 0.1))
  expect_true("variance" %in% checks(widening))
  expect_false("variance" %in% checks(widening, error = "lognormal"))
  expect_true(
    "lack_of_fit" %in% checks(transform(fish, length = length + 4 * (age == 6) + rnorm(400)))
  )
  fish <- simulated_fish()
  fish$length[c(9, 70)] <- fish$length[c(9, 70)] + 25
  found <- check_fit(fit_vb(fish))
  expect_identical(found$rows[found$check == "outliers"], "9, 70")
  series <- fit_recruitment(recruits ~ ssb, simulated_stock(rho = 0.8), "ricker", year = "year")
  expect_true("autocorrelation" %in% check_fit(series)$check)
})

test_that("the lack-of-fit test is anova() against the age means", {
  fish <- transform(simulated_fish(300), length = length + 4 * (age == 6))
  means <- lm(length ~ factor(age), fish)
  statistic <- (deviance(nls_vb(fish)) - deviance(means)) / 9 / sigma(means)^2
  expect_match(
    check_fit(fit_vb(fish))$finding, sprintf("F = %.1f on 9 and 288", statistic), all = FALSE
  )
})
