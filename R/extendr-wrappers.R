# Written by tools/wrappers.R: do not edit by hand.
run_engine <- function(verb, request, should_stop) .Call(wrap__run_engine, verb, request, should_stop)
