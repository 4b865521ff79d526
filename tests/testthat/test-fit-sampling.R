fish <- subsampled_fish()
full <- length_stratified(width = 4)
empirical <- length_stratified("empirical", 4)
errors <- c("normal", "lognormal", "cv")

test_that("both methods reach the known optima of real stratified samples", {
  data <- read_corpus("structured", "stratified.csv")
  best <- read_corpus("structured", "stratified-best.csv")
  best <- best[best$method != "all_aged", ]
  for (row in split(best, seq_len(nrow(best)))) {
    own <- data[data$set == row$set, ]
    sampling <- if (row$method != "naive") length_stratified(row$method, own$width[1])
    fit <- quietly(fit_vb(own, error = "cv", sampling = sampling))
    sizes <- predict(fit, data.frame(age = c(3, 8)))$estimate
    expect_each_near(
      c(sizes, fit$sigma), unlist(row[c("length_at_3", "length_at_8", "sigma")]), 1e-3
    )
    if (!is.na(row$logLik)) expect_lt(abs(fit$logLik - row$logLik), 1e-3)
    if (!is.na(row$K)) expect_each_near(coef(fit), unlist(row[c("Linf", "K", "t0")]), 1e-3)
  }
})

test_that("the full likelihood is the plain mixture's, for every curve and error", {
  models <- with(fishcurves_models(), model[family == "growth"])
  fits <- quietly(fit_growth(length ~ age, fish, models, errors, sampling = full))
  expect_identical(nrow(fits), 3L * length(models))
  expect_true(all(fits$n == nrow(fish)))
  for (i in which(fits$status != "too_few")) {
    exact <- mixture_log_lik(
      length_at_ages(fits[i, ], 1:6)$density(fish$length) * could_be(fish$age, 1:6)
    )
    expect_lt(abs(fits$logLik[i] - exact), 1e-5)
    expect_equal(age_composition(fits[i, ])$estimate, attr(exact, "shares"), tolerance = 1e-5)
  }
})

test_that("nlminb finds the same optimum, standard errors and profile limits", {
  fit <- fit_vb(fish, error = "cv", sampling = full)
  misfit <- function(p) {
    mu <- p[1] * (1 - exp(-p[2] * (1:6 - p[3])))
    each <- outer(fish$length, mu, function(y, mu) dnorm(y, mu, exp(p[4]) * mu))
    -sum(log((each * could_be(fish$age, 1:6)) %*% prop.table(exp(c(0, p[5:9])))))
  }
  peer <- nlminb(c(60, 0.35, -0.5, -2.5, rep(0, 5)), misfit, scale = c(0.1, 10, rep(1, 7)))
  expect_lt(abs(fit$logLik + peer$objective), 1e-5)
  expect_each_near(coef(fit), peer$par[1:3], 1e-3)
  covariance <- solve(optimHess(peer$par, misfit))
  expect_each_near(tidy(fit)$std.error[1:3], sqrt(diag(covariance))[1:3], 0.03)
  shares <- prop.table(exp(c(0, peer$par[5:9])))
  slopes <- (diag(shares) - tcrossprod(shares))[, -1]
  expect_each_near(
    age_composition(fit)$std.error, sqrt(diag(slopes %*% covariance[5:9, 5:9] %*% t(slopes))), 0.03
  )
  for (limit in unlist(confint(fit, "K")[c("conf.low", "conf.high")])) {
    held <- nlminb(peer$par[-2], function(p) misfit(append(p, limit, 1)))$objective
    expect_each_near(2 * (held - peer$objective), qchisq(0.95, 1), 0.06)
    expect_lt(abs(update(fit, fixed = c(K = limit))$logLik + held), 1e-4)
  }
  expect_identical(fit$k, 9L)
})

test_that("the empirical likelihood is Perreault and others', for each error", {
  aged <- fish[!is.na(fish$age), ]
  rates <- tabulate(aged$length %/% 4 + 1, 40) / tabulate(fish$length %/% 4 + 1, 40)
  rates[is.nan(rates)] <- 1
  for (error in errors) {
    fit <- fit_vb(fish, error = error, sampling = empirical)
    at <- length_at_ages(fit, 1:6)
    entering <- drop(rates %*% diff(at$below(c(-Inf, 4 * 1:39 - 0.05, Inf))))
    each <- sweep(at$density(aged$length), 2, entering, `/`) * could_be(aged$age, 1:6)
    exact <- mixture_log_lik(each)
    expect_lt(abs(fit$logLik - exact), 1e-6)
    expect_equal(age_composition(fit)$estimate, prop.table(attr(exact, "shares") / entering))
    expect_identical(fit$n, nrow(aged))
  }
})

