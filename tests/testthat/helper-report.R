# The HTML report of `fit`, parsed.
read_report <- function(fit, ...) {
  testthat::skip_if_not_installed("xml2")
  file <- withr::local_tempfile(fileext = ".html")
  write_report(fit, file, ...)
  xml2::read_html(file, options = "HUGE")
}

report_text <- function(page, path) xml2::xml_text(xml2::xml_find_all(page, path))

# The elements of kind `tag` between a heading and the next.
under_heading <- function(heading, tag) {
  sprintf("//body/%s[preceding-sibling::*[self::h2 or self::h3][1][. = '%s']]", tag, heading)
}

report_table <- function(page, heading, number = 1) {
  table <- sprintf("(%s)[%d]", under_heading(heading, "div"), number)
  names <- report_text(page, paste0(table, "//th"))
  cells <- matrix(report_text(page, paste0(table, "//td")), ncol = length(names), byrow = TRUE)
  stats::setNames(as.data.frame(cells), names)
}

report_prose <- function(page, heading) {
  paste(report_text(page, under_heading(heading, "p")), collapse = " ")
}

report_items <- function(page, heading) {
  report_text(page, paste0(under_heading(heading, "ul"), "/li"))
}

report_methods <- function(page) report_prose(page, "Methods")

# Every line of text that a reader sees.
report_lines <- function(page) {
  report_text(page, "//h1 | //h2 | //h3 | //p | //li | //th | //td | //figcaption")
}

# No call, argument, name with an underscore or number as R writes it.
expect_no_code <- function(page) {
  code <- paste(
    "\\w[(][)]|`|[a-z]_[a-z]|[a-z]{3} = [\"a-z]|[0-9]e[+-][0-9]|[?]\\w",
    "\\b(NA|NaN|Inf|TRUE|FALSE|NULL)\\b|\\b(plot|confint|subset)[(]",
    sep = "|"
  )
  testthat::expect_equal(grep(code, report_lines(page), value = TRUE), character())
}

expect_mentions <- function(text, ...) {
  for (phrase in c(...)) testthat::expect_match(text, phrase, fixed = TRUE, all = FALSE)
}

skip_without_pandoc <- function() {
  found <- nzchar(Sys.which("pandoc")) || nzchar(Sys.getenv("RSTUDIO_PANDOC"))
  testthat::skip_if_not(found, "pandoc is absent")
}

report_words <- function(x) {
  file <- withr::local_tempfile(fileext = ".html")
  suppressMessages(write_report(x, file, method = "wald"))
  gsub("\\s+", " ", gsub("<[^>]*>", " ", paste(readLines(file), collapse = " ")))
}
