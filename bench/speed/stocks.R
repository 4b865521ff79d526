# Many stocks in one fit, against nlme::lme() on the linear Ricker.

report <- import("report")
settings <- import("settings")
timing <- import("timing")

simulate_stocks <- function(count) {
  stocks <- data.frame(stock = gl(count, 30), sst = stats::rnorm(30 * count))
  size <- exp(stats::rnorm(count, 4, 1))[stocks$stock]
  stocks$S <- size * stats::runif(nrow(stocks), 0.1, 1.8)
  ln_alpha <- stats::rnorm(count, 1.5, 0.4)[stocks$stock] - 0.2 * stocks$sst
  stocks$R <- stocks$S * exp(ln_alpha - stocks$S / size + stats::rnorm(nrow(stocks), 0, 0.5))
  stocks
}

main <- function() {
  stocks <- simulate_stocks(settings$scaled(200, least = 10))
  own <- function() {
    fit_recruitment(
      R ~ S, stocks, "ricker",
      covariates = list(alpha ~ sst, beta ~ stock), random = alpha ~ 1 | stock
    )
  }
  peer <- function() nlme::lme(log(R / S) ~ sst + S:stock, stocks, ~ 1 | stock, method = "ML")
  gap <- timing$quietly(own()$logLik) + sum(log(stocks$R)) - peer()$logLik
  report$heading("Many stocks at once")
  report$text(
    "Data: simulated, 30 years of each stock. Each has a random alpha and its own beta, and all ",
    "share an effect of temperature. One core. The log-likelihoods differ by ", signif(abs(gap), 1),
    "."
  )
  report$table(list(report$speedup(
    paste(nlevels(stocks$stock), "stocks"), "`nlme::lme()`", timing$race(own, peer, rounds = 3), 1
  )))
}
