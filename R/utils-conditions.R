# Classed conditions. Messages are cli templates, so users' text goes in as a value
# (`{.val {name}}`), never pasted into the template, where its braces would be run.

stop_fishcurves <- function(message, kind, .envir = parent.frame(), call = entry_call()) {
  cli::cli_abort(
    message,
    class = c(paste0("fishcurves_error_", kind), "fishcurves_error"),
    call = call, .envir = .envir
  )
}

# The dots are fields of the condition.
warn_fishcurves <- function(message, kind, ..., .envir = parent.frame()) {
  cli::cli_warn(
    message, ...,
    class = c(paste0("fishcurves_warning_", kind), "fishcurves_warning"), .envir = .envir
  )
}

inform_fishcurves <- function(message, kind, .envir = parent.frame()) {
  cli::cli_inform(
    message,
    class = c(paste0("fishcurves_message_", kind), "fishcurves_message"), .envir = .envir
  )
}

# The frame by which the user entered the package, so that an error names their call. It follows
# the callers, not the stack, on which a pipe's last step lies outside its first.
entry_call <- function() {
  package <- topenv(environment(entry_call))
  callers <- sys.parents()
  frame <- sys.nframe()
  entry <- NULL
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), package)) entry <- sys.frame(frame)
    frame <- if (callers[frame] < frame) callers[frame] else 0
  }
  entry
}

# "3, 8 and 12", or the first few and a count of the rest.
list_some <- function(values, most = 5) {
  shown <- as.character(utils::head(values, most))
  if (length(values) > most) shown <- c(shown, paste(length(values) - most, "more"))
  last <- length(shown)
  if (last < 2) shown else paste(toString(shown[-last]), "and", shown[last])
}

# "row 3" or "rows 3, 8 and 12".
name_rows <- function(rows) {
  paste(if (length(rows) == 1) "row" else "rows", list_some(rows))
}
