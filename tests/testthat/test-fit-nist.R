read_nist <- function(name) {
  lines <- readLines(corpus_path("nist", paste0(name, ".dat")))
  certified <- utils::read.table(text = sub(".*=", "", grep("^ *b[0-9] *=", lines, value = TRUE)))
  data <- utils::read.table(
    text = lines[-seq_len(max(grep("^Data:", lines)))], col.names = c("y", "x")
  )
  list(data = data, estimate = certified[[3]], sd = certified[[4]])
}

# `convert` takes the fit's parameters to NIST's; its Jacobian carries the covariance over.
expect_certified <- function(fit, nist, convert = identity) {
  covariance <- vcov(fit)
  own <- coef(fit)[rownames(covariance)]
  jacobian <- vapply(seq_along(own), FUN.VALUE = nist$estimate, function(i) {
    step <- replace(0 * own, i, 1e-6 * own[i])
    (convert(own + step) - convert(own - step)) / (2 * step[i])
  })
  testthat::expect_identical(fit$status, "ok")
  expect_each_near(convert(own), nist$estimate, 1e-6)
  expect_each_near(sqrt(diag(jacobian %*% covariance %*% t(jacobian))), nist$sd, 1e-4)
}

test_that("NIST Misra1a and BoxBOD: von Bertalanffy through the origin", {
  for (name in c("Misra1a", "BoxBOD")) {
    nist <- read_nist(name)
    expect_certified(fit_growth(y ~ x, nist$data, "von_bertalanffy", fixed = c(t0 = 0)), nist)
  }
})

test_that("NIST Rat42: logistic", {
  nist <- read_nist("Rat42")
  expect_certified(fit_growth(y ~ x, nist$data, "logistic"), nist, function(p) {
    c(p[["Linf"]], p[["K"]] * p[["ti"]], p[["K"]])
  })
})

test_that("NIST Rat43: Richards", {
  nist <- read_nist("Rat43")
  expect_certified(fit_growth(y ~ x, nist$data, "richards"), nist, function(p) {
    c(p[["Linf"]], p[["K"]] * p[["ti"]] + log(-p[["b"]]), p[["K"]], -p[["b"]])
  })
})

test_that("NIST Misra1d: Beverton-Holt", {
  nist <- read_nist("Misra1d")
  expect_certified(fit_recruitment(y ~ x, nist$data, "beverton_holt", "normal"), nist, function(p) {
    c(p[["alpha"]] / p[["beta"]], p[["beta"]])
  })
})

test_that("NIST DanWood: power", {
  nist <- read_nist("DanWood")
  expect_certified(fit_length_weight(y ~ x, nist$data, "normal"), nist)
})
