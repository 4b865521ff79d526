months <- c(1, 4, 7, 10)
classes <- monthly_classes(months)
sheet <- simulated_lengths[c(1, months + 1)]
fish <- classes[rep(seq_len(nrow(classes)), classes$n), 1:2]
cells_of <- function(data, formula = NULL, n = NULL, width = NULL) {
  read_frequencies(formula, data, n, width, NULL)$cells
}
expected <- cells_of(classes, length ~ date, "n")

test_that("the four layouts give the same classes and counts", {
  expect_equal(expected$n, classes$n)
  expect_equal(expected$upper, classes$length + 1)
  expect_equal(cells_of(sheet), expected)
  expect_equal(cells_of(data.frame(sheet), length ~ .), expected)
  lfq <- structure(
    list(
      midLengths = sheet$length + 0.5, dates = unique(classes$date), catch = as.matrix(sheet[-1])
    ),
    class = "lfq"
  )
  expect_equal(cells_of(lfq), expected)
  upside_down <- list(midLengths = rev(lfq$midLengths), catch = apply(lfq$catch, 2, rev))
  expect_equal(cells_of(replace(lfq, names(upside_down), upside_down)), expected)
  fish$length <- fish$length + 0.37 + seq_len(nrow(fish)) %% 7 / 100
  singles <- cells_of(fish, length ~ date, width = 1)
  expect_equal(singles$n[singles$n > 0], expected$n[expected$n > 0])
  expect_lt(max(abs(singles$lower[singles$n > 0] - expected$lower[expected$n > 0])), 0.01)
  fit <- fit_length_frequency(lfq)
  expect_equal(fit$K, fit_classes()$K)
  expect_equal(update(fit, fixed = c(Linf = 40))$Linf, 40)
  expect_equal(update(fit_length_frequency(sheet), fixed = c(Linf = 40))$Linf, 40)
})

test_that("a sheet may have blanks, ranges of length, and dates written in several ways", {
  typed <- sheet
  typed[typed == 0] <- NA
  typed$length <- paste0(sheet$length, "-", sheet$length + 1)
  expect_equal(cells_of(typed), expected)
  march <- decimal_years(as.Date("2024-03-15"))
  headings <- c("2024-03-15", "X2024.03.15", "Mar 2024", "March.2024", "15-Mar-2024", "45366")
  for (heading in headings) expect_equal(heading_dates(heading), march, label = heading)
  expect_true(all(is.na(heading_dates(c("length", "total", "12")))))
  expect_message(totalled <- cells_of(cbind(sheet, total = 1)), "left out total")
  expect_equal(totalled, expected)
  expect_equal(suppressMessages(cells_of(cbind(row = seq_len(nrow(sheet)), sheet))), expected)
})

test_that("a year and month are the middle of that month, never a decimal year", {
  by_month <- stats::setNames(sheet, c("length", substr(names(sheet)[-1], 1, 7)))
  expect_equal(cells_of(data.frame(by_month)), expected)
  expect_equal(heading_dates(c("X2023.04", "X2023.54")), c(2023.04, 2023.54))
  expect_equal(heading_dates("juil 2024"), decimal_years(as.Date("2024-07-15")))
  typed <- transform(classes, date = format(date, "%Y-%m"))
  expect_equal(cells_of(typed, length ~ date, "n"), expected)
  for (dates in list(2023 + months / 100, 12 + months)) {
    classes$date <- rep(dates, each = nrow(sheet))
    expect_error(cells_of(classes, length ~ date, "n"), "Month m", class = "fishcurves_error_data")
  }
})

test_that("lengths on a coarse grid fall in the middle of classes of that width", {
  for (step in c(2, 2.54)) {
    coarse <- transform(fish, length = round(step * (floor(length / step) + 0.5), 1))
    found <- cells_of(coarse, length ~ date)
    expect_equal(found$upper - found$lower, rep(step, nrow(found)), tolerance = 0.01)
    middle <- weighted.mean(found$lower + step / 2, found$n)
    expect_equal(middle, mean(coarse$length), tolerance = 0.01)
  }
})

test_that("a column of counts that was not named is noticed", {
  expect_warning(cells_of(classes, length ~ date), "n = \"n\"", class = "fishcurves_warning_counts")
})

