#' Restore rings lost to a reabsorbed core
#'
#' The core of a fin spine is reabsorbed as the fish grows, and takes the first rings with it, so
#' old fish read too young. This estimates how many rings each fish has lost, by matching its first
#' visible radii to those of fish that have all their rings, and corrects its age.
#'
#' The idea is that of Hill et al. (1989), as used for sailfish by Cerdenares-Ladrón de Guevara et
#' al. (2011). Here the match is made by likelihood. Three things are estimated together from all
#' the fish: where each ring lies, how large the core is for a fish's size, and how common each age
#' is. They give the probability of each loss from a fish's first three visible rings, and the most
#' probable loss is chosen. The probabilities allow for the core sparing mostly small fish and wide
#' first rings, for young fish having grown faster than old ones (Lee's phenomenon), and for a small
#' sample.
#'
#' A fish is `doubtful` when that probability is below `level`, when its radii fit even the best
#' loss badly (p < 0.001), or when it has probably lost more than `max_lost` rings. Read such fish
#' again. Leaving them out can bias growth, since they are not a random sample. A warning says when
#' over 15% are doubtful. With under about 20 complete fish and rings that overlap, the
#' probabilities can still run high.
#'
#' Without `reference`, the smallest tenth of the fish (5 to 30 of them) are taken to show where the
#' first ring lies, so the sample needs young fish. If that ring is wide enough to have had another
#' inside it, a warning says so. If the core would have hidden such a ring even in the smallest
#' fish, every fish is doubtful and has no `probability`.
#'
#' @inheritParams back_calculate
#' @inheritSection back_calculate Ring measurements
#' @param reference Name of a logical column that is `TRUE` for fish known to have all their rings.
#' @param max_lost The most rings that a fish can have lost. If too few fish show the ring
#'   after them, fewer are tried, with a warning.
#' @param by Names of columns that split the fish into groups, each with its own reference.
#' @param output `"fish"` for the corrected ages, or `"reference"` for the usual radius of each
#'   ring.
#' @param level The probability below which a fish is doubtful, and the share of radii in a ring's
#'   range.
#' @param ... Must be empty.
#' @returns For `"fish"`, `data` with its measurements unchanged and these columns added:
#'   `rings_seen`, `rings_lost`, the corrected `age`, the approximate `probability` of that loss,
#'   `doubtful` and `note`. A column of the data with one of these names and other values is kept,
#'   as `age_original` for example. Pass the result to [back_calculate()], which reads `rings_lost`.
#'   `plot()` draws each fish's radii at their corrected ring numbers.
#'
#'   For `"reference"`, a row per group and `ring`: `n`, the geometric mean `radius`, and the range
#'   (`lower`, `upper`) predicted to hold `level` of the radii. These are from the complete fish,
#'   and from the restored ones for rings that fewer than five complete fish have.
#' @family ageing
#' @examples
#' restored <- restore_rings(sailfish_spines)
#' table(lost = restored$rings_lost, doubtful = restored$doubtful)
#' plot(restored)
#' restore_rings(sailfish_spines, output = "reference")
#' @export
restore_rings <- function(data, rings = NULL, reference = NULL, max_lost = 3, id = NULL,
                          ring_number = NULL, increments = FALSE, by = NULL,
                          output = c("fish", "reference"), level = 0.95, ...) {
  check_call(...)
  output <- check_choice(output, c("fish", "reference"), "output")
  max_lost <- check_count(max_lost, "max_lost", most = 50)
  level <- check_level(level)
  spines <- read_rings(data, rings, id, ring_number, increments)
  # A hatch mark is no year's ring.
  spines$rings <- take_rows(spines$rings, which(spines$rings$ring > 0))
  spines$note <- add_fish_note(
    spines$note, !seq_along(spines$first) %in% spines$rings$fish, "no rings measured"
  )
  groups <- fish_groups(data, by, spines)
  known <- if (!is.null(reference)) reference_fish(data, reference, spines)

  parts <- split(spines$rings, groups$id[spines$rings$fish])
  matches <- Filter(Negate(is.null), lapply(parts, match_group, known, max_lost, level))
  check_matches(matches, max_lost, groups$keys)
  if (output == "reference") {
    ranges <- lapply(matches, `[[`, "ranges")
    group <- rep(as.integer(names(matches)), vapply(ranges, nrow, 0L))
    return(keyed_table(groups$keys, group, stack_tables(ranges)))
  }

  found <- stack_tables(lapply(matches, `[[`, "fish"))
  found <- take_rows(found, match(seq_along(spines$first), found$fish))
  note <- add_fish_note(spines$note, is.na(groups$id), "a blank group")
  note <- add_fish_note(note, is.na(found$lost), "too few reference fish in the group")
  report_fish_notes(spines, note, "No age")
  seen <- tabulate(spines$rings$fish, length(note))
  added <- list(
    rings_seen = replace(seen, seen == 0, NA), rings_lost = found$lost,
    age = spines$rings$ring[outermost_ring(spines)] + found$lost, probability = found$probability,
    doubtful = found$doubt != "", note = ifelse(note == "", found$doubt, note)
  )
  needed <- c(by, spines$id, ring_number, spines$layout$rings)
  columns <- append_columns(data, take_rows(added, spines$fish), needed)
  structure(
    new_table(columns, nrow(data), "fishcurves_rings"),
    by = names(groups$keys), layout = spines$layout
  )
}

