fish <- covariate_fish()
fit <- fit_vb(fish, covariates = list(Linf ~ sex, K ~ temp))

test_that("estimates, standard errors and likelihood are those of nls", {
  peer <- nls_covariates(fish, ~sex, ~temp)
  table <- summary(peer)$coefficients
  own <- tidy(fit)
  expect_identical(own$term, c("Linf", "K", "t0", "Linf:sexM", "K:temp", "phi_prime", "L0"))
  expect_each_near(own$estimate[1:5], c(exp(table[c(1, 3), 1]), table[c(5, 2, 4), 1]), 1e-5)
  expect_each_near(own$std.error[3:5], table[c(5, 2, 4), 2], 1e-4)
  expect_equal(logLik(fit), logLik(peer), tolerance = 1e-9, ignore_attr = "nall")
  expect_equal(vcov(fit)["K:temp", "Linf:sexM"], vcov(peer)[2, 4], tolerance = 1e-3)
  expect_equal(fitted(fit), as.vector(fitted(peer)), tolerance = 1e-6)
})

test_that("interactions, polynomials and splines are R's own", {
  for (right in list(~ sex * lake, ~ poly(temp, 2) + sex, ~ splines::ns(temp, 3), ~ scale(temp))) {
    own <- quietly(fit_vb(fish, covariates = stats::update(right, Linf + K ~ .)))
    peer <- nls_covariates(fish, right, right)
    effects <- coef(own)[startsWith(names(coef(own)), "K:")]
    expect_equal(own$logLik, as.double(logLik(peer)), tolerance = 1e-9)
    expect_identical(names(effects), paste0("K:", colnames(stats::model.matrix(right, fish))[-1]))
    expect_equal(
      unname(effects), unname(coef(peer)[grep("^b", names(coef(peer)))][-1]), tolerance = 1e-4
    )
    expect_equal(predict(own, fish[7:5, ])$estimate, fitted(own)[7:5])
  }
})

test_that("the Erie walleye have the corpus's effects of sex and region", {
  erie <- read_corpus("structured", "erie.csv")
  for (best in split(read_corpus("structured", "erie-best.csv"), ~formula)) {
    own <- fit_vb(erie, covariates = stats::as.formula(paste("Linf + K", best$formula[1])))
    terms <- tidy(own)[match(gsub("log_|:[(]Intercept[)]", "", best$term), tidy(own)$term), ]
    logged <- terms$term %in% c("Linf", "K")
    expect_lt(abs(own$logLik - best$logLik[1]), 1e-3)
    expect_lt(
      max(abs(replace(terms$estimate, logged, log(terms$estimate[logged])) - best$estimate)), 2e-5
    )
    expect_each_near(terms$std.error / ifelse(logged, terms$estimate, 1), best$se, 1e-3)
  }
})

test_that("May's temperature has the corpus's slope on Escanaba walleye, as lm gives for Ricker", {
  lake <- read_corpus("salmon", "escanaba.csv")
  own <- quietly(fit_recruitment(recruits ~ spawners, lake, covariates = alpha ~ maycv))
  slopes <- confint(own, "alpha:maycv")
  at <- match(c("ricker", "beverton_holt"), slopes$model)
  expect_lt(max(abs(slopes$estimate[at] - c(-7.790, -8.160))), 1e-3)
  peer <- stats::lm(log(recruits / spawners) ~ maycv + spawners, lake)
  expect_each_near(unlist(slopes[at[1], c("conf.low", "conf.high")]), confint(peer)[2, ], 1e-5)
})

test_that("a shared parameter is found where it suits one level, and not the mean of both", {
  survey <- read_corpus("survey.csv.xz")
  few <- subset(survey, species == "atka mackerel" & survey == "AK GULF" & year == 2019)
  few <- few[few$sex %in% c("F", "M"), ]
  for (model in c("gompertz", "logistic")) {
    tests <- quietly(compare_groups(fit_growth(length ~ age, few, model, by = "sex"), "common"))
    own <- quietly(fit_growth(length ~ age, few, model, covariates = Linf + K ~ sex))
    expect_gt(own$logLik, tests$logLik[tests$shared == "ti"] - 0.01)
  }
  expect_gt(own$logLik, -77.21)
})

test_that("three terms by 37 years equal the separate fits", {
  withr::local_seed(2)
  years <- data.frame(year = rep(1984:2020, each = 60), age = 1:15)
  drawn <- function(middle, spread) rep(stats::rnorm(37, middle, spread), each = 60)
  years$length <- drawn(70, 6) * (1 - exp(-drawn(0.25, 0.05) * (years$age - drawn(-0.5, 0.4)))) +
    stats::rnorm(2220, 0, 3)
  joint <- fit_vb(years, covariates = Linf + K + t0 ~ factor(year))
  apart <- fit_vb(years, by = "year")
  expect_length(coef(joint), 111)
  expect_equal(deviance(joint), sum(glance(apart)$rss), tolerance = 1e-10)
  own <- confint(joint, c("Linf", "K", "t0"), method = "wald", newdata = apart["year"])
  expect_equal(own$estimate, as.vector(t(coef(apart)[c("Linf", "K", "t0")])), tolerance = 1e-6)
})

