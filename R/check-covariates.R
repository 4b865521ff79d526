# A measurement that many fish share, as they do a year's temperature, has only as much to go on as
# it has values.

warn_shared_covariates <- function(engine, cores) {
  data <- engine$data
  measured <- unlist(lapply(engine$covariates$parts, `[[`, "measured"))
  if (length(measured) == 0) {
    return(invisible())
  }
  codes <- lapply(.subset(engine$covariates$cells, unique(measured)), label_codes)
  values <- vapply(codes, max, 0L)
  codes <- codes[values >= 5 & 3 * values <= sum(!is.na(data[["cell"]]))]
  if (length(codes) == 0 || data$observations != "individuals") {
    return(invisible())
  }
  view <- new_view(engine, seq_along(engine$candidates$n))
  fits <- intersect(best_positions(view), which(!is.na(view$logLik)))
  found <- call_engine(
    "dependence",
    data = data, fits = stored_fits(view, fits), labels = unname(lapply(codes, `[`, data$cell)),
    cores = cores
  )
  worst <- which.max(ifelse(found$p_value < 1e-3 & found$widening > 1.25, found$widening, NA))
  if (length(worst) > 0) {
    name <- rep(names(codes), length(fits))[worst]
    warn_shared(engine, name, found$labels[worst], found$widening[worst])
  }
}

warn_shared <- function(engine, name, samples, widening) {
  warn_fishcurves(
    c(
      "Rows with the same {.field {name}} are alike in other ways too, so there are in effect only
       {samples} samples, and the usual intervals are up to {round(widening, 1)} times too narrow.",
      i = if (is.null(random_call(engine, name))) {
        "Take intervals from {.code bootstrap_fit(fit, cluster = {deparse1(name)})}, or name there
         the year or site on which it was measured."
      } else {
        "Let those samples differ too: add {.code {random_argument(engine, name)}}, or name there
         the year or site on which it was measured."
      }
    ),
    "dependence"
  )
}
