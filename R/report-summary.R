# The summary that opens the report of a fit: the best curve, and its estimates.

# "von Bertalanffy curve", with its error if the fit has several.
candidate_text <- function(x, errors = unique(x$error)) {
  error <- if (length(errors) > 1) paste(" with", error_phrase(x$error))
  paste0(curve_nouns(x$model), " curve", error)
}

# "normal error", or "the individual method".
error_phrase <- function(error) {
  sub("^(individual|mixture|ELEFAN)", "the \\1", error_text(error, error_names))
}

winner_text <- function(fit, view) {
  best <- which(is_best(view))
  groups <- length(unique(view$group))
  if (length(best) == 0) {
    return("No curve could be fitted to these data. The checks say why.")
  }
  curves <- candidate_text(fit)
  c(
    if (length(unique(curves)) == 1) {
      each <- if (groups > 1) paste(" to each of", groups, "groups")
      paste0("The ", curves[1], " was fitted", each, ".")
    } else if (groups == 1) {
      lone_winner_text(fit, view, curves)
    } else {
      winners_text(fit, view, curves)
    },
    if (length(best) < groups) {
      paste0("No curve could be fitted in ", count_text(groups - length(best), "group"), ".")
    }
  )
}

# Candidates that have become one curve win together, under the name of its shape.
lone_winner_text <- function(fit, view, curves) {
  twin <- rank_candidates(view$engine, view$id)$twin
  winners <- union(1, which(twin == twin[1]))
  # A rival's weight can be too small to hold, but is never nothing.
  weight <- min(sum(fit$weight[winners]), 0.999)
  close <- setdiff(which(fit$delta < 2 & is_sound(view)), winners)
  name <- if (length(winners) == 1) {
    paste("the", curves[1])
  } else {
    paste0(
      "the ", shape_names(view, 1), " that the ", list_all(curve_nouns(fit$model[winners])),
      " curves become"
    )
  }
  c(
    paste0(
      "Of the ", length(curves), " candidates, ", name, " fits best",
      if (!is.na(weight)) paste0(", with ", share_text(weight), " of the weight of evidence"), "."
    ),
    if (length(close) > 0) {
      paste0(
        "Within 2 units of ", view$engine$criterion, ", and so about as good: ",
        list_all(paste("the", curves[close])), "."
      )
    }
  )
}

winners_text <- function(fit, view, curves) {
  best <- which(is_best(view))
  wins <- sort(table(curves[best]), decreasing = TRUE)
  where <- if (has_few_groups(view)) {
    names <- split(group_names(fit, by_columns(fit))[best], curves[best])[names(wins)]
    paste(" for", vapply(names, list_groups, ""))
  } else {
    paste(" in", count_text(as.vector(wins), "group"))
  }
  verb <- c(" fits best", character(length(wins) - 1))
  among <- if (anyDuplicated(view$group)) paste("Of the", length(unique(curves)), "candidates, ")
  capitalise(paste0(among, paste0("the ", names(wins), verb, where, collapse = "; "), "."))
}

leading_estimates <- function(fit, view, sides, options) {
  leading <- is_leading(view)
  if (!has_few_groups(view) || !any(leading)) {
    return(NULL)
  }
  table <- parameter_table(fit[leading, ], level = options$level, method = options$method)
  curve <- unique(candidate_text(fit)[leading])
  whose <- if (length(curve) == 1 && length(unique(candidate_text(fit))) > 1) {
    overall <- if (!identical(leading, is_best(view))) ", which suits the groups best together"
    paste0("Estimates from the ", curve, overall)
  }
  c(
    paragraph_block(
      sub("^Estimates", whose %||% "Estimates", attr(table, "caption")),
      terms_text(table_terms(table), sides)
    ),
    list_block(estimate_sentences(table, sides))
  )
}

# A sentence for each row of a parameter_table(). Limits without an estimate are left to the table.
estimate_sentences <- function(table, sides) {
  terms <- table_terms(table)
  names <- spell_terms(terms, sides)
  text <- apply(do.call(cbind, .subset(table, terms)), 1, function(own) {
    stated <- amount_text(own, term_units(terms, sides))
    stated[startsWith(own, infinity)] <- "not finite"
    loose <- grepl("^(above|below|not) |^[^(]* to ", own)
    paste(collapse = "; ", c(
      paste(names, stated)[nzchar(own) & own != dash & !loose],
      if (any(loose)) paste("the data do not determine", list_all(names[loose]))
    ))
  })
  curves <- table_curves(table)
  whose <- group_names(table, by_columns(table))
  if (length(unique(curves)) > 1) whose <- paste0(whose, ifelse(nzchar(whose), ", ", ""), curves)
  paste0(led_by(whose, readable_numbers(text)), ".")
}

cautions_text <- function(findings) {
  count <- length(findings)
  if (count > 0) paste0("The checks below raise ", count_text(count, "caution"), ".")
}
