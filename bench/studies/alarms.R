# How often the checks of the data speak: on clean data, on data with a planted fault, and on the
# corpus.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(1000, least = 20)
sizes <- c(12, 40, 300)
gross <- c("missing_code", "two_units", "gross_error", "weak_relation")

# Each set is of its own species, with its own size, life span and spread.
simulate_fish <- function(n, error) {
  oldest <- round(stats::rlnorm(1, log(12), 0.6)) + 3
  p <- list(
    Linf = stats::runif(1, 150, 1200), K = stats::runif(1, 1.5, 4.5) / oldest,
    t0 = stats::runif(1, -1.5, -0.2), sigma = stats::runif(1, 0.04, 0.16)
  )
  if (error == "normal") p$sigma <- p$sigma * p$Linf / 2
  ages <- sample(0:1, 1):oldest
  age <- sample(ages, n, TRUE, exp(-3 * ages / oldest))
  length <- ceiling(truth$lengths_at(age, p, error = error))
  weight <- 1e-5 * length^stats::runif(1, 2.7, 3.3)
  weight <- weight * stats::rlnorm(n, 0, stats::runif(1, 0.05, 0.2))
  data.frame(age, length, weight = signif(weight, 3))
}

simulate_stock <- function(n) {
  ssb <- exp(cumsum(stats::rnorm(n, 0, 0.25)))
  recruits <- 1000 * ssb / (1 + ssb) * stats::rlnorm(n, 0, stats::runif(1, 0.3, 1.2))
  data.frame(ssb = round(5000 * ssb + 1), recruits = ceiling(recruits))
}

growth <- function(data) fit_growth(length ~ age, data, "von_bertalanffy", by = "set")
weight <- function(data) fit_length_weight(weight ~ length, data, by = "set")
stock <- function(data) fit_recruitment(recruits ~ ssb, data, "ricker", by = "set")

# Sets `column` to `change(value)` in a share of the rows, and at least one.
plant <- function(column, share, change) {
  function(n) {
    fish <- simulate_fish(n, "lognormal")
    rows <- sample(n, max(1, round(share * n)))
    fish[rows, column] <- change(fish[rows, column])
    fish
  }
}

cases <- list(
  `Clean: growth, normal error` = list(growth, function(n) simulate_fish(n, "normal")),
  `Clean: growth, lognormal error` = list(growth, function(n) simulate_fish(n, "lognormal")),
  `Clean: length and weight` = list(weight, function(n) simulate_fish(n, "lognormal")),
  `Clean: stock and recruitment` = list(stock, simulate_stock),
  `Age 99 in 3%` = list(growth, plant("age", 0.03, function(age) 99)),
  `Age 0 in 5%` = list(growth, plant("age", 0.05, function(age) 0)),
  `Age in months in 20%` = list(growth, plant("age", 0.2, function(age) 12 * age)),
  `Weight 99999 in 3%` = list(weight, plant("weight", 0.03, function(weight) 99999)),
  `Growth, 25% in cm` = list(growth, plant("length", 0.25, function(length) length / 10)),
  `Growth, 50% in cm` = list(growth, plant("length", 0.5, function(length) length / 10)),
  `Growth, 25% in inches, the rest in cm` = list(growth, plant("length", 0.25, \(l) l / 2.54)),
  `Growth, one length ten times too long` = list(growth, plant("length", 0, function(l) 10 * l)),
  `Length-weight, 25% in cm` = list(weight, plant("length", 0.25, function(length) length / 10)),
  `Length-weight, 25% in kg` = list(weight, plant("weight", 0.25, function(weight) weight / 1000))
)

# Whether the notes of each group tell of a gross error.
is_flagged <- function(fit) grepl("code for a|two units|is far from|explains only", fit$note)

case_row <- function(name) {
  rates <- lapply(stats::setNames(sizes, paste(sizes, "rows")), function(n) {
    data <- corpus$stack_sets(data.frame(set = seq_len(sets)), function(i) cases[[name]][[2]](n))
    is_flagged(cases[[name]][[1]](data))
  })
  clean <- if (startsWith(name, "Clean")) all(vapply(rates, mean, 0) < 0.01) else NA
  report$row(Data = name, lapply(rates, report$share), Met = report$verdict(clean))
}

corpus_row <- function(name, fit) {
  found <- if (any(is_flagged(fit))) check_fit(fit[is_flagged(fit), ])
  rows <- as.character(found$rows[found$check %in% gross])
  report$row(
    Data = name, Groups = report$count(nrow(fit)), Flagged = sum(is_flagged(fit)),
    `Rows named` = sum(lengths(strsplit(rows, ", ")))
  )
}

corpus_rows <- function() {
  survey <- corpus$survey()$data
  survey$set <- do.call(paste, survey[c("species", "survey", "year", "sex")])
  fits <- list(
    `Length-at-age sets` = growth(corpus$growth()$data), Stocks = stock(corpus$stocks()$data),
    `Survey, growth` = growth(survey),
    `Survey, length and weight` = if (!is.null(survey$weight)) weight(subset(survey, weight > 0))
  )
  Map(corpus_row, names(fits), fits)[!vapply(fits, is.null, NA)]
}

# Fish in 25 hauls, which shift their lengths by `effect` of the spread, beside ten idle columns.
dependence_row <- function(effect) {
  found <- replicate(settings$scaled(300, least = 10), {
    fish <- data.frame(age = sample(truth$catch_ages(300, 1:15)), haul = rep(1:25, 12))
    fish$length <- truth$lengths_at(fish$age, truth$typical) + effect * 3 * rnorm(25)[fish$haul]
    fish[paste0("idle", 1:10)] <- lapply(2 * (1:10), sample, 300, TRUE)
    fit <- fit_growth(abs(length) ~ age, fish, "von_bertalanffy")
    checks <- check_fit(fit)
    said <- checks$finding[checks$check == "dependence"][1]
    height <- confint(fit, "length_at_4", method = "wald")
    c(as.double(sub(".*?([0-9.]+) times.*", "\\1", said)), height$estimate, height$std.error)
  })
  report$row(
    `Haul effect, in sigmas` = effect, Reported = report$share(!is.na(found[1, ])),
    `Median widening reported` = report$number(stats::median(found[1, ], na.rm = TRUE), 2),
    `True widening at age 4` = report$number(stats::sd(found[2, ]) / mean(found[3, ]), 2)
  )
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  report$heading("Warnings of trouble in the data")
  report$text(
    "Data: simulated, ", report$count(sets), " sets per cell, each of its own species or stock. ",
    "Cells are the percent of fits that warn of a gross error, with the Monte Carlo standard ",
    "error. Target on clean data: under 1%."
  )
  report$table(timing$quietly(lapply(names(cases), case_row)))
  report$text("Warnings on the corpus, or on simulated data of its shape if it is absent.")
  report$table(timing$quietly(corpus_rows()))
  report$text(
    "Dependence, in simulated sets of 300 fish from 25 hauls, with ten other columns of labels ",
    "that explain nothing. The true widening is the spread of the estimates over their mean ",
    "standard error."
  )
  report$table(timing$quietly(lapply(c(0, 0.25, 0.5, 1), dependence_row)))
}
