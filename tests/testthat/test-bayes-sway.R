# The posterior, with the message of its warning that the prior decides, if it gave one.
sample_and_listen <- function(fit, ...) {
  said <- NULL
  post <- suppressWarnings(withCallingHandlers(
    sample_posterior(fit, ..., chains = 2, warmup = 200),
    fishcurves_warning_prior_decides = function(condition) {
      said <<- gsub("\\s+", " ", conditionMessage(condition))
    }
  ))
  list(post = post, said = said)
}

# The fit warns as `pattern` says, and the priors that the warning spells out end the warning.
expect_decided <- function(fit, pattern) {
  found <- sample_and_listen(fit)
  testthat::expect_match(found$said, pattern)
  priors <- eval(str2lang(sub(".*`priors = (.*)`.*", "\\1", found$said)))
  mended <- sample_and_listen(fit, priors)
  testthat::expect_null(mended$said)
  testthat::expect_true(all(is.finite(mended$post$conf.high)))
  found$post
}

young <- simulated_fish(40, 6, ages = c(1, 1.5, 2, 2.5, 3), seed = 3)

test_that("an asymptote that the data set no limit is named, with a prior that settles it", {
  withr::local_seed(1)
  fit <- quietly(fit_vb(young))
  expect_identical(confint(fit, "Linf")$conf.high, Inf)
  post <- expect_decided(fit, "set no limit.*\\(Linf.*list\\(Linf = prior_lognormal")
  expect_output(print(post), "set no limit")
  expect_match(sample_and_listen(fit, list(Linf = prior_lognormal(4, 3)))$said, "\\(Linf")
  expect_match(sample_and_listen(fit, list(t0 = prior_normal(-1, 2)))$said, "\\(Linf")
  expect_null(sample_and_listen(fit, prior_only = TRUE)$said)
  for (fixed in list(c(Linf = 80), c(Linf = 80, K = 0.3, t0 = -0.6))) {
    expect_null(sample_and_listen(quietly(fit_vb(young, fixed = fixed)))$said)
  }
})

test_that("the prior decides Linf for the brown trout", {
  withr::local_seed(1)
  fit <- quietly(fit_vb(read_corpus("misleading", "brown-trout.csv")))
  expect_decided(fit, "set no limit.*von_bertalanffy \\(Linf\\).*list\\(Linf = ")
})

test_that("derived ceilings are judged too, and their priors go on terms that take one", {
  withr::local_seed(1)
  expect_decided(quietly(fit_growth(length ~ age, young, "schnute")), "set no limit.*Linf.*a = ")
  stock <- data.frame(ssb = seq(10, 100, length.out = 25))
  stock$recruits <- 3 * stock$ssb * exp(rnorm(25, 0, 0.3))
  for (model in c("beverton_holt", "ricker", "hockey_stick", "shepherd")) {
    fit <- quietly(fit_recruitment(recruits ~ ssb, stock, models = model))
    expect_decided(fit, "set no limit.*Rmax")
  }
  rising <- c(beta = 0.01, gamma = 0.5)
  fit <- quietly(fit_recruitment(recruits ~ ssb, stock, models = "shepherd", fixed = rising))
  expect_null(sample_and_listen(fit)$said)
})

test_that("a default prior that moves a bounded term is named, as a wider prior confirms", {
  withr::local_seed(1)
  # Weights that hardly rise, over lengths so alike that the default's b = 3 pulls on them.
  fish <- data.frame(length = seq(29, 31, length.out = 20))
  fish$weight <- 300 * (fish$length / 30)^-3 * exp(rnorm(20, 0, 0.15))
  fit <- quietly(fit_length_weight(weight ~ length, fish))
  line <- summary(lm(log(weight) ~ log(length), fish))$coefficients[2, ]
  found <- sample_and_listen(fit)
  expect_match(found$said, "^These terms depend.*\\(a, b\\)")
  expect_gt(found$post$estimate[found$post$term == "b"] - line[[1]], 0.5 * line[[2]])
  wide <- sample_and_listen(fit, list(a = prior_lognormal(0, 200), b = prior_normal(3, 50)))
  expect_lt(abs(wide$post$estimate[wide$post$term == "b"] - line[[1]]), 0.15 * line[[2]])
  expect_null(wide$said)
})

test_that("well-determined fits are left in peace, however few their draws", {
  withr::local_seed(1)
  fish <- do.call(rbind, lapply(1:8, function(i) cbind(set = i, simulated_fish(100, seed = i))))
  expect_null(sample_and_listen(fit_vb(fish, by = "set"))$said)
  expect_null(sample_and_listen(fit_vb(fish, by = "set"), draws = 10)$said)
  expect_null(sample_and_listen(quietly(fit_vb(fish[1:100, ], error = "student")))$said)
  expect_null(sample_and_listen(fit_growth(length ~ age, fish, c("richards", "schnute")))$said)
  stock <- fit_recruitment(recruits ~ ssb, simulated_stock(), models = "ricker")
  expect_null(sample_and_listen(stock)$said)
})

test_that("each fit keeps its own verdict, and a posterior without stored profiles still prints", {
  withr::local_seed(1)
  fish <- rbind(cbind(site = "old", simulated_fish()), cbind(site = "young", young))
  found <- sample_and_listen(quietly(fit_vb(fish, by = "site")))
  expect_match(found$said, "form for young")
  checks <- function(post) vapply(posterior_trouble(post), `[[`, "", "check")
  expect_false("prior_decides" %in% checks(subset(found$post, site == "old")))
  expect_true("prior_decides" %in% checks(subset(found$post, site == "young")))
  attr(found$post, "posterior")$sway <- NULL
  expect_output(print(found$post), "priors\\s+from\\s+other\\s+studies")
  stored <- readRDS(test_path("fixtures", "posterior-format-1.rds"))$posterior
  expect_false("prior_decides" %in% checks(stored))
})
