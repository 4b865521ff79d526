#' Fit again, with some arguments changed
#'
#' A fit remembers its data and arguments, so this works on one that was saved with [saveRDS()]
#' too. If `object` is some rows of a fit, such as its [best_model()], only their curves, errors
#' and groups are fitted.
#'
#' @param object A fit.
#' @param formula. A new formula, in which `.` stands for a side of the old one.
#' @param ... Arguments of the function that made the fit, by name. `NULL` restores the default. In
#'   `covariates`, `.` stands for a side of the old formula.
#' @return A fit.
#' @seealso [anova()][anova.fishcurves_fit]
#' @examples
#' fit <- fit_growth(length ~ age, sailfish, models = "von_bertalanffy")
#' update(fit, error = "lognormal", fixed = c(t0 = 0))
#' @importFrom stats update
#' @export
update.fishcurves_fit <- function(object, formula. = NULL, ...) { # nolint: object_name.
  # The dots are the fitting function's, which checks them.
  check_call()
  view <- view_fit(object)
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  if (length(changes) > 0 && !rlang::is_named(changes)) {
    stop_fishcurves("Name each argument to change, as in {.code error = \"cv\"}.", "argument")
  }
  stored <- stored_arguments(view, names(changes))
  stored$formula <- updated_formula(stored$formula, formula., "formula")
  if ("covariates" %in% names(changes)) {
    covariates <- ...elt(match("covariates", names(changes)))
    stored["covariates"] <- list(updated_covariates(stored$covariates, covariates))
    changes$covariates <- NULL
  }
  # By name, so that an error shows a short call.
  kept <- lapply(stats::setNames(nm = setdiff(names(stored), names(changes))), function(name) {
    call("$", quote(.fit), as.name(name))
  })
  fitter <- paste0("fit_", view$engine$family)
  given <- list2env(mget(fitter, topenv()), parent = parent.frame())
  given$.fit <- stored
  fit <- eval(as.call(c(as.name(fitter), kept, Filter(Negate(is.null), changes))), given)
  if (any(c("by", "data") %in% names(changes))) {
    return(fit)
  }
  pick_rows(fit, view_fit(fit)$group %in% view$group)
}

not_remembered <- c("formula", "data", "covariates", "random", "cores", "...")

# Keeps the arguments that the user gave to the calling function. Formulas are kept elsewhere in the
# engine, without their environments.
remember_arguments <- function(engine, frame = parent.frame()) {
  given <- names(formals(sys.function(sys.parent())))
  given <- given_arguments(given[!given %in% not_remembered], frame)
  arguments <- mget(given, frame)
  engine$arguments <- arguments[!vapply(arguments, is.null, NA)]
  engine
}

# The arguments that would give the rows of a view again, but for those that are `changed`.
stored_arguments <- function(view, changed) {
  engine <- view$engine
  arguments <- engine$arguments
  if (!setequal(view$model, engine$models)) arguments$models <- unique(view$model)
  if (!setequal(view$error, engine$errors)) {
    arguments[[if (has_methods(engine)) "method" else "error"]] <- unique(view$error)
    arguments[c("ar1", tag_extras[!"francis" %in% view$error])] <- NULL
  }
  lost <- setdiff(engine$forgotten, changed)
  if (length(lost) > 0) {
    inform_fishcurves(
      "This fit was stored without {.arg {lost}}, so the default is used. Give {?it/them} if yours
       differed.",
      "format"
    )
  }
  rebuilt <- function(left, right, outside) {
    stats::as.formula(call("~", left, right), list2env(as.list(outside), parent = baseenv()))
  }
  sides <- lapply(engine$sides, function(side) side$expression %||% as.name(side$label))
  covariates <- lapply(engine$covariates$parts, function(part) {
    left <- Reduce(function(all, one) call("+", all, one), lapply(part$terms, as.name))
    rebuilt(left, part$right, part$outside)
  })
  if (has_readings(engine)) sides$x <- readings_call(engine)
  outside <- lapply(unname(c(engine$sides, engine[["readings"]]$sides)), `[[`, "outside")
  formula <- rebuilt(sides$y, sides$x, do.call(c, outside))
  arguments$random <- random_formula(engine)
  if (!has_methods(engine)) arguments["covariates"] <- list(covariates)
  c(list(formula = formula, data = engine$source), arguments)
}

updated_formula <- function(old, new, arg) {
  if (is.null(new)) {
    return(old)
  }
  if (!inherits(new, "formula")) {
    stop_fishcurves(
      c("{.arg {arg}} must be a formula.", i = "Name any other argument, as in {.code data = }."),
      "argument"
    )
  }
  merged <- if ("." %in% all.names(new) || length(new) == 2) stats::update(old, new) else new
  environment(merged) <- list2env(as.list(environment(old)), parent = environment(new))
  merged
}

updated_covariates <- function(old, new) {
  relative <- inherits(new, "formula") && ("." %in% all.names(new) || length(new) == 2)
  if (relative && length(old) == 1) updated_formula(old[[1]], new, "covariates") else new
}
