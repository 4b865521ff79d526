#' Simulated fish that repeat, and cohorts
#'
#' **Simulated** data, for trying [random effects][fishcurves_random]. In both, the typical fish
#' follows von Bertalanffy's curve with `Linf` 60 cm, `K` 0.3 and `t0` -0.5.
#'
#' | Data | Who differs | `sd_Linf` | `sd_K` | `cor_Linf_K` | `sigma` |
#' | --- | --- | --- | --- | --- | --- |
#' | `simulated_rings` | each fish | 0.12 | 0.25 | -0.7 | 0.5 cm |
#' | `simulated_survey` | each cohort | 0.05 | 0.15 | -0.6 | 2.5 cm |
#'
#' @format `simulated_rings` has a row for each of 80 fish: its number (`fish`), its `length` in cm
#'   and the `radius` of its otolith in mm at capture, and the radii `ring_1` to `ring_10`.
#'
#' `simulated_survey` has 150 fish from each `year` of twelve, with their `age` in years and
#' `length` in cm. Some cohorts are much more numerous than others.
#' @examples
#' head(simulated_rings, 3)
#' fish <- transform(simulated_survey, cohort = year - age)
#' fit_growth(length ~ age, fish, random = Linf + K ~ 1 | cohort)
"simulated_rings"

#' @rdname simulated_rings
#' @format NULL
"simulated_survey"
