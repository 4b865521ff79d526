# What a message tells the user to type must run, and must cure what the message is about.

said_by <- function(code, class = "fishcurves_error") {
  gsub("\\s+", " ", conditionMessage(testthat::expect_condition(code, class = class)))
}

# The first piece of code in `text` that starts with `start`.
code_in <- function(text, start) {
  pattern <- paste0("\\Q", start, "\\E.*?(?=`|[.]( |$)|, and )")
  code <- regmatches(text, regexpr(pattern, text, perl = TRUE))
  testthat::expect_length(code, 1)
  code
}

run_advice <- function(text, start, ...) quietly(eval(str2lang(code_in(text, start)), list(...)))

# `call` again, with the arguments that `text` suggests.
with_advice <- function(call, text, start) {
  advice <- as.list(str2lang(paste0("list(", code_in(text, start), ")")))[-1]
  suppressWarnings(suppressMessages(eval(rlang::call_modify(call, !!!advice), parent.frame())))
}

step_for <- function(fit, check) {
  found <- check_fit(fit)
  found$next_step[found$check == check][1]
}

fish <- simulated_fish()

test_that("the advice to pick one fit picks one, whatever the groups are called", {
  withr::local_seed(1)
  sexes <- list(
    fish$sex, factor(fish$sex), (fish$sex == "F") * 0.1 * 3 + 0.1 * 3, fish$sex == "F",
    as.Date("2020-01-01") + (fish$sex == "F"), paste0("{\"", fish$sex)
  )
  for (sex in sexes) {
    fish$`the sex` <- sex
    fit <- fit_growth(length ~ age, fish, c("gompertz", "logistic"), by = "the sex")
    code <- sub(".*as in `+ ?(.*\\)) ?`+[.]$", "\\1", said_by(vcov(fit)))
    expect_identical(vcov(eval(str2lang(code))), vcov(fit[1, ]))
  }
  post <- quietly(sample_posterior(fit_vb(fish, by = "sex"), chains = 1, draws = 50))
  one <- run_advice(said_by(posterior::as_draws(post)), "subset(", post = post)
  expect_s3_class(plot(one, type = "pairs"), "ggplot")
  expect_identical(posterior::ndraws(posterior::as_draws(one)), 50L)
})

test_that("the errors that are suggested for a growing spread can be fitted, and win", {
  withr::local_seed(2)
  fish <- simulated_fish(400, sd = 0)
  fish$length <- fish$length * exp(stats::rnorm(400, 0, 0.1))
  means <- do.call(rbind, lapply(split(fish, fish$age), function(own) {
    data.frame(age = own$age[1], length = mean(own$length), sd = sd(own$length), n = nrow(own))
  }))
  stock <- simulated_stock(1801:2020)
  stock$ssb <- stock$ssb / 4
  stock$recruits <- stock$ssb * exp(stats::rnorm(220, 0, 0.3))
  calls <- alist(
    fit_vb(fish), fit_vb(means, n = "n", sd = "sd"),
    fit_recruitment(recruits ~ ssb, stock, "cushing", error = "normal", year = "year", ar1 = TRUE)
  )
  for (call in calls) {
    better <- with_advice(call, step_for(eval(call), "variance"), "error = ")
    expect_match(better$error[1], "lognormal|cv")
  }
})

test_that("the advice on runs of years and on outliers suits the fit's error", {
  stock <- simulated_stock(1921:2020, rho = 0.8)
  for (error in c("lognormal", "cv", "student")) {
    call <- bquote(fit_recruitment(recruits ~ ssb, stock, "ricker", error = .(error), year = year))
    step <- step_for(quietly(eval(call)), "autocorrelation")
    serial <- with_advice(call, step, if (error == "lognormal") "ar1 = " else "error = ")
    expect_identical(serial$error, "lognormal_ar1")
  }
  stock <- simulated_stock(1921:2020)
  stock$recruits[50] <- 9 * stock$recruits[50]
  call <- quote(fit_recruitment(recruits ~ ssb, stock, "ricker", year = "year"))
  expect_identical(with_advice(call, step_for(eval(call), "outliers"), "error = ")$error, "student")
  call$ar1 <- TRUE
  expect_identical(step_for(eval(call), "outliers"), "Check them against the original records.")
})

test_that("a few cohorts that differ can be compared as the check says", {
  withr::local_seed(1)
  fish <- simulated_fish(300, sd = 1, ages = 1:6)
  fish$year <- fish$age + sample(2001:2003, 300, replace = TRUE)
  fish$length <- fish$length + 4 * (fish$year - fish$age - 2002)
  found <- check_fit(fit_vb(fish))
  step <- found$next_step[grepl("of cohort", found$finding)]
  fish$cohort <- eval(str2lang(code_in(step, "year - ")), fish)
  fit <- with_advice(quote(fit_vb(fish)), step, "by = ")
  expect_lt(min(run_advice(step, "compare_groups(", fit = fit)$p.value, na.rm = TRUE), 1e-6)
})

test_that("a prior on Linf is suggested only for curves that use one", {
  young <- simulated_fish(30, sd = 8, ages = c(0.5, 1, 1.2, 1.5, 1.8))
  fit <- quietly(fit_vb(young))
  expect_match(step_for(fit, "asymptote_open"), "prior")
  post <- quietly(sample_posterior(fit, list(Linf = prior_normal(80, 5)), draws = 100))
  expect_lt(confint(post, "Linf")$conf.high, 100)
  schnute <- quietly(fit_growth(length ~ age, young, "schnute"))
  expect_match(step_for(schnute, "asymptote_open"), "instead of Linf.$")
  average <- said_by(model_average(fit), "fishcurves_warning_asymptote")
  expect_true(is.finite(with_advice(quote(model_average(fit)), average, "term = ")$conf.high))
})

test_that("a bootstrap that is refused runs as the refusal says", {
  means <- fit_vb(corvina[corvina$set == 4, ], n = "n", sd = "sd")
  serial <- fit_recruitment(recruits ~ ssb, simulated_stock(), "ricker", year = "year", ar1 = TRUE)
  calls <- alist(
    bootstrap_fit(means, 9, resample = "cases"), bootstrap_fit(means, 9, interval = "bca"),
    bootstrap_fit(serial, 9, resample = "cases"),
    bootstrap_fit(fit_vb(fish), 9, resample = "residual", within_age = TRUE)
  )
  for (call in calls) {
    expect_s3_class(with_advice(call, said_by(eval(call)), "resample = "), "fishcurves_bootstrap")
  }
})

test_that("tables of means that are refused can be fitted as the refusal says", {
  means <- corvina[corvina$set == 4, ]
  blank <- transform(means, sd = replace(sd, 2, NA))
  calls <- alist(
    fit_vb(means, n = "n", observations = "individuals"), fit_vb(blank, n = "n", sd = "sd"),
    fit_vb(means, n = "n", sd = "sd", error = "lognormal")
  )
  for (call in calls) {
    said <- said_by(eval(call))
    expect_identical(with_advice(call, said, "observations = \"w")$status, "ok")
  }
  expect_identical(with_advice(call, said, "error = ")$error, "cv")
})

test_that("chains that are too short mix at the length that is suggested", {
  withr::local_seed(1)
  call <- quote(sample_posterior(fit_vb(fish), draws = 30))
  said <- said_by(eval(call), "fishcurves_warning_mixing")
  post <- with_advice(call, said, "draws = ")
  expect_lt(max(post$rhat), 1.01)
})
