results <- every_result()

test_that("every kind of result is reported, in words and numbers that need no R", {
  readers <- c(reading_1 = "Reader 1", reading_2 = "Reader 2")
  shown <- results[names(results) != "models"]
  names(shown) <- paste("Part", seq_along(shown))
  page <- expect_no_warning(read_report(shown, labels = readers))
  expect_equal(report_text(page, "//h2"), c(names(shown), "Methods", "References"))
  expect_no_code(page)
  expect_false(any(grepl("left out[.]|is empty", report_lines(page))))

  methods <- report_methods(page)
  cited <- regmatches(methods, gregexpr("[A-Z][a-z]+( and \\w+)? [0-9]{4}", methods))[[1]]
  expect_gt(length(unique(cited)), 8)
  expect_length(report_text(page, "//p[@class = 'reference']"), length(unique(cited)))
})

test_that("no ageing or stock result falls back on a plain table", {
  for (name in names(results)[-seq_len(match("models", names(results)))]) {
    expect_false(identical(report_kind(results[[name]])$part, data_frame_part), label = name)
  }
})

test_that("the sailfish readings' agreement is that counted by hand", {
  read <- stats::na.omit(sailfish_spines[c("reading_1", "reading_2")])
  page <- read_report(list(A = results$`ageing_precision overall`, B = results$`ageing_bias table`))
  expect_equal(
    report_table(page, "A")$`Agreement (%)`, sprintf("%.1f", 100 * mean(read[[1]] == read[[2]]))
  )
  counts <- report_table(page, "B")
  expect_equal(as.integer(counts$`4`[counts$Age == "3"]), sum(read[[1]] == 3 & read[[2]] == 4))
})

test_that("a raised catch weighs what was landed", {
  page <- read_report(list(Catch = results$raised), units = c(biomass = "t"))
  expect_equal(report_table(page, "Catch")$`Weight of the catch (t)`, c("120", "150", "90"))
  expect_mentions(report_methods(page), "borrowed")
})

test_that("the hake's cohort analysis has the F of the FAO manual", {
  hake <- read_corpus("hake-cohort.csv")
  page <- read_report(list(Hake = length_cohort_analysis(hake, 130, 0.1, 0.28, a = 1e-5, b = 3)))
  expect_lt(max(abs(as.double(report_table(page, "Hake")$F) - hake$expected_F)), 0.0056)
  expect_mentions(report_methods(page), "Linf of 130, K of 0.1", "Jones 1981")
})

test_that("a table of parameters keeps its caption, and gains units", {
  page <- read_report(list(Terms = results$parameter_table), units = c(length = "mm"))
  expect_equal(report_table(page, "Terms")$`Linf (mm)`, results$parameter_table$Linf)
  expect_mentions(report_lines(page), "95% profile-likelihood")
})
