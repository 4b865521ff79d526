#' Write a report for a colleague
#'
#' Writes one result, or a list of them, as a self-contained web page or Word file that can be read
#' without R. Tables and figures are numbered. The methods say what was run, and cite their sources.
#'
#' | Result | What the report holds |
#' | --- | --- |
#' | A fit | A summary, the data, the curves' weights, estimates and averages, figures and checks |
#' | A fit with groups | Also the test of [compare_groups()], with its conclusion |
#' | A posterior | Estimates, priors, figures, checks and convergence |
#' | Any other result of this package | Its table and figure; a row per fish is summarised |
#' | Your own data frame, ggplot or text | A rounded table (to 1,000 rows), a figure or text |
#'
#' The report covers the rows of a fit that it is given, and weighs them among themselves. With
#' over six groups it shows the curve that is best over all of them, and each group's own best.
#' Figures show at most 36 groups. If the list has your own [compare_groups()] or [model_average()]
#' of a fit, that takes the place of the report's.
#'
#' The checks are those of each group's best curve, and of the curve on which the groups are
#' compared; list [check_fit()] of the fit for the rest. Each finding is given once, without its
#' advice on what to type in R. Your own text is
#' written as it is, and never read as R, Markdown or HTML.
#'
#' @section Labels and units:
#' Name each label or unit by its column in your data: `labels = c(tl = "Total length")` and
#' `units = c(tl = "mm", age = "years")`. They are used in the text, the tables and the figures.
#' Groups and readers can be labelled too, as in `labels = c(F = "Females")`. Groups that are
#' numbers take labels only if every one has one.
#'
#' Ageing and stock results do not remember your columns' names. For them, use `length`, `age`,
#' `radius`, `biomass`, `ssb` and `recruits`. These also serve for a fit whose columns you have not
#' labelled.
#'
#' @param fit A result, or a list of results. The list's names become headings.
#' @param file A path that ends in `.html` (or `.htm`) or `.docx`. An existing file is replaced.
#'   Word needs pandoc, which comes with RStudio.
#' @param title The report's title. For one result, the default says what kind it is.
#' @param level The level of the intervals of fits and posteriors. The default is 0.95, or a
#'   posterior's own. Other results keep the intervals that they were made with.
#' @param method The intervals in the tables of a fit: `"profile"`, with averages by tail area, or
#'   `"wald"`, which is faster for many groups. A posterior's come from its draws.
#' @param labels,units Named text: what to call each column or group, and each column's unit.
#' @param ... Must be empty.
#' @return `file`, invisibly.
#' @examples
#' sexes <- croaker[croaker$group != "all", ]
#' fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", models = "von_bertalanffy")
#' file <- write_report(
#'   list(Growth = fit, `Age at 300 mm` = age_at_length(fit, 300)),
#'   tempfile(fileext = ".html"),
#'   title = "Growth of the bigeye croaker",
#'   labels = c(length = "Total length", group = "Sex", females = "Females", males = "Males"),
#'   units = c(length = "mm", age = "years")
#' )
#' if (interactive()) browseURL(file)
#' @export
write_report <- function(fit, file, title = NULL, level = NULL, method = c("profile", "wald"),
                         labels = NULL, units = NULL, ...) {
  check_call(...)
  results <- list_results(if (!missing(fit)) fit)
  is_word <- report_format(file) == "docx"
  pandoc <- if (is_word) find_pandoc()
  if (!is.null(title) && !rlang::is_string(title)) {
    stop_fishcurves("{.arg title} must be one string.", "argument")
  }
  options <- report_options(results, level, method, labels, units)
  parts <- lapply(options$results, report_part, options)
  blocks <- assemble_report(parts, names(results))
  title <- title %||% if (length(parts) == 1) part_title(parts[[1]]) else "Results"

  # Drafted elsewhere, so that a failure leaves an earlier report as it was.
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  draft <- if (is_word) {
    write_word(title, blocks, folder, pandoc)
  } else {
    write_html(title, blocks, folder)
  }
  if (!suppressWarnings(file.copy(draft, file, overwrite = TRUE, copy.mode = FALSE))) {
    refuse_report_path(file, "Close it if it is open in another program, or choose another name.")
  }
  invisible(file)
}

# The results as one list, with a name or "" for each. A list within the list lends its name.
list_results <- function(x, name = "") {
  if (!is.null(report_kind(x))) {
    return(stats::setNames(list(x), name))
  }
  if (!rlang::is_bare_list(x) || length(x) == 0) {
    stop_fishcurves(
      c(
        paste(
          if (nzchar(name)) "{.val {name}} in {.arg fit}" else "{.arg fit}",
          "is, or holds, {.obj_type_friendly {x}}, which a report cannot show."
        ),
        i = "Give results of fishcurves, data frames, ggplots or text, alone or in a {.fn list}."
      ),
      "argument"
    )
  }
  inner <- rlang::names2(x)
  names <- paste0(name, ifelse(nzchar(name) & nzchar(inner), ": ", ""), inner)
  do.call(c, unname(Map(list_results, x, names)))
}

# What every part of the report may need: the user's choices, and the other results.
report_options <- function(results, level, method, labels, units) {
  options <- c(read_labels(labels, units), list(
    level = check_level(level %||% 0.95), level_given = !is.null(level),
    method = check_choice(method, c("profile", "wald"), "method"), code = code_pattern()
  ))
  options$engines <- lapply(Filter(length, lapply(results, engine_of)), validate_engine)
  options$columns <- unique(unlist(lapply(options$engines, function(engine) {
    c(engine$sides$x$label, engine$sides$y$label, names(engine$source))
  })))
  warn_unused_labels(results, options)
  options$results <- lapply(results, relabel_result, options$groups)
  options$own_names <- c(options$columns, options$groups, unlist(lapply(options$engines, {
    function(engine) lapply(engine$keys, as.character)
  })))
  options
}

listed <- function(options, class) Filter(function(x) inherits(x, class), options$results)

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
