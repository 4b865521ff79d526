fish <- grouped_fish(c("F", "M"), step = 15)
post <- withr::with_seed(1, quietly(sample_posterior(
  fit_growth(length ~ age, fish, c("von_bertalanffy", "gompertz"), by = "group"),
  chains = 2, draws = 300
)))
one <- subset(post, model == "von_bertalanffy")

test_that("pairs of a posterior by sex have a colour for each sex", {
  figure <- plot(one, type = "pairs")
  expect_legible(figure)
  linf <- figure$data[figure$data$across == "Linf", ]
  expect_each_near(tapply(linf$x, linf$series, stats::median), c(60, 75), 0.05)
  expect_length(unique(layer_of(figure, "GeomPoint")$colour), 2)
})

test_that("pairs of several curves give advice that works", {
  said <- expect_error(plot(post, type = "pairs"), class = "fishcurves_error_fit")
  advice <- str2lang(sub(".*`(subset.*)`.*", "\\1", gsub("\n", " ", conditionMessage(said))))
  expect_drawn(plot(eval(advice), type = "pairs"))
})

test_that("an overlaid posterior has its credible bands, and a panel for each curve", {
  band <- layer_of(plot(one, overlay = TRUE), "GeomRibbon")
  band <- band[band$group == 2, ]
  limits <- predict(subset(one, group == "M"), data.frame(age = band$x), "confidence")
  expect_equal(band$ymin, limits$conf.low)
  expect_equal(levels(plot(post, overlay = TRUE)$data$panel), c("von Bertalanffy", "Gompertz"))
})

test_that("every type is legible for two sexes and two curves", {
  for (type in c("curves", "priors", "traces", "parameters")) {
    expect_legible(plot(post, type), height = 110)
  }
})
