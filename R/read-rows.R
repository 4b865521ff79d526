# What each row of a block of cells is: data, names, or neither. A row holds names if it differs
# from the data under it, so every test here compares a row with the next ones.

# "Vessel:" before its value, or a comment line.
detail_opening <- "[:=]$|^# "

# Vectors with an entry for each of `rows`, which are not blank.
describe_rows <- function(grid, rows, columns) {
  shape <- c(list(grid = grid, rows = rows, columns = columns), count_kinds(grid, rows, columns))
  opens_with <- function(pattern) find_words(shape, pattern) > 0
  # Some programs put a blank line after every row.
  steps <- rows - c(-2L, rows[-length(rows)])
  shape$gap <- steps > if (length(rows) > 3 && min(steps) > 1) 2L else 1L
  shape$worded <- is_word(kind_in(shape, seq_along(rows), shape$first))
  shape$detail <- opens_with(detail_opening) & (shape$filled <= 2 | shape$measures > 0)
  shape$total <- shape$measures > 0 & opens_with(total_opening)
  shape$numbered <- numbered_rows(shape, opens_with(summary_opening))
  shape$total <- shape$total & !shape$numbered
  shape$data <- shape$measures > 0 & !shape$detail & !shape$total & !shape$numbered

  at <- which(!shape$data & seq_along(rows) < max(which(shape$data), 0))
  data <- which(shape$data)
  found <- compare_below(shape, at, data[findInterval(at, data) + 1], shape$data)
  found$familiar <- !shape$numbered[at] & (found$familiar | recurs_in_data(shape, at, found$labels))
  for (field in c("contrast", "cover", "width", "familiar")) {
    shape[[field]] <- replace(integer(length(rows)), at, found[[field]])
  }
  shape$names <- (shape$contrast > 0 & !shape$detail & !shape$total) | shape$numbered
  shape
}

# The rows `at`, each against up to three rows of `data` from `below`. `contrast` counts its names
# over numbers, and `cover` its cells among the `width` columns in use. It is `familiar` if it
# shares a label such as "F" with them, or the pattern of an id such as "A12".
compare_below <- function(shape, at, below, data) {
  step <- function(from) from + (data[from + 1] & !shape$gap[from + 1]) %in% TRUE
  below <- list(below, step(below), step(step(below)))
  own <- kinds_at(shape, at)
  under <- lapply(below, kinds_at, block = shape)
  any_under <- function(test) Reduce(`|`, lapply(under, test))
  numeric <- any_under(is_measure)
  used <- any_under(is_filled)
  unlike <- own > cell_kinds[["rough"]] & !any_under(function(kinds) kinds == own)
  labels <- is_word(own) & !numeric
  familiar <- logical(length(at))
  for (j in which(colSums(labels) > 0)) {
    cells <- shape$grid$columns[[shape$columns[j]]]
    i <- which(labels[, j])
    pattern <- function(rows) gsub("[0-9]+", "0", cell_text(cells, cells$code[shape$rows[rows[i]]]))
    familiar[i] <- familiar[i] | Reduce(`|`, lapply(lapply(below, pattern), `==`, pattern(at)))
  }
  named <- (is_word(own) | unlike) & numeric
  list(
    contrast = rowSums(named), corner = named[cbind(seq_along(at), shape$first[at])],
    cover = rowSums(is_filled(own) & used), width = rowSums(used), labels = labels,
    familiar = familiar
  )
}

# A word that the data repeat in the same column is a value, and not a name.
recurs_in_data <- function(shape, at, labels) {
  recurs <- logical(length(at))
  data <- shape$rows[shape$data]
  for (j in which(colSums(labels) > 0)) {
    cells <- shape$grid$columns[[shape$columns[j]]]
    counts <- tabulate(cells$code[data], length(cells$text))
    recurs <- recurs | (labels[, j] & counts[cells$code[shape$rows[at]]] > 1)
  }
  recurs
}

