# The method of restore_rings(): which ring is a fish's first visible one? The model is in
# ageing-ring-pattern.R and ageing-ring-core.R; this file fits it and judges the answers.

least_reference_fish <- 5
# Older fish share one age class, and a fish whose first measured ring is later is not matched.
oldest_ring <- 30
latest_first_ring <- 8

# A row per `fish`, the `ranges` of the rings, the `most` rings tried as lost, and what is known of
# the `first_ring`; or NULL if the group has no usable reference. `known` lists the fish declared
# complete, or is NULL.
match_group <- function(marks, known, max_lost, level) {
  labels <- unique(marks$fish)
  matched <- marks[marks$fish %in% marks$fish[marks$ring <= latest_first_ring], ]
  paired <- intersect(matched$fish[matched$ring == 1], matched$fish[matched$ring == 2])
  named <- intersect(matched$fish[matched$ring == 1], known %||% labels)
  if (min(length(paired), length(named)) < least_reference_fish) {
    return(NULL)
  }
  # A loss is tried only if enough fish have the ring after it, which restoring can bring about.
  most <- 0
  lost <- 0
  outer <- matched$ring[!duplicated(matched$fish, fromLast = TRUE)]
  repeat {
    reach <- min(max_lost, sort(outer + lost, decreasing = TRUE)[least_reference_fish] - 1)
    if (reach <= most) break
    most <- reach
    # One more loss than was asked for catches the fish that have lost too many.
    fish <- ring_fish(matched, known, most + 1)
    weighed <- weigh_fish(fish, most + 1)
    lost <- max.col(weighed$probability[, 1:(most + 1), drop = FALSE], "first") - 1L
  }
  first_ring <- if (is.null(known)) judge_first_ring(fish, weighed) else "clear"
  found <- take_rows(
    judge_losses(weighed, lost, first_ring, level), match(labels, unique(matched$fish))
  )
  found$fish <- labels
  found$doubt[is.na(found$lost)] <- "first measured ring too late to check"
  found$lost[is.na(found$lost)] <- 0L
  list(
    fish = found, most = most, first_ring = first_ring,
    ranges = ring_ranges(marks, found, known, level)
  )
}

# What the model needs of each fish. Radii are square roots, relative to a usual first ring.
ring_fish <- function(marks, known, most) {
  inner <- !duplicated(marks$fish)
  outer <- !duplicated(marks$fish, fromLast = TRUE)
  root <- sqrt(marks$radius / stats::median(marks$radius[inner]))
  # Beyond these bounds a radius is unlike any other anyway, and its square would swamp theirs.
  root <- pmin(pmax(root, 0.1), 10)
  radii <- matrix(NA_real_, sum(inner), max(marks$ring[inner]) + ring_window - 1 + most)
  kept <- marks$ring <= ncol(radii)
  radii[cbind(cumsum(inner), marks$ring)[kept, , drop = FALSE]] <- root[kept]
  named <- marks$fish[inner] %in% known
  list(
    radii = radii, ring = marks$ring[inner], first = root[inner], outer = root[outer],
    size = root[outer] - stats::median(root[outer]), seen = pmin(marks$ring[outer], oldest_ring),
    named = named, complete = named, weight = rep(1, sum(inner))
  )
}

# Some of the fish, ready to be scored for losses up to `most`.
take_fish <- function(fish, rows, most) {
  fish <- lapply(fish, function(values) {
    if (is.matrix(values)) values[rows, , drop = FALSE] else values[rows]
  })
  c(fish, list(
    most = most, lee = lee_effect(fish$seen - col(fish$radii)), class = pmin(fish$seen, 5),
    ages = outer(fish$seen, 0:most, "+"), measured = ring_sets(fish$radii),
    scored = ring_sets(fish$radii[, seq_len(ncol(fish$radii) - most), drop = FALSE], ring_window)
  ))
}

# The fish that the model is fitted to: up to a thousand, spread evenly over the sizes, and the
# reference. Without one, the smallest tenth (5 to 30 fish) stand in for it.
learning_fish <- function(fish, most) {
  evenly <- function(rows, count) rows[unique(round(seq(1, length(rows), length.out = count)))]
  sorted <- order(fish$outer, fish$first, fish$seen)
  whole <- sorted[fish$ring[sorted] == 1]
  rows <- c(evenly(sorted, 1000), evenly(whole[!is.na(fish$radii[whole, 2])], 5))
  if (any(fish$named)) {
    rows <- c(rows, evenly(whole[fish$named[whole]], 30))
  } else {
    whole <- whole[whole %in% rows]
    count <- min(max(length(whole) / 10, least_reference_fish), 30)
    fish$complete[utils::head(whole, count)] <- TRUE
  }
  take_fish(fish, sorted[sorted %in% rows], most)
}

