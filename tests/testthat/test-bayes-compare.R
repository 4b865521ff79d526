fish <- transform(simulated_fish(240), site = rep_len(c("a", "b", "c"), 240))
fish$length <- fish$length * ifelse(fish$site == "c", 1.1, 1)
fit <- fit_vb(fish, by = "site")
post <- withr::with_seed(1, sample_posterior(fit))

test_that("times of year differ by the shorter way round", {
  for (term in phase_terms) {
    gap <- describe_difference(c(0.93, 0.92, -0.07, 0.91), term, 0.95)
    expect_lt(abs(gap$estimate + 0.075), 0.01)
  }
})

test_that("every pair's difference is that of the draws", {
  found <- compare_groups(post, at = 5)
  expect_identical(found$term, rep(c("Linf", "K", "t0", "length_at_5"), each = 3))
  expect_identical(paste(found$group, found$reference), rep(c("b a", "c a", "c b"), 4))
  at_5 <- function(site) {
    true_curves$von_bertalanffy(5, as.list(posterior::as_draws_df(post[post$site == site, ])))
  }
  draws <- at_5("b") - at_5("a")
  expect_equal(
    unlist(found[10, c("estimate", "conf.low", "conf.high", "probability")], use.names = FALSE),
    c(quantile(draws, c(0.5, 0.025, 0.975), names = FALSE), mean(draws > 0))
  )
  expect_match(comparison_conclusion(found), "Length at age 5 clearly differs in 2 of 3 pairs")
  expect_identical(unique(compare_groups(post[post$term == "K", ])$term), "K")
  expect_identical(nrow(compare_groups(post[post$site != "b", ])), 3L)
})

test_that("groups' draws are independent, so like data differ by the sum of their variances", {
  twice <- rbind(transform(fish, site = "a"), transform(fish, site = "b"))
  fit <- fit_vb(twice, by = "site")
  found <- compare_groups(withr::with_seed(1, sample_posterior(fit)), at = 5)
  expect_lt(max(abs(found$probability - 0.5)), 0.05)
  expect_each_near(found$std.error[4], tidy(compare_groups(fit, at = 5))$std.error, 0.06)
})

test_that("fixed terms, and Schnute's lengths at different ages, are not compared", {
  withr::local_seed(1)
  held <- sample_posterior(fit_vb(fish, by = "sex", fixed = c(t0 = -0.6)))
  expect_identical(compare_groups(held)$term, c("Linf", "K"))
  unlike <- fit_growth(length ~ age, fish[fish$sex == "F" | fish$age > 1, ], "schnute", by = "sex")
  found <- compare_groups(quietly(sample_posterior(unlike, draws = 200)))
  expect_identical(found$term, c("a", "b", "Linf"))
})

test_that("times of year go round, and infinite draws are counted or left out openly", {
  expect_equal(describe_difference(c(0.88, 0.9, -0.08), "ts", 0.95)$estimate, -0.1)
  found <- describe_difference(c(Inf, Inf, Inf, 3) - c(Inf, 1, 2, 5), "Linf", 0.95)
  expect_identical(c(found$estimate, found$conf.low, found$probability), c(Inf, -2, 2 / 3))
  expect_match(found$note, "25% of the draws")
})

test_that("a posterior with nothing to compare is refused", {
  expect_error(compare_groups(post[post$site == "a", ]), "two or more", class = "fishcurves_error")
  expect_error(compare_groups(post, "common"), class = "fishcurves_error_argument")
  both <- fit_growth(length ~ age, fish, c("gompertz", "logistic"), by = "sex")
  unlike <- both[(both$sex == "F") == (both$model == "gompertz"), ]
  unlike <- withr::with_seed(1, quietly(sample_posterior(unlike, draws = 100)))
  expect_error(compare_groups(unlike), "same curve", class = "fishcurves_error_fit")
})
