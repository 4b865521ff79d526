# The methods paragraph of a report. Every statement is read from what the fit remembers of its
# call, or from the options that the report itself ran with.

methods_text <- function(view, posterior, options) {
  c(
    curves_text(view), rows_text(view), observations_text(view$engine), errors_text(view),
    constraints_text(view), ranking_text(view),
    if (is.null(posterior)) intervals_text(view, options) else sampling_text(posterior, options),
    "The maximum likelihood fits were screened with check_fit().",
    paste0(
      "This report was computed with fishcurves ", utils::packageVersion("fishcurves"), " in R ",
      getRversion(), "."
    )
  )
}

list_all <- function(values) list_some(values, Inf)

plain_numbers <- function(values, digits = 6) sprintf("%.*g", as.integer(digits), as.double(values))

# A number that the user gave, in full.
given_numbers <- function(values) plain_numbers(values, 15)

curves_text <- function(view) {
  engine <- view$engine
  by <- names(engine$keys)
  groups <- nrow(engine$keys)
  candidates <- length(engine$candidates$n)
  # Only curves that are named after people keep their capital within a sentence.
  common <- "^(Logistic|Seasonal|Two|Constant|Hockey|Power)"
  curves <- sub(common, "\\L\\1", curve_info(engine$models, "label"), perl = TRUE)
  c(
    paste0(
      "The ", list_all(curves),
      if (length(engine$models) > 1) " curves were" else " curve was", " fitted to ",
      engine$sides$y$label, " against ", engine$sides$x$label, " by maximum likelihood",
      if (length(by) > 0) {
        paste0(", separately for each ", list_all(by), " (", groups, " group", "s"[groups > 1], ")")
      },
      ", with a search over each curve's shapes followed by local optimisation."
    ),
    if (isTRUE(engine$lag > 0)) {
      paste0(
        "The stock of each ", engine$year_name, " was paired with the recruits of ",
        engine$year_name, " + ", engine$lag, "."
      )
    },
    if (length(view$id) < candidates) {
      paste0("This report covers ", length(view$id), " of those ", candidates, " fits.")
    },
    if (!all(view$usable)) {
      paste0(
        "No curve could be estimated in ", sum(!view$usable), " of the ", length(view$id),
        " reported fits."
      )
    },
    if (any(view$status == "exact")) {
      "Fits with the status exact leave no residual variation, so have no likelihood or intervals."
    }
  )
}

rows_text <- function(view) {
  data <- view$engine$data
  count <- function(rows, reason) if (rows > 0) paste(with_commas(rows), reason)
  complete <- rows_used(data)
  reported <- sum(complete & group_of_rows(data) %in% view$group)
  used <- length(fitted_rows(view))
  reasons <- c(
    count(sum(!complete), paste0(
      "with a missing value", if (!is.null(data[["n"]])) " or no fish",
      if (isTRUE(view$engine$lag > 0)) " or no year to pair with"
    )),
    count(sum(complete) - reported, "in groups outside this report"),
    count(reported - used, "with no variance to weigh by")
  )
  if (length(reasons) == 0) {
    return(paste0("Every row of the data was used (", with_commas(used), ")."))
  }
  paste0(
    "Of the ", with_commas(data$rows), " rows of the data, the fits use ", with_commas(used),
    " and leave out ", list_all(reasons), "."
  )
}

observations_text <- function(engine) {
  data <- engine$data
  switch(data$observations,
    individuals = if (!is.null(data[["n"]])) {
      paste(
        "Each fish was one observation: the likelihood of the fish was computed from each row's",
        "count, mean and standard deviation."
      )
    } else {
      "Each row was one observation."
    },
    means = "The observations were mean lengths at age, with equal weights.",
    weighted_means = "The observations were mean lengths at age, weighted by the number of fish.",
    inverse_variance = paste0(
      "The observations were mean lengths at age, weighted by the inverse of their variance",
      " (n / sd^2",
      if (any(error_info(engine$errors, "logs"))) ", times the squared mean under lognormal error",
      ")."
    )
  )
}

error_phrases <- c(
  normal = "additive normal error",
  lognormal = "multiplicative lognormal error",
  cv = "normal error with a constant coefficient of variation",
  student = "additive Student t error",
  normal_ar1 = "additive normal error with first-order autocorrelation between years",
  lognormal_ar1 = "multiplicative lognormal error with first-order autocorrelation between years"
)

errors_text <- function(view) {
  errors <- view$engine$errors
  c(
    paste0(
      if (length(errors) > 1) "Each curve was fitted " else "The fits assumed ",
      list_all(paste0(if (length(errors) > 1) "once with ", error_phrases[errors])), "."
    ),
    if (any(error_info(errors, "logs"))) {
      paste(
        "Under lognormal error the curve is the median, and the likelihood is that of",
        view$engine$sides$y$label, "itself, not of its logarithm."
      )
    }
  )
}

