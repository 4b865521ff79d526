#' Growth from a length-stratified sample
#'
#' Most surveys measure many fish, and age a fixed number from each length class. The aged fish then
#' hold too many of the smallest and largest at each age, and a curve fitted to them alone is
#' biased. `fit_growth(sampling = length_stratified())` uses the unaged fish to mend that, for every
#' curve, under normal, lognormal and cv error.
#'
#' @section The two methods:
#' * `"full"` fits the unaged lengths too, allowing for every age that each fish might have. It
#'   uses all that the lengths can tell, and gives the narrower intervals.
#' * `"empirical"` (Perreault and others 2020) uses the unaged fish only for the share of each class
#'   that was aged. It leans less on the shape of the curve and of the scatter about it.
#'
#' On real data they can disagree, since thousands of unaged lengths bend a curve that is not quite
#' right. [check_fit()] says when they do. Their likelihoods are of different observations, so do
#' not compare their `AICc`, nor either with a plain fit's. Neither corrects for a gear that
#' catches some sizes better than others, unless it is a sharp limit that `size_limits` describes.
#'
#' @section The unaged fish:
#' Give them in one of three ways:
#'
#' * as rows of `data` with a length and no age, with their counts in `n` if the rows are a tally;
#' * as counts by class, in `measured`;
#' * within a result of [age_length_key()], as `data`. It remembers its `width`, and the unaged fish
#'   of its own `data` or `sample`. Its columns are `length` and `age`, and must be left unchanged.
#'   With `output = "ages"`, the default given a `sample`, you must also give `sampling`.
#'
#' Every age that the unaged fish could have must occur among the aged ones, so the fit warns of
#' unaged fish that are smaller or larger than all those. Ages need not be whole, but there can be
#' at most 150 different ones. A plus group is taken as one exact age, with a warning.
#'
#' @section The fit:
#' `n` counts all the fish under `"full"`, and the aged ones under `"empirical"`. `k` includes the
#' share of each age but one. [age_composition()] gives those shares, and
#' [augment()][tidy.fishcurves_fit] each fish's most likely age. `sigma()` is the maximum likelihood
#' estimate, and `deviance()` is `-2 * logLik`. A standardised residual is a fish's place among the
#' lengths that were picked to be aged, as a normal score.
#'
#' [bootstrap_fit()] draws the measured fish again, and then the same number of aged ones from each
#' class. [simulate()][fishcurves_generics] gives whole new samples, each a matrix of lengths and
#' ages. A posterior has the shares of the ages at their best for each draw of the curve, and so
#' gives them no prior. If `size_limits` differ between gears, each gear has its own shares.
#'
#' A stratified fit cannot have `covariates` or `random`: use `by`.
#'
#' @param method `"full"` or `"empirical"`.
#' @param width The width of the length classes by which fish were picked. `"empirical"` needs it.
#'   `"full"` does not, but [bootstrap_fit()] and [check_fit()] are truer to the sample with it.
#' @param measured The fish that were measured and **not** aged, as counts by class: a data frame
#'   with `length` (the class's lower limit), `n` and any `by` columns; or counts named by that
#'   limit. `width` is by default the smallest step between its classes.
#' @param origin A length at which a class starts. A class includes its lower limit, as recorded: if
#'   lengths are to the nearest centimetre, that from 20 holds fish from 19.5.
#' @param x A result of `length_stratified()`.
#' @param ... Must be empty.
#' @return A description of the sampling, for [fit_growth()].
#' @references Perreault, A. M. J., Zheng, N. and Cadigan, N. G. (2020). Estimation of growth
#'   parameters based on length-stratified age samples. *Canadian Journal of Fisheries and Aquatic
#'   Sciences* 77, 439-450.
#' @seealso [readings()] for ageing error, which combines with this.
#'   `vignette("stratified", "fishcurves")` is a worked example.
#' @examples
#' fit <- fit_growth(
#'   length ~ read1, simulated_subsample, "von_bertalanffy", "cv",
#'   sampling = length_stratified(width = 2)
#' )
#' fit
#' age_composition(fit)
#' plot(fit)
#' @export
length_stratified <- function(method = c("full", "empirical"), width = NULL, measured = NULL,
                              origin = 0, ...) {
  check_call(...)
  sampling <- list(
    method = check_choice(method, c("full", "empirical"), "method"),
    width = if (!is.null(width)) check_number(width, "width", above = 0, below = 1e50),
    measured = if (!is.null(measured)) measured_table(measured),
    origin = check_number(origin, "origin")
  )
  structure(sampling, class = "fishcurves_sampling")
}

#' @rdname length_stratified
#' @export
print.fishcurves_sampling <- function(x, ...) {
  say(
    "A sample aged by length class", if (!is.null(x$width)) paste(" of width", x$width),
    ", for the ", x$method, " likelihood."
  )
  invisible(x)
}

measured_table <- function(measured) {
  if (is.numeric(measured) && length(dim(measured)) < 2 && !is.null(names(measured))) {
    measured <- new_table(list(length = names(measured), n = as.double(measured)))
  }
  if (!is.data.frame(measured)) {
    stop_fishcurves(
      c(
        "{.arg measured} must be a data frame with {.field length} and {.field n}, or counts
         named by length.",
        i = "If you have each fish's length, add them to the data as rows with no age."
      ),
      "argument"
    )
  }
  plain_table(check_data(measured, "measured"))
}

refuse_sampling <- function(problem, remedy) {
  stop_fishcurves(c(problem, i = remedy), "sampling", parent.frame())
}

has_latent <- function(engine) !is.null(engine$data[["latent"]])

has_readings <- function(engine) !is.null(engine[["readings"]])

