fish <- maturing_fish()
fit <- fit_maturity(mature ~ length, fish)
logit <- fit[fit$model == "logit", ]

# The least deviance of a logistic ogive with this x50, over every steepness.
deviance_at <- function(x50, fish) {
  sign <- ifelse(fish$mature, 1, -1)
  misfit <- function(ln_slope) {
    -2 * sum(stats::plogis(sign * exp(ln_slope) * (fish$length - x50), log.p = TRUE))
  }
  stats::optimize(misfit, c(-8, 8), tol = 1e-10)$objective
}

test_that("each link agrees with glm", {
  for (link in fit$model) {
    own <- fit[fit$model == link, ]
    peer <- glm_ogive(mature ~ length, fish, link)
    at <- stats::binomial(link)$linkfun(c(0.5, 0.95))
    expected <- (at - coef(peer)[1]) / coef(peer)[2]
    slope <- -c(1, expected[1]) / coef(peer)[2]
    expect_each_near(c(own$x50, own$x95), expected, 1e-7)
    expect_equal(own$x50_se, sqrt(drop(slope %*% vcov(peer) %*% slope)), tolerance = 1e-5)
    expect_equal(c(own$AIC, deviance(own), own$k), c(AIC(peer), deviance(peer), 2))
    expect_equal(fitted(own), unname(fitted(peer)), tolerance = 1e-6)
    expect_equal(
      residuals(own, "standardised"), unname(residuals(peer, "pearson")), tolerance = 1e-5
    )
    equation <- str2lang(fishcurves_models()$equation[fishcurves_models()$model == link])
    expect_equal(eval(equation, c(coef(own), list(x = fish$length))), fitted(own))
  }
})

test_that("profile limits are where the deviance reaches the chi-square cut-off", {
  own <- confint(logit, "x50")
  excess <- vapply(c(own$conf.low, own$conf.high), deviance_at, 0, fish) - deviance(logit)
  expect_each_near(excess, rep(stats::qchisq(0.95, 1), 2), 1e-4)
  peer <- predict(glm_ogive(mature ~ length, fish), data.frame(length = 45), se.fit = TRUE)
  own <- predict(logit, data.frame(length = 45), "confidence", method = "wald")
  expect_equal(own$conf.high, unname(stats::plogis(peer$fit + stats::qnorm(0.975) * peer$se.fit)))
})

test_that("fish that do not overlap give x50 its true interval, and a note", {
  for (sizes in list(c(10:24, 30:44), c(1, 2, 2, 3, 7, 8, 9, 30), c(20, 21, 22, 23))) {
    apart <- data.frame(length = sizes, mature = sizes > stats::median(sizes))
    own <- fit_maturity(mature ~ length, apart)
    expect_identical(unique(own$status), "boundary")
    expect_match(own$note, "do not overlap")
    expect_equal(own$x50, rep(stats::median(sizes), 3), tolerance = 1e-5)
    expect_identical(own$x50_se, rep(NA_real_, 3))
    limits <- unlist(confint(own[own$model == "logit", ], "x50")[c("conf.low", "conf.high")])
    expect_lte(limits[1], max(sizes[!apart$mature]) + 1e-4)
    expect_gte(limits[2], min(sizes[apart$mature]) - 1e-4)
    expect_true(
      all(vapply(limits + c(1e-3, -1e-3), deviance_at, 0, apart) < stats::qchisq(0.95, 1))
    )
    expect_true(
      all(vapply(limits - c(1e-3, -1e-3), deviance_at, 0, apart) > stats::qchisq(0.95, 1))
    )
  }
  average <- model_average(own)
  expect_true(average$conf.low < 21 && average$conf.high > 22 && is.na(average$std.error))
  expect_warning(
    bootstrap_fit(own, 9, "parametric"), "too\\s+narrow", class = "fishcurves_warning_bootstrap"
  )
  ages <- data.frame(age = 1:5, mature = c(0, 0, 6, 20, 20), n = 20)
  own <- fit_maturity(mature ~ age, ages, "logit", n = "n")
  expect_equal(c(own$x50, own$logLik), c(3, 6 * log(0.3) + 14 * log(0.7)), tolerance = 1e-5)
  expect_equal(fitted(own), ages$mature / 20, tolerance = 1e-5)
})

