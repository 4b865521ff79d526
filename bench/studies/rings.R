# restore_rings() on rings hidden by a known core, and back_calculate()'s warnings on clean data.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")

cores <- seq(0.1, 0.45, by = 0.05)

# A row per ring, of fish that differ in size and in each year's growth.
simulate_rings <- function(count, spread = 0.15) {
  age <- sample(10, count, replace = TRUE, prob = 0.85^(1:10))
  widths <- outer(stats::rlnorm(count, 0, spread / 2), diff(c(0, 1 - exp(-0.25 * (1:11 + 0.2))))) *
    stats::rlnorm(11 * count, 0, spread)
  radii <- 6 * t(apply(widths, 1, cumsum))
  outermost <- cbind(seq_len(count), age)
  radius <- radii[outermost] + 6 * widths[, -1][outermost] * stats::runif(count)
  id <- rep(seq_len(count), age)
  true_ring <- sequence(age)
  data.frame(id, radius = radius[id], true_ring, r = radii[cbind(id, true_ring)])
}

# A row per fish that has a ring left, with whether its age came out `right`.
restore_behind <- function(rings, core, named) {
  rings <- rings[rings$r >= core * rings$radius, c("id", "true_ring", "r")]
  rings$ring <- stats::ave(rings$r, rings$id, FUN = seq_along)
  rings$complete <- rings$true_ring == rings$ring
  restored <- timing$quietly(
    restore_rings(rings, "r", if (named) "complete", ring_number = "ring")
  )
  fish <- as.data.frame(restored)[restored$ring == 1, ]
  fish$right <- fish$rings_lost == fish$true_ring - 1
  fish
}

percent <- function(values) {
  if (all(is.na(values))) "-" else sprintf("%.1f", 100 * mean(values, na.rm = TRUE))
}

core_row <- function(fish, core) {
  sure <- fish$right[fish$doubtful %in% FALSE]
  report$row(
    `Core, % of radius` = 100 * core, Complete = percent(fish$complete),
    Right = percent(fish$right), `Mean probability` = percent(fish$probability),
    Sure = percent(fish$doubtful %in% FALSE), `Right if sure` = percent(sure),
    Met = report$verdict(mean(sure) >= 0.9)
  )
}

calibration_row <- function(fish, band) {
  report$row(
    Probability = band, Fish = report$count(nrow(fish)), Mean = percent(fish$probability),
    Right = percent(fish$right)
  )
}

# `samples` is a list of tables of rings, whose results are pooled.
report_cores <- function(title, samples, named = FALSE, cores) {
  found <- lapply(cores, function(core) {
    do.call(rbind, lapply(samples, restore_behind, core, named))
  })
  report$text("**", title, "**")
  report$table(Map(core_row, found, cores))
  fish <- do.call(rbind, found)
  bands <- split(fish, cut(fish$probability, c(0, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1)), drop = TRUE)
  report$table(Map(calibration_row, bands, names(bands)))
}

lengths_from <- list(
  "line, additive" = function(radius) 40 + 70 * radius + stats::rnorm(length(radius), 0, 20),
  "line, 8%" = function(radius) (40 + 70 * radius) * stats::rlnorm(length(radius), 0, 0.08),
  "power, additive" = function(radius) 130 * radius^0.7 + stats::rnorm(length(radius), 0, 20),
  "power, 12%" = function(radius) 90 * radius^1.1 * stats::rlnorm(length(radius), 0, 0.12)
)

# Which warnings a sample raises, once `typos` fish have had their radius multiplied by ten.
warnings_raised <- function(count, length_from, typos = 0) {
  rings <- simulate_rings(count)
  rings$length <- round(length_from(rings$radius[rings$true_ring == 1]))[rings$id]
  rings[c("r", "radius")] <- round(rings[c("r", "radius")], 3)
  rings$radius <- rings$radius * ifelse(rings$id <= typos, 10, 1)
  classes <- NULL
  timing$quietly(withCallingHandlers(
    tryCatch(
      back_calculate(rings, rings = "r", ring_number = "true_ring"),
      fishcurves_error_data = identity
    ),
    warning = function(condition) classes <<- c(classes, class(condition))
  ))
  paste0("fishcurves_warning_", c("weak", "influence", "edge")) %in% classes
}

alarm_row <- function(count) {
  run <- function(times, typos) {
    do.call(cbind, lapply(lengths_from, function(length_from) {
      replicate(settings$scaled(times), warnings_raised(count, length_from, typos))
    }))
  }
  clean <- run(250, 0)
  alarms <- colSums(clean) > 0
  report$row(
    Fish = report$count(count), Samples = report$count(ncol(clean)), Weak = percent(clean[1, ]),
    Mismatch = percent(clean[2, ]), Edge = percent(clean[3, ]), Any = report$share(alarms),
    Met = report$verdict(mean(alarms) < 0.01), `One typo found` = percent(run(25, 1)[2, ])
  )
}

main <- function() {
  walleye <- corpus$read_or_simulate(
    file.path("misleading", "walleye-rings.csv"), "walleye from FSAdata",
    function() simulate_rings(3000, spread = 0.25)
  )
  rings <- walleye$data
  draw <- function() rings[rings$id %in% sample(unique(rings$id), 100), ]
  report$heading("Rings lost to a core")
  report$text(
    "Data: ", walleye$source, "; ", report$count(length(unique(rings$id))), " fish. The rings ",
    "inside a share of each fish's radius are hidden, and `restore_rings()` is given the rest. ",
    "Figures are percentages of the fish. A fish is sure if it is not `doubtful`, and the target ",
    "is that 90% of those are right. The second table of each pair pools the cores."
  )
  report_cores("All fish, without `reference`", list(rings), cores = cores)
  report_cores("All fish, with the complete ones as `reference`", list(rings), TRUE, cores)
  samples <- replicate(settings$scaled(10), draw(), simplify = FALSE)
  report_cores(
    paste(length(samples), "samples of 100 fish, without `reference`"), samples,
    cores = c(0.15, 0.3, 0.45)
  )

  report$heading("False alarms in back-calculation")
  report$text(
    "Percentages of clean simulated samples, of ages 1 to 10, on which `back_calculate()` warns; ",
    "the Monte Carlo error is in brackets, and the target is under 1%. Length follows radius in ",
    "four ways, by shape and error: ", paste(names(lengths_from), collapse = "; "), ". The last ",
    "column is the share of further samples that are warned of when one radius is ten times too ",
    "large."
  )
  report$table(lapply(c(10, 20, 50, 200, 1000), alarm_row))
}
