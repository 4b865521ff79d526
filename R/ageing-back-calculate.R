#' Back-calculate lengths at earlier ages
#'
#' Turns the ring radii of a spine, otolith or scale into the length that the fish had when each
#' ring formed. The result goes straight into [fit_growth()].
#'
#' With `Lc` and `Rc` the length and radius at capture, and `Ri` the radius of ring `i`:
#'
#' | `method` | Length at ring `i` | Regression |
#' | --- | --- | --- |
#' | `fraser_lee` | `a + (Lc - a) Ri / Rc` | `L = a + b R` |
#' | `monastyrsky` | `Lc (Ri / Rc)^b` | `log L = log a + b log R` |
#' | `dahl_lea` | `Lc Ri / Rc` | none |
#' | `body_proportional` | `Lc (a + b Ri) / (a + b Rc)` | `L = a + b R` |
#' | `scale_proportional` | `-c/d + (Lc + c/d) Ri / Rc` | `R = c + d L` |
#'
#' `"best"` takes Fraser-Lee if the line fits length on radius better than the power curve, and
#' Monastyrsky otherwise, and says which. Both fits are judged by R² of length itself, since an R²
#' of log length does not compare with one of length. One method serves all groups.
#'
#' The regressions use every fish with a length and a radius, once each. Early lengths are an
#' extrapolation unless the sample has small fish: two fits with nearly equal R² can then give very
#' different lengths at age 1, so look at both. The rows of one fish are not independent, so
#' fit them with random effects for the fish; see [fishcurves_random].
#'
#' @section Warnings:
#' No fish is left out for these, so act on them:
#'
#' * **A weak relation**: radius explains under half of the variation in length (less, in a small
#'   sample). The line is then too flat, and early lengths come out too long. It is usual when all
#'   the fish are of one size.
#' * **Length and radius that do not match**: fish far from both fits that move the others' length
#'   at age 1 by over 2%, or that are out threefold. A few typing errors among thousands can do it.
#' * **A last ring that is the edge**, in most fish or in fish with one ring more than their `age`.
#'   Say what it is with `edge`.
#'
#' @section Ring measurements:
#' **Wide** data have a row per fish and a column per ring, blank after the last ring. **Long** data
#' have a row per ring: name the measurement in `rings`, its number in `ring_number` and the fish
#' in `id`. Radii are measured from the centre, and so is the first increment. Growth beyond the
#' last ring is not a ring: leave it out of `rings`. Ring 0, if there is one, is the hatch mark, at
#' age 0.
#'
#' A fish with no rings measured gets `NA`, whether it is unreadable or in its first year. So does a
#' fish whose radii do not increase or pass the edge, and a warning names it.
#'
#' @param data A data frame of ring measurements. A column `rings_lost`, as [restore_rings()] adds,
#'   says how many rings come before the first one of each fish.
#' @param length,radius Names of the columns with the fish's length and the total radius, both at
#'   capture.
#' @param rings Names of the columns with the ring measurements, innermost first. By default,
#'   columns named like `ring_1`, `r1`, `rad1`, `radius_1`, `anu1` or `Annulus 1 (mm)` (or,
#'   for increments, `inc1`).
#' @param method One of `"best"`, `"fraser_lee"`, `"monastyrsky"`, `"dahl_lea"`,
#'   `"body_proportional"` and `"scale_proportional"`.
#' @param id Name of the column that identifies the fish, or of several that do so together, such as
#'   `c("year", "number")`. By default `fish` or `id` if the data have one, and otherwise the row
#'   number.
#' @param ring_number For long data, name of the column that numbers each fish's rings from 1.
#' @param increments Are the measurements widths between rings, rather than radii?
#' @param by Names of columns that split the fish into groups, each with its own regression.
#' @param intercept,exponent A published Fraser-Lee intercept or Monastyrsky exponent, to use in
#'   place of the regression. Giving one selects its method.
#' @param output `"lengths"` for the back-calculated lengths, `"fits"` for the comparison of the
#'   linear and power fits, `"means"` for the mean lengths by age at capture, or `"table"` for those
#'   means laid out for printing.
#' @param edge What a last ring that lies at the edge is: a `"ring"` that had just formed, or
#'   `"growth"` since the ring before, which is left out. By default it is kept, with a warning.
#' @param ... Must be empty.
#' @returns For `"lengths"`, a row per fish and ring: the fish's label, the data's other columns
#'   about the fish, `age_capture` (its last ring),
#'   `length_capture`, `radius_capture`, then the ring's `age`, `radius` and `length`, the `method`
#'   and a `note` that explains any `NA`. A fish without usable rings keeps one row. `plot()` draws
#'   each fish's growth and the mean at each age. With no `id`, or several, the label is a new
#'   column `fish` (`fish_id` if that name is taken).
#'
#'   For `"fits"`, a row per group and `model` (`linear`, `power`): the `method` that it implies,
#'   `n`, `a`, `b`, `r.squared` (of length), `r.squared_log` (of log length, which spreadsheets give
#'   for a power curve) and `best`. `plot()` draws both fits over the fish.
#'
#'   For `"means"`, a row per group, `age_capture` and `age`: `n`, and the mean `length` with its
#'   `sd` and `std.error`. For `"table"`, a row per group and `age_capture`: `n` fish and their mean
#'   lengths `age_1`, `age_2`, ... Each group's last row, where `age_capture` is `NA`, is for all
#'   its fish. Lengths that fall down a column are Lee's phenomenon.
#' @family ageing
#' @examples
#' fits <- back_calculate(sailfish_spines, output = "fits")
#' fits
#' plot(fits)
#'
#' lengths <- back_calculate(restore_rings(sailfish_spines))
#' head(lengths[c("fish", "age", "length")])
#' plot(lengths)
#' back_calculate(sailfish_spines, output = "table")
#'
#' # Long data, as increments, with a published intercept
#' scale <- data.frame(fish = "A", length = 300, radius = 5, ring = 1:3, width = c(2, 1.5, 1))
#' back_calculate(scale, rings = "width", ring_number = "ring", increments = TRUE, intercept = 35)
#' @export
back_calculate <- function(data, length = "length", radius = "radius", rings = NULL,
                           method = "best", id = NULL, ring_number = NULL, increments = FALSE,
                           by = NULL, intercept = NULL, exponent = NULL,
                           output = c("lengths", "fits", "means", "table"), edge = NULL, ...) {
  check_call(...)
  output <- check_choice(output, c("lengths", "fits", "means", "table"), "output")
  method <- check_back_method(method, intercept, exponent)
  if (!is.null(edge)) edge <- check_choice(edge, c("ring", "growth"), "edge")
  spines <- read_rings(data, rings, id, ring_number, increments, radius %||% NA)
  groups <- fish_groups(data, by, spines)
  fish <- new_table(list(
    group = groups$id, radius = spines$radius,
    length = fish_values(measured_column(data, length, "length"), spines, length)
  ))
  if (output != "fits") spines <- settle_edge(spines, edge, data)
  lost <- lost_rings(data, spines)
  warned <- (output == "fits" || uses_regression(method, intercept, exponent)) &&
    check_length_radius(fish, groups$keys, method, spines, youngest_rings(spines$rings, lost))
  if (output == "fits") {
    return(length_radius_table(fish, groups$keys))
  }
  terms <- back_terms(fish, groups$keys, method, intercept, exponent)
  marks <- back_lengths(spines, fish, terms, lost, warned)
  last <- !duplicated(marks$fish, fromLast = TRUE)
  marks$age_capture <- marks$age[last][marks$fish]
  if (output != "lengths") {
    return(back_means(marks, fish$group[marks$fish], groups$keys, wide = output == "table"))
  }

  carried <- fish_columns(data, spines, c(length, radius))
  # An `age` in the data is the age at capture, and the notes of restore_rings() still apply.
  if (reads_the_same(carried[["age"]], marks$age[last])) carried[["age"]] <- NULL
  if ("rings_lost" %in% names(data) && is.character(carried[["note"]])) {
    marks$note <- ifelse(marks$note == "", carried[["note"]][marks$fish], marks$note)
    carried[["note"]] <- NULL
  }
  added <- list(
    age_capture = marks$age_capture, length_capture = fish$length[marks$fish],
    radius_capture = fish$radius[marks$fish], age = marks$age, radius = marks$radius,
    length = marks$length, method = rep(terms$method, nrow(marks)), note = marks$note
  )
  columns <- append_columns(take_rows(carried, marks$fish), added, c(spines$id, by))
  structure(
    new_table(columns, class = "fishcurves_back_calculation"),
    by = names(groups$keys), id = names(columns)[1]
  )
}

