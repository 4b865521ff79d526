fish <- grouped_fish(c("F", "M"), step = 15)
fit <- fit_vb(fish, by = "group")

test_that("the terms of fits, averages, bootstraps and posteriors are drawn as tabled", {
  withr::local_seed(1)
  figure <- plot(fit, "parameters", level = 0.8)
  expect_terms(figure, confint(fit, "Linf", 0.8))
  expect_equal(levels(figure$data$panel), c("Linf", "K", "t0"))
  expect_legible(figure)
  several <- fit_growth(length ~ age, fish, three_curves, by = "group")
  expect_terms(plot(several, "parameters", average = TRUE), model_average(several))
  boot <- bootstrap_fit(fit, 99)
  expect_terms(plot(boot, "parameters", parm = "Linf"), boot)
  post <- quietly(sample_posterior(fit, chains = 2, draws = 300))
  expect_terms(plot(post, "parameters"), confint(post, "Linf"))
})

test_that("groups with many curves are compared on one, and the advice for another works", {
  several <- fit_growth(length ~ age, fish, three_curves, by = "group")
  said <- expect_message(figure <- plot(several, "parameters"), class = "fishcurves_message_curve")
  expect_terms(figure, confint(fit, "Linf"))
  advice <- str2lang(sub(".*`(subset.*)`.*", "\\1", gsub("\n", " ", conditionMessage(said))))
  expect_drawn(plot(eval(advice, list(fit = several)), "parameters"))
})

test_that("one group's curves are compared on the terms that they share, each by name", {
  text <- expect_legible(plot(fit_growth(length ~ age, sailfish), "parameters"))
  expect_true(all(c("Linf", "K", "Gompertz", "Schnute", "Logistic") %in% text$label))
  expect_false("alpha" %in% text$label)
})

test_that("years go along a numeric axis, gaps and all", {
  years <- c(2001, 2002, 2010)
  points <- layer_of(plot(fit_vb(grouped_fish(years), by = "group"), "parameters"), "GeomPoint")
  expect_equal(points$x[points$PANEL == 1], years)
})

test_that("an interval without a limit is not drawn as if it had one", {
  young <- fit_vb(fish[fish$group == "F" | fish$age <= 3, ][1:46, ], by = "group")
  expect_equal(confint(young, "Linf")$conf.high[2], Inf)
  figure <- plot(young, "parameters", parm = "Linf")
  expect_drawn(figure)
  expect_match(caption_text(figure), "Dashed arrow: no limit")
  expect_true(any(!vapply(figure$layers, function(layer) is.null(layer$geom_params$arrow), NA)))
})
