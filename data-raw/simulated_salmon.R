# Simulates `simulated_salmon`. Run it from the root of the package.

set.seed(1985)
year <- 1981:2020
ln_alpha <- 1.9 - 1.1 * plogis((year - 2006) / 3)
spawners <- c(round(runif(4, 10000, 50000)), rep(NA, 40))
recruits <- rep(NA, 40)
for (t in 1:40) {
  recruits[t] <- round(spawners[t] * exp(ln_alpha[t] - spawners[t] / 40000 + rnorm(1, 0, 0.35)))
  spawners[t + 4] <- round(recruits[t] * (1 - runif(1, 0.1, 0.75)))
}

simulated_salmon <- data.frame(year, spawners = spawners[1:40], recruits)
save(simulated_salmon, file = "data/simulated_salmon.rda", compress = "xz")
