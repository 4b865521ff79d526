# Time and memory when a job grows tenfold, each run in its own process under a memory cap.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

cap_gib <- 2
allowed <- 12

many_fish <- function(n) {
  age <- as.double(sample.int(15, n, TRUE, exp(-0.2 * 1:15)))
  data.frame(age, length = round(truth$lengths_at(age, truth$typical), 1))
}

many_groups <- function(n) truth$simulate_sets(n, truth$catch_ages(50, 1:15), truth$typical)

scaling_rows <- function(unit, size, simulate, call, repeats) {
  sizes <- settings$scaled(size, least = 20) * c(1, 10)
  found <- vapply(sizes, FUN.VALUE = c(seconds = 0, bytes = 0), function(n) {
    timing$in_fresh_process(call, simulate(n), cap_gib, repeats)
  })
  finished <- !is.na(found["seconds", ])
  # Resident size moves by about a megabyte from one run to the next.
  growth <- found[, 2] / pmax(found[, 1], c(0, 1e6))
  report$row(
    Job = paste(report$count(sizes), unit),
    Time = ifelse(finished, report$duration(found["seconds", ]), "did not finish"),
    `Extra memory` = report$megabytes(found["bytes", ]),
    `Growth in time` = c("-", report$times(growth[["seconds"]])),
    `Growth in memory` = c("-", report$times(growth[["bytes"]])),
    Met = report$verdict(c(NA, all(finished) && all(growth <= allowed, na.rm = TRUE)))
  )
}

main <- function() {
  report$heading("Scaling")
  report$text(
    "Data: simulated. The five default curves, on one core. On Linux each process is capped at ",
    cap_gib, " GiB of address space. Extra memory is the rise in peak resident size, the result ",
    "included, and counts as at least 1 MB in the ratio. The target is growth no faster than the ",
    "job: 10x, or ", allowed, "x with room for noise."
  )
  report$table(list(
    scaling_rows("fish", 1e6, many_fish, quote(fit_growth(length ~ age, fish)), repeats = 5),
    scaling_rows(
      "groups of 50 fish", 1000, many_groups, quote(fit_growth(length ~ age, fish, by = "set")),
      repeats = 1
    )
  ))
}
