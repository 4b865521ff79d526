few_fish <- data.frame(
  year = c(2001, 2001, 2001, 2005, 2005), length = c(12, 14, 31, 20, 25),
  weight = c(20, 30, 350, 80, 170)
)
few_landings <- data.frame(year = 2001:2005, catch = c(4, 8, 2, 1, 5))

raise_few <- function(samples = few_fish, catches = few_landings, weight = "weight", ...) {
  suppressMessages(raise_catch(samples, catches, 10, weight, "g", "t", ...))
}

test_that("a sample is raised by catch weight over sample weight", {
  found <- raise_few()
  expect_equal(found$lower[found$year == 2001], c(10, 20, 30))
  expect_equal(found$catch[found$year == 2001], c(2, 0, 1) * 4e6 / 400)
  expect_equal(found$catch[found$year == 2005], c(0, 2) * 5e6 / 250)
  expect_equal(found$mean_weight[c(1, 3)], c(25, 350) / 1e6)
  expect_equal(found$mean_weight[2], 25^3 * mean(c(50 / (12^3 + 14^3), 350 / 31^3)) / 1e6)
})

test_that("units are required, converted and sanity-checked", {
  expect_error(raise_catch(few_fish, few_landings, 10, "weight"), "weight_unit")
  run <- function(...) suppressMessages(raise_catch(few_fish, few_landings, 10, "weight", ...))
  expect_equal(run("g", "kg")$catch * 1000, raise_few()$catch)
  expect_equal(run("lb", "t")$catch * 453.59237, raise_few()$catch)
  expect_warning(run("g", "g"), "weighs less", class = "fishcurves_warning_units")
})

test_that("years borrow as named, or from the nearest and earlier", {
  sources <- function(found) found$sample_year[!duplicated(found$year)]
  expect_equal(sources(raise_few()), c(2001, 2001, 2001, 2005, 2005))
  expect_equal(sources(raise_few(borrow = c("2002" = 2005))), c(2001, 2005, 2001, 2005, 2005))
  expect_error(raise_few(borrow = c("2002" = 2003)), "catch of 2002", class = "fishcurves_error")
  expect_error(raise_few(borrow = c("1990" = 2001)), "1990", class = "fishcurves_error")
  said <- capture_messages(raise_catch(few_fish, few_landings, 10, "weight", "g", "t"))
  expect_match(said, "3 years without a sample", all = FALSE)
})

test_that("groups borrow within themselves, and other columns are carried", {
  fish <- cbind(few_fish, `a {fleet}` = c("b", "b", "b", "a", "a"))
  landings <- tibble::tibble(
    `a {fleet}` = factor(c("b", "a")), year = c("2005", "2001"), catch = 1, M = c(0.2, 0.3)
  )
  found <- raise_few(fish, landings, by = "a {fleet}")
  expect_equal(found$sample_year, c(2005, 2005, 2001, 2001, 2001))
  expect_equal(found$M, c(0.3, 0.3, 0.2, 0.2, 0.2))
  expect_error(raise_few(fish[1:3, ], landings, by = "a {fleet}"), "a 2001")
})

test_that("a fit gives each year's mean weights, as lm() does", {
  set.seed(1)
  fish <- data.frame(year = rep(c(2005, 2001), each = 50), length = runif(100, 10, 50))
  fish$weight <- ifelse(fish$year == 2001, 0.01, 0.02) * fish$length^3 * rlnorm(100, 0, 0.3)
  fit <- fit_length_weight(weight ~ length, fish, by = "year")
  line <- lm(log(weight) ~ log(length), fish, year == 2005)
  found <- raise_few(fish[c("year", "length")], weight = fit)
  mean_weight <- mean(exp(fitted(line) + sigma(line)^2 / 2))
  expect_equal(sum(found$catch[found$year == 2005]), 5e6 / mean_weight, tolerance = 1e-6)
  expect_error(raise_few(fish, weight = subset(fit, year == 2001)), "no curve")
})

test_that("the raised catch weighs what was landed, and counts equal repeated rows", {
  set.seed(1)
  for (i in 1:15) {
    fish <- data.frame(year = sample(2000:2006, 30, TRUE), length = rlnorm(30, 3, 0.5))
    fish$count <- rpois(30, 2)
    run <- function(...) raise_few(..., weight = c(b = 3.1, a = 0.01), plus_group = 40)
    found <- run(fish, n = "count")
    expect_equal(as.vector(rowsum(found$catch * found$mean_weight, found$year)), few_landings$catch)
    expect_equal(found, run(fish[rep(1:30, fish$count), ]))
    expect_equal(is.infinite(found$upper), found$lower == 40)
  }
})

test_that("the chain recovers a steady stock's spawners in tonnes", {
  catch <- steady_catch(0.5)
  sample <- data.frame(year = 1, length = catch$lower + 0.25, n = catch$catch / 1000)
  sample$length[nrow(sample)] <- (0.8 * 48 + 0.25 * 60) / 1.05
  landings <- data.frame(year = 1, catch = sum(catch$catch * 0.01 * sample$length^3) / 1e6)
  raised <- suppressMessages(
    raise_catch(sample, landings, 1, c(a = 0.01, b = 3), "g", "t", n = "n", plus_group = 48)
  )
  cohorts <- length_cohort_analysis(raised, 60, 0.25, 0.3, terminal_fz = 0.625, by = "year")
  tonnes <- function(length) 0.01 * length^3 * ((60 - length) / 50)^3.2 / (0.25 * (60 - length))
  truth <- integrate(tonnes, 31, 60)$value
  expect_equal(stock_series(cohorts, 31, 15)$ssb, truth, tolerance = 0.005)
})

test_that("blanks are reported, and repeats, unweighed fish and huge tables refused", {
  fish <- few_fish
  fish$length[2] <- NA
  said <- capture_messages(raise_catch(fish, few_landings, 10, "weight", "g", "t"))
  expect_match(said, "Left out 1 row with a blank length", all = FALSE)
  fish$weight[3] <- NA
  expect_error(raise_few(fish), "weight in row 3", class = "fishcurves_error")
  expect_error(raise_few(catches = few_landings[c(1, 1), ]), "repeated")
  expect_error(raise_few(plus_group = 25), "multiple")
  expect_error(
    suppressMessages(raise_catch(few_fish, few_landings, 1e-7, "weight", "g", "t")),
    class = "fishcurves_error_limit"
  )
})

test_that("awkward input gives a result or a classed error", {
  arguments <- list(
    samples = few_fish, catches = few_landings, width = 10, weight = "weight", weight_unit = "g",
    catch_unit = "t"
  )
  expect_equal(unclean_calls(raise_catch, arguments, c("samples", "catches")), character())
})