test_that("size limits cut each age's lengths, and each gear has its own shares", {
  fish$least <- rep_len(c(24.95, 34.95), nrow(fish))
  fish$most <- Inf
  kept <- fish[fish$length > fish$least, ]
  fit <- fit_vb(kept, error = "cv", sampling = full, size_limits = c("least", "most"))
  at <- length_at_ages(fit, 1:6)
  exact <- vapply(split(kept, kept$least), function(own) {
    each <- sweep(at$density(own$length), 2, 1 - at$below(own$least[1]), `/`)
    mixture_log_lik(each * could_be(own$age, 1:6))
  }, 0)
  expect_lt(abs(fit$logLik - sum(exact)), 1e-3)
})

test_that("rows, tallies, counts by class and a key all describe the same sample", {
  aged <- fish[!is.na(fish$age), ]
  counts <- table(4 * (fish$length[is.na(fish$age)] %/% 4))
  tally <- aggregate(
    list(n = fish$length * 0 + 1),
    list(length = fish$length, age = replace(fish$age, is.na(fish$age), -1)), sum
  )
  tally$age[tally$age < 0] <- NA
  key <- quietly(age_length_key(fish, width = 4))
  for (method in c("full", "empirical")) {
    sampling <- length_stratified(method, 4)
    rows <- fit_vb(fish, sampling = sampling)
    expect_equal(fit_vb(tally, n = "n", sampling = sampling)$logLik, rows$logLik)
    expect_equal(
      coef(fit_vb(key, sampling = length_stratified(method))), coef(rows), tolerance = 1e-6
    )
  }
  counted <- fit_vb(aged, sampling = length_stratified("empirical", 4, counts))
  expect_equal(counted$logLik, rows$logLik)

  counted <- fit_vb(aged, sampling = length_stratified(measured = counts))
  at <- length_at_ages(counted, 1:6)
  lower <- rep(as.double(names(counts)), counts) - 0.05
  each <- rbind(
    at$density(aged$length) * could_be(aged$age, 1:6), at$below(lower + 4) - at$below(lower)
  )
  expect_lt(abs(counted$logLik - mixture_log_lik(each)), 1e-5)
})

test_that("groups are fitted apart, in any order of rows and unit of length", {
  both <- fit_vb(fish, by = "sex", sampling = full)
  expect_equal(both$logLik[2], fit_vb(fish[fish$sex == "M", ], sampling = full)$logLik)
  turned <- transform(fish[rev(seq_len(nrow(fish))), ], length = 10 * length)
  for (method in c("full", "empirical")) {
    expect_each_near(
      coef(fit_vb(turned, sampling = length_stratified(method, 40))),
      coef(fit_vb(fish, sampling = length_stratified(method, 4))) * c(10, 1, 1), 1e-5
    )
  }
})

test_that("a plain fit says that the sample looks stratified, and keeps its numbers", {
  expect_warning(
    plain <- suppressMessages(fit_vb(fish)), "length_stratified()",
    fixed = TRUE, class = "fishcurves_warning_stratified"
  )
  expect_identical(coef(plain), coef(fit_vb(fish[!is.na(fish$age), ])))
  expect_true("stratified" %in% check_fit(plain)$check)
  fish$age <- replace(fish$true, c(FALSE, TRUE, TRUE), NA)
  expect_no_warning(suppressMessages(fit_vb(fish)))
})

test_that("the two methods are said to part on the snapper, and not where the model is true", {
  expect_false("sampling" %in% check_fit(fit_vb(fish, error = "cv", sampling = full))$check)
  data <- read_corpus("structured", "stratified.csv")
  snapper <- data[data$set == "snapper_kah8810", c("age", "length")]
  found <- check_fit(
    quietly(fit_vb(snapper, error = "cv", sampling = length_stratified(width = 1)))
  )
  expect_match(found$finding[found$check == "sampling"], "51.2.*60.[01]")
})

test_that("awkward samples get a right answer, or a message with the cause", {
  gap <- transform(fish, age = replace(age, length %/% 4 == 10, NA))
  for (sampling in list(full, empirical)) {
    expect_no_warning(fit <- fit_vb(gap, error = "cv", sampling = sampling))
    expect_each_near(predict(fit, data.frame(age = 3))$estimate, 60 * (1 - exp(-0.35 * 3.5)), 0.03)
  }
  young <- transform(fish, age = replace(age, length < 30, NA))
  expect_warning(
    fit_vb(young, sampling = full), "smaller or larger", class = "fishcurves_warning_unaged_class"
  )

  whole <- fit_vb(fish, sampling = full)
  shifted <- fit_vb(transform(fish, age = age + 0.4), sampling = full)
  expect_equal(coef(shifted), coef(whole) + c(0, 0, 0.4), tolerance = 1e-5)
  dated <- transform(subsampled_fish(quota = 30), age = age + seq_along(age) / 1000)
  expect_error(fit_vb(dated, sampling = full), "not whole", class = "fishcurves_error_sampling")

  pooled <- transform(fish, age = sub("5", "5+", pmin(age, 5)))
  expect_warning(
    suppressMessages(fit_vb(pooled, sampling = full)), "Age 5",
    class = "fishcurves_warning_plus_group"
  )
  single <- quietly(fit_vb(fish[fish$true == 2, ], sampling = full))
  expect_identical(single$status, "too_few")
  expect_match(single$note, "different ages")
  expect_warning(fit_vb(fish[!is.na(fish$age), ], sampling = full), "no unaged fish")
})

