# The model behind restore_rings(): which ring is a fish's first visible one?
#
# A radius alone separates late rings poorly, because fish differ in size by more than a year's
# growth. The ratio of successive radii does not depend on size, and falls steadily with age.

least_reference_fish <- 5

# The reference `pattern` and a row per `fish`, or NULL if the group has no usable reference.
# `known` lists the fish declared complete; if it is NULL they are found from the data.
match_group <- function(marks, known, max_lost, level) {
  marks$log_radius <- log(marks$radius)
  adjacent <- marks$ring == previous_ring(marks$ring, marks$fish) + 1
  marks$log_ratio <- ifelse(
    adjacent, marks$log_radius - previous_ring(marks$log_radius, marks$fish), NA_real_
  )
  complete <- known %||% likely_complete(marks)
  for (pass in 1:20) {
    pattern <- ring_pattern(marks[marks$fish %in% complete, ])
    if (nrow(pattern$radius) < 2) {
      return(NULL)
    }
    fish <- match_losses(marks, pattern, known, max_lost, level)
    matched <- fish$fish[fish$lost == 0 & fish$fits]
    if (!is.null(known) || pass == 20 || setequal(matched, complete)) break
    complete <- matched
  }
  # Complete fish are young. Later rings are learnt from fish that clearly lost one, then two, ...
  own <- nrow(pattern$radius)
  for (most in seq_len(max_lost)) {
    trusted <- fish$fish[fish$lost <= most & fish$doubt == ""]
    restored <- marks[marks$fish %in% trusted, ]
    restored$ring <- restored$ring + fish$lost[match(restored$fish, fish$fish)]
    pattern <- ring_pattern(stack_tables(list(
      marks[marks$fish %in% complete & marks$ring <= own, ], restored[restored$ring > own, ]
    )))
    fish <- match_losses(marks, pattern, known, max_lost, level)
  }
  list(pattern = pattern, fish = fish)
}

# Fish whose first ring lies where that of the youngest quarter does.
likely_complete <- function(marks) {
  inner <- marks[marks$ring == 1, ]
  outer <- marks[!duplicated(marks$fish, fromLast = TRUE), ]
  size <- outer$radius[match(inner$fish, outer$fish)]
  young <- inner$log_radius[
    rank(size, ties.method = "min") <= max(length(size) / 4, least_reference_fish)
  ]
  inner$fish[which(inner$log_radius <= stats::median(young) + max(2 * stats::mad(young), 0.1))]
}

# Row k of `radius` and of `ratio` describes ring k, for as long as enough fish have it.
ring_pattern <- function(marks) {
  marks <- marks[marks$ring == 1 | !is.na(marks$log_ratio), ]
  counts <- tabulate(marks$ring[marks$ring <= nrow(marks)])
  marks <- marks[marks$ring <= sum(cumprod(counts >= least_reference_fish)), ]
  lapply(list(radius = marks$log_radius, ratio = marks$log_ratio), function(values) {
    moments <- cell_moments(values, marks$ring)
    # The floor, half a percent, stands for measurement error when rounded radii happen to be equal.
    sd <- pmax(sqrt(moments$squares / (moments$n - 1)), 0.005)
    new_table(list(n = moments$n, centre = moments$mean, scale = sd * sqrt(1 + 1 / moments$n)))
  })
}

# A new fish's log radius is Student's t about the reference mean, with scale sd sqrt(1 + 1/n).
ring_ranges <- function(pattern, level) {
  radius <- pattern$radius
  reach <- stats::qt((1 + level) / 2, radius$n - 1) * radius$scale
  new_table(list(
    ring = seq_len(nrow(radius)), n = as.integer(radius$n), radius = exp(radius$centre),
    lower = exp(radius$centre - reach), upper = exp(radius$centre + reach)
  ))
}

match_losses <- function(marks, pattern, known, max_lost, level) {
  reach <- nrow(pattern$radius)
  losses <- 0:min(max_lost, reach - 1)
  innermost <- !duplicated(marks$fish)
  inner <- marks[innermost, ]
  # Every loss must be scored on the same measurements, or their likelihoods would not compare.
  scored <- innermost | (
    !is.na(marks$log_ratio) & sequence(rle(marks$fish)$lengths) <= 4 &
      marks$ring + max(losses) <= reach
  )
  scores <- lapply(losses, score_loss, marks[scored, ], pattern)
  log_density <- do.call(cbind, lapply(scores, `[[`, "log_density"))
  # Nothing is added to a fish declared complete, or to one numbered beyond the reference.
  certain <- inner$fish %in% known
  log_density[certain | inner$ring > reach, ] <- -Inf
  log_density[certain | inner$ring > reach, 1] <- 0
  probabilities <- loss_probabilities(log_density)

  best <- cbind(seq_len(nrow(inner)), max.col(probabilities, "first"))
  lost <- losses[best[, 2]]
  fits <- do.call(cbind, lapply(scores, `[[`, "p_value"))[best] >= 0.001
  fits[is.na(fits)] <- FALSE
  above <- !certain & inner$radius > ring_ranges(pattern, level)$upper[inner$ring + max(losses)]
  doubt <- add_fish_note(character(nrow(inner)), above, "may have lost more rings than were tried")
  doubt <- add_fish_note(doubt, !fits, "radii unlike those of the reference fish")
  doubt <- add_fish_note(doubt, probabilities[best] < level, "another loss fits nearly as well")
  list(
    fish = inner$fish, lost = lost, probability = probabilities[best], fits = fits, doubt = doubt
  )
}

# Per fish, the log density of its measurements after `lost` rings, and a p-value for their fit.
score_loss <- function(lost, marks, pattern) {
  innermost <- !duplicated(marks$fish)
  expected <- Map(
    function(radius, ratio) ifelse(innermost, radius, ratio),
    take_rows(pattern$radius, marks$ring + lost), take_rows(pattern$ratio, marks$ring + lost)
  )
  t <- (ifelse(innermost, marks$log_radius, marks$log_ratio) - expected$centre) / expected$scale
  df <- expected$n - 1
  z <- stats::qnorm(stats::pt(-abs(t), df, log.p = TRUE), log.p = TRUE)
  fish <- cumsum(innermost)
  log_density <- cell_sums(stats::dt(t, df, log = TRUE) - log(expected$scale), fish)
  list(
    log_density = replace(log_density, is.na(log_density), -Inf),
    p_value = stats::pchisq(cell_sums(z^2, fish), tabulate(fish), lower.tail = FALSE)
  )
}

# Bayes' rule, with the share of each loss estimated by expectation-maximisation. Half a fish is
# added to each share, so that a loss seen in no other fish stays possible.
loss_probabilities <- function(log_density) {
  highest <- log_density[cbind(seq_len(nrow(log_density)), max.col(log_density, "first"))]
  density <- exp(log_density - highest)
  shares <- rep(1 / ncol(density), ncol(density))
  for (step in 1:200) {
    joint <- density * rep(shares, each = nrow(density))
    probabilities <- joint / rowSums(joint)
    previous <- shares
    shares <- (colSums(probabilities) + 0.5) / (nrow(density) + 0.5 * ncol(density))
    if (max(abs(shares - previous)) < 1e-7) break
  }
  probabilities
}
