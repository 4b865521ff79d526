# "Did you mean": the choice, argument, term or column nearest to one that does not exist.

# What other packages, papers and habits call the same thing, in the form that fold_name() gives.
other_names <- list(
  von_bertalanffy = c("vb", "vbgf", "vbgm", "vbert", "vbf", "vonb", "typical"),
  beverton_holt = c("bh", "bevholt"), hockey_stick = c("segmented", "segreg"),
  two_phase = "biphasic", seasonal = "somers", constant = c("mean", "independence"),
  lognormal = c("multiplicative", "log", "lnorm"), normal = c("additive", "gaussian"),
  student = c("t", "robust", "studentt"), cv = "proportional",
  wald = c("delta", "asymptotic", "normal"), profile = "likelihood", chisq = c("chi2", "lrt"),
  confidence = c("ci", "credible"), standardised = c("pearson", "studentized"),
  cases = "nonparametric", individuals = "fish", t = c("tonnes", "tons", "tonne"),
  kg = "kilograms", g = "grams", lb = c("pounds", "lbs"),
  Linf = c("loo", "linfinity", "asymptote", "lmax"), t0 = c("to", "tzero"), L0 = c("lo", "lzero"),
  sigma = "sd", alpha = "a", beta = "b", a = "alpha", b = "beta",
  by = c("group", "groups", "groupby", "grouping", "strata", "split", "facet"),
  models = c("curve", "curves", "type", "method"), error = c("family", "distribution", "dist"),
  n = c("weights", "count", "counts", "freq"), data = "df", formula = "form",
  times = c("r", "b", "n", "nboot", "niter", "iter", "reps", "replicates", "nsim"),
  draws = c("iter", "niter", "samples"), warmup = "burnin", acceptance = "adaptdelta",
  level = c("conflevel", "conf", "alpha", "prob"), conf.level = "level",
  parm = c("term", "terms", "parameter", "parameters", "pars"),
  term = c("parm", "parameter", "parameters", "pars"), fixed = "fix", path = "file", file = "path",
  cores = c("ncores", "threads", "mccores"), criterion = "ic", interval = c("ci", "se", "sefit")
)

fold_name <- function(names) gsub("[^[:alnum:]]", "", tolower(tidy_text(names)))

# The nearest of `choices` to one `word`, or none.
nearest_choice <- function(word, choices) {
  word <- fold_name(word)
  folded <- fold_name(choices)
  if (!nzchar(word) || nchar(word) > 100) {
    return(character())
  }
  shorter <- pmin(nchar(word), nchar(folded))
  distance <- utils::adist(word, folded)[1, ]
  letters_of <- function(text) lapply(strsplit(text, ""), sort)
  swapped <- distance == 2 & letters_of(folded) %in% letters_of(word)
  within <- grepl(word, folded, fixed = TRUE) | vapply(folded, grepl, NA, word, fixed = TRUE)
  # From the surest kind of likeness to the weakest.
  kinds <- list(
    folded == word,
    choices %in% names(Filter(function(others) word %in% others, other_names)),
    shorter >= 3 & (distance == 1 | swapped),
    shorter >= 3 & within,
    distance <= shorter %/% 3 & shorter >= 3
  )
  near <- which(Find(any, kinds) %||% FALSE)
  choices[near[which.min(distance[near])]]
}

near_misses <- function(words, choices) {
  choices <- choices[!is.na(choices) & nzchar(choices) & choices != "..."]
  if (!is.character(words) || length(choices) == 0) {
    return(character())
  }
  unique(unlist(lapply(utils::head(words[!is.na(words)], 5), nearest_choice, choices)))
}

# A line for a message, or NULL. Its braces are doubled, since messages are templates.
did_you_mean <- function(words, choices, mark = "\"") {
  near <- near_misses(words, choices)
  if (length(near) > 0) {
    gsub("([{}])", "\\1\\1", paste0("Did you mean ", list_some(paste0(mark, near, mark)), "?"))
  }
}
