# Simulates `simulated_stock`, `simulated_samples` and `simulated_trials`. Run from the package's
# root folder.
#
# The years and the sampled years are those of Arzola-Sotelo and others (2025), and growth is that
# of `croaker`. The other values are made up. R/data-simulated-stock.R states them for the user.

truth <- list(Linf = 448, K = 0.378, M = 0.4, maturity = 330, R0 = 6e7, steepness = 0.7)
weigh <- function(length) 4.5e-6 * length^3.14 # g, from mm

# The stock is followed month by month, and fish hatch all year round.
age <- seq(1 / 24, 25, by = 1 / 12)
size <- truth$Linf * (1 - exp(-truth$K * age))
selected <- (size > 80) * (0.03 + 0.97 * plogis((size - 290) / 20))
mature_tonnes <- (size >= truth$maturity) * weigh(size) / 1e6
unfished <- exp(-truth$M * (age - 1)) / 12
spr0 <- sum(unfished * mature_tonnes)
beverton_holt <- function(ssb, h) {
  4 * h * truth$R0 * ssb / (spr0 * truth$R0 * (1 - h) + ssb * (5 * h - 1))
}

# Fishes an unfished stock. `effort` is the fishing mortality of the largest fish in each year.
fish_stock <- function(years, effort, noise, h = truth$steepness) {
  number <- truth$R0 * unfished
  ssb <- recruits <- numeric(length(years))
  caught <- matrix(0, length(age), length(years), dimnames = list(NULL, years))
  for (y in seq_along(years)) {
    z <- truth$M + effort[y] * selected
    passing <- (z[-1] + z[-length(z)]) / 2
    hatched <- beverton_holt(sum(number * mature_tonnes), h) * noise[y] * unfished[1]
    for (month in 1:12) {
      ssb[y] <- ssb[y] + sum(number * mature_tonnes) / 12
      recruits[y] <- recruits[y] + sqrt(number[12] * number[13])
      caught[, y] <- caught[, y] + number * effort[y] * selected / 12
      number <- c(hatched, number[-length(z)] * exp(-passing / 12))
    }
  }
  stock <- data.frame(
    year = years, catch = round(unname(colSums(caught * weigh(size))) / 1e6),
    ssb = round(ssb), recruits = round(recruits, -3),
    terminal_fz = round(effort / (effort + truth$M), 3)
  )
  list(stock = stock, caught = caught)
}

# A random 1,000 fish from the catch of each year.
measure <- function(fishery, years, n = 1000) {
  do.call(rbind, lapply(years, function(year) {
    picked <- sample(length(age), n, replace = TRUE, fishery$caught[, as.character(year)])
    length <- size[picked] * rnorm(n, 1, 0.04)
    weight <- weigh(length) * rlnorm(n, 0, 0.1)
    data.frame(year, length = round(length), weight = signif(weight, 3), age = age[picked])
  }))
}

set.seed(1)
years <- 1995:2020
effort <- approx(c(1995, 2012, 2020), c(0.1, 1, 0.5), years)$y
noise <- rlnorm(26, 0, 0.3)
changing <- fish_stock(years, effort, noise)

simulated_stock <- changing$stock[c("year", "catch", "ssb", "recruits")]
simulated_samples <- measure(changing, c(1996:1999, 2010:2012, 2020))
aged <- seq_len(nrow(simulated_samples)) %in% sample(nrow(simulated_samples), 400)
simulated_samples$age <- ifelse(aged, round(simulated_samples$age, 2), NA)

# The steady stock is fished for 50 years before its first sample.
steady <- fish_stock(1961:2020, effort = rep(0.4, 60), noise = rep(1, 60))
steady$stock <- tail(steady$stock, 10)
trials <- list(
  changing = changing, steady = steady, unrelated = fish_stock(years, effort, noise, h = 1)
)

# Counts in 10 mm classes keep the data set small.
count_lengths <- function(fishery) {
  fish <- measure(fishery, fishery$stock$year)
  classes <- list(length = 10 * (fish$length %/% 10) + 5, year = fish$year)
  aggregate(list(n = fish$length), classes, length)[c("year", "length", "n")]
}
stack_trials <- function(table_of) {
  rows <- lapply(names(trials), function(trial) data.frame(trial, table_of(trials[[trial]])))
  data.frame(do.call(rbind, rows), row.names = NULL)
}
simulated_trials <- list(
  years = stack_trials(function(fishery) fishery$stock), lengths = stack_trials(count_lengths)
)

for (name in c("simulated_stock", "simulated_samples", "simulated_trials")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz", version = 2)
}
