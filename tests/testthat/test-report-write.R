one_fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy")

test_that("a list becomes one report, under its names, with numbered tables", {
  page <- read_report(list(
    "A note on *these* fish.", Growth = one_fit,
    Extra = list(Sites = data.frame(site = c("a", "b"), depth = c(4.81e22, 12))),
    ggplot2::ggplot(sailfish, ggplot2::aes(age, length)) + ggplot2::geom_point()
  ))
  expect_equal(
    report_text(page, "//h2"),
    c("Notes", "Growth", "Extra: Sites", "Figure", "Methods", "References")
  )
  expect_equal(report_prose(page, "Notes"), "A note on *these* fish.")
  expect_equal(report_text(page, "//div/p/strong"), paste0("Table ", 1:3, "."))
  expect_equal(report_table(page, "Extra: Sites")$Depth, c("4.81 \u00d7 10\u00b2\u00b2", "12"))
  links <- report_text(page, "//@src | //@href")
  expect_length(links, 3)
  expect_true(all(startsWith(links, "data:image/png;base64,iVBORw0KGgo")))
})

test_that("results saved in every format are reported", {
  files <- list.files(test_path("fixtures"), "[.]rds$", full.names = TRUE, recursive = TRUE)
  expect_gt(length(files), 0)
  for (file in files) {
    page <- read_report(readRDS(file), method = "wald")
    expect_gt(length(report_text(page, "//table")), 0)
  }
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
  page <- read_report(awkward_fit())
  expect_length(grep("media/.*png$", parts), length(report_text(page, "//img")))
  document <- xml2::read_xml(file.path(folder, "word", "document.xml"))
  expect_true(all(c(awkward, "Bell $x$", "Methods") %in% report_text(document, "//w:p")))
  expect_true(all(report_text(page, "//th") %in% report_text(document, "//w:tc")))
  expect_length(report_text(document, "//w:hyperlink | //m:oMath"), 0)
})

test_that("bad arguments and paths get classed errors", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "report.html")
  expect_error(write_report(list(), file), class = "fishcurves_error_argument")
  expect_error(
    write_report(list(one_fit, Line = lm(length ~ age, sailfish)), file), "Line",
    class = "fishcurves_error_argument"
  )
  expect_error(write_report(one_fit, file, units = "mm"), class = "fishcurves_error_argument")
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
