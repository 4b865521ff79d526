# Effective draws per second against Stan, on the same posterior.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
stan <- import("stan")
timing <- import("timing")

terms <- c("Linf", "K", "t0", "sigma")
chains <- 4
warmup <- settings$scaled(500, least = 150)
draws <- settings$scaled(1000, least = 100)

fit_curve <- function(fish) fit_growth(length ~ age, fish, models = "von_bertalanffy")

own_posterior <- function(fish) {
  sample_posterior(fit_curve(fish), chains = chains, draws = draws, warmup = warmup, cores = 1)
}

# The package's default priors, as the matrix that the Stan models read.
prior_matrix <- function(post) {
  priors <- prior_summary(post)
  parts <- do.call(rbind, strsplit(priors$prior[match(terms, priors$term)], "[(,)]"))
  stopifnot(parts[, 1] == c("lognormal", "lognormal", "normal", "lognormal"))
  matrix(as.double(parts[, 2:3]), ncol = 2)
}

per_fish_data <- function(fish) list(N = nrow(fish), age = fish$age, len = fish$length)

collapsed_data <- function(fish) {
  ages <- sort(unique(fish$age))
  class <- match(fish$age, ages)
  means <- as.vector(tapply(fish$length, class, mean))
  list(
    N = length(ages), age = ages, len = means, count = tabulate(class),
    within = sum((fish$length - means[class])^2)
  )
}

# Medians over runs of `sample()`, whose result `as_array()` makes iterations by chains by terms.
measure <- function(sample, as_array, runs) {
  found <- replicate(settings$scaled(runs), {
    gc()
    seconds <- timing$seconds(result <- timing$quietly(sample()))
    values <- as_array(result)[, , terms]
    ess <- min(timing$quietly(apply(values, 3, posterior::ess_bulk)))
    c(
      seconds = seconds, ess = ess, rate = ess / seconds,
      rhat = max(apply(values, 3, posterior::rhat)), Linf = median(values[, , "Linf"])
    )
  })
  apply(found, 1, median)
}

measure_stan <- function(model, data, start, runs, metric = "diag_e") {
  sample <- function(...) {
    rstan::sampling(
      model, data,
      init = function() start, cores = 1, refresh = 0, control = list(metric = metric), ...
    )
  }
  # The first call loads the compiled code.
  timing$quietly(sample(chains = 1, iter = 2, warmup = 0))
  whole <- function() sample(chains = chains, iter = warmup + draws, warmup = warmup)
  measure(whole, as.array, runs)
}

sampler_row <- function(sampler, found, own = NULL, target = NA) {
  ratio <- own[["rate"]] / found[["rate"]]
  report$row(
    Sampler = sampler, Time = report$duration(found[["seconds"]]),
    `Effective draws` = report$number(found[["ess"]]),
    `Per second` = report$number(found[["rate"]]), `R-hat` = sprintf("%.3f", found[["rhat"]]),
    `Median Linf` = report$number(found[["Linf"]]),
    `Speed-up` = if (is.null(own)) "-" else report$times(ratio),
    Target = if (is.na(target)) "-" else report$times(target),
    Met = report$verdict(if (is.null(own)) NA else ratio >= target)
  )
}

stan_rows <- function(fish, own) {
  fit <- fit_curve(fish)
  start <- as.list(c(coef(fit)[terms[1:3]], sigma = fit$sigma))
  prior <- list(prior = prior_matrix(timing$quietly(own_posterior(fish))))
  collapsed <- c(collapsed_data(fish), prior)
  # Each is loaded once: when a second copy is collected, it unloads the code that both use.
  models <- lapply(c(per_fish = "per_fish", collapsed = "collapsed"), stan$compiled_model)
  by_fish <- measure_stan(models$per_fish, c(per_fish_data(fish), prior), start, runs = 1)
  by_age <- measure_stan(models$collapsed, collapsed, start, runs = 5)
  dense <- measure_stan(models$collapsed, collapsed, start, runs = 5, metric = "dense_e")
  list(
    sampler_row("rstan, per fish (one run)", by_fish, own, target = 500),
    sampler_row("rstan, collapsed by age", by_age, own),
    sampler_row("rstan, collapsed, dense metric", dense, own)
  )
}

main <- function() {
  bass <- corpus$bass()
  as_array <- function(post) unclass(posterior::as_draws_array(post))
  timing$quietly(own_posterior(bass$data))
  own <- measure(function() own_posterior(bass$data), as_array, runs = 15)
  has_stan <- requireNamespace("rstan", quietly = TRUE)
  report$heading("Posterior sampling")
  report$text(
    "Data: ", bass$source, ", ", report$count(nrow(bass$data)), " fish; von Bertalanffy. Each ",
    "sampler has the same priors, and runs ", chains, " chains of ", warmup, " warm-up and ",
    report$count(draws), " kept draws on one core. Effective draws are the least bulk effective ",
    "size of the four parameters. The time of fishcurves includes the fit and the summary. Stan ",
    "starts at the optimum, and its time leaves out compiling.",
    if (!has_stan) " **rstan is not installed, so there is no peer.**"
  )
  report$table(c(list(sampler_row("fishcurves", own)), if (has_stan) stan_rows(bass$data, own)))
}
