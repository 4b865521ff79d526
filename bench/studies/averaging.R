# Coverage of model-averaged intervals when the true curve is unknown.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

# Each has about four fifths of its asymptotic length at age 5.
truths <- list(
  von_bertalanffy = truth$typical,
  gompertz = list(Linf = 60, K = 0.4, ti = 1, sigma = 3),
  logistic = list(Linf = 60, K = 0.5, ti = 2, sigma = 3),
  richards = list(Linf = 60, K = 0.35, ti = 1.3, b = 0.5, sigma = 3)
)

# Data sets per true curve. Tail areas are slow, so the second term uses only the first of them.
each <- c(Linf = settings$scaled(250, least = 3), length_at_3 = settings$scaled(100, least = 3))
terms <- names(each)

simulate_design <- function(fish, oldest) {
  age <- truth$catch_ages(fish, seq_len(oldest))
  do.call(rbind, lapply(names(truths), function(model) {
    cbind(curve = model, truth$simulate_sets(max(each), age, truths[[model]], model))
  }))
}

true_values <- function(intervals) {
  values <- vapply(names(truths), FUN.VALUE = double(2), function(model) {
    c(truths[[model]]$Linf, truth$curves[[model]](3, truths[[model]]))
  })
  values[cbind(match(intervals$term, terms), match(intervals$curve, names(truths)))]
}

term_cells <- function(term, fit) {
  fit <- fit[fit$set <= each[[term]], ]
  methods <- list(
    `Best model, profile` = confint(best_model(fit), term),
    `Averaged, default` = model_average(fit, term),
    `Averaged, Wald` = model_average(fit, term, interval = "wald"),
    `Averaged, tail area` = model_average(fit, term, interval = "tail_area")
  )
  tail_area <- methods[["Averaged, tail area"]]
  report$row(
    Sets = report$count(nrow(tail_area)),
    lapply(methods, function(own) report$share(truth$covers(own, true_values(own)))),
    `Default is tail area` = report$share(methods[["Averaged, default"]]$interval == "tail_area"),
    `Tail area open above` = report$share(tail_area$conf.high %in% Inf),
    Missing = sum(is.na(tail_area$conf.low) | is.na(tail_area$conf.high))
  )
}

design_rows <- function(fish, oldest) {
  fit <- fit_growth(length ~ age, simulate_design(fish, oldest), by = c("curve", "set"))
  cells <- do.call(rbind, lapply(terms, term_cells, fit))
  report$row(Term = terms, Fish = fish, Ages = paste0("1-", oldest), cells)
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  rows <- do.call(rbind, timing$quietly(Map(design_rows, truth$designs$fish, truth$designs$oldest)))
  report$heading("Coverage when the true curve is unknown")
  report$text(
    "Data: simulated, a quarter of the sets each from von Bertalanffy, Gompertz, logistic and ",
    "Richards (b = 0.5) curves, with Linf 60 and normal error of 3. The five default curves are ",
    "fitted and weighted by AICc. Cells are the percent of 95% intervals that cover, with the ",
    "Monte Carlo standard error. A missing interval counts as a miss. There is no target."
  )
  report$table(rows[order(match(rows$Term, terms)), ])
}
