test_that("marks for missing values are NA, and the message lists them", {
  fish <- clean_fish()
  fish$length[1:6] <- NA
  cells <- paste_cells(as_cells(), cbind(c("NA", "ND", "-", "?", "#DIV/0!", "")), 2, 4)
  expect_reads_cells(cells, fish, "as missing (4 cells)")
  path <- save_lines(c("state,age", "ND,-999.0", "SD,Lost", "MN,3"))
  expected <- data.frame(state = c("ND", "SD", "MN"), age = c(NA, NA, 3))
  expect_reads(path, expected, na = c(-999, "lost"), text = "state")
})

test_that("codes stay text", {
  fish <- data.frame(
    id = c("007", "012", "130"), tag = paste0("98200012345678901", 1:3), sex = c("F", "T", "F"),
    age = c("1", "2", "3+"), rectangle = c("37E8", "38E8", "37E9"), length = c(20, 30, 35)
  )
  expect_reads(save_lines(as_lines(as_cells(fish))), fish)
  expect_reads(save_workbook(fish = fish), fish)
})

test_that("a stray note keeps its column as text, with decimal points", {
  path <- save_lines(c("age;length", "1;20,5", "2;broken tail", "3;35,25"))
  expect_warning(fish <- read_quietly(path), "row\\s3", class = "fishcurves_warning_text")
  expect_equal(fish$length, c("20.5", "broken tail", "35.25"))
  expect_reads(path, data.frame(age = 1:3, length = c(20.5, NA, 35.25)), na = "broken tail")
})

test_that("numbers are read however they are spelt", {
  spelt <- c("1.234,5", "1,234.5", "1 234,5", "1\u202f234,5", "1'234.5", "1,2345E3", "+1234.5")
  for (number in spelt) {
    expect_equal(read_lines_as_fish("age;weight", paste0("1;", number))$weight, 1234.5)
  }
  expect_equal(read_lines_as_fish("a;b", "1;\u22120,5", "2;\uff12.5")$b, c(-0.5, 2.5))
})

test_that("1,250 is settled by its column, by the file or by the user", {
  weights <- function(...) read_lines_as_fish("length;weight", ...)$weight
  expect_equal(weights("20;0,980", "30;1,250"), c(0.98, 1.25))
  expect_equal(weights("20;980.5", "30;1,250"), c(980.5, 1250))
  expect_equal(weights("20;980,5", "30;1.250"), c(980.5, 1250))
  expect_equal(weights("20,5;1,100", "30;1,250"), c(1.1, 1.25))
  expect_warning(found <- weights("20,5;980", "30;1.250"), class = "fishcurves_warning_decimal")
  expect_equal(found, c(980, 1250))
  expect_warning(weights("20;980", "30;1.250"), class = "fishcurves_warning_decimal")
  expect_warning(weights("20;0.98", "30;1,250"), class = "fishcurves_warning_decimal")
  expect_equal(read_lines_as_fish("length,weight", "30,1.250")$weight, 1.25)

  path <- save_lines(c("length;weight", "20;980", "30;1,250"))
  expect_error(read_fish(path), "1,250 in row 3", class = "fishcurves_error_decimal")
  expect_equal(read_quietly(path, decimal = ".")$weight, c(980, 1250))
  expect_equal(read_quietly(path, decimal = ",")$weight, c(980, 1.25))
})

test_that("dates are read only in an order that the file or the user settles", {
  dates <- function(..., options = list()) {
    read_lines_as_fish("date,age", paste0(c(...), ",1"), options = options)$date
  }
  expected <- as.Date(c("2024-02-01", NA, "2024-01-31"))
  expect_equal(dates("2024-02-01", "", "2024-01-31"), expected)
  expect_equal(dates("01.02.2024", "", "31.01.2024"), expected)
  expect_equal(dates("2/1/2024", "", "1/31/2024"), expected)
  expect_equal(dates("01/02/2024", options = list(date_order = "dmy")), expected[1])
  expect_equal(dates("2024-02-01 6:30"), as.POSIXct("2024-02-01 06:30", tz = "UTC"))
  expect_equal(dates("1 Feb 2024", "", "31-ene-2024"), expected)
  expect_reads(save_lines(c("date,age", "45323,1")), data.frame(date = 45323, age = 1), "days")
  expect_equal(dates("31/02/2024"), "31/02/2024")
  path <- save_lines(c("date,age", "01/02/2024,1"))
  expect_reads(path, data.frame(date = "01/02/2024", age = 1), "`date_order`")
})
