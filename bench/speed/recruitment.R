# Four stock-recruitment curves for each of many stocks, against a single-start nlsLM loop.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

# The peer's curves are on the log scale, with logs of the parameters that must be positive.
formulas <- list(
  beverton_holt = y ~ a + log(s) - log1p(exp(b) * s),
  ricker = y ~ a + log(s) - exp(b) * s,
  cushing = y ~ a + exp(g) * log(s),
  shepherd = y ~ a + log(s) - log1p((exp(b) * s)^exp(g))
)

# With both axes scaled to a median of one, each of these curves passes through the medians.
starts <- list(
  beverton_holt = c(a = log(2), b = 0), ricker = c(a = 0.5, b = log(0.5)),
  cushing = c(a = 0, g = log(0.5)), shepherd = c(a = log(2), b = 0, g = 0)
)

# The log-likelihood of each curve for one stock; NA where nlsLM stops with an error.
peer_stock <- function(stock) {
  data <- list(s = stock$ssb / median(stock$ssb), y = log(stock$recruits / median(stock$recruits)))
  vapply(names(formulas), FUN.VALUE = 0, function(model) {
    tryCatch(
      logLik(minpack.lm::nlsLM(formulas[[model]], data, starts[[model]]))[1],
      error = function(condition) NA_real_
    )
  }) - sum(log(stock$recruits))
}

main <- function() {
  stocks <- corpus$stocks()
  data <- settings$scaled_groups(stocks$data, "set")
  fit <- peer <- NULL
  seconds <- timing$race(
    function() fit <<- fit_recruitment(recruits ~ ssb, data, by = "set", cores = 1),
    function() peer <<- vapply(split(data, data$set), peer_stock, double(4)),
    rounds = 5
  )
  gain <- fit$logLik - peer[cbind(fit$model, fit$set)]
  report$heading("Stock and recruitment")
  report$text(
    "Data: ", stocks$source, ". Lognormal error, one core. The peer gets scaled data, logged ",
    "parameters and a start through the medians. Of ", nrow(fit), " fits, `nlsLM` stops with an ",
    "error in ", sum(is.na(peer)), ", is worse by over 0.01 in log-likelihood in ",
    sum(gain > 0.01, na.rm = TRUE), ", and is better in ", sum(gain < -0.01, na.rm = TRUE),
    " (it has no cap on Shepherd's gamma). fishcurves has ", sum(fit$status == "failed"),
    " `failed` rows."
  )
  work <- paste(ncol(peer), "stocks, four curves each")
  report$table(report$speedup(work, "a single-start `nlsLM` loop", seconds, 5))
}
