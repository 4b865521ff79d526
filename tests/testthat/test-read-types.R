test_that("marks for missing values are NA, and the message lists them", {
  fish <- clean_fish()
  fish$length[1:6] <- NA
  cells <- paste_cells(as_cells(), cbind(c("NA", "ND", "-", "?", "#DIV/0!", "")), 2, 4)
  expect_reads_cells(cells, fish, c("as missing (3 cells)", "(1 error cell)"))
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
  expect_warning(fish <- read_quietly(path), "row\\s2", class = "fishcurves_warning_text")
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
  expect_error(read_fish(path), "1,250 in row 2", class = "fishcurves_error_decimal")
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

test_that("a dot is missing among numbers, and a value among codes", {
  path <- save_lines(c("LngtCode,sex,state,age", "1,F,SD,.", ".,?,ND,2", "1,NA,MN,3"))
  fish <- data.frame(
    LngtCode = c("1", ".", "1"), sex = c("F", "?", NA), state = c("SD", "ND", "MN"),
    age = c(NA, 2, 3)
  )
  expect_reads(path, fish, c("among the codes", "Read \".\" as missing (1 cell)"))
  expect_equal(read_quietly(path, na = "?")$sex, c("F", NA, NA))
  expect_equal(read_lines_as_fish("LngtCode,age", ".,1", ".,2")$LngtCode, c(".", "."))
})

test_that("numbers that all carry one unit are numbers", {
  path <- save_lines(c("length;age;id", "152,5 mm;1 year;1M", "160mm;2 years;2M", "-;3 years;3M"))
  fish <- data.frame(length = c(152.5, 160, NA), age = 1:3, id = paste0(1:3, "M"))
  expect_reads(path, fish, "\"length\" in mm")
  for (other in c("16 cm", "160")) {
    expect_warning(
      fish <- read_lines_as_fish("id,length", "1,152 mm", paste0("2,", other)), "same unit",
      class = "fishcurves_warning_text"
    )
    expect_equal(fish$length, c("152 mm", other))
  }
})

test_that("`text` keeps numbers as they were typed", {
  path <- save_lines(c("haul,age", "1.10,1", "-9,2", "1.100,3"))
  expect_equal(read_quietly(path, text = "haul")$haul, c("1.10", "-9", "1.100"))
})

test_that("a fault in many columns gives one warning, with its remedy", {
  warnings <- function(...) evaluate_promise(read_fish(save_lines(c(...))))$warnings
  row <- function(cell) paste(rep(cell, 50), collapse = ";")
  header <- paste0("x", 1:50, collapse = ";")
  strays <- warnings(header, row(4.5), row(2), row("lost"), row(3))
  expect_length(strays, 1)
  expect_match(strays, "`na`")
  doubts <- warnings(header, row(980), row("1.250"))
  expect_length(doubts, 1)
  expect_match(doubts, "`decimal")
  expect_length(warnings("site,age,cm", "A,1,20.5", "B,east,2,30", "C,3,35", "D,4,40"), 1)
})
