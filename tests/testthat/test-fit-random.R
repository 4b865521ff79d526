both <- Linf + K ~ 1 | fish

test_that("every fit of the corpus reaches its exact optimum, with its standard errors", {
  data <- read_corpus("structured", "random.csv")
  best <- read_corpus("structured", "random-best.csv")
  for (row in split(best, seq_len(nrow(best)))) {
    random <- list(Linf ~ 1 | group, Linf + K ~ 1 | group)[[row$effects]]
    fit <- quietly(fit_vb(data[data$set == row$set, ], random = random))
    expect_lt(abs(fit$logLik - row$logLik), 0.002)
    expect_equal(coef(fit), unlist(row[names(coef(fit))]), tolerance = 2e-3)
    errors <- tidy(fit)$std.error[1:3] / c(coef(fit)[1:2], 1)
    expect_each_near(errors / unlist(row[c("se_log_Linf", "se_log_K", "se_t0")]), 1, 0.01)
    expect_identical(c(fit$n, fit$k), c(row$n, 3L + 2L * row$effects))
  }
})

test_that("the likelihood is that of a plain grid, for each error and kind of effect", {
  fish <- repeated_fish(8, sigma = 1.5)
  cases <- list(
    list("von_bertalanffy", "normal", "Linf"), list("von_bertalanffy", "cv", "K"),
    list("von_bertalanffy", "cv", c("Linf", "K")), list("gompertz", "lognormal", c("Linf", "ti")),
    list("von_bertalanffy", "normal", c("K", "t0")), list("schnute", "normal", "L2"),
    list("richards", "normal", c("Linf", "K")), list("two_phase", "lognormal", "Linf1")
  )
  for (case in cases) {
    terms <- case[[3]]
    random <- stats::as.formula(paste(paste(terms, collapse = "+"), "~ 1 | fish"))
    fit <- fit_growth(length ~ age, fish, case[[1]], case[[2]], random = random)
    exact <- grid_log_lik(
      fit, fish$age, fish$length, fish$fish, terms, setdiff(terms, c("t0", "ti"))
    )
    expect_lt(abs(fit$logLik - sum(exact)), 1e-3)
  }
})

test_that("it holds where the height is barely known, as with noisy recruits", {
  withr::local_seed(3)
  stocks <- data.frame(stock = rep(1:30, each = 2), S = runif(60, 10, 100))
  stocks$R <- abs(
    3 * exp(rnorm(30, 0, 0.7))[stocks$stock] * stocks$S / (1 + stocks$S / 50) + rnorm(60, 0, 40)
  )
  for (error in c("normal", "cv")) {
    fit <- quietly(
      fit_recruitment(R ~ S, stocks, "beverton_holt", error, random = alpha ~ 1 | stock)
    )
    expect_gt(coef(fit)[["sd_alpha"]], 0.2)
    expect_lt(
      abs(fit$logLik - sum(grid_log_lik(fit, stocks$S, stocks$R, stocks$stock, "alpha"))), 1e-3
    )
  }
})

test_that("the linear Ricker with covariates agrees with nlme::lme()", {
  withr::local_seed(2)
  stocks <- data.frame(stock = gl(12, 20), S = runif(240, 5, 100), sst = rnorm(240))
  stocks$R <- with(stocks, S * exp(
    1.2 + rnorm(12, 0, 0.5)[stock] - 0.2 * sst - runif(
      12, 0.01, 0.03
    )[stock] * S + rnorm(240, 0, 0.3)
  ))
  fit <- fit_recruitment(
    R ~ S, stocks, "ricker", random = alpha ~ 1 | stock,
    covariates = list(alpha ~ sst, beta ~ stock)
  )
  peer <- nlme::lme(log(R / S) ~ sst + S:stock, stocks, ~ 1 | stock, method = "ML")
  expect_equal(fit$logLik, c(logLik(peer)) - sum(log(stocks$R)), tolerance = 1e-8)
  expect_equal(coef(fit)[["alpha:sst"]], nlme::fixef(peer)[["sst"]], tolerance = 1e-4)
  expect_equal(ranef(fit)$estimate, nlme::ranef(peer)[[1]], tolerance = 1e-3)
  expect_equal(log(fitted(fit) / stocks$S), fitted(peer), tolerance = 1e-4, ignore_attr = TRUE)
})

