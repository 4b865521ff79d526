#' Test which parameters differ between groups
#'
#' Kimura's (1980) likelihood-ratio tests. One curve is fitted to all groups together, once for
#' every set of parameters that they might share, and each fit is tested against the one that
#' shares none. The groups have one error variance, as in a single [nls()] fit, and Schnute's
#' reference ages are those of all groups together.
#'
#' @param fit A fit with two or more groups. If it has several candidates, the one with the best
#'   AIC summed over the groups is used, and a message names it. Pick rows to choose another.
#' @return A data frame with a row per hypothesis: `shared` (`"none"`, `"Linf"`, `"Linf, K"`, ...,
#'   `"all"`), `k`, `logLik`, the chi-square test (`statistic`, `df`, `p.value`), and `AICc`,
#'   `delta` and `weight`.
#' @inherit fit_growth references
#' @examples
#' sexes <- croaker[croaker$group != "all", ]
#' fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", models = "logistic")
#' compare_groups(fit)
#' @export
compare_groups <- function(fit) {
  view <- common_candidate(view_fit(fit))
  engine <- view$engine
  found <- call_engine("compare", data = engine$data, fits = stored_fits(view))
  count <- length(found$shared)
  if (count < 2) {
    stop_fishcurves(
      c("There is no parameter that the groups could share.", i = "Leave at least one free."),
      "fit"
    )
  }
  scores <- information_criteria(engine, found$logLik, found$free, sum(view$n))
  statistic <- c(NA, pmax(2 * (found$logLik[1] - found$logLik[-1]), 0))
  df <- c(NA, found$free[1] - found$free[-1])
  delta <- scores$AICc - min(scores$AICc, Inf, na.rm = TRUE)
  new_table(list(
    model = rep(view$model[1], count), error = rep(view$error[1], count),
    shared = c("none", found$shared[-c(1, count)], "all"), k = scores$k, logLik = found$logLik,
    statistic = statistic, df = df, p.value = stats::pchisq(statistic, df, lower.tail = FALSE),
    AICc = scores$AICc, delta = delta, weight = akaike_weights(delta, rep(1L, count))
  ))
}

# The view of one model and error in every group that has a likelihood.
common_candidate <- function(view) {
  engine <- view$engine
  known <- !is.na(view$logLik)
  groups <- sort(unique(view$group[known]))
  if (length(groups) < 2) {
    stop_fishcurves(
      c(
        "Comparing needs two or more groups with a likelihood; this fit has {length(groups)}.",
        i = "Fit with {.arg by}, such as {.code by = \"sex\"}, and see the {.field status} column."
      ),
      "fit"
    )
  }
  check_limit(length(groups), limits$compared, "The number of groups to compare")
  absent <- setdiff(view$group, groups)
  if (length(absent) > 0) {
    warn_fishcurves(
      "Left out {list_some(group_titles(engine$keys)[absent])}, with no likelihood to compare.",
      "dropped"
    )
  }
  # The rows may hold a different best model for each group, so look among all that were fitted.
  per_group <- length(engine$models) * length(engine$errors)
  kinds <- unique((view$id[known] - 1L) %% per_group + 1L)
  id <- outer((groups - 1L) * per_group, kinds, `+`)
  aic <- colSums(array(engine$candidates$free[id] - engine$candidates$logLik[id], dim(id)))
  if (all(is.na(aic))) {
    stop_fishcurves(
      c("No one curve has a likelihood in every group.", i = "Leave out the smallest groups."),
      "fit"
    )
  }
  chosen <- new_view(engine, id[, which.min(aic)])
  if (length(kinds) > 1) {
    inform_fishcurves(
      "Comparing with {chosen$model[1]} ({chosen$error[1]} error), the best over all groups.",
      "choice"
    )
  }
  chosen
}
