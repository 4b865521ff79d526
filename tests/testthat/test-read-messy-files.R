# Each of the corpus's messy files, from read_fish() to its stated result, with only the arguments
# that a message or the help suggests.

messy <- function(file, ...) read_quietly(corpus_path("messy", file), ...)
key_of <- function(...) without_messages(age_length_key(...))
precision_of <- function(...) without_messages(ageing_precision(...))
one_curve <- function(data, ...) fit_growth(length ~ age, data, models = "von_bertalanffy", ...)

test_that("plain tables agree with read.csv()", {
  for (file in c("long-file-short-rows.csv.gz", "count-per-row.csv", "raised-numbers.csv")) {
    expected <- read_corpus(file.path("messy", file))
    numbers <- names(Filter(is.numeric, expected))
    expect_named(messy(file), names(expected))
    expect_equal(messy(file)[numbers], expected[numbers])
  }
  expect_equal(messy("chart-tab.xlsx"), data.frame(age = 1:6, length = 10.5 * 1:6))
  expect_named(messy("ages-as-header.csv"), c("Place", 1:5))
  expect_equal(messy("ages-as-header.csv")$`5`, c(178, NA, 229))
})

test_that("ages are told from confidence scores, and fish from their summaries", {
  readings <- messy("two-row-header.csv")
  ages <- paste(c("A_age", "B_age"), rep(c("Otolith", "Fin ray"), each = 2))
  expect_equal(precision_of(readings), ageing_precision(readings, ages))
  expect_equal(ageing_bias(readings, ages[1:2])$n_higher[1], 1)
  # The file's own summary rows give a CV of 4.71 and an agreement of 0.833.
  result <- precision_of(messy("unlabelled-summary-rows.csv"))
  expect_equal(round(c(result$n, result$cv, result$agreement), c(0, 2, 1)), c(6, 4.71, 83.3))
})

test_that("a key and the numbers at length beside it give the numbers at age", {
  for (file in c("header-taken-for-totals.csv", "key-beside-other-tables.xlsx")) {
    key <- messy(file)
    sample <- messy(file, table = 2)
    expect_warning(key_of(key, names(key)[1], sample = sample), "\"Num\"")
    ages <- key_of(key, names(key)[1], sample = sample, sample_n = "Num")
    expect_equal(round(ages$number, 1), c(26955.1, 11007.2, 477.8))
  }
  both <- messy("raised-numbers.csv")
  expect_warning(key_of(both, sample = both), "\"raised\"")
  ages <- key_of(both, sample = both, sample_n = "raised")
  expect_equal(round(ages$number, 1), c(26955.1, 11007.2, 477.8))
})

test_that("midpoints are noticed, down the side or across the top", {
  expect_message(
    ages <- age_length_key(messy("midpoint-labels.csv"), output = "ages"), "midpoints"
  )
  expect_equal(round(ages$length, 3), c(10.083, 11.531, 12.472))
  expect_error(key_of(messy("key-ages-in-rows.csv"), by = "zone"), "fill")
  key <- key_of(messy("key-ages-in-rows.csv", fill = c("survey", "zone")), by = "zone")
  expect_equal(key$lower[key$zone == "south" & key$age == 1], c(9.5, 10, 10.5))
  expect_equal(key$n[key$zone == "south" & key$age == 1], c(5, 45, 66))
})

test_that("fixed widths are asked for, and then part the numbers", {
  expect_warning(messy("fixed-width.txt"), class = "fishcurves_warning_widths")
  fish <- messy("fixed-width.txt", widths = c(-11, id = 8, -2, length = 3, first = 3, second = 3))
  expect_equal(fish$length, c(190, 158, 171, 201))
  expect_equal(fish$first, c(60, 55, 104, 66))
})

test_that("the reader and the fit name the same row", {
  expect_warning(fish <- messy("row-numbers.csv"), "row\\s3\\s\\(line\\s5")
  expect_error(one_curve(fish), "row\\s3", class = "fishcurves_error")
})

test_that("two units and codes for missing values are named, and can then be put right", {
  fish <- messy("mm-and-cm.csv")
  expect_warning(fit_length_weight(IndWgt ~ LngtClass, fish), "two\\sunits")
  fish$cm <- fish$LngtClass / ifelse(fish$LngtCode == ".", 10, 1)
  expect_equal(round(coef(fit_length_weight(IndWgt ~ cm, fish))[["b"]], 3), 3.053)

  fish <- messy("positive-sentinels.csv")
  expect_warning(fit_length_weight(weight ~ length, fish), "9999")
  expect_warning(one_curve(fish), "rows\\s6\\sand\\s12")
  expect_warning(age_length_key(fish), "rows\\s6\\sand\\s12")
  fish <- messy("positive-sentinels.csv", na = c(99, 9999))
  expect_equal(round(coef(without_messages(one_curve(fish)))[["Linf"]], 1), 632.7)
  weights <- without_messages(fit_length_weight(weight ~ length, fish))
  expect_equal(round(coef(weights)[["b"]], 3), 2.938)
})

test_that("a count in each row stands for that many fish", {
  fish <- messy("count-per-row.csv")
  expect_warning(one_curve(fish, n = "count"), "individuals")
  fit <- one_curve(fish, n = "count", observations = "individuals")
  expect_equal(round(c(nobs(fit), tidy(fit)$std.error[1]), 3), c(400, 3.762))
  expect_warning(age_length_key(fish), "\"count\"")
  expect_equal(sum(age_length_key(fish, n = "count")$n), 400)
})

test_that("readings come as a tally, a row per reading or year classes", {
  tally <- messy("readings-with-counts.csv")
  expect_error(ageing_precision(tally), "\"freq\"")
  result <- precision_of(tally, n = "freq")
  expect_equal(round(c(result$n, result$agreement, result$cv), 3), c(45, 86.667, 2.331))
  expect_equal(without_messages(ageing_bias(tally, n = "freq"))$statistic[1], (5 - 1)^2 / 6)

  long <- messy("readings-long.csv")
  expect_error(ageing_precision(long), "row per reading")
  result <- ageing_precision(long, id = "fish", reader = "reader", age = "age")
  expect_equal(round(c(result$agreement, result$cv), 3), c(60, 4.457))

  years <- messy("readings-as-year-class.csv")
  expect_warning(precision_of(years), class = "fishcurves_warning_years")
  expect_equal(round(precision_of(years$year_caught - years[3:4])$cv, 3), 4.280)
})

test_that("rings are back-calculated, with a warning where radius says little of length", {
  back <- function(...) without_messages(back_calculate(...))
  expect_warning(back(messy("weak-length-radius.csv")), "cannot\\sbe\\strusted")

  long <- messy("ring-zero.csv")
  expect_error(back(long), "ring_number")
  expect_error(back(long, ring_number = "ring"), "ring measurements")
  lengths <- back(long, rings = "r", ring_number = "ring", method = "dahl_lea")
  expect_equal(lengths$age, long$ring)
  expect_equal(lengths$length, long$length * long$r / long$radius)

  wide <- messy("ring-names-with-units.csv")
  lengths <- back(wide, "TL (mm)", "Radius (mm)", method = "dahl_lea")
  expect_equal(lengths$length, c(t(wide[3:4] * wide[[2]] / wide[[5]])))
})
