# Length-stratified fits against nlminb on the same likelihood in plain R, and their cost in fish.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

fit_full <- function(fish, ...) {
  fit_growth(length ~ age, fish, "von_bertalanffy", "cv", sampling = length_stratified(), ...)
}

# The peer starts from the uncorrected fit and the aged fish's shares, whose time is not counted.
# With `tallied` it takes each distinct unaged length once.
by_nlminb <- function(fish, start, tallied) {
  aged <- fish[!is.na(fish$age), ]
  ages <- sort(unique(aged$age))
  index <- match(aged$age, ages)
  unaged <- list(values = sort(fish$length[is.na(fish$age)]), lengths = 1)
  if (tallied) unaged <- rle(unaged$values)
  misfit <- function(p) {
    mu <- exp(p[1]) * (1 - exp(-exp(p[2]) * (ages - p[3])))
    shares <- prop.table(exp(c(0, p[-(1:4)])))
    each <- outer(unaged$values, mu, function(length, mu) stats::dnorm(length, mu, exp(p[4]) * mu))
    -sum(log(shares[index]), stats::dnorm(aged$length, mu[index], exp(p[4]) * mu[index], TRUE)) -
      sum(unaged$lengths * log(each %*% shares))
  }
  counts <- tabulate(index)
  control <- list(eval.max = 2000, iter.max = 1000)
  -stats::nlminb(c(start, log(counts[-1] / counts[1])), misfit, control = control)$objective
}

race_row <- function(fish, tallied) {
  plain <- timing$quietly(fit_growth(length ~ age, fish, "von_bertalanffy", "cv"))
  start <- c(log(coef(plain)[1:2]), coef(plain)[3], log(plain$sigma))
  peer <- function() by_nlminb(fish, start, tallied)
  own <- function() fit_full(fish)
  if (timing$quietly(own()$logLik < peer() - 1e-3)) stop("nlminb found the better fit.")
  report$speedup(
    paste("Full likelihood,", report$count(nrow(fish)), "fish"),
    paste("`nlminb`,", if (tallied) "lengths tallied" else "fish by fish"),
    timing$race(own, peer, rounds = if (tallied) 7 else 1), 20
  )
}

simulate_sample <- function(count, digits) {
  age <- as.double(sample.int(60, count, TRUE, exp(-0.06 * 1:60)))
  p <- list(Linf = 60, K = 0.07, t0 = -2, sigma = 0.08)
  length <- round(truth$lengths_at(age, p, error = "cv"), digits)
  data.frame(
    age = replace(age, stats::ave(length, floor(length), FUN = seq_along) > 40, NA), length
  )
}

cost_row <- function(count, digits) {
  fish <- simulate_sample(settings$scaled(count, least = 5000), digits)
  seconds <- timing$race(function() fit_full(fish), rounds = 3)
  report$row(
    Fish = report$count(nrow(fish)), Ages = length(unique(stats::na.omit(fish$age))),
    `Distinct lengths` = report$count(length(unique(fish$length))), Time = report$duration(seconds)
  )
}

main <- function() {
  snapper <- corpus$stratified()
  report$heading("Stratified samples")
  report$text("Data: ", snapper$source, ". Von Bertalanffy with cv error, on one core.")
  report$table(lapply(c(FALSE, TRUE), race_row, fish = snapper$data))
  report$text("The same fit on simulated fish, with 40 aged in each centimetre.")
  report$table(Map(cost_row, c(1e4, 1e6, 1e6, 1e6), c(0, 0, 1, 9)))
}
