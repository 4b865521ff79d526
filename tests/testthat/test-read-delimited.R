test_that("every separator is found, with either decimal mark", {
  for (sep in c(";", "\t", "|", " ; ")) {
    expect_reads(save_lines(as_lines(sep = sep)), says = "decimal points")
    expect_reads(save_lines(as_lines(as_cells(decimal = ","), sep)), says = "decimal commas")
  }
  expect_reads(save_lines(as_lines(sep = ", ")), says = "separated by commas")
  expect_reads(save_lines(as_lines(sep = ":")), sep = ":")
  expect_reads(save_lines(c("sep=:", as_lines(sep = ":"))), says = "above the table (line 1)")
})

test_that("white space separates aligned columns and those of write.table()", {
  fish <- clean_fish()[-1]
  expect_reads(save_lines(as_lines(format(as_cells(fish, ","), justify = "right"), "  ")), fish)
  path <- tempfile()
  utils::write.table(fish, path)
  expect_reads(path, cbind(column_1 = 1:12, fish))
  expect_equal(read_lines_as_fish("site age", "\"Punta  Sur\" 3")$site, "Punta Sur")
})

test_that("a separator inside the values is not taken for the file's", {
  expect_named(read_lines_as_fish("site,length", "Bay 1,20", "Bay 2,31"), c("site", "length"))
  expect_named(read_lines_as_fish("gear,age", "net;line,2", "net;trap,3"), c("gear", "age"))
  expect_named(read_lines_as_fish("age;length, cm", "1;20,5", "2;31,5"), c("age", "length, cm"))
  expect_equal(
    read_lines_as_fish("Total length", "20,5", "", "31", "33,5")[["Total length"]],
    c(20.5, 31, 33.5)
  )
})

test_that("line ends of every system are read", {
  for (end in c("\r\n", "\r", "\r\r\n")) expect_reads(save_lines(as_lines(), end = end))
  expect_reads(save_lines(paste(as_lines(), collapse = "\n"), end = ""))
})

test_that("blank lines at the top count in the row numbers", {
  expect_reads(save_lines(c("", "", as_lines(), "Total")), says = "totals (line 16)")
})

test_that("encodings are read alike in the current locale and in C", {
  for (locale in c(Sys.getlocale("LC_CTYPE"), "C")) {
    withr::local_locale(c(LC_CTYPE = locale))
    marked <- c(paste0("\ufeff", as_lines()[1]), as_lines()[-1])
    for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
      expect_reads(save_lines(marked, encoding))
    }
    expect_reads(save_lines(as_lines(), "UTF-16LE"), says = "UTF-16LE")
    expect_reads(save_lines(as_lines(), "ISO-8859-1"), says = c("Windows-1252", "`encoding`"))
    expect_reads(save_lines(as_lines(), "CP850"), encoding = "CP850")
  }
  expect_error(
    read_fish(save_lines(as_lines(), "CP1252"), encoding = "UTF-8"),
    class = "fishcurves_error_encoding"
  )
})

test_that("an accented byte is found thousands of lines in, and among UTF-8", {
  late <- "Ca\u00f1o \u2013 Sur"
  path <- save_lines(c("site;age", rep("Norte;1", 30000), paste0(late, ";2")), "CP1252")
  expect_equal(read_quietly(path)$site, c(rep("Norte", 30000), late))
  mixed <- c(charToRaw("site,age\nS\u00e3o Jo"), as.raw(0xe3), charToRaw("o,1\nCa\u00f1o,2\n"))
  expect_equal(read_quietly(save_bytes(mixed))$site, c("S\u00e3o Jo\u00e3o", "Ca\u00f1o"))
})

test_that("quoted cells keep their separators, quotes and lines", {
  cells <- as_cells(decimal = ",")
  cells[] <- paste0("\"", cells, "\"")
  expect_reads(save_lines(as_lines(cells)))
  fish <- read_lines_as_fish("age,note", "1, \"a, \"\"b\"\"\"", "2,\"two\n\nlines\"", "3,\"\"")
  expect_equal(fish$note, c("a, \"b\"", "two lines", NA))
  expect_equal(read_lines_as_fish("a,b", "1,'x, y'", options = list(quote = "'"))$b, "x, y")
})

test_that("lines that a spreadsheet held in one cell are split, or get a warning", {
  expect_reads(save_lines(paste0("\"", as_lines(), "\"")))
  path <- save_workbook(fish = cbind(c("age,length", "1,20", "2,30")))
  expect_warning(read_quietly(path), class = "fishcurves_warning_columns")
})

test_that("inch marks, open quotes and ditto marks swallow no rows", {
  fish <- read_lines_as_fish("mesh,age", "2\" net,1", "3\",2", "\"open,3", "trap,4")
  expect_equal(fish, data.frame(mesh = c("2\" net", "3\"", "\"open", "trap"), age = 1:4))
  path <- save_lines(c("age,site,length", "1,Norte,20", "2,\",30", "3,\",35", "4,Sur,40"))
  expect_warning(fish <- read_quietly(path), class = "fishcurves_warning_quote")
  expect_equal(fish$age, 1:4)
  expect_reads(path, fish, quote = "")
})

