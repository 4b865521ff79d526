# The two sides of a formula, as columns.

check_formula <- function(formula, example) {
  if (missing(formula) || !inherits(formula, "formula") || length(formula) != 3) {
    stop_fishcurves("{.arg formula} must have two sides, such as {.code {example}}.", "argument")
  }
  right <- formula[[3]]
  several <- rlang::is_call(right, c("+", "*", ":", "|")) && length(all.vars(right)) > 1
  if (several || length(all.vars(right)) == 0 || identical(right, quote(.))) {
    stop_fishcurves(
      c(
        "The right side of {.arg formula} must be one variable, as in {.code {example}}.",
        i = "Name groups in {.arg by}. Wrap arithmetic on several columns in {.code I()}."
      ),
      "argument"
    )
  }
}

# One side, with the values from outside the data that it needs. Keeping those instead of the
# formula's environment keeps a saved fit small and complete.
formula_side <- function(expression, data, env) {
  if (is.symbol(expression)) {
    return(list(label = as.character(expression)))
  }
  outside <- mget(
    setdiff(all.names(expression), intersect(all.vars(expression), names(data))),
    env %||% globalenv(), inherits = TRUE, ifnotfound = list(NULL)
  )
  is_own <- function(value, name) {
    is_variable <- name %in% all.vars(expression)
    !is.null(value) && is_variable != is.function(value) &&
      (is_variable || !identical(value, get0(name, baseenv())))
  }
  list(
    label = deparse1(expression), expression = expression,
    outside = outside[as.logical(Map(is_own, outside, names(outside)))]
  )
}

evaluate_side <- function(side, data, arg, ages = FALSE, sign = "non_negative") {
  columns <- setdiff(all.vars(side$expression), names(side$outside))
  if (is.null(side$expression) || (side$label %in% names(data) && !all(columns %in% names(data)))) {
    return(numeric_column(data, side$label, arg, sign, ages))
  }
  values <- lapply(stats::setNames(nm = columns), function(name) {
    column <- pull_column(data, name, arg)
    if (is.factor(column) || is.character(column)) {
      # Text that is not numbers may be there to be compared or converted.
      as_text <- function(condition) as.character(column)
      column <- tryCatch(as_numbers(column, name, ages), fishcurves_error = as_text)
    }
    column
  })
  result <- tryCatch(
    eval(side$expression, c(values, side$outside), baseenv()),
    error = function(condition) {
      stop_fishcurves(
        "Cannot compute {.code {side$label}}: {conditionMessage(condition)}", "column"
      )
    }
  )
  if (length(result) != nrow(data)) {
    stop_fishcurves("{.code {side$label}} must give one number for each row.", "column")
  }
  check_values(as_numbers(result, side$label, ages), side$label, sign)
}
