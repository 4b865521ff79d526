# What R must know of each family of curves. The curves themselves are in the engine's catalogue.

# `noun` names the curve at an x, as in "length_at_3"; `left` starts its equation; `headline` is the
# term that is averaged by default; `printed` are the columns of a ranking; `methods` says that its
# `error` is a method, and its data show the curve only indirectly. The rest are for messages.
families <- list(
  growth = list(
    title = "Growth curves", noun = "length", left = "L(t)", headline = "Linf",
    example = "length ~ age", varied = "Linf + K", subject = "growth", quantity = "length",
    printed = c("Linf", "Linf_se"), random = "Linf + K"
  ),
  recruitment = list(
    title = "Stock-recruitment curves", noun = "recruits", left = "R(S)", headline = "Rmax",
    example = "recruits ~ spawners", varied = "alpha", subject = "the stock-recruit curve",
    quantity = "recruitment", printed = "sigma", random = "alpha"
  ),
  length_weight = list(
    title = "Length-weight curves", noun = "weight", left = "W(L)", headline = "b",
    example = "weight ~ length", varied = "a + b", subject = "the length-weight relation",
    quantity = "weight", printed = c("a", "b", "b_se", "r.squared"), random = "a"
  ),
  maturity = list(
    title = "Maturity ogives", noun = "mature", left = "P(x)", headline = "x50",
    example = "mature ~ length", varied = "x50", subject = "maturity",
    quantity = "the share that are mature", printed = c("x50", "x50_se", "x95")
  ),
  tagging = list(
    title = "Growth from tags", noun = "length", left = "increment(L, t)", headline = "Linf",
    example = "length_2 ~ length_1", subject = "growth", quantity = "length",
    printed = c("Linf", "Linf_se", "K", "K_se"), methods = TRUE
  ),
  length_frequency = list(
    title = "Growth from length frequencies", noun = "length", left = "L(t)", headline = "Linf",
    example = "length ~ date", subject = "growth", quantity = "length",
    printed = c("Linf", "Linf_se", "K", "K_se", "Rn"), methods = TRUE
  )
)

# Terms that are times of year, and so go round.
phase_terms <- c("ts", "anchor", "w")

# For an engine, or anything else that names its `family`.
has_methods <- function(engine) any(engine$family %in% method_families)

method_families <- names(Filter(function(family) isTRUE(family$methods), families))

# The engine with the terms of its curves and methods, which depend on what was asked.
with_method_terms <- function(engine) {
  terms <- call_engine(
    "terms", tagging = engine$data[["tagging"]], frequencies = engine$data[["frequencies"]],
    models = engine$models, errors = engine$errors
  )
  engine[[if (is_tagging(engine)) "tagging" else "frequencies"]][names(terms)] <- terms
  engine
}

method_titles <- function() c(tag_titles, frequency_methods)

asked_terms <- function(engine) engine[["tagging"]] %||% engine[["frequencies"]]

family_info <- function(engine, field) families[[engine$family]][[field]]

# What the x of a term such as "length_at_3" is called. It is an age, whatever the method had as
# data.
x_name <- function(engine) if (has_methods(engine)) "age" else engine$sides$x$label

family_models <- function(family) {
  curves <- catalogue()$curves
  switch(family,
    tagging = tag_models,
    length_frequency = c("von_bertalanffy", "seasonal"),
    curves$model[curves$family == family]
  )
}

family_errors <- function(family) {
  errors <- catalogue()$errors
  errors$error[vapply(errors$families, is.element, NA, el = family)]
}

# Whether the data scatter about the curve, as lengths do and maturity does not.
has_sigma <- function(engine) "sigma" %in% error_info(engine$errors[1], "terms")[[1]]

# The terms of a method that a table shows unasked. If terms were already picked, all are.
is_main_method_term <- function(terms) {
  minor <- c(
    "sigma", "sigma_aged", "age_meanlog", "age_sdlog", "phi_prime", "L0", "s0", "cv", "SR",
    "SR_right"
  )
  whole <- all(c("Linf", "K") %in% terms) && (all(yearly_terms %in% terms) || "anchor" %in% terms)
  !whole | !terms %in% minor
}
