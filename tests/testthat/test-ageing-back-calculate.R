five_fish <- data.frame(
  fish = c("a", "b", "c", "d", "e"), length = c(100, 150, 210, 240, 300),
  radius = c(2, 3.5, 4.5, 6, 7), ring_1 = c(1.5, 1.4, 1.6, 1.7, 1.5),
  ring_2 = c(NA, 3, 3.1, 3.3, 3), ring_3 = c(NA, NA, NA, 5, 6)
)

test_that("each method matches its formula with coefficients from lm()", {
  line <- unname(coef(lm(length ~ radius, five_fish)))
  power <- unname(coef(lm(log(length) ~ log(radius), five_fish)))
  inverse <- unname(coef(lm(radius ~ length, five_fish)))
  ring <- c(1.7, 3.3, 5)
  expected <- list(
    fraser_lee = line[1] + (240 - line[1]) * ring / 6,
    monastyrsky = 240 * (ring / 6)^power[2],
    dahl_lea = 40 * ring,
    body_proportional = 240 * (line[1] + line[2] * ring) / (line[1] + line[2] * 6),
    scale_proportional = (ring / 6 * (inverse[1] + inverse[2] * 240) - inverse[1]) / inverse[2]
  )
  for (method in names(expected)) {
    result <- back_calculate(five_fish, method = method)
    expect_equal(result$length[result$fish == "d"], expected[[method]])
    expect_equal(result$age[result$fish == "d"], 1:3)
  }
})

test_that("a published intercept or exponent needs no regression", {
  expect_equal(back_calculate(five_fish[1, ], intercept = 20)$length, 80)
  expect_equal(back_calculate(five_fish[1, ], exponent = 2)$length, 56.25)
  expect_error(back_calculate(five_fish[1, ]), "three or more", class = "fishcurves_error_data")
  expect_error(
    back_calculate(five_fish, method = "dahl_lea", intercept = 1),
    class = "fishcurves_error_argument"
  )
})

test_that("the comparison of fits matches lm()", {
  fits <- back_calculate(five_fish, output = "fits")
  line <- lm(length ~ radius, five_fish)
  power <- lm(log(length) ~ log(radius), five_fish)
  expect_equal(fits$a, c(coef(line)[[1]], exp(coef(power)[[1]])))
  expect_equal(fits$b, c(coef(line)[[2]], coef(power)[[2]]))
  expect_equal(fits$r.squared[1], summary(line)$r.squared)
  expect_equal(fits$r.squared_log[2], summary(power)$r.squared)
  expect_equal(
    fits$r.squared[2], 1 - sum((five_fish$length - exp(fitted(power)))^2) / (4 * 6050)
  )
  expect_identical(fits$best, fits$r.squared == max(fits$r.squared))
})

test_that("the true shape is chosen, whether errors are additive or multiplicative", {
  set.seed(12)
  radius <- runif(300, 1, 8)
  shapes <- list(fraser_lee = 60 + 25 * radius, monastyrsky = 60 * radius^0.6)
  for (method in names(shapes)) {
    mean <- shapes[[method]]
    for (length in list(mean + rnorm(300, 0, 6), mean * exp(rnorm(300, 0, 0.04)))) {
      expect_message(result <- back_calculate(data.frame(length, radius, r1 = 0.9)), method)
      expect_identical(unique(result$method), method)
    }
  }
})

test_that("wide, long, radii and increments agree", {
  set.seed(13)
  spines <- simulate_spines(40)
  wide <- back_calculate(spines, method = "fraser_lee")
  steps <- spines
  steps[paste0("ring_", 2:10)] <- spines[paste0("ring_", 2:10)] - spines[paste0("ring_", 1:9)]
  expect_equal(back_calculate(steps, method = "fraser_lee", increments = TRUE), wide)
  for (increments in c(FALSE, TRUE)) {
    long <- back_calculate(
      lengthen_spines(if (increments) steps else spines), rings = "distance",
      ring_number = "number", increments = increments, method = "fraser_lee"
    )
    expect_equal(long[order(long$fish, long$age), ], wide, ignore_attr = "row.names")
  }
})

