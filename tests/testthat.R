library(testthat)
library(fishcurves)

test_check("fishcurves")
