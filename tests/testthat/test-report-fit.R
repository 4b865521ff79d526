two_curves <- c("von_bertalanffy", "gompertz")
sexes <- croaker[croaker$group != "all", ]

test_that("a report holds the fit's own numbers, and no length at birth", {
  fit <- fit_growth(length ~ age, corvina[corvina$set == 2, ], models = two_curves)
  page <- read_report(fit, level = 0.9)
  expect_equal(report_text(page, "//h2"), c(
    "Summary", "Data", "Choice of curve", "Estimates", "Model-averaged estimates", "Figures",
    "Checks", "Methods", "References"
  ))
  expect_equal(report_table(page, "Data")$Length, "307 to 896")
  expect_equal(report_table(page, "Choice of curve")$AICc, sprintf("%.2f", fit$AICc))
  terms <- report_table(page, "Estimates")
  expect_equal(terms[[3]][terms$Term == "K"], parameter_table(fit, level = 0.9)$K)
  expect_setequal(terms$Term, c("Linf", "K", "t0", "ti"))
  expect_equal(
    report_table(page, "Model-averaged estimates")[[2]],
    parameter_table(model_average(fit, "Linf", "tail_area", 0.9))$Linf
  )
  expect_mentions(report_methods(page), "90% profile-likelihood", "AICc", "tail areas")
  expect_no_code(page)
})

test_that("the hake's report has the test between the sexes that nls gives (Kimura 1980)", {
  fit <- fit_growth(length ~ age, read_corpus("hake-kimura.csv"), "von_bertalanffy", by = "sex")
  page <- read_report(fit, labels = c(F = "Females", M = "Males"))
  tests <- report_table(page, "Differences between the groups")
  rows <- match(c("Linf", "K", "t0", "The whole curve"), tests[[1]])
  expect_equal(tests$`Chi-square`[rows], c("9.49", "3.73", "1.23", "12.08"))
  expect_mentions(report_prose(page, "Summary"), "Growth differs between Females and Males")
})

test_that("groups are summarised on the curve that they are compared on", {
  fish <- read_corpus("catfish.csv")
  fit <- fit_growth(length ~ age, fish[fish$sex != "", ], by = "sex")
  expect_length(unique(best_model(fit)$model), 2)
  page <- read_report(fit)
  expect_mentions(report_prose(page, "Summary"), "from the logistic curve", "on the logistic curve")
  # Ten fits say in five ways that Linf is open.
  checks <- report_items(page, "Checks")
  expect_length(grep("upper|asymptote|level", checks), 1)
  expect_equal(anyDuplicated(unlist(split_sentences(checks))), 0)
  expect_no_code(page)
})

test_that("curves that are one flat line win together", {
  stock <- subset(read_corpus("salmon", "series.csv"), set == "klamath")
  fit <- fit_recruitment(recruits ~ spawners, stock, year = "year")
  weight <- sum(fit$weight[fit$model %in% c("beverton_holt", "cushing")])
  expect_mentions(
    report_prose(read_report(fit), "Summary"), "the flat line that the Beverton-Holt and Cushing",
    sprintf("with %.0f%%", 100 * weight)
  )
})

test_that("data that mislead are reported without code or huge numbers", {
  for (name in c("drum.csv", "bull-trout.csv")) {
    page <- read_report(fit_growth(length ~ age, read_corpus("misleading", name)))
    expect_no_code(page)
    expect_false(any(grepl("10[\u00b9\u00b2\u00b3]|[0-9,]{12}", report_lines(page))))
  }
})

test_that("a fault in the data is told once, though it is both a note and a check", {
  fish <- read_corpus("messy", "mm-and-cm.csv")
  page <- read_report(suppressWarnings(fit_length_weight(IndWgt ~ LngtClass, fish)))
  expect_length(grep("one unit|two units", report_items(page, "Checks")), 1)
})

