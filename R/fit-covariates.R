#' Covariates on a curve's terms
#'
#' `covariates = Linf + K ~ sex + temp` lets `Linf` and `K` vary with sex and temperature, in one
#' fit with one sigma. It works in [fit_growth()], [fit_recruitment()], [fit_length_weight()] and
#' [fit_maturity()], with every curve and error, and needs no starting values.
#'
#' The left side names parameters, and the right side is a formula as for [lm()]: factors,
#' interactions, [poly()] and splines all work. A list of formulas gives terms different covariates.
#' Unless `models` is given, the candidates are the usual curves that have all the named parameters.
#' Rows with a missing covariate are left out and counted. With `lag`, a covariate is taken from the
#' year of the stock.
#'
#' @section Reading the terms:
#' `Linf` is the value at the reference: the first level of each factor, and zero for each number.
#' `Linf:sexM` is an effect. For a term that must be positive (`Linf`, `K`, `alpha`, `a`) it is on
#' the log scale, so -0.2 means `exp(-0.2)`, or 82% of the reference. For any other (`t0`, `b`,
#' `x50`) it is a difference, in that term's units. Schnute-Richards' `alpha` and `b` take either
#' sign and any size, so their effects are on the scale of [asinh()].
#'
#' Derived terms, `fixed`, `lower`, `upper` and your own priors all refer to the reference. Effects
#' can be fixed, bounded and given priors by name. For terms at other values of the covariates, give
#' `newdata` to [confint()][confint.fishcurves_fit], [age_at_length()] or [steepness()].
#'
#' @section Covariates measured on groups:
#' If one temperature stands for all the fish of a year or a lake, the years or lakes are the
#' sample, and the usual interval for its effect is too narrow. The fit warns when its residuals
#' show this. Let the years differ too, with `random = Linf + K ~ 1 | year`; see
#' [fishcurves_random].
#'
#' @section Limits:
#' A fit can have 500 effects. `sigma` and derived terms take no covariates, and a derived term
#' cannot be fixed or bounded beside them: use `by` for those. Posteriors with covariates always use
#' the No-U-Turn sampler, which often warns on Richards', Schnute's and the two-phase curves.
#'
#' The search can miss the optimum and still say `ok`, most often when a flexible curve makes very
#' unlike groups share a parameter. For one factor, [compare_groups()] fits it another way.
#'
#' @seealso [anova()][anova.fishcurves_fit] tests covariates, and [update()][update.fishcurves_fit]
#'   adds or drops them. `vignette("covariates", "fishcurves")` is a worked example.
#' @examples
#' # Simulated fish
#' set.seed(1)
#' fish <- data.frame(sex = rep(c("F", "M"), each = 100), age = sample(1:12, 200, TRUE))
#' fish$length <- ifelse(fish$sex == "F", 62, 54) * (1 - exp(-0.3 * fish$age)) + rnorm(200, 0, 3)
#' fit <- fit_growth(length ~ age, fish, covariates = Linf + K ~ sex)
#' confint(best_model(fit))
#' confint(best_model(fit), "Linf", newdata = data.frame(sex = c("F", "M")))
#' plot(fit)
#' @name fishcurves_covariates
NULL

# `covariates` as a list of parts: the `terms` on the left of a formula, and its `right` side.
read_covariates <- function(covariates, family) {
  if (is.null(covariates)) {
    return(list())
  }
  if (inherits(covariates, "formula")) covariates <- list(covariates)
  two_sided <- function(one) inherits(one, "formula") && length(one) == 3
  if (!is.list(covariates) || !all(vapply(covariates, two_sided, NA))) {
    stop_fishcurves(
      c(
        "{.arg covariates} must be a formula with parameters on its left, or a list of them.",
        i = "For example, {.code {covariates_example(family, named_columns(covariates))}}."
      ),
      "argument"
    )
  }
  parts <- lapply(covariates, function(one) {
    check_covariate_syntax(one, family)
    list(terms = all.vars(one[[2]]), right = one[-2])
  })
  named <- unlist(lapply(parts, `[[`, "terms"))
  if (anyDuplicated(named)) {
    stop_fishcurves(
      c(
        "{.field {named[duplicated(named)]}} is on the left of two formulas in {.arg covariates}.",
        i = "Give all its covariates in one, joined by {.code +}."
      ),
      "argument"
    )
  }
  Filter(function(part) length(all.vars(part$right)) > 0, unname(parts))
}

named_columns <- function(given) {
  if (is.character(given)) {
    given
  } else if (is.list(given) && is.call(given[[1]])) {
    all.vars(given[[1]])
  }
}

covariates_example <- function(family, columns = NULL) {
  right <- if (length(columns) > 0) paste(columns, collapse = " + ") else "sex"
  paste("covariates =", families[[family]]$varied, "~", right)
}

