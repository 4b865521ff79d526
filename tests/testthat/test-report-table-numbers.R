cell <- function(...) format_estimate(..., plain = TRUE)

test_that("an estimate and its limits share the decimal place that the width sets", {
  expect_identical(cell(61.2345, 58.91, 64.04), "61.2 (58.9 to 64.0)")
  expect_identical(cell(0.29625, 0.2351, 0.3612), "0.30 (0.24 to 0.36)")
  expect_identical(cell(3.01234, 3.0081, 3.0166), "3.0123 (3.0081 to 3.0166)")
  expect_identical(cell(704.24, 551.3, 930.5), "704 (551 to 930)")
  expect_identical(cell(845123, 612345, 1203456), "845,000 (612,000 to 1,203,000)")
  expect_identical(cell(-0.512, -0.934, -0.148), "-0.51 (-0.93 to -0.15)")
  expect_identical(cell(-0.001, -0.3, 0.3), "0.00 (-0.30 to 0.30)")
  expect_identical(cell(0.35, 0.004, 0.9), "0.350 (0.004 to 0.900)")
  expect_identical(cell(c(1.234, 20), c(1, 10), c(1.5, 30))[2], "20 (10 to 30)")
  expect_identical(cell(double()), character())
})

test_that("open, lopsided and missing limits keep the estimate's digits", {
  expect_identical(cell(704.24, 551.3, Inf), "704 (551 to Inf)")
  expect_identical(cell(0.312, 0.25, 900), "0.31 (0.25 to 900.00)")
  expect_identical(cell(0.312, 0.25, 4.81e22), "0.31 (0.25 to Inf)")
  expect_identical(cell(Inf, 33.556, Inf), "Inf (33.6 to Inf)")
  expect_identical(cell(4.81e22, 1234, Inf), "above 1234")
  expect_identical(cell(NA, -Inf, -6.114), "below -6.11")
  expect_identical(cell(c(4.81e22, 3), c(-Inf, 0), Inf), rep("not determined", 2))
  expect_identical(cell(12.345, 11.1, NA), "12.3 (11.1 to ?)")
  expect_identical(cell(c(0.70001, 1234.5678, 0, NA)), c("0.700", "1235", "0", "-"))
})

test_that("tiny and huge values are written out, or share a power of ten", {
  expect_identical(cell(1.234e-5, 1.1e-5, 1.38e-5), "0.0000123 (0.0000110 to 0.0000138)")
  expect_identical(cell(3.54e-7, 1.5e-7, 8.5e-7), "3.5 (1.5 to 8.5) x 10^-7")
  expect_identical(cell(1.234e-9, 0.91e-9, 1.38e-9), "1.23 (0.91 to 1.38) x 10^-9")
  expect_identical(cell(4.81e22, 3e22, 7e22), "4.81 (3.00 to 7.00) x 10^22")
  expect_identical(
    format_estimate(1.234e-12, 1.1e-12, Inf, plain = FALSE),
    "1.23 (1.10 to \u221e) \u00d7 10\u207b\u00b9\u00b2"
  )
})

test_that("at any scale, what is written is within a twentieth of the interval's width", {
  withr::local_seed(1)
  estimate <- rnorm(300) * 10^runif(300, -14, 14)
  margins <- abs(estimate) * 10^runif(300, -4, 1) * matrix(runif(600, 0.2, 1), 300)
  truth <- cbind(estimate, estimate - margins[, 1], estimate + margins[, 2])
  text <- gsub(",", "", cell(truth[, 1], truth[, 2], truth[, 3]))
  parts <- strsplit(text, " \\(| to |\\)( x 10\\^)?")
  read <- t(vapply(parts, function(own) as.double(own[1:3]) * 10^as.double(c(own, 0)[4]), 1:3 / 2))
  expect_lt(max(abs(read - truth) / rowSums(margins)), 0.051)
  decimals <- lapply(parts, function(own) unique(nchar(sub("^[^.]*", "", own[1:3]))))
  expect_true(all(lengths(decimals) == 1))
})

test_that("given values, shares and p-values are not rounded into something else", {
  expect_identical(format_given(c(0, 3, 0.125, -0.6, 1e5)), c("0", "3", "0.125", "-0.6", "100,000"))
  expect_identical(format_share(c(1e-9, 0.456, 0.9999)), c("<0.01", "0.46", ">0.99"))
  expect_identical(
    format_p(c(0, 0.0132, 0.0499, 0.42), sentence = TRUE),
    c("p < 0.001", "p = 0.013", "p = 0.049", "p = 0.42")
  )
})
