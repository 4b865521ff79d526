test_that("headers keep their accents and units, with white space tidied", {
  cells <- as_cells()
  cells[1, ] <- c(
    " Estaci\u00f3n", "Ko\u0308n", "Edad\n(a\u00f1os)", "L\u00e4ngd,  cm", "Peso\u00a0g"
  )
  names <- c("Estaci\u00f3n", "K\u00f6n", "Edad (a\u00f1os)", "L\u00e4ngd, cm", "Peso g")
  expect_reads_cells(cells, stats::setNames(clean_fish(), names))
})

test_that("empty and repeated names are completed", {
  cells <- paste_cells(as_cells(), c("", "sex", "size_2", "size", "size"), 1, 1)
  names <- c("column_1", "sex", "size_2", "size", "size_3")
  expect_reads_cells(cells, stats::setNames(clean_fish(), names), "size_3")
})

test_that("titles, export details and an empty first column are left out", {
  titles <- rbind(c("Hake, 2019", ""), c("Vessel:", "Aurora"), c("Year", "2019"))
  expect_reads_cells(paste_cells(titles, as_cells(), 5, 1), says = "table (rows 1, 2, 3 and 4)")
  expect_reads_cells(paste_cells(rbind("Hake"), as_cells(), 2, 2), says = "Left out 1 row")
  expect_reads(save_lines(c("Hake, Senegal, 2019", "# 12 fish", as_lines())))
  fish <- clean_fish()[3:4]
  expect_reads(save_lines(c("Hake from the shelf", as_lines(as_cells(fish), " "))), fish)
  expect_reads_cells(paste_cells(rbind(c("Vessel", "Aurora")), as_cells(fish), 2, 1), fish)
})

test_that("details that look like data above the header get a warning", {
  fish <- clean_fish()[c("sex", "length")]
  path <- save_lines(c("Year,2020", "Haul,3", "Depth,40", as_lines(as_cells(fish))))
  expect_warning(found <- read_quietly(path), class = "fishcurves_warning_header")
  expect_equal(found, fish)
  expect_reads(path, fish, skip = 3)
})

test_that("rows of units and of group names are left out", {
  cells <- as_cells()
  units <- rbind(cells[1, ], c("", "", "years", "(cm)", "g"), cells[-1, ])
  expect_reads_cells(units, says = "units or subheadings (row 2)")
  groups <- rbind(c("site", "", "Measures", "", ""), replace(cells, 1, ""))
  expect_reads_cells(groups, says = "above the table (row 1)")
})

test_that("a first fish without measures is neither header nor units", {
  fish <- clean_fish()
  fish[1, 3:5] <- NA
  cells <- paste_cells(as_cells(), c("lost", "lost", "lost"), 2, 3)
  expect_reads_cells(cells, fish, na = "lost")
  expect_equal(nrow(suppressWarnings(read_lines_as_fish(as_lines(cells)))), 12)
})

test_that("fish without measures stay, even last or after a gap", {
  lines <- c("id,sex,age", "A1,F,1", "A2,M,2", "A3,F,3", "", "A4,F,lost", "A5,M,4", "A6,,")
  expect_warning(fish <- read_lines_as_fish(lines), class = "fishcurves_warning_text")
  expect_equal(fish$id, paste0("A", 1:6))
})

test_that("a header may be years or ring numbers", {
  expect_named(read_lines_as_fish("cm,2001,2002", "10,5,7", "12,9,8"), c("cm", "2001", "2002"))
  expect_named(read_lines_as_fish("sp,2001,2002", "a,5,7", "b,9,8"), c("sp", "2001", "2002"))
  expect_named(read_lines_as_fish("id,1,2,3", "7,0.5,0.9,1.2", "8,0.4,1,"), c("id", 1:3))
  path <- save_lines(c("3,lost", "4,30", "5,35"))
  expect_warning(read_quietly(path), class = "fishcurves_warning_header")
  expect_named(read_quietly(path, header = TRUE), c("3", "lost"))
})