test_that("the methods state the options of the fit, and cite what the references list", {
  fish <- sailfish
  fish$length[1] <- NA
  fit <- suppressMessages(fit_growth(
    length ~ age, fish, c("von_bertalanffy", "schnute"), "lognormal",
    size_limits = c(5, Inf), tau = c(1, 8), fixed = c(t0 = -0.125), upper = c(Linf = 400),
    start = c(K = 0.3)
  ))
  page <- read_report(rank_models(fit, "BIC", FALSE), method = "wald")
  methods <- report_methods(page)
  expect_mentions(
    methods, "von Bertalanffy (1938) and Schnute (1981) curves", "lognormal",
    "t0 was fixed at -0.125", "Linf was kept at or below 400", "Schnute's t0 was left free",
    "K = 0.3", "ages were 1 and 8", "no fish below 5.", "BIC", "not counted", "95% Wald"
  )
  expect_false(grepl("profile|AICc", methods))
  expect_mentions(report_prose(page, "Data"), "leave out 1 with a missing value")
  expect_equal(
    sub(" [A-Z]+ .*", "", report_text(page, "//p[@class = 'reference']")),
    c("Burnham", "Schnute", "von Bertalanffy")
  )
})

test_that("every curve's source is among the references, and its family has wording", {
  for (family in unique(fishcurves_models()$family)) {
    wording <- report_family(family)
    expect_true(all(wording$sources %in% names(report_sources)))
    expect_true(all(wording$roles %in% names(role_names)))
  }
})

test_that("picked rows are weighed among themselves, and the report says what it leaves out", {
  fit <- fit_growth(length ~ age, croaker, c(two_curves, "logistic"), by = "group", n = "n")
  page <- read_report(fit[fit$group == "males" & fit$model != "logistic", ])
  expect_equal(sum(as.double(report_table(page, "Choice of curve")$Weight)), 1)
  expect_mentions(report_lines(page), "the weights leave them out", "30 in groups outside")
  expect_mentions(report_methods(page), "covers 2 of those 9 fits")
})

test_that("groups with too few fish or an exact fit are reported beside the others", {
  fish <- rbind(
    data.frame(site = "real", corvina[corvina$set == 2, c("age", "length")]),
    data.frame(site = "few", age = 1:2, length = c(100, 200)),
    data.frame(site = "exact", age = 1:8, length = 500 * (1 - exp(-0.3 * 1:8)))
  )
  fit <- fit_growth(length ~ age, fish, two_curves, by = "site")
  page <- read_report(fit)
  expect_mentions(report_table(page, "Choice of curve")$Remark, "Too few", "through every point")
  expect_setequal(names(report_table(page, "Estimates")), c("Curve", "Term", "real", "exact"))
  expect_mentions(report_methods(page), "No curve could be estimated in 2 of")
  expect_no_code(page)

  nothing <- read_report(fit[fit$site == "few", ])
  expect_length(report_text(nothing, "//img"), 0)
  expect_mentions(report_items(nothing, "Checks"), "different ages")
  expect_false(grepl("intervals", report_methods(nothing)))
})

test_that("many groups get a row each, and a table of whose each finding is", {
  withr::local_seed(1)
  fish <- expand.grid(age = rep(1:8, 5), lake = letters[1:8])
  fish$length <- 60 * (1 - exp(-0.4 * fish$age)) + rnorm(nrow(fish))
  odd <- fish$lake != "h" & !duplicated(fish[c("lake", "age")]) & fish$age == 4
  fish$length[odd] <- fish$length[odd] + 9
  fit <- fit_growth(length ~ age, fish, "von_bertalanffy", by = "lake")
  page <- read_report(fit, method = "wald")
  expect_equal(report_table(page, "Estimates")$Linf, parameter_table(fit, method = "wald")$Linf)
  outliers <- grep("row", report_items(page, "Checks"), value = TRUE)
  expect_match(outliers, "^[(][A-Z][)] In 7 of the 8 groups, such as a: ")
  whose <- report_table(page, "Checks")
  expect_equal(whose$Group[grepl(substr(outliers, 2, 2), whose$Findings)], letters[1:7])
})

