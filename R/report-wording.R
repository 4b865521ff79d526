# Numbers and notes for a reader who has never seen R.

# Stands for a value that does not exist.
dash <- "\u2013"
infinity <- "\u221e"

or_dash <- function(text, values) replace(text, is.na(values), dash)

list_all <- function(values) list_some(values, Inf)

percent_text <- function(level) paste0(100 * level, "%")

count_text <- function(count, noun) {
  paste0(with_commas(count), " ", noun, ifelse(count == 1, "", "s"))
}

# Four digits get a comma only beside five, which leaves years alone.
group_thousands <- function(text) {
  long <- grepl("^-?[0-9]{4}", text) & any(grepl("^-?[0-9]{5}", text))
  text[long] <- prettyNum(text[long], big.mark = ",", preserve.width = "none")
  text
}

report_decimals <- function(values, decimals) {
  text <- group_thousands(sprintf("%.*f", as.integer(decimals), as.double(values)))
  extreme <- which(abs(values) >= 1e13)
  text[extreme] <- sprintf("%.3g", values[extreme])
  or_dash(readable_numbers(sub("^-(?=[0.]*$)", "", text, perl = TRUE)), values)
}

# A column of numbers with the same decimals: enough to give the typical one `digits`, and no more
# than the values have. A value that would lose all its digits keeps two.
report_numbers <- function(values, digits = 3) {
  values <- as.double(values)
  sizes <- abs(values[is.finite(values) & values != 0])
  needed <- function(size, digits) pmax(digits - 1 - floor(log10(size)), 0)
  decimals <- if (length(sizes) > 0) needed(stats::median(sizes), digits) else 0
  is_exact <- function(decimals) all(abs(round(sizes, decimals) - sizes) < 1e-9 * sizes)
  decimals <- rep(Find(is_exact, 0:decimals) %||% decimals, length(values))
  faint <- which(values != 0 & abs(values) < 10^-decimals)
  decimals[faint] <- needed(abs(values[faint]), 2)
  text <- report_decimals(values, decimals)
  tiny <- which(decimals > 8 & is.finite(values) & values != 0)
  replace(text, tiny, readable_numbers(sprintf("%.*e", as.integer(digits) - 1L, values[tiny])))
}

# Each number on its own, with no trailing zeros.
plain_numbers <- function(values, digits = 6) {
  readable_numbers(format_given(signif(as.double(values), digits), plain = FALSE))
}

# Text with R's ways of writing a number, "1.2e-09" and "Inf", as a journal would set them.
readable_numbers <- function(text) {
  found <- gregexpr("(?<![\\w.])[0-9.]+e[+-][0-9]+\\b", text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), spell_exponent)
  gsub("\\bInf\\b", infinity, text)
}

spell_exponent <- function(text) {
  power <- as.integer(sub(".*e", "", text))
  spelt <- paste0(sub("e.*", "", text), power_of_ten(power, plain = FALSE), recycle0 = TRUE)
  short <- which(power > -7 & power < 10)
  replace(spelt, short, vapply(as.double(text[short]), FUN.VALUE = "", function(value) {
    group_thousands(format(value, scientific = FALSE, digits = 15, decimal.mark = "."))
  }))
}

escape_pattern <- function(text) gsub("(\\W)", "\\\\\\1", text, perl = TRUE)

whole_words <- function(words) {
  paste0("(?<![\\w.])(", paste(escape_pattern(words), collapse = "|"), ")(?!\\w)")
}

# What marks a clause as R. The names are read from the package itself, so a function or an
# argument that is added to it is known here too. Short arguments such as `n` and `K` are also
# symbols of the field, and count only with a value that is R's.
code_pattern <- function() {
  package <- topenv(environment(code_pattern))
  methods <- getNamespaceInfo(package, "S3methods")
  exports <- getNamespaceExports(package)
  functions <- Filter(is.function, mget(c(exports, unlist(methods[, 3])), package, inherits = TRUE))
  arguments <- setdiff(unlist(lapply(functions, function(f) names(formals(f)))), "...")
  paste(collapse = "|", c(
    "`|\\w[(][)]|\\w::\\w|(^|\\s)[?]\\w|\\w[$]\\w|[|]>|<-|\\b(TRUE|FALSE|NULL)\\b",
    "\\w = (\"|c[(]|list[(])|\\b(argument|vignette)\\b",
    paste0(whole_words(unique(c(exports, unlist(methods[, 1])))), "[(]"),
    paste0(whole_words(arguments[nchar(arguments) > 2 & arguments != "Linf"]), " = "),
    whole_words(grep("_", c(exports, arguments), value = TRUE))
  ))
}

