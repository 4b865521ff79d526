run_engine <- function(verb, request, should_stop) .Call(wrap__run_engine, verb, request, should_stop)
