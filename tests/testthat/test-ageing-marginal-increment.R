three_margins <- data.frame(
  month = c(1, 1, 6), radius = c(3.25, 5, 2), r1 = c(2, 1, 1.5), r2 = c(3, 3, NA), r3 = c(NA, 5, NA)
)

test_that("ratios match cases worked from the formula, and need the last two rings", {
  expect_message(result <- marginal_increment(three_margins, output = "fish"), "row 3")
  expect_equal(result$ratio, c(0.25, 0, NA))
  three_margins$r2[2] <- NA
  result <- without_messages(marginal_increment(three_margins, output = "fish"))
  expect_equal(result$ratio, c(0.25, NA, NA))
})

test_that("monthly means match t.test(), and the test matches aov() in each group", {
  set.seed(14)
  spines <- transform(simulate_spines(160), sex = c("F", "M"))
  run <- function(...) without_messages(marginal_increment(spines, ...))
  fish <- run(output = "fish")
  march <- t.test(fish$ratio[fish$month == 3], conf.level = 0.9)
  months <- run(level = 0.9)
  expect_equal(
    unlist(months[3, c("estimate", "std.error", "conf.low", "conf.high")], use.names = FALSE),
    unname(c(march$estimate, march$stderr, march$conf.int))
  )
  tests <- run(by = "sex", output = "test")
  for (row in 1:2) {
    expected <- anova(aov(ratio ~ factor(month), fish[fish$sex == tests$sex[row], ]))
    expect_equal(tests$statistic[row], expected$`F value`[1])
    expect_equal(log(tests$p.value[row]), log(expected$`Pr(>F)`[1]))
    expect_equal(c(tests$df[row], tests$df.residual[row]), expected$Df)
  }
  long <- without_messages(
    marginal_increment(lengthen_spines(spines), rings = "distance", ring_number = "number")
  )
  expect_equal(long$estimate, months$estimate)
})

test_that("months come as numbers, names or dates", {
  dates <- c("2008-10-31", "2007-02-01")
  forms <- list(
    c("10", "2"), factor(c("Oct", "february")), dates, as.Date(dates),
    as.POSIXct(paste(dates, c("23:30", "00:30")), tz = "America/Mexico_City")
  )
  spines <- three_margins[1:2, ]
  for (form in forms) {
    spines$month <- form
    expect_identical(marginal_increment(spines, output = "fish")$month, c(10L, 2L))
  }
  spines$month <- c(1, 13)
  expect_error(marginal_increment(spines), "row 2", class = "fishcurves_error_data")
})

test_that("there is no statistic for one month, or without variation", {
  expect_identical(marginal_increment(three_margins[1:2, ], output = "test")$p.value, NA_real_)
  scale <- c(1, 3, 7, 11, 13, 17) / 10
  same <- data.frame(month = 1:2, radius = 2.3 * scale, r1 = scale, r2 = 2 * scale)
  expect_identical(marginal_increment(same, output = "test")$p.value, NA_real_)
})

test_that("the plot draws the means and does not join across a month without fish", {
  months <- marginal_increment(data.frame(month = c(1, 2, 5), radius = 3:5, r1 = 1, r2 = 3))
  layers <- drawn_layers(months)
  expect_equal(layers[[1]]$x, 1:2)
  expect_equal(layers[[3]]$y, c(0, 0.5, 1))
})
