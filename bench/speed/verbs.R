# Every default verb on every kind of fit, one data set at a time, to find any that is oddly slow.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

# The bootstrap and the posterior cost the same for each draw, so they are given few.
verbs <- alist(
  confint = confint(fit), predict = predict(fit, new, "confidence"),
  model_average = model_average(fit), check_fit = check_fit(fit), plot = ggplot2::autoplot(fit),
  write_report = write_report(fit, file.path(tempdir(), "report.html")),
  bootstrap_fit = bootstrap_fit(fit, 10),
  sample_posterior = sample_posterior(best_model(fit), chains = 1, draws = 50, warmup = 100)
)

# The tables of `data`, split by `columns`: all, or at most `most` that are evenly spread.
sets_of <- function(data, columns = "set", most = Inf) {
  sets <- split(data, data[columns], drop = TRUE, sep = " ")
  sets[unique(round(seq(1, length(sets), length.out = settings$scaled(min(most, length(sets))))))]
}

kinds <- function() {
  survey <- corpus$survey()$data
  if (is.null(survey$weight)) survey$weight <- survey$length^3 * stats::rlnorm(nrow(survey), 0, 0.1)
  survey <- survey[survey$sex %in% c("F", "M") & !is.na(survey$weight), ]
  samples <- sets_of(survey, c("species", "survey", "year"), 20)
  samples <- Filter(function(own) min(table(factor(own$sex, c("F", "M")))) > 20, samples)
  ripe <- function(own) {
    transform(own, mature = stats::runif(nrow(own)) < stats::plogis(scale(length)[, 1], 0, 0.3))
  }
  kind <- function(sets, call) list(sets = sets, call = substitute(call))
  list(
    Growth = kind(sets_of(corpus$growth()$data), fit_growth(length ~ age, fish)),
    Recruitment = kind(sets_of(corpus$stocks()$data), fit_recruitment(recruits ~ ssb, fish)),
    `Length and weight` = kind(samples, fit_length_weight(weight ~ length, fish)),
    `Maturity (simulated)` = kind(lapply(samples, ripe), fit_maturity(mature ~ length, fish)),
    Covariates = kind(samples, fit_growth(length ~ age, fish, covariates = Linf + K ~ sex)),
    `Random effects` = kind(
      sets_of(corpus$grouped()$data),
      fit_growth(length ~ age, fish, "von_bertalanffy", random = Linf + K ~ 1 | group)
    ),
    Stratified = kind(
      sets_of(corpus$stratified(NULL)$data),
      fit_growth(length ~ age, fish, "von_bertalanffy", sampling = length_stratified())
    ),
    Tags = kind(sets_of(corpus$tagged(NULL)$data), fit_tagging(length_2 ~ length_1, fish, "years")),
    `Length frequencies` = kind(
      sets_of(corpus$monthly(NULL)$data), fit_length_frequency(lower ~ date, fish, "count")
    )
  )
}

# The seconds of the fit and of each verb; NA where one does not apply to these data.
time_set <- function(fish, call) {
  place <- list2env(list(fish = fish, new = utils::head(stats::na.omit(fish), 3)))
  if (is.null(fish$age)) place$new$age <- if (!is.null(fish$date)) 1:3
  once <- function(code) timing$seconds(timing$quietly(eval(code, place)))
  # A collection of garbage can take ten times as long as a short call, which is so timed twice.
  one <- function(code) {
    first <- tryCatch(once(code), fishcurves_error = function(error) NA)
    if (isTRUE(first < 0.1)) min(first, once(code)) else first
  }
  fit <- one(call("<-", quote(fit), call))
  c(fit = fit, if (is.na(fit)) rep(NA, length(verbs)) else vapply(verbs, one, 0))
}

kind_rows <- function(name, kind) {
  time_set(kind$sets[[1]], kind$call)
  seconds <- vapply(kind$sets, time_set, double(length(verbs) + 1), kind$call)
  rownames(seconds) <- c("fit", names(verbs))
  seconds <- seconds[rowSums(!is.na(seconds)) > 0, , drop = FALSE]
  middle <- apply(seconds, 1, stats::median, na.rm = TRUE)
  worst <- apply(seconds, 1, which.max)
  report$row(
    Kind = name, Sets = ncol(seconds), Verb = rownames(seconds), Median = report$duration(middle),
    Slowest = report$times(apply(seconds, 1, max, na.rm = TRUE) / middle),
    `Its data` = names(kind$sets)[worst], Rows = report$count(vapply(kind$sets, nrow, 0L)[worst])
  )
}

main <- function() {
  report$heading("Every verb")
  report$text(
    "One core. The bootstrap has 10 replicates, and the posterior one chain of 150 steps. The ",
    "slowest set's time is a multiple of the median."
  )
  all <- kinds()
  for (name in names(all)) report$table(kind_rows(name, all[[name]]))
}
