# Whether a posterior rests on priors that nobody chose, and which priors to give instead.

# The shift that is worth a warning by itself; and the shift, or the share of the precision, that
# shows a term with an open profile to be still held by the default priors. A shift is a rate: where
# it passes 0.3, priors three times as wide mostly move the median by half a standard error or more.
sway_limits <- list(moved = 0.3, held_shift = 0.25, held_share = 0.3)

# For each fit of a view, a table of its curve's terms: whether the data leave each `open`, and the
# default priors' `shift` and `share`. Profiles take time, so sample_posterior() stores this.
measure_sway <- function(view, profile = TRUE, cores = 1) {
  terms <- lapply(seq_along(view$id), function(i) {
    priors <- view$priors[[i]]
    own <- c(curve_info(view$model[i], "parameters")[[1]], "L0")
    derived <- setdiff(curve_info(view$model[i], "derived")[[1]], priors$term)
    c(intersect(priors$term[priors$family != "fixed"], own), intersect(derived, ceiling_terms))
  })
  term <- as.character(unlist(terms))
  fit <- rep(seq_along(terms), lengths(terms))
  fitted <- view$engine$terms
  row <- match(paste(view$id[fit], term), paste(fitted$candidate, fitted$term))
  open <- is.infinite(fitted$estimate[row])
  if (profile && length(term) > 0) {
    queries <- list(fit = fit, term = term, at = rep(NA_real_, length(term)))
    found <- query_intervals(
      new_view(view$engine, view$id), queries, "profile", max(view$posterior$level, 0.95),
      cores = check_cores(cores)
    )
    open <- is.infinite(found$conf.low) | is.infinite(found$conf.high)
  }
  rows <- split(seq_along(fit), factor(fit, seq_along(terms)))
  lapply(seq_along(terms), function(i) {
    own <- rows[[i]]
    draws <- view$draws[[i]]
    pull <- default_pull(draws, view$priors[[i]], term[own])
    # A skewed posterior is wider than the fit's standard error, by which the user will judge it.
    spread <- vapply(term[own], function(one) stats::IQR(draws[, one], na.rm = TRUE) / 1.349, 0)
    wider <- pmin(pmax(unname(spread) / fitted$std_error[row[own]], 1, na.rm = TRUE), 2)
    list(term = term[own], open = open[own], shift = pull$shift * wider, share = pull$share)
  })
}

# Raising a prior to a power changes a posterior mean at the rate of its covariance with the log
# prior. On a term's normal scores, that is how far the default priors
# shift it, in standard deviations; on their squares,
# it is the share of its precision that they supply.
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
  # Release 0.1.0 stored none. Its posteriors are judged without profiles, to print quickly.
  sways <- state[["sway"]][match(view$id, state$id)] %||% measure_sway(view, profile = FALSE)
  stack_tables(lapply(seq_along(sways), function(i) {
    sway <- sways[[i]]
    informed <- sway$term %in% informed_terms(view$priors[[i]])
    # A prior on one term can close another's profile, as one on Linf does for K.
    endless <- colMeans(is.infinite(view$draws[[i]][, sway$term, drop = FALSE])) > 0.025
    held <- abs(sway$shift) > sway_limits$held_shift | sway$share > sway_limits$held_share
    open <- (sway$open & (!any(informed) | held | endless)) %in% TRUE
    kept <- which(!informed & (open | abs(sway$shift) > sway_limits$moved))
    list(fit = rep(i, length(kept)), term = sway$term[kept], open = open[kept])
  }))
}

# Terms that are bounded once the one that they are listed under is.
followers <- list(Linf = c("K", "K2", "t0", "ti"), Linf1 = "K1", alpha = "beta")

# Terms of any sign that lie so far out in their priors as to be pulled on, whatever else is known.
strained_terms <- function(view, fit) {
  priors <- view$priors[[fit]]
  medians <- apply(view$draws[[fit]][, priors$term, drop = FALSE], 2, stats::median)
  priors$term[which(priors$family == "normal" & abs(medians - priors$first) > 0.7 * priors$second)]
}

# R code for priors that would settle `terms` of one fit, with numbers of the right size.
priors_to_give <- function(view, fit, terms) {
  sampled <- view$priors[[fit]]$term[view$priors[[fit]]$family != "fixed"]
  wanted <- intersect(terms, sampled)
  settled <- unlist(followers[intersect(names(followers), wanted)])
  wanted <- setdiff(wanted, setdiff(settled, strained_terms(view, fit)))
  code <- vapply(wanted, example_prior, "", view = view, fit = fit)
  # A derived ceiling takes no prior itself. These terms make it finite.
  if (any(setdiff(terms, sampled) %in% ceiling_terms)) {
    for (term in intersect(c("beta", "breakpoint"), sampled)) {
      code[term] <- example_prior(term, view, fit)
    }
    shapes <- switch(view$model[fit],
      schnute = c(
        a = lognormal_code(stats::median(abs(view$draws[[fit]][, "a"])), 0.3),
        b = "prior_normal(1, 0.25)"
      ),
      shepherd = c(gamma = "prior_uniform(1.1, 3)")
    )
    shapes <- shapes[names(shapes) %in% sampled]
    code[names(shapes)] <- shapes
  }
  if (length(code) == 0) code <- vapply(sampled[1], example_prior, "", view = view, fit = fit)
  code <- code[intersect(sampled, names(code))]
  paste0("priors = list(", toString(paste(names(code), "=", code)), ")")
}

lognormal_code <- function(centre, spread) {
  paste0("prior_lognormal(log(", signif(abs(centre), 2), "), ", spread, ")")
}

example_prior <- function(term, view, fit) {
  priors <- view$priors[[fit]]
  prior <- take_rows(priors, match(term, priors$term))
  draws <- view$draws[[fit]][, term]
  centre <- stats::median(draws)
  if (prior$family == "lognormal" || prior$lower >= 0) {
    return(lognormal_code(centre, if (startsWith(term, "L")) 0.2 else 0.5))
  }
  paste0("prior_normal(", signif(centre, 2), ", ", signif(stats::IQR(draws), 1), ")")
}

# The finding of posterior_trouble() for decided_terms(). `terms_of` words a list of fits and terms.
decided_finding <- function(view, decided, terms_of) {
  if (length(decided$fit) == 0) {
    return(NULL)
  }
  sentence <- function(start, rows) {
    if (any(rows)) paste0(start, ": ", terms_of(decided$fit[rows], decided$term[rows]), ".")
  }
  first <- decided$fit[1]
  list(
    check = "prior_decides",
    finding = paste(collapse = " ", c(
      sentence("The data do not bound these terms, so the prior decides them", decided$open),
      sentence("Default priors move these terms by much of their standard errors", !decided$open)
    )),
    next_step = paste0(
      "Report only the curve within the data, or give priors from other studies. The form",
      if (length(view$id) > 1) paste(" for", candidate_names(view$engine, view$id[first])),
      " is `", priors_to_give(view, first, decided$term[decided$fit == first]),
      "`; put in your own numbers."
    )
  )
}
