# Trouble in the measurements behind back_calculate(). It is reported, and no fish is left out.

# `youngest` has the `fish` and `radius` of the rings of the first `age`, where a wrong regression
# does most harm. Returns whether there was a warning.
check_length_radius <- function(fish, keys, method, spines, youngest) {
  measured <- which(stats::complete.cases(fish))
  odd <- unlist(use.names = FALSE, lapply(split(measured, fish$group[measured]), function(rows) {
    rows[far_from_line(fish$radius[rows], fish$length[rows])]
  }))
  odd <- sort(as.integer(odd))
  usual <- fish
  usual$length[odd] <- NA
  fits <- fit_radius_groups(usual, keys)
  swayed <- FALSE
  if (length(odd) > 0) {
    rings <- take_rows(youngest, which(!youngest$fish %in% odd))
    lengths <- vapply(list(fit_radius_groups(fish, keys), fits), function(fits) {
      terms <- method_terms(fits, method)
      owner <- take_rows(fish, rings$fish)
      mean(na.rm = TRUE, back_formula(
        terms$method, rings$radius, owner$radius, owner$length,
        terms$a[owner$group], terms$b[owner$group]
      ))
    }, 0)
    named <- name_fish(spines, odd)
    swayed <- warn_swaying_fish(take_rows(fish, odd), named, fits, lengths, rings$age[1])
  }
  warn_weak_relation(fits, keys) || swayed
}

# Which fish lie too far from both the line and the power curve to be chance. Either alone would
# pick out sound fish when the other is the true shape.
far_from_line <- function(radius, length) {
  if (length(radius) < 6) {
    return(FALSE)
  }
  power <- outlying_points(log(radius), log(length))
  outlying_points(radius, length)$outlying & power$outlying & abs(power$residual) > log(1.25)
}

# Several typos hide each other from least squares, so suspects are first set aside by a line of
# median slope. Each is then tested against the rest, at 0.001 over the whole sample (Bonferroni).
outlying_points <- function(x, y) {
  half <- seq_len(length(x) %/% 2)
  low <- order(x)[half]
  high <- order(x)[half + length(x) - length(half)]
  slopes <- (y[high] - y[low]) / (x[high] - x[low])
  residual <- y - x * if (any(is.finite(slopes))) stats::median(slopes[is.finite(slopes)]) else 0
  residual <- residual - stats::median(residual)
  rest <- abs(residual) <= 4 * stats::mad(residual)
  count <- sum(rest)
  x <- x - mean(x[rest])
  squares <- sum(x[rest]^2)
  if (count < 5 || squares == 0) {
    return(list(outlying = FALSE, residual = residual))
  }
  residual <- y - mean(y[rest]) - x * sum((x * y)[rest]) / squares
  error <- sqrt(sum(residual[rest]^2) / (count - 2) * (1 + 1 / count + x^2 / squares))
  limit <- stats::qt(0.0005 / length(x), count - 2, lower.tail = FALSE)
  list(outlying = !rest & abs(residual) > limit * error, residual = residual)
}

# `lengths` are the other fish's mean at `age`, with the odd fish in the regression and without.
# An odd fish that sways nothing is named only if it is out threefold, as a slipped decimal is.
warn_swaying_fish <- function(odd, named, fits, lengths, age) {
  expected <- fits$power$a[odd$group] * odd$radius^fits$power$b[odd$group]
  sways <- all(is.finite(lengths)) && abs(lengths[1] / lengths[2] - 1) > 0.02
  if (!sways && !any(abs(log(odd$length / expected)) > log(3), na.rm = TRUE)) {
    return(FALSE)
  }
  warn_fishcurves(
    c(
      "Length and radius do not match in {named}: for example, a length of
       {signif(odd$length[1], 4)} at a radius of {signif(odd$radius[1], 4)}.",
      "!" = if (sways) {
        "This moves the other fish's mean length at age {age} from {signif(lengths[2], 3)} to
         {signif(lengths[1], 3)}."
      },
      i = "Look for typing errors and mixed units. Correct them, or set those lengths to NA."
    ),
    "influence"
  )
  sways
}

