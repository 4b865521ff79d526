# A fit is a data frame with an "engine" attribute. Its rows find their candidates there by their
# group, model and error, so any tool that picks or reorders rows leaves a working fit
# (see utils-results.R).

fit_columns <- c("model", "error", "n", "k", "logLik", "delta", "weight", "status", "note")

# The candidate behind each row of `table`; NA where there is none.
match_candidates <- function(table, engine) {
  by <- names(engine$keys)
  if (!all(c(by, "model", "error") %in% names(table))) {
    return(NA_integer_)
  }
  group <- match_groups(.subset(table, by), engine$keys)
  error <- match(.subset2(table, "error"), engine$errors)
  ((group - 1L) * length(engine$errors) + error - 1L) * length(engine$models) +
    match(.subset2(table, "model"), engine$models)
}

# What every verb works from: the engine, and the candidate `id` of each row of `fit`.
view_fit <- function(fit, family = NULL) {
  if (missing(fit) || !inherits(fit, "fishcurves_fit")) {
    stop_fishcurves(
      c(
        "{.arg fit} must come from {.fn fit_growth}, {.fn fit_recruitment},
         {.fn fit_length_weight}, {.fn fit_maturity}, {.fn fit_tagging} or
         {.fn fit_length_frequency}.",
        i = if (!missing(fit)) not_a_fit(fit)
      ),
      "argument"
    )
  }
  engine <- validate_engine(attr(fit, "engine"))
  check_family(engine, family)
  if (nrow(fit) == 0) {
    stop_fishcurves(c("The fit has no rows.", i = "Check the filter that picked them."), "fit")
  }
  id <- match_candidates(fit, engine)
  if (anyNA(id) || !identical(.subset2(fit, "logLik"), engine$candidates$logLik[id])) {
    stop_fishcurves(
      c(
        "Some rows do not belong to this fit.",
        i = "Rows from separate fits cannot be joined, and their groups, models and logLik cannot be
             edited. To compare curves or groups, fit them in one call, with {.arg models} and
             {.arg by}."
      ),
      "fit"
    )
  }
  new_view(engine, id)
}

# The next step for someone who gave `x` in place of a fit.
not_a_fit <- function(x) {
  if (inherits(x, c("fishcurves_posterior", "fishcurves_bootstrap", "fishcurves_average"))) {
    "Give the fit that this result was made from."
  } else if (is.data.frame(x) && any(c("model", "logLik", "AICc") %in% names(x))) {
    "A table stays a fit while it keeps its group columns and {.field {fit_columns}}. Pick or rename
     columns last, and store a fit with {.fn saveRDS}."
  } else if (is.data.frame(x)) {
    "Fit the data first, and give the result."
  }
}

check_family <- function(engine, family) {
  if (!is.null(family) && engine$family != family) {
    stop_fishcurves(
      "This needs a fit from {.fn fit_{family}}, not from {.fn fit_{engine$family}}.", "argument"
    )
  }
}

new_view <- function(engine, id) {
  view <- lapply(engine$candidates, `[`, id)
  c(view, list(engine = engine, id = id, usable = lengths(view$theta) > 0))
}

# The fits at positions `at` of the view of a fit or a posterior.
narrow_view <- function(view, at) {
  if (is.null(view$posterior)) {
    return(new_view(view$engine, view$id[at]))
  }
  posterior_view(view$posterior, match(view$id[at], view$posterior$id))
}

view_one <- function(fit) {
  view <- view_fit(fit)
  if (length(view$id) > 1) {
    stop_fishcurves(
      c(
        "This works on one curve of one group, and the fit has {length(view$id)}.",
        i = "Pick one row, as in {.code subset(fit, {first_fit_filter(view)})}."
      ),
      "fit"
    )
  }
  check_has_curve(view)
}

# R code for a condition that only the first of the view's fits meets.
first_fit_filter <- function(view) {
  labels <- candidate_labels(view$engine, view$id)
  tests <- Map(names(labels), labels, f = function(name, values) {
    value <- if (is.numeric(values)) as.double(values[1]) else as.character(values[1])
    column <- as.name(name)
    # A number such as 0.1 * 3 is not equal to what R prints for it.
    if (is.numeric(value) && as.double(as.character(value)) != value) {
      return(call("==", call("as.character", column), as.character(value)))
    }
    call("==", column, value)
  })
  paste(vapply(tests[lengths(lapply(labels, unique)) > 1], deparse1, ""), collapse = " & ")
}

check_has_curve <- function(view) {
  if (!any(view$usable)) stop_fishcurves(c("No curve was fitted.", i = "{view$note[1]}"), "fit")
  view
}

# The `by` columns, `model` and `error`, with which every table starts.
candidate_labels <- function(engine, id) {
  candidates <- engine$candidates
  c(
    lapply(engine$keys, `[`, candidates$group[id]),
    list(model = candidates$model[id], error = candidates$error[id])
  )
}

# The same for an average over the view's candidates in each of `groups`.
average_labels <- function(view, groups, model = "average") {
  errors <- unique(view$error)
  if (setequal(errors, c("francis", "fabens"))) errors <- "francis+fabens"
  c(
    lapply(view$engine$keys, `[`, groups),
    list(
      model = rep(model, length(groups)),
      error = rep(if (length(errors) == 1) errors else model, length(groups))
    )
  )
}

# "gompertz", or "F: gompertz (lognormal)" where group and error are needed to tell rows apart.
candidate_names <- function(engine, id) {
  candidates <- engine$candidates
  name <- candidates$model[id]
  if (length(engine$errors) > 1) name <- paste0(name, " (", candidates$error[id], ")")
  if (length(engine$keys) == 0) {
    return(name)
  }
  paste0(group_titles(take_rows(engine$keys, candidates$group[id])), ": ", name)
}

# The fits at positions `at` of a view, as the engine reads them.
stored_fits <- function(view, at = which(view$usable)) {
  list(
    group = view$group[at], model = view$model[at], error = view$error[at],
    frame = view$engine$frame[view$group[at]], theta = view$theta[at],
    basis = view$engine$basis[view$group[at]], design = view$engine$data[["design"]],
    random = view$engine$data[["random"]], latent = view$engine$data[["latent"]],
    tagging = view$engine$data[["tagging"]], frequencies = view$engine$data[["frequencies"]]
  )
}

plain_table <- function(x, ...) new_table(lapply(x, identity), nrow(x))

#' @export
as.data.frame.fishcurves_fit <- function(x, ...) plain_table(x)
