# An age-length key applied to a sample of lengths.

apply_key <- function(key, measured, classes) {
  class <- length_class(measured$length, classes)
  codes <- cell_codes(c(key$group, measured$group), c(key$class, class))
  stratum <- key$stratum[match(codes[-seq_len(nrow(key))], codes[seq_len(nrow(key))])]
  check_key_coverage(is.na(stratum), measured$n, class_limit(class, classes))
  strata <- factor(stratum, seq_len(max(key$stratum)))
  key$measured <- as.vector(tapply(measured$n, strata, sum, default = 0))[key$stratum]
  key$aged <- cell_sums(key$n, key$stratum)[key$stratum]
  key <- key[key$measured > 0, ]
  report_fractions(key$n, measured$n)
  stack_tables(lapply(split(key, key$group), key_composition))
}

has_fractions <- function(counts) any(abs(counts - round(counts)) > 1e-9 * counts)

report_fractions <- function(aged, measured) {
  if (has_fractions(aged)) {
    inform_fishcurves(
      "The key holds fractions rather than counts of aged fish, so there are no standard errors.",
      "raised"
    )
  } else if (has_fractions(measured)) {
    inform_fishcurves(
      "The numbers at length are scaled up from a sample, so the standard errors allow for the
       ageing but not for how few fish were measured.",
      "raised"
    )
  }
}

check_key_coverage <- function(uncovered, n, lower) {
  if (all(uncovered)) {
    stop_fishcurves(
      c(
        "No fish of {.arg sample} is in a length class that has aged fish.",
        i = "Check that the two have the same units and groups."
      ),
      "data"
    )
  }
  if (any(uncovered)) {
    warn_fishcurves(
      c(
        "Left out {with_commas(sum(n[uncovered]))} of {with_commas(sum(n))} fish: their group has no
         aged fish in their length class (from {list_some(sort(unique(lower[uncovered])))}).",
        i = "Use a larger {.arg width}, or age fish of those lengths."
      ),
      "coverage"
    )
  }
}

# In two-phase sampling, the mean of a value z has variance
#   sum_i w_i^2 var_i(z) / n_i + sum_i w_i (mean_i(z) - mean(z))^2 / N,
# over classes i with share w_i of the N fish measured and n_i fish aged. For a proportion, z is 1
# at that age and 0 at others; for a mean length, z is (length - mean) / proportion at that age.
key_composition <- function(key) {
  age <- cell_codes(key$age)
  number <- key$measured * key$proportion
  total <- sum(number)
  share <- key$measured / total
  lengths <- cell_moments(key$length, age, number)
  proportion <- lengths$n / total
  gap <- key$length - lengths$mean[age]
  mean_square <- gap^2 + key$sd^2 * pmax(key$n - 1, 1) / key$n
  variance <- function(class_mean, class_square, mean) {
    within <- share^2 * (class_square - class_mean^2) / pmax(key$aged - 1, 1)
    pmax(cell_sums(within, age) + (cell_sums(share * class_mean^2, age) - mean^2) / total, 0)
  }
  n <- cell_sums(key$n, age)
  length_se <- sqrt(variance(key$proportion * gap, key$proportion * mean_square, 0)) / proportion
  proportion_se <- sqrt(variance(key$proportion, key$proportion, proportion))
  counted <- !has_fractions(key$n)
  spread <- cell_sums(number * mean_square, age) / lengths$n
  list(
    group = rep(key$group[1], length(n)), age = key$age[cell_firsts(age)], n = n,
    number = lengths$n, proportion = proportion,
    proportion_se = replace(proportion_se, !counted, NA),
    length = lengths$mean, length_se = replace(length_se, n == 1 | !counted, NA),
    sd = if (counted) replace(sqrt(spread * n / (n - 1)), n == 1, NA) else sqrt(spread)
  )
}
