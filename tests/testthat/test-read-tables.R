test_that("pivot tables beside the data are left out, and cost no row", {
  pivot <- rbind(c("sex", "Mean length"), c("F", "40.2"), c("M", "39"), c("Total", "39.6"))
  for (row in c(1, 4, 12)) {
    listed <- paste0("2 in G", row, ":H", row + 3)
    expect_reads_cells(paste_cells(as_cells(), pivot, row, 7), says = listed)
  }
  expect_reads_cells(paste_cells(pivot, as_cells(), 1, 4), says = "1 in A1:B4")
  pivot[1] <- "Etiquetas de fila"
  expect_reads_cells(paste_cells(as_cells(), pivot, 3, 6), says = "2 in F3:G6")
  pivot[1] <- "group"
  touching <- read_lines_as_fish(as_lines(paste_cells(as_cells(), pivot, 1, 6)))
  expect_equal(touching[1:5], clean_fish())
})

test_that("an empty column does not cut a table in two", {
  cells <- as_cells()
  expect_reads_cells(cbind(cells[, 1:3], "", cells[, 4:5]))
  fish <- cbind(clean_fish(), remarks = c("torn fin", rep(NA, 11)))
  expect_reads_cells(paste_cells(cells, rbind("remarks", "torn fin"), 1, 7), fish)
})

test_that("a second table is listed, and read by its number or its range", {
  second <- rbind(c("", "", "year", "hauls"), c("", "", "2019", "14"))
  path <- save_lines(as_lines(paste_cells(as_cells(), second, 15, 1)))
  expect_reads(path, says = c("table 1 in A1:E13", "2 in C15:D16 (year, hauls)"))
  expect_reads(path, range = "1:13")
  expect_reads(path, data.frame(year = 2019, hauls = 14), skip = 14)
  expect_reads(path, data.frame(year = 2019, hauls = 14), table = 2)
  expect_error(read_fish(path, table = 3), "C15:D16", class = "fishcurves_error_argument")

  for (rows in c(4, 12)) {
    path <- save_lines(as_lines(paste_cells(as_cells(), as_cells()[0:rows + 1, ], 1, 7)))
    expect_reads(path, says = "There are 2 tables")
    expect_reads(path, clean_fish()[1:rows, ], table = 2)
    expect_reads(path, clean_fish()[1:rows, ], range = "G:K")
  }
  expect_reads(path, clean_fish()[1:2, 2:3], range = "B1:C3")
})

test_that("the records of a DATRAS export are tables of their own, with headers or without", {
  records <- list(
    c("RecordType,Ship,HaulNo,Depth,Lat", paste0("HH,DAN2,", 1:6, ",45,55.1")),
    c("RecordType,Ship,HaulNo,LngtClass", paste0("HL,DAN2,1,", 11:40)),
    c("RecordType,Ship,HaulNo,Sex,Age,IndWgt", paste0("CA,DAN2,1,M,", 1:8, ",-9"))
  )
  path <- save_lines(unlist(records))
  bare <- save_lines(unlist(lapply(records, `[`, -1)))
  expect_reads(path, utils::read.csv(text = records[[1]]), c("2 in A8:D38", "3 in A39:F47"))
  for (number in 1:3) {
    expected <- utils::read.csv(text = records[[number]])
    expect_reads(path, expected, table = number)
    names(expected) <- paste0("column_", seq_along(expected))
    expect_reads(bare, expected, table = number)
  }
})

test_that("the same header goes on with a table, unless a title, a total or the classes part it", {
  header <- "length,north,south"
  first <- c(header, "10,5,0", "12,3,2")
  rows <- function(...) nrow(read_lines_as_fish(...))
  expect_equal(rows(first, header, "14,1,1", "16,0,2"), 4)
  expect_equal(rows("Hake", first, "", "Hake", header, "14,1,1", "16,0,2"), 4)
  expect_equal(rows("Males", first, "Females", header, "14,1,1", "16,0,2"), 2)
  expect_equal(rows(first, "Total,8,2", header, "14,1,1", "16,0,2"), 2)
  expect_equal(rows(first, "", header, "10,1,1", "12,0,2"), 2)
  shares <- read_quietly(save_lines(c(first, "Total,8,2", "10,1,0", "12,0.6,0.4")), table = 2)
  expect_equal(shares, data.frame(length = c(10, 12), north = c(1, 0.6), south = c(0, 0.4)))
})

test_that("a small summary above the data is passed over", {
  path <- save_lines(c("sex,n,mean", "F,6,40.2", "M,6,39", "", as_lines()))
  expect_reads(path, says = c("table 2 in A5:E17", "1 in A1:C3 (sex, n, mean)"))
})