test_that("a file without a header keeps its first row", {
  fish <- stats::setNames(clean_fish(), paste0("column_", 1:5))
  expect_reads_cells(as_cells()[-1, ], fish, "No header")
  expect_reads(save_lines(as_lines()), fish, header = FALSE, skip = 1)
})

test_that("blank rows, repeated headers, totals and notes are counted by row", {
  cells <- as_cells()
  cells <- rbind(
    cells[1:5, ], "", cells[6:7, ], c("Subtotal", "", "", "171.25", ""), cells[c(1, 8:13), ],
    c("TOTAL", "", "", "474.95", "9615.7"), c("Mean", "", "4.6", "39.6", "801.3"), "",
    c("Source: the 2019 survey", "", "", "", "")
  )
  expect_reads_cells(cells, says = c(
    "Left out 7 rows", "blank (rows 6 and 19)", "repeated header (row 10)",
    "totals (rows 9, 17 and 18)", "notes (row 20)"
  ))
})

test_that("totals are found in a column of numbers, and without a label", {
  fish <- clean_fish()[3:5]
  expect_reads_cells(rbind(as_cells(fish), c("Total general", "474.95", "9615.7")), fish)
  expect_reads_cells(rbind(as_cells(fish), c("Mean length", "39.6", "")), fish)
  cells <- rbind(as_cells(), c("", "", "", "474.95", "9615.7"))
  expect_reads_cells(cells, says = "totals (row 14)")
  expect_equal(nrow(read_quietly(save_lines(as_lines(cells)), keep_totals = TRUE)), 13)
})

test_that("values that are spelt like summaries stay", {
  fish <- clean_fish()
  fish$site <- rep(c("Media", "SD", "N", "Sum"), 3)
  fish$sex <- rep(c("Fork", "Total"), 6)
  expect_reads_cells(as_cells(fish), fish)
  expect_warning(
    means <- read_lines_as_fish("sex,age,mean", "F,1,20", "Total,1,19", "F,2,30", "Total,2,29"),
    class = "fishcurves_warning_totals"
  )
  expect_equal(nrow(means), 4)
  expect_warning(
    sites <- read_lines_as_fish("site,age", "Alta,1", "Baja,2", "Media,3"),
    class = "fishcurves_warning_totals"
  )
  expect_equal(sites$age, 1:3)
})

test_that("pivot tables beside the data are left out, and cost no row", {
  pivot <- rbind(c("sex", "Mean length"), c("F", "40.2"), c("M", "39"), c("Total", "39.6"))
  for (row in c(1, 4, 12)) {
    expect_reads_cells(paste_cells(as_cells(), pivot, row, 7), says = "columns G:H")
  }
  expect_reads_cells(paste_cells(pivot, as_cells(), 1, 4), says = "columns A:B")
  pivot[1] <- "Etiquetas de fila"
  expect_reads_cells(paste_cells(as_cells(), pivot, 3, 6), says = "columns F:G")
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

test_that("a second table is never mixed in or lost silently", {
  second <- rbind(c("", "", "year", "hauls"), c("", "", "2019", "14"))
  path <- save_lines(as_lines(paste_cells(as_cells(), second, 15, 1)))
  expect_warning(fish <- read_quietly(path), class = "fishcurves_warning_tables")
  expect_equal(fish, clean_fish())
  expect_reads(path, range = "1:13")
  expect_reads(path, data.frame(year = 2019, hauls = 14), skip = 14)

  path <- save_lines(as_lines(paste_cells(as_cells(), as_cells()[1:5, ], 1, 7)))
  expect_warning(read_quietly(path), class = "fishcurves_warning_tables")
  expect_reads(path, clean_fish()[1:4, ], range = "G:K")
  expect_reads(path, clean_fish()[1:2, 2:3], range = "B1:C3")
})
