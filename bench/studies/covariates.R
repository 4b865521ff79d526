# Whether fits with covariates reach their optimum on real data, and the coverage of their effects.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(1000, least = 20)

# A factor on some parameters is the hypothesis that the groups share the rest. compare_groups()
# reaches that by another road: constraints on a curve for each group.
shortfalls <- function(fit_to, model) {
  tests <- tryCatch(
    compare_groups(fit_to(model, by = "lot"), "common"), fishcurves_error = function(e) NULL
  )
  curves <- fishcurves_models()
  parameters <- strsplit(curves$parameters[curves$model == model], ", ")[[1]]
  varied <- lapply(strsplit(as.character(tests$shared), ", "), setdiff, x = parameters)
  kept <- which(tests$shared != "all")
  lapply(kept, function(i) {
    fit <- fit_to(
      model, covariates = stats::as.formula(paste(paste(varied[[i]], collapse = "+"), "~ lot"))
    )
    data.frame(model, gap = tests$logLik[i] - fit$logLik, flagged = fit$status != "ok")
  })
}

optimum_rows <- function(data_sets, models, fit_to) {
  found <- lapply(data_sets, function(own) {
    lapply(models, shortfalls, fit_to = function(...) fit_to(own, ...))
  })
  found <- do.call(rbind, unlist(unlist(found, FALSE), FALSE))
  lapply(split(found, factor(found$model, models)), function(own) {
    short <- (own$gap > 0.01) %in% TRUE
    report$row(
      Curve = own$model[1], Fits = nrow(own), Reached = sum(own$gap <= 0.01, na.rm = TRUE),
      `Not fitted` = sum(is.na(own$gap)), `Short, with a status` = sum(short & own$flagged),
      `Short, with status ok` = sum(short & !own$flagged),
      Worst = report$number(max(own$gap, 0, na.rm = TRUE), 2)
    )
  })
}

growth_rows <- function() {
  survey <- corpus$survey()$data
  survey <- split(
    survey[survey$sex %in% unique(survey$sex)[1:2], ], ~ species + survey + year, drop = TRUE
  )
  survey <- Filter(function(own) length(unique(own$sex)) == 2, survey)
  picked <- seq(1, length(survey), length.out = settings$scaled(100, least = 3))
  survey <- survey[unique(round(picked))]
  models <- c("von_bertalanffy", "gompertz", "logistic", "richards", "schnute")
  optimum_rows(survey, models, function(fish, ...) {
    fit_growth(length ~ age, transform(fish, lot = fish$sex), tau = c(2, 10), ...)
  })
}

stock_rows <- function() {
  stocks <- split(corpus$stocks()$data, ~set)
  stocks <- utils::head(stocks, settings$scaled(length(stocks), least = 3))
  optimum_rows(stocks, c("beverton_holt", "ricker", "cushing", "shepherd"), function(stock, ...) {
    stock$lot <- stock$year > stats::median(stock$year)
    fit_recruitment(recruits ~ ssb, stock, ...)
  })
}

coverage_row <- function(design, fit, truths) {
  intervals <- confint(fit, names(truths), cores = settings$cores)
  hits <- split(truth$covers(intervals, truths[intervals$term]), intervals$term)[names(truths)]
  report$row(
    Design = design, Term = names(truths), Coverage = vapply(hits, report$share, ""),
    Met = report$verdict(abs(vapply(hits, mean, 0) - 0.95) <= 0.02)
  )
}

effect_row <- function(n) {
  fish <- data.frame(
    set = rep(seq_len(sets), each = n), age = sample(1:12, n * sets, TRUE), sex = c("F", "M")
  )
  fish$temp <- stats::rnorm(n * sets)
  fish$length <- 80 * exp(
    -0.15 * (fish$sex == "M")
  ) * (1 - exp(-0.3 * exp(0.1 * fish$temp) * (fish$age + 0.6))) +
    stats::rnorm(n * sets, 0, 4)
  fit <- fit_growth(
    length ~ age, fish, "von_bertalanffy", by = "set", covariates = list(Linf ~ sex, K ~ temp)
  )
  coverage_row(paste("Growth,", n, "fish"), fit, c(`Linf:sexM` = -0.15, `K:temp` = 0.1))
}

ogive_row <- function(n) {
  fish <- data.frame(set = rep(seq_len(sets), each = n), length = stats::runif(n * sets, 10, 50))
  fish$mature <- stats::runif(n * sets) < stats::plogis(log(19) * (fish$length - 30) / 6)
  fit <- fit_maturity(mature ~ length, fish, "logit", by = "set")
  design <- sprintf(
    "Maturity, %d fish (%.0f%% with no overlap)", n, 100 * mean(fit$status == "boundary")
  )
  coverage_row(design, fit, c(x50 = 30, x95 = 36))
}

main <- function() {
  report$heading("Covariates and maturity")
  report$text(
    "Data: ", corpus$survey()$source, ", by sex; and ", corpus$stocks()$source,
    ", by early and late ",
    "years. The factor is put on every set of parameters. A fit has reached its optimum ",
    "if it ",
    "is within 0.01 of the log-likelihood that `compare_groups()` finds."
  )
  report$table(timing$quietly(c(growth_rows(), stock_rows())))
  report$text(
    "Coverage of 95% profile intervals, in ", report$count(sets), " simulated sets per design. ",
    "Target: 93% to 97%."
  )
  report$table(timing$quietly(c(lapply(c(30, 200), effect_row), lapply(c(25, 60, 300), ogive_row))))
}
