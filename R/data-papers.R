#' Gulf corvina lengths at age
#'
#' Mean lengths at age of the Gulf corvina (*Cynoscion othonopterus*) in the Upper Gulf of
#' California: the four data sets of Aragón-Noriega (2014).
#'
#' | `set` | Holds | From |
#' | --- | --- | --- |
#' | 1 | means | CRIP (2005) |
#' | 2 | back-calculated means | Román-Rodríguez (2000) |
#' | 3 | the means of 473 fish aged from otoliths | Román-Rodríguez (2000), through CONABIO |
#' | 4 | the means of set 3, with `n` and `sd` | the same |
#'
#' The paper's set 4 is the 473 fish themselves, which it does not print. With `n = "n"` and
#' `sd = "sd"`, [fit_growth()] gives their fit under normal error, up to the table's rounding.
#' The sample joins the directed fishery's large fish to small ones taken as bycatch.
#'
#' @format A data frame with 35 rows, one per set and age:
#'
#'   * `set`: the data set, 1 to 4.
#'   * `age`: in years.
#'   * `length`: mean total length, in mm.
#'   * `n`: the number of fish, in set 4 only.
#'   * `sd`: their standard deviation in mm, in set 4 only, and missing for the one fish of age 9.
#' @source Table 1 of Aragón-Noriega EA (2014). Modeling the individual growth of the Gulf corvina,
#'   *Cynoscion othonopterus* (Pisces: Sciaenidae), using a multi-model approach. *Ciencias Marinas*
#'   40, 149-161.
#'
#'   The paper credits set 1 to the Centro Regional de Investigaciones Pesqueras (CRIP), and the
#'   others to the study of M. J. Román-Rodríguez, held by Mexico's biodiversity commission as
#'   SNIB-CONABIO project L298.
#' @seealso `vignette("corvina", package = "fishcurves")`
#' @examples
#' fit_growth(length ~ age, subset(corvina, set == 1))
#' fit_growth(length ~ age, subset(corvina, set == 4), n = "n", sd = "sd")
"corvina"

#' Bigeye croaker lengths at age
#'
#' Mean lengths at age of 664 bigeye croaker (*Micropogonias megalops*), caught in the Upper Gulf of
#' California in 1997 and 1998 and aged from otoliths.
#'
#' The groups overlap: `"all"` holds the 311 females, the 273 males and 80 fish of no recorded sex.
#' Leave it out when comparing groups. The means weighted by `n` give the same estimates as the
#' fish, under normal error. No standard deviations are published.
#'
#' @format A data frame with 45 rows, one per group and age:
#'
#'   * `group`: `"all"`, `"females"` or `"males"`.
#'   * `age`: in years, from 1 to 16. No fish is aged 14.
#'   * `length`: mean total length, in mm.
#'   * `n`: the number of fish.
#' @source Table 1 of Aragón-Noriega EA, Alcántara-Razo E, Valenzuela-Quiñónez W and
#'   Rodríguez-Quiroz G (2015). Multi-model inference for growth parameter estimation of the Bigeye
#'   Croaker *Micropogonias megalops* in the Upper Gulf of California. *Revista de Biología Marina y
#'   Oceanografía* 50, 25-38.
#'
#'   The paper credits the fish and their ages to the study of M. J. Román-Rodríguez (2000), held by
#'   Mexico's biodiversity commission as SNIB-CONABIO project L298.
#' @seealso `vignette("croaker", package = "fishcurves")`
#' @examples
#' fit_growth(length ~ age, croaker, by = "group", n = "n", models = c("gompertz", "logistic"))
"croaker"

#' Sailfish back-calculated lengths at age
#'
#' Mean lengths at age of sailfish (*Istiophorus platypterus*) in the Gulf of Tehuantepec, Mexico,
#' back-calculated from rings in the fourth dorsal spine. The fish come from commercial and sport
#' catches of 2000 to 2008, and 477 of their spines could be read.
#'
#' @format A data frame with 11 rows, one per age:
#'
#'   * `age`: in years.
#'   * `length`: mean eye-fork length in cm, from a power curve of length on spine radius
#'     (Monastyrsky). The paper fits its growth curves to these.
#'   * `length_linear`: the same from a straight line (Fraser-Lee).
#' @source Table II of Cerdenares-Ladrón de Guevara G, Morales-Bojórquez E and Rodríguez-Sánchez R
#'   (2011). Age and growth of the sailfish *Istiophorus platypterus* (Istiophoridae) in the Gulf of
#'   Tehuantepec, Mexico. *Marine Biology Research* 7, 488-499.
#'
#'   The authors collected the data, with students of the Universidad del Mar.
#' @seealso [sailfish_key] for the same fish at capture, [sailfish_spines] for simulated spines, and
#'   `vignette("sailfish", package = "fishcurves")`
#' @examples
#' fit_growth(length ~ age, sailfish, models = c("von_bertalanffy", "schnute"), error = "lognormal")
"sailfish"

