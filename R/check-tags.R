# What check_fit() looks for in a fit to tags.

# For each fit of a view, its findings on the methods, the ages and fish that were caught twice.
tagging_findings <- function(view) {
  methods <- methods_findings(view)
  sources <- sources_findings(view)
  lapply(seq_along(view$id), function(i) {
    if (view$usable[i]) {
      list(methods[[i]], sources[[i]], repeats_finding(view$engine, view$group[i]))
    }
  })
}

# The view of the same groups and curves under `method`, which is fitted if the call did not ask.
under_method <- function(view, method) {
  engine <- view$engine
  if (!method %in% engine$errors) {
    engine$errors <- method
    if (length(engine$keys) > 0) engine$data$group[!engine$data$group %in% view$group] <- NA
    # A spread that the user has set means something else in the other method.
    kept <- !engine$data$bounds$term %in% unlist(engine$tagging$own)
    engine$data$bounds <- lapply(engine$data$bounds, `[`, kept)
    engine <- run_fit(with_method_terms(engine), default_cores())$engine
  }
  labels <- candidate_labels(view$engine, view$id)
  labels$error[] <- method
  new_view(engine, match_candidates(labels, engine))
}

methods_findings <- function(view) {
  findings <- vector("list", length(view$id))
  # With both methods among the rows, the individual one speaks.
  speaker <- if (any(view$error == "individual")) "individual" else "francis"
  asked <- which(view$usable & view$error == speaker)
  if (length(asked) == 0) {
    return(findings)
  }
  views <- lapply(c("individual", "francis"), under_method, view = narrow_view(view, asked))
  terms <- c("K", "Linf")
  own <- query_intervals(views[[1]], term_queries(views[[1]], terms), "profile")
  other <- query_intervals(views[[2]], term_queries(views[[2]], terms), "wald")$estimate
  differs <- (other < own$conf.low | other > own$conf.high) & abs(other / own$estimate - 1) > 0.1
  text <- paste0(
    terms, " is ", format_numbers(other, 3), " by Francis' method, and ",
    format_numbers(own$estimate, 3), " by the individual method"
  )
  findings[asked] <- lapply(seq_along(asked), function(i) {
    rows <- intersect(2 * i - 1:0, which(differs))
    if (length(rows) > 0) {
      new_finding(
        "methods", paste0("The methods disagree: ", paste(text[rows], collapse = "; "), "."),
        paste(collapse = " ", c(
          if (other[2 * i - 1] < own$estimate[2 * i - 1]) {
            "If fish differ in Linf for life, Francis' K is too low and his Linf too high."
          },
          "Report both fits: the individual one for the typical fish's curve, and Francis' for the",
          "mean growth of tagged fish of each length."
        ))
      )
    }
  })
  findings
}

sources_findings <- function(view) {
  findings <- vector("list", length(view$id))
  if (!has_ages(view$engine) || !any(view$usable)) {
    return(findings)
  }
  found <- call_engine(
    "tag_sources", data = view$engine$data, fits = stored_fits(view), cores = default_cores()
  )
  p <- stats::pchisq(found$statistic, found$df, lower.tail = FALSE)
  curve <- function(own, i) {
    paste0("Linf ", format_numbers(own$Linf[i], 3), " and K ", format_numbers(own$K[i], 3))
  }
  for (i in which(p < 0.01 & found$df > 0)) {
    findings[[which(view$usable)[i]]] <- new_finding(
      "tags_and_ages",
      paste0(
        "Tags and ages disagree: the tags give ", curve(found$tags, i), ", and the aged fish ",
        curve(found$ages, i), " (", format_p(p[i], TRUE), ")."
      ),
      paste(
        "Report each source's own fit beside the joint one. Look for a bias in the ages, for tags",
        "that slow growth, or for fish from different years or places."
      )
    )
  }
  findings
}

# Rows of one fish are not independent. Without `id`, a column that is named for the fish will do.
repeats_finding <- function(engine, group) {
  rows <- tag_rows(engine, group)
  given <- engine$tagging[["id"]]
  named <- names(engine$source)[headed_with(names(engine$source), "tag|id|fish|pit")]
  for (name in given %||% named) {
    values <- engine$source[[name]]
    codes <- if (is.atomic(values) && is.null(dim(values))) label_codes(values[rows])
    again <- duplicated(codes, incomparables = NA)
    # A column with few values names kinds of tag, and not fish.
    if (mean(c(again, FALSE)) > 0.1 && (!is.null(given) || mean(again) < 0.85)) {
      return(new_finding(
        "dependence",
        paste0(
          length(unique(codes[again])), " fish were caught more than once, by their ", name,
          ", so intervals that take the rows as independent are too narrow."
        ),
        paste0("Use whole fish as the units: bootstrap_fit(fit, cluster = ", deparse1(name), ").")
      ))
    }
  }
}

tag_curve_findings <- function(one, own, asymptote) {
  engine <- one$engine
  rows <- if (!engine$data$tagging$outliers || one$error != "francis") outlying_rows(one, own)
  list(
    open_asymptote_finding(one, asymptote, "g_alpha and g_beta instead of Linf and K"),
    far_asymptote_finding(asymptote$estimate, max(engine$data$y[own$row])),
    if (one$error == "fabens") fabens_variance_finding(engine, own),
    if (length(rows) > 0) {
      new_finding(
        "outliers", paste0("Outliers, far from the curve: ", name_tag_rows(engine, rows), "."),
        "Check them against the original records.", rows
      )
    }
  )
}

# Koenker's test of the squared residuals against the expected increment.
fabens_variance_finding <- function(engine, own) {
  own <- take_rows(own, which(!is_aged(engine, own$row)))
  z <- suppressWarnings(stats::cor(own$standardised^2, own$fitted - own$x)) * sqrt(nrow(own))
  if (isTRUE(z > stats::qnorm(0.995))) {
    new_finding(
      "variance",
      "Larger increments vary more, which Fabens' method does not allow, so its intervals mislead.",
      "Fit again with Francis' method or the individual one."
    )
  }
}
