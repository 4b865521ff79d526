# Differences between groups' posteriors. The groups were sampled apart, each from its own random
# stream, so subtracting their draws one by one gives draws of the difference.

compare_posteriors <- function(post, view, variance, at) {
  if (variance == "common") {
    stop_fishcurves(
      c(
        "In a posterior each group has its own variance.",
        i = "Leave {.arg variance} out, or compare the groups of the fit itself."
      ),
      "argument"
    )
  }
  check_group_count(length(unique(view$group)))
  queries <- posterior_queries(post, view, at)
  pairs <- comparable_pairs(view, queries)
  settings <- view$posterior$settings
  size <- max(nrow(pairs), length(queries$fit)) * as.double(settings$chains) * settings$draws
  check_limit(size, limits$cells, "The number of draws to compare")
  warn_beyond_groups(view, at)
  draws <- query_draws(view, queries)
  term <- queries$label[pairs$group]
  level <- view$posterior$level
  found <- stack_tables(Map(
    function(own, other, term) describe_difference(draws[[own]] - draws[[other]], term, level),
    pairs$group, pairs$reference, term
  ))
  horizon <- query_domains(view, queries)$horizon
  structure(
    new_table(c(
      pair_labels(view, queries$fit[pairs$group], queries$fit[pairs$reference], term),
      open_beyond(found, pmax(horizon[pairs$group], horizon[pairs$reference]))
    )),
    class = c("fishcurves_differences", "data.frame"),
    comparison = list(
      formula = formula_text(view$engine), groups = name_groups(view), level = level,
      prior_only = settings$prior_only, engine = view$engine[c("family", "sides")],
      caution = posterior_caution(post)
    )
  )
}

# What is wrong with a posterior is wrong with its differences, which may be read without it.
posterior_caution <- function(post) {
  checks <- vapply(posterior_trouble(post), `[[`, "", "check")
  c(
    if (any(startsWith(checks, "prior"))) {
      "The priors sway some of these terms, so other priors would give other differences."
    },
    if (!all(startsWith(checks, "prior"))) {
      "The posterior had warnings about its curves or sampling, so these differences may be off."
    }
  )
}

# The main terms among the posterior's rows, other than fixed ones, and the curve at each of `at`.
posterior_queries <- function(post, view, at) {
  shown <- which(is_main_term(post) & !term_context(view$engine, post)$fixed)
  label <- post$term[shown]
  terms <- list(
    fit = match(match_candidates(post, view$engine), view$id)[shown], label = label, term = label,
    at = rep(NA_real_, length(label))
  )
  curves <- if (!is.null(at)) quantity_queries(view, "at", at, at_labels(view$engine, at))
  queries <- stack_tables(list(terms, curves))
  take_rows(queries, order(queries$fit))
}

# Pairs of queries that are one term of one curve in two groups.
comparable_pairs <- function(view, queries) {
  ages <- reference_ages(view)[queries$fit]
  ages[!queries$label %in% c("L1", "L2")] <- NA
  curve <- in_order(paste(view$model, view$error))[queries$fit]
  order <- order(curve, in_order(queries$label), view$group[queries$fit])
  sets <- split(order, in_order(paste(curve, queries$label, ages)[order]))
  sets <- sets[lengths(sets) > 1]
  if (length(sets) == 0) {
    stop_fishcurves(
      c(
        "No two groups of this posterior have a curve and a term in common.",
        i = "Sample the same curve in every group, as in
             {.code sample_posterior(subset(fit, model == \"{view$model[1]}\"))}."
      ),
      "fit"
    )
  }
  absent <- setdiff(view$group, view$group[queries$fit[unlist(sets)]])
  if (length(absent) > 0) {
    warn_fishcurves(
      "Left out {list_some(group_titles(view$engine$keys)[absent])}, whose curve was sampled in no
       other group.",
      "dropped"
    )
  }
  stack_tables(lapply(sets, group_pairs))
}

query_draws <- function(view, queries) {
  on_curve <- which(!is.na(queries$at))
  draws <- lapply(seq_along(queries$fit), function(i) {
    if (!i %in% on_curve) view$draws[[queries$fit[i]]][, queries$term[i]]
  })
  asked <- ask_posterior("posterior_draws", view, take_rows(queries, on_curve))
  replace(draws, on_curve, asked$draws)
}

describe_difference <- function(draws, term, level) {
  if (term %in% phase_terms) {
    # A time of year goes round: December is two months before February, not ten after it.
    centre <- Arg(mean(exp(2i * pi * draws))) / (2 * pi)
    draws <- draws - round(draws - centre)
  }
  unknown <- mean(is.na(draws))
  draws <- draws[!is.na(draws)]
  # Quantiles that are draws themselves, since there is nothing between -Inf and Inf to average.
  type <- if (all(is.finite(draws))) 7 else 1
  ends <- stats::quantile(draws, c(1, 1 - level, 1 + level) / 2, names = FALSE, type = type)
  list(
    estimate = ends[1], std.error = if (type == 7) stats::sd(draws) else Inf, conf.low = ends[2],
    conf.high = ends[3], probability = if (unknown < 1) mean(draws > 0) else NA_real_,
    note = if (unknown == 0) {
      ""
    } else {
      paste0(
        "In ", share_text(unknown), " of the draws it is infinite in both groups, or does not ",
        "exist. Those draws are left out; compare the curves at chosen ages instead."
      )
    }
  )
}

difference_columns <- c(
  "model", "error", "term", "group", "reference", "estimate", "conf.low", "conf.high",
  "probability", "note"
)

#' @export
as.data.frame.fishcurves_differences <- function(x, ...) plain_table(x)

#' @export
tidy.fishcurves_differences <- function(x, ...) {
  check_generic_call(...)
  plain_table(x)
}
