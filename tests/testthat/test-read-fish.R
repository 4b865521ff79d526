test_that("a clean file gives a plain data frame and one line about it", {
  expect_reads_cells(as_cells(), says = "Read 12 rows and 5 columns")
  path <- save_lines(as_lines())
  expect_message(read_fish(path), "points\\)[.]$", class = "fishcurves_message_read")
})

test_that("the example file is read without its title and totals", {
  fish <- read_quietly(system.file("extdata", "simulated-fish.csv", package = "fishcurves"))
  expect_named(fish, c("id", "sex", "age", "length"))
  expect_equal(fish$id, 1:200)
  expect_equal(sum(is.na(fish$age)), 3)
  expect_type(fish$length, "double")
})

test_that("real files agree with read.table() told their format", {
  path <- corpus_path("sheets", "decimal-commas.csv")
  expect_reads(path, utils::read.csv2(path), "semicolons, decimal commas")

  path <- corpus_path("sheets", "blue-whiting.csv")
  expected <- utils::read.csv(path, sep = ";", na.strings = c("", "NA"))
  expected$date <- as.Date(expected$date, "%d/%m/%Y")
  expect_warning(fish <- read_quietly(path), "02/mar", class = "fishcurves_warning_text")
  expect_equal(fish, expected)
})

test_that("the content decides the format, not the extension", {
  expect_reads(save_lines(as_lines(sep = "\t"), extension = ".xls"))
  workbook <- save_workbook(fish = clean_fish())
  expect_reads(save_bytes(readBin(workbook, "raw", 1e6), ".csv"))
  path <- tempfile(fileext = ".csv.gz")
  connection <- gzfile(path, "wb")
  writeLines(as_lines(), connection, useBytes = TRUE)
  close(connection)
  expect_reads(path)
})

test_that("what is not a table is refused with its cause", {
  refuses <- function(path, cause) expect_error(read_fish(path), cause, class = "fishcurves_error")
  refuses(tempfile(), "exist")
  refuses(tempdir(), "folder")
  refuses("https://example.invalid/fish.csv", "local")
  refuses(save_bytes(raw()), "empty")
  refuses(save_lines(c("", " ", ",,")), "no rows")
  refuses(save_lines("\ufeff", end = ""), "no rows")
  refuses(save_lines("age,length"), "no rows")
  refuses(save_bytes(as.raw(0:255)), "neither")
  refuses(save_lines("<html><table><tr><td>1", extension = ".xls"), "neither")
  refuses(save_bytes(as.raw(c(0x50, 0x4b, 3, 4, 1:50)), ".xlsx"), "damaged")
})

test_that("arguments are checked", {
  path <- save_lines(as_lines())
  wrong <- list(
    list(sheet = "fish"), list(skip = -1), list(range = "B"), list(range = "A:B", skip = 1),
    list(header = NA), list(sep = ";;"), list(quote = "x"), list(decimal = ";"),
    list(encoding = "no such thing"), list(na = list()), list(date_order = "ymd"),
    list(keep_totals = 1), list(dec = ","), list(table = 0), list(table = "a"), list(fill = list()),
    list(widths = 2.5), list(widths = -1), list(widths = NA), list(widths = 3, sep = ",")
  )
  for (arguments in wrong) {
    expect_error(do.call(read_fish, c(path, arguments)), class = "fishcurves_error_argument")
  }
  expect_error(read_fish(), class = "fishcurves_error_argument")
  expect_error(read_fish(c(path, path)), class = "fishcurves_error_argument")
  expect_error(read_fish(path, text = "tag"), class = "fishcurves_error_column")
})

test_that("braces and format marks in names are only text", {
  path <- file.path(withr::local_tempdir(), "{stop()} %s.csv")
  expect_error(read_fish(path), "{stop()}", fixed = TRUE, class = "fishcurves_error_file")
  writeLines(c("{a} %s,{a} %s", "1,2.5", "2,{b}", "3,4.5"), path)
  result <- evaluate_promise(read_fish(path))
  expect_named(result$result, c("{a} %s", "{a} %s_2"))
  expect_match(result$messages, "{stop()}", fixed = TRUE)
  expect_match(result$warnings, "{b}", fixed = TRUE)
})

test_that("any jumble of cells gives a table or a classed error", {
  withr::local_seed(1)
  pieces <- c(
    "1", "2,5", "1.250", "F", "age", "Total", "NA", "3+", "cm", "\"", "'", "1/2/2020", "\u00f1",
    "{", "%s", " ", rep(c(",", ";", "\t", "\n"), c(4, 3, 1, 5))
  )
  for (trial in 1:150) {
    text <- paste(sample(pieces, sample(60, 1), replace = TRUE), collapse = "")
    result <- tryCatch(
      suppressWarnings(read_lines_as_fish(text), classes = "fishcurves_warning"),
      fishcurves_error = function(error) data.frame()
    )
    expect_s3_class(result, "data.frame")
  }
})
