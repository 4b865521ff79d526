#' Simulated fish, of which some were aged twice
#'
#' **Simulated** data, for trying [length_stratified()] and [readings()]. Lengths follow von
#' Bertalanffy's curve with `Linf` 60 cm, `K` 0.2 and `t0` -0.5, and a coefficient of variation of
#' 0.1. Some year classes are much stronger than others. Up to 15 fish of each 2 cm class were aged
#' by two readers, each with a reading CV of 0.1.
#'
#' @format A data frame of 3,000 fish, the aged ones first:
#' \describe{
#'   \item{length}{In centimetres.}
#'   \item{read1, read2}{The two readings of age, in years; blank for a fish that was only
#'   measured.}
#' }
#' @examples
#' ageing_precision(simulated_subsample[c("read1", "read2")])
"simulated_subsample"
