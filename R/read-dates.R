# Dates in figures with a four-digit year, first or last, and perhaps a time.

date_pattern <- paste0(
  "^(?|([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}))",
  "(?:[ T]([0-9]{1,2}:[0-9]{2})(:[0-9]{2})?Z?)?$"
)

# The `values` of distinct dates, or a note on why they stay text.
parse_dates <- function(text, name, date_order) {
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
