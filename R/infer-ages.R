#' The age composition behind a growth curve
#'
#' A fit with [length_stratified()] sampling or [readings()] estimates the share of the measured
#' fish that are of each true age. Unlike an age-length key, it takes the blur of reading error out,
#' and gives ages to fish in a class that had none aged.
#'
#' @inheritParams model_average
#' @param fit A result of [fit_growth()] with `sampling` or [readings()].
#' @return A data frame with a row per fit and `age`: the share (`estimate`), its `std.error`, which
#'   includes the uncertainty of the curve, and `conf.low` and `conf.high` (Wilson's interval, for
#'   a sample with that standard error). Under the `"empirical"` method the intervals are on the
#'   wide side. With a reading CV as high as 15% they are too narrow, and cover about nine times in
#'   ten.
#' @examples
#' fit <- fit_growth(
#'   length ~ readings(read1, read2), simulated_subsample, "von_bertalanffy", "cv",
#'   sampling = length_stratified(width = 2)
#' )
#' age_composition(fit)
#' @export
age_composition <- function(fit, level = 0.95, ...) {
  check_call(...)
  view <- check_has_curve(view_fit(fit, "growth"))
  if (!has_latent(view$engine)) {
    stop_fishcurves(
      c(
        "This fit takes its ages as known, and has no unaged fish.",
        i = "Fit with {.code sampling = length_stratified()} or {.fn readings}; or use
             {.fn age_length_key}."
      ),
      "fit"
    )
  }
  found <- call_engine(
    "age_composition",
    data = view$engine$data, fits = stored_fits(view), level = check_level(level),
    cores = default_cores()
  )
  new_table(c(
    candidate_labels(view$engine, view$id[view$usable][found$fit]),
    list(
      age = found$age, estimate = found$estimate, std.error = found$std_error, conf.low = found$low,
      conf.high = found$high
    )
  ))
}

# New samples from one fit, each a matrix with a row per fish.
simulate_samples <- function(view, times, seed) {
  engine <- view$engine
  ages <- vapply(engine[["readings"]]$sides %||% engine$sides["x"], `[[`, "", "label")
  counts <- sample_counts(engine)
  size <- counts$aged[view$group] + counts$unaged[view$group]
  check_limit(size * times * (1 + length(ages)), limits$cells, "The number of simulated values")
  found <- call_engine(
    "simulate_samples",
    data = engine$data, fits = stored_fits(view), times = times, seed = seed, readers = length(ages)
  )
  names <- list(NULL, unname(c(engine$sides$y$label, ages)))
  lapply(found$samples, matrix, ncol = 1 + length(ages), dimnames = names)
}
