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
each <- settings$scaled(500, least = 3)
terms <- c("Linf", "length_at_3")

simulate_design <- function(fish, oldest) {
  age <- truth$catch_ages(fish, seq_len(oldest))
  do.call(rbind, lapply(names(truths), function(model) {
    cbind(curve = model, truth$simulate_sets(each, age, truths[[model]], model))
  }))
}

true_values <- function(intervals) {
  values <- vapply(names(truths), FUN.VALUE = double(2), function(model) {
    c(truths[[model]]$Linf, truth$curves[[model]](3, truths[[model]]))
  })
  values[cbind(match(intervals$term, terms), match(intervals$curve, names(truths)))]
}

design_rows <- function(fish, oldest) {
  fit <- fit_growth(length ~ age, simulate_design(fish, oldest), by = c("curve", "set"))
  methods <- list(
    `Best model, profile` = confint(best_model(fit), terms),
    `Averaged, Wald` = model_average(fit, terms, interval = "wald"),
    `Averaged, tail area` = model_average(fit, terms, interval = "tail_area")
  )
  do.call(rbind, lapply(terms, function(term) {
    own <- lapply(methods, function(intervals) intervals[intervals$term == term, ])
    tail_area <- own[["Averaged, tail area"]]
    report$row(
      Term = term, Fish = fish, Ages = paste0("1-", oldest),
      lapply(own, function(one) report$share(truth$covers(one, true_values(one)))),
      `Tail area open above` = report$share(tail_area$conf.high %in% Inf),
      `Tail area missing` = sum(is.na(tail_area$conf.low) | is.na(tail_area$conf.high))
    )
  }))
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  rows <- do.call(rbind, timing$quietly(Map(design_rows, truth$designs$fish, truth$designs$oldest)))
  report$heading("Coverage when the true curve is unknown")
  report$text(
    "Data: simulated, ", report$count(each * length(truths)), " sets per row, a quarter each from ",
    "von Bertalanffy, Gompertz, logistic and Richards (b = 0.5) curves with Linf 60 and normal ",
    "error of 3. The five default curves are fitted and weighted by AICc. Cells are the percent ",
    "of 95% intervals that cover, with the Monte Carlo standard error. A missing interval counts ",
    "as a miss. There is no target."
  )
  report$table(rows[order(match(rows$Term, terms)), ])
}