reference_fish <- function(data, reference, spines) {
  flags <- pull_column(data, reference, "reference")
  if (!is.logical(flags) || !is.null(dim(flags))) {
    stop_fishcurves(
      c(
        "{.field {reference}} must be TRUE or FALSE.",
        i = "Set it to TRUE for the fish that have all their rings."
      ),
      "column"
    )
  }
  which(fish_values(flags, spines, reference))
}

check_matches <- function(matches, max_lost, keys) {
  if (length(matches) == 0) {
    stop_fishcurves(
      c(
        "There are too few fish with all their rings to match against.",
        i = "A group needs five complete fish, and five that show two rings. Add young fish, pool
             the groups, or check {.arg reference}."
      ),
      "data"
    )
  }
  reach <- min(vapply(matches, `[[`, 0, "most")) + 1
  if (reach <= max_lost) {
    warn_fishcurves(
      c(
        "The fish reach only ring {reach}, so losses above {reach - 1} were not tried.",
        i = "Add older fish, or lower {.arg max_lost}."
      ),
      "reference"
    )
  }
  group <- as.integer(names(matches))
  first_ring <- vapply(matches, `[[`, "", "first_ring")
  warn_first_ring(first_ring, group, keys)
  doubtful <- vapply(matches, function(match) mean(match$fish$doubt != ""), 0)
  many <- doubtful > 0.15 & first_ring != "hidden"
  fish <- stack_tables(lapply(matches, `[[`, "fish"))
  fish <- fish[rep(many, vapply(matches, function(match) nrow(match$fish), 0L)), ]
  if (nrow(fish) > 0) {
    warn_fishcurves(
      c(
        "{sum(fish$doubt != '')} of {nrow(fish)} fish{in_groups(keys, group[many])} are doubtful,
         because their radii tell the rings apart poorly. Expect about
         {round(sum(1 - fish$probability, na.rm = TRUE))} wrong age{?s}.",
        i = "Read the {.field doubtful} fish again. Naming more complete fish in {.arg reference}
             can settle some."
      ),
      "doubtful"
    )
  }
}

warn_first_ring <- function(first_ring, group, keys) {
  problems <- c(
    hidden = "No fish{in_groups(keys, group[first_ring == verdict])} can serve as a complete
              reference: the core could have taken the first ring even from the smallest. Every age
              is doubtful, and may be too low.",
    wide = "No complete reference was named, and the first
            ring{in_groups(keys, group[first_ring == verdict])} is wide enough to have had another
            inside it. If every fish has lost that one, all the ages are too low."
  )
  for (verdict in intersect(names(problems), first_ring)) {
    warn_fishcurves(
      c(
        problems[[verdict]],
        i = "Add young fish, or name those known to have all their rings in {.arg reference}."
      ),
      "reference"
    )
  }
}
