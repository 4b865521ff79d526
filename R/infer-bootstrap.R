#' Bootstrap a fit
#'
#' Refits each row of `fit` to resampled data. A replicate whose best curve has no asymptote
#' counts as `Inf`, so an upper limit can be `Inf`. A replicate that cannot be fitted, such as one
#' with too few distinct ages, is counted in `failed` and reported in a warning.
#'
#' @inheritParams confint.fishcurves_fit
#' @param fit A fit.
#' @param times The number of replicates.
#' @param resample `"cases"` resamples observations; `"residual"` adds resampled residuals to the
#'   fitted curve; `"parametric"` adds noise from the error model. The default is `"cases"`, except
#'   for tables of means with `sd` (`"parametric"`) and AR(1) errors (`"residual"`).
#' @param within_age For `"cases"`: whether to keep the number of fish at each age, as when
#'   sampling was by age.
#' @param cluster For `"cases"`: the name of a column, such as the fish in [back_calculate()]'s
#'   result, whose rows are resampled together. A fit with random effects resamples its own groups,
#'   unless this names larger ones that hold them, and a fit to tags the fish of its `id`.
#' @param interval `"percentile"` or `"bca"` (bias-corrected and accelerated, by a jackknife of at
#'   most 200 blocks).
#' @param select Whether to repeat the choice of model in each replicate. That adds rows with
#'   `model = "selected"`, whose intervals include the uncertainty of the choice, and the column
#'   `selected`: the share of replicates that each model won, or in which the winner has the term.
#'   A degenerate curve never wins. Where Cushing's does, `Rmax` counts as infinite. With `select`,
#'   residual and parametric replicates all come from the best model.
#' @param cores The number of threads. [set.seed()] fixes the result at any number.
#' @param x A result of `bootstrap_fit()`.
#' @param ... Must be empty.
#' @return `bootstrap_fit()` gives a data frame that [plot()] draws, with a row per fit and term:
#'   the original `estimate`, the bootstrap's `std.error`, `conf.low` and `conf.high`, and the
#'   counts of `replicates` used and `failed`. `bootstrap_replicates()` gives each replicate's
#'   `value`.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = c("von_bertalanffy", "gompertz"))
#' set.seed(1)
#' boot <- bootstrap_fit(fit, 499, resample = "residual", parm = "Linf", select = TRUE)
#' boot
#' plot(boot)
#' head(bootstrap_replicates(boot))
#' @export
bootstrap_fit <- function(fit, times = 999, resample = NULL, within_age = FALSE, cluster = NULL,
                          interval = c("percentile", "bca"), level = 0.95, parm = NULL,
                          select = FALSE, cores = getOption("fishcurves.cores", 1), ...) {
  check_call(...)
  view <- view_fit(fit)
  queries <- term_queries(view, parm)
  level <- check_level(level)
  plan <- bootstrap_plan(view, times, resample, within_age, cluster, interval, cores)
  if (check_flag(select, "select")) {
    refuse_two_sets(view, "`select = TRUE`")
    plan$source <- best_positions(view)[match(view$group, view$group[best_positions(view)])]
    # Every candidate must be refitted to be in the running, whatever terms were asked for.
    queries <- with_every_fit(view, with_ceilings(view, queries))
  }
  refits <- run_bootstrap(view, queries, plan)
  rows <- c(query_labels(view, queries), refits[c("estimate", "values", "failed", "horizon")])
  if (select) rows <- add_selected(view, queries, rows, refits, plan$times)
  rows <- lapply(rows, `[`, !is.na(rows$term))
  labels <- rows[seq_len(match("term", names(rows)))]
  columns <- c(
    labels,
    summarise_bootstrap(rows, plan$times, level),
    rows[intersect(c("failed", "selected"), names(rows))]
  )
  result <- new_table(columns, class = "fishcurves_bootstrap")
  attr(result, "replicates") <- list(
    labels = labels, values = lapply(rows$values, `[`, seq_len(plan$times)), level = level,
    about = term_context(view$engine, labels), key = terms_key(view)
  )
  result
}

