fish <- maturing_fish()
fit_stages <- function(stage, ...) {
  fish$stage <- stage
  fit_maturity(stage ~ length, fish, "logit", ...)
}

test_that("fish that were not staged are left out, and not taken as immature", {
  staged <- coef(fit_maturity(mature ~ length, fish[-(1:30), ], "logit"))
  words <- replace(ifelse(fish$mature, "mature", "immature"), 1:30, "Unknown")
  expect_equal(coef(quietly(fit_stages(words))), staged)
  expect_equal(coef(quietly(fit_stages(factor(words), mature = "mature"))), staged)
  codes <- replace(as.double(fish$mature), 1:30, -9)
  expect_equal(coef(quietly(fit_stages(codes, mature = 1))), staged)
  said <- paste(capture_messages(fit_stages(codes)), collapse = " ")
  expect_match(said, "\"-9\" as missing.*30 rows")
  expect_equal(nobs(quietly(fit_stages(ifelse(fish$mature, 1, -1)))), nrow(fish))
})

test_that("a misspelt mature stage is warned of, and a stage with no fish is not", {
  stage <- ifelse(fish$mature, c("ripe", "spent"), "immature")
  expect_warning(
    suppressMessages(fit_stages(stage, mature = c("ripe", "spnt"))), "Did you mean \"spent\"",
    class = "fishcurves_warning_mature"
  )
  expect_no_warning(suppressMessages(fit_stages(stage, mature = c("mature", "ripe", "spent"))))
  expect_no_warning(suppressMessages(fit_stages(ifelse(fish$mature, 3:4, 1:2), mature = 3:6)))
})

test_that("proportions and lengths on the left get their own remedies", {
  refuses <- function(stage, text) {
    expect_error(fit_stages(stage), text, class = "fishcurves_error_column")
  }
  refuses(fish$length / 70, "proportions")
  refuses(fish$length + 0.5, "on the left")
  refuses(fish$length, "48, 49, 50")
})
