# Which values of a column mean mature.

immature_words <- paste0(
  "^(0|f|false|n|no|i|j|(im+|in)mat.*|im+|inmad.*|",
  "juv.*|virg.*|(no[nt]|un)[-_ ]?(mat|ripe|spawn).*)$"
)
mature_words <- "^(1|t|true|y|yes|si|m|mat.*|mad.*|adult.*|ripe|spawn.*|gravid)$"
# A fish that was not staged is neither. Surveys often code it as a negative number.
unstaged_words <- paste0(
  "^(u|unk|unknown|undet[a-z]*|unstaged|missing|not[-_ ]?(staged|examined|recorded|determined)|",
  "desconocid[oa]|-[0-9]+)$"
)

# 1 for a mature fish and 0 for another. If the labels do not say which is which, they are kept as
# the attribute "undecided", and the second stands as mature for now.
mature_fish <- function(values, label, mature) {
  distinct <- unique(values)
  text <- tolower(tidy_text(as.character(distinct)))
  wanted <- if (is.atomic(mature) && !anyNA(mature)) tolower(tidy_text(as.character(mature)))
  text[toupper(text) %in% missing_marks] <- NA
  unstaged <- grepl(unstaged_words, text) & !text %in% wanted
  # Beside one other label, "U" or -1 may as well mean immature.
  unstaged <- unstaged & length(setdiff(text[!unstaged], NA)) >= 2
  if (any(unstaged)) {
    inform_fishcurves(
      "In {.field {label}}, took {list_some(dQuote(distinct[unstaged], FALSE), 8)} as missing.",
      "mature"
    )
  }
  text[unstaged] <- NA
  levels <- sort(unique(text))
  shown <- as.character(distinct)[match(levels, text)]
  is_mature <- if (is.null(mature)) {
    guess_mature(levels, shown, label)
  } else {
    given_mature(wanted, levels, shown, label)
  }
  if (is.null(mature) && !anyNA(is_mature) && !all(levels %in% c("0", "1", "false", "true"))) {
    announce_mature(label, shown, is_mature)
  }
  undecided <- if (anyNA(is_mature)) shown
  if (anyNA(is_mature)) is_mature <- c(FALSE, TRUE)
  structure(
    as.double(is_mature[match(text, levels)])[match(values, distinct)], undecided = undecided
  )
}

# Whether each of `levels` means mature; NA if their names do not tell.
guess_mature <- function(levels, shown, label) {
  says <- grepl(mature_words, levels) - grepl(immature_words, levels)
  numbers <- suppressWarnings(as.double(levels))
  # Beside 2, a 1 is a stage, and not a yes.
  if (!anyNA(numbers) && !all(numbers %in% 0:1)) says[] <- 0
  if (all(says != 0) && !setequal(levels, c("f", "m"))) {
    return(says > 0)
  }
  if (length(levels) != 2 || setequal(levels, c("f", "m"))) refuse_levels(shown, numbers, label)
  if (says[1] == says[2]) c(NA, NA) else says > mean(says)
}

refuse_levels <- function(shown, numbers, label) {
  numeric <- !anyNA(numbers)
  if (numeric) shown <- signif(sort(numbers), 4)
  remedy <- if (numeric && any(numbers %% 1 != 0) && max(numbers) <= 1) {
    c(i = "If these are proportions, put the count of mature fish in their place, and name the
           column of all fish examined in {.arg n}.")
  } else if (numeric && any(numbers %% 1 != 0) && length(numbers) > 12) {
    c(i = "Maturity goes on the left and length or age on the right: {.code mature ~ length}.")
  } else {
    c(
      i = "If these are stages, name the mature ones, as in
           {.code mature = {deparse1(utils::tail(shown, min(3, max(1, length(shown) - 1))))}}.",
      i = if (numeric) {
        "If they are counts of mature fish, name the column of all fish examined in {.arg n}."
      }
    )
  }
  stop_fishcurves(
    c(
      "{.field {label}} must say whether each fish is mature, but it holds
       {list_some(dQuote(shown, FALSE), 8)}.",
      remedy
    ),
    "column"
  )
}

given_mature <- function(wanted, levels, shown, label) {
  if (!any(wanted %in% levels)) {
    stop_fishcurves(
      c(
        "{.arg mature} must hold values of {.field {label}}, which are
         {list_some(dQuote(shown, FALSE), 12)}.",
        i = did_you_mean(wanted, shown)
      ),
      "argument"
    )
  }
  # A stage that no fish is in, such as the 6 of 3:6, is no slip.
  absent <- grep("[a-z]{4}", setdiff(wanted, levels), value = TRUE)
  slip <- did_you_mean(absent, shown[!levels %in% wanted & !grepl(immature_words, levels)])
  if (!is.null(slip)) {
    warn_fishcurves(
      c("{.arg mature} names {.val {absent}}, which no fish has in {.field {label}}.", i = slip),
      "mature"
    )
  }
  if (length(levels) > 2) announce_mature(label, shown, levels %in% wanted, remedy = FALSE)
  levels %in% wanted
}

announce_mature <- function(label, shown, is_mature, reason = "", remedy = TRUE) {
  sides <- lapply(list(mature = is_mature, immature = !is_mature), function(own) {
    list_some(dQuote(shown[own], FALSE), 8)
  })
  sides <- Filter(length, sides)
  inform_fishcurves(
    c(
      "In {.field {label}}, took {paste(sides, 'as', names(sides), collapse = ', and ')}{reason}.",
      i = if (remedy) "If that is wrong, name the mature level in {.arg mature}."
    ),
    "mature"
  )
}

# Of two labels that say nothing, the mature one is that of the larger or older fish.
settle_mature_level <- function(engine) {
  shown <- attr(engine$data$y, "undecided")
  y <- engine$data$y <- as.double(engine$data$y)
  if (!is.null(shown)) {
    middle <- function(level) stats::median(engine$data$x[y %in% level], na.rm = TRUE)
    turned <- isTRUE(middle(0) > middle(1))
    if (turned) engine$data$y <- 1 - y
    reason <- paste(", since the first have the greater", engine$sides$x$label)
    announce_mature(engine$sides$y$label, shown, c(turned, !turned), reason)
  }
  engine
}
