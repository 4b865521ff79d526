# Fish with uneven year classes, of which the first `quota` in each 4 cm class are read twice.
subsampled_fish <- function(n = 600, quota = 10, read_cv = 0.12, seed = 1) {
  withr::local_seed(seed)
  true <- sample(1:6, n, replace = TRUE, prob = c(3, 5, 1.5, 3, 1, 1))
  length <- round(60 * (1 - exp(-0.35 * (true + 0.5))) * (1 + stats::rnorm(n, 0, 0.08)), 1)
  age <- replace(true, stats::ave(length, length %/% 4, FUN = seq_along) > quota, NA)
  read <- function() round(age * (1 + stats::rnorm(n, 0, read_cv)))
  data.frame(length, age, true, read1 = read(), read2 = read(), sex = rep_len(c("F", "M"), n))
}

# The distribution of length at each age under a fit, as functions that give a column for each age.
length_at_ages <- function(fit, ages) {
  mu <- predict(fit, data.frame(age = ages))$estimate
  of <- function(normal, lognormal) {
    function(length) {
      outer(length, mu, switch(fit$error,
        normal = function(y, mu) normal(y, mu, fit$sigma),
        cv = function(y, mu) normal(y, mu, fit$sigma * mu),
        lognormal = function(y, mu) lognormal(y, log(mu), fit$sigma)
      ))
    }
  }
  list(density = of(stats::dnorm, stats::dlnorm), below = of(stats::pnorm, stats::plnorm))
}

# For each reading, its chance at each true age. A reading of 0 takes the tail below it.
reading_chances <- function(read, ages, cv) {
  below <- function(end) outer(end, ages, function(end, a) stats::pnorm(end, a, cv * pmax(a, 1)))
  upper <- below(read + 0.5)
  replace(upper - below(ifelse(read == 0, -Inf, read - 0.5)), is.na(upper), 1)
}

# The log-likelihood of a mixture at its best shares, by EM, from each fish's likelihood at each
# age.
mixture_log_lik <- function(each) {
  shares <- rep(1 / ncol(each), ncol(each))
  for (step in 1:5000) shares <- shares * colMeans(each / drop(each %*% shares))
  structure(sum(log(each %*% shares)), shares = shares)
}

# For each fish, 1 at the ages that it could have.
could_be <- function(age, ages) replace(outer(age, ages, `==`), is.na(age), TRUE)
