test_that("random tables in random layouts are read back, each by its number", {
  for (seed in 1:40) {
    sheet <- withr::with_seed(seed, random_sheet())
    path <- withr::with_seed(seed, {
      if (seed %% 20 == 0) save_workbook(fish = sheet$cells) else save_at_random(sheet$cells)
    })
    for (number in seq_along(sheet$tables)) {
      expect_no_warning(found <- read_quietly(path, table = number))
      expect_equal(found, sheet$tables[[number]], info = paste("seed", seed, "table", number))
    }
    expect_error(read_fish(path, table = number + 1), class = "fishcurves_error_argument")
  }
})

test_that("what write.csv() writes is read as read.csv() reads it, whatever the cells hold", {
  withr::local_seed(2)
  pieces <- c("a", "b c", ",", ";", "\"", "\"\"", "'", "\u00f1", "7")
  for (trial in 1:20) {
    rows <- sample(3:40, 1)
    note <- replicate(rows, paste(c("x", sample(pieces, sample(0:4, 1), TRUE)), collapse = ""))
    fish <- data.frame(length = stats::rlnorm(rows, 3), note = note, age = stats::rpois(rows, 3))
    path <- tempfile()
    utils::write.csv(fish[sample(3)], path, row.names = FALSE, fileEncoding = "UTF-8")
    expect_reads(path, utils::read.csv(path, encoding = "UTF-8"))
  }
})
