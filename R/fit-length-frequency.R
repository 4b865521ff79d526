#' Growth from length frequencies
#'
#' Follows cohorts through samples of lengths, to estimate von Bertalanffy's `Linf` and `K` with no
#' ages. Many real series cannot determine growth. The status is then `undetermined`, and the note
#' says why and what would help: **do not report the estimates of such a row**.
#'
#' @section The mixture:
#' A cohort is born each year at the time of year `anchor` (0 is 1 January), with no length. Its
#' lengths are normal about the curve, with the variance `s0^2 + (cv * length)^2`. Its number falls
#' at the rate `Z` a year, and year classes differ in strength (lognormally, with a log standard
#' deviation of 0.6). The gear catches half of the fish of length `L50`, and `SR` is the range from
#' a quarter to three quarters. The model follows MULTIFAN (Fournier and others 1990).
#'
#' `logLik` is the multinomial log-likelihood, without its constant and less the penalty on the year
#' classes. Real fish come in schools, so their counts vary more than that allows, by the factor
#' `dispersion`. Standard errors, profiles and posteriors are all widened by it. They still assume
#' that the model is right, and are too narrow where it is not. [bootstrap_fit()] assumes less. It
#' resamples whole dates if there are six or more, and otherwise each date's fish in clumps.
#'
#' On simulated stocks, `K` was within 20% of the truth in 88% to 100% of the fits that were not
#' `undetermined`, and as many of its 95% intervals held the truth. There were two exceptions:
#' * **A gear that misses large fish.** Only a third were within 20%, against 87% with
#'   `selection = "domed"`. Lengths seldom prove such a gear, so go by what you know of yours. Where
#'   it would lower `K`, the note says by how much.
#' * **Fast growers that are born over several months.** `K` was a tenth too low, and only 41% of
#'   its intervals held the truth. When the same fish were born within a week, 91% did.
#'
#' @section ELEFAN:
#' Pauly and David's (1981) method scores how many of the samples' peaks a curve passes through. The
#' score is the column `Rn`. It is searched densely on fixed points, so the answer is the same each
#' time. It has no likelihood, and so no intervals. Its `K` often changes with `window`: the note
#' gives it for windows of 3, 5 and 7.
#'
#' @section When growth is undetermined:
#' * `Linf` or `K` ends at a bound.
#' * A rival `K`, at least 30% away, fits nearly as well. Its deviance, over the dispersion, is then
#'   under 2; or under 8 if it is an optimum of its own.
#' * There are no modes to follow: one smooth curve explains the samples about as well, or the
#'   fitted cohorts overlap too much to make modes.
#' * A second brood each year fits far better. Then fit again with `broods = 2`.
#' * A gear that misses large fish fits better, and moves `K` by more than 12%. If your gear may do
#'   so, fit again with `selection = "domed"`.
#' * Growth with a season fits far better, and moves `K` by more than 12%. Then fit again with
#'   `seasonal = TRUE`.
#' * For ELEFAN, `K` changes by more than half between windows, or a fish of the mean length grows
#'   through fewer than 2.5 classes a year.
#'
#' [check_fit()] reports the dispersion, the rival, and any sign of two broods, a dome or a season.
#'
#' @section Default bounds:
#' With wider bounds, one broad cohort often explains a whole series. `lower` and `upper` replace
#' these, and must be finite. Lengths are shares of the largest fish.
#'
#' | Term | Mixture | ELEFAN |
#' | --- | --- | --- |
#' | `Linf` | 0.6 to 2 | 0.5 to 1.5 |
#' | `K` | 0.05 to 3 | 0.01 to 3 |
#' | `Z` | 0.02 to 5 | |
#' | `s0`, `cv` | up to 0.06, and 0.15 | |
#' | `L50`, `SR` | up to 1 | |
#'
#' @section Layouts:
#' * **A row per fish**: `length ~ date`. Over 24 dates that are days apart are pooled by month.
#' * **A row per class**: add `n`. The length is the class's lower limit.
#' * **A sheet** with the lower limits in one column, and a column of counts headed by each date,
#'   such as `2024-03-15` or `Mar 2024`. Give it in place of the formula. A blank count is zero.
#' * **An `lfq` object** of TropFishR, in place of the formula.
#'
#' @section Using the fit:
#' [predict()][predict.fishcurves_fit] gives the length at an `age`, counted from `anchor`; without
#' `newdata`, the count that is expected in each class. [length_cohort_analysis()] takes the fit, or
#' its [sample_posterior()], as `Linf`. To compare groups, use [compare_groups()] on the posterior.
#'
#' @inheritParams fit_growth
#' @param formula `length ~ date`. Dates may be of class `Date`, text such as `"2024-03-15"`, or
#'   decimal years. Or else a sheet or an `lfq` object; see Layouts.
#' @param data A data frame.
#' @param n The name of a column with the number of fish in each class.
#' @param width The width of a class, or the name of a column of widths. By default single fish fall
#'   in about 35 classes, and each class that is given reaches the next.
#' @param method `"mixture"` (the default), `"elefan"` or both.
#' @param seasonal Whether growth has a season, of strength `C`, and fastest at the time of year
#'   `ts`.
#' @param broods 1, or 2 for a second brood that is born `gap` years after the first, with a `share`
#'   of the births (from 0.02 to 0.98).
#' @param selection `"logistic"`, or `"domed"` for a gear that catches half of the fish of length
#'   `L50_right`, and fewer above it.
#' @param window For ELEFAN, the odd number of classes in its moving average.
#' @param fixed,lower,upper Named numbers, such as `c(Linf = 60)`, that fix or bound a term.
#'
#' @return A fit, as described in [fit_growth()], with `method`, `Linf`, `K`, their standard errors,
#'   `anchor`, `Z`, `dispersion`, `rival_K` and `Rn`. `n` counts the fish. In this and every other
#'   result, the column `error` holds the method.
#' @references
#' Fournier, D. A., Sibert, J. R., Majkowski, J. and Hampton, J. (1990). MULTIFAN: a
#' likelihood-based method for estimating growth parameters and age composition from multiple length
#' frequency data sets illustrated using data for southern bluefin tuna (*Thunnus maccoyii*).
#' *Canadian Journal of Fisheries and Aquatic Sciences* 47, 301-317.
#'
#' Pauly, D. and David, N. (1981). ELEFAN I, a BASIC program for the objective extraction of growth
#' parameters from length-frequency data. *Meeresforschung* 28, 205-211.
#' @examples
#' fit <- fit_length_frequency(simulated_lengths)
#' fit
#' check_fit(fit)
#' plot(fit)
#' @export
fit_length_frequency <- function(formula, data, n = NULL, width = NULL,
                                 method = c("mixture", "elefan"), seasonal = FALSE, by = NULL,
                                 broods = 1, selection = c("logistic", "domed"), window = 5,
                                 fixed = NULL, lower = NULL, upper = NULL, start = NULL,
                                 cores = getOption("fishcurves.cores", 1), ...) {
  if (!missing(formula) && missing(data)) {
    force_argument("formula", environment())
    if (is.list(formula)) list2env(list(data = formula, formula = NULL), environment())
  }
  check_call(...)
  methods <- if (missing(method)) method[1] else
    check_choice(method, names(frequency_methods), "method", several = TRUE)
  if (missing(data)) check_data(data)
  refuse_open_bounds(c(lower, upper))
  read <- read_frequencies(if (!missing(formula)) formula, data, n, width, by)
  model <- if (check_flag(seasonal, "seasonal")) "seasonal" else "von_bertalanffy"
  engine <- frequency_engine(read, data, by, model, methods)
  engine$data$tau <- rep(check_window(window, engine), 2)
  engine$data$frequencies <- list(
    two_broods = check_count(broods, "broods", most = 2) == 2,
    domed = check_choice(selection, c("logistic", "domed"), "selection") == "domed"
  )
  engine <- with_method_terms(remember_arguments(engine))
  engine <- judge_frequencies(fit_curves(engine, fixed, lower, upper, start, cores), cores)
  estimate <- function(term, field = "estimate") term_column(engine, term, field)
  new_fit(engine, c(
    list(
      method = engine$candidates$error, Linf = estimate("Linf"),
      Linf_se = estimate("Linf", "std_error"), K = estimate("K"), K_se = estimate("K", "std_error"),
      anchor = estimate("anchor"), Z = estimate("Z")
    ),
    engine$frequencies$found[c("dispersion", "rival_K", "Rn")]
  ))
}

