# From formulas of covariates to model matrices, which have a row for each cell.

# The engine with its `covariates`, and for Rust each row's `cell` and the `design`. It is called
# once the other reasons to leave a row out are known, so that a level with no fish is no level.
add_covariates <- function(engine, covariates, chosen) {
  parts <- read_covariates(covariates, engine$family)
  if (length(parts) == 0) {
    return(engine)
  }
  engine <- with_models_having(engine, unlist(lapply(parts, `[[`, "terms")), chosen, "covariates")
  parts <- lapply(parts, with_variables, engine)
  variables <- unique(unlist(lapply(parts, `[[`, "variables")))
  columns <- lapply(stats::setNames(nm = variables), covariate_column, engine$source)
  cell <- find_cells(columns, rows_used(engine$data))
  first <- match(seq_len(max(cell, na.rm = TRUE)), cell)
  cells <- droplevels(new_table(lapply(columns, `[`, first)))
  parts <- lapply(parts, learn_part, cells, cell)
  engine$covariates <- list(
    parts = lapply(parts, function(own) own[names(own) != "matrix"]), cells = cells
  )
  engine$data$cell <- cell
  engine$data$design <- new_design(parts, lapply(parts, `[[`, "matrix"), nrow(cells))
  check_limit(length(effect_names(engine)), limits$effects, "The number of effects")
  lapply(parts, check_aliases)
  report_far_reference(parts)
  engine
}

new_design <- function(parts, matrices, fitted) {
  terms <- lapply(parts, `[[`, "terms")
  matrices <- rep(matrices, lengths(terms))
  names <- Map(function(term, own) paste0(term, ":", colnames(own)), unlist(terms), matrices)
  list(
    terms = unlist(terms), matrices = matrices, names = unlist(names, use.names = FALSE),
    fitted = fitted, cells = nrow(matrices[[1]])
  )
}

# A part with its `label`, the data's `variables` that it uses, and the values from `outside` them.
with_variables <- function(part, engine) {
  side <- formula_side(part$right[[2]], engine$source, environment(part$right))
  is_column <- function(value) !is.function(value) && NROW(value) == engine$data$rows
  outside <- Filter(Negate(is_column), as.list(side$outside))
  variables <- setdiff(all.vars(part$right), names(outside))
  response <- c(engine$sides$y$label, all.vars(engine$sides$y$expression))
  taken <- intersect(variables, c(response, names(engine$keys)))
  if (length(taken) > 0) {
    stop_fishcurves(
      c(
        "{.field {taken[1]}} cannot be a covariate, since it is
         {if (taken[1] %in% response) 'the response' else 'in `by`: constant in each group'}.",
        i = "Take it out of one of the two."
      ),
      "argument"
    )
  }
  list(
    terms = part$terms, label = side$label, right = part$right[[2]], variables = variables,
    outside = outside
  )
}

# Functions that work on each row alone, so that one row can stand for all those of its cell.
rowwise_functions <- c(
  "+", "-", "*", "/", "^", ":", "(", "I", "==", "!=", "<", ">", "<=", ">=", "%in%", "c", "factor",
  "as.factor", "relevel", "interaction", "log", "log10", "log2", "log1p", "exp", "sqrt", "abs"
)

# `code` with summaries of the data, such as mean(temp), replaced by their values.
freeze_summaries <- function(code, data, env) {
  if (rlang::is_call(code, c("mean", "median", "sd", "min", "max", "range", "quantile", "sum"))) {
    return(eval(code, data, env))
  }
  if (is.call(code)) code[-1] <- lapply(as.list(code)[-1], freeze_summaries, data, env)
  code
}

part_environment <- function(part) list2env(part$outside, parent = baseenv())

# Any fault in the user's formula, as a classed error.
computing_part <- function(part, code) {
  withCallingHandlers(code, error = function(condition) {
    if (!inherits(condition, "fishcurves_error")) {
      stop_fishcurves(
        "Cannot compute the covariates {.code {part$label}}: {conditionMessage(condition)}",
        "column"
      )
    }
  })
}

# The part with what it takes to repeat its `matrix` on new data: knots, levels and contrasts.
learn_part <- function(part, cells, cell) {
  env <- part_environment(part)
  rowwise <- all(setdiff(all.names(part$right), part$variables) %in% rowwise_functions)
  fitted <- if (rowwise) seq_len(nrow(cells)) else cell[!is.na(cell)]
  data <- take_rows(cells[part$variables], fitted)
  formula <- stats::as.formula(call("~", part$right), env)
  frame <- computing_part(part, suppressWarnings(
    stats::model.frame(formula, data, na.action = stats::na.pass, drop.unused.levels = TRUE)
  ))
  model <- attr(frame, "terms")
  if (!rowwise) frame <- frame[match(seq_len(nrow(cells)), fitted), , drop = FALSE]
  attr(model, "predvars") <- freeze_summaries(attr(model, "predvars"), data, env)
  levels <- lapply(Filter(Negate(is.numeric), frame), function(own) {
    if (is.factor(own) || is.character(own) || is.logical(own)) levels(factor(own))
  })
  part$levels <- Filter(Negate(is.null), levels)
  factors <- attr(model, "factors")[names(frame) %in% names(part$levels), , drop = FALSE]
  check_levels(part, factors, nrow(cells))
  matrix <- computing_part(part, stats::model.matrix(model, frame))
  refuse_undefined(matrix, cell, part)
  environment(model) <- baseenv()
  contrasts <- attr(matrix, "contrasts")
  c(part, list(
    model = model, contrasts = contrasts, matrix = matrix[, -1, drop = FALSE],
    reference = reference_levels(names(frame), part$levels, contrasts),
    measured = all.vars(attr(model, "variables")[c(TRUE, !names(frame) %in% names(part$levels))])
  ))
}

