# What check_fit() finds in the residuals of one fit, `own`.

# How many observations each row stands for.
row_counts <- function(one, own) {
  data <- one$engine$data
  counted <- data$observations == "individuals" && !is.null(data[["n"]])
  if (counted) data$n[own$row] else rep(1, nrow(own))
}

# Whether the call asked for `ar1`, which only normal and lognormal error have.
has_serial_error <- function(engine) any(error_info(engine$errors, "serial"))

# What to do if the spread `grows`, or else shrinks, more than the error model allows.
variance_remedy <- function(one, grows) {
  summarised <- is_summarised(one$engine$data)
  proportional <- one$error == "cv" || error_info(one$error, "logs")
  if (proportional != grows) {
    errors <- c("normal", "lognormal"[!summarised], "cv"[!has_serial_error(one$engine)])
    paste0(
      "Compare a constant spread with one that grows with size: fit again with error = ",
      deparse1(errors), "."
    )
  } else if (summarised || error_info(one$error, "serial")) {
    "No other error model suits this pattern, so treat the intervals as approximate."
  } else {
    "Bootstrap intervals allow for any pattern of spread: use bootstrap_fit(fit)."
  }
}

variance_finding <- function(one, own) {
  data <- one$engine$data
  count <- row_counts(one, own)
  summarised <- is_summarised(data)
  squares <- if (summarised) class_squares(one, own, count) else own$standardised^2
  if (anyNA(squares) || sum(count) < 10 || !is.null(data[["size_min"]])) {
    return(NULL)
  }
  x <- own$x - stats::weighted.mean(own$x, count)
  squares <- squares * own$weight
  squares <- squares - stats::weighted.mean(squares, count)
  spread <- if (summarised) 2 else stats::weighted.mean(squares^2, count)
  z <- sum(count * x * squares) / sqrt(sum(count * x^2) * spread)
  if (isTRUE(2 * stats::pnorm(-abs(z)) < 0.01)) {
    new_finding(
      "variance",
      paste0(
        "The spread about the curve ", if (z > 0) "grows" else "shrinks", " with ",
        one$engine$sides$x$label, " more than this fit assumes, so its intervals may mislead."
      ),
      variance_remedy(one, grows = z > 0)
    )
  }
}

lack_of_fit_finding <- function(one) {
  df <- c(one$classes - one$free, one$n - one$classes)
  if (any(df < 1) || one$pure_ss <= 0 || !is.null(one$engine$data[["size_min"]])) {
    return(NULL)
  }
  statistic <- ((one$rss - one$pure_ss) / df[1]) / (one$pure_ss / df[2])
  p <- stats::pf(statistic, df[1], df[2], lower.tail = FALSE)
  if (p < 0.01) {
    new_finding(
      "lack_of_fit",
      sprintf(
        "The curve misses the means at each %s (F = %.1f on %.0f and %.0f df, %s).",
        one$engine$sides$x$label, statistic, df[1], df[2], format_p(p, TRUE)
      ),
      "Try a more flexible curve. To see where this one misses: plot(fit, type = \"residuals\")."
    )
  }
}

can_be_student <- function(one) {
  one$error != "student" && !has_serial_error(one$engine) && is_plain(one$engine)
}

outlying_rows <- function(one, own) {
  df <- one$n - one$free - 1
  if (df < 2 || is_summarised(one$engine$data)) {
    return(integer())
  }
  # Student error's scale already ignores outliers; any other's is re-estimated without each.
  z <- own$standardised
  if (one$error != "student") z <- z * sqrt(df / pmax(one$n - z^2, 1e-12))
  own$row[which(abs(z) > stats::qt(0.025 / one$n, df, lower.tail = FALSE))]
}

outlier_finding <- function(one, own) {
  rows <- outlying_rows(one, own)
  if (length(rows) > 0) {
    new_finding(
      "outliers", paste0("Outliers, far from the curve: ", name_rows(rows), "."),
      paste0(
        "Check them against the original records.",
        if (can_be_student(one)) " To give them less influence, fit again with error = \"student\"."
      ),
      rows
    )
  }
}

autocorrelation_finding <- function(one, own) {
  year <- one$engine$data[["year"]][own$row]
  if (is.null(year) || error_info(one$error, "serial") || anyDuplicated(year)) {
    return(NULL)
  }
  products <- own$standardised * own$standardised[match(year - 1, year)]
  pairs <- sum(!is.na(products))
  correlation <- mean(products, na.rm = TRUE)
  if (pairs >= 8 && abs(correlation) * sqrt(pairs) > stats::qnorm(0.995)) {
    new_finding(
      "autocorrelation",
      sprintf(
        "Good and poor years %s (correlation %.2f), so the intervals are too %s.",
        if (correlation > 0) "come in runs" else "alternate", correlation,
        if (correlation > 0) "narrow" else "wide"
      ),
      paste0(
        "Let each year depend on the one before: fit again with ",
        if (has_random(one$engine)) "random = NULL, ",
        if (any(one$engine$errors %in% c("cv", "student"))) "error = \"lognormal\", ", "ar1 = TRUE."
      )
    )
  }
}

# The mean square of each class's fish, from its mean and its sd. With hidden ages it is not known.
class_squares <- function(one, own, count) {
  if (has_latent(one$engine)) {
    return(NA)
  }
  unit <- term_column(one$engine, "sigma")[one$id] * if (one$error == "cv") own$fitted else 1
  within <- pmax((count - 1) * one$engine$data$sd[own$row]^2, 0, na.rm = TRUE)
  (within / count + own$residual^2) / unit^2
}
