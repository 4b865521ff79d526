two_curves <- c("von_bertalanffy", "gompertz")
one_fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy")

test_that("a report holds the fit's own numbers, and needs no other file", {
  fit <- fit_growth(length ~ age, corvina[corvina$set == 2, ], models = two_curves)
  page <- read_report(fit, level = 0.9)
  expect_equal(report_text(page, "//h2"), c(
    "Data", "Akaike table", "Estimates", "Model-averaged estimates", "Figures", "Checks", "Methods"
  ))
  expect_equal(report_table(page, "Data")$length, "307 to 896")
  expect_equal(report_table(page, "Akaike table")$AICc, sprintf("%.2f", fit$AICc))
  terms <- report_table(page, "Estimates")
  expect_equal(
    as.double(terms$`Upper 90%`[terms$Term == "K"]), confint(fit, "K", 0.9)$conf.high,
    tolerance = 1e-3
  )
  expect_equal(
    as.double(report_table(page, "Model-averaged estimates")$`Lower 90%`[1]),
    model_average(fit, "Linf", "tail_area", 0.9)$conf.low,
    tolerance = 1e-3
  )
  links <- report_text(page, "//@src | //@href")
  expect_length(links, 3)
  expect_true(all(startsWith(links, "data:image/png;base64,iVBORw0KGgo")))
  expect_mentions(report_methods(page), "90% profile-likelihood", "AICc", "tail areas")
})

test_that("the findings of check_fit() are all there", {
  fit <- fit_growth(length ~ age, corvina[corvina$set == 4, ], "logistic", n = "n", sd = "sd")
  page <- read_report(fit)
  expect_gt(nrow(check_fit(fit)), 0)
  expect_mentions(report_text(page, after_heading("Checks", "ul")), check_fit(fit)$finding)
  expect_equal(report_table(page, "Data")$Fish, "473")
})

test_that("the methods state the options of the fit and of the report", {
  fish <- sailfish
  fish$length[1] <- NA
  fit <- suppressMessages(fit_growth(
    length ~ age, fish, c("von_bertalanffy", "schnute"), "lognormal",
    size_limits = c(5, Inf), tau = c(1, 8), fixed = c(t0 = -0.125), upper = c(Linf = 400),
    start = c(K = 0.3)
  ))
  methods <- report_methods(read_report(rank_models(fit, "BIC", FALSE), method = "wald"))
  expect_mentions(
    methods, "von Bertalanffy and Schnute curves", "lognormal", "leave out 1 with a missing value",
    "t0 was fixed at -0.125", "Linf was kept at or below 400", "Schnute's t0 was left free",
    "K = 0.3", "ages were 1 and 8", "no fish below 5.", "BIC, with sigma not counted", "95% Wald"
  )
  expect_false(grepl("profile|AICc", methods))
})

test_that("picked rows are weighed among themselves, and the report says what it leaves out", {
  fit <- fit_growth(length ~ age, croaker, two_curves, by = "group", n = "n")
  page <- read_report(fit[fit$group == "males" & fit$model == "gompertz", ])
  expect_equal(report_table(page, "Akaike table")$Weight, "1.000")
  expect_mentions(report_text(page, "//p"), "these weights leave them out")
  expect_equal(report_table(page, "Data")$group, "males")
  expect_mentions(report_methods(page), "covers 1 of those 6 fits", "30 in groups outside")
  expect_false(grepl("averaged", report_methods(page)))
})

test_that("groups with too few fish or an exact fit are reported beside the others", {
  fish <- rbind(
    data.frame(site = "real", corvina[corvina$set == 2, c("age", "length")]),
    data.frame(site = "few", age = 1:2, length = c(100, 200)),
    data.frame(site = "exact", age = 1:8, length = 500 * (1 - exp(-0.3 * 1:8)))
  )
  fit <- fit_growth(length ~ age, fish, two_curves, by = "site")
  page <- read_report(fit)
  expect_equal(report_table(page, "Akaike table")$Status, fit$status)
  expect_setequal(report_table(page, "Estimates")$site, c("real", "exact"))
  expect_mentions(report_methods(page), "No curve could be estimated in 2 of", "status exact")

  nothing <- read_report(fit[fit$site == "few", ])
  expect_length(report_text(nothing, "//img"), 0)
  expect_false(grepl("intervals", report_methods(nothing)))
  exact <- report_table(read_report(fit[fit$status == "exact", ]), "Estimates")
  expect_equal(unique(exact$`Lower 95%`), "\u2013")
})

test_that("recruitment and length-weight fits have their own details", {
  withr::local_seed(1)
  stock <- data.frame(year = 1991:2020, ssb = runif(30, 20, 300))
  stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 120 + rnorm(30, 0, 0.3))
  page <- read_report(suppressMessages(
    fit_recruitment(recruits ~ ssb, stock, "ricker", year = "year", lag = 2, ar1 = TRUE)
  ))
  expect_equal(report_table(page, "Data")$year, "1991 to 2018")
  expect_mentions(report_methods(page), "recruits of year + 2", "first-order autocorrelation")

  fish <- data.frame(length = runif(60, 15, 50))
  fish$weight <- 0.006 * fish$length^3.14 * rlnorm(60, 0, 0.1)
  fit <- fit_length_weight(weight ~ length, fish, isometric = 3.1)
  expect_mentions(report_text(read_report(fit), "//td"), "3.100", sprintf("%.2f", fit$statistic))
})

