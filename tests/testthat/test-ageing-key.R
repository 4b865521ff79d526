six_fish <- data.frame(length = c(11, 13, 18, 20, 24, 28), age = c(1, 1, 2, 2, 2, 3))

test_that("counts and proportions match table(), and cells match mean() and sd()", {
  set.seed(15)
  fish <- data.frame(age = rpois(300, 3))
  fish$length <- round(30 + 8 * fish$age + rnorm(300, 0, 5))
  key <- age_length_key(fish, width = 5)
  cells <- list(fish$age, 5 * (fish$length %/% 5))
  counts <- table(cells)
  expect_equal(key$n, counts[counts > 0])
  expect_equal(key$proportion, proportions(counts, 2)[counts > 0])
  expect_equal(key$length, tapply(fish$length, cells, mean)[counts > 0])
  expect_equal(key$sd[key$n > 1], tapply(fish$length, cells, sd)[counts > 1])
})

test_that("a length on a decimal limit falls in the class that starts there", {
  key <- age_length_key(data.frame(length = 1:40 / 10, age = 1), width = 0.1)
  expect_equal(key$lower, 1:40 / 10)
})

test_that("the key applied to a sample matches a case worked from the formulas", {
  ages <- age_length_key(six_fish, width = 10, sample = rep(c(15, 25), c(90, 30)))
  expect_equal(ages$number, c(60, 50, 10))
  expect_equal(ages$proportion, c(60, 50, 10) / 120)
  expect_equal(ages$length, c(12, (30 * 18 + 20 * 22) / 50, 28))
  expect_equal(
    ages$proportion_se[1],
    sqrt(0.75^2 * (2 / 9) / 2 + (0.75 * (2 / 3 - 0.5)^2 + 0.25 * 0.5^2) / 120)
  )
  tallied <- data.frame(length = c(15, 25), count = c(90, 30))
  expect_equal(age_length_key(six_fish, width = 10, sample = tallied, sample_n = "count"), ages)
  unaged <- data.frame(length = rep(c(15, 25), c(87, 27)), age = NA)
  expect_equal(
    age_length_key(rbind(six_fish, unaged), width = 10, output = "ages"), ages, ignore_attr = "fish"
  )
})

test_that("with every fish aged, means and deviations are the plain ones", {
  ages <- age_length_key(six_fish, width = 10, output = "ages")
  expect_equal(ages$length, as.vector(tapply(six_fish$length, six_fish$age, mean)))
  expect_equal(ages$sd, as.vector(tapply(six_fish$length, six_fish$age, sd)))
})

test_that("a length-stratified subsample gives unbiased means, with honest standard errors", {
  set.seed(16)
  runs <- replicate(200, {
    age <- sample(3, 1500, replace = TRUE, prob = c(0.6, 0.3, 0.1))
    length <- rnorm(1500, c(30, 40, 47)[age], 4)
    age[ave(length, length %/% 5, FUN = seq_along) > 15] <- NA
    ages <- age_length_key(data.frame(length, age), width = 5, output = "ages")
    c(unlist(ages[1, ]), plain = mean(length[age %in% 1]))
  })
  expect_gt(abs(mean(runs["plain", ]) - 30), 1)
  expect_lt(abs(mean(runs["length", ]) - 30), 0.1)
  expect_lt(abs(mean(runs["proportion", ]) - 0.6), 0.01)
  for (term in c("length", "proportion")) {
    expect_lt(abs(mean(runs[paste0(term, "_se"), ]) / sd(runs[term, ]) - 1), 0.15)
  }
})

test_that("fish that the key does not cover are counted, and groups use their own keys", {
  expect_warning(
    ages <- age_length_key(six_fish, width = 10, sample = c(15, 15, 15, 45)), "1 of 4 fish"
  )
  expect_equal(ages$number, c(2, 1))
  expect_error(age_length_key(six_fish, sample = 500), "units", class = "fishcurves_error_data")

  fish <- data.frame(sex = c("F", "M"), length = 15, age = c(1, 2))
  sample <- data.frame(sex = factor(c("M", "M", "F", "U"), c("U", "M", "F")), length = 15)
  expect_warning(
    ages <- age_length_key(fish, sample = sample, by = "sex"), class = "fishcurves_warning_coverage"
  )
  expect_identical(paste(ages$sex, ages$age, ages$number), c("F 1 1", "M 2 2"))
})

test_that("a printed key is read under its usual labels", {
  printed <- data.frame(length = c(10, 15, 25), X1 = c(4, 1, NA), X2 = c("", "3", "2"))
  expect_message(key <- age_length_key(printed), "width 5")
  expect_equal(key$length, c(12.5, 17.5, 17.5, 27.5))
  expect_equal(key$age, c(1, 1, 2, 2))
  expect_equal(key$n, c(4, 1, 3, 2))
  expect_equal(key$sd, rep(0, 4))
  read <- function(...) without_messages(age_length_key(...))
  expect_equal(read(printed, labels = "midpoint")$length, c(10, 15, 15, 25))
  expect_equal(read(read(printed, output = "table"), "lower"), key)
  expect_equal(read(transform(printed, length = c("10-14", "15 - 19", "25\u201329"))), key)
  expect_equal(read(printed, sample = c(10, 14.9, 29))$number, c(2, 1))

  for (bad in list(c("10", "15", "Total"), c(10, 15, 22), c("10-14", "15-19", "20-39"))) {
    printed$length <- bad
    expect_error(read(printed), "row 3", class = "fishcurves_error_data")
  }
})

test_that("rows with counts equal repeated rows, and huge ages and lengths cost nothing", {
  tallied <- transform(six_fish, times = c(2, 0, 1, 3, 1, 1))
  expect_equal(
    age_length_key(tallied, n = "times"), age_length_key(six_fish[rep(1:6, tallied$times), ])
  )
  key <- age_length_key(data.frame(length = c(1, 1e9), age = c(1, 1e9)), width = 1)
  expect_equal(key$lower, c(1, 1e9))
})

test_that("the plots draw the counts and the proportions", {
  expect_equal(drawn_layers(age_length_key(six_fish, width = 10))[[2]]$label, c(2, 1, 2, 1))
  expect_equal(drawn_layers(age_length_key(six_fish, output = "ages"))[[1]]$y, c(2, 3, 1) / 6)
})
