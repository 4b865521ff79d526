# Whether length frequencies determine growth. Deviances here are over the dispersion.

frequency_rules <- list(
  # The deviance under which a rival K is as good: on the fit's own ridge, or at another optimum.
  rival = c(ridge = 2, apart = 8),
  # That under which a smooth curve is as good, and the least share of fish in distinct cohorts.
  smooth = 45, distinct = 0.05,
  # The share of K under which a dome that fits as well is mentioned.
  caution = 0.96,
  # For ELEFAN: the most that K may change between windows, and the fewest classes grown in a year.
  windows = 1.5, crossings = 2.5
)

# The wider models that each fit is held against. One is a `sign` if it gains that deviance. It
# `decides` against the fit if it gains that much, and changes K by over the factor `shift`.
wider_models <- list(
  two_broods = list(
    words = "a second brood each year", argument = "broods = 2", check = "two_broods",
    when = "this stock may spawn twice a year", sign = 15, decides = 30, shift = 1
  ),
  domed = list(
    words = "a gear that misses large fish", argument = "selection = \"domed\"", check = "dome",
    when = "large fish may escape the gear or leave the grounds", sign = 16, decides = 4,
    shift = 1.12
  ),
  seasonal = list(
    words = "growth with a season", argument = "seasonal = TRUE", check = "season",
    when = "these fish may grow more slowly for part of the year", sign = 15, decides = 30,
    shift = 1.12
  )
)
compared_windows <- c(3, 5, 7)

# What the engine says of each usable fit of a view, with NULL for the others.
describe_frequencies <- function(view) {
  found <- call_engine("frequency_fits", data = view$engine$data, fits = stored_fits(view))$fits
  replace(vector("list", length(view$id)), view$usable, found)
}

# The engine with each candidate's status and note, and what those rest on as `frequencies$found`.
judge_frequencies <- function(engine, cores) {
  view <- new_view(engine, seq_along(engine$candidates$n))
  described <- describe_frequencies(view)
  pick <- function(value) vapply(described, function(own) c(as.double(value(own)), NA)[1], 0)
  mixed <- view$error == "mixture"
  dispersion <- pick(function(own) own$dispersion)
  deviance <- function(gain) 2 * gain / pmax(dispersion, 1)
  found <- list(
    K = term_column(engine, "K"), dispersion = dispersion,
    distinct = pick(function(own) own$distinct),
    rival_K = replace(pick(function(own) own$K[2]), !mixed, NA),
    rival = deviance(pick(function(own) own$misfit[2] - own$misfit[1])),
    Rn = replace(10^-pick(function(own) own$misfit[1]) / 10, mixed, NA),
    crossings = yearly_classes(view),
    modes = deviance(view$logLik - smooth_log_lik(engine)[view$group])
  )
  signs <- call_engine(
    "frequency_signs", data = engine$data, fits = stored_fits(view), cores = cores
  )
  for (sign in names(signs)) {
    other <- lapply(signs[[sign]], `[`, match(view$id, which(view$usable)))
    found[paste0(sign, c("", "_K"))] <- list(deviance(other$logLik - view$logLik), other$K)
  }
  found$windows <- do.call(cbind, lapply(compared_windows, elefan_rates, engine, cores))
  engine$frequencies$found <- found
  for (i in which(view$usable)) {
    verdict <- frequency_verdict(engine, i, described[[i]]$bounds)
    engine$candidates$status[i] <- verdict$status
    engine$candidates$note[i] <- verdict$note
  }
  engine
}

# For ELEFAN's candidates, how many classes a fish of the mean length grows through in a year.
yearly_classes <- function(view) {
  data <- view$engine$data
  group <- group_of_rows(data)
  sums <- rowsum(cbind(data$y, data$y * data$size_min), group)[view$group, , drop = FALSE]
  width <- (data$size_max - data$size_min)[match(view$group, group)]
  term <- function(name) term_column(view$engine, name)
  gain <- (term("Linf") - sums[, 2] / sums[, 1]) * -expm1(-term("K"))
  replace(gain / width, view$error != "elefan", NA)
}

# The K of each of ELEFAN's candidates under another `window`; NA for the others.
elefan_rates <- function(window, engine, cores) {
  own <- engine$candidates$error == "elefan"
  rates <- replace(term_column(engine, "K"), !own, NA)
  if (any(own) && window != engine$data$tau[1]) {
    engine$errors <- "elefan"
    engine$data$tau <- rep(window, 2)
    rates[own] <- term_column(run_fit(engine, cores)$engine, "K")
  }
  rates
}

# For each group, the log-likelihood of one smooth distribution of lengths for all its dates.
smooth_log_lik <- function(engine) {
  data <- engine$data
  vapply(split(seq_len(data$rows), group_of_rows(data)), FUN.VALUE = 0, function(rows) {
    class <- match(data$size_min[rows], unique(data$size_min[rows]))
    counts <- rowsum(data$y[rows], class)[, 1]
    lower <- data$size_min[rows][!duplicated(class)]
    width <- data$size_max[rows][!duplicated(class)] - lower
    if (sum(counts > 0) < 6) {
      return(NA_real_)
    }
    basis <- cbind(1, stats::poly(sqrt(pmax(lower + width / 2, 0)), min(5, sum(counts > 0) %/% 2)))
    fitted <- suppressWarnings(
      stats::glm.fit(basis, counts, offset = log(width), family = stats::quasipoisson())
    )$fitted.values
    sum(counts * log(0.999 * fitted / sum(fitted) + 0.001 / length(fitted)))
  })
}

