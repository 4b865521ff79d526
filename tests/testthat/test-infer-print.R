lakes <- fish_in_lakes()

test_that("a bootstrap prints in full for a few fits, and a line each for many", {
  withr::local_seed(1)
  boot <- quietly(bootstrap_fit(fit_vb(lakes, by = "lake"), 39))
  expect_snapshot(boot[boot$lake == "Lake 01", ])
  expect_snapshot(boot[boot$lake <= "Lake 11", ])
  expect_length(grep("^ Lake", printed(boot)), 35)
  expect_length(grep("^Lake", printed(boot, fits = Inf)), 35)
  boot$width <- boot$conf.high - boot$conf.low
  expect_output(print(boot[1, ]), "width")
})

test_that("an average marks its notes", {
  fit <- fit_growth(length ~ age, lakes, c("von_bertalanffy", "logistic"), by = "lake")
  average <- quietly(model_average(fit))
  expect_snapshot(average[c(1, 5, 10, 35), ])
  expect_length(grep("^ Lake", printed(average)), 35)
  expect_output(print(average, rows = 5), "30 more rows")
})