# Each fish's `probability` of each loss, the `p_value` of its fit there, whether it starts
# `above` the last ring that it may be given, and the best `model`.
weigh_fish <- function(fish, most) {
  learning <- learning_fish(fish, most)
  count <- length(learning$first)
  fits <- lapply(fit_ring_model, fish = learning, X = list(
    start_model(learning, largest_core(learning), stretch = 1.3),
    start_model(learning, largest_core(learning)),
    start_model(learning, largest_core(learning, fixed = TRUE)),
    start_model(learning, no_core)
  ))
  # The fit without a core is spared Akaike's penalty for the core's three terms. No model is
  # exactly true, so even a large sample counts as only 100 fish in choosing between the fits.
  log_lik <- vapply(fits, `[[`, 0, "log_lik") + c(0, 0, 0, 3)
  support <- exp((log_lik - max(log_lik)) * 100 / (100 + count))
  best <- fits[[which.max(log_lik)]]

  # The fitted pattern is itself uncertain. It is refitted to eight halves of the sample, whose
  # estimates vary as those of whole samples do, and the probabilities are averaged. The fits share
  # the halves by their support, and a fixed irregular rule splits each pair of neighbours in size.
  origin <- findInterval((1:8 - 0.5) / 8, cumsum(support) / sum(support)) + 1
  pair <- (seq_len(count) + 1) %/% 2
  everyone <- take_fish(fish, seq_along(fish$first), most)
  probability <- 0
  for (half in 1:8) {
    swapped <- (pair^2 * sqrt(c(2, 3, 5, 7)[(half + 1) %/% 2])) %% 1 < 0.5
    learning$weight <- ifelse((swapped + seq_len(count) + half) %% 2 == 0, 1.95, 0.05)
    model <- fit_ring_model(fits[[origin[half]]], learning, settle = 0)
    probability <- probability + weigh_losses(everyone, model)$probability / 8
  }
  # The halves share their few complete fish, on which everything rests, so the log odds are also
  # shrunk as a mean of that many fish would be by a prior worth five.
  complete <- sum(probability[, 1])
  probability <- probability^(complete / (complete + 5))
  probability <- probability / rowSums(probability)
  scores <- score_rings(everyone, best$pattern)
  last <- fish$ring + most - 1
  list(
    probability = probability, model = best,
    above = fish$first > best$pattern$mean[last] + 3 * sqrt(diag(best$pattern$covariance)[last]),
    p_value = stats::pf(scores$distance / scores$count, scores$count, ring_df, lower.tail = FALSE)
  )
}

# Could every fish have lost a ring before the one taken for the first? It is "clear" if the growth
# that follows leaves no room for one, or if the core is seen to be too small to hide it in young
# fish; "hidden" if the core would hide it even in them; and "wide" if no core is seen at all.
judge_first_ring <- function(fish, weighed) {
  radii <- weighed$model$pattern$mean[1:3]^2
  steps <- diff(radii)
  earlier <- radii[1] - steps[1] * min(max(steps[1] / steps[2], 1), 1.2)
  if (earlier < 0.3 * radii[1]) {
    return("clear")
  }
  cored <- mean(weighed$probability[, 1] < 0.5) > 0.05
  core <- if (cored) weighed$model$core else largest_core(fish)
  shown <- core[1] + core[2] * fish$size < sqrt(earlier) & (!cored | fish$seen <= 2)
  if (sum(shown) < least_reference_fish) "hidden" else if (cored) "clear" else "wide"
}

judge_losses <- function(weighed, lost, first_ring, level) {
  best <- cbind(seq_along(lost), lost + 1)
  probability <- weighed$probability[best]
  beyond <- weighed$probability[, ncol(weighed$probability)] > probability
  doubt <- character(length(lost))
  doubt <- add_fish_note(doubt, first_ring == "hidden", "no fish is known to have all its rings")
  doubt <- add_fish_note(doubt, beyond | weighed$above, "may have lost more rings than were tried")
  doubt <- add_fish_note(doubt, weighed$p_value[best] < 0.001, "radii unlike those of other fish")
  doubt <- add_fish_note(doubt, probability < level, "another loss fits nearly as well")
  if (first_ring == "hidden") probability[] <- NA
  list(lost = lost, probability = pmin(probability, 1), doubt = doubt)
}

# Each ring is described from the complete fish for as long as enough of them have it, and then
# from the restored ones. A new fish's log radius is Student's t, with scale sd sqrt(1 + 1/n).
ring_ranges <- function(marks, found, known, level) {
  fish <- match(marks$fish, found$fish)
  ring <- marks$ring + found$lost[fish]
  reach <- function(rings) {
    sum(cumprod(tabulate(rings[rings <= length(rings)]) >= least_reference_fish))
  }
  complete <- if (is.null(known)) found$lost[fish] == 0 else marks$fish %in% known
  used <- complete | ring > reach(ring[complete])
  used <- used & ring <= max(reach(ring[used]), 1)
  moments <- cell_moments(log(marks$radius[used]), ring[used])
  df <- ifelse(moments$n > 1, moments$n - 1, NA_real_)
  # The floor, half a percent, stands for measurement error when rounded radii happen to be equal.
  sd <- pmax(sqrt(moments$squares / df), 0.005)
  margin <- stats::qt((1 + level) / 2, df) * sd * sqrt(1 + 1 / moments$n)
  new_table(list(
    ring = seq_along(df), n = as.integer(moments$n), radius = exp(moments$mean),
    lower = exp(moments$mean - margin), upper = exp(moments$mean + margin)
  ))
}
