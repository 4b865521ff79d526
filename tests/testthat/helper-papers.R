# The values in test-paper-*.R were computed from the papers' tables with general-purpose R code,
# independently of the package, unless a test calls them printed.

# Passes if each value rounds to the expected one at `digits` decimals.
expect_rounds_to <- function(object, expected, digits) {
  actual <- as.double(unlist(object))
  close <- length(actual) == length(expected) && all(abs(actual - expected) <= 0.5 * 10^-digits)
  testthat::expect(
    isTRUE(close),
    paste(toString(signif(actual, 8)), "does not round to", toString(expected))
  )
}

# The rows of the named models, in that order.
model_rows <- function(fit, models) fit[match(models, fit$model), ]

interval_limits <- function(fit, term, ...) confint(fit, term, ...)[c("conf.low", "conf.high")]

three_curves <- c("von_bertalanffy", "gompertz", "logistic")
