# What check_fit() finds in a fit with hidden ages.

# For each position of the view, a finding if the two likelihoods of a stratified sample disagree.
# The full fit has all the data of the empirical one and more, so by chance alone it lies nearer to
# that fit's optimum than the truth does.
method_findings <- function(view) {
  findings <- vector("list", length(view$id))
  latent <- view$engine$data[["latent"]]
  if (is.null(latent) || sum(sample_counts(view$engine)$unaged[view$group]) == 0) {
    return(findings)
  }
  other <- with_latent(view, replace(latent, "empirical", !latent$empirical))
  full <- if (latent$empirical) other else view
  empirical <- if (latent$empirical) view else other
  both <- which(!is.na(full$logLik + empirical$logLik) & full$n > empirical$n)
  there <- call_engine(
    "log_lik",
    data = empirical$engine$data,
    fits = stored_fits(replace(empirical, "theta", full["theta"]), both)
  )
  sizes <- lengths(curve_info(view$model[both], "parameters")) + 1 + latent$readings
  p <- stats::pchisq(2 * (empirical$logLik[both] - there$logLik), sizes, lower.tail = FALSE)
  for (i in both[which(p < 0.01)]) findings[[i]] <- list(method_finding(full, empirical, i))
  findings
}

method_finding <- function(full, empirical, i) {
  data <- full$engine$data
  ages <- data$x[rows_in(data, full$group[i])]
  ages <- unique(round(stats::quantile(ages, c(0, 0.5, 1), names = FALSE), 1))
  both <- function(value) {
    paste(format_numbers(value(full)), "and", format_numbers(value(empirical)))
  }
  size <- function(own) curve_values(own, curve_queries(rep(i, length(ages)), as.double(ages)))
  at <- which.max(abs(size(full) - size(empirical)))
  asymptote <- function(own) term_column(own$engine, "Linf")[own$id[i]]
  new_finding(
    "sampling",
    paste0(
      "The full and the empirical likelihood disagree beyond chance: they put Linf at ",
      both(asymptote), ", and the length at age ", ages[at], " at ",
      both(function(own) size(own)[at]), "."
    ),
    paste(
      "The unaged lengths do not quite fit this curve and its scatter, so its intervals are too",
      "narrow. Try other curves and errors, and report both methods."
    )
  )
}

# For each position of the view, a finding on the column that best explains the residuals.
latent_subgroup_findings <- function(view, residuals) {
  labels <- promising_labels(view, residuals)
  lapply(seq_along(view$id), function(i) {
    rows <- residuals[residuals$fit == i, ]
    if (length(labels$codes) == 0 || nrow(rows) == 0) {
      return(NULL)
    }
    tests <- stack_tables(
      lapply(labels$codes, function(own) explained_by(rows$standardised, own[rows$row]))
    )
    best <- most_telling(tests, labels$screened, 0.02)
    if (length(best) > 0) {
      column <- names(labels$codes)[best]
      list(new_finding(
        "dependence",
        paste0(
          "The ", tests$labels[best], " groups of ", column,
          " do not follow one curve: they account for ",
          share_text(tests$share[best]),
          " of the scatter about it, so the intervals are too narrow."
        ),
        if (tests$labels[best] < least_clusters && column != "cohort") {
          paste0(
            "Give each its own curve: fit again with by = ",
            deparse1(c(names(view$engine$keys), column)), "."
          )
        } else {
          "This kind of fit cannot allow for that, so say so beside the intervals."
        }
      ))
    }
  })
}
