#' Curves and error models
#'
#' `fishcurves_models()` lists every curve, with its equation and terms.
#'
#' @section Growth curves:
#' Age is `t`. Every growth curve also has the derived term `L0`, its length at age zero, which can
#' be fixed, bounded or given a prior in place of `t0` or `ti`. `phi_prime` is the growth
#' performance index, `log10(K) + 2 * log10(Linf)`.
#'
#' * `schnute` passes through `L1` and `L2` at the ages `tau`. `a` and `b` take any sign, and zero,
#'   which covers all four of Schnute's cases. With no asymptote its `Linf` is `Inf`; if it never
#'   reaches zero its `t0` is `-Inf`; and below `t0` its length is zero.
#' * `richards` is von Bertalanffy at `b = 1`, Gompertz at 0 and logistic at -1. Written as
#'   `Linf / (1 + exp(m - K * t))^(1 / nu)`, it has `nu = -b` and `m = K * ti + log(nu)`.
#' * `two_phase` follows one von Bertalanffy curve up to the age `t_join`, and another towards
#'   `Linf` after it. The join lies between the third youngest and third oldest ages.
#' * `seasonal` (Somers) needs ages in years, with their fractions. `C`, from 0 to 1, is the
#'   strength of the season, and growth is fastest at `ts`, a fraction of the year of age.
#'
#' A flexible curve fits at least as well as the simpler ones that it contains, with one exception:
#' under normal error von Bertalanffy can be negative at the youngest age, which the curves with a
#' power `b` cannot.
#'
#' @section Stock-recruitment curves:
#' `ricker_power` and `depensatory` are the Ricker and Beverton-Holt curves at `gamma = 1`, and
#' Cushing's at `beta = 0`. With `gamma` above 1, a very small stock has fewer recruits per spawner
#' than a larger one. Their `alpha` is then not the recruits per spawner of a very small stock, and
#' its unit depends on `gamma`.
#'
#' @section Maturity ogives:
#' `logit`, `probit` and `cloglog` all have the terms `x50` and `x95`, the length or age at which
#' half and 95% of the fish are mature. Their error is `binomial`.
#'
#' @section Parameters that the data cannot give:
#' Very different parameters of a flexible curve often give the same lengths. The search covers
#' `|b| <= 100`, `0.1 <= c <= 10`, `|log|alpha|| <= 700`, rates up to 600 over the range of ages,
#' and a stock's `gamma <= 20`. A fit at one of these ends has the status `boundary`. Profile
#' limits are found within the same ranges, so in such a fit a limit of one shape parameter can
#' reflect the end of another's range.
#'
#' @section Errors:
#' | `error` | y is | `sigma` is |
#' | --- | --- | --- |
#' | `normal` | the curve plus normal noise | its standard deviation |
#' | `lognormal` | the curve times lognormal noise | the standard deviation of `log(y)` |
#' | `cv` | the curve plus normal noise in proportion to it | the coefficient of variation |
#' | `student` | the curve plus t noise, with `df >= 2` estimated | its scale |
#' | `normal_ar1`, `lognormal_ar1` | as above, correlated by `rho` between years | of a year alone |
#'
#' @param ... Must be empty.
#' @return A data frame with a row per curve: `family`, `model`, whether it is fitted by `default`,
#'   its `parameters`, its `derived` terms, and its `equation` as R code.
#' @examples
#' fishcurves_models()[c("model", "parameters", "derived")]
#' writeLines(fishcurves_models()$equation[1:4])
#' @export
fishcurves_models <- function(...) {
  check_call(...)
  curves <- catalogue()$curves
  terms <- lapply(curves[c("parameters", "derived")], vapply, toString, "")
  new_table(c(curves[c("family", "model", "default")], terms, curves["equation"]))
}
