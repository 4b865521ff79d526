# How often the default posterior converges on the growth corpus, and whether the rest say so.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

simple <- c("von_bertalanffy", "gompertz", "logistic")
flexible <- c("schnute", "schnute_richards", "richards", "two_phase")
targets <- c(schnute_richards = 0.9, richards = 0.9)

# The diagnostics are those of the sampled terms. NA stands for a posterior that was refused.
diagnose <- function(fit) {
  warnings <- character()
  post <- tryCatch(
    withCallingHandlers(sample_posterior(fit), warning = function(condition) {
      warnings <<- c(warnings, class(condition))
      invokeRestart("muffleWarning")
    }),
    fishcurves_error = function(condition) NULL
  )
  if (is.null(post)) {
    return(c(converged = NA, warned = NA, diverged = NA, decided = NA))
  }
  own <- tidy(post)[post$term %in% prior_summary(post)$term, ]
  c(
    converged = isTRUE(all(own$rhat < 1.01 & own$ess_bulk >= 400 & own$ess_tail >= 400)),
    warned = "fishcurves_warning_mixing" %in% warnings,
    diverged = "fishcurves_warning_divergences" %in% warnings,
    decided = "fishcurves_warning_prior_decides" %in% warnings
  )
}

summary_row <- function(name, found, target = NA) {
  converged <- found$converged %in% TRUE
  silent <- sum(!found$converged & !found$warned, na.rm = TRUE)
  report$row(
    Curve = name, Fits = nrow(found),
    Converged = sprintf("%d (%.1f%%)", sum(converged), 100 * mean(converged)),
    `Not, with a warning` = sum(!found$converged & found$warned, na.rm = TRUE),
    `Not, and silent` = silent, Refused = sum(is.na(found$converged)),
    `Warned of divergences` = sum(found$diverged, na.rm = TRUE),
    `Warned that the prior decides` = sum(found$decided, na.rm = TRUE),
    Target = paste0(if (!is.na(target)) paste0(100 * target, "%, "), "none silent"),
    Met = report$verdict(silent == 0 && (is.na(target) || mean(converged) >= target))
  )
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  growth <- corpus$growth()
  fish <- settings$scaled_groups(growth$data, "set")
  fit <- timing$quietly(fit_growth(length ~ age, fish, by = "set", models = c(simple, flexible)))
  fit <- fit[!is.na(fit$logLik), ]
  found <- vapply(seq_len(nrow(fit)), function(i) diagnose(fit[i, ]), logical(4))
  found <- as.data.frame(t(found))
  each <- function(models) {
    lapply(models, function(one) summary_row(one, found[fit$model == one, ], targets[one]))
  }
  report$heading("Convergence with default priors")
  report$text(
    "Data: ", growth$source, "; ", length(unique(fish$set)), " sets, less those too small for a ",
    "curve. Normal error, and every default of `sample_posterior()`. Converged means R-hat under ",
    "1.01 and at least 400 bulk and tail effective draws, for every parameter and sigma."
  )
  report$table(c(
    each(simple), list(summary_row("**Three-parameter**", found[fit$model %in% simple, ], 0.95)),
    each(flexible), list(summary_row("**Flexible**", found[fit$model %in% flexible, ]))
  ))
}