test_that("empty classes need not be typed, and an empty sample is left out aloud", {
  untyped <- cells_of(classes[classes$n > 0, ], length ~ date, "n")
  expect_equal(untyped[untyped$n > 0, ], expected[expected$n > 0, ], ignore_attr = TRUE)
  expect_message(
    found <- cells_of(cbind(sheet, `2030-01-15` = 0)), "1 sample with no fish.*2030-01-15"
  )
  expect_equal(found, expected)
})

test_that("uneven classes suit the mixture, and are refused by ELEFAN", {
  joined <- transform(classes, length = ifelse(length >= 30, 2 * (length %/% 2), length))
  joined <- aggregate(n ~ length + date, joined, sum)
  expect_message(fit <- fit_classes(joined), "uneven")
  expect_equal(fit$K, fit_classes()$K, tolerance = 0.03)
  expect_error(suppressMessages(fit_classes(joined, method = "elefan")), "one width")
})

test_that("a single sample gets an answer, or is told to add dates", {
  fit <- fit_classes(monthly_classes(3))
  expect_true(is.finite(fit$K))
  fish <- data.frame(length = c(11:25, 14:22), date = 2020.5)
  expect_identical(fit_length_frequency(length ~ date, fish)$status, "too_few")
  few <- fit_length_frequency(length ~ date, rbind(fish, fish))
  expect_identical(few$status, "undetermined")
  expect_match(few$note, "one sample cannot show a mode moving")
})

test_that("daily samples are pooled by month", {
  fish <- data.frame(date = as.Date("2021-01-05") + 0:79, length = 10 + 0:79 %% 17)
  expect_message(found <- cells_of(fish, length ~ date), "80 dates into 3 months")
  expect_equal(sum(found$n), 80)
  starts <- seq(as.Date("2021-01-01"), by = "month", length.out = 12)
  cruises <- data.frame(date = rep(starts, each = 4) + 0:3, length = 10 + 0:47 %% 17)
  found <- suppressMessages(cells_of(cruises, length ~ date))
  expect_equal(unique(found$date), decimal_years(starts) + 1.5 / 365, tolerance = 1e-7)
})

test_that("a group with no fish keeps its row, and a fault names its group", {
  lakes <- rbind(cbind(sheet, lake = "a"), cbind(sheet[1], 0 * sheet[-1], lake = "b"))
  fit <- fit_length_frequency(lakes, by = "lake")
  expect_equal(fit$n, c(sum(sheet[-1]), 0))
  unmeasured <- rbind(cbind(fish, lake = "a"), transform(fish[1:3, ], length = NA, lake = "b"))
  expect_message(fit <- fit_length_frequency(length ~ date, unmeasured, by = "lake"), "3 rows")
  expect_identical(fit$status[fit$lake == "b"], "too_few")
  expect_error(
    fit_length_frequency(lakes, width = 0.01, by = "lake"), "in a make", class = "fishcurves_error"
  )
  advice <- rlang::catch_cnd(fit_length_frequency(length ~ date + lake, unmeasured), "error")
  expect_no_match(conditionMessage(advice), "covariates")
})

test_that("misleading input is refused with its cause", {
  refused <- function(data, cause, ...) {
    expect_error(cells_of(data, ...), cause, class = "fishcurves_error")
  }
  refused(transform(classes, date = rep(months, each = nrow(sheet))), "Month m", length ~ date, "n")
  refused(transform(classes, n = 0), "no fish", length ~ date, "n")
  refused(transform(classes, n = -n), "n.* negative", length ~ date, "n")
  refused(transform(classes, n = 1e25 * n), "over a trillion", length ~ date, "n")
  refused(classes, "headed by each date")
  refused(fish, "multiple of 1", length ~ date, width = 1.5)
  refused(classes, "overlaps", length ~ date, "n", 2)
  slipped <- transform(fish, length = replace(length, 1, 190))
  expect_warning(cells_of(slipped, length ~ date), "190.*mistyped", class = "fishcurves_warning")
  refused(classes, "larger `width`", length ~ date, "n", 0.01)
  refused(list(midLengths = 1:3, dates = 2020, catch = diag(2)), "a row for each")
})