test_that("what cannot be combined is refused", {
  refused <- function(code, words) expect_error(code, words, class = "fishcurves_error_sampling")
  refused(fit_vb(fish, sampling = full, covariates = Linf ~ sex), "covariates")
  refused(fit_vb(fish, sampling = full, random = Linf ~ 1 | sex), "random")
  refused(fit_vb(fish, sampling = full, error = "student"), "Student")
  refused(fit_vb(fish, sampling = length_stratified("empirical")), "width")
  refused(fit_vb(fish, sampling = "full"), "length_stratified")
  refused(fit_vb(quietly(age_length_key(fish, width = 4))[1:5, ], sampling = full), "cut or")
  expect_error(age_composition(fit_vb(simulated_fish())), class = "fishcurves_error_fit")
})

test_that("the bootstrap, the posterior and the profile agree, and new samples are drawn alike", {
  fit <- fit_vb(fish, error = "cv", sampling = full)
  withr::local_seed(1)
  width <- function(limits) with(limits[limits$term == "K", ], conf.high - conf.low)
  profile <- width(confint(fit))
  expect_each_near(width(confint(bootstrap_fit(fit, 299))), profile, 0.25)
  expect_each_near(width(tidy(sample_posterior(fit))), profile, 0.2)
  drawn <- simulate(fit, 1, seed = 1)[[1]]
  expect_identical(nrow(drawn), nrow(fish))
  expect_lte(max(table(drawn[!is.na(drawn[, "age"]), "length"] %/% 4)), 10)
})

test_that("each fish gets its most likely age", {
  fit <- fit_vb(fish, error = "cv", sampling = full)
  each <- length_at_ages(fit, 1:6)$density(fish$length) * could_be(fish$age, 1:6)
  each <- prop.table(sweep(each, 2, age_composition(fit)$estimate, `*`), 1)
  expect_equal(augment(fit)$.age, max.col(each, "first"))
})

test_that("the plot has the unaged fish and the uncorrected curve", {
  plot <- plot(fit_vb(fish, sampling = full))
  layers <- ggplot2::ggplot_build(plot)$data
  plain <- predict(fit_vb(fish[!is.na(fish$age), ]), data.frame(age = 6))$estimate
  ends <- unlist(lapply(layers, function(layer) layer$y[abs(layer$x - 6) < 1e-9]))
  expect_lt(min(abs(ends - plain)), 1e-6)
})

test_that("counts by class are not read from another column, moved, dropped or doubled unsaid", {
  aged <- fish[!is.na(fish$age), ]
  lengths <- fish$length[is.na(fish$age)]
  counts <- as.data.frame(table(length = 4 * (lengths %/% 4)))
  counts$length <- as.double(as.character(counts$length))
  fit_counts <- function(measured, ..., data = aged) {
    fit_vb(data, sampling = length_stratified(measured = measured, ...))
  }
  expect_equal(fit_counts(cbind(counts, year = 2020))$n, nrow(fish))
  expect_error(fit_counts(data.frame(length = lengths, year = 2020)), "needs a column n")
  expect_error(fit_counts(counts, width = 2), "4 apart", class = "fishcurves_error_sampling")
  moved <- transform(counts, length = length + 2)
  expect_error(fit_counts(moved), "midpoints", class = "fishcurves_error_sampling")
  expect_equal(quietly(fit_counts(moved, origin = 2))$n, nrow(fish))
  expect_message(fit_counts(transform(counts, Freq = replace(Freq, 2, NA))), "blank count")
  expect_warning(fit_counts(counts, data = fish), "twice", class = "fishcurves_warning_sampling")
})

test_that("a key is not fitted as it was before a change, nor silently as single fish", {
  key <- quietly(age_length_key(fish, width = 4, by = "sex"))
  expect_equal(fit_vb(key[rev(which(key$sex == "M")), ])$n, sum(fish$sex == "M"))
  for (column in c("length", "age", "n")) {
    changed <- key
    changed[[column]] <- 2 * key[[column]]
    expect_error(fit_vb(changed), "changed", class = "fishcurves_error_sampling")
  }
  bare <- age_length_key(fish[!is.na(fish$age), ], width = 4)
  expect_warning(fit_vb(bare), "one fish", class = "fishcurves_warning_key")
  expect_no_warning(fit_vb(bare, n = "n", sd = "sd"))
})

test_that("a group with no aged fish is named, and left out of the counts and the plot", {
  own <- fish[fish$sex == "M" | is.na(fish$age), ]
  expect_warning(fit <- fit_vb(own, by = "sex", sampling = full), "No fish was aged in F")
  expect_identical(latent_key(view_fit(fit)), latent_key(view_fit(fit[2, ])))
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  expect_no_warning(print(plot(fit)))
})