# Weak is an R^2 under a half, where the slopes of length on radius and of radius on length differ
# twofold. A few fish can fall that low by chance, so it must also be under a quarter, or clearly
# under the 0.8 of a sound sample (Fisher's z, at 0.002).
warn_weak_relation <- function(fits, keys) {
  explained <- pmax(fits$linear$r.squared, fits$power$r.squared)
  chance <- stats::qnorm(0.998) / sqrt(pmax(fits$linear$n - 3, 1))
  weak <- which(explained < pmin(pmax(tanh(pmax(atanh(sqrt(0.8)) - chance, 0))^2, 0.25), 0.5))
  if (length(weak) > 0) {
    warn_fishcurves(
      c(
        "Radius explains only {list_some(paste0(round(100 * explained[weak], 1), '%'))} of the
         variation in length{in_groups(keys, weak)}, so the early lengths cannot be trusted.",
        i = "Add small and large fish, give a published {.arg intercept}, or use
             {.code method = \"dahl_lea\"}."
      ),
      "weak"
    )
  }
  length(weak) > 0
}

# A last ring at the edge is either a ring that has just formed, or the growth since the last ring
# entered as one more. Only the reader knows which, and says so in `edge`.
settle_edge <- function(spines, edge, data) {
  marks <- spines$rings
  last <- outermost_ring(spines)
  inside <- previous_ring(marks$radius, marks$fish)[last]
  width <- marks$radius[last] - replace(inside, is.na(inside), 0)
  # Rounded increments need not add up to the radius exactly.
  at_edge <- spines$radius - marks$radius[last] <= pmin(0.02 * width, 0.005 * spines$radius)
  if (is.null(edge)) {
    report_edge(spines, at_edge, marks$ring[last] - recorded_ages(data, spines))
  } else if (edge == "growth") {
    fish <- which(at_edge)
    inform_fishcurves("Left out the last ring of {length(fish)} fish: it is the edge.", "dropped")
    spines$rings <- take_rows(marks, setdiff(seq_len(nrow(marks)), last[fish]))
    spines$note[setdiff(fish, spines$rings$fish)] <- "no rings measured"
  }
  spines
}

recorded_ages <- function(data, spines) {
  named <- grepl("^age.?(cap|capture)?$", names(data), ignore.case = TRUE, useBytes = TRUE)
  ages <- Find(function(values) is.numeric(values) && is.null(dim(values)), .subset(data, named))
  if (is.null(ages)) NA else ages[spines$first]
}

# Samples taken as the ring forms have some fish with a ring at the edge, so a few are no fault
# unless they have a ring more (`surplus`) than their recorded age.
report_edge <- function(spines, at_edge, surplus) {
  share <- mean(at_edge, na.rm = TRUE)
  remedy <- "If that is growth since the last ring, use {.code edge = \"growth\"}. If a ring had
    just formed, use {.code edge = \"ring\"}."
  common <- "The last ring is the edge in {sum(at_edge, na.rm = TRUE)} of {sum(!is.na(at_edge))}
    fish ({name_fish(spines, which(at_edge))}), which may make them a year too old."
  too_old <- which(at_edge & surplus == 1)
  if (isTRUE(share > 0.5)) {
    warn_fishcurves(c(common, i = remedy), "edge")
  } else if (length(too_old) > 0) {
    warn_fishcurves(
      c(
        "The last ring is the edge in {name_fish(spines, too_old)}, and is one more than the
         recorded age.",
        i = "Set that ring to NA, or use {.code edge = \"growth\"} if no ring lies at the edge."
      ),
      "edge"
    )
  } else if (isTRUE(share > 0.2) && sum(at_edge, na.rm = TRUE) >= 5) {
    inform_fishcurves(c(common, i = remedy), "edge")
  }
}