# Whether each row has a fish that was measured, aged or not.
rows_measured <- function(data) rows_used(replace(data, "x", 0))

# The numbers `aged` and `unaged` in each of the `by` groups.
sample_counts <- function(engine) {
  data <- engine$data
  total <- function(counts, group) {
    as.vector(tapply(counts, factor(group, seq_len(data$groups)), sum, default = 0))
  }
  counts <- replace(rep_len(data[["n"]] %||% 1, data$rows), !rows_measured(data), 0)
  unaged <- total(counts * is.na(data$x), group_of_rows(data))
  if (!is.null(data[["counted"]])) unaged <- unaged + total(data$counted$n, data$counted$group)
  list(aged = total(counts * !is.na(data$x), group_of_rows(data)), unaged = unaged)
}

# Those numbers over the groups of a view, without the groups that have no aged fish to fit.
fitted_counts <- function(view) {
  counts <- sample_counts(view$engine)
  groups <- intersect(view$group, which(counts$aged > 0))
  lapply(counts, function(own) sum(own[groups]))
}

# The engine with what Rust needs of the ages that `sampling` or its readings hide.
add_latent <- function(engine, sampling) {
  data <- engine$data
  counts <- if (!is.null(sampling$measured)) read_counts(sampling$measured, engine)
  width <- sampling$width %||% smallest_step(counts$length)
  empirical <- identical(sampling$method, "empirical")
  if (is.null(width) && (empirical || !is.null(counts))) {
    refuse_sampling(
      "This needs the width of the length classes by which fish were picked for ageing.",
      "Give it, as in {.code length_stratified(\"{sampling$method}\", width = 10)}."
    )
  }
  strata <- length_strata(data$y[rows_measured(data)], width, sampling$origin %||% 0)
  engine$data$latent <- c(list(readings = has_readings(engine), empirical = empirical), strata)
  if (!is.null(counts)) {
    check_counted_classes(counts$length, width, sampling$origin)
    class <- length_class(counts$length, list(origin = sampling$origin, width = width))
    counts$length <- strata$origin + (class + 0.5) * width
    engine$data$counted <- counts
  }
  check_latent_sample(engine, sampling)
  engine
}

smallest_step <- function(lengths) {
  if (length(unique(lengths)) > 1) signif(min(diff(sort(unique(lengths)))), 10)
}

# The classes' `width`, and the true length at which one starts: midway between the last length that
# would be recorded below it and the first within it. `unit` is the step between those.
length_strata <- function(lengths, width, origin) {
  lengths <- unique(utils::head(lengths, 5000))
  fits <- function(values, unit) all(abs(values / unit - round(values / unit)) < 1e-6)
  units <- c(width, 10, 5, 2, 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01, 0.001)
  unit <- Find(function(own) fits(c(lengths - lengths[1], width), own), units) %||% 0
  offset <- if (unit > 0) (lengths[1] - origin + 1e-6 * unit) %% unit - 1e-6 * unit else 0
  list(
    width = as.double(
      width %||% (max(unit, 1e-300) * ceiling(round_width(lengths) / max(unit, 1e-300)))
    ),
    origin = signif(origin + offset - unit / 2, 12), unit = unit, known = !is.null(width)
  )
}

count_words <- "^(n|counts?|num(bers?)?|freq(uency)?)$"

# The rows of `measured` as `group`, `length` and `n`, in order of group.
read_counts <- function(measured, engine) {
  by <- names(engine$keys)
  named <- function(choices) c(intersect(choices, names(measured)), choices[1])[1]
  length <- named(c("length", engine$sides$y$label, "lower"))
  n <- named(c("n", grep(count_words, setdiff(names(measured), by), TRUE, value = TRUE)))
  counts <- list(
    length = as.double(numeric_column(measured, length, "measured")),
    n = as.double(numeric_column(measured, n, "measured"))
  )
  refuse_rows(
    is.na(counts$length) | counts$n != round(counts$n) | counts$n > 1e12, "measured",
    "has no length, or no whole number of fish,",
    "Give the numbers that were really measured, before any raising to the catch."
  )
  columns <- lapply(by, pull_column, data = measured, "measured")
  group <- match_groups(columns, engine$keys)
  counts$group <- rep_len(group, nrow(measured))
  refuse_rows(is.na(counts$group), "measured", "is of a group with no aged fish", "Leave it out.")
  report_dropped(which(is.na(counts$n)), "a blank count in `measured`")
  rows <- which(counts$n > 0)
  lapply(counts, `[`, rows[order(counts$group[rows])])
}

# What the terms and `n` of some fits mean, as sentences.
latent_key <- function(view) {
  engine <- view$engine
  if (!has_latent(engine)) {
    return(NULL)
  }
  counts <- fitted_counts(view)
  c(
    if (counts$unaged > 0) {
      paste0(
        "Corrected for ageing by length class, with the ", sampling_method(engine), " likelihood (",
        with_commas(counts$aged), " fish aged, and ", with_commas(counts$unaged), " only measured)."
      )
    },
    if (has_readings(engine)) "Corrected for error in reading the ages."
  )
}

sampling_method <- function(engine) if (engine$data$latent$empirical) "empirical" else "full"

# The same candidates of a view, fitted again with other hidden ages, or with none.
with_latent <- function(view, latent) {
  engine <- view$engine
  engine$data$latent <- latent
  if (is.null(latent)) {
    engine$data[c("readings", "counted")] <- engine["readings"] <- NULL
  }
  engine[c("models", "errors")] <- list(unique(view$model), unique(view$error))
  engine <- run_fit(engine, default_cores())$engine
  new_view(engine, match_candidates(candidate_labels(view$engine, view$id), engine))
}
