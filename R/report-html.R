# The markup of a report. These functions take plain text and escape it, and no template is
# evaluated, so users' text stays text. A Word report is pandoc's reading of the same page.

escape_html <- function(text) {
  text <- iconv(enc2utf8(as.character(text)), "UTF-8", "UTF-8", sub = "byte")
  # Word refuses a document that holds a control character.
  text <- gsub("[\001-\037\177]", " ", text)
  entities <- c(`&` = "&amp;", `<` = "&lt;", `>` = "&gt;", `"` = "&quot;")
  for (mark in names(entities)) text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  text
}

html_element <- function(tag, text, attributes = "") {
  paste0("<", tag, attributes, ">", escape_html(text), "</", tag, ">", recycle0 = TRUE)
}

html_section <- function(heading, ...) c(html_element("h2", heading), ...)

# One paragraph from any number of sentences.
html_paragraph <- function(...) {
  if (length(c(...)) > 0) html_element("p", paste(c(...), collapse = " "))
}

html_list <- function(items) if (length(items) > 0) c("<ul>", html_element("li", items), "</ul>")

# Each argument is a named list of columns. Numbers are set to the right, and the rest to the left.
html_table <- function(text, numbers = list(), after = list()) {
  columns <- c(text, numbers, after)
  sides <- rep(c("left", "right", "left"), c(length(text), length(numbers), length(after)))
  align <- paste0(" align=\"", sides, "\"")
  cells <- Map(html_element, "td", unname(columns), align)
  c(
    "<div class=\"table\"><table><thead><tr>", html_element("th", names(columns), align),
    "</tr></thead><tbody>", paste0("<tr>", do.call(paste0, unname(cells)), "</tr>"),
    "</tbody></table></div>"
  )
}

html_figure <- function(plot, caption, height) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  # The device would take a percent sign in the folder's name for a page number.
  device_path <- gsub("%", "%%", path, fixed = TRUE)
  previous <- grDevices::dev.cur()
  grDevices::png(device_path, width = 6.5, height = height, units = "in", res = 200)
  tryCatch(print(plot), finally = {
    grDevices::dev.off()
    if (previous > 1) grDevices::dev.set(previous)
  })
  image <- encode_base64(readBin(path, "raw", file.size(path)))
  c(
    "<figure>",
    paste0("<img alt=\"", escape_html(caption), "\" src=\"data:image/png;base64,", image, "\">"),
    html_element("figcaption", caption), "</figure>"
  )
}

# RFC 4648: every three bytes become four digits of six bits.
encode_base64 <- function(bytes) {
  padding <- -length(bytes) %% 3
  triples <- colSums(matrix(c(as.integer(bytes), integer(padding)), 3) * 256^(2:0))
  digits <- rep(triples, each = 4) %/% 64^(3:0) %% 64
  digits[length(digits) + 1 - seq_len(padding)] <- 64
  alphabet <- charToRaw(paste(c(LETTERS, letters, 0:9, "+/="), collapse = ""))
  rawToChar(alphabet[digits + 1])
}

report_style <- c(
  "body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;",
  "  max-width: 58rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }",
  "h1 { font-size: 1.7rem; line-height: 1.25; }",
  "h2 { font-size: 1.25rem; margin-top: 2.2rem; color: #005a8c; break-after: avoid; }",
  ".table { overflow-x: auto; margin: 1rem 0; }",
  "table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }",
  "th, td { padding: 0.2rem 0.6rem; white-space: nowrap; }",
  "thead { border-top: 2px solid #444; border-bottom: 1px solid #444; }",
  "tbody { border-bottom: 2px solid #444; }",
  "tbody tr:nth-child(even) { background: #f4f6f8; }",
  "figure { margin: 1.5rem 0; break-inside: avoid; }",
  "img { width: 100%; max-width: 46rem; }",
  "figcaption { font-size: 0.9rem; color: #444; }"
)

html_page <- function(title, body, is_word) {
  c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_element("title", title), "<style>", report_style, "</style>", "</head>", "<body>",
    # pandoc heads a Word document with the page's title already.
    if (!is_word) html_element("h1", title),
    body, "</body>", "</html>"
  )
}
