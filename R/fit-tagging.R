#' Growth from tag returns, alone or together with ages
#'
#' Fits growth to fish that were measured at release and again at recapture. No starting values are
#' needed. The result is a fit like any other: it has profile intervals, a bootstrap, posteriors,
#' [compare_groups()], [check_fit()], plots and a report.
#'
#' @section Methods:
#' * `"individual"`: each fish has its own `Linf`, and an unknown age at release. Besides `Linf` and
#'   `K`, its terms are `sigma`, `nu`, `cv_Linf`, `age_meanlog` and `age_sdlog`.
#' * `"francis"`: all fish share one curve, and larger increments vary more (`sigma` and `nu`).
#' * `"fabens"`: all fish share one curve, and all increments vary alike (`sigma`).
#'
#' `cv_Linf` is the coefficient of variation of `Linf` between fish. `nu` is that of an increment,
#' from short-lived causes, such as a good or a poor year. `sigma` is the error of one length in
#' the individual method, and of an increment in the others.
#'
#' The individual method is that of Laslett, Eveson and Polacheck (2002), **with `nu` added by this
#' package**. `nu` is in no published version, so say so when you report it. `fixed = c(nu = 0)`
#' gives the published method, which puts `K` far too high when growth varies from such causes.
#'
#' Where fish differ in `Linf`, Francis' and Fabens' methods put `K` about a fifth too low and
#' `Linf` too high. They do describe the mean growth of tagged fish of each length, which Francis
#' reports at two lengths: `g_alpha` and `g_beta` are a year's growth at `lengths`. Every method
#' gives those terms, and `"growth_at_40"` names a year's growth at any other length. Under the
#' individual method they are the typical fish's. `vignette("tagging")` shows why the methods
#' differ.
#'
#' Age at release is lognormal, in years from a length of zero. The Gompertz and logistic curves
#' never have that length, so they count from a hundredth of the longest fish.
#'
#' The individual likelihood is of both lengths, and the others are of the second given the first.
#' So it is ranked and averaged apart from them. Its ranking of curves also reflects how well each
#' explains the lengths at release.
#'
#' In simulations of 200 fish that differ in `Linf`, in short-lived ways or in both, the individual
#' method's 95% intervals held the true `Linf` and `K` in 93% to 95% of samples. If the fish also
#' differ in `K` for life, its `K` is about a tenth too low, and 87% of intervals hold the true
#' one. It also leans on the lengths at release, so trust it less where those fall into separate
#' groups.
#'
#' @section Seasons, outliers and bias:
#' Francis' method has three more parts. With `seasonal`, growth is faster by the share `u` at the
#' time of year `w` (0 is 1 January), and slower half a year later. With `outliers`, a share `p` of
#' the increments, at most a quarter, fall anywhere in their range. With `bias`, every recapture is
#' measured `m` too long.
#'
#' @section Ages:
#' Tags alone say how fast a fish of each length grows, but not how old it is. So they give no `t0`,
#' and no length at an age. With `ages`, the aged fish join the same likelihood (Eveson, Laslett and
#' Polacheck 2004), with their own error `sigma_aged`, and the fit has every term of [fit_growth()].
#'
#' @section Predictions:
#' [predict()][predict.fishcurves_fit] gives the **increment** for each row of `newdata`, which has
#' the length at release and the time, in the columns that were fitted or in one called `years`.
#' Without a time it is a year's. Seasons count only if `newdata` has dates, and `m` is left out.
#' The increment is that of the typical fish. With `marginal = TRUE` it is the mean of tagged fish
#' of that length, which under the individual method is larger near `Linf`. A prediction interval is
#' for the increment of one such fish, as measured. With `ages`, `newdata` may have `age` instead.
#'
#' [fitted()] gives the expected length at recapture. In [augment()][tidy.fishcurves_fit] the aged
#' fish follow the tags.
#'
#' @section What is checked:
#' A time of zero and a fish that shrank are data: they show the error of measurement. A recapture
#' before its release, and times that are plainly days, are errors. Lengths that seem swapped or in
#' two units get a warning with their rows, and are kept.
#'
#' Fish whose length did not change could pull `sigma` to zero. So it has a floor, the error of
#' rounding to `unit`. If over a third of the fish did not change and the fit still ends at a
#' limit, its status is `degenerate` and it has no estimates.
#'
#' [check_fit()] says when tags and ages disagree. It also fits whichever of Francis' and the
#' individual method is missing, and says when Francis' `K` or `Linf` is more than a tenth away from
#' the individual method's and outside its 95% interval.
#'
#' @inheritParams fit_growth
#' @param formula `length_2 ~ length_1`: the length at recapture, and that at release.
#' @param data A data frame with a row per recapture.
#' @param time The name of a column of years at liberty, or of two columns: the dates of release and
#'   of recapture. Dates may be of class `Date`, text such as `"2024-03-31"`, or decimal years.
#' @param method One or more of `"individual"` (the default), `"francis"` and `"fabens"`.
#' @param models Any of `"von_bertalanffy"`, `"gompertz"` and `"logistic"`.
#' @param ages A data frame of aged fish, with `age` in years, `length` and any `by` columns.
#' @param id The name of a column that tells the fish apart, if some were caught more than once.
#'   [bootstrap_fit()] then resamples whole fish. Other intervals take the rows as independent.
#' @param seasonal,outliers,bias Whether Francis' method has those parts. Seasons need dates.
#' @param lengths The two lengths for `g_alpha` and `g_beta`. The default is near the 10th and 90th
#'   percentiles of the lengths at release.
#' @param unit The unit that lengths were recorded to, such as 0.5. By default it is read from the
#'   lengths.
#' @param fixed,lower,upper Named numbers, such as `c(nu = 0)`, that fix or bound a term in every
#'   method and curve that has it.
#'
#' @return The Akaike table, as described in [fit_growth()], with `method`, `K`, `K_se`, `g_alpha`
#'   and `g_beta`. In this and every other result, the column `error` holds the method.
#' @references
#' Eveson, J. P., Laslett, G. M. and Polacheck, T. (2004). An integrated model for growth
#' incorporating tag-recapture, length-frequency, and direct aging data. *Canadian Journal of
#' Fisheries and Aquatic Sciences* 61, 292-306.
#'
#' Fabens, A. J. (1965). Properties and fitting of the von Bertalanffy growth curve. *Growth* 29,
#' 265-289.
#'
#' Francis, R. I. C. C. (1988). Maximum likelihood estimation of growth and growth variability from
#' tagging data. *New Zealand Journal of Marine and Freshwater Research* 22, 42-51.
#'
#' Laslett, G. M., Eveson, J. P. and Polacheck, T. (2002). A flexible maximum likelihood approach
#' for fitting growth curves to tag-recapture data. *Canadian Journal of Fisheries and Aquatic
#' Sciences* 59, 976-986.
#' @examples
#' fit <- fit_tagging(length_2 ~ length_1, simulated_tags, time = c("released", "recaptured"))
#' fit
#' confint(fit, c("Linf", "K"))
#' predict(fit, data.frame(length_1 = c(40, 70), years = 2), interval = "confidence")
#' plot(fit)
#'
#' update(fit, method = c("individual", "francis", "fabens"))
#' update(fit, ages = simulated_otoliths)
#' @export
fit_tagging <- function(formula, data, time, method = c("individual", "francis", "fabens"),
                        models = "von_bertalanffy", ages = NULL, by = NULL, id = NULL,
                        seasonal = FALSE, outliers = FALSE, bias = FALSE, lengths = NULL,
                        unit = NULL, fixed = NULL, lower = NULL, upper = NULL, start = NULL,
                        cores = getOption("fishcurves.cores", 1), ...) {
  check_call(...)
  methods <- if (missing(method)) method[1] else
    check_choice(method, names(tag_methods), "method", several = TRUE)
  engine <- new_engine("tagging", formula, data, by, models, methods)
  check_tag_sides(engine)
  report_missing(engine)
  engine <- add_aged_fish(add_liberty(engine, time), ages)
  engine$data$tau <- reference_lengths(engine, lengths)
  engine$data$tagging <- c(
    check_tag_extras(engine, list(seasonal = seasonal, outliers = outliers, bias = bias)),
    list(aged = !is.null(ages), unit = recording_unit(engine, unit))
  )
  engine$tagging$id <- if (!is.null(id)) check_fish_column(engine, id)
  engine <- with_method_terms(remember_arguments(engine))
  engine <- note_far_lengths(fit_curves(engine, fixed, lower, upper, start, cores))
  engine <- note_floored_bounds(engine)
  estimate <- function(term, field = "estimate") term_column(engine, term, field)
  new_fit(engine, list(
    method = engine$candidates$error, Linf = estimate("Linf"),
    Linf_se = estimate("Linf", "std_error"), K = estimate("K"), K_se = estimate("K", "std_error"),
    g_alpha = estimate("g_alpha"), g_beta = estimate("g_beta")
  ))
}

