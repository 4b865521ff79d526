#' Random effects: a curve for each fish, cohort or lake
#'
#' Back-calculated lengths repeat each fish, and survey fish come in cohorts, years and hauls.
#' `random = Linf + K ~ 1 | fish` gives each fish its own `Linf` and `K`, drawn from a distribution
#' that is estimated with the curve. It works in [fit_growth()], [fit_recruitment()] and
#' [fit_length_weight()], under normal, lognormal and cv error, with `covariates` and `by`, and
#' needs no starting values.
#'
#' The left side names one or two parameters. Two are correlated, unless you write `||` for `|`. The
#' right side names the column of groups; `lake:fish` is each pair, for numbers that start again in
#' every lake. Unless `models` is given, the candidates are the usual curves that have the named
#' parameters. A group may have one row. Rows with no group are left out and counted.
#'
#' @section Reading the terms:
#' `Linf` and `K` are those of the typical group, whose effects are zero. `sd_Linf` and `sd_K` say
#' how much the groups differ, and `cor_Linf_K` is the correlation of their effects. For a term that
#' must be positive these are on the log scale, so `sd_Linf = 0.1` is a spread of about 10%. For any
#' other (`t0`, `b`) they are in that term's units. `sigma` is the scatter about a group's own
#' curve.
#'
#' A standard deviation of 0, or a correlation of 1 or -1, is an answer: the status is `boundary`,
#' and the other terms can be reported. A new group is then taken to be like the rest; a posterior
#' allows for more variation than the data happen to show.
#'
#' @section Four curves:
#' | Curve | From [predict()][predict.fishcurves_fit] | Its interval is for |
#' | --- | --- | --- |
#' | The typical group's | `newdata` without the group | that curve |
#' | The mean of all groups | `marginal = TRUE` | that mean |
#' | A group's own | `newdata` naming a group in the data | that group, given its rows |
#' | A new group's | `newdata` naming any other | where such a group's curve would lie |
#'
#' The first two part when groups differ much, and both can be far from the fit that pools all
#' rows, so say which you report. A prediction interval is for a new row of the named group, or else
#' of a new group. [confint()][confint.fishcurves_fit] takes groups in `newdata` too. Fitted values
#' and residuals are about each group's own curve, and [ranef()] gives its effects.
#'
#' @section Likelihood, ranking and tests:
#' `logLik` is the marginal log-likelihood: it averages over the effects that each group might
#' have, and is accurate to 0.05. It can be ranked and tested beside a fit of the same rows with no
#' random effects. So that their `AICc` and `BIC` can be compared too, `n` is the number of rows,
#' not of groups. [anova()][anova.fishcurves_fit] tests an effect, allowing that a variance cannot
#' be negative. `sigma()` and the standard deviations are maximum likelihood estimates, and
#' `deviance()` is `-2 * logLik`. `rss` and `r.squared` are about the typical curve.
#'
#' @section Intervals:
#' Few groups say little about how groups vary, however many rows they have. So the cut-off of a
#' profile, and the t of a Wald interval, have degrees of freedom for each term (Satterthwaite's),
#' between the number of groups and the number of rows. `cutoff = "chisq"` leaves that out. Standard
#' errors come from the Hessian. A group's own terms and curve have Wald intervals.
#'
#' [bootstrap_fit()] resamples whole groups; with under 30 of them its intervals are too narrow. In
#' [sample_posterior()] a standard deviation has a half-normal prior (with a scale of 1, for a
#' positive term) and the correlation a uniform one, and [rank_posteriors()] leaves out whole
#' groups. With many groups a posterior is nearly normal. It is then drawn by Metropolis-Hastings
#' from one fitted t distribution, which is quicker, and takes a minute or so for each 2,000 fish.
#'
#' @section Limits:
#' There is one grouping factor, with one or two effects. One effect needs three groups, and two
#' need four. Random effects do not go with Student error, `ar1`, `size_limits` or means that lack
#' `n` or `sd`, and [compare_groups()] takes only their posteriors. A fit is quickest when one
#' effect is on the curve's height (`Linf`, `alpha`, `a`); two on its shape take some 30 times as
#' long.
#'
#' @references Satterthwaite, F. E. (1946). An approximate distribution of estimates of variance
#'   components. *Biometrics Bulletin* 2, 110-114.
#' @seealso `vignette("random-effects", "fishcurves")` is a worked example.
#' @examples
#' # Simulated fish, each measured at every age up to its own
#' set.seed(1)
#' rings <- data.frame(fish = rep(1:40, rep(3:10, 5)), age = sequence(rep(3:10, 5)))
#' own <- 60 * exp(rnorm(40, 0, 0.1))
#' rings$length <- own[rings$fish] * (1 - exp(-0.3 * rings$age)) + rnorm(nrow(rings))
#' fit <- fit_growth(length ~ age, rings, "von_bertalanffy", random = Linf ~ 1 | fish)
#' confint(fit)
#' anova(update(fit, random = NULL), fit)
#' predict(fit, data.frame(age = 12, fish = c(1, NA)), interval = "confidence")
#' plot(fit)
#' @name fishcurves_random
NULL

