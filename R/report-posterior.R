# What a report says of a posterior.

posterior_part <- function(x, options) {
  view <- view_posterior(x)
  engine <- view$engine
  state <- view$posterior
  level <- if (options$level_given) options$level else state$level
  fit <- new_fit(engine)
  fit <- rerank(fit[match(view$id, match_candidates(fit, engine)), ])
  sides <- sides_of(x, options)
  table <- parameter_table(x, level = level)
  # The report of its fit has described and checked the same data.
  alone <- !any(vapply(listed(options, "fishcurves_fit"), covers_fit, NA, fit))
  comparison <- own_comparison(x, view, sides, options)
  curves <- unique(candidate_text(x))
  prior_only <- state$settings$prior_only
  trouble <- vapply(posterior_trouble(x), function(one) paste(one$finding, one$next_step), "")
  trouble <- plain_language(trouble, options, sides)
  findings <- if (alone) fit_findings(fit, sides, options, of_data = TRUE)
  c(
    title_block(paste0(fit_title(sides), ": Bayesian estimates")),
    section_blocks(
      "Summary",
      paragraph_block(
        if (prior_only) "These estimates come from the priors alone, and ignore the data.",
        if (length(curves) == 1) paste0("The ", curves, " was fitted."),
        if (nrow(table) <= few_groups) attr(table, "caption"),
        if (nrow(table) > few_groups) paste("The posteriors of", nrow(table), "fits follow.")
      ),
      if (nrow(table) <= few_groups) list_block(estimate_sentences(table, sides)),
      comparison$conclusion,
      paragraph_block(cautions_text(c(trouble, findings)))
    ),
    if (alone) report_family(view$engine$family)$sample(view_fit(fit), sides, options),
    fitting_methods(view_fit(fit), sides, options), methods_block(sampling_text(state, level)),
    section_blocks(
      if (prior_only) "Estimates from the priors alone" else "Posterior estimates",
      parameter_blocks(table, sides, options), settings_blocks(x, view, level, sides, options),
      equations_block(view, sides)
    ),
    section_blocks("Differences between the groups", comparison$test),
    section_blocks("Priors", priors_table(prior_summary(x), options, sides)),
    section_blocks("Figures", posterior_figures(x, view, level, sides, options)),
    section_blocks(
      "Checks",
      list_block(trouble), findings_block(findings),
      convergence_table(x, options)
    )
  )
}

# Whether `other` holds every row of `fit`.
covers_fit <- function(other, fit) {
  identical(engine_of(other)$data, engine_of(fit)$data) && all(fit$logLik %in% other$logLik)
}

priors_table <- function(priors, options, sides) {
  table_block(
    c(whose_columns(priors, options), list(
      Term = term_headings(priors$term, sides), Prior = readable_numbers(priors$prior)
    )),
    list(From = plain_numbers(priors$lower), To = plain_numbers(priors$upper)),
    list(Source = ifelse(priors$default, "Default", "Chosen")),
    c(
      "The priors and their ranges. A default prior is wide, and scaled to the data.",
      if (any(grepl("normal", priors$prior))) {
        paste(
          "A normal prior is given by its mean and standard deviation, and a lognormal one by",
          "those of its logarithm."
        )
      },
      terms_text(intersect(priors$term, "sigma"), sides)
    )
  )
}

priors_part <- function(x, options) {
  c(title_block("Priors"), priors_table(x, options, sides_of(x, options)))
}

convergence_table <- function(x, options) {
  fits <- summarise_by(x, c(by_columns(x), "model", "error"), function(own) {
    draws <- c(own$ess_bulk, own$ess_tail)
    known <- function(pick, values) if (all(is.na(values))) NA else pick(values, na.rm = TRUE)
    list(rhat = known(max, own$rhat), draws = round(known(min, draws)))
  })
  table_block(
    whose_columns(fits, options),
    number_columns(fits, c(rhat = "Largest R-hat", draws = "Fewest effective draws")),
    caption = "Convergence of the sampler. R-hat should be under 1.01, with 400 effective draws."
  )
}

posterior_ranks_part <- function(x, options) {
  best <- take_rows(x, which(!duplicated(group_names(x, by_columns(x)))))
  c(
    title_block("Comparison of the curves by cross-validation"),
    lead_block(
      group_names(best, by_columns(best)),
      paste("The", curve_nouns(best$model), "curve predicts best.")
    ),
    table_block(
      whose_columns(x, options),
      number_columns(x, c(
        elpd_loo = "Score", elpd_diff = "Difference", se_diff = "SE of difference",
        weight = "Weight", high_k = "Unreliable points"
      )),
      caption = c(
        "The score is the expected log predictive density: higher is better. It is only",
        "approximate for the unreliable points. SE is the standard error."
      )
    ),
    methods_block(paste(
      "Curves were scored by leave-one-out cross-validation (Vehtari and others 2017), and",
      "weighted by stacking."
    ))
  )
}

loo_part <- function(x, options) {
  scores <- c(
    elpd_loo = "Expected log predictive density", p_loo = "Effective parameters",
    looic = "Information criterion"
  )
  c(
    title_block("Cross-validation"),
    table_block(
      list(Score = translate(rownames(x$estimates), scores)),
      list(
        Estimate = report_decimals(x$estimates[, 1], 1),
        `Standard error` = report_decimals(x$estimates[, 2], 1)
      ),
      caption = "How well the curve predicts each observation when that one is left out."
    ),
    methods_block("Scores are from leave-one-out cross-validation (Vehtari and others 2017).")
  )
}

sampler_text <- function(posterior) {
  jumping <- (posterior[["sampler"]] %||% "nuts") == "metropolis"
  curves <- unique(curve_info(posterior$engine$candidates$model[posterior$id[jumping]], "label"))
  paste(collapse = ", or with ", c(
    if (!all(jumping)) {
      paste(
        "the No-U-Turn sampler (Hoffman and Gelman 2014), tuned to an acceptance rate of",
        posterior$settings$acceptance
      )
    },
    if (any(jumping)) {
      paste0("Metropolis-Hastings proposals from a fitted distribution (", list_all(curves), ")")
    }
  ))
}

sampling_text <- function(posterior, level) {
  settings <- posterior$settings
  c(
    paste0(
      if (settings$prior_only) {
        "The priors of each reported fit were then sampled alone, without the likelihood,"
      } else {
        "The posterior of each reported fit was then sampled"
      },
      " with ", sampler_text(posterior), ": ", settings$chains, " chain", "s"[settings$chains > 1],
      " of ", with_commas(settings$draws), " draws after ", with_commas(settings$warmup),
      " of warm-up."
    ),
    "The priors were truncated to the ranges in their table.",
    paste0("Estimates are medians, with equal-tailed ", percent_text(level), " intervals."),
    "Convergence was judged by R-hat and the effective sample size (Vehtari and others 2021)."
  )
}
