# Ring measurements, wide or long, as radii or increments, read into one checked form.

# `fish` numbers each row's fish and `first` is each fish's first row. `rings` has a row per usable
# ring (fish, ring, radius), sorted. `note` says why a fish has none, and is otherwise "".
# `layout` holds the arguments with the guessed names filled in.
read_rings <- function(data, rings, id, ring_number, increments, radius = NULL) {
  check_data(data)
  check_flag(increments, "increments")
  long <- !is.null(ring_number)
  spines <- identify_fish(data, id, long)
  if (!long) rings <- check_column_names(rings %||% ring_columns(data, increments), "rings")
  marks <- if (long) long_rings(data, rings, ring_number, spines) else wide_rings(data, rings)
  marks <- take_rows(marks, order(marks$fish, marks$ring))
  if (increments) marks$radius <- add_increments(marks, spines)
  if (!is.null(radius)) {
    spines$radius <- fish_values(measured_column(data, radius, "radius"), spines, radius)
  }
  spines$note <- ring_faults(marks, spines)
  spines$rings <- take_rows(marks, which(spines$note[marks$fish] == ""))
  spines$layout <- list(
    rings = rings, id = spines$id, ring_number = ring_number, increments = increments
  )
  spines
}

identify_fish <- function(data, id, long) {
  id <- id %||% Find(function(name) name %in% names(data), c("fish", "id"))
  if (is.null(id) && !long) {
    rows <- seq_len(nrow(data))
    return(list(fish = rows, first = rows, labels = rows, id = NULL))
  }
  labels <- pull_column(data, id, "id")
  if (!is.atomic(labels) || !is.null(dim(labels))) {
    stop_fishcurves("{.field {id}} cannot identify fish: use a column of labels.", "column")
  }
  refuse_rows(is.na(labels) | labels %in% "", id, "is blank", "Give every row its fish's label.")
  if (!long) {
    refuse_rows(
      duplicated(labels), id, "repeats an earlier fish",
      "Give each fish its own label in `id`. With a row per ring, give `ring_number` too."
    )
  }
  first <- which(!duplicated(labels))
  list(fish = match(labels, labels[first]), first = first, labels = labels[first], id = id)
}

name_fish <- function(spines, fish) {
  fish <- unique(fish)
  if (is.null(spines$id)) name_rows(fish) else paste("fish", list_some(spines$labels[fish]))
}

ring_columns <- function(data, increments) {
  stems <- paste0("r|rad|radius|ring|anu|annulus", if (increments) "|inc|increment")
  pattern <- paste0("^(", stems, ")[._ ]?([0-9]+)$")
  found <- grep(pattern, names(data), ignore.case = TRUE, value = TRUE, useBytes = TRUE)
  numbers <- as.double(sub(pattern, "\\2", found, ignore.case = TRUE))
  if (length(found) == 0 || any(sort(numbers) != seq_along(numbers))) {
    stop_fishcurves(
      c(
        "Found no single run of ring columns, such as {.field ring_1}, {.field ring_2}, ...",
        i = "Name them in {.arg rings}, innermost first. The columns are {.field {names(data)}}."
      ),
      "column"
    )
  }
  found[order(numbers)]
}

wide_rings <- function(data, rings) {
  stack_tables(lapply(seq_along(rings), function(ring) {
    radius <- measured_column(data, rings[ring], "rings")
    fish <- which(!is.na(radius))
    list(fish = fish, ring = rep(as.double(ring), length(fish)), radius = radius[fish])
  }))
}

long_rings <- function(data, rings, ring_number, spines) {
  radius <- measured_column(data, rings, "rings")
  ring <- counted_column(data, ring_number, "ring_number")
  measured <- !is.na(radius)
  refuse_rows(
    measured & (is.na(ring) | ring < 1 | ring > 1e9), ring_number, "is blank or out of range",
    "Number each fish's rings from 1, innermost first."
  )
  refuse_rows(
    measured & duplicated(cell_codes(spines$fish, ifelse(measured, ring, 0))), ring_number,
    "repeats a ring of the same fish", "Keep one measurement per ring, and one label per fish."
  )
  take_rows(list(fish = spines$fish, ring = ring, radius = radius), which(measured))
}

