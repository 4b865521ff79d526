#' Test which parameters differ between groups
#'
#' Kimura's (1980) likelihood-ratio tests. One curve is fitted to all groups together, once for
#' every set of parameters that they might share, and each fit is tested against the one that
#' shares none. Schnute's reference ages are those of all groups together.
#'
#' Kimura gives all groups one error variance, as a single [nls()] fit does. If a small group
#' scatters more than a large one, that test finds differences that are not there. With a variance
#' for each group the p-value also has a small-sample (Bartlett) correction, since the smallest or
#' noisiest group then decides the test.
#'
#' @param fit A fit with two or more groups. If it has several candidates, the one with the best
#'   AIC summed over the groups is used, and a message names it; a curve that is degenerate in any
#'   group is passed over. Pick rows to choose another.
#' @param variance `"common"` for one variance, or `"separate"` for one in each group. `"auto"` is
#'   common unless the groups' spreads differ by Bartlett's test, and then says so. It asks for
#'   p < 0.05; or p < 0.15 if the smaller groups scatter more, by enough to inflate the statistic
#'   by a quarter.
#' @return A data frame with a row per hypothesis: `shared` (`"none"`, `"Linf"`, `"Linf, K"`, ...,
#'   `"all"`), `k`, `logLik`, the chi-square test (`statistic`, `df`, `p.value`), `AICc`, `delta`
#'   and `weight`, and the `variance` that was used.
#' @inherit fit_growth references
#' @examples
#' sexes <- croaker[croaker$group != "all", ]
#' fit <- fit_growth(length ~ age, sexes, by = "group", n = "n", models = "logistic")
#' compare_groups(fit)
#' @export
compare_groups <- function(fit, variance = c("auto", "common", "separate")) {
  view <- view_fit(fit)
  variance <- check_choice(variance, c("auto", "common", "separate"), "variance")
  view <- common_candidate(view)
  engine <- view$engine
  variance <- choose_variance(view, variance)
  found <- call_engine("compare", data = engine$data, fits = stored_fits(view), variance = variance)
  count <- length(found$shared)
  if (count < 2) {
    stop_fishcurves(
      c("There is no parameter that the groups could share.", i = "Leave at least one free."),
      "fit"
    )
  }
  if (anyNA(found$logLik)) {
    warn_fishcurves(
      c(
        "No fit was found for {sum(is.na(found$logLik))} of the hypotheses, which are left NA.",
        i = "Relax any fixed values and bounds, or compare with a simpler curve."
      ),
      "search"
    )
  }
  scores <- information_criteria(engine, found$logLik, found$free, sum(view$n))
  statistic <- c(NA, pmax(2 * (found$logLik[1] - found$logLik[-1]), 0))
  df <- c(NA, found$free[1] - found$free[-1])
  delta <- scores$AICc - min(scores$AICc, Inf, na.rm = TRUE)
  new_table(list(
    model = rep(view$model[1], count), error = rep(view$error[1], count),
    shared = c("none", found$shared[-c(1, count)], "all"), k = scores$k, logLik = found$logLik,
    statistic = statistic, df = df,
    p.value = stats::pchisq(statistic / found$excess, df, lower.tail = FALSE),
    AICc = scores$AICc, delta = delta, weight = akaike_weights(delta, rep(1L, count)),
    variance = rep(variance, count)
  ))
}

choose_variance <- function(view, variance) {
  if (!sigma_is_free(view$engine)) {
    return("common")
  }
  if (variance != "auto") {
    return(variance)
  }
  sigma <- unbiased_sigma(view)
  if (view$error[1] == "student") {
    # Its scale moves with df, so compare the middle two thirds of each distribution.
    sigma <- sigma * stats::qt(stats::pnorm(1), term_column(view$engine, "df")[view$id])
  }
  df <- view$n - view$free
  # A small group's noise makes up much of the statistic, but little of the pooled variance.
  inflation <- stats::weighted.mean(sigma^2, sum(df) - df) / stats::weighted.mean(sigma^2, df)
  if (!isTRUE(bartlett_p(sigma^2, df) < ifelse(inflation > 1.25, 0.15, 0.05))) {
    return("common")
  }
  spreads <- paste(format_numbers(sigma), "in", group_titles(view$engine$keys)[view$group])
  spreads <- spreads[c(which.min(sigma), which.max(sigma))]
  inform_fishcurves(
    c(
      "The groups scatter unequally about their curves (sigma is {spreads[1]}, and {spreads[2]}),
       so each has its own variance.",
      i = "{.code variance = \"common\"} gives Kimura's test with one variance."
    ),
    "variance"
  )
  "separate"
}

# Bartlett's (1937) test that `variances`, each on its own `df`, are equal.
bartlett_p <- function(variances, df) {
  statistic <- sum(df * log(stats::weighted.mean(variances, df) / variances))
  correction <- 1 + (sum(1 / df) - 1 / sum(df)) / (3 * (length(df) - 1))
  stats::pchisq(statistic / correction, length(df) - 1, lower.tail = FALSE)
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
  degenerate <- colSums(array(engine$candidates$status[id] == "degenerate", dim(id))) > 0
  chosen <- new_view(engine, id[, order(is.na(aic), degenerate, aic)[1]])
  if (any(chosen$status == "degenerate")) {
    warn_fishcurves(
      c(
        "No fish could follow
         {list_some(candidate_names(engine, chosen$id[chosen$status == 'degenerate']))}, and the fit
         has no other curve to compare the groups with.",
        i = "Add a simpler one, such as {.code models = \"von_bertalanffy\"}."
      ),
      "degenerate"
    )
  }
  if (length(kinds) > 1) {
    inform_fishcurves(
      "Comparing with {chosen$model[1]} ({chosen$error[1]} error), the best over all groups.",
      "choice"
    )
  }
  chosen
}