test_that("a and b at random agree with nlme::lme(), though they are all but collinear", {
  withr::local_seed(2)
  fish <- data.frame(haul = rep(1:20, each = 15), L = runif(300, 100, 500))
  slope <- 3.05 + rnorm(20, 0, 0.08)[fish$haul]
  fish$W <- 300 * exp(
    rnorm(20, 0, 0.05)[fish$haul] + slope * log(fish$L / 300) + rnorm(300, 0, 0.05)
  )
  fit <- fit_length_weight(W ~ L, fish, random = a + b ~ 1 | haul)
  peer <- nlme::lme(log(W) ~ I(log(L / 300)), fish, ~ I(log(L / 300)) | haul, method = "ML")
  expect_equal(fit$logLik, c(logLik(peer)) - sum(log(fish$W)), tolerance = 1e-7)
  expect_equal(
    c(fit$b, fit$b_se), c(nlme::fixef(peer)[[2]], sqrt(vcov(peer)[2, 2])), tolerance = 0.01
  )
  expect_gt((fit$b_high - fit$b) / fit$b_se, stats::qt(0.975, 25))
})

test_that("a fit is never worse than those within it, whatever the groups", {
  for (seed in 1:12) {
    sd <- list(c(0, 0), c(0.1, 0), c(0, 0.3), c(0.2, 0.4))[[1 + seed %% 4]]
    fish <- repeated_fish(c(5, 12, 30)[1 + seed %% 3], sd, cor = -0.9 + seed / 8, sigma = 2, seed)
    log_lik <- function(random, ...) quietly(fit_vb(fish, random = random, ...))$logLik
    within <- c(
      log_lik(NULL), log_lik(Linf ~ 1 | fish), log_lik(K ~ 1 | fish), log_lik(Linf + K ~ 1 || fish),
      log_lik(both, fixed = c(cor_Linf_K = 0.9)), log_lik(both, fixed = c(cor_Linf_K = -0.9))
    )
    expect_gt(log_lik(both), max(within) - 1e-3)
    expect_gt(min(within[2:3]), within[1] - 1e-4)
  }
})

test_that("units, labels, the order of rows and terms, and threads change nothing", {
  fish <- repeated_fish(500)
  fit <- fit_vb(fish, random = both)
  other <- transform(
    fish, fish = paste0("n", fish), length = length * 1e3, age = age * 12
  )[rev(seq_len(nrow(fish))), ]
  again <- fit_vb(other, random = K + Linf ~ (1 | factor(fish)))
  expect_equal(coef(again), coef(fit) * c(1e3, 1 / 12, 12, 1, 1, 1), tolerance = 1e-3)
  expect_equal(again$logLik, fit$logLik - nrow(fish) * log(1e3), tolerance = 1e-8)
  expect_identical(coef(fit_vb(fish, random = both, cores = 2)), coef(fit))
})

test_that("by gives the separate fits, and a pair of columns names a group", {
  fish <- transform(repeated_fish(), number = (fish + 1) %/% 2)
  fit <- fit_vb(fish, by = "sex", random = Linf + K ~ 1 | number)
  expect_equal(fit$logLik[2], fit_vb(fish[fish$sex == "M", ], random = both)$logLik)
  expect_equal(
    fit_vb(fish, random = Linf + K ~ 1 | sex:number)$logLik, fit_vb(fish, random = both)$logLik
  )
})

test_that("means with n and sd give the fit of their fish", {
  fish <- transform(simulated_survey, cohort = year - age)
  means <- do.call(data.frame, aggregate(length ~ cohort + age, fish, function(x) {
    c(mean = mean(x), n = length(x), sd = sd(x))
  }))
  fit <- fit_growth(
    length.mean ~ age, means, "gompertz", "cv", n = "length.n", sd = "length.sd",
    random = Linf + K ~ 1 | cohort
  )
  whole <- fit_growth(length ~ age, fish, "gompertz", "cv", random = Linf + K ~ 1 | cohort)
  expect_equal(fit$logLik, whole$logLik)
  expect_equal(ranef(fit), ranef(whole), tolerance = 1e-4)
})

test_that("no variance, and a whole correlation, are answers with a note", {
  fish <- repeated_fish(20, c(0, 0), seed = 5)
  fish$length <- fish$length - ave(residuals(fit_vb(fish)), fish$fish)
  fit <- fit_vb(fish, random = Linf ~ 1 | fish)
  expect_identical(c(fit$status, coef(fit)[["sd_Linf"]]), c("boundary", "0"))
  expect_match(fit$note, "differ no more in Linf than chance")
  expect_equal(fit$logLik, fit_vb(fish)$logLik, tolerance = 1e-7)
  expect_equal(anova(fit_vb(fish), fit)$p.value[2], 1)
  limits <- confint(fit, "sd_Linf", cutoff = "chisq")
  held <- fit_vb(fish, random = Linf ~ 1 | fish, fixed = c(sd_Linf = limits$conf.high))
  expect_equal(c(limits$conf.low, 2 * (fit$logLik - held$logLik)), c(0, 3.841), tolerance = 1e-3)
  two <- fit_vb(fish, random = both)
  expect_identical(unname(coef(two)[4:6]), c(0, 0, NA))
  expect_identical(unique(ranef(two)$estimate), 0)
  expect_true(all(is.finite(tidy(two)$std.error[1:3])))

  fit <- fit_vb(repeated_fish(15, cor = -1, seed = 2), random = both)
  expect_identical(c(fit$status, coef(fit)[["cor_Linf_K"]]), c("boundary", "-1"))
  expect_match(fit$note, "cor_Linf_K is -1")
  expect_identical(confint(fit, "cor_Linf_K")$conf.low, -1)
})

