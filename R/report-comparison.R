# Differences between groups in a report.

# The `conclusion` and the `test` of a grouped fit or posterior, unless the user has listed the same
# comparison. What compare_groups() would warn of is said below the test.
own_comparison <- function(x, view, sides, options) {
  apart <- has_random(view$engine) || is_frequency(view$engine)
  untested <- has_covariates(view$engine) || (apart && is.null(view$posterior))
  if (length(unique(view$group)) < 2 || untested) {
    return(NULL)
  }
  cautions <- character()
  said <- function(condition) paste(condition_text(condition, options), collapse = " ")
  found <- tryCatch(
    withCallingHandlers(compare_groups(x), fishcurves_warning = function(warning) {
      cautions <<- c(cautions, said(warning))
      invokeRestart("muffleWarning")
    }),
    fishcurves_error = said
  )
  if (is.character(found)) {
    return(list(conclusion = paragraph_block("The groups could not be compared.", found)))
  }
  is_same <- function(other) isTRUE(all.equal(plain_table(other), plain_table(found)))
  if (any(vapply(listed(options, class(found)[1]), is_same, NA))) {
    return(NULL)
  }
  list(
    conclusion = conclusion_block(comparison_conclusion(found), found, sides, options),
    test = c(
      if (is.null(view$posterior)) {
        tests_blocks(found, sides)
      } else if (has_few_groups(view)) {
        differences_blocks(found, sides, options)
      },
      list_block(cautions)
    )
  )
}

conclusion_block <- function(text, x, sides, options) {
  curves <- unique(candidate_text(x))
  paragraph_block(
    if (length(curves) == 1) paste0("The groups were compared on the ", curves, "."),
    spell_out(as.character(text), options, sides)
  )
}

comparison_part <- function(x, options) {
  sides <- sides_of(x, options)
  stored <- stored_comparison(x)
  c(
    title_block("Differences between the groups"),
    if (!is.null(stored)) conclusion_block(labelled_conclusion(x, options), x, sides, options),
    if (is.null(stored)) data_frame_part(x, options) else tests_blocks(x, sides),
    if (!is.null(stored$differences)) {
      c(
        differences_table(stored$differences, sides, options, "95% confidence intervals"),
        methods_block(paste0(
          "Differences between the curves have Wald intervals",
          if (anyDuplicated(stored$differences$term)) ", widened by Bonferroni's rule", "."
        ))
      )
    }
  )
}

# A conclusion was written before the groups had their labels, and a code such as 1 or F cannot be
# told from a number or a statistic within it. So it is drawn afresh from the fit, if the report has
# that; otherwise the codes stay, with a key to them.
labelled_conclusion <- function(x, options) {
  stored <- stored_comparison(x)
  codes <- labels_of_groups(options)
  named <- vapply(lapply(names(codes), whole_words), grepl, NA, stored$groups, perl = TRUE)
  if (length(codes) == 0 || !any(named) && !startsWith(stored$groups, "among")) {
    return(stored$conclusion)
  }
  terms <- grep("_at_", stored$differences$term, value = TRUE)
  at <- if (length(terms) > 0) unique(as.double(sub(".*_at_", "", terms)))
  for (fit in listed(options, "fishcurves_fit")) {
    again <- tryCatch(
      suppressWarnings(
        compare_groups(fit[fit$model == x$model[1] & fit$error == x$error[1], ], x$variance[1], at)
      ),
      fishcurves_error = function(error) NULL
    )
    if (isTRUE(all.equal(again$logLik, stored$logLik))) {
      return(comparison_conclusion(again))
    }
  }
  if (any(named)) codes <- codes[named]
  key <- list_all(paste(names(codes), "stands for", codes))
  c(stored$conclusion, paste0("Among the groups, ", key, "."))
}

tests_blocks <- function(x, sides) {
  # Of many hypotheses, those that matter are each term alone, the two ends and the best.
  tests <- take_rows(x, which(nrow(x) <= 8 | !grepl(",", x$shared) | x$delta %in% 0))
  shared <- vapply(strsplit(tests$shared, ", "), FUN.VALUE = "", function(terms) {
    names <- spell_terms(terms, sides)
    list_all(c(names[1], sub(".* (?=[0-9.]+$)", "", names[-1], perl = TRUE)))
  })
  shared <- translate(shared, c(none = "Nothing", all = "The whole curve"))
  numbers <- number_columns(tests, c(
    statistic = "Chi-square", df = "df", p.value = "p", AICc = "AICc", weight = "Weight"
  ))
  numbers[1:3] <- lapply(numbers[1:3], replace, tests$shared == "none", "")
  c(
    table_block(list(`The groups share` = shared), numbers, caption = c(
      paste0("Likelihood-ratio tests on the ", candidate_text(x)[1], "."),
      "A small p is evidence that the groups differ in what that row makes them share.",
      if (nrow(tests) < nrow(x)) "Other combinations hold the rest of the weight."
    )),
    methods_block(paste0(
      "Groups were compared on the ", candidate_text(x)[1], " by likelihood-ratio tests ",
      "(Kimura 1980), each against separate curves",
      if (x$error[1] == "binomial") {
        "."
      } else if (x$variance[1] == "common") {
        ", with one error variance for all groups."
      } else {
        ", with an error variance for each group and a small-sample (Bartlett) correction."
      }
    ))
  )
}

differences_part <- function(x, options) {
  sides <- sides_of(x, options)
  c(
    title_block("Differences between the groups"),
    conclusion_block(comparison_conclusion(x), x, sides, options),
    differences_blocks(x, sides, options)
  )
}

differences_blocks <- function(x, sides, options) {
  level <- attr(x, "comparison")$level
  intervals <- paste0(if (!is.null(level)) paste0(percent_text(level), " "), "credible intervals")
  owners <- data.frame(
    group = paste(x$group, "minus", x$reference), curve = spell_terms(x$term, sides)
  )
  notes <- noted_findings(owners, plain_language(x$note, options, sides))
  c(
    differences_table(x, sides, options, intervals), list_block(merge_findings(notes, owners)),
    methods_block(paste(
      "Differences between groups were taken draw by draw from their separate posteriors, with no",
      "allowance for the number of pairs."
    ))
  )
}

differences_table <- function(x, sides, options, intervals) {
  whose <- whose_columns(x, options)
  table_block(
    c(
      if (length(unique(candidate_text(x))) > 1) whose,
      list(Term = term_headings(x$term, sides), Groups = paste(x$group, "minus", x$reference))
    ),
    c(
      list(Difference = estimate_cells(x)),
      if (!is.null(x[["probability"]])) {
        list(`Probability above zero` = format_share(x$probability, 3, plain = FALSE))
      }
    ),
    caption = paste0("Differences between the groups, with ", intervals, ".")
  )
}

# The sizes of the differences in a comparison, on their own.
pairs_part <- function(x, options) {
  c(
    title_block("Differences between the groups"),
    differences_table(x, sides_of(x, options), options, "confidence intervals")
  )
}
