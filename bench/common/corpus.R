# Real data from the folder that FISHCURVES_CORPUS names, or else simulated data of the same shape.
# Each function gives the `data`, and a `source` to print beside the results.

truth <- import("truth")

read_or_simulate <- function(file, source, simulate) {
  folder <- Sys.getenv("FISHCURVES_CORPUS")
  path <- file.path(folder, file)
  if (nzchar(folder) && file.exists(path)) {
    return(list(data = utils::read.csv(path), source = source))
  }
  list(data = simulate(), source = paste0("**simulated**, as FISHCURVES_CORPUS holds no ", file))
}

# A sample in whole centimetres, of a species with its own size and life span.
simulate_species <- function(n, per_year = 1) {
  oldest <- round(stats::rlnorm(1, log(12), 0.6)) + 3
  p <- list(
    Linf = stats::runif(1, 30, 120), K = stats::runif(1, 1.5, 4.5) / oldest,
    t0 = stats::runif(1, -1.5, 0), sigma = 0.1
  )
  ages <- seq(1, oldest, by = 1 / per_year)
  age <- ages[sample.int(length(ages), n, TRUE, exp(-3 * ages / oldest))]
  data.frame(age, length = ceiling(truth$lengths_at(age, p, error = "lognormal")))
}

stack_sets <- function(keys, make) {
  sets <- lapply(seq_len(nrow(keys)), make)
  rows <- rep(seq_along(sets), vapply(sets, nrow, 0L))
  list2DF(c(lapply(keys, `[`, rows), do.call(Map, c(list(c), sets))))
}

growth <- function() {
  read_or_simulate("growth.csv", "length-at-age sets from FSAdata and fishmethods", function() {
    sizes <- round(11 + 4000 * stats::ppoints(52)^3)
    stack_sets(data.frame(set = paste0("set", 1:52)), function(i) {
      simulate_species(sizes[i], per_year = if (i %% 7 == 0) 12 else 1)
    })
  })
}

# 1,201 fish of 18 ages.
bass <- function() {
  found <- read_or_simulate("growth.csv", "StripedBass2 from FSAdata", function() {
    age <- sample(2:19, 1201, TRUE, stats::dnorm(2:19, 8.5, 3.5))
    size <- truth$lengths_at(age, list(Linf = 80, K = 0.04, t0 = -4, sigma = 3.8))
    data.frame(set = "StripedBass2", age = as.double(age), length = round(size))
  })
  found$data <- list2DF(as.list(found$data[found$data$set == "StripedBass2", c("age", "length")]))
  found
}

survey <- function() {
  read_or_simulate("survey.csv.xz", "NOAA Alaska Fisheries Science Center surveys", function() {
    keys <- expand.grid(
      sex = c("F", "M"), year = 2001:2016, survey = c("north", "south"),
      species = paste0("species", 1:19), stringsAsFactors = FALSE
    )
    stack_sets(keys, function(i) simulate_species(ceiling(stats::rgamma(1, 2, 2 / 306))))
  })
}

stocks <- function() {
  read_or_simulate("ram.csv", "the RAM Legacy Stock Assessment Database", function() {
    stack_sets(data.frame(set = paste0("stock", 1:205)), function(i) {
      years <- sample(14:62, 1)
      stock <- exp(cumsum(stats::rnorm(years, 0, 0.2)))
      mu <- stock / (1 + (stats::rlnorm(1) * stock)^stats::runif(1, 0.7, 2))
      unit <- stats::rlnorm(2, c(11, 16), 2)
      data.frame(
        ssb = unit[1] * stock, recruits = unit[2] * mu * stats::rlnorm(years, 0, 0.6),
        year = 1950 + seq_len(years)
      )
    })
  })
}

resample <- function(fish, n) list2DF(lapply(fish, `[`, sample.int(nrow(fish), n, TRUE)))

walleye <- function() {
  read_or_simulate("structured/erie.csv", "Lake Erie walleye (FSAdata)", function() {
    fish <- simulate_species(33734)
    fish$sex <- sample(c("f", "m"), nrow(fish), TRUE)
    fish$region <- sample(3, nrow(fish), TRUE)
    fish$length <- fish$length * ifelse(fish$sex == "f", 1, 0.85)
    fish
  })
}

grouped <- function() {
  source <- "back-calculated fish, cohorts and years, from FSA, FSAdata, fishgrowbot and NOAA"
  read_or_simulate("structured/random.csv", source, function() {
    stack_sets(data.frame(set = c("few_fish", "many_fish", "cohorts")), function(i) {
      ages <- if (i < 3) lapply(sample(2:10, c(40, 2000)[i], TRUE), seq_len)
      if (i == 3) ages <- replicate(25, sample(1:12, 400, TRUE), simplify = FALSE)
      truth$simulate_groups(ages, if (i < 3) truth$varied_fish else truth$varied_cohorts)
    })
  })
}

# `found` with the `columns` of one `set` of its data, or with NULL as it is.
one_set <- function(found, set, columns = names(found$data)) {
  if (!is.null(set)) found$data <- found$data[found$data$set == set, columns]
  found
}

stratified <- function(set = "snapper_kah8810") {
  source <- "New Zealand snapper (FSAdata)"
  found <- read_or_simulate("structured/stratified.csv", source, function() {
    fish <- simulate_species(9548)
    fish$age[stats::ave(fish$length, fish$length, FUN = seq_along) > 15] <- NA
    cbind(fish, set = "snapper_kah8810")
  })
  one_set(found, set, c("age", "length"))
}

tagged <- function(set = "opakapaka") {
  source <- "opakapaka (Scherrer's Ch4-Opakapaka-Growth)"
  found <- read_or_simulate("tags/tags.csv", source, function() {
    cbind(set = "opakapaka", import("tags")$simulate(387, cv = 0.03, nu = 0.3))
  })
  one_set(found, set, c("length_1", "length_2", "years"))
}

monthly <- function(set = "synLFQ5") {
  source <- "synLFQ5, which TropFishR simulated"
  found <- read_or_simulate("frequencies/frequencies.csv", source, function() {
    stock <- list(Linf = 80, K = 0.5, M = 0.5, F = 0.3, half = 0.3)
    fish <- import("frequencies")$simulate(stock, 25, 1000)
    cells <- as.data.frame(table(lower = factor(floor(fish$length), 0:119), date = fish$date))
    lower <- as.double(as.character(cells$lower))
    date <- as.double(as.character(cells$date))
    data.frame(set = "synLFQ5", date, lower, upper = lower + 1, count = cells$Freq)
  })
  one_set(found, set)
}
