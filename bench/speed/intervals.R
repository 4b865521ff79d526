# Profile and bootstrap intervals against their counterparts for nls.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

terms <- c("Linf", "K", "t0")
curve <- length ~ Linf * (1 - exp(-K * (age - t0)))

# Limits of each term, by row. Replicates that do not converge are left out, and counted.
nls_bootstrap <- function(fish, start, times) {
  estimates <- replicate(times, tryCatch(
    coef(nls(curve, corpus$resample(fish, nrow(fish)), start)),
    error = function(condition) start * NA
  ))
  limits <- t(apply(estimates, 1, quantile, c(0.025, 0.975), na.rm = TRUE))
  structure(limits, failed = sum(is.na(estimates[1, ])))
}

limits_row <- function(method, limits) {
  limits <- if (is.data.frame(limits)) cbind(limits$conf.low, limits$conf.high) else limits
  text <- paste(report$number(limits[, 1], 4), "to", report$number(limits[, 2], 4))
  report$row(`95% limits` = method, as.list(setNames(text, terms)))
}

self_starting <- function(fish) nls(length ~ SSasympOff(age, Linf, log_k, t0), fish)

# The five default curves, against the one curve of the peer.
five_curve_rows <- function(fish, times) {
  five <- fit_growth(length ~ age, fish)
  peer <- self_starting(fish)
  profile <- timing$race(function() confint(five), function() confint(peer))
  refit <- function() try(self_starting(corpus$resample(fish, nrow(fish))), silent = TRUE)
  bootstrap <- timing$race(
    function() bootstrap_fit(five, times, resample = "cases"),
    function() replicate(times, refit(), FALSE),
    rounds = 3
  )
  work <- paste(times, "refits of all five curves")
  list(
    report$speedup("`confint()` of all five curves", "`confint()` on one `nls`", profile, 1),
    report$speedup(work, "a loop of self-starting `nls`", bootstrap, 10)
  )
}

main <- function() {
  bass <- corpus$bass()
  fish <- bass$data
  times <- settings$scaled(999, least = 50)
  fit <- fit_growth(length ~ age, fish, models = "von_bertalanffy")
  start <- coef(fit)[terms]
  peer <- nls(curve, fish, signif(start, 3))
  own_boot <- peer_boot <- NULL
  profile <- timing$race(function() confint(fit, terms), function() confint(peer))
  bootstrap <- timing$race(
    function() own_boot <<- bootstrap_fit(fit, times, resample = "cases", parm = terms),
    function() peer_boot <<- nls_bootstrap(fish, start, times),
    rounds = 3
  )
  report$heading("Intervals")
  report$text(
    "Data: ", bass$source, ", ", report$count(nrow(fish)), " fish. One core. In the first two ",
    "rows both sides begin with a fitted von Bertalanffy curve, and each `nls` refit starts at ",
    "its estimates. ",
    "Refits that failed: ", max(own_boot$failed), " for fishcurves, ", attr(peer_boot, "failed"),
    " for `nls`."
  )
  report$table(c(list(
    report$speedup("Three profile intervals", "`confint()` on `nls`", profile, 50),
    report$speedup(paste(times, "case-bootstrap refits"), "an `nls` loop", bootstrap, 200)
  ), five_curve_rows(fish, times)))
  report$table(list(
    limits_row("Profile, fishcurves", confint(fit, terms)),
    limits_row("Profile, `nls`", timing$quietly(confint(peer))),
    limits_row("Bootstrap, fishcurves", own_boot),
    limits_row("Bootstrap, `nls` (other resamples)", peer_boot)
  ))
}
