# Runs the default calls of the installed package over the corpus of real data, in the folder that
# FISHCURVES_CORPUS names, and fails if an answer is one that a reviewer would throw out.

library(fishcurves)
source("tests/testthat/helper-average.R")

read <- function(...) utils::read.csv(file.path(Sys.getenv("FISHCURVES_CORPUS"), ...))
quietly <- function(code) suppressWarnings(suppressMessages(code))

# The classes of the warnings and messages that `code` gives.
conditions_of <- function(code) {
  seen <- character()
  quietly(withCallingHandlers(code, condition = function(one) seen <<- c(seen, class(one))))
  seen
}

by_set <- function(data, name = "set") split(data, data[[name]])
named <- function(files) lapply(stats::setNames(nm = files), function(file) read(file))

growth_sets <- function() {
  survey <- read("survey.csv.xz")
  survey <- split(survey, survey[c("species", "survey", "year", "sex")], drop = TRUE)
  misleading <- c("brown-trout", "bull-trout", "darter", "drum", "pinfish")
  sets <- c(
    by_set(read("growth.csv")), by_set(read("structured/random.csv")),
    by_set(read("structured/stratified.csv")), by_set(read("structured/erie.csv"), "region"),
    named(c(paste0("misleading/", misleading, ".csv"), "catfish.csv")),
    survey[seq(1, length(survey), by = 20)]
  )
  lapply(sets, function(fish) stats::na.omit(data.frame(x = fish$age, y = fish$length)))
}

stock_sets <- function() {
  salmon <- read("salmon/series.csv")
  salmon$ssb <- salmon$spawners
  sets <- c(
    by_set(read("ram.csv")), by_set(read("recruitment.csv")), by_set(salmon),
    named("misleading/herring.csv")
  )
  lapply(sets, function(own) data.frame(x = own$ssb, y = own$recruits, year = seq_len(nrow(own))))
}

# Each of these gives, for one data set, whether it passes each of some named checks.

average_checks <- function(fit, term, data, refit) {
  average <- quietly(model_average(fit))
  tails <- quietly(model_average(fit, interval = "tail_area"))
  limits <- c(tails$conf.low, tails$conf.high)
  horizon <- 1000 * max(tapply(data$y, data$x, mean))
  chances <- vapply(pmin(limits, horizon), function(at) chance_below(fit, term, at, refit), 0)
  miss <- chances - c(0.025, 0.975)
  c(
    "The average's limits are positive" = average$conf.low > 0,
    "It lies within them" =
      average$conf.low <= average$estimate & average$estimate <= average$conf.high,
    "It rests on over half the weight, or is Inf with the reason" =
      if (is.finite(average$estimate)) average$weight_share > 0.5 else nzchar(average$note),
    "Tail-area limits solve their equation, by refitting" =
      all(ifelse(is.finite(limits), abs(miss), miss) < 5e-4)
  )
}

size_checks <- function(fit, term, data) {
  results <- quietly(list(
    confint(fit, c(term, "alpha"[term == "Linf"])), model_average(fit),
    bootstrap_fit(best_model(fit), 19, parm = if (best_model(fit)$model != "cushing") term)
  ))
  values <- abs(unlist(lapply(results, function(own) {
    own <- own[own$term == term | (own$term == "alpha" & term == "Linf"), ]
    c(own$std.error, own$conf.high[own$conf.high > 0], own$conf.low[own$conf.low < 0])
  })))
  c("No limit or error is finite beyond 1,000 times the data" =
      all(values[is.finite(values)] <= 1000 * max(data$y, 1)))
}

weight_checks <- function(fit) {
  weighed <- fit[which(fit$weight > 0), ]
  # A curve at its limit is one with any other that has the same likelihood.
  shape <- seq_len(nrow(weighed))
  for (i in which(weighed$status == "boundary")) {
    shape[abs(weighed$logLik - weighed$logLik[i]) < 1e-5] <- shape[i]
  }
  support <- tapply(exp(-weighed$delta / 2), shape, max)
  c("The same curve is weighted once" =
      all(abs(tapply(weighed$weight, shape, sum) - support / sum(support)) < 1e-6))
}

growth_checks <- function(data) {
  refit <- function(...) fit_growth(y ~ x, data, ...)
  fit <- quietly(refit())
  if (!any(fit$weight > 0, na.rm = TRUE)) {
    return(NULL)
  }
  far <- predict(fit[which(fit$weight > 0), ], data.frame(x = c(0, 1.5, 2) * max(data$x)))
  plain <- fit[fit$model == "von_bertalanffy", ]
  unbounded <- confint(plain, "Linf")$conf.high == Inf
  c(
    average_checks(fit, "Linf", data, refit), size_checks(fit, "Linf", data), weight_checks(fit),
    "No curve with weight is infinite before twice the oldest age" = all(is.finite(far$estimate)),
    "A posterior warns when only its prior bounds Linf" = if (unbounded) {
      any(startsWith(conditions_of(sample_posterior(plain)), "fishcurves_warning_prior"))
    }
  )
}

stock_checks <- function(data) {
  refit <- function(...) fit_recruitment(y ~ x, data, ..., year = "year")
  fit <- quietly(refit())
  said <- conditions_of(anomalies <- recruitment_anomalies(fit))
  c(
    average_checks(fit, "Rmax", data, refit), size_checks(fit, "Rmax", data), weight_checks(fit),
    "Anomalies are drawn, or explained" =
      any(anomalies$anomaly != 0) || "fishcurves_message_level" %in% said
  )
}

# Sets named like "Croaker2:F" and "Croaker2:M" are the groups of one sample.
group_checks <- function(data) {
  pooled <- quietly(fit_growth(length ~ age, data, c("von_bertalanffy", "richards", "schnute")))
  apart <- quietly(fit_growth(length ~ age, data, pooled$model, by = "set"))
  shared <- vapply(pooled$model, FUN.VALUE = 0, function(model) {
    utils::tail(quietly(compare_groups(apart[apart$model == model, ], "common"))$logLik, 1)
  })
  c("Sharing all is the pooled fit" = all(abs(shared - pooled$logLik) < 1e-3))
}

grouped_sets <- function() {
  fish <- read("growth.csv")
  pinfish <- read("misleading/pinfish.csv")
  pinfish$set <- pinfish$sex
  sets <- c(split(fish, sub(":[^:]*$", "", fish$set)), list(pinfish = pinfish))
  Filter(function(own) length(unique(own$set)) > 1, sets)
}

run <- function(sets, checks) {
  found <- parallel::mclapply(sets, mc.cores = 2, function(data) {
    set.seed(1)
    tryCatch(checks(data), error = function(error) stats::setNames(FALSE, conditionMessage(error)))
  })
  data.frame(
    set = rep(names(sets), lengths(found)), check = unlist(lapply(found, names), use.names = FALSE),
    passed = unlist(found, use.names = FALSE) %in% TRUE
  )
}

results <- rbind(
  run(growth_sets(), growth_checks), run(stock_sets(), stock_checks),
  run(grouped_sets(), group_checks)
)
for (own in split(results, factor(results$check, unique(results$check)))) {
  cat(sprintf("%s: %d of %d\n", own$check[1], sum(own$passed), nrow(own)))
  if (!all(own$passed)) cat("  Failed:", toString(own$set[!own$passed]), "\n")
}
quit(status = if (all(results$passed)) 0 else 1)