test_that("every curve and error takes covariates, and is no worse for them", {
  stock <- transform(simulated_stock(), warm = sin(year))
  curves <- fishcurves_models()
  for (i in which(curves$family %in% c("growth", "recruitment"))) {
    term <- strsplit(curves$parameters[i], ", ")[[1]]
    growth <- curves$family[i] == "growth"
    plain <- if (growth) {
      fit_growth(length ~ I(age + temp / 7), fish[1:90, ], curves$model[i], c("normal", "cv"))
    } else {
      fit_recruitment(recruits ~ ssb, stock, curves$model[i], year = "year", ar1 = c(FALSE, TRUE))
    }
    on <- stats::reformulate(if (growth) "sex" else "warm", term[1])
    tests <- anova(plain, update(plain, covariates = on))
    expect_true(
      all(tests$statistic[c(2, 4)] >= if (growth) 50 * (term[1] == "Linf") else 0),
      label = curves$model[i]
    )
  }
  errors <- fit_vb(fish, error = c("lognormal", "student"), covariates = Linf ~ sex)
  expect_lt(max(abs(coef(errors)$`Linf:sexM` - log(68 / 80))), 0.03)
})

test_that("length-weight is the analysis of covariance", {
  withr::local_seed(1)
  fish$weight <- 0.01 * fish$length^ifelse(fish$sex == "F", 3.1, 3) * stats::rlnorm(300, 0, 0.1)
  own <- fit_length_weight(weight ~ length, fish, covariates = a + b ~ sex)
  peer <- stats::lm(log(weight) ~ log(length) * sex, fish)
  expect_each_near(coef(own)[-1], coef(peer)[-1], 1e-7)
  expect_each_near(
    unlist(confint(own, "b:sexM")[c("conf.low", "conf.high")]), confint(peer)[4, ], 1e-5
  )
  tests <- anova(update(own, covariates = a ~ sex), own)
  expect_equal(tests$p.value_F[2], anova(peer)$`Pr(>F)`[3], tolerance = 1e-6)
})

test_that("the default candidates are those with the named parameters", {
  models <- function(...) sort(fit_growth(length ~ age, fish, ...)$model)
  expect_identical(
    models(covariates = Linf + K ~ sex), c("gompertz", "logistic", "von_bertalanffy")
  )
  expect_identical(models(covariates = L2 ~ sex), "schnute")
  expect_identical(models(covariates = Linf1 ~ sex), "two_phase")
  expect_warning(
    kept <- models(c("schnute", "gompertz"), covariates = K ~ sex), "Left out schnute",
    class = "fishcurves_warning_dropped"
  )
  expect_identical(kept, "gompertz")
  expect_identical(fit_vb(fish, covariates = Linf ~ 1)$logLik, fit_vb(fish)$logLik)
})

test_that("tables of means, groups and fixed effects work with covariates", {
  cells <- split(fish, fish[c("age", "sex")])
  means <- do.call(rbind, lapply(cells, function(own) {
    data.frame(
      own[1, c("age", "sex")], length = mean(own$length), sd = sd(own$length), n = nrow(own)
    )
  }))
  whole <- fit_vb(fish, covariates = Linf ~ sex)
  expect_equal(
    coef(fit_vb(means, n = "n", sd = "sd", covariates = Linf ~ sex)), coef(whole), tolerance = 1e-7
  )
  expect_no_warning(weighed <- fit_vb(means, n = "n", covariates = Linf ~ sex))
  expect_equal(coef(weighed), coef(whole), tolerance = 1e-6)
  expect_equal(
    update(whole, fixed = c(`Linf:sexM` = 0))$logLik, fit_vb(fish)$logLik, tolerance = 1e-10
  )
  lakes <- update(whole, by = "lake")
  expect_equal(lakes$logLik[2], update(whole, data = fish[fish$lake == "b", ])$logLik)
})

test_that("a group that lacks a level says so, and stops no other", {
  gappy <- fish[!(fish$lake == "a" & fish$sex == "M") & !(fish$lake == "b" & fish$sex == "F"), ]
  own <- fit_vb(gappy, by = "lake", covariates = Linf ~ sex)
  expect_identical(own$status, c("ok", "too_few", "ok"))
  expect_match(own$note[1], "no data for Linf:sexM")
  expect_identical(is.na(confint(own, "Linf:sexM")$conf.low), c(TRUE, TRUE, FALSE))
  expect_identical(
    is.na(predict(own, data.frame(age = 3, sex = "M"))$estimate), c(TRUE, TRUE, FALSE)
  )
})

test_that("a level that never levels off has an infinite effect, and a note", {
  fish$length[fish$sex == "M"] <- with(fish[fish$sex == "M", ], 10 + 4 * age + 0.1 * age^2 + temp)
  own <- fit_vb(fish, covariates = Linf + K + t0 ~ sex)
  expect_identical(own$status, "boundary")
  expect_identical(confint(own, "Linf", newdata = data.frame(sex = "M"))$conf.high, Inf)
  expect_equal(own$Linf, fit_vb(fish[fish$sex == "F", ])$Linf, tolerance = 1e-4)
})