test_that("rows of another width are kept and named", {
  lines <- c("age,length,weight", "1,20,80", "2,30", "3,35,400", "4,40")
  expected <- data.frame(age = 1:4, length = c(20, 30, 35, 40), weight = c(80, NA, 400, NA))
  expect_reads(save_lines(lines), expected, "rows 2 and 4 (lines 3 and 5 of the file)")
  ragged <- function(..., row) {
    expect_warning(read_lines_as_fish(...), row, class = "fishcurves_warning_ragged")
  }
  ragged(chartr(",", " ", lines), row = "rows\\s2\\sand\\s4")
  ragged("age,length", "1,20", "2,30,5", "3,35", row = "row 2")
  ragged("age,length,weight", "1,20,80", "2,30,5,", "3,35,400", row = "row 2")
  expect_reads(save_lines(paste0(as_lines(), c("", rep(",", 12)))))
  expect_named(read_lines_as_fish('"id","age"', '"1","4",', '"2","5",'), c("id", "age"))
})

test_that("rows that omit their last cells agree with read.csv() at every size", {
  header <- "year,age,length,sex,note"
  rows <- paste0("2015,", 1:9, ",", 101:109, c(",F,scar", ",M", ",M"))
  text <- paste0(c(header, rep(rows, 8000)), "\n", collapse = "")
  ends <- gregexpr("\n", text, fixed = TRUE)[[1]]
  for (size in 2^c(12, 16, 17, 20)) {
    # The rows on either side of the boundary, with a last line end and without.
    for (end in ends[findInterval(size, ends) + 0:1] - 0:1) {
      path <- save_bytes(charToRaw(substr(text, 1, end)))
      expect_reads(path, utils::read.csv(path, na.strings = ""))
    }
  }
})

test_that("long cells, many columns and many distinct numbers agree with read.csv()", {
  withr::local_seed(1)
  path <- tempfile()
  wide <- data.frame(note = strrep("a, ", c(85, 86, 3000)), matrix(stats::rnorm(120), 3))
  wide$note <- paste0(wide$note, "b")
  for (table in list(wide, data.frame(length = stats::rlnorm(4e4), age = 0.5))) {
    utils::write.csv(table, path, row.names = FALSE)
    expect_identical(read_quietly(path), utils::read.csv(path))
  }
})

test_that("other scripts' code pages are detected, with a warning that names the guess", {
  words <- list(
    CP1251 = c(
      "\u0412\u043e\u0437\u0440\u0430\u0441\u0442", "\u041f\u043e\u043b",
      "\u0441\u0430\u043c\u043a\u0430"
    ),
    CP932 = c("\u5e74\u9f62", "\u6027\u5225", "\u30e1\u30b9"),
    GBK = c("\u5e74\u9f84", "\u6027\u522b", "\u96cc\u6027"),
    BIG5 = c("\u5e74\u9f61", "\u6027\u5225", "\u96cc\u6027"),
    CP949 = c("\uc5f0\ub839", "\uc131\ubcc4", "\uc554\ucef7")
  )
  words$`KOI8-R` <- words$CP866 <- words$CP1251
  words$`EUC-JP` <- words$CP932
  for (encoding in names(words)) {
    fish <- stats::setNames(data.frame(1:3, words[[encoding]][3]), words[[encoding]][1:2])
    path <- save_lines(as_lines(as_cells(fish)), encoding)
    expect_warning(found <- read_quietly(path), "guess", class = "fishcurves_warning_encoding")
    expect_equal(found, fish, info = encoding)
    expect_reads(path, fish, encoding = encoding)
  }
})

test_that("a few western accents are read as Windows-1252, without a warning", {
  sites <- c(
    "\u00c5", "A\u00f1o", "\u00de\u00f3r\u00f0ur", "Esta\u00e7\u00e3o", "K\u00f6n",
    "12 \u00b0C?", "N\u00ba",
    "J\u00e4\u00e4meri", "\u00b5m", "l\u2019\u00eele", "T\u00f3rshavn \u2013 Su\u00f0uroy"
  )
  for (site in sites) {
    fish <- data.frame(site = site, age = 1:2)
    expect_reads(save_lines(as_lines(as_cells(fish)), "CP1252"), fish)
  }
})

test_that("fields of fixed width agree with read.fwf(), and are never fused in silence", {
  path <- save_lines(c(
    "01AAPERC   90000001  190 60112150176190", "01AAPERC   90000002  158 55108140158",
    "01AAPERC   90000003  171104139171"
  ))
  expect_warning(read_quietly(path), "widths", class = "fishcurves_warning_widths")
  widths <- c(-4, species = 4, id = 11, length = 5, r1 = 3, r2 = 3, r3 = 3, r4 = 3, r5 = 3)
  expected <- utils::read.fwf(path, widths, col.names = names(widths)[-1])
  expect_reads(path, expected, "fixed widths", widths = widths)
  expect_reads(path, expected[1:3], "after character 24", widths = widths[1:4])
  path <- save_lines(c("site  age", "V\u00e4xj\u00f6  12", "Lund    3"))
  fish <- data.frame(site = c("V\u00e4xj\u00f6", "Lund"), age = c(12, 3))
  expect_reads(path, fish, widths = c(6, 3))
})
