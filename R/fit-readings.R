#' Growth from ages that were read with error
#'
#' Error in the ages flattens a growth curve and biases `K`, and averaging two readings mends
#' little. `fit_growth(length ~ readings(read1, read2), data)` takes each fish's true age as
#' unknown, and estimates how much the readings scatter along with the curve.
#'
#' A reading is the true age plus normal error, rounded to a whole year. The error's standard
#' deviation is `read_cv` times the age (or times 1, at age 0). True ages run from the least reading
#' to the greatest, each with its own share of the fish. The readers are taken to be alike, unbiased
#' and independent: check that with [ageing_bias()], since an error that they share cannot be seen.
#'
#' A fish may lack some of its readings. One with none is an unaged fish, so this combines with
#' [length_stratified()], whose page says what the fit's `n`, `k`, residuals and bootstrap are. Give
#' [predict()] true ages in a column `age`.
#'
#' @param ... Columns of whole ages, one for each reading.
#' @param cv The reading CV, if it is known: a fraction, such as 0.08. It is needed if no fish was
#'   read twice. It may be a result of [ageing_precision()] on other fish of the stock. Do not copy
#'   that result's `cv` yourself: it is a percentage, and runs lower, since two rounded readings
#'   often agree by luck. From the result, `read_cv` is set to give that percentage at these ages.
#' @return Nothing: it has a meaning only on the right side of the formula of [fit_growth()].
#' @examples
#' fit <- fit_growth(
#'   length ~ readings(read1, read2), simulated_subsample, "von_bertalanffy", "cv",
#'   sampling = length_stratified(width = 2)
#' )
#' confint(fit, c("Linf", "K", "read_cv"))
#' head(augment(fit))
#' @export
readings <- function(..., cv = NULL) {
  stop_fishcurves(
    c(
      "{.fn readings} belongs on the right side of the formula of {.fn fit_growth}.",
      i = "For example, {.code fit_growth(length ~ readings(read1, read2), data)}."
    ),
    "argument"
  )
}

is_readings <- function(code) rlang::is_call(code, "readings", ns = c("", "fishcurves"))

# The readings of a formula: their `sides`, their `values` as a matrix, and any `cv`.
formula_readings <- function(formula, data) {
  arguments <- as.list(formula[[3]])[-1]
  columns <- unname(arguments[rlang::names2(arguments) != "cv"])
  columns <- lapply(columns, function(own) if (rlang::is_string(own)) as.name(own) else own)
  if (length(columns) == 0 || any(vapply(columns, is.atomic, NA)) || anyDuplicated(columns)) {
    refuse_sampling(
      "{.fn readings} must name the columns of readings, once each.",
      "For example, {.code readings(read1, read2)}, or {.code readings(age, cv = 0.1)}."
    )
  }
  sides <- lapply(columns, formula_side, data, environment(formula))
  values <- vapply(sides, whole_readings, double(nrow(data)), data)
  dim(values) <- c(nrow(data), length(sides))
  refuse_codes(values, sides)
  cv <- computing_cv(eval(arguments[["cv"]], environment(formula) %||% globalenv()))
  list(sides = sides, values = values, cv = if (!is.null(cv)) reading_cv(cv, values))
}

computing_cv <- function(code) {
  tryCatch(code, error = function(condition) {
    stop_fishcurves(
      "Cannot work out the {.arg cv} of {.fn readings}: {conditionMessage(condition)}", "argument"
    )
  })
}

whole_readings <- function(side, data) {
  values <- as.double(evaluate_side(side, data, "readings", ages = TRUE))
  refuse_rows(
    abs(values - round(values)) > 1e-8, side$label, "is not a whole age",
    "Readings are counts of rings. Give the counts, without the part of a year since the last."
  )
  refuse_rows(
    values > limits$ages, side$label, paste("is over", limits$ages),
    "If that is a code for an unreadable fish, set it to NA."
  )
  round(values)
}

# A code such as 99 would add dozens of true ages that no fish has.
refuse_codes <- function(values, sides) {
  oldest <- utils::tail(sort(unique(c(values))), 2)
  if (length(oldest) == 2 && oldest[2] > 2 * oldest[1] + 20) {
    for (i in seq_along(sides)) {
      refuse_rows(
        values[, i] == oldest[2], sides[[i]]$label, "is far above every other reading",
        "If that is a code for an unreadable fish, set it to NA."
      )
    }
  }
}

reading_cv <- function(cv, values) {
  if (inherits(cv, "fishcurves_precision") && nrow(cv) == 1 && isTRUE(cv$cv > 0)) {
    return(cv_behind(cv$cv / 100, values[!is.na(values)]))
  }
  if (!is_number(cv) || cv <= 0 || cv >= 1) {
    refuse_sampling(
      "The {.arg cv} of {.fn readings} must be a fraction above 0, such as 0.08 for 8%; or one row
       from {.fn ageing_precision}.",
      "For ages that have no error, use {.code length ~ age}."
    )
  }
  as.double(cv)
}

# The reading CV at which two readings of fish of these ages have this mean CV, as Chang defines it.
cv_behind <- function(chang, ages) {
  shares <- prop.table(table(ages))
  ages <- as.double(names(shares))
  read <- 0:(3 * max(ages) + 3)
  pair_cv <- sqrt(2) * abs(outer(read, read, `-`)) / pmax(outer(read, read, `+`), 1)
  expected <- function(cv) {
    below <- outer(
      read[-1] - 0.5, ages, function(end, age) stats::pnorm(end, age, cv * pmax(age, 1))
    )
    chances <- diff(rbind(0, below, 1))
    sum(shares * colSums(chances * pair_cv %*% chances))
  }
  if (expected(0.99) <= chang) {
    0.99
  } else {
    stats::uniroot(function(cv) expected(cv) - chang, c(1e-4, 0.99), tol = 1e-8)$root
  }
}

# The right side of the formula that gave an engine's readings.
readings_call <- function(engine) {
  own <- engine$readings
  columns <- lapply(own$sides, function(side) side$expression %||% as.name(side$label))
  as.call(c(quote(readings), columns, cv = own[["cv"]]))
}

# `fixed`, with a reading CV that the formula gave. Otherwise some fish must have been read twice.
with_reading_cv <- function(fixed, engine) {
  cv <- engine[["readings"]][["cv"]]
  if (!is.null(cv) && "read_cv" %in% names(fixed) && fixed[["read_cv"]] != cv) {
    refuse_sampling(
      "The reading CV is given twice: in the formula, and in {.arg fixed}.", "Keep one."
    )
  }
  if (!has_readings(engine) || "read_cv" %in% names(fixed)) {
    return(fixed)
  }
  data <- engine$data
  twice <- rows_used(data) & rowSums(!is.na(matrix(data$readings, data$rows))) > 1
  once <- setdiff(group_of_rows(data)[rows_used(data)], group_of_rows(data)[twice])
  if (is.null(cv) && length(once) > 0) {
    refuse_sampling(
      "No fish was read twice{group_clause(engine, once)}, so the reading error cannot be
       estimated.",
      "Name a second reading; or give the CV from another study, as in
       {.code readings({engine$readings$sides[[1]]$label}, cv = 0.08)}."
    )
  }
  c(fixed, read_cv = cv)
}
