test_that("a case worked from Chang's and Beamish and Fournier's formulas", {
  result <- ageing_precision(data.frame(a = c(2, 3, 0, 4), b = c(2, 4, 0, 6), c = c(2, 5, 0, 5)))
  expect_identical(result$n, 4L)
  expect_equal(result$agreement, 50)
  expect_equal(result$within_one, 50)
  expect_equal(result$cv, 100 * (1 / 4 + 1 / 5) / 4)
  expect_equal(result$ape, 100 * (2 / 3 / 4 + 2 / 3 / 5) / 4)
})

test_that("random readings with gaps match sd() and median() fish by fish", {
  set.seed(1)
  for (readers in 2:5) {
    ages <- matrix(rpois(60 * readers, 3) + 1, 60)
    ages[sample(length(ages), 25)] <- NA
    fish <- Filter(function(x) length(x) > 1, apply(ages, 1, na.omit, simplify = FALSE))
    age <- floor(vapply(fish, median, 0) + 0.5)
    mean_by_age <- function(f) 100 * as.vector(tapply(vapply(fish, f, 0), age, mean))
    result <- without_messages(ageing_precision(ages, output = "ages"))
    expect_equal(result$age, sort(unique(age)))
    expect_equal(result$n, as.vector(table(age)))
    expect_equal(result$cv, mean_by_age(function(x) sd(x) / mean(x)))
    expect_equal(result$ape, mean_by_age(function(x) mean(abs(x / mean(x) - 1))))
    expect_equal(result$agreement, mean_by_age(function(x) all(x == x[1])))
  }
})

test_that("a missing reading is never an agreement, and the n used is reported", {
  readings <- data.frame(a = c(3, 3, NA, 4), b = c(3, NA, NA, 5), c = c(NA, NA, NA, 5))
  expect_message(result <- ageing_precision(readings), "2 rows.*rows 2 and 3")
  expect_equal(c(result$n, result$n_partial, result$agreement), c(2, 1, 50))
  expect_error(ageing_precision(readings[2:3, ]), class = "fishcurves_error_data")
})

test_that("groups are summarised apart, and factors give their labels", {
  readings <- data.frame(sex = c("M", "F", "M"), a = factor(c(10, 9, 9)), b = c("10", "9", "10"))
  result <- ageing_precision(readings, by = "sex")
  expect_identical(result$sex, c("F", "M"))
  expect_equal(result$agreement, c(100, 50))
})

test_that("a column that is not a reading does not pass unnoticed", {
  readings <- data.frame(a = c(2, 3), b = c(2, 4))
  expect_error(ageing_precision(cbind(readings, id = 1:2)), "id", class = "fishcurves_error_column")
  expect_warning(
    ageing_precision(cbind(readings, tag = 101:102)), "tag", class = "fishcurves_warning_readings"
  )
  expect_error(ageing_precision(readings["a"]), class = "fishcurves_error_column")
  expect_error(ageing_precision(readings, c("a", "a")), class = "fishcurves_error_argument")
})

test_that("the plot shows agreement, CV and APE at each age", {
  result <- ageing_precision(data.frame(a = c(2, 3, 5), b = c(2, 4, 5)), output = "ages")
  points <- drawn_layers(result)[[1]]
  expect_equal(points$x, rep(result$age, 3))
  expect_equal(points$y, c(result$agreement, result$cv, result$ape))
  expect_error(plot(result["age"]), class = "fishcurves_error_argument")
})

test_that("the standard deviation and the median-based CV and APE match sd() and median()", {
  set.seed(30)
  ages <- matrix(rpois(150, 4) + 1, 50)
  result <- without_messages(ageing_precision(ages))
  over_fish <- function(f) mean(apply(ages, 1, f))
  expect_equal(result$sd, over_fish(sd))
  expect_equal(result$cv_median, over_fish(function(x) 100 * sd(x) / median(x)))
  expect_equal(result$ape_median, over_fish(function(x) 100 * mean(abs(x - mean(x))) / median(x)))

  young <- data.frame(a = c(0, 0, 2), b = c(0, 0, 2), c = c(1, 0, 3))
  expect_message(result <- ageing_precision(young, names(young)), "leave out 1 fish")
  expect_equal(result$cv_median, 100 * sd(c(2, 2, 3)) / 2 / 2)
})
