test_that("a step is checked and reported without R's own warnings", {
  step <- fit_maturity(length > 27 ~ length, data.frame(length = seq(10, 46, 4)), "logit")
  expect_no_warning(found <- check_fit(step))
  expect_output(print(found), "do not overlap")
  expect_no_warning(suppressMessages(write_report(step, withr::local_tempfile(fileext = ".html"))))
})
