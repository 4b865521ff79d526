test_that("the losses of a simulated population are found, with or without a named reference", {
  set.seed(3)
  spines <- simulate_spines()
  expect_true(all(table(factor(spines$true_lost, 0:3)) >= 10))
  spines$whole <- spines$true_lost == 0
  for (reference in list(NULL, "whole")) {
    restored <- restore_rings(spines, reference = reference)
    expect_gt(mean(restored$age == spines$true_age), 0.98)
    expect_lt(mean(restored$doubtful), 0.05)
    expect_equal(restored$age, restored$rings_seen + restored$rings_lost)
    expect_equal(as.data.frame(restored)[names(spines)], spines)
  }
})

test_that("a small sample, whose complete fish are all young, still separates the later rings", {
  set.seed(21)
  restored <- do.call(rbind, replicate(10, restore_rings(simulate_spines(60)), simplify = FALSE))
  expect_gt(mean(restored$age == restored$true_age), 0.98)
})

test_that("no rings are added where none were lost", {
  set.seed(4)
  for (run in 1:5) expect_equal(sum(restore_rings(simulate_spines(150, core = 0))$rings_lost), 0)
})

test_that("in noisy spines the wrong ages are concentrated among the doubtful fish", {
  set.seed(5)
  expect_warning(
    restored <- restore_rings(simulate_spines(1000, size_sd = 0.15, width_sd = 0.2)),
    class = "fishcurves_warning_doubtful"
  )
  wrong <- restored$age != restored$true_age
  expect_lt(mean(wrong[!restored$doubtful]), 0.05)
  expect_gt(mean(wrong[restored$doubtful]), 0.15)
})

test_that("the reference ranges are lm()'s prediction intervals of log radius", {
  set.seed(6)
  spines <- transform(simulate_spines(), whole = true_lost == 0)
  ranges <- restore_rings(spines, reference = "whole", output = "reference", level = 0.9)
  fit <- lm(log(ring_2) ~ 1, spines[spines$whole, ])
  expected <- exp(predict(fit, data.frame(x = 1), interval = "prediction", level = 0.9))
  expect_equal(c(ranges$radius[2], ranges$lower[2], ranges$upper[2]), as.vector(expected))
  expect_equal(ranges$n[2], nobs(fit))
})

test_that("odd fish are flagged, unreadable fish stay, and a blank first ring counts once", {
  set.seed(7)
  spines <- simulate_spines()
  rings <- paste0("ring_", 1:10)
  spines[1:4, rings] <- NA
  spines[2, rings[1:2]] <- c(0.3, 2.5)
  spines[3, rings[1:2]] <- c(7, 7.2)
  spines[4, rings[2:3]] <- c(2.4, 3.2)
  expect_message(restored <- restore_rings(spines), "No age for 1 fish")
  expect_identical(restored$doubtful[1:4], c(NA, TRUE, TRUE, FALSE))
  expect_equal(restored$age[c(1, 4)], c(NA, 3))
  expect_match(restored$note[2], "unlike")
  expect_match(restored$note[3], "lost more")
})

test_that("layout, units and a second run do not change the ages", {
  set.seed(8)
  spines <- simulate_spines()
  restored <- restore_rings(spines)
  long <- lengthen_spines(spines)
  long$distance <- long$distance * 1000
  long <- restore_rings(long, "distance", ring_number = "number")
  expect_equal(long$age, restored$age[long$fish])
  expect_equal(restore_rings(restored), restored)
})

test_that("each group has its own reference, and a group without one does not stop the others", {
  set.seed(9)
  spines <- simulate_spines(802)
  spines$stock <- rep(c("a", "b", "c"), c(400, 400, 2))
  rings <- paste0("ring_", 1:10)
  spines[401:800, rings] <- 1.7 * spines[401:800, rings]
  expect_message(restored <- restore_rings(spines, by = "stock"), "too few reference fish")
  expect_gt(mean((restored$age == restored$true_age)[1:800]), 0.98)
  expect_equal(restored$age[801:802], c(NA_real_, NA_real_))
})

