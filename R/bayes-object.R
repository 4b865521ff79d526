# A posterior is its summary table, with the draws in a "posterior" attribute. As with a fit, its
# rows find their draws by group, model and error.

# A view in which `theta` holds the draws, with each fit's `draws`, `priors` and `divergences`.
posterior_view <- function(state, at) {
  view <- new_view(state$engine, state$id[at])
  for (field in c("theta", "draws", "priors", "divergences")) view[[field]] <- state[[field]][at]
  c(view, list(posterior = state))
}

view_posterior <- function(x, family = NULL) {
  if (missing(x) || !inherits(x, "fishcurves_posterior")) {
    stop_fishcurves("{.arg x} must come from {.fn sample_posterior}.", "argument")
  }
  state <- attr(x, "posterior")
  state$engine <- validate_engine(state$engine)
  check_family(state$engine, family)
  at <- match(match_candidates(x, state$engine), state$id)
  if (nrow(x) == 0 || anyNA(at) || anyDuplicated(paste(at, x$term))) {
    stop_fishcurves(
      c("These are not rows of one posterior.", i = "Sample all the candidates in one call."),
      "fit"
    )
  }
  posterior_view(state, unique(at))
}

view_one_posterior <- function(x) {
  view <- view_posterior(x)
  if (length(view$id) > 1) {
    stop_fishcurves(
      c(
        "This works on one curve of one group, and the posterior has {length(view$id)}.",
        i = "Pick one, as in {.code subset(post, {first_fit_filter(view)})}."
      ),
      "fit"
    )
  }
  view
}

ask_posterior <- function(verb, view, queries, ...) {
  call_engine(
    verb,
    fits = stored_fits(view), queries = engine_queries(view, queries, seq_along(queries$fit)),
    data = if (has_levels(queries)) view$engine$data, cores = default_cores(), ...
  )
}

drawn_queries <- function(view, queries) {
  settings <- view$posterior$settings
  check_limit(
    length(queries$fit) * settings$chains * as.double(settings$draws),
    limits$cells,
    "The number of draws"
  )
  ask_posterior("posterior_draws", view, queries)$draws
}

posterior_intervals <- function(view, queries, level) {
  draws <- drawn_queries(view, queries)
  describe_draws(draws, level)[c("estimate", "std.error", "conf.low", "conf.high")]
}

posterior_curves <- function(view, queries, interval, level) {
  ask <- function(queries, prediction) {
    ask_posterior("posterior_bands", view, queries, level = level, prediction = prediction)
  }
  limited <- for_interval(queries, interval)
  found <- ask(limited, interval == "prediction")
  if (!identical(limited, queries)) found$estimate <- ask(queries, FALSE)$estimate
  bands <- list(estimate = found$estimate, conf.low = found$low, conf.high = found$high)
  if (interval == "none") bands[1] else within_horizon(view, queries, bands)
}

# The draws of one fit's terms where their priors apply. With covariates, a default prior is on the
# curve at their centre.
prior_draws <- function(view, i) {
  draws <- view$draws[[i]]
  terms <- centred_terms(view, i)
  if (length(terms) > 0) {
    queries <- centre_queries(rep(i, length(terms)), terms, TRUE)
    draws[, terms] <- do.call(cbind, ask_posterior("posterior_draws", view, queries)$draws)
  }
  draws
}

centred_terms <- function(view, i) {
  priors <- view$priors[[i]]
  intersect(priors$term[priors$default], moved_terms(view$engine))
}

# Queries of terms, at the centre of the covariates if `centred`, and otherwise at their reference.
centre_queries <- function(fit, term, centred) {
  list(
    fit = fit, term = term, at = rep(NA_real_, length(fit)), cell = -rep_len(centred, length(fit))
  )
}

posterior_columns <- c(
  "model", "error", "term", "estimate", "mode", "std.error", "conf.low", "conf.high", "rhat",
  "ess_bulk", "ess_tail"
)

#' @export
as.data.frame.fishcurves_posterior <- function(x, ...) plain_table(x)
