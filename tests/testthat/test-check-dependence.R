dependence <- function(fish, ...) subset(check_fit(fit_vb(fish, ...)), check == "dependence")

# Fish whose lengths are shifted by `effect` standard deviations in each level of `label`.
shifted <- function(fish, label, effect = 1) {
  label <- as.integer(factor(label))
  transform(fish, length = length + withr::with_seed(1, rnorm(max(label), 0, 3 * effect))[label])
}

test_that("the widening is that of the jackknife by haul", {
  fish <- transform(simulated_fish(400), haul = rep(1:20, each = 20))
  fish <- shifted(fish[order(fish$age + rep_len(c(0, 3, 6), 400)), -4], fish$haul)
  fish$tow <- rep(1:20, each = 20)
  found <- dependence(fish)
  expect_match(found$next_step, "update(fit, random = Linf + K ~ 1 | tow)", fixed = TRUE)
  without <- vapply(1:20, function(tow) coef(nls_vb(fish[fish$tow != tow, ], 1e-6)), double(3))
  widening <- 19 / sqrt(20) * apply(without, 1, sd) / sqrt(diag(vcov(nls_vb(fish, 1e-6))))
  expect_gt(max(widening), 2)
  expect_each_near(said_widening(found), max(widening), 0.15)
})

test_that("cohorts are found from the year, and the remedy runs", {
  fish <- transform(simulated_fish(600), Year = rep(2001:2015, 40))
  found <- dependence(fish <- shifted(fish, fish$Year - fish$age))
  expect_match(found$next_step, "Add the column cohort = Year - age", fixed = TRUE)
  fit <- fit_vb(transform(fish, cohort = Year - age))
  expect_gt(bootstrap_fit(fit, 99, cluster = "cohort")$std.error[1], 1.3 * fit$Linf_se)
})

test_that("a few levels are to be fitted apart, and a fish's month is not blamed for the fish", {
  fish <- transform(simulated_fish(300), length = length * ifelse(sex == "F", 1.1, 1))
  expect_match(dependence(fish)$next_step, "by = \"sex\"")
  expect_identical(nrow(dependence(fish, by = "sex")), 0L)
  fish <- cbind(simulated_fish(600)[1:2], tag = rep(1:100, each = 6), month = gl(10, 60))
  found <- dependence(shifted(fish, fish$tag, 2))
  expect_match(found$finding, "^Rows with the same tag ")
  expect_no_match(found$finding, "month")
})

test_that("measurements and idle columns are not taken for clusters, however many", {
  withr::local_seed(1)
  fish <- simulated_fish(500)
  fish <- transform(
    fish,
    weight = round(length^3 / 1e4), bin = 5 * floor(length / 5), peso = round(length^3 / 1e4),
    grade = cut(length, 12), again = age, when = as.Date("2020-01-01") + sample(30, 500, TRUE),
    blank = NA, row = 1:500
  )
  fish[paste0("v", 1:300)] <- replicate(300, sample(letters, 500, TRUE), simplify = FALSE)
  fish$nested <- as.list(1:500)
  expect_identical(nrow(dependence(fish)), 0L)
  fish$length <- shifted(fish, fish$v250)$length
  expect_match(dependence(fish)$finding, "^Rows with the same v250 ")
})

test_that("fitting back-calculated lengths warns at once, even from a file", {
  lengths <- quietly(back_calculate(sailfish_spines[1:80, ], method = "dahl_lea"))
  lengths <- lengths[!is.na(lengths$length), ]
  expect_warning(fit_vb(lengths), "~ 1 [|] fish", class = "fishcurves_warning_dependence")
  saved <- read.csv(text = capture.output(write.csv(lengths)))
  expect_warning(fit_vb(saved), "~ 1 [|] fish", class = "fishcurves_warning_dependence")
  expect_no_warning(fit_vb(lengths[lengths$age == lengths$age_capture, ]))
})

test_that("the counts of a tally are not labels", {
  for (seed in 1:5) {
    fish <- transform(simulated_fish(600, seed = seed), length = 2 * round(length / 2), count = 1)
    tally <- aggregate(count ~ age + length, fish, sum)
    expect_identical(nrow(dependence(tally, n = "count", observations = "individuals")), 0L)
  }
})

test_that("the code for the cohort runs, whatever the year's name and type", {
  fish <- simulated_fish(600)
  year <- rep(2001:2015, 40)
  fish <- shifted(fish, year - fish$age)
  fish$`Survey Year` <- factor(year)
  code <- sub(".*cohort = (.*), and fit again.*", "\\1", dependence(fish)$next_step)
  expect_equal(eval(str2lang(code), fish), year - fish$age)
})

test_that("a column with one value is never offered, or taken, as the cluster", {
  lengths <- quietly(back_calculate(sailfish_spines[1:80, ], method = "dahl_lea"))
  merged <- merge(cbind(lake = "A", lengths[!is.na(lengths$length), ]), data.frame(age = 1:9))
  expect_warning(fit <- fit_vb(merged), "~ 1 [|] fish")
  expect_error(bootstrap_fit(fit, cluster = "lake"), "one value", class = "fishcurves_error")
})
