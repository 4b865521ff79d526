# What can go wrong with a posterior, in plain words and with a next step.

# A list of findings, each with a `check`, a `finding` and a `next_step`.
posterior_trouble <- function(result) {
  view <- view_posterior(result)
  names <- candidate_names(view$engine, view$id)
  state <- view$posterior
  total <- state$settings$chains * state$settings$draws
  fit <- match(match_candidates(result, view$engine), view$id)
  sampled <- paste(fit, result$term) %in% paste(sampled_priors(view)$fit, sampled_priors(view)$term)
  slow <- sampled & !(result$rhat < 1.01 & pmin(result$ess_bulk, result$ess_tail) >= 400) %in% TRUE
  priors <- if (!state$settings$prior_only) weigh_priors(view)
  decided <- if (!state$settings$prior_only) decided_terms(view)
  dominates <- priors$dominates &
    !paste(priors$fit, priors$term) %in% paste(decided$fit, decided$term)
  terms_of <- function(fit, term) {
    list_some(
      paste0(names[unique(fit)], " (", tapply(term, factor(fit, unique(fit)), toString), ")"), 3
    )
  }
  finding <- function(check, found, text, next_step) {
    if (any(found)) list(check = check, finding = text, next_step = next_step)
  }
  jumping <- state[["sampler"]][match(view$id, state$id)] %in% "metropolis"
  diverged <- view$divergences > 0
  degenerate <- view$status == "degenerate" & !state$settings$prior_only
  Filter(Negate(is.null), list(
    finding(
      "degenerate", degenerate,
      paste0("No fish could grow as the best fit of ", list_some(names[degenerate], 3), " does."),
      "Its posterior is drawn to the same shape. See the fit's note, and use another curve."
    ),
    finding(
      "divergences", diverged,
      paste0(
        "Some of the ", total, " draws diverged, so the tails may be wrong: ",
        list_some(paste(view$divergences, "in", names)[diverged], 3), "."
      ),
      "Raise `acceptance` to 0.99, add priors, or choose a simpler curve."
    ),
    finding(
      "mixing", slow,
      paste0("The chains have not mixed well for ", terms_of(fit[slow], result$term[slow]), "."),
      paste0(
        "R-hat should be under 1.01, with 400 effective draws. Raise `draws`",
        if (any(fit[slow] %in% which(jumping))) " and `warmup`", ", or add priors."
      )
    ),
    decided_finding(view, decided, terms_of),
    finding(
      "prior_conflict", priors$conflict,
      paste0(
        "The prior conflicts with the data for ",
        terms_of(priors$fit[priors$conflict], priors$term[priors$conflict]), "."
      ),
      "Check the prior's units and source, and compare with confint() of the fit."
    ),
    finding(
      "prior_dominates", dominates,
      paste0(
        "The prior says more than the data for ",
        terms_of(priors$fit[dominates], priors$term[dominates]), "."
      ),
      "Report the prior with the result, and try a wider one to see how much changes."
    )
  ))
}

# The priors of the view's fits as one table, with `fit` their position in the view.
view_priors <- function(view) {
  priors <- stack_tables(view$priors)
  priors$fit <- rep(seq_along(view$priors), lengths(lapply(view$priors, `[[`, "term")))
  priors
}

sampled_priors <- function(view) {
  priors <- view_priors(view)
  take_rows(priors, which(priors$family != "fixed"))
}

# Whether each prior conflicts with the data, or dominates them.
weigh_priors <- function(view) {
  priors <- sampled_priors(view)
  terms <- view$engine$terms
  row <- match(paste(view$id[priors$fit], priors$term), paste(terms$candidate, terms$term))
  verdicts <- vapply(seq_along(row), FUN.VALUE = logical(2), function(i) {
    prior <- take_rows(priors, i)
    logs <- prior$family == "lognormal"
    scale <- if (logs) function(values) log(abs(values)) else identity
    quartiles <- scale(prior_quantiles(prior, c(0.25, 0.5, 0.75)))
    width <- abs(quartiles[3] - quartiles[1])
    estimate <- terms$estimate[row[i]]
    if (prior$term == "ts") estimate <- estimate + round((prior$lower + prior$upper) / 2 - estimate)
    error <- terms$std_error[row[i]] / if (logs) abs(estimate) else 1
    distance <- if (prior$family == "uniform") {
      max(prior$first - estimate, estimate - prior$second) / error
    } else {
      abs(scale(estimate) - quartiles[2]) / sqrt(error^2 + (width / 1.349)^2)
    }
    # Precise data put sigma far out in its default prior, which is too wide to pull it back.
    conflict <- distance > 3 && !(prior$default && prior$term == "sigma")
    shrinkage <- stats::IQR(scale(view$draws[[prior$fit]][, prior$term]), na.rm = TRUE) / width
    c(isTRUE(conflict), isTRUE(shrinkage > 0.8) && !isTRUE(conflict))
  })
  c(priors, list(conflict = verdicts[1, ], dominates = verdicts[2, ]))
}
