# Rows of lengths and dates as cells: a row for each group, date and length class.

# Past this many dates, those a few days apart are pooled by month.
most_separate_dates <- 24
frequency_limits <- list(classes = 400, dates = 600, years = 100)

frequency_cells <- function(rows, keys) {
  columns <- intersect(c("length", "date", "n", "width", "group"), names(rows))
  table <- new_table(Filter(length, rows[columns]))
  complete <- stats::complete.cases(table)
  dropped <- unique(rows$source[!complete & !is.na(table$group)])
  report_dropped(dropped, "a missing length, date or count")
  table <- take_rows(table, which(complete))
  if (nrow(table) == 0 || isTRUE(all(table[["n"]] == 0)) && !is.null(table[["n"]])) {
    stop_fishcurves(c("There are no fish.", i = "Check that the right columns were named."), "data")
  }
  members <- split(seq_len(nrow(table)), factor(table$group, seq_len(nrow(keys))))
  refuse_rows(
    seq_len(max(rows$source)) %in% rows$source[which(rows[["n"]] > 1e12)], "The count",
    "is over a trillion", "Give the numbers of fish that were measured."
  )
  each <- lapply(sort(unique(rows$group)), function(group) {
    own <- take_rows(table, members[[group]])
    # A group with no complete row keeps one empty class, so that its row of the fit can say so.
    if (nrow(own) == 0) own <- new_table(list(length = 0, date = table$date[1], n = 0))
    where <- in_groups(keys, group)
    own <- drop_empty_samples(pool_dates(own, where), where)
    warn_lone_length(own, where)
    edges <- if (is.null(own[["n"]])) fish_edges(own, where) else class_edges(own, where)
    dates <- sort(unique(own$date))
    classes <- length(edges) - 1
    check_limit(classes, frequency_limits$classes, paste0("The number of length classes", where))
    check_limit(length(dates), frequency_limits$dates, paste0("The number of dates", where))
    class <- findInterval(own$length + 1e-6 * min(diff(edges)), edges, all.inside = TRUE)
    cell <- factor(class + classes * (match(own$date, dates) - 1), seq_len(classes * length(dates)))
    counts <- as.double(tapply(own[["n"]] %||% rep(1, nrow(own)), cell, sum, default = 0))
    c(
      lapply(keys, `[`, rep(group, length(counts))),
      list(
        date = rep(dates, each = classes), lower = rep(edges[-length(edges)], length(dates)),
        upper = rep(edges[-1], length(dates)), n = counts
      )
    )
  })
  new_table(stack_tables(each))
}

# The largest fish sets the default bounds, so a slip of the decimal point would move them all.
warn_lone_length <- function(rows, where) {
  largest <- utils::tail(sort(unique(rows$length[rows[["n"]] %||% 1 > 0])), 10)
  if (length(largest) == 10 && largest[10] > 2 * largest[9]) {
    warn_fishcurves(
      c(
        "The largest length{where}, {largest[10]}, is over twice the next, {largest[9]}.",
        i = "If it is mistyped, correct it: the largest fish sets the default bounds of Linf."
      ),
      "data"
    )
  }
}

pool_dates <- function(rows, where) {
  dates <- sort(unique(rows$date))
  if (length(dates) > most_separate_dates && stats::median(diff(dates)) < 10 / days_in_year) {
    month <- if (dates[1] < 1000) floor(12 * dates) else date_labels(dates, "%Y-%m")
    month <- match(month, month)[match(rows$date, dates)]
    weight <- (rows[["n"]] %||% 1) + double(nrow(rows)) + 1e-9
    rows$date <- group_sums(weight * rows$date, month) / group_sums(weight, month)
    inform_fishcurves(
      "Pooled {length(dates)} dates into {length(unique(month))} month{?s}{where}, each at the mean
       date of its fish.",
      "pooled"
    )
  }
  rows
}

# A group with no fish at all keeps its dates, so that its row of the fit can say so.
drop_empty_samples <- function(rows, where) {
  empty <- if (!is.null(rows[["n"]])) group_sums(rows$n, rows$date) == 0
  if (any(empty) && !all(empty)) {
    inform_fishcurves(
      "Left out {length(unique(rows$date[empty]))} sample{?s} with no fish{where}
       ({list_some(date_labels(sort(unique(rows$date[empty]))))}).",
      "dropped"
    )
    rows <- take_rows(rows, which(!empty))
  }
  rows
}

