# Fitting a result of age_length_key(), which remembers the fish that its rows leave out.

# `result`, with the fish that were `read` for it if some were not aged, or with those `measured`.
remember_fish <- function(result, read, measured, keys) {
  fish <- read$fish
  if (!anyNA(fish$age) && is.null(measured)) {
    return(result)
  }
  counted <- if (!is.null(measured)) only_measured(fish[!is.na(fish$age), ], measured, read$classes)
  if (!is.null(measured)) fish <- fish[!is.na(fish$age), ]
  cell <- cell_codes(fish$group, fish$length, replace(fish$age, is.na(fish$age), -1))
  first <- cell_firsts(cell)
  columns <- list(length = fish$length[first], age = fish$age[first], n = cell_sums(fish$n, cell))
  attr(result, "fish") <- list(
    rows = keyed_table(keys, fish$group[first], columns), classes = read$classes,
    counted = if (!is.null(counted)) keyed_table(keys, counted$group, counted[c("length", "n")]),
    totals = key_totals(result)
  )
  result
}

# Sums for each group, by which to tell that its rows are still those of the remembered fish.
key_totals <- function(key) {
  columns <- lapply(c("age", "length", "n"), function(name) {
    if (is.numeric(key[[name]])) key[[name]] else rep(NA_real_, nrow(key))
  })
  rowsum(cbind(1, do.call(cbind, columns)), key_groups_text(key), na.rm = TRUE)
}

is_whole_key <- function(key, fish) {
  totals <- key_totals(key)
  before <- fish$totals[match(rownames(totals), rownames(fish$totals)), , drop = FALSE]
  isTRUE(all(abs(totals - before) <= 1e-9 * abs(before)))
}

key_groups_text <- function(result) {
  rep_len(group_labels(new_table(.subset(result, attr(result, "by")), nrow(result))), nrow(result))
}

# The counts by class of a sample, less the aged fish if every class has room for them.
only_measured <- function(aged, measured, classes) {
  measured <- measured[measured$group > 0, ]
  both <- Map(c, aged[c("group", "length", "n")], measured[c("group", "length", "n")])
  class <- length_class(both$length, classes)
  cell <- cell_codes(both$group, class)
  is_aged <- seq_along(cell) <= nrow(aged)
  counts <- cell_sums(both$n * !is_aged, cell)
  rest <- counts - cell_sums(both$n * is_aged, cell)
  first <- cell_firsts(cell)
  list(
    group = both$group[first], length = class_limit(class[first], classes),
    n = if (all(rest >= 0)) rest else counts
  )
}

# Without `n` a key's cells would be taken for single fish, so its sampling goes without saying.
is_key_to_unpack <- function(data, sampling, n) {
  if (is.null(sampling)) {
    inherits(data, "fishcurves_key") && is.null(n) && !is.null(attr(data, "fish", exact = TRUE))
  } else {
    inherits(data, c("fishcurves_key", "fishcurves_age_composition"))
  }
}

# A key that remembers no unaged fish is fitted as any other table.
warn_key_cells <- function(data, n) {
  if (inherits(data, "fishcurves_key") && is.null(n)) {
    warn_fishcurves(
      c(
        "Each row of this key was fitted as one fish, whatever its {.field n}.",
        i = "To use all its aged fish, add {.code n = \"n\", sd = \"sd\"}. To correct for how they
             were picked, make the key from the unaged fish too, and fit it whole."
      ),
      "key"
    )
  }
}

# The arguments of fit_growth() that a key stands for.
unpack_key <- function(key, sampling) {
  sampling <- sampling %||% length_stratified()
  fish <- attr(key, "fish", exact = TRUE)
  whole <- !is.null(fish) && is_whole_key(key, fish)
  if (!whole && (!is.null(fish) || !inherits(key, "fishcurves_key"))) {
    refuse_sampling(
      "This result of {.fn age_length_key} has been changed, cut or joined to another since it was
       made, or never had unaged fish.",
      "Fit it as it was made; or pick and change the fish first, and make the key again."
    )
  }
  classes <- fish$classes %||% list(
    width = signif(key$upper[1] - key$lower[1], 10), origin = key$lower[1]
  )
  if (is.null(sampling$width)) sampling[c("width", "origin")] <- classes[c("width", "origin")]
  if (!whole) {
    return(list(data = plain_table(key), n = "n", sd = "sd", sampling = sampling))
  }
  own_groups <- function(table) {
    if (!is.null(table)) {
      table[key_groups_text(structure(table, by = attr(key, "by"))) %in% key_groups_text(key), ]
    }
  }
  rows <- own_groups(fish$rows)
  if (!is.null(sampling$measured)) rows <- rows[!is.na(rows$age), ]
  sampling["measured"] <- list(sampling$measured %||% own_groups(fish$counted))
  list(data = rows, n = "n", sd = NULL, sampling = sampling)
}
