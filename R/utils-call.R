# The first line of every export and method. It takes the call as R users write it, and turns the
# faults that R itself would report (an unknown argument, an undefined object) into classed errors.

check_call <- function(...) {
  formals <- formals(sys.function(sys.parent()))
  if (...length() > 0) refuse_dots(dot_names(...), names(formals))
  read_arguments(parent.frame(), names(formals))
}

# For methods of base generics, to which other packages pass arguments that do not apply here.
check_generic_call <- function(...) {
  formals <- formals(sys.function(sys.parent()))
  given <- setdiff(dot_names(...), c("complete", "use.fallback", "REML"))
  if (length(given) > 0) {
    if (length(near_misses(given, names(formals)[-1])) > 0) refuse_dots(given, names(formals))
    warn_fishcurves(
      c("Ignored {name_dots(given)}.", i = "{name_formals(names(formals))}"), "argument"
    )
  }
  read_arguments(parent.frame(), names(formals))
}

dot_names <- function(...) {
  given <- ...names() %||% character(...length())
  replace(given, is.na(given), "")
}

name_dots <- function(given) {
  list_some(unique(ifelse(nzchar(given), paste0("`", given, "`"), "a value with no name")))
}

name_formals <- function(formals) {
  formals <- setdiff(formals, "...")
  if (length(formals) == 0) {
    return("This function takes none.")
  }
  paste0("This function takes ", list_some(paste0("`", formals, "`"), 30), ".")
}

refuse_dots <- function(given, formals) {
  stop_fishcurves(
    c(
      "Unknown argument{if (length(given) > 1) 's' else ''}: {name_dots(given)}.",
      i = did_you_mean(given, setdiff(formals, "..."), "`"),
      i = if ("seed" %in% given) "For a result that repeats, call {.fn set.seed} first.",
      i = "{name_formals(formals)}"
    ),
    "argument"
  )
}

# Those of `args` that were given to the function running in `frame`. The question is built once
# for each function, since asking of one argument at a time would slow a small fit by a tenth.
given_arguments <- function(args, frame) {
  question <- remembered(
    paste(c("missing", args), collapse = " "),
    as.call(c(c, lapply(args, function(arg) call("missing", as.name(arg)))))
  )
  args[!as.logical(eval(question, frame))]
}

# Evaluates the arguments that the user gave to the function running in `frame`. What a wrapper left
# out stays missing, for the function's own check to name.
read_arguments <- function(frame, args) {
  given <- given_arguments(args[args != "..."], frame)
  naming <- given %in% c(column_arguments, number_or_column_arguments)
  for (arg in given[!naming]) force_argument(arg, frame)
  if (all(c("formula", "data") %in% given)) put_formula_first(frame)
  tables <- mget(given[given %in% table_arguments], frame)
  for (arg in given[naming]) force_argument(arg, frame, column_names(tables))
  if ("by" %in% args && is.null(frame$by)) report_dplyr_groups(tables)
  invisible()
}

# With `columns`, the argument may name some of them without quotes.
force_argument <- function(arg, frame, columns = NULL) {
  withCallingHandlers(
    if (length(columns) == 0) frame[[arg]] else frame[[arg]] <- read_names(arg, frame, columns),
    error = function(condition) {
      if (!inherits(condition, "rlang_error")) {
        code <- do.call(substitute, list(as.name(arg), frame))
        refuse_argument(arg, code, condition, columns, frame)
      }
    }
  )
}

refuse_argument <- function(arg, code, condition, columns, frame) {
  words <- if (rlang::is_call(code, "c")) as.list(code)[-1] else list(code)
  bare <- all(vapply(words, is.symbol, NA)) && !arg %in% table_arguments
  stop_fishcurves(
    c(
      "Cannot use {.code {arg} = {rlang::as_label(code)}}: {conditionMessage(condition)}.",
      i = did_you_mean(setdiff(all.vars(code), columns), columns),
      i = if (bare) {
        "If that is a name or a choice, put it in quotes: {.code {arg} = {as_strings(words)}}."
      } else {
        "Check the spelling, and that the lines which make it have been run."
      }
    ),
    "argument", call = frame
  )
}

as_strings <- function(words) deparse1(vapply(words, as.character, "", USE.NAMES = FALSE))

# A pipe puts the data first.
put_formula_first <- function(frame) {
  if (!inherits(frame$formula, "formula") && inherits(frame$data, "formula")) {
    list2env(list(formula = frame$data, data = frame$formula), frame)
  }
}

dplyr_groups <- function(table) setdiff(names(attr(table, "groups")), ".rows")

report_dplyr_groups <- function(tables) {
  for (table in tables) {
    if (identical(class(table)[1], "grouped_df")) {
      inform_fishcurves(
        c(
          "The data are grouped by {.field {dplyr_groups(table)}}, but all rows are taken together
           here.",
          i = "For a result for each group, add {.code by = {deparse1(dplyr_groups(table))}}."
        ),
        "groups"
      )
    }
  }
}