test_that("a row that numbers the columns does not join the tables above it", {
  lines <- c(
    "TALLA,CLAVE,,,,,TALLA,", "(cm),0,1,2,TOTAL,,(cm),Num", "9.25,9,,,9,,9.25,1520.4",
    "9.75,3,8,,11,,9.75,8844.75", "10.25,1,9,1,11,,10.25,12001.2", ",,,,,,,", "1,2,3,4,5,6,7,8"
  )
  key <- read_lines_as_fish(lines)
  expect_named(key, c("TALLA (cm)", 0:2, "TOTAL"))
  expect_equal(key$TOTAL, c(9, 11, 11))
  expect_equal(read_quietly(save_lines(lines), table = 2)$Num, c(1520.4, 8844.75, 12001.2))
})

test_that("the corpus's messy files have their stated sizes", {
  sizes <- list(
    "long-file-short-rows.csv.gz" = c(8000, 6), "chart-tab.xlsx" = c(6, 2),
    "two-row-header.csv" = c(6, 12), "unlabelled-summary-rows.csv" = c(6, 6),
    "ages-as-header.csv" = c(3, 6), "header-taken-for-totals.csv" = c(8, 5),
    "key-beside-other-tables.xlsx" = c(8, 5), "key-ages-in-rows.csv" = c(4, 7)
  )
  for (file in names(sizes)) {
    expect_no_warning(found <- read_quietly(corpus_path("messy", file)))
    expect_equal(dim(found), sizes[[file]], info = file)
  }
  path <- corpus_path("messy", "key-beside-other-tables.xlsx")
  expect_message(read_fish(path), "There are 4 tables")
  expect_equal(sum(read_quietly(path, table = 2)$Num), 38440.15)
  path <- corpus_path("messy", "chart-tab.xlsx")
  expect_error(read_fish(path, "Chart1"), "chart", class = "fishcurves_error_argument")
})

test_that("records of several types that take turns get one warning", {
  lines <- c("HH,1,55.1", "HL,1,200,3", "HL,1,210,2", "HH,2,55.2", "HL,2,200,3")
  expect_warning(read_lines_as_fish(lines), "subset", class = "fishcurves_warning_tables")
})

test_that("a legend is a table of its own, and a remark or a subtotal cuts none", {
  legend <- c("Column,Meaning,Unit", "age,rings read,years", "length,total length,mm")
  fish <- c("site,age,length", "A,2,200", "B,3,250", "C,3,255")
  path <- save_lines(c(fish, "", legend))
  expect_reads(path, utils::read.csv(text = fish), "2 in A6:C8")
  expect_reads(path, utils::read.csv(text = legend), table = 2)
  path <- save_lines(c(fish, "", ",net torn,no fish", "D,4,300"))
  expect_reads(path, na = c("net torn", "no fish"), data.frame(
    site = c("A", "B", "C", NA, "D"), age = c(2, 3, 3, NA, 4), length = c(200, 250, 255, NA, 300)
  ))
  expect_warning(found <- read_quietly(path), class = "fishcurves_warning_text")
  expect_equal(nrow(found), 5)
  zones <- c("length,zone,n", "10,N,4", "12,N,5", "Total,,9", "10,S,1", "12,S,5", "Total,,6")
  expect_equal(read_lines_as_fish(zones)$n, c(4, 5, 1, 5))
})

test_that("several empty columns cut a table only before a column of labels", {
  cells <- as_cells()[, c(3:5, 1:2)]
  expect_reads_cells(cbind(cells[, 1:3], "", "", cells[, 4:5]), clean_fish()[c(3:5, 1:2)])
  cells <- as_cells()
  expect_reads_cells(cbind(cells[, 1:2], "", "", cells[, 3:5]))
  catch <- as_cells(data.frame(year = 2001:2012, tonnes = 40 + 1:12 %% 5))
  expect_reads_cells(cbind(cells, "", "", catch), says = "2 in H1:I13 (year, tonnes)")
})

test_that("a fish with an odd label, or with a remark in every cell, starts no table", {
  rings <- c("id,r1,r2,r3,r4", "11,10,21,29,35", "12,11,19,27,")
  for (gap in list(NULL, "")) {
    found <- suppressWarnings(read_lines_as_fish(rings, gap, "12b,12,24,36,45", "13,9,17,,"))
    expect_equal(found$r2, c(21, 19, 24, 17))
  }
  fish <- c("id,site,length,age", "A1,north,200,2", "A2,north,250,3")
  more <- c("A3,south,300,4", "A4,south,320,5")
  expect_warning(
    found <- read_lines_as_fish(fish, "lost,unknown,broken,unreadable", more), "row 3",
    class = "fishcurves_warning_text"
  )
  expect_equal(found$id, c("A1", "A2", "lost", "A3", "A4"))
  hauls <- c("haul,vessel,depth,minutes", "H1,Aurora,40,30", "H2,Aurora,55,30")
  expect_reads(save_lines(c(fish, hauls)), utils::read.csv(text = hauls), table = 2)
})

test_that("a rule under the header is no part of the names", {
  path <- save_lines(c("YEAR AGE  LEN", "---- ---  ---", "2019   3  195", "2019  12  410"))
  expected <- data.frame(YEAR = 2019, AGE = c(3, 12), LEN = c(195, 410))
  expect_reads(path, expected, widths = c(4, 4, 5))
  expect_reads(path, expected)
})
