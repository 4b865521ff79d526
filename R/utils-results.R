# A result stays a result, through base R's verbs and dplyr's, while it has the columns by which its
# rows find what is stored behind them. Its class goes in front of whatever the verb returns, so a
# grouped fit is both a fit and a grouped table.

# For each class, the `attribute` that it carries and the columns that it has `needed`.
result_parts <- list(
  fishcurves_fit = function(x) {
    list(attribute = "engine", needed = c(names(attr(x, "engine")$keys), fit_columns))
  },
  fishcurves_posterior = function(x) {
    by <- names(attr(x, "posterior")$engine$keys)
    list(attribute = "posterior", needed = c(by, posterior_columns))
  },
  fishcurves_bootstrap = function(x) {
    labels <- names(attr(x, "replicates")$labels)
    list(attribute = "replicates", needed = c(labels, "estimate", "conf.low", "conf.high"))
  },
  fishcurves_comparison = function(x) list(attribute = "comparison", needed = comparison_columns),
  fishcurves_differences = function(x) list(attribute = "comparison", needed = difference_columns),
  fishcurves_average = function(x) list(needed = noted_columns),
  fishcurves_reference = function(x) list(attribute = "basis", needed = reference_columns),
  fishcurves_productivity = function(x) {
    list(attribute = "walk", needed = c(names(attr(x, "walk")$engine$keys), trend_columns))
  },
  fishcurves_cohorts = function(x) {
    list(attribute = "by", needed = c(attr(x, "by", exact = TRUE), cohort_columns))
  },
  fishcurves_series = function(x) {
    list(attribute = "by", needed = c(attr(x, "by", exact = TRUE), "ssb", "recruits"))
  }
)

# `picked` with the class and `attribute` of the `original` if it has the `needed` columns, and
# otherwise a plain table.
keep_result <- function(picked, original, attribute, needed) {
  if (!is.data.frame(picked)) {
    return(picked)
  }
  whole <- all(needed %in% names(picked))
  for (name in attribute) attr(picked, name) <- if (whole) attr(original, name, exact = TRUE)
  own <- class(original)[startsWith(class(original), "fishcurves_")]
  class(picked) <- c(if (whole) own, setdiff(class(picked), own))
  picked
}

restore_result <- function(picked, original) {
  parts <- result_parts[[intersect(class(original), names(result_parts))[1]]](original)
  keep_result(picked, original, parts$attribute, parts$needed)
}

# One method for each shape of generic. They serve every class in `result_parts`.
result_method <- function(x, ...) restore_result(NextMethod(), x)

result_assign <- function(x, ..., value) restore_result(NextMethod(), x)

result_set <- function(x, name, value) restore_result(NextMethod(), x)

result_rename <- function(x, value) restore_result(NextMethod(), x)

result_merge <- function(x, y, ...) restore_result(NextMethod(), x)

result_transform <- function(`_data`, ...) { # nolint: object_name.
  restore_result(NextMethod(), `_data`)
}

result_group <- function(.data, ...) restore_result(NextMethod(), .data)

result_modify <- function(data, ...) restore_result(NextMethod(), data)

result_reconstruct <- function(data, template) restore_result(NextMethod(), template)

# The lines of NAMESPACE that register them. dplyr's are registered only once it is loaded.
#' @evalNamespace result_registrations()
result_registrations <- function() {
  methods <- c(
    `"["` = "result_method", `"[<-"` = "result_assign", `"[[<-"` = "result_assign",
    `"$<-"` = "result_set", `"names<-"` = "result_rename", merge = "result_merge",
    transform = "result_transform", `tibble::as_tibble` = "result_method",
    `dplyr::group_by` = "result_group", `dplyr::ungroup` = "result_method",
    `dplyr::rowwise` = "result_modify", `dplyr::dplyr_row_slice` = "result_modify",
    `dplyr::dplyr_col_modify` = "result_modify", `dplyr::dplyr_reconstruct` = "result_reconstruct"
  )
  classes <- rep(names(result_parts), each = length(methods))
  sprintf("S3method(%s,%s,%s)", names(methods), classes, methods)
}
