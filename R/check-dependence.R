# Looking through the data's other columns for one that ties rows together, as a fish does its
# back-calculated lengths, or a haul its catch.

# The most columns that are tested, and the most cells that are read to choose them.
most_labellings <- 12
most_screened_cells <- 4e6
# With fewer labels than this there are too few to resample.
least_clusters <- 8

# "FishID" and "fish.no" become " fish id " and " fish no ".
name_words <- function(names) {
  spaced <- gsub("([a-z])([A-Z])", "\\1 \\2", tidy_text(names))
  paste0(" ", gsub("[^a-z]+", " ", tolower(spaced)), " ")
}

has_word <- function(names, words) grepl(paste0(" (", words, ") "), name_words(names))

year_words <- "year|yr|ano|anio|annee|jahr"
cluster_words <- paste0(
  year_words, "|id|fish|tag|haul|tow|set|trip|cruise|station|site|lake|river|area|cohort|date"
)
size_words <- paste0(
  "length|len|tl|fl|sl|size|weight|wt|wgt|mass|radius|rad|ring|rings|age|reading|maturity|mature",
  "|stage"
)

# The data's columns that could label rows, at most some thousands.
other_columns <- function(engine) {
  sides <- lapply(engine$sides, function(side) c(side$label, all.vars(side$expression)))
  columns <- .subset(engine$source, !names(engine$source) %in% c(unlist(sides), names(engine$keys)))
  named <- has_word(names(columns), cluster_words)
  usable <- vapply(columns, function(values) {
    is.atomic(values) && is.null(dim(values)) && !is.complex(values) && !is.raw(values)
  }, NA)
  usable <- usable & !has_word(names(columns), size_words) & !duplicated(names(columns))
  keep <- utils::head(which(usable)[order(!named[usable])], 4000)
  structure(columns[keep], named = named[keep])
}

# The year of birth, as a column with the code that makes it, if the data give the year of capture.
cohort_column <- function(engine, columns) {
  is_year <- function(values) {
    is.numeric(values) && all(range(values, 2000, na.rm = TRUE) %in% 1800:2200)
  }
  years <- has_word(names(columns), year_words) & !has_word(names(columns), "class|birth|hatch")
  year <- Find(function(name) is_year(columns[[name]]), names(columns)[years])
  if (engine$family != "growth" || is.null(year) || "cohort" %in% names(engine$source)) {
    return(NULL)
  }
  # A back-calculated length has an age of its own, younger than that at capture.
  at_capture <- is.numeric(engine$source[["age_capture"]])
  age <- if (at_capture) engine$source$age_capture else engine$data$x
  label <- if (at_capture) "age_capture" else engine$sides$x$label
  if (any(age != floor(age), na.rm = TRUE)) label <- paste0("floor(", label, ")")
  list(values = columns[[year]] - floor(age), code = paste(year, "-", label))
}

label_codes <- function(values) {
  labels <- unique(values)
  match(values, labels[!is.na(labels) & !as.character(labels) %in% ""])
}

