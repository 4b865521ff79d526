# Simulation-based calibration: draw parameters from the prior and data from them. If the sampler
# is right, the rank of each true value among the posterior draws is uniform.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(500, least = 20)
ages <- truth$catch_ages(30, 1:12)
kept <- 99
bins <- 10
simple <- expand.grid(
  error = c("normal", "lognormal"), model = c("von_bertalanffy", "gompertz", "logistic"),
  stringsAsFactors = FALSE
)
flexible <- data.frame(
  error = c("normal", "lognormal", "normal", "lognormal"),
  model = c("richards", "schnute", "schnute_richards", "two_phase")
)
cases <- rbind(simple, flexible)

curves <- c(truth$curves, list(
  schnute = function(age, p) {
    done <- expm1(-p$a * (age - min(ages))) / expm1(-p$a * diff(range(ages)))
    (p$L1^p$b + (p$L2^p$b - p$L1^p$b) * done)^(1 / p$b)
  },
  schnute_richards = function(age, p) p$Linf * (1 + p$alpha * exp(-p$a * age^p$c))^(1 / p$b)
))

# A prior as the package takes it, and R's own generator for it.
both_ways <- function(prior, generator) {
  function(first, second) {
    list(prior = prior(first, second), draw = function() generator(1, first, second))
  }
}
normal <- both_ways(prior_normal, rnorm)
lognormal <- both_ways(prior_lognormal, rlnorm)
uniform <- both_ways(prior_uniform, runif)
gamma <- both_ways(prior_gamma, rgamma)

# Between them, the priors use every family, and so every Jacobian.
case_priors <- function(model, error) {
  size <- normal(60, 10)
  rate <- lognormal(log(0.35), 0.4)
  own <- switch(model,
    von_bertalanffy = list(Linf = size, K = rate, t0 = uniform(-2, 0.5)),
    richards = list(Linf = size, K = rate, ti = normal(1, 1.5), b = normal(0, 2)),
    schnute = list(L1 = lognormal(log(20), 0.4), L2 = size, a = normal(0.3, 0.3), b = normal(0, 2)),
    schnute_richards = list(
      Linf = size, alpha = uniform(-1, -0.1), a = lognormal(log(0.25), 0.7), b = gamma(2, 1.5),
      c = lognormal(0, 0.4)
    ),
    two_phase = list(
      Linf = size, K2 = lognormal(log(0.25), 0.7), Linf1 = normal(45, 8), K1 = rate,
      t0 = uniform(-2, 0.5), t_join = uniform(3, 9)
    ),
    list(Linf = size, K = rate, ti = normal(1.5, 0.7))
  )
  c(own, list(sigma = gamma(6, if (error == "normal") 2 else 60)))
}

# A set with a negative length is drawn again, parameters and all. That selects on the data alone,
# which leaves each posterior as it was. So is a curve that falls, or has no length at the first
# age: the package's priors are truncated to leave those out. Schnute's curve may fall.
simulate_set <- function(priors, model, error) {
  repeat {
    p <- lapply(priors, function(own) own$draw())
    mu <- curves[[model]](ages, p)
    size <- truth$errors[[error]](mu, p)
    if (isTRUE(all(size > 0)) && (model == "schnute" || !is.unsorted(mu))) {
      return(list(p = p, length = size))
    }
  }
}

# Its rank tests the joint distribution, and catches a sampler that ignores the data.
log_likelihood <- function(p, size, model, error) {
  scale <- if (error == "lognormal") log else identity
  sum(dnorm(scale(size), scale(curves[[model]](ages, p)), p$sigma, log = TRUE))
}

set_ranks <- function(post, set, model, error) {
  draws <- unclass(posterior::as_draws_matrix(post))
  draws <- draws[round(seq(1, nrow(draws), length.out = kept)), names(set$p)]
  score <- function(p) log_likelihood(as.list(p), set$length, model, error)
  c(rowSums(t(draws) < unlist(set$p)), sum(apply(draws, 1, score) < score(set$p)))
}

case_p_values <- function(model, error) {
  priors <- case_priors(model, error)
  made <- replicate(sets, simulate_set(priors, model, error), simplify = FALSE)
  fish <- data.frame(
    set = rep(seq_len(sets), each = length(ages)), age = ages,
    length = unlist(lapply(made, `[[`, "length"))
  )
  fit <- fit_growth(length ~ age, fish, by = "set", models = model, error = error)
  post <- sample_posterior(fit, lapply(priors, `[[`, "prior"), chains = 2, draws = 500)
  ranks <- vapply(seq_len(sets), FUN.VALUE = double(length(priors) + 1), function(i) {
    set_ranks(post[post$set == i, ], made[[i]], model, error)
  })
  bin <- ranks %/% ((kept + 1) / bins) + 1
  p <- apply(bin, 1, function(own) chisq.test(tabulate(own, bins))$p.value)
  stats::setNames(p, c(names(priors), "log-likelihood"))
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  p <- timing$quietly(unname(Map(case_p_values, cases$model, cases$error)))
  tests <- sum(lengths(p))
  threshold <- 0.05 / tests
  cells <- vapply(p, function(own) toString(sprintf("%s %.3f", names(own), own)), "")
  report$heading("Simulation-based calibration")
  report$text(
    "Data: simulated from the priors, ", report$count(sets), " sets of ", length(ages), " fish ",
    "per row. Each true value is ranked among ", kept, " draws, thinned from 2 chains of 500. ",
    "The p-values are of a chi-square test that the ranks are uniform over ", bins, " bins. A ",
    "row passes if none is under ", report$number(threshold, 2), ", which is 5% shared among the ",
    tests, " tests. No posterior is left out, whatever its warnings."
  )
  report$table(report$row(
    Curve = cases$model, Error = cases$error, `p-values` = cells,
    Passed = report$verdict(vapply(p, min, 0) >= threshold)
  ))
}
