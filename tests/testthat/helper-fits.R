# The curves written out directly, as an independent check on the engine's stable forms.
true_curves <- list(
  von_bertalanffy = function(t, p) p[["Linf"]] * (1 - exp(-p[["K"]] * (t - p[["t0"]]))),
  gompertz = function(t, p) p[["Linf"]] * exp(-exp(-p[["K"]] * (t - p[["ti"]]))),
  logistic = function(t, p) p[["Linf"]] / (1 + exp(-p[["K"]] * (t - p[["ti"]])))
)

simulated_fish <- function(n = 120, sd = 3, ages = 1:12, seed = 1) {
  withr::local_seed(seed)
  age <- sample(ages, n, replace = TRUE)
  mean <- true_curves$von_bertalanffy(age, c(Linf = 80, K = 0.3, t0 = -0.6))
  data.frame(age = age, length = mean + stats::rnorm(n, 0, sd), sex = rep_len(c("F", "M"), n))
}

simulated_stock <- function(years = 1981:2020, rho = 0, seed = 1) {
  withr::local_seed(seed)
  ssb <- stats::runif(length(years), 20, 400)
  noise <- stats::filter(stats::rnorm(length(years), 0, 0.3), rho, "recursive")
  data.frame(year = years, ssb = ssb, recruits = 4 * ssb * exp(-ssb / 200 + as.double(noise)))
}

fit_vb <- function(data, ...) fit_growth(length ~ age, data, models = "von_bertalanffy", ...)

nls_vb <- function(data, tolerance = 1e-7) {
  stats::nls(
    length ~ Linf * (1 - exp(-K * (age - t0))), data,
    start = list(Linf = 80, K = 0.3, t0 = -0.5), control = list(tol = tolerance)
  )
}

# The deviance at the edge of a 95% interval or region.
f_cutoff <- function(fit, terms = 1) {
  df <- fit$n - fit$k + 1
  fit$n * log(1 + terms * stats::qf(0.95, terms, df) / df)
}

# Each value to a relative tolerance; expect_equal() would average the errors.
expect_each_near <- function(actual, expected, tolerance) {
  testthat::expect_length(
    actual, if (length(expected) == 1) max(length(actual), 1) else length(expected)
  )
  testthat::expect_lt(max(abs(unname(actual) / unname(expected) - 1)), tolerance)
}

quietly <- function(code) suppressWarnings(suppressMessages(code))

# The "3.2" of a finding that the intervals are up to 3.2 times too narrow.
said_widening <- function(found) as.double(sub(".*up to ([0-9.]+) times.*", "\\1", found$finding))

printed <- function(result, ...) utils::capture.output(print(result, ...))

# 35 lakes. In every fifth growth has not slowed, and in the last there is one fish.
fish_in_lakes <- function() {
  fish <- simulated_fish(34 * 30 + 1)
  number <- c(rep(1:34, each = 30), 35)
  fish$lake <- sprintf("Lake %02d", number)
  straight <- number %% 5 == 0
  fish$length[straight] <- (fish$length / 4 + fish$age^2)[straight]
  fish
}

# Refits with each term fixed at each finite limit: the deviance there must be the cut-off.
expect_true_limits <- function(fit, refit, parm = NULL) {
  limits <- confint(fit, parm)
  testthat::expect_false(anyNA(limits[c("conf.low", "conf.high")]))
  for (i in seq_len(nrow(limits))) {
    for (limit in setdiff(c(limits$conf.low[i], limits$conf.high[i]), c(-Inf, 0, Inf))) {
      there <- refit(stats::setNames(limit, limits$term[i]))
      testthat::expect_equal(2 * (fit$logLik - there$logLik), f_cutoff(fit), tolerance = 1e-3)
    }
  }
}
