fit_dated <- function(fish, ...) fit_tagging(length_2 ~ length_1, fish, tag_dates, "francis", ...)

test_that("time may be years, a time difference, or dates of any kind", {
  fish <- simulated_tags[1:60, ]
  expected <- fit_dated(fish)$logLik
  as_kind <- function(convert) replace(fish, tag_dates, lapply(fish[tag_dates], convert))
  kinds <- list(
    format, factor, function(date) format(date, "%d/%m/%Y"),
    function(date) as.POSIXct(format(date), tz = "Pacific/Auckland"),
    function(date) 1970 + as.double(date) / 365.25
  )
  for (convert in kinds) expect_equal(fit_dated(as_kind(convert))$logLik, expected)
  fish$years <- fish$recaptured - fish$released
  expect_equal(fit_tags(fish, method = "francis")$logLik, expected)
})

test_that("no time and shrinkage are data, and a missing time is counted", {
  fish <- tagged_fish(60)
  fish[1:3, c("length_2", "years")] <- list(fish$length_1[1:3] + c(-1, 0, 1), 0)
  expect_identical(expect_silent(fit_tags(fish))$n, 60L)
  fish$years[c(5, 9)] <- NA
  expect_message(fit <- fit_tags(fish), "rows 5 and 9", class = "fishcurves_message_dropped")
  expect_identical(fit$n, 58L)
})

test_that("impossible times are refused, with their rows", {
  refused <- function(code, text) expect_error(code, text, class = "fishcurves_error_data")
  fish <- simulated_tags[1:40, ]
  fish$recaptured[7] <- fish$released[7] - 30
  refused(fit_dated(fish), "before released in row 7")
  refused(fit_tagging(length_2 ~ length_1, fish[-7, ], rev(tag_dates)), "swapped")
  fish <- tagged_fish(40)
  refused(fit_tags(transform(fish, years = round(365 * years))), "look like days")
  refused(fit_tags(transform(fish, years = replace(years, 3, 412))), "row 3")
  refused(fit_tags(transform(fish, years = replace(years, 4, -1))), "negative in row 4")
  refused(fit_dated(transform(simulated_tags, released = "03/04/15")), "not a date")
  expect_error(fit_tags(method = "francis", seasonal = TRUE), "dates of release")
  expect_error(fit_tags(outliers = TRUE), "Francis' method only")
})

test_that("swapped lengths and mixed units are found, with their rows", {
  fish <- tagged_fish(80)
  found <- function(changed, ...) {
    expect_warning(fit <- fit_tags(changed, "fabens", ...), class = "fishcurves_warning")
    checks <- check_fit(fit)
    checks[checks$check %in% c("swapped", "two_units"), ]
  }
  times <- function(columns, rows, by) {
    fish[rows, columns] <- fish[rows, columns] * by
    fish
  }
  expect_identical(found(replace(fish, 1:2, fish[2:1]))$check, "swapped")
  expect_identical(found(times(1:2, c(3, 8, 20), 10))$rows, "3, 8, 20")
  expect_identical(found(times(2, c(3, 8), 10))$rows, "3, 8")
  expect_identical(found(times(1, 11, 10))$rows, "11")
  for (by in c(0.1, 1 / 2.54, 2.54, 10)) {
    expect_identical(found(times(2, 1:80, by))$check, "two_units")
  }
  row <- which.max(fish$length_2 / fish$length_1)
  fish[row, 1:2] <- fish[row, 2:1]
  expect_identical(found(fish)$rows, as.character(row))
  aged <- transform(simulated_otoliths, length = 10 * length)
  expect_match(found(tagged_fish(80), ages = aged)$finding, "aged fish")
})

test_that("sound samples raise no alarm", {
  for (seed in 1:30) expect_silent(fit_tags(tagged_fish(20 + 4 * seed, seed = seed), "fabens"))
})

test_that("sigma's floor follows the unit of recording", {
  unit_of <- function(fish) attr(fit_tags(fish, "fabens"), "engine")$data$tagging$unit
  fish <- tagged_fish(sigma = 0.01, nu = 0.3)
  to <- function(step) replace(fish, 1:2, round(fish[1:2] / step) * step)
  expect_equal(vapply(list(fish, to(0.5), to(1), to(0.635)), unit_of, 0), c(0.1, 0.5, 1, 0.25))
  fits <- fit_tags(fish, c("individual", "francis"), unit = 6)
  expect_equal(fits$sigma, 6 / sqrt(c(12, 6)))
  expect_match(fits$note, "sigma is at its floor")
})

test_that("a group with no usable tag, or outliers among equal increments, is told why", {
  tags <- data.frame(first = c(20:39, NA), years = 1:21 / 10, site = rep(c("a", "b"), c(20, 1)))
  tags$second <- tags$first + 5
  ages <- data.frame(age = 1:4, length = c(20, 36, 47, 56), site = rep(c("a", "b"), each = 4))
  known <- c(Linf = 80, K = 0.3, t0 = 0, sigma_aged = 4)
  fit <- quietly(
    fit_tagging(second ~ first, tags, "years", "fabens", ages = ages, by = "site", fixed = known)
  )
  expect_identical(fit$status[fit$site == "b"], "too_few")
  same <- quietly(fit_tagging(second ~ first, tags, "years", "francis", outliers = TRUE))
  expect_match(same$note, "same increment")
})