test_that("a reference that is too small or too young is reported", {
  set.seed(10)
  spines <- transform(simulate_spines(), young = true_age <= 2 & true_lost == 0)
  expect_error(restore_rings(spines[1:4, ]), "too few", class = "fishcurves_error_data")
  expect_warning(
    restore_rings(spines[spines$young, ]), "only ring 2", class = "fishcurves_warning_reference"
  )
  expect_error(restore_rings(spines, reference = "month"), class = "fishcurves_error_column")
})

test_that("the data's own age is kept aside, and the plot uses the corrected ring numbers", {
  set.seed(11)
  spines <- transform(simulate_spines(), age = true_age - true_lost)
  expect_message(restored <- restore_rings(spines), class = "fishcurves_message_renamed")
  expect_equal(restored$age_original, spines$age)
  fish <- restored[match(2, restored$rings_lost), ]
  expect_equal(round(drawn_layers(fish)[[1]]$x), 3:fish$age)
})

# The rings outside `core` times the radius, renumbered from 1, and restored: a row per fish.
restore_behind <- function(rings, core, reference = NULL) {
  rings <- rings[rings$r >= core * rings$radius, c("id", "true_ring", "r")]
  rings$ring <- ave(rings$r, rings$id, FUN = seq_along)
  rings$whole <- rings$true_ring == rings$ring
  restored <- suppressWarnings(
    restore_rings(rings, "r", reference, ring_number = "ring"),
    classes = "fishcurves_warning_doubtful"
  )
  fish <- as.data.frame(restored)[restored$ring == 1, ]
  cbind(fish, right = fish$rings_lost == fish$true_ring - 1)
}

test_that("on real walleye behind any core, sure fish are right and probabilities are true", {
  walleye <- read_corpus("misleading", "walleye-rings.csv")
  for (core in c(0.1, 0.25, 0.35, 0.45)) {
    for (reference in list(NULL, "whole")) {
      fish <- restore_behind(walleye, core, reference)
      expect_gt(mean(fish$right[!fish$doubtful]), 0.9)
      expect_gt(mean(!fish$doubtful), 0.2)
      expect_gt(mean(fish$right), 0.75)
      expect_lt(abs(mean(fish$probability) - mean(fish$right)), 0.06)
    }
  }
  expect_warning(
    fish <- restore_behind(walleye[walleye$age >= 5, ], 0.35), "complete reference",
    class = "fishcurves_warning_reference"
  )
  expect_true(all(fish$doubtful))
})

test_that("probabilities are true when most fish have lost rings and the rings overlap", {
  set.seed(22)
  fish <- restore_behind(simulate_rings(1000, size_sd = 0.12, width_sd = 0.22), 0.4)
  expect_lt(mean(fish$whole), 0.5)
  for (band in split(fish, fish$doubtful)) {
    expect_gt(nrow(band), 200)
    expect_lt(abs(mean(band$probability) - mean(band$right)), 0.05)
  }
})

test_that("a sample in which no fish has its first ring says so", {
  set.seed(23)
  rings <- simulate_rings(300)
  expect_warning(
    fish <- restore_behind(rings[rings$age >= 4, ], 0.5), "No fish can serve",
    class = "fishcurves_warning_reference"
  )
  expect_true(all(fish$doubtful & is.na(fish$probability)))
  expect_warning(
    restore_behind(rings[rings$true_ring > 1, ], 0), "wide enough",
    class = "fishcurves_warning_reference"
  )
})

test_that("fish that have lost more than max_lost rings are doubtful", {
  set.seed(24)
  spines <- simulate_spines()
  expect_warning(
    restored <- restore_rings(spines, max_lost = 1), class = "fishcurves_warning_doubtful"
  )
  expect_lte(max(restored$rings_lost), 1)
  expect_gt(mean(restored$doubtful == (spines$true_lost > 1)), 0.98)
})

test_that("the simulated sailfish get their true ages, and no random number is drawn", {
  set.seed(25)
  seed <- .Random.seed
  restored <- without_messages(restore_rings(sailfish_spines))
  expect_identical(.Random.seed, seed)
  expect_gt(mean(restored$age == restored$true_age, na.rm = TRUE), 0.995)
  expect_lt(mean(restored$doubtful, na.rm = TRUE), 0.01)
})
