# Rows that sum up other rows: totals, means and the like, with a label or without.

# In the main languages of Europe and eastern Asia.
total_label <- paste0(
  "(grand |sub[- ]?)?total(s|es|t|en|e|i)?( general| geral)?|totais|totaal|(total|del)?summ[ae]|",
  "gesamt|yhteens\u00e4|razem|\u0438\u0442\u043e\u0433\u043e|\u0432\u0441\u0435\u0433\u043e|",
  "[\u5408\u603b\u7e3d\u7dcf\u5c0f]?[\u8a08\u8ba1]|[\ud569\ucd1d]\uacc4"
)
statistic_label <- paste0(
  "sum|suma|soma|mean|average|avg|m[e\u00e9]dia|promedio|medel(v\u00e4rde)?|mediana?|moyenne|",
  "s[.]?[de]|st(an)?d(ard)?[. ]*(dev(iation)?)?|desv[i\u00ed]o.*|desviaci[o\u00f3]n.*|",
  "m[i\u00ed]n(imum|imo)?|m[a\u00e1]x(imum|imo)?|count|antal|n|overall|mittelwert|",
  "\u0441\u0440\u0435\u0434\u043d\u0435\u0435|\u5e73\u5747|\ud3c9\uade0"
)
total_opening <- paste0("^(?:(", total_label, ")($|[^\\p{L}0-9_])|.*[-/:( ](", total_label, ")$)")
summary_opening <- paste0(total_opening, "|^(", statistic_label, ")($|[ :.=])")

# The `rows` of the body that are summaries, and the `doubtful` ones that are kept.
#
# "Total" and "Media" are also kinds of length and names of places, so a label is not enough: the
# row must differ from the data in some other way.
labelled_summaries <- function(body, reason) {
  total <- find_words(body, paste0("^(", total_label, ")[:.]?$"), leading = FALSE)
  leading <- find_words(body, total_opening)
  total[leading > 0L] <- leading[leading > 0L]
  statistic <- find_words(body, paste0("^(", statistic_label, ")[ :.=]*$"))
  # "Mean length" is a label too, but only where a number belongs.
  longer <- find_words(body, paste0("^(", statistic_label, ") [^0-9]"))
  longer <- longer * c(FALSE, body$numeric)[longer + 1L]
  at <- which(total + statistic + longer > 0L)
  at <- at[!reason[at] %in% "repeated header"]
  column <- ifelse(total[at] > 0, total[at], pmax(statistic[at], longer[at]))
  label <- paste(column, body_cells(body, at)[cbind(seq_along(at), column)])
  foot <- at > max(which(replace(is.na(reason), at, FALSE)), 0)
  once <- !label %in% label[duplicated(label)]
  always_short <- !label %in% label[!body$gaps[at]]
  starts <- column == body$first[at]
  in_place <- starts | body$usual[column]
  set_apart <- body$after_gap[at] | sum(foot) > 1 | !grepl(" (.{1,3}|media|soma)$", tolower(label))
  summary <- (in_place & body$numeric[column]) |
    (starts & foot & once & (body$gaps[at] | set_apart)) |
    (in_place & total[at] > 0 & always_short & (starts | foot | !once))
  list(rows = at[summary], doubtful = at[!summary & starts & (total[at] > 0 | (foot & once))])
}

# The summaries that no known label gives away. They lie at the foot of the table, where the rows
# `at` cease to open as the data do: their first cell is empty, or a word in place of a number.
foot_summaries <- function(body, at, totals) {
  count <- count_alike(body, at)
  foot <- at[seq_along(at) > count]
  if (count < 3 || length(foot) > 12) {
    return(list())
  }
  if (length(foot) == 0) {
    return(list(rows = full_summaries(body, at)))
  }
  data <- at[seq_len(count)]
  always <- vapply(seq_along(body$columns), function(j) all(is_filled(kinds_at(body, data, j))), NA)
  kinds <- kinds_at(body, foot)
  lacking <- rowSums(!is_filled(kinds[, always, drop = FALSE])) / max(sum(always), 1)
  # A fish that lacks only its number still has a sex or a site.
  coded <- rowSums(is_word(kinds[, !body$numeric, drop = FALSE])) > 0 & lacking < 0.5
  closed <- foot > min(totals[totals > max(data)], Inf)
  apart <- (body$after_gap[foot] & lacking >= 0.5) | closed
  labelled <- is_misplaced(body, foot) & lacking >= 0.5
  computed <- vapply(foot, is_statistic, NA, body = body, data = data)
  fish <- coded | are_more_fish(body, foot, data, closed | labelled)
  summary <- cumsum(!fish & body$measures[foot] > 0 & (apart | labelled | computed)) > 0
  list(rows = foot[summary], sparse = foot[!summary & lacking >= 0.5 & body$measures[foot] > 0])
}

# Fish that were not aged are often listed last. They have the size and the decimals of the others,
# and though one may be of the mean length by chance, most are not.
are_more_fish <- function(body, foot, data, refused) {
  judge <- function(row, test) {
    given <- which(kinds_at(body, row) == cell_kinds[["number"]])
    vapply(given, function(j) {
      values <- known_values(body, data, j)
      length(values) > 0 && test(column_values(body, row, j), values)
    }, NA)
  }
  ordinary <- function(own, values) {
    sizes <- range(abs(values))
    abs(own) >= sizes[1] / 1.5 && abs(own) <= sizes[2] * 1.5 && !is_finer(own, values)
  }
  explained <- function(own, values) any(equal_statistics(own, values))
  run <- cumsum(refused | !vapply(lapply(foot, judge, ordinary), all, NA)) == 0
  verdicts <- Filter(length, lapply(foot[run], judge, explained))
  run & sum(vapply(verdicts, all, NA)) <= sum(run) / 2
}