tag_models <- c("von_bertalanffy", "gompertz", "logistic")
# Each method, as in "Francis' method", and as a label.
tag_methods <- c(individual = "individual", francis = "Francis'", fabens = "Fabens'")
tag_titles <- c(
  individual = "individual", francis = "Francis", fabens = "Fabens",
  `francis+fabens` = "Francis or Fabens"
)
tag_extras <- c("seasonal", "outliers", "bias")
yearly_terms <- c("g_alpha", "g_beta")

is_tagging <- function(engine) identical(engine$family, "tagging")

# Whether the curve is one of length at age.
has_ages <- function(engine) engine$family == "growth" || isTRUE(engine$data[["tagging"]]$aged)

check_tag_extras <- function(engine, extras) {
  asked <- names(which(mapply(check_flag, extras, names(extras))))
  if (length(asked) > 0 && !"francis" %in% engine$errors) {
    stop_fishcurves(
      c(
        "{.arg {asked}} {?is/are} part of Francis' method only.",
        i = "Add {.code method = \"francis\"}."
      ),
      "argument"
    )
  }
  if (extras$seasonal && is.null(engine$data[["year"]])) {
    stop_fishcurves(
      c(
        "Seasons need the time of year at which each fish was released.",
        i = "Give {.arg time} two columns: the dates of release and of recapture."
      ),
      "argument"
    )
  }
  extras
}