# Notes are written for whoever runs the analysis, and end in what to type next. A report keeps
# each sentence up to its first clause of code, and spells out the names of curves and terms.
plain_language <- function(text, options, sides = NULL) {
  distinct <- unique(text)
  plain <- vapply(split_sentences(distinct), FUN.VALUE = "", function(all) {
    paste(unlist(lapply(all, without_code, options)), collapse = " ")
  })
  spell_out(plain, options, sides)[match(text, distinct)]
}

without_code <- function(sentence, options) {
  # The user's own names are never code, whatever they look like. A plain word could be either.
  own <- grep("[^[:alnum:]]", options$own_names, value = TRUE)
  masked <- sentence
  for (name in own[vapply(own, grepl, NA, sentence, fixed = TRUE)]) {
    masked <- gsub(name, strrep("x", nchar(name)), masked, fixed = TRUE)
  }
  start <- regexpr(options$code, masked, perl = TRUE)
  if (is.na(start) || start < 0) {
    return(sentence)
  }
  breaks <- gregexpr("[;:] |, (or|and|so|but|then) ", substr(masked, 1, start), perl = TRUE)[[1]]
  kept <- substr(sentence, 1, max(breaks) - 1)
  # "To see why: ..." only leads up to its code.
  if (nzchar(kept) && !grepl("^(To|For|If|When) [^,:;]*$", kept)) paste0(kept, ".")
}

replace_words <- function(text, words) {
  if (length(words) > 0) {
    # In "F = 5.2" and "p < 0.001" a letter is the statistic, whatever a column is called.
    pattern <- paste0(whole_words(names(words)[order(-nchar(names(words)))]), "(?! [=<] )")
    found <- gregexpr(pattern, text, perl = TRUE)
    regmatches(text, found) <- lapply(regmatches(text, found), function(at) unname(words[at]))
  }
  text
}

spell_out <- function(text, options, sides) {
  curves <- catalogue()$curves
  terms <- if (!is.null(sides)) names(report_family(sides$family)$terms)
  words <- c(
    stats::setNames(curve_nouns(curves$model), curves$model), error_names,
    if (!is.null(sides)) stats::setNames(spell_terms(terms, sides), terms)
  )
  # "constant", "normal" and their like are words already, and a label may hold its column's name.
  words <- words[grepl("_", names(words)) | names(words) %in% curves$model]
  # A column that is called by an ordinary word reads well as it is, and the word has other uses.
  ordinary <- c("a", setdiff(names(role_names), "ssb"))
  for (column in setdiff(intersect(options$columns, names(options$labels)), ordinary)) {
    noun <- noun_of(options, column)
    if (!grepl(whole_words(column), noun, perl = TRUE)) words[[column]] <- noun
  }
  text <- replace_words(text, words)
  if (!is.null(sides)) {
    found <- gregexpr("\\b[a-z]+_at_[0-9]+([.][0-9]+)?", text)
    regmatches(text, found) <- lapply(regmatches(text, found), function(terms) {
      paste("the", in_sentence(spell_terms(terms, sides)), recycle0 = TRUE)
    })
  }
  readable_numbers(text)
}

# Only curves that are named after people keep their capital within a sentence.
curve_nouns <- function(models) {
  common <- "^(Logistic|Seasonal|Two|Constant|Hockey|Power|Logit|Probit|Complementary)"
  sub(common, "\\L\\1", curve_info(models, "label"), perl = TRUE)
}

curve_names <- function(models) {
  titles <- unname(model_titles(models))
  ifelse(is.na(titles), models, titles)
}

error_names <- c(
  cv = "constant CV", student = "Student t", normal_ar1 = "autocorrelated normal",
  lognormal_ar1 = "autocorrelated lognormal"
)

# `values` with those that are among the names of `words` replaced.
translate <- function(values, words) {
  values <- as.character(values)
  unname(ifelse(values %in% names(words), words[values], values))
}

error_titles <- function(error) translate(error, c(error_names, method_titles()))
