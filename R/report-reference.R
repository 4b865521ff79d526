# What a report says of reference points, and of a trend in productivity.

reference_part <- function(x, options) {
  basis <- own_basis(x)
  trend <- inherits(basis$fit, "fishcurves_productivity")
  sides <- sides_of(if (trend) x else basis$fit, options)
  place <- place_titles(x)
  owners <- data.frame(group = as.character(reference_panels(x)), curve = curve_names(x$model))
  cells <- estimate_cells(x)
  whose <- c(
    whose_columns(x, options), if (any(nzchar(place))) list(At = place),
    if (length(unique(x$curve)) > 1) list(`Median or mean` = x$curve)
  )
  caption <- c(
    paste0(
      "Reference points of the ", paste(unique(x$curve), collapse = " or the "), " curve, with ",
      percent_text(basis$level), " intervals."
    ),
    terms_text(x$term, sides), signs_text(cells)
  )
  notes <- sub("^(These years set no upper limit on) it", "\\1 some of the points", x$note)
  titles <- list(x_title = quantity_heading(sides$x))
  c(
    title_block(paste0("Reference points", if (trend) " at one year's productivity")),
    table_block(
      c(whose, list(Term = term_headings(x$term, sides))), list(`Estimate (interval)` = cells),
      caption = caption
    ),
    list_block(
      merge_findings(noted_findings(owners, plain_language(notes, options, sides)), owners)
    ),
    result_figure(
      x, options, "Recruits against spawners.", titles$x_title, quantity_heading(sides$y)
    ),
    result_figure(x, options, "Yield against escapement.", titles$x_title, type = "yield"),
    methods_block(
      paste(
        "Reference points take recruits and spawners to be in the same unit, with recruits counted",
        "before harvest."
      ),
      reference_method(basis, trend)
    )
  )
}

reference_method <- function(basis, trend) {
  if (trend) {
    return(
      "Their intervals came from draws of that year's productivity and of the density dependence."
    )
  }
  if (basis$average) {
    return("They were averaged over the curves by their weights (Burnham and Anderson 2002).")
  }
  methods <- c(
    profile = "profile likelihood", wald = "their standard errors", bootstrap = "the bootstrap"
  )
  posterior <- inherits(basis$fit, "fishcurves_posterior")
  paste0(
    "Their intervals came from ", if (posterior) "the posterior" else methods[[basis$method]], "."
  )
}

productivity_part <- function(x, options) {
  findings <- trend_findings(x)
  first <- take_rows(x, which(!duplicated(panel_of(x))))
  c(
    title_block("Changes in productivity"), list_block(led_by(names(findings), unname(findings))),
    result_table(
      first, options, list(),
      c(beta = "beta", sd_noise = "SD of the noise", sd_walk = "SD of the walk"),
      "The density dependence, and the two sources of variation in log recruits per spawner.",
      by_columns(x)
    ),
    result_figure(x, options, "Productivity by brood year."),
    methods_block(paste(
      "The Ricker curve was fitted with a random walk in the logarithm of its productivity",
      "(Peterman and others 2003), by restricted likelihood, and the path was smoothed. A constant",
      "productivity was tested by the exact distribution of the likelihood ratio",
      "(Crainiceanu and Ruppert 2004)."
    ))
  )
}