test_that("the candidates are the usual curves that have the terms", {
  fish <- repeated_fish(15)
  fit <- fit_growth(length ~ age, fish, random = both)
  expect_setequal(fit$model, c("von_bertalanffy", "gompertz", "logistic"))
  expect_warning(
    fit_growth(length ~ age, fish, c("gompertz", "schnute"), random = both), "Left out schnute",
    class = "fishcurves_warning_dropped"
  )
  expect_identical(fit_growth(length ~ age, fish, random = L2 ~ 1 | fish)$model, "schnute")
  expect_named(
    coef(fit_vb(fish, random = Linf + K ~ 1 || fish)), c("Linf", "K", "t0", "sd_Linf", "sd_K")
  )
})

test_that("what cannot be fitted is refused, with the remedy", {
  fish <- transform(repeated_fish(15), lake = fish %% 5)
  refused <- function(random, pattern, ..., class = "fishcurves_error_random") {
    expect_error(fit_vb(fish, random = random, ...), pattern, class = class)
  }
  for (crossed in list(
    Linf ~ 1 | lake / fish, Linf ~ (1 | lake) + (1 | fish), Linf ~ 1 | lake + fish,
    list(both, K ~ 1 | lake)
  )) {
    refused(crossed, "one grouping factor")
  }
  for (malformed in list("fish", ~ 1 | fish, Linf ~ fish, log(Linf) ~ 1 | fish)) {
    refused(malformed, "For example")
  }
  refused(Linf + K + t0 ~ 1 | fish, "one or two effects")
  refused(Linf ~ age | fish, "covariates")
  refused(Linf ~ 1 | I(lake - age), "Work the groups out")
  refused(Linf ~ 1 | sex, "at least 3 groups")
  refused(Linf ~ 1 | age, "formula")
  refused(both, "by", by = "fish")
  refused(both, "Student", error = "student")
  refused(both, "size_limits", size_limits = c(1, 200))
  refused(both, "a row for each", observations = "means")
  refused(both, "out of `random`", fixed = c(sd_K = 0))
  refused(Linf ~ 1 | lake, "both", covariates = Linf ~ factor(lake))
  refused(Linf ~ 1 | fsh, "fish", class = "fishcurves_error_column")
  refused(linf ~ 1 | fish, "Linf", class = "fishcurves_error_term")
  expect_error(ranef(fit_vb(fish)), "no random", class = "fishcurves_error_fit")
  expect_error(
    compare_groups(fit_vb(fish, by = "sex", random = both)), "anova", class = "fishcurves_error_fit"
  )
})

test_that("few groups, single rows and blank groups are reported", {
  fish <- repeated_fish(14)
  expect_warning(
    fit_vb(fish[fish$fish <= 5, ], random = both), class = "fishcurves_warning_few_groups"
  )
  expect_warning(
    fit_vb(transform(fish, fish = seq_along(age)), random = Linf ~ 1 | fish),
    class = "fishcurves_warning_single_rows"
  )
  fit <- fit_vb(transform(fish, lot = fish > 2), by = "lot", random = both)
  expect_identical(fit$status[1], "too_few")
  expect_match(fit$note[1], "need 4 groups, and the data have 2")
  blank <- transform(fish, fish = replace(fish, 2:3, NA))
  expect_message(fit <- fit_vb(blank, random = both), "2 rows with a blank fish")
  expect_equal(fit$logLik, fit_vb(fish[-(2:3), ], random = both)$logLik)
  expect_output(print(fit), "typical fish, of 14 in the data")
})

test_that("a lag pairs years within each stock, and across regimes", {
  stocks <- do.call(rbind, lapply(1:6, function(i) cbind(simulated_stock(seed = i), stock = i)))
  fit <- function(data, ...) {
    quietly(fit_recruitment(recruits ~ ssb, data, "ricker", random = alpha ~ 1 | stock, ...))
  }
  later <- function(values) c(values[-(1:2)], NA, NA)
  paired <- transform(stocks, recruits = ave(recruits, stock, FUN = later))
  expect_equal(fit(stocks, year = "year", lag = 2)$logLik, fit(paired)$logLik)
  regimes <- transform(simulated_stock(), stock = year %/% 5)
  expect_identical(fit(regimes, year = "year", lag = 2)$n, 38L)
})
