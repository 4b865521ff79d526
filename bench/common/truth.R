# True curves and simulated fish. The curves are written here, apart from the package's own, so
# that a mistake in a formula cannot cancel itself. `p` is a named list of parameters.

curves <- list(
  von_bertalanffy = function(age, p) p$Linf * (1 - exp(-p$K * (age - p$t0))),
  gompertz = function(age, p) p$Linf * exp(-exp(-p$K * (age - p$ti))),
  logistic = function(age, p) p$Linf / (1 + exp(-p$K * (age - p$ti))),
  richards = function(age, p) p$Linf * (1 - p$b * exp(-p$K * (age - p$ti)))^(1 / p$b),
  two_phase = function(age, p) {
    early <- p$Linf1 * (1 - exp(-p$K1 * (pmin(age, p$t_join) - p$t0)))
    early + (p$Linf - early) * (1 - exp(-p$K2 * pmax(age - p$t_join, 0)))
  },
  seasonal = function(age, p) {
    season <- function(t) p$C * p$K / (2 * pi) * sin(2 * pi * (t - p$ts))
    p$Linf * (1 - exp(-p$K * (age - p$t0) - season(age) + season(p$t0)))
  }
)

errors <- list(
  normal = function(mu, p) mu + p$sigma * stats::rnorm(length(mu)),
  lognormal = function(mu, p) mu * exp(p$sigma * stats::rnorm(length(mu))),
  cv = function(mu, p) mu * (1 + p$sigma * stats::rnorm(length(mu))),
  student = function(mu, p) mu + p$sigma * stats::rt(length(mu), p$df)
)

# The fish of most studies: it has 81% of its asymptotic length at age 5, and 99% at 15.
typical <- list(Linf = 60, K = 0.3, t0 = -0.5, sigma = 3)

# The ages of `n` fish, in the proportions that a yearly mortality leaves.
catch_ages <- function(n, ages, mortality = 0.2) {
  alive <- exp(-mortality * ages)
  ages[findInterval((seq_len(n) - 0.5) / n, cumsum(alive) / sum(alive)) + 1]
}

# A length for each age. The rare one that is not positive is drawn again.
lengths_at <- function(age, p, model = "von_bertalanffy", error = "normal") {
  mu <- curves[[model]](age, p)
  size <- errors[[error]](mu, p)
  while (any(size <= 0)) size[size <= 0] <- errors[[error]](mu[size <= 0], p)
  size
}

# `sets` data sets with the same ages, in one table.
simulate_sets <- function(sets, age, ...) {
  fish <- data.frame(set = rep(seq_len(sets), each = length(age)), age = rep(age, sets))
  fish$length <- lengths_at(fish$age, ...)
  fish
}

# An interval that is missing counts as a miss.
covers <- function(intervals, truth) {
  (intervals$conf.low <= truth & truth <= intervals$conf.high) %in% TRUE
}

# The six designs of the coverage studies.
designs <- expand.grid(fish = c(10, 30, 300), oldest = c(15, 5))

# Fish differ much from each other and are measured closely; cohorts are the reverse.
varied_fish <- list(
  Linf = 60, K = 0.3, t0 = -0.5, sigma = 1, sd_Linf = 0.15, sd_K = 0.3, cor = -0.8
)
varied_cohorts <- list(
  Linf = 60, K = 0.3, t0 = -0.5, sigma = 3, sd_Linf = 0.06, sd_K = 0.15, cor = -0.7
)

# Lengths from groups with their own Linf and K. `ages` is a list, with those of each group.
simulate_groups <- function(ages, p) {
  z <- matrix(stats::rnorm(2 * length(ages)), ncol = 2)
  group <- rep(seq_along(ages), lengths(ages))
  own <- list(
    Linf = p$Linf * exp(p$sd_Linf * (sqrt(1 - p$cor^2) * z[group, 1] + p$cor * z[group, 2])),
    K = p$K * exp(p$sd_K * z[group, 2]), t0 = p$t0, sigma = p$sigma
  )
  age <- as.double(unlist(ages))
  data.frame(group, age, length = lengths_at(age, own))
}
