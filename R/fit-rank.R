#' Rank the candidates, or take the best
#'
#' `rank_models()` ranks the rows of a fit afresh within each group, by another criterion or after
#' some rows were removed. `best_model()` keeps the best row of each group.
#'
#' Weights are `exp(-delta / 2)`, scaled to sum to 1. AICc is undefined for `n <= k + 1`; such a
#' row has no weight, and its note says so. A curve that fits exactly has no likelihood: the
#' simplest such curve comes first, and takes all the weight.
#'
#' A `degenerate` curve, one that no fish could follow, has a weight of zero and comes after the
#' others, so it is a group's best only if there is no other. Candidates that have become one curve
#' at their limits, as Beverton-Holt and Cushing can both be a flat line, share the weight that the
#' best of them would have alone.
#'
#' Two kinds of method are ranked apart from the rest, and `best_model()` keeps a row for each: the
#' individual method of [fit_tagging()], which explains both lengths and not only the second; and
#' ELEFAN, which has no likelihood.
#'
#' @param fit A result of [fit_growth()], [fit_recruitment()], [fit_length_weight()],
#'   [fit_maturity()], [fit_tagging()] or [fit_length_frequency()], or some of its rows.
#' @param criterion `"AICc"`, `"AIC"` or `"BIC"`.
#' @param count_sigma Whether `k` counts sigma, as [AIC()] does. Many papers leave it out.
#' @param ... Must be empty.
#' @return A fit.
#' @examples
#' fit <- fit_growth(length ~ age, corvina[corvina$set == 2, ])
#' rank_models(fit, count_sigma = FALSE)
#' best_model(fit)
#' @export
rank_models <- function(fit, criterion = c("AICc", "AIC", "BIC"), count_sigma = TRUE, ...) {
  check_call(...)
  view <- view_fit(fit)
  engine <- view$engine
  engine$criterion <- check_choice(criterion, c("AICc", "AIC", "BIC"), "criterion")
  engine$count_sigma <- check_flag(count_sigma, "count_sigma")
  ranks <- rank_candidates(engine, view$id)
  for (name in rank_columns) fit[[name]] <- ranks[[name]]
  fit$note <- ranking_notes(engine, view$id, ranks)
  attr(fit, "engine") <- engine
  pick_rows(fit, ranks$order)
}

#' @rdname rank_models
#' @export
best_model <- function(fit, ...) {
  check_call(...)
  view <- view_fit(fit)
  order <- rank_candidates(view$engine, view$id)$order
  pick_rows(fit, order[!duplicated(rank_sets(view)[order])])
}

# A number shared by the candidates whose likelihoods are of the same observations.
rank_sets <- function(candidates) {
  2L * candidates$group - candidates$error %in% c("individual", "mixture")
}

# The best of each group. If it has two sets, that is the first set's, unless it has no curve.
best_positions <- function(view) {
  order <- rank_candidates(view$engine, view$id)$order
  if (has_methods(view$engine)) order <- order[order(view$group[order], !view$usable[order])]
  order[!duplicated(view$group[order])]
}

# Whether each group had several candidates to share the evidence.
has_weights <- function(engine) {
  length(engine$candidates$n) > engine$data$groups && !is_frequency(engine)
}

pick_rows <- function(fit, rows) {
  picked <- fit[rows, , drop = FALSE]
  rownames(picked) <- NULL
  picked
}

sigma_is_free <- function(engine) {
  bounds <- engine$data$bounds
  has_sigma(engine) && !any(bounds$term == "sigma" & bounds$lower == bounds$upper)
}

information_criteria <- function(engine, log_lik, free, n) {
  k <- free + (engine$count_sigma && sigma_is_free(engine))
  aic <- -2 * log_lik + 2 * k
  list(
    k = k, logLik = log_lik, AIC = aic,
    AICc = replace(aic + 2 * k * (k + 1) / (n - k - 1), n <= k + 1, NA),
    BIC = -2 * log_lik + k * log(n)
  )
}

# The sum of `values` in each element's group.
group_sums <- function(values, group) {
  if (all(group == group[1])) {
    return(rep(sum(values, na.rm = TRUE), length(values)))
  }
  rowsum(as.double(values), group, reorder = FALSE, na.rm = TRUE)[match(group, unique(group))]
}

akaike_weights <- function(delta, group, twin = NA) {
  support <- share_support(exp(-delta / 2), twin)
  support / group_sums(support, group)
}

rank_columns <- c("k", "logLik", "AIC", "AICc", "BIC", "delta", "weight")

# The `rank_columns` of some candidates, with their `order`, their `twin` codes, and whether each is
# `unranked` for want of observations.
rank_candidates <- function(engine, id) {
  candidates <- lapply(
    engine$candidates[c("group", "error", "logLik", "free", "n", "status")], `[`, id
  )
  group <- rank_sets(candidates)
  ranks <- information_criteria(engine, candidates$logLik, candidates$free, candidates$n)
  exact <- candidates$status == "exact"
  degenerate <- candidates$status == "degenerate"
  score <- replace(ranks[[engine$criterion]], degenerate, NA)
  has_curve <- (exact | !is.na(candidates$logLik)) & !degenerate
  # Scores that differ by rounding alone are a tie, which the order of the catalogue settles.
  order <- if (length(id) == 1) {
    1L
  } else {
    order(group, !exact, !has_curve, round(score, 5), round(ranks$AIC, 5), ranks$k, id)
  }
  leaders <- order[!duplicated(group[order])]
  best <- leaders[match(group, group[leaders])]
  ranks$delta <- pmax(score - score[best], 0)
  alone <- has_curve & group_sums(has_curve, group) == 1
  ranks$delta[alone & !exact] <- 0
  twin <- twin_codes(candidates, !is.na(score))
  ranks$weight <- replace(akaike_weights(ranks$delta, group, twin), degenerate, 0)
  settled <- has_curve & exact[best]
  ranks$weight[settled] <- as.double(best == seq_along(id))[settled]
  unranked <- has_curve & !exact & is.na(score) & !alone
  c(ranks, list(order = order, twin = twin, unranked = unranked))
}

# Each candidate's own note, and then what its place among the others calls for.
ranking_notes <- function(engine, id, ranks) {
  notes <- engine$candidates$note[id]
  added <- twin_notes(engine, id, ranks$twin)
  added[ranks$unranked] <-
    "Too few observations for AICc, so it has no weight: rank_models() can rank by AIC."
  rows <- which(nzchar(added))
  if (length(rows) > 0) notes[rows] <- trimws(paste(notes[rows], added[rows]))
  notes
}

# Each row's weight among the rows of its group that are in the view; zero where it has none.
view_weights <- function(view) {
  weight <- rank_candidates(view$engine, view$id)$weight
  replace(weight, is.na(weight), 0)
}
