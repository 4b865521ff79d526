salmon <- simulated_salmon
fit_stock <- function(data = salmon, models = "ricker", ...) {
  fit_recruitment(recruits ~ spawners, data, models, ...)
}
smsy <- function(points) points[points$term == "Smsy", ]

test_that("the reference points of real stocks are the known ones", {
  data <- read_corpus("salmon", "series.csv")
  best <- read_corpus("salmon", "reference-points.csv")
  for (row in split(best, seq_len(nrow(best)))) {
    fit <- fit_stock(data[data$set == row$set, ], year = "year", ar1 = row$ar1)
    points <- reference_points(fit, row$bias_correct, method = "wald")
    expect_each_near(points$estimate, unlist(row[points$term]), 1e-5)
    expect_identical(unique(points$curve), if (row$bias_correct) "mean" else "median")
  }
})

test_that("each curve's points are those of bisection, and its limits hold all good curves", {
  withr::local_seed(1)
  for (model in names(recruit_curves)) {
    fit <- fit_stock(models = model)
    points <- reference_points(fit)
    plain <- unlist(plain_points(model, as.list(coef(fit)), 1e4))
    finite <- is.finite(points$estimate) & points$estimate > 0
    expect_gte(sum(finite), 5)
    expect_each_near(points$estimate[finite], plain[finite], 1e-4)
    good <- plain_points(model, curves_within(fit, salmon, f_cutoff(fit)), 1e4)[1:5]
    expect_true(all(vapply(good, max, 0) <= points$conf.high[1:5] * 1.001))
    expect_true(all(vapply(good, min, 0) >= points$conf.low[1:5] * 0.999))
    if (model %in% c("ricker", "beverton_holt")) {
      expect_each_near(unlist(smsy(points)[c("conf.low", "conf.high")]), range(good$Smsy), 0.02)
    }
  }
})

test_that("a limit is found along a limiting shape, and is zero if there may be no yield", {
  data <- read_corpus("salmon", "series.csv")
  harrison <- data[data$set == "harrison", ]
  upper <- function(model) quietly(confint(fit_stock(harrison, model), "MSY"))$conf.high
  expect_gt(upper("depensatory"), upper("cushing"))
  noise <- residuals(lm(sin(year) ~ spawners, salmon))
  weak <- transform(salmon, recruits = spawners * exp(0.2 + noise - spawners / 4e5))
  points <- reference_points(fit_stock(weak))
  expect_identical(points$conf.low[1:5], rep(0, 5))
  expect_match(points$note[3], "no yield")
})

test_that("the other verbs give the same points, and say which curve they are of", {
  fit <- fit_stock(models = c("ricker", "beverton_holt"))
  expect_message(limits <- confint(fit, "Smsy"), "median", class = "fishcurves_message_basis")
  expect_equal(limits$conf.high, smsy(reference_points(fit))$conf.high)
  mean <- smsy(reference_points(fit, TRUE))
  expect_equal(confint(fit, "Smsy_mean")$conf.low, mean$conf.low)
  expect_equal(model_average(fit, "Smsy_mean")$estimate, sum(fit$weight * mean$estimate))
  expect_equal(
    smsy(reference_points(fit, TRUE, average = TRUE))$conf.high,
    model_average(fit, "Smsy_mean")$conf.high
  )
  expect_identical(unique(reference_points(fit_stock(error = "normal"))$curve), "mean")
  expect_error(reference_points(fit_vb(simulated_fish())), class = "fishcurves_error")
})

test_that("draws keep those with no yield, and give their share", {
  withr::local_seed(1)
  fit <- fit_stock(transform(salmon, recruits = spawners * exp(0.25 + sin(year) - spawners / 1e5)))
  post <- quietly(sample_posterior(fit))
  alpha <- c(posterior::as_draws_matrix(post)[, "alpha"])
  points <- reference_points(post)
  expect_equal(points$no_yield[1], mean(alpha <= 1))
  expect_gt(points$no_yield[1], 0.03)
  expect_identical(points$conf.low[1], 0)
  expect_gt(reference_points(fit, method = "bootstrap", times = 199)$no_yield[1], 0.03)
})

