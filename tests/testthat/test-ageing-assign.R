test_that("each class keeps the key's proportions to within a fish, and read ages stay", {
  set.seed(36)
  for (run in 1:10) {
    true <- rpois(600, 3)
    fish <- data.frame(length = round(30 + 8 * true + rnorm(600, 0, 5)), age = true)
    fish$age[ave(true, fish$length %/% 5, FUN = seq_along) > 7] <- NA
    result <- assign_ages(without_messages(age_length_key(fish, width = 5)), fish)
    aged <- !is.na(fish$age)
    expect_identical(result$age_assigned, !aged)
    expect_equal(result$age[aged], true[aged])
    counts <- table(fish$length %/% 5, result$age, aged)
    expected <- rowSums(counts[, , "FALSE"]) * proportions(counts[, , "TRUE"], 1)
    expect_true(all(abs(counts[, , "FALSE"] - expected) < 1))
  }
})

test_that("any one fish gets each age with the key's probability, and a seed repeats it", {
  key <- age_length_key(data.frame(length = 12, age = rep(1:3, c(11, 6, 3))), width = 5)
  fish <- data.frame(length = c(10, 11, 14))
  set.seed(37)
  first <- replicate(600, assign_ages(key, fish)$age[1])
  expect_gt(chisq.test(table(first), p = c(0.55, 0.3, 0.15))$p.value, 0.01)
  set.seed(37)
  expect_equal(replicate(20, assign_ages(key, fish)$age[1]), first[1:20])
})

test_that("groups use their own keys, and fish that no key covers are named", {
  aged <- data.frame(sex = c("F", "M", "M"), length = c(0.35, 0.35, 0.55), age = 1:3)
  key <- age_length_key(aged, width = 0.1, by = "sex")
  fish <- data.frame(sex = factor(c("M", "F", "M", "U", "M")), tl = c(0.3, 0.3, 0.4, 0.3, 0.1))
  expect_warning(
    result <- assign_ages(subset(key, n > 0), fish, "tl", "years"), "rows 3, 4 and 5",
    class = "fishcurves_warning_coverage"
  )
  expect_equal(result$years, c(2, 1, NA, NA, NA))

  wider <- age_length_key(data.frame(length = 0.5, age = 9), width = 1)
  result <- assign_ages(wider, result, "tl", "years")
  expect_equal(result$years, c(2, 1, 9, 9, 9))
  expect_true(all(result$age_assigned))
})

test_that("what is not a key, a blank length and a tally of lengths are all reported", {
  fish <- data.frame(length = c(11, 12, NA), age = c(1, NA, NA))
  key <- without_messages(age_length_key(fish, width = 5))
  expect_error(assign_ages(fish, key), class = "fishcurves_error_argument")
  expect_message(assign_ages(key, fish), "row 3")
  expect_warning(
    assign_ages(key, data.frame(length = 11:13, n = c(9, 4, 6))),
    class = "fishcurves_warning_counts"
  )
})
