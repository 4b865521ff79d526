# Reference points and trends in productivity: coverage, and the bias of a real series.

report <- import("report")
settings <- import("settings")
timing <- import("timing")

sets <- settings$scaled(1000, least = 10)
sigma <- 0.6

# With beta = 1.
true_smsy <- function(ln_alpha) {
  stats::uniroot(function(s) (1 - s) * exp(ln_alpha - s) - 1, c(0, 1), tol = 1e-12)$root
}

# With `harvest`, spawners are what that share, give or take, leaves of the last recruits.
simulate_sets <- function(years, ln_alpha, harvest = NULL, sd_walk = 0) {
  spawners <- matrix(stats::runif((years + 20) * sets, 0.1, 1.2 * ln_alpha), ncol = sets)
  steps <- rbind(
    matrix(0, 21, sets), matrix(stats::rnorm((years - 1) * sets, 0, sd_walk), ncol = sets)
  )
  path <- ln_alpha + apply(steps, 2, cumsum)
  recruits <- spawners
  for (t in seq_len(years + 20)) {
    if (t > 1 && !is.null(harvest)) {
      spawners[t, ] <- recruits[t - 1, ] * (1 - harvest * stats::runif(sets, 0.7, 1.3))
    }
    recruits[t, ] <- spawners[t, ] * exp(path[t, ] - spawners[t, ] + stats::rnorm(sets, 0, sigma))
  }
  kept <- function(values) as.vector(values[-(1:20), ])
  data.frame(
    set = rep(seq_len(sets), each = years), year = seq_len(years), spawners = kept(spawners),
    recruits = kept(recruits), truth = kept(path)
  )
}

fit_sets <- function(stocks) {
  fit_recruitment(
    recruits ~ spawners, stocks, "ricker", by = "set", year = "year", cores = settings$cores
  )
}

covers <- function(found, truth) (found$conf.low <= truth & truth <= found$conf.high) %in% TRUE

smsy_row <- function(years, ln_alpha, linked) {
  truth <- true_smsy(ln_alpha)
  fit <- fit_sets(simulate_sets(years, ln_alpha, if (linked) truth))
  found <- confint(fit, "Smsy", cores = settings$cores)
  hits <- covers(found, truth)
  report$row(
    Spawners = if (linked) "from recruits, fished near Umsy" else "independent", Years = years,
    `Log alpha` = ln_alpha,
    `Bias of Smsy` = sprintf("%+.0f%%", 100 * (stats::median(found$estimate) / truth - 1)),
    Covered = report$share(hits),
    Met = report$verdict(if (linked) NA else abs(mean(hits) - 0.95) <= 0.02 + 1e-9)
  )
}

trend_row <- function(years, sd_walk) {
  stocks <- simulate_sets(years, 1.5, sd_walk = sd_walk)
  trend <- productivity_trend(fit_sets(stocks))
  hits <- covers(trend, stocks$truth)
  last <- trend$year == years
  report$row(
    Years = years, sd_walk = sd_walk, `p < 0.05` = report$share(trend$p.value[last] < 0.05),
    `Middle year covered` = report$share(hits[trend$year == years / 2]),
    `Last year covered` = report$share(hits[last])
  )
}

main <- function() {
  report$heading("Reference points")
  report$text(
    "Median bias of Smsy, and coverage of its default 95% interval, in ", report$count(sets),
    " simulated Ricker stocks with lognormal noise of ", sigma, ". Target: 93% to 97%."
  )
  designs <- expand.grid(years = c(20, 40), ln_alpha = c(1, 2), linked = c(FALSE, TRUE))
  report$table(timing$quietly(do.call(Map, c(smsy_row, designs))))
  report$text("The test of a constant productivity, and the limits of the path, in percent.")
  designs <- expand.grid(years = c(20, 40), sd_walk = c(0, 0.1, 0.3))
  report$table(timing$quietly(do.call(Map, c(trend_row, designs))))
}
