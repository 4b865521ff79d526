fish <- cbind(simulated_fish(), site = rep(c("a", "b", "c"), each = 40))

test_that("columns can be named without quotes", {
  expect_identical(fit_vb(fish, by = sex), fit_vb(fish, by = "sex"))
  expect_identical(fit_vb(fish, by = c(sex, "site")), fit_vb(fish, by = c("sex", "site")))
  means <- corvina[corvina$set == 4, ]
  expect_identical(fit_vb(means, n = n, sd = sd), fit_vb(means, n = "n", sd = "sd"))
  boot <- function(...) withr::with_seed(1, bootstrap_fit(fit_vb(fish), 9, ...))
  expect_identical(boot(cluster = site), boot(cluster = "site"))
  expect_identical(age_length_key(fish, length, age, by = sex), age_length_key(fish, by = "sex"))
  expect_identical(
    quietly(ageing_bias(sailfish_spines, reading_1:reading_2)),
    quietly(ageing_bias(sailfish_spines, c("reading_1", "reading_2")))
  )
  by_column <- function(column) fit_vb(fish, by = {{ column }})
  expect_identical(by_column(site), fit_vb(fish, by = "site"))
})

test_that("a variable that holds a name wins over a column called like the variable", {
  sex <- "site"
  expect_identical(fit_vb(fish, by = sex), fit_vb(fish, by = "site"))
  sex <- NULL
  expect_identical(fit_vb(fish, by = sex), fit_vb(fish))
  sex <- "stie"
  expect_error(fit_vb(fish, by = sex), "stie", class = "fishcurves_error_column")
  wrapper <- function(site) fit_vb(fish, by = site)
  expect_identical(wrapper("sex"), fit_vb(fish, by = "sex"))
  expect_error(wrapper(no_such_object), class = "fishcurves_error_argument")
  expect_identical(lapply("sex", wrapper)[[1]], fit_vb(fish, by = "sex"))
})

test_that("the vector that a column was built from does not hide the column", {
  sex <- fish$sex
  n <- 120
  expect_identical(fit_vb(fish, by = sex), fit_vb(fish, by = "sex"))
  expect_identical(fit_vb(croaker[1:9, ], n = n), fit_vb(croaker[1:9, ], n = "n"))
  expect_error(fit_vb(fish, by = fish$sex), "not the values", class = "fishcurves_error")
})

test_that("where a number or a column will do, a variable's number wins", {
  catch <- cbind(steady_catch(), M = 0.6)
  analyse <- function(...) without_messages(length_cohort_analysis(catch, 60, 0.25, ...))
  expect_identical(analyse(M = M), analyse(M = "M"))
  M <- 0.3
  expect_identical(analyse(M = M), analyse(M = 0.3))
})
