# Which resampling suits a fit, and the choice of model within each replicate.

bootstrap_plan <- function(view, times, resample, within_age, cluster, interval, cores) {
  data <- view$engine$data
  serial <- any(error_info(view$error, "serial"))
  summarised <- is_summarised(data)
  usual <- if (summarised) "parametric" else if (serial) "residual" else "cases"
  resample <- check_choice(resample %||% usual, c("cases", "residual", "parametric"), "resample")
  within_age <- check_flag(within_age, "within_age")
  jackknife <- check_choice(interval, c("percentile", "bca"), "interval") == "bca"
  plan <- list(
    times = check_count(times, "times", least = 2, most = limits$replicates), scheme = resample,
    jackknife = jackknife, source = seq_along(view$id), cores = check_cores(cores)
  )
  if (is_frequency(view$engine)) {
    return(frequency_plan(view, plan, resample, within_age, cluster))
  }
  if (resample == "cases") cluster <- cluster %||% repeated_fish_column(view$engine)
  check_resampling(view, resample, within_age, cluster, jackknife)
  warn_resampled_steps(view)
  check_limit(max(view$n), limits$rows, "The number of fish to resample")
  if (within_age) plan$scheme <- "within"
  if (!is.null(cluster)) {
    plan[c("scheme", "cluster")] <- list("clusters", cluster_codes(view, cluster))
  }
  plan
}

check_resampling <- function(view, resample, within_age, cluster, jackknife) {
  data <- view$engine$data
  serial <- any(error_info(view$error, "serial"))
  summarised <- is_summarised(data)
  refusals <- c(
    "This sample is drawn again as it was taken: by length, and then for age. Leave out
     `within_age`, `cluster` and `interval`, and resample \"cases\" or \"parametric\"." =
      has_latent(view$engine) && any(
        within_age, !is.null(cluster), jackknife, resample == "residual"
      ),
    "With random effects, whole groups are resampled or simulated. Leave out `within_age`, and use
     `resample = \"cases\"` or `\"parametric\"`." =
      has_random(view$engine) && (within_age || resample == "residual"),
    "Tagged fish have no ages to resample within, and each has a spread of its own. Resample
     \"cases\" or \"parametric\", with no `within_age`." =
      is_tagging(view$engine) && (within_age || resample == "residual"),
    "A fish is mature or not, so it has no residual to move to another. Use
     `resample = \"cases\"`." = !has_sigma(view$engine) && resample == "residual",
    "A table of means has no single fish to resample, so they must be simulated. Use
     `resample = \"parametric\", interval = \"percentile\"`." =
      summarised && (resample != "parametric" || jackknife),
    "In this fit each year depends on the one before, and resampling rows would lose their order.
     Use `resample = \"residual\"`." = serial && resample == "cases",
    "Size limits cut off a different share of the fish at each age, so residuals cannot be swapped
     between ages. Leave `resample` out." = !is.null(data[["size_min"]]) && resample == "residual",
    "`within_age` and `cluster` are two ways to resample the rows of the data. Give only one of
     them, with `resample = \"cases\"`." =
      within_age + (!is.null(cluster)) + (resample != "cases") > 1,
    "Each observation is a mean, so there are no fish to resample within an age or a cluster. Leave
     out `within_age` and `cluster`." =
      data$observations != "individuals" && (within_age || !is.null(cluster)),
    "No age has two observations, so every replicate would be the data. Leave `within_age` out." =
      within_age && all(view$classes >= view$n, na.rm = TRUE)
  )
  if (any(refusals)) stop_fishcurves(names(which(refusals))[1], "argument")
}

warn_resampled_steps <- function(view) {
  steps <- unique(view$group[is_step(view)])
  if (length(steps) > 0) {
    warn_fishcurves(
      c(
        "Immature and mature fish do not overlap{group_clause(view$engine, steps)},
         and nor will they in any replicate, so these intervals are far too narrow.",
        i = "Report the profile intervals of {.code confint(fit)}."
      ),
      "bootstrap"
    )
  }
}

