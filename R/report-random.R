# What a report says of random effects.

# Up to this many groups are listed one by one.
most_listed_levels <- 40

# "Linf and K varied at random by fish".
varied_at_random <- function(formulas) {
  sides <- strsplit(gsub("`", "", formulas), " ~ 1 [|]+ ")
  vapply(sides, FUN.VALUE = "", function(own) {
    if (length(own) == 0) {
      return("")
    }
    terms <- strsplit(own[1], " + ", fixed = TRUE)[[1]]
    paste(list_all(terms), "varied at random by", gsub(":", " and ", own[2], fixed = TRUE))
  })
}

random_methods <- function(view) {
  engine <- view$engine
  if (!has_random(engine)) {
    return(NULL)
  }
  own <- engine$data$random
  logged <- positive_terms(view, own$terms)
  c(
    paste0(
      varied_at_random(random_text(engine)), ", with normally distributed effects",
      if (length(logged) == length(own$terms)) {
        " on the log scale"
      } else if (length(logged) > 0) {
        paste0(" (on the log scale for ", logged, ")")
      },
      if (length(own$terms) == 2) {
        paste(" that were", if (own$correlated) "correlated" else "independent")
      },
      "."
    ),
    "The likelihood was integrated over them by adaptive quadrature.",
    paste0(
      "Estimates are for the typical ", random_noun(engine), ", whose effects are zero, and any ",
      "information criterion takes the number of observations as the sample size."
    )
  )
}

# "sd_Linf" as "SD of Linf", and "cor_Linf_K" as "correlation of Linf and K".
spell_spreads <- function(terms) {
  terms <- sub("^sd_(.+)$", "SD of \\1", terms)
  sub("^cor_(t_join|[^_]+)_(.+)$", "correlation of \\1 and \\2", terms)
}

# Each level's own terms, from the best curve of a fit that has few enough of them to list.
level_blocks <- function(fit, view, sides, options) {
  engine <- view$engine
  if (!has_random(engine) || length(view$id) > 1 || is.na(view$logLik)) {
    return(NULL)
  }
  data <- engine$data
  rows <- rows_in(data, view$group)
  levels <- sort(unique(data$level[rows]))
  if (length(levels) > most_listed_levels) {
    return(NULL)
  }
  queries <- term_queries(view, data$random$terms)
  queries <- c(
    lapply(queries, rep, length(levels)), list(level = rep(levels, each = length(queries$fit)))
  )
  # A male's terms are given as a male's. A group whose covariates change has only the reference.
  cell_of <- function(level) data[["cell"]][rows[match(level, data$level[rows])]]
  steady <- has_covariates(engine) && all(data$cell[rows] == cell_of(data$level[rows]))
  if (steady) queries$cell <- cell_of(queries$level)
  table <- term_table(view, queries, query_intervals(view, queries, "wald", options$level))
  keys <- take_rows(engine$random$keys, queries$level)
  cross_table(
    key_columns(keys, names(keys), options), in_order(term_headings(table$term, sides)),
    estimate_cells(table),
    c(
      paste0(
        "The terms of each ", random_noun(engine), " on the ", candidate_text(fit), ", with ",
        percent_text(options$level), " Wald intervals."
      ),
      "Those with few data are drawn towards the typical values.",
      if (steady) "Each is at its own values of the covariates." else covariates_caption(view)[1]
    )
  )
}
