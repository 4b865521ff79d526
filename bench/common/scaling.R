# A job at one size and at ten times that, each in its own process under a cap on memory.

report <- import("report")
settings <- import("settings")
timing <- import("timing")

cap_gib <- 2
allowed <- 12

method <- paste0(
  "On Linux each process is capped at ", cap_gib, " GiB of address space. Extra memory is the ",
  "rise in peak resident size, the result included. Its growth is given only from 5 MB up, as a ",
  "smaller job runs in memory that R already holds. The target is growth no faster than the job: ",
  "10x, or ", allowed, "x with room for noise."
)

rows <- function(unit, size, simulate, call, repeats = 1) {
  sizes <- settings$scaled(size, least = 12) * c(1, 10)
  found <- vapply(sizes, FUN.VALUE = c(seconds = 0, bytes = 0), function(n) {
    timing$in_fresh_process(call, simulate(n), cap_gib, repeats)
  })
  finished <- !is.na(found["seconds", ])
  growth <- found[, 2] / found[, 1]
  if (!isTRUE(found["bytes", 1] >= 5e6)) growth[["bytes"]] <- NA
  report$row(
    Job = paste(report$count(sizes), unit),
    Time = ifelse(finished, report$duration(found["seconds", ]), "did not finish"),
    `Extra memory` = report$megabytes(found["bytes", ]),
    `Growth in time` = c("-", report$times(growth[["seconds"]])),
    `Growth in memory` = c("-", sub("NAx", "-", report$times(growth[["bytes"]]))),
    Met = report$verdict(c(NA, all(finished) && all(growth <= allowed, na.rm = TRUE)))
  )
}
