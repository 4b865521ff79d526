tally <- data.frame(
  reader1 = c(2, 3, 3, 4, 4, 4, 5, 5, 6), reader2 = c(2, 3, 4, 3, 4, 5, 5, 6, 6),
  freq = c(6, 9, 2, 1, 12, 2, 8, 1, 4)
)
long <- data.frame(fish = rep(1:5, each = 2), reader = 1:2, age = c(3, 3, 5, 6, 2, 2, 8, 7, 4, 4))

test_that("a tally and a row per reading give the values worked by hand", {
  counted <- without_messages(ageing_precision(tally, n = "freq"))
  expect_equal(round(c(counted$n, counted$agreement, counted$cv), 3), c(45, 86.667, 2.331))
  stacked <- ageing_precision(long, id = "fish", reader = "reader", age = "age")
  expect_equal(round(c(stacked$n, stacked$agreement, stacked$cv), 3), c(5, 60, 4.457))
  expect_equal(ageing_precision(long, id = "fish", age = "age"), stacked)
})

test_that("every output is the same from a row per fish, per tally and per reading", {
  set.seed(34)
  readers <- c("a", "b", "c")
  for (run in 1:5) {
    wide <- data.frame(sex = c("F", "M"), a = rpois(120, 2), b = rpois(120, 2), c = rpois(120, 2))
    wide$c[sample(120, 30)] <- NA
    rows <- do.call(paste, wide)
    counted <- cbind(wide, times = as.vector(table(rows)[rows]))[!duplicated(rows), ]
    counted <- rbind(counted, data.frame(sex = "F", a = 30, b = 1, c = 1, times = 0))
    stacked <- data.frame(
      year = 1:2, number = rep(1:60, each = 2), sex = wide$sex, who = rep(readers, each = 120),
      rings = unlist(wide[readers])
    )
    stacked <- na.omit(stacked)[sample(330), ]
    outputs <- c("overall", "ages", "tests", "ages", "table")
    verbs <- rep(c(ageing_precision, ageing_bias), 2:3)
    for (i in 1:5) {
      read <- function(...) without_messages(verbs[[i]](..., by = "sex", output = outputs[i]))
      expect_equal(read(counted, n = "times"), read(wide))
      expect_equal(
        read(stacked, id = c("year", "number"), reader = "who", age = "rings"), read(wide)
      )
    }
  }
})

test_that("a count is never guessed, under any heading, and is not ignored in silence", {
  for (heading in c("freq", "n", "No. of fish", "No..of.fish", "Count", "cantidad")) {
    names(tally)[3] <- heading
    expect_error(ageing_precision(tally), "count of fish", class = "fishcurves_error_column")
    expect_error(ageing_bias(tally), "count of fish", class = "fishcurves_error_column")
  }
  names(tally)[3] <- "n"
  expect_warning(ageing_precision(tally, names(tally)[1:2]), class = "fishcurves_warning_counts")
  expect_error(ageing_precision(tally, names(tally), n = "n"), class = "fishcurves_error_argument")
  counts <- data.frame(count_1 = 1:8, count_2 = 1:8, count_3 = c(1:7, 9))
  expect_message(ageing_precision(counts), "count_1, count_2, and count_3")
})

test_that("guessed readings are named, and labels and confidence scores are not among them", {
  fish <- data.frame(
    ID = 1:6, Length = c(510, 340, 400, 455, 610, 380),
    `A_age Otolith` = c(6, 3, 4, 5, 8, 3), `A_conf Otolith` = c(3, 2, 3, 1, 2, 3),
    `B_age Otolith` = c(6, 4, 4, 5, 7, 3), `B_conf Otolith` = c(3, 2, 2, 2, 1, 3),
    `final age` = c(6, 3, 4, 5, 7, 3), check.names = FALSE
  )
  for (data in list(fish, data.frame(fish), fish[3:6])) {
    expect_message(result <- ageing_precision(data), "Took A_age.Otolith and B_age.Otolith as")
    expect_equal(result$agreement, 100 * 4 / 6)
  }
  surveyed <- data.frame(TL = fish$Length, site = c(1, 2), fish[c(3, 5)])[c(1:6, 1), ]
  expect_message(ageing_precision(surveyed), "Took A_age.Otolith and B_age.Otolith as")
  expect_message(ageing_precision(cbind(fish[c(3, 5)], scale = c(4, 3, 3, 4, 5, 2))), "and scale")
  numbered <- data.frame(X = 1:12, a = c(2, 1, 3), b = c(2, 1, 4))
  expect_warning(result <- without_messages(ageing_precision(numbered)), "Left out X")
  expect_equal(result$agreement, 100 * 2 / 3)
})

