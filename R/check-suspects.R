# Gross errors in the data, which the engine finds, put into words. Nothing is ever left out.

# Below this share of the variation explained, length and weight are hardly related.
least_explained <- 0.5

times_text <- function(ratio) {
  times <- with_commas(signif(max(ratio, 1 / ratio), 3))
  paste("about", times, "times", if (ratio > 1) "larger" else "smaller")
}

# A finding for each of the engine's `suspects`, with its `group` and its rows `at`.
suspect_findings <- function(engine, suspects) {
  lapply(seq_along(suspects$group), function(i) {
    one <- lapply(suspects, `[[`, i)
    label <- engine$sides[[one$side]]$label
    values <- engine$data[[one$side]][one$rows]
    rows <- source_rows(engine, one$side, one$rows)
    held <- paste0(" (", list_some(plain_numbers(unique(values)), 3), ")")
    words <- switch(one$fault,
      code = c(
        paste0(label, " looks like a code for a missing value in ", name_rows(rows), held, "."),
        "If it is one, set it to NA and fit again."
      ),
      unit = c(
        paste0(
          label, " seems to be in two units: it is ", times_text(one$ratio), " in ",
          name_rows(rows), " than in the others.",
          if (!is.na(one$rival)) {
            other <- engine$sides[[setdiff(c("x", "y"), one$side)]]$label
            paste0(" Or else ", other, " is ", times_text(one$rival), " there.")
          }
        ),
        "If so, put them all in one unit and fit again."
      ),
      stray = c(
        paste0(
          label, " in ", name_rows(rows), held, " is far from that of any other fish",
          if (one$side == "y") paste(" of similar", engine$sides$x$label), "."
        ),
        "Look for a typing error in either column, then correct it or set it to NA."
      )
    )
    check <- c(code = "missing_code", unit = "two_units", stray = "gross_error")[[one$fault]]
    c(new_finding(check, words[1], words[2], rows), list(group = one$group, at = rows))
  })
}

# A finding for each of `groups` whose best length-weight curve explains little.
weak_relation_findings <- function(engine, groups) {
  if (engine$family != "length_weight") {
    return(list())
  }
  candidates <- engine$candidates
  explained <- replace(1 - candidates$rss / candidates$tss, candidates$n < 10, NA)
  explained[is.na(explained)] <- 1
  best <- vapply(split(explained, candidates$group), max, 0)[groups]
  Map(groups[best < least_explained], best[best < least_explained], f = function(group, share) {
    finding <- new_finding(
      "weak_relation",
      paste0(
        engine$sides$x$label, " explains only ", share_text(max(share, 0)), " of the variation in ",
        engine$sides$y$label, ", where over 90% is usual, so a and b mean little."
      ),
      "Look for mixed units, codes for missing values, or too narrow a range of sizes: plot(fit)."
    )
    c(finding, list(group = group, at = integer()))
  })
}

# The same findings for a stored fit.
data_findings <- function(view) {
  engine <- view$engine
  groups <- unique(view$group)
  if (is_tagging(engine)) {
    return(tag_findings(engine, groups))
  }
  suspects <- call_engine("suspects", data = engine$data, model = engine$models[1], groups = groups)
  suspects$group <- groups[suspects$group]
  c(suspect_findings(engine, suspects), weak_relation_findings(engine, groups))
}

# Warns of the `findings`, and adds them to the notes of their groups so that printing shows them.
report_suspects <- function(engine, findings) {
  if (length(findings) == 0) {
    return(engine)
  }
  field <- function(name, type) vapply(findings, `[[`, type, name)
  group <- field("group", 0L)
  text <- field("finding", "")
  notes <- vapply(split(paste(text, field("next_step", "")), group), paste, "", collapse = " ")
  added <- notes[as.character(engine$candidates$group)]
  engine$candidates$note[!is.na(added)] <-
    trimws(paste(engine$candidates$note, added))[!is.na(added)]
  if (length(engine$keys) > 0) text <- paste0(group_titles(engine$keys)[group], ": ", text)
  shown <- seq_len(min(4, length(text)))
  steps <- unique(field("next_step", "")[shown])
  warn_fishcurves(
    c(
      "Some rows of the data look wrong. Every row was kept in the fit.",
      stats::setNames(sprintf("{text[%d]}", shown), rep("x", length(shown))),
      stats::setNames(sprintf("{steps[%d]}", seq_along(steps)), rep("i", length(steps))),
      i = if (length(text) > length(shown) || any(lengths(lapply(findings, `[[`, "at")) > 5)) {
        "{.code check_fit(fit)$rows} has every row."
      }
    ),
    "suspect", rows = sort(unique(unlist(lapply(findings, `[[`, "at"))))
  )
  engine
}