test_that("logical, 0 and 1, text, stages and counts are the same fish", {
  same <- function(values, ...) {
    fish$mature <- values
    expect_equal(coef(fit_maturity(mature ~ length, fish, "logit", ...)), coef(logit))
  }
  pick <- function(no, yes) ifelse(fish$mature, yes, no)
  expect_no_message(same(as.integer(fish$mature)))
  expect_message(
    same(pick("Immature", "Mature")), "\"Mature\" as mature", class = "fishcurves_message_mature"
  )
  expect_message(same(factor(pick("juvenile", "adult"))), "\"adult\" as mature")
  expect_message(same(pick("not mature", "mature")), "took \"mature\" as mature")
  expect_message(same(pick("B", "A")), "\"A\" as mature.*greater\\s+length")
  expect_message(same(pick(1, 2)), "\"2\" as mature")
  expect_message(same(pick(1:2, 3:5), mature = 3:6), "as immature")
  counts <- stats::aggregate(cbind(ripe = mature, n = 1) ~ length, fish, sum)
  own <- fit_maturity(ripe ~ length, counts, n = "n")
  expect_equal(glance(own), glance(fit), tolerance = 1e-7)
  tallied <- stats::aggregate(cbind(n = length > 0) ~ length + mature, fish, sum)
  expect_equal(
    glance(fit_maturity(mature ~ length, tallied, n = "n")), glance(fit), tolerance = 1e-7
  )
  withr::local_seed(1)
  boot <- bootstrap_fit(own[own$model == "logit", ], parm = "x50")
  expect_equal(boot$std.error, logit$x50_se, tolerance = 0.1)
})

test_that("0 and 1 beside a tally are not read as counts in silence", {
  tallied <- stats::aggregate(cbind(n = length > 0) ~ length + mature, fish, sum)
  tallied$mature <- as.integer(tallied$mature)
  expect_warning(
    fit_maturity(mature ~ length, tallied, n = "n"), "mature = 1",
    class = "fishcurves_warning_mature"
  )
  expect_no_warning(own <- fit_maturity(mature ~ length, tallied, n = "n", mature = 1))
  expect_equal(glance(own), glance(fit), tolerance = 1e-7)
  expect_no_warning(fit_maturity(as.integer(mature) ~ length, transform(fish, n = 1), n = "n"))
})

test_that("covariates are glm's main effect and interaction", {
  shifted <- update(logit, covariates = x50 ~ sex)
  crossed <- update(logit, covariates = x50 + x95 ~ sex)
  peers <- lapply(c(mature ~ length, mature ~ length + sex, mature ~ length * sex), glm_ogive, fish)
  expect_equal(
    coef(shifted)[["x50:sexM"]], -coef(peers[[2]])[[3]] / coef(peers[[2]])[[2]], tolerance = 1e-6
  )
  own <- anova(logit, shifted, crossed)
  expect_equal(own$p.value, do.call(anova, c(peers, test = "Chisq"))$`Pr(>Chi)`, tolerance = 1e-5)
  expect_identical(own$p.value_F, rep(NA_real_, 3))
  groups <- compare_groups(update(logit, by = "sex"))
  expect_equal(groups$statistic[groups$shared == "all"], sum(own$statistic[-1]), tolerance = 1e-6)
})

test_that("the posterior matches quadrature", {
  few <- fish[1:60, ]
  withr::local_seed(1)
  priors <- list(x50 = prior_normal(28, 5), x95 = prior_normal(40, 8))
  post <- quietly(
    sample_posterior(fit_maturity(mature ~ length, few, "logit"), priors, draws = 4000)
  )
  grid <- expand.grid(x50 = seq(20, 40, 0.1), gap = seq(0.05, 35, 0.1))
  z <- log(19) * outer(-grid$x50, few$length, `+`) / grid$gap
  weight <- exp(rowSums(stats::plogis(sweep(z, 2, 2 * few$mature - 1, `*`), log.p = TRUE))) *
    stats::dnorm(grid$x50, 28, 5) * stats::dnorm(grid$x50 + grid$gap, 40, 8)
  means <- c(
    stats::weighted.mean(grid$x50, weight), stats::weighted.mean(grid$x50 + grid$gap, weight)
  )
  expect_lt(max(abs(post$mean - means) / post$std.error), 0.06)
})