test_that("unreadable fish stay with NA, and faulty radii are named", {
  spines <- five_fish
  spines$ring_1[1] <- NA
  expect_message(result <- back_calculate(spines, method = "dahl_lea"), "fish a")
  expect_equal(c(result$age[1], result$length[1]), c(NA_real_, NA_real_))
  expect_identical(unique(result$fish), five_fish$fish)

  for (fault in list(list(3, "out of order in fish d"), list(6.5, "beyond the edge in fish d"))) {
    spines <- five_fish
    spines$ring_3[4] <- fault[[1]]
    expect_warning(result <- without_messages(back_calculate(spines)), fault[[2]])
    expect_identical(result$fish[is.na(result$length)], "d")
  }
})

test_that("lost rings and blank rings keep the later rings at their ages", {
  spines <- transform(five_fish, rings_lost = c(0, 0, 0, 2, 0))
  spines$ring_2[5] <- NA
  result <- back_calculate(spines, method = "dahl_lea")
  expect_equal(result$age[result$fish == "d"], 3:5)
  expect_equal(result$age[result$fish == "e"], c(1, 3))
  expect_equal(unique(result$age_capture[result$fish == "d"]), 5)
  expect_error(back_calculate(spines, increments = TRUE), "fish e", class = "fishcurves_error_data")
})

test_that("impossible lengths become NA with a warning", {
  for (intercept in c(-400, 120)) {
    expect_warning(
      result <- back_calculate(five_fish[1, ], intercept = intercept),
      class = "fishcurves_warning_lengths"
    )
    expect_identical(result$length, NA_real_)
  }
})

test_that("groups have their own regressions, and a small one does not stop the others", {
  spines <- rbind(five_fish, transform(five_fish, length = length + 50), five_fish[1, ])[-1]
  spines$sex <- rep(c("F", "M", "U"), c(5, 5, 1))
  expect_warning(
    result <- without_messages(back_calculate(spines, method = "fraser_lee", by = "sex")), "U"
  )
  expect_equal(result$length[result$sex == "M"], result$length[result$sex == "F"] + 50)
  expect_identical(result$length[result$sex == "U"], NA_real_)
})

test_that("fish that share a label are refused", {
  expect_error(back_calculate(five_fish[c(1:5, 2), ]), "row 6", class = "fishcurves_error_data")
  long <- data.frame(fish = 1, length = c(90, 95), radius = 3, ring = 1:2, at = 1:2)
  expect_error(back_calculate(long, rings = "at", ring_number = "ring"), "changes within a fish")
  long$ring <- 1
  expect_error(back_calculate(long, rings = "at", ring_number = "ring"), "repeats a ring")
})

test_that("the plots draw the mean at each age and the fitted curves", {
  result <- back_calculate(five_fish, method = "dahl_lea")
  expect_equal(drawn_layers(result)[[2]]$y, as.vector(tapply(result$length, result$age, mean)))
  fits <- back_calculate(five_fish, output = "fits")
  curves <- drawn_layers(fits)[[2]]
  expect_equal(curves$y[curves$x == 7], c(fits$a[1] + 7 * fits$b[1], fits$a[2] * 7^fits$b[2]))
})

test_that("ring 0 is the hatch mark, in every layout", {
  long <- data.frame(
    id = rep(c("a", "b", "c"), each = 3), ring = 0:2,
    r = c(0.014, 0.3, 0.5, 0.014, 0.34, 0.6, 0.014, 0.28, 0.44),
    radius = rep(c(0.55, 0.68, 0.5), each = 3), length = rep(c(140, 171, 128), each = 3)
  )
  back <- function(data, ...) without_messages(back_calculate(data, method = "dahl_lea", ...))
  expect_message(back_calculate(long, rings = "r", ring_number = "ring", exponent = 1), "hatch")
  result <- back(long, rings = "r", ring_number = "ring")
  expect_equal(result$age, long$ring)
  expect_equal(result$length, with(long, length * r / radius))
  wide <- reshape(long, direction = "wide", v.names = "r", timevar = "ring")
  expect_equal(back(wide), result)
  expect_equal(back(wide, rings = c("r.0", "r.1", "r.2")), result)
  steps <- transform(long, r = ave(r, id, FUN = function(r) diff(c(0, r))))
  expect_equal(back(steps, rings = "r", ring_number = "ring", increments = TRUE), result)

  expect_equal(back(replace(wide, "r.0", 0))$age, rep(1:2, 3))
  long$r[5] <- 0
  expect_error(back(long, rings = "r", ring_number = "ring"), "zero in row 5")
})

