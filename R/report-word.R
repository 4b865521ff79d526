# A report as a Word file. pandoc supplies the styles, embeds the figures and packs the file. The
# text and tables go through it as Word's own XML: pandoc would give columns equal widths, which
# breaks numbers across lines, and would read users' text as Markdown.

# RStudio names the folder of its own pandoc in RSTUDIO_PANDOC.
find_pandoc <- function() {
  bundled <- Sys.getenv("RSTUDIO_PANDOC")
  places <- c(
    if (nzchar(bundled)) file.path(bundled, c("pandoc", "pandoc.exe")),
    suppressWarnings(Sys.which("pandoc"))
  )
  found <- places[utils::file_test("-f", places)]
  if (length(found) == 0) {
    stop_fishcurves(
      c(
        "A Word report needs pandoc, which was not found.",
        i = "Install it from {.url https://pandoc.org}, work in RStudio, or write a {.val .html}
             file, which needs nothing."
      ),
      "pandoc"
    )
  }
  found[[1]]
}

write_word <- function(title, blocks, folder, pandoc) {
  # A paragraph that introduces a list stays on its page.
  leads <- c(vapply(blocks, `[[`, "", "type")[-1] == "list", FALSE)
  body <- Map(word_block, blocks, seq_along(blocks), folder, ifelse(leads, "<w:keepNext/>", ""))
  source <- file.path(folder, "report.md")
  lines <- c(raw_word(word_paragraph(word_run(title), "Title")), unlist(body))
  writeLines(lines, source, useBytes = TRUE)
  document <- file.path(folder, "report.docx")
  arguments <- c(
    "--from=markdown", "--to=docx", "--resource-path", shQuote(folder),
    "--output", shQuote(document), shQuote(source)
  )
  said <- tryCatch(
    suppressWarnings(system2(pandoc, arguments, stdout = TRUE, stderr = TRUE)),
    error = conditionMessage
  )
  if (!is.null(attr(said, "status")) || !file.exists(document)) {
    stop_fishcurves(
      c(
        "pandoc could not make the Word file. {paste(said, collapse = ' ')}",
        i = "Update pandoc, or write a {.val .html} file, which does not need it."
      ),
      "pandoc"
    )
  }
  document
}

# Escaped text has no line breaks, so it cannot close the fence.
raw_word <- function(xml) c("```{=openxml}", xml, "```", "")

word_block <- function(block, position, folder, keep) {
  hanging <- function(indent) sprintf("<w:ind w:left=\"%d\" w:hanging=\"%d\"/>", indent, indent)
  switch(block$type,
    heading = raw_word(word_paragraph(word_run(block$text), paste0("Heading", block$level))),
    paragraph = raw_word(word_paragraph(word_text(block, body_font), "BodyText", keep)),
    list = raw_word(word_paragraph(
      paste0("<w:r><w:t>&#8226;</w:t><w:tab/></w:r>", word_run(block$text, body_font)), "Compact",
      hanging(280)
    )),
    references = raw_word(
      word_paragraph(word_run(block$text, caption_font), "Compact", hanging(480))
    ),
    table = raw_word(word_tables(block)),
    figure = word_figure(block, paste0("figure-", position, ".png"), folder)
  )
}

word_paragraph <- function(runs, style, properties = "") {
  paste0("<w:p><w:pPr><w:pStyle w:val=\"", style, "\"/>", properties, "</w:pPr>", runs, "</w:p>")
}

# Word ends a line after a hyphen or at a space, but not after a minus sign or at a no-break space.
unbroken_numbers <- function(text) {
  text <- gsub("(^|[ (\u00a0])-(?=[0-9\u221e])", "\\1\u2212", text, perl = TRUE)
  text <- gsub(" \u00d7 10", "\u00a0\u00d7\u00a010", text, fixed = TRUE)
  gsub("(?<=\\w) (=|&lt;) (?=[0-9])", "\u00a0\\1\u00a0", text, perl = TRUE)
}

# Numbers keep their intervals whole. In a column too `narrow` for one line, every interval goes
# below its estimate.
word_cells <- function(cells, right, narrow, font) {
  if (!right) {
    return(word_run(cells, font))
  }
  cells <- gsub(" (?![(])", "\u00a0", cells, perl = TRUE)
  below <- narrow & grepl(" (", cells, fixed = TRUE)
  # An estimate on a line of its own needs the power of ten that it shared with its interval.
  runs <- word_run(ifelse(below, sub(" [(].*[)]", "", cells), cells), font)
  runs[below] <- paste0(
    runs[below], "<w:r><w:br/></w:r>", word_run(sub("^[^ ]* ", "", cells[below]), font),
    recycle0 = TRUE
  )
  runs
}

