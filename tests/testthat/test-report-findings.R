test_that("a finding is given once, with each group's own numbers and its advice once", {
  owners <- data.frame(group = c("F", "F", "M"), curve = c("Gompertz", "Logistic", "Gompertz"))
  notes <- paste0("Outliers: ", c("row 4", "rows 4 and 5", "rows 70 and 81"), ". Check them.")
  notes[3] <- paste(notes[3], "The curve is odd. Check them.")
  expect_equal(as.vector(merge_findings(noted_findings(owners, notes), owners)), c(
    "F: Outliers: row 4. Likewise for M: rows 70 and 81. Check them.", "M: The curve is odd."
  ))
})

test_that("advice on what to type is left out, and the finding kept", {
  options <- list(code = code_pattern())
  said <- c(
    "Linf is open. Report lengths, or give Linf a prior in sample_posterior().",
    "Years correlate. Refit with ar1 = TRUE.", "It is 4.81e+22 in von_bertalanffy.",
    "Check them. error = \"student\" discounts such rows.",
    "Try another. To see where it misses: plot(fit)."
  )
  expect_equal(plain_language(said, options), c(
    "Linf is open. Report lengths.", "Years correlate.",
    "It is 4.81 \u00d7 10\u00b2\u00b2 in von Bertalanffy.", "Check them.", "Try another."
  ))
})

test_that("a column of numbers shares its decimals and its commas, and years have none", {
  expect_equal(report_numbers(c(1823, 14463, NA)), c("1,823", "14,463", "\u2013"))
  expect_equal(report_numbers(c(1991, 2020)), c("1991", "2020"))
  expect_equal(report_numbers(c(1.234, 22.5, 3, 0.00012)), c("1.23", "22.50", "3.00", "0.00012"))
})
