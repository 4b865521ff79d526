# What the studies of the mixture and of ELEFAN share: their series, and how a fit is scored.

frequencies <- import("frequencies")
settings <- import("settings")
timing <- import("timing")

series <- settings$scaled(100, least = 4)

# The series of the stocks with these names.
draw <- function(names, ...) {
  frequencies$simulate_sets(frequencies$stocks[names], series, sum(utf8ToInt(toString(names))), ...)
}

fit_sets <- function(drawn, ...) {
  timing$quietly(
    fit_length_frequency(length ~ date, drawn$fish, by = "set", cores = settings$cores, ...)
  )
}

percent <- function(hits) if (length(hits) > 0) sprintf("%.0f", 100 * mean(hits)) else "-"

is_right <- function(fit, drawn) abs(fit$K / drawn$K - 1) < 0.2

scores <- function(fit, drawn) {
  told <- fit$status != "undetermined"
  list(
    Undetermined = percent(!told), `Right, of the rest` = percent(is_right(fit, drawn)[told]),
    `Right, of all` = percent(is_right(fit, drawn)),
    `Bias of K` = sprintf("%+.0f%%", 100 * stats::median(fit$K / drawn$K - 1))
  )
}
