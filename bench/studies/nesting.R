# On the growth corpus, no fit may fail, or fit worse than a model that is nested in it.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

simple <- c("von_bertalanffy", "gompertz", "logistic")
models <- c(simple, "schnute", "schnute_richards", "richards", "two_phase", "seasonal")
nested <- list(
  richards = simple, schnute = c(simple, "richards"),
  schnute_richards = c(simple, "richards"), two_phase = "von_bertalanffy",
  seasonal = "von_bertalanffy"
)
tolerance <- 0.01

# A table of fits, with whether each curve is negative at its set's youngest age.
fit_table <- function(fish, ...) {
  fit <- fit_growth(length ~ age, fish, by = "set", models = models, ...)
  youngest <- predict(fit, aggregate(age ~ set, fish, min))
  fits <- glance(fit)[c("set", "model", "error", "logLik", "status")]
  fits$negative <- (youngest$estimate[match(key(fits), key(youngest))] < 0) %in% TRUE
  fits
}

key <- function(fits) paste(fits$set, fits$model, fits$error)

# Pairs each `larger` fit with the `smaller` one of the same set, error and model, or of the model
# or error given in `...`. A curve with a power cannot follow a von Bertalanffy curve below zero.
compare <- function(larger, smaller, ...) {
  inner <- smaller[match(key(modifyList(larger, list(...))), key(smaller)), ]
  pairs <- data.frame(
    Set = larger$set, Fit = paste(larger$model, larger$error),
    Nested = paste(inner$model, inner$error), Shortfall = inner$logLik - larger$logLik,
    excused = inner$negative & larger$model %in% c("richards", "schnute", "schnute_richards")
  )
  pairs[!is.na(pairs$Shortfall), ]
}

compare_curves <- function(larger, smaller = larger) {
  do.call(rbind, lapply(intersect(names(nested), larger$model), function(model) {
    do.call(rbind, lapply(nested[[model]], function(inner) {
      compare(larger[larger$model == model, ], smaller, model = inner)
    }))
  }))
}

# Each check has the `fits` of one addition, and the `pairs` in which they take part.
run_checks <- function(fish) {
  plain <- fit_table(fish, error = c("normal", "lognormal", "cv", "student"))
  fish$least <- ave(fish$length, fish$set, FUN = min)
  fish$most <- Inf
  limited <- fit_table(fish, size_limits = c("least", "most"))
  born <- do.call(rbind, lapply(split(fish, fish$set), function(set) {
    fit_table(set, fixed = c(L0 = set$least[1] / 2))
  }))
  check <- function(fits, ..., among = fits) {
    list(fits = fits, pairs = rbind(compare_curves(fits, among), ...))
  }
  curve <- function(model) check(plain[plain$model == model, ], among = plain)
  student <- plain[plain$error == "student", ]
  list(
    "`richards`" = curve("richards"), "`two_phase`" = curve("two_phase"),
    "`seasonal`" = curve("seasonal"), "`cv`" = check(plain[plain$error == "cv", ]),
    "`student`" = check(student, compare(student, plain, error = "normal")),
    "Size limits" = check(limited, compare(limited, plain)),
    "Fixed L0" = check(born, compare(plain, born))
  )
}

is_worse <- function(pairs) pairs$Shortfall > tolerance & !pairs$excused

check_row <- function(name, check) {
  status <- check$fits$status
  worse <- sum(is_worse(check$pairs))
  report$row(
    Addition = name, Fits = length(status), `too_few` = sum(status == "too_few"),
    failed = sum(status == "failed"), Comparisons = report$count(nrow(check$pairs)), Worse = worse,
    `Worse than a negative curve` = sum(check$pairs$Shortfall > tolerance & check$pairs$excused),
    Met = report$verdict(worse == 0 && !any(status == "failed"))
  )
}

worse_rows <- function(name, check) {
  pairs <- check$pairs[is_worse(check$pairs), c("Set", "Fit", "Nested", "Shortfall")]
  pairs$Shortfall <- report$number(pairs$Shortfall)
  cbind(Addition = rep(name, nrow(pairs)), pairs)
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  growth <- corpus$growth()
  fish <- settings$scaled_groups(growth$data, "set")
  checks <- timing$quietly(run_checks(fish))
  report$heading("Failures and nesting")
  report$text(
    "Data: ", growth$source, "; ", length(unique(fish$set)), " sets. Each curve is fitted under ",
    "four errors, and each other addition with all eight curves. The size limit is a set's ",
    "smallest length, and L0 is fixed at half of it. A fit is worse if its log-likelihood is over ",
    tolerance, " below that of a nested curve; or Student's below normal's, a truncated fit's ",
    "below the plain one's, or a free fit's below the one with L0 fixed. A von Bertalanffy curve ",
    "that is negative at the youngest age is not nested in the curves with a power, so those ",
    "cases are counted apart. Most sets have whole-year ages, too few for `seasonal`."
  )
  report$table(Map(check_row, names(checks), checks))
  worse <- do.call(rbind, Map(worse_rows, names(checks), checks))
  if (nrow(worse) > 0) report$table(worse)
}