test_that("points that do not exist come with the reason", {
  with_ratio <- function(ratio) transform(salmon, recruits = spawners * ratio * exp(sin(year) / 5))
  barren <- reference_points(fit_stock(with_ratio(0.7 * exp(-salmon$spawners / 1e5))))
  expect_identical(barren$estimate[1:5], rep(0, 5))
  expect_match(barren$note[1:5], "no yield")
  endless <- reference_points(fit_stock(with_ratio(2 * exp(salmon$spawners / 1e5))))
  expect_identical(endless$estimate, c(Inf, NA, Inf, Inf, Inf, Inf))
  expect_match(endless$note, "no limit")
  flat <- fit_stock(
    with_ratio(5e4 / salmon$spawners^1.02), c("beverton_holt", "cushing", "constant")
  )
  expect_identical(smsy(reference_points(flat))$estimate, c(0, 0, 0))
  expect_warning(reference_points(fit_stock(with_ratio(1000))), class = "fishcurves_warning_units")
})

test_that("many stocks agree with lme(), and each has its own points at stated covariates", {
  withr::local_seed(2)
  stocks <- data.frame(stock = gl(6, 20), spawners = runif(120, 5, 100), sst = rnorm(120, 10))
  stocks$recruits <- with(stocks, spawners * exp(
    3.5 + rnorm(6, 0, 0.4)[stock] - 0.2 * sst - runif(
      6, 0.01, 0.03
    )[stock] * spawners + rnorm(120, 0, 0.3)
  ))
  fit <- fit_stock(stocks, covariates = list(alpha ~ sst, beta ~ stock), random = alpha ~ 1 | stock)
  peer <- nlme::lme(
    log(recruits / spawners) ~ sst + spawners:stock, stocks, ~ 1 | stock, method = "ML"
  )
  own <- coef(peer)
  for (sst in list(NULL, 11)) {
    points <- reference_points(fit, newdata = if (!is.null(sst)) data.frame(sst))
    expect_equal(unique(points$sst), sst %||% mean(stocks$sst))
    p <- list(alpha = exp(own[[1]] + own$sst * points$sst[1]), beta = -unlist(own[1, -(1:2)]))
    expect_identical(as.character(smsy(points)$stock), as.character(1:6))
    expect_each_near(smsy(points)$estimate, plain_points("ricker", p, 50)$Smsy, 1e-3)
  }
  other <- reference_points(update(fit, models = "beverton_holt"))
  expect_identical(nrow(smsy(other)), 6L)
  expect_identical(nlevels(plot(points)$data$panel), 6L)
})

test_that("the walleye's slopes on the weather are the known ones", {
  fit <- fit_stock(
    read_corpus("salmon", "escanaba.csv"), c("ricker", "beverton_holt"), covariates = alpha ~ maycv
  )
  slopes <- subset(tidy(fit), term == "alpha:maycv")
  expect_each_near(slopes$estimate[order(slopes$model)], c(-8.160, -7.790), 1e-3)
})

test_that("the curves with a power are never worse than those nested in them", {
  ram <- read_corpus("ram.csv")
  models <- c("ricker", "beverton_holt", "cushing", "ricker_power", "depensatory")
  fit <- quietly(fit_recruitment(recruits ~ ssb, ram, models, by = "set"))
  best <- tapply(fit$logLik, list(fit$set, fit$model), identity)
  expect_gt(min(best[, "ricker_power"] - pmax(best[, "ricker"], best[, "cushing"])), -1e-6)
  expect_gt(min(best[, "depensatory"] - pmax(best[, "beverton_holt"], best[, "cushing"])), -1e-6)
})

test_that("a depensatory stock is recovered, with its upper equilibrium", {
  withr::local_seed(1)
  stock <- data.frame(spawners = runif(300, 2, 120))
  truth <- list(alpha = 0.02, beta = 2e-4, gamma = 2.5)
  stock$recruits <- recruit_curves$depensatory(stock$spawners, truth) * rlnorm(300, 0, 0.1)
  fit <- fit_stock(stock, "depensatory")
  plain <- unlist(plain_points("depensatory", truth, 50))
  expect_each_near(reference_points(fit)$estimate[1:5], plain[1:5], 0.03)
  expect_each_near(subset(steepness(fit, spr0 = 1), term == "S0")$estimate, plain[["Seq"]], 0.03)
})

