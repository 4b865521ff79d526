# Random effects against nlme and TMB, and their cost in fish.

corpus <- import("corpus")
report <- import("report")
settings <- import("settings")
timing <- import("timing")
truth <- import("truth")

source_file <- file.path(bench_dir, "tmb", "growth.cpp")
formulas <- list(Linf ~ 1 | group, Linf + K ~ 1 | group)

# The model is compiled once, and kept in the user's cache.
load_tmb <- function() {
  key <- paste("tmb", tools::md5sum(source_file), getRversion(), packageVersion("TMB"), sep = "-")
  stem <- file.path(tools::R_user_dir("fishcurves", "cache"), key, "growth")
  if (!file.exists(TMB::dynlib(stem))) {
    dir.create(dirname(stem), recursive = TRUE, showWarnings = FALSE)
    file.copy(source_file, dirname(stem))
    code <- sprintf("TMB::compile(%s, '-O2')", deparse(paste0(stem, ".cpp")))
    system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), stdout = FALSE)
  }
  dyn.load(TMB::dynlib(stem))
}

# Each peer gives its log-likelihood, and works out standard errors.
by_tmb <- function(fish, effects, pooled) {
  group <- match(fish$group, unique(fish$group))
  model <- TMB::MakeADFun(
    list(age = fish$age, size = fish$length, group = group - 1L),
    list(
      log_Linf = log(pooled$Linf), log_K = log(pooled$K), t0 = pooled$t0,
      log_sigma = log(pooled$sigma), factor = c(0.1, 0, 0.1 * (effects - 1)),
      z = matrix(0, max(group), effects)
    ),
    map = if (effects == 1) list(factor = factor(c(1, NA, NA))) else list(),
    random = "z", DLL = "growth", silent = TRUE
  )
  best <- stats::nlminb(model$par, model$fn, model$gr)
  TMB::sdreport(model, best$par, skip.delta.method = TRUE)
  -best$objective
}

by_nlme <- function(fish, effects, pooled) {
  setTimeLimit(elapsed = 30, transient = TRUE)
  on.exit(setTimeLimit())
  fit <- nlme::nlme(
    length ~ exp(a) * (1 - exp(-exp(b) * (age - t0))), fish,
    fixed = a + b + t0 ~ 1, random = list(a ~ 1 | group, a + b ~ 1 | group)[[effects]],
    start = c(log(pooled$Linf), log(pooled$K), pooled$t0), method = "ML"
  )
  as.double(stats::logLik(fit))
}

# The seconds of fishcurves and of each peer; NA for a peer that stops with an error.
race_peers <- function(fish, effects, peers) {
  pooled <- timing$quietly(fit_growth(length ~ age, fish, "von_bertalanffy"))
  pooled <- c(as.list(coef(pooled)), sigma = pooled$sigma)
  calls <- lapply(peers, function(peer) function() peer(fish, effects, pooled))
  works <- function(call) !is.null(tryCatch(timing$quietly(call()), error = function(error) NULL))
  own <- function() fit_growth(length ~ age, fish, "von_bertalanffy", random = formulas[[effects]])
  seconds <- do.call(timing$race, c(fishcurves = own, Filter(works, calls), rounds = 3))
  stats::setNames(seconds[c("fishcurves", names(peers))], c("fishcurves", names(peers)))
}

peer_tables <- function(sets, peers) {
  fits <- expand.grid(effects = 1:2, set = names(sets), stringsAsFactors = FALSE)
  seconds <- t(mapply(race_peers, sets[fits$set], fits$effects, MoreArgs = list(peers = peers)))
  ratios <- seconds[, -1, drop = FALSE] / seconds[, 1]
  cells <- lapply(stats::setNames(nm = names(peers)), function(peer) {
    text <- paste0(report$duration(seconds[, peer]), " (", report$times(ratios[, peer]), ")")
    replace(text, is.na(seconds[, peer]), "no answer")
  })
  report$table(do.call(report$row, c(
    list(
      Set = fits$set, Rows = report$count(vapply(sets, nrow, 0L)[fits$set]),
      Groups = report$count(vapply(sets, function(own) length(unique(own$group)), 0L)[fits$set]),
      Effects = fits$effects, fishcurves = report$duration(seconds[, 1])
    ),
    cells
  )))
  found <- c(apply(ratios, 2, stats::median, na.rm = TRUE), apply(ratios, 2, min, na.rm = TRUE)[-1])
  targets <- c(c(nlme = 3, TMB = 10)[names(peers)], rep(1, length(peers) - 1))
  report$table(report$row(
    `Speed-up` = paste(rep(c("Median,", "Least,"), length(peers) - 0:1), "against", names(found)),
    Result = report$times(found), Target = report$times(targets),
    Met = report$verdict(found >= targets)
  ))
}

scaling_rows <- function() {
  sizes <- vapply(c(3000, 30000, 30000), settings$scaled, 0, least = 30)
  cores <- c(1, 1, 2)
  found <- mapply(sizes, cores, FUN = function(size, cores) {
    call <- bquote(
      fit_growth(length ~ age, fish, "von_bertalanffy", cores = .(cores), random = .(formulas[[2]]))
    )
    set.seed(size)
    timing$in_fresh_process(call, truth$simulate_groups(rep(list(1:5), size), truth$varied_fish))
  })
  growth <- c(found["seconds", 2] / found["seconds", 1], found["bytes", 2] / found["bytes", 1])
  threads <- found["seconds", 2] / found["seconds", 3]
  report$row(
    Fish = report$count(sizes), Cores = cores, Time = report$duration(found["seconds", ]),
    `Extra memory` = report$megabytes(found["bytes", ]),
    Ratio = c(
      "-", paste(report$times(growth), c("the time", "the memory"), collapse = ", "),
      paste(report$times(threads), "as fast")
    ),
    Target = c("-", "at most 12x", "over 1x"),
    Met = report$verdict(c(NA, all(growth <= 12), threads > 1))
  )
}

main <- function() {
  grouped <- corpus$grouped()
  peers <- list(nlme = by_nlme)
  if (nzchar(system.file(package = "TMB"))) {
    load_tmb()
    peers$TMB <- by_tmb
  }
  report$heading("Random effects")
  report$text(
    "Data: ", grouped$source, ". Von Bertalanffy with `Linf`, or `Linf` and `K`, at random. One ",
    "core, with standard errors. The peers start from the pooled fit, and neither that nor TMB's ",
    "compiling is counted. Each ratio is the peer's time over that of fishcurves."
  )
  peer_tables(split(grouped$data, factor(grouped$data$set, unique(grouped$data$set))), peers)
  report$text("Simulated fish with five lengths each, and two effects, each in a fresh process.")
  report$table(scaling_rows())
}