test_that("every other verb works, or says why not", {
  withr::local_seed(1)
  average <- model_average(fit, c("x50", "mature_at_30"))
  expect_equal(average$estimate[1], sum(fit$weight * fit$x50))
  band <- predict(fit, data.frame(length = c(5, 30, 70)), "confidence", average = TRUE)
  expect_true(all(band$conf.low >= 0 & band$conf.low <= band$estimate & band$conf.high <= 1))
  expect_equal(rowMeans(simulate(logit, 2000)), fitted(logit), tolerance = 0.03)
  expect_match(check_fit(logit)$finding, "groups of sex")
  expect_identical(nrow(check_fit(update(logit, covariates = x50 ~ sex))), 0L)
  expect_true("selected" %in% bootstrap_fit(fit, 30, "parametric", select = TRUE)$model)
  expect_identical(dim(vcov(logit, "observed")), c(2L, 2L))
  expect_identical(nrow(parameter_table(fit)), 3L)
  expect_output(print(summary(logit)), "x50")
  expect_identical(nrow(augment(fit)), 900L)
  skip_if_not_installed("loo")
  expect_equal(rank_posteriors(sample_posterior(logit))$elpd_loo, -logit$AIC / 2, tolerance = 0.01)
  expect_error(sigma(logit), "no sigma", class = "fishcurves_error_fit")
  expect_error(
    predict(logit, interval = "prediction"), "confidence", class = "fishcurves_error_argument"
  )
  expect_error(
    bootstrap_fit(logit, resample = "residual"), "cases", class = "fishcurves_error_argument"
  )
})

test_that("data that cannot give an ogive say so", {
  note <- function(values) {
    fit_maturity(mature ~ length, replace(fish, "mature", list(values)), "logit")
  }
  expect_match(note(TRUE)$note, "all of these are mature")
  expect_match(note(FALSE)$note, "no fish of this group is mature")
  falling <- note(!fish$mature)
  expect_match(falling$note, "does not rise")
  expect_identical(falling$x50, NA_real_)
  expect_match(
    fit_maturity(mature ~ length, fish[fish$length < 28, ], "logit")$note, "outside the range"
  )
  found <- check_fit(update(logit, data = rbind(fish, list(90, "F", FALSE))))
  expect_identical(found$rows[found$check == "outliers"], "301")
  skipping <- maturing_fish(3000)
  skipping$mature[1:600] <- FALSE
  expect_true("lack_of_fit" %in% check_fit(update(logit, data = skipping))$check)
})

test_that("bad input names the column and the remedy", {
  counts <- data.frame(length = 1:4, ripe = c(0, 2, 5, 9), n = 8, stage = 1:4, sex = c("F", "M"))
  refuses <- function(formula, text, ...) {
    expect_error(fit_maturity(formula, counts, ...), text, class = "fishcurves_error")
  }
  refuses(ripe ~ length, "greater than n in row 4", n = "n")
  refuses(I(ripe / 10) ~ length, "proportion", n = "n")
  refuses(stage ~ length, "name the mature ones")
  refuses(sex ~ length, "must say whether")
  refuses(stage ~ length, "must hold values", mature = "ripe")
  refuses(cbind(ripe, n - ripe) ~ length, "one column")
  refuses(ripe ~ length + sex, "covariates = x50 ~ sex")
  expect_error(
    fit_growth(ripe ~ length, counts, error = "binomial"), class = "fishcurves_error_argument"
  )
})

test_that("an ogive is never said to have a sigma or an error variance", {
  withr::local_seed(3)
  fish <- data.frame(length = runif(300, 10, 50), sex = c("F", "M"))
  fish$mature <- runif(300) < plogis(fish$length, 30, 3)
  fit <- fit_maturity(mature ~ length, fish, "logit", by = "sex")
  expect_no_match(paste(capture.output(print(summary(fit))), collapse = " "), "sigma")
  path <- withr::local_tempfile(fileext = ".html")
  quietly(write_report(fit, path))
  expect_no_match(paste(readLines(path), collapse = " "), "error\\s+variance")
})