check_back_method <- function(method, intercept, exponent) {
  methods <- c(
    "best", "fraser_lee", "monastyrsky", "dahl_lea", "body_proportional", "scale_proportional"
  )
  method <- check_choice(method, methods, "method")
  given <- c(
    fraser_lee = if (!is.null(intercept)) check_number(intercept, "intercept", -1e50, 1e50),
    monastyrsky = if (!is.null(exponent)) check_number(exponent, "exponent", above = 0)
  )
  if (length(given) == 0) {
    return(method)
  }
  if (length(given) > 1 || !method %in% c("best", names(given))) {
    stop_fishcurves(
      c(
        "{.arg intercept} belongs to {.val fraser_lee}, and {.arg exponent} to {.val monastyrsky}.",
        i = "Give only the one that suits {.arg method}."
      ),
      "argument"
    )
  }
  names(given)
}

lost_rings <- function(data, spines) {
  if (!"rings_lost" %in% names(data)) {
    return(numeric(length(spines$first)))
  }
  fish_values(counted_column(data, "rings_lost", "data"), spines, "rings_lost")
}

youngest_rings <- function(marks, lost) {
  marks$age <- marks$ring + lost[marks$fish]
  marks$age[marks$ring == 0] <- NA
  take_rows(marks, which(marks$age == min(marks$age, Inf, na.rm = TRUE)))
}

