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
cases <- expand.grid(
  error = c("normal", "lognormal"), model = c("von_bertalanffy", "gompertz", "logistic"),
  stringsAsFactors = FALSE
)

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
  c(
    list(Linf = normal(60, 10), K = lognormal(log(0.35), 0.4)),
    if (model == "von_bertalanffy") list(t0 = uniform(-2, 0.5)) else list(ti = normal(1.5, 0.7)),
    list(sigma = gamma(6, if (error == "normal") 2 else 60))
  )
}

# A set with a negative length is drawn again, parameters and all. That selects on the data alone,
# which leaves each posterior as it was.
simulate_set <- function(priors, model, error) {
  repeat {
    p <- lapply(priors, function(own) own$draw())
    size <- truth$errors[[error]](truth$curves[[model]](ages, p), p)
    if (all(size > 0)) {
      return(list(p = p, length = size))
    }
  }
}

# Its rank tests the joint distribution, and catches a sampler that ignores the data.
log_likelihood <- function(p, size, model, error) {
  scale <- if (error == "lognormal") log else identity
  sum(dnorm(scale(size), scale(truth$curves[[model]](ages, p)), p$sigma, log = TRUE))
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
  ranks <- vapply(seq_len(sets), FUN.VALUE = double(5), function(i) {
    set_ranks(post[post$set == i, ], made[[i]], model, error)
  })
  bin <- ranks %/% ((kept + 1) / bins) + 1
  apply(bin, 1, function(own) chisq.test(tabulate(own, bins))$p.value)
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  p <- t(timing$quietly(mapply(case_p_values, cases$model, cases$error, USE.NAMES = FALSE)))
  threshold <- 0.05 / length(p)
  cells <- matrix(sprintf("%.4f", p), nrow(p))
  colnames(cells) <- c("Linf", "K", "t0 or ti", "sigma", "Log-likelihood")
  report$heading("Simulation-based calibration")
  report$text(
    "Data: simulated from the priors, ", report$count(sets), " sets of ", length(ages), " fish ",
    "per row. Each true value is ranked among ", kept, " draws, thinned from 2 chains of 500. ",
    "Cells are p-values of a chi-square test that the ranks are uniform over ", bins, " bins. A ",
    "row passes if none is under ", report$number(threshold, 2), ", which is 5% shared among the ",
    length(p), " tests. No posterior is left out, whatever its warnings."
  )
  report$table(report$row(
    Curve = cases$model, Error = cases$error, cells,
    Passed = report$verdict(apply(p, 1, min) >= threshold)
  ))
}
