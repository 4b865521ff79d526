# Many groups: the five default curves for each species, survey, year and sex.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

by <- c("species", "survey", "year", "sex")

main <- function() {
  survey <- corpus$survey()
  fish <- settings$scaled_groups(survey$data, by)
  fits <- list()
  on_cores <- function(cores) {
    function() fits[[cores]] <<- fit_growth(length ~ age, fish, by = by, cores = cores)
  }
  seconds <- timing$race(on_cores(1), on_cores(2), rounds = 2)
  status <- table(factor(fits[[1]]$status, c("ok", "boundary", "exact", "too_few", "failed")))
  same <- identical(glance(fits[[1]]), glance(fits[[2]]))
  ratio <- seconds[1] / seconds[2]
  report$heading("A whole survey")
  report$text(
    "Data: ", survey$source, ". Five curves for ", report$count(nrow(fish)), " fish in ",
    report$count(nrow(unique(fish[by]))), " groups. Rows by status: ",
    toString(paste0(report$count(status), " `", names(status), "`")), "."
  )
  report$table(report$row(
    Measure = c("Time on 1 core", "Time on 2 cores", "Speed-up", "`failed` rows", "Same results"),
    Result = c(report$duration(seconds), report$times(ratio), status[["failed"]], tolower(same)),
    Target = c("-", "-", "1.6x", "0", "true"),
    Met = report$verdict(c(NA, NA, ratio >= 1.6, status[["failed"]] == 0, same))
  ))
}
