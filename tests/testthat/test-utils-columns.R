fish <- simulated_fish()
expected <- fit_vb(fish, by = "sex")$logLik

test_that("tibbles, grouped tibbles and data.tables give the same fit", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  expect_identical(
    fit_vb(dplyr::group_by(dplyr::as_tibble(fish), age), by = "sex")$logLik, expected
  )
  table <- data.table::as.data.table(fish)
  fit <- fit_vb(table, by = "sex")
  before <- confint(fit, "K")
  data.table::set(table, 1:60, "length", 1)
  expect_identical(confint(fit, "K"), before)
})

test_that("factors, text, odd names and expressions give the same fit", {
  same <- function(formula, data) {
    expect_equal(quietly(fit_growth(formula, data, "von_bertalanffy", by = "sex"))$logLik, expected)
  }
  same(length ~ age, transform(fish, age = factor(age, 12:1), length = sprintf(" %.12f", length)))
  same(`{total} %s (cm)` ~ `age class`, setNames(fish, c("age class", "{total} %s (cm)", "sex")))
  per_year <- 365
  same(I(mm / 10) ~ I(days / per_year), transform(fish, mm = 10 * length, days = factor(365 * age)))
  worded <- transform(fish, age = ifelse(age < 4, paste0("age-", age), paste0(age, "+")))
  same(length ~ age, worded)
  expect_message(fit_vb(worded), "read \"[^\"]+\" as [0-9]+", class = "fishcurves_message_ages")
  expect_error(
    fit_vb(transform(fish, age = replace(age, 3, "old"))), "row 3", class = "fishcurves_error"
  )
})

test_that("an expression is computed afresh on new data", {
  fit <- local({
    to_years <- function(days) days / 365
    fit_growth(length ~ to_years(days), transform(fish, days = 365 * age), "von_bertalanffy")
  })
  expect_equal(
    predict(fit, data.frame(days = 730))$estimate,
    predict(fit_vb(fish), data.frame(age = 2))$estimate
  )
})

test_that("likely slips get a warning", {
  warns <- function(code, kind) expect_warning(code, class = paste0("fishcurves_warning_", kind))
  warns(fit_vb(transform(fish, sex = replace(sex, 1:20, "f ")), by = "sex"), "groups")
  warns(fit_vb(transform(fish, age = 13 - age)), "falling")
  warns(fit_growth(age ~ length, fish, "gompertz"), "reversed")
  warns(fit_vb(fish, fixed = c(Linf = 8)), "asymptote")
  expect_message(
    fit_vb(transform(fish, sex = replace(sex, 2:3, c(" ", NA))), by = "sex"),
    "2 rows with a blank sex"
  )
})

test_that("a spreadsheet as people save it gives the fit of the clean numbers", {
  clean <- transform(fish, length = round(length, 1))
  path <- withr::local_tempfile(fileext = ".csv")
  rows <- paste(clean$age, sub(".", ",", clean$length, fixed = TRUE), sep = ";")
  writeLines(c("Survey of 2020;", "", "Edad;Talla (cm)", rows, "3;ND", "TOTAL;121"), path)
  read <- quietly(fit_growth(`Talla (cm)` ~ Edad, read_fish(path), "von_bertalanffy"))
  expect_equal(read$logLik, fit_vb(clean)$logLik)
})
