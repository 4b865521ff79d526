# A report is a flat list of blocks, which hold plain text and no markup. Each constructor gives a
# list of blocks, or NULL if it has nothing to say, so that c() joins them. report-html.R and
# report-word.R each write every type that assemble_report() leaves.

new_block <- function(type, ...) list(list(type = type, ...))

# What a result is called if the user gave it no name.
title_block <- function(text) new_block("title", text = text)

section_blocks <- function(heading, ...) {
  blocks <- c(...)
  if (length(blocks) > 0) c(new_block("heading", text = heading, level = 1), blocks)
}

sentences_block <- function(type, sentences) {
  sentences <- sentences[nzchar(sentences)]
  if (length(sentences) > 0) new_block(type, text = sentences)
}

paragraph_block <- function(...) sentences_block("paragraph", c(...))

list_block <- function(...) sentences_block("list", c(...))

# Sentences for the methods at the end of the report.
methods_block <- function(...) sentences_block("methods", c(...))

most_table_rows <- 1000

# Each of the first three is a named list of columns of text. The `keys` say whose row it is, and
# `numbers` are set to the right.
table_block <- function(keys, numbers = list(), after = list(), caption = NULL) {
  columns <- lapply(c(keys, numbers, after), as.character)
  rows <- max(lengths(columns), 0)
  if (rows == 0) {
    return(paragraph_block("This table is empty."))
  }
  if (rows > most_table_rows) {
    columns <- lapply(columns, utils::head, most_table_rows)
    caption <- c(caption, paste(
      "The first", with_commas(most_table_rows), "of", with_commas(rows), "rows are shown."
    ))
  }
  new_block(
    "table",
    columns = lapply(columns, function(cells) or_dash(cells, cells)), keys = length(keys),
    right = rep(c(FALSE, TRUE, FALSE), c(length(keys), length(numbers), length(after))),
    text = caption
  )
}

# In inches: the text of an A4 page, which is narrower than that of a Letter page.
page_width <- 6.25

figure_block <- function(plot, caption) {
  height <- figure_height(plot)
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  # The device would take a percent sign in the folder's name for a page number.
  device_path <- gsub("%", "%%", path, fixed = TRUE)
  force(height)
  previous <- grDevices::dev.cur()
  grDevices::png(device_path, width = page_width, height = height, units = "in", res = 200)
  tryCatch(print(plot), finally = {
    grDevices::dev.off()
    if (previous > 1) grDevices::dev.set(previous)
  })
  new_block("figure", png = readBin(path, "raw", file.size(path)), text = caption)
}

# In inches, with room for the caption on the same page.
figure_height <- function(plot) {
  rows <- max(ggplot2::ggplot_build(plot)$layout$layout$ROW)
  min(7.6, 2.6 + 0.95 * rows)
}

blocks_of <- function(blocks, types) Filter(function(block) block$type %in% types, blocks)

part_title <- function(part) blocks_of(part, "title")[[1]]$text

# The blocks of each result in `parts` under its heading, then the methods and their references.
# A single result with no name needs no heading but the report's title.
assemble_report <- function(parts, names) {
  headed <- length(parts) > 1 || nzchar(names)
  headings <- ifelse(nzchar(names), names, vapply(parts, part_title, ""))
  repeats <- stats::ave(seq_along(headings), headings, FUN = seq_along)
  headings <- paste0(headings, ifelse(repeats > 1, paste0(" (", repeats, ")"), ""))
  body <- Map(parts, headings, f = function(part, heading) {
    part <- lapply(blocks_of(part, c("heading", "paragraph", "list", "table", "figure")), {
      function(block) if (block$type == "heading") replace(block, "level", 1 + headed) else block
    })
    c(if (headed) new_block("heading", text = heading, level = 1), part)
  })
  methods <- methods_paragraphs(parts, headings)
  number_captions(c(
    do.call(c, unname(body)),
    section_blocks("Methods", methods),
    section_blocks("References", references_block(unlist(lapply(methods, `[[`, "text"))))
  ))
}

# A paragraph for each result, led by its heading. Results with the same methods share one.
methods_paragraphs <- function(parts, headings) {
  text <- vapply(parts, FUN.VALUE = "", function(part) {
    paste(unique(unlist(lapply(blocks_of(part, "methods"), `[[`, "text"))), collapse = " ")
  })
  software <- paste0(
    "This report was computed with fishcurves ", utils::packageVersion("fishcurves"), " in R ",
    getRversion(), "."
  )
  if (length(parts) == 1) {
    return(paragraph_block(text, software))
  }
  paragraphs <- lapply(unique(text[nzchar(text)]), function(one) {
    own <- headings[text == one]
    # "Precision" already covers "Precision, by age".
    lead <- paste(own[c(TRUE, !startsWith(own[-1], own[1]))], collapse = "; ")
    new_block("paragraph", text = one, lead = sub("([^.?!])$", "\\1.", lead))
  })
  c(do.call(c, paragraphs), paragraph_block(software))
}

number_captions <- function(blocks) {
  types <- vapply(blocks, `[[`, "", "type")
  for (type in c("table", "figure")) {
    at <- which(types == type)
    for (i in seq_along(at)) blocks[[at[i]]]$lead <- paste0(capitalise(type), " ", i, ".")
  }
  blocks
}
