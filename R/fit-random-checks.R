# What random effects cannot be combined with, and whether there are groups enough for them.

check_random_partners <- function(engine, columns) {
  data <- engine$data
  taken <- intersect(columns, c(engine$sides$y$label, engine$sides$x$label))
  if (length(taken) > 0 || all(columns %in% names(engine$keys))) {
    refuse_random(
      "{.field {c(taken, columns)[1]}} cannot name the groups of {.arg random}, since it is in
       {.arg {if (length(taken) > 0) 'formula' else 'by'}}.",
      "Name the column that tells the fish, cohorts or lakes apart within each fit."
    )
  }
  refusals <- c(
    "{.arg random} takes normal, lognormal or cv error, but not Student error or {.arg ar1}." =
      !all(engine$errors %in% random_errors),
    "{.arg random} cannot be combined with {.arg size_limits}." = !is.null(data[["size_min"]]),
    "{.arg random} needs a row for each measurement, or means with both {.arg n} and {.arg sd}." =
      data$observations != "individuals"
  )
  if (any(refusals)) {
    refuse_random(
      names(which(refusals))[1],
      "Change that; or fit without {.arg random}, and take intervals from
       {.code bootstrap_fit(fit, cluster = {deparse1(columns[1])})}."
    )
  }
}

random_errors <- c("normal", "lognormal", "cv")

# What can be said once the rows, covariates and bounds are settled.
check_random_groups <- function(engine) {
  needed <- length(engine$data$random$terms) + 2
  sizes <- level_counts(engine)
  if (max(sizes) < needed) {
    refuse_random(
      "These random effects need at least {needed} groups of {.field {random_label(engine)}},
       and the data have {max(sizes)}.",
      "Give each group its own terms instead, with {.arg covariates} or {.arg by}."
    )
  }
  check_random_terms(engine)
  few <- which(sizes >= needed & sizes < 6)
  if (length(few) > 0) {
    warn_fishcurves(
      c(
        "With only {list_some(unique(sizes[few]))} groups of
         {.field {random_label(engine)}}{group_clause(engine, few)}, how much they differ is poorly
         known, and the intervals are wide.",
        i = "If these groups are all that you want to describe, give each its own terms with
             {.arg covariates} or {.arg by}."
      ),
      "few_groups"
    )
  }
  if (sum(sizes) == sum(rows_used(engine$data)) && is.null(engine$data[["n"]])) {
    warn_fishcurves(
      c(
        "Each {.field {random_label(engine)}} has one row, so differences between them can hardly
         be told from the scatter about the curve.",
        i = "Do not report {.field sigma} or {.field {spread_names(engine)}} alone. Check that
             {.field {random_label(engine)}} is the column that repeats."
      ),
      "single_rows"
    )
  }
}

check_random_terms <- function(engine) {
  terms <- engine$data$random$terms
  bounds <- engine$data$bounds
  none <- terms[paste0("sd_", terms) %in% bounds$term[bounds$upper <= 0]]
  if (length(none) > 0) {
    refuse_random(
      "{.field sd_{none[1]}} cannot be held at zero.",
      "Take {.field {none[1]}} out of {.arg random}."
    )
  }
  for (part in engine[["covariates"]]$parts) {
    both <- intersect(part$terms, terms)
    if (length(both) > 0 &&
          all(names(engine$random$keys) %in% setdiff(part$variables, part$measured))) {
      refuse_random(
        "{.field {both[1]}} differs by {.field {random_label(engine)}} in both {.arg covariates} and
         {.arg random}, which leaves nothing to vary at random.",
        "Take it out of one of the two."
      )
    }
  }
}
