# Numbers as a manuscript prints them: no more digits than their precision warrants, and no "e+22".

# A session that cannot show these signs gets plain ones.
print_sign <- function(name, plain = !l10n_info()[["UTF-8"]]) {
  signs <- list(infinity = c("\u221e", "Inf"), dash = c("\u2013", "-"))
  signs[[name]][1 + plain]
}

power_of_ten <- function(power, plain) {
  if (plain) {
    return(paste0(" x 10^", power))
  }
  raised <- "\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
  paste0(" \u00d7 10", chartr("-0123456789", raised, power))
}

# "61.2 (58.9 to 64.0)", for vectors of estimates and limits. Without limits an estimate has three
# significant digits; without an estimate, its limits read "58.9 to 64.0" or "above 58.9".
format_estimate <- function(estimate, low = NA, high = NA, plain = !l10n_info()[["UTF-8"]]) {
  cells <- cbind(as.double(estimate), low, high)[seq_along(estimate), , drop = FALSE]
  vapply(seq_along(estimate), function(i) estimate_text(within_reason(cells[i, ]), plain), "")
}

# `values` are an estimate and its two limits, here and below.
estimate_text <- function(values, plain) {
  if (all(is.na(values))) {
    return(print_sign("dash", plain))
  }
  if (values[2] %in% c(-Inf, 0) && values[3] %in% Inf) {
    return("not determined")
  }
  rounded <- round_together(values, plain)
  text <- rounded$text
  body <- if (is.na(values[1])) {
    limits_text(values, text)
  } else if (all(is.na(values[2:3]) | values[2:3] == values[1])) {
    text[1]
  } else {
    paste0(text[1], " (", text[2], " to ", text[3], ")")
  }
  paste0(body, rounded$power)
}

limits_text <- function(values, text) {
  open <- is.infinite(values[2:3])
  if (all(open)) {
    "not determined"
  } else if (any(open)) {
    paste(c("below", "above")[open], text[2:3][!open])
  } else {
    paste(text[2], "to", text[3])
  }
}

# A limit a million times further out than the rest says only that there is none, and an estimate
# as far from its only limit says nothing.
within_reason <- function(values) {
  size <- abs(values)
  for (side in 2:3) {
    rest <- size[-side][is.finite(size[-side])]
    outward <- sign(values[side]) == c(-1, 1)[side - 1]
    if (isTRUE(outward && size[1] > 0 && size[side] > 1e6 * max(rest, size[1]))) {
      values[side] <- values[side] * Inf
    }
  }
  closed <- size[2:3][is.finite(values[2:3])]
  adrift <- any(is.infinite(values[2:3])) && isTRUE(closed > 0 & size[1] > 1e6 * closed)
  replace(values, 1[adrift && is.finite(values[1])], NA)
}

# The decimal place that gives the interval's width two digits. A lopsided or open interval is
# judged by its shorter side, which its whole width would round away.
decimal_place <- function(values) {
  sizes <- abs(values[is.finite(values) & values != 0])
  if (length(sizes) == 0) {
    return(0)
  }
  digits <- function(size, count) count - 1 - floor(log10(signif(size, count)))
  spans <- abs(c(values[3] - values[2], 3 * (values[2:3] - values[1])))
  spans <- spans[is.finite(spans) & spans > 1e-7 * max(sizes)]
  if (length(spans) == 0) {
    return(max(digits(sizes[1], 3), if (sizes[1] < 1e4) 0))
  }
  place <- digits(min(spans), 2)
  # An interval that excludes zero should be seen to.
  if (isTRUE(prod(sign(values[2:3])) > 0)) {
    place <- max(place, min(digits(min(sizes), 1), place + 2))
  }
  # Nobody writes a length of 704 as 700.
  max(place, min(0, digits(sizes[1], 3)))
}

# The `text` of each value, all to one decimal place, and any `power` of ten that they share.
round_together <- function(values, plain, place = decimal_place(values)) {
  sizes <- abs(round(values[is.finite(values)], place))
  largest <- max(sizes, 0)
  power <- 0
  if (largest >= 1e7 || (largest > 0 && largest < if (place > 8) 1e-3 else 1e-5)) {
    power <- floor(log10(sizes[sizes > 0][1]))
  }
  # Adding zero turns -0 into 0.
  scaled <- round(values / 10^power, place + power) + 0
  text <- formatC(
    scaled,
    format = "f", digits = max(place + power, 0), big.mark = if (largest >= 1e4) "," else "",
    decimal.mark = "."
  )
  endless <- is.infinite(values)
  text[endless] <- paste0(ifelse(values[endless] < 0, "-", ""), print_sign("infinity", plain))
  text[is.na(values)] <- "?"
  list(text = trimws(text), power = if (power != 0) power_of_ten(power, plain))
}

# A value that was given, not estimated, keeps its digits.
format_given <- function(values, plain = !l10n_info()[["UTF-8"]]) {
  vapply(values, USE.NAMES = FALSE, FUN.VALUE = "", function(value) {
    if (!is.finite(value) || value == 0) {
      return(format_estimate(value, plain = plain))
    }
    digits <- match(TRUE, abs(signif(value, 1:6) / value - 1) < 1e-9, 6)
    place <- digits - 1 - floor(log10(abs(signif(value, digits))))
    paste(unlist(round_together(value, plain, place)), collapse = "")
  })
}

# Weights and probabilities, never rounded to none or to all.
format_share <- function(share, decimals = 2, plain = !l10n_info()[["UTF-8"]]) {
  least <- 10^-decimals
  text <- sprintf("%.*f", decimals, share)
  text[which(share < least / 2)] <- sprintf("<%.*f", decimals, least)
  text[which(share >= 1 - least / 2)] <- sprintf(">%.*f", decimals, 1 - least)
  replace(text, is.na(share), print_sign("dash", plain))
}

# "0.42", "0.013" or "<0.001"; with `sentence`, "p = 0.013" or "p < 0.001".
format_p <- function(p, sentence = FALSE, plain = !l10n_info()[["UTF-8"]]) {
  text <- sprintf("%.*f", ifelse(p < 0.0995 & !is.na(p), 3L, 2L), p)
  # Rounding must not carry a p-value onto the 5% line.
  text[which(p < 0.05 & text == "0.050")] <- "0.049"
  text[which(p < 0.001)] <- "<0.001"
  text[is.na(p)] <- print_sign("dash", plain)
  if (sentence) sub("= <", "< ", paste("p =", text), fixed = TRUE) else text
}