# The last of the rows `at`, if they are filled in like data but each is one statistic of all its
# columns. An average fish is no proof: there must be a sum, or more decimals than any fish has.
full_summaries <- function(body, at) {
  if (length(at) > 2000 && ends_as_it_starts(body, at)) {
    return(integer())
  }
  for (size in rev(seq_len(min(6, length(at) - 3)))) {
    rows <- utils::tail(at, size)
    data <- utils::head(at, -size)
    if (!is.null(Find(function(row) !is_one_statistic(body, row, data), rows))) next
    proves <- function(row) {
      given <- which(kinds_at(body, row) == cell_kinds[["number"]])
      finer <- function(j) is_finer(column_values(body, row, j), known_values(body, data, j))
      is_sum(body, row, data) || (length(given) > 1 && any(vapply(given, finer, NA)))
    }
    if (any(vapply(rows, proves, NA))) {
      return(rows)
    }
  }
  integer()
}

# Spares a long table the statistics of all its rows.
ends_as_it_starts <- function(body, at) {
  alike <- function(j) {
    values <- known_values(body, at[seq(1, length(at) - 6, length.out = 1500)], j)
    last <- known_values(body, utils::tail(at, 6), j)
    all(abs(last) <= 3 * max(abs(values), 0)) && !any(vapply(last, is_finer, NA, values))
  }
  all(vapply(which(body$numeric), alike, NA))
}

is_one_statistic <- function(body, row, data) {
  kinds <- kinds_at(body, row)
  given <- which(kinds == cell_kinds[["number"]])
  same <- length(given) > 0 && !any(is_word(kinds))
  for (j in given) {
    if (!any(same)) break
    same <- same & equal_statistics(column_values(body, row, j), known_values(body, data, j))
  }
  any(same)
}

# Which of the usual statistics of `values` a number equals, to the digits shown.
equal_statistics <- function(own, values) {
  if (length(values) == 0) {
    return(FALSE)
  }
  spread <- stats::sd(values)
  targets <- c(
    sum(values), length(values), mean(values), stats::median(values), range(values), spread,
    spread / sqrt(length(values))
  )
  (abs(own - targets) < pmax(0.51 * 10^-count_decimals(own), 1e-4 * abs(targets))) %in% TRUE
}

count_decimals <- function(number) nchar(sub("^[^.]*[.]?", "", sprintf("%.10g", number)))

# Whether a number has more decimals than any of `values`.
is_finer <- function(own, values) {
  scaled <- values * 10^(count_decimals(own) - 1)
  count_decimals(own) > 0 && isTRUE(all(abs(scaled - round(scaled)) < 1e-6))
}

# How many of the rows `at` come before the foot, by the first column that has no earlier holes.
count_alike <- function(body, at) {
  for (j in utils::head(which(body$usual), 4)) {
    kinds <- kinds_at(body, at, j)
    alike <- which(is_filled(kinds) & !(is_word(kinds) & body$numeric[j]))
    if (length(alike) > 0.9 * max(alike, 0)) {
      return(max(alike))
    }
  }
  length(at)
}

column_values <- function(body, rows, columns) {
  c(grid_cells(body$grid, body$rows[rows], body$columns[columns], "value"))
}

known_values <- function(body, rows, column) {
  values <- column_values(body, rows, column)
  values[!is.na(values)]
}

# A row filled in like data needs every one of its numbers to be the sum of its column.
is_sum <- function(body, row, data) {
  given <- which(kinds_at(body, row) == cell_kinds[["number"]])
  if (any(is_word(kinds_at(body, row))) || length(given) < 2 - body$gaps[row]) {
    return(FALSE)
  }
  for (j in given) {
    values <- column_values(body, data, j)
    total <- sum(values, na.rm = TRUE)
    near <- abs(column_values(body, row, j) - total) < 1e-4 * abs(total)
    if (!isTRUE(near) || sum(values != 0, na.rm = TRUE) < 3) return(FALSE)
  }
  TRUE
}

# Whether at least half of a row's numbers are statistics of their columns, to the digits shown.
# One that some fish has too, such as a mean age of 3, proves nothing either way.
is_statistic <- function(row, body, data) {
  verdicts <- vapply(
    which(kinds_at(body, row) == cell_kinds[["number"]]),
    function(j) {
      own <- column_values(body, row, j)
      values <- known_values(body, data, j)
      if (length(values) < 3 || own %in% values) {
        return(NA)
      }
      decimals <- count_decimals(own)
      precise <- abs(own) * 10^decimals >= 100 || (decimals > 0 && all(values == round(values)))
      outside <- own > max(values) || own < min(values)
      spread <- stats::sd(values)
      targets <- c(
        sum(values), if (outside) c(length(values), 100 * mean(values)),
        if (precise) c(mean(values), spread, spread / sqrt(length(values)))
      )
      any(abs(own - targets) < if (decimals > 0) 10^-decimals else 0.5, na.rm = TRUE)
    },
    NA
  )
  any(verdicts, na.rm = TRUE) && mean(verdicts, na.rm = TRUE) >= 0.5
}
