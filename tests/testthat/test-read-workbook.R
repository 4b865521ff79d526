test_that("a sheet of notes before the data is passed over", {
  notes <- rbind(c("Survey", "2019"), c("age", "whole years"), c("length", "cm"))
  path <- save_workbook(Notes = notes, Empty = matrix(""), "2019" = clean_fish())
  expect_reads(path, says = c("sheet \"2019\"", "\"Notes\""))
  for (sheet in list(3, "2019", 2019)) expect_reads(path, sheet = sheet)
  expect_error(read_fish(path, "empty"), class = "fishcurves_error_data")
  expect_error(read_fish(path, 4), "Notes", class = "fishcurves_error_argument")
})

test_that("data on other sheets are not passed over silently", {
  path <- save_workbook(north = clean_fish(), south = clean_fish()[1:8, ])
  expect_warning(fish <- read_quietly(path), "south", class = "fishcurves_warning_sheet")
  expect_equal(fish, clean_fish())
  expect_reads(path, clean_fish()[1:8, ], sheet = "south")
})

test_that("numbers stored as text are read beside those stored as numbers", {
  expect_reads(save_workbook(fish = as_cells(decimal = ",")))
  path <- save_workbook(fish = cbind(c("weight", "1.125", "2.5", "1,250")))
  expect_error(read_fish(path), class = "fishcurves_error_decimal")
  expect_equal(read_quietly(path, decimal = ".")$weight, c(1.125, 2.5, 1250))
})

test_that("dates, times and logical values keep their type in any time zone", {
  fish <- data.frame(
    day = as.Date("2020-03-07") + 0:2, mature = c(TRUE, NA, FALSE), length = c(1, 2, 4) / 3,
    haul = as.POSIXct("2020-03-08 02:30", tz = "UTC") + 0:2
  )
  path <- withr::with_timezone("UTC", save_workbook(fish = fish))
  withr::with_timezone("America/New_York", expect_reads(path, fish))
})

test_that("xls files agree with readxl told their layout", {
  path <- readxl::readxl_example("datasets.xls")
  expect_reads(path, as.data.frame(readxl::read_xls(path, "quakes")), sheet = "quakes")
  path <- readxl::readxl_example("deaths.xls")
  expected <- readxl::read_xls(path, range = "A5:F15")
  found <- read_quietly(path, 1)
  expect_equal(found[1:4], as.data.frame(expected[1:4]))
  expect_equal(found[[5]], as.Date(expected[[5]]))
})

new_workbook <- function(...) {
  testthat::skip_if_not_installed("openxlsx")
  openxlsx::buildWorkbook(list(fish = data.frame(...)), keepNA = TRUE)
}

save_book <- function(book) {
  path <- tempfile(fileext = ".xlsx")
  openxlsx::saveWorkbook(book, path)
  path
}

test_that("error cells are counted, and a row of nothing else is no fish", {
  path <- save_book(new_workbook(age = c(1, 2, 3, NA), length = c(20, NA, NaN, NA)))
  fish <- data.frame(age = 1:3, length = c(20, NA, NA))
  expect_reads(path, fish, c("#N/A", "(2 error cells)", "errors only (sheet row 5)"))
})

test_that("a merged name covers its own columns and no more", {
  cells <- rbind(c("ID", "Length", "", ""), c("", "Total", "Fork", "Girth"), c(1, 200, 190, 50))
  book <- openxlsx::loadWorkbook(save_workbook(fish = cells))
  openxlsx::mergeCells(book, 1, cols = 2:3, rows = 1)
  openxlsx::mergeCells(book, 1, cols = 1, rows = 1:2)
  expect_named(read_quietly(save_book(book)), c("ID", "Length Total", "Length Fork", "Girth"))
})

test_that("a time of day gains no date, whichever year the workbook counts from", {
  for (from_1904 in 0:1) {
    book <- new_workbook(time = c(0, 0.25, 0.75), age = 1:3)
    openxlsx::addStyle(book, 1, openxlsx::createStyle(numFmt = "hh:mm"), rows = 2:4, cols = 1)
    book$workbook$workbookPr <- paste0("<workbookPr date1904=\"", from_1904, "\"/>")
    expect_equal(read_quietly(save_book(book))$time, c("00:00:00", "06:00:00", "18:00:00"))
  }
})

test_that("a chart tab is passed over", {
  book <- new_workbook(age = 1:3)
  openxlsx::addWorksheet(book, "Chart1")
  book$workbook.xml.rels <- sub("worksheets/sheet2", "chartsheets/sheet2", book$workbook.xml.rels)
  path <- save_book(book)
  expect_reads(path, data.frame(age = 1:3))
  expect_error(read_fish(path, 2), "is a chart", class = "fishcurves_error_argument")
})