# A row per ring, and one for each fish that has none. `warned` is whether the regression is
# already known to be at fault.
back_lengths <- function(spines, fish, terms, lost, warned) {
  note <- add_fish_note(spines$note, is.na(fish$group), "a blank group")
  note <- add_fish_note(note, is.na(fish$length + fish$radius), "a blank length or radius")
  note <- add_fish_note(note, is.na(lost), "a blank rings_lost")
  note <- add_fish_note(note, is.na(terms$a[fish$group]), "no length-radius fit in the group")
  report_fish_notes(spines, note, "No lengths")

  owner <- c(spines$rings$fish, which(spines$note != ""))
  marks <- take_rows(spines$rings, order(owner))
  marks$fish <- sort(owner)
  fish <- take_rows(fish, marks$fish)
  length <- back_formula(
    terms$method, marks$radius, fish$radius, fish$length, terms$a[fish$group], terms$b[fish$group]
  )
  note <- note[marks$fish]
  # A fish shorter than the intercept would have shrunk as it grew.
  possible <- is.finite(length) & length > 0 & length <= fish$length * (1 + 1e-6)
  impossible <- note == "" & !possible
  if (any(impossible)) {
    report <- if (warned) inform_fishcurves else warn_fishcurves
    report(
      c(
        "{sum(impossible)} length{?s} of {name_fish(spines, marks$fish[impossible])} came out at or
         below zero, or above the length at capture, and {cli::qty(sum(impossible))}{?is/are} NA.",
        i = if (!warned) "The line does not hold for small fish.
                          Try {.code method = \"monastyrsky\"}."
      ),
      "lengths"
    )
  }
  note[impossible] <- "an impossible length"
  new_table(list(
    fish = marks$fish, age = marks$ring + lost[marks$fish] * (marks$ring > 0),
    radius = marks$radius, length = replace(length, note != "", NA), note = note
  ))
}

# Dahl-Lea and the scale-proportional method are Fraser-Lee with intercepts of 0 and -c/d.
back_formula <- function(method, ring, radius, length, a, b) {
  switch(method,
    monastyrsky = length * (ring / radius)^b,
    body_proportional = length * (a + b * ring) / (a + b * radius),
    a + (length - a) * ring / radius
  )
}