test_that("the plots show the yield and its chances, and the report has the points", {
  withr::local_seed(1)
  points <- reference_points(fit_stock())
  yield <- plot(points, "yield")$data
  expect_each_near(max(yield$y), points$estimate[3], 0.002)
  chance <- plot(points, "probability")$data
  expect_each_near(chance$x[which.max(chance$y)], points$estimate[1], 0.2)
  expect_identical(chance$y[1], 0)
  expect_match(report_words(points), "Reference points of the median curve")
  expect_match(printed(points), "share a unit", all = FALSE)
})

test_that("a factor that is coded as numbers is taken at each level, not at its mean", {
  stock <- transform(salmon, regime = rep(1:2, c(15, 25)))
  points <- reference_points(fit_stock(stock, covariates = alpha ~ factor(regime)), method = "wald")
  named <- fit_stock(transform(stock, regime = letters[regime]), covariates = alpha ~ regime)
  expect_equal(points$estimate, reference_points(named, method = "wald")$estimate, tolerance = 1e-6)
  expect_identical(nrow(place_data(attr(attr(points, "basis")$fit, "engine"), 1, 1, NULL)), 15L)
})

test_that("a misspelt covariate is refused, and close values keep their own titles", {
  fit <- suppressMessages(fit_stock(covariates = alpha ~ year))
  at <- function(...) reference_points(fit, method = "wald", newdata = data.frame(...))
  expect_error(at(Year = 2020), "Year", class = "fishcurves_error_argument")
  expect_identical(at(year = 2020, river = "a")$estimate, at(year = 2020)$estimate)
  expect_identical(
    unique(place_titles(at(year = c(2001.1, 2001.2, 6001 / 3)))),
    c("year 2001.1", "year 2001.2", "year 2000")
  )
})

test_that("stocks with random effects keep their numbers, and are told from the typical one", {
  stocks <- transform(salmon, stock = 1e5 + rep(0:7, each = 5))
  fit <- suppressWarnings(fit_stock(stocks, random = alpha ~ 1 | stock))
  points <- reference_points(fit, method = "wald")
  expect_identical(unique(place_titles(points)), paste0("stock 10000", 0:7))
  expect_error(plot(points, "probability"), "need draws", class = "fishcurves_error_argument")
  expect_match(reference_points(fit, average = TRUE)$note, "typical stock")
})

test_that("joined results are not described as the first of them", {
  fit <- fit_stock()
  joined <- rbind(reference_points(fit), reference_points(fit, TRUE, level = 0.5))
  expect_false(any(grepl("95%", capture.output(print(joined)), fixed = TRUE)))
  expect_error(plot(joined), "one call", class = "fishcurves_error_argument")
  file <- withr::local_tempfile(fileext = ".html")
  expect_error(write_report(joined, file), class = "fishcurves_error")
  expect_s3_class(plot(joined[1:6, ]), "ggplot")
})

test_that("an average with no limit to its yield has no harvest rate", {
  stock <- transform(salmon, recruits = spawners * exp(0.5 + 1e-5 * spawners + sin(year) / 5))
  points <- reference_points(fit_stock(stock, c("ricker", "beverton_holt")), average = TRUE)
  expect_identical(points$estimate[1:2], c(Inf, NA))
  expect_match(points$note, "no limit")
})

test_that("arguments of the bootstrap reach the plot of chances, and a posterior refuses them", {
  withr::local_seed(1)
  fit <- fit_stock()
  chances <- plot(reference_points(fit, method = "bootstrap", times = 100), "probability")$data$y
  expect_equal(chances, round(chances, 2))
  posterior <- suppressWarnings(sample_posterior(fit, chains = 2, draws = 200))
  expect_error(
    reference_points(posterior, method = "bootstrap"), class = "fishcurves_error_argument"
  )
})

test_that("a report says which rows are of the median curve", {
  file <- withr::local_tempfile(fileext = ".html")
  write_report(reference_points(fit_stock(error = c("lognormal", "cv")), method = "wald"), file)
  expect_match(readLines(file), "Median or mean", all = FALSE)
})

test_that("a stock's points are at its own latitude", {
  stocks <- transform(salmon, stock = rep(letters[1:8], each = 5), north = rep(-3:4, each = 5))
  fit <- suppressWarnings(fit_stock(stocks, random = alpha ~ 1 | stock, covariates = alpha ~ north))
  at <- function(...) smsy(reference_points(fit, method = "wald", ...))
  expect_equal(at(), at(newdata = unique(stocks[c("stock", "north")])), ignore_attr = TRUE)
  expect_equal(at(newdata = data.frame(north = 0.5))$north, rep(0.5, 8))
})
