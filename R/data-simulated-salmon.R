#' A simulated salmon stock
#'
#' Forty **simulated** brood years on a Ricker curve with a `beta` of 1 / 40,000 and lognormal noise
#' of 0.35. Log alpha falls from 1.9 to 0.8, fastest in 2006. The fish return at age four, and from
#' 10% to 75% of each run is caught.
#'
#' @format A data frame with 40 rows:
#' \describe{
#'   \item{year}{The brood year.}
#'   \item{spawners}{The escapement in that year.}
#'   \item{recruits}{The adults that it produced: their catch plus their escapement.}
#' }
#' @examples
#' reference_points(fit_recruitment(recruits ~ spawners, simulated_salmon, "ricker"))
"simulated_salmon"