add_increments <- function(marks, spines) {
  gaps <- marks$fish[marks$ring != sequence(rle(marks$fish)$lengths)]
  if (length(gaps) > 0) {
    stop_fishcurves(
      c(
        "An increment is missing in {name_fish(spines, gaps)}, so the later radii are unknown.",
        i = "Fill it in, or set the later increments to NA too."
      ),
      "data"
    )
  }
  as.double(unlist(lapply(split(marks$radius, marks$fish), cumsum), use.names = FALSE))
}

# For each ring, `values` at the previous ring measured on the same fish.
previous_ring <- function(values, fish) {
  replace(c(NA, values)[seq_along(values)], !duplicated(fish), NA)
}

ring_faults <- function(marks, spines) {
  note <- rep("no rings measured", length(spines$first))
  note[marks$fish] <- ""
  # Summed increments can pass the edge by a rounding error.
  edge <- (spines$radius %||% NA)[marks$fish] * (1 + 1e-9)
  faults <- list(
    "a ring beyond the edge" = marks$radius > edge,
    "radii out of order" = marks$radius <= previous_ring(marks$radius, marks$fish)
  )
  for (fault in names(faults)) {
    fish <- marks$fish[which(faults[[fault]])]
    note[fish] <- fault
    if (length(fish) == 0) next
    warn_fishcurves(
      c(
        "Found {fault} in {name_fish(spines, fish)}; such fish get NA.",
        i = "Check the measurements, their units and {.arg increments}."
      ),
      "rings"
    )
  }
  note
}

# One value per fish, from a column that may repeat it on each row or give it only once.
fish_values <- function(values, spines, label) {
  known <- which(!is.na(values))
  single <- values[known[match(seq_along(spines$first), spines$fish[known])]]
  refuse_rows(
    values != single[spines$fish], label, "changes within a fish",
    "Give each fish one value, and a label of its own."
  )
  single
}

fish_groups <- function(data, by, spines) {
  groups <- row_groups(data, by)
  groups$id <- fish_values(groups$id, spines, by)
  groups
}

# Each fish's row in `spines$rings` for its outermost ring, or NA.
outermost_ring <- function(spines) {
  last <- which(!duplicated(spines$rings$fish, fromLast = TRUE))
  last[match(seq_along(spines$first), spines$rings$fish[last])]
}

# The fish's label, then the data's columns that describe a whole fish, other than `used`.
fish_columns <- function(data, spines, used = NULL) {
  ring_names <- c(spines$layout$rings, spines$layout$ring_number)
  columns <- .subset(data, !names(data) %in% c(spines$id, ring_names, used))
  columns <- lapply(Filter(function(values) is.null(dim(values)), columns), function(values) {
    if (length(values) == length(spines$first)) {
      return(values)
    }
    known <- which(!is.na(values))
    single <- values[known[match(seq_along(spines$first), spines$fish[known])]]
    if (identical(unname(values[known]), unname(single[spines$fish[known]]))) single
  })
  c(stats::setNames(list(spines$labels), spines$id %||% "fish"), Filter(Negate(is.null), columns))
}

# Gives `reason` to the fish that are `affected` and have no note yet.
add_fish_note <- function(note, affected, reason) {
  replace(note, which(affected & note == ""), reason)
}

report_fish_notes <- function(spines, note, outcome) {
  for (reason in setdiff(note, "")) {
    inform_fishcurves(
      "{outcome} for {sum(note == reason)} fish with {reason}
       ({name_fish(spines, which(note == reason))}).",
      "dropped"
    )
  }
}
