# Each kind of structured data at a usual size, and at ten times that.

frequencies <- import("frequencies")
report <- import("report")
scaling <- import("scaling")
tags <- import("tags")
truth <- import("truth")

sampled <- function(n) {
  age <- as.double(sample.int(15, n, TRUE, exp(-0.2 * 1:15)))
  size <- round(truth$lengths_at(age, truth$typical), 1)
  data.frame(
    age, length = size, temp = stats::rnorm(n),
    mature = stats::runif(n) < stats::plogis(size, 35, 3),
    aged = replace(age, stats::ave(size, size %/% 2, FUN = seq_along) > n / 200, NA),
    again = pmax(round(age * stats::rnorm(n, 1, 0.1)), 0)
  )
}

ringed <- function(n) {
  truth$simulate_groups(lapply(sample(2:10, n, TRUE), seq_len), truth$varied_fish)
}

monthly <- function(n) frequencies$simulate(frequencies$stocks$`Heavily fished`, n)

main <- function() {
  report$heading("Ten times the usual size")
  report$text("Data: simulated. Von Bertalanffy or the ogives, on one core. ", scaling$method)
  growth <- function(...) {
    as.call(c(quote(fit_growth), alist(data = fish, models = "von_bertalanffy"), list(...)))
  }
  report$table(list(
    scaling$rows(
      "fish, each with a covariate", 5000, sampled,
      growth(length ~ age, covariates = Linf + K ~ temp)
    ),
    scaling$rows("fish, for maturity", 5000, sampled, quote(fit_maturity(mature ~ length, fish))),
    scaling$rows(
      "fish, each with random effects", 500, ringed,
      growth(length ~ age, random = Linf + K ~ 1 | group)
    ),
    scaling$rows(
      "fish, stratified", 10000, sampled, growth(length ~ aged, sampling = length_stratified())
    ),
    scaling$rows("fish, read twice", 2000, sampled, growth(length ~ readings(age, again))),
    scaling$rows(
      "tags", 1000, function(n) tags$simulate(n, cv = 0.1, nu = 0.3),
      quote(fit_tagging(length_2 ~ length_1, fish, "years"))
    ),
    scaling$rows("monthly samples", 12, monthly, quote(fit_length_frequency(length ~ date, fish)))
  ))
}