test_that("a hatch mark is not counted among the rings that are restored", {
  set.seed(32)
  spines <- simulate_spines(100)
  hatched <- without_messages(restore_rings(cbind(spines, ring_0 = 0.05)))
  expect_equal(hatched[names(hatched) != "ring_0"], restore_rings(spines), ignore_attr = TRUE)
  lengths <- without_messages(back_calculate(hatched, exponent = 0.8))
  expect_equal(lengths$age[lengths$radius == 0.05], rep(0, 100))
})

test_that("ring columns are found under the headings that people write", {
  expected <- back_calculate(five_fish, method = "dahl_lea")
  headings <- list(
    sprintf("Annulus %d (mm)", 1:3), sprintf("R%d (\u00b5m)", 1:3), sprintf("ring_%d_mm", 1:3),
    sprintf("Radius (mm) %d", 1:3), c("1st annulus", "2nd annulus", "3rd annulus"),
    c("Annulus 1", "2", "3"), c("1", "2", "3")
  )
  for (rings in c(headings, lapply(headings, make.names))) {
    fish <- setNames(five_fish, c(names(five_fish)[1:3], rings))[c(1:3, 6:4)]
    expect_message(result <- back_calculate(fish, method = "dahl_lea"), "as rings")
    expect_equal(result, expected)
  }
  names(five_fish)[3:6] <- c("Radius (um)", headings[[1]])
  expect_warning(
    without_messages(back_calculate(five_fish, radius = "Radius (um)")),
    class = "fishcurves_warning_units"
  )
})

test_that("several columns can identify a fish, and give one label to resample by", {
  spines <- transform(five_fish, year = c(1, 1, 11, 11, 11), fish = c(11, 2, 1, 2, 3))
  expect_error(back_calculate(spines), "repeats an earlier fish", class = "fishcurves_error_data")
  result <- back_calculate(spines, id = c("year", "fish"), method = "dahl_lea")
  expect_identical(attr(result, "id"), "fish_id")
  expect_identical(unique(result$fish_id), c("1-11", "1-2", "11-1", "11-2", "11-3"))
  expect_equal(result$fish, rep(spines$fish, c(1, 2, 2, 3, 3)))
  expect_equal(result$length, back_calculate(five_fish, method = "dahl_lea")$length)

  alike <- data.frame(a = c("x-y", "x"), b = c("z", "y-z"), length = 9, radius = 2, r1 = 1)
  expect_length(unique(back_calculate(alike, id = c("a", "b"), exponent = 1)$fish), 2)
})

test_that("mean lengths by age at capture match tapply()", {
  set.seed(33)
  spines <- cbind(simulate_spines(80, core = 0), sex = c("F", "M"))
  back <- function(output) back_calculate(spines, exponent = 0.8, by = "sex", output = output)
  males <- subset(back("lengths"), sex == "M")
  cells <- function(f) unname(tapply(males$length, males[c("age_capture", "age")], f))
  table <- subset(back("table"), sex == "M")
  expect_equal(
    unname(as.matrix(table[paste0("age_", seq_len(max(males$age)))])),
    rbind(cells(mean), as.vector(tapply(males$length, males$age, mean)))
  )
  expect_equal(table$n, c(as.vector(table(spines$true_age[spines$sex == "M"])), 40))
  expect_identical(is.na(table$age_capture), seq_len(nrow(table)) == nrow(table))
  means <- subset(back("means"), sex == "M")
  expect_equal(means$sd, t(cells(sd))[!is.na(t(cells(mean)))])
})
