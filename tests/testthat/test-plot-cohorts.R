test_that("the bars add up to the mean of the series", {
  cohorts <- steady_cohorts(steady_years(), by = "year")
  series <- stock_series(cohorts, 31, 15)
  bars <- plot(cohorts, length_at_maturity = 31, length_at_1 = 15)$data
  totals <- tapply(bars$value, bars[c("measure", "stage")], sum)
  expect_equal(totals["Biomass", "Spawners"], mean(series$ssb))
  expect_equal(totals["Mean number", "Recruits"], mean(series$recruits))
  expect_equal(unname(rowSums(totals)), c(mean(series$number), mean(series$biomass)))
})

test_that("every kind of plot draws, also of picked rows and of a single class", {
  cohorts <- steady_cohorts(steady_years(), by = "year")
  single <- length_cohort_analysis(steady_catch()[20, ], 60, 0.25, 0.3)
  for (x in list(cohorts, subset(cohorts, year == 2002), single)) {
    for (figure in list(plot(x), plot(x, average = FALSE), plot(x, type = "mortality"))) {
      expect_silent(ggplot2::ggplot_build(figure))
    }
  }
})

test_that("unlike classes are not averaged", {
  catch <- rbind(cbind(year = 1, steady_catch(2)), cbind(year = 2, steady_catch(3)))
  expect_error(plot(steady_cohorts(catch, by = "year")), "different length classes")
})
