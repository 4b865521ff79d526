# From the bytes of a file to its format and, for text, to UTF-8 with "\n" line ends.

file_format <- function(path) {
  start <- reading_file(readBin(path, "raw", 4))
  if (starts_with_bytes(start, c(0x50, 0x4b, 0x03, 0x04))) {
    "xlsx"
  } else if (starts_with_bytes(start, c(0xd0, 0xcf, 0x11, 0xe0))) {
    "xls"
  } else {
    "text"
  }
}

first_bytes <- function(bytes, count) bytes[seq_len(min(count, length(bytes)))]

starts_with_bytes <- function(bytes, start) {
  identical(first_bytes(bytes, length(start)), as.raw(start))
}

# Connections report a locked file or a damaged archive with a warning.
reading_file <- function(code) {
  result <- tryCatch(code, error = identity, warning = identity)
  if (inherits(result, "condition")) {
    stop_fishcurves(
      c(
        "The file cannot be read: {as_utf8(conditionMessage(result))}",
        i = "Close it in other programs, and check that it is whole and that you may open it."
      ),
      "file"
    )
  }
  result
}

# gzfile() reads gzip, bzip2, xz and uncompressed files alike.
read_bytes <- function(path) {
  connection <- reading_file(gzfile(path, "rb"))
  on.exit(close(connection))
  read_connection(connection, file.size(path))
}

# The `size` is a lower bound where the file is compressed.
read_connection <- function(connection, size = 0, most = 1e9) {
  chunks <- list()
  repeat {
    check_limit(max(size, sum(lengths(chunks))), most, "The size of the file in bytes")
    wanted <- if (length(chunks) == 0) max(size, 1) else 2^20
    chunk <- reading_file(readBin(connection, "raw", wanted))
    if (length(chunk) == 0) {
      return(if (length(chunks) == 1) chunks[[1]] else c(raw(), unlist(chunks)))
    }
    chunks <- c(chunks, list(chunk))
  }
}

decode_file <- function(path, encoding) {
  bytes <- read_bytes(path)
  encoding <- encoding %||% wide_encoding(bytes)
  if (!is.null(encoding)) bytes <- convert_bytes(bytes, encoding)
  check_is_text(bytes)
  tidied <- call_engine("read_tidy", bytes = bytes)
  bytes <- tidied$changed %||% bytes
  if (tidied$utf8) list(bytes = bytes, found = encoding) else from_code_page(bytes)
}

# Text made from bytes is unmarked, so patterns on it need `useBytes`.
has_bytes <- function(text, pattern) grepl(pattern, text, perl = TRUE, useBytes = TRUE)

replace_bytes <- function(text, pattern, replacement) {
  gsub(pattern, replacement, text, perl = TRUE, useBytes = TRUE)
}

# Without a byte-order mark, UTF-16 shows as a zero in every other byte.
wide_encoding <- function(bytes) {
  marks <- list(
    "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
    "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff)
  )
  marked <- vapply(marks, starts_with_bytes, NA, bytes = bytes)
  zero <- first_bytes(bytes, 2000) == as.raw(0)
  odd <- seq_along(zero) %% 2 == 1
  lean <- (sum(zero[odd]) - sum(zero[!odd])) / max(length(zero), 1)
  found <- c(names(marks)[marked], c("UTF-16BE", "UTF-16LE")[c(lean, -lean) > 0.3])
  if (length(found) > 0) found[1]
}

convert_bytes <- function(bytes, encoding) {
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA)
  if (is.na(text) || !validUTF8(text)) {
    stop_fishcurves(
      c(
        "The file is not valid {encoding}.",
        i = "Set {.arg encoding} to the one it was saved in, or save it again as UTF-8."
      ),
      "encoding"
    )
  }
  charToRaw(text)
}

check_is_text <- function(bytes) {
  start <- first_bytes(bytes, 4000)
  start <- start[start != as.raw(0)]
  control <- sum(as.integer(start) %in% c(1:8, 14:25, 28:31))
  other <- "^(\\xef\\xbb\\xbf)?\\s*(%PDF|\\{\\\\rtf|[[{]\\s*[{\"]|<(\\?xml|!doctype|html|table))"
  if (control > length(start) / 50 ||
    grepl(other, rawToChar(start), ignore.case = TRUE, perl = TRUE, useBytes = TRUE)) {
    stop_fishcurves(
      c(
        "The file is neither a table in plain text nor an xls or xlsx workbook.",
        i = "Open it in the program that made it, or a spreadsheet, and save it as CSV or xlsx."
      ),
      "file"
    )
  }
}

