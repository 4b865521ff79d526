# Reading long text files: read_fish(), told nothing, against read.csv().

report <- import("report")
settings <- import("settings")
timing <- import("timing")

# A survey's export: codes, counts and measures, an id for each fish, and some ages missing.
survey_export <- function(rows) {
  pick <- function(values) sample(values, rows, replace = TRUE)
  age <- pick(1:15)
  length <- round(80 * (1 - exp(-0.2 * age)) * stats::rlnorm(rows, 0, 0.1), 1)
  data.frame(
    fish = sprintf("OT%08d", seq_len(rows)), survey = pick(c("Shelf", "Slope", "Gulf, inner")),
    year = pick(1990:2024), date = format(as.Date("1990-01-01") + 0:9999)[pick(10000)],
    vessel = pick(paste("Vessel", LETTERS)), gear = pick(c("trawl", "long line", "gill net")),
    haul = pick(400), stratum = pick(paste0("S", 1:60)),
    latitude = round(stats::runif(rows, 50, 62), 4),
    longitude = round(stats::runif(rows, -175, -150), 4), depth = pick(20:600),
    temperature = round(stats::rnorm(rows, 4), 1), species = pick(paste("Species", letters)),
    sex = pick(c("F", "M", "U")), maturity = pick(c("immature", "ripe", "spent")),
    length = length, weight = round(0.01 * length^3 * stats::rlnorm(rows, 0, 0.1)),
    age = replace(age, stats::runif(rows) < 0.3, NA), reader = pick(c("AB", "CD", "EF")),
    remark = pick(c("", "", "", "edge \"opaque\"", "broken, read twice"))
  )
}

# Elapsed and CPU seconds of each reader, as medians of rounds in which they take turns.
time_readers <- function(path, rounds = 3) {
  lap <- function(read) {
    spent <- system.time(timing$quietly(read(path)), gcFirst = TRUE)
    c(spent[["elapsed"]], spent[["user.self"]] + spent[["sys.self"]])
  }
  laps <- replicate(rounds, cbind(lap(read_fish), lap(utils::read.csv)))
  pmax(apply(laps, 1:2, stats::median), 0.001)
}

compare <- function(work, table) {
  force(table)
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  utils::write.csv(table, path, row.names = FALSE)
  numbers <- c("age", "length")
  stopifnot(isTRUE(all.equal(
    timing$quietly(read_fish(path))[numbers], utils::read.csv(path)[numbers]
  )))
  # Strings that R already holds cost less to read.
  rm(table)
  seconds <- time_readers(path)
  work <- paste0(work, ", ", report$megabytes(file.size(path)), c("", ": CPU time"))
  lapply(1:2, function(i) report$speedup(work[i], "`read.csv()`", seconds[i, ], 1))
}

main <- function() {
  set.seed(1)
  rows <- settings$scaled(1e6)
  all_text <- function(table) data.frame(lapply(table, as.character))
  report$heading("Reading a file")
  report$text("Data: simulated, ", report$count(rows), " rows, written by `write.csv()`.")
  report$table(c(
    compare("20 columns, text quoted", survey_export(rows)),
    compare("20 columns, every cell quoted", all_text(survey_export(rows)))
  ))
}
