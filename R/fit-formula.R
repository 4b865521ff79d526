# The two sides of a formula, as columns.

check_formula <- function(formula, family) {
  example <- families[[family]]$example
  if (missing(formula) || !inherits(formula, "formula") || length(formula) != 3) {
    stop_fishcurves(
      paste0("{.arg formula} must have two sides, such as {.code ", example, "}."), "argument"
    )
  }
  right <- formula[[3]]
  several <- rlang::is_call(right, c("+", "*", ":", "|")) && length(all.vars(right)) > 1
  if (several || length(all.vars(right)) == 0 || identical(right, quote(.))) {
    stop_fishcurves(
      c(
        "The right side of {.arg formula} must be one variable, as in {.code {example}}.",
        if (several) right_calls(formula, family),
        i = "Wrap arithmetic on several columns in {.code I()}."
      ),
      "argument"
    )
  }
}

# What `length ~ age + sex` or `length ~ age | sex` may have meant, as lines of a message.
right_calls <- function(formula, family) {
  others <- NULL
  while (rlang::is_call(formula[[3]], c("+", "*", ":", "|"), n = 2)) {
    others <- c(all.vars(formula[[3]][[3]]), others)
    formula[[3]] <- formula[[3]][[2]]
  }
  others <- unique(others)
  if (length(others) == 0) {
    return(NULL)
  }
  start <- paste0("fit_", family, "(", deparse1(formula), ", data, ", "time, "[family == "tagging"])
  joint <- if (!is.null(families[[family]]$varied)) covariates_example(family, others)
  calls <- c(paste("by =", deparse1(others)), joint)
  calls <- gsub("([{}])", "\\1\\1", paste0(start, calls, ")"))
  c(
    i = paste0("For a separate fit to each group, use `", calls[1], "`."),
    i = if (!is.null(joint)) paste0("For one fit with their effects, use `", calls[2], "`.")
  )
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
  check_values(side_numbers(side, data, arg, ages), side$label, sign)
}

side_numbers <- function(side, data, arg, ages = FALSE) {
  as_numbers(side_values(side, data, arg, ages), side$label, ages)
}

# A side's column, or its expression's result, of whatever type.
side_values <- function(side, data, arg, ages = FALSE) {
  columns <- if (!is.null(side$expression)) setdiff(all.vars(side$expression), names(side$outside))
  if (is.null(side$expression) || (side$label %in% names(data) && !all(columns %in% names(data)))) {
    return(pull_column(data, side$label, arg))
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
  result
}
