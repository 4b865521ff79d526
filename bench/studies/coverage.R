# Coverage of the default intervals and bands when the fitted curve is the true one.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(2000, least = 10)
terms <- c("Linf", "K", "t0")
band_ages <- c(1, 3, 10)
target <- c(0.935, 0.965)

# For each quantity, whether each data set's interval covers it.
design_hits <- function(fish, oldest) {
  p <- truth$typical
  data <- truth$simulate_sets(sets, truth$catch_ages(fish, seq_len(oldest)), p)
  fit <- fit_growth(length ~ age, data, by = "set", models = "von_bertalanffy")
  limits <- confint(fit, terms)
  curve <- predict(fit, data.frame(age = band_ages), interval = "confidence")
  new <- predict(fit, data.frame(age = band_ages), interval = "prediction")
  on_curve <- truth$covers(curve, truth$curves$von_bertalanffy(curve$age, p))
  on_fish <- truth$covers(new, truth$lengths_at(new$age, p))
  list(
    hits = c(
      split(truth$covers(limits, unlist(p[limits$term])), limits$term)[terms],
      setNames(split(on_curve, curve$age), paste("Curve at age", band_ages)),
      setNames(split(on_fish, new$age), paste("New fish at age", band_ages))
    ),
    open = limits$conf.high[limits$term == "Linf"] %in% Inf,
    missing = sum(is.na(c(limits$conf.low, limits$conf.high, curve$conf.low, new$conf.low)))
  )
}

on_target <- function(hits) mean(hits) >= target[1] && mean(hits) <= target[2]

cell <- function(hits) sprintf(if (on_target(hits)) "%s" else "**%s**", report$share(hits))

main <- function() {
  options(fishcurves.cores = settings$cores)
  designs <- truth$designs
  found <- timing$quietly(Map(design_hits, designs$fish, designs$oldest))
  columns <- lapply(found, function(one) c(vapply(one$hits, cell, ""), report$share(one$open)))
  names(columns) <- paste0(designs$fish, " fish, ages 1-", designs$oldest)
  met <- unlist(lapply(found, function(one) vapply(one$hits, on_target, NA)))
  report$heading("Coverage under the true model")
  report$text(
    "Data: simulated, ", report$count(sets), " sets per column, from von Bertalanffy (",
    toString(paste(names(truth$typical), truth$typical)), ") with normal error and a yearly ",
    "mortality of 0.2. Without old fish (ages 1-5), age 10 is an extrapolation. Cells are the ",
    "percent of default 95% intervals that cover, with the Monte Carlo standard error."
  )
  quantities <- c(names(found[[1]]$hits), "(No upper limit for Linf)")
  report$table(report$row(Interval = quantities, columns))
  report$text(
    "Target: ", 100 * target[1], "% to ", 100 * target[2], "%. Met in ", sum(met), " of ",
    length(met), " cells; any others are in bold. Missing limits, which count as misses: ",
    sum(vapply(found, `[[`, 0, "missing")), "."
  )
}
