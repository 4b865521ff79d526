fish <- simulated_fish()

test_that("one curve prints the estimates and standard errors of nls(), a line per group", {
  lines <- printed(fit_vb(fish, by = "sex"))
  expect_false(any(grepl("weight|1\\.000", lines)))
  for (sex in c("F", "M")) {
    line <- grep(paste0("^ ", sex, " "), lines, value = TRUE)
    shown <- scan(text = gsub("[FM()]", "", line), quiet = TRUE)
    peer <- coef(summary(nls_vb(fish[fish$sex == sex, ])))
    expect_each_near(shown[c(2, 4, 6)], peer[, "Estimate"], 1e-3)
    expect_each_near(shown[c(3, 5, 7)], peer[, "Std. Error"], 0.05)
  }
})

test_that("each kind of fit of one curve reads well", {
  fish$weight <- 1e-5 * fish$length^3 * exp(sin(fish$age + fish$length) / 10)
  expect_snapshot({
    fit_vb(fish, by = "sex", fixed = c(t0 = 0))
    fit_growth(length ~ age, fish, "schnute")
    best_model(fit_growth(length ~ age, fish))
    fit_length_weight(weight ~ length, fish, by = "sex")
    fit_recruitment(recruits ~ ssb, simulated_stock(), "ricker")
    summary(fit_vb(fish))
  })
})

test_that("35 groups get a line each, and every note once", {
  lakes <- fish_in_lakes()
  expect_snapshot(fit_vb(lakes, by = "lake"))
  fit <- fit_growth(length ~ age, lakes, c("von_bertalanffy", "logistic"), by = "lake")
  expect_snapshot(fit)
  expect_length(grep("^lake = ", printed(fit, rows = Inf)), 35)
  expect_length(grep("^lake = ", printed(fit, rows = 4)), 2)
  expect_match(printed(summary(fit)), "and 60 more fits", all = FALSE)
  expect_error(print(fit, rows = "all"), class = "fishcurves_error_argument")
})

test_that("each row's line is its own, in any order", {
  fit <- fit_vb(fish, by = "sex")
  lines <- function(x) grep("^ [FM] ", printed(x), value = TRUE)
  expect_identical(lines(fit[2:1, ]), rev(lines(fit)))
})

test_that("35 real data sets fit the console", {
  growth <- read_corpus("growth.csv")
  fit <- quietly(fit_vb(growth[growth$set %in% unique(growth$set)[1:35], ], by = "set"))
  for (result in list(fit, summary(fit), check_fit(fit), quietly(model_average(fit)))) {
    lines <- printed(result)
    expect_lte(max(nchar(lines)), 80)
    expect_lt(length(lines), 110)
  }
})
