both <- Linf + K ~ 1 | fish

test_that("the finding of dependence gives a call that mends it", {
  fit <- fit_vb(repeated_fish(60))
  found <- check_fit(fit)
  call <- sub(".*: (update.*)[.]$", "\\1", found$next_step[found$check == "dependence"])
  expect_identical(call, "update(fit, random = Linf + K ~ 1 | fish)")
  expect_false("dependence" %in% check_fit(eval(str2lang(call)))$check)
  expect_warning(
    fit_vb(quietly(back_calculate(simulated_rings))), "random = Linf + K ~ 1 | fish", fixed = TRUE
  )
})

test_that("a fit of the true model seldom has a finding, and its residuals have unit spread", {
  fits <- lapply(1:25, function(seed) fit_vb(repeated_fish(50, seed = seed), random = both))
  checks <- unlist(lapply(fits, function(fit) check_fit(fit)$check))
  expect_lte(sum(checks %in% c("dependence", "survivors", "lack_of_fit", "variance")), 2)
  expect_each_near(sd(unlist(lapply(fits, residuals, "standardised"))), 1, 0.03)
})

test_that("a second factor, the wrong curve and Lee's phenomenon are found", {
  fish <- repeated_fish(120)
  said <- function(data, check, model = "von_bertalanffy") {
    found <- check_fit(fit_growth(length ~ age, data, model, random = both))
    paste(found$finding, found$next_step)[found$check == check]
  }
  expect_match(
    said(transform(fish, length = length * (1 + 0.2 * (sex == "F"))), "dependence"),
    "Linf \\+ K ~ sex to covariates"
  )
  lakes <- transform(fish, lake = fish %% 12)
  expect_match(
    said(transform(lakes, length = length * (1 + lake / 25)), "dependence"), "cluster = \"lake\""
  )
  years <- transform(fish, year = 2000 + fish %% 9 + age)
  expect_match(
    said(transform(years, length = length + 2 * (year %% 2)), "dependence"), "factor\\(year\\)"
  )
  expect_match(said(fish, "lack_of_fit", "logistic"), "too high at some")
  fished <- fish[ave(fish$length, fish$fish, FUN = function(own) c(0, own[-length(own)])) < 42, ]
  expect_match(said(fished, "survivors"), "the smaller it had been")
})

test_that("the plot has each fish's own curve, the typical one and the mean", {
  fish <- repeated_fish(14)
  fit <- fit_vb(fish, random = both)
  figure <- plot(fit)
  lines <- Filter(function(layer) inherits(layer$geom, "GeomLine"), figure$layers)
  own <- lines[[1]]$data
  expect_identical(max(own$line), 14L)
  sixth <- own[own$line == 6, ]
  expect_equal(sixth$estimate, predict(fit, data.frame(age = sixth$x, fish = 6))$estimate)
  mean <- figure$data[figure$data$curve == "Mean of all", ]
  expect_equal(mean$estimate, predict(fit, data.frame(age = mean$x), marginal = TRUE)$estimate)
  expect_match(caption_text(figure), "band of the typical fish")
  expect_legible(figure)
  expect_match(caption_text(plot(fit_vb(repeated_fish(70), random = Linf ~ 1 | fish))), "50 of 70")
  apart <- fit_vb(fish, by = "sex", random = Linf ~ 1 | fish)
  expect_drawn(plot(apart, overlay = TRUE))
  expect_drawn(plot(apart, interval = "prediction", average = TRUE))
  expect_drawn(plot(fit_vb(fish, covariates = Linf ~ sex, random = Linf ~ 1 | fish)))
})

test_that("the report says what varied, whose the estimates are, and lists few groups", {
  skip_without_pandoc()
  fit <- fit_vb(simulated_lakes, random = Linf ~ 1 | lake)
  page <- read_report(list(fit, anova(update(fit, random = NULL), fit)))
  expect_mentions(
    paste(report_lines(page), collapse = " "), "Linf varied at random by lake", "typical lake",
    "SD of Linf", "The terms of each lake", "Satterthwaite", "mixture of two chi-square"
  )
  expect_no_code(page)
})
