# What check_fit() looks for in an ogive. Its residuals are not normal, so it has its own tests.

maturity_findings <- function(one, own) {
  own$count <- row_counts(one, own)
  own$mature <- own$count * one$engine$data$y[own$row]
  list(ogive_fit_finding(one, own), unlikely_fish_finding(one, own))
}

# Hosmer and Lemeshow's test, in up to ten bins that each expect some fish of both kinds.
ogive_fit_finding <- function(one, own) {
  variance <- rowsum(own$count * own$fitted * (1 - own$fitted), own$fitted)[, 1]
  bins <- min(10, floor(sum(variance) / 4))
  if (!isTRUE(bins >= 3)) {
    return(NULL)
  }
  bin <- floor((cumsum(variance) - variance / 2) / sum(variance) * bins * (1 - 1e-9))
  excess <- rowsum(rowsum(own$mature - own$count * own$fitted, own$fitted), bin)
  df <- length(excess) - 2
  statistic <- sum(excess^2 / rowsum(variance, bin))
  if (df >= 1 && isTRUE(stats::pchisq(statistic, df, lower.tail = FALSE) < 0.005)) {
    new_finding(
      "lack_of_fit",
      sprintf(
        "The curve misses the shares of mature fish (chi-square = %.1f on %d df).", statistic, df
      ),
      "Look at plot(fit). Skipped spawning, or two stocks in one sample, would do this."
    )
  }
}

unlikely_fish_finding <- function(one, own) {
  mature <- round(own$mature)
  chance <- pmin(
    stats::pbinom(mature, own$count, own$fitted),
    stats::pbinom(mature - 1, own$count, own$fitted, lower.tail = FALSE)
  )
  rows <- own$row[which(chance < 0.025 / nrow(own))]
  if (length(rows) > 0) {
    new_finding(
      "outliers",
      paste0(
        "Maturity that is very unlikely at that ", one$engine$sides$x$label, ": ", name_rows(rows),
        "."
      ),
      "Check the original records. A resting adult is easily taken for an immature fish.",
      rows
    )
  }
}
