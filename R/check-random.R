# What check_fit() finds in a fit with random effects, whose residuals `own` are about each group's
# own curve.

# For each position of the view, a list of findings on other columns that tie rows together.
further_factor_findings <- function(view, residuals) {
  findings <- vector("list", length(view$id))
  labels <- promising_labels(view, residuals)
  level <- view$engine$data$level
  codes <- labels$codes[!names(labels$codes) %in% names(view$engine$random$keys)]
  codes <- Filter(function(own) !identical(label_codes(own), label_codes(level)), codes)
  if (length(codes) == 0) {
    return(findings)
  }
  effects <- new_table(view_effects(view))
  of_level <- vapply(codes, function(own) all(own == own[match(level, level)], na.rm = TRUE), NA)
  for (i in which(!is.na(view$logLik))) {
    rows <- residuals[residuals$fit == i, ]
    own <- effects[effects$fit == i, ]
    tests <- stack_tables(Map(codes, of_level, f = function(labels, of_level) {
      if (!of_level) {
        return(explained_by(rows$standardised, labels[rows$row]))
      }
      labels <- labels[match(own$level, level)]
      each <- stack_tables(
        Map(explained_by, split(own$estimate, own$term), split(labels, own$term))
      )
      take_rows(each, order(each$log_p)[1])
    }))
    best <- most_telling(tests, labels$screened, ifelse(of_level, 0.05, 0.02))
    if (length(best) > 0) {
      findings[[i]] <- list(further_factor_finding(
        view$engine, names(codes)[best], take_rows(tests, best), of_level[[best]], labels$cohort
      ))
    }
  }
  findings
}

further_factor_finding <- function(engine, column, test, of_level, cohort) {
  noun <- random_noun(engine)
  name <- deparse1(as.name(column), backtick = TRUE)
  if (!is.character(engine$source[[column]]) && !is.factor(engine$source[[column]])) {
    name <- paste0("factor(", name, ")")
  }
  added <- paste(paste(engine$data$random$terms, collapse = " + "), "~", name)
  new_finding(
    "dependence",
    paste0(
      "The ", test$labels, " groups of ", column, " account for ", share_text(test$share), " of ",
      if (of_level) "the differences from one " else "the scatter about the curve of each ", noun,
      if (of_level) " to the next", ", which the fit takes as chance."
    ),
    paste0(
      add_cohort_step(column, cohort),
      if (of_level && test$labels >= least_clusters) {
        paste0(
          "If they are a sample of many, the intervals are too narrow. Take them from a bootstrap ",
          "that keeps such groups whole: bootstrap_fit(fit, cluster = ", deparse1(column), ")."
        )
      } else {
        paste0("Allow for them: add ", added, " to covariates.")
      }
    )
  )
}

# Rows at one x are mostly of different groups, so their mean residual tests the curve's shape.
mean_residual_finding <- function(one, own) {
  x <- if (length(unique(own$x)) > 30) cut(rank(own$x), 12) else own$x
  count <- row_counts(one, own)
  sums <- rowsum(cbind(count * own$standardised, count), x)
  sums <- sums[sums[, 2] >= 5 & is.finite(sums[, 1]), , drop = FALSE]
  df <- nrow(sums) - 1
  if (df >= 3 && stats::pchisq(sum(sums[, 1]^2 / sums[, 2]), df, lower.tail = FALSE) < 1e-3) {
    new_finding(
      "lack_of_fit",
      paste0(
        if (has_random(one$engine)) {
          paste0("Even with a curve for each ", random_noun(one$engine), ", the")
        } else {
          "The"
        },
        " fit is too high at some values of ", one$engine$sides$x$label,
        " and too low at others (p < 0.001)."
      ),
      "Try another curve. To see where this one misses: plot(fit, type = \"residuals\")."
    )
  }
}

# The likelihood takes a group's oldest age to say nothing of its growth. Where fishing removes the
# fast growers first (Lee's phenomenon), the typical curve is that of fish that never got old.
survivor_finding <- function(one, own) {
  level <- one$engine$data$level[own$row]
  oldest <- tapply(own$x, level, max)
  if (length(oldest) < 10 || length(unique(oldest)) < 3) {
    return(NULL)
  }
  young <- rep(as.double(stats::median(tapply(own$x, level, min))), length(oldest))
  queries <- curve_queries(rep(1L, length(young)), young, -1L, as.integer(names(oldest)))
  r <- suppressWarnings(stats::cor(curve_values(one, queries), oldest, method = "spearman"))
  if (isTRUE(abs(r) > 0.3 && abs(r) * sqrt(length(oldest) - 1) > stats::qnorm(0.9995))) {
    new_finding(
      "survivors",
      sprintf(
        paste(
          "The older a %s was when last seen, the %s it had been when young (correlation %.2f), so",
          "the typical curve runs %s the old fish."
        ),
        random_noun(one$engine), if (r < 0) "smaller" else "larger", r,
        if (r < 0) "above" else "below"
      ),
      paste(
        "It shows how these fish would grow if all lived on. Gear that selects by size, or a",
        "change in growth over the years, can cause this. For the size of the old fish that",
        "remain, fit lengths at capture."
      )
    )
  }
}

# "update(fit, random = Linf + K ~ 1 | fish)", if a fit can be given random effects by `column`.
random_call <- function(engine, column) {
  data <- engine$data
  allowed <- all(engine$errors %in% random_errors) && is.null(data[["size_min"]]) &&
    data$observations == "individuals"
  if (allowed) paste0("update(fit, ", random_argument(engine, column), ")")
}

# The usual terms if one of the curves has them, and otherwise the size that the first curve has.
random_argument <- function(engine, column) {
  parameters <- curve_info(engine$models, "parameters")
  has <- function(terms) any(vapply(parameters, function(own) all(terms %in% own), NA))
  choices <- list(c("Linf", "K"), "Linf", "L2", parameters[[1]][1])
  paste(
    "random =", paste(Find(has, choices), collapse = " + "), "~ 1 |",
    deparse1(as.name(column), backtick = TRUE)
  )
}