# The engine with its `random` groups, and for Rust each row's `level` and the terms that vary.
add_random <- function(engine, random, chosen) {
  if (is.null(random)) {
    return(engine)
  }
  own <- read_random(random, engine$family)
  check_random_partners(engine, own$columns)
  engine <- with_models_having(engine, own$terms, chosen, "random")
  # The engine integrates an effect on the height, which is every curve's first, much the quicker.
  terms <- intersect(curve_info(engine$models[1], "parameters")[[1]], own$terms)
  columns <- lapply(stats::setNames(nm = own$columns), pull_column, data = engine$source, "random")
  level <- Reduce(cross_codes, Map(group_codes, columns, own$columns))
  report_dropped(
    which(rows_used(engine$data) & is.na(level)),
    paste("a blank", paste(own$columns, collapse = " or "))
  )
  first <- match(seq_len(max(level, 0, na.rm = TRUE)), level)
  engine$random <- list(keys = new_table(lapply(columns, `[`, first)))
  engine$data$level <- level
  engine$data$random <- list(terms = terms, correlated = own$correlated)
  engine
}

has_random <- function(engine) !is.null(engine[["random"]])

# The number of levels in each of the `by` groups.
level_counts <- function(engine) {
  data <- engine$data
  used <- rows_used(data)
  group <- group_of_rows(data)[used]
  first <- !duplicated((data$level[used] - 1) * as.double(data$groups) + group)
  tabulate(group[first], data$groups)
}

# "sd_Linf", "sd_K" and "cor_Linf_K".
spread_names <- function(engine) {
  own <- engine$data[["random"]]
  if (!is.null(own)) {
    c(paste0("sd_", own$terms), paste(c("cor", own$terms), collapse = "_")[own$correlated])
  }
}

random_label <- function(engine) paste(names(engine$random$keys), collapse = ":")

# "fish" for a column such as fish_id; "group" for one that is only an id.
random_noun <- function(engine) {
  words <- strsplit(heading_words(utils::tail(names(engine$random$keys), 1)), " ")[[1]]
  idle <- grepl("^(id|no|nr|num|number|code|name|label|[0-9.]+)$", words)
  words <- paste(words[!idle], collapse = " ")
  if (nchar(words) > 2) words else "group"
}

# The formula of `random`; NULL if there is none.
random_formula <- function(engine) {
  own <- engine$data[["random"]]
  if (is.null(own)) {
    return(NULL)
  }
  joined <- function(names, by) {
    Reduce(function(all, one) call(by, all, one), lapply(names, as.name))
  }
  bar <- if (length(own$terms) == 2 && !own$correlated) "||" else "|"
  right <- call(bar, 1, joined(names(engine$random$keys), ":"))
  stats::as.formula(call("~", joined(own$terms, "+"), right), baseenv())
}

random_text <- function(engine) if (has_random(engine)) deparse1(random_formula(engine)) else ""

# What the terms of some fits mean, as sentences.
random_key <- function(view) {
  engine <- view$engine
  if (!has_random(engine)) {
    return(NULL)
  }
  noun <- random_noun(engine)
  sizes <- with_commas(unique(range(level_counts(engine)[view$group])))
  logged <- positive_terms(view, engine$data$random$terms)
  c(
    paste0(
      "The curve is that of the typical ", noun, ", of ", paste(sizes, collapse = " to "),
      if (length(unique(view$group)) > 1) " in each fit" else " in the data", "."
    ),
    if (length(logged) > 0) {
      paste0(
        "The spread of ", list_all(logged), " is on the log scale, where 0.1 is about 10%."
      )
    }
  )
}
