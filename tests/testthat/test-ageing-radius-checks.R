test_that("a weak length-radius relation warns, unless no regression is used", {
  fish <- data.frame(
    length = c(152, 181, 195, 157, 146, 182, 172, 188, 197, 147, 156, 169, 159, 174),
    radius = c(309, 337, 371, 458, 296, 274, 347, 274, 349, 312, 185, 379, 339, 432) / 1000
  )
  fish$rad1 <- 0.3 * fish$radius
  expect_warning(
    result <- without_messages(back_calculate(fish)), "only 2.[0-9]%",
    class = "fishcurves_warning_weak"
  )
  expect_false(anyNA(result$length))
  expect_no_warning(back_calculate(fish, method = "dahl_lea"))
  expect_no_warning(back_calculate(fish, intercept = 20))

  sound <- transform(fish, length = 500 * radius, lake = "Long")
  expect_warning(
    without_messages(back_calculate(rbind(sound, cbind(fish, lake = "Round")), by = "lake")),
    "in Round,"
  )
})

test_that("a few typos among thousands are named once, with their effect, and stay in", {
  set.seed(26)
  spines <- simulate_spines(3000, core = 0)
  typos <- c(7, 800, 1500, 2900)
  spines$radius[typos] <- 10 * spines$radius[typos]
  warnings <- capture_warnings(
    result <- without_messages(back_calculate(spines, method = "fraser_lee"))
  )
  expect_length(warnings, 1)
  expect_match(warnings, "fish 7, 800, 1500 and 2900")
  means <- vapply(list(spines[-typos, ], spines), function(fitted) {
    a <- coef(lm(length ~ radius, fitted))[[1]]
    with(spines[-typos, ], mean(a + (length - a) * ring_1 / radius))
  }, 0)
  expect_match(warnings, paste("from", signif(means[1], 3), "to", signif(means[2], 3)))
  a <- coef(lm(length ~ radius, spines))[[1]]
  expect_equal(result$length[1], with(spines[1, ], a + (length - a) * ring_1 / radius))

  spines$length[typos] <- NA
  expect_no_warning(without_messages(back_calculate(spines)))
})

test_that("a slipped decimal in either column is found in a small sample", {
  set.seed(27)
  for (slip in list(c(length = 10), c(length = 0.1), c(radius = 10))) {
    spines <- simulate_spines(15, core = 0)[-1]
    spines[4, names(slip)] <- spines[4, names(slip)] * slip
    expect_warning(
      try(back_calculate(spines, output = "fits"), silent = TRUE), "in row 4:",
      class = "fishcurves_warning_influence"
    )
  }
})

test_that("clean samples raise no alarm", {
  set.seed(28)
  alarms <- vapply(rep(c(12, 40, 300), 50), function(count) {
    length(capture_warnings(without_messages(back_calculate(simulate_spines(count, core = 0)))))
  }, 0)
  expect_lt(mean(alarms > 0), 0.01)
})

test_that("an edge entered as the last ring warns, and `edge` settles it", {
  set.seed(29)
  spines <- simulate_spines(40, core = 0)
  spines$ring_11 <- NA
  edged <- spines
  columns <- match(paste0("ring_", spines$true_age + 1), names(spines))
  edged[cbind(1:40, columns)] <- spines$radius
  back <- function(data, ...) without_messages(back_calculate(data, ...))
  expect_warning(kept <- back(edged), "40 of 40 fish", class = "fishcurves_warning_edge")
  expect_equal(nrow(kept), sum(spines$true_age + 1))
  expect_equal(expect_no_warning(back(edged, edge = "ring")), kept)
  expect_equal(back(edged, edge = "growth"), back(spines))

  few <- rbind(edged[1:2, ], spines[-(1:2), ])
  expect_no_warning(back(few))
  expect_warning(back(cbind(few, age = few$true_age)), "fish 1 and 2")
  expect_message(
    back_calculate(rbind(edged[1:12, ], spines[-(1:12), ]), method = "dahl_lea"), "12 of 40"
  )
})
