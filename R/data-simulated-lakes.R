#' Simulated fish from fifteen lakes
#'
#' **Simulated** data, for trying covariates and maturity. Lengths follow von Bertalanffy's curve
#' with `t0` -0.7 and a sigma of 2.5 cm. `Linf` is 66 cm for females and 56 cm for males. `K` is
#' 0.25 at 18 degrees, rises by 0.05 per degree on the log scale, and also differs between lakes by
#' chance (a standard deviation of 0.08). Half of the females are mature at 42 cm, and half of the
#' males at 34 cm.
#'
#' @format A data frame of 600 fish, 40 from each lake:
#' \describe{
#'   \item{lake}{A letter.}
#'   \item{temp}{The lake's summer temperature, in degrees Celsius.}
#'   \item{sex}{`"F"` or `"M"`.}
#'   \item{age, length}{In years and centimetres.}
#'   \item{stage}{`"immature"` or `"mature"`.}
#' }
#' @examples
#' fit_growth(length ~ age, simulated_lakes, covariates = Linf ~ sex)
"simulated_lakes"
