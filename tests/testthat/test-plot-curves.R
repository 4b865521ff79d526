fish <- grouped_fish(c("F", "M"), step = 15)
fit <- fit_vb(fish, by = "group")

test_that("overlaid groups share a panel, each with its own curve, band and colour", {
  figure <- plot(fit, overlay = TRUE, level = 0.9)
  lines <- layer_of(figure, "GeomLine")
  bands <- layer_of(figure, "GeomRibbon")
  points <- layer_of(figure, "GeomPoint")
  expect_equal(nlevels(lines$PANEL), 1)
  expect_length(unique(lines$colour), 2)
  expect_length(unique(lines$linetype), 2)
  for (i in 1:2) {
    own <- fish[fish$group == fit$group[i], ]
    line <- lines[lines$group == i, ]
    expect_each_near(line$y, predict(nls_vb(own), data.frame(age = line$x)), 1e-5)
    band <- bands[bands$fill == line$colour[1], ]
    limits <- predict(fit[i, ], data.frame(age = band$x), "confidence", 0.9)
    expect_equal(c(band$ymin, band$ymax), c(limits$conf.low, limits$conf.high))
    dots <- points[points$colour == line$colour[1], ]
    expect_setequal(paste(round(dots$x), dots$y), paste(own$age, own$length))
  }
  expect_match(caption_text(figure), "90% confidence band.*offset by group")
  expect_true(all(c("F", "M") %in% expect_legible(figure)$label))
  expect_no_match(caption_text(plot(fit, overlay = TRUE, interval = "none")), "band")
})

test_that("the help page's way to choose colours leaves one legend, and bands to match", {
  own <- ggplot2::scale_discrete_manual(c("colour", "fill"), name = NULL, values = c("red", "blue"))
  figure <- quietly(plot(fit, overlay = TRUE) + own)
  expect_equal(unique(layer_of(figure, "GeomRibbon")$fill), c("red", "blue"))
  expect_equal(sum(page_text(figure)$label == "F"), 1)
})

test_that("of several curves an overlay draws each group's best, or their average", {
  sexes <- croaker[croaker$group != "all", ]
  several <- fit_growth(length ~ age, sexes, three_curves, by = "group", n = "n")
  females <- several[several$group == "females", ]
  drawn <- function(...) {
    line <- layer_of(plot(several, overlay = TRUE, interval = "none", ...), "GeomLine")
    data.frame(age = line$x, length = line$y)[line$group == 1, ]
  }
  expect_equal(drawn()$length, predict(best_model(females), drawn())$estimate)
  expect_equal(drawn(average = TRUE)$length, predict(females, drawn(), average = TRUE)$estimate)
  expect_match(caption_text(plot(several, overlay = TRUE)), "Best curve of each group: ")
})

test_that("a group without a curve keeps its points and is named", {
  partial <- quietly(fit_vb(rbind(fish, list("A", 1, 12)), by = "group"))
  figure <- plot(partial, overlay = TRUE)
  expect_drawn(figure)
  expect_equal(nrow(layer_of(figure, "GeomPoint")), nrow(fish) + 1)
  expect_match(caption_text(figure), "No curve could be fitted in A")
})

test_that("a column's name is kept as written unless it is an ordinary word", {
  names(fish) <- c("group", "age", "tl")
  fit <- fit_growth(tl ~ age, fish, "gompertz")
  expect_equal(plot(fit)$labels[c("x", "y")], list(x = "Age", y = "tl"))
  expect_equal(plot(fit_recruitment(recruits ~ ssb, simulated_stock()))$labels$x, "ssb")
  expect_drawn(plot(fit, ylab = expression(L[t] ~ (cm))))
})

test_that("arguments that are wrong, or would be ignored, are refused", {
  refused <- function(text, ...) {
    expect_error(plot(fit, ...), text, class = "fishcurves_error_argument")
  }
  refused("xlab", xlab = c("a", "b"))
  refused("ylab", ylab = 3)
  refused("overlay", overlay = "yes")
  refused("does not apply", type = "residuals", overlay = TRUE)
  refused("does not apply", parm = "K")
  refused("no years", label_years = TRUE)
})

test_that("thinning a large sample spares its small groups", {
  group <- rep(c("a", "b", "c"), c(90000, 15, 30000))
  kept <- table(group[thin_rows(group)])
  expect_equal(as.vector(kept), c(9992, 15, 9992))
  expect_equal(anyDuplicated(thin_rows(group)), 0)
})

test_that("a curve that soars outside the data does not flatten them", {
  withr::local_seed(1)
  stock <- data.frame(ssb = seq(100, 200, length.out = 30))
  stock$recruits <- 5000 * stock$ssb * exp(-stock$ssb / 15 + rnorm(30, 0, 0.1))
  figure <- plot(fit_recruitment(recruits ~ ssb, stock, "ricker"))
  expect_drawn(figure)
  expect_lte(ggplot2::layer_scales(figure)$y$get_limits()[2], 2 * max(stock$recruits))
})
