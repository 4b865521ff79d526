# The one door to the Rust engine, and what R learns from it about curves and errors.

the <- new.env(parent = emptyenv())

# The engine asks `should_stop` ten times a second. An interrupt is caught there, so that it does
# not jump over Rust's frames, and raised again once the engine has returned.
call_engine <- function(verb, ...) {
  caught <- NULL
  bar <- NULL
  asked <- 0
  caller <- environment()
  should_stop <- function(done) {
    keep <- function(condition) caught <<- condition
    tryCatch(
      {
        asked <<- asked + 1
        if (asked > 10 && rlang::is_interactive()) bar <<- show_progress(bar, done, caller)
        # Windows looks for an interrupt only after sleeping for a millisecond or more.
        Sys.sleep(if (.Platform$OS.type == "windows") 0.001 else 0)
      },
      interrupt = keep,
      error = keep
    )
    !is.null(caught)
  }
  answer <- run_engine(verb, list(...), should_stop)
  if (isTRUE(answer[["stopped"]])) {
    if (inherits(caught, "error")) stop(caught) else rlang::interrupt()
  }
  if (!is.null(answer[["failure"]])) {
    stop_fishcurves(
      c(
        "The calculation stopped: {answer$failure}.",
        i = "If the fit was edited by hand, fit it again. Otherwise this is a fault in fishcurves."
      ),
      "engine"
    )
  }
  answer
}

show_progress <- function(bar, done, caller) {
  bar <- bar %||% cli::cli_progress_bar("fishcurves", total = 1000, .envir = caller)
  cli::cli_progress_update(set = min(999, 1000 * done), id = bar, force = TRUE, .envir = caller)
  bar
}

# `value`, which is worked out only the first time that `key` is asked for.
remembered <- function(key, value) {
  if (is.null(the[[key]])) the[[key]] <- value
  the[[key]]
}

catalogue <- function() the$catalogue %||% remembered("catalogue", call_engine("catalogue"))

curve_info <- function(model, field) {
  curves <- catalogue()$curves
  curves[[field]][match(model, curves$model)]
}

error_info <- function(error, field) {
  errors <- catalogue()$errors
  errors[[field]][match(error, errors$error)]
}

# The `field` of curves as an `engine` fits them: "parameters", "derived" or "equation".
fitted_curve_info <- function(engine, model, field) {
  if (has_methods(engine)) asked_terms(engine)[[field]][match(model, engine$models)] else
    curve_info(model, field)
}

# The terms of each of an engine's errors.
error_terms <- function(engine, error) {
  if (has_methods(engine)) asked_terms(engine)$own[match(error, engine$errors)] else
    error_info(error, "terms")
}

# The names of a candidate's parameters other than sigma, with any that are `added` by its `engine`;
# and with `derived` its other terms.
term_names <- function(model, error, derived = TRUE, engine = NULL, added = TRUE) {
  own <- error_terms(engine, error)[[1]]
  c(
    fitted_curve_info(engine, model, "parameters")[[1]], own[own != "sigma"],
    if (added) added_terms(engine), if (derived) fitted_curve_info(engine, model, "derived")[[1]]
  )
}

# "normal error", or for tags "Francis' method". `names` are other words for some errors.
error_text <- function(error, names = NULL) {
  methods <- c(tag_methods, frequency_methods, `francis+fabens` = "Francis' or Fabens'")
  ifelse(
    error %in% names(methods), paste(translate(error, methods), "method"),
    paste(translate(error, names), "error")
  )
}

added_terms <- function(engine) {
  c(spread_names(engine), "read_cv"[has_readings(engine)], effect_names(engine))
}

# Drawn from R's generator, so that set.seed() fixes the engine's streams.
draw_seed <- function() floor(stats::runif(1) * 2^31) * 2^21 + floor(stats::runif(1) * 2^21)

check_cores <- function(cores) check_count(cores, "cores", most = limits$cores)

default_cores <- function() check_cores(getOption("fishcurves.cores", 1))
