# Every ageing function, in every form of output, on awkward data.

ageing_calls <- function(data, by = NULL) {
  each <- function(verb, outputs, ...) {
    lapply(outputs, function(output) function() verb(data, ..., by = by, output = output))
  }
  readings <- c("age", "true_age")
  c(
    each(ageing_precision, c("overall", "ages"), readings),
    each(ageing_bias, c("tests", "ages", "table"), readings),
    each(restore_rings, c("fish", "reference")),
    each(back_calculate, c("lengths", "fits", "means", "table")),
    each(marginal_increment, c("months", "fish", "test")),
    each(age_length_key, c("key", "ages", "table")),
    function() {
      set.seed(1)
      assign_ages(age_length_key(data, by = by), data[names(data) != "age"])
    }
  )
}

# The result or the package's own error. Any other error or warning reaches testthat.
outcome_of <- function(call) {
  tryCatch(
    suppressWarnings(without_messages(call()), classes = "fishcurves_warning"),
    fishcurves_error = identity
  )
}

awkward_spines <- function() {
  set.seed(17)
  spines <- simulate_spines(60)
  cbind(spines, age = spines$true_age - spines$true_lost, sex = c("F", "M"))
}

test_that("awkward data give a result without NaN, or the package's own error", {
  spines <- awkward_spines()
  measures <- setdiff(names(spines), c("fish", "month", "sex"))
  changed <- function(columns, change) replace(spines, columns, lapply(spines[columns], change))
  cases <- list(
    NULL, spines[0, ], spines[1, ], spines[1:2, ], spines[rep(which.max(spines$age), 9), -1],
    changed(measures, function(x) NA), changed(grep("^ring", names(spines)), function(x) NA)
  )
  for (scale in c(1e-300, 1e-40, 1e9, 1e40, 1e300)) {
    cases <- c(cases, list(changed(measures, function(x) x * scale)))
  }
  for (column in c("length", "radius", "ring_1", "age", "month")) {
    for (value in list(NaN, Inf, -1, 0, 1e9, "{x} %s")) {
      cases <- c(cases, list(changed(column, function(x) replace(x, 1, value))))
    }
    cases <- c(cases, list(changed(column, function(x) NA), changed(column, function(x) 3)))
  }
  for (data in cases) {
    sound <- vapply(lapply(ageing_calls(data), outcome_of), function(result) {
      own <- result[setdiff(names(result), c(names(spines), "age_original"))]
      inherits(result, "fishcurves_error") || !any(unlist(lapply(own, is.nan)))
    }, NA)
    expect_true(all(sound))
  }
})

test_that("grouped tibbles, numbers as text and odd names give the plain answers", {
  skip_if_not_installed("dplyr")
  spines <- awkward_spines()
  odd <- spines
  odd[c("length", "ring_1")] <- lapply(spines[c("length", "ring_1")], sprintf, fmt = "%.17g")
  odd[c("age", "month")] <- lapply(spines[c("age", "month")], factor)
  names(odd)[names(odd) == "sex"] <- "the {sex} %s"
  odd <- dplyr::group_by(odd, month)
  plain <- lapply(ageing_calls(spines, "sex"), outcome_of)
  results <- lapply(ageing_calls(odd, "the {sex} %s"), outcome_of)
  # Columns that are only carried along stay text, as they came.
  retyped <- function(result) {
    unname(lapply(result, function(column) type.convert(as.character(column), as.is = TRUE)))
  }
  for (i in seq_along(plain)) {
    expect_s3_class(results[[i]], "data.frame")
    expect_equal(retyped(results[[i]]), retyped(plain[[i]]))
  }
})

test_that("a grouping column cannot take the name of a result", {
  spines <- transform(awkward_spines(), n = sex, method = sex)
  expect_error(age_length_key(spines, by = "n"), "Rename", class = "fishcurves_error_column")
  expect_error(without_messages(back_calculate(spines, by = "method")), "Rename")
})
