# Columns of dates, and the decimal years that the engine counts in.

days_in_year <- 365.25

decimal_years <- function(dates) {
  dates <- as.POSIXlt(dates)
  1900 + dates$year + dates$yday / days_in_year
}

read_years <- function(values, label) {
  if (inherits(values, c("Date", "POSIXt"))) {
    stop_fishcurves(
      c(
        "{.field {label}} holds dates, and one date gives no time at liberty.",
        i = "Give {.arg time} two columns: the dates of release and of recapture."
      ),
      "column"
    )
  }
  if (inherits(values, "difftime")) values <- as.double(values, units = "days") / days_in_year
  as.double(check_values(as_numbers(values, label), label, "any"))
}

# Two columns, both as dates or both as numbers.
read_dates <- function(columns, labels) {
  is_text <- function(values) {
    (is.character(values) || is.factor(values)) && any(grepl("[0-9][-/. ].+[-/. ][0-9]", values))
  }
  texts <- vapply(columns, is_text, NA)
  if (any(texts)) columns[texts] <- parse_date_columns(columns[texts], labels[texts])
  dated <- vapply(columns, inherits, NA, c("Date", "POSIXt"))
  if (!any(dated)) {
    return(Map(read_years, columns, labels))
  }
  if (!all(dated)) {
    stop_fishcurves(
      c(
        "{.field {labels[dated]}} holds dates, and {.field {labels[!dated]}} does not.",
        i = "Make both of them dates, as with {.fn as.Date}."
      ),
      "column"
    )
  }
  Map(columns, labels, f = function(own, label) {
    refuse_rows(is.infinite(as.double(own)), label, "is infinite", "Correct it, or set it to NA.")
    if (inherits(own, "Date")) own else as.Date(as.POSIXlt(own))
  })
}

# The columns are read together, since one may settle the order of day and month for both.
parse_date_columns <- function(columns, labels) {
  texts <- Map(columns, labels, f = function(own, label) {
    text <- tidy_text(as.character(own))
    text[toupper(text) %in% missing_marks] <- NA
    refuse_rows(
      !is.na(text) & !grepl(date_pattern, number_months(text), perl = TRUE), label, "is not a date",
      "Write dates as 2024-03-31, with all four digits of the year."
    )
    text
  })
  distinct <- unique(stats::na.omit(unlist(texts)))
  found <- parse_dates(distinct, NULL)
  if (is.null(found$values)) {
    stop_fishcurves(
      c(
        "The dates in {.field {labels}} cannot be read: some do not exist, or it is not clear
         whether the day or the month comes first.",
        i = "Convert them with {.fn as.Date}, or read the file with {.fn read_fish} and its
             {.arg date_order}."
      ),
      "data"
    )
  }
  lapply(texts, function(text) found$values[match(text, distinct)])
}

# "2019-03-15" for each decimal year; as a number if it is no year of the calendar.
date_labels <- function(dates, format = "%Y-%m-%d") {
  if (any(dates < 1000)) {
    return(format_numbers(dates, 3))
  }
  days <- round((dates - floor(dates)) * days_in_year)
  format(as.Date(paste0(floor(dates), "-01-01")) + days, format)
}