word_run <- function(text, properties = "") {
  paste0(
    "<w:r><w:rPr>", properties, "</w:rPr><w:t xml:space=\"preserve\">",
    unbroken_numbers(escape_html(text)), "</w:t></w:r>",
    recycle0 = TRUE
  )
}

word_text <- function(block, properties = "") {
  paste0(
    word_run(paste0(block[["lead"]], " ", recycle0 = TRUE), paste0("<w:b/>", properties)),
    word_run(paste(block[["text"]], collapse = " "), properties)
  )
}

body_font <- "<w:sz w:val=\"21\"/>"
caption_font <- "<w:i w:val=\"0\"/><w:sz w:val=\"18\"/>"

word_figure <- function(block, name, folder) {
  writeBin(block$png, file.path(folder, name))
  # Of pandoc's styles, only that of a captioned figure stays on the page of what follows it.
  c(
    "::: {custom-style=\"Captioned Figure\"}", sprintf("![](%s){width=%sin}", name, page_width),
    ":::", "", raw_word(word_paragraph(word_text(block, caption_font), "ImageCaption"))
  )
}

word_tables <- function(block) {
  layout <- lay_out_table(block)
  unlist(lapply(seq_along(layout$pieces), function(i) {
    caption <- if (i == 1) block else list(lead = block$lead, text = "Continued.")
    c(
      word_paragraph(
        word_text(caption, caption_font), "TableCaption", "<w:spacing w:before=\"200\"/>"
      ),
      word_table(block, layout$pieces[[i]], layout$size),
      word_paragraph("", "Compact", "<w:spacing w:line=\"120\" w:lineRule=\"exact\"/>")
    )
  }))
}

word_rule <- function(side) sprintf("<w:%s w:val=\"single\" w:sz=\"6\" w:color=\"444444\"/>", side)

# Word measures widths in twentieths of a point, and type in halves.
word_table <- function(block, piece, size) {
  widths <- ceiling(20 * piece$widths)
  columns <- block$columns[piece$columns]
  font <- function(bold) {
    paste0(
      "<w:rFonts w:ascii=\"Arial\" w:hAnsi=\"Arial\" w:cs=\"Arial\"/>", bold,
      "<w:sz w:val=\"", 2 * size, "\"/>"
    )
  }
  sides <- paste0("<w:jc w:val=\"", ifelse(block$right[piece$columns], "right", "left"), "\"/>")
  row <- function(columns, keep, of_cell = "", of_row = "") {
    cells <- Map(columns, widths, sides, f = function(runs, width, side) {
      # The paragraph's own mark has the table's type too, or an empty cell would heighten its row.
      properties <- paste0(ifelse(keep, "<w:keepNext/>", ""), side, "<w:rPr>", font(""), "</w:rPr>")
      paste0(
        "<w:tc><w:tcPr><w:tcW w:w=\"", width, "\" w:type=\"dxa\"/>", of_cell, "</w:tcPr>",
        word_paragraph(runs, "Compact", properties), "</w:tc>"
      )
    })
    cells <- do.call(paste0, unname(cells))
    paste0("<w:tr><w:trPr><w:cantSplit/>", of_row, "</w:trPr>", cells, "</w:tr>")
  }
  # A short table stays on one page. A long one leaves no row alone at either end.
  rows <- seq_along(columns[[1]])
  keep <- rows < max(rows) & (max(rows) <= 15 | rows <= 2 | rows >= max(rows) - 2)
  margins <- sprintf("<w:%s w:w=\"%d\" w:type=\"dxa\"/>", c("left", "right"), 20 * cell_margin)
  c(
    "<w:tbl><w:tblPr>", sprintf("<w:tblW w:w=\"%d\" w:type=\"dxa\"/>", sum(widths)),
    "<w:tblBorders>", word_rule(c("top", "bottom")), "</w:tblBorders>",
    "<w:tblLayout w:type=\"fixed\"/><w:tblCellMar>", margins, "</w:tblCellMar></w:tblPr>",
    "<w:tblGrid>", sprintf("<w:gridCol w:w=\"%d\"/>", widths), "</w:tblGrid>",
    row(
      word_run(names(columns), font("<w:b/>")), TRUE,
      paste0("<w:tcBorders>", word_rule("bottom"), "</w:tcBorders><w:vAlign w:val=\"bottom\"/>"),
      "<w:tblHeader/>"
    ),
    row(Map(word_cells, columns, block$right[piece$columns], piece$narrow, font("")), keep),
    "</w:tbl>"
  )
}