cluster_codes <- function(view, cluster) {
  engine <- view$engine
  codes <- group_codes(pull_column(engine$source, cluster, "cluster"), cluster)
  # Each aged fish of a fit to tags is a cluster of its own.
  codes <- c(codes, max(codes, 0L, na.rm = TRUE) + seq_len(engine$data$rows - length(codes)))
  refuse_rows(is.na(codes) & rows_used(engine$data), cluster, "is blank", "Give every row a label.")
  used <- rows_in(engine$data, view$group)
  if (has_random(engine)) check_clusters_hold_levels(engine, codes, used, cluster)
  sizes <- lengths(lapply(split(codes[used], group_of_rows(engine$data)[used]), unique))
  single <- as.integer(names(sizes)[sizes == 1])
  if (length(single) > 0) {
    (if (all(sizes == 1)) stop_fishcurves else warn_fishcurves)(
      c(
        "{.field {cluster}} has one value{group_clause(engine, single)}, so every replicate is the
         data itself, and an interval has no width.",
        i = "Name a column that tells the fish, hauls or years apart."
      ),
      "argument"
    )
  }
  codes
}

check_clusters_hold_levels <- function(engine, codes, used, cluster) {
  level <- cross_codes(group_of_rows(engine$data), engine$data$level)[used]
  refuse_rows(
    seq_along(codes) %in% used[codes[used] != codes[used][match(level, level)]], cluster,
    paste("changes within one", random_label(engine)),
    "A cluster must hold whole groups of `random`. Leave it out to resample those groups."
  )
}

# Adds an unlabelled query of `term` for each of `fits`.
with_unlabelled <- function(queries, fits, term, at = NA_real_) {
  blank <- list(fit = fits, label = NA_character_, term = term, at = at)
  queries <- Map(function(own, added) c(own, rep_len(added, length(fits))), queries, blank)
  lapply(queries, `[`, order(queries$fit))
}

with_every_fit <- function(view, queries) {
  idle <- setdiff(seq_along(view$id), queries$fit)
  with_unlabelled(queries, idle, vapply(curve_info(view$model[idle], "parameters"), `[`, "", 1))
}

# Adds what gives the ceiling of a curve with no `Rmax`: its exponent, and its height if that is 0.
with_ceilings <- function(view, queries) {
  fits <- which(!has_term(view$model, "Rmax") & "Rmax" %in% queries$label)
  with_unlabelled(with_unlabelled(queries, fits, "gamma"), fits, "at", 1)
}

# The refits with that ceiling in place of each of the `heights`, which follow their exponents.
as_ceilings <- function(refits, heights) {
  for (height in heights) {
    refits$values[[height]][which(refits$values[[height - 1]] > 0)] <- Inf
    if (isTRUE(refits$estimate[height - 1] > 0)) refits$estimate[height] <- Inf
  }
  refits
}

# Adds, for each group and term, the value in whichever model won each replicate. Only terms that
# mean the same in every curve are pooled over different curves.
add_selected <- function(view, queries, rows, refits, times) {
  ceilings <- which(is.na(queries$label) & queries$term == "at")
  refits <- as_ceilings(refits, ceilings)
  queries$label[ceilings] <- "Rmax"
  best <- best_positions(view)
  wins <- rep(NA_real_, length(view$id))
  added <- list()
  for (leader in best[lengths(refits$scores[best]) > 0]) {
    fits <- which(view$group == view$group[leader] & lengths(refits$scores) > 0)
    scores <- do.call(cbind, refits$scores[fits])
    winner <- fits[max.col(-replace(scores, is.na(scores), Inf), "first")]
    winner[rowSums(!is.na(scores)) == 0] <- NA
    counted <- winner[seq_len(times)]
    wins[fits] <- tabulate(match(counted, fits), length(fits)) / sum(!is.na(counted))
    shared <- c("Linf", "L0", "Rmax", "x50", "x95", "at", "increment", yearly_terms)
    comparable <- !is.na(queries$label) &
      (sub(":.*", "", queries$term) %in% shared | length(unique(view$model)) == 1)
    for (term in unique(queries$label[queries$fit %in% fits & comparable])) {
      own <- which(queries$label == term & queries$fit %in% fits)
      source <- own[match(winner, queries$fit[own])]
      values <- do.call(cbind, refits$values[own])[cbind(seq_along(source), match(source, own))]
      added[[length(added) + 1]] <- c(
        average_labels(view, view$group[leader], "selected"),
        list(
          term = term, estimate = refits$estimate[own[match(leader, queries$fit[own])]],
          values = list(values), failed = sum(is.na(counted)), horizon = refits$horizon[own[1]],
          selected = sum(wins[queries$fit[own]])
        )
      )
    }
  }
  rows$selected <- wins[queries$fit]
  stack_tables(c(list(rows), added))
}
