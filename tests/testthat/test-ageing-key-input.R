printed <- data.frame(length = 10:13, age_1 = c(5, 3, 1, 0), age_2 = c(0, 2, 4, 6))

test_that("counts of aged fish are not ignored in silence, even where rows repeat", {
  fish <- data.frame(length = c(20, 21, 22, 22), age = c(1, 1, 2, 2), CANoAtLngt = c(3, 1, 2, 4))
  expect_warning(age_length_key(fish), "CANoAtLngt", class = "fishcurves_warning_counts")
  expect_equal(sum(expect_no_warning(age_length_key(fish, n = "CANoAtLngt"))$n), 10)
  fish$CANoAtLngt <- 1
  expect_no_warning(age_length_key(fish))
  expect_no_warning(age_length_key(data.frame(no = c(1:4, 7, 9), length = 11:16, age = 1:2)))
})

test_that("a length frequency is not taken for one fish per class in silence", {
  apply_to <- function(...) without_messages(age_length_key(printed, sample = data.frame(...)))
  expect_warning(
    apply_to(length = 10:13, trawl = c(40, 90, 70, 10)), "trawl",
    class = "fishcurves_warning_counts"
  )
  expect_no_warning(apply_to(length = c(12.2, 10.4, 13.1, 11), girth = c(8, 6, 9, 7)))
  expect_no_warning(apply_to(length = 10:13, age = c(1, 1, NA, 2)))
})

test_that("a key in percentages is noticed", {
  printed[-1] <- round(100 * printed[-1] / rowSums(printed[-1]))
  expect_warning(without_messages(age_length_key(printed)), "percentages")
})

test_that("ranges may have a unit or decimal commas", {
  lower <- function(labels) {
    unique(without_messages(age_length_key(replace(printed, "length", list(labels))))$lower)
  }
  expect_equal(lower(paste0(10:13 * 10, "-", 10:13 * 10 + 9, " mm")), 10:13 * 10)
  expect_equal(lower(c("9,0-9,4", "9,5-9,9", "10,0-10,4", "10,5-10,9")), c(9, 9.5, 10, 10.5))
  expect_error(lower(c("9 cm", "100 mm", "11 cm", "12 cm")), class = "fishcurves_error")
})

test_that("a key whose headings are not recognised points to `counts`", {
  expected <- without_messages(age_length_key(printed))
  names(printed)[-1] <- c("Males 1", "Males 2")
  expect_error(age_length_key(printed), "`counts`", class = "fishcurves_error_column")
  expect_equal(without_messages(age_length_key(printed, counts = names(printed)[-1])), expected)
})
