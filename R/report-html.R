# A report as one web page. All text is escaped and no template is evaluated, so users' text stays
# text.

escape_html <- function(text) {
  text <- iconv(enc2utf8(as.character(text)), "UTF-8", "UTF-8", sub = "byte")
  # Word refuses a document that holds a control character.
  text <- gsub(" ?[\001-\037\177]+ ?", " ", text)
  entities <- c(`&` = "&amp;", `<` = "&lt;", `>` = "&gt;", `"` = "&quot;")
  for (mark in names(entities)) text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  text
}

html_element <- function(tag, text, attributes = "") {
  paste0("<", tag, attributes, ">", escape_html(text), "</", tag, ">", recycle0 = TRUE)
}

# A block's sentences, after its lead in bold.
html_text <- function(tag, block) {
  lead <- paste0(html_element("strong", block[["lead"]]), " ", recycle0 = TRUE)
  text <- escape_html(paste(block[["text"]], collapse = " "))
  paste0("<", tag, ">", lead, text, "</", tag, ">")
}

html_block <- function(block) {
  switch(block$type,
    heading = html_element(paste0("h", block$level + 1), block$text),
    paragraph = html_text("p", block),
    list = c("<ul>", html_element("li", block$text), "</ul>"),
    references = html_element("p", block$text, " class=\"reference\""),
    table = html_table(block),
    figure = html_figure(block)
  )
}

# Only long text may wrap. A table that is wider than the page scrolls.
html_table <- function(block) {
  prose <- !block$right & vapply(block$columns, function(cells) any(nchar(cells) > 40), NA)
  kind <- ifelse(block$right, " class=\"number\"", ifelse(prose, " class=\"prose\"", ""))
  cells <- Map(html_element, "td", unname(block$columns), kind)
  c(
    "<div class=\"table\">", html_text("p", block), "<table><thead><tr>",
    html_element("th", names(block$columns), kind), "</tr></thead><tbody>",
    paste0("<tr>", do.call(paste0, unname(cells)), "</tr>"), "</tbody></table></div>"
  )
}

html_figure <- function(block) {
  c(
    "<figure>",
    paste0(
      "<img alt=\"", escape_html(paste(c(block$lead, block[["text"]]), collapse = " ")),
      "\" src=\"data:image/png;base64,", encode_base64(block$png), "\">"
    ),
    html_text("figcaption", block), "</figure>"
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
  "h2 { font-size: 1.3rem; margin-top: 2.4rem; color: #005a8c; break-after: avoid; }",
  "h3 { font-size: 1.05rem; margin-top: 1.8rem; color: #005a8c; break-after: avoid; }",
  ".table { overflow-x: auto; margin: 1.2rem 0; }",
  ".table p { margin: 0 0 0.4rem; break-after: avoid; }",
  "table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }",
  "th, td { padding: 0.2rem 0.6rem; text-align: left; overflow-wrap: normal; }",
  "th { vertical-align: bottom; }",
  "td { white-space: nowrap; vertical-align: top; }",
  ".number { text-align: right; }",
  ".prose { white-space: normal; min-width: 16rem; }",
  "thead { border-top: 2px solid #444; border-bottom: 1px solid #444; }",
  "tbody { border-bottom: 2px solid #444; }",
  "tbody tr:nth-child(even) { background: #f4f6f8; }",
  "figure { margin: 1.5rem 0; break-inside: avoid; }",
  "img { width: 100%; max-width: 46rem; }",
  "figcaption, .table p { font-size: 0.9rem; color: #444; }",
  ".reference { margin: 0.3rem 0 0.3rem 2rem; text-indent: -2rem; }"
)

write_html <- function(title, blocks, folder) {
  page <- c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_element("title", title), "<style>", report_style, "</style>", "</head>", "<body>",
    html_element("h1", title), unlist(lapply(blocks, html_block)), "</body>", "</html>"
  )
  path <- file.path(folder, "report.html")
  writeLines(page, path, useBytes = TRUE)
  path
}
