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
      "Its posterior takes the same shape, so do not report it. Use another curve."
    ),
    finding(
      "divergences", diverged,
      paste0(
        "The sampler went astray (diverged) in some of its ", total, " draws, so the ends of the",
        " intervals may be wrong: ",
        list_some(paste(view$divergences, "in", names)[diverged], 3), "."
      ),
      paste0(
        "Give priors from other studies, or choose a curve with fewer parameters",
        if (state$settings$acceptance < 0.99) "; or sample again with `acceptance = 0.99`", "."
      )
    ),
    finding(
      "mixing", slow,
      paste0(
        "The results would change from run to run, because the sampler's chains have not mixed",
        " well for ", terms_of(fit[slow], result$term[slow]), "."
      ),
      paste0(
        "Before reporting, R-hat should be under 1.01 and the effective draws over 400.",
        " Sample again with `draws = ", sprintf("%.0f", max(4 * state$settings$draws, 1000)),
        if (any(fit[slow] %in% which(jumping))) {
          sprintf(", warmup = %.0f", 4 * state$settings$warmup)
        },
        "`, or give priors from other studies."
      )
    ),
    decided_finding(view, decided, terms_of),
    finding(
      "prior_conflict", priors$conflict,
      paste0(
        "The prior conflicts with the data for ",
        terms_of(priors$fit[priors$conflict], priors$term[priors$conflict]), "."
      ),
      paste(
        "Check that the prior is in the units of your data, and comes from a similar stock.",
        "To see what the data alone say, use confint(fit)."
      )
    ),
    finding(
      "prior_dominates", dominates,
      paste0(
        "The prior says more than the data for ",
        terms_of(priors$fit[dominates], priors$term[dominates]),
        ", so the result mostly repeats the prior."
      ),
      "Report the prior with the result, and try a wider one to see how much the result changes."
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
  draws <- lapply(seq_along(view$id), prior_draws, view = view)
  verdicts <- vapply(seq_along(row), FUN.VALUE = logical(2), function(i) {
    prior <- take_rows(priors, i)
    logs <- prior$family == "lognormal"
    scale <- if (logs) function(values) log(abs(values)) else identity
    quartiles <- scale(prior_quantiles(prior, c(0.25, 0.5, 0.75)))
    width <- abs(quartiles[3] - quartiles[1])
    estimate <- terms$estimate[row[i]]
    if (prior$term %in% phase_terms) {
      estimate <- estimate + round((prior$lower + prior$upper) / 2 - estimate)
    }
    error <- terms$std_error[row[i]] / if (logs) abs(estimate) else 1
    distance <- if (prior$family == "uniform") {
      max(prior$first - estimate, estimate - prior$second) / error
    } else {
      abs(scale(estimate) - quartiles[2]) / sqrt(error^2 + (width / 1.349)^2)
    }
    # Precise data put sigma far out in its default prior, which is too wide to pull it back.
    # Nor is a term's default prior at the reference of its covariates.
    exempt <- prior$default && prior$term %in% c("sigma", moved_terms(view$engine))
    conflict <- distance > 3 && !exempt
    shrinkage <- stats::IQR(scale(draws[[prior$fit]][, prior$term]), na.rm = TRUE) / width
    c(isTRUE(conflict), isTRUE(shrinkage > 0.8) && !isTRUE(conflict))
  })
  c(priors, list(conflict = verdicts[1, ], dominates = verdicts[2, ]))
}
