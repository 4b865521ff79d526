#' Test nested fits
#'
#' Likelihood-ratio tests between fits of the same observations, each a special case of the next:
#' with fewer covariates, with a term fixed, without AR(1) error, or with a curve that a flexible
#' one contains. Fits that are not nested are refused; compare those by their `AICc`.
#'
#' Fits with several rows are tested curve by curve and group by group, wherever all have a row.
#' With one row in each group the curves may differ: von Bertalanffy, Gompertz and logistic lie
#' within Richards' and Schnute's curves, and Beverton-Holt within Shepherd's.
#'
#' @param object,... Two or more fits, in any order.
#' @return A data frame with a row per fit, from the simplest up, within each group and curve: what
#'   the fit has (`covariates`, `fixed`), `k`, `logLik` and `AICc`, and its test against the row
#'   before. `statistic` is twice the gain in log-likelihood, and `p.value` is from chi-square on
#'   `df` degrees of freedom. Where sigma is estimated, `p.value_F` is from the F test that
#'   [anova()] makes of [nls()] fits, which is the safer one below about 50 observations.
#' @seealso [fishcurves_covariates], [update()][update.fishcurves_fit]; [compare_groups()] tests
#'   every set of shared parameters at once.
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy")
#' anova(update(fit, fixed = c(t0 = 0)), fit)
#' @importFrom stats anova
#' @export
anova.fishcurves_fit <- function(object, ...) {
  fits <- list(object, ...)
  fits <- fits[rlang::names2(fits) != "test"]
  if (length(fits) < 2) {
    stop_fishcurves(
      c(
        "{.fn anova} needs two or more fits.",
        i = "To test covariates, use {.code anova(update(fit, covariates = NULL), fit)}. To test
             the groups of one fit, use {.fn compare_groups}."
      ),
      "argument"
    )
  }
  views <- lapply(unname(fits), view_fit)
  for (view in views[-1]) check_same_data(views[[1]]$engine, view$engine)
  tests <- lapply(matched_rows(views), function(ids) {
    chain <- Map(function(view, id) new_view(view$engine, id), views, ids)
    chain_tests(chain[order(vapply(chain, estimated_count, 0))])
  })
  tests <- stack_tables(tests)
  failed <- which(tests$statistic < -1e-3)
  if (length(failed) > 0) {
    warn_fishcurves(
      c(
        "The larger fit is the worse for {list_some(unique(tests$model[failed]))}, so its test is
         NA.",
        i = "That curve is probably at a limiting shape: see its {.field note}, and test with
             another."
      ),
      "search"
    )
    tests[failed, c("statistic", "p.value", "p.value_F")] <- NA
  }
  tests$statistic <- pmax(tests$statistic, 0)
  new_table(tests, class = "fishcurves_anova")
}

estimated_count <- function(one) one$free + sigma_is_free(one$engine)

refuse_nesting <- function(reason, remedy = "Compare them by their {.field AICc} instead.") {
  stop_fishcurves(c("These fits are not nested: {reason}.", i = remedy), "nested")
}

check_same_data <- function(first, second) {
  engines <- list(first, second)
  observed <- lapply(engines, function(engine) {
    data <- engine$data
    rows <- which(rows_used(data))
    fields <- c("x", "y", "n", "sd", "size_min", "size_max", "group")
    lapply(stats::setNames(nm = fields), function(field) {
      if (!is.null(data[[field]])) as.double(rep_len(data[[field]], data$rows)[rows])
    })
  })
  alike <- first$family == second$family && identical(first$keys, second$keys) &&
    identical(first$data$observations, second$data$observations)
  if (!alike || !identical(observed[[1]], observed[[2]])) {
    stop_fishcurves(
      c(
        "These fits are of different observations or groups ({length(observed[[1]]$x)} and
         {length(observed[[2]]$x)} rows), so their likelihoods cannot be compared.",
        i = "Fit the same rows, in the same order. If a covariate is missing in some, leave those
             rows out of both fits."
      ),
      "nested"
    )
  }
}

# For each test, the candidate of each view that takes part.
matched_rows <- function(views) {
  single <- !any(vapply(views, function(view) anyDuplicated(view$group) > 0, NA))
  keys <- lapply(
    views, function(view) if (single) view$group else paste(view$group, view$model, view$error)
  )
  shared <- Reduce(intersect, keys)
  if (length(shared) == 0) {
    refuse_nesting(
      "they have no group, curve and error in common",
      "Pick one row of each, such as with {.fn best_model}, or compare them by {.field AICc}."
    )
  }
  lapply(shared, function(key) Map(function(view, own) view$id[match(key, own)], views, keys))
}

