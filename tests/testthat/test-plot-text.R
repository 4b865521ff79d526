lakes <- paste0("WalleyeErie:", rep(2001:2018, each = 2), c(":female", ":male"))[1:35]
named <- fit_vb(grouped_fish(lakes), by = "group")
yearly <- fit_vb(grouped_fish(1986:2020), by = "group")

test_that("the check of legibility finds labels that collide", {
  crowded <- ggplot2::ggplot(data.frame(x = lakes, y = 1), ggplot2::aes(x, y)) + ggplot2::geom_col()
  expect_true(all(lakes %in% illegible_text(page_text(crowded))))
})

test_that("35 groups are legible in a column and on a page", {
  for (width in c(85, 170)) {
    expect_legible(plot(named), width, 140)
    expect_legible(plot(named, overlay = TRUE), width)
    expect_true(all(lakes %in% expect_legible(plot(named, "parameters"), width, 120)$label))
  }
  expect_legible(plot(yearly, "residuals"), height = 120)
  expect_legible(plot(yearly, "parameters"))
})

test_that("35 groups have 35 colours, and a key of one line", {
  figure <- plot(yearly, overlay = TRUE)
  expect_length(unique(layer_of(figure, "GeomLine")$colour), 35)
  text <- expect_legible(figure)
  key <- text[text$label %in% 1986:2020, ]
  expect_equal(range(key$label), c("1986", "2020"))
  expect_length(unique(key$top), 1)
})

test_that("long names are broken over lines, in one size, and still tell the panels apart", {
  text <- page_text(plot(named), 85, 140)
  titles <- text[grepl("male$", text$label), ]
  expect_setequal(titles$label, sub("WalleyeErie:", "", lakes))
  expect_length(unique(titles$size), 1)
})

test_that("a legend of long names stays on the page", {
  stocks <- paste0("ARFLOUNDPCOAST", LETTERS[1:8])
  for (names in list(lakes[1:8], stocks, strrep(c("a ", "b "), 40))) {
    expect_legible(plot(fit_vb(grouped_fish(names), by = "group"), overlay = TRUE), height = 90)
  }
})

test_that("ticks of any size do not collide", {
  stock <- simulated_stock()
  for (size in 10^c(-7, 0, 2, 4, 9, 15)) {
    stocks <- data.frame(set = rep(1:4, each = 10), size * stock[c("ssb", "recruits")])
    expect_legible(plot(fit_recruitment(recruits ~ ssb, stocks, "ricker", by = "set")))
  }
  expect_equal(whole_breaks(c(2000.95, 2002.05)), 2001:2002)
  expect_equal(whole_breaks(c(2000.95, 2001.05)), 2001)
  expect_equal(tick_labels(c(0, 25000, NA)), c("0", "25,000", NA))
  expect_equal(tick_labels(c(5e5, 2.5e6)), c("0.5M", "2.5M"))
  expect_equal(tick_labels(c(1990, 2020), tight = TRUE), c("1990", "2020"))
})

test_that("a caption is set to the figure's width, and loses no word", {
  figure <- plot(yearly[1:2, ], overlay = TRUE)
  expect_true(caption_text(figure) %in% page_text(figure, 170)$label)
  words <- paste0("word", 1:60)
  text <- expect_legible(figure + ggplot2::labs(caption = paste(words, collapse = " ")))
  expect_equal(unlist(strsplit(grep("word", text$label, value = TRUE), " ")), words)
  typed <- page_text(figure + ggplot2::labs(caption = "First\nSecond"))
  expect_true(all(c("First", "Second") %in% typed$label))
})

test_that("a figure takes a user's themes, scales and expressions", {
  figure <- plot(yearly[1:2, ], overlay = TRUE)
  expect_drawn(figure + ggplot2::theme_void())
  expect_drawn(figure + ggplot2::labs(caption = expression(L[infinity])))
  expect_legible(figure + ggplot2::theme_classic() + ggplot2::labs(title = "Growth"))
  expect_legible(plot(yearly[1:4, ]) + ggplot2::coord_flip())
})

test_that("35 real stocks and growth studies are legible in a column", {
  first <- function(data) data[data$set %in% unique(data$set)[1:35], ]
  stocks <- first(read_corpus("ram.csv"))
  stocks <- quietly(fit_recruitment(recruits ~ ssb, stocks, "ricker", by = "set", year = "year"))
  expect_legible(plot(stocks), height = 140)
  growth <- quietly(fit_vb(first(read_corpus("growth.csv")), by = "set"))
  expect_legible(plot(growth, "parameters"), height = 130)
})