reference_lengths <- function(engine, lengths) {
  if (is.null(lengths)) {
    first <- engine$data$x[tag_rows(engine)]
    ends <- stats::quantile(first, c(0.1, 0.9), names = FALSE)
    return(if (diff(signif(ends, 2)) > 0) signif(ends, 2) else signif(ends, 4))
  }
  if (length(check_numbers(lengths, "lengths")) != 2 || any(lengths == 0)) {
    stop_fishcurves("{.arg lengths} must be two lengths above zero.", "argument")
  }
  sort(as.double(lengths))
}

# Groups share the two reference lengths, which some of them may not reach.
note_far_lengths <- function(engine) {
  rows <- tag_rows(engine)
  data <- engine$data
  group <- factor(group_of_rows(data)[rows], seq_len(data$groups))
  far <- outer(tapply(data$x[rows], group, min), data$tau, `>`) |
    outer(tapply(pmax(data$x, data$y)[rows], group, max), data$tau, `<`)
  far <- far[engine$candidates$group, , drop = FALSE]
  noted <- which(rowSums(far) > 0 & lengths(engine$candidates$theta) > 0)
  terms <- c(yearly_terms, "g_alpha or g_beta")[far[noted, , drop = FALSE] %*% 1:2]
  engine$candidates$note[noted] <- trimws(paste0(
    engine$candidates$note[noted], " A reference length lies outside the lengths of these fish. ",
    "Do not report ", terms, ", or choose other `lengths`."
  ))
  engine
}

note_floored_bounds <- function(engine) {
  data <- engine$data
  most <- min(data$bounds$upper[data$bounds$term == "sigma"], Inf)
  rounding <- data$tagging$unit / sqrt(ifelse(engine$candidates$error == "individual", 12, 6))
  floored <- engine$candidates$status == "failed" & (most < rounding | most == 0)
  engine$candidates$note[floored] <- paste(
    "Not fitted: sigma cannot be less than the error of rounding the lengths. Allow a larger",
    "sigma, or if the lengths are finer than they look, give their `unit`."
  )
  engine
}

# What printing says of the terms.
tagging_key <- function(view) {
  if (is_tagging(view$engine)) {
    lengths <- list_some(format_given(view$engine$data$tau, plain = TRUE))
    paste0("g_alpha and g_beta are a year's growth from lengths of ", lengths, ".")
  }
}
