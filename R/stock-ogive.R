# A fitted ogive in place of a length at maturity. For the engine it is a mixture of knife edges:
# lengths at which fish mature, each with the share of them that do so there.

# The steps into which each class is cut.
ogive_steps <- 16

# For each group of the analysis, the `lengths`, their `shares`, and the `middle` where half are
# mature. `read$classes` has the length at age 1, by which an ogive of age is turned to length.
read_ogive <- function(fit, cohorts, read) {
  view <- check_has_curve(view_fit(fit, "maturity"))
  engine <- view$engine
  name <- engine$sides$x$label
  check_ogive(engine, cohorts, read)
  by_age <- is_ogive_of_age(name)
  if (by_age) {
    inform_fishcurves(
      "The ogive is by {.field {name}}, so each length is given its age from {.field Linf},
       {.field K} and {.arg length_at_1}.",
      "maturity"
    )
  }
  columns <- c(names(engine$keys), setdiff(names(engine$covariates$cells), name))
  groups <- split(new_table(read$classes), cell_codes(read$classes$group))
  ogives <- lapply(groups, function(classes) {
    labels <- lapply(stats::setNames(nm = columns), function(column) {
      pull_column(cohorts, column, "length_at_maturity")[classes$row[1]]
    })
    one <- take_rows(classes, 1)
    share_at <- function(lengths) {
      ages <- 1 + log((one$Linf - one$length_at_1) / (one$Linf - lengths)) / one$K
      x <- stats::setNames(list(if (by_age) pmax(ages, 0) else lengths), name)
      newdata <- new_table(c(x, lapply(labels, rep, length(lengths))))
      ogive_shares(view, newdata, in_groups(read$keys, one$group))
    }
    knife_edges(
      share_at, c(0, classes$lower, one$Linf * (1 - 1e-9)), in_groups(read$keys, one$group)
    )
  })
  field <- function(name) unname(lapply(ogives, `[[`, name))
  list(lengths = field("lengths"), shares = field("shares"), middle = unlist(field("middle")))
}

# "otolith_age" and "years" are ages; "length_at_age" is not.
is_ogive_of_age <- function(name) {
  aged <- is_age_name(name) ||
    headed_with(name, "age|ages|edad|idade|alder|years?|yrs?|annuli|rings")
  aged && !headed_with(name, "length|len|size|tl|fl|sl|cm|mm|talla|longitud|comprimento")
}

check_ogive <- function(engine, cohorts, read) {
  strangers <- setdiff(names(engine$keys), names(read$keys))
  if (length(strangers) > 0) {
    stop_fishcurves(
      c(
        "The ogive is split by {.field {strangers}}, and the analysis is not.",
        i = "Pick the fish that count as spawners, such as the females, and fit those alone."
      ),
      "argument"
    )
  }
  lacking <- setdiff(names(engine$covariates$cells), c(engine$sides$x$label, names(cohorts)))
  if (length(lacking) > 0) {
    stop_fishcurves(
      c(
        "The ogive varies with {.field {lacking}}, which the analysis does not have.",
        i = "Pick the fish that count as spawners, such as the females, and fit those alone.",
        i = "If each group of the analysis has one value, add it as a column of {.arg cohorts}."
      ),
      "argument"
    )
  }
  if (!is.null(engine$sides$x$expression)) {
    stop_fishcurves(
      c(
        "The ogive is fitted to {.code {engine$sides$x$label}}, which cannot be matched to the
         classes.",
        i = "Fit it to a column of lengths, in the units of the classes."
      ),
      "argument"
    )
  }
}

ogive_shares <- function(view, newdata, where) {
  keys <- view$engine$keys
  group <- if (length(keys) > 0) {
    match(key_strings(newdata[names(keys)])[1], key_strings(keys))
  } else {
    1L
  }
  if (!group %in% view$group[view_weights(view) > 0]) {
    stop_fishcurves(
      c(
        "The ogive has no curve{where}.",
        i = "See its {.field status}. Fit it without {.arg by}, or to groups that all have data."
      ),
      "argument"
    )
  }
  predict_view(view, read_newdata(view, newdata), "none", 0.95, average = TRUE)$estimate
}

# The steps of the rising function `share_at`, between `edges` that start at zero.
knife_edges <- function(share_at, edges, where) {
  edges <- stats::approx(edges, n = (length(edges) - 1) * ogive_steps + 1)$y
  shares <- share_at(edges)
  if (!isTRUE(shares[1] < 0.5 && max(shares) >= 0.5)) {
    stop_fishcurves(
      c(
        "The ogive does not pass a half between zero and {.field Linf}{where}.",
        i = "Check its {.field x50}, and that its lengths are in the units of the classes."
      ),
      "argument"
    )
  }
  # A steep ogive needs finer steps where it rises.
  for (round in 1:4) {
    steep <- which(diff(shares) > 0.02)
    if (length(steep) == 0) break
    edges <- sort(c(edges, edges[steep] + diff(edges)[steep] %o% (1:7 / 8)))
    shares <- share_at(edges)
  }
  lengths <- (edges + c(0, edges[-length(edges)])) / 2
  list(lengths = lengths, shares = diff(c(0, shares)), middle = lengths[which(shares >= 0.5)[1]])
}