from_code_page <- function(bytes) {
  lines <- strsplit(rawToChar(bytes), "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  sample <- utils::head(unique(lines[has_bytes(lines, "[\\x80-\\xff]")]), 5000)
  # No code page uses a byte below "@" as the second half of a character, except digits.
  words <- unlist(strsplit(sample, "[\\x01-\\x2f\\x3a-\\x3f]+", perl = TRUE, useBytes = TRUE))
  words <- unique(words[has_bytes(words, "[\\x80-\\xff]")])
  legacy <- words[!validUTF8(words)]
  guess <- guess_code_page(legacy)
  # A few accents fit many code pages, and Windows-1252 is by far the commonest.
  western <- length(legacy) < length(words) / 2 ||
    (mean(looks_western(legacy)) >= 0.8 && (guess == "Windows-1252" || length(legacy) < 10))
  text <- if (!western && guess != "Windows-1252") iconv(list(bytes), guess, "UTF-8") else NA
  if (is.na(text)) {
    guess <- "Windows-1252"
    text <- from_windows_1252(lines)
  }
  if (!western) warn_code_page(guess, iconv(utils::head(legacy, 3), guess, "UTF-8", sub = "?"))
  list(
    bytes = charToRaw(text), found = guess,
    notes = if (western) {
      "The file does not state its encoding. If accents look wrong, set `encoding`."
    }
  )
}

# The detector's names are those of the web, where each stands for Windows' larger set.
guess_code_page <- function(words) {
  name <- call_engine("read_encoding", bytes = charToRaw(paste0(words, " ", collapse = "")))$name
  windows <- c(Shift_JIS = "CP932", GBK = "GB18030", `EUC-KR` = "CP949", Big5 = "CP950")
  if (name %in% names(windows)) windows[[name]] else sub("^w", "W", name)
}

# In Windows-1252, accents are scattered among plain letters, and symbols stay outside words.
looks_western <- function(words) {
  high <- nchar(replace_bytes(words, "[^\\x80-\\xff]", ""), "bytes")
  plain <- nchar(replace_bytes(words, "[^A-Za-z]", ""), "bytes")
  unusual <- paste(
    "[\\x81-\\x83\\x86-\\x88\\x8b\\x8d\\x8f\\x90\\x98\\x9b\\x9d\\x9f\\xa4\\xa6\\xa8\\xac\\xaf]",
    "[A-Za-z\\xc0-\\xff][\\x84\\xa1-\\xa3\\xa5\\xb3\\xb9\\xbe\\xbf][a-z\\xe0-\\xff]",
    "[\\x80-\\xff]{4}",
    sep = "|"
  )
  (high == 1 | plain >= 2 | has_bytes(words, "[0-9]")) & !has_bytes(words, unusual)
}

warn_code_page <- function(guess, words) {
  warn_fishcurves(
    c(
      "The file does not state its encoding. The best guess, {guess}, gives {.val {words}}.",
      i = "If that is right, set {.code encoding = \"{guess}\"}. If not, name the one it was saved
           in (see {.help fishcurves::read_fish}), or save it again as UTF-8."
    ),
    "encoding"
  )
}

# Piece by piece, because a file edited on two systems holds UTF-8 too, which must stay as it is.
from_windows_1252 <- function(lines) {
  convert <- function(pieces) {
    invalid <- which(!validUTF8(pieces))
    converted <- iconv(pieces[invalid], "CP1252", "UTF-8")
    # Five bytes have no meaning in Windows-1252.
    undefined <- is.na(converted)
    converted[undefined] <- iconv(pieces[invalid[undefined]], "ISO-8859-1", "UTF-8")
    pieces[invalid] <- converted
    Encoding(pieces) <- "unknown"
    pieces
  }
  mixed <- !validUTF8(lines) & has_bytes(lines, "\\xc3[\\x80-\\xbf]")
  pieces <- replace_bytes(lines[mixed], "([\\x80-\\xff]+)", "\n\\1\n")
  pieces <- strsplit(pieces, "\n", fixed = TRUE, useBytes = TRUE)
  lines[mixed] <- vapply(pieces, function(line) paste(convert(line), collapse = ""), "")
  paste(convert(lines), collapse = "\n")
}
