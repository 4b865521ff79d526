test_that("hake off Senegal match FAO's manual 306/1", {
  hake <- read_corpus("hake-cohort.csv")
  found <- expect_silent(length_cohort_analysis(hake, 130, 0.1, 0.28, 1e-5, 3))
  expect_equal(round(found$F, 2), hake$expected_F)
  expect_equal(round(found$N[1], 1), 98919.3)
  expect_equal(found$Z, found$F + 0.28)
  expect_equal(found$mean_number, -diff(c(found$N, 0)) / found$Z)
  middle <- c(seq(9, 81, 6), (0.56 * 84 + 0.1 * 130) / 0.66)
  expect_equal(found$biomass, found$mean_number * 1e-5 * middle^3)
})

test_that("a last class that passes Linf is a plus group", {
  catch <- data.frame(
    lower = seq(10, 26, 2), upper = seq(12, 28, 2),
    catch = c(5, 22, 66, 106, 166, 243, 209, 112, 105) +
      c(11, 49, 139, 337, 477, 421, 308, 168, 145) + c(2, 15, 22, 69, 133, 115, 68, 49, 19)
  )
  expect_warning(
    found <- length_cohort_analysis(catch, 27.18388, 0.7627744, 1.136),
    "class 24-26",
    class = "fishcurves_warning_approximation"
  )
  expect_equal(round(found$N[c(1, 9)], 2), c(50034.56, 538))
  expect_true(all(is.na(found$biomass)))
  expect_error(length_cohort_analysis(catch, 26, 0.76, 1.1), "24-26", class = "fishcurves_error")
})

test_that("narrow classes recover any steady stock", {
  set.seed(1)
  for (i in 1:25) {
    p <- as.list(runif(4, c(0.1, 0.1, 30, 0.2), c(1, 0.6, 120, 0.8)))
    catch <- steady_catch(p[[3]] / 400, p[[1]], p[[2]], p[[3]], p[[4]])
    exploitation <- p[[1]] / (p[[1]] + p[[2]])
    found <- length_cohort_analysis(catch, p[[3]], p[[4]], p[[2]], terminal_fz = exploitation)
    expect_lt(max(abs(found$N / catch$true_N - 1), abs(found$F / p[[1]] - 1)), 1e-3)
  }
})

test_that("groups are analysed apart, in any order, with parameters in any form", {
  catch <- steady_years()
  catch$`natural {M} %s` <- ifelse(catch$year == 2001, 0.3, 0.4)
  apart <- c(steady_cohorts()$N, steady_cohorts(catch[catch$year == 2002, ], M = 0.4)$N)
  expect_equal(steady_cohorts(catch, M = c(`2002` = 0.4, `2001` = 0.3), by = "year")$N, apart)
  set.seed(1)
  order <- sample(nrow(catch))
  text <- data.frame(lapply(catch[order, ], factor), check.names = FALSE)
  found <- steady_cohorts(tibble::as_tibble(text), M = "natural {M} %s", by = "year")
  expect_equal(found$N, apart[order])
  expect_error(steady_cohorts(catch, M = c(`2001` = 0.3), by = "year"), "2002")
  expect_error(steady_cohorts(catch, K = "true_N", by = "year"), "changes within")
})

test_that("M can change with length", {
  catch <- data.frame(lower = c(10, 20), upper = c(20, Inf), catch = c(30, 10), m = c(0.4, 0.2))
  found <- length_cohort_analysis(catch, 50, 0.5, "m")
  H <- (40 / 30)^(0.4 / (2 * 0.5))
  expect_equal(found$N, c((20 * H + 30) * H, 20))
  expect_equal(found$F[2], 0.2)
})

test_that("gaps, overlaps and blanks are named", {
  catch <- steady_catch()
  expect_error(steady_cohorts(catch[-3, ]), "gap after class 12-14", class = "fishcurves_error")
  expect_error(steady_cohorts(steady_years()), "overlaps", class = "fishcurves_error")
  expect_error(steady_cohorts(steady_years()[-25, ], by = "year"), "16-18 of 2002")
  catch$catch[4] <- NA
  expect_error(steady_cohorts(catch), "blank in row 4")
  expect_warning(steady_cohorts(Linf = 600), class = "fishcurves_warning_units")
})

test_that("empty classes at the top, and empty years, do not start the recursion", {
  catch <- steady_years()
  catch$catch[19:40] <- 0
  expect_warning(found <- steady_cohorts(catch, by = "year"), "no catch in year 2002")
  expect_equal(found$N, c(steady_cohorts(catch[1:18, ])$N, 0, 0, rep(NA, 20)))
  catch$year[21:40] <- NA
  expect_message(found <- steady_cohorts(catch, by = "year"), "Left out 20 rows")
  expect_equal(nrow(found), 20)
})

test_that("awkward input gives a result or a classed error", {
  arguments <- list(
    data = steady_years()[-4], Linf = 60, K = 0.25, M = 0.3, a = 1e-5, b = 3, by = "year"
  )
  expect_equal(unclean_calls(length_cohort_analysis, arguments, "data"), character())
})
