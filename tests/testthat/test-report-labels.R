coded <- transform(croaker[croaker$group != "all", ], sex = 1 + (group == "males"), tl = length)
coded_fit <- fit_growth(tl ~ age, coded, "von_bertalanffy", by = "sex", n = "n")
sex_labels <- c(`1` = "Females", `2` = "Males")

test_that("labels and units reach the tables and the methods", {
  page <- read_report(
    coded_fit,
    labels = c(tl = "Total length (mm)", sex_labels), units = c(age = "years")
  )
  data <- report_table(page, "Data")
  expect_equal(names(data), c("Sex", "Rows", "Fish", "Age (years)", "Total length (mm)"))
  expect_equal(data$Sex, c("Females", "Males"))
  expect_equal(report_table(page, "Estimates")$Term, c("Linf (mm)", "K (per year)", "t0 (years)"))
  expect_mentions(report_methods(page), "total length (mm) against age (years)")
  expect_false(any(grepl("\\btl\\b|sex [12]", report_lines(page))))
})

test_that("a label for a group never replaces a number in a conclusion", {
  compared <- compare_groups(coded_fit, at = c(1, 2))
  numbers <- function(text) regmatches(text, gregexpr("[0-9.]*[0-9]", text))[[1]]
  expected <- numbers(gsub("sex [12]", "", comparison_conclusion(compared)))

  page <- read_report(list(coded_fit, At = compared), labels = sex_labels)
  expect_equal(numbers(report_prose(page, "At")), expected)
  expect_mentions(report_prose(page, "At"), "between Females and Males")
  expect_equal(unique(report_table(page, "At", 2)$Groups), "Males minus Females")

  alone <- report_prose(read_report(list(At = compared), labels = sex_labels), "At")
  expect_mentions(alone, comparison_conclusion(compared), "1 stands for Females")
})

test_that("labels leave measurements and the field's own words alone", {
  own <- data.frame(sex = c("1", "2"), age = c(1, 2))
  expect_equal(
    report_table(read_report(list(Own = own), labels = sex_labels), "Own"),
    data.frame(Sex = c("Females", "Males"), Age = c("1", "2"))
  )
  options <- c(read_labels(c(F = "Fork length", weight = "Mass"), NULL), list(
    columns = c("F", "weight")
  ))
  expect_equal(
    spell_out("It grows with F (F = 5.2), and they share one weight.", options, NULL),
    "It grows with fork length (F = 5.2), and they share one weight."
  )
})

test_that("labels that are unused or ambiguous are not passed over in silence", {
  expect_warning(
    read_report(sailfish, labels = c(lenght = "Length")), "lenght",
    class = "fishcurves_warning_labels"
  )
  expect_error(
    read_report(coded_fit, labels = c(`1` = "Fish", `2` = "Fish")), "two groups",
    class = "fishcurves_error_argument"
  )
  twice <- fit_growth(tl ~ age, transform(coded, bay = sex), "gompertz", by = c("sex", "bay"))
  expect_error(
    read_report(twice, labels = sex_labels), "more than one",
    class = "fishcurves_error_argument"
  )
})