# The terms of candidate `i` that have ended at one of their `bounds`, with those values.
terms_at_bounds <- function(engine, i, bounds) {
  values <- vapply(bounds$term, function(term) term_column(engine, term)[i], 0)
  # ELEFAN's search stops anywhere on the step of its score that touches the bound.
  within <- if (engine$candidates$error[i] == "elefan") 0.01 else 1e-6
  near <- function(end) (abs(values / end - 1) < within) %in% TRUE
  high <- near(bounds$upper)
  reached <- bounds$lower < bounds$upper & (high | near(bounds$lower))
  stats::setNames(ifelse(high, bounds$upper, bounds$lower), bounds$term)[reached]
}

frequency_verdict <- function(engine, i, bounds) {
  own <- found_of(engine, i)
  ends <- terms_at_bounds(engine, i, bounds)
  at_ends <- function(terms) {
    reached <- ends[names(ends) %in% terms]
    if (length(reached) > 0) {
      list_some(paste0(names(reached), " at its bound of ", format_given(signif(reached, 3))))
    }
  }
  reasons <- c(
    if (!is.null(at_ends(c("Linf", "K")))) paste("the best fit has", at_ends(c("Linf", "K"))),
    undetermined_reasons(own)
  )
  others <- at_ends(c("Z", "s0"[isTRUE(ends["s0"] > 0)], "cv"))
  note <- c(
    if (length(reasons) > 0) {
      c(
        paste0("These lengths do not determine growth: ", paste(reasons, collapse = "; "), "."),
        "Do not report these estimates.", frequency_remedy(engine, i, own),
        if ("Linf" %in% names(ends)) {
          "The largest fish sets the default bounds of Linf: check it, or give lower or upper."
        }
      )
    } else {
      c(
        if (!is.null(others)) {
          paste0("The best fit has ", others, ". Look at the plot first, or widen that bound.")
        },
        dome_caution(own)
      )
    },
    windows_text(own$windows)
  )
  status <- if (length(reasons) > 0) "undetermined" else if (is.null(others)) "ok" else "boundary"
  list(status = status, note = paste(note, collapse = " "))
}

# The wider models that fit so much better that the fit itself cannot be believed, best first. One
# cause can mimic another, so those that gain under half of what the best does are left out.
decisive_signs <- function(own) {
  gains <- vapply(names(wider_models), FUN.VALUE = 0, function(sign) {
    rules <- wider_models[[sign]]
    moved <- abs(log(own[[paste0(sign, "_K")]] / own$K)) >= log(rules$shift)
    if (isTRUE(own[[sign]] > rules$decides && moved)) own[[sign]] else 0
  })
  names(sort(gains[gains > max(gains) / 2], decreasing = TRUE))
}

# Lengths seldom prove a dome, and a real one makes K far too high.
may_be_domed <- function(own) isTRUE(own$domed > 0 && own$domed_K < frequency_rules$caution * own$K)

dome_caution <- function(own) {
  if (may_be_domed(own)) {
    paste0(
      "This takes the gear to catch the largest fish. If it may miss them, as a gillnet does, fit ",
      "again with ", wider_models$domed$argument, ": K is then ", format_numbers(own$domed_K, 2),
      "."
    )
  }
}

has_close_rival <- function(own) {
  apart <- abs(log(own$rival_K / own$K)) > log(1.35)
  isTRUE(own$rival < frequency_rules$rival[1 + apart])
}

# What was found of candidate `i`.
found_of <- function(engine, i) {
  lapply(engine$frequencies$found, function(own) if (is.matrix(own)) own[i, ] else own[i])
}

undetermined_reasons <- function(own) {
  rules <- frequency_rules
  signs <- vapply(decisive_signs(own), USE.NAMES = FALSE, FUN.VALUE = "", function(sign) {
    rate <- format_numbers(own[[paste0(sign, "_K")]], 2)
    paste0(wider_models[[sign]]$words, " fits better, with a K of ", rate)
  })
  if (!has_modes(own)) {
    return("they have no clear modes to follow")
  }
  c(
    if (has_close_rival(own)) {
      paste("a K of", format_numbers(own$rival_K, 2), "fits nearly as well")
    },
    signs,
    if (isTRUE(own$crossings < rules$crossings)) "the cohorts lie too close together to make peaks",
    if (isTRUE(max(own$windows) > rules$windows * min(own$windows))) "K changes with the window"
  )
}

# The modes of two broods can escape a fit that has one.
has_modes <- function(own) {
  smooth <- own$modes < frequency_rules$smooth || own$distinct < frequency_rules$distinct
  !isTRUE(smooth) || "two_broods" %in% decisive_signs(own)
}

frequency_remedy <- function(engine, i, own) {
  signs <- if (has_modes(own)) decisive_signs(own)
  data <- engine$data
  free <- !any(data$bounds$term == "Linf" & data$bounds$lower == data$bounds$upper)
  single <- length(unique(data$x[group_of_rows(data) == engine$candidates$group[i]])) == 1
  c(
    if (length(signs) > 0) {
      arguments <- vapply(wider_models[signs], `[[`, "", "argument")
      paste0("Fit again with ", paste(arguments, collapse = " or "), ".")
    },
    if (engine$candidates$error[i] == "elefan") "Use the mixture method, which has intervals.",
    if (!free) "Check that the fixed Linf suits these fish, and is in their units.",
    paste0(
      if (free) "Fix Linf at a value from another study, or give Linf and K priors" else
        "Give K a prior",
      " in sample_posterior()."
    ),
    if (single) "Add other dates: one sample cannot show a mode moving." else
      "Add samples of the smallest fish, whose modes are clearest."
  )
}

windows_text <- function(rates) {
  if (!anyNA(rates)) {
    paste0(
      "With windows of ", list_some(compared_windows), " classes, K is ",
      list_some(format_numbers(rates, 2)), "."
    )
  }
}
