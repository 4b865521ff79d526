#' Fit, rank and average growth curves
#'
#' Fits each candidate curve to lengths at age, at its global optimum and with no starting values,
#' and ranks the candidates by AICc.
#'
#' @param formula `length ~ age`. Either side can be an expression, such as `I(days / 365)`.
#' @param data A data frame with a row per fish, or per mean. Factors and numbers stored as text
#'   are read by their labels. Rows with a missing value are left out, and counted in a message.
#' @param models Curves to fit; see [fishcurves_models]. `"richards"`, `"two_phase"` and
#'   `"seasonal"` are there on request.
#' @param error One or more of `"normal"`, `"lognormal"`, `"cv"` and `"student"`. The candidates
#'   are every model under every error, ranked together.
#' @param by Names of columns that define groups, each fitted and ranked on its own.
#' @param n,sd For a table of means, the names of the columns with the number of fish and their
#'   standard deviation. With both, the fit under normal or `"cv"` error is exactly that of the
#'   fish. If each row counts the fish of one age and one length, give `n` with
#'   `observations = "individuals"`.
#' @param observations What one observation is (Kimura 1980): `"individuals"`, a fish;
#'   `"means"`, a mean per age, all of equal variance; `"weighted_means"`, a mean of variance
#'   `sigma^2 / n`; or `"inverse_variance"`, a mean of variance proportional to `sd^2 / n`. The
#'   default is `"weighted_means"` given `n` without `sd`, and otherwise `"individuals"`.
#' @param size_limits The smallest and largest length that the gear keeps, as two numbers (`NA` or
#'   `Inf` for no limit), or as two column names if gears differ. The fit then allows for the fish
#'   that were not kept, and the curve is that of the population, not of the catch.
#' @param tau Schnute's two reference ages. The default is each group's youngest and oldest.
#' @param fixed,lower,upper Named numbers, such as `c(t0 = 0)`, that fix or bound a term in each
#'   model that has it. Derived terms such as `L0` and Schnute's `Linf` count, and so does `sigma`.
#'   Schnute's `t0` is left free if another of `models` has `t0` as a parameter.
#' @param start Named numbers: one more place to start from. The search does not need it.
#' @param cores The number of threads. Results do not depend on it.
#' @param covariates A formula such as `Linf + K ~ sex + temp`, or a list of them: the parameters on
#'   its left vary with the columns on its right. See [fishcurves_covariates].
#' @param random A formula such as `Linf + K ~ 1 | fish`: the parameters on its left differ at
#'   random between the groups on its right. See [fishcurves_random].
#' @param sampling [length_stratified()], if fish were picked for ageing by length class. For ages
#'   that were read with error, see [readings()].
#' @param ... Must be empty.
#'
#' @return The ranking, or Akaike table: a data frame with a row per group, model and error, best
#'   first within a group. Rows picked with `[`, [subset()] or `dplyr::filter()` are still a fit.
#'
#'   * `n` counts observations, and `k` estimated parameters, sigma included.
#'   * `logLik` is that of length itself under every error, so that errors can be compared.
#'   * `delta` is the distance from the group's best AICc, and `weight` the share of its support;
#'     see [rank_models()].
#'   * `sigma` is at its maximum likelihood value.
#'   * `Linf` and `Linf_se`: `Linf` is `Inf` if the best curve never levels off.
#'   * `status` and `note` report trouble, with a next step:
#'
#'   | `status` | Meaning |
#'   | --- | --- |
#'   | `ok` | The data give every parameter a best value. |
#'   | `boundary` | A parameter ran to a limit. The ranking and predictions are sound. |
#'   | `degenerate` | No fish could follow the curve, so it has no weight. See below. |
#'   | `exact` | The curve passes through every point, so it has no AICc or intervals. |
#'   | `too_few` | Too few observations, or distinct ages, for this curve. |
#'   | `failed` | No curve comes near the data, usually because of `fixed` or the bounds. |
#'
#' @section Degenerate curves:
#' A curve with four or more parameters is `degenerate` if it becomes infinite between birth and
#' twice the oldest age, or if it leaves its course by over three standard deviations to meet a lone
#' oldest or youngest fish, which its note names. It keeps its row and its likelihood, but
#' [model_average()], [best_model()] and [compare_groups()] pass over it.
#'
#' @section Gross errors:
#' Every fit looks for rows that cannot be right, and names them in a warning and in its notes. It
#' never leaves them out; [check_fit()] lists them all.
#'
#' * Codes for a missing value, such as 99, 999.9 or 8888, that stand clear of their column; and
#'   an age of 0 in fish larger than those of the next age.
#' * Two units in one column, such as millimetres and centimetres, or years and months. Inches
#'   among centimetres are found only where lengths at age vary little.
#' * A lone length or weight that is over three times, or under a third of, that of similar fish,
#'   and far beyond their scatter; or an age over 30 that is four times any other.
#' * A length-weight curve that explains under half of the variation in ten or more fish.
#'
#' Recruits vary so much that a stock is checked only for codes, and for a leap of over thirtyfold
#' that splits a column in two.
#'
#' @seealso [confint.fishcurves_fit()], [model_average()], [predict.fishcurves_fit()],
#'   [autoplot.fishcurves_fit()], [check_fit()], [compare_groups()], [sample_posterior()]
#' @references Kimura, D. K. (1980). Likelihood methods for the von Bertalanffy growth curve.
#'   *Fishery Bulletin* 77.
#' @examples
#' fit <- fit_growth(length ~ age, corvina[corvina$set == 4, ], n = "n", sd = "sd")
#' fit
#' model_average(fit, "Linf")
#' confint(best_model(fit), "Linf")
#' plot(fit)
#'
#' fit_growth(length ~ age, croaker,
#'   by = "group", n = "n", models = "von_bertalanffy", fixed = c(t0 = 0)
#' )
#' @export
fit_growth <- function(formula, data,
                       models = c(
                         "von_bertalanffy", "gompertz", "logistic", "schnute", "schnute_richards"
                       ),
                       error = "normal", by = NULL, n = NULL, sd = NULL, observations = NULL,
                       size_limits = NULL, tau = NULL, fixed = NULL, lower = NULL, upper = NULL,
                       start = NULL, cores = getOption("fishcurves.cores", 1),
                       covariates = NULL, random = NULL, sampling = NULL, ...) {
  check_call(...)
  if (!missing(data) && is_key_to_unpack(data, check_sampling(sampling), n)) {
    list2env(unpack_key(data, sampling), environment())
  }
  engine <- new_engine("growth", formula, data, by, models, check_errors(error, "growth"))
  hidden <- !is.null(check_sampling(sampling)) || has_readings(engine)
  engine <- if (hidden) {
    check_latent_partners(engine, observations, covariates, random)
    add_latent(add_size_limits(add_fish(engine, n, sd), size_limits), sampling)
  } else {
    report_missing(engine)
    add_size_limits(add_means(engine, n, sd, observations, covariates), size_limits)
  }
  engine$data$tau <- check_tau(tau)
  engine <- add_random(engine, random, !missing(models))
  engine <- add_covariates(engine, covariates, !missing(models))
  engine <- remember_arguments(engine)
  engine <- fit_curves(engine, with_reading_cv(fixed, engine), lower, upper, start, cores)
  warn_unlike_growth(engine)
  warn_repeated_fish(engine)
  warn_stratified(engine)
  warn_key_cells(data, n)
  new_fit(engine, list(
    Linf = term_column(engine, "Linf"), Linf_se = term_column(engine, "Linf", "std_error")
  ))
}

