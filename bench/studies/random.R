# Random effects: the coverage of default intervals, the size of the test, and posteriors on real
# data.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

sets <- settings$scaled(1000, least = 10)

# A fish has a length at each age up to its own. A cohort has 20 fish, of different ages.
designs <- list(
  fish = list(
    p = truth$varied_fish, ages = function() seq_len(sample(3:12, 1, prob = 0.85^(1:10)))
  ),
  cohort = list(p = truth$varied_cohorts, ages = function() sample(1:12, 20, TRUE, 0.85^(1:12)))
)

simulate_sets <- function(design, groups, p = design$p) {
  fish <- truth$simulate_groups(replicate(sets * groups, design$ages(), simplify = FALSE), p)
  fish$set <- (fish$group - 1) %/% groups + 1
  fish
}

fit_sets <- function(fish, random) {
  fit_growth(
    length ~ age, fish, "von_bertalanffy", by = "set", cores = settings$cores, random = random
  )
}

coverage_row <- function(kind, groups) {
  p <- designs[[kind]]$p
  fish <- simulate_sets(designs[[kind]], groups)
  fit <- fit_sets(fish, Linf + K ~ 1 | group)
  truths <- c(unlist(p[c("Linf", "K")]), length_at_5 = truth$curves$von_bertalanffy(5, p))
  hits <- function(fit, truths, ...) {
    found <- confint(fit, names(truths), cores = settings$cores, ...)
    split(truth$covers(found, truths[found$term]), found$term)[names(truths)]
  }
  own <- hits(fit, truths)
  # The spreads' intervals take long when the groups are many, and are then in no doubt.
  spreads <- if (groups < 100) lapply(hits(fit, unlist(p[c("sd_Linf", "sd_K")])), report$share)
  report$row(
    Groups = paste(groups, sub("t$", "ts", kind)), Linf = report$share(own$Linf),
    K = report$share(own$K), `Length at 5` = report$share(own$length_at_5),
    Met = report$verdict(all(abs(vapply(own, mean, 0) - 0.95) <= 0.025)),
    sd_Linf = c(spreads$sd_Linf, "-")[1], sd_K = c(spreads$sd_K, "-")[1],
    `Length at 5, pooled` = report$share(hits(fit_sets(fish, NULL), truths[3])[[1]]),
    Boundary = sum(fit$status == "boundary"), Failed = sum(is.na(fit$logLik))
  )
}

size_row <- function(kind, groups) {
  design <- designs[[kind]]
  rejects <- function(zero, small, large) {
    fish <- simulate_sets(design, groups, replace(design$p, zero, 0))
    p <- anova(fit_sets(fish, small), fit_sets(fish, large))$p.value[c(FALSE, TRUE)]
    report$share((p < 0.05) %in% c(TRUE, NA))
  }
  report$row(
    Groups = paste(groups, sub("t$", "ts", kind)),
    `Linf against none` = rejects(c("sd_Linf", "sd_K"), NULL, Linf ~ 1 | group),
    `Linf and K against Linf` = rejects("sd_K", Linf ~ 1 | group, Linf + K ~ 1 | group)
  )
}

posterior_row <- function(fish) {
  fit <- fit_growth(length ~ age, fish, "von_bertalanffy", random = Linf + K ~ 1 | group)
  warned <- FALSE
  seconds <- system.time(post <- withCallingHandlers(
    sample_posterior(fit, cores = settings$cores),
    fishcurves_warning = function(warning) warned <<- TRUE
  ))[["elapsed"]]
  worst <- c(max(post$rhat), min(post$ess_bulk, post$ess_tail))
  report$row(
    Set = fish$set[1], Sampler = attr(post, "posterior")$sampler, Time = report$duration(seconds),
    `R-hat` = sprintf("%.3f", worst[1]), `Effective draws` = report$count(round(worst[2])),
    Warned = if (warned) "yes" else "no",
    Met = report$verdict(warned || (worst[1] < 1.01 && worst[2] >= 400))
  )
}

main <- function() {
  report$heading("Random effects")
  report$text(
    "Coverage of default 95% intervals, in ", report$count(sets),
    " simulated sets per design, with ",
    "`Linf` and `K` at random. Target: 92.5% to 97.5% for the first three."
  )
  kinds <- rep(names(designs), each = 3)
  report$table(timing$quietly(Map(coverage_row, kinds, c(10, 30, 300))))
  report$text("How often `anova()` finds an effect that is not there, at the 5% level.")
  report$table(timing$quietly(Map(size_row, kinds[c(1, 2, 4, 5)], c(10, 30))))
  grouped <- corpus$grouped()
  report$text("Posteriors with default priors and two effects. Data: ", grouped$source, ".")
  each <- split(grouped$data, factor(grouped$data$set, unique(grouped$data$set)))
  report$table(
    timing$quietly(lapply(utils::head(each, settings$scaled(length(each))), posterior_row))
  )
}
