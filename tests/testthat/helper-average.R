# Fletcher and Turek's equation, worked out by refitting: the weighted chance that the ceiling is
# below `value`. `fit` is of one group, and `refit(model, ...)` fits one of its curves again.
chance_below <- function(fit, term, value, refit) {
  chances <- vapply(which(fit$weight > 1e-6), FUN.VALUE = 0, function(i) {
    one <- fit[i, ]
    own <- if (one$model == "cushing") {
      cushing_beyond(one, value)
    } else {
      curve_beyond(one, term, value, refit)
    }
    df <- df.residual(one)
    tail <- stats::pt(-sqrt(df * expm1(max(own$deviance, 0) / one$n)), df)
    one$weight * if (own$above) 1 - tail else tail
  })
  sum(chances)
}

# Whether `value` is `above` a fit's estimate, and the `deviance` of its best curve there or beyond.
curve_beyond <- function(one, term, value, refit) {
  terms <- tidy(one)
  above <- value >= terms$estimate[terms$term == term]
  limit <- stats::setNames(value, term)
  there <- suppressWarnings(suppressMessages(c(
    refit(one$model, fixed = limit)$logLik,
    if (above) refit(one$model, lower = limit)$logLik else refit(one$model, upper = limit)$logLik
  )))
  list(above = above, deviance = 2 * (one$logLik - max(there, -Inf, na.rm = TRUE)))
}

# The same for Cushing's curve under lognormal error, which is a line in the logarithms. It has a
# ceiling only when flat, and that is then its height at the largest stock.
cushing_beyond <- function(one, value) {
  if (coef(one)[["gamma"]] > 0) {
    return(list(above = FALSE, deviance = Inf))
  }
  rows <- augment(one)
  stock <- rows[[names(predict(one))[ncol(predict(one)) - 1]]]
  across <- log(stock / max(stock))
  up <- log((rows$.fitted + rows$.resid) / value)
  slope <- max(sum(across * up) / sum(across^2), 0)
  list(
    above = value >= rows$.fitted[1],
    deviance = one$n * log(sum((up - slope * across)^2) / deviance(one))
  )
}