refuse_undefined <- function(matrix, cell, part) {
  undefined <- which(!is.finite(rowSums(matrix)))
  if (length(undefined) > 0) {
    refuse_rows(
      cell %in% undefined, part$label, "cannot be computed",
      "Look for the logarithm of zero or of a negative number, and correct or leave out those rows."
    )
  }
}

reference_levels <- function(variables, levels, contrasts) {
  vapply(variables, FUN.VALUE = "", USE.NAMES = FALSE, function(name) {
    if (is.null(levels[[name]])) {
      paste(name, "= 0")
    } else if (identical(contrasts[[name]], "contr.treatment")) {
      paste(sub("^(as[.])?factor[(]([^,]*)[)]$", "\\2", name), "=", levels[[name]][1])
    } else {
      paste("the average of", name)
    }
  })
}

# `factors` says which effects each variable with levels is in.
check_levels <- function(part, factors, cells) {
  sizes <- lengths(part$levels)
  if (any(sizes < 2)) {
    stop_fishcurves(
      c(
        "{.field {names(sizes)[sizes < 2][1]}} has only one value in the rows that are fitted.",
        i = "Take it out of {.arg covariates}."
      ),
      "column"
    )
  }
  columns <- sum(exp(colSums((factors > 0) * log(sizes - 1))))
  check_limit(round(columns) * length(part$terms), limits$effects, "The number of effects")
  check_limit(columns * cells, limits$cells, "The size of the table of covariates")
}

check_aliases <- function(part) {
  centred <- sweep(part$matrix, 2, colMeans(part$matrix))
  centred[, colSums(abs(centred)) <= 1e-12 * colSums(abs(part$matrix))] <- 0
  solved <- qr(centred, tol = 1e-6)
  aliased <- colnames(centred)[utils::tail(solved$pivot, ncol(centred) - solved$rank)]
  if (length(aliased) > 0) {
    stop_fishcurves(
      c(
        "In {.code {part$label}}, the effect of {list_some(aliased)} cannot be told from the
         others.",
        i = "That column is constant or follows from the others, as a lake's temperature does from
             the lake; or it is a pair of levels with no data.",
        i = "Drop one of the covariates or the interaction, as in
             {.code covariates = {paste(part$terms, collapse = ' + ')} ~ {part$variables[1]}}."
      ),
      "aliased"
    )
  }
}

label_words <- "region|site|lake|river|sex|area|station|zone|stock|gear|port|stratum"

# A number whose zero lies outside the data makes the terms themselves an extrapolation.
far_column <- function(ends) {
  which(pmax(ends[1, ], -ends[2, ]) > 0.25 * (ends[2, ] - ends[1, ]))[1]
}

# ", which is outside the data (temp runs from 15 to 19)", if the reference is.
far_reference_clause <- function(design) {
  columns <- do.call(cbind, design$matrices)[seq_len(design$fitted), , drop = FALSE]
  ends <- apply(columns, 2, range)
  far <- far_column(ends)
  if (!is.na(far)) {
    paste0(
      ", which is outside the data (", colnames(columns)[far], " runs from ",
      signif(ends[1, far], 4), " to ", signif(ends[2, far], 4), ")"
    )
  }
}

report_far_reference <- function(parts) {
  columns <- do.call(cbind, lapply(parts, `[[`, "matrix"))
  ends <- apply(columns, 2, range)
  far <- far_column(ends)
  if (is.na(far)) {
    return(invisible())
  }
  name <- colnames(columns)[far]
  has_it <- vapply(parts, function(part) name %in% colnames(part$matrix), NA)
  terms <- unlist(lapply(parts[has_it], `[[`, "terms"))
  inform_fishcurves(
    c(
      paste0(
        list_all(terms), if (length(terms) > 1) " are" else " is", " given at {name} = 0, outside
        the data ({signif(ends[1, far], 4)} to {signif(ends[2, far], 4)}). Effects and predictions
        are sound."
      ),
      i = if (headed_with(name, label_words) && all(columns[, far] %% 1 == 0)) {
        "If its values are labels, use {.code factor({name})}."
      } else {
        "For terms at a typical value, use {.code {centred_code(name, ends[, far])}}."
      }
    ),
    "reference"
  )
}

# "I(temp - 18)", for a covariate with this `range`.
centred_code <- function(name, range) {
  middle <- round(mean(range), 1 - ceiling(log10(diff(range))) + (diff(range) < 1))
  paste0("I(", name, if (middle < 0) " + " else " - ", abs(middle), ")")
}
