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
  expect_reads_cells(paste_cells(titles, as_cells(), 5, 1), says = "1, 2, 3 and 4)")
  expect_reads_cells(paste_cells(rbind("Hake"), as_cells(), 2, 2), says = "above the table")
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
  expect_reads_cells(units, says = "units or subheadings")
  expect_reads_cells(replace(units, row(units) == 2 & units != "", "-"))
  groups <- rbind(c("site", "", "Measures", "", ""), replace(cells, 1, ""))
  expect_reads_cells(groups)
  expect_reads_cells(rbind(c("Fish", "", "Measures", "", ""), cells), says = "above the table")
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
  expect_reads(save_lines(as_lines()), fish, header = FALSE)
})

test_that("the rows of a header are joined where one is not enough", {
  names_of <- function(...) names(read_lines_as_fish(...))
  expect_equal(
    names_of("ID,A,B,A,B,final", ",Otolith,Otolith,Ray,Ray,Ray", "1,6,6,5,6,6", "2,3,4,3,3,3"),
    c("ID", "A Otolith", "B Otolith", "A Ray", "B Ray", "final Ray")
  )
  expect_equal(
    names_of("ID,Length,,Weight,,Notes", ",Total,Fork,Whole,Gutted,", "1,200,190,80,70,torn"),
    c("ID", "Length Total", "Length Fork", "Weight Whole", "Weight Gutted", "Notes")
  )
  expect_equal(
    names_of(
      ",Otolith,,,,Scale,,,", ",Ann,,Bo,,Ann,,Bo,", paste0("ID", strrep(",age,conf", 4)),
      "1,3,H,3,L,2,H,3,H", "2,4,H,4,L,4,H,3,L"
    ),
    c("ID", paste(
      rep(c("Otolith", "Scale"), each = 4), c("Ann age", "Ann conf", "Bo age", "Bo conf")
    ))
  )
  expect_equal(
    names_of("id,Length,,Weight", ",mm,in,g", "1,254,10,100"),
    c("id", "Length mm", "Length in", "Weight")
  )
  expect_equal(
    names_of("Fish,Reader,,", ",1,2,3", "A1,3,3,4", "A2,4,4,4"), c("Fish", paste("Reader", 1:3))
  )
  expect_equal(
    names_of(",2019,,2020,", "cm,M,F,M,F", "10,1,2,3,1", "12,4,2,1,1"),
    c("cm", "2019 M", "2019 F", "2020 M", "2020 F")
  )
  expect_equal(
    names_of(",,,Ann,,,Bo,", "id,cm,,age,conf,,age,conf", "1,20,,2,A,,2,B", "2,25,,3,A,,3,A"),
    c("id", "cm", "Ann age", "Ann conf", "Bo age", "Bo conf")
  )
  lines <- c("Hake", "ID,Length,", ",Total,Fork", "1,200,190", "2,220,205")
  expect_equal(names_of(lines, options = list(skip = 1)), c("ID", "Length Total", "Length Fork"))
})

test_that("a header may be ages, length classes or dates, and may say total", {
  headers <- list(
    c("Total length", 0:2, "TOTAL"), c("Length", 1:3, "4+"), c("Length", 1, 2, 4, 12),
    c("age", 9.25, 9.75, 10.25, 10.75), c("age", "<10", "10-15", "15-20", "20+"),
    c("age", paste(1:4 * 5, "cm")), c("length", paste0("2020-0", 1:4, "-15")), 2001:2005,
    c("length", 2021:2018)
  )
  for (header in headers) {
    key <- stats::setNames(data.frame(c(10, 12), c(5, 3), c(0, 2), 0, 5), header)
    expect_reads(save_lines(as_lines(as_cells(key))), key)
  }
  expect_named(read_lines_as_fish("cm,0,1,2", "8-10,,,", "10-12,5,,", "12-14,4,2,"), c("cm", 0:2))
  means <- read_lines_as_fish(",Age,,", "Place,1,2,3", "North,75,117,146", "Lake,81,142,--")
  expect_equal(means, data.frame(
    Place = c("North", "Lake"), `1` = c(75, 81), `2` = c(117, 142), `3` = c(146, NA),
    check.names = FALSE
  ))
  expect_named(
    read_lines_as_fish(",Males,,Females,", "Length,1,2,1,2", "10,5,0,4,0", "12,3,2,5,1"),
    c("Length", "Males 1", "Males 2", "Females 1", "Females 2")
  )
})

test_that("a first row of data that happens to count upwards stays data", {
  expect_equal(nrow(read_lines_as_fish("site,a,b,c", "North,1,2,3", "South,4,6,5")), 2)
  expect_equal(nrow(read_lines_as_fish("a,b,c,d,e", "1,2,3,4,5", "4,6,5,1,1")), 2)
  fish <- read_lines_as_fish("No,Sex,Age,TL,Wt", "1,2,3,4,5", "1,F,2,200,80", "2,M,3,250,140")
  expect_equal(fish$Sex, c("F", "M"))
})
