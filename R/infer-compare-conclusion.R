# What a comparison of groups comes to, in words. Reports quote it, so it names no function.

# One paragraph, for any result of compare_groups(); NULL if its rows are no longer one comparison.
comparison_conclusion <- function(x) {
  if (inherits(x, "fishcurves_differences")) {
    return(conclude_differences(x))
  }
  stored_comparison(x)$conclusion
}

# "between F and M", or "among the 35 groups".
name_groups <- function(view) {
  titles <- unique(view_titles(view)[order(view$group)])
  if (length(titles) == 2) {
    return(paste("between", titles[1], "and", titles[2]))
  }
  paste("among the", length(titles), "groups")
}

# "the asymptotic length (Linf)", or "length at age 3".
term_phrases <- function(engine, terms) {
  known <- c(
    Linf = "the asymptotic length", K = "the growth coefficient", t0 = "the age at zero length",
    ti = "the age at inflection", Rmax = "the greatest recruitment"
  )
  phrases <- ifelse(terms %in% names(known), paste0(known[terms], " (", terms, ")"), terms)
  x <- label_x(engine, terms)
  at <- paste(compared_noun(engine), "at", x_name(engine), format_given(x))
  ifelse(is.na(x), phrases, at)
}

compared_noun <- function(engine) family_info(engine, "quantity")

# A bare term keeps its case: "b" and "B" are different things.
as_sentence <- function(...) {
  sub(
    "^(?=(the|growth|length|weight|recruitment|maturity) )(.)", "\\U\\2", paste0(..., "."),
    perl = TRUE
  )
}

conclude_tests <- function(view, tests, values, differences) {
  last <- nrow(tests)
  terms <- intersect(values$label, tests$shared)
  p <- tests$p.value[match(terms, tests$shared)]
  terms <- terms[!is.na(p)]
  p <- p[!is.na(p)]
  alone <- tests$shared[last] %in% terms
  overall <- tests$p.value[last]
  singly <- if (is.null(differences)) {
    parameter_findings(view, values, terms, p, overall)
  } else {
    curve_findings(view, values, differences, terms, p)
  }
  chance <- !alone && isTRUE(overall >= 0.05) && any(p < 0.05)
  paste(collapse = " ", c(
    if (!alone || is.na(overall)) overall_finding(view, tests, unique(values$at)), singly,
    if (chance) "With several tests and no clear difference overall, that may be chance.",
    if (isTRUE(overall >= 0.05) && !chance) "A difference too small for these data may remain."
  ))
}

overall_finding <- function(view, tests, at) {
  test <- take_rows(tests, nrow(tests))
  engine <- view$engine
  subject <- if (test$shared == "all") {
    family_info(engine, "subject")
  } else {
    paste(compared_noun(engine), "at", name_x(engine, at))
  }
  if (is.na(test$p.value)) {
    return(paste0("Whether ", subject, " differs ", name_groups(view), " could not be tested."))
  }
  as_sentence(
    subject, if (test$p.value < 0.05) " differs " else " does not clearly differ ",
    name_groups(view), " (likelihood-ratio test: chi-square = ", sprintf("%.1f", test$statistic),
    ", df = ", test$df, ", ", format_p(test$p.value, TRUE), ")"
  )
}

parameter_findings <- function(view, values, terms, p, overall) {
  clear <- p < 0.05
  if (!any(clear)) {
    return(if (length(terms) > 0 && isTRUE(overall < 0.05)) {
      paste(
        "No one parameter accounts for it, since a change in one can make up for another;",
        "compare the curves at chosen points instead."
      )
    })
  }
  found <- vapply(which(clear), FUN.VALUE = "", function(i) {
    as_sentence(
      term_phrases(view$engine, terms[i]), " differs (", format_p(p[i], TRUE), ")",
      extremes_text(view, values, terms[i])
    )
  })
  c(found, unclear_finding(paste0(terms, " (", format_p(p, TRUE), ")")[!clear]))
}

unclear_finding <- function(phrases) {
  if (length(phrases) > 0) {
    listed <- sub("(.*) and ", "\\1 or ", list_some(phrases, 8))
    paste0("There is no clear difference in ", listed, ".")
  }
}

# ": it is 61.2 in F and 56.0 in M", from each group's own fit.
extremes_text <- function(view, values, term) {
  own <- take_rows(values, which(values$label == term))
  unlike <- term %in% phase_terms ||
    (term %in% c("L1", "L2") && length(unique(reference_ages(view))) > 1)
  # At a limiting shape a parameter is wherever the search stopped.
  adrift <- is.na(own$at[1]) && any(view$status != "ok")
  if (unlike || adrift || !all(is.finite(own$estimate) & is.finite(own$std.error))) {
    return("")
  }
  ends <- c(which.min(own$estimate), which.max(own$estimate))
  shown <- vapply(own$estimate[ends], FUN.VALUE = "", function(value) {
    # Enough digits to tell the two apart.
    place <- max(decimal_place(c(value, NA, NA)), decimal_place(c(NA, own$estimate[ends])) - 1)
    paste(unlist(round_together(value, !l10n_info()[["UTF-8"]], place)), collapse = "")
  })
  shown <- paste(shown, "in", view_titles(view)[own$fit[ends]])
  if (nrow(own) == 2) {
    return(paste0(": it is ", shown[2], " and ", shown[1]))
  }
  paste0(": it runs from ", shown[1], " to ", shown[2])
}