test_that("a row per reading is recognised, checked, and reported by fish", {
  expect_error(ageing_precision(long), "row per reading", class = "fishcurves_error_column")
  expect_error(ageing_bias(long, id = "fish"), "row per reading", class = "fishcurves_error_column")
  expect_error(ageing_precision(long, reader = "reader"), class = "fishcurves_error_argument")
  bias <- function(data, ...) ageing_bias(data, ..., id = "fish", reader = "reader")
  expect_error(bias(long[c(1:10, 4), ]), "row 11", class = "fishcurves_error_data")
  expect_message(bias(long[-7, ]), "(fish 4)", fixed = TRUE)
  expect_identical(bias(long, c("2", "1"))$reference[1], "reader 2")
  expect_error(bias(long, c("1", "3")), "not among", class = "fishcurves_error_argument")

  twice <- rbind(cbind(long, round = 1), cbind(long, round = 2))
  result <- ageing_precision(twice, id = "fish", by = "reader", reader = "round")
  expect_equal(result$agreement, c(100, 100))
  expect_equal(nrow(ageing_bias(twice, id = "fish", reader = c("reader", "round"))), 9)
})

test_that("year classes are not taken for ages in silence", {
  years <- data.frame(
    fish = 1:10, year_caught = 2010,
    reader_a = c(1983, 1992, 2001, 1988, 1998, 2004, 1995, 1979, 2002, 1990),
    reader_b = c(1986, 1992, 2000, 1986, 1998, 2004, 1996, 1975, 2002, 1992)
  )
  expect_warning(without_messages(ageing_precision(years)), class = "fishcurves_warning_years")
  expect_warning(ageing_bias(years, names(years)[3:4]), class = "fishcurves_warning_years")
  expect_equal(round(without_messages(ageing_precision(2010 - years[3:4]))$cv, 3), 4.280)
})

test_that("who read a fish, when, how and how often are not readings, nor is any label", {
  ages <- data.frame(age1 = c(1, 5, 3, 3), age2 = c(1, 5, 4, 3))
  extras <- list(
    list(reader1 = 1, reader2 = 2), list(age_structure = 1), list(read_year = 2020),
    list(n_reads = 2)
  )
  for (extra in extras) {
    expect_message(result <- ageing_precision(cbind(ages, extra)), "Took age1 and age2 as")
    expect_equal(result$agreement, 75)
  }
  labelled <- data.frame(otolith = c(110, 105, 107, 101), first = ages$age1, second = ages$age2)
  expect_warning(result <- without_messages(ageing_precision(labelled)), "Left out otolith")
  expect_equal(result$agreement, 75)
})

test_that("an agreement table is not taken for readings", {
  table <- utils::read.csv(text = c("A,1,2,3", "1,10,2,0", "2,1,12,3", "3,0,2,9"))
  expect_error(ageing_precision(table), "table of counts", class = "fishcurves_error_column")
})

test_that("a reading of 99 is named, unless other fish are that old", {
  ages <- data.frame(a = c(1, 5, 3, 3), b = c(1, 99, 4, 3))
  expect_warning(ageing_precision(ages, c("a", "b")), "row 2", class = "fishcurves_warning_suspect")
  ages$a[2] <- 92
  expect_no_warning(ageing_precision(ages, c("a", "b")))
})
