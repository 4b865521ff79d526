#' Restore rings lost to a reabsorbed core
#'
#' The core of a fin spine is reabsorbed as the fish grows, and takes the first rings with it, so
#' old fish read too young. This estimates how many rings each fish has lost, by matching its first
#' visible radii to those of fish that have all their rings, and corrects its age.
#'
#' The idea is that of Hill et al. (1989), as used for sailfish by Cerdenares-Ladrón de Guevara et
#' al. (2011). Here the match is made by likelihood. The reference fish give, for each ring that at
#' least five of them have, the distribution of its log radius and of its log ratio to the ring
#' before. Each possible loss is scored by the first visible radius and up to three following
#' ratios (as many as the reference covers for every loss), taken as independent, and weighted by
#' how common that loss is in the sample. The most probable loss is chosen. Rings later than the
#' reference fish reach are then described from fish that clearly lost one ring, then two, and so
#' on, and the match is repeated.
#'
#' A fish is `doubtful` when that probability is below `level`, when its radii fit even the best
#' loss badly (p < 0.001), or when its first radius is above the range of the latest ring that was
#' tried for it. Read such fish again, or repeat the analysis without them. When
#' over 15% are doubtful, the others are less sure than their probabilities say, and a warning
#' says so.
#'
#' Without `reference`, the quarter of the fish with the smallest outer rings are taken to show
#' where the first ring lies, and every fish that matches them joins the reference. That needs
#' young fish in the sample: rings that every fish has lost cannot be detected.
#'
#' @inheritParams back_calculate
#' @inheritSection back_calculate Ring measurements
#' @param reference Name of a logical column that is `TRUE` for fish known to have all their rings.
#' @param max_lost The most rings that a fish can have lost. If too few fish show the ring
#'   after them, fewer are tried, with a warning.
#' @param by Names of columns that split the fish into groups, each with its own reference.
#' @param output `"fish"` for the corrected ages, or `"reference"` for the radii matched against.
#' @param level The probability below which a fish is doubtful, and the share of radii in a ring's
#'   range.
#' @returns For `"fish"`, `data` with its measurements unchanged and these columns added:
#'   `rings_seen`, `rings_lost`, the corrected `age`, the approximate `probability` of that loss,
#'   `doubtful` and `note`. A column of the data with one of these names and other values is kept,
#'   as `age_original` for example. Pass the result to [back_calculate()], which reads `rings_lost`.
#'   `plot()` draws each fish's radii at their corrected ring numbers.
#'
#'   For `"reference"`, a row per group and `ring`: `n`, the geometric mean `radius`, and the range
#'   (`lower`, `upper`) predicted to hold `level` of the radii.
#' @family ageing
#' @examples
#' restored <- restore_rings(sailfish_spines)
#' table(lost = restored$rings_lost, doubtful = restored$doubtful)
#' plot(restored)
#' restore_rings(sailfish_spines, output = "reference")
#' @export
restore_rings <- function(data, rings = NULL, reference = NULL, max_lost = 3, id = NULL,
                          ring_number = NULL, increments = FALSE, by = NULL,
                          output = c("fish", "reference"), level = 0.95) {
  output <- check_choice(output, c("fish", "reference"), "output")
  max_lost <- check_count(max_lost, "max_lost", most = 50)
  level <- check_level(level)
  spines <- read_rings(data, rings, id, ring_number, increments)
  groups <- fish_groups(data, by, spines)
  known <- if (!is.null(reference)) reference_fish(data, reference, spines)

  parts <- split(spines$rings, groups$id[spines$rings$fish])
  matches <- Filter(Negate(is.null), lapply(parts, match_group, known, max_lost, level))
  check_matches(matches, max_lost)
  if (output == "reference") {
    ranges <- lapply(matches, function(match) ring_ranges(match$pattern, level))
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

check_matches <- function(matches, max_lost) {
  if (length(matches) == 0) {
    stop_fishcurves(
      c(
        "There are too few fish with all their rings to match against.",
        i = "At least five fish of a group must show their first two rings. Add young fish, pool
             the groups, or check {.arg reference}."
      ),
      "data"
    )
  }
  reach <- min(vapply(matches, function(match) nrow(match$pattern$radius), 0L))
  if (reach <= max_lost) {
    warn_fishcurves(
      c(
        "The reference fish reach only ring {reach}, so losses above {reach - 1} were not tried.",
        i = "Add older fish that have all their rings, or lower {.arg max_lost}."
      ),
      "reference"
    )
  }
  doubtful <- max(vapply(matches, function(match) mean(match$fish$doubt != ""), 0))
  if (doubtful > 0.15) {
    warn_fishcurves(
      c(
        "Up to {round(100 * doubtful)}% of a group's fish are doubtful: radii tell these rings apart
         poorly, so other ages may be wrong too.",
        i = "Look at {.code plot()} of the result, and name complete fish in {.arg reference}."
      ),
      "doubtful"
    )
  }
}

#' @export
autoplot.fishcurves_rings <- function(object, ...) {
  check_no_dots(...)
  fish <- ageing_plot_data(object, c("rings_lost", "doubtful"), "layout")
  layout <- attr(object, "layout", exact = TRUE)
  spines <- suppressWarnings(
    read_rings(object, layout$rings, layout$id, layout$ring_number, layout$increments),
    classes = "fishcurves_warning_rings"
  )
  marks <- new_table(c(spines$rings, take_rows(fish, spines$first[spines$rings$fish])))
  marks <- marks[!is.na(marks$rings_lost), ]
  marks$ring <- marks$ring + marks$rings_lost
  marks$lost <- factor(marks$rings_lost)
  # Each loss has its own lane, and the fish are spread across it without drawing random numbers.
  lane <- as.integer(marks$lost) - 1 + 0.7 * (marks$fish * 0.618) %% 1 + 0.15
  marks$position <- marks$ring + 0.8 * (lane / nlevels(marks$lost) - 0.5)

  ggplot2::ggplot(marks, ggplot2::aes(
    .data$position, .data$radius, colour = .data$lost, shape = .data$doubtful
  )) +
    ggplot2::geom_point(size = 0.9, alpha = 0.7) +
    ggplot2::scale_shape_manual(
      name = NULL, values = c("FALSE" = 16, "TRUE" = 4),
      labels = c("FALSE" = "Clear", "TRUE" = "Doubtful")
    ) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    scale_fishcurves(nlevels(marks$lost), "Rings lost") +
    ggplot2::guides(
      colour = ggplot2::guide_legend(order = 1, override.aes = list(size = 2, alpha = 1)),
      shape = ggplot2::guide_legend(order = 2, override.aes = list(size = 2))
    ) +
    ageing_panels(marks$panel) +
    ggplot2::labs(x = "Ring, counting those lost", y = "Ring radius") +
    theme_fishcurves()
}

#' @export
plot.fishcurves_rings <- function(x, ...) autoplot(x, ...)
