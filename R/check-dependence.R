# What check_fit() says of rows that are not independent.

# For each position of the view, a list of findings.
dependence_findings <- function(view, residuals) {
  findings <- vector("list", length(view$id))
  fits <- which(!is.na(view$logLik))
  if (length(fits) == 0 || view$engine$data$observations != "individuals") {
    return(findings)
  }
  if (has_random(view$engine)) {
    return(further_factor_findings(view, residuals))
  }
  if (has_latent(view$engine)) {
    return(latent_subgroup_findings(view, residuals))
  }
  tied_row_findings(view, residuals, fits)
}

tied_row_findings <- function(view, residuals, fits) {
  findings <- vector("list", length(view$id))
  labels <- promising_labels(view, residuals)
  if (length(labels$codes) == 0) {
    return(findings)
  }
  found <- call_engine(
    "dependence",
    data = view$engine$data, fits = stored_fits(view, fits), labels = unname(labels$codes),
    cores = default_cores()
  )
  found <- new_table(c(found, list(column = rep(names(labels$codes), length(fits)))))
  found$widening <- ifelse(is.na(found$widening), found$curve_widening, found$widening)
  found <- found[which(
    found$p_value < 1e-3 / labels$screened & found$ratio > 1.5 & found$labels > 1 &
      pmax(found$widening, found$curve_widening, na.rm = TRUE) > 1.25
  ), ]
  nested <- nesting(labels$codes[unique(found$column)])
  for (own in split(found, found$fit)) {
    own <- own[!is_inherited(own, nested), ]
    own <- own[order(-own$widening), ]
    many <- own$labels >= least_clusters
    findings[[fits[own$fit[1]]]] <- list(
      if (any(many)) cluster_finding(own[many, ], labels$cohort, view$engine),
      if (!all(many)) subgroup_finding(own[!many, ], labels$cohort, names(view$engine$keys))
    )
  }
  findings
}

# Whether each label of the row's column lies within one label of the column's.
nesting <- function(codes) {
  lies_within <- function(fine, coarse) all(coarse == coarse[match(fine, fine)], na.rm = TRUE)
  nested <- lapply(codes, function(coarse) vapply(codes, lies_within, NA, coarse))
  matrix(as.logical(unlist(nested)), length(codes), dimnames = list(names(codes), names(codes)))
}

# If each fish has several rows, any trait of the fish seems to explain the residuals. It must
# explain more than the fish within it would by chance.
is_inherited <- function(found, nested) {
  vapply(seq_len(nrow(found)), FUN.VALUE = NA, function(i) {
    finer <- nested[found$column, found$column[i]] & found$labels > found$labels[i]
    any(stats::pf(
      found$ratio[i] / found$ratio[finer], found$labels[i] - 1, found$labels[finer] - 1,
      lower.tail = FALSE
    ) > 1e-3)
  })
}

# How much too narrow the first of `found` makes the intervals.
narrowness <- function(found) {
  parameters <- sprintf("the intervals are up to %.1f times too narrow", found$widening[1])
  curve <- sprintf("%.1f times", found$curve_widening[1])
  if (found$widening[1] <= 1.25) {
    paste("the band around the curve is", curve, "too narrow")
  } else if (isTRUE(found$curve_widening[1] > 1.25 * found$widening[1])) {
    paste0(parameters, " (and the middle of the curve's band, ", curve, ")")
  } else {
    parameters
  }
}

# The cohort is worked out here, so the user must add it to the data before naming it.
add_cohort_step <- function(column, cohort) {
  if (column == "cohort" && !is.null(cohort)) {
    paste0("Add the column cohort = ", cohort, ", and fit again. ")
  }
}

cluster_finding <- function(found, cohort, engine) {
  column <- found$column[1]
  others <- list_some(found$column[-1], 3)
  # The column that widens the intervals most may only echo another, as a year does its cohorts.
  strongest <- found$column[which.max((found$ratio - 1) * (found$labels - 1))]
  call <- random_call(engine, strongest)
  # Neither a series in order nor a table of means can be resampled by cluster.
  first <- c(
    add_cohort_step(column, cohort), if (has_serial_error(engine)) "Fit again with ar1 = FALSE. ",
    if (is_summarised(engine$data)) "Fit the single fish instead of their means. "
  )
  new_finding(
    "dependence",
    paste0(
      "Rows with the same ", column, " are not independent, so ", narrowness(found), ".",
      if (nrow(found) > 1) paste0(" Nor are those with the same ", others, ".")
    ),
    if (is.null(call)) {
      paste0(
        paste(first, collapse = ""),
        "Take intervals from a bootstrap that keeps such rows together: ",
        "bootstrap_fit(fit, cluster = ", deparse1(column), ")."
      )
    } else {
      paste0(
        add_cohort_step(strongest, cohort), "Give each ", strongest, " its own curve",
        if (strongest != column) ", since that explains the most", ": ", call, "."
      )
    }
  )
}

# Sexes are all that there are, but a few years or lakes usually stand for many.
subgroup_finding <- function(found, cohort, by) {
  found <- found[order(-found$share), ]
  new_finding(
    "dependence",
    paste0(
      "The ", found$labels[1], " groups of ", found$column[1], " do not follow one curve: they",
      " account for ", share_text(found$share[1]), " of the scatter about it.",
      if (headed_with(found$column[1], cluster_words)) {
        paste0(" If they are only a sample of many such groups, ", narrowness(found), ".")
      }
    ),
    paste0(
      add_cohort_step(found$column[1], cohort), "Give each its own curve: fit again with by = ",
      deparse1(c(by, found$column[1])), ", and test the difference with compare_groups(fit)."
    )
  )
}

# The lengths that back_calculate() gives repeat each fish.
warn_repeated_fish <- function(engine) {
  source <- engine$source
  if (!all(c("length_capture", "radius_capture") %in% names(source)) || has_random(engine)) {
    return(invisible())
  }
  rows <- which(rows_used(engine$data))
  # Once merged or read from a file, the table no longer says which column is the fish.
  is_fish <- function(name) {
    own <- source[[name]][rows]
    same_fish <- function(size) identical(size[rows][match(own, own)], size[rows])
    is.atomic(own) && anyDuplicated(own) > 0 &&
      same_fish(source$length_capture) && same_fish(source$radius_capture)
  }
  labels <- names(source)[!headed_with(names(source), size_words)]
  id <- Find(is_fish, attr(source, "id", exact = TRUE) %||% utils::head(labels, 20))
  if (!is.null(id) && !id %in% names(engine$keys)) {
    fish <- source[[id]][rows]
    fish <- fish[!duplicated(fish)]
    warn_fishcurves(
      c(
        "These {with_commas(length(rows))} back-calculated lengths come from only
         {with_commas(length(fish))} fish, so the usual intervals are too narrow, and
         flexible curves are favoured.",
        i = if (is.null(random_call(engine, id))) {
          "Take intervals from {.code bootstrap_fit(fit, cluster = \"{id}\")}."
        } else {
          "Give each fish its own curve: add {.code {random_argument(engine, id)}}."
        }
      ),
      "dependence"
    )
  }
}
