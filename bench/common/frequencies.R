# Length frequencies simulated fish by fish, and the mixture's objective in plain R.

# `births` are the times of year of the broods, with their `shares`; `dome` is where half of the
# large fish are missed. Lengths of the gear are shares of Linf.
stocks <- list(
  Slow = list(Linf = 80, K = 0.15, M = 0.2, F = 0.2, half = 0.25),
  Fast = list(Linf = 20, K = 1.2, M = 1.8, F = 1, half = 0.3),
  `Heavily fished` = list(Linf = 60, K = 0.4, M = 0.5, F = 1.8, half = 0.3),
  `Two broods` = list(Linf = 25, K = 0.8, M = 1.2, F = 0.8, half = 0.3, shares = c(0.6, 0.4)),
  Domed = list(Linf = 60, K = 0.4, M = 0.5, F = 0.5, half = 0.3, dome = 0.65)
)

# Each fish has its own birthday, Linf and K, and dies faster once the gear can catch it. A month's
# sample is of four schools, each of which favours some sizes. With a `season` of Inf, fish are born
# all year round, in equal numbers each year.
simulate <- function(stock, months = 12, per_month = 200, season = 0.07) {
  shares <- if (is.null(stock$shares)) 1 else stock$shares
  oldest <- ceiling(min(9 / (stock$M + stock$F / 2), 30))
  steady <- is.infinite(season)
  strengths <- stats::rlnorm(oldest + 3 + ceiling(months / 12), 0, if (steady) 0 else 0.5)
  peak <- stats::runif(1)
  one_month <- function(date) {
    pool <- 60 * per_month
    year <- floor(date) + 1 - sample.int(oldest + 2, pool, TRUE)
    brood <- sample.int(length(shares), pool, TRUE, shares) - 1
    born <- year + if (steady) stats::runif(pool) else
      (peak + 0.45 * brood) %% 1 + stats::rnorm(pool, 0, season)
    age <- pmax(date - born, 0)
    asymptote <- stock$Linf * stats::rnorm(pool, 1, 0.07)
    rate <- stock$K * stats::rlnorm(pool, 0, 0.08)
    size <- asymptote * (1 - exp(-rate * age))
    recruited <- -log1p(-stock$half * stock$Linf / asymptote) / rate
    alive <- strengths[year - 2020 + oldest + 2] *
      exp(-stock$M * age - stock$F * pmax(age - recruited, 0))
    relative <- size / stock$Linf
    caught <- stats::plogis(relative, stock$half, 0.035) * (age > 0)
    if (!is.null(stock$dome)) caught <- caught * stats::plogis(-relative, -stock$dome, 0.06)
    schools <- lapply(stats::rnorm(4, 0, 1.5), function(liking) {
      sample(size, per_month / 4, TRUE, alive * caught * exp(liking * relative))
    })
    measured <- unlist(schools) + stats::rnorm(per_month, 0, 0.005 * stock$Linf)
    data.frame(date, length = round(pmax(measured, 0.1), 1))
  }
  do.call(rbind, lapply(2020 + (seq_len(months) - 0.5) / 12, one_month))
}

# The negative objective for a matrix of `counts`, with a column per date. `par` has the logarithms
# of Linf, K, Z, s0, cv, L50 and SR; the anchor; and the log strength of each year class, newest
# first.
misfit <- function(par, counts, edges, dates) {
  own <- exp(par[1:7])
  strengths <- par[-(1:8)]
  middles <- (edges[-1] + edges[-length(edges)]) / 2
  selection <- stats::plogis((middles - own[6]) * log(9) / own[7])
  total <- 0
  for (i in seq_along(dates)) {
    age <- (dates[i] - par[8]) %% 1 + 0:24
    number <- exp(strengths[floor(max(dates)) - floor(dates[i] - par[8]) + 1:25] - own[3] * age)
    number[25] <- number[25] / (1 - exp(-own[3]))
    mean <- own[1] * (1 - exp(-own[2] * age))
    below <- stats::pnorm(outer(-mean, edges, `+`) / sqrt(own[4]^2 + (own[5] * mean)^2))
    caught <- selection * diff(drop(number %*% below))
    total <- total + sum(counts[, i] * log(0.999 * caught / sum(caught) + 0.001 / length(middles)))
  }
  sum(strengths^2) / (2 * 0.6^2) - total
}

# `count` series of the `stocks` in turn, as `fish`. Each has its own `K`, within a quarter of its
# stock's. The same `seed` gives the same series, so that methods are compared on equal terms.
simulate_sets <- function(stocks, count, seed, ...) {
  set.seed(seed)
  stocks <- rep_len(stocks, count)
  rates <- vapply(stocks, `[[`, 0, "K") * exp(stats::runif(count, -0.25, 0.25))
  each <- lapply(seq_len(count), function(i) {
    cbind(set = i, simulate(replace(stocks[[i]], "K", rates[i]), ...))
  })
  list(fish = do.call(rbind, each), K = rates)
}
