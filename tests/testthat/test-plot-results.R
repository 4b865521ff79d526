fish <- simulated_fish()
fit <- fit_growth(length ~ age, fish, c("von_bertalanffy", "schnute"), by = "sex")

layer_of <- function(figure, geom) {
  index <- which(vapply(figure$layers, function(layer) inherits(layer$geom, geom), NA))
  ggplot2::layer_data(figure, index[1])
}

expect_drawn <- function(figure) {
  withr::local_pdf(NULL)
  testthat::expect_silent(print(figure))
}

test_that("the figure shows the data, the curves and the band, by group", {
  figure <- plot(fit, interval = "prediction")
  expect_drawn(figure)
  points <- layer_of(figure, "GeomPoint")
  expect_equal(points$y[points$PANEL == 2], fish$length[fish$sex == "M"])
  one <- fit[1, ]
  line <- layer_of(plot(one), "GeomLine")
  expect_equal(line$y, predict(one, data.frame(age = line$x))$estimate)
  band <- layer_of(plot(one, interval = "confidence"), "GeomRibbon")
  expect_equal(band$ymax, predict(one, data.frame(age = band$x), "confidence")$conf.high)
  expect_equal(
    layer_of(plot(one, type = "residuals"), "GeomPoint")$y, residuals(one, "standardised")
  )
})

test_that("every other result draws without complaint", {
  withr::local_seed(1)
  simple <- fit[fit$model == "von_bertalanffy", ]
  post <- sample_posterior(simple[1, ])
  series <- fit_recruitment(recruits ~ ssb, simulated_stock(), year = "year")
  figures <- c(
    lapply(c("curves", "priors", "pairs", "traces"), function(type) plot(post, type)),
    lapply(
      list(
        profile(simple), confidence_region(simple), bootstrap_fit(simple, 99), series,
        refit_windows(series, 15:17), recruitment_anomalies(series)
      ),
      plot
    ),
    list(plot(fit, "residuals"), autoplot(fit, average = TRUE, interval = "confidence"))
  )
  for (figure in figures) expect_drawn(figure)
})

test_that("a panel with nothing in it says why", {
  withr::local_seed(1)
  caption <- function(result) gsub("\n", " ", plot(result)$labels$caption)
  fish <- data.frame(age = rep(1:10, 6), site = "a")
  fish$length <- 10 * exp(0.2 * fish$age) + rnorm(60)
  fit <- fit_vb(rbind(fish, list(1, "b", 12)), by = "site")
  expect_match(caption(fit), "No curve could be fitted in b")
  expect_match(caption(bootstrap_fit(fit[1, ], 20)), "Linf.*: infinite replicates are not drawn")
  schnute <- fit_growth(length ~ age, fish, "schnute", fixed = c(b = 1))
  expect_match(caption(profile(schnute, "Linf")), "Linf: no finite value fits the data")
  windows <- refit_windows(fit_recruitment(recruits ~ ssb, simulated_stock(), year = "year"), 3:4)
  expect_match(caption(windows), "too few for AICc")
})
