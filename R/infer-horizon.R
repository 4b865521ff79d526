# Numbers too large to mean anything. A size or an age beyond a thousand times the largest in the
# data says only that the data do not bound it, and is shown as infinite.

# For each query, the `least` and `most` that its term can be, and its `horizon`.
query_domains <- function(view, queries) {
  rows <- which(view$usable[queries$fit] & !is.na(queries$term))
  found <- call_engine(
    "domains",
    fits = stored_fits(view), queries = engine_queries(view, queries, rows)
  )
  lapply(found, `[`, match(seq_along(queries$fit), rows))
}

# `columns` with their limits and standard errors opened past `horizon`. An interval is only ever
# widened, unless its term is a `ceiling`, whose estimate can be infinite too.
open_beyond <- function(columns, horizon, ceiling = FALSE) {
  # A fixed term is as large as the user made it.
  horizon[which(columns[["conf.low"]] == columns[["conf.high"]])] <- Inf
  opened <- c("estimate", "mean", "mode", "std.error", "conf.low", "conf.high")
  for (name in opened[opened %in% names(columns)]) {
    values <- columns[[name]]
    upwards <- ceiling | name %in% c("std.error", "conf.high")
    values[which(values > horizon & upwards)] <- Inf
    if (name == "conf.low") values[which(values < -horizon)] <- -Inf
    columns[[name]] <- values
  }
  columns
}

within_horizon <- function(view, queries, columns) {
  open_beyond(columns, query_domains(view, queries)$horizon, queries$term %in% ceiling_terms)
}

ceiling_terms <- c("Linf", "Rmax")

# Queries in which every stock-recruit curve has `Rmax`. One with no such term rises for ever, and
# gets a `term` of NA, unless its best fit is a flat line, whose ceiling is its height.
ceiling_queries <- function(view, parm) {
  engine <- view$engine
  universal <- "Rmax"[engine$family == "recruitment"]
  queries <- term_queries(view, parm, arg = "term", universal = universal)
  rising <- which(queries$label == "Rmax" & !has_term(view$model, "Rmax")[queries$fit])
  fit <- queries$fit[rising]
  flat <- term_column(engine, "gamma")[view$id[fit]] %in% 0
  queries$term[rising] <- ifelse(flat, "at", NA)
  queries$at[rising[flat]] <- frame_values(engine, view$group[fit[flat]], "last")
  queries
}

has_term <- function(models, term) {
  kinds <- unique(models)
  vapply(kinds, function(model) term %in% term_names(model, "normal"), NA)[match(models, kinds)]
}
