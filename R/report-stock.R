# What a report says of each stock result.

# Classes down and groups across, which suits a run of years.
by_class_table <- function(x, by, cells, caption, options) {
  across <- in_order(group_labels(new_table(.subset(x, by), nrow(x))))
  sorted <- order(x$lower, x$upper)
  cross_table(class_keys(take_rows(x, sorted), options), across[sorted], cells[sorted], caption)
}

raised_part <- function(x, options) {
  by <- leading_columns(x, "sample_year")
  totals <- summarise_by(x, c(by, "sample_year"), function(own) {
    list(catch = round(sum(own$catch)), landed = sum(own$catch * own$mean_weight))
  })
  c(
    title_block("Catch at length"),
    result_table(
      totals, options, c(sample_year = "Year of the sample"),
      c(catch = "Fish caught", landed = heading_of(options, "biomass", "Weight of the catch")),
      "The catch of each year, and the length sample that was raised to it.", by
    ),
    by_class_table(
      x, by, report_decimals(x$catch, 0), "The catch in numbers, by length class.", options
    ),
    methods_block(
      paste(
        "Each length sample was raised to the catch by the weight of the catch over the weight of",
        "the sample."
      ),
      if (any(x$sample_year != x[[utils::tail(by, 1)]])) {
        paste(
          "Years without a sample borrowed that of another year, so are not independent evidence",
          "about the stock."
        )
      }
    )
  )
}

cohorts_part <- function(x, options) {
  by <- groups_of(x)
  biomass <- if (!all(is.na(x$biomass))) c(biomass = heading_of(options, "biomass"))
  length <- heading_of(options, "length")
  used <- function(name) {
    paste(unique(plain_numbers(range(x[[name]], na.rm = TRUE), 4)), collapse = " to ")
  }
  c(
    title_block("Length cohort analysis"),
    if (length(rows_by(x, by)) == 1) {
      result_table(
        x, options, class_keys(x, options),
        c(
          catch = "Catch", N = "Number entering", F = "F", Z = "Z", mean_number = "Mean number",
          biomass
        ),
        "The stock by length class. F and Z are fishing and total mortality per year.", by
      )
    } else {
      cohort_totals(x, by, biomass, options)
    },
    result_figure(
      x, options, "The stock by length class.",
      x_title = length, strips = c(Biomass = unname(biomass))
    ),
    result_figure(x, options, "Fishing mortality by length.", x_title = length, type = "mortality"),
    methods_block(
      paste0(
        "Numbers and fishing mortality at length came from length cohort analysis (Jones 1981), ",
        "with Linf of ", amount_text(used("Linf"), quantity_of(options, "length")$unit), ", K of ",
        used("K"), " and natural mortality of ", used("M"), " per year, and F/Z of ",
        used("terminal_fz"), " in the last class."
      ),
      "The method assumes that recruitment and fishing have been steady."
    )
  )
}

cohort_totals <- function(x, by, biomass, options) {
  totals <- summarise_by(x, by, function(own) {
    list(
      catch = sum(own$catch), N = own$N[which.min(own$lower)], number = sum(own$mean_number),
      biomass = sum(own$biomass)
    )
  })
  c(
    result_table(
      totals, options, list(),
      c(catch = "Catch", N = "Number entering the first class", number = "Mean number", biomass),
      "The catch and the stock, over all length classes.", by
    ),
    by_class_table(
      x, by, report_decimals(x$F, 2), "Fishing mortality per year, by length class.", options
    )
  )
}

series_part <- function(x, options) {
  with_limits <- function(name) {
    interval_cells(x[[name]], x[[paste0(name, "_low")]], x[[paste0(name, "_high")]])
  }
  ssb <- quantity_of(options, "ssb", "biomass")
  ssb$name <- quantity_of(options, "ssb")$name
  headings <- c(quantity_heading(ssb), heading_of(options, "recruits"))
  strips <- stats::setNames(headings, role_names[c("ssb", "recruits")])
  drawn <- "ssb_low" %in% names(x)
  c(
    title_block("Spawning stock and recruits"),
    result_table(
      x, options, list(),
      c(
        stats::setNames(lapply(c("ssb", "recruits"), with_limits), headings),
        number_columns(x, c(
          number = "Number, all classes", biomass = heading_of(options, "biomass")
        ))
      ),
      paste0("The spawning stock and its recruits", if (drawn) ", with their intervals", ".")
    ),
    result_figure(x, options, "The spawning stock and its recruits.", strips = strips),
    methods_block(
      paste(
        "Spawning biomass and recruits were summed from a length cohort analysis (Jones 1981).",
        "Spawners are the fish at or above the length at maturity."
      ),
      if (drawn) {
        paste(
          "Intervals came from repeating the analysis for up to", with_commas(max(x$draws)),
          "draws of its parameters, with the catches taken as known."
        )
      }
    )
  )
}

anomalies_part <- function(x, options) {
  sides <- sides_of(replace(plain_table(x), "term", "Rmax"), options)
  recruits <- function(kind) with_unit(paste(kind, in_sentence(sides$y$name)), sides$y$unit)
  c(
    title_block("Recruitment anomalies"),
    table_block(
      c(whose_columns(x, options), number_columns(x, c(year = "Year of recruitment"))),
      number_columns(x, c(
        spawners = quantity_heading(sides$x), observed = recruits("Observed"),
        fitted = recruits("Fitted"), anomaly = "Anomaly"
      )),
      caption = "Recruitment in each year, and its anomaly in standard deviations."
    ),
    result_figure(x, options, "Recruitment anomalies by year."),
    methods_block(paste(
      "Each year's anomaly is its", paste0(anomaly_kind(x), ","), "in standard deviations from",
      "the mean of the series (after Arzola-Sotelo and others 2025)."
    ))
  )
}

# Anomalies of the fitted values rise and fall exactly with them, or are all zero.
anomaly_kind <- function(x) {
  follows <- vapply(rows_by(x, by_columns(x)), FUN.VALUE = NA, function(rows) {
    misfit <- stats::lm.fit(cbind(1, scale(x$fitted[rows], scale = FALSE)), x$anomaly[rows])
    all(abs(misfit$residuals) < 1e-6)
  })
  if (all(follows)) "fitted recruitment" else "departure from the fitted curve"
}

windows_part <- function(x, options) {
  best <- take_rows(x, which(x$rank == 1))
  y <- sides_of(x, options)$y
  c(
    title_block("Fits to the most recent years"),
    table_block(
      c(
        key_columns(best, by_columns(best), options),
        list(Years = paste(best$first_year, "to", best$last_year, recycle0 = TRUE)),
        list(`Best curve` = curve_names(best$model))
      ),
      number_columns(best, c(
        n = "n", weight = "Weight",
        mean_recruits = with_unit(paste("Mean fitted", in_sentence(y$name)), y$unit)
      )),
      caption = c(
        "The best curve for each span of years, with its share of the evidence.",
        if (any(x$rank > 1 & x$delta < 1e-4, na.rm = TRUE)) {
          "Curves that have become the same curve divide one share between them."
        }
      )
    ),
    result_figure(x, options, "How the fits change as earlier years are added."),
    methods_block(paste(
      "The same curves were fitted and ranked over the most recent", min(x$years), "to",
      max(x$years), "years (Arzola-Sotelo and others 2025)."
    ))
  )
}
