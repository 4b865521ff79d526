# How often compare_groups() rejects a true null, when groups differ in size and spread.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(1000, least = 20)

# The fish in each group, and the sigma of each but the last relative to the last's.
designs <- list(
  list(c(30, 200), 1), list(c(30, 200), 1.25), list(c(30, 200), 1.5), list(c(30, 200), 2),
  list(c(30, 200), 3), list(c(30, 200), 0.5), list(c(15, 200), 2), list(c(30, 30), 2),
  list(c(100, 100), 1), list(c(100, 100), 2), list(c(20, 60, 200), c(2, 1.5))
)

simulate_groups <- function(fish, ratios) {
  age <- unlist(lapply(fish, truth$catch_ages, 1:15))
  sigma <- rep(2 * c(ratios, 1), fish)
  mean <- truth$curves$von_bertalanffy(age, truth$typical)
  data.frame(
    group = rep(seq_along(fish), fish), age,
    length = abs(mean + sigma * stats::rnorm(length(age)))
  )
}

# The p-values of "all" and "Linf" with each variance, and whether "auto" took separate ones.
test_once <- function(fish, ratios) {
  fit <- fit_growth(length ~ age, simulate_groups(fish, ratios), "von_bertalanffy", by = "group")
  auto <- compare_groups(fit)
  separate <- auto$variance[1] == "separate"
  other <- compare_groups(fit, if (separate) "common" else "separate")
  all_of <- function(tests) tests$p.value[tests$shared == "all"]
  c(
    common = all_of(if (separate) other else auto),
    separate = all_of(if (separate) auto else other),
    auto = all_of(auto), asymptote = auto$p.value[auto$shared == "Linf"], chosen = separate
  )
}

design_row <- function(design) {
  found <- replicate(sets, test_once(design[[1]], design[[2]]))
  size <- function(name) report$share(found[name, ] < 0.05)
  auto <- rowMeans(found[c("auto", "asymptote"), ] < 0.05)
  report$row(
    Fish = toString(design[[1]]), `Relative sigma` = toString(c(design[[2]], 1)),
    Common = size("common"), Separate = size("separate"), Auto = size("auto"),
    `Auto, Linf` = size("asymptote"), `Auto is separate` = report$share(found["chosen", ] == 1),
    Met = report$verdict(all(auto >= 0.03 & auto <= 0.08))
  )
}

main <- function() {
  rows <- timing$quietly(lapply(designs, design_row))
  report$heading("The size of the test between groups")
  report$text(
    "Data: simulated, ", report$count(sets), " sets per row, all groups from one von Bertalanffy ",
    "curve with ages 1-15. Cells are the percent of 5% tests that reject \"all\" (or \"Linf\") ",
    "shared, with the Monte Carlo standard error. Target for `variance = \"auto\"`: 3% to 8%."
  )
  report$table(rows)
}
