# One curve against nlsLM, and the five default curves against one self-starting nls.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

one_curve <- quote(fit_growth(length ~ age, fish, models = "von_bertalanffy"))

# The peer starts at the answer, rounded to one significant digit.
peer_call <- function(fish) {
  start <- as.list(signif(coef(eval(one_curve))[c("Linf", "K", "t0")], 1))
  bquote(minpack.lm::nlsLM(length ~ Linf * (1 - exp(-K * (age - t0))), fish, start = .(start)))
}

race_one_curve <- function(fish, peer, target, rounds) {
  run <- function(call) eval(call, list(fish = fish))
  if (run(one_curve)$logLik < logLik(run(peer)) - 1e-3) stop("nlsLM found the better fit.")
  seconds <- timing$race(function() run(one_curve), function() run(peer), rounds = rounds)
  work <- paste("von Bertalanffy,", report$count(nrow(fish)), "fish")
  report$speedup(work, "`nlsLM`, good starts", seconds, target)
}

race_five_curves <- function(fish) {
  five <- function() fit_growth(length ~ age, fish)
  peer <- function() nls(length ~ SSasympOff(age, Linf, log_k, t0), fish)
  work <- paste("Five curves with global search,", report$count(nrow(fish)), "fish")
  report$speedup(work, "one self-starting `nls`", timing$race(five, peer), 2)
}

memory_row <- function(fish, peer, columns) {
  own <- timing$in_fresh_process(one_curve, fish)[["bytes"]]
  copy <- as.double(object.size(fish$age) + object.size(fish$length))
  report$row(
    Fish = report$count(nrow(fish)), Columns = columns, fishcurves = report$megabytes(own),
    `nlsLM` = report$megabytes(timing$in_fresh_process(peer, fish)[["bytes"]]),
    `Target: under one copy` = report$megabytes(copy), Met = report$verdict(own < copy)
  )
}

main <- function() {
  bass <- corpus$bass()
  many <- corpus$resample(bass$data, settings$scaled(1e6, least = 2000))
  peer <- peer_call(bass$data)
  report$heading("Fitting growth curves")
  report$text(
    "Data: ", bass$source, "; the large sample is drawn from it with replacement. One core. ",
    "`nlsLM` starts at the answer rounded to one digit, and fishcurves gets no start."
  )
  report$table(list(
    race_one_curve(bass$data, peer, target = 4, rounds = 15),
    race_one_curve(many, peer, target = 150, rounds = 5),
    race_five_curves(bass$data)
  ))
  report$text("Extra memory, R's and Rust's: the rise in peak resident size of a fresh process.")
  report$table(list(
    memory_row(many, peer, "double"),
    memory_row(list2DF(lapply(many, as.integer)), peer, "integer")
  ))
}
