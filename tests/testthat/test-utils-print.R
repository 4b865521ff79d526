test_that("a note that several rows share, alone or with others, is given once", {
  notes <- c("", "Too flat. Add fish.", "Odd. Too flat. Add fish.", "Too flat. Add fish. Odd.", NA)
  found <- footnotes(c(notes, "Not Too flat. Add fish."))
  expect_identical(found$text, c("Too flat. Add fish.", "Odd.", "Not Too flat. Add fish."))
  expect_identical(found$marks, c("", "[1]", "[1,2]", "[1,2]", "", "[3]"))
})

test_that("past ten notes the rest are counted", {
  notes <- paste0("Note ", 1:12, ".")
  expect_output(print_notes(notes, 40), "Note 10.\n... and 2 more notes")
  expect_output(print_notes(notes, Inf), "Note 12.")
})

test_that("a wide table names the columns that it drops, or carries on below", {
  withr::local_options(width = 30)
  columns <- list(lake = c("Erie", "Huron"), a = 1:2, b = 3:4, c = 5:6, d = 7:8)
  names(columns)[-1] <- strrep(names(columns)[-1], 10)
  expect_snapshot(print_columns(columns[1:4], "lake", spare = "bbbbbbbbbb"))
  expect_snapshot(print_columns(columns, "lake", spare = "bbbbbbbbbb"))
})

test_that("a p-value stays on one line", {
  withr::local_options(width = 20)
  expect_identical(capture.output(say("It is not so (p = 0.27)"))[2], "  (p = 0.27)")
})