check_errors <- function(error, family) {
  offered <- remembered(paste("errors", family), {
    errors <- family_errors(family)
    errors[family == "recruitment" | !error_info(errors, "serial")]
  })
  check_choice(error, offered, "error", several = TRUE)
}

check_tau <- function(tau) {
  if (is.null(tau)) {
    return(NULL)
  }
  tau <- check_numbers(tau, "tau")
  if (length(tau) != 2 || tau[1] >= tau[2]) {
    stop_fishcurves("{.arg tau} must be two ages, the younger first.", "argument")
  }
  tau
}

# Fits that are valid, but probably not what was meant.
warn_unlike_growth <- function(engine) {
  sides <- engine$sides
  falling <- which(engine$falling)
  if (length(falling) > 0) {
    warn_fishcurves(
      c(
        paste(
          "{.field {sides$y$label}} falls as {.field {sides$x$label}}",
          "rises{group_clause(engine, falling)}."
        ),
        i = "Check the columns, and that the formula is {.code length ~ age}."
      ),
      "falling"
    )
  }
  if (is_age_name(sides$y$label) && !is_age_name(sides$x$label) &&
        !grepl("len|size|_at_|[.]at[.]| at ", sides$y$label, TRUE)) {
    warn_fishcurves(
      c(
        "The formula looks reversed: {.field {sides$y$label}} is on the left.",
        i = "It should be {.code length ~ age}."
      ),
      "reversed"
    )
  }
  bounds <- engine$data$bounds
  ceiling <- bounds$upper[bounds$term == "Linf"]
  below <- if (length(ceiling) > 0 && !has_covariates(engine)) {
    which(ceiling < 0.97 * engine$upper_size)
  }
  if (length(below) > 0) {
    warn_fishcurves(
      c(
        paste(
          "Linf is held at or below {signif(ceiling, 5)},",
          "under the mean length of the older fish{group_clause(engine, below)}."
        ),
        i = "Check its units, or leave it free."
      ),
      "asymptote"
    )
  }
}

age_words <- "^(age|ages|edad|idade|alder)($|[^a-z])"

is_age_name <- function(label) grepl(age_words, label, ignore.case = TRUE, perl = TRUE)