curve_findings <- function(view, values, differences, terms, p) {
  engine <- view$engine
  clear <- p < 0.05
  if (length(terms) > 4) {
    x <- label_x(engine, terms)
    return(c(
      if (any(clear)) paste0("The curves differ at ", name_x(engine, x[clear]), "."),
      if (!all(clear)) paste0("They do not clearly differ at ", name_x(engine, x[!clear]), ".")
    ))
  }
  vapply(seq_along(terms), FUN.VALUE = "", function(i) {
    subject <- term_phrases(engine, terms[i])
    tested <- format_p(p[i], TRUE)
    if (length(view$id) > 2) {
      return(as_sentence(
        subject, if (clear[i]) " differs " else " does not clearly differ ", name_groups(view),
        " (", tested, ")", if (clear[i]) extremes_text(view, values, terms[i])
      ))
    }
    pair <- larger_first(take_rows(differences, match(terms[i], differences$term)))
    size <- sub("(", "(95% interval ", difference_text(pair), fixed = TRUE)
    finding <- if (clear[i]) {
      c(" is greater in ", pair$group, " than in ", pair$reference, " (", tested, "), by ")
    } else {
      c(" does not clearly differ (", tested, "): ", pair$group, " minus ", pair$reference, " is ")
    }
    # The test and the interval are different approximations, which part when fish are few.
    disagree <- isTRUE(clear[i] != (pair$conf.low > 0))
    as_sentence(
      subject, paste(finding, collapse = ""), size,
      if (disagree) "; the test and the interval disagree, so take this as unsettled"
    )
  })
}

difference_text <- function(pairs) format_estimate(pairs$estimate, pairs$conf.low, pairs$conf.high)

# The differences, each turned so that it is positive.
larger_first <- function(pairs) {
  turn <- which(pairs$estimate < 0)
  turned <- list(
    group = pairs$reference, reference = pairs$group, estimate = -pairs$estimate,
    conf.low = -pairs$conf.high, conf.high = -pairs$conf.low, probability = 1 - pairs$probability
  )
  for (name in intersect(names(turned), names(pairs))) pairs[[name]][turn] <- turned[[name]][turn]
  pairs
}

# A difference is clear if its credible interval leaves out zero.
conclude_differences <- function(x) {
  stored <- attr(x, "comparison")
  if (is.null(stored) || nrow(x) == 0 || !all(difference_columns %in% names(x))) {
    return(NULL)
  }
  if (stored$prior_only) {
    return("These differences come from the priors alone, and say nothing about the data.")
  }
  curve <- in_order(paste(x$model, x$error))
  found <- vapply(split(seq_len(nrow(x)), curve), FUN.VALUE = "", function(rows) {
    paste(posterior_findings(larger_first(take_rows(x, rows)), stored), collapse = " ")
  })
  if (length(found) > 1) {
    first <- take_rows(x, which(!duplicated(curve)))
    found <- paste0(curve_info(first$model, "label"), ", ", error_text(first$error), ": ", found)
  }
  paste(c(found, stored$caution), collapse = " ")
}

posterior_findings <- function(pairs, stored) {
  engine <- stored$engine
  clear <- (pairs$conf.low > 0) %in% TRUE
  terms <- unique(pairs$term)
  found <- vapply(intersect(terms, pairs$term[clear]), FUN.VALUE = "", function(term) {
    own <- which(pairs$term == term & clear)
    count <- sum(pairs$term == term)
    pair <- take_rows(pairs, own[which.max(pairs$estimate[own])])
    order <- paste0(" in ", pair$group, " than in ", pair$reference)
    size <- difference_text(pair)
    apart <- paste0(pair$group, " over ", pair$reference)
    as_sentence(
      term_phrases(engine, term),
      if (count == 1) {
        paste0(" is greater", order, " (probability ", format_share(pair$probability, 3), ")")
      } else {
        paste0(" clearly differs in ", length(own), " of ", count, " pairs, most for ", apart)
      },
      ", by ", sub("(", paste0("(", 100 * stored$level, "% interval "), size, fixed = TRUE)
    )
  })
  c(found, unclear_finding(term_phrases(engine, setdiff(terms, pairs$term[clear]))))
}
