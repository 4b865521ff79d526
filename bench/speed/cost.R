# What a fit's time depends on: the number of fish, or the number of distinct values among them.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

cases <- list(
  "`normal`" = list(),
  "`cv`" = list(error = "cv"),
  "Size limits, shared" = list(size_limits = c(20, Inf)),
  "Size limits, two gears" = list(size_limits = c("least", "most")),
  "`student`" = list(error = "student")
)

# Lengths in whole centimetres, from two gears that keep fish of at least 20 and 30 cm.
simulate_catch <- function(n, per_year) {
  age <- truth$catch_ages(n, 1 + seq(0, 15 * per_year - 1) / per_year)
  size <- round(truth$lengths_at(age, c(truth$typical, df = 8), error = "student"))
  fish <- data.frame(age, length = size, least = rep_len(c(20, 30), n), most = Inf)
  fish <- fish[fish$length >= fish$least, ]
  fish[sample.int(nrow(fish)), ]
}

describe <- function(name, fish) {
  paste0(
    name, ": ", report$count(nrow(fish)), " fish, ", length(unique(fish$age)), " ages and ",
    report$count(sum(!duplicated(fish$age + 1000 * fish$length))), " age-length pairs."
  )
}

cost_row <- function(name, samples) {
  calls <- lapply(samples, function(fish) {
    function() do.call(fit_growth, c(list(length ~ age, quote(fish)), cases[[name]]))
  })
  seconds <- do.call(timing$race, c(calls, rounds = 3))
  ratio <- seconds / seconds[1]
  both <- paste0(report$duration(seconds), " (", report$times(ratio), ")")
  report$row(
    Likelihood = name, Base = report$duration(seconds[1]), `More fish` = both[2],
    `More ages` = both[3], `Target for more fish` = "under 10x", Met = report$verdict(ratio[2] < 10)
  )
}

main <- function() {
  n <- settings$scaled(1e4, least = 1000)
  base <- simulate_catch(n, per_year = 1)
  samples <- list(
    Base = base, `More fish` = list2DF(lapply(base, rep, 100)),
    `More ages` = simulate_catch(n, per_year = 12)
  )
  report$heading("What a fit costs")
  report$text(
    "Data: simulated. The five default curves, on one core. ",
    paste(mapply(describe, names(samples), samples), collapse = " "),
    " A search that visited each fish would take 100 times as long with more fish. Here only ",
    "the passes that check and collapse the data grow."
  )
  report$table(lapply(names(cases), cost_row, samples))
}
