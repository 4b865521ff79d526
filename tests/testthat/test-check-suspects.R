# The rows that a fit warns of, or NULL.
suspected <- function(code) {
  rows <- NULL
  withCallingHandlers(suppressMessages(code), fishcurves_warning = function(condition) {
    if (inherits(condition, "fishcurves_warning_suspect")) rows <<- c(integer(), condition$rows)
    invokeRestart("muffleWarning")
  })
  rows
}

measured_fish <- function(n = 60, seed = 1) {
  withr::local_seed(seed)
  fish <- simulated_fish(n, 0, 1:10, seed)
  fish$length <- round(10 * fish$length * rlnorm(n, 0, 0.08))
  transform(fish, weight = round(1e-5 * length^3.05 * rlnorm(n, 0, 0.1)))
}

both_fits <- function(fish) {
  weight <- suspected(fit_length_weight(weight ~ length, fish))
  list(growth = suspected(fit_vb(fish)), weight = weight)
}

test_that("clean samples raise no alarm", {
  for (seed in 1:40) {
    expect_identical(both_fits(measured_fish(6 * seed, seed)), list(growth = NULL, weight = NULL))
    expect_null(suspected(fit_vb(subset(simulated_fish(80, 5, 0:9, seed), length > 0))))
    expect_null(suspected(fit_recruitment(recruits ~ ssb, simulated_stock(seed = seed), "ricker")))
  }
  # A real fish can be 99 cm long, or 99 years old.
  expect_null(suspected(fit_vb(rbind(simulated_fish(), list(12, 99, "F")))))
  expect_null(suspected(fit_vb(rbind(simulated_fish(ages = 1:85), list(99, 80, "F")))))
})

test_that("codes are named in either column, and the rows stay in the fit", {
  for (n in c(20, 300, 5000)) {
    fish <- measured_fish(n)
    fish$age[c(6, 12)] <- 99
    fish$weight[c(3, 9)] <- c(99999, 999999)
    expect_identical(both_fits(fish), list(growth = c(6L, 12L), weight = c(3L, 9L)))
  }
  fit <- quietly(fit_vb(fish))
  expect_identical(fit$n, 5000L)
  expect_output(print(fit), "age looks like a code for a missing value in rows 6")
  expect_identical(subset(check_fit(fit), check == "missing_code")$rows, "6, 12")
  fish <- measured_fish()
  fish$age[1:40] <- 99
  expect_identical(suspected(fit_vb(fish)), 1:40)
  stock <- simulated_stock()
  stock$recruits[7] <- 9999
  expect_identical(suspected(fit_recruitment(recruits ~ ssb, stock, year = "year", lag = 2)), 7L)
})

test_that("two units are found at any mixture, in the column that has them", {
  for (seed in 1:6) {
    fish <- measured_fish(c(40, 400, 4000)[1 + seed %% 3], seed)
    rows <- sort(withr::with_seed(seed, sample(nrow(fish), 0.075 * seed * nrow(fish))))
    for (ratio in c(10, 25.4)) {
      mixed <- within(fish, length[rows] <- length[rows] / ratio)
      expect_identical(both_fits(mixed), list(growth = rows, weight = rows))
      fit <- quietly(fit_length_weight(weight ~ length, mixed))
      expect_match(fit$note, paste("^length seems to be in two units: it is about", ratio))
    }
    fish$weight[rows] <- fish$weight[rows] / 1000
    fit <- quietly(fit_length_weight(weight ~ length, fish))
    expect_match(fit$note, "^weight seems to be in two units: it is about 1,000 times smaller")
  }
  stock <- within(simulated_stock(), recruits[31:40] <- 1000 * recruits[31:40])
  expect_identical(suspected(fit_recruitment(recruits ~ ssb, stock)), 31:40)
})

test_that("a lone slip is named by its row in the data, within its group", {
  fish <- measured_fish(200)
  fish$length[c(1, 41)] <- c(NA, fish$length[41] / 10)
  fish$age[50] <- 2019
  expect_identical(suspected(fit_vb(fish, by = "sex")), c(41L, 50L))
  fit <- quietly(fit_vb(fish, by = "sex"))
  expect_match(fit$note[1], "length in row 41")
  expect_match(fit$note[2], "age in row 50 \\(2019\\)")
})

test_that("a length-weight curve that explains little is reported", {
  fish <- transform(measured_fish(), weight = 500 * rlnorm(60, 0, 0.2))
  expect_warning(fit_length_weight(weight ~ length, fish), "explains only")
})

test_that("the simulated files with mixed units and codes are caught", {
  fish <- read_corpus("messy", "mm-and-cm.csv")
  in_mm <- which(fish$LngtCode == ".")
  expect_identical(suspected(fit_length_weight(IndWgt ~ LngtClass, fish)), in_mm)
  expect_identical(
    both_fits(read_corpus("messy", "positive-sentinels.csv")),
    list(growth = c(6L, 12L), weight = c(3L, 9L))
  )
})

test_that("counts at repeated ages are noticed, and can be fitted as fish", {
  fish <- transform(simulated_fish(400), length = 4 * round(length / 4), count = 1)
  counts <- aggregate(count ~ age + length, fish, sum)
  expect_warning(fit_vb(counts, n = "count"), "individuals", class = "fishcurves_warning_counts")
  expect_no_warning(fit_vb(counts, n = "count", observations = "weighted_means"))
  expect_no_warning(fit_vb(croaker, n = "n", by = "group"))
  for (error in c("normal", "lognormal", "student")) {
    fit <- fit_vb(counts, n = "count", observations = "individuals", error = error)
    expect_equal(glance(fit), glance(fit_vb(fish, error = error)), tolerance = 1e-5)
  }
})

test_that("ages in months, and zero for a fish that was not aged, are named", {
  for (seed in 1:5) {
    fish <- measured_fish(150, seed)
    months <- within(fish, age[1:30] <- 12 * age[1:30])
    expect_identical(suspected(fit_vb(months)), 1:30)
    expect_match(quietly(fit_vb(months))$note, "age seems to be in two units: it is about 12 times")
    expect_identical(suspected(fit_vb(within(fish, age[1:10] <- 0))), 1:10)
  }
  # Real fish of age zero, with some old ones among them.
  fish <- measured_fish(400)
  fish$length[fish$age == 1] <- 0.4 * fish$length[fish$age == 1]
  fish$age[fish$age == 1] <- 0
  expect_null(suspected(fit_vb(fish)))
  old <- which(fish$age > 6)[1:3]
  expect_identical(suspected(fit_vb(within(fish, age[old] <- 0))), old)
  # All ages are in months.
  reared <- simulated_fish(100, 1, c(0.25, 0.5, 1, 2, 3))
  expect_null(suspected(fit_vb(transform(reared, age = 12 * age))))
})

test_that("a unit that depends on the size of the fish may be in either column", {
  fish <- measured_fish(300)
  fish$weight[fish$age == 1] <- 1000 * fish$weight[fish$age == 1]
  note <- quietly(fit_length_weight(weight ~ length, fish))$note
  expect_match(note, "weight (seems to be in two units: it )?is about 1,000 times larger")
  expect_match(note, "Or else")
})
