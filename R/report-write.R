#' Write a report of a fit or a posterior
#'
#' Writes one self-contained HTML or Word file, with a summary of the data, the Akaike table,
#' estimates with intervals, model-averaged estimates, figures, the findings of [check_fit()], and
#' a methods paragraph that states what was run.
#'
#' The report covers the rows of `fit` that it is given, and weighs them among themselves. That of
#' a posterior has the priors and the sampler's diagnostics in place of averaged estimates.
#' Figures show at most 36 groups; tables show all.
#'
#' Names of columns and groups are written as they are, and never read as R, Markdown or HTML.
#'
#' @param fit A result of [fit_growth()], [fit_recruitment()], [fit_length_weight()] or
#'   [sample_posterior()], or some of its rows.
#' @param file A path that ends in `.html` (or `.htm`) or `.docx`. An existing file is replaced.
#'   Word needs pandoc, which comes with RStudio.
#' @param title The report's title. The default names the kind of curve and the formula.
#' @param level The level of the intervals. The default is 0.95, or a posterior's own.
#' @param method The intervals in the tables of a fit: `"profile"`, with averages by tail area, or
#'   `"wald"`, which is faster for many groups. A posterior's come from its draws.
#' @return `file`, invisibly.
#' @examples
#' fit <- fit_growth(length ~ age, corvina[corvina$set == 4, ], n = "n", sd = "sd")
#' file <- write_report(fit, tempfile(fileext = ".html"), title = "Growth of the Gulf corvina")
#' if (interactive()) browseURL(file)
#' @export
write_report <- function(fit, file, title = NULL, level = NULL, method = c("profile", "wald")) {
  if (missing(fit) || !inherits(fit, c("fishcurves_fit", "fishcurves_posterior"))) {
    stop_fishcurves(
      "{.arg fit} must come from {.fn fit_growth}, {.fn fit_recruitment}, {.fn fit_length_weight}
       or {.fn sample_posterior}.",
      "argument"
    )
  }
  view <- view_any(fit, NULL)
  is_word <- report_format(file) == "docx"
  pandoc <- if (is_word) find_pandoc()
  title <- title %||% paste0(family_titles[[view$engine$family]], ": ", formula_text(view$engine))
  if (!rlang::is_string(title)) stop_fishcurves("{.arg title} must be one string.", "argument")
  options <- list(
    level = check_level(level %||% view$posterior$level %||% 0.95),
    method = check_choice(method, c("profile", "wald"), "method")
  )

  # Drafted elsewhere, so that a failure leaves an earlier report as it was.
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  draft <- file.path(folder, "report.html")
  writeLines(html_page(title, report_sections(fit, view, options), is_word), draft, useBytes = TRUE)
  if (is_word) draft <- convert_to_word(pandoc, draft)
  if (!suppressWarnings(file.copy(draft, file, overwrite = TRUE, copy.mode = FALSE))) {
    refuse_report_path(file, "Close it if it is open in another program, or choose another name.")
  }
  invisible(file)
}

report_format <- function(file) {
  if (missing(file) || !rlang::is_string(file) || !nzchar(file)) {
    stop_fishcurves("{.arg file} must be one path, such as {.val report.html}.", "argument")
  }
  if (dir.exists(file)) refuse_report_path(file, "It is a folder. Add the name of a file.")
  format <- tolower(tools::file_ext(file))
  if (!format %in% c("html", "htm", "docx")) {
    stop_fishcurves(
      c(
        "Cannot tell the kind of report from the name {.val {basename(file)}}.",
        i = "End it in {.val .html} for a web page, or {.val .docx} for Word."
      ),
      "extension"
    )
  }
  if (!dir.exists(dirname(file))) {
    refuse_report_path(file, "Its folder does not exist. Create it, or correct the path.")
  }
  format
}

refuse_report_path <- function(file, remedy) {
  stop_fishcurves(c("Cannot write {.val {file}}.", i = "{remedy}"), "file")
}

# RStudio names the folder of its own pandoc in RSTUDIO_PANDOC.
find_pandoc <- function() {
  bundled <- Sys.getenv("RSTUDIO_PANDOC")
  places <- c(
    if (nzchar(bundled)) file.path(bundled, c("pandoc", "pandoc.exe")),
    suppressWarnings(Sys.which("pandoc"))
  )
  found <- places[utils::file_test("-f", places)]
  if (length(found) == 0) {
    stop_fishcurves(
      c(
        "A Word report needs pandoc, which was not found.",
        i = "Install it from {.url https://pandoc.org}, work in RStudio, or write a {.val .html}
             file, which needs nothing."
      ),
      "pandoc"
    )
  }
  found[[1]]
}

convert_to_word <- function(pandoc, page) {
  document <- file.path(dirname(page), "report.docx")
  arguments <- c("--from=html", "--to=docx", "--output", shQuote(document), shQuote(page))
  said <- tryCatch(
    suppressWarnings(system2(pandoc, arguments, stdout = TRUE, stderr = TRUE)),
    error = conditionMessage
  )
  if (!is.null(attr(said, "status")) || !file.exists(document)) {
    stop_fishcurves(
      c(
        "pandoc could not make the Word file. {paste(said, collapse = ' ')}",
        i = "Update pandoc, or write a {.val .html} file, which does not need it."
      ),
      "pandoc"
    )
  }
  document
}
