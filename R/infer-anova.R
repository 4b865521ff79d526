#' Test nested fits
#'
#' Likelihood-ratio tests between fits of the same observations, each a special case of the next:
#' with fewer covariates or random effects, with a term fixed, without AR(1) error, or with a curve
#' that a flexible one contains. Fits that are not nested are refused; compare those by their
#' `AICc`.
#'
#' Fits with several rows are tested curve by curve and group by group, wherever all have a row.
#' With one row in each group the curves may differ: von Bertalanffy, Gompertz and logistic lie
#' within Richards' and Schnute's curves, and Beverton-Holt within Shepherd's.
#'
#' A variance cannot be negative, so chi-square is too strict a test of a random effect. Its
#' `p.value` is the mean of those on `df` and on `df - 1` degrees of freedom. That is the
#' large-sample distribution when one effect is added, and on the safe side when two are.
#'
#' @param object,... Two or more fits, in any order.
#' @return A data frame with a row per fit, from the simplest up, within each group and curve: what
#'   the fit has (`covariates`, `random`, `fixed`), `k`, `logLik` and `AICc`, and its test against
#'   the row before. `statistic` is twice the gain in log-likelihood, and `p.value` is from
#'   chi-square on `df` degrees of freedom. Where sigma is estimated, `p.value_F` is from the F test
#'   that [anova()] makes of [nls()] fits, which is the safer one below about 50 observations. For a
#'   covariate of whole random groups, it counts the groups as the observations.
#' @seealso [fishcurves_covariates], [update()][update.fishcurves_fit]; [compare_groups()] tests
#'   every set of shared parameters at once.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy")
#' anova(update(fit, fixed = c(t0 = 0)), fit)
#' @importFrom stats anova
#' @export
anova.fishcurves_fit <- function(object, ...) {
  fits <- list(object, ...)
  fits <- fits[rlang::names2(fits) != "test"]
  if (length(fits) < 2) {
    stop_fishcurves(
      c(
        "{.fn anova} needs two or more fits.",
        i = "Give a fit and a simpler one, as in {.code anova(update(fit, covariates = NULL), fit)}
             for a fit with covariates. To test the groups of one fit, use {.fn compare_groups}."
      ),
      "argument"
    )
  }
  views <- lapply(unname(fits), view_fit)
  for (view in views[-1]) check_same_data(views[[1]]$engine, view$engine)
  tests <- lapply(matched_rows(views), function(ids) {
    chain <- Map(function(view, id) new_view(view$engine, id), views, ids)
    chain_tests(chain[order(vapply(chain, estimated_count, 0))])
  })
  tests <- stack_tables(tests)
  failed <- which(tests$statistic < -1e-3)
  if (length(failed) > 0) {
    warn_fishcurves(
      c(
        "The larger fit is the worse for {list_some(unique(tests$model[failed]))}, so its test is
         NA.",
        i = "That curve is probably at a limiting shape: see its {.field note}, and test with
             another."
      ),
      "search"
    )
    tests[failed, c("statistic", "p.value", "p.value_F")] <- NA
  }
  tests$statistic <- pmax(tests$statistic, 0)
  new_table(tests, class = "fishcurves_anova")
}

estimated_count <- function(one) one$free + sigma_is_free(one$engine)

# For each test, the candidate of each view that takes part.
matched_rows <- function(views) {
  single <- !any(vapply(views, function(view) anyDuplicated(view$group) > 0, NA))
  keys <- lapply(
    views, function(view) if (single) view$group else paste(view$group, view$model, view$error)
  )
  shared <- Reduce(intersect, keys)
  if (length(shared) == 0) {
    refuse_nesting(
      "they have no group, curve and error in common",
      "Pick one row of each, such as with {.fn best_model}, or compare them by {.field AICc}."
    )
  }
  lapply(shared, function(key) Map(function(view, own) view$id[match(key, own)], views, keys))
}

chain_tests <- function(chain) {
  for (i in seq_along(chain)[-1]) check_nested(chain[[i - 1]], chain[[i]])
  field <- function(name) unlist(lapply(chain, `[[`, name))
  engines <- lapply(chain, `[[`, "engine")
  scores <- stack_tables(lapply(chain, function(one) {
    information_criteria(replace(one$engine, "count_sigma", TRUE), one$logLik, one$free, one$n)
  }))
  statistic <- c(NA, 2 * diff(field("logLik")))
  df <- c(NA, diff(scores$k))
  steps <- stack_tables(c(
    list(list(count = NA, left = NA, edge = FALSE)),
    Map(test_sample, chain[-length(chain)], chain[-1])
  ))
  statistic[which(steps$edge & abs(statistic) < 1e-4)] <- 0
  ratio <- expm1(statistic / steps$count) * steps$left / df
  tail <- function(df) stats::pchisq(statistic, df, lower.tail = FALSE)
  c(
    stack_tables(lapply(chain, function(one) candidate_labels(one$engine, one$id))),
    list(
      covariates = vapply(engines, covariates_text, ""),
      random = vapply(engines, random_text, ""),
      fixed = vapply(chain, function(one) toString(fixed_text(one)), "")
    ),
    scores[c("k", "logLik", "AICc")],
    list(
      statistic = statistic, df = df, p.value = (tail(df) + tail(df - steps$edge)) / 2,
      p.value_F = stats::pf(ratio, df, steps$left, lower.tail = FALSE)
    )
  )
}

# The `count` of observations and the degrees of freedom `left` for an F test, if there is one; and
# whether the smaller fit is at the `edge` of the larger, with a variance of zero.
test_sample <- function(small, large) {
  varying <- function(one) length(c(one$engine$data[["random"]]$terms, free_tag_spreads(one)))
  edge <- varying(large) > varying(small)
  spreads <- length(spread_names(large$engine)) > length(spread_names(small$engine))
  if (spreads || edge || !sigma_is_free(small$engine) || !sigma_is_free(large$engine)) {
    return(list(count = NA, left = NA, edge = edge))
  }
  between <- between_levels(small$engine, large$engine, large$group)
  count <- if (between > 0) level_counts(large$engine)[large$group] else large$n
  list(count = count, left = max(count - if (between > 0) between else large$free, 1), edge = FALSE)
}

# If the larger fit adds a covariate of whole levels, the most coefficients that the levels must
# give for one term; otherwise zero.
between_levels <- function(small, large, group) {
  data <- large$data
  if (!has_random(large) || !has_covariates(large)) {
    return(0)
  }
  rows <- rows_in(data, group)
  first <- data$cell[rows][match(data$level[rows], data$level[rows])]
  pairs <- unique(cbind(data$cell[rows], first))
  whole <- lapply(data$design$matrices, function(own) {
    colSums(own[pairs[, 1], , drop = FALSE] != own[pairs[, 2], , drop = FALSE]) == 0
  })
  added <- !effect_names(large) %in% effect_names(small)
  if (any(unlist(whole)[added])) 1 + max(vapply(whole, sum, 0L)) else 0
}
