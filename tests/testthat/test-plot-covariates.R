fish <- covariate_fish()
fit <- fit_vb(fish, covariates = list(Linf ~ sex, K ~ temp))

test_that("each line is the prediction at the covariates that its colour and panel name", {
  figure <- plot(fit)
  lines <- figure$data
  expect_identical(c(nlevels(lines$series), nlevels(lines$panel)), c(3L, 2L))
  newdata <- data.frame(
    age = lines$x, sex = as.character(lines$panel), temp = as.double(sub("temp ", "", lines$series))
  )
  expect_equal(lines$estimate, predict(fit, newdata)$estimate)
  expect_identical(nrow(layer_of(figure, "GeomPoint")), 300L)
  expect_identical(levels(plot(update(fit, covariates = Linf ~ sex))$data$series), c("F", "M"))
})

test_that("an ogive's points are the shares that are mature", {
  counts <- data.frame(age = 1:6, mature = c(0, 2, 9, 15, 19, 20), n = 20)
  own <- fit_maturity(mature ~ age, counts, "logit", n = "n")
  expect_equal(layer_of(plot(own), "GeomPoint")$y, counts$mature / 20)
  expect_equal(
    layer_of(plot(own, type = "residuals"), "GeomPoint")$y, residuals(own, "standardised")
  )
})

test_that("figures of covariates and ogives are legible at one column's width", {
  withr::local_seed(1)
  ogive <- fit_maturity(mature ~ length, maturing_fish())
  cohorts <- quietly(update(fit, covariates = Linf ~ I(temp - age)))
  figures <- list(
    plot(fit), plot(fit, type = "parameters"), plot(update(fit, by = "lake")), plot(cohorts),
    plot(cohorts, type = "parameters"), plot(sample_posterior(fit), type = "parameters"),
    plot(ogive),
    plot(update(ogive, covariates = x50 ~ sex), average = TRUE), plot(sample_posterior(ogive[1, ]))
  )
  for (figure in figures) expect_legible(figure, height = 90)
})
