# Reference points by plain bisection, for many curves at once.

recruit_curves <- list(
  ricker = function(s, p) p$alpha * s * exp(-p$beta * s),
  beverton_holt = function(s, p) p$alpha * s / (1 + p$beta * s),
  cushing = function(s, p) p$alpha * s^p$gamma,
  shepherd = function(s, p) p$alpha * s / (1 + (p$beta * s)^p$gamma),
  hockey_stick = function(s, p) p$alpha * pmin(s, p$breakpoint),
  ricker_power = function(s, p) p$alpha * s^p$gamma * exp(-p$beta * s),
  depensatory = function(s, p) p$alpha * s^p$gamma / (1 + p$beta * s^p$gamma)
)

# Where `below` turns from TRUE to FALSE, between `from` and `to`.
bisect_stock <- function(below, from, to) {
  for (step in 1:45) {
    middle <- sqrt(from * to)
    low <- below(middle) %in% TRUE
    from <- ifelse(low, middle, from)
    to <- ifelse(low, to, middle)
  }
  from
}

# For curves with a yield, and stocks near `unit`.
plain_points <- function(model, p, unit) {
  curve <- function(s) recruit_curves[[model]](s, p)
  rises <- function(f) function(s) f(s * (1 + 1e-6)) > f(s * (1 - 1e-6)) * (1 + 1e-13)
  ends <- lapply(unit * c(1e-9, 1e5), rep, length(p$alpha))
  richest <- bisect_stock(rises(function(s) curve(s) / s), ends[[1]], ends[[2]])
  equilibrium <- bisect_stock(function(s) curve(s) > s, richest, ends[[2]])
  best <- bisect_stock(rises(function(s) curve(s) - s), richest, equilibrium)
  data.frame(
    Smsy = best, Umsy = 1 - best / curve(best), MSY = curve(best) - best,
    Sgen = bisect_stock(function(s) curve(s) < best, ends[[1]], best), Seq = equilibrium,
    Smax = bisect_stock(rises(curve), ends[[1]], ends[[2]])
  )
}

# Random curves of a lognormal `fit` whose deviance is just within `cutoff`, as lists of terms.
curves_within <- function(fit, stock, cutoff, count = 4000) {
  unit <- max(stock$spawners)
  p <- list(
    alpha = 1, beta = exp(stats::runif(count, -5, 5) - 15 * (stats::runif(count) < 0.2)),
    gamma = exp(stats::runif(count, -3, 2.9)), breakpoint = unit * stats::runif(count, 0, 1.2)
  )
  p$beta <- p$beta / unit^(if (fit$model == "depensatory") p$gamma else 1)
  shape <- function(s) log(recruit_curves[[fit$model]](s, p))
  gaps <- -sweep(vapply(stock$spawners, shape, double(count)), 2, log(stock$recruits))
  room <- fit$sigma^2 * exp(cutoff / fit$n) - rowMeans((gaps - rowMeans(gaps))^2)
  p$alpha <- exp(rowMeans(gaps) + sample(c(-1, 1), count, TRUE) * sqrt(pmax(room, 0)))
  lapply(p, `[`, which(room > 0))
}