# Classes for single fish start half a unit of recording below each multiple of their width.
fish_edges <- function(fish, where) {
  unit <- length_unit(fish$length, 6)
  step <- grid_step(fish$length)
  origin <- if (step > 1.5 * unit) min(fish$length) else 0
  if (step > 1.5 * unit) unit <- step
  usual <- diff(pretty(stats::quantile(fish$length, c(0.005, 0.995)), 35))[1]
  width <- fish[["width"]][1] %||% max(unit, usual, 1e-6, na.rm = TRUE)
  if (unit > 0 && abs(width / unit - round(width / unit)) > 0.01) {
    if (!is.null(fish[["width"]])) {
      stop_fishcurves(
        c(
          "{.arg width} is {width}, and the lengths are recorded to {signif(unit, 3)}, so some
           classes would hold more values than others and look like modes.",
          i = "Use a multiple of {signif(unit, 3)}."
        ),
        "argument"
      )
    }
    width <- unit * ceiling(width / unit)
  }
  ends <- floor((range(fish$length) - origin + unit / 2) / width + 1e-9)
  if (diff(ends) >= frequency_limits$classes) refuse_many_classes(fish, width, where)
  origin + width * seq(ends[1], ends[2] + 1) - unit / 2
}

# The even step between recorded lengths, such as class middles or inches in cm; 0 if there is none.
grid_step <- function(lengths) {
  gaps <- diff(sort(unique(signif(lengths, 8))))
  steps <- gaps / stats::median(gaps)
  even <- length(gaps) >= 5 && length(lengths) >= 3 * length(gaps) &&
    all(abs(steps - round(steps)) < 0.1 * round(steps))
  if (even) sum(gaps) / sum(round(steps)) else 0
}

refuse_many_classes <- function(rows, width, where) {
  stop_fishcurves(
    c(
      "Lengths from {min(rows$length)} to {max(rows$length)}{where} make over
       {frequency_limits$classes} classes of width {signif(width, 3)}.",
      i = "Look for a mistyped length, or give a larger {.arg width}."
    ),
    "data"
  )
}

# A gap between lower limits is an empty class that was not typed, unless every sample has the same
# rows: then the classes are uneven.
class_edges <- function(rows, where) {
  lowers <- sort(unique(signif(rows$length, 10)))
  gaps <- diff(lowers)
  given <- rows[["width"]]
  width <- given[1] %||% if (length(gaps) > 0) min(gaps) else 1
  steps <- gaps / width
  on_grid <- all(abs(steps - round(steps)) < 1e-3, steps > 0.5, length(unique(given)) < 2)
  if (on_grid && any(all(steps < 1.5), !is.null(given), !has_every_class(rows))) {
    if (sum(round(steps)) >= frequency_limits$classes) refuse_many_classes(rows, width, where)
    return(lowers[1] + width * seq(0, sum(round(steps)) + 1))
  }
  if (!is.null(given)) {
    return(given_edges(rows, lowers))
  }
  inform_fishcurves(
    c(
      "The classes are uneven{where}: each was taken to reach the next, from {signif(min(gaps), 3)}
       to {signif(max(gaps), 3)} wide.",
      i = "If the gaps are empty classes instead, give their {.arg width}."
    ),
    "classes"
  )
  c(lowers, lowers[length(lowers)] + gaps[length(gaps)])
}

has_every_class <- function(rows) {
  per_date <- table(rows$date)
  any(rows$n == 0) || length(per_date) > 1 && all(per_date == per_date[1])
}

given_edges <- function(rows, lowers) {
  uppers <- signif(rows$length + rows$width, 10)
  edges <- sort(unique(c(lowers, uppers)))
  spans <- match(uppers, edges) - match(signif(rows$length, 10), edges)
  if (any(spans > 1)) {
    stop_fishcurves(
      c(
        "With that {.arg width}, the class from {rows$length[spans > 1][1]} overlaps the next.",
        i = "Give each class's own width, and the same classes for every date."
      ),
      "data"
    )
  }
  edges
}