chain_tests <- function(chain) {
  for (i in seq_along(chain)[-1]) check_nested(chain[[i - 1]], chain[[i]])
  field <- function(name) unlist(lapply(chain, `[[`, name))
  engines <- lapply(chain, `[[`, "engine")
  scores <- stack_tables(lapply(chain, function(one) {
    information_criteria(replace(one$engine, "count_sigma", TRUE), one$logLik, one$free, one$n)
  }))
  statistic <- c(NA, 2 * diff(field("logLik")))
  df <- c(NA, diff(scores$k))
  estimated <- vapply(engines, sigma_is_free, NA)
  left <- replace(
    field("n") - field("free"), !c(FALSE, estimated[-1] & estimated[-length(chain)]), NA
  )
  ratio <- expm1(statistic / field("n")) * left / df
  c(
    stack_tables(lapply(chain, function(one) candidate_labels(one$engine, one$id))),
    list(
      covariates = vapply(engines, covariates_text, ""),
      fixed = vapply(chain, function(one) toString(fixed_text(one)), "")
    ),
    scores[c("k", "logLik", "AICc")],
    list(
      statistic = statistic, df = df, p.value = stats::pchisq(statistic, df, lower.tail = FALSE),
      p.value_F = stats::pf(ratio, df, left, lower.tail = FALSE)
    )
  )
}

# The user's limits that apply to one fit, as a table.
own_bounds <- function(one) {
  bounds <- new_table(one$engine$data$bounds)
  applies <- bounds$term %in% c(term_names(one$model, one$error, FALSE, one$engine), "sigma") |
    (bounds$derived_too & bounds$term %in% term_names(one$model, one$error))
  take_rows(bounds, which(applies))
}

fixed_text <- function(one) {
  bounds <- own_bounds(one)
  sprintf("%s = %s", bounds$term, signif(bounds$lower, 6))[bounds$lower == bounds$upper]
}

# Curves that are special cases of another away from its limits, so that the usual test holds.
inner_curves <- list(
  richards = c("von_bertalanffy", "gompertz", "logistic"),
  schnute = c("von_bertalanffy", "gompertz", "logistic"), shepherd = "beverton_holt"
)

check_nested <- function(small, large) {
  if (!small$model %in% c(large$model, inner_curves[[large$model]])) {
    refuse_nesting(paste(small$model, "is not a special case of", large$model))
  }
  if (!large$error %in% paste0(small$error, c("", "_ar1"))) {
    refuse_nesting(paste("one has", small$error, "error, and the other", large$error))
  }
  inner <- own_bounds(small)
  outer <- own_bounds(large)
  at <- match(outer$term, inner$term)
  held <- (inner$lower[at] >= outer$lower & inner$upper[at] <= outer$upper) %in% TRUE
  held <- held & (small$model == large$model | outer$term %in% c("Linf", "L0", "sigma"))
  if (!all(held)) {
    refuse_nesting(
      paste("the larger fit restricts", outer$term[!held][1], "where the smaller does not")
    )
  }
  check_nested_covariates(small$engine, large$engine)
  if (estimated_count(small) == estimated_count(large)) {
    refuse_nesting("they estimate the same number of parameters")
  }
}

check_nested_covariates <- function(small, large) {
  rows <- which(rows_used(small$data))
  rows <- rows[!duplicated(paste(small$data[["cell"]][rows], large$data[["cell"]][rows]))]
  columns <- function(engine, term) {
    design <- engine$data[["design"]]
    at <- match(term, design$terms)
    if (!is.na(at)) scale(design$matrices[[at]][engine$data$cell[rows], , drop = FALSE])
  }
  own <- small$data[["design"]]$terms
  for (term in union(own, intersect(moved_terms(small), large$data[["design"]]$terms))) {
    inner <- columns(small, if (term %in% own) term else "x50")
    outer <- columns(large, term)
    if (is.null(outer) || max(abs(qr.resid(qr(outer), inner))) > 1e-6) {
      refuse_nesting(paste("the smaller fit has covariates on", term, "that the larger lacks"))
    }
  }
}
