numbers_in <- function(cell) {
  parts <- strsplit(chartr("\u207b\u2075\u2076", "-56", cell), " (\u00d7 10|x 10\\^)")[[1]]
  power <- as.double(c(parts, 0)[2])
  as.double(strsplit(gsub(",", "", parts[1]), " \\(| to |\\)")[[1]]) * 10^power
}

test_that("a fit's cells are the estimates and profile limits of nls()", {
  fish <- simulated_fish()
  table <- parameter_table(fit_vb(fish, by = "sex"))
  expect_identical(class(table), "data.frame")
  expect_named(table, c("sex", "model", "n", "Linf", "K", "t0"))
  expect_identical(table$n, c(60L, 60L))
  peer <- nls_vb(fish[fish$sex == "M", ])
  skip_if_not_installed("MASS")
  truth <- cbind(coef(peer), quietly(confint(peer)))
  for (term in rownames(truth)) {
    expect_lt(max(abs(numbers_in(table[[term]][2]) - truth[term, ])) / diff(truth[term, 2:3]), 0.05)
  }
  expect_match(attr(table, "caption"), "95% profile")
})

test_that("curves with different terms, fixed terms and failed rows share one table", {
  fish <- rbind(simulated_fish(), data.frame(age = 1:2, length = c(30, 40), sex = "U"))
  models <- c("von_bertalanffy", "gompertz", "schnute")
  fit <- quietly(fit_growth(length ~ age, fish, models, by = "sex", fixed = c(K = 0.3)))
  table <- parameter_table(fit)
  expect_named(
    table, c("sex", "model", "n", "Linf", "K", "t0", "ti", "L1", "L2", "a", "b", "weight", "note")
  )
  expect_identical(table$model, curve_info(fit$model, "label"))
  fitted <- fit$sex != "U"
  expect_identical(table$K[fitted], ifelse(fit$model == "schnute", "", "0.3 (fixed)")[fitted])
  expect_identical(nzchar(table$t0), fit$model == "von_bertalanffy")
  expect_identical(table$weight[fitted], format_share(fit$weight[fitted]))
  expect_identical(unique(table$Linf[!fitted]), print_sign("dash"))
  expect_match(table$note[!fitted], "Too few")
  expect_match(table$note[fitted & fit$model == "schnute"], "at ages 1 and 12")
  expect_identical(parameter_table(best_model(fit))$weight, table$weight[!duplicated(fit$sex)])
  expect_named(parameter_table(fit[1, ], c("length_at_3", "Linf"))[4:5], c("length_at_3", "Linf"))
})

test_that("a limiting shape shows no number that the search merely stopped at", {
  line <- data.frame(age = rep(1:6, 3))
  line$length <- 10 * line$age + 0.3 * line$age^2 + rep(c(-1, 0, 1), each = 6)
  fit <- quietly(fit_growth(length ~ age, line, c("von_bertalanffy", "richards")))
  table <- parameter_table(fit)
  straight <- table[table$model == "von Bertalanffy", ]
  expect_true(startsWith(straight$Linf, print_sign("infinity")))
  expect_identical(straight$note, "Does not level off")
  expect_match(table$ti[table$model == "Richards"], "^(above|not determined)")
})

test_that("recruitment and length-weight fits have their own terms", {
  stock <- transform(simulated_stock(), ssb = ssb * 1e3)
  fit <- fit_recruitment(recruits ~ ssb, stock, "ricker")
  line <- lm(log(recruits / ssb) ~ ssb, stock)
  table <- parameter_table(fit)
  expect_named(table, c("model", "n", "alpha", "beta", "Rmax"))
  expect_each_near(numbers_in(table$beta), -c(coef(line)[2], rev(confint(line)[2, ])), 0.02)
  fish <- transform(simulated_fish(), weight = 1e-5 * length^3 * exp(sin(age + length) / 10))
  table <- parameter_table(fit_length_weight(weight ~ length, fish))
  line <- lm(log(weight) ~ log(length), fish)
  expect_each_near(numbers_in(table$a), exp(c(coef(line)[1], confint(line)[1, ])), 0.01)
})

test_that("bootstraps, posteriors and averages give their own intervals", {
  withr::local_seed(1)
  fit <- fit_growth(length ~ age, simulated_fish(), c("von_bertalanffy", "gompertz"))
  boot <- bootstrap_fit(fit, 99, select = TRUE)
  post <- sample_posterior(fit[fit$model == "von_bertalanffy", ])
  for (result in list(boot, post, model_average(fit))) {
    own <- result[result$term == "Linf", ][1, ]
    expect_identical(
      parameter_table(result)$Linf[1], format_estimate(own$estimate, own$conf.low, own$conf.high)
    )
  }
  expect_identical(parameter_table(boot)$model[3], "Best in each replicate")
  expect_false("L0" %in% names(parameter_table(boot)))
  expect_true("L0" %in% names(parameter_table(bootstrap_fit(fit, 19, parm = c("Linf", "L0")))))
  expect_named(parameter_table(post), c("model", "n", "Linf", "K", "t0", "weight"))
  quartiles <- quantile(posterior::as_draws_df(post)$K, c(0.5, 0.25, 0.75))
  expect_each_near(numbers_in(parameter_table(post, level = 0.5)$K), quartiles, 0.003)
  expect_error(parameter_table(boot, level = 0.9), class = "fishcurves_error_argument")
  expect_error(parameter_table(boot, "length_at_3"), class = "fishcurves_error_term")
  expect_error(parameter_table(simulated_fish()), class = "fishcurves_error_argument")
})

test_that("results saved by release 0.1.0 have tables", {
  fits <- readRDS(test_path("fixtures", "fit-format-1.rds"))
  for (fit in Filter(function(x) inherits(x, "fishcurves_fit"), fits)) {
    expect_identical(parameter_table(fit, method = "wald")$n, fit$n)
  }
  stored <- readRDS(test_path("fixtures", "posterior-format-1.rds"))
  expect_match(parameter_table(stored$posterior)$Linf, " to ")
})

test_that("a bootstrap's table has its level, sample sizes and fixed terms", {
  withr::local_seed(1)
  fit <- fit_vb(simulated_fish(121), by = "sex", fixed = c(t0 = 0))
  boot <- bootstrap_fit(fit, 39, level = 0.9)
  table <- parameter_table(boot[order(boot$sex, decreasing = TRUE), ])
  expect_identical(table$n, c(60L, 61L))
  expect_identical(table$t0, rep("0 (fixed)", 2))
  skip_if_not_installed("knitr")
  expect_match(knitr::kable(table, caption = attr(table, "caption"))[1], "90% bootstrap")
})

test_that("a bootstrap's table quotes no parameter that the search left adrift", {
  withr::local_seed(1)
  fit <- quietly(fit_growth(length ~ age, read_corpus("catfish.csv"), "schnute", by = "sex"))
  table <- parameter_table(quietly(bootstrap_fit(fit, 39)))
  expect_false(any(grepl("(", table$b, fixed = TRUE)))
  expect_match(table$note, "L1, L2 at ages")
})
