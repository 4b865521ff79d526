# The mixture's whole search against one run of nlminb from the truth.

corpus <- import("corpus")
frequencies <- import("frequencies")
report <- import("report")
timing <- import("timing")

# Growth starts at the truth, and the other terms at the fit's own estimates.
by_nlminb <- function(cells, fit) {
  dates <- sort(unique(cells$date))
  counts <- tapply(cells$count, cells[c("lower", "date")], sum)
  edges <- sort(unique(c(cells$lower, cells$upper)))
  others <- pmax(coef(fit)[c("Z", "s0", "cv", "L50", "SR")], 0.01)
  start <- c(log(c(80, 0.5, others)), 0.25, double(27 + diff(floor(range(dates)))))
  control <- list(iter.max = 1000, eval.max = 2000)
  -stats::nlminb(
    start, frequencies$misfit, counts = counts, edges = edges, dates = dates, control = control
  )$objective
}

main <- function() {
  found <- corpus$monthly()
  own <- function() fit_length_frequency(lower ~ date, found$data, n = "count")
  fit <- own()
  reached <- NA
  seconds <- timing$race(own, function() reached <<- by_nlminb(found$data, fit), rounds = 3)
  report$heading("Length frequencies")
  report$text(
    "Data: ", found$source, ". One core. The call searches every band of K, and also tries a ",
    "second brood, a dome and a season. It reaches an objective of ", sprintf("%.2f", fit$logLik),
    ", and the peer ", sprintf("%.2f", reached), "."
  )
  report$table(report$speedup("The whole search", "`nlminb`, from the truth", seconds, 1))
}
