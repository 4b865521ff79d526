#' Steepness, and unfished and maximum recruitment
#'
#' Steepness is the share of unfished recruitment that remains at a fifth of the unfished stock,
#' `R(0.2 * S0) / R(S0)`. Spawners and recruits alone do not say where `S0` is, so give one of
#' `ssb0` and `spr0`. Either is taken as known.
#'
#' @inheritParams age_at_length
#' @param fit A result of [fit_recruitment()], or its [sample_posterior()].
#' @param ssb0 The unfished spawning stock, in the units of the data.
#' @param spr0 Unfished spawning stock per recruit. `S0` is then the stock that replaces itself.
#'   For a fit with groups, give either as one number for all, or as numbers named by group.
#' @param ... Must be empty.
#' @return A data frame with a row per fit and `term`: `"steepness"`; `"R0"`, unfished recruitment;
#'   `"S0"`, given `spr0`; and `"Rmax"`, for curves that have a maximum. Steepness can pass 1 for a
#'   dome-shaped curve. A stock that cannot replace itself has `S0 = 0` and a steepness of 0.2.
#' @examples
#' # A simulated stock
#' set.seed(1)
#' stock <- data.frame(ssb = runif(30, 10, 300))
#' stock$recruits <- 5 * stock$ssb / (1 + stock$ssb / 60) * rlnorm(30, 0, 0.3)
#' fit <- fit_recruitment(recruits ~ ssb, stock, models = c("beverton_holt", "ricker"))
#' steepness(fit, spr0 = 1.5)
#' @export
steepness <- function(fit, ssb0 = NULL, spr0 = NULL, level = 0.95,
                      method = c("profile", "wald", "bootstrap"), cutoff = c("F", "chisq"),
                      newdata = NULL, ...) {
  check_call(...)
  view <- view_any(fit, "recruitment")
  if (is.null(ssb0) == is.null(spr0)) {
    stop_fishcurves(
      c(
        "Steepness needs one of {.arg ssb0} and {.arg spr0}, and only one.",
        i = "It compares recruitment at 20% and 100% of the unfished stock, and the data alone
             cannot tell how large that stock is: the largest one observed may have been fished.",
        i = "Give the unfished stock as {.arg ssb0}, or unfished spawners per recruit as
             {.arg spr0}."
      ),
      "argument"
    )
  }
  arg <- if (is.null(spr0)) "ssb0" else "spr0"
  labels <- c("steepness", "R0", "S0"[arg == "spr0"], "Rmax")
  terms <- ifelse(labels == "Rmax", labels, paste0(labels, ":", arg))
  queries <- quantity_queries(view, terms, NA, labels)
  queries$at <- per_group(ssb0 %||% spr0, view, arg)[queries$fit]
  has_maximum <- has_term(view$model, "Rmax")
  queries <- lapply(queries, `[`, queries$label != "Rmax" | has_maximum[queries$fit])
  asked <- at_covariates(view, queries, newdata, TRUE)
  intervals <- estimate_queries(asked$view, asked$queries, level, method, cutoff)
  term_table(asked$view, asked$queries, intervals)
}

# A positive number for each row of the view, from one for all or from numbers named by group.
per_group <- function(values, view, arg) {
  if (length(values) == 1 && (is.null(names(values)) || length(view$engine$keys) == 0)) {
    return(rep(check_number(values, arg, above = 0), length(view$id)))
  }
  groups <- group_labels(view$engine$keys)[view$group]
  picked <- if (is.numeric(values)) as.double(values[groups]) else NA
  if (!all(is.finite(picked) & picked > 0)) {
    stop_fishcurves(
      "{.arg {arg}} must be one positive number, or one for each group, named
       {list_some(dQuote(unique(groups), FALSE))}.",
      "argument"
    )
  }
  picked
}
