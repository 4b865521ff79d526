fish <- simulated_fish()
larger <- transform(fish, length = length * ifelse(sex == "F", 1.15, 1))

test_that("a comparison prints its conclusion and readable numbers", {
  fit <- fit_vb(larger, by = "sex")
  expect_snapshot(compare_groups(fit, "common"))
  expect_snapshot(compare_groups(fit, "common", at = c(2, 8)))
})

test_that("the conclusion follows the tests", {
  expect_match(
    comparison_conclusion(compare_groups(fit_vb(fish, by = "sex"), "common")),
    "^Growth does not clearly differ between F and M"
  )
  turned <- transform(larger, sex = ifelse(sex == "F", "M", "F"))
  expect_match(
    comparison_conclusion(compare_groups(fit_vb(turned, by = "sex"), "common", at = 8)),
    "^Length at age 8 is greater in M than in F"
  )
  hake <- compare_groups(fit_vb(read_corpus("hake-kimura.csv"), by = "sex"))
  expect_match(comparison_conclusion(hake), "\\(Linf\\) differs .* 61.2 in F and 56.0 in M")
})

test_that("it is still a data frame, and joined rows lose a conclusion that is not theirs", {
  tests <- compare_groups(fit_vb(larger, by = "sex"), "common")
  expect_named(tests, comparison_columns)
  expect_identical(class(tests[c("shared", "p.value")]), "data.frame")
  expect_output(print(tests[8, ]), "Growth differs")
  joined <- rbind(tests, compare_groups(fit_vb(fish, by = "sex"), "common"))
  expect_null(comparison_conclusion(joined))
  expect_output(print(joined), "logLik")
})

test_that("a test and an interval that disagree are said to", {
  fit <- fit_vb(read_corpus("hake-kimura.csv"), by = "sex")
  found <- lapply(seq(6.5, 7.5, 0.1), function(age) compare_groups(fit, at = age))
  apart <- vapply(found, function(x) (x$p.value[2] < 0.05) != (tidy(x)$conf.high < 0), NA)
  expect_true(any(apart))
  expect_identical(grepl("unsettled", vapply(found, comparison_conclusion, "")), apart)
})

test_that("a parameter at a limiting shape is tested, but its value is not quoted", {
  pinfish <- read_corpus("misleading", "pinfish.csv")
  tests <- quietly(compare_groups(fit_growth(length ~ age, pinfish, "schnute", by = "sex")))
  expect_match(comparison_conclusion(tests), "b differs \\(p = [0-9.]+\\)\\.")
})

test_that("many groups show their largest differences", {
  lakes <- fish_in_lakes()
  tests <- compare_groups(fit_vb(lakes[lakes$lake <= "Lake 04", ], by = "lake"), at = c(2, 8))
  expect_snapshot(print(tests, rows = 4))
})
