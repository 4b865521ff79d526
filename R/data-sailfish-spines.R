#' Simulated sailfish spine readings
#'
#' **Simulated, not observed.** Fin spines of 535 sailfish (*Istiophorus platypterus*), drawn from
#' the relationships published for the Gulf of Tehuantepec: von Bertalanffy growth with `Linf`
#' 180.6 cm, `K` 0.36 and `t0` -0.24, length `47.6 radius^0.81`, weight `0.00005 length^2.6`, the
#' published numbers at each age, and a ring that forms in autumn. As in that study, 58 spines are
#' unreadable, and some of the others have lost up to three rings to the core. The variation between
#' fish, years and readings is assumed.
#'
#' @format A data frame with a row per fish:
#'
#'   * `fish`: its number.
#'   * `month`: month of capture.
#'   * `length`: eye-fork length at capture, in cm.
#'   * `radius`: total radius of the spine, in mm.
#'   * `ring_1` to `ring_10`: radii of the visible rings, innermost first, in mm.
#'   * `reading_1` to `reading_3`: three counts of the visible rings, each with error and none
#'     with bias.
#'   * `true_age`: the age that the fish was simulated with.
#'   * `weight`: total weight, in kg.
#' @source Simulated from Cerdenares-Ladrón de Guevara G, Morales-Bojórquez E and Rodríguez-Sánchez
#'   R (2011). Age and growth of the sailfish *Istiophorus platypterus* (Istiophoridae) in the Gulf
#'   of Tehuantepec, Mexico.
#' @examples
#' head(sailfish_spines)
"sailfish_spines"
