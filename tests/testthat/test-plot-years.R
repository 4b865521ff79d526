stock <- simulated_stock()
fit <- fit_recruitment(recruits ~ ssb, stock, "ricker", year = "year")

years_on <- function(text) text[text$label %in% stock$year, ]

test_that("years are written without overlap, the last always, and more on a larger page", {
  figure <- plot(fit, label_years = TRUE)
  column <- years_on(expect_legible(figure))
  page <- years_on(expect_legible(figure, 170, 130))
  expect_true("2020" %in% column$label)
  expect_gt(nrow(column), 20)
  expect_setequal(page$label, as.character(stock$year))
  # Each is beside its own point.
  own <- stock[match(page$label, stock$year), ]
  expect_gt(cor(page$left, own$ssb), 0.99)
  expect_gt(cor(page$top, own$recruits), 0.99)
})

test_that("chosen years are labelled alone, on residuals too", {
  for (type in c("curves", "residuals")) {
    text <- page_text(plot(fit, type, label_years = c(1985, 2001)))
    expect_setequal(years_on(text)$label, c("1985", "2001"))
  }
  expect_error(plot(fit, label_years = 1900), "1981 to 2020", class = "fishcurves_error_argument")
})

test_that("with a lag, a point has the year of its spawners", {
  lagged <- quietly(fit_recruitment(recruits ~ ssb, stock, "ricker", year = "year", lag = 2))
  figure <- plot(lagged, label_years = TRUE)
  labels <- layer_of(figure, "GeomNames")
  expect_equal(labels$x, stock$ssb[match(labels$label, stock$year)])
  expect_equal(labels$y, stock$recruits[match(labels$label + 2, stock$year)])
  expect_match(caption_text(figure), "spawning years")
})
