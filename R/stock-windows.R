#' Refit over the most recent years
#'
#' Fits and ranks the same candidates over the last 15, 16, ... years of each group, to show
#' whether the choice of curve and the level of recruitment depend on how far back the series goes
#' (Arzola-Sotelo and others 2025).
#'
#' @param fit A result of [fit_recruitment()] with `year`.
#' @param years The lengths of the windows, in calendar years of the stock. The default runs from
#'   15 (or the whole series, if shorter) to the whole series. A window that holds no more data than
#'   a shorter one is left out.
#' @param cores The number of threads.
#' @param ... Must be empty.
#' @return A data frame that [plot()] draws, with a row per group, window and candidate: `years`,
#'   `first_year`, `last_year`, the columns of the Akaike table, `rank`, and the mean, least and
#'   greatest fitted recruitment (`mean_recruits`, `min_recruits`, `max_recruits`).
#' @examples
#' # A simulated stock
#' set.seed(1)
#' stock <- data.frame(year = 1995:2020, ssb = runif(26, 20, 300))
#' stock$recruits <- 4 * stock$ssb * exp(-stock$ssb / 150 + rnorm(26, 0, 0.3))
#' windows <- refit_windows(fit_recruitment(recruits ~ ssb, stock, year = "year"))
#' head(windows[c("model", "years", "weight", "sigma", "mean_recruits")])
#' plot(windows)
#' @export
refit_windows <- function(fit, years = NULL, cores = getOption("fishcurves.cores", 1), ...) {
  check_call(...)
  view <- view_series(fit)
  cores <- check_cores(cores)
  data <- view$engine$data
  group <- group_of_rows(data)
  used <- rows_used(data) & group %in% view$group
  last <- as.vector(tapply(data$year[used], factor(group[used], seq_len(data$groups)), max))
  back <- replace(last[group] - data$year + 1, !used, NA)
  years <- check_windows(years, back)
  windows <- Map(function(width, shorter) {
    # Only groups to which this window adds a year.
    grown <- unique(group[which(back > shorter & back <= width)])
    if (length(grown) == 0) {
      return(NULL)
    }
    engine <- view$engine
    engine$data$y[!(back <= width & group %in% grown) %in% TRUE] <- NA
    refitted <- run_fit(engine, cores)$engine
    window_rows(new_view(refitted, view$id[view$group %in% grown]), width, last)
  }, years, c(0, years[-length(years)]))
  table <- stack_tables(Filter(Negate(is.null), windows))
  order <- order(table$.group, table$years, table$rank)
  new_table(take_rows(table[names(table) != ".group"], order), class = "fishcurves_windows")
}

view_series <- function(fit) {
  view <- view_fit(fit, "recruitment")
  if (is.null(view$engine$data[["year"]])) {
    stop_fishcurves(
      c("This needs the years.", i = "Refit with their column, as in {.code year = \"year\"}."),
      "argument"
    )
  }
  check_has_curve(view)
}

check_windows <- function(years, back) {
  longest <- max(back, na.rm = TRUE)
  if (is.null(years)) {
    return(sort(unique(c(min(15, longest), back[which(back > 15)]))))
  }
  years <- check_numbers(years, "years")
  if (any(years != round(years) | years < 1 | years > longest)) {
    stop_fishcurves(
      "{.arg years} must be the numbers of years to fit, from 1 to {longest}, such as
       {.code 15:20}.",
      "argument"
    )
  }
  sort(unique(years))
}

window_rows <- function(view, width, last) {
  ranks <- rank_candidates(view$engine, view$id)
  residuals <- view_residuals(view)
  fitted <- function(statistic) {
    as.double(tapply(residuals$fitted, factor(residuals$fit, seq_along(view$id)), statistic))
  }
  c(
    candidate_labels(view$engine, view$id),
    list(
      years = rep(width, length(view$id)), first_year = last[view$group] - width + 1,
      last_year = last[view$group], n = as_count(view$n)
    ),
    ranks[rank_columns],
    list(
      rank = stats::ave(order(ranks$order), view$group, FUN = rank),
      sigma = term_column(view$engine, "sigma")[view$id], mean_recruits = fitted(mean),
      min_recruits = fitted(min), max_recruits = fitted(max), status = view$status,
      .group = view$group
    )
  )
}