check_covariate_syntax <- function(formula, family) {
  right <- all.names(formula[[3]])
  problem <- if (!all(setdiff(all.names(formula[[2]]), all.vars(formula[[2]])) %in% c("+", "c"))) {
    "must name parameters on its left, joined by `+`. Positive terms are already on the log scale"
  } else if ("." %in% right) {
    "must name each covariate, in place of `.`"
  } else if (any(c("|", "||") %in% strip_calls(formula[[3]]))) {
    "cannot hold `|`. For groups that differ at random, use `random`"
  } else if ("offset" %in% right) {
    "cannot hold an offset. Add the covariate, and fix its effect with `fixed`"
  } else if (attr(stats::terms(formula[-2]), "intercept") == 0) {
    "must keep its intercept, which is the term itself. For each level's own value, give
     `newdata` to confint()"
  }
  if (!is.null(problem)) {
    stop_fishcurves(
      c(
        paste0("{.code {deparse1(formula)}} ", problem, "."),
        i = "For example, {.code {covariates_example(family)}}."
      ),
      "argument"
    )
  }
}

# The operators of a formula, leaving out whatever is inside a function such as I().
strip_calls <- function(code) {
  if (rlang::is_call(code, c("+", "-", "*", ":", "/", "(", "|", "||"))) {
    c(as.character(code[[1]]), unlist(lapply(as.list(code)[-1], strip_calls)))
  }
}

# The engine with only those of its models that have the `terms` of `arg` as parameters. If the user
# has not `chosen` them, other curves of the family step in when none of the usual ones does.
with_models_having <- function(engine, terms, chosen, arg) {
  terms <- union(terms, engine$data[["random"]]$terms)
  suits <- function(models) {
    models[vapply(curve_info(models, "parameters"), function(own) all(terms %in% own), NA)]
  }
  family <- family_models(engine$family)
  kept <- suits(engine$models)
  if (length(kept) == 0 && !chosen) kept <- suits(family)
  if (length(kept) == 0) refuse_varied_terms(terms, if (chosen) engine$models else family, arg)
  if (chosen && length(kept) < length(engine$models)) {
    warn_fishcurves(
      c(
        "Left out {list_some(setdiff(engine$models, kept))}: {.arg {arg}} is for
         {.field {terms}}, which must {?be a parameter/all be parameters} of the curve.",
        i = "{.fn fishcurves_models} lists each curve's parameters."
      ),
      "dropped"
    )
  }
  engine$models <- kept
  engine
}

refuse_varied_terms <- function(terms, models, arg) {
  parameters <- curve_info(models, "parameters")
  unknown <- setdiff(terms, unlist(parameters))
  stop_fishcurves(
    c(
      if (length(unknown) > 0) {
        "{.arg {arg}} names {.val {unknown}}, which none of these curves has as a parameter."
      } else {
        "No one of these curves has all of {.val {terms}} as parameters."
      },
      i = did_you_mean(unknown, unique(unlist(parameters))),
      i = if ("sigma" %in% unknown) "For a sigma in each group, use {.arg by}.",
      i = "The left side names parameters, and the right side columns.",
      i = paste0(models, " has ", vapply(parameters, toString, ""), ".", collapse = " ")
    ),
    "term"
  )
}

has_covariates <- function(engine) !is.null(engine[["covariates"]])

# The names of the effects, such as "Linf:sexM".
effect_names <- function(engine) engine$data[["design"]]$names

# The parameters that covariates move. `x95` goes with `x50` unless it has covariates of its own.
moved_terms <- function(engine) {
  terms <- engine$data[["design"]]$terms
  union(terms, "x95"["x50" %in% terms])
}

covariates_text <- function(engine) {
  parts <- engine$covariates$parts
  each <- vapply(parts, function(own) paste(paste(own$terms, collapse = " + "), "~", own$label), "")
  paste(each, collapse = "; ")
}

# "sex = F, temp = 0": where every effect is zero.
reference_text <- function(engine) {
  toString(unique(unlist(lapply(engine$covariates$parts, `[[`, "reference"))))
}

check_derived_bounds <- function(engine) {
  if (!has_covariates(engine)) {
    return(invisible())
  }
  bounds <- engine$data$bounds
  derived <- intersect(
    bounds$term[bounds$derived_too], unlist(curve_info(engine$models, "derived"))
  )
  if (length(derived) > 0) {
    stop_fishcurves(
      c(
        "{.field {derived}} cannot be fixed or bounded beside covariates, since it is worked out
         from the parameters and differs between their levels.",
        i = "Fix a parameter instead, such as {.field t0}, or fit each level with {.arg by}."
      ),
      "argument"
    )
  }
}

refuse_covariates <- function(engine, what, remedy) {
  if (has_covariates(engine)) {
    stop_fishcurves(c(paste(what, "cannot take a fit with covariates."), i = remedy), "fit")
  }
}

# What the terms and effects of some fits mean, as sentences.
covariates_key <- function(view) {
  if (!has_covariates(view$engine)) {
    return(NULL)
  }
  design <- view$engine$data$design
  logged <- positive_terms(view, design$terms)
  c(
    paste0("Terms are for ", reference_text(view$engine), far_reference_clause(design), "."),
    if (length(logged) > 0) paste0("Effects on ", list_some(logged), " are on the log scale.")
  )
}

# Those of `terms` that must be positive, and so vary on the log scale.
positive_terms <- function(view, terms) {
  asked <- term_queries(view, terms)
  domains <- query_domains(view, asked)
  unique(asked$label[domains$least %in% 0 & domains$most %in% Inf])
}

# The same with random effects and hidden ages.
terms_key <- function(view) {
  c(latent_key(view), random_key(view), covariates_key(view), tagging_key(view))
}
