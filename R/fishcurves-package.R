#' @keywords internal
#' @useDynLib fishcurves, .registration = TRUE
#' @importFrom rlang .data %||%
"_PACKAGE"

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom nlme ranef
#' @export
nlme::ranef
