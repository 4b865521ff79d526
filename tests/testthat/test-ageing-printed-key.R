sardine <- data.frame(
  length = seq(9.25, 12.75, 0.5), age_0 = c(9, 12, 10, 7, 3, 1, 0, 0),
  age_1 = c(0, 0, 2, 5, 8, 9, 6, 2), age_2 = c(0, 0, 0, 0, 0, 1, 3, 5),
  raised = c(1520.4, 8844.75, 12001.2, 9033.6, 4100.85, 2210.3, 640.15, 88.9)
)
read <- function(...) without_messages(age_length_key(...))

test_that("labels halfway along their classes are midpoints, unless they may be lower limits", {
  expect_message(ages <- age_length_key(sardine, output = "ages"), "by their midpoints")
  expect_equal(round(ages$length, 3), c(10.083, 11.531, 12.472))
  expect_equal(read(sardine, labels = "lower", output = "ages")$length, ages$length + 0.25)
  offset <- read(sardine, labels = "lower")
  expect_equal(read(read(sardine, labels = "lower", output = "table"), "lower"), offset)

  sardine$length <- seq(11, 25, 2)
  expect_message(key <- age_length_key(sardine), "If 11 is the middle")
  expect_equal(min(key$lower), 11)
  names(sardine)[1] <- "mid_length"
  expect_equal(min(read(sardine, "mid_length")$lower), 10)
})

test_that("raised numbers may be fractions, in the sample or in the key", {
  ages <- read(sardine, sample = sardine, sample_n = "raised")
  expect_equal(round(ages$number, 1), c(26955.1, 11007.2, 477.8))

  raised <- sardine
  raised[2:4] <- sardine$raised * sardine[2:4] / rowSums(sardine[2:4])
  shares <- replace(raised, 2:4, raised[2:4] / sardine$raised)
  for (result in list(
    read(raised, output = "ages"), read(shares, sample = sardine, sample_n = "raised")
  )) {
    expect_equal(result[c("number", "length")], ages[c("number", "length")])
    expect_identical(result$proportion_se, rep(NA_real_, 3))
    expect_false(anyNA(result$sd))
  }
})

test_that("a key with ages in rows equals the same key with ages in columns", {
  set.seed(35)
  headings <- list(
    c("9.25", "9.75", "10.25"), c("80", "85", "90"), c("80-84", "85-89", "90-94"),
    c("8-9", "10-11", "12-13"), c("9.5-9.9", "10.0-10.4", "10.5-10.9"), c("10.5", "11.5", "12.5")
  )
  for (classes in headings) {
    counts <- matrix(rpois(12, 4), 3)
    expected <- read(data.frame(length = classes, counts))
    for (written in list(classes, paste("Length", classes), paste(classes, "cm"))) {
      turned <- setNames(data.frame(1:4, t(counts), colSums(counts)), c("age", written, "Total"))
      expect_equal(read(turned), expected)
      expect_equal(read(data.frame(turned)), expected)
    }
  }
})

test_that("with ages in rows, totals are left out and each group needs its label", {
  zones <- data.frame(
    zone = rep(c("north", "south"), each = 3), age = c("0", "1", "TOTAL"),
    `9.25` = c(40, 0, 40, 20, 0, 20), `9.75` = c(90, 10, 100, 70, 5, 75), check.names = FALSE
  )
  expect_match(capture_messages(age_length_key(zones)), "totals .rows 3 and 6", all = FALSE)
  key <- read(zones, by = "zone")
  expect_equal(key$proportion, c(1, 0.9, 0.1, 1, 70 / 75, 5 / 75))
  expect_equal(key$length, rep(c(9.25, 9.75, 9.75), 2))
  zones$zone[-c(1, 4)] <- NA
  expect_error(read(zones, by = "zone"), "rows 2 and 5", class = "fishcurves_error_data")
})

test_that("ages are read from joined headings, but not from read.csv()'s repeats", {
  expected <- read(sardine[1:4])
  for (ages in list(0:2, paste("Age", 0:2), paste("Age (years)", 0:2), paste(0:2, "yr"))) {
    printed <- setNames(sardine[1:4], c("length", ages))
    expect_equal(read(printed), expected)
    expect_equal(read(data.frame(printed)), expected)
  }
  clave <- paste("CLAVE", 0:2)
  expect_equal(read(setNames(sardine[1:4], c("length", clave)), counts = clave), expected)
  unheaded <- data.frame(tl = c(90, 120), age = 1:2, L1 = 80, L2 = 110, X.1 = 1, X.2 = 2)
  expect_error(read(unheaded), "needs a column length", class = "fishcurves_error_column")
  twice <- data.frame(setNames(sardine[c(1:3, 2:3)], c("length", 0:1, 0:1)))
  expect_error(read(twice), "X0.1", class = "fishcurves_error_column")
  expect_warning(
    read(setNames(sardine[1:3], c("length", 2019:2020))), class = "fishcurves_warning_years"
  )
})
