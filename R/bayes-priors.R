#' Priors for sample_posterior()
#'
#' A prior applies to a term as it is reported, and is cut off at its bounds and at values that it
#' cannot take. `prior_from_studies()` builds one from published estimates, as Jurado-Molina and
#' others (2018) do: the distribution with their mean and standard deviation.
#'
#' @param mean,sd The mean and standard deviation.
#' @param meanlog,sdlog The same, of the logarithm.
#' @param min,max The least and greatest value.
#' @param shape,rate As in [dgamma()].
#' @param values Estimates of the term from other studies, in the units of your data.
#' @param family `"normal"`; or `"lognormal"`, which has the mean and standard deviation of their
#'   logarithms.
#' @param ... Must be empty.
#' @return A prior, to be named by its term in the `priors` of [sample_posterior()].
#' @examples
#' prior_from_studies(snapper_studies$Linf)
#' list(K = prior_lognormal(log(0.3), 0.5), sigma = prior_gamma(2, 0.5))
#' @name priors
#' @export
prior_normal <- function(mean, sd, ...) {
  check_call(...)
  new_prior("normal", mean = check_number(mean, "mean"), sd = check_number(sd, "sd", above = 0))
}

#' @rdname priors
#' @export
prior_lognormal <- function(meanlog, sdlog, ...) {
  check_call(...)
  new_prior(
    "lognormal",
    meanlog = check_number(meanlog, "meanlog", above = -300, below = 300),
    sdlog = check_number(sdlog, "sdlog", above = 0)
  )
}

#' @rdname priors
#' @export
prior_uniform <- function(min, max, ...) {
  check_call(...)
  min <- check_number(min, "min")
  new_prior("uniform", min = min, max = check_number(max, "max", above = min))
}

#' @rdname priors
#' @export
prior_gamma <- function(shape, rate, ...) {
  check_call(...)
  new_prior(
    "gamma",
    shape = check_number(shape, "shape", above = 0), rate = check_number(rate, "rate", above = 0)
  )
}

#' @rdname priors
#' @export
prior_from_studies <- function(values, family = c("normal", "lognormal"), ...) {
  check_call(...)
  family <- check_choice(family, c("normal", "lognormal"), "family")
  values <- as_numbers(if (!missing(values)) values, "values")
  check_values(values, "values", if (family == "normal") "any" else "positive")
  report_dropped(which(is.na(values)), "a missing value")
  values <- values[!is.na(values)]
  if (length(unique(values)) < 2) {
    stop_fishcurves(
      c(
        "{.arg values} must hold at least two different estimates.",
        i = "With one study, give its estimate and standard error to {.fn prior_normal}."
      ),
      "argument"
    )
  }
  if (family == "normal") {
    return(prior_normal(mean(values), stats::sd(values)))
  }
  prior_lognormal(mean(log(values)), stats::sd(log(values)))
}

new_prior <- function(family, ...) structure(list(family = family, ...), class = "fishcurves_prior")

describe_prior <- function(family, first, second) {
  paste0(family, "(", signif(first, 4), ", ", signif(second, 4), ")")
}

#' @export
format.fishcurves_prior <- function(x, ...) describe_prior(x$family, x[[2]], x[[3]])

#' @export
print.fishcurves_prior <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

# The priors as columns, for the engine.
check_priors <- function(priors, view) {
  is_prior <- function(prior) inherits(prior, "fishcurves_prior")
  named <- length(priors) == 0 || (rlang::is_named(priors) && !anyDuplicated(names(priors)))
  if (!named || !all(vapply(priors, is_prior, NA))) {
    stop_fishcurves(
      "{.arg priors} must be a list of priors named by term, such as
       {.code list(Linf = prior_normal(60, 10))}.",
      "argument"
    )
  }
  parameters <- term_queries(view, derived = FALSE)$label
  known <- unique(c(parameters, "L0"[has_ages(view$engine)], "sigma"[has_sigma(view$engine)]))
  unknown <- setdiff(names(priors), known)
  if (length(unknown) > 0) {
    stop_fishcurves(
      c(
        "There is a prior on {.val {unknown}}, which is not a parameter of these curves.",
        i = did_you_mean(unknown, known), i = "Priors can be put on {.val {known}}."
      ),
      "term"
    )
  }
  field <- function(index, type) vapply(priors, `[[`, type, index, USE.NAMES = FALSE)
  list(
    term = as.character(names(priors)), family = field(1, ""), first = field(2, 0),
    second = field(3, 0)
  )
}

# R's `kind` ("d", "p" or "q") of function for one row of a table of priors. A lognormal prior on
# a negative term is that of its magnitude.
prior_function <- function(prior, kind) {
  suffix <- c(normal = "norm", lognormal = "lnorm", uniform = "unif", gamma = "gamma")
  own <- getExportedValue("stats", paste0(kind, suffix[[prior$family]]))
  plain <- function(at) own(at, prior$first, prior$second)
  if (prior$family != "lognormal" || prior$upper > 0) {
    return(plain)
  }
  switch(kind,
    d = function(at) plain(-at),
    p = function(at) 1 - plain(-at),
    q = function(at) -plain(1 - at)
  )
}

# Quantiles and density of the prior once it is truncated to its support.
prior_quantiles <- function(prior, p) {
  ends <- prior_function(prior, "p")(c(prior$lower, prior$upper))
  prior_function(prior, "q")(ends[1] + p * diff(ends))
}

prior_density <- function(prior, at) {
  mass <- diff(prior_function(prior, "p")(c(prior$lower, prior$upper)))
  (at >= prior$lower & at <= prior$upper) * prior_function(prior, "d")(at) / mass
}