frequency_methods <- c(mixture = "mixture", elefan = "ELEFAN")

is_frequency <- function(engine) identical(engine$family, "length_frequency")

# Its rows are the cells: x is the date, y the count, and the size limits are those of the class.
frequency_engine <- function(read, data, by, model, methods) {
  cells <- read$cells
  engine <- quietly_grouped(new_engine("length_frequency", n ~ date, cells, by, model, methods))
  engine[c("source", "sides")] <- list(data, read$sides)
  engine$data[c("size_min", "size_max")] <- cells[c("lower", "upper")]
  engine
}

# To the engine, a limit that is infinite is one that was not given, and so gets the default.
refuse_open_bounds <- function(limits) {
  if (any(vapply(limits, function(own) is.numeric(own) && any(is.infinite(own)), NA))) {
    stop_fishcurves(
      c(
        "Here {.arg lower} and {.arg upper} must be finite: the search covers all between them.",
        i = "Give a wide limit, such as {.code upper = c(K = 10)}, or leave it at its default."
      ),
      "argument"
    )
  }
}

# The groups were looked at once already, in the user's own rows.
quietly_grouped <- function(code) suppressWarnings(code, classes = "fishcurves_warning_groups")

check_window <- function(window, engine) {
  if (check_count(window, "window", least = 3, most = 99) %% 2 == 0) {
    stop_fishcurves("{.arg window} must be an odd number of classes.", "argument")
  }
  data <- engine$data
  widths <- split(data$size_max - data$size_min, group_of_rows(data))
  uneven <- vapply(widths, function(own) max(own) > 1.01 * min(own), NA)
  if ("elefan" %in% engine$errors && any(uneven)) {
    stop_fishcurves(
      c(
        "ELEFAN needs classes of one width: a wider class would look like a peak.",
        i = "Join the narrow classes, or use {.code method = \"mixture\"}, which allows for widths."
      ),
      "data"
    )
  }
  as.double(window)
}

# The cells at `rows`, as columns.
cell_columns <- function(engine, rows) {
  stats::setNames(
    lapply(engine$data[c("x", "size_min", "size_max", "y")], `[`, rows),
    c("date", "lower", "upper", "n")
  )
}
