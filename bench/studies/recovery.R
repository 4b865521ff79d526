# Bias and coverage of size limits, the further errors and curves, and a fixed length at birth.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(1000, least = 10)
fish <- 300

# `gears` has a row for each gear's size limits; `...` goes to fit_growth().
design <- function(p, model = "von_bertalanffy", error = "normal", ages = 1:15, gears = NULL, ...) {
  list(p = p, model = model, error = error, ages = ages, gears = gears, arguments = list(...))
}

typical <- function(...) modifyList(truth$typical, list(...))

designs <- list(
  "Minimum size 35" = design(typical(sigma = 4), gears = cbind(35, Inf)),
  "Two gears, 20-45 and over 40" = design(typical(sigma = 4), gears = rbind(c(20, 45), c(40, Inf))),
  "`cv`" = design(typical(sigma = 0.1), error = "cv"),
  "`student`" = design(typical(sigma = 2, df = 4), error = "student"),
  "`richards`" = design(list(Linf = 60, K = 0.4, ti = 1, b = 0.4, sigma = 3), "richards"),
  "`two_phase`" = design(
    list(Linf = 75, K2 = 0.2, Linf1 = 45, K1 = 0.45, t0 = -0.3, t_join = 5.5, sigma = 3),
    "two_phase"
  ),
  "`seasonal`, monthly ages" = design(
    list(Linf = 30, K = 0.6, t0 = -0.1, C = 0.7, ts = 0.3, sigma = 1.5), "seasonal",
    ages = 6:60 / 12
  ),
  "L0 fixed at 70" = design(
    list(Linf = 300, K = 0.12, t0 = log(1 - 70 / 300) / 0.12, sigma = 12),
    ages = 0:25, fixed = c(L0 = 70)
  ),
  "L0 fixed at 70, Gompertz" = design(
    list(Linf = 300, K = 0.2, ti = log(log(300 / 70)) / 0.2, sigma = 12), "gompertz",
    ages = 0:25, fixed = c(L0 = 70)
  )
)

# The gears share the sample equally. Each draws from the population until it has kept its share.
simulate_catch <- function(design) {
  gear <- rep_len(seq_len(nrow(design$gears)), sets * fish)
  catch <- data.frame(
    set = rep(seq_len(sets), each = fish), age = NA, length = NA,
    least = design$gears[gear, 1], most = design$gears[gear, 2]
  )
  empty <- seq_along(gear)
  while (length(empty) > 0) {
    catch$age[empty] <- sample(design$ages, length(empty), TRUE, exp(-0.2 * design$ages))
    size <- truth$lengths_at(catch$age[empty], design$p)
    catch$length[empty] <- size
    empty <- empty[size < catch$least[empty] | size > catch$most[empty]]
  }
  catch
}

term_row <- function(name, intervals, value, judged) {
  off <- intervals$estimate - value
  hits <- truth$covers(intervals, value)
  middle <- median(off, na.rm = TRUE)
  spread <- IQR(off, na.rm = TRUE) / 1.349
  with_error <- function(x, error) paste0(report$number(x, 2), " (", report$number(error, 1), ")")
  mean_bias <- if (all(is.finite(off))) {
    with_error(mean(off), sd(off) / sqrt(sets))
  } else {
    paste(sum(!is.finite(off)), "not finite")
  }
  covering <- abs(mean(hits) - 0.95) <= 3 * sqrt(0.95 * 0.05 / sets)
  report$row(
    Case = name, Term = intervals$term[1], Truth = report$number(value), `Mean bias` = mean_bias,
    `Median bias` = with_error(middle, 1.253 * spread / sqrt(sets)),
    Spread = report$number(spread, 2), `Coverage, %` = report$share(hits),
    Unbiased = report$verdict(if (judged) isTRUE(abs(middle) <= spread / 4) else NA),
    Covers = report$verdict(if (judged) covering else NA)
  )
}

fit_rows <- function(name, design, data, ..., judged = TRUE) {
  fit <- do.call(fit_growth, c(
    list(length ~ age, quote(data), by = "set", models = design$model, error = design$error, ...),
    design$arguments
  ))
  intervals <- confint(fit, names(design$p))
  lapply(names(design$p), function(term) {
    term_row(name, intervals[intervals$term == term, ], design$p[[term]], judged)
  })
}

design_rows <- function(name, design) {
  if (is.null(design$gears)) {
    ages <- truth$catch_ages(fish, design$ages)
    data <- truth$simulate_sets(sets, ages, design$p, design$model, design$error)
    return(fit_rows(name, design, data))
  }
  data <- simulate_catch(design)
  c(
    fit_rows(name, design, data, size_limits = c("least", "most")),
    fit_rows("The same, uncorrected", design, data, judged = FALSE)
  )
}

main <- function() {
  options(fishcurves.cores = settings$cores)
  rows <- timing$quietly(Map(design_rows, names(designs), designs))
  report$heading("Recovering a known truth")
  report$text(
    "Data: simulated, ", report$count(sets), " sets of ", fish, " fish per case, with a yearly ",
    "mortality of 0.2. The curve is von Bertalanffy and the error normal unless named. Monte ",
    "Carlo standard errors are in brackets. Spread is the estimates' interquartile range over ",
    "1.349. Unbiased means a median bias within a quarter of the spread; covers means that the ",
    "default 95% interval is within three Monte Carlo errors of 95%."
  )
  report$table(unlist(rows, recursive = FALSE, use.names = FALSE))
}