# Headers that hold numbers: ages, length classes, years or dates. Data can rise from left to right
# too, so the less regular the numbers, the more the row must stand apart in other ways.
numbered_rows <- function(shape, summary) {
  count <- length(shape$rows)
  counted <- shape$measures > 0 & !shape$detail
  headed <- !c(FALSE, counted & !shape$total)[seq_len(count)]
  opens <- headed | shape$gap
  at <- which(counted & (opens | shape$worded))
  at <- at[opens[at] | is_measure(kind_in(shape, pmin(at + 1L, count), shape$first[at]))]
  at <- at[!summary[at] | shape$gap[at] | !counted[pmax(at - 1, 1)]]
  # A key may open with length classes that have a label and no fish.
  fuller <- c(which(counted | shape$filled > 1), count)
  below <- fuller[pmin(findInterval(at, fuller) + 1, length(fuller))]
  own <- describe_series(shape, at)
  under <- describe_series(shape, below)
  found <- compare_below(shape, at, below, counted)
  above <- names_above(shape, at)
  first <- at == which.max(counted)
  # The first cell names a column of numbers, or at least is no number itself.
  named <- found$corner | (first & shape$worded[at] & found$contrast > 0)
  cornered <- shape$worded[at] | shape$first[at] > shape$first[below] | (first & own$years)

  stepped <- own$even & (found$contrast > 0 |
    (cornered & !under$even & !under$years & (headed[at] | own$count > 3 | own$years)))
  rising <- own$rising & headed[at] &
    (named | (cornered & !under$rising & (above > 0 | (first & own$count > 2))))
  worded <- opens[at] & found$contrast > own$count & found$contrast >= ifelse(first, 2, 3)
  over_data <- (stepped | rising | worded) & at < below & counted[below] & !found$familiar &
    (above <= 0.5 | (own$even & found$corner & own$count > 2))
  # Years, say, each merged over the names of several columns.
  over_names <- opens[at] & cornered & above == 0 & shape$measures[below] == 0 & !shape$gap[below] &
    (own$years | own$rising) & shape$filled[below] >= shape$filled[at] + !own$years
  # 1, 2, 3 and so on right across, set apart or over words: the columns' numbers.
  ruler <- own$ruler & shape$filled[at] == own$count & opens[at] & (at == count | !under$even) &
    (above == 0 | shape$measures[below] < shape$filled[below])
  replace(logical(count), at[over_data | over_names | ruler], TRUE)
}

# How the numbers of each row run from left to right. They may start again, as ages do for each sex.
describe_series <- function(shape, at) {
  start <- last <- step <- rep(NA_real_, length(at))
  count <- regular <- falls <- years <- counting <- integer(length(at))
  for (j in which(colSums(is_measure(kinds_at(shape, at))) > 0)) {
    cells <- shape$grid$columns[[shape$columns[j]]]
    i <- which(is_figure(kinds_at(shape, at, j)))
    code <- cells$code[shape$rows[at[i]]]
    value <- cells$value[code]
    rough <- is.na(value)
    value[rough] <- as.double(chartr(",", ".", gsub("[^0-9.,]", "", cells$text[code[rough]])))
    rise <- value - last[i]
    # A word between two runs heads a table beside this one.
    rise[j > 1 & is_word(kinds_at(shape, at[i], max(j - 1, 1))) & rise <= 0] <- NA
    up <- which(rise > 0)
    regular[i[up]] <- regular[i[up]] + (abs(rise[up] - step[i[up]]) < 1e-9) %in% TRUE
    falls[i] <- falls[i] + (!rough & (rise == 0 | (rise < 0 & value != start[i]))) %in% TRUE
    step[i[up]] <- rise[up]
    start[i] <- ifelse(count[i] == 0, value, start[i])
    last[i] <- value
    count[i] <- count[i] + 1L
    years[i] <- years[i] + value %in% 1900:2100
    counting[i] <- counting[i] + (value == count[i])
  }
  rising <- falls == 0 & !is.na(step)
  years <- count > 1 & years == count
  list(
    count = count, rising = rising, years = years, ruler = count > 4 & counting == count,
    even = (rising & (years | (regular > 0 & regular >= (count - 2) / 2))) |
      (years & count > 2 & start - last == count - 1)
  )
}

# The share of each row's numbers that have a name of their own in the row above. The first column
# does not count, since row numbers often lack one.
names_above <- function(shape, at) {
  share <- double(length(at))
  above <- pmax(at - 1, 1)
  i <- which(at > 1 & shape$measures[above] == 0 & !shape$detail[above])
  if (length(i) > 0) {
    figures <- is_measure(kinds_at(shape, at[i], -1))
    text <- grid_cells(shape$grid, shape$rows[at[i] - 1], shape$columns[-1])
    named <- figures & text != "" & text != cbind("", text)[, seq_len(ncol(text)), drop = FALSE]
    share[i] <- rowSums(named) / pmax(rowSums(figures), 1)
  }
  share
}

row_text <- function(shape, row) c(grid_cells(shape$grid, shape$rows[row], shape$columns))
