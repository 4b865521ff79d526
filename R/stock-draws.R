# Draws of the parameters of a cohort analysis, as multiples of the values that it used.

# In the order in which the engine reads them.
drawn_terms <- c("Linf", "K", "M", "length_at_maturity", "length_at_1")

# `times` and `factors`, each running through the draws of one group after another; NULL if nothing
# is uncertain.
stock_draws <- function(read, se, correlation, draws, times) {
  times <- check_count(times, "times", least = 2, most = limits$replicates)
  check_stock_se(se)
  check_growth_correlation(correlation, se)
  if (is.null(se) && is.null(draws)) {
    return(NULL)
  }
  group <- cell_codes(read$classes$group)
  own <- lapply(.subset(read$classes, drawn_terms), function(x) cell_moments(x, group)$mean)
  table <- if (!is.null(draws)) match_stock_draws(read_stock_draws(draws), read)
  times <- table$times %||% times
  check_draw_count(max(group), times)
  twice <- intersect(names(se), names(table$values))
  if (length(twice) > 0) {
    stop_fishcurves(
      c("{.field {twice}} {?is/are} in both {.arg se} and {.arg draws}.", i = "Keep one."),
      "argument"
    )
  }
  factors <- stats::setNames(rep(list(1), length(drawn_terms)), drawn_terms)
  for (term in names(table$values)) {
    check_drawn_term(table$values[[term]], term, times, read)
    factors[[term]] <- table$values[[term]] / rep(own[[term]], each = times)
  }
  normal <- lapply(se[intersect(drawn_terms, names(se))], function(one) stats::rnorm(times))
  if (correlation != 0) normal$K <- correlation * normal$Linf + sqrt(1 - correlation^2) * normal$K
  for (term in names(normal)) {
    factors[[term]] <- exp(as.vector(normal[[term]] %o% sqrt(log1p((se[[term]] / own[[term]])^2))))
  }
  list(times = times, factors = factors)
}

check_draw_count <- function(groups, times) {
  check_limit(20 * groups * times, limits$cells, "The number of values to simulate")
}

check_stock_se <- function(se) {
  named <- length(se) > 0 && sum(drawn_terms %in% names(se)) == length(se)
  if (!is.null(se) && !(named && is.numeric(se) && all(is.finite(se) & se >= 0 & se < 1e50))) {
    stop_fishcurves(
      c(
        "{.arg se} must be named standard errors, such as {.code c(K = 0.03, M = 0.05)}.",
        i = did_you_mean(setdiff(names(se), drawn_terms), drawn_terms),
        i = "The names can be {.val {drawn_terms}}."
      ),
      "argument"
    )
  }
}

check_growth_correlation <- function(correlation, se) {
  if (!is_number(correlation) || abs(correlation) > 1) {
    stop_fishcurves("{.arg correlation} must be one number from -1 to 1.", "argument")
  }
  if (correlation != 0 && !all(c("Linf", "K") %in% names(se))) {
    stop_fishcurves("{.arg correlation} needs both Linf and K in {.arg se}.", "argument")
  }
}

# A table with a row per draw and a column per term, and the `by` columns of a fit as "by".
read_stock_draws <- function(draws) {
  if (inherits(draws, "fishcurves_fit")) {
    stop_fishcurves(
      c(
        "{.arg draws} is a fit, which has no draws.",
        i = "Pass its {.fn bootstrap_fit} or {.fn sample_posterior}."
      ),
      "argument"
    )
  }
  if (!inherits(draws, c("fishcurves_bootstrap", "fishcurves_posterior"))) {
    return(check_data(draws, "draws"))
  }
  if (any(grepl(":", draws[["term"]], fixed = TRUE))) {
    stop_fishcurves(
      c(
        "{.arg draws} comes from a fit with covariates, whose Linf and K are those of one level.",
        i = "Fit growth to the groups of the analysis with {.arg by}, or to all the fish."
      ),
      "argument"
    )
  }
  by <- if ("model" %in% names(draws)) by_columns(draws)
  if (!identical(unique(draws[["model"]]), "von_bertalanffy") ||
        anyDuplicated(key_strings(.subset(draws, c(by, "term"))))) {
    stop_fishcurves(
      c(
        "{.arg draws} must come from one von Bertalanffy fit for each group.",
        i = "Jones' method assumes that curve. Fit growth with {.code models = \"von_bertalanffy\"}
             and one {.arg error}, and bootstrap or sample that fit."
      ),
      "argument"
    )
  }
  if (inherits(draws, "fishcurves_posterior")) {
    view <- view_posterior(draws)
    keys <- take_rows(view$engine$keys, rep(view$group, vapply(view$draws, nrow, 0L)))
    values <- as.data.frame(do.call(rbind, view$draws))[unique(draws$term)]
  } else {
    long <- bootstrap_replicates(draws)
    values <- split(long$value, long$term)
    keys <- take_rows(long[by], which(long$term == long$term[1]))
    if (any(lengths(values) * length(values) != nrow(long))) {
      stop_fishcurves("{.arg draws} must have the same terms in every group.", "argument")
    }
  }
  structure(new_table(c(keys, values), nrow(keys)), by = by)
}

