# What to tell a user whose posterior rests on default priors, and which priors to give instead.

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
      sentence("The data set no limit on these terms, so the prior decides them", decided$open),
      sentence("These terms depend noticeably on priors that you did not choose", !decided$open)
    )),
    next_step = paste0(
      "Report only predictions within the range of the data, or give priors from other studies.",
      " The form",
      if (length(view$id) > 1) paste(" for", candidate_names(view$engine, view$id[first])),
      " is `", priors_to_give(view, first, decided$term[decided$fit == first]),
      "`; put in your own numbers."
    )
  )
}