constraints_text <- function(view) {
  engine <- view$engine
  data <- engine$data
  bounds <- data$bounds
  ranges <- range_text(bounds$lower, bounds$upper)
  c(
    if (length(ranges) > 0) {
      paste0("In each curve that has the term, ", list_all(paste(bounds$term, "was", ranges)), ".")
    },
    if (!all(bounds$derived_too) && "schnute" %in% engine$models) "Schnute's t0 was left free.",
    if (length(data$start$term) > 0) {
      starts <- paste(data$start$term, "=", given_numbers(data$start$lower))
      paste0("The search also started from ", list_all(starts), ".")
    },
    if ("schnute" %in% engine$models) {
      ages <- "the youngest and oldest in each fit"
      if (!is.null(data[["tau"]])) ages <- list_all(given_numbers(data$tau))
      paste0("Schnute's reference ages were ", ages, ".")
    },
    truncation_text(data, fitted_rows(view))
  )
}

range_text <- function(lower, upper) {
  from <- given_numbers(lower)
  to <- given_numbers(upper)
  text <- paste("kept between", from, "and", to, recycle0 = TRUE)
  text[upper == Inf] <- paste("kept at or above", from)[upper == Inf]
  text[lower == -Inf] <- paste("kept at or below", to)[lower == -Inf]
  text[lower == -Inf & upper == Inf] <- "left free"
  replace(text, lower == upper, paste("fixed at", from)[lower == upper])
}

truncation_text <- function(data, rows) {
  describe <- function(field, side) {
    limit <- data[[field]]
    limit <- unique(finite_or_na(if (length(limit) > 1) limit[rows] else limit))
    if (all(is.na(limit))) {
      return(NULL)
    }
    values <- paste(unique(given_numbers(range(limit, na.rm = TRUE))), collapse = " to ")
    paste(side, if (length(limit) > 1) paste0("each row's own limit (", values, ")") else values)
  }
  limits <- c(describe("size_min", "below"), describe("size_max", "above"))
  if (length(limits) > 0) {
    limits <- paste(limits, collapse = " or ")
    paste0("The likelihood was truncated, for gear that keeps no fish ", limits, ".")
  }
}

ranking_text <- function(view) {
  engine <- view$engine
  if (!anyDuplicated(view$group[view$usable])) {
    return(NULL)
  }
  counted <- engine$count_sigma && sigma_is_free(engine)
  ranks <- rank_candidates(engine, view$id)
  unranked <- sum(ranks$unranked)
  c(
    paste0(
      "The reported fits", if (length(engine$keys) > 0) " of each group",
      " were ranked and weighted by ", engine$criterion, ", with sigma ", if (!counted) "not ",
      "counted as a parameter."
    ),
    if ("degenerate" %in% view$status) "Curves that no fish could follow were given no weight.",
    if (!all(is.na(ranks$twin))) "Candidates that had become the same curve shared one weight.",
    if (unranked > 0) paste("In", unranked, "of them there were too few observations for AICc.")
  )
}

intervals_text <- function(view, options) {
  if (all(is.na(view$logLik))) {
    return(NULL)
  }
  is_wald <- options$method == "wald"
  averaged <- averaged_terms(view)
  references <- if (sigma_is_free(view$engine)) c("F", "t") else c("chi-square", "normal")
  c(
    paste0(
      "Tables give ", percent_text(options$level),
      if (is_wald) " Wald" else " profile-likelihood", " intervals, with limits from the ",
      references[[1 + is_wald]], " distribution."
    ),
    if (length(averaged) > 0) {
      paste0(
        list_all(averaged), if (length(averaged) > 1) " were" else " was",
        " averaged by weight over the curves with a finite estimate (or taken as infinite if",
        " those held half the weight or less), with unconditional standard errors and ",
        if (is_wald) "Wald intervals." else "intervals from the profiles' averaged tail areas."
      )
    }
  )
}

sampler_text <- function(posterior) {
  jumping <- (posterior[["sampler"]] %||% "nuts") == "metropolis"
  curves <- unique(curve_info(posterior$engine$candidates$model[posterior$id[jumping]], "label"))
  paste(collapse = ", or with ", c(
    if (!all(jumping)) {
      paste("the No-U-Turn sampler, tuned to an acceptance rate of", posterior$settings$acceptance)
    },
    if (any(jumping)) {
      paste0("Metropolis-Hastings proposals from a fitted mixture (", list_all(curves), ")")
    }
  ))
}

sampling_text <- function(posterior, options) {
  settings <- posterior$settings
  c(
    paste0(
      if (settings$prior_only) {
        "The priors of each reported fit were then sampled alone, without the likelihood,"
      } else {
        "The posterior of each reported fit was then sampled"
      },
      " with ", sampler_text(posterior), ": ", settings$chains, " chain", "s"[settings$chains > 1],
      " of ", with_commas(settings$draws), " draws after ", with_commas(settings$warmup),
      " of warm-up."
    ),
    "The priors are those in the table, truncated to the ranges given there.",
    paste0(
      "Estimates are medians, with equal-tailed ", percent_text(options$level), " intervals."
    )
  )
}
