wide_table <- function(columns) {
  cells <- c("-1038.23 (-2077.61 to -104.55)", "2.2 (0.2 to 9.1) \u00d7 10\u207b\u00b9\u2070")
  numbers <- stats::setNames(rep(list(cells), columns), paste("Term", seq_len(columns)))
  table_block(list(Group = c("Females", "Males")), numbers)[[1]]
}

test_that("a wide table fits the page in pieces, each with its keys and room for its numbers", {
  for (count in c(1, 3, 5, 14)) {
    layout <- lay_out_table(wide_table(count))
    columns <- lapply(layout$pieces, `[[`, "columns")
    expect_equal(unique(unlist(columns)), seq_len(count + 1))
    expect_true(all(vapply(columns, `[`, 0, 1) == 1))
    # R's own metrics for Helvetica, which are Arial's.
    withr::local_pdf(NULL, pointsize = layout$size)
    needed <- 72 * graphics::strwidth("(-2077.61 to -104.55)", "inches") + 2 * cell_margin
    for (piece in layout$pieces) {
      expect_lte(sum(piece$widths), 72 * page_width)
      expect_true(all(piece$widths[-1] > needed))
    }
  }
})

test_that("Word has nowhere to break a number or an interval", {
  skip_if_not_installed("xml2")
  xml <- paste(c("<w:body xmlns:w=\"w\">", word_tables(wide_table(5)), "</w:body>"), collapse = "")
  runs <- report_text(xml2::read_xml(xml), "//w:tr[position() > 1]/w:tc[position() > 1]//w:t")
  expect_equal(runs[1:2], c("\u22121038.23", "(\u22122077.61\u00a0to\u00a0\u2212104.55)"))
  expect_true("2.2\u00a0\u00d7\u00a010\u207b\u00b9\u2070" %in% runs)
  expect_false(any(grepl("-| [^(]", runs)))
})