#' @rdname bootstrap_fit
#' @export
bootstrap_replicates <- function(x, ...) {
  check_call(...)
  stored <- if (!missing(x) && inherits(x, "fishcurves_bootstrap")) attr(x, "replicates")
  rows <- if (!is.null(stored)) {
    match(key_strings(.subset(x, names(stored$labels))), key_strings(stored$labels))
  }
  if (length(rows) == 0 || anyNA(rows) || anyDuplicated(rows)) {
    stop_fishcurves("{.arg x} must be rows of one result of {.fn bootstrap_fit}.", "argument")
  }
  times <- length(stored$values[[1]])
  new_table(c(
    lapply(stored$labels, `[`, rep(rows, each = times)),
    list(replicate = rep(seq_len(times), length(rows)), value = unlist(stored$values[rows]))
  ))
}

bootstrap_intervals <- function(view, queries, level, ...) {
  bootstrap_draws(view, queries, level, ...)$intervals
}

# The replicates of each query as `draws`, and their `intervals`.
bootstrap_draws <- function(view, queries, level, cores = default_cores(), times = 999,
                            resample = NULL, within_age = FALSE, cluster = NULL,
                            interval = "percentile", ...) {
  if (...length() > 0) refuse_dots(dot_names(...), names(formals())[-(1:3)])
  if (has_levels(queries)) {
    stop_fishcurves(
      c(
        "A replicate has other groups than the data, so one group has no bootstrap interval.",
        i = "Leave {.arg method} out, or use {.fn sample_posterior}."
      ),
      "argument"
    )
  }
  plan <- bootstrap_plan(view, times, resample, within_age, cluster, interval, cores)
  refits <- run_bootstrap(view, queries, plan)
  list(
    draws = lapply(refits$values, `[`, seq_len(plan$times)),
    intervals = summarise_bootstrap(refits, plan$times, level)[1:4]
  )
}

# The `estimate`, replicate `values` (then any jackknife) and `failed` count of each query, and the
# information criterion of each fit's replicates.
run_bootstrap <- function(view, queries, plan) {
  check_limit(
    length(queries$fit) * as.double(plan$times), limits$cells, "The number of replicate values"
  )
  rows <- which(!is.na(view$logLik[queries$fit]))
  view$engine$data$cluster <- plan[["cluster"]]
  found <- ask_engine(
    "bootstrap", view, queries, rows,
    scheme = plan$scheme, jackknife = plan$jackknife, times = plan$times, seed = draw_seed(),
    source = cumsum(view$usable)[plan$source[view$usable]], cores = plan$cores
  )$fits
  fits <- unique(queries$fit[rows])
  values <- rep(list(rep(NA_real_, plan$times)), length(queries$fit))
  values[rows] <- unlist(lapply(found, `[[`, "values"), recursive = FALSE)
  failed <- vapply(found, function(refits) sum(is.na(refits$logLik[seq_len(plan$times)])), 0L)
  if (any(failed > 0)) {
    warn_fishcurves(
      c(
        "Some of the {plan$times} replicates could not be fitted, and are left out:
         {list_some(paste(failed, 'of', candidate_names(view$engine, view$id[fits]))[failed > 0],
                    3)}.",
        i = if (plan$scheme %in% c("cases", "clusters")) {
          "With few data, a resample can miss too many ages or sizes. If the rows are independent,
           {.code bootstrap_fit(fit, resample = \"parametric\")} keeps them all."
        } else {
          "If many failed, the intervals may be too narrow. Use a curve with fewer parameters."
        }
      ),
      "bootstrap"
    )
  }
  scores <- vector("list", length(view$id))
  scores[fits] <- Map(function(refits, free) {
    log_lik <- replace(refits$logLik, refits$degenerate, NA)
    information_criteria(view$engine, log_lik, free, refits$n)[[view$engine$criterion]]
  }, found, view$free[fits])
  list(
    estimate = query_intervals(view, queries, "wald")$estimate, values = values,
    failed = failed[match(queries$fit, fits)], scores = scores,
    horizon = query_domains(view, queries)$horizon
  )
}

summarise_bootstrap <- function(refits, times, level) {
  found <- call_engine(
    "bootstrap_summary",
    values = refits$values, estimate = refits$estimate, times = times, level = level
  )
  columns <- list(
    estimate = refits$estimate, std.error = found$std_error, conf.low = found$low,
    conf.high = found$high, replicates = found$used
  )
  open_beyond(columns, refits$horizon)
}