# The usable draws of each term, for all groups at once or for one after another.
match_stock_draws <- function(draws, read) {
  strangers <- setdiff(attr(draws, "by", exact = TRUE), names(read$keys))
  if (length(strangers) > 0) {
    stop_fishcurves(
      c(
        "{.arg draws} is split by {.field {strangers}}, and the analysis is not.",
        i = "Fit growth to the groups of the analysis, or to all the fish."
      ),
      "argument"
    )
  }
  values <- drawn_values(draws)
  usable <- Reduce(`&`, lapply(values, function(drawn) is.finite(drawn) & drawn > 0))
  report_dropped(which(!usable), "a draw that is not positive and finite")
  rows <- list(which(usable))
  by <- intersect(names(read$keys), names(draws))
  if (length(by) > 0) {
    wanted <- key_strings(take_rows(read$keys[by], unique(read$classes$group)))
    given <- factor(key_strings(.subset(draws, by))[usable], unique(wanted))
    rows <- split(which(usable), given)[match(wanted, levels(given))]
  }
  times <- min(lengths(rows))
  if (times < 2) {
    stop_fishcurves(
      c(
        "{.arg draws} has fewer than two usable
         draws{in_groups(read$keys[by], unique(read$classes$group)[lengths(rows) < 2])}.",
        i = "Give a few hundred, from {.fn bootstrap_fit} or {.fn sample_posterior}."
      ),
      "data"
    )
  }
  check_draw_count(length(rows), times)
  if (times < max(lengths(rows))) {
    inform_fishcurves("Using the first {times} draws of each group, as one has no more.", "dropped")
  }
  list(times = times, values = lapply(values, `[`, unlist(lapply(rows, utils::head, times))))
}

drawn_values <- function(draws) {
  terms <- stats::setNames(nm = intersect(c(drawn_terms, "t0"), names(draws)))
  values <- lapply(terms, function(term) as_numbers(pull_column(draws, term, "draws"), term))
  if (all(c("Linf", "K", "t0") %in% terms) && !"length_at_1" %in% terms) {
    values$length_at_1 <- -values$Linf * expm1(-values$K * (1 - values$t0))
  }
  values$t0 <- NULL
  if (length(values) == 0) {
    stop_fishcurves(
      c(
        "{.arg draws} has no column of a parameter.",
        i = did_you_mean(names(draws), drawn_terms),
        i = "Give it a row per draw, and any of the columns {.field {drawn_terms}}."
      ),
      "column"
    )
  }
  values
}

# Draws replace the analysis's value, so there must be one value to replace, and it should be among
# them.
check_drawn_term <- function(drawn, term, times, read) {
  used <- read$classes[[term]]
  drawn <- matrix(drawn, times)
  set <- if (ncol(drawn) > 1) cell_codes(read$classes$group) else rep(1L, length(used))
  if (any(used != used[match(set, set)])) {
    stop_fishcurves(
      c(
        "{.field {term}} varies in the analysis, so one set of draws cannot stand for it.",
        i = "Give {.arg draws} the {.arg by} columns, or give the term in {.arg se}."
      ),
      "argument"
    )
  }
  ends <- apply(drawn, 2, range)
  apart <- which(used < ends[1, set] * (1 - 1e-3) | used > ends[2, set] * (1 + 1e-3))[1]
  if (!is.na(apart)) {
    warn_fishcurves(
      c(
        "{.field {term}} is {signif(used[apart], 4)} in the analysis, but its draws run from
         {signif(ends[1, set[apart]], 4)} to {signif(ends[2, set[apart]], 4)}.",
        i = "The intervals follow the draws. Check that both come from the same fit and units."
      ),
      "draws"
    )
  }
}
