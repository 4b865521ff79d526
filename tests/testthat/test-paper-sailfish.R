# Cerdenares-Ladron de Guevara, Morales-Bojorquez and Rodriguez-Sanchez (2011), Marine Biology
# Research 7, 488-499. Its k leaves sigma out, and its likelihood is that of log length.

models <- c("von_bertalanffy", "schnute")
fit <- fit_growth(length ~ age, sailfish, models = models, error = "lognormal")
fit <- model_rows(rank_models(fit, count_sigma = FALSE), models)
jacobian <- sum(log(sailfish$length))

test_that("von Bertalanffy matches Cerdenares-Ladron de Guevara et al. (2011)", {
  expect_rounds_to(coef(fit[1, ]), c(180.59, 0.3637, -0.2418), c(2, 4, 4))
})

test_that("Schnute matches Cerdenares-Ladron de Guevara et al. (2011)", {
  expect_rounds_to(coef(fit[2, ]), c(65.05, 180.53, 0.2083, 2.150), c(2, 2, 4, 3))
  expect_rounds_to(fit$Linf[2], 190.8, 1)
})

test_that("log-likelihoods of log length match Cerdenares-Ladron de Guevara et al. (2011)", {
  expect_rounds_to(jacobian, 54.481, 3)
  expect_rounds_to(fit$logLik + jacobian, c(27.29, 30.00), 2)
})

test_that("the Linf interval of Cerdenares-Ladron de Guevara et al. (2011) is a profile", {
  expect_rounds_to(interval_limits(fit[1, ], "Linf", cutoff = "chisq"), c(175.55, 186.40), 2)
  expect_rounds_to(interval_limits(fit[1, ], "Linf"), c(174.33, 188.09), 2)
})

test_that("nls() confirms the F limits of Linf for Cerdenares-Ladron de Guevara et al. (2011)", {
  rss <- function(asymptote) {
    curve <- log(length) ~ log(asymptote * (1 - exp(-K * (age - t0))))
    deviance(nls(curve, sailfish, start = c(K = 0.4, t0 = -0.2)))
  }
  limits <- unlist(interval_limits(fit[1, ], "Linf"), use.names = FALSE)
  ratio <- vapply(limits, rss, 0) / rss(fit$Linf[1])
  expect_equal(8 * (ratio - 1), rep(qf(0.95, 1, 8), 2), tolerance = 1e-6)
})

test_that("K and t0 profiles are wider than in Cerdenares-Ladron de Guevara et al. (2011)", {
  expect_rounds_to(interval_limits(fit[1, ], "K", cutoff = "chisq"), c(0.317, 0.415), 3)
  expect_rounds_to(interval_limits(fit[1, ], "t0", cutoff = "chisq"), c(-0.426, -0.086), 3)
})

test_that("the t0 interval of Cerdenares-Ladron de Guevara et al. (2011) is conditional", {
  conditional <- function(term) {
    interval_limits(fit[1, ], term, method = "conditional", cutoff = "chisq")
  }
  expect_rounds_to(conditional("t0"), c(-0.303, -0.184), 3)
  expect_rounds_to(conditional("K"), c(0.352, 0.376), 3)
})

test_that("the AIC of Cerdenares-Ladron de Guevara et al. (2011) has its sign reversed", {
  expect_rounds_to(2 * c(27.31, 29.93) + 2 * fit$k, c(60.62, 67.86), 2)
  expect_rounds_to(fit$AIC - 2 * jacobian, c(-48.6, -52.0), 1)
  expect_rounds_to(fit$AICc - 2 * jacobian, c(-45.2, -45.3), 1)
  expect_equal(rank_models(fit, "AIC", count_sigma = FALSE)$model[1], "schnute")
})

test_that("Schnute's t0 is near the 0.49 of Cerdenares-Ladron de Guevara et al. (2011)", {
  terms <- as.list(coef(fit[2, ]))
  # The paper's equation 9.
  inner <- with(terms, (exp(11 * a) * L2^b - exp(a) * L1^b) / (L2^b - L1^b))
  found <- tidy(fit[2, ])
  expect_equal(found$estimate[found$term == "t0"], 12 - log(inner) / terms$a)
  expect_rounds_to(found$estimate[found$term == "t0"], 0.50, 2)
})

test_that("Schnute's intervals in Cerdenares-Ladron de Guevara et al. (2011) are conditional", {
  found <- interval_limits(
    fit[2, ], c("L1", "L2", "a", "b"),
    method = "conditional", cutoff = "chisq"
  )
  printed <- c(63.2, 178.5, 0.19, 1.97, 67.2, 182.6, 0.23, 2.32)
  # Within two units of the last printed digit: Table II's means are rounded.
  scale <- c(10, 10, 100, 100)
  expect_lte(max(abs(round(scale * unlist(found)) - round(scale * printed))), 2)
})

ages <- suppressMessages(age_length_key(sailfish_key, output = "ages"))

test_that("the key's cells miss the totals of Cerdenares-Ladron de Guevara et al. (2011)", {
  printed <- c(2, 5, 16, 67, 154, 115, 58, 26, 21, 6, 7)
  expect_equal(sailfish_key$length, seq(80, 220, 5))
  expect_equal(ages$n - printed, c(0, 0, 0, 0, 0, -5, 3, -1, -3, 4, 0))
})

test_that("the key gives figure 6 of Cerdenares-Ladron de Guevara et al. (2011)", {
  expect_equal(ages$proportion, unname(colSums(sailfish_key[-1])) / 475)
  commonest <- ages[order(-ages$proportion)[1:3], ]
  expect_equal(commonest$age, c(5, 6, 4))
  # Printed as 32, 24 and 14: age 6 is five fish short of its total.
  expect_rounds_to(100 * commonest$proportion, c(32, 23, 14), 0)
})

test_that("the fit to the key of Cerdenares-Ladron de Guevara et al. (2011) is that of its fish", {
  counts <- as.matrix(sailfish_key[-1])
  fish <- data.frame(
    length = rep(sailfish_key$length[row(counts)] + 2.5, counts), age = rep(col(counts), counts)
  )
  reference <- nls(
    length ~ Linf * (1 - exp(-K * (age - t0))), fish,
    start = c(Linf = 180, K = 0.4, t0 = -0.5), control = list(tol = 1e-7)
  )
  key <- suppressMessages(age_length_key(sailfish_key))
  found <- fit_growth(length ~ age, key, models = "von_bertalanffy", n = "n", sd = "sd")
  expect_equal(coef(found), coef(reference), tolerance = 1e-5)
  expect_rounds_to(found$Linf, 176.8, 1)
})

test_that("the simulated weights follow figure 4 of Cerdenares-Ladron de Guevara et al. (2011)", {
  found <- fit_length_weight(weight ~ length, sailfish_spines)
  expect_true(found$b_low < 2.6 && 2.6 < found$b_high)
  expect_rounds_to(found$r.squared, 0.7, 1)
  expect_equal(found$growth_type, "negative allometric")
})
