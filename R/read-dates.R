# Dates with a four-digit year, first or last, and perhaps a time.

date_pattern <- paste0(
  "^(?|([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}))",
  "(?:[ T]([0-9]{1,2}:[0-9]{2})(:[0-9]{2})?Z?)?$"
)

# The first letters of each month in English, Spanish, Portuguese and Swedish.
month_starts <- c(
  "jan|ene", "feb|fev", "mar", "apr|abr", "may|mai|maj", "jun", "jul", "aug|ago", "sep|set",
  "oct|out|okt", "nov", "dec|dic|dez"
)

# "31 Jan 2024" as "2024-1-31". Other text is unchanged.
number_months <- function(text) {
  named <- which(grepl("^[0-9]{1,2}[-/ ][^0-9 ]+[-/ ][0-9]{4}$", text, perl = TRUE))
  for (month in seq_along(month_starts)) {
    text[named] <- sub(
      paste0("^([0-9]+).(?:", month_starts[month], ")[^0-9]+([0-9]+)$"),
      paste0("\\2-", month, "-\\1"), text[named],
      ignore.case = TRUE, perl = TRUE
    )
  }
  text
}

# The `values` of distinct dates, or a note on why they stay text.
parse_dates <- function(text, name, date_order) {
  text <- number_months(text)
  part <- function(group) sub(date_pattern, paste0("\\", group), text, perl = TRUE)
  first <- part(1)
  second <- part(2)
  third <- part(3)
  time <- paste0(sub("^$", "0:00", part(4)), sub("^$", ":00", part(5)))
  orders <- list(dmy = paste(third, second, first), mdy = paste(third, first, second))
  readings <- lapply(orders[date_order %||% names(orders)], function(dates) {
    dates <- ifelse(nchar(first) == 4, paste(first, second, third), dates)
    as.POSIXct(paste(dates, time), tz = "UTC", format = "%Y %m %d %H:%M:%S")
  })
  readings <- unique(Filter(Negate(anyNA), readings))
  if (length(readings) == 1) {
    moments <- readings[[1]]
    return(list(values = if (all(as.double(moments) %% 86400 == 0)) as.Date(moments) else moments))
  }
  reason <- if (length(readings) == 0) {
    "not all of its dates exist in one order of day and month."
  } else {
    "its dates may have the day or the month first. Set `date_order` to \"dmy\" or \"mdy\"."
  }
  list(notes = paste(in_quotes(name), "stays text:", reason))
}

# A date that has lost its format is a count of days. Only the user knows from which day: old Mac
# workbooks start in 1904.
note_day_counts <- function(values, name) {
  dated <- grepl("(^|[ _.])(date|fecha|data|datum)($|[ _.])", name, ignore.case = TRUE)
  if (dated && all(values > 1e4 & values < 7e4, na.rm = TRUE)) {
    paste(
      in_quotes(name), "looks like a spreadsheet's count of days.",
      "`as.Date(x, origin = \"1899-12-30\")` converts those of most workbooks."
    )
  }
}
