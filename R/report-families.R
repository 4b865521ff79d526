# The wording of each family of fits. A new kind of fit is one function here and one line in
# report_family(); one that is not listed gets a report all the same, with its terms unexplained.

report_family <- function(family) {
  switch(family,
    growth = growth_wording(),
    recruitment = recruitment_wording(),
    length_weight = length_weight_wording(),
    maturity = maturity_wording(),
    tagging = tagging_wording(),
    length_frequency = frequency_wording(),
    new_wording("Fitted curves", c(x = "x", y = "y"))
  )
}

# `roles`: the names in role_names that stand for its two sides.
# `symbols`: what the letters of its equations mean.
# `terms`: a new_term() for each term that needs a meaning, a unit or a spelling.
# `sources`: each curve's source, by its name in report_sources.
# `averaged`: the terms that mean the same in all its curves.
# `likelihood`: a function of a view and its sides, giving the methods' sentences on the likelihood.
# `extra`: a function of the fit and the report's options, giving blocks to follow its estimates.
# `summary`, `sample` and `figures`: the functions that write those parts of a fit's report.
new_wording <- function(title, roles, symbols = character(), terms = list(), sources = character(),
                        averaged = NULL, likelihood = scatter_text, extra = NULL,
                        summary = winner_text, sample = data_section, figures = curve_figures) {
  scatter <- list(
    sigma = new_term("the scatter about the curve"),
    rho = new_term("the correlation between consecutive years"),
    df = new_term("the degrees of freedom of the scatter")
  )
  list(
    title = title, roles = roles, symbols = symbols, sources = sources, averaged = averaged,
    terms = c(terms, scatter[!names(scatter) %in% names(terms)]), likelihood = likelihood,
    extra = extra, summary = summary, sample = sample, figures = figures
  )
}

# The `unit` is that of "x" or "y", or a "rate" per unit of x. A `name` replaces the term's own.
new_term <- function(meaning = NA, unit = NA, name = NA) {
  c(meaning = as.character(meaning), unit = unit, name = name)
}

# One `field` of each of the `terms`, or NA.
term_wording <- function(terms, sides, field) {
  unname(vapply(report_family(sides$family)$terms, `[[`, "", field)[terms])
}

growth_wording <- function() {
  new_wording(
    "Growth", c(x = "age", y = "length"),
    symbols = c(L = "length", t = "age"),
    terms = list(
      Linf = new_term("the asymptotic length", "y"),
      K = new_term("how quickly growth nears the asymptote", "rate"),
      t0 = new_term("the age at which the curve would give a length of zero", "x"),
      ti = new_term("the age of fastest growth", "x"),
      L0 = new_term("the curve's length at age 0", "y"),
      L1 = new_term("the length at the younger reference age, t1", "y"),
      L2 = new_term("the length at the older reference age, t2", "y"),
      C = new_term("the strength of the season"),
      ts = new_term("the time of year of fastest growth"),
      Linf1 = new_term("the asymptote of the first phase", "y"),
      K1 = new_term("K in the first phase", "rate"),
      K2 = new_term("K in the second phase", "rate"),
      t_join = new_term(unit = "x", name = "join age"),
      read_cv = new_term("the coefficient of variation of a reading of age", name = "reading CV"),
      phi_prime = new_term("the growth performance index", name = "phi-prime")
    ),
    sources = c(
      von_bertalanffy = "von Bertalanffy 1938", gompertz = "Ricker 1975", logistic = "Ricker 1975",
      richards = "Richards 1959", schnute = "Schnute 1981",
      schnute_richards = "Schnute and Richards 1990", seasonal = "Somers 1988"
    ),
    averaged = "Linf"
  )
}

