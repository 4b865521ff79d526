# What a column's heading says it holds, whether read_fish() kept it or read.csv() rewrote it.

# Each heading as lower-case words and numbers between spaces: "Annulus.1..mm." and "Annulus 1 (mm)"
# are both "annulus 1 mm", and "X9.25" is "9.25".
heading_words <- function(headings) {
  text <- gsub("[\u00b5\u03bc]", "u", tidy_text(headings))
  text <- tolower(gsub("([a-z])([A-Z])", "\\1 \\2", sub("^X(?=[0-9.])", "", text, perl = TRUE)))
  words <- regmatches(text, gregexpr("[0-9]+(?:[.][0-9]+)?|\\p{L}+", text, perl = TRUE))
  vapply(words, paste, "", collapse = " ")
}

# Has each heading one of `words`, which is a regular expression?
headed_with <- function(headings, words) {
  grepl(paste0("(^| )(", words, ")( |$)"), heading_words(headings))
}

heading_numbers <- function(headings) {
  words <- heading_words(headings)
  lapply(regmatches(words, gregexpr("[0-9.]+", words)), as.double)
}

# The number in each heading that has just one and no words but `words`; otherwise NA.
numbered_headings <- function(headings, words = "[^ ]+") {
  allowed <- grepl(paste0("^(([0-9.]+|", words, ")( |$))+$"), heading_words(headings))
  numbers <- heading_numbers(headings)
  ifelse(allowed & lengths(numbers) == 1, vapply(numbers, `[`, 0, 1), NA_real_)
}

length_units <- "mm|cm|um|microns?|px|pixels?"

# Headings such as "n", "Freq" and "No. of fish". "count_1" and "ring count" are readings.
tally_headings <- function(headings) {
  count <- "n|nb|no|nr|num|numbers?|counts?|tally|total|n[u\u00fa]mero|nombre"
  grepl(paste0("^(", count, ")$"), heading_words(headings)) | sure_tally_headings(headings)
}

# Those that can be nothing else, with the "CANoAtLngt" and "HLNoAtLngt" of ICES DATRAS.
sure_tally_headings <- function(headings) {
  count <- "n|nb|no|nr|num|numbers?|freq|frequency|counts?|tally|total"
  fish <- "fish|individuals|otoliths|scales|samples|obs|pairs"
  pattern <- paste0(
    "^((", count, ") ?(of )?(", fish, ")|(", fish, ") ?(count|freq)|(ca|hl)? ?(", count,
    ") at (length|lngt|alk)|raised( (", count, "))?|freq|frequency|frecuencia|cantidad|",
    "quantidade|effectifs?|antal|anzahl)$"
  )
  grepl(pattern, heading_words(headings))
}

# A column headed like a count is one if it can be nothing else, or if the rows never repeat in the
# `used` columns. `remedy` may refer to that column as {counts}.
warn_tally <- function(data, used, remedy, columns = names(data)[tally_headings(names(data))]) {
  tallies <- function(name) {
    values <- data[[name]]
    is.numeric(values) && any(values != 1, na.rm = TRUE) && (sure_tally_headings(name) ||
      !numbers_fish(values) && !anyDuplicated(new_table(.subset(data, used))))
  }
  counts <- Find(tallies, setdiff(columns, used))
  if (!is.null(counts)) {
    warn_fishcurves(
      c("Each row is taken as one fish, but {.field {counts}} may be a count of fish.", i = remedy),
      "counts"
    )
  }
}

# Serial numbers, of which some may be missing.
numbers_fish <- function(values) {
  numbers_rows(values) || (length(values) >= 6 && isTRUE(all(diff(values) >= 1)))
}

numbers_rows <- function(values) length(values) > 2 && isTRUE(all(diff(values) == 1))
