layer_of <- function(figure, geom) {
  index <- which(vapply(figure$layers, function(layer) inherits(layer$geom, geom), NA))
  ggplot2::layer_data(figure, index[1])
}

expect_drawn <- function(figure) {
  withr::local_pdf(NULL)
  testthat::expect_silent(print(figure))
}

caption_text <- function(figure) gsub("\n", " ", figure$labels$caption)

# Fish of groups whose Linf rises from 60 by `step`.
grouped_fish <- function(groups, step = 2, each = 40) {
  withr::local_seed(1)
  fish <- data.frame(group = rep(groups, each = each), age = rep_len(1:10, each))
  asymptote <- 60 + step * (match(fish$group, groups) - 1)
  fish$length <- asymptote * (1 - exp(-0.3 * (fish$age + 0.5))) + stats::rnorm(nrow(fish), 0, 2)
  fish
}

# Every piece of text on the page and its box in mm, read back from the figure as a PDF.
page_text <- function(figure, width = 85, height = 75) {
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(
    file, print(figure),
    width = width / 25.4, height = height / 25.4, compress = FALSE, useKerning = FALSE
  )
  lines <- grep(" Tm \\(.*\\) Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  text <- utils::strcapture(
    "Tf (\\S+) (\\S+) \\S+ \\S+ (\\S+) (\\S+) Tm \\((.*)\\) Tj", lines,
    data.frame(across = 0, up = 0, x = 0, y = 0, label = "")
  )
  text$label <- gsub("\\\\(.)", "\\1", text$label)
  text$size <- abs(text$across + text$up)
  withr::local_pdf(NULL, pointsize = 10, useKerning = FALSE)
  long <- graphics::strwidth(text$label, "inches") * 7.2
  x <- cbind(text$x, text$x + long * text$across - 0.72 * text$up) * 25.4 / 72
  y <- cbind(text$y, text$y + long * text$up + 0.72 * text$across) * 25.4 / 72
  cbind(
    text[c("label", "size")],
    left = pmin(x[, 1], x[, 2]), right = pmax(x[, 1], x[, 2]),
    bottom = pmin(y[, 1], y[, 2]), top = pmax(y[, 1], y[, 2])
  )
}

# The text that touches other text, leaves the page, or is under 5 points.
illegible_text <- function(text, width = 85, height = 75) {
  meet <- outer(text$left, text$right, "<") & outer(text$right, text$left, ">") &
    outer(text$bottom, text$top, "<") & outer(text$top, text$bottom, ">")
  outside <- text$left < 0 | text$right > width | text$bottom < 0 | text$top > height
  text$label[rowSums(meet) > 1 | outside | text$size < 5]
}

expect_legible <- function(figure, width = 85, height = 75) {
  text <- page_text(figure, width, height)
  testthat::expect_gt(nrow(text), 3)
  testthat::expect_equal(illegible_text(text, width, height), character())
  invisible(text)
}

# The estimate and the ends of the bar that are drawn for each of two groups, in the first panel.
drawn_terms <- function(figure) {
  points <- layer_of(figure, "GeomPoint")
  bars <- layer_of(figure, "GeomSegment")
  bars <- bars[bars$PANEL == 1, ]
  c(points$y[points$PANEL == 1], tapply(bars$yend, bars$x, min), tapply(bars$yend, bars$x, max))
}

expect_terms <- function(figure, table) {
  table <- table[table$term == "Linf", c("estimate", "conf.low", "conf.high")]
  testthat::expect_equal(drawn_terms(figure), unlist(table), ignore_attr = TRUE)
}