test_that("what the user lists takes the place of the report's own", {
  fit <- fit_growth(length ~ age, sexes, two_curves, by = "group", n = "n")
  found <- check_fit(fit)
  page <- read_report(list(
    fit, suppressMessages(compare_groups(fit)), model_average(fit, "Linf"), found
  ))
  lines <- report_lines(page)
  expect_length(grep("^The groups share$", lines), 1)
  expect_length(grep("^Model-averaged estimates$", lines), 1)
  expect_length(grep(found$finding[1], lines, fixed = TRUE), 1)
})

test_that("recruitment and length-weight fits have their own details", {
  withr::local_seed(1)
  stock <- data.frame(year = 1991:2020, ssb = runif(30, 20, 300))
  stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 120 + rnorm(30, 0, 0.3))
  page <- read_report(suppressMessages(
    fit_recruitment(recruits ~ ssb, stock, "ricker", year = "year", lag = 2, ar1 = TRUE)
  ))
  expect_equal(report_table(page, "Data")$Year, "1991 to 2018")
  expect_mentions(report_methods(page), "recruits of 2 years later", "first-order autocorrelation")

  fish <- data.frame(length = runif(60, 15, 50))
  fish$weight <- 0.006 * fish$length^3.14 * rlnorm(60, 0, 0.1)
  fit <- fit_length_weight(weight ~ length, fish, isometric = 3.1)
  expect_mentions(report_lines(read_report(fit)), "from 3.1,", sprintf("%.2f", fit$statistic))
})

test_that("a posterior's report has its estimates, differences, priors and settings", {
  withr::local_seed(1)
  fit <- fit_growth(length ~ age, sexes, "von_bertalanffy", by = "group", n = "n")
  post <- suppressWarnings(sample_posterior(
    fit, list(Linf = prior_normal(400, 30)),
    chains = 2, draws = 100, warmup = 150, level = 0.8
  ))
  page <- read_report(post, labels = c(males = "Males"))
  expect_equal(report_table(page, "Posterior estimates")$Males[1], parameter_table(post)$Linf[2])
  expect_equal(report_table(page, "Priors")$Prior, prior_summary(post)$prior)
  expect_mentions(report_table(page, "Differences between the groups")$Groups, "Males")
  expect_mentions(report_items(page, "Checks"), "chains")
  expect_mentions(report_methods(page), "2 chains of 100 draws after 150", "equal-tailed 80%")
  expect_no_code(page)

  prior <- suppressWarnings(sample_posterior(fit[1, ], chains = 1, draws = 50, prior_only = TRUE))
  expect_mentions(report_methods(read_report(prior)), "without the likelihood")
})

test_that("covariates, their tests and ogives are reported in words", {
  withr::local_seed(1)
  fish <- covariate_fish(120)
  fit <- fit_vb(fish, covariates = list(Linf ~ sex + factor(lake), K ~ poly(temp, 2)))
  ogive <- fit_maturity(mature ~ length, maturing_fish(), covariates = x50 ~ sex)
  file <- withr::local_tempfile(fileext = ".html")
  results <- list(fit, anova(fit_vb(fish), fit), ogive, sample_posterior(best_model(ogive)))
  quietly(write_report(results, file))
  text <- gsub("<[^>]*>", " ", paste(readLines(file, encoding = "UTF-8"), collapse = " "))
  for (phrase in c(
    "Linf varied with sex and lake, and K varied with a curve in temp", "effect of sex M on Linf",
    "effect of lake b on Linf", "Terms are for sex = F", "binomial likelihood", "No covariates"
  )) {
    expect_match(text, phrase, fixed = TRUE)
  }
  expect_no_match(text, "factor[(]|poly[(]|plogis|pnorm|error variance not")
})

test_that("each curve's parameters come first in its rows, in the order of its equation", {
  fit <- fit_growth(length ~ age, covariate_fish(), covariates = Linf ~ sex)
  table <- report_table(quietly(read_report(fit, method = "wald")), "Estimates")
  terms_of <- function(curve) unname(table[table[, "Curve"] == curve, "Term"])
  expect_identical(terms_of("Gompertz"), c("Linf", "K", "ti", "effect of sex M on Linf"))
  expect_identical(terms_of("Schnute-Richards")[1:5], c("Linf", "alpha", "a", "b", "c"))
})
