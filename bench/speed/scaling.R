# Time and memory when a job grows tenfold, each run in its own process under a memory cap.

report <- import("report")
scaling <- import("scaling")
truth <- import("truth")

many_fish <- function(n) {
  age <- as.double(sample.int(15, n, TRUE, exp(-0.2 * 1:15)))
  data.frame(age, length = round(truth$lengths_at(age, truth$typical), 1))
}

many_groups <- function(n) truth$simulate_sets(n, truth$catch_ages(50, 1:15), truth$typical)

main <- function() {
  report$heading("Scaling")
  report$text("Data: simulated. The five default curves, on one core. ", scaling$method)
  report$table(list(
    scaling$rows("fish", 1e6, many_fish, quote(fit_growth(length ~ age, fish)), repeats = 5),
    scaling$rows(
      "groups of 50 fish", 1000, many_groups, quote(fit_growth(length ~ age, fish, by = "set"))
    )
  ))
}
