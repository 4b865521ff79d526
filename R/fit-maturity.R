#' Fit, rank and average maturity ogives
#'
#' Fits the share of fish that are mature, by length or by age. The terms are `x50` and `x95`, where
#' half and 95% of the fish are mature. Everything that works on a [fit_growth()] result works on
#' this one, except what needs a scatter about the curve: `sigma()`, prediction intervals and
#' resampled residuals.
#'
#' The curves are those of [glm()] with `family = binomial(link)`, and the estimates agree. Counts
#' are taken as the fish that they stand for, so `logLik` and AICc are those of a row per fish.
#'
#' @section Fish that do not overlap:
#' If every mature fish is larger than every immature one, the best curve is a step, and [glm()]
#' gives an arbitrary slope with a huge standard error. Here the status is `boundary`, `x50` is put
#' midway between the two lots, and [confint()][confint.fishcurves_fit] gives its true profile
#' interval.
#'
#' Few fish near `x50` make profile intervals too narrow, [glm()]'s included, and most of all when
#' the fish do not overlap. In simulations with 30% of the fish between 5% and 95% maturity, 95%
#' intervals for `x50` held the true value in 86% of samples of 25 fish, 92.5% of 60 and 95% of 300.
#' For `x95` the figures are 83%, 90% and 95%.
#'
#' @section Covariates:
#' `covariates = x50 ~ sex` moves the whole ogive, `x95` with it, as `glm(mature ~ length + sex)`
#' does. `x50 + x95 ~ sex` also lets its steepness differ. Effects are in the units of x.
#'
#' @inheritParams fit_growth
#' @param formula `mature ~ length` or `mature ~ age`. The left side is logical, 0 and 1, or text
#'   with two levels; a message says which level was taken as mature. With `n`, it counts the mature
#'   fish of each row, unless it is logical or text or `mature` is given: then it describes all of
#'   them. Beside two or more other levels, "unknown" and negative codes are missing values.
#' @param data A data frame with a row per fish, or with `n` a row per class.
#' @param models Any of `"logit"`, `"probit"` and `"cloglog"`; see [fishcurves_models].
#' @param n The name of the column with the number of fish examined in each row.
#' @param mature The values that mean mature, such as `3:6` for a scale of stages.
#' @param fixed,lower,upper Named numbers, such as `c(x95 = 40)`, that fix or bound a term.
#'
#' @return The Akaike table, as described in [fit_growth()], with `x50`, `x50_se` and `x95` in place
#'   of `sigma` and `Linf`. Its `error` is `"binomial"`.
#' @seealso [stock_series()] takes the fit as its length at maturity.
#' @examples
#' # Simulated fish
#' set.seed(1)
#' fish <- data.frame(length = round(runif(150, 15, 50)))
#' fish$stage <- ifelse(runif(150) < plogis((fish$length - 31) / 3), "mature", "immature")
#' fit <- fit_maturity(stage ~ length, fish)
#' fit
#' confint(best_model(fit))
#' plot(fit)
#' @export
fit_maturity <- function(formula, data, models = c("logit", "probit", "cloglog"), by = NULL,
                         n = NULL, mature = NULL, covariates = NULL, fixed = NULL, lower = NULL,
                         upper = NULL, start = NULL, cores = getOption("fishcurves.cores", 1),
                         ...) {
  check_call(...)
  respond <- function(side, data) {
    values <- maturity_values(side, data)
    if (is.null(n)) mature_fish(values, side$label, mature) else mature_counts(values, side, mature)
  }
  engine <- new_engine("maturity", formula, data, by, models, "binomial", respond)
  report_missing(engine)
  engine <- if (is.null(n)) settle_mature_level(engine) else as_mature_shares(engine, n)
  engine <- add_covariates(engine, covariates, !missing(models))
  engine <- fit_curves(remember_arguments(engine), fixed, lower, upper, start, cores)
  new_fit(engine, list(
    x50 = term_column(engine, "x50"), x50_se = term_column(engine, "x50", "std_error"),
    x95 = term_column(engine, "x95")
  ))
}

maturity_values <- function(side, data) {
  if (rlang::is_call(side$expression, "cbind")) {
    stop_fishcurves(
      c(
        "The left side of {.arg formula} must be one column, not {.code {side$label}}.",
        i = "Put the count of mature fish there, and name the column of all fish examined in
             {.arg n}, as in {.code fit_maturity(mature ~ length, data, n = \"total\")}."
      ),
      "argument"
    )
  }
  values <- side_values(side, data, "formula")
  if (!is.atomic(values) || NCOL(values) > 1) {
    stop_fishcurves("{.field {side$label}} must be one column of labels or numbers.", "column")
  }
  values
}

mature_counts <- function(values, side, mature) {
  # A label that is counted once for each of n fish becomes a count when n is known.
  counted <- is.null(mature) && (is.numeric(values) || any(grepl("^ *[0-9]+ *$", values)))
  if (counted) check_values(as_numbers(values, side$label), side$label) else
    structure(mature_fish(values, side$label, mature), labelled = TRUE)
}

# The engine with each row's share of mature fish as its y.
as_mature_shares <- function(engine, n) {
  labelled <- isTRUE(attr(engine$data$y, "labelled"))
  engine <- add_counts(settle_mature_level(engine), n)
  if (!labelled) {
    count <- engine$data$y
    label <- engine$sides$y$label
    refuse_rows(
      abs(count - round(count)) > 1e-6, label, "is not a count",
      paste0("If it is a proportion, use `I(round(", label, " * ", n, "))` in its place.")
    )
    refuse_rows(
      count > engine$data$n, label, paste("is greater than", n),
      "`n` must count all the fish examined, mature or not."
    )
    warn_flags_as_counts(engine$data, label, n)
    engine$data$y <- round(count) / engine$data$n
  }
  engine
}

# A tally has 0 or 1 beside the number of such fish. Read as counts, hardly any would be mature.
warn_flags_as_counts <- function(data, label, n) {
  used <- which(rows_used(data) & data$n > 0)
  if (all(data$y[used] %in% 0:1) && any(data$y[used] == 1 & data$n[used] > 1)) {
    warn_fishcurves(
      c(
        "{.field {label}} holds only 0 and 1, and was read as counts: at most one mature fish in
         each row, however large its {.field {n}}.",
        i = "If 1 means that all the fish of the row are mature, add {.code mature = 1}."
      ),
      "mature"
    )
  }
}

# Whether each fit of a view is a step between immature and mature fish, with no standard errors.
is_step <- function(view) {
  field <- function(term, name) term_column(view$engine, term, name)[view$id]
  view$status == "boundary" & is.finite(field("x50", "estimate")) &
    is.na(field("x50", "std_error")) & is.na(field("x95", "std_error"))
}
