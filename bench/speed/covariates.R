# Covariates against nls, and their cost in fish and in coefficients.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

fit_with <- function(fish, covariates) {
  fit_growth(length ~ age, fish, "von_bertalanffy", covariates = covariates)
}

# The peer starts from the pooled fit, whose time is not counted.
race_nls <- function(fish) {
  pooled <- coef(fit_with(fish, NULL))
  start <- list(
    a = c(log(pooled[["Linf"]]), 0, 0, 0), b = c(log(pooled[["K"]]), 0, 0, 0), t0 = pooled[["t0"]]
  )
  peer <- function() {
    given <- list(
      length = fish$length, age = fish$age, x = stats::model.matrix(~ sex + factor(region), fish)
    )
    nls(length ~ drop(exp(x %*% a) * (1 - exp(-exp(x %*% b) * (age - t0)))), given, start)
  }
  own <- function() fit_with(fish, Linf + K ~ sex + factor(region))
  if (own()$logLik < logLik(peer()) - 1e-3) stop("nls found the better fit.")
  work <- paste("`Linf + K ~ sex + factor(region)`,", report$count(nrow(fish)), "fish")
  report$speedup(work, "`nls` from the pooled fit", timing$race(own, peer, rounds = 9), 15)
}

simulate_years <- function(n, years) {
  age <- as.double(sample.int(15, n, TRUE, exp(-0.15 * 1:15)))
  year <- sample.int(years, n, TRUE)
  length <- truth$lengths_at(age, truth$typical) * exp(stats::rnorm(years, 0, 0.05))[year]
  data.frame(age, length, year = factor(year), temp = stats::rnorm(n))
}

seconds_for <- function(sets, covariates) {
  calls <- lapply(sets, function(fish) function() fit_with(fish, covariates))
  do.call(timing$race, c(calls, rounds = 3))
}

fish_rows <- function(covariates, sizes) {
  sizes <- vapply(sizes, settings$scaled, 0, least = 500)
  seconds <- seconds_for(lapply(sizes, simulate_years, 10), covariates)
  growth <- seconds[2] / seconds[1]
  report$row(
    Covariates = paste0("`", deparse1(covariates), "`"), Fish = report$count(sizes),
    Time = report$duration(seconds), Growth = c("-", report$times(growth)),
    Met = report$verdict(c(NA, growth <= 1.2 * sizes[2] / sizes[1]))
  )
}

coefficient_rows <- function(years) {
  sets <- lapply(years, simulate_years, n = settings$scaled(1e5, least = 2e4))
  seconds <- seconds_for(sets, Linf + K + t0 ~ year)
  power <- diff(log(seconds)) / diff(log(years))
  report$row(
    Coefficients = 3 * years, Time = report$duration(seconds),
    `Grows as the power` = c("-", report$number(power, 2))
  )
}

main <- function() {
  walleye <- corpus$walleye()
  report$heading("Covariates")
  report$text("Data: ", walleye$source, ". One core.")
  report$table(list(race_nls(walleye$data)))
  report$text(
    "Cost in fish, on simulated data. A factor collapses the fish, and a measurement on each does ",
    "not. The target is growth no faster than the fish: 10x, or 12x with room for noise."
  )
  report$table(
    list(fish_rows(Linf + K ~ year, c(1e5, 1e6)), fish_rows(Linf + K ~ temp, c(1e4, 1e5)))
  )
  report$text("Cost in coefficients: `Linf + K + t0 ~ year`, on 100,000 simulated fish.")
  report$table(list(coefficient_rows(c(10, 37, 80, 160))))
}