test_that("rows with a missing covariate are counted, and an empty level is no level", {
  fish$sex[1:3] <- c(NA, "", " ")
  fish$lake <- factor(fish$lake, letters[4:1])
  expect_message(
    own <- fit_vb(fish, covariates = Linf ~ sex + lake), "3 rows with a missing sex",
    class = "fishcurves_message_dropped"
  )
  expect_identical(own$n, 297L)
  expect_identical(names(coef(own))[-(1:3)], c("Linf:sexM", "Linf:lakeb", "Linf:lakea"))
  expect_output(print(own), "3 of 300 rows")
})

test_that("a zero outside the data, and a covariate that groups share, are reported", {
  expect_message(
    far <- fit_vb(fish, covariates = list(Linf ~ sex, K ~ I(temp + 2000))), "outside the data",
    class = "fishcurves_message_reference"
  )
  expect_equal(unname(coef(far)[-2]), unname(coef(fit)[-2]), tolerance = 1e-6)
  withr::local_seed(1)
  year <- sample(12, 300, TRUE)
  fish$heat <- stats::rnorm(12)[year]
  fish$length <- fish$length * exp(stats::rnorm(12, 0, 0.1)[year])
  expect_warning(
    fit_vb(fish, covariates = Linf ~ sex + heat), "only 12 samples",
    class = "fishcurves_warning_dependence"
  )
})

test_that("mistakes get an error that shows the way", {
  refuses <- function(covariates, text, class, ...) {
    expect_error(
      fit_vb(fish, covariates = covariates, ...), text, class = paste0("fishcurves_error_", class)
    )
  }
  withr::local_options(cli.width = 500)
  for (formula in c(length ~ age + sex, length ~ age | sex)) {
    expect_error(
      fit_growth(formula, fish), "fit_growth(length ~ age, data, covariates = Linf + K ~ sex)",
      fixed = TRUE, class = "fishcurves_error_argument"
    )
  }
  fish$male <- fish$sex == "M"
  fish$id <- as.character(1:300)
  refuses(Linf ~ sex + male, "maleTRUE cannot be told", "aliased")
  refuses(Linf ~ temp + I(2 * temp + 1), "cannot be told", "aliased")
  refuses(Linf ~ I(0 * temp), "cannot be told", "aliased")
  refuses(linf ~ sex, "Did you mean \"Linf\"", "term")
  refuses(sigma ~ sex, "use `by`", "term")
  refuses(Linf ~ Sex, "Did you mean \"sex\"", "column")
  refuses("sex", "Linf \\+ K ~ sex", "argument")
  refuses(~sex, "Linf \\+ K ~ sex", "argument")
  refuses(log(Linf) ~ sex, "log scale", "argument")
  refuses(Linf ~ 0 + sex, "intercept", "argument")
  refuses(Linf ~ (1 | lake), "cannot hold", "argument")
  refuses(list(Linf ~ sex, Linf ~ temp), "two formulas", "argument")
  refuses(Linf ~ length, "response", "argument")
  refuses(Linf ~ sex, "constant in each group", "argument", by = "sex")
  refuses(Linf ~ sex, "L0 cannot be fixed", "argument", fixed = c(L0 = 5))
  refuses(Linf ~ log(temp), "cannot be computed in rows", "data")
  refuses(Linf ~ nowhere(temp), "Cannot compute", "column")
  refuses(Linf + K ~ id, "number of effects", "limit")
  expect_error(
    fit_vb(fish[fish$male, ], covariates = K ~ sex), "only one value",
    class = "fishcurves_error_column"
  )
  expect_error(compare_groups(update(fit, by = "lake")), "anova", class = "fishcurves_error_fit")
})

test_that("covariates and groupings may have spaces in their names", {
  withr::local_seed(12)
  fish <- data.frame(age = rep(1:8, 30), site = c("a", "b", "c"), temp = rnorm(240), haul = 1:10)
  fish$length <- 60 * (1 - exp(-0.3 * fish$age)) * rlnorm(240, 0.1 * (fish$site == "b"), 0.05)
  spaced <- stats::setNames(fish, c("age", "Sample site", "Water temp", "Haul no", "length"))
  plain <- quietly(fit_vb(fish, covariates = Linf ~ site * temp, random = Linf ~ 1 | haul))
  fit <- quietly(fit_vb(
    spaced, covariates = Linf ~ `Sample site` * `Water temp`, random = Linf ~ 1 | `Haul no`
  ))
  expect_equal(unname(coef(fit)), unname(coef(plain)))
  expect_equal(predict(fit, spaced[1:6, ])$estimate, predict(plain, fish[1:6, ])$estimate)
  expect_equal(quietly(confint(fit))$conf.low, quietly(confint(plain))$conf.low)
  expect_identical(nrow(check_fit(fit)), nrow(check_fit(plain)))
  expect_no_error(ggplot2::ggplot_build(plot(fit)))
  expect_no_error(quietly(write_report(fit, withr::local_tempfile(fileext = ".html"))))
})
