# What a report says of a fit, of whatever family.

# Up to this many groups, each gets its own sentences and all its curves.
few_groups <- 6

fit_part <- function(x, options) {
  fit <- rerank(x)
  view <- view_fit(fit)
  sides <- sides_of(fit, options)
  shown <- fit[shown_rows(view), ]
  table <- if (nrow(shown) > 0) {
    parameter_table(shown, level = options$level, method = options$method)
  }
  average <- own_average(fit, view, options)
  comparison <- own_comparison(fit, view, sides, options)
  findings <- fit_findings(fit, sides, options)
  extra <- report_family(sides$family)$extra
  c(
    title_block(fit_title(sides)),
    section_blocks(
      "Summary", paragraph_block(report_family(view$engine$family)$summary(fit, view)),
      leading_estimates(fit, view, sides, options),
      comparison$conclusion,
      paragraph_block(cautions_text(findings))
    ),
    report_family(view$engine$family)$sample(view, sides, options),
    fitting_methods(view, sides, options),
    section_blocks("Choice of curve", ranking_blocks(fit, view, options)),
    methods_block(ranking_text(view), intervals_text(view, options)),
    section_blocks("Estimates", if (nrow(shown) > 0) {
      c(
        parameter_blocks(table, sides, options),
        settings_blocks(
          best_model(shown), view_fit(best_model(shown)), options$level, sides, options
        ),
        level_blocks(best_model(shown), view_fit(best_model(shown)), sides, options),
        composition_blocks(best_model(shown), view_fit(best_model(shown)), options),
        equations_block(view_fit(shown), sides),
        if (!is.null(extra)) extra(shown, options)
      )
    }),
    section_blocks("Model-averaged estimates", average),
    section_blocks("Differences between the groups", comparison$test),
    section_blocks("Figures", fit_figures(fit, view, sides, options)),
    section_blocks("Checks", fit_checks(findings, view, options))
  )
}

fit_checks <- function(findings, view, options) {
  # Checks that the user has listed have their own place, so finding none here proves nothing.
  if (length(findings) == 0 && length(listed(options, "fishcurves_check")) > 0) {
    return(NULL)
  }
  scope <- if (length(unique(view$group)) == 1) {
    "These checks are of the best curve."
  } else {
    "These checks are of each group's best curve, and of the one that suits them best together."
  }
  c(
    paragraph_block(if (attr(findings, "partial")) scope),
    findings_block(findings) %||% nothing_found()
  )
}

# Weights from before rows were picked would not be those that the averages use.
rerank <- function(fit) {
  view <- view_fit(fit)
  rank_models(fit[!duplicated(view$id), ], view$engine$criterion, view$engine$count_sigma)
}

fit_title <- function(sides) report_family(sides$family)$title

has_few_groups <- function(view) length(unique(view$group)) <= few_groups

is_sound <- function(view) view$usable & view$status != "degenerate"

# Whether each row of a ranked fit is the first of its group, and has a curve.
is_best <- function(view) {
  view$usable & !duplicated(replace(view$group, !view$usable & has_methods(view$engine), NA))
}

# Whether each row is of the curve on which the groups are compared. If the rows do not have that
# curve for every group, each group's best takes its place.
is_leading <- function(view) {
  best <- is_best(view)
  chosen <- if (sum(best) > 1) {
    tryCatch(
      suppressWarnings(common_candidate(view), classes = "fishcurves_warning"),
      fishcurves_error = function(error) NULL
    )
  }
  common <- view$model %in% chosen$model & view$error %in% chosen$error & view$usable
  if (all(view$group[best] %in% view$group[common])) common else best
}

shown_rows <- function(view) {
  which(is_best(view) | is_sound(view) & (has_few_groups(view) | is_leading(view)))
}

# The rows of the data behind the view's fits.
fitted_rows <- function(view) {
  data <- view$engine$data
  used <- rows_used(data) & group_of_rows(data) %in% view$group
  for (group in which(lengths(view$engine$left_out) > 0)) {
    used[group_of_rows(data) %in% group & data$x %in% view$engine$left_out[[group]]] <- FALSE
  }
  which(used)
}

data_section <- function(view, sides, options) {
  engine <- view$engine
  data <- engine$data
  groups <- unique(view$group)
  used <- fitted_rows(view)
  rows <- split(used, factor(group_of_rows(data)[used], groups))
  numbers <- list(Rows = with_commas(lengths(rows)))
  if (!is.null(data[["n"]])) {
    numbers$Fish <- with_commas(vapply(rows, function(own) sum(data[["n"]][own]), 0))
  }
  if (has_latent(engine)) {
    numbers <- stats::setNames(
      lapply(sample_counts(engine), function(own) with_commas(own[groups])),
      c("Fish aged", "Only measured")
    )
  }
  if (!has_sigma(engine)) {
    mature <- data$y * (data[["n"]] %||% 1)
    numbers$Mature <- with_commas(vapply(rows, function(own) round(sum(mature[own])), 0))
  }
  measured <- c("x", "y"[has_sigma(engine)], if (!is.null(data[["year"]])) "year")
  ranges <- lapply(data[measured], range_cells, rows)
  names(ranges) <- c(
    quantity_heading(sides$x), quantity_heading(sides$y)[has_sigma(engine)],
    vapply(engine$year_name, heading_of, "", options = options)
  )
  sample_section(view, options, c(numbers, ranges))
}

# "2 to 15", for the `values` in each set of `rows`.
range_cells <- function(values, rows) {
  ends <- function(own) paste(report_numbers(range(values[own])), collapse = " to ")
  vapply(rows, function(own) if (length(own) == 0) dash else ends(own), "")
}

sample_section <- function(view, options, columns, rows = rows_text(view)) {
  keys <- view$engine$keys
  section_blocks(
    "Data", paragraph_block(rows),
    table_block(
      key_columns(take_rows(keys, unique(view$group)), names(keys), options), columns,
      caption = "The size and range of the sample."
    )
  )
}

status_words <- function(status) replace(translate(status, status_remarks), status == "ok", "")

ranking_blocks <- function(fit, view, options) {
  if (!anyDuplicated(rank_sets(view))) {
    return(NULL)
  }
  criterion <- view$engine$criterion
  caption <- c(
    "A curve's weight is its share of the evidence among those fitted to the same data.",
    sets_key(view),
    if (length(view$id) < sum(view$engine$candidates$group %in% view$group)) {
      "Other candidates were fitted to these data, and the weights leave them out."
    }
  )
  if (!has_few_groups(view)) {
    return(cross_table(
      key_columns(fit, by_columns(fit), options), curve_of(fit),
      format_share(fit$weight, plain = FALSE),
      c(paste0("The weight of each curve by ", criterion, "."), caption)
    ))
  }
  remarks <- status_words(fit$status)
  table_block(
    whose_columns(fit, options),
    number_columns(fit, c(
      k = "k", logLik = "Log-likelihood", stats::setNames(nm = criterion), delta = "Difference",
      weight = "Weight"
    )),
    if (any(nzchar(remarks))) list(Remark = remarks),
    c(
      paste0("The curves by ", criterion, ", best first, with each difference from the best."),
      "k is the number of parameters.", caption
    )
  )
}
