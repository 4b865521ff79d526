# Averaging queries over the candidates of a group. Queries that share a `set` are averaged.

# What the averages of `sets` sets start from: each query's `weight`, `estimate`, `std.error` and
# domain, and a function that adds values up by set.
average_parts <- function(view, queries, set, sets) {
  parts <- c(query_intervals(view, queries, "wald"), query_domains(view, queries))
  parts$estimate[is.na(queries$term)] <- Inf
  parts$weight <- view_weights(view)[queries$fit]
  parts$exact <- view$status[queries$fit] == "exact"
  parts$step <- is_step(view)[queries$fit]
  parts$endless <- parts$estimate %in% Inf & parts$weight > 0
  # A model too light to matter must not make the standard error infinite.
  parts$finite <- is.finite(parts$estimate) & parts$weight > 0 &
    !(parts$std.error %in% Inf & parts$weight < 1e-4)
  total <- function(values, rows) {
    rows <- which(rows)
    replace(double(sets), unique(set[rows]), rowsum(as.double(values[rows]), set[rows], FALSE))
  }
  # The least of each set's values, or with `sign = -1` the greatest.
  least <- function(values, sign = 1) {
    order <- order(sign * values, na.last = NA)
    values[order][match(seq_len(sets), set[order])]
  }
  c(parts, list(set = set, total = total, least_of = least))
}

# Buckland, Burnham and Augustin's (1997) average of the finite estimates, with its t interval.
# `endless` is the share of the weight in which the term is infinite; from a half, so is the mean.
wald_average <- function(view, queries, parts, level, cutoff) {
  share <- parts$total(parts$weight, parts$finite)
  weight <- parts$weight / share[parts$set]
  mean_of <- function(values) replace(parts$total(weight * values, parts$finite), share == 0, NA)
  estimate <- mean_of(parts$estimate)
  # A term that is fixed or at a bound has no variance of its own; an exact fit or a step has none
  # at all.
  variance <- replace(parts$std.error^2, is.na(parts$std.error) & !parts$exact & !parts$step, 0)
  spread <- sqrt(variance + (parts$estimate - estimate[parts$set])^2)
  std_error <- mean_of(spread)
  multiple <- if (cutoff != "F" || !has_sigma(view$engine)) {
    stats::qnorm((1 + level) / 2)
  } else if (has_random(view$engine) || has_latent(view$engine)) {
    own <- query_degrees(view, queries)
    mean_of(own$shortfall * stats::qt((1 + level) / 2, own$df))
  } else {
    stats::qt((1 + level) / 2, mean_of((view$n - view$free)[queries$fit]))
  }
  half <- multiple * std_error
  endless <- parts$total(parts$weight, parts$endless)
  endless <- replace(endless / (endless + share), endless == 0, 0)
  infinite <- endless > 0.5 - 1e-9
  list(
    estimate = replace(estimate, infinite, Inf), std.error = replace(std_error, infinite, Inf),
    conf.low = replace(estimate - half, infinite, NA),
    conf.high = replace(estimate + half, infinite, NA), weight_share = share, endless = endless,
    # Each query's share of its set's standard error.
    sway = replace(weight * spread / std_error[parts$set], !parts$finite, 0)
  )
}

# `average`, with the limits of the `chosen` sets found by tail area. An estimate that lies outside
# them gives way to the median, and is kept in `mean`.
tail_area_average <- function(view, queries, parts, average, chosen, method, level, cutoff,
                              prediction = FALSE) {
  counted <- (is.finite(parts$estimate) | parts$endless) & parts$weight > 0 & !parts$exact &
    chosen[parts$set]
  whole <- parts$total(parts$weight, counted)
  average$conf.low[whole > 0] <- average$conf.high[whole > 0] <- Inf
  rows <- which(counted & !is.na(queries$term))
  rows <- rows[order(view$group[queries$fit[rows]], parts$set[rows])]
  found <- ask_engine(
    "average", view, queries, rows,
    set = as.integer(parts$set[rows]), weight = parts$weight[rows] / whole[parts$set[rows]],
    endless = parts$total(parts$weight, counted & is.na(queries$term)) / whole,
    estimate = average$estimate, method = method, level = level, cutoff = cutoff,
    prediction = prediction, cores = default_cores()
  )
  solved <- unique(parts$set[rows])
  average$mean <- average$estimate
  average$conf.low[solved] <- found$low
  average$conf.high[solved] <- found$high
  average$estimate[solved] <- found$estimate
  average$failed <- seq_along(whole) %in% solved[is.na(found$low) | is.na(found$high)]
  if (any(average$failed)) {
    warn_fishcurves(
      c(
        "The limits of {sum(average$failed)} averaged interval{?s} could not be found, and are NA.",
        i = "Report each curve's own interval, from {.code confint(fit)}, or use
             {.code bootstrap_fit(fit, select = TRUE)}."
      ),
      "search"
    )
  }
  average
}

# Whether each set's estimate is its median, not its weighted mean.
is_median <- function(average) (average$estimate != average$mean) %in% TRUE

average_columns <- function(average, parts, ceiling = FALSE) {
  columns <- average[c("estimate", "std.error", "conf.low", "conf.high")]
  open_beyond(columns, parts$least_of(parts$horizon), ceiling)
}
