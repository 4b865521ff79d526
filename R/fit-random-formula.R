# Reading the formula of `random`.

refuse_random <- function(problem, remedy) {
  stop_fishcurves(c(problem, i = remedy), "random", parent.frame())
}

is_bar <- function(code) rlang::is_call(code, c("|", "||"), n = 2)

without_brackets <- function(code) {
  if (rlang::is_call(code, c("(", "factor", "as.factor"), n = 1)) {
    without_brackets(code[[2]])
  } else {
    code
  }
}

# `random` as its `terms`, the `columns` that name a group, and whether the effects are
# `correlated`.
read_random <- function(random, family) {
  example <- paste0("For example, `random = ", families[[family]]$random, " ~ 1 | fish`.")
  if (is.list(random) && length(random) == 1) random <- random[[1]]
  is_formula <- inherits(random, "formula") && length(random) == 3
  if (is.list(random) || (is_formula && sum(all.names(random[[3]]) %in% c("|", "||")) > 1)) {
    refuse_second_factor()
  }
  right <- if (is_formula) without_brackets(random[[3]])
  if (!is_bar(right)) {
    refuse_random("{.arg random} must be a formula: parameters, `~ 1 |`, and a column.", example)
  }
  if (!identical(right[[2]], 1)) {
    refuse_random(
      "In {.arg random}, only `1` can stand before the `|`.",
      "For an effect of a measurement that is the same in all groups, use {.arg covariates}."
    )
  }
  terms <- random_terms(random[[2]], example)
  list(
    terms = terms, columns = random_columns(without_brackets(right[[3]])),
    correlated = length(terms) == 2 && rlang::is_call(right, "|")
  )
}

random_terms <- function(left, example) {
  terms <- all.vars(left)
  if (length(terms) == 0 || !all(setdiff(all.names(left), terms) %in% c("+", "c", "("))) {
    refuse_random("{.arg random} must name parameters on its left, joined by `+`.", example)
  }
  if (length(terms) > 2) {
    refuse_random(
      "{.arg random} can have one or two effects, not {length(terms)}.",
      "Keep the two that differ most between groups. A third can seldom be told from them."
    )
  }
  terms
}

random_columns <- function(code) {
  operators <- setdiff(all.names(code), all.vars(code))
  if (any(c("/", "+", "*") %in% operators)) refuse_second_factor()
  if (length(all.vars(code)) == 0 || !all(operators %in% c(":", "interaction", "factor"))) {
    refuse_random(
      "In {.arg random}, a column of the data must follow the `|`.",
      "Work the groups out first, as in {.code data$cohort <- data$year - data$age}."
    )
  }
  all.vars(code)
}

refuse_second_factor <- function() {
  stop_fishcurves(
    c(
      "{.arg random} can have one grouping factor, not crossed or nested ones.",
      i = "Keep the one whose groups differ most, and put the other in {.arg covariates} or
           {.arg by}. For fish within lakes, {.code bootstrap_fit(fit, cluster = \"lake\")} also
           allows for the lakes.",
      i = "If fish numbers start again in each lake, name each pair with {.code 1 | lake:fish}."
    ),
    "random"
  )
}
