# Simulated fish whose Linf differs by sex, and whose K rises with temperature.
covariate_fish <- function(n = 300, seed = 1) {
  withr::local_seed(seed)
  fish <- data.frame(
    age = sample(1:12, n, TRUE), sex = rep_len(c("F", "M"), n),
    lake = sample(letters[1:3], n, TRUE),
    temp = stats::runif(n, -3, 3)
  )
  asymptote <- ifelse(fish$sex == "F", 80, 68)
  rate <- 0.3 * exp(0.08 * fish$temp)
  fish$length <- asymptote * (1 - exp(-rate * (fish$age + 0.6))) + stats::rnorm(n, 0, 3)
  fish
}

# The same model by nls(), with log Linf and log K as linear predictors.
nls_covariates <- function(fish, on_linf, on_k) {
  given <- list(
    length = fish$length, age = fish$age, x = stats::model.matrix(on_linf, fish),
    z = stats::model.matrix(on_k, fish)
  )
  start <- function(matrix, first) c(first, double(ncol(matrix) - 1))
  stats::nls(
    length ~ drop(exp(x %*% a) * (1 - exp(-exp(z %*% b) * (age - t0)))), given,
    start = list(a = start(given$x, 4.3), b = start(given$z, -1.2), t0 = -0.5),
    control = list(tol = 1e-6, nDcentral = TRUE)
  )
}

# Simulated fish, of which males mature 4 cm earlier.
maturing_fish <- function(n = 300, seed = 1) {
  withr::local_seed(seed)
  fish <- data.frame(length = round(stats::runif(n, 12, 50)), sex = rep_len(c("F", "M"), n))
  chance <- stats::plogis((fish$length - ifelse(fish$sex == "F", 32, 28)) / 3)
  fish$mature <- stats::runif(n) < chance
  fish
}

glm_ogive <- function(formula, fish, link = "logit") {
  suppressWarnings(
    stats::glm(formula, stats::binomial(link), fish, control = list(epsilon = 1e-14, maxit = 100))
  )
}
