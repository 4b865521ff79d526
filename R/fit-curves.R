# What the fitting functions share: from checked columns to a fit.

# Names that results use for their own columns, and that a `by` column would shadow.
reserved_names <- c(
  "model", "error", "n", "k", "logLik", "AIC", "AICc", "BIC", "delta", "weight", "sigma", "status",
  "note", "term", "estimate", "std.error", "conf.low", "conf.high", "Linf", "Linf_se", "a", "b",
  "value", "deviance", "cutoff", "open", "mean", "mode", "statistic", "p.value", "check", "years",
  "x50", "x50_se", "x95"
)

# A curve of another family, however it is spelt, is a sign of the wrong fitting function.
check_model_family <- function(models, family) {
  curves <- catalogue()$curves
  for (model in if (is.character(models)) models[!models %in% family_models(family)]) {
    meant <- near_misses(model, curves$model)
    other <- setdiff(curve_info(meant, "family"), family)
    if (length(other) > 0 && !(family == "tagging" && other == "growth")) {
      code <- if (other != "length_weight") paste0("models = \"", meant, "\"")
      stop_fishcurves(
        c(
          "{.arg models} cannot be {.val {model}}, which is a {sub('_', '-', other)} curve.",
          i = paste0("Did you mean {.code fit_{other}(", code, ")}?"),
          i = "Here, choose from {.val {family_models(family)}}."
        ),
        "argument"
      )
    }
  }
}

check_own_names <- function(by, x_label) {
  taken <- c(
    if (is.character(by)) by[by %in% c(reserved_names, x_label)],
    x_label[x_label %in% c("model", "error", "estimate", "std.error", "conf.low", "conf.high")]
  )
  if (length(taken) > 0) {
    stop_fishcurves(
      c(
        "The results need the name {.field {taken}} for a column of their own.",
        i = "Copy your column to another name, and use that."
      ),
      "column"
    )
  }
}

# Whether each row enters the fit.
rows_used <- function(data) {
  used <- !is.na(data$x) & !is.na(data$y)
  if (!is.null(data[["group"]])) used <- used & !is.na(data$group)
  if (!is.null(data[["cell"]])) used <- used & !is.na(data$cell)
  if (!is.null(data[["level"]])) used <- used & !is.na(data$level)
  if (!is.null(data[["n"]])) used <- used & !is.na(data[["n"]]) & data[["n"]] > 0
  used
}

group_of_rows <- function(data) data[["group"]] %||% rep(1L, data$rows)

# The rows that enter the fits of `groups`.
rows_in <- function(data, groups) which(rows_used(data) & group_of_rows(data) %in% groups)

report_missing <- function(engine) {
  data <- engine$data
  if (engine$extent$x$missing || engine$extent$y$missing) {
    labels <- c(engine$sides$y$label[anyNA(data$y)], engine$sides$x$label[anyNA(data$x)])
    incomplete <- union(which(is.na(data$x)), which(is.na(data$y)))
    if (!is.null(data[["group"]])) incomplete <- incomplete[!is.na(data$group[incomplete])]
    report_dropped(sort(incomplete), paste("a missing", paste(labels, collapse = " or ")))
  }
}

# The rows of the user's data that values came from: with a lag, y is another row's.
source_rows <- function(engine, side, rows) {
  if (side == "y" && !is.null(engine$y_rows)) engine$y_rows[rows] else rows
}

# Lognormal error has no place for a zero, nor for a curve that is zero.
refuse_zeros <- function(engine, sides) {
  if (!any(error_info(engine$errors, "logs"))) {
    return(invisible())
  }
  for (side in sides) {
    values <- engine$data[[side]]
    if (engine$extent[[side]]$least == 0) {
      rows <- source_rows(engine, side, which(values == 0 & rows_used(engine$data)))
      refuse_rows(
        seq_along(values) %in% rows, engine$sides[[side]]$label, "is zero",
        "Lognormal error cannot take a zero. Leave it out, or use `error = \"normal\"`."
      )
    }
  }
}

