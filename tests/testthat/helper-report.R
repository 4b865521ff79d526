# The HTML report of `fit`, parsed.
read_report <- function(fit, ...) {
  testthat::skip_if_not_installed("xml2")
  file <- withr::local_tempfile(fileext = ".html")
  write_report(fit, file, ...)
  xml2::read_html(file, options = "HUGE")
}

report_text <- function(page, path) xml2::xml_text(xml2::xml_find_all(page, path))

# The first element of kind `tag` after a heading.
after_heading <- function(heading, tag) {
  sprintf("//h2[. = '%s']/following-sibling::%s[1]", heading, tag)
}

report_table <- function(page, heading) {
  table <- after_heading(heading, "div")
  names <- report_text(page, paste0(table, "//th"))
  cells <- matrix(report_text(page, paste0(table, "//td")), ncol = length(names), byrow = TRUE)
  stats::setNames(as.data.frame(cells), names)
}

report_methods <- function(page) report_text(page, after_heading("Methods", "p"))

expect_mentions <- function(text, ...) {
  for (phrase in c(...)) testthat::expect_match(text, phrase, fixed = TRUE, all = FALSE)
}

skip_without_pandoc <- function() {
  found <- nzchar(Sys.which("pandoc")) || nzchar(Sys.getenv("RSTUDIO_PANDOC"))
  testthat::skip_if_not(found, "pandoc is absent")
}
