test_that("the three tests match a case worked from their formulas", {
  times <- c(5, 1, 2, 4, 3, 9)
  result <- ageing_bias(
    data.frame(a = rep(c(1, 2, 2, 3, 1, 2), times), b = rep(c(2, 1, 3, 2, 3, 2), times))
  )
  expect_identical(result$test, c("mcnemar", "evans_hoenig", "bowker"))
  expect_equal(result$statistic, c(25 / 15, 4 / 12 + 9 / 3, 16 / 6 + 4 / 6 + 9 / 3))
  expect_equal(result$df, 1:3)
  expect_equal(result$p.value, pchisq(result$statistic, 1:3, lower.tail = FALSE))
  expect_equal(c(result$n[1], result$n_higher[1], result$n_lower[1]), c(24, 10, 5))
})

test_that("McNemar's and Bowker's tests match mcnemar.test()", {
  set.seed(2)
  for (run in 1:10) {
    a <- sample(4, 200, replace = TRUE)
    b <- sample(4, 200, replace = TRUE, prob = 4:7)
    result <- ageing_bias(data.frame(a, b))
    pooled <- mcnemar.test(matrix(c(0, sum(a > b), sum(a < b), 0), 2), correct = FALSE)
    full <- mcnemar.test(table(a, b))
    expect_equal(result$statistic[-2], unname(c(pooled$statistic, full$statistic)))
    expect_equal(result$p.value[-2], c(pooled$p.value, full$p.value))
  }
})

test_that("means at each reference age match t.test()", {
  readings <- data.frame(a = c(2, 2, 2, 2, 5), b = c(1, 2, 3, 4, 5))
  result <- ageing_bias(readings, output = "ages", level = 0.9)
  expect_equal(result$estimate, c(2.5, 5))
  expect_equal(
    c(result$conf.low[1], result$conf.high[1]), as.vector(t.test(1:4, conf.level = 0.9)$conf.int)
  )
  expect_identical(result$conf.low[2], NA_real_)
})

test_that("perfect agreement and an enormous age both give an answer", {
  same <- ageing_bias(data.frame(a = 1:3, b = 1:3))
  expect_equal(c(same$statistic, same$df, same$p.value), rep(c(0, 0, 1), each = 3))
  expect_equal(ageing_bias(data.frame(a = c(1, 1e9), b = c(1e9, 1)))$df, c(1, 1, 1))
})

test_that("each reading is compared with the first, in each group, on the fish that have both", {
  readings <- data.frame(
    sex = c("F", "F", "M", "M"), a = c(1, 2, 3, 4), b = c(2, 3, 3, NA), c = c(1, 2, 2, 3)
  )
  expect_message(result <- ageing_bias(readings, by = "sex"), "row 4")
  result <- result[result$test == "mcnemar", ]
  expect_identical(paste(result$sex, result$reading), c("F b", "F c", "M b", "M c"))
  expect_equal(result$n, c(2, 2, 1, 2))
  expect_equal(result$n_higher - result$n_lower, c(2, 0, 0, -2))
})

test_that("the plot draws the means of the rows that are kept", {
  result <- ageing_bias(data.frame(a = c(1, 1, 2), b = c(1, 2, 2), c = c(1, 1, 3)))
  expect_equal(drawn_layers(result)[[3]]$y, c(1.5, 2, 1, 3))
  expect_equal(drawn_layers(result[result$reading == "c", ])[[3]]$y, c(1, 3))
})

test_that("the agreement table is table() of the two readings, made square", {
  set.seed(31)
  readings <- data.frame(sex = c("F", "M"), a = rpois(80, 3), b = rpois(80, 5))
  result <- ageing_bias(readings, c("a", "b"), by = "sex", output = "table")
  ages <- sort(unique(c(readings$a, readings$b)))
  males <- readings[readings$sex == "M", ]
  expect_equal(result$age, rep(ages, 2))
  expect_equal(
    as.matrix(result[result$sex == "M", paste0("age_", ages)]),
    unclass(table(factor(males$a, ages), factor(males$b, ages))), ignore_attr = TRUE
  )
})

test_that("the plot gives the fish at each age, and no interval from two", {
  readings <- data.frame(a = c(1, 1, 2, 2, 2, 3), b = c(1, 2, 1, 2, 3, 3))
  layers <- drawn_layers(ageing_bias(readings, c("a", "b")))
  expect_identical(is.na(layers[[2]]$ymin), c(TRUE, FALSE, TRUE))
  expect_equal(layers[[4]]$label, c(2, 3, 1))
})
