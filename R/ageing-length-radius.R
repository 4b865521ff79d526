# The regressions of length on radius that back_calculate() rests on.

uses_regression <- function(method, intercept, exponent) {
  method != "dahl_lea" && is.null(c(intercept, exponent))
}

# The method, with its `a` and `b` for each group (NA where the group has no fit).
back_terms <- function(fish, keys, method, intercept, exponent) {
  if (!uses_regression(method, intercept, exponent)) {
    return(list(
      method = method, a = rep(intercept %||% 0, nrow(keys)), b = rep(exponent %||% 1, nrow(keys))
    ))
  }
  terms <- method_terms(length_radius_fits(fish, keys), method)
  if (method == "best") {
    inform_fishcurves(
      "Using {.val {terms$method}}: the
       {if (terms$method == 'fraser_lee') 'line' else 'power curve'} fits length on radius better.
       See {.code output = \"fits\"}.",
      "method"
    )
  }
  terms
}

method_terms <- function(fits, method) {
  if (method == "best") method <- fits$best
  model <- switch(method, monastyrsky = "power", scale_proportional = "inverse", "linear")
  list(method = method, a = fits[[model]]$a, b = fits[[model]]$b)
}

# For each model a table with a row per group, and the method that the better model implies.
fit_radius_groups <- function(fish, keys) {
  fish <- fish[stats::complete.cases(fish), ]
  groups <- lapply(split(fish, factor(fish$group, seq_len(nrow(keys)))), fit_length_radius)
  fits <- lapply(
    c(linear = "linear", power = "power", inverse = "inverse"),
    function(model) stack_tables(lapply(groups, `[[`, model))
  )
  power_wins <- sum(fits$power$rss, na.rm = TRUE) < sum(fits$linear$rss, na.rm = TRUE)
  c(fits, best = if (power_wins) "monastyrsky" else "fraser_lee")
}

# The same, with word of the groups that have no fit.
length_radius_fits <- function(fish, keys) {
  fits <- fit_radius_groups(fish, keys)
  failed <- is.na(fits$linear$a)
  remedy <- "That takes three or more fish whose length rises with radius. Add fish, give
    {.arg intercept} or {.arg exponent}, or use {.code method = \"dahl_lea\"}."
  if (all(failed)) stop_fishcurves(c("Length cannot be fitted to radius.", i = remedy), "data")
  if (any(failed)) {
    warn_fishcurves(
      c("Length cannot be fitted to radius in {.val {group_labels(keys)[failed]}}.", i = remedy),
      "groups"
    )
  }
  fits
}

fit_length_radius <- function(fish) {
  linear <- rising_line(fish$radius, fish$length)
  power <- rising_line(log(fish$radius), log(fish$length))
  inverse <- rising_line(fish$length, fish$radius)
  if (anyNA(c(linear, power, inverse))) linear <- power <- inverse <- c(NA_real_, NA_real_)
  explained <- function(values, fitted) {
    if (anyNA(linear)) NA_real_ else 1 - sum((values - fitted)^2) / sum((values - mean(values))^2)
  }
  describe <- function(a, b, fitted) {
    list(
      n = nrow(fish), a = a, b = b, r.squared = explained(fish$length, fitted),
      r.squared_log = explained(log(fish$length), log(replace(fitted, fitted <= 0, NA))),
      rss = sum((fish$length - fitted)^2)
    )
  }
  list(
    linear = describe(linear[1], linear[2], linear[1] + linear[2] * fish$radius),
    power = describe(exp(power[1]), power[2], exp(power[1] + power[2] * log(fish$radius))),
    inverse = list(a = -inverse[1] / inverse[2], b = 1 / inverse[2])
  )
}

# The least-squares intercept and slope, or NA unless there are three points and y rises with x.
rising_line <- function(x, y) {
  line <- if (length(x) >= 3) unname(stats::lm.fit(cbind(1, x), y)$coefficients)
  if (isTRUE(line[2] > 0)) line else c(NA_real_, NA_real_)
}

length_radius_table <- function(fish, keys) {
  fits <- length_radius_fits(fish, keys)
  measured <- stats::complete.cases(fish)
  if (!all(measured)) {
    inform_fishcurves(
      "Left out {sum(!measured)} fish with a blank length, radius or group.", "dropped"
    )
  }
  group <- rep(seq_len(nrow(keys)), 2)
  method <- rep(c("fraser_lee", "monastyrsky"), each = nrow(keys))
  columns <- c(
    list(model = rep(c("linear", "power"), each = nrow(keys)), method = method),
    stack_tables(fits[c("linear", "power")])[c("n", "a", "b", "r.squared", "r.squared_log")],
    list(best = method == fits$best)
  )
  points <- fish[measured, ]
  points$panel <- group_labels(keys)[points$group]
  structure(
    keyed_table(keys, sort(group), take_rows(columns, order(group)), "fishcurves_length_radius"),
    fish = points
  )
}