test_that("a posterior's report has its draws, priors and settings", {
  withr::local_seed(1)
  post <- suppressWarnings(sample_posterior(
    one_fit, list(Linf = prior_normal(200, 30)),
    chains = 2, draws = 100, warmup = 150, level = 0.8
  ))
  page <- read_report(post)
  terms <- report_table(page, "Posterior estimates")
  expect_equal(as.double(terms$`Lower 80%`), post$conf.low, tolerance = 1e-3)
  expect_equal(report_table(page, "Priors")$Prior, prior_summary(post)$prior)
  expect_mentions(report_text(page, "//li"), "have not mixed well")
  expect_mentions(report_methods(page), "2 chains of 100 draws after 150", "equal-tailed 80%")

  prior <- suppressWarnings(sample_posterior(one_fit, chains = 1, draws = 50, prior_only = TRUE))
  expect_mentions(report_methods(read_report(prior)), "without the likelihood")
})

awkward <- c(
  "`r stop('run')`", "<script>alert(1)</script>", "a | b *c* $x^2$", "{stop('run')} %s %d",
  "&amp; \"\u00f1\" \\1 [a](b)"
)

awkward_fit <- function() {
  fish <- corvina[corvina$set == 2, c("age", "length")]
  fish <- data.frame(group = rep(awkward, each = nrow(fish)), fish, row.names = NULL)
  names(fish) <- c("<b>`r 1`</b> {x}", "$t$ | %s <i>", "<img src=x> {stop()}")
  formula <- stats::as.formula(call("~", as.name(names(fish)[3]), as.name(names(fish)[2])))
  fit_growth(formula, fish, "gompertz", by = names(fish)[1])
}

test_that("users' text stays text in HTML", {
  page <- read_report(awkward_fit(), title = "</title><script>1</script> `r 1`")
  data <- report_table(page, "Data")
  expect_setequal(data[[1]], awkward)
  expect_equal(names(data), c("<b>`r 1`</b> {x}", "Rows", "$t$ | %s <i>", "<img src=x> {stop()}"))
  expect_equal(report_text(page, "//h1"), "</title><script>1</script> `r 1`")
  expect_length(report_text(page, "//script | //b | //i | //a | //img[@src = 'x']"), 0)
  expect_mentions(report_methods(page), "<img src=x> {stop()} against $t$ | %s <i>")
})

test_that("a Word report has the tables and figures, and users' text stays text", {
  skip_without_pandoc()
  skip_if_not_installed("xml2")
  folder <- withr::local_tempdir()
  file <- file.path(folder, "my {report} 100%s.DOCX")
  expect_equal(expect_invisible(write_report(awkward_fit(), file, "Bell\a $x$")), file)
  expect_equal(list.files(folder), basename(file))
  parts <- utils::unzip(file, exdir = folder)
  expect_length(grep("media/.*png$", parts), 2)
  document <- xml2::read_xml(file.path(folder, "word", "document.xml"))
  expect_true(all(c(awkward, "Bell $x$", "Methods") %in% report_text(document, "//w:p")))
  expect_length(report_text(document, "//w:tbl"), 3)
  expect_length(report_text(document, "//w:hyperlink | //m:oMath"), 0)
})

test_that("bad arguments and paths get classed errors", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "report.html")
  expect_error(write_report(sailfish, file), class = "fishcurves_error_argument")
  expect_error(write_report(one_fit), class = "fishcurves_error_argument")
  expect_error(write_report(one_fit, NA_character_), class = "fishcurves_error_argument")
  expect_error(write_report(one_fit, file, title = 1), class = "fishcurves_error_argument")
  expect_error(write_report(one_fit, file, level = 95), class = "fishcurves_error_argument")
  expect_error(write_report(one_fit[0, ], file), class = "fishcurves_error_fit")
  expect_error(write_report(one_fit, paste0(file, ".pdf")), class = "fishcurves_error_extension")
  expect_error(write_report(one_fit, folder), class = "fishcurves_error_file")
  expect_error(write_report(one_fit, file.path(file, "{a}.html")), class = "fishcurves_error_file")
  expect_length(list.files(folder), 0)
})

test_that("only Word needs pandoc, and its failure leaves an earlier report alone", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  withr::local_envvar(PATH = folder, RSTUDIO_PANDOC = NA)
  file <- file.path(folder, "report.docx")
  writeLines("earlier", file)
  expect_error(write_report(one_fit, file), "not found", class = "fishcurves_error_pandoc")
  expect_true(file.exists(write_report(one_fit, file.path(folder, "report.html"))))

  writeLines(c("#!/bin/sh", "echo broken", "exit 1"), file.path(folder, "pandoc"))
  Sys.chmod(file.path(folder, "pandoc"))
  withr::local_envvar(RSTUDIO_PANDOC = folder)
  expect_error(write_report(one_fit, file), "broken", class = "fishcurves_error_pandoc")
  expect_equal(readLines(file), "earlier")
})

test_that("a report leaves the random seed and the graphics devices as they were", {
  withr::local_seed(1)
  withr::local_pdf(NULL)
  withr::local_pdf(NULL)
  state <- function() list(get(".Random.seed", globalenv()), dev.list(), dev.cur())
  before <- state()
  read_report(one_fit)
  expect_equal(state(), before)
})

test_that("base64 matches the test vectors of RFC 4648", {
  encoded <- vapply(c("f", "fo", "foo", "foob"), function(text) encode_base64(charToRaw(text)), "")
  expect_equal(unname(encoded), c("Zg==", "Zm8=", "Zm9v", "Zm9vYg=="))
})
