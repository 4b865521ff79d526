# The core that hides rings, and the fit of it and the ring pattern together, for restore_rings().
#
# A fish has lost k rings when its core lies between rings k and k + 1. The core's square root is
# normal about a line in that of the fish's outer ring, which covers a fixed core and one that is a
# share of the radius. A few `stray` fish may show any loss whatever their size. The likelihood
# counts the chance of each loss, because the fish that keep their first ring are no random sample:
# they are the small ones, and those whose first ring is wide.

# `core` is the line's height and slope, and the log of the spread beyond a floor for rounding.
core_chances <- function(core, fish, scores) {
  centre <- core[1] + core[2] * fish$size
  sd <- 0.01 + exp(core[3])
  spread <- sqrt(sd^2 + scores$hidden_variance)
  past_hidden <- (centre - scores$hidden) / spread
  past_hidden[, 1] <- 40
  past_first <- (centre - fish$first) / sd
  list(
    chance = pmax(stats::pnorm(past_hidden) - stats::pnorm(past_first), 0),
    sd = sd, spread = spread, past_hidden = past_hidden, past_first = past_first
  )
}

# All of each loss's likelihood but the core's chance: one part for the core, and one for strays.
loss_parts <- function(fish, model, scores) {
  rows <- seq_along(fish$first)
  top <- scores$log_density[cbind(rows, max.col(scores$log_density, "first"))]
  density <- exp(pmax(scores$log_density - top, -500)) * model$ages[fish$ages]
  density[fish$complete, -1] <- 0
  # If nearly all complete fish are named in `reference`, one that is not has likely lost rings.
  named <- model$named[fish$class, , drop = FALSE]
  named[!fish$named, ] <- 1 - named[!fish$named, ]
  cored <- density * (1 - sum(model$stray))
  cored[, 1] <- cored[, 1] * named[, 1]
  stray <- density * rep(model$stray, each = length(rows))
  stray[, 1] <- stray[, 1] * named[, 2]
  list(cored = cored, stray = stray, top = top)
}

# The expectation step: each loss's `probability`, and what it implies for the hidden ring.
weigh_losses <- function(fish, model, scores = score_rings(fish, model$pattern),
                         parts = loss_parts(fish, model, scores)) {
  core <- core_chances(model$core, fish, scores)
  joint <- parts$cored * core$chance + parts$stray
  total <- rowSums(joint)
  # The moments of a normal variable that is known to lie below another.
  pull <- scores$hidden_variance / core$spread
  shift <- -parts$cored * (core$chance > 0) / (joint + 1e-300) * stats::dnorm(core$past_hidden) *
    pull
  list(
    probability = joint / total, stray = parts$stray / total, typical = scores$typical,
    weight = fish$weight * joint / total, shift = shift,
    variance = pmax(scores$hidden_variance + shift * pull * core$past_hidden - shift^2, 0),
    log_lik = sum(fish$weight * (log(total) + parts$top))
  )
}

# A scoring step on the likelihood itself: expectation-maximisation would barely move a sharp core.
update_core <- function(core, fish, scores, parts) {
  stray <- rowSums(parts$stray)
  totals <- function(at) rowSums(parts$cored * at$chance) + stray
  at <- core_chances(core, fish, scores)
  total <- totals(at)
  share <- parts$cored * (at$chance > 0) / total
  hidden <- share * stats::dnorm(at$past_hidden) / at$spread
  first <- rowSums(share) * stats::dnorm(at$past_first) / at$sd
  height <- rowSums(hidden) - first
  spread <- first * at$past_first - rowSums(hidden * at$past_hidden * at$sd / at$spread)
  slopes <- cbind(height, height * fish$size, exp(core[3]) * spread, deparse.level = 0)
  information <- crossprod(slopes * sqrt(fish$weight)) + diag(c(25, 25, 1))
  step <- drop(chol2inv(chol(information)) %*% colSums(fish$weight * slopes))
  for (length in c(1, 0.3, 0.1)) {
    tried <- pmin(pmax(core + length * step, c(-5, 0, -6)), c(5, 1, 0))
    if (sum(fish$weight * log(totals(core_chances(tried, fish, scores)) / total)) > 0) {
      return(tried)
    }
  }
  core
}

# The share of fish at each age, smoothed so that a small sample rules out no age.
age_shares <- function(fish, weight) {
  ages <- seq_len(oldest_ring + fish$most)
  counts <- cell_sums(c(weight, 0 * ages), c(fish$ages, ages))
  kernel <- stats::dnorm(outer(ages, ages, "-"), sd = 1.5)
  smooth <- drop(kernel %*% counts) / rowSums(kernel) / sum(counts)
  (counts + 90 * smooth + 10 / length(ages)) / (sum(counts) + 100)
}

update_shares <- function(model, fish, expected) {
  strays <- colSums(fish$weight * expected$stray)
  model$stray <- (strays + 0.5 / length(strays)) / (sum(fish$weight) + 5)
  model$ages <- age_shares(fish, expected$weight)
  if (any(fish$named)) {
    stray <- fish$weight * expected$stray[, 1]
    complete <- cbind(pmax(expected$weight[, 1] - stray, 0), stray)
    classes <- outer(seq_len(nrow(model$named)), fish$class, "==")
    model$named <- (classes %*% (complete * fish$named) + 0.5) / (classes %*% complete + 1)
  }
  model
}

# The line of the largest core that leaves nearly every fish its first visible ring, either as a
# share of the outer ring or of one size for all.
largest_core <- function(fish, fixed = FALSE) {
  bound <- stats::quantile(fish$first / if (fixed) 1 else fish$outer, 0.03, names = FALSE)
  c(if (fixed) c(bound, 0) else bound * c(fish$outer[1] - fish$size[1], 1), log(0.015))
}

no_core <- c(-5, 0, -6)

# Each fish starts at the loss that brings its first ring nearest to the mean, or else at none.
start_model <- function(fish, core, stretch = 1) {
  pattern <- start_pattern(fish, stretch)
  losses <- fish$most + 1
  means <- matrix(pattern$mean[outer(fish$ring, 0:fish$most, "+")], ncol = losses)
  nearest <- max.col(-abs(fish$first - means), "first")
  nearest[fish$complete | identical(core, no_core)] <- 1
  weight <- fish$weight * diag(losses)[nearest, , drop = FALSE]
  expected <- list(
    weight = weight, typical = 1 + 0 * weight, shift = 0 * weight,
    variance = pattern$covariance[1, 1] / 4 + 0 * weight
  )
  list(
    pattern = update_pattern(fish, pattern, expected), core = core,
    stray = rep(0.01 / losses, losses), ages = age_shares(fish, weight),
    named = matrix(if (any(fish$named)) 0.5 else 0, 5, 2)
  )
}

# Expectation-maximisation. The core is held for `settle` steps, while the pattern adapts to it.
fit_ring_model <- function(model, fish, settle = 3) {
  previous <- -Inf
  for (step in 1:40) {
    scores <- score_rings(fish, model$pattern)
    parts <- loss_parts(fish, model, scores)
    if (step > settle) model$core <- update_core(model$core, fish, scores, parts)
    expected <- weigh_losses(fish, model, scores, parts)
    model$log_lik <- expected$log_lik
    if (step > settle + 1 && abs(model$log_lik - previous) < 2e-4 * sum(fish$weight)) break
    previous <- model$log_lik
    model <- update_shares(model, fish, expected)
    model$pattern$lee <- update_lee(model$pattern$lee, scores, expected$weight)
    model$pattern <- update_pattern(fish, model$pattern, expected)
  }
  model
}
