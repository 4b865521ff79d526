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
  warn_mixed_units(c(rings, if (rlang::is_string(radius)) radius))
  marks <- hatch_marks(marks)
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
  labelled <- label_rows(data, id, "id", "Give every row its fish's label.")
  if (!long) {
    refuse_rows(
      duplicated(labelled$code), paste(id, collapse = " with "), "repeats an earlier fish",
      paste(
        "Name all the columns that tell fish apart in `id`, such as the year and the number.",
        "With a row per ring, give `ring_number` too, and the column of ring radii in `rings`."
      )
    )
  }
  list(fish = labelled$code, first = cell_firsts(labelled$code), labels = labelled$labels, id = id)
}

name_fish <- function(spines, fish) {
  fish <- unique(fish)
  if (is.null(spines$id)) name_rows(fish) else paste("fish", list_some(spines$labels[fish]))
}

wide_rings <- function(data, rings) {
  numbers <- numbered_headings(rings)
  if (!is_ring_run(numbers)) numbers <- as.double(seq_along(rings))
  stack_tables(Map(function(name, ring) {
    radius <- measured_column(data, name, "rings", if (ring == 0) "non_negative" else "positive")
    fish <- which(!is.na(radius))
    list(fish = fish, ring = rep(ring, length(fish)), radius = radius[fish])
  }, rings, numbers))
}

long_rings <- function(data, rings, ring_number, spines) {
  if (is.null(rings)) {
    stop_fishcurves(
      c(
        "With a row per ring, {.arg rings} must name the column of ring measurements.",
        i = "The columns are {.field {names(data)}}."
      ),
      "argument"
    )
  }
  radius <- measured_column(data, rings, "rings", "non_negative")
  ring <- counted_column(data, ring_number, "ring_number")
  measured <- !is.na(radius)
  refuse_rows(
    measured & (is.na(ring) | ring > 1e9), ring_number, "is blank or out of range",
    "Number each fish's rings from 1, innermost first."
  )
  check_values(radius[ifelse(ring > 0, seq_along(ring), NA_integer_)], rings, "positive")
  refuse_rows(
    measured & duplicated(cell_codes(spines$fish, ifelse(measured, ring, -1))), ring_number,
    "repeats a ring of the same fish", "Keep one measurement per ring, and one label per fish."
  )
  take_rows(list(fish = spines$fish, ring = ring, radius = radius), which(measured))
}

# Ring 0 is the hatch mark, unless its radius is 0: that is just the centre.
hatch_marks <- function(marks) {
  marks <- take_rows(marks, which(marks$radius > 0))
  if (any(marks$ring == 0)) {
    inform_fishcurves(
      c(
        "Read ring 0 as the hatch mark, at age 0.",
        i = "If it is the first year's ring, number the rings from 1."
      ),
      "rings"
    )
  }
  marks
}

add_increments <- function(marks, spines) {
  gaps <- marks$fish[marks$ring != sequence(rle(marks$fish)$lengths) - any(marks$ring == 0)]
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

# The fish's label, then the data's columns that describe a whole fish, other than `used`. The
# label is always one column, so that a fit can be resampled by it.
fish_columns <- function(data, spines, used = NULL) {
  ring_names <- c(spines$layout$rings, spines$layout$ring_number)
  own <- if (length(spines$id) == 1) spines$id
  columns <- .subset(data, !names(data) %in% c(own, ring_names, used))
  columns <- lapply(Filter(function(values) is.null(dim(values)), columns), function(values) {
    if (length(values) == length(spines$first)) {
      return(values)
    }
    known <- which(!is.na(values))
    single <- values[known[match(seq_along(spines$first), spines$fish[known])]]
    if (identical(unname(values[known]), unname(single[spines$fish[known]]))) single
  })
  columns <- Filter(Negate(is.null), columns)
  label <- own %||% setdiff(make.unique(c("fish", rep("fish_id", ncol(data))), "_"), names(columns))
  c(stats::setNames(list(spines$labels), label[1]), columns)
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
