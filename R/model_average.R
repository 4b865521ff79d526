#' Average a term over the candidates
#'
#' Averages within each group, over the rows of `fit` in which the term has a finite estimate. The
#' estimate is `sum(w * estimate)` and its standard error
#' `sum(w * sqrt(std.error^2 + (estimate - average)^2))`, for Akaike weights `w`.
#'
#' There is a warning if a model with 1% or more of the weight has no asymptote, or no upper limit
#' for it: the average then understates what is not known.
#'
#' @inheritParams rank_models
#' @param term Names of terms, or of the curve at an x, such as `"length_at_3"`. Average only terms
#'   that mean the same in every curve: `Linf` and `L0` do, and `K` does not. The default is `Linf`
#'   for growth, `Rmax` for recruitment and `b` for length-weight.
#' @param interval `"wald"` is the estimate plus or minus a t quantile times its standard error.
#'   `"tail_area"` averages the models' profile likelihoods (Fletcher and Turek 2011), and so keeps
#'   their skew and their open sides; a curve with no asymptote counts in it.
#' @param level The confidence level.
#' @param cutoff `"F"` allows for the estimation of sigma, as `confint()` on an [nls()] fit does.
#'   `"chisq"` is the large-sample value that most papers use.
#' @return A data frame with a row per group and term: `estimate`, `std.error`, `conf.low`,
#'   `conf.high`, and `weight_share`, the share of the weight held by the models that were averaged.
#' @references Fletcher, D. and Turek, D. (2011). Model-averaged profile likelihood intervals.
#'   *Journal of Agricultural, Biological, and Environmental Statistics* 17, 38-51.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, error = "lognormal")
#' model_average(fit, c("L0", "length_at_5"), interval = "tail_area")
#' @export
model_average <- function(fit, term = NULL, interval = c("wald", "tail_area"), level = 0.95,
                          cutoff = c("F", "chisq")) {
  view <- view_fit(fit)
  interval <- check_choice(interval, c("wald", "tail_area"), "interval")
  level <- check_level(level)
  cutoff <- check_cutoff(cutoff)
  term <- term %||%
    c(growth = "Linf", recruitment = "Rmax", length_weight = "b")[[view$engine$family]]
  queries <- term_queries(view, term, arg = "term")
  if ("ts" %in% term) {
    stop_fishcurves(
      c("A time of year has no weighted mean.", i = "See {.fn confint} for each {.field ts}."),
      "term"
    )
  }
  term <- unique(term)
  groups <- sort(unique(view$group))
  set <- (match(view$group[queries$fit], groups) - 1L) * length(term) + match(queries$label, term)
  sets <- length(groups) * length(term)
  average <- average_queries(
    view, queries, set, sets, if (interval == "wald") "wald" else "profile", level, cutoff
  )
  warn_open_ceiling(view, queries, level, cutoff)
  labels <- average_labels(view, rep(groups, each = length(term)))
  new_table(c(labels, list(term = rep_len(term, sets)), average))
}

# The average of the queries in each of `sets` sets, each within one group. The interval is
# Wald's, or for "profile" and "band" by tail area; `prediction` is always by tail area.
average_queries <- function(view, queries, set, sets, method, level, cutoff = "F",
                            prediction = FALSE) {
  own <- query_intervals(view, queries, "wald")
  weight <- all_weights <- view_weights(view)[queries$fit]
  # A model too light to matter must not make the standard error infinite.
  rows <- which(is.finite(own$estimate) & weight > 0 & !(own$std.error %in% Inf & weight < 1e-4))
  member <- set[rows]
  total <- function(values) {
    replace(rep(NA_real_, sets), unique(member), rowsum(values, member, reorder = FALSE))
  }
  share <- total(weight[rows])
  weight <- weight[rows] / share[member]
  estimate <- total(weight * own$estimate[rows])
  # A term that is fixed or at a bound has no variance of its own; an exact fit has none at all.
  exact <- view$status[queries$fit[rows]] == "exact"
  variance <- replace(own$std.error[rows]^2, is.na(own$std.error[rows]) & !exact, 0)
  std_error <- total(weight * sqrt(variance + (own$estimate[rows] - estimate[member])^2))
  df <- if (cutoff == "F") total(weight * (view$n - view$free)[queries$fit[rows]]) else Inf
  half <- stats::qt((1 + level) / 2, df) * std_error
  average <- list(
    estimate = estimate, std.error = std_error, conf.low = estimate - half,
    conf.high = estimate + half, weight_share = replace(share, is.na(share), 0)
  )
  # A curve with no asymptote has no estimate to average, but its profile still counts.
  endless <- which(own$estimate %in% Inf & all_weights > 0 & queries$term %in% ceiling_terms)
  average$estimate[setdiff(set[endless], member)] <- Inf
  rows <- c(rows, endless)
  rows <- rows[view$status[queries$fit[rows]] != "exact"]
  if (method != "wald" || prediction) {
    rows <- rows[order(view$group[queries$fit[rows]], set[rows])]
    found <- ask_engine(
      "average", view, queries, rows,
      set = set[rows], weight = all_weights[rows] / group_sums(all_weights[rows], set[rows]),
      method = method, level = level, cutoff = cutoff, prediction = prediction,
      cores = default_cores()
    )
    average$conf.low[unique(set[rows])] <- found$low
    average$conf.high[unique(set[rows])] <- found$high
  }
  average
}

ceiling_terms <- c("Linf", "Rmax")

warn_open_ceiling <- function(view, queries, level, cutoff) {
  weight <- view_weights(view)
  heavy <- lapply(queries, `[`, queries$term %in% ceiling_terms & weight[queries$fit] >= 0.01)
  if (length(heavy$fit) == 0) {
    return(invisible())
  }
  own <- query_intervals(view, heavy, "band", level, cutoff)
  open <- heavy$fit[own$conf.high %in% Inf | !is.finite(own$estimate)]
  if (length(open) > 0) {
    warn_fishcurves(
      c(
        "{heavy$label[1]} has no upper limit in
         {list_some(paste0(candidate_names(view$engine, view$id[open]), ', weight ',
         sprintf('%.2f', weight[open])), 3)}.",
        i = "The average rests on extrapolation. See {.fn confint}, or average the curve at a value
             within the data."
      ),
      "asymptote"
    )
  }
}
