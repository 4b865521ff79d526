test_that("the exponent is said to be tested against the value that was given", {
  withr::local_seed(1)
  fish <- data.frame(haul = rep(1:8, each = 10), length = runif(80, 10, 50))
  fish$weight <- 0.01 * fish$length^rnorm(8, 3.1, 0.05)[fish$haul] * exp(rnorm(80, 0, 0.05))
  fit <- fit_length_weight(weight ~ length, fish, random = b ~ 1 | haul)
  expect_match(report_words(fit), "compared with 3 by")
})

test_that("each fish's terms are for its own sex", {
  fish <- transform(repeated_fish(12), length = length * ifelse(sex == "M", 2, 1))
  fit <- fit_vb(fish, random = Linf ~ 1 | fish, covariates = Linf ~ sex)
  own <- confint(fit, "Linf", newdata = data.frame(fish = 1, sex = "M"))$estimate
  listed <- sub(".*covariates[.] fish Linf 1 ([0-9.]+) .*", "\\1", report_words(fit))
  expect_equal(as.double(listed), own, tolerance = 0.01)
})

test_that("a report says when the reference lies outside the data", {
  fish <- transform(repeated_fish(12), temp = 15 + fish %% 5)
  far <- quietly(fit_vb(fish, random = Linf ~ 1 | fish, covariates = K ~ temp))
  expect_match(report_words(far), "temp = 0, which is outside the data [(]temp runs from 15 to 19")
  expect_no_match(covariates_key(view_fit(update(far, covariates = K ~ I(temp - 17)))), "outside")
})

test_that("a spread of zero is one caution", {
  fish <- repeated_fish(12, sd = c(0, 0))
  fish$length <- fish$length - ave(residuals(fit_vb(fish)), fish$fish)
  expect_match(report_words(fit_vb(fish, random = Linf ~ 1 | fish)), "raise (1|one) caution[.]")
})
