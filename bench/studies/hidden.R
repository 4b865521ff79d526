# Length-stratified samples and ageing error: bias, coverage, and the alarms that go with them.

report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(1000, least = 10)
p <- list(Linf = 60, K = 0.2, t0 = -0.5, sigma = 0.1)

# Each set has its own uneven year classes. Its first `quota` fish of each 2 cm class are aged.
simulate_sets <- function(count, quota, read_cv) {
  shares <- matrix(exp(stats::rnorm(15 * sets, 0, 0.6) - 0.3 * (1:15)), 15)
  shares <- prop.table(shares, 2)
  age <- as.double(apply(shares, 2, sample.int, n = 15, size = count, replace = TRUE))
  fish <- data.frame(set = rep(seq_len(sets), each = count), age)
  fish$length <- round(truth$lengths_at(age, p, error = "cv"), 1)
  class <- fish$set * 100 + fish$length %/% 2
  order <- order(class)
  fish$age[order[sequence(rle(class[order])$lengths) > quota]] <- NA
  read <- function() pmax(round(fish$age * (1 + stats::rnorm(nrow(fish), 0, read_cv))), 0)
  list(fish = cbind(fish, read1 = read(), read2 = read()), shares = shares)
}

fit_sets <- function(formula, fish, ...) {
  fit_growth(formula, fish, "von_bertalanffy", "cv", by = "set", cores = settings$cores, ...)
}

result_row <- function(design, method, fit, shares = NULL) {
  found <- confint(fit, c("Linf", "K"), cores = settings$cores)
  hits <- split(truth$covers(found, unlist(p[found$term])), found$term)
  bias <- stats::median(found$estimate[found$term == "K"], na.rm = TRUE) / p$K - 1
  ages <- if (!is.null(shares)) age_composition(fit)
  ages <- ages[ages$age %in% 1:8, ]
  report$row(
    Sample = design, Fit = method, `Bias of K` = sprintf("%+.1f%%", 100 * bias),
    `K covered` = report$share(hits$K), `Linf covered` = report$share(hits$Linf),
    `Shares covered` = if (is.null(ages)) "-" else sprintf(
      "%.1f", 100 * mean(truth$covers(ages, shares[cbind(ages$age, ages$set)]))
    ),
    Met = report$verdict(
      if (is.null(shares)) NA else abs(bias) < 0.02 && abs(mean(hits$K) - 0.95) <= 0.02 + 1e-9
    )
  )
}

stratified_rows <- function(read_cv) {
  drawn <- simulate_sets(3000, 10, read_cv)
  design <- paste0(
    "10 aged per class of 3,000", if (read_cv > 0) sprintf(", CV %.0f%%", 100 * read_cv)
  )
  formula <- if (read_cv > 0) length ~ readings(read1, read2) else length ~ age
  corrected <- lapply(c("full", "empirical"), function(method) {
    fit <- fit_sets(formula, drawn$fish, sampling = length_stratified(method, 2))
    result_row(design, method, fit, drawn$shares)
  })
  c(list(result_row(design, "uncorrected", fit_sets(length ~ read1, drawn$fish))), corrected)
}

reading_rows <- function(read_cv) {
  drawn <- simulate_sets(300, Inf, read_cv)
  design <- sprintf("300 read twice, CV %.0f%%", 100 * read_cv)
  list(
    result_row(design, "mean reading", fit_sets(length ~ I((read1 + read2) / 2), drawn$fish)),
    result_row(
      design, "`readings()`", fit_sets(length ~ readings(read1, read2), drawn$fish), drawn$shares
    )
  )
}

alarm_rows <- function() {
  raised <- function(fit, check) {
    found <- check_fit(fit)
    report$share(unique(fit$set) %in% found$set[found$check == check])
  }
  fish <- simulate_sets(1500, 10, 0)$fish
  by_chance <- simulate_sets(1500, Inf, 0)$fish
  by_chance$age[c(FALSE, TRUE, TRUE)] <- NA
  report$row(
    Sample = c("Stratified", "A random third aged", "Stratified"),
    Fit = c("uncorrected", "uncorrected", "full"),
    Check = c("`stratified`", "`stratified`", "`sampling`"),
    Wanted = c("yes", "no", "no"),
    Raised = c(
      raised(fit_sets(length ~ age, fish), "stratified"),
      raised(fit_sets(length ~ age, by_chance), "stratified"),
      raised(fit_sets(length ~ age, fish, sampling = length_stratified(width = 2)), "sampling")
    )
  )
}

main <- function() {
  report$heading("Stratified samples and ageing error")
  report$text(
    "Median bias, and coverage of default 95% intervals, in ", report$count(sets),
    " simulated sets per design, each with its own uneven year classes. Shares are those of ages ",
    "1 to 8. Target: a bias under 2%, and K covered 93% to 97% of the time."
  )
  rows <- timing$quietly(
    c(stratified_rows(0), reading_rows(0.07), reading_rows(0.15), stratified_rows(0.15))
  )
  report$table(rows)
  report$text("How often the checks speak, in percent, with 1,500 fish measured.")
  report$table(timing$quietly(alarm_rows()))
}
