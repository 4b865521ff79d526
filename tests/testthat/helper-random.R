# Simulated groups, and their likelihood by a rule that has nothing in common with the engine's.

# Fish with a length at each age up to their own.
repeated_fish <- function(fish = 40, sd = c(0.12, 0.25), cor = -0.7, sigma = 1, seed = 1) {
  withr::local_seed(seed)
  oldest <- rep_len(c(3, 5, 8, 1, 4, 10, 6), fish)
  z <- matrix(rnorm(2 * fish), fish)
  id <- rep(seq_len(fish), oldest)
  asymptote <- 60 * exp(sd[1] * (sqrt(1 - cor^2) * z[, 1] + cor * z[, 2]))
  rate <- 0.3 * exp(sd[2] * z[, 2])
  age <- sequence(oldest)
  length <- asymptote[id] * (1 - exp(-rate[id] * (age + 0.5))) + rnorm(length(id), 0, sigma)
  data.frame(fish = id, age, length, sex = c("F", "M")[1 + id %% 2])
}

# Each group's log-likelihood under one fit, by a plain grid over both effects. The curve comes from
# its printed equation; `logged` names the terms whose effects are on the log scale.
grid_log_lik <- function(fit, x, y, group, terms, logged = terms, step = 0.04) {
  p <- as.list(coef(fit))
  equation <- str2lang(
    sub("^[^=]*= |, with tau1.*", "", sub(", with tau1.*", "", summary(fit)$equation[1]))
  )
  z <- seq(-6.5, 6.5, by = if (length(terms) == 1) step / 10 else step)
  z <- as.matrix(expand.grid(rep(list(z), length(terms))))
  prior <- rowSums(dnorm(z, log = TRUE) + log(z[2] - z[1]))
  cor <- c(unlist(p[startsWith(names(p), "cor_")]), 0)[[1]]
  if (length(terms) == 2) z[, 1] <- sqrt(1 - cor^2) * z[, 1] + cor * z[, 2]
  for (i in seq_along(terms)) {
    effect <- p[[paste0("sd_", terms[i])]] * z[, i]
    typical <- p[[terms[i]]]
    p[[terms[i]]] <- if (terms[i] %in% logged) typical * exp(effect) else typical + effect
  }
  density <- function(at, y) {
    at <- rep(at, nrow(z))
    given <- list(t = at, S = at, L = at, tau1 = min(x), tau2 = max(x))
    mu <- suppressWarnings(eval(equation, c(p, given)))
    own <- suppressWarnings(switch(fit$error,
      normal = dnorm(y, mu, fit$sigma, TRUE),
      lognormal = dlnorm(y, log(mu), fit$sigma, TRUE),
      cv = dnorm(y, mu, fit$sigma * mu, TRUE)
    ))
    replace(own, is.na(own), -Inf)
  }
  vapply(split(seq_along(x), group), FUN.VALUE = 0, function(rows) {
    total <- prior + Reduce(`+`, Map(density, x[rows], y[rows]))
    max(total) + log(sum(exp(total - max(total))))
  })
}
