fish <- simulated_fish()

test_that("no wrong call of an export or method ends in one of R's own errors", {
  skip_if_not_installed("loo")
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  withr::local_pdf(NULL)
  values <- list(undefined = quote(no_such_object), `function` = mean)
  # FISHCURVES_EVERY_TYPE asks for a longer run.
  if (nzchar(Sys.getenv("FISHCURVES_EVERY_TYPE"))) {
    values <- c(values, list(
      text = "%s {x}", texts = c("a", "b"), na = NA, no_text = NA_character_, null = NULL,
      negative = -1, numbers = c(2.5, 1), true = TRUE, table = data.frame(a = 1:2),
      matrix = diag(2), formula = quote(y ~ x), factor = factor("a"), date = Sys.Date(),
      empty = character(), environment = emptyenv(), infinite = Inf, list = list(1, "a")
    ))
  }
  calls <- namespace_calls(quietly(example_results()), folder)
  expect_gt(length(calls), 100)
  faults <- character()
  # These do not yet start with check_call().
  unguarded <- "^print[.]"
  for (name in grep(unguarded, names(calls), value = TRUE, invert = TRUE)) {
    one <- calls[[name]]
    expect_false(any(vapply(one$arguments, is.null, NA)), label = paste("No example for", name))
    wrong <- wrong_calls(one, values)
    ends_well <- function(arguments) {
      ends_cleanly(utils::capture.output(invisible(do.call(one$call, arguments))))
    }
    faults <- c(faults, sprintf("%s: %s", name, names(Filter(Negate(ends_well), wrong))))
  }
  expect_identical(faults, character())
})

test_that("the data can come first, as from a pipe", {
  stock <- simulated_stock()
  expect_identical(fish |> fit_growth(length ~ age, "von_bertalanffy"), fit_vb(fish))
  expect_identical(
    stock |> fit_recruitment(recruits ~ ssb, year = year),
    fit_recruitment(recruits ~ ssb, stock, year = "year")
  )
  fish$weight <- 0.01 * fish$length^3 * exp(sin(seq_len(nrow(fish))) / 10)
  expect_identical(
    fish |> fit_length_weight(weight ~ length, by = sex),
    fit_length_weight(weight ~ length, fish, by = "sex")
  )
  skip_if_not_installed("dplyr")
  expect_message(
    fit <- fit_vb(dplyr::group_by(fish, sex)), "by = \"sex\"", class = "fishcurves_message_groups"
  )
  expect_identical(fit$n, nrow(fish))
})

test_that("an undefined object is named, with a remedy", {
  expect_error(fit_vb(no_fish), "no_fish", class = "fishcurves_error_argument")
  expect_error(
    fit_growth(length ~ age, fish, c(gompertz, logistic)), "c(\"gompertz\", \"logistic\")",
    fixed = TRUE, class = "fishcurves_error_argument"
  )
  expect_error(fit_vb(fish, by = Sex), "Did you mean \"sex\"", class = "fishcurves_error")
})

test_that("an error in a pipe names the step that failed", {
  error <- expect_error(fish |> fit_growth(length ~ years) |> best_model())
  expect_s3_class(error, "fishcurves_error_column")
  expect_identical(conditionCall(error)[[1]], quote(fit_growth))
})

test_that("base generics take what other packages pass, and speak up about the rest", {
  fit <- fit_vb(fish)
  expect_identical(expect_silent(vcov(fit, complete = FALSE)), vcov(fit))
  expect_error(residuals(fit, tpye = "standardised"), "`type`", class = "fishcurves_error")
  expect_warning(fitted(fit, newdata = fish), "newdata", class = "fishcurves_warning_argument")
})
