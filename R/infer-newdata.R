# Covariates in new data: more cells for the engine's design, at which to ask for quantities.

# The `view` with the cells of `newdata` added, and each row's `cell`: NA if it lacks a covariate.
with_new_cells <- function(view, newdata) {
  own <- view$engine[["covariates"]]
  if (is.null(own)) {
    return(list(view = view))
  }
  columns <- Map(new_covariate, names(own$cells), own$cells, list(newdata))
  complete <- !Reduce(`|`, lapply(columns, is.na))
  key <- replace(key_strings(columns), !complete, NA)
  first <- which(!duplicated(key) & complete)
  cells <- new_table(Map(function(old, new) join_values(old, new[first]), own$cells, columns))
  cell <- nrow(own$cells) + match(key, key[first])
  design <- view$engine$data$design
  leaders <- vapply(own$parts, function(part) part$terms[1], "")
  fitted <- design$matrices[match(leaders, design$terms)]
  matrices <- Map(part_matrix, own$parts, fitted, list(cells), list(cell))
  view$engine$data$design <- new_design(own$parts, matrices, design$fitted)
  view$engine$covariates$cells <- cells
  list(view = view, cell = cell)
}

# A factor keeps its contrasts only if it is extended in place.
join_values <- function(old, new) replace(old, length(old) + seq_along(new), new)

# A column of `newdata`, of the same type as the `fitted` one.
new_covariate <- function(name, fitted, newdata) {
  values <- pull_column(newdata, name, "newdata")
  if (is.numeric(fitted)) {
    return(check_values(as_numbers(values, name), name, "any"))
  }
  if (is.factor(fitted)) {
    values <- as.character(values)
    values[tidy_text(values) %in% ""] <- NA
    refuse_new_levels(values, levels(fitted), name, seq_along(values))
    return(factor(values, levels(fitted)))
  }
  if (!identical(class(values), class(fitted))) {
    stop_fishcurves(
      "In {.arg newdata}, {.field {name}} must be of class {.cls {class(fitted)}}, as it was in the
       data.",
      "column"
    )
  }
  values
}

# `cell` gives the place in `values` of each row of the new data.
refuse_new_levels <- function(values, levels, name, cell) {
  unseen <- which(!(is.na(values) | values %in% levels)[cell])
  if (length(unseen) > 0) {
    strangers <- unique(as.character(values[cell[unseen]]))
    stop_fishcurves(
      c(
        "In {.arg newdata}, {.field {name}} is {list_some(dQuote(strangers, FALSE), 3)}
         ({name_rows(unseen)}), which the fit has not seen.",
        i = did_you_mean(strangers, levels),
        i = "Its levels are {list_some(dQuote(levels, FALSE), 12)}. To predict at another, add data
             for it and fit again."
      ),
      "level"
    )
  }
}

# A part's matrix at `cells`, which start with those of its `fitted` matrix.
part_matrix <- function(part, fitted, cells, cell) {
  environment(part$model) <- part_environment(part)
  frame <- computing_part(part, suppressWarnings(
    stats::model.frame(part$model, cells, na.action = stats::na.pass)
  ))
  for (name in names(part$levels)) {
    refuse_new_levels(frame[[name]], part$levels[[name]], name, cell)
    frame[[name]] <- factor(frame[[name]], part$levels[[name]])
  }
  matrix <- computing_part(part, stats::model.matrix(part$model, frame, part$contrasts))
  matrix <- matrix[, -1, drop = FALSE]
  again <- matrix[seq_len(nrow(fitted)), , drop = FALSE]
  if (!isTRUE(all.equal(again, fitted, check.attributes = FALSE, tolerance = 1e-7))) {
    stop_fishcurves(
      c(
        "{.code {part$label}} cannot be worked out for new data, since each row depends on the
         others.",
        i = "Store it as a column of the data, and fit again with that column."
      ),
      "column"
    )
  }
  refuse_undefined(matrix, cell, part)
  matrix
}

# The `view` and `queries` for each row of `newdata`, or as they are without it. With `announce`, a
# quantity at the reference is said to be so. With `levels`, a row may name a random group.
at_covariates <- function(view, queries, newdata, announce = FALSE, levels = TRUE) {
  if (is.null(newdata)) {
    if (announce) announce_reference(view$engine)
    return(list(view = view, queries = queries))
  }
  if (!levels) refuse_named_levels(view$engine, newdata)
  levels <- levels && has_random(view$engine)
  if (!has_covariates(view$engine) && !levels) {
    stop_fishcurves(
      c("{.arg newdata} gives covariates, and this fit has none.", i = "Leave it out."), "argument"
    )
  }
  new <- with_new_cells(view, check_data(newdata, "newdata"))
  refuse_rows(is.na(new$cell), "newdata", "lacks a covariate", "Give each row all of them.")
  if (levels) new[c("view", "level")] <- with_new_levels(new$view, newdata)
  # Without covariates, new data that name no group would change nothing.
  if (is.null(new[["cell"]])) {
    lapply(names(view$engine$random$keys), pull_column, data = newdata, "newdata")
  }
  places <- unique(new_table(Filter(length, new[names(new) != "view"])))
  count <- length(queries$fit)
  check_limit(count * as.double(nrow(places)), limits$cells, "The number of rows in the result")
  queries <- c(lapply(queries, rep, nrow(places)), lapply(places, rep, each = count))
  shared <- intersect(names(view$engine$keys), names(newdata))
  if (length(shared) > 0) {
    own <- lapply(view$engine$keys[shared], `[`, view$group[queries$fit])
    asked <- key_strings(c(.subset(newdata, shared), new[names(places)]))
    queries <- lapply(queries, `[`, key_strings(c(own, queries[names(places)])) %in% asked)
    if (length(queries$fit) == 0) refuse_strangers(shared)
  }
  if (levels) announce_absent_levels(view, queries)
  list(view = new$view, queries = lapply(queries, `[`, order(queries$fit)))
}

refuse_strangers <- function(shared) {
  stop_fishcurves(
    c(
      "No row of {.arg newdata} is in a group of this fit.",
      i = "Check {.field {shared}}, or leave {?it/them} out to predict for every group."
    ),
    "data"
  )
}

announce_reference <- function(engine) {
  if (has_covariates(engine)) {
    inform_fishcurves(
      c(
        "These values are for {reference_text(engine)}.",
        i = "For other values of the covariates, give them as {.arg newdata}."
      ),
      "reference"
    )
  }
}

# The same for the terms `parm`. Effects and sigma are the same everywhere, so they are not repeated
# unasked.
term_queries_at <- function(view, parm, derived, newdata) {
  queries <- term_queries(view, parm, derived)
  if (is.null(parm) && !is.null(newdata)) {
    shared <- c(added_terms(view$engine), unlist(error_info(view$engine$errors, "terms")))
    queries <- lapply(queries, `[`, !queries$label %in% shared)
  }
  at_covariates(view, queries, newdata)
}

# The covariates of `cell` as columns of a result, under names that it does not need.
cell_labels <- function(engine, cell) {
  if (is.null(cell) || !has_covariates(engine)) {
    return(NULL)
  }
  cells <- as.list(engine$covariates$cells)
  cells <- cells[names(cells) != engine$sides$x$label]
  taken <- names(cells) %in% reserved_names
  names(cells)[taken] <- paste0(names(cells)[taken], ".data")
  lapply(cells, `[`, cell)
}
