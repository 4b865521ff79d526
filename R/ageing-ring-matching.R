# The method of restore_rings(): which ring is a fish's first visible one? The engine fits the
# model; this file chooses the fish and the losses to try, and judges the answers.

least_reference_fish <- 5
# A fish whose first measured ring is later is not matched.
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
    weighed <- weigh_losses(matched, known, most + 1)
    lost <- max.col(weighed$probability[, 1:(most + 1), drop = FALSE], "first") - 1L
  }
  first_ring <- if (is.null(known)) weighed$first_ring else "clear"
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

# Each fish's `probability` of each loss up to `most`, the `p_value` of its fit there, and whether
# it starts `above` the last ring that it may be given. `first_ring` is "clear" unless every fish
# could have lost a ring before the one taken for the first: it is "hidden" if the core would hide
# that ring even in young fish, and "wide" if no core is seen at all.
weigh_losses <- function(marks, known, most) {
  weighed <- call_engine(
    "ring_losses", fish = as.integer(marks$fish), ring = as.double(marks$ring),
    radius = as.double(marks$radius), named = marks$fish %in% known, most = most
  )
  tables <- c("probability", "p_value")
  weighed[tables] <- lapply(weighed[tables], matrix, ncol = most + 1, byrow = TRUE)
  weighed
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
