stock <- simulated_stock(rho = 0.5)
ricker <- function(data, ...) fit_recruitment(recruits ~ ssb, data, "ricker", ...)

test_that("Ricker, Cushing and the constant agree with lm()", {
  fit <- fit_recruitment(recruits ~ ssb, stock, c("ricker", "cushing", "constant"))
  own <- function(model) coef(fit[fit$model == model, ])
  line <- coef(lm(log(recruits / ssb) ~ ssb, stock))
  expect_each_near(own("ricker"), c(exp(line[1]), -line[2]), 1e-8)
  line <- coef(lm(log(recruits) ~ log(ssb), stock))
  expect_each_near(own("cushing"), c(exp(line[1]), line[2]), 1e-8)
  expect_each_near(own("constant"), exp(mean(log(stock$recruits))), 1e-8)
})

test_that("each printed equation is the fitted curve, and the hockey stick is at its optimum", {
  curves <- subset(fishcurves_models(), family == "recruitment")
  fit <- fit_recruitment(recruits ~ ssb, stock, curves$model)
  for (i in seq_len(nrow(curves))) {
    one <- fit[fit$model == curves$model[i], ]
    curve <- eval(str2lang(curves$equation[i]), c(as.list(coef(one)), list(S = stock$ssb)))
    expect_each_near(rep_len(curve, 40), fitted(one), 1e-9)
  }
  scan <- vapply(
    20:400, function(corner) 39 * var(log(stock$recruits / pmin(stock$ssb, corner))), 0
  )
  expect_lte(deviance(fit[fit$model == "hockey_stick", ]), min(scan) + 1e-9)
})

test_that("AR(1) agrees with nlme::gls(), across gaps and in any row order", {
  skip_if_not_installed("nlme")
  gappy <- stock[-c(5, 6, 20), ]
  peer <- nlme::gls(log(recruits / ssb) ~ ssb, gappy, nlme::corAR1(form = ~year), method = "ML")
  fit <- ricker(gappy[order(gappy$ssb), ], year = "year", ar1 = TRUE)
  rho <- coef(peer$modelStruct$corStruct, unconstrained = FALSE)
  expect_each_near(coef(fit), c(exp(coef(peer)[1]), -coef(peer)[2], rho), 1e-4)
  expect_equal(fit$logLik, c(logLik(peer)) - sum(log(gappy$recruits)), tolerance = 1e-8)
  expect_equal(fit$sigma, peer$sigma, tolerance = 1e-4)
})

test_that("a lag pairs by year and within groups, never by row", {
  shifted <- transform(stock, recruits = c(1, 1, recruits[1:38]))[-10, ]
  both <- rbind(cbind(shifted, area = "a"), cbind(transform(shifted, year = year + 40), area = "b"))
  expect_message(fit <- ricker(both[78:1, ], year = "year", lag = 2, by = "area"), "6 rows")
  expect_equal(fit$logLik, rep(ricker(stock[-c(8, 10, 39, 40), ])$logLik, 2))
  shifted$recruits[5] <- 0
  expect_error(quietly(ricker(shifted, year = "year", lag = 2)), "zero in row 5")
  expect_error(ricker(stock, lag = 1), "needs the years", class = "fishcurves_error")
  expect_error(ricker(stock[c(1:9, 9), ], year = "year", lag = 1), "repeated in row 10")
})

test_that("steepness follows the closed forms, with a true profile interval", {
  fit <- fit_recruitment(recruits ~ ssb, stock, "beverton_holt")
  p <- as.list(coef(fit))
  found <- steepness(fit, spr0 = 2)
  unfished <- (2 * p$alpha - 1) / p$beta
  expect_each_near(
    found$estimate, c(p$alpha / (2 + p$alpha), unfished / 2, unfished, p$alpha / p$beta), 1e-8
  )
  alpha <- confint(fit, "alpha")$conf.low
  expect_equal(found$conf.low[1], alpha / (2 + alpha), tolerance = 1e-5)
  beta <- confint(ricker(stock), "beta")
  known <- steepness(ricker(stock), ssb0 = 300)[1, c("estimate", "conf.low", "conf.high")]
  expect_each_near(unlist(known), 0.2 * exp(240 * unlist(beta[names(known)])), 1e-5)
  expect_error(steepness(fit), "data alone", class = "fishcurves_error")
})

test_that("a level stock is a boundary fit, with steepness 1", {
  level <- transform(stock, recruits = 1000 / ssb^0.1 * exp(sin(year) / 5))
  fit <- fit_recruitment(recruits ~ ssb, level, "beverton_holt")
  expect_identical(c(fit$status, coef(fit)[["alpha"]]), c("boundary", "Inf"))
  expect_equal(
    unlist(steepness(fit, ssb0 = 500)[1, c("estimate", "conf.high")]), c(1, 1), tolerance = 1e-5,
    ignore_attr = TRUE
  )
})

test_that("each window is the fit to its years", {
  windows <- refit_windows(fit_recruitment(recruits ~ ssb, stock, year = "year"), c(15, 22))
  peer <- fit_recruitment(recruits ~ ssb, stock[stock$year > 1998, ])
  own <- windows[windows$years == 22, ]
  expect_equal(
    own[c("model", "weight", "sigma")],
    glance(peer)[c("model", "weight", "sigma")],
    ignore_attr = TRUE
  )
  expect_equal(own$mean_recruits[1], mean(fitted(peer[1, ])))
  expect_identical(unique(refit_windows(ricker(stock, year = "year"))$years), as.double(15:40))
})

test_that("anomalies are the standardised fitted values, or residuals", {
  fit <- fit_recruitment(recruits ~ ssb, stock[40:1, ], year = "year")
  best <- rev(fitted(best_model(fit)))
  expect_equal(recruitment_anomalies(fit)$anomaly, c(scale(best)))
  expect_equal(recruitment_anomalies(fit, "residual")$anomaly, c(scale(log(stock$recruits / best))))
  average <- predict(fit, stock, average = TRUE)$estimate
  expect_equal(recruitment_anomalies(fit, average = TRUE)$anomaly, c(scale(average)))
})
