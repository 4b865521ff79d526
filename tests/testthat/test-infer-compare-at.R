# Von Bertalanffy's curve by its lengths at ages 2, 6 and 10 (Francis 1988).
francis <- function(age, l2, l6, l10) {
  ratio <- (l10 - l6) / (l6 - l2)
  l2 + (l10 - l2) * (1 - ratio^((age - 2) / 4)) / (1 - ratio^2)
}

nls_francis <- function(fish, shared) {
  start <- list(l2 = 43, l6 = 69, l10 = 77)
  apart <- !names(start) %in% shared
  start[apart] <- lapply(start[apart], rep, nlevels(fish$site))
  terms <- toString(paste0(names(start), ifelse(apart, "[site]", "")))
  nls(as.formula(paste0("length ~ francis(age, ", terms, ")")), fish, start, list(tol = 1e-7))
}

fish_at_sites <- function(sites, fish = simulated_fish(180)) {
  fish$site <- factor(rep_len(seq_len(sites), 180))
  fish$length <- fish$length + (fish$site == 2) * 0.4 * fish$age
  fish
}

test_that("three ages give the tests of nls() in Francis' form", {
  for (sites in 2:3) {
    fish <- fish_at_sites(sites)
    tests <- compare_groups(fit_vb(fish, by = "site"), "common", at = c(10, 2, 6))
    expect_identical(
      tests$shared[c(1, 2, 5, 8)], c("none", "length_at_2", "length_at_2, length_at_6", "all")
    )
    shared <- c(strsplit(gsub("ength_at_", "", tests$shared[-8]), ", "), list(c("l2", "l6", "l10")))
    peers <- lapply(shared, function(own) logLik(nls_francis(fish, own)))
    expect_equal(tests$logLik, vapply(peers, as.double, 0), tolerance = 1e-9)
    expect_equal(tests$k, vapply(peers, attr, 0, "df"))
  }
})

test_that("the differences and their intervals are those of nls()", {
  for (sites in 2:3) {
    fish <- fish_at_sites(sites)
    found <- tidy(compare_groups(fit_vb(fish, by = "site"), "common", at = c(2, 6, 10)))
    own <- found[found$term == "length_at_6" & found$group == "2" & found$reference == "1", ]
    peer <- nls_francis(fish, character())
    contrast <- (names(coef(peer)) == "l62") - (names(coef(peer)) == "l61")
    error <- sqrt(drop(contrast %*% vcov(peer) %*% contrast))
    half <- qt(1 - 0.025 / choose(sites, 2), df.residual(peer)) * error
    expect_each_near(
      c(own$estimate, own$conf.low, own$conf.high), sum(contrast * coef(peer)) + c(0, -half, half),
      1e-5
    )
  }
})

test_that("weights at a length are tested as lm() does, and flat curves as Welch's t does", {
  fish <- transform(simulated_fish(), weight = 1e-5 * length^3 * exp(sin(age + length) / 10))
  tests <- compare_groups(fit_length_weight(weight ~ length, fish, by = "sex"), "common", at = 60)
  apart <- lm(log(weight) ~ sex * log(length / 60), fish)
  meeting <- lm(log(weight) ~ sex:log(length / 60), fish)
  expect_identical(tests$shared, c("none", "weight_at_60"))
  expect_equal(tests$statistic[2], 2 * as.double(logLik(apart) - logLik(meeting)), tolerance = 1e-6)
  stock <- transform(simulated_stock(), era = ifelse(year > 1992, "late", "early"))
  fit <- fit_recruitment(recruits ~ ssb, stock, "constant", by = "era", error = "normal")
  found <- tidy(compare_groups(fit, "separate", at = 200))
  welch <- t.test(recruits ~ era, stock)$conf.int
  expect_each_near(c(found$conf.low, found$conf.high), -rev(welch), 1e-6)
})

test_that("any number of ages works on every curve", {
  fish <- fish_at_sites(2)
  fish$age <- fish$age + seq_len(180) %% 7 / 7
  stock <- transform(simulated_stock(), site = 1:2)
  curves <- fishcurves_models()
  for (i in which(curves$family %in% c("growth", "recruitment"))) {
    growth <- curves$family[i] == "growth"
    fit_to <- function(...) {
      quietly(if (growth) {
        fit_growth(length ~ age, fish, curves$model[i], ...)
      } else {
        fit_recruitment(recruits ~ ssb, stock, curves$model[i], ...)
      })
    }
    at <- if (growth) seq(1.6, 12, 1.3) else seq(50, 350, 50)
    tests <- quietly(compare_groups(fit_to(by = "site"), "common", at))
    expect_identical(tests$df[-1], c(rep(1L, length(at)), fit_to()$k - 1L))
    expect_identical(tests$shared[nrow(tests)], "all")
    expect_lt(abs(tests$logLik[nrow(tests)] - fit_to()$logLik), 1e-3)
    expect_true(all(tests$logLik <= tests$logLik[1] + 1e-6 & tests$logLik > fit_to()$logLik - 1e-3))
    one <- quietly(compare_groups(fit_to(by = "site"), "common", at[3]))
    expect_lt(abs(one$logLik[2] - tests$logLik[4]), 1e-3)
  }
})

test_that("points that say the same thing count once", {
  fish <- fish_at_sites(2)
  tests <- compare_groups(fit_vb(fish, by = "site", fixed = c(t0 = 0)), at = c(2, 6, 10))
  expect_identical(tests$df, c(NA, 1L, 1L, 1L, 2L))
  stock <- transform(simulated_stock(), site = 1:2)
  stock$recruits <- pmin(stock$ssb, 150) * exp(sin(stock$year) / 10)
  fit <- fit_recruitment(recruits ~ ssb, stock, "hockey_stick", by = "site")
  expect_identical(compare_groups(fit, "common", at = c(250, 300))$df, c(NA, 1L, 1L, 1L))
})

test_that("ages with nothing to compare are refused, and those beyond the data get a warning", {
  fish <- fish_at_sites(2)
  fit <- fit_vb(fish, by = "site")
  expect_warning(compare_groups(fit, at = 20), "age 20", class = "fishcurves_warning_extrapolation")
  for (at in list(-1, NA, "3", double())) {
    expect_error(compare_groups(fit, at = at), class = "fishcurves_error_argument")
  }
  for (fixed in list(c(t0 = 0), c(L0 = 12))) {
    held <- fit_vb(fish, by = "site", fixed = fixed)
    expect_error(
      quietly(compare_groups(held, at = 0)), "age 0",
      class = "fishcurves_error_argument"
    )
  }
  expect_error(tidy(compare_groups(fit)), class = "fishcurves_error_argument")
})
