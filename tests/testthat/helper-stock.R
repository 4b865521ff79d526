# The exact catch at length of a steady stock with constant F and M, by Baranov's equation, and
# the true number that reach each class. Weights are 1e-5 * length^3.
steady_catch <- function(width = 2, fishing = 0.5, M = 0.3, Linf = 60, K = 0.25, recruits = 1e6) {
  lower <- seq(10, 0.8 * Linf, by = width)
  reach <- function(length) recruits * ((Linf - length) / (Linf - 10))^((fishing + M) / K)
  data.frame(
    lower = lower, upper = c(lower[-1], Inf), true_N = reach(lower),
    catch = -diff(c(reach(lower), 0)) * fishing / (fishing + M)
  )
}

steady_cohorts <- function(data = steady_catch(), Linf = 60, K = 0.25, M = 0.3, ...) {
  length_cohort_analysis(data, Linf, K, M, a = 1e-5, b = 3, terminal_fz = 0.625, ...)
}

steady_years <- function() {
  rbind(cbind(year = 2001, steady_catch()), cbind(year = 2002, steady_catch(recruits = 2e6)))
}

# Whether `code` gives a result or one of the package's own errors.
ends_cleanly <- function(code) {
  found <- tryCatch(suppressMessages(suppressWarnings(code)), error = identity)
  !inherits(found, "error") ||
    (inherits(found, "fishcurves_error") && !inherits(found, "fishcurves_error_engine"))
}

awkward_values <- list(NULL, NA, 0, 1e-300, 1e300, "%s {x}", c(1, 2), list(1))

awkward_tables <- function(data) {
  tables <- list(empty = data[0, ], single = data[1, ], repeated = data[c(1, 1), ])
  for (column in names(data)) {
    for (value in list(NA, Inf, 0, 1e-40, 1e40, "%s {x}")) {
      tables[[paste(column, value)]] <- replace(data, column, value)
    }
  }
  tables
}

# The calls of `verb` that end in a bare error when one argument or column is made awkward.
unclean_calls <- function(verb, arguments, tables) {
  calls <- list()
  for (arg in names(formals(verb))) {
    calls[[paste("no", arg)]] <- arguments[names(arguments) != arg]
    values <- stats::setNames(awkward_values, as.character(awkward_values))
    if (arg %in% tables) values <- c(values, awkward_tables(arguments[[arg]]))
    calls[paste(arg, names(values))] <- lapply(values, function(x) replace(arguments, arg, list(x)))
  }
  names(Filter(function(call) !ends_cleanly(do.call(verb, call)), calls))
}
