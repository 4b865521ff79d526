# The user's labels and units, and the names of terms, as a report writes them.

check_named_text <- function(values, arg, example) {
  if (is.list(values) && all(vapply(values, rlang::is_string, NA))) values <- unlist(values)
  if (length(values) == 0) {
    return(character())
  }
  named <- rlang::is_named(values) && !anyDuplicated(names(values))
  if (!is.character(values) || anyNA(values) || !named) {
    stop_fishcurves(
      "{.arg {arg}} must be text named by columns, once each, such as {.code {example}}.",
      "argument"
    )
  }
  values
}

# A label such as "Total length (mm)" holds its unit.
read_labels <- function(labels, units) {
  labels <- check_named_text(labels, "labels", "c(length = \"Total length\")")
  units <- check_named_text(units, "units", "c(length = \"mm\", age = \"years\")")
  pattern <- "^(.+) [(](.+)[)]$"
  within <- sub(pattern, "\\2", labels[grepl(pattern, labels)])
  units <- c(units, within[!names(within) %in% names(units)])
  is_unit <- (within[names(labels)] == units[names(labels)]) %in% TRUE
  list(
    labels = replace(labels, is_unit, sub(pattern, "\\1", labels[is_unit])), units = units,
    groups = labels
  )
}

# Quantities that results name for themselves, whatever the user's columns were called.
role_names <- c(
  length = "Length", age = "Age", weight = "Weight", radius = "Radius", ssb = "Spawning biomass",
  recruits = "Recruits", biomass = "Biomass", year = "Year", mature = "Proportion mature"
)

# The `name` and `unit` (or NA) of a column. Its `role` stands in if the column has none.
quantity_of <- function(options, column, role = column) {
  first <- function(...) unname(c(...)[!is.na(c(...))][1])
  list(
    column = column, unit = first(options$units[c(column, role)]),
    name = first(options$labels[c(column, role)], role_names[column], axis_label(column))
  )
}

with_unit <- function(name, unit) ifelse(is.na(unit), name, paste0(name, " (", unit, ")"))

quantity_heading <- function(quantity) with_unit(quantity$name, quantity$unit)

# The heading of a column, or of some `name` for a quantity in that column's unit.
heading_of <- function(options, column, name = NULL) {
  quantity <- quantity_of(options, column)
  with_unit(name %||% quantity$name, quantity$unit)
}

# Within a sentence a name loses its capital, unless it has others, as "SSB" does.
in_sentence <- function(name) sub("^([A-Z])(?=[a-z][^A-Z]*$)", "\\L\\1", name, perl = TRUE)

noun_of <- function(options, column) in_sentence(quantity_of(options, column)$name)

amount_text <- function(text, unit) ifelse(is.na(unit), text, paste(text, unit))

engine_of <- function(x) attr(x, "engine", exact = TRUE) %||% attr(x, "posterior")$engine

# The `family`, and the quantities `x` and `y`, of a fit or of a table that came from one. A table
# does not remember its columns, so takes those of the report's fits of its family if they agree.
sides_of <- function(x, options) {
  engines <- list(engine_of(x))
  family <- engines[[1]]$family %||% table_family(x)
  if (is.null(engines[[1]])) {
    engines <- Filter(function(one) identical(one$family, family), options$engines)
  }
  roles <- report_family(family)$roles
  sides <- lapply(c(x = "x", y = "y"), function(side) {
    columns <- unique(vapply(engines, function(engine) engine$sides[[side]]$label, ""))
    quantity_of(options, if (length(columns) == 1) columns else roles[[side]], roles[[side]])
  })
  if (family == "tagging") sides <- name_tag_sides(sides, options)
  if (family == "maturity") sides$y[c("name", "unit")] <- list(role_names[["mature"]], NA)
  covariates <- unlist(lapply(engines, function(engine) names(engine[["covariates"]]$cells)))
  c(sides, list(family = family, covariates = covariates))
}

# From the table's curves, or for an average from its terms.
table_family <- function(x) {
  curves <- catalogue()$curves
  terms <- sub("(_at_|:).*", "", x[["term"]])
  has_terms <- mapply(function(...) all(terms %in% c(...)), curves$parameters, curves$derived)
  found <- c(
    "length_frequency"[any(x[["error"]] %in% names(frequency_methods))],
    "tagging"[any(x[["error"]] %in% names(tag_methods), terms %in% yearly_terms)],
    curve_info(x[["model"]], "family"), curves$family[curves$label %in% x[["model"]]],
    names(families)[vapply(families, `[[`, "", "noun") %in% terms],
    if (length(terms) > 0) curves$family[has_terms]
  )
  c(found[!is.na(found)], "unknown")[1]
}

spell_terms <- function(terms, sides) {
  names <- term_wording(terms, sides, "name")
  names[is.na(names)] <- terms[is.na(names)]
  at <- grepl("_at_", terms, fixed = TRUE)
  names[at] <- paste(
    sides$y$name, "at", in_sentence(sides$x$name), sub(".*_at_", "", terms[at]),
    recycle0 = TRUE
  )
  if (has_methods(sides)) names[at] <- spell_tag_points(terms[at])
  effects <- grepl(":", terms, fixed = TRUE)
  if (any(effects)) names[effects] <- spell_effects(terms[effects], sides$covariates)
  unname(spell_spreads(names))
}

term_units <- function(terms, sides) {
  rate <- if (!is.na(sides$x$unit)) paste("per", sub("(?<=..)s$", "", sides$x$unit, perl = TRUE))
  side <- replace(term_wording(terms, sides, "unit"), grepl("_at_", terms, fixed = TRUE), "y")
  units <- c(x = sides$x$unit, y = sides$y$unit, rate = rate, years = "years", yearly = "per year")
  unname(units[side])
}

term_headings <- function(terms, sides) {
  with_unit(spell_terms(terms, sides), term_units(terms, sides))
}

# A sentence that says what the terms are.
terms_text <- function(terms, sides) {
  terms <- unique(terms)
  meanings <- term_wording(terms, sides, "meaning")
  if (!all(is.na(meanings))) {
    told <- paste(spell_terms(terms, sides), "is", meanings)[!is.na(meanings)]
    paste0("Here ", paste(told, collapse = "; "), ".")
  }
}
