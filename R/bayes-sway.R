# Whether a posterior rests on priors that nobody chose.

# The shift that is worth a warning by itself; and the shift, or the share of the precision, that
# shows a term with an open profile to be still held by the default priors. A shift is a rate: where
# it passes 0.3, priors three times as wide mostly move the median by half a standard error or more.
sway_limits <- list(moved = 0.3, held_shift = 0.25, held_share = 0.3)

# For each fit of a view, a table of its curve's terms: whether the data leave each `open`, and the
# default priors' `shift` and `share`. Profiles take time, so sample_posterior() stores this.
measure_sway <- function(view, profile = TRUE, cores = 1) {
  terms <- lapply(seq_along(view$id), function(i) {
    priors <- view$priors[[i]]
    own <- c(curve_info(view$model[i], "parameters")[[1]], "L0", effect_names(view$engine))
    derived <- setdiff(curve_info(view$model[i], "derived")[[1]], priors$term)
    c(intersect(priors$term[priors$family != "fixed"], own), intersect(derived, ceiling_terms))
  })
  term <- as.character(unlist(terms))
  fit <- rep(seq_along(terms), lengths(terms))
  fitted <- view$engine$terms
  row <- match(paste(view$id[fit], term), paste(fitted$candidate, fitted$term))
  open <- is.infinite(fitted$estimate[row])
  centred <- lapply(seq_along(terms), function(i) terms[[i]] %in% centred_terms(view, i))
  if (profile && length(term) > 0) {
    queries <- centre_queries(fit, term, unlist(centred))
    found <- query_intervals(
      new_view(view$engine, view$id), queries, "profile", max(view$posterior$level, 0.95),
      cores = check_cores(cores)
    )
    open <- is.infinite(found$conf.low) | is.infinite(found$conf.high)
  }
  rows <- split(seq_along(fit), factor(fit, seq_along(terms)))
  lapply(seq_along(terms), function(i) {
    own <- rows[[i]]
    draws <- prior_draws(view, i)
    pull <- default_pull(draws, view$priors[[i]], term[own])
    # A skewed posterior is wider than the fit's standard error, by which the user will judge it.
    spread <- vapply(term[own], function(one) stats::IQR(draws[, one], na.rm = TRUE) / 1.349, 0)
    wider <- pmin(pmax(unname(spread) / fitted$std_error[row[own]], 1, na.rm = TRUE), 2)
    list(term = term[own], open = open[own], shift = pull$shift * wider, share = pull$share)
  })
}

# Raising a prior to a power changes a posterior mean at the rate of its covariance with the log
# prior. On a term's normal scores, that is how far the default priors shift it, in standard
# deviations; on their squares, it is the share of its precision that they supply.
default_pull <- function(draws, priors, terms) {
  ln_prior <- double(nrow(draws))
  for (i in which(priors$default & priors$family %in% c("normal", "lognormal"))) {
    values <- draws[, priors$term[i]]
    if (priors$family[i] == "lognormal") values <- log(abs(values))
    ln_prior <- ln_prior - ((values - priors$first[i]) / priors$second[i])^2 / 2
  }
  each <- vapply(terms, FUN.VALUE = double(2), USE.NAMES = FALSE, function(term) {
    known <- which(!is.na(draws[, term]) & is.finite(ln_prior))
    score <- stats::qnorm((rank(draws[known, term]) - 0.5) / length(known))
    pull <- ln_prior[known] - mean(ln_prior[known])
    beyond_noise <- function(x) mean(x) * isTRUE(abs(mean(x)) > 5 * stats::sd(x) / sqrt(length(x)))
    c(beyond_noise(score * pull), -beyond_noise(score^2 * pull))
  })
  list(shift = each[1, ], share = each[2, ])
}

# The terms that the user's own priors pin down. A prior on a positive term that spans more than a
# factor of 20 says hardly more than the default.
informed_terms <- function(priors) {
  given <- which(!priors$default & priors$family != "fixed")
  vague <- vapply(given, FUN.VALUE = NA, function(i) {
    ends <- prior_quantiles(take_rows(priors, i), c(0.025, 0.975))
    priors$lower[i] >= 0 && isTRUE(ends[2] > 20 * ends[1])
  })
  priors$term[given[!vague]]
}

# The `fit` and `term` of each term that such priors decide, and whether the data leave it `open`.
decided_terms <- function(view) {
  state <- view$posterior
  # Format 1 need not hold `sway`. Without it no profiles are run, so that printing stays quick.
  sways <- state[["sway"]][match(view$id, state$id)] %||% measure_sway(view, profile = FALSE)
  stack_tables(lapply(seq_along(sways), function(i) {
    sway <- sways[[i]]
    informed <- sway$term %in% informed_terms(view$priors[[i]])
    finite <- colMeans(is.finite(view$draws[[i]][, sway$term, drop = FALSE]))
    # A prior on one term can close another's profile, as one on Linf does for K.
    held <- abs(sway$shift) > sway_limits$held_shift | sway$share > sway_limits$held_share
    open <- (sway$open & (!any(informed) | held | finite < 0.975)) %in% TRUE
    # A ceiling that no draw has is reported as infinite, which misleads nobody.
    kept <- which(!informed & finite > 0 & (open | abs(sway$shift) > sway_limits$moved))
    list(fit = rep(i, length(kept)), term = sway$term[kept], open = open[kept])
  }))
}
