# Finding the columns of ring measurements by their headings.

# The first of these that numbers a run of rings: bare numbers under a merged heading; headings
# with a word for a ring, such as "Annulus 2 (mm)"; or only the plain ones among those.
ring_columns <- function(data, increments) {
  stems <- paste0("r|rad|radius|ring|anu|annulus", if (increments) "|inc|increment")
  words <- paste0(stems, "|radii|rings|ann|annuli", if (increments) "|increments|width")
  extras <- paste0(length_units, "|distance|to|at|of|no|st|nd|rd|th|otolith|scale|spine")
  headings <- names(data)
  numbers <- numbered_headings(headings, paste0(words, "|", extras))
  worded <- !is.na(numbers) & headed_with(headings, words)
  plain <- grepl(paste0("^(", stems, ")[._ ]?[0-9]+$"), headings, TRUE, useBytes = TRUE)
  bare <- !is.na(numbered_headings(headings, length_units))
  # A merged heading may name only the first of its columns.
  merged <- sum(worded) <= 1 & sum(worded | bare) >= 2 & (worded | bare)
  for (chosen in list(merged, worded, plain)) {
    found <- which(chosen)[order(numbers[chosen])]
    if (!is_ring_run(numbers[found])) next
    if (!all(plain[found])) {
      inform_fishcurves("Took {.field {headings[found]}} as rings.", "columns")
    }
    return(headings[found])
  }
  stop_fishcurves(
    c(
      "Found no single run of ring columns, such as {.field ring_1}, {.field ring_2}, ...",
      i = "Name them in {.arg rings}, innermost first. With a row per ring, give {.arg ring_number}
           too. The columns are {.field {headings}}."
    ),
    "column"
  )
}

is_ring_run <- function(numbers) isTRUE(numbers[1] %in% 0:1 && all(diff(numbers) == 1))

warn_mixed_units <- function(headings) {
  words <- sub("microns?", "um", sub("pixels?", "px", heading_words(headings)))
  units <- unique(regmatches(words, regexpr(paste0("\\b(", length_units, ")$"), words)))
  if (length(units) > 1) {
    warn_fishcurves(
      c(
        "The rings and the radius are headed with different units: {units}.",
        i = "Convert them to one unit, and rename the columns."
      ),
      "units"
    )
  }
}
