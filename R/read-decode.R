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

starts_with_bytes <- function(bytes, start) {
  identical(utils::head(bytes, length(start)), as.raw(start))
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
read_bytes <- function(path, most = 1e9) {
  connection <- reading_file(gzfile(path, "rb"))
  on.exit(close(connection))
  chunks <- list(raw())
  repeat {
    chunk <- reading_file(readBin(connection, "raw", 2^22))
    if (length(chunk) == 0) {
      return(unlist(chunks))
    }
    chunks <- c(chunks, list(chunk))
    check_limit(max(file.size(path), sum(lengths(chunks))), most, "The size of the file in bytes")
  }
}

# The `text` is one unmarked string of UTF-8 bytes, so patterns on it need `useBytes`.
decode_file <- function(path, encoding) {
  bytes <- read_bytes(path)
  encoding <- encoding %||% wide_encoding(bytes)
  if (!is.null(encoding)) bytes <- convert_bytes(bytes, encoding)
  check_is_text(bytes)
  if (length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) bytes <- bytes[bytes != as.raw(0)]
  text <- replace_bytes(rawToChar(bytes), "\\xef\\xbb\\xbf|\\x1a", "")
  text <- replace_bytes(text, "\r+\n|\r", "\n")
  if (validUTF8(text)) {
    return(list(text = text, found = encoding))
  }
  list(
    text = from_code_page(text), found = "Windows-1252",
    notes = "The file does not state its encoding. If accents look wrong, set `encoding`."
  )
}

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
  zero <- utils::head(bytes, 2000) == as.raw(0)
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
  start <- utils::head(bytes, 4000)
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

# Piece by piece, because a file edited on two systems holds UTF-8 too, which must stay as it is.
from_code_page <- function(text) {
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
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  mixed <- !validUTF8(lines) & grepl("\\xc3[\\x80-\\xbf]", lines, perl = TRUE, useBytes = TRUE)
  pieces <- replace_bytes(lines[mixed], "([\\x80-\\xff]+)", "\n\\1\n")
  pieces <- strsplit(pieces, "\n", fixed = TRUE, useBytes = TRUE)
  lines[mixed] <- vapply(pieces, function(line) paste(convert(line), collapse = ""), "")
  paste(convert(lines), collapse = "\n")
}
