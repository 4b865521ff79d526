#' A simulated stock, its landings and its length samples
#'
#' **Simulated, not observed.** A fishery of 26 years on a fish that grows like the bigeye croaker.
#' The truth is known, so estimates can be checked against it. Nothing here is a finding about a
#' real stock.
#'
#' | Quantity | True value |
#' | --- | --- |
#' | Growth | von Bertalanffy, with `Linf` 448 mm, `K` 0.378 and `t0` 0; lengths at age vary by 4% |
#' | Weight in g | `4.5e-6 * length^3.14`; weights at length vary by 10% |
#' | Natural mortality, `M` | 0.4 a year |
#' | Length at maturity | 330 mm |
#' | Recruitment | Beverton-Holt, with a steepness of 0.7 and lognormal noise (sigma 0.3) |
#' | Recruits at age 1 | 60 million without fishing; the curve levels off at 67.2 million |
#' | Unfished spawners per recruit, `spr0` | 0.000565 tonnes |
#' | Fishing mortality of large fish | 0.1 in 1995, rising to 1 in 2012 and easing to 0.5 in 2020 |
#'
#' The stock is unfished before 1995. The gear takes mostly fish over 290 mm, with a small bycatch
#' of young ones. Fish hatch all year round.
#'
#' @format `simulated_stock` is a data frame with a row per year, from 1995 to 2020:
#'
#'   * `year`.
#'   * `catch`: the landings, in tonnes.
#'   * `ssb`: the true spawning biomass, in tonnes, averaged over the year.
#'   * `recruits`: the true number of fish that reach age 1, spawned the year before.
#'
#'   `simulated_samples` is a data frame with a row for each of 1,000 fish taken at random from the
#'   catch in each of 1996 to 1999, 2010 to 2012 and 2020:
#'
#'   * `year`.
#'   * `length`: total length, in mm.
#'   * `weight`: in g.
#'   * `age`: in years, for a random 400 of all the fish.
#' @source Simulated. The years and sampled years are those of Arzola-Sotelo and others (2025),
#'   *Aquatic Living Resources* 38, 14, and growth is that of [croaker]. The rest is made up.
#' @seealso [simulated_trials], and `vignette("recruitment", package = "fishcurves")`
#' @examples
#' fit_recruitment(recruits ~ ssb, simulated_stock, year = "year", lag = 1)
#' fit_length_weight(weight ~ length, simulated_samples, by = "year")
"simulated_stock"

#' @rdname simulated_stock
#' @format NULL
"simulated_samples"

#' Three simulated fisheries for testing cohort analysis
#'
#' **Simulated, not observed.** Three versions of [simulated_stock], with 1,000 fish measured in
#' every year. They show when [length_cohort_analysis()] finds the true stock and when it does not.
#'
#' | `trial` | Years | The stock |
#' | --- | --- | --- |
#' | `"changing"` | 1995 to 2020 | is [simulated_stock] itself |
#' | `"steady"` | 2011 to 2020 | has had a fishing mortality of 0.4, and no noise, for 50 years |
#' | `"unrelated"` | 1995 to 2020 | is the first, but with recruits independent of spawners |
#'
#' @format A list of two data frames, each starting with `trial` and `year`:
#'
#'   * `years` has a row per year, with the `catch`, `ssb` and `recruits` of [simulated_stock], and
#'     `terminal_fz`, the true share of deaths that fishing causes among the largest fish.
#'   * `lengths` has a row per 10 mm class, with its midpoint as `length` and its count as `n`.
#' @source Simulated; see [simulated_stock].
#' @seealso `vignette("recruitment", package = "fishcurves")`
#' @examples
#' head(simulated_trials$years)
#' head(simulated_trials$lengths)
"simulated_trials"
