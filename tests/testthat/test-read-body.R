test_that("blank rows, repeated headers, totals and notes are counted by row", {
  cells <- as_cells()
  cells <- rbind(
    cells[1:5, ], "", cells[6:7, ], c("Subtotal", "", "", "171.25", ""), cells[c(1, 8:13), ],
    c("TOTAL", "", "", "474.95", "9615.7"), c("Mean", "", "4.6", "39.6", "801.3"), "",
    c("Source: the 2019 survey", "", "", "", "")
  )
  expect_reads_cells(cells, says = "Left out 7")
  expect_reads(save_lines(as_lines(cells)), says = c(
    "blank (lines 6 and 19)", "repeated header (line 10)", "totals (lines 9, 17 and 18)",
    "notes (line 20)"
  ))
})

test_that("totals are found in a column of numbers, and without a label", {
  fish <- clean_fish()[3:5]
  expect_reads_cells(rbind(as_cells(fish), c("Total general", "474.95", "9615.7")), fish)
  expect_reads_cells(rbind(as_cells(fish), c("Mean length", "39.6", "")), fish)
  cells <- rbind(as_cells(), c("", "", "", "474.95", "9615.7"))
  expect_reads_cells(cells, says = " 14).")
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

test_that("summaries without a label are left out, and fish without an id are not", {
  lines <- c(
    "Stream,Length,Reader1,Reader2,CV,Agree", "Ash,136,1,1,0,1", "Ash,150,1,1,0,1",
    "Ash,210,2,2,0,1", "Ash,224,2,3,28.3,0", "Ash,292,4,4,0,1", "Ash,303,5,5,0,1"
  )
  fish <- utils::read.csv(text = lines)
  for (foot in list(c(",,,,4.71,5", ",,,,,0.833"), ",,,,,83.3", ",,,ACV,4.7,", c("", ",77,,,,"))) {
    expect_reads(save_lines(c(lines, foot)), fish, "totals (line")
  }
  for (last in c(",251,3,3,0,1", ",251,,,,")) {
    path <- save_lines(c(lines, last))
    expect_reads(path, utils::read.csv(path, na.strings = ""))
  }
  key <- c("cm,a,b", "10,5,0", "12,3,2", "14,0,4")
  path <- save_lines(c(key, "Total,8,6", "Talla media,10.8,13.3"))
  expect_reads(path, utils::read.csv(text = key))
})

test_that("labels typed once are carried down, past totals and from rows of their own", {
  path <- save_lines(c(
    "survey,zone,age,9.25,9.75", "S1,north,0,40,90", ",,1,0,10", ",,TOTAL,40,100",
    ",south,0,20,70", ",,1,0,5", ",,TOTAL,20,75"
  ))
  key <- data.frame(
    survey = "S1", zone = rep(c("north", "south"), each = 2), age = c(0, 1),
    `9.25` = c(40, 0, 20, 0), `9.75` = c(90, 10, 70, 5), check.names = FALSE
  )
  expect_message(read_fish(path), "fill\\s=\\sc\\(\"survey\",\\s\"zone\"\\)")
  for (fill in list(c("survey", "zone"), 1:2, TRUE)) expect_reads(path, key, fill = fill)
  expect_error(read_fish(path, fill = "area"), "zone", class = "fishcurves_error_column")

  fish <- data.frame(site = c("N1", "N1", "S1", NA, NA), age = 1:5)
  lines <- c("site,age", "N1,", ",1", "\",2", "S1,3", "NA,4", ",5")
  expect_reads(save_lines(lines), fish, "headings (line 2)", fill = "site")
})

test_that("the reader and the fits give a faulty cell the same row", {
  path <- save_lines(c("Notes,,", "id,length,age", "1,210,2", "", "2,260,3", "3,300,R", "4,330,5"))
  expect_warning(fish <- read_quietly(path), "row\\s3\\s\\(line\\s6\\sof")
  expect_error(fit_growth(length ~ age, fish), "row\\s3", class = "fishcurves_error")
  path <- save_workbook(fish = cbind(c("age", "1", "2", "R", "4"), c("length", 1:4)))
  expect_warning(read_quietly(path), "row\\s3\\s\\(sheet\\srow\\s4")
  path <- save_lines(c("note,age", "\"two\nlines\",1", "b,2", "c,R", "d,3"))
  expect_warning(read_quietly(path), "row\\s3\\s\\(line\\s5")
})

test_that("fish that were not aged stay, though they come last or one has the mean length", {
  aged <- c("age,length", "1,100", "2,150", "3,190", "4,221")
  for (foot in list(c(",165", ",185", ",140"), c("", ",170", ",185"), c("", ",230"))) {
    expect_reads(save_lines(c(aged, foot)), utils::read.csv(text = c(aged, foot)))
  }
  unaged <- save_lines(c(aged, ",165", ",185", ",140"))
  expect_equal(read_quietly(unaged, fill = TRUE)$age, c(1:4, NA, NA, NA))
  for (foot in list(c("", ",165"), c("", ",165", ",100", ",221"), c(",165.25", ",52.3"))) {
    expect_reads(save_lines(c(aged, foot)), utils::read.csv(text = aged), "totals (line")
  }
})

test_that("rows of statistics are left out even where they fill every column", {
  fish <- clean_fish()[3:5]
  row <- function(statistic) paste(round(vapply(fish, statistic, 0), 3), collapse = ",")
  lines <- as_lines(as_cells(fish))
  feet <- list(
    row(mean), c("", row(mean), row(stats::sd)), c(row(length), row(sum), row(mean)),
    c(row(min), row(max), row(mean))
  )
  for (foot in feet) expect_reads(save_lines(c(lines, foot)), fish, "totals (line")
  many <- fish[rep(1:12, 200), ]
  for (statistic in c(sum, mean)) {
    foot <- paste(round(vapply(many, statistic, 0), 3), collapse = ",")
    expect_equal(nrow(read_lines_as_fish(as_lines(as_cells(many)), foot)), 2400)
  }
  average <- c("age,length", "1,100", "2,150", "3,200", "2,150")
  expect_reads(save_lines(average), utils::read.csv(text = average))
})
