# Intervals on a panel, where some are open and some far wider than the rest.

# One term's marks, as logarithms if that is the only way to see them all.
in_logs <- function(marks) {
  columns <- c("estimate", "conf.low", "conf.high")
  sizes <- marks$estimate[is.finite(marks$conf.high) & marks$conf.low > 0 & !is.na(marks$conf.low)]
  positive <- all(unlist(marks[columns]) >= 0, na.rm = TRUE)
  if (positive && length(sizes) > 1 && isTRUE(max(sizes) > 100 * min(sizes))) {
    marks[columns] <- lapply(marks[columns], log10)
    marks$panel <- factor(paste("log10", marks$panel))
  }
  marks$panel <- droplevels(marks$panel)
  marks
}

# One term's marks, with the ends `from` and `to` at which each interval is drawn. One wild limit
# must not flatten the rest, so the panel reaches only so far beyond the estimates that are sure.
cut_intervals <- function(marks) {
  values <- c(marks$estimate, marks$conf.low, marks$conf.high)
  width <- marks$conf.high - marks$conf.low
  usual <- stats::median(width[is.finite(width)])
  sure <- marks$estimate[which(is.finite(width + marks$estimate) & width <= 20 * usual)]
  reach <- c(-Inf, Inf)
  if (length(sure) > 1) reach <- range(sure) + c(-2, 2) * max(diff(range(sure)), 2 * usual)
  within <- values[is.finite(values) & values >= reach[1] & values <= reach[2]]
  ends <- if (length(within) > 0) range(within) else c(NA, NA)
  # Arrows go a little past everything else.
  ends <- ends + c(-0.15, 0.15) * max(diff(ends), 1e-3 * abs(ends[1]), 1e-12)
  inside <- function(values) pmin(pmax(values, ends[1]), ends[2])
  marks$from <- pmin(inside(marks$conf.low), ends[2] - 0.08 * diff(ends))
  marks$to <- pmax(inside(marks$conf.high), ends[1] + 0.08 * diff(ends))
  marks$shown <- (inside(marks$estimate) == marks$estimate) %in% TRUE
  marks$middle <- ifelse(marks$shown, marks$estimate, (marks$from + marks$to) / 2)
  marks
}

# Each interval is two arms from its estimate, since either may be open.
interval_arms <- function(marks) {
  arms <- rbind(marks, marks)
  arms$limit <- c(marks$conf.low, marks$conf.high)
  arms$end <- c(marks$from, marks$to)
  beyond <- c(marks$conf.low < marks$from, marks$conf.high > marks$to)
  arms$kind <- ifelse(beyond, ifelse(is.finite(arms$limit), "cut", "open"), "closed")
  arms[which(!is.na(arms$kind) & arms$middle != arms$end), ]
}

interval_layers <- function(marks, along, width) {
  arms <- interval_arms(marks)
  arm <- function(rows, ...) {
    mapping <- if (along == "x") {
      ggplot2::aes(y = .data$middle, xend = .data$at, yend = .data$end)
    } else {
      ggplot2::aes(x = .data$middle, xend = .data$end, yend = .data$at)
    }
    if (nrow(rows) > 0) {
      ggplot2::geom_segment(mapping, rows, ..., linewidth = width, show.legend = FALSE)
    }
  }
  # The head has a stub of its own, because a dashed head would be broken.
  heads <- arms[arms$kind != "closed", ]
  heads$middle <- heads$end + 0.05 * (heads$middle - heads$end)
  list(
    arm(arms[arms$kind != "open", ]), arm(arms[arms$kind == "open", ], linetype = "22"),
    arm(heads, arrow = grid::arrow(length = grid::unit(2.6 * width, "mm")))
  )
}

interval_caption <- function(marks) {
  kinds <- interval_arms(marks)$kind
  c(
    if ("open" %in% kinds) "Dashed arrow: no limit",
    if ("cut" %in% kinds) "Solid arrow: limit off the panel",
    if (any(!marks$shown & !is.na(marks$estimate))) "No point: estimate off the panel"
  )
}