#' Sailfish age-length key
#'
#' The numbers of sailfish (*Istiophorus platypterus*) of each age and length at capture in the Gulf
#' of Tehuantepec, Mexico, laid out as a key is printed. Ages are from rings in the fourth dorsal
#' spine, corrected for the rings lost to its core.
#'
#' The cells hold 475 fish, and the table's row of totals 477. They disagree at five ages:
#'
#' | Age | 6 | 7 | 8 | 9 | 10 |
#' | --- | --- | --- | --- | --- | --- |
#' | Sum of the cells | 110 | 61 | 25 | 18 | 10 |
#' | Printed total | 115 | 58 | 26 | 21 | 6 |
#'
#' The cells are kept as they stand in a text copy of the article, so the fault may be that copy's.
#' The paper's percentages follow its totals. Check the journal's page before relying on those ages.
#'
#' @format A data frame with 29 rows, one per length class:
#'
#'   * `length`: the label of a 5 cm class of eye-fork length, from 80 to 220. The paper does not
#'     say which point of the class it is; [age_length_key()] takes it as the lower limit.
#'   * `age_1` to `age_11`: the number of fish of that age.
#' @source Table I of Cerdenares-Ladrón de Guevara G, Morales-Bojórquez E and Rodríguez-Sánchez R
#'   (2011). Age and growth of the sailfish *Istiophorus platypterus* (Istiophoridae) in the Gulf of
#'   Tehuantepec, Mexico. *Marine Biology Research* 7, 488-499.
#' @seealso [sailfish], and `vignette("sailfish", package = "fishcurves")`
#' @examples
#' plot(age_length_key(sailfish_key))
#' age_length_key(sailfish_key, output = "ages")
"sailfish_key"

#' Yellowtail snapper lengths at age
#'
#' Mean lengths at age of 188 yellowtail snapper (*Ocyurus chrysurus*) landed at Antón Lizardo,
#' Veracruz, Mexico.
#'
#' @format A data frame with 7 rows, one per age:
#'
#'   * `age`: in years.
#'   * `length`: mean length, in cm.
#'   * `n`: the number of fish.
#' @source Table 1 of Jurado-Molina J, Gutiérrez-Benítez O and Roldan-Heredia A (2018). Model
#'   uncertainty and Bayesian estimation of growth parameters of Yellowtail Snapper (*Ocyurus
#'   chrysurus*) from Veracruz, Mexico. *Hidrobiológica* 28, 191-199.
#'
#'   The paper credits the lengths and ages to the thesis of O. Gutiérrez-Benítez (2012,
#'   Universidad Veracruzana).
#' @seealso [snapper_studies], and `vignette("snapper", package = "fishcurves")`
#' @examples
#' fit_growth(length ~ age, snapper, n = "n", models = c("gompertz", "logistic"))
"snapper"

#' Published asymptotic lengths of yellowtail snapper
#'
#' Estimates of `Linf` for the yellowtail snapper (*Ocyurus chrysurus*), compiled by Jurado-Molina
#' and others (2018) to build a prior.
#'
#' The estimates are not independent: nine come from one study, and Gutiérrez-Benítez (2012) is
#' also the source of the fish in [snapper].
#'
#' @format A data frame with 24 rows, one per estimate:
#'
#'   * `study`: the authors of the estimate and its year, without accents.
#'   * `region`: where the fish were caught, with the year if a study covers several.
#'   * `Linf`: asymptotic length, in cm.
#' @source Table 2 of Jurado-Molina J, Gutiérrez-Benítez O and Roldan-Heredia A (2018). Model
#'   uncertainty and Bayesian estimation of growth parameters of Yellowtail Snapper (*Ocyurus
#'   chrysurus*) from Veracruz, Mexico. *Hidrobiológica* 28, 191-199.
#' @seealso [prior_from_studies()], and `vignette("snapper", package = "fishcurves")`
#' @examples
#' prior_from_studies(snapper_studies$Linf)
"snapper_studies"