recruitment_wording <- function() {
  new_wording(
    "Stock and recruitment", c(x = "ssb", y = "recruits"),
    symbols = c(R = "recruitment", S = "the spawning stock"),
    terms = list(
      alpha = new_term("the stock's productivity"),
      beta = new_term("the strength of density dependence"),
      gamma = new_term("the curve's shape"),
      breakpoint = new_term("the stock above which recruitment is level", "x"),
      Rmax = new_term("the greatest recruitment on the curve", "y"),
      R0 = new_term("the recruitment of the unfished stock", "y"),
      S0 = new_term("the unfished spawning stock", "x"),
      Smsy = new_term("the spawning stock that gives the greatest yield", "x"),
      Umsy = new_term("the share of the recruits that is then caught"),
      MSY = new_term("the greatest yield that can be sustained", "y"),
      Sgen = new_term("the stock that rebuilds to Smsy in one generation without fishing", "x"),
      Seq = new_term("the stock that just replaces itself", "x"),
      Smax = new_term("the stock that gives the most recruits", "x"),
      steepness = new_term("recruitment at a fifth of the unfished stock, over R0")
    ),
    sources = c(
      beverton_holt = "Beverton and Holt 1957", ricker = "Ricker 1975", shepherd = "Shepherd 1982",
      cushing = "Arzola-Sotelo and others 2025"
    ),
    averaged = "Rmax"
  )
}

length_weight_wording <- function() {
  new_wording(
    "Length and weight", c(x = "length", y = "weight"),
    symbols = c(W = "weight", L = "length"),
    terms = list(a = new_term("the coefficient"), b = new_term("the exponent of length")),
    sources = c(power = "Ricker 1975"), averaged = "b", extra = isometry_blocks
  )
}

maturity_wording <- function() {
  new_wording(
    "Maturity", c(x = "length", y = "mature"),
    symbols = c(P = "the proportion mature", x = "length or age"),
    terms = list(
      x50 = new_term("where half of the fish are mature", "x"),
      x95 = new_term("where 95% of them are", "x")
    ),
    averaged = "x50",
    likelihood = function(view, sides) "Each fish was mature or not, with a binomial likelihood."
  )
}

isometry_blocks <- function(fit, options) {
  tested <- all(c("b", "b_se", "statistic", "p.value", "growth_type") %in% names(fit))
  if (!tested || all(is.na(fit$statistic))) {
    return(NULL)
  }
  shortfall <- slope_degrees(view_fit(fit))$shortfall
  isometric <- stats::median(fit$b - fit$statistic * shortfall * fit$b_se, na.rm = TRUE)
  isometric <- plain_numbers(isometric)
  c(
    table_block(
      whose_columns(fit, options, curve = FALSE),
      number_columns(fit, c(b = "b", r.squared = "R-squared", statistic = "t", p.value = "p")),
      list(Growth = capitalise(fit$growth_type)),
      paste0("Whether the exponent b differs from ", isometric, ", its value in isometric growth.")
    ),
    methods_block(paste0("The exponent was compared with ", isometric, " by a two-sided t-test."))
  )
}

# The likelihood of a measurement that scatters about a curve.
scatter_text <- function(view, sides) c(observations_text(view$engine), errors_text(view, sides))

observations_text <- function(engine) {
  data <- engine$data
  switch(data$observations,
    individuals = if (has_latent(engine)) {
      "Each fish was one observation."
    } else if (!is.null(data[["n"]])) {
      paste(
        "Each fish was one observation: the likelihood of the fish was computed from each row's",
        "count, mean and standard deviation."
      )
    } else {
      "Each row was one observation."
    },
    means = "The observations were mean lengths at age, with equal weights (Kimura 1980).",
    weighted_means = paste(
      "The observations were mean lengths at age, weighted by the number of fish (Kimura 1980)."
    ),
    inverse_variance = paste0(
      "The observations were mean lengths at age, weighted by the inverse of their variance",
      if (any(error_info(engine$errors, "logs"))) ", taken on the log scale under lognormal error",
      " (Kimura 1980)."
    )
  )
}

error_phrases <- c(
  normal = "additive normal error",
  lognormal = "multiplicative lognormal error",
  cv = "normal error with a constant coefficient of variation",
  student = "additive Student t error",
  normal_ar1 = "additive normal error with first-order autocorrelation between years",
  lognormal_ar1 = "multiplicative lognormal error with first-order autocorrelation between years"
)

errors_text <- function(view, sides) {
  errors <- view$engine$errors
  c(
    paste0(
      if (length(errors) > 1) "Each curve was fitted " else "The fits assumed ",
      list_all(paste0(if (length(errors) > 1) "once with ", error_phrases[errors])), "."
    ),
    if (any(error_info(errors, "logs"))) {
      paste(
        "Under lognormal error the curve is the median, and the likelihood is that of",
        in_sentence(sides$y$name), "on the original scale."
      )
    }
  )
}
