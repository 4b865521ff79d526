trend_of <- function(data, ...) {
  productivity_trend(fit_recruitment(recruits ~ spawners, data, "ricker", year = "year", ...))
}

test_that("the walks of real stocks are the known ones", {
  trend <- trend_of(read_corpus("salmon", "series.csv"), by = "set")
  best <- read_corpus("salmon", "random-walk.csv")
  for (row in split(best, best$set)) {
    own <- trend[trend$set == row$set, ]
    found <- c(own$beta[1], own$sd_noise[1], own$sd_walk[1], own$estimate[c(1, nrow(own))])
    expect_each_near(found + 1e-12, unlist(row[-1]) + 1e-12, 1e-4)
  }
  expect_identical(unique(diff(trend$year[trend$set == "fraser_pink"])), 2)
})

test_that("with years missing, the path is that of a mixed model with a step for each year", {
  stock <- simulated_salmon[-c(5, 6, 20, 33), ]
  trend <- trend_of(stock[rev(seq_len(nrow(stock))), ])
  expect_identical(trend$year[is.na(trend$observed)], c(1985, 1986, 2000, 2013))
  stock$steps <- outer(stock$year, 1982:2020, `>=`) + 0
  stock$all <- 1
  peer <- nlme::lme(
    log(recruits / spawners) ~ spawners, stock, list(all = nlme::pdIdent(~ steps - 1)),
    control = list(allow.n.lt.q = TRUE)
  )
  expect_equal(
    trend$estimate, cumsum(c(nlme::fixef(peer)[[1]], unname(unlist(nlme::ranef(peer))))),
    tolerance = 1e-4
  )
  expect_equal(
    c(trend$beta[1], trend$sd_noise[1]), c(-nlme::fixef(peer)[[2]], peer$sigma), tolerance = 1e-4
  )
  constant <- nlme::gls(log(recruits / spawners) ~ spawners, stock)
  expect_equal(trend$statistic[1], 2 * (peer$logLik - constant$logLik), tolerance = 1e-5)
  expect_lt(trend$p.value[1], 0.01)
})

test_that("reference points are those of the latest row", {
  trend <- trend_of(simulated_salmon)
  for (last in c(2020, 1995)) {
    own <- trend[trend$year == last, ]
    points <- reference_points(trend[trend$year <= last, ], TRUE)
    p <- list(alpha = exp(own$estimate + own$sd_noise^2 / 2), beta = own$beta)
    expect_each_near(points$estimate, unlist(plain_points("ricker", p, 1e4)), 1e-4)
    expect_true(all(points$conf.low < points$estimate & points$estimate < points$conf.high))
  }
  ends <- list(alpha = exp(c(own$conf.low, own$conf.high)), beta = own$beta)
  points <- reference_points(trend[trend$year <= last, ])
  expect_each_near(
    c(points$conf.low[2], points$conf.high[2]), plain_points("ricker", ends, 1e4)$Umsy, 0.02
  )
  expect_match(report_words(list(trend, points)), "Productivity has changed.*one year")
})

test_that("series that cannot show a trend are refused or left out, with the cause", {
  expect_error(trend_of(simulated_salmon[1:5, ]), "six years", class = "fishcurves_error_data")
  expect_error(trend_of(simulated_salmon[c(1:40, 3), ]), "repeated", class = "fishcurves_error")
  expect_error(trend_of(simulated_salmon, covariates = alpha ~ year), "covariates")
  two <- cbind(simulated_salmon, river = rep(c("a", "b"), c(36, 4)))
  expect_warning(trend <- trend_of(two, by = "river"), "b", class = "fishcurves_warning_data")
  expect_identical(unique(trend$river), "a")
  rising <- transform(simulated_salmon, recruits = spawners * exp(spawners / 1e5 + sin(year^2) / 5))
  expect_identical(trend_of(rising)$beta[1], 0)
  expect_identical(reference_points(trend_of(rising))$estimate[1], Inf)
})

test_that("rows of a second trend do not get the points of the first", {
  joined <- rbind(
    trend_of(simulated_salmon), trend_of(transform(simulated_salmon, spawners = spawners / 2))
  )
  expect_error(reference_points(joined[41:80, ]), "joined", class = "fishcurves_error_argument")
  expect_identical(unique(reference_points(joined[1:40, ])$year), 2020)
})

test_that("one year of a trend is named once, and is not reported as the latest", {
  early <- trend_of(simulated_salmon)[5, ]
  expect_match(trend_findings(early), "put at [0-9.]+ in 1985[.]$")
  file <- withr::local_tempfile(fileext = ".html")
  write_report(reference_points(early), file)
  expect_false(any(grepl("latest productivity", readLines(file), fixed = TRUE)))
})