# How strongly a column explains the residuals of some `rows`, as a log p-value; NA if it cannot
# label clusters. A column that is not `named` as one may be a measurement that follows y.
screen_column <- function(values, named, rows, engine) {
  values <- values[rows$row]
  codes <- label_codes(values)
  known <- which(!is.na(codes))
  codes <- codes[known]
  kinds <- max(codes, 0)
  x <- engine$data$x[rows$row[known]]
  # Labels that follow from x alone show lack of fit, which has its own check.
  if (kinds < 2 || kinds > length(known) - 5 || all(codes == codes[match(x, x)])) {
    return(NA_real_)
  }
  within <- function(own) sum((own - (rowsum(own, codes) / tabulate(codes))[codes])^2)
  df <- c(kinds - 1, length(known) - kinds)
  if (!named) {
    y <- as.double(engine$data$y[rows$row[known]])
    follows <- is.numeric(values) && kinds >= least_clusters &&
      isTRUE(abs(suppressWarnings(stats::cor(values[known], y, method = "spearman"))) > 0.5)
    if (follows || within(y) / df[2] < mean(rows$residual[known]^2)) {
      return(NA_real_)
    }
  }
  z <- rows$standardised[known]
  ratio <- (sum((z - mean(z))^2) / within(z) - 1) * df[2] / df[1]
  stats::pf(ratio, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
}

# The codes of the columns that are worth testing, and how many were looked at.
promising_labels <- function(view, residuals) {
  engine <- view$engine
  columns <- other_columns(engine)
  named <- attr(columns, "named")
  cohort <- cohort_column(engine, columns)
  if (!is.null(cohort)) {
    columns$cohort <- cohort$values
    named <- c(named, TRUE)
  }
  rows <- which(residuals$fit %in% best_positions(view) & is.finite(residuals$standardised))
  # Runs of rows, since those of one fish or haul tend to lie together.
  budget <- max(500, most_screened_cells / max(length(columns), 40))
  every <- ceiling(length(rows) / budget)
  rows <- take_rows(residuals, rows[(seq_along(rows) - 1) %/% 50 %% every == 0])
  scores <- as.double(Map(screen_column, columns, named, list(rows), list(engine)))
  best <- utils::head(order(scores, na.last = NA), most_labellings)
  list(
    codes = lapply(columns[best], label_codes), screened = sum(!is.na(scores)), cohort = cohort$code
  )
}

# For each position of the view, a list of findings.
dependence_findings <- function(view, residuals) {
  findings <- vector("list", length(view$id))
  fits <- which(!is.na(view$logLik))
  if (length(fits) == 0 || view$engine$data$observations != "individuals") {
    return(findings)
  }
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
      if (any(many)) cluster_finding(own[many, ], labels$cohort),
      if (!all(many)) subgroup_finding(own[!many, ], names(view$engine$keys))
    )
  }
  findings
}

# Whether each label of the row's column lies within one label of the column's.
nesting <- function(codes) {
  lies_within <- function(fine, coarse) all(coarse == coarse[match(fine, fine)], na.rm = TRUE)
  nested <- vapply(codes, function(coarse) vapply(codes, lies_within, NA, coarse), logical(length(codes)))
  matrix(nested, length(codes), dimnames = list(names(codes), names(codes)))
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

cluster_finding <- function(found, cohort) {
  column <- found$column[1]
  remedy <- paste0("bootstrap_fit(fit, cluster = \"", column, "\").")
  new_finding(
    "dependence",
    paste0(
      "Rows with the same ", column, " are not independent, so ", narrowness(found), ".",
      if (nrow(found) > 1) paste0(" Nor are those with the same ", list_some(found$column[-1], 3), ".")
    ),
    if (column == "cohort" && !is.null(cohort)) {
      paste0("Add the column cohort = ", cohort, ", fit again, and take intervals from ", remedy)
    } else {
      paste("Take intervals from", remedy)
    }
  )
}

# Sexes are all that there are, but a few years or lakes usually stand for many.
subgroup_finding <- function(found, by) {
  found <- found[order(-found$share), ]
  new_finding(
    "dependence",
    paste0(
      "The ", found$labels[1], " levels of ", found$column[1], " do not follow one curve: they",
      " account for ", share_text(found$share[1]), " of the scatter about it.",
      if (has_word(found$column[1], cluster_words)) {
        paste0(" If they stand for others like them, ", narrowness(found), ".")
      }
    ),
    paste0("Fit each with by = ", deparse1(c(by, found$column[1])), ", and see compare_groups().")
  )
}

# The lengths that back_calculate() gives repeat each fish.
warn_repeated_fish <- function(engine) {
  source <- engine$source
  if (!all(c("length_capture", "radius_capture") %in% names(source))) {
    return(invisible())
  }
  id <- c(intersect(attr(source, "id", exact = TRUE), names(source)), names(source))[1]
  fish <- source[[id]][rows_used(engine$data)]
  if (anyDuplicated(fish) && !id %in% names(engine$keys)) {
    warn_fishcurves(
      c(
        "These {with_commas(length(fish))} back-calculated lengths come from only
         {with_commas(length(unique(fish)))} fish, so the usual intervals are too narrow, and
         flexible curves are favoured.",
        i = "Take intervals from {.code bootstrap_fit(fit, cluster = \"{id}\")}."
      ),
      "dependence"
    )
  }
}
