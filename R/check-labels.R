# Looking through the data's other columns for one that ties rows together, as a fish does its
# back-calculated lengths, or a haul its catch.

# The most columns that are tested, and the most cells that are read to choose them.
most_labellings <- 12
most_screened_cells <- 4e6
# With fewer labels than this there are too few to resample.
least_clusters <- 8

year_words <- "year|yr|ano|anio|annee|jahr"
cluster_words <- paste0(
  year_words, "|id|fish|tag|haul|tow|set|trip|cruise|station|site|lake|river|area|cohort|date"
)
size_words <- paste0(
  "length|len|tl|fl|sl|size|weight|wt|wgt|mass|radius|rad|ring|rings|age|reading|maturity|mature",
  "|stage"
)

# The data's columns that could label rows, at most some thousands. Counts and spreads cannot.
other_columns <- function(engine) {
  sides <- c(engine$sides, engine[["readings"]]$sides)
  sides <- lapply(sides, function(side) c(side$label, all.vars(side$expression)))
  columns <- .subset(engine$source, !names(engine$source) %in% c(unlist(sides), names(engine$keys)))
  named <- headed_with(names(columns), cluster_words)
  fitted <- lapply(engine$data[intersect(c("n", "sd"), names(engine$data))], label_codes)
  usable <- vapply(columns, FUN.VALUE = NA, function(values) {
    is.atomic(values) && is.null(dim(values)) && !is.complex(values) && !is.raw(values) &&
      !any(vapply(fitted, function(codes) identical(codes, label_codes(values)), NA))
  })
  usable <- usable & !headed_with(names(columns), size_words) & !duplicated(names(columns))
  keep <- utils::head(which(usable)[order(!named[usable])], 4000)
  structure(columns[keep], named = named[keep])
}

# The year of birth, as a column with the code that makes it, if the data give the year of capture.
cohort_column <- function(engine, columns) {
  years <- headed_with(names(columns), year_words) &
    !headed_with(names(columns), "class|birth|hatch")
  years <- lapply(columns[years], function(values) {
    if (is.factor(values)) values <- as.character(values)
    suppressWarnings(as.double(values))
  })
  is_year <- function(own) !all(is.na(own)) && all(range(own, na.rm = TRUE) %in% 1800:2200)
  year <- Find(function(name) is_year(years[[name]]), names(years))
  if (engine$family != "growth" || is.null(year) || "cohort" %in% names(engine$source)) {
    return(NULL)
  }
  # A back-calculated length has an age of its own, younger than that at capture.
  at_capture <- is.numeric(engine$source[["age_capture"]])
  age <- if (at_capture) engine$source$age_capture else engine$data$x
  as_code <- function(name) deparse1(as.name(name), backtick = TRUE)
  side <- if (at_capture) list(label = "age_capture") else engine$sides$x
  code <- c(as_code(year), if (is.null(side$expression)) as_code(side$label) else side$label)
  if (!is.numeric(columns[[year]])) code[1] <- paste0("as.numeric(as.character(", code[1], "))")
  if (any(age != floor(age), na.rm = TRUE)) code[2] <- paste0("floor(", code[2], ")")
  list(values = years[[year]] - floor(age), code = paste(code, collapse = " - "))
}

label_codes <- function(values) {
  labels <- unique(values)
  match(values, labels[!is.na(labels) & !as.character(labels) %in% ""])
}

sum_within <- function(values, codes) {
  sum((values - (rowsum(values, codes) / tabulate(codes))[codes])^2)
}

# The degrees of freedom between the labels, and within them.
label_degrees <- function(codes) c(max(codes, 0) - 1, length(codes) - max(codes, 0))

# An analysis of variance: the number of `labels`, the `share` that they explain beyond chance, and
# the logarithm of its p-value.
explained_by <- function(values, labels) {
  known <- !is.na(labels) & is.finite(values)
  codes <- label_codes(labels[known])
  df <- label_degrees(codes)
  if (any(df < c(1, 3))) {
    return(list(labels = df[1] + 1, share = NA_real_, log_p = NA_real_))
  }
  values <- values[known]
  left <- sum_within(values, codes) / sum((values - mean(values))^2)
  ratio <- (1 / left - 1) * df[2] / df[1]
  list(
    labels = df[1] + 1, share = 1 - left * sum(df) / df[2],
    log_p = stats::pf(ratio, df[1], df[2], lower.tail = FALSE, log.p = TRUE)
  )
}

# Which of those `tests` explains most, if it is over `least_share` and beyond chance.
most_telling <- function(tests, screened, least_share) {
  found <- which(tests$log_p < log(1e-3 / screened) & tests$share > least_share)
  found[which.max(tests$share[found])]
}

# Whether a column is a measurement of the fish: it rises or falls with y, or tells y better than
# the curve does.
follows_y <- function(values, codes, y, residuals) {
  ordered <- is.numeric(values) && max(codes) >= least_clusters &&
    isTRUE(abs(suppressWarnings(stats::cor(values, y, method = "spearman"))) > 0.5)
  ordered || sum_within(y, codes) / (length(y) - max(codes)) < mean(residuals^2)
}

# How strongly a column explains the residuals of some `rows`, as a log p-value; NA if it cannot
# label clusters. A column that is `named` as a cluster is never taken for a measurement.
screen_column <- function(values, named, rows, engine) {
  codes <- label_codes(values[rows$row])
  if (anyNA(codes)) rows <- take_rows(rows, which(!is.na(codes)))
  codes <- codes[!is.na(codes)]
  df <- label_degrees(codes)
  x <- engine$data$x[rows$row]
  # Labels that follow from x alone show lack of fit, which has its own check.
  if (any(df < c(1, 5)) || all(codes == codes[match(x, x)])) {
    return(NA_real_)
  }
  y <- as.double(engine$data$y[rows$row])
  if (!named && has_sigma(engine) && follows_y(values[rows$row], codes, y, rows$residual)) {
    return(NA_real_)
  }
  explained_by(rows$standardised, codes)$log_p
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