check_magnitude <- function(engine) {
  for (side in c("y", "x")) {
    largest <- engine$extent[[side]]$most
    if (largest == -Inf) {
      stop_fishcurves(
        c("{.field {engine$sides[[side]]$label}} has no values.", i = "Name another column."),
        "data"
      )
    }
    if (largest > limits$magnitude || (largest > 0 && largest < 1 / limits$magnitude)) {
      stop_fishcurves(
        c(
          "The largest {.field {engine$sides[[side]]$label}} is {format(largest)}, in
           {name_rows(source_rows(engine, side, which(engine$data[[side]] == largest)))}:
           too extreme to compute with.",
          i = "Correct it, or change the column's units."
        ),
        "data"
      )
    }
  }
}

# Checks what all families share, then fits.
fit_curves <- function(engine, fixed, lower, upper, start, cores) {
  cores <- check_cores(cores)
  engine$data$bounds <- check_bounds(fixed, lower, upper, engine)
  engine$data$start <- check_start(start, engine)
  check_derived_bounds(engine)
  check_magnitude(engine)
  if (has_random(engine)) check_random_groups(engine)
  refuse_zeros(engine, if (engine$family == "growth") "y" else c("y", "x"))
  found <- run_fit(engine, cores)
  engine <- report_suspects(found$engine, c(
    suspect_findings(engine, found$suspects), tag_findings(engine, seq_len(engine$data$groups)),
    weak_relation_findings(found$engine, seq_len(engine$data$groups))
  ))
  if (has_covariates(engine) && !has_random(engine)) warn_shared_covariates(engine, cores)
  left_out <- unlist(engine$left_out)
  if (length(left_out) > 0) {
    warn_fishcurves(
      c(
        "Left out {length(left_out)} mean{?s} with no standard deviation to be weighted by
         ({engine$sides$x$label} {list_some(sort(unique(left_out)))}).",
        i = "That takes two fish of different sizes. To keep every mean, weight them by their
             numbers of fish with {.code observations = \"weighted_means\"}."
      ),
      "dropped"
    )
  }
  engine
}

# The `engine` with its candidates fitted, and the `suspects` among its rows.
run_fit <- function(engine, cores) {
  found <- call_engine(
    "fit",
    data = engine$data, models = engine$models, errors = engine$errors, cores = cores
  )
  engine$candidates <- c(
    list(
      group = rep(
        seq_len(engine$data$groups), each = length(engine$models) * length(engine$errors)
      ),
      model = rep_len(engine$models, length(found$n)),
      error = rep_len(rep(engine$errors, each = length(engine$models)), length(found$n))
    ),
    found[c("status", "note", "n", "free", "logLik", "rss", "tss", "pure_ss", "classes", "theta")]
  )
  per_group <- c("frame", "basis", "left_out", "falling", "upper_size")
  engine[c(per_group, "terms")] <- found[c(per_group, "terms")]
  list(engine = engine, suspects = found$suspects)
}

# One field of one term, for every candidate.
term_column <- function(engine, term, field = "estimate") {
  rows <- which(engine$terms$term == term)
  engine$terms[[field]][rows[match(seq_along(engine$candidates$n), engine$terms$candidate[rows])]]
}

# The Akaike table of every candidate. `own` holds the family's columns.
new_fit <- function(engine, own = list()) {
  id <- seq_along(engine$candidates$n)
  ranks <- rank_candidates(engine, id)
  columns <- c(
    candidate_labels(engine, id), list(n = as_count(engine$candidates$n)),
    ranks[rank_columns], if (has_sigma(engine)) list(sigma = term_column(engine, "sigma")), own,
    list(status = engine$candidates$status, note = ranking_notes(engine, id, ranks))
  )
  fit <- new_table(lapply(columns, `[`, ranks$order), class = "fishcurves_fit")
  attr(fit, "engine") <- engine
  fit
}

as_count <- function(n) if (all(n <= .Machine$integer.max)) as.integer(n) else n

finite_or_na <- function(values) replace(values, !is.finite(values), NA)
